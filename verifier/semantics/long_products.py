"""Products of polynomials with many powers of one atom, as a parameter on many nodes gives."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import gcd, lcm

from flint import fmpq, fmpq_poly

from verifier import limits
from verifier.semantics.ring import Poly, Rational, exact

_GAIN = 4  # how many products of two terms it must save for each coefficient that it handles


def long_product(left: Poly, right: Poly) -> Poly | None:
    """The product, by FLINT, as polynomials in that atom; None if there is no such atom."""
    ring = left.ring
    powers = {power for m in (*left.terms, *right.terms) for power in ring.monomials[m]}
    ((atom, _),) = Counter(atom for atom, _ in powers).most_common(1)
    exponents = [0, *(exponent for other, exponent in powers if other == atom)]
    unit = Fraction(
        gcd(*(e.numerator for e in exponents)), lcm(*(e.denominator for e in exponents))
    )
    low = min(exponents)
    places = {exponent: (exponent - low) // unit for exponent in exponents}
    length = max(places.values()) + 1
    ours, theirs = (side.collect(atom.__ne__) for side in (left, right))
    work = length * len(ours) * len(theirs)
    if length > limits.MONOMIALS or _GAIN * work > len(left.terms) * len(right.terms):
        return None
    ring.spend(work)

    def dense(part: Poly) -> fmpq_poly:
        row = [0] * length
        for m, c in part.terms.items():
            row[places[dict(ring.monomials[m]).get(atom, 0)]] = fmpq(c.numerator, c.denominator)
        return fmpq_poly(row)

    def sparse(row: fmpq_poly) -> Poly:
        return ring.sum(
            ring.term([(atom, exact(2 * low + place * unit))]) * _rational(c)
            for place, c in enumerate(row.coeffs())
            if c
        )

    total: dict[int, fmpq_poly] = {}
    rows = [[(ring.term(m), dense(part)) for m, part in side.items()] for side in (ours, theirs)]
    for (a, p), (b, q) in product(*rows):
        ring.spend(length * (_bits(p) + _bits(q)) // 64)
        row = p * q
        for m, c in (a * b).terms.items():
            total[m] = total.get(m, 0) + row * fmpq(c.numerator, c.denominator)
    return ring.sum(Poly(ring, {m: 1}) * sparse(row) for m, row in total.items())


def _rational(number: fmpq) -> Rational:
    return int(number.p) if number.q == 1 else Fraction(int(number.p), int(number.q))


def _bits(row: fmpq_poly) -> int:
    return int(row.numer().height_bits() + row.denom().bit_length())
