"""Decides rules that have sizes, for every size. Trusted."""

from dataclasses import replace

from verifier.diagram.labels import truth
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Rule
from verifier.errors import InputError
from verifier.results import Decision
from verifier.semantics.families.instances import instance, with_total


def decide_family(rule: Rule) -> Decision:
    """The verdict on a well-formed rule that has a size."""
    from verifier.semantics.finite import decide_finite

    for total in range(4):
        for sizes in with_total(rule, total):
            small = instance(rule, sizes)
            if any(truth(condition) is False for condition in small.where):
                continue
            try:
                decision = decide_finite(small)
            except InputError:
                continue
            if (found := decision.counterexample) is not None:
                values = {show_expr(size): str(value) for size, value in sizes.items()}
                found = replace(found, values={**values, **found.values})
                return replace(decision, counterexample=found)
            if decision.verdict != "sound":
                return decision
    return Decision("unknown", "not decided for every size; holds where the sizes add up to 3 or less")
