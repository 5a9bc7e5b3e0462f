"""Whether a rule is sound."""

from verifier.diagram.rules import Rule
from verifier.errors import Undecided
from verifier.logic.wellformed import validated
from verifier.results import Decision
from verifier.semantics.finite import decide_finite
from verifier.semantics.shaping import is_family


def decide(rule: Rule, cross_check: bool = False) -> Decision:
    """Raises InputError for an ill-formed rule, and for conditions that nothing meets."""
    try:
        rule = validated(rule)
        if is_family(rule):
            from verifier.semantics.families import decide_family

            decision = decide_family(rule)
        else:
            decision = decide_finite(rule)
    except Undecided as error:
        return Decision("unknown", str(error))
    if cross_check:
        from verifier.semantics.crosscheck import cross_checked

        return cross_checked(rule, decision)
    return decision
