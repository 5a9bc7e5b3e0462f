"""Whether a ring element is zero, beyond having no terms.

Only algebra shows a number to be zero. Interval arithmetic shows it to be something else.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from math import gcd, lcm
from typing import Any

from verifier import limits
from verifier.diagram.labels import PI
from verifier.errors import Undecided
from verifier.semantics.ring import Poly, Rational, factorise


def is_cyclotomic(poly: Poly) -> bool:
    return all(poly.ring.atoms[atom].kind == "root" for atom in poly.atoms())


def galois(number: Poly, k: int) -> Poly:
    """A cyclotomic number with each root of unity raised to the power k."""
    ring = number.ring
    return ring.sum(
        ring.term((atom, k * turn) for atom, turn in ring.monomials[m]) * coefficient
        for m, coefficient in number.terms.items()
    )


def cyclotomic_inverse(number: Poly) -> Poly | None:
    """The inverse of a non-zero cyclotomic number; None if its field is too large."""
    ring = number.ring
    others = galois(number, -1)
    if (number * others).rational() is None:
        order = lcm(*(turn.denominator for m in number.terms for _, turn in ring.monomials[m]))
        if order > limits.FIELD_DEGREE:
            return None
        others = ring.product(galois(number, k) for k in range(2, order) if gcd(k, order) == 1)
    norm = (number * others).rational()
    return others * (1 / Fraction(norm)) if norm else None


def numerator(poly: Poly) -> Poly:
    """The element times its denominators. Where it is defined, the two vanish together."""
    ring = poly.ring
    while inverses := [atom for atom in poly.atoms() if ring.atoms[atom].kind == "inverse"]:
        newest = max(inverses)  # its base holds older atoms only, so the loop ends
        base = ring.atoms[newest].base or ring.one
        parts = {int(m[0][1]) if m else 0: c for m, c in poly.collect(newest.__eq__).items()}
        degree = max(parts)
        poly = ring.sum(part * base ** (degree - k) for k, part in parts.items())
    return poly


def is_zero(constant: Poly) -> bool:
    """Whether an element with no parameters is zero; Undecided if that cannot be told."""
    constant = numerator(constant)
    if is_cyclotomic(constant):
        return not constant
    if not _enclosure(constant, 64).contains(0):
        return False
    if _radicals_cancel(constant):
        return True
    if any(not ball.contains(0) for ball in _enclosures(constant)):
        return False
    raise Undecided(f"cannot tell whether {repr(constant)[:200]} is zero")


def pruned(poly: Poly) -> Poly:
    """The element without the terms whose constant coefficient is zero in disguise."""
    ring = poly.ring
    atoms = (ring.atoms[atom] for atom in poly.atoms())
    if all(atom.names or atom.kind == "root" or atom.expr == PI for atom in atoms):
        return poly  # pi is transcendental
    for m, part in poly.collect(lambda atom: bool(ring.atoms[atom].names)).items():
        with suppress(Undecided):
            if is_zero(part):
                poly -= part * ring.term(m)
    return poly


def _radicals_cancel(constant: Poly) -> bool:
    """It is zero if its product with its conjugates over one radical is, and they are not."""
    ring = constant.ring
    radicals = [atom for atom in constant.atoms() if ring.atoms[atom].kind == "radical"]
    if not radicals:
        return False
    parts = constant.collect(max(radicals).__eq__)
    order = lcm(*(m[0][1].denominator for m in parts if m))
    if order > limits.FIELD_DEGREE:
        return False
    prime = min(factorise(order, order))
    conjugates = [
        ring.sum(
            part * ring.term(m) * ring.turn(Fraction(k * order * m[0][1], prime) if m else 0)
            for m, part in parts.items()
        )
        for k in range(1, prime)
    ]
    try:
        if all(map(is_zero, parts.values())):
            return True
        if any(_enclosure(other, 1024).contains(0) for other in conjugates):
            return False
        return is_zero(ring.product([constant, *conjugates]))
    except Undecided:
        return False


def sign(constant: Poly) -> int:
    """The sign of a constant that is known to be real."""
    if (value := constant.rational()) is not None:
        return (value > 0) - (value < 0)
    if is_zero(constant):
        return 0
    for ball in _enclosures(constant):
        if ball.real > 0 or ball.real < 0:  # true only if it holds throughout the interval
            return 1 if ball.real > 0 else -1
    raise Undecided(f"cannot tell the sign of {repr(constant)[:200]}")


def _enclosures(constant: Poly) -> Iterator[Any]:
    precision = 64
    while precision <= limits.PRECISION:
        yield _enclosure(constant, precision)
        precision *= 4


def _enclosure(constant: Poly, precision: int) -> Any:
    """A complex interval that holds the constant."""
    from flint import acb, ctx, fmpq

    ring = constant.ring
    known: dict[tuple[int, Rational], Any] = {}

    def rational(value: Rational) -> Any:
        return acb(fmpq(value.numerator, value.denominator))

    def raised(number: int, exponent: Rational) -> Any:
        atom, scale = ring.atoms[number], rational(exponent)
        if atom.kind == "root":
            return (2 * scale).exp_pi_i()
        if atom.argument is not None:
            scale *= whole(atom.argument)
        if atom.kind == "exp":
            return scale.exp()
        if atom.base is not None:
            return whole(atom.base) ** (-scale if atom.kind == "inverse" else scale)
        if atom.expr != PI:
            raise Undecided(f"{repr(constant)[:200]} has no known value")
        return acb.pi() ** scale

    def whole(poly: Poly) -> Any:
        total = acb(0)
        for m, coefficient in poly.terms.items():
            term = rational(coefficient)
            for pair in ring.monomials[m]:
                if pair not in known:
                    known[pair] = raised(*pair)
                term *= known[pair]
            total += term
        return total

    with ctx.workprec(precision):
        ball = whole(constant)
    if not ball.is_finite():
        return acb("0 +/- inf", "0 +/- inf")
    return ball
