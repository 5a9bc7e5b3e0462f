"""Exact real numbers, from sums of exponentials to what a user reads."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from math import lcm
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
    return str(value)
