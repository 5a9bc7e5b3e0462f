"""Ring elements as labels that a person can read."""

from collections import Counter
from fractions import Fraction

from verifier.diagram.labels import IMAG, ONE, PI, Expr, Num, Op, add, inv, mul, num, phase, power
from verifier.semantics.ring import Monomial, Poly, Rational, Ring

_SQRT2 = Op("sqrt", (Num(2),))
_UNITS: tuple[Expr, ...] = (ONE, _SQRT2, IMAG, mul(_SQRT2, IMAG))


def as_expr(poly: Poly) -> Expr:
    ring = poly.ring
    parts = poly.collect(lambda atom: ring.atoms[atom].kind != "root")
    return add(*(mul(_cyclotomic(parts[m]), _monomial(ring, m)) for m in sorted(parts)))


def _cyclotomic(number: Poly) -> Expr:
    if len(number.terms) > 1 and max(number.terms) < 4:  # the eighth roots of unity come first
        a, b, c, d = (number.terms.get(k, 0) for k in range(4))
        parts = zip((a, Fraction(b - d, 2), c, Fraction(b + d, 2)), _UNITS, strict=True)
        return add(*(mul(scale, unit) for scale, unit in parts if scale))
    turns = {
        sum(exponent for _, exponent in number.ring.monomials[m]) % 1: coefficient
        for m, coefficient in number.terms.items()
    }
    for prime in sorted({number.ring.atoms[atom].prime for atom in number.atoms()} - {2}):
        turns = _shortened(turns, prime)
    return add(*(_term(turns[turn], turn) for turn in sorted(turns)))


def _shortened(turns: dict[Rational, Rational], prime: int) -> dict[Rational, Rational]:
    """A regular polygon's corners add up to zero, so their commonest coefficient is taken off."""
    step = Fraction(1, prime)
    short: dict[Rational, Rational] = {}
    for first in {turn % step for turn in turns}:
        corners = {(turn := first + k * step): turns.get(turn, 0) for k in range(prime)}
        counts = Counter(corners.values())
        common = max((0, *counts), key=counts.__getitem__)
        short |= {turn: value - common for turn, value in corners.items() if value != common}
    return short


def _term(coefficient: Rational, turn: Rational) -> Expr:
    if coefficient < 0 and 4 * turn % 1:
        return mul(-coefficient, _root((turn + Fraction(1, 2)) % 1))
    return mul(coefficient, _root(turn))


def _root(turn: Rational) -> Expr:
    if not turn:
        return ONE
    return IMAG if 4 * turn == 1 else phase(mul(2 * (turn - (2 * turn > 1)), PI))


def _monomial(ring: Ring, monomial: Monomial) -> Expr:
    factors: list[Expr] = []
    exponents: list[Expr] = []
    for number, exponent in monomial:
        atom = ring.atoms[number]
        if atom.argument is not None:
            argument = mul(exponent, as_expr(atom.argument))
            if atom.base is None:
                exponents.append(argument)
            else:
                factors.append(power(as_expr(atom.base), argument))
        elif atom.base is not None:
            sign = -1 if atom.kind == "inverse" else 1
            factors.append(_raised(as_expr(atom.base), sign * exponent))
        elif atom.expr is not None:
            factors.append(_raised(atom.expr, exponent))
    if exponents:
        factors.append(Op("exp", (add(*exponents),)))
    return mul(*sorted(factors, key=lambda factor: isinstance(factor, Op) and factor.op == "inv"))


def _raised(base: Expr, exponent: Rational) -> Expr:
    if exponent < 0:
        return inv(_raised(base, -exponent))
    if 2 * exponent == 1:
        return Op("sqrt", (base,))
    return base if exponent == 1 else power(base, num(exponent))
