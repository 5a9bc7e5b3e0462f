"""Guesses the factor between two sides, as one label for each level, from a copy or two of each.

No verdict rests on the guess: it is put into the right side, and the rule is then proved exactly.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import combinations

from verifier.diagram.labels import Expr, Num, Var
from verifier.diagram.substitution import substitute
from verifier.errors import Undecided
from verifier.semantics.factors import missing_factor
from verifier.semantics.families.claims import Claim
from verifier.semantics.families.diagrams import Diagrams, Layers
from verifier.semantics.families.induction import Goal, Induction
from verifier.semantics.families.numbers import Numbers
from verifier.semantics.families.sides import is_plug
from verifier.semantics.families.tables import Level, Track, table
from verifier.semantics.families.thawing import Thaw, moving, rewritten
from verifier.semantics.ring import Monomial, Poly


class _Unrolling(Induction):
    """Contracts a given number of copies of each track."""

    copies: Counter[str]

    def closure(
        self, track: Track, goals: list[Goal], step: Callable[[Goal], list[Goal]]
    ) -> Iterator[Goal]:
        for _ in range(self.copies[track.name.partition("/")[0]]):
            goals = [new for goal in goals for new in step(goal)]
        return iter(goals)

    def tidy(self, claim: Claim) -> Claim:
        return claim

    def parts(self, claim: Claim, thaw: Thaw) -> list[Claim]:
        return [claim]


def guessed(
    diagrams: Diagrams, left: list[Layers], right: list[Layers], tracks: list[Track], exact: bool
) -> dict[Level, Poly]:
    ring, unrolling = diagrams.ring, _Unrolling(diagrams, {}, exact, {})
    lone = {track.name for track in tracks if track.count == Num(1)}

    def entries(side: list[Layers]) -> dict[Monomial, Poly]:
        goals = [Goal(diagrams.added(side))]
        for track in tracks:
            goals = unrolling.eliminate(track, goals)
        total = ring.sum(diagrams.value(goal.claim) for goal in goals)
        return total.collect(lambda atom: is_plug(ring.atoms[atom]))

    layers = [layer for term in left + right for layer in term]
    levels = [(), *((track,) for track in tracks), *(level for level, _ in layers)]
    levels += [pair for level in levels for pair in combinations(level, 2) if len(level) > 2]
    scales: dict[Level, Poly] = {}
    for level in sorted(
        dict.fromkeys(tuple(t for t in level if t.name not in lone) for level in levels), key=len
    ):
        unrolling.copies = Counter([*lone, *(track.name for track in level)])
        mine, theirs = entries(left), entries(scaled(right, scales))
        pairs = [(mine.get(m, ring.zero), theirs.get(m, ring.zero)) for m in mine | theirs]
        factor = missing_factor(ring, pairs) if pairs else Num(1)
        if factor is None:
            raise Undecided("no factor between the sides was found")
        scales[level] = ring.label(_in_every_copy(ring, factor, level, layers))
    return scales


def _in_every_copy(ring: Numbers, factor: Expr, level: Level, layers: Layers) -> Expr:
    """A factor of the first copy, with that copy's parameters put back in terms of the counters."""
    first = {t.counter(k + 1).name: Num(k) for t in level for k in range(level.count(t))}
    general: dict[Expr, Expr] = {
        ring.copy(Var(var.name, tuple(substitute(part, first) for part in var.index))): var
        for inner, part in layers
        if inner == level
        for _, value in part.entries
        for counter in first
        for _, var in moving(value.expr(), counter)
    }
    return rewritten(
        factor, lambda part: general.get(part, part) if isinstance(part, Var) else None
    )


def scaled(side: list[Layers], scales: dict[Level, Poly]) -> list[Layers]:
    factors = [(level, table((), [((), value)])) for level, value in scales.items() if value != 1]
    return [term + factors for term in side]
