"""Decides rules that have sizes, for every size. Trusted. See docs/every-size.md."""

from verifier import limits
from verifier.diagram.labels import truth
from verifier.diagram.rules import Rule
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.results import Decision
from verifier.semantics.families.attempt import Tactic, unproved
from verifier.semantics.families.cells import Cell, Split
from verifier.semantics.families.conditions import remaining
from verifier.semantics.families.instances import size_params
from verifier.semantics.families.sides import check_labels, plugs, terms
from verifier.semantics.families.trials import Trials

_TACTICS = (Tactic(), Tactic(backwards=False), Tactic(exact=False), Tactic(singles_first=True))


def decide_family(rule: Rule) -> Decision:
    """The verdict on a well-formed rule that has a size."""
    trials = Trials(rule)
    try:
        if rule.up_to:
            raise Undecided("up to a scalar")
        check_labels(rule.left.items + rule.right.items, Context(rule.params).assume(*rule.where))
        left, right = (
            [t + plugs(rule) for t in terms(rule, s.items)] for s in (rule.left, rule.right)
        )
        cells = [Cell.whole([param.name for param in size_params(rule) if not param.shape])]
        live = False
        for _ in range(limits.FAMILY_CELLS):
            if not cells:
                break
            cell = cells.pop()
            try:
                if truth(remaining(rule, cell)) is False:
                    continue
                if unproved(rule, (left, right), cell, Tactic()):
                    raise Undecided("the induction failed")
                live = True
            except Split as split:
                cells += split.cells
        if cells or not live:
            raise Undecided("too many cases")
    except Undecided as error:
        return trials.search() or Decision("unknown", f"not decided for every size: {error}")
    return Decision("sound", "the sides are equal for every size")
