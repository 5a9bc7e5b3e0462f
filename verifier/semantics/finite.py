"""Decides a rule that has no sizes."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import combinations, islice

from verifier.diagram.expansion import expand, expand_wires
from verifier.diagram.labels import TRUE, Expr, free_names
from verifier.diagram.printer import show_expr, show_wire
from verifier.diagram.rules import Rule
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import GENERATORS, Diagram, Items, Node
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.logic.prover import entails, satisfiable
from verifier.results import Counterexample, Decision
from verifier.semantics.constants import is_zero
from verifier.semantics.entries import Sides
from verifier.semantics.factors import is_mere_quotient, missing_factor, only_factor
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
from verifier.semantics.relations import Flaw, evident, flaw, questions
from verifier.semantics.scalars import Scalars
from verifier.semantics.sweep import Pair, Word
from verifier.semantics.wide import equal_if_wide

_Found = tuple[Point, Flaw]
_FEW_ATOMS = 8  # with more, entries multiplied out may be too long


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
            if not satisfiable(self.context):  # the values may exist, and have no written form
                cause = f"cannot tell whether any values meet the conditions: {error}"
                self.doubt = Undecided(cause)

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
        if equal_if_wide(self.ring, self.left, self.right, self.wires):
            return None
        sides = Sides.of(self.ring, self.left, self.right, self.wires)
        if self.rule.params and sum(bool(atom.names) for atom in self.ring.atoms) > _FEW_ATOMS:
            if sides.equal_by_parts():
                return None
            if found := self._sampled(lambda point: sides.at(point).spanning()):
                return self._refuted(found, _if_proportional(sides, self._samples()))
        pairs = sides.spanning()
        if evident(self.ring, pairs, self.rule.up_to):
            return None
        found = self._sampled(partial(self._valued, pairs)) or self._solved(pairs)
        return self._refuted(found, pairs) if found else None

    def _ring_at(self, point: Point) -> Scalars:
        return point if self.rule.params else self.ring

    def _valued(self, pairs: list[Pair], point: Point) -> Iterable[Pair]:
        wanted = (pair for pair in pairs if self.rule.up_to or pair[1] != pair[2])
        if not self.rule.params:
            return wanted
        return ((word, point.at(left), point.at(right)) for word, left, right in wanted)

    def _samples(self) -> Iterable[Point]:
        atoms, pi = self.ring.atoms, self.ring.pi.atoms()
        exponents = [atom.argument for atom in atoms if atom.kind == "exp" and atom.argument]
        angles = [name for x in exponents if not pi & x.atoms() for name in x.names()]
        return self.allowed.samples(angles)

    def _sampled(self, entries: Callable[[Point], Iterable[Pair]]) -> _Found | None:
        for point in self._samples():
            with suppress(Undecided):
                if (
                    found := flaw(self._ring_at(point), entries(point), self.rule.up_to)
                ) is not None:
                    return point, found
        return None

    def _solved(self, pairs: list[Pair]) -> _Found | None:
        for polys, test in questions(self.ring, pairs, self.rule.up_to):
            try:
                for point in self.allowed.solve_for(polys, test):
                    if (
                        found := flaw(
                            self._ring_at(point), self._valued(pairs, point), self.rule.up_to
                        )
                    ) is not None:
                        return point, found
                    raise Undecided(f"the sides agree{at(point.shown())}, against the solver")
            except Undecided as error:
                self.doubt = self.doubt or Undecided(
                    f"found neither a proof nor a counterexample: {error}"
                )
        return None

    def _refuted(self, found: _Found, pairs: list[Pair]) -> Decision:
        point, ((word, left, right), other, cause) = found
        if self.rule.params and not self.varied:
            # Evaluate afresh from the diagrams, with the values put in before any algebra.
            _, *again = Sides.of(point, self.left, self.right, self.wires).entry(word)
            if not (is_zero(again[0] - left) and is_zero(again[1] - right)):
                raise Undecided("a counterexample did not survive its re-evaluation")
        values, texts = point.shown(), (repr(left), repr(right))
        message = f"the sides differ{at(values)}: {_entry(word, *texts)}"
        if other is not None:
            message += f", but {_entry(other[0], repr(other[1]), repr(other[2]))}"
        if cause:
            message += f"; {cause}"
        wanted = [] if self.rule.up_to == "scalar" else [(a, b) for _, a, b in pairs]
        factor = missing_factor(self.ring, wanted)
        named = None if factor is None or is_mere_quotient(factor, word) else show_expr(factor)
        if named:
            message += only_factor(named)
        entry = dict(zip(map(show_wire, self.wires), word, strict=True))
        return Decision("unsound", message, Counterexample(values, entry, *texts, named))


def _if_proportional(sides: Sides, points: Iterable[Point]) -> list[Pair]:
    """The entries are worth multiplying out only if they may show a missing factor."""
    with suppress(Undecided):
        spans = (sides.at(point).spanning() for point in islice(points, 6))
        couples = (couple for pairs in spans for couple in combinations(pairs, 2))
        if all(is_zero(a * d - b * c) for (_, a, b), (_, c, d) in couples):
            return sides.spanning()
    return []


def _entry(word: Word, left: str, right: str) -> str:
    place = f"entry {''.join(map(str, word))} is " if word else ""
    return f"{place}{left} on the left, {right} on the right"


def _written_out(side: Diagram) -> Items:
    nodes = [item for item in side.items if isinstance(item, Node) and item.kind in GENERATORS]
    indexed = [wire for node in nodes for wire in node.wires if wire.index]
    if len(nodes) == len(side.items) and not indexed:
        return side.items
    # That each use meets its definition's conditions is part of being well formed.
    return expand(side.items, {}, (replace(family, where=()) for family in side.families))
