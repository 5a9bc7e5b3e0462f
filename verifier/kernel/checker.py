"""Follows a certificate from its rule's left side to its right side."""

from dataclasses import dataclass, field, replace

from verifier.diagram.labels import FALSE, any_of
from verifier.diagram.printer import show_items
from verifier.diagram.rules import Family, Rule
from verifier.diagram.terms import Items, Node
from verifier.errors import InputError
from verifier.kernel.bundles import plug
from verifier.kernel.certificate import (
    HYPOTHESIS,
    Certificate,
    Cite,
    Derivation,
    Link,
    Permute,
    Rejected,
    Rewrite,
    Within,
)
from verifier.kernel.form import flat, require, require_index, same, take
from verifier.kernel.labelling import check_labels
from verifier.kernel.laws import Theory, sides
from verifier.logic.context import Context
from verifier.logic.prover import entails
from verifier.logic.wellformed import validated
from verifier.logic.wiring import check_wiring


@dataclass
class Theorem:
    """The rule holds, provided that the rules it cites are sound and its families well defined."""

    cites: dict[str, int] = field(default_factory=dict)  # each with the first step that does
    laws: set[str] = field(default_factory=set)
    families: tuple[Family, ...] = ()


def theory_of(certificate: Certificate) -> Theory:
    rule, rules = certificate.rule, dict(certificate.cited)
    if HYPOTHESIS in rules or len(rules) != len(certificate.cited):
        raise Rejected("two cited rules have one name")
    families: dict[str, Family] = {}
    for entry in (rule, *rules.values()):
        _admit(entry.families if isinstance(entry, Rule) else (entry,), families)
    if certificate.induction is not None:
        require_index(Context(rule.params, rule.where), certificate.induction, "the measure")
        rules[HYPOTHESIS] = rule
    return Theory(rules, tuple(families.values()), certificate.induction, rule.up_to)


def _admit(new: tuple[Family, ...], families: dict[str, Family]) -> None:
    for family in new:
        if family.name not in families:
            _admit(family.uses, families)
        if families.setdefault(family.name, family) != family:
            raise Rejected(f"{family.name} has two different definitions")


def check(certificate: Certificate) -> Theorem:
    """Raises Rejected, InputError for an ill-formed rule, or Undecided past a limit."""
    rule, theory = validated(certificate.rule), theory_of(certificate)
    ctx, theorem = Context(rule.params, rule.where), Theorem(families=theory.families)
    _derive(theory, ctx, rule.left.items, rule.right.items, certificate.derivation, theorem)
    return theorem


def _derive(
    theory: Theory, ctx: Context, items: Items, goal: Items, derivation: Derivation, out: Theorem
) -> None:
    for wire, name in derivation.basis:
        ctx, states = plug(ctx, wire, name)
        items, goal = items + states, goal + states
        theory = replace(theory, up_to=None)  # the factor could differ from state to state
        out.laws.add("Basis")
    items, goal = flat(ctx, items), flat(ctx, goal)
    for side in (items, goal):
        check_wiring(ctx, side, theory.families)
    check_labels(ctx, items, theory.families)
    for link in derivation.links:
        try:
            items = follow(theory, ctx, items, link, out)
        except Rejected as error:
            raise Rejected(error.cause, error.reason, link.number) from None
        except InputError as error:
            raise Rejected(error.cause, step=link.number) from None
    if derivation.cases:
        require(ctx, any_of(*(when for when, _ in derivation.cases)), "covering every case")
        out.laws.add("Cases")
        for when, case in derivation.cases:
            _derive(theory, ctx.assume(when), items, goal, case, out)
    elif same(ctx, items, goal):
        check_labels(ctx, goal, theory.families)
    elif not entails(ctx, FALSE):
        raise Rejected(f"the derivation ends at {show_items(items)}, not at the right side")


def follow(theory: Theory, ctx: Context, items: Items, link: Link, out: Theorem) -> Items:
    for rewrite in link.rewrites:
        removed, added = sides(theory, ctx, rewrite)
        items = take(ctx, items, removed) + added
        check_labels(ctx, added, theory.families)
        check_wiring(ctx, items, theory.families)
        _record(theory, rewrite, link.number, out)
    claim = flat(ctx, link.claim)
    check_labels(ctx, claim, theory.families)
    if not same(ctx, items, claim):
        raise Rejected(f"the rewrites give {show_items(items)}, not {show_items(claim)}")
    return claim


def _record(theory: Theory, rewrite: Rewrite, step: int, out: Theorem) -> None:
    law = rewrite.law
    out.laws.add(type(law).__name__)
    if isinstance(law, Within):
        _record(theory, law.rewrite, step, out)
    elif isinstance(law, Cite) and law.rule == HYPOTHESIS:
        out.laws.add("Induction")
    elif isinstance(law, Cite):
        out.cites.setdefault(law.rule, step)
    elif isinstance(law, Permute):
        if not _is_sym(theory.rules.get("Sym")):
            raise Rejected("reordering a W's legs needs the rule Sym", "unknown-rule")
        out.cites.setdefault("Sym", step)


def _is_sym(rule: Rule | Family | None) -> bool:
    if isinstance(rule, Rule) and not (rule.where or rule.up_to) and len(rule.boundary) == 3:
        h, a, b = rule.boundary
        swap = (Node("W", (), (h, a, b)),), (Node("W", (), (h, b, a)),)
        return (rule.left.items, rule.right.items) == swap
    return False
