"""A family at small sizes, one by one: this finds counterexamples, and proves nothing."""

from dataclasses import replace

from verifier.diagram.labels import truth
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Rule
from verifier.errors import InputError
from verifier.results import Decision
from verifier.semantics.families.instances import instance, with_total
from verifier.semantics.finite import decide_finite


class Trials:
    def __init__(self, rule: Rule) -> None:
        self.rule = rule

    def search(self) -> Decision | None:
        for total in range(1 if self.rule.families else 4):
            for sizes in with_total(self.rule, total):
                small = instance(self.rule, sizes)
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
        return None
