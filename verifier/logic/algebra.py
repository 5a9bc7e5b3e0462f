"""Normal forms that may use facts: conditions, powers, integer division and sums.

A condition is a polynomial too: 0, 1, a bit `b`, or `1 - b`.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import count
from math import floor, gcd

from verifier import limits
from verifier.logic import balls
from verifier.logic.functions import (
    by_monomial,
    conj,
    constant_log,
    exp,
    integer_power,
    inverse,
    is_cyclotomic,
    is_real,
    radical,
    rational_log,
    split_common,
    without_mod,
)
from verifier.logic.linear import Row, refuted, solve_for, tightened
from verifier.logic.polynomials import (
    INTEGERS,
    ONE,
    REALS,
    ZERO,
    Atom,
    Monomial,
    Poly,
    Rational,
    literal,
    number,
    product,
    raised,
    term,
    total,
)

_PEELED = 32  # the most terms taken off the end of a sum
_serial = count()


def new_index() -> Atom:
    return Atom.of("var", "integer", name=f"#{next(_serial)}")


def bound_index(atom: Atom) -> Atom:
    """The index that a `prefix` or an `all` binds in its last argument."""
    return Atom.of("index", "integer", name=atom.name)


class Algebra:
    """Builds polynomials that are right wherever `values` and `rows` hold."""

    def __init__(self, values: Mapping[Atom, Poly] = {}, rows: Iterable[Row] = ()) -> None:
        self.values = dict(values)
        self.rows = tuple(rows)
        self._rebuilt: dict[tuple[Atom, Rational], Poly] = {}
        self._refuted: dict[Row, bool] = {}

    def atom(self, kind: str, sort: str, *args: Poly, name: str = "") -> Poly:
        atom = Atom.of(kind, sort, *args, name=name)
        return self.values.get(atom) or raised(atom)

    def shows(self, poly: Poly, strict: bool = False) -> bool:
        """Whether poly >= 0 (or > 0) follows by linear reasoning."""
        if not poly.has_sorts(REALS):
            return False
        denial = tightened(-poly, not strict)
        if denial not in self._refuted:
            self._refuted[denial] = refuted(self.rows, denial)
        return self._refuted[denial]

    # Conditions

    def every(self, conditions: Iterable[Poly]) -> Poly:
        parts: set[Poly] = set()
        for condition in conditions:
            if (condition := self.condition(condition)) == ZERO:
                return ZERO
            found = literal(condition)
            parts.update(
                found[0].args if found and found[1] and found[0].kind == "and" else [condition]
            )
        parts.discard(ONE)
        if any(1 - part in parts for part in parts):
            return ZERO
        if len(parts) < 2:
            return parts.pop() if parts else ONE
        return self.atom("and", "bit", *sorted(parts, key=repr))

    def some(self, conditions: Iterable[Poly]) -> Poly:
        return 1 - self.every(1 - condition for condition in conditions)

    def condition(self, bit: Poly) -> Poly:
        """A polynomial whose value is 0 or 1, in the form of a condition."""
        return bit if bit in (ZERO, ONE) or literal(bit) else self.zero(bit - 1)

    def zero(self, poly: Poly) -> Poly:
        if poly == ZERO or without_mod(poly) == ZERO:
            return ONE
        if is_cyclotomic(poly) or (balls.is_constant(poly) and any(balls.signs(poly))):
            return ZERO
        _, common, rest = split_common(poly)
        cases = [self._zero_factor(atom) for atom, _ in common if not atom.is_nonzero]
        return self.some([*cases, self._zero_sum(rest)])

    def _zero_factor(self, atom: Atom) -> Poly:
        if atom.kind in ("inv", "conj", "radical"):
            return self.zero(atom.args[0])
        if atom.kind == "pow":
            return self.every([self.zero(atom.args[0]), 1 - self.zero(atom.args[1])])
        return self._zero_sum(raised(atom))

    def _zero_sum(self, poly: Poly) -> Poly:
        if is_cyclotomic(poly) or (balls.is_constant(poly) and any(balls.signs(poly))):
            return ZERO
        if len(poly.factors) == 1 and poly.factors[0].sort == "bit":
            bit, at_zero, at_one = raised(poly.factors[0]), poly.constant, sum(poly.terms.values())
            return (1 - bit) * int(at_zero == 0) + bit * int(at_one == 0)
        if poly.has_sorts(INTEGERS) and (poly.constant / (poly - poly.constant).content) % 1:
            return ZERO  # as 2*k - 1 is not
        if self.shows(poly, True) or self.shows(-poly, True):
            return ZERO
        if self.shows(poly) and self.shows(-poly):
            return ONE
        plain = self.atom("zero", "bit", poly)
        inverses = [atom for atom in poly.factors if atom.kind == "inv"]
        if not inverses or plain.number is not None:
            return plain
        outer = max(inverses, key=len)  # so that no other denominator holds it
        degree = max(dict(monomial).get(outer, 0) for monomial in poly.terms)
        cleared = total(
            term((f for f in m if f[0] != outer), c)
            * outer.args[0] ** int(degree - dict(m).get(outer, 0))
            for m, c in poly.terms.items()
        )
        pole = self.zero(outer.args[0])
        at_pole = Poly((m, c) for m, c in poly.terms.items() if outer not in dict(m))
        if pole == ZERO:
            return self.zero(cleared)
        return self.some(
            [self.every([1 - pole, self.zero(cleared)]), self.every([pole, self.zero(at_pole)])]
        )

    def nonneg(self, poly: Poly) -> Poly:
        if poly.number is not None:
            return number(int(poly.constant >= 0))
        if balls.is_constant(poly) and (sign := balls.signs(poly + conj(poly))[0]):
            return number(int(sign > 0))
        if self.shows(poly) or self.shows(-poly, True):
            return number(int(self.shows(poly)))
        poly = tightened(poly, False)[0]
        if len(poly.factors) == 1 and poly.factors[0].sort == "bit":
            bit, at_zero, at_one = raised(poly.factors[0]), poly.constant, sum(poly.terms.values())
            return (1 - bit) * int(at_zero >= 0) + bit * int(at_one >= 0)
        if poly.is_integer and poly.terms[max(poly.terms)] < 0:
            return 1 - self.atom("nonneg", "bit", -poly - 1)
        return self.atom("nonneg", "bit", poly)

    def between(self, low: Poly, value: Poly, high: Poly) -> Poly:
        return self.every([self.nonneg(value - low), self.nonneg(high - value)])

    def integer(self, poly: Poly) -> Poly:
        return self.zero(poly - self.floor(poly))

    def rational(self, poly: Poly) -> Poly:
        def plainly(p: Poly) -> bool:
            return all(
                a.sort in INTEGERS or (a.kind == "inv" and plainly(a.args[0])) for a in p.factors
            )

        if plainly(poly) or is_cyclotomic(poly):
            return number(int(plainly(poly)))
        return self.some([self.integer(poly), self.atom("rational", "bit", poly)])

    # Powers

    def cancelled(self, poly: Poly) -> Poly:
        """With x * (1/x) as 1, for each atom x that is known not to be zero."""
        for atom in poly.factors:
            base = atom.args[0].factors[0] if atom.kind == "inv" and atom.args[0].factors else None
            if base and atom.args[0] == raised(base) and self.zero(raised(base)) == ZERO:
                terms = []
                for monomial, c in poly.terms.items():
                    powers = dict(monomial)
                    k = min(powers.get(atom, 0), powers.get(base, 0))
                    lowered = ((a, e - k if a in (atom, base) else e) for a, e in monomial)
                    terms.append((tuple(f for f in lowered if f[1]), c))
                poly = Poly(terms)
        return poly

    def log(self, poly: Poly) -> Poly:
        """Of a polynomial that is positive."""
        if poly.number is not None:
            return rational_log(poly.constant)
        if (known := constant_log(poly)) is not None:
            return known
        if len(poly.terms) == 1 and all(a.kind == "exp" for a in poly.factors):
            ((monomial, c),) = poly.terms.items()
            if c > 0 and poly.has_sorts(("positive",)):
                return rational_log(c) + total(a.args[0] * e for a, e in monomial)
        scale = poly.content
        return rational_log(scale) + raised(Atom.of("log", "real", poly * (1 / scale)))

    def power(self, base: Poly, exponent: Poly) -> Poly:
        r = exponent.number
        if isinstance(r, int):
            return integer_power(base, r)
        if base == ZERO:
            return self.zero(exponent)
        if (logarithm := constant_log(base)) is not None:
            return exp(logarithm * exponent)
        constant = balls.is_constant(base) and is_real(base)
        if balls.signs(base)[0] > 0 if constant else self.shows(base, True):
            return exp(self.log(base) * exponent)
        if constant and balls.signs(base)[0] < 0:
            return self.power(-base, exponent) * self.power(-ONE, exponent)
        if r is not None:
            scale, sort = base.content, "nonnegative" if self.shows(base) else "complex"
            return exp(rational_log(scale) * r) * radical(base * (1 / scale), r, sort)
        if not exponent.is_integer:
            return self.atom("pow", "complex", base, exponent)
        return self._whole_power(base, exponent)

    def _whole_power(self, base: Poly, exponent: Poly) -> Poly:
        if len(groups := by_monomial(base)) == 1:
            ((monomial, coefficient),) = groups.items()
            if len(monomial) + (coefficient != ONE) > 1:
                parts = [coefficient, *(raised(*f) for f in monomial)]
                return product(self.power(part, exponent) for part in parts)
            for atom, e in monomial:
                if atom.kind == "exp":
                    return exp(atom.args[0] * e * exponent)
                if atom.kind == "inv":
                    return inverse(self.power(atom.args[0], exponent * e))
                if isinstance(e, int) and e != 1:
                    return self.power(raised(atom), exponent * e)
        # Exponents add, unless the base is 0 and they have opposite signs.
        terms = exponent.terms.items()
        small = all(-_PEELED <= c <= _PEELED for _, c in terms) and len(base.terms) <= 2
        if small and (len(terms) > 1 or {*exponent.terms.values()} != {1}):
            natural = all(c > 0 and self.shows(term(m)) for m, c in terms)
            if natural or len(terms) == 1 or self.zero(base) == ZERO:
                return product(integer_power(self.power(base, term(m)), int(c)) for m, c in terms)
        return self.atom("pow", "real" if is_real(base) else "complex", base, exponent)

    # Integers

    def floor(self, poly: Poly) -> Poly:
        if poly.is_integer:
            return poly
        if poly.has_sorts(INTEGERS):
            d = poly.content.denominator
            return self.divide(poly * d, number(d))[0]
        near = balls.bounds(poly) if balls.is_constant(poly) else None
        if near and floor(near[0]) == floor(near[1]):
            return number(floor(near[0]))
        return self.atom("floor", "integer", poly)

    def divide(self, top: Poly, bottom: Poly) -> tuple[Poly, Poly]:
        """div and mod of two polynomials whose values are integers."""
        top, bottom = self.floor(top), self.floor(bottom)  # n*(n + 1)/2 must not look like one
        if bottom.number is None:
            return self.atom("div", "integer", top, bottom), self.atom("mod", "size", top, bottom)
        d = int(bottom.constant)
        if d <= 1:
            return top if d == 1 else ZERO, ZERO
        whole = Poly((m, c // d) for m, c in top.terms.items())
        rest = top - whole * d
        if rest.number is not None:
            return whole, rest
        for q, r in ((ZERO, top), (whole, rest)):
            if self.shows(r) and self.shows(d - 1 - r):
                return q, r
        if (g := gcd(d, *(int(c) for m, c in rest.terms.items() if m))) > 1:
            low = rest.constant % g
            q, r = self.divide((rest - low) * Fraction(1, g), number(d // g))
            return whole + q, r * g + low
        sort = "bit" if d == 2 else "size"
        quotient = self.atom("div", "integer", rest, bottom)
        return whole + quotient, self.atom("mod", sort, rest, bottom)

    def bitlength(self, poly: Poly) -> Poly:
        poly = self.floor(poly)
        if poly.number is not None:
            return number(max(int(poly.constant), 0).bit_length())
        if all(c % 2 == 0 for m, c in poly.terms.items() if m) and self.shows(poly - 1):
            return self.bitlength(self.divide(poly, number(2))[0]) + 1
        return self.atom("bitlength", "size", poly)

    # Sums and `all`, whose limits are integer polynomials

    def _copies(self, index: Atom, low: Poly, high: Poly, body: Poly) -> list[Poly] | None:
        span = (high - low).number
        if span is None or span >= limits.RANGE_LENGTH:
            return None
        return [self.rebuild(body, {index: low + k}) for k in range(int(span) + 1)]

    def _binding(self, kind: str, sort: str, index: Atom, body: Poly, *args: Poly) -> Poly:
        taken = {atom.name for atom in body.atoms if atom.kind in ("index", "prefix", "all")}
        name = next(str(k) for k in count() if str(k) not in taken)
        bound = raised(Atom.of("index", "integer", name=name))
        return self.atom(kind, sort, *args, self.rebuild(body, {index: bound}), name=name)

    def forall(self, index: Atom, low: Poly, high: Poly, body: Poly) -> Poly:
        if (copies := self._copies(index, low, high, body)) is not None:
            return self.every(copies)
        empty = 1 - self.nonneg(high - low)
        if index not in body.atoms or empty == ONE:
            return self.some([empty, body])
        return self._binding("all", "bit", index, body, low, high)

    def sum(self, index: Atom, low: Poly, high: Poly, body: Poly, shift: bool = True) -> Poly:
        if (copies := self._copies(index, low, high, body)) is not None:
            return total(copies)
        parts = []
        for monomial, c in body.terms.items():
            inner = tuple(f for f in monomial if index == f[0] or index in f[0].inside)
            outer = term((f for f in monomial if f not in inner), c)
            parts.append(outer * self._sum(index, low, high, inner, shift))
        return total(parts)

    def _sum(self, index: Atom, low: Poly, high: Poly, inner: Monomial, shift: bool) -> Poly:
        for atom, _ in inner:
            rest = term(f for f in inner if f[0] != atom)
            if atom.kind == "and":
                return self.sum(index, low, high, product([rest, *atom.args]), shift)
            if atom.kind not in ("zero", "nonneg", "var"):
                continue
            for arg in atom.args:
                sign, at = arg.terms.get(((index, 1),), 0), solve_for(arg, index)
                if at is None or index in at.atoms or not at.is_integer:
                    continue
                if atom.kind == "zero":
                    return self.between(low, at, high) * self.rebuild(rest, {index: at})
                if atom.kind == "nonneg" and sign > 0:
                    return self.sum(index, low + self.nonneg(at - low) * (at - low), high, rest)
                if atom.kind == "nonneg":
                    return self.sum(index, low, high + self.nonneg(high - at) * (at - high), rest)
                if shift and abs(sign) == 1:  # so that x[i + t] is summed as x[i]
                    body = self.rebuild(term(inner), {index: at + raised(index) * sign})
                    ends = (low - at, high - at) if sign > 0 else (at - high, at - low)
                    return self.sum(index, *ends, body, False)
        body = term(inner)
        whole = self.prefix(index, body, high) - self.prefix(index, body, low - 1)
        return self.nonneg(high - low + 1) * whole

    def prefix(self, index: Atom, body: Poly, end: Poly) -> Poly:
        """S(end), where S(0) = 0 and S(k) - S(k - 1) is the body at k, for every integer k."""
        end = self.floor(end)
        if index not in body.atoms:
            return body * end
        if body == raised(index):
            return end * (end + 1) * Fraction(1, 2)
        k = int(end.constant) if -_PEELED <= end.constant <= _PEELED else 0
        base = end - k
        ends = [self.rebuild(body, {index: base + j}) for j in range(min(k, 0) + 1, max(k, 0) + 1)]
        sort = "integer" if body.is_integer else "real" if is_real(body) else "complex"
        start = ZERO if base == ZERO else self._binding("prefix", sort, index, body, base)
        return start + total(ends) * (1 if k > 0 else -1)

    # Substitution

    def rebuild(self, poly: Poly, indices: Mapping[Atom, Poly] = {}) -> Poly:
        """The polynomial under these facts; or else with integer values for some indices."""

        def factor(atom: Atom, exponent: Rational) -> Poly:
            if atom in indices:
                return indices[atom] ** int(exponent)
            if indices:
                untouched = atom.inside.isdisjoint(indices)
                return raised(atom, exponent) if untouched else self._again(atom, exponent, indices)
            if (atom, exponent) not in self._rebuilt:
                self._rebuilt[atom, exponent] = self._again(atom, exponent, indices)
            return self._rebuilt[atom, exponent]

        return total(product(factor(*f) for f in m) * c for m, c in poly.terms.items())

    def _again(self, atom: Atom, exponent: Rational, indices: Mapping[Atom, Poly]) -> Poly:
        if not indices and atom in self.values:
            return self.values[atom] ** int(exponent)
        if not atom.args:
            return raised(atom, exponent)
        args = list(atom.args)
        if atom.kind in ("prefix", "all"):
            index = new_index()
            args[-1] = PLAIN.rebuild(args[-1], {bound_index(atom): raised(index)})
        args = [self.rebuild(arg, indices) for arg in args]
        match atom.kind:
            case "exp":
                return exp(args[0] * exponent)
            case "radical":
                return self.power(args[0], number(exponent))
            case "inv" | "conj":
                value = inverse(args[0]) if atom.kind == "inv" else conj(args[0])
            case "div" | "mod":
                value = self.divide(*args)[atom.kind == "mod"]
            case "pow":
                value = self.power(*args)
            case "and":
                value = self.every(args)
            case "all":
                value = self.forall(index, *args)
            case "prefix":
                value = self.prefix(index, args[1], args[0])
            case "var":
                value = self.atom("var", atom.sort, *args, name=atom.name)
            case _:
                value = _UNARY[atom.kind](self, args[0])
        return value ** int(exponent)


_UNARY = {"zero": Algebra.zero, "nonneg": Algebra.nonneg, "rational": Algebra.rational}
_UNARY |= {"floor": Algebra.floor, "bitlength": Algebra.bitlength, "log": Algebra.log}
PLAIN = Algebra()
