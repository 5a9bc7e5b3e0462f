"""Which rules might justify a step that the cited ones do not."""

from collections import Counter

from verifier.diagram.rules import Family, Rule, Scope
from verifier.diagram.terms import Block, Items, Node, walk
from verifier.replay.citing import PRODUCT_RULE
from verifier.search.arithmetic import colour
from verifier.search.fusion import SILENT
from verifier.search.options import Means

_FLUID = {"Z", "Pink", "Id", "Scalar"}  # fusion changes how many there are


def _kinds(items: Items) -> Counter[str]:
    parts = (item for item in walk(items) if isinstance(item, Node | Block))
    kinds = (colour(part) if isinstance(part, Node) else part.op for part in parts)
    return Counter(kind for kind in kinds if kind not in _FLUID)


def _sides(entry: Rule | Family | None) -> list[set[str]]:
    if isinstance(entry, Family):
        return [{entry.name}, *(set(_kinds(clause.body)) for clause in entry.clauses), set()]
    return [set(_kinds(side.items)) for side in (entry.left, entry.right)] if entry else [{"diff"}]


def _rank(entry: Rule | Family | None) -> int:
    if not isinstance(entry, Rule) or entry.kind != "lemma":
        return 0
    return 1 if entry.notes.section else 2


def out_of_reach(means: Means, start: Items, goal: Items) -> bool:
    """Whether one diagram has a kind of node that the other lacks, and no cited rule has it."""
    sides = (citation.side(reverse) for citation in means.citations for reverse in (False, True))
    cited = set().union(*map(_kinds, sides), ("diff", "mean"))
    return bool((_kinds(start).keys() ^ _kinds(goal).keys()) - cited)


def suspects(
    scope: Scope, cited: tuple[str, ...], start: Items, goal: Items
) -> list[tuple[str, ...]]:
    """Lists of rules to cite, the likeliest first: the paper's rules, its lemmas, the rest."""
    before, after = _kinds(start), _kinds(goal)
    present, changed = {*before, *after}, {*(before - after), *(after - before)}
    names = dict.fromkeys((*scope.rules, *(scope.library or scope).rules, PRODUCT_RULE))
    found = []
    for kept in dict.fromkeys(((), tuple(name for name in cited if name not in SILENT))):
        helped = set().union(*(side for name in kept for side in _sides(scope.find(name))))
        for name in (name for name in names if name not in (*cited, *SILENT)):
            entry = scope.find(name)
            sides = _sides(entry)
            fits = sum(side <= present | helped for side in sides) >= min(len(sides), 2)
            if fits and changed <= helped.union(*sides):
                found.append((_rank(entry), len(kept), (*kept, name)))
    return [by for *_, by in sorted(found, key=lambda suspect: suspect[:2])]
