"""One attempt to prove a family in one cell of its sizes."""

from dataclasses import dataclass, replace

from verifier.diagram.labels import Var, compare
from verifier.diagram.rules import Rule
from verifier.diagram.terms import Items
from verifier.semantics.constants import is_zero
from verifier.semantics.families.cells import Cell
from verifier.semantics.families.claims import Claim, apart, gathered
from verifier.semantics.families.conditions import Conditions
from verifier.semantics.families.diagrams import Diagrams
from verifier.semantics.families.flatten import Flattener
from verifier.semantics.families.induction import Goal, Induction
from verifier.semantics.families.numbers import Numbers
from verifier.semantics.families.plans import Plans
from verifier.semantics.families.runs import Cutter
from verifier.semantics.families.sides import PLUG
from verifier.semantics.families.tables import Track


@dataclass(frozen=True)
class Tactic:
    """Choices that bear on whether a proof is found, and not on whether it is right."""

    backwards: bool = True  # the last count is the first to go
    exact: bool = True  # labels that depend on a size take part in the induction
    singles_first: bool = False  # in a range, the copies that stand alone come before the runs
    integrands: bool = False  # the sides are compared before their mean is taken


def unproved(
    rule: Rule, sides: tuple[list[Items], list[Items]], cell: Cell, tactic: Tactic
) -> list[Goal]:
    """What is left to show; nothing if the rule holds throughout the cell."""
    conditions = Conditions(rule, cell)
    ring = Numbers(rule.params, conditions.proves)
    ragged = {param.name for param in rule.params if param.type == "size" and param.shape}
    cutter = Cutter(cell, ragged, tactic.singles_first)
    for count in cell.counts:
        ring.count(count)
    flattener = Flattener(rule, ring, cutter, Plans())
    left, right = ([flattener.flat(term) for term in side] for side in sides)
    means = [] if tactic.integrands else flattener.means
    tracks = [Track(count, Var(count)) for count in cell.counts]
    if tactic.backwards:
        tracks.reverse()
    diagrams = Diagrams(ring, means)
    claim = gathered(
        (number, value * sign)
        for side, sign in ((left, 1), (right, -1))
        for term in side
        for number, value in diagrams.claim(list(term.items())).items()
    )
    induction = Induction(diagrams, cell.counts, tactic.exact)
    goals = [Goal(claim)]
    for track in tracks:
        goals = [replace(g, claim=part) for g in goals for part in _by_entry(diagrams, g.claim)]
        goals = induction.eliminate(track, goals)
    return [goal for goal in goals if not _holds(diagrams, conditions, goal.claim)]


def _by_entry(diagrams: Diagrams, claim: Claim) -> list[Claim]:
    """A claim for each state of the boundary wires that no copy is near."""
    tables = {table for number in claim for level, table in diagrams.layers[number] if level}
    near = frozenset().union(*(table.names for table in tables))
    atoms = diagrams.ring.atoms
    return apart(claim, lambda a: any(n.startswith(PLUG) for n in atoms[a].names - near))


def _holds(diagrams: Diagrams, conditions: Conditions, claim: Claim) -> bool:
    ring = diagrams.ring
    value = ring.sum(diagrams.value(number) * scale for number, scale in claim.items())
    entries = value.collect(lambda atom: any(n.startswith(PLUG) for n in ring.atoms[atom].names))
    return all(
        conditions.entail(compare(entry.expr(), "==", 0)) if entry.names() else is_zero(entry)
        for entry in entries.values()
    )
