"""Normal forms of sums and of `all`, and putting a polynomial into normal form again."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import count

from verifier.logic.arithmetic import Arithmetic
from verifier.logic.functions import (
    conj,
    exp,
    inverse,
    is_real,
)
from verifier.logic.linear import Row, solve_for
from verifier.logic.polynomials import (
    ONE,
    ZERO,
    Atom,
    Monomial,
    Poly,
    Rational,
    number,
    product,
    raised,
    term,
    total,
)

_PEELED = 32  # the most terms taken off the end of a sum
_WRITTEN_OUT = 1000  # the most copies of a sum or an `all`
_serial = count()


def new_index() -> Atom:
    return Atom.of("var", "integer", name=f"#{next(_serial)}")


def bound_index(atom: Atom) -> Atom:
    """The index that a `prefix` or an `all` binds in its last argument."""
    return Atom.of("index", "integer", name=atom.name)


class Algebra(Arithmetic):
    def __init__(self, values: Mapping[Atom, Poly] = {}, rows: Iterable[Row] = ()) -> None:
        super().__init__(values, rows)
        self._rebuilt: dict[tuple[Atom, Rational], Poly] = {}

    # Sums and `all`, whose limits are integer polynomials

    def _copies(self, index: Atom, low: Poly, high: Poly, body: Poly) -> list[Poly] | None:
        span = (high - low).number
        if span is None or span >= _WRITTEN_OUT:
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
