"""The rewrites, none of which needs a citation, that lead from one diagram to another."""

from functools import partial

from verifier.diagram.labels import Expr
from verifier.diagram.terms import Items, scalar
from verifier.kernel.certificate import Regroup, Rescale, Rewrite
from verifier.search.arithmetic import divide
from verifier.search.cutting import Points, refine
from verifier.search.fusion import gather
from verifier.search.normal import NORMAL, WRITTEN, Normaliser
from verifier.search.sheet import Sheet, backwards, terms_of
from verifier.search.sums import coefficient, replace_zero


def link(normal: Normaliser, start: Items, goal: Items, points: Points) -> list[Rewrite] | None:
    """Both diagrams are flat. None if they have different normal forms."""
    refined, _ = refine(normal.space, (start, goal), points)
    for level in (WRITTEN, NORMAL):
        logs = [
            [Rewrite(Regroup(items, cuts))] if cuts else []
            for items, (_, cuts) in zip((start, goal), refined, strict=True)
        ]
        here, there = (normal.form(refined[k][0], level, logs[k]) for k in range(2))
        if _align(normal, Sheet(normal.space, here, logs[0]), there):
            return logs[0] + backwards(logs[1])
    return None


def _align(normal: Normaliser, sheet: Sheet, goal: Items) -> bool:
    terms, wanted = sheet.terms(), terms_of(goal)
    if len(terms) != len(wanted):
        return False
    if len(terms) == 1 and normal.is_zero(terms[0]) and normal.is_zero(wanted[0]):
        replace_zero(sheet, coefficient(wanted[0])[1])
        return True
    unmatched = [(coefficient(term)[0], normal.colouring(term)) for term in wanted]
    for k, term in enumerate(terms):
        mine = normal.colouring(term)
        found = next((t for t in unmatched if normal.align(sheet.term(k), mine, t[1])), None)
        if found is None:
            return False
        unmatched.remove(found)
        if not normal.space.alike(have := coefficient(term)[0], found[0]):
            if len(terms) > 1 or not normal.up_to:
                return False
            _rescale(sheet, have, found[0])
    return True


def _rescale(sheet: Sheet, have: Expr, want: Expr) -> None:
    factor = divide(sheet.space, want, have)
    sheet.rewrite(partial(Rescale, factor), [], [scalar(factor)], reverse=True)
    gather(sheet)
