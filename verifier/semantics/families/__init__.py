"""Decides rules that have sizes, for every size. Trusted. docs/every-size.md gives the method."""

from verifier.diagram.rules import Rule
from verifier.results import Decision
from verifier.semantics.families.cases import Cases
from verifier.semantics.families.factors import with_general_factor


def decide_family(rule: Rule) -> Decision:
    """The verdict on a well-formed rule that has a size."""
    return with_general_factor(rule, Cases(rule).decision())
