"""The rewrites, none of which needs a citation, that lead from one diagram to another."""

from collections import Counter
from functools import partial
from itertools import starmap

from verifier.diagram.labels import ZERO, Expr, mul
from verifier.diagram.terms import Items, scalar
from verifier.kernel.certificate import Regroup, Rescale, Rewrite
from verifier.search.arithmetic import divide
from verifier.search.cutting import Points, refine
from verifier.search.normal import NORMAL, WRITTEN, Normaliser
from verifier.search.sheet import Sheet, backwards, terms_of
from verifier.search.sums import coefficient, replace_zero


def link(normal: Normaliser, start: Items, goal: Items, points: Points) -> list[Rewrite] | None:
    """Both diagrams are flat. None if they have different normal forms."""
    if Counter(start) == Counter(goal):
        return []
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
    if _sizes(terms) != _sizes(wanted):
        return False
    unmatched = [(coefficient(term)[0], normal.colouring(term)) for term in wanted]
    scalars = []
    for k, term in enumerate(terms):
        mine = normal.colouring(term)
        found = next((t for t in unmatched if normal.align(sheet.term(k), mine, t[1])), None)
        if found is None:
            return False
        unmatched.remove(found)
        scalars.append((coefficient(term)[0], found[0]))
    return all(starmap(normal.space.alike, scalars)) or _rescale(normal, sheet, scalars)


def _sizes(terms: tuple[Items, ...]) -> list[int]:
    return sorted(len(coefficient(term)[1]) for term in terms)


def _rescale(normal: Normaliser, sheet: Sheet, scalars: list[tuple[Expr, Expr]]) -> bool:
    """Turn each term's scalar into the one that it is paired with, if one factor does that."""
    space = normal.space
    factor = divide(space, scalars[0][1], scalars[0][0])
    if not normal.up_to or space.alike(factor, ZERO):
        return False
    if not all(space.alike(mul(factor, have), want) for have, want in scalars[1:]):
        return False
    sheet.rewrite(partial(Rescale, factor), [], [scalar(factor)], reverse=True)
    normal.form(sheet.items, WRITTEN, sheet.log)
    return True
