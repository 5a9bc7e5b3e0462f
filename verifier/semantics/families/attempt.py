"""One attempt to prove a family in one cell of its sizes."""

from dataclasses import dataclass
from functools import partial

from verifier.diagram.labels import ONE, Var, compare, linear_terms
from verifier.diagram.rules import Rule
from verifier.semantics.constants import is_zero
from verifier.semantics.families.cells import Cell
from verifier.semantics.families.claims import Claim, apart, gathered
from verifier.semantics.families.conditions import Conditions
from verifier.semantics.families.diagrams import Diagrams, Layers
from verifier.semantics.families.flatten import Flattener
from verifier.semantics.families.induction import Goal, Induction
from verifier.semantics.families.numbers import Numbers
from verifier.semantics.families.obligations import Doubt, check_labels
from verifier.semantics.families.plans import Plans
from verifier.semantics.families.powers import closed
from verifier.semantics.families.runs import Cutter
from verifier.semantics.families.scales import guessed, scaled
from verifier.semantics.families.sides import Sides, is_plug
from verifier.semantics.families.tables import Level, Track
from verifier.semantics.families.thawing import Thaw
from verifier.semantics.ring import Poly
from verifier.semantics.vanishing import vanishes


@dataclass(frozen=True)
class Tactic:
    """Choices that bear on whether a proof is found, and not on whether it is right."""

    backwards: bool = True  # the last run of a range is the first to go
    exact: bool = True  # labels that depend on a size take part in the induction
    singles_first: bool = False  # in a range, the copies that stand alone come before the runs
    integrands: bool = False  # the sides are compared before their means are taken
    mirrored: bool = False  # runs are counted from their far end, for labels in n - i
    twins: bool = False  # a size that is nested in itself counts as two
    closed_forms: bool = False  # a run of equal copies is written as a power
    related: bool = False  # the prover is asked which products of a copy's parameters are equal


class Attempt:
    """Raises Split when the cell is too coarse, and Undecided."""

    def __init__(self, rule: Rule, cell: Cell, tactic: Tactic) -> None:
        self.rule, self.cell, self.tactic = rule, cell, tactic
        self.conditions = Conditions(rule, cell)
        self.ring = Numbers(rule.params, self.conditions.proves)
        self.cutter = Cutter(rule, cell, tactic.singles_first, tactic.twins)

    def _flatten(self, sides: Sides) -> None:
        rule, cell, ring, tactic = self.rule, self.cell, self.ring, self.tactic
        for count in cell.counts:
            ring.count(count)
        plans = Plans(
            cell, tuple(item for side in sides for term in side for item in term), tactic.mirrored
        )
        flattener = Flattener(rule, ring, self.cutter, plans)
        self.conditions.solve(flattener)
        self.left, self.right = ([flattener.flat(term) for term in side] for side in sides)
        self.diagrams = Diagrams(ring, [] if tactic.integrands else flattener.means)
        for level, items in flattener.unfolded:
            check_labels(items, self.conditions.within(level), frozenset(self.conditions.varied))
        self.tracks = self._in_order(plans)

    def _in_order(self, plans: Plans) -> list[Track]:
        """The tracks that stand in no other, in the order in which they are contracted."""
        runs = [self.cutter.tracks[Var(count)] for count in plans.order()]
        lone = [
            t
            for _, t in sorted(
                self.cutter.lone.items(), key=lambda p: linear_terms(p[0]).get(ONE, 0)
            )
        ]
        order = lone + runs if self.tactic.singles_first else runs + lone
        order.sort(key=lambda track: track not in self.cutter.inner)
        rows = [t for t in self.cutter.tracks.values() if t not in runs and not t.is_nested()]
        return rows + order[:: -1 if self.tactic.backwards else 1] + [*self.cutter.twins]

    def unproved(self, sides: Sides) -> list[Goal]:
        """What is left to show; nothing if the rule holds throughout the cell."""
        self._flatten(sides)
        diagrams, ring = self.diagrams, self.ring
        minus = ((k, -value) for k, value in diagrams.added(self._scaled_right()).items())
        claim = gathered([*diagrams.added(self.left).items(), *minus])
        induction = Induction(diagrams, self.cutter.bounds, self.tactic.exact, self.cell.weights())
        if self.tactic.closed_forms:
            induction.shorten = partial(closed, diagrams)
            claim = closed(diagrams, claim)
        if self.tactic.related:
            induction.simplify = self._related
        goals = [Goal(part) for part in apart(claim, lambda atom: is_plug(ring.atoms[atom]))]
        for track in self.tracks:
            goals = induction.eliminate(track, goals)
        return [goal for goal in goals if not self._holds(goal.claim)]

    def _related(self, value: Poly, thaw: Thaw) -> Poly:
        def chosen(atom: int) -> bool:
            return thaw.forgets(atom) and not is_plug(self.ring.atoms[atom])

        return self.conditions.merged(value, thaw.track, thaw.index, chosen)

    def _scaled_right(self) -> list[Layers]:
        if self.rule.up_to is None:
            return self.right
        scales = guessed(self.diagrams, self.left, self.right, self.tracks, self.tactic.exact)
        for level, scale in scales.items():
            self._check_scale(level, scale)
        return scaled(self.right, scales)

    def _check_scale(self, level: Level, scale: Poly) -> None:
        tests = [("non-zero", scale, "!=")]
        if self.rule.up_to == "phase":
            tests.append(("a phase", scale * self.ring.conj(scale) - 1, "=="))
        for wanted, value, op in tests:
            test = compare(value.expr(), op, 0)
            if not (
                self.conditions.entail(test, level)
                if value.names()
                else is_zero(value) == (op == "==")
            ):
                doubt = f"the factor between the sides was not shown to be {wanted}"
                raise Doubt(doubt, self.conditions.within(level), test)

    def _holds(self, claim: Claim) -> bool:
        value = self.diagrams.value(claim)
        if not value.names():
            return is_zero(value)
        return vanishes(self.ring, value) or self.conditions.entail(compare(value.expr(), "==", 0))
