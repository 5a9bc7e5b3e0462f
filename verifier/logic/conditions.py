"""Conditions in normal form. A condition is a polynomial: 0, 1, a bit `b`, or `1 - b`."""

from collections.abc import Iterable, Mapping

from verifier.logic import balls
from verifier.logic.functions import (
    conj,
    is_cyclotomic,
    split_common,
    without_mod,
)
from verifier.logic.linear import Row, refuted, tightened
from verifier.logic.polynomials import (
    INTEGERS,
    ONE,
    REALS,
    ZERO,
    Atom,
    Poly,
    literal,
    number,
    raised,
    term,
    total,
)


class Conditions:
    """Builds polynomials that are right wherever `values` and `rows` hold."""

    def __init__(self, values: Mapping[Atom, Poly] = {}, rows: Iterable[Row] = ()) -> None:
        self.values = dict(values)
        self.rows = tuple(rows)
        self._shown: dict[Row, bool] = {}

    def atom(self, kind: str, sort: str, *args: Poly, name: str = "") -> Poly:
        atom = Atom.of(kind, sort, *args, name=name)
        return self.values.get(atom) or raised(atom)

    def shows(self, poly: Poly, strict: bool = False) -> bool:
        """Whether poly >= 0 (or > 0) follows by linear reasoning."""
        if not poly.has_sorts(REALS):
            return False
        if (poly, strict) not in self._shown:
            self._shown[poly, strict] = refuted(self.rows, tightened(-poly, not strict))
        return self._shown[poly, strict]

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
        if is_cyclotomic(poly):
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
