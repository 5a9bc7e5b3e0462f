"""Chooses which mentions of a count follow the index of an induction, and which keep their value.

The index starts at the count, so any choice is right. A poor one makes the induction fail to close.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, lru_cache, partial

from verifier import limits
from verifier.diagram.labels import (
    Apply,
    Expr,
    Op,
    Over,
    Var,
    build,
    collect,
    free_names,
    sub,
    subterms,
)
from verifier.diagram.substitution import substitute, substitute_wire
from verifier.diagram.terms import Wire, index_parts
from verifier.semantics.families.claims import Claim
from verifier.semantics.families.diagrams import Diagrams
from verifier.semantics.families.numbers import Rewriter
from verifier.semantics.families.sides import is_plug
from verifier.semantics.families.tables import Level, Table, Track


class Thaw:
    """Wires and parameters of the last few copies follow the index. With `labels`, so do labels."""

    def __init__(
        self, diagrams: Diagrams, track: Track, index: Var, claims: list[Claim], labels: bool
    ) -> None:
        self.diagrams, self.index, self.labels = diagrams, index, labels
        self.ring = ring = diagrams.ring
        self.count = ring.label(track.count).expr()
        numbers = {number for claim in claims for number in claim}
        layers = {layer for n in numbers for layer in diagrams.layers[n] if track in layer[0]}
        tables = {(track.counter(level.count(track)).name, table) for level, table in layers}
        wires = {(counter, wire) for counter, table in tables for wire in table.wires}
        values = [(counter, value) for counter, table in tables for _, value in table.entries]
        values += [("", value) for claim in claims for value in claim.values()]
        atoms = {
            (counter, atom)
            for counter, value in values
            for atom in value.atoms()
            if not is_plug(ring.atoms[atom])
        }
        copies = {use for c, atom in atoms for use in moving(ring.atom_label(atom), c)}
        reach = limits.FAMILY_REACH if free_names(self.count) else 1
        lasts = [(sub(self.count, k), sub(index, k)) for k in range(1, reach + 1)]
        self.wires = {
            _in_copy(wire, counter, old): _in_copy(wire, counter, new)
            for counter, wire in wires
            for old, new in lasts
            if counter in free_names(*index_parts(wire))
        }
        self.copies: dict[Expr, Expr] = {
            self._copy(var, counter, old): self._copy(var, counter, new)
            for counter, var in copies
            for old, new in lasts
        }
        self.track, self._recent = track, set(self.wires.values())
        self._entry = Rewriter(ring, free_names(self.count), self._thawed)
        self._diagram = cache(self._thawed_diagram)
        self.forgets = cache(self._forgets)

    def __call__(self, claim: Claim) -> Claim:
        return self.diagrams.mapped(claim, self._entry, self._diagram)

    def awaits(self, number: int) -> bool:
        """Whether the next few copies can meet each wire that the last ones left open."""
        ends = set(self.diagrams.layers[number][0][1].wires) - self._recent
        return not any(self.index.name in free_names(*index_parts(wire)) for wire in ends)

    def _copy(self, var: Var, counter: str, value: Expr) -> Var:
        index = tuple(substitute(part, {counter: value}) for part in var.index)
        return self.ring.copy(Var(var.name, index))

    def _thawed_diagram(self, number: int) -> Claim:
        def changed(level: Level, table: Table) -> Table:
            return table.changed(
                lambda v: v if level else self._entry(v), lambda w: self.wires.get(w, w)
            )

        layers = self.diagrams.layers[number]
        thawed = [(level, changed(level, table)) for level, table in layers]
        return {number: self.ring.one} if thawed == layers else self.diagrams.claim(thawed)

    def _thawed(self, atom: Expr) -> Expr:
        def moved(part: Expr, labels: bool) -> Expr | None:
            if isinstance(part, Over):
                last = part.high == collect(sub(self.count, 1))
                return replace(part, high=sub(self.index, 1)) if last else part
            if part == self.count:
                return self.index if labels else part
            return self.copies.get(part, part) if isinstance(part, Var) else None

        for labels in (self.labels, False):
            if self._follows(new := rewritten(atom, partial(moved, labels=labels))):
                return new
        return atom

    def _follows(self, atom: Expr) -> bool:
        """Whether it may stand in a hypothesis, which speaks of every index down to 0."""
        recent = set(self.copies.values())

        def hidden(part: Expr) -> Expr | None:
            if isinstance(part, Over):
                return Var("#") if self.index.name not in free_names(part.body) else part
            return (Var("#") if part in recent else part) if isinstance(part, Var) else None

        rest = rewritten(atom, hidden)
        if self.labels:
            return self.ring.total(rest, self.index.name)
        return self.index.name not in free_names(rest)

    def _forgets(self, atom: int) -> bool:
        if self.index.name not in self.ring.atoms[atom].names:
            return False
        return not self._follows(self.ring.atom_label(atom))


@lru_cache(maxsize=4096)
def _in_copy(wire: Wire, counter: str, value: Expr) -> Wire:
    return substitute_wire(wire, {counter: value})


def moving(atom: Expr, counter: str) -> Iterator[tuple[str, Var]]:
    """The per-copy parameters in it that move with the counter, or with the index of a sum."""
    counters = {counter, *(part.var for part in subterms(atom) if isinstance(part, Over))}
    for part in subterms(atom):
        if isinstance(part, Var):
            yield from ((name, part) for name in counters & free_names(*part.index))


def rewritten(expr: Expr, rule: Callable[[Expr], Expr | None]) -> Expr:
    """With the rule applied to the outermost parts for which it has an answer."""
    if (new := rule(expr)) is not None:
        return new
    match expr:
        case Op(op, args):
            return build(op, *(rewritten(arg, rule) for arg in args))
        case Apply(function, order, argument) if isinstance(new := rule(function), Var):
            return Apply(new, order, rewritten(argument, rule))
    return expr
