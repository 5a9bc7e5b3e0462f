"""Decides a rule that has no sizes."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from verifier.diagram.expansion import expand, expand_wires
from verifier.diagram.labels import TRUE, Expr, all_of, any_of, compare, free_names, negation
from verifier.diagram.printer import show_expr, show_wire
from verifier.diagram.rules import Rule
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import GENERATORS, Diagram, Items, Node
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.results import Counterexample, Decision
from verifier.semantics.constants import is_zero, numerator
from verifier.semantics.entries import Sides
from verifier.semantics.factors import missing_factor
from verifier.semantics.obligations import (
    at,
    check_pink,
    check_smooth,
    undefined,
    uses,
    varied,
    where_undefined,
)
from verifier.semantics.points import Allowed, Point
from verifier.semantics.ring import Poly
from verifier.semantics.scalars import Scalars
from verifier.semantics.sweep import Pair

Question = tuple[Sequence[Poly], Callable[..., Expr]]  # elements, and when they show a flaw


def decide_finite(rule: Rule) -> Decision:
    """The rule must be well formed. Conditions that nothing meets are an InputError."""
    try:
        return _Check(rule).decision()
    except Undecided as error:
        return Decision("unknown", str(error))


class _Check:
    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.left, self.right = _written_out(rule.left), _written_out(rule.right)
        self.wires = expand_wires(rule.boundary)
        self.context = Context(rule.params).assume(*(substitute(c, {}) for c in rule.where))
        self.allowed = Allowed(self.context)
        self.varied = varied(self.left + self.right)
        self.ring = Scalars(rule.params, self._proves)
        self.doubt: Undecided | None = None  # rules out `sound`, but not a counterexample

    def _proves(self, condition: Expr) -> bool:
        """Facts about a variable of `diff` hold at a point, not round it, so they are not used."""
        from verifier.logic.prover import entails

        context = self.context
        for var in self.varied:
            context = context.forget(var)
        known = all(map(context.param, free_names(condition)))
        return known and bool(context.facts) and entails(context, condition)

    def decision(self) -> Decision:
        self._check_conditions()
        found = self._check_labels() or self._compare()
        if found is not None:
            return found
        if self.doubt is not None:
            raise self.doubt
        relation = f"equal up to a {self.rule.up_to}" if self.rule.up_to else "equal"
        scope = " for all allowed values" if self.rule.params else ""
        return Decision("sound", f"the sides are {relation}{scope}")

    def _check_conditions(self) -> None:
        if not self.context.facts or next(self.allowed.samples(), None) is not None:
            return
        try:
            if self.allowed.solve(TRUE) is None:
                conditions = ", ".join(map(show_expr, self.rule.where))
                raise InputError(f"no values meet the conditions {conditions}")
        except Undecided as error:
            self.doubt = Undecided(f"cannot tell whether any values meet the conditions: {error}")

    def _check_labels(self) -> Decision | None:
        sides = [list(uses(side, self.context)) for side in (self.left, self.right)]
        for on_left, side in zip((True, False), sides, strict=True):
            for use in side:
                try:
                    if (point := where_undefined(self.ring, use)) is not None:
                        return undefined(use, point, on_left)
                except Undecided as error:
                    self.doubt = self.doubt or error
        for use in sides[0] + sides[1]:
            if use.pink:
                check_pink(self.ring, use)
            check_smooth(use)
        return None

    def _compare(self) -> Decision | None:
        sides = Sides(self.ring, self.left, self.right, self.wires)
        for pairs, complete in sides.entries(self.rule.up_to is None):
            questions = list(self._questions(pairs))
            if not questions and (complete or not pairs):
                return None
            atoms = [atom for atom in self.ring.atoms if atom.kind == "exp" and atom.argument]
            angles = [a.names for a in atoms if not self.ring.pi.atoms() & a.argument.atoms()]
            for point in self.allowed.samples(frozenset().union(*angles)):
                try:
                    if (found := self._counterexample(pairs, complete, point)) is not None:
                        return found
                except Undecided:
                    continue
            if complete:
                return self._solve(pairs, questions)
        raise Undecided("the entries could not be compared")

    def _solve(self, pairs: list[Pair], questions: list[Question]) -> Decision | None:
        for polys, test in questions:
            try:
                for point in self.allowed.solve_for(polys, test):
                    if (found := self._counterexample(pairs, True, point)) is not None:
                        return found
                    raise Undecided(
                        f"the sides agree{at(point.shown())}, where the solver doubts it"
                    )
            except Undecided as error:
                residue = repr(polys[0])
                shown = residue if len(residue) < 200 else residue[:200] + "…"
                self.doubt = self.doubt or Undecided(
                    f"no counterexample was found, but it is open where {shown} vanishes: {error}"
                )
        return None

    def _questions(self, pairs: list[Pair]) -> Iterator[Question]:
        """The rule fails exactly where one of these tests holds."""
        ring, up_to = self.ring, self.rule.up_to
        values = [(left, right) for _, left, right in pairs]
        gaps = [left - right for left, right in values]
        if up_to is not None and any(gaps):
            # Against a pair that never vanishes, the others need not be compared among themselves.
            pivots = (v for v in values if any(not p.names() and ring.is_nonzero(p) for p in v))
            pivot = next(pivots, None)
            couples = [(pivot, v) for v in values] if pivot else combinations(values, 2)
            gaps = [a * d - b * c for (a, b), (c, d) in couples]
            values = [pivot] if pivot else values
            if up_to == "phase":
                gaps.append(ring.sum(a * ring.conj(a) - b * ring.conj(b) for a, b in values))
            else:
                yield [poly for pair in values for poly in pair], _one_side_vanishes
        for gap in dict.fromkeys(filter(None, gaps)):
            # A denominator may vanish where a bit switches it off, so it cannot be cleared yet.
            if numerator(gap) or any(ring.atoms[atom].kind == "bit" for atom in gap.atoms()):
                yield [gap], lambda gap: compare(gap, "!=", 0)

    def _counterexample(self, pairs: list[Pair], complete: bool, point: Point) -> Decision | None:
        up_to = self.rule.up_to
        wanted = (pair for pair in pairs if up_to or pair[1] != pair[2])
        here = ((word, point.at(left), point.at(right)) for word, left, right in wanted)
        flaw = _flaw_up_to(list(here), point, up_to) if up_to else _first_difference(here)
        if flaw is None:
            return None
        (word, left, right), other, cause = flaw
        if self.rule.params and not self.varied:
            # Evaluate afresh from the diagrams, with the values put in before any algebra.
            _, *again = Sides(point, self.left, self.right, self.wires).entry(word)
            if not (is_zero(again[0] - left) and is_zero(again[1] - right)):
                raise Undecided("a counterexample did not survive its re-evaluation")
        factor = None
        if complete and up_to != "scalar":
            factor = missing_factor(self.ring, [(a, b) for _, a, b in pairs])
        values = point.shown()
        message = f"the sides differ{at(values)}: {self._entry((word, left, right))}"
        if other is not None:
            message += f", but {self._entry(other)}"
        if cause:
            message += f"; {cause}"
        named = None if factor is None else show_expr(factor)
        if named is not None:
            message += f"; they differ only by a factor: left = ({named}) * right"
        entry = dict(zip(map(show_wire, self.wires), word, strict=True))
        example = Counterexample(values, entry, repr(left), repr(right), named)
        return Decision("unsound", message, example)

    def _entry(self, pair: Pair) -> str:
        word, left, right = pair
        bits = "".join(map(str, word))
        return (
            f"entry {bits} is " if bits else ""
        ) + f"{left!r} on the left, {right!r} on the right"


def _written_out(side: Diagram) -> Items:
    plain = all(isinstance(item, Node) and item.kind in GENERATORS for item in side.items)
    if plain and not any(wire.index for node in side.items for wire in node.wires):  # type: ignore[union-attr]
        return side.items
    return expand(side.items, {}, side.families)


def _one_side_vanishes(*entries: Expr) -> Expr:
    left, right = (all_of(*(compare(e, "==", 0) for e in entries[k::2])) for k in (0, 1))
    return any_of(all_of(left, negation(right)), all_of(right, negation(left)))


Flaw = tuple[Pair, Pair | None, str]  # an entry, another to set against it, and the cause


def _first_difference(pairs: Iterator[Pair]) -> Flaw | None:
    return next(((pair, None, "") for pair in pairs if not is_zero(pair[1] - pair[2])), None)


def _flaw_up_to(pairs: list[Pair], point: Point, up_to: str) -> Flaw | None:
    for pair in pairs:
        if is_zero(pair[1]) != is_zero(pair[2]):
            return pair, None, "no non-zero factor makes up for that"
    pivot = next((pair for pair in pairs if not is_zero(pair[1])), None)
    if pivot is None:
        return None
    _, a, b = pivot
    for pair in pairs:
        if not is_zero(pair[1] * b - a * pair[2]):
            return pair, pivot, "no one factor fits both"
    if up_to == "phase" and not is_zero(a * point.conj(a) - b * point.conj(b)):
        return pivot, None, "their ratio is not a phase"
    return None
