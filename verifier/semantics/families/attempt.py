"""One attempt to prove a family in one cell of its sizes."""

from dataclasses import dataclass, replace

from verifier.diagram.labels import Expr, Var, compare
from verifier.diagram.rules import Rule
from verifier.diagram.terms import Items
from verifier.errors import Undecided
from verifier.semantics.constants import is_zero
from verifier.semantics.families.cells import Cell
from verifier.semantics.families.claims import Claim, apart, gathered
from verifier.semantics.families.conditions import Conditions
from verifier.semantics.families.diagrams import Diagrams, Layers
from verifier.semantics.families.flatten import Flattener
from verifier.semantics.families.induction import Goal, Induction
from verifier.semantics.families.numbers import Numbers
from verifier.semantics.families.plans import Plans
from verifier.semantics.families.runs import Cutter
from verifier.semantics.families.scales import guessed, scaled
from verifier.semantics.families.sides import is_plug
from verifier.semantics.families.tables import Level, Track
from verifier.semantics.ring import Poly

Sides = tuple[list[Items], list[Items]]  # the products that add up to each, with their plugs


@dataclass(frozen=True)
class Tactic:
    """Choices that bear on whether a proof is found, and not on whether it is right."""

    backwards: bool = True  # the last run of a range is the first to go
    exact: bool = True  # labels that depend on a size take part in the induction
    singles_first: bool = False  # in a range, the copies that stand alone come before the runs
    integrands: bool = False  # the sides are compared before their means are taken


class Attempt:
    """Raises Split when the cell is too coarse, and Undecided."""

    def __init__(self, rule: Rule, sides: Sides, cell: Cell, tactic: Tactic) -> None:
        self.rule, self.cell, self.tactic = rule, cell, tactic
        self.conditions = Conditions(rule, cell)
        self.ring = ring = Numbers(rule.params, self.conditions.proves)
        for count in cell.counts:
            ring.count(count)
        plans = Plans(cell, tuple(item for side in sides for term in side for item in term))
        flattener = Flattener(rule, ring, Cutter(rule, cell, tactic.singles_first), plans)
        self.conditions.solve(flattener)
        self.left, self.right = ([flattener.flat(term) for term in side] for side in sides)
        self.diagrams = Diagrams(ring, [] if tactic.integrands else flattener.means)
        order = plans.order()[:: -1 if tactic.backwards else 1]
        self.tracks = [Track(count, Var(count)) for count in order]

    def unproved(self) -> list[Goal]:
        """What is left to show; nothing if the rule holds throughout the cell."""
        diagrams, right = self.diagrams, self._scaled_right()
        minus = ((number, -value) for number, value in diagrams.added(right).items())
        goals = [Goal(gathered([*diagrams.added(self.left).items(), *minus]))]
        induction = Induction(diagrams, self.cell.counts, self.tactic.exact, self.cell.weights())
        for track in self.tracks:
            goals = [replace(g, claim=part) for g in goals for part in self._by_entry(g.claim)]
            goals = induction.eliminate(track, goals)
        return [goal for goal in goals if not self._holds(goal.claim)]

    def _scaled_right(self) -> list[Layers]:
        if self.rule.up_to is None:
            return self.right
        scales = guessed(self.diagrams, self.left, self.right, self.tracks, self.tactic.exact)
        if not all(self._allowed(level, scale) for level, scale in scales.items()):
            wanted = "a phase" if self.rule.up_to == "phase" else "non-zero"
            raise Undecided(f"cannot show that the factor between the sides is {wanted}")
        return scaled(self.right, scales)

    def _allowed(self, level: Level, scale: Poly) -> bool:
        phase = self.rule.up_to == "phase"
        value = scale * self.ring.conj(scale) - 1 if phase else scale
        if not scale.names():
            return is_zero(value) == phase
        tests: list[Expr] = [compare(scale.expr(), "!=", 0)]
        tests += [compare(value.expr(), "==", 0)] * phase
        return all(self.conditions.entail(test, level) for test in tests)

    def _by_entry(self, claim: Claim) -> list[Claim]:
        """A claim for each state of the boundary wires that no copy is near."""
        layers, atoms = self.diagrams.layers, self.ring.atoms
        near = {name for k in claim for level, table in layers[k] if level for name in table.names}
        return apart(
            claim, lambda k: is_plug(atoms[k]) and not atoms[k].names & near - {*self.cell.counts}
        )

    def _holds(self, claim: Claim) -> bool:
        entries = self.diagrams.value(claim).collect(lambda k: is_plug(self.ring.atoms[k]))
        return all(
            self.conditions.entail(compare(entry.expr(), "==", 0))
            if entry.names()
            else is_zero(entry)
            for entry in entries.values()
        )
