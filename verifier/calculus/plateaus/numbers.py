"""Exact real numbers, from sums of exponentials to what a user reads."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from math import floor, lcm, log2, log10
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpq_poly, fmpz_poly

from verifier.diagram.labels import Num
from verifier.diagram.printer import show_expr

if TYPE_CHECKING:
    from verifier.calculus.plateaus.lanes import Exact

Number = Any  # a Fraction, or a SymPy expression if the number is not rational


def minus_square(number: Exact, other: Exact) -> Exact:
    total = defaultdict(Fraction, number)
    other = _reduced(other)
    for (turns, radians, degree), a in other.items():
        for (more_turns, more_radians, more), b in other.items():
            total[(turns + more_turns) % 2, radians + more_radians, degree + more] -= a * b
    return total


def _reduced(number: Exact) -> Exact:
    """The same number, on a basis of the roots of unity."""
    order = 2 * lcm(*(turns.denominator for turns, _, _ in number))
    groups: dict[tuple[Fraction, int], Any] = defaultdict(fmpq_poly)
    for (turns, radians, degree), c in number.items():
        groups[radians, degree][int(turns * order / 2)] = fmpq(c.numerator, c.denominator)
    cyclotomic = fmpq_poly(fmpz_poly.cyclotomic(order))
    return {
        (Fraction(2 * k, order), *key): Fraction(int(c.p), int(c.q))
        for key, polynomial in groups.items()
        for k, c in enumerate((polynomial % cyclotomic).coeffs())
        if c
    }


def real_value(number: Exact) -> Number:
    terms = _reduced(number)
    if not any(map(any, terms)):
        return sum(terms.values(), Fraction(0))
    from sympy import Add, Rational, cos, expand_mul, pi

    def rational(value: Fraction) -> Any:
        return Rational(value.numerator, value.denominator)

    return expand_mul(
        Add(
            *(
                rational(c) * cos(rational(turns) * pi + rational(radians)) / pi**degree
                for (turns, radians, degree), c in terms.items()
            )
        )
    )


def show_number(value: Number) -> str:
    """Text that the notation reads back."""
    if isinstance(value, Fraction):
        return show_expr(Num(value))
    from sympy import Rational, Symbol

    # Python's own `str` refuses integers of thousands of digits.
    long = (number for number in value.atoms(Rational) if max(abs(number.p), number.q) > 10**999)
    names = {n: Symbol(f"({show_number(Fraction(n.p, n.q))})") for n in long}
    return str(value.xreplace(names))


def binary_log(value: Number) -> float:
    """log₂ of a positive number, which may be too small for a float."""
    if isinstance(value, Fraction):
        return log2(value.numerator) - log2(value.denominator)
    from sympy import log

    return float(log(value.evalf(20, maxn=10_000), 2))


def approximately(value: Number) -> str:
    """Four digits, such as 6.592e-03."""
    if not value:
        return "0"
    height = binary_log(value) * log10(2)
    digits, carry = f"{10 ** (height - floor(height)):.3e}".split("e")
    return f"{digits}e{floor(height) + int(carry):+03}"
