"""What the names in a proof stand for, and the table of rules that its certificate carries."""

from collections.abc import Iterator
from dataclasses import replace

from verifier.diagram.rules import Argument, Family, Proof, Rule, Scope, Step
from verifier.diagram.terms import GENERATORS, nodes
from verifier.errors import InputError
from verifier.formats.spelling import suggestion
from verifier.kernel.bundles import spans
from verifier.kernel.certificate import HYPOTHESIS, Certificate, Derivation, Rejected
from verifier.kernel.checker import theory_of
from verifier.kernel.definitions import equations
from verifier.search.fusion import SILENT
from verifier.search.options import Means
from verifier.search.patterns import Citation

PRODUCT_RULE, LINEARITY = "product-rule", "linearity"


def steps_of(argument: Argument) -> Iterator[Step]:
    yield from argument.steps
    for case in argument.cases:
        yield from steps_of(case.argument)


class Table:
    def __init__(self, proof: Proof, rule: Rule, scope: Scope) -> None:
        self.proof, self.rule, self.scope = proof, rule, scope
        self.library = scope.library or scope
        self.entries: dict[str, Rule | Family] = {}
        self.first_use: dict[str, int] = {}
        if stray := set(proof.without) - {*SILENT, "Sym"}:
            raise InputError(f"`without` takes only {', '.join(SILENT)} and Sym, not {min(stray)}")
        # A proof of one of these rules must not use it unawares.
        free = {
            name: entry
            for name in (*SILENT, "Sym")
            if name not in proof.without
            and isinstance(entry := self.library.find(name), Rule)
            and entry != rule
        }
        self.entries |= free
        self.silent = {name: entry for name, entry in free.items() if name in SILENT}

    def certificate(self, derivation: Derivation, keys: set[str] | None = None) -> Certificate:
        cited = tuple(item for item in self.entries.items() if keys is None or item[0] in keys)
        return Certificate(self.rule, cited, self.proof.induction, derivation)

    def _enter(self, name: str, entry: Rule | Family, number: int) -> str:
        key = name if entry is self.library.find(name) else f"./{name}"
        self.entries[key] = entry
        self.first_use.setdefault(key, number)
        return key

    def means(self, step: Step, number: int) -> Means:
        """Raises Rejected if the step cites what it cannot."""
        for node in nodes(step.to or ()):
            if node.kind not in GENERATORS and isinstance(f := self.scope.find(node.kind), Family):
                self._enter(node.kind, f, number)
        citations: list[Citation] = []
        built_in = set()
        for name in dict.fromkeys(step.by):
            entry = self.scope.find(name)
            if entry is None and name in (PRODUCT_RULE, LINEARITY):
                built_in.add(name)
            elif entry is not None and name in (*SILENT, "Sym") and entry is self.entries.get(name):
                built_in.add(self._enter(name, entry, number))
            else:
                citations += self._citations(name, entry, number)
        comb = self.library.find("W-comb")
        regroups = any(c.key == "Aso" for c in citations) and "W-comb" not in step.by
        if regroups and isinstance(comb, Rule) and comb != self.rule and self._has_wide_w():
            self.entries["W-comb"] = comb
            citations.append(Citation("W-comb", 0, comb))
        known = {param.name for citation in citations for param in citation.rule.params}
        if stray := [name for name, _ in step.hints if name not in known]:
            cause = f"`with` gives {stray[0]}, which is no parameter of a rule that the step cites"
            raise InputError(cause, line=step.line)
        return Means(
            theory_of(self.certificate(Derivation())),
            self.silent,
            tuple(replace(citation, hints=step.hints) for citation in citations),
            product_rule=PRODUCT_RULE in built_in,
            any_order="Sym" in built_in,
            may_mirror="Sym" in self.entries,
        )

    def _citations(self, name: str, entry: Rule | Family | None, number: int) -> list[Citation]:
        if entry is None:
            names = [*self.scope.rules, *self.library.rules, PRODUCT_RULE, LINEARITY]
            raise Rejected(f"no rule is called {name}{suggestion(name, names)}", "unknown-rule")
        if isinstance(entry, Family):
            key, rules = self._enter(name, entry, number), equations(entry)
            return [
                Citation(key, k, rule, is_clause=len(rules) > 1) for k, rule in enumerate(rules)
            ]
        if entry != self.rule:
            if entry.up_to not in (None, self.rule.up_to) and self.rule.up_to != "scalar":
                cause = f"{name} holds only up to a {entry.up_to}, and cannot prove more than that"
                raise Rejected(cause)
            return [Citation(self._enter(name, entry, number), 0, entry)]
        if self.proof.induction is None:
            raise Rejected(f"it cites {name}, which is what it proves", "circular")
        return [Citation(HYPOTHESIS, 0, entry)]

    def _has_wide_w(self) -> bool:
        """Whether the proof speaks of a W that stands for a comb of two-legged ones."""
        written = (item for step in steps_of(self.proof.argument) for item in step.to or ())
        items = (*self.rule.left.items, *self.rule.right.items, *written)
        return any(
            node.kind == "W" and (len(node.wires) != 3 or any(map(spans, node.wires)))
            for node in nodes(items)
        )
