"""Polynomials with rational coefficients in atoms: unknowns, constants and function values.

Every atom has a value at every point, so the ring laws hold without side conditions. What a label
leaves undefined gets a fixed value (the inverse of 0 is 0), and definedness is proved apart.

    var                   a parameter, an array entry or a function's value; `args` are its indices
    pi, log               log(x) is only made for x > 0
    root^r                exp(2*pi*I*r), for r whose denominator is a power of one prime
    exp^r                 exp(r*m), for a monomial m
    radical^r             the principal x^r, for 0 < r < 1
    inv, conj, pow        1/x, the conjugate, and the principal x^y (0^0 = 1, else 0^y = 0)
    floor                 of the real part
    div, mod, bitlength   of integers; 0 where a label would be undefined
    prefix                the sum of a monomial for an index in 1..n, continued to n < 0
    zero, nonneg, rational, and, all
                          conditions, as bits; `nonneg` is about the real part
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property, lru_cache
from math import gcd, lcm

from verifier import limits
from verifier.errors import Undecided

Rational = int | Fraction
INTEGERS = ("bit", "size", "integer")
REALS = (*INTEGERS, "positive", "nonnegative", "real")


class Atom(str):
    """Its text is its identity, which makes atoms quick to hash and to sort."""

    kind: str
    sort: str  # one of REALS, "unit" or "complex"
    args: tuple[Poly, ...]
    name: str
    inside: frozenset[Atom]  # the atoms in `args`, at every depth
    wrap: tuple[Rational, Poly] | None = None  # this power of the atom is that polynomial

    @staticmethod
    def of(kind: str, sort: str, *args: Poly, name: str = "") -> Atom:
        text = f"{kind} {name!r} {sort}({';'.join(arg.key for arg in args)})"
        if len(text) > limits.PROVER_ATOM:
            raise Undecided("a label is too large")
        atom = Atom(text)
        atom.kind, atom.sort, atom.args, atom.name = kind, sort, args, name
        atom.inside = frozenset().union(*(arg.atoms for arg in args))
        return atom

    @property
    def is_nonzero(self) -> bool:
        return self.sort == "positive" or self.kind in ("root", "exp")


Monomial = tuple[tuple[Atom, Rational], ...]  # sorted by atom


class Poly:
    def __init__(self, terms: Iterable[tuple[Monomial, Rational]] = ()) -> None:
        total: dict[Monomial, Rational] = {}
        for monomial, c in terms:
            total[monomial] = total[monomial] + c if monomial in total else c
        self.terms = {m: c if type(c) is int else plain(c) for m, c in total.items() if c}

    @cached_property
    def key(self) -> str:
        return "+".join(
            _text(c) + "".join(f"*{atom}^{_text(e)}" for atom, e in m)
            for m, c in sorted(self.terms.items())
        )

    @cached_property
    def factors(self) -> list[Atom]:
        """The atoms that are not inside others, in order."""
        return sorted({atom for monomial in self.terms for atom, _ in monomial})

    @cached_property
    def atoms(self) -> frozenset[Atom]:
        return frozenset(self.factors).union(*(atom.inside for atom in self.factors))

    @property
    def constant(self) -> Rational:
        return self.terms.get((), 0)

    @property
    def number(self) -> Rational | None:
        """The value, if it is a plain rational number."""
        return None if any(self.terms) else self.constant

    @property
    def content(self) -> Fraction:
        """The positive number that leaves coprime integer coefficients."""
        values = self.terms.values()
        top, bottom = gcd(*(c.numerator for c in values)), lcm(*(c.denominator for c in values))
        return Fraction(top or 1, bottom)

    @property
    def is_integer(self) -> bool:
        return all(isinstance(c, int) for c in self.terms.values()) and self.has_sorts(INTEGERS)

    def has_sorts(self, sorts: tuple[str, ...]) -> bool:
        return all(atom.sort in sorts for atom in self.factors)

    def __repr__(self) -> str:
        return self.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Poly) and self.terms == other.terms

    def __add__(self, other: Poly | Rational) -> Poly:
        if other == 0 or other is ZERO:
            return self
        more = other.terms if isinstance(other, Poly) else {(): other}
        return Poly((*self.terms.items(), *more.items()))

    def __neg__(self) -> Poly:
        return self * -1

    def __sub__(self, other: Poly | Rational) -> Poly:
        return self + -other

    def __rsub__(self, other: Rational) -> Poly:
        return Poly([((), other), *((m, -c) for m, c in self.terms.items())])

    def __mul__(self, other: Poly | Rational) -> Poly:
        if not isinstance(other, Poly):
            return self if other == 1 else Poly([(m, c * other) for m, c in self.terms.items()])
        if len(self.terms) * len(other.terms) > limits.PROVER_TERMS:
            raise Undecided("a label has too many terms")
        return Poly(
            (m, a * b * c)
            for left, a in self.terms.items()
            for right, b in other.terms.items()
            for m, c in _times(left, right)
        )

    def __pow__(self, exponent: int) -> Poly:
        if not 0 <= exponent <= limits.EXPONENT:
            raise Undecided(f"a power is too large (exponents go up to {limits.EXPONENT})")
        if exponent < 2:
            return self if exponent else ONE
        half = self ** (exponent // 2)
        if sum((c.numerator * c.denominator).bit_length() for c in half.terms.values()) > (
            limits.NUMBER_BITS
        ):
            raise Undecided(f"a number has more than {limits.NUMBER_BITS} bits")
        return half * half * self if exponent % 2 else half * half


def plain(value: Rational) -> Rational:
    return value.numerator if value.denominator == 1 else value


def _text(value: Rational) -> str:
    return f"{value.numerator:x}/{value.denominator:x}"


def number(value: Rational) -> Poly:
    return Poly([((), value)])


def term(monomial: Iterable[tuple[Atom, Rational]], coefficient: Rational = 1) -> Poly:
    return Poly([(tuple(monomial), coefficient)])


def total(parts: Iterable[Poly]) -> Poly:
    some = list(parts)
    return some[0] if len(some) == 1 else Poly(t for part in some for t in part.terms.items())


def product(parts: Iterable[Poly]) -> Poly:
    result = ONE
    for part in parts:
        result = part if result is ONE else result * part
    return result


def raised(atom: Atom, exponent: Rational = 1) -> Poly:
    """A power of an atom. It may be negative only for `pi`, and for an `exp` that does not wrap."""
    if atom.wrap and exponent >= atom.wrap[0]:
        return atom.wrap[1] * raised(atom, exponent - atom.wrap[0])
    return term([(atom, 1 if atom.sort == "bit" else plain(exponent))]) if exponent else ONE


def _times(left: Monomial, right: Monomial) -> Iterable[tuple[Monomial, Rational]]:
    return _merged(left, right) if left and right else ((left or right, 1),)


@lru_cache(maxsize=20_000)
def _merged(left: Monomial, right: Monomial) -> tuple[tuple[Monomial, Rational], ...]:
    powers, wrapped = dict(left), []
    for atom, exponent in right:
        exponent += powers.pop(atom, 0)
        if atom.wrap and exponent >= atom.wrap[0]:
            wrapped.append(raised(atom, exponent))
        elif exponent:
            powers[atom] = 1 if atom.sort == "bit" else plain(exponent)
    return tuple(product([term(sorted(powers.items())), *wrapped]).terms.items())


def literal(poly: Poly) -> tuple[Atom, bool] | None:
    """(b, True) for a bit b, and (b, False) for 1 - b."""
    if len(poly.factors) == 1 and (atom := poly.factors[0]).sort == "bit":
        shape = poly.constant, poly.terms[((atom, 1),)]
        if shape in ((0, 1), (1, -1)):
            return atom, not poly.constant
    return None


ZERO, ONE = number(0), number(1)
