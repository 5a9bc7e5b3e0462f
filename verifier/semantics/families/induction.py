"""Induction on the copies of one track, with the hypothesis strengthened until it is inductive."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from heapq import heappop, heappush
from itertools import count

from verifier import limits
from verifier.diagram.labels import ZERO, Var, add, children
from verifier.errors import Undecided
from verifier.semantics.families.cells import Bounds
from verifier.semantics.families.claims import Claim, Hypotheses, apart, cleared, gathered
from verifier.semantics.families.diagrams import Diagrams
from verifier.semantics.families.sides import is_plug
from verifier.semantics.families.tables import Misaligned, Track
from verifier.semantics.families.thawing import Thaw
from verifier.semantics.ring import Poly


@dataclass(frozen=True)
class Goal:
    """A claim, and the copies that were contracted to reach it: there it may be seen to fail."""

    claim: Claim
    copies: Mapping[Track, int] = field(default_factory=dict)


class Induction:
    """`exact` says whether a label that depends on a size takes part in the induction."""

    def __init__(
        self,
        diagrams: Diagrams,
        bounds: Mapping[str, Bounds],
        exact: bool,
        weights: Mapping[str, int],
    ) -> None:
        self.diagrams, self.ring, self.exact = diagrams, diagrams.ring, exact
        self.bounds, self.weights = bounds, weights
        self.shorten: Callable[[Claim], Claim] = lambda claim: claim
        self.simplify: Callable[[Poly, Thaw], Poly] = lambda value, _: value
        self._steps = count()
        self._peeled = cache(self._peel)
        self._tickets = count()

    def eliminate(self, track: Track, goals: list[Goal]) -> list[Goal]:
        """Goals without the track, from which these follow however many copies it has."""
        diagrams = self.diagrams
        index = self.ring.count(f"{track.name}@")
        thaw = Thaw(diagrams, track, index, [goal.claim for goal in goals], self._thaws(track))
        diagrams.left[track.name] = index
        start = [replace(goal, claim=thaw(self.tidy(goal.claim))) for goal in goals]
        held = list(self.closure(track, start, lambda goal: self._step(track, thaw, goal)))
        base = diagrams.change({index.name: ZERO})

        @cache
        def empty(number: int) -> Claim:
            layers = [layer for layer in diagrams.layers[number] if track not in layer[0]]
            return diagrams.claim(base(layers))

        del diagrams.left[track.name]
        done = (
            replace(goal, claim=diagrams.mapped(goal.claim, base.entry, empty)) for goal in held
        )
        return [goal for goal in done if goal.claim]

    def _thaws(self, track: Track) -> bool:
        """A size that outer tables are repeated over as well waits for its own turn."""
        levels = (level for layers in self.diagrams.layers for level, _ in layers)
        waits = (Track(track.name.partition("/")[0], track.count),)
        waiting = waits in levels or track.count in self.diagrams.left.values()
        return self.exact and not (waiting and "/" in track.name)

    def tidy(self, claim: Claim) -> Claim:
        return cleared(self.ring, claim)

    def closure(
        self, track: Track, goals: list[Goal], step: Callable[[Goal], list[Goal]]
    ) -> Iterator[Goal]:
        """The goals that must hold with no copy left."""
        least, most = self.bounds.get(track.name, (0, None))
        for _ in range(least):
            known = Hypotheses(self.ring)
            kept = (
                replace(goal, claim=known.assume(goal.claim))
                for goal in sorted(goals, key=self._size)
            )
            goals = [new for goal in kept if goal.claim for new in step(goal)]
        known = Hypotheses(self.ring)
        queue: list[tuple[int, int, int, Goal]] = []

        def push(new: list[Goal], depth: int) -> None:
            # Fewest copies first. Under a bound, a hypothesis serves only those that lie as deep.
            for goal in new:
                rank = self._size(goal) if most is None else depth
                heappush(queue, (rank, next(self._tickets), depth, goal))

        push(goals, least)
        while queue:
            *_, depth, goal = heappop(queue)
            if claim := known.assume(goal.claim):
                yield (goal := replace(goal, claim=claim))
                if most is None and depth > least + limits.FAMILY_ROUNDS:
                    raise Undecided("the copies depend on each other through ever more states")
                if depth != most:
                    push(step(goal), depth + 1)

    def _size(self, goal: Goal) -> int:
        return sum(
            copies * self.weights.get(track.name, 1) for track, copies in goal.copies.items()
        )

    def _step(self, track: Track, thaw: Thaw, goal: Goal) -> list[Goal]:
        """Goals about the first j copies, from which this one follows for the first j + 1."""
        if next(self._steps) > limits.FAMILY_STEPS:
            raise Undecided(f"the induction did not close in {limits.FAMILY_STEPS} steps")
        diagrams, index = self.diagrams, thaw.index
        shift = diagrams.change({index.name: add(index, 1)})
        claim = diagrams.mapped(goal.claim, shift.entry, lambda k: self._peeled(k, track, index)[0])
        goals = [Goal(claim, {**goal.copies, track: goal.copies.get(track, 0) + 1})]
        inner = (own for number in goal.claim for own in self._peeled(number, track, index)[1])
        for own in dict.fromkeys(inner):
            goals = self.eliminate(own, goals)
        if not all(thaw.awaits(number) for goal in goals for number in goal.claim):
            raise Misaligned
        return [replace(g, claim=part) for g in goals for part in self.parts(g.claim, thaw)]

    def parts(self, claim: Claim, thaw: Thaw) -> list[Claim]:
        """The copy's own bits and parameters are arbitrary, so each monomial stands alone."""
        claim = gathered((k, self.simplify(value, thaw)) for k, value in claim.items())
        atoms = self.ring.atoms
        return apart(self.tidy(claim), lambda atom: is_plug(atoms[atom]) or thaw.forgets(atom))

    def _peel(self, number: int, track: Track, index: Var) -> tuple[Claim, list[Track]]:
        diagrams = self.diagrams
        layers = diagrams.change({index.name: add(index, 1)})(diagrams.layers[number])
        new, own = diagrams.last_copy(layers, track, index)
        for level, table in new:
            if level and index.name in table.names and not set(level) & set(own):
                raise Undecided(
                    "where two sizes meet, each crossing has a wire or label of its own"
                )
        claim = self.shorten(diagrams.claim(layers + new))
        left = {t for k in claim for level, _ in diagrams.layers[k] for t in level}
        return claim, [t for t in own if t in left or children(t.count)]
