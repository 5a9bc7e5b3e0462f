"""Exact polynomials in atoms, with rational coefficients.

Every step is an identity of complex numbers, so a polynomial with no terms is zero at all values
where the labels are defined. The converse fails, since atoms may be dependent.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from verifier import limits
from verifier.diagram.labels import PI, Expr
from verifier.errors import Undecided

Rational = int | Fraction
Monomial = tuple[tuple[int, Rational], ...]  # (atom's number, exponent), in rising order
Terms = dict[int, Rational]  # monomial's number -> non-zero coefficient; monomial 0 is 1


@dataclass(frozen=True)
class Atom:
    """An indeterminate. Raised to the exponent c, each kind stands for:

    root     exp(2*pi*I*c), where c < 1 - 1/prime has a power of `prime` as its denominator.
             Products of these are a basis of the cyclotomic numbers of every order at once.
    exp      exp(c*argument), with c below `period` if there is one
    power    base^(c*argument), for a base that is not zero
    radical  base^c, with 0 < c < 1
    inverse  (1/base)^c, for an integer c > 0
    bit      `expr`, which is 0 or 1
    plain    `expr`^c, for an integer c
    """

    kind: Literal["root", "exp", "power", "radical", "inverse", "bit", "plain"]
    expr: Expr | None = None
    base: Poly | None = None
    argument: Poly | None = None
    prime: int = 0
    period: int = 0
    names: frozenset[str] = frozenset()  # the parameters on which it depends
    real: bool = False
    integer: bool = False


# Every ring gives the same numbers to its first monomials: exp(I*k*pi/4) for k below 4, and pi.
_FIRST_ATOMS = {Atom("root", prime=2): 0, Atom("plain", PI, real=True): 1}
_FIRST_MONOMIALS: dict[Monomial, int] = {(): 0, **{((0, Fraction(k, 8)),): k for k in (1, 2, 3)}}
_FIRST_MONOMIALS[((1, 1),)] = 4
_FIRST_PRODUCTS: dict[tuple[int, int], tuple[tuple[int, Rational], ...]] = {
    (j, k): (((j + k) % 4, 1 if j + k < 4 else -1),) for j in (1, 2, 3) for k in (1, 2, 3)
}
_CALL = 8  # the work of any sum or product, in products of two terms
_LONG = 32  # terms in both factors, from which FLINT may be quicker
COMMON = len(_FIRST_MONOMIALS)


def exact(value: Rational) -> Rational:
    """The same number, as an `int` if it is one: those are much faster."""
    return value.numerator if value.denominator == 1 else value


class Poly:
    """An element of a Ring. It is true when it has terms, which does not prove it non-zero."""

    __slots__ = ("ring", "terms")

    def __init__(self, ring: Ring, terms: Terms) -> None:
        self.ring = ring
        self.terms = terms

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Poly):
            return self.ring is other.ring and self.terms == other.terms
        return isinstance(other, int | Fraction) and self.rational() == other

    def __hash__(self) -> int:
        value = self.rational()
        return hash(frozenset(self.terms.items()) if value is None else value)

    def __repr__(self) -> str:
        from verifier.diagram.printer import show_expr

        return show_expr(self.expr())

    def __add__(self, other: Poly | Rational) -> Poly:
        small = other.terms if isinstance(other, Poly) else {0: other} if other else {}
        large = self.terms
        if len(small) > len(large):
            small, large = large, small
        self.ring.spend(len(small) + _CALL)
        total = dict(large)
        for monomial, coefficient in small.items():
            if coefficient := coefficient + total.get(monomial, 0):
                total[monomial] = coefficient
            else:
                del total[monomial]
        return Poly(self.ring, total)

    __radd__ = __add__

    def __neg__(self) -> Poly:
        return self * -1

    def __sub__(self, other: Poly | Rational) -> Poly:
        return self + -other

    def __rsub__(self, other: Rational) -> Poly:
        return -self + other

    def __mul__(self, other: Poly | Rational) -> Poly:
        if isinstance(other, Poly):
            return self.ring.multiply(self, other)
        if other == 1:
            return self
        self.ring.spend(len(self.terms) + _CALL)
        return Poly(self.ring, {m: exact(c * other) for m, c in self.terms.items() if other})

    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> Poly:
        if not 0 <= exponent <= limits.EXPONENT:
            raise Undecided(f"a power is too large (exponents go up to {limits.EXPONENT})")
        result = self.ring.one
        for digit in bin(exponent)[2:]:
            result = result * result * self if digit == "1" else result * result
            size = sum(
                c.numerator.bit_length() + c.denominator.bit_length() for c in result.terms.values()
            )
            if size > limits.NUMBER_BITS:
                raise Undecided(f"a power has more than {limits.NUMBER_BITS} bits")
        return result

    def rational(self) -> Rational | None:
        """Its value, if it is a plain number."""
        return self.terms.get(0, 0) if len(self.terms) <= (0 in self.terms) else None

    def atoms(self) -> set[int]:
        return {atom for m in self.terms for atom, _ in self.ring.monomials[m]}

    def names(self) -> frozenset[str]:
        """The parameters that it mentions."""
        return frozenset().union(*(self.ring.atoms[atom].names for atom in self.atoms()))

    def collect(self, chosen: Callable[[int], bool]) -> dict[Monomial, Poly]:
        """Itself as a polynomial in the chosen atoms: their monomials, with coefficients."""
        parts: dict[Monomial, Terms] = {}
        for m, coefficient in self.terms.items():
            monomial = self.ring.monomials[m]
            inside = tuple(pair for pair in monomial if chosen(pair[0]))
            if inside:
                m = self.ring.index(tuple(pair for pair in monomial if not chosen(pair[0])))
            parts.setdefault(inside, {})[m] = coefficient
        return {inside: Poly(self.ring, terms) for inside, terms in parts.items()}

    def at_bit(self, atom: int, value: int) -> Poly:
        """Itself, with a value put for an atom of the kind `bit`."""
        parts = self.collect(lambda other: other == atom)
        return self.ring.sum(part for inside, part in parts.items() if value or not inside)

    def expr(self) -> Expr:
        """Itself as a label."""
        from verifier.semantics.display import as_expr

        return as_expr(self)


class Ring:
    """The atoms and monomials met so far, numbered, and the work spent on them."""

    def __init__(self) -> None:
        self.atoms, self.monomials = list(_FIRST_ATOMS), list(_FIRST_MONOMIALS)
        self._atoms, self._monomials = dict(_FIRST_ATOMS), dict(_FIRST_MONOMIALS)
        self._products = dict(_FIRST_PRODUCTS)
        self.work = 0
        self.zero, self.one = Poly(self, {}), Poly(self, {0: 1})
        self.imag, self.sqrt2 = Poly(self, {2: 1}), Poly(self, {1: 1, 3: -1})
        self.pi = Poly(self, {COMMON - 1: 1})

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > limits.RING_WORK:
            raise Undecided(f"the labels need more than {limits.RING_WORK} multiplications")

    def lift(self, value: Poly | Rational) -> Poly:
        return value if isinstance(value, Poly) else Poly(self, {0: exact(value)} if value else {})

    def index(self, monomial: Monomial) -> int:
        """The number of a monomial whose exponents are already reduced."""
        number = self._monomials.setdefault(monomial, len(self.monomials))
        if number == len(self.monomials):
            self.monomials.append(monomial)
            self.spend(len(monomial))
            if number > limits.MONOMIALS:
                raise Undecided(f"the entries have more than {limits.MONOMIALS} different terms")
        return number

    def atom(self, atom: Atom, exponent: Rational = 1) -> Poly:
        number = self._atoms.setdefault(atom, len(self.atoms))
        if number == len(self.atoms):
            self.atoms.append(atom)
        return self.term([(number, exponent)])

    def term(self, powers: Iterable[tuple[int, Rational]]) -> Poly:
        """The product of powers of distinct atoms, with each exponent brought into its range."""
        kept: list[tuple[int, Rational]] = []
        carried: list[Poly] = []
        for number, exponent in sorted(powers):
            atom = self.atoms[number]
            if atom.kind == "root":
                exponent %= 1
                step = Fraction(1, atom.prime)
                if exponent >= 1 - step:  # the p-th roots of unity add up to zero
                    others = ([(number, exponent - k * step)] for k in range(1, atom.prime))
                    carried.append(-self.sum(map(self.term, others)))
                    continue
            elif atom.kind == "bit":
                exponent = min(exponent, 1)
            elif atom.kind == "radical" and atom.base is not None:
                whole, exponent = divmod(exponent, 1)
                if whole:
                    carried.append(atom.base**whole)
                if atom.base == 2 and 2 * exponent >= 1:
                    carried.append(self.sqrt2)
                    exponent -= Fraction(1, 2)
            elif atom.period:
                exponent %= atom.period
            if exponent:
                kept.append((number, exact(exponent)))
        return self.product([Poly(self, {self.index(tuple(kept)): 1}), *carried])

    def turn(self, turns: Rational) -> Poly:
        """exp(2*pi*I*turns), where the denominator has no prime above limits.ROOT_PRIME."""
        if 8 % turns.denominator == 0:
            opposite, eighths = divmod(8 // turns.denominator * turns.numerator % 8, 4)
            return Poly(self, {eighths: -1 if opposite else 1})
        factors = []
        for prime, count in factorise(turns.denominator, limits.ROOT_PRIME).items():
            order = prime**count
            share = turns.numerator * pow(turns.denominator // order, -1, order)
            factors.append(self.atom(Atom("root", prime=prime), Fraction(share % order, order)))
        return self.product(factors)

    def sum(self, parts: Iterable[Poly]) -> Poly:
        total: Terms = {}
        for part in parts:
            for monomial, coefficient in part.terms.items():
                total[monomial] = total.get(monomial, 0) + coefficient
        return Poly(self, {m: c for m, c in total.items() if c})

    def product(self, parts: Iterable[Poly]) -> Poly:
        total = self.one
        for part in parts:
            total = part if total is self.one else total * part
        return total

    def multiply(self, left: Poly, right: Poly) -> Poly:
        if len(left.terms) >= _LONG and len(right.terms) >= _LONG:
            from verifier.semantics.long_products import long_product

            if (found := long_product(left, right)) is not None:
                return found
        self.spend(len(left.terms) * len(right.terms) + _CALL)
        products = self._products
        total: Terms = {}
        for m, a in left.terms.items():
            for n, b in right.terms.items():
                if not m or not n:
                    total[m + n] = total.get(m + n, 0) + a * b
                    continue
                for k, c in products.get((m, n)) or self._multiply(m, n):
                    total[k] = total.get(k, 0) + a * b * c
        return Poly(self, {m: c for m, c in total.items() if c})

    def _multiply(self, m: int, n: int) -> tuple[tuple[int, Rational], ...]:
        powers = dict(self.monomials[m])
        for atom, exponent in self.monomials[n]:
            powers[atom] = powers.get(atom, 0) + exponent
        self.spend(20 + len(powers))
        if len(powers) == len(self.monomials[m]) + len(self.monomials[n]):
            terms: Terms = {self.index(tuple(sorted(powers.items()))): 1}
        else:
            terms = self.term(powers.items()).terms
        if len(self._products) > limits.MONOMIALS:
            self._products.clear()
        product = self._products[m, n] = tuple(terms.items())
        return product


def factorise(number: int, largest: int) -> dict[int, int]:
    """The primes up to `largest` in a positive integer, and what is left as one more factor."""
    factors: dict[int, int] = {}
    for prime in range(2, largest + 1):
        if prime * prime > number:
            break
        while number % prime == 0:
            divisor, count = prime, 1
            while number % (divisor * divisor) == 0:
                divisor, count = divisor * divisor, 2 * count
            number //= divisor
            factors[prime] = factors.get(prime, 0) + count
    return factors | {number: 1} if number > 1 else factors
