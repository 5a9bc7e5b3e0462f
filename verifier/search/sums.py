"""Linearity: multiplying sums out, and collecting like terms."""

from functools import partial

from verifier.diagram.labels import ONE, ZERO, Expr, add, collect
from verifier.diagram.terms import Block, Item, Items, Node, Sum, scalar, walk
from verifier.kernel.certificate import Collect, Distribute, Gather, Vanish
from verifier.search.sheet import Sheet
from verifier.search.wires import Names, inner_bundles, names_in


def spread(sheet: Sheet, names: Names) -> None:
    """Leave no sum, or one sum of terms with none. A sum inside an `each` stays."""
    for item in sheet.items:
        if isinstance(item, Block) and any(isinstance(part, Sum) for part in walk(item.body)):
            spread(inner := sheet.within(item), names)
            if (whole := inner.sum()) and isinstance(block := inner.holder, Block):
                apart = Sum(tuple((Block(block.op, block.var, term),) for term in whole.terms))
                sheet.rewrite(partial(Distribute, (block,)), [block], [apart])
    if (whole := sheet.sum()) is None:
        return
    whole = _flatten(sheet, whole, names)
    if rest := tuple(item for item in sheet.items if item is not whole):
        taken = names_in(rest)
        for k in range(len(whole.terms)):
            term = sheet.within(whole, k)
            clashing = (w for w in inner_bundles(term.space, term.items) if w.name in taken)
            term.rename(tuple((wire, names((), wire.index)) for wire in clashing))
            whole = _sum(term.holder)
        apart = Sum(tuple((*term, *rest) for term in whole.terms))
        sheet.rewrite(partial(Distribute, (whole, *rest)), [whole, *rest], [apart])
        _flatten(sheet, apart, names)


def _sum(item: Item | None) -> Sum:
    if not isinstance(item, Sum):
        raise TypeError("not a sum")
    return item


def _flatten(sheet: Sheet, whole: Sum, names: Names) -> Sum:
    for k in reversed(range(len(whole.terms))):
        spread(term := sheet.within(whole, k), names)
        whole = _sum(term.holder)
        if nested := term.sum():
            others = whole.terms[:k] + whole.terms[k + 1 :]
            old, whole = whole, Sum((*others, *nested.terms))
            sheet.rewrite(partial(Distribute, (Sum((*others, (nested,))),)), [old], [whole])
    return whole


def coefficient(term: Items) -> tuple[Expr, Items]:
    """A term whose scalars are gathered, as its scalar and the rest."""
    for k, item in enumerate(term):
        if isinstance(item, Node) and item.kind == "Scalar":
            return item.label, term[:k] + term[k + 1 :]
    return ONE, term


def replace_zero(sheet: Sheet, body: Items) -> None:
    """Turn a term that is zero into zero times another diagram."""
    law = partial(Vanish, coefficient(sheet.items)[1], body)
    sheet.rewrite(law, sheet.items, (scalar(ZERO), *body))


def merge(sheet: Sheet, first: int, second: int) -> None:
    """Add two terms that differ only in their scalars. The result comes last."""
    for k in (first, second):
        term = sheet.term(k)
        if len(coefficient(term.items)[1]) == len(term.items):
            term.rewrite(partial(Gather, ()), [], [scalar(ONE)])
    whole = _sum(sheet.sum())
    (a, common), (b, _) = (coefficient(whole.terms[k]) for k in (first, second))
    others = tuple(term for k, term in enumerate(whole.terms) if k not in (first, second))
    total = (scalar(sheet.space.simple(collect(add(a, b)))), *common)
    added = (Sum((*others, total)),) if others else total
    sheet.rewrite(partial(Collect, others, common, a, b), [whole], added)
