"""Moving what is constant out of `diff` and `mean`, so that only what varies is left inside."""

from collections import Counter
from dataclasses import replace
from functools import partial

from verifier.diagram.labels import ONE
from verifier.diagram.terms import Block, Item, Node, mentions, scalar
from verifier.kernel.bundles import spans
from verifier.kernel.certificate import Constant, Gather
from verifier.kernel.form import box_value
from verifier.search.arithmetic import colour, spider, varying_part
from verifier.search.fusion import Fuser
from verifier.search.sheet import Sheet
from verifier.search.wires import edge, occurrences, peel, wrap


def _block(item: Item) -> Block:
    core = peel(item)[1]
    if not isinstance(core, Block):
        raise TypeError("not a block")
    return core


def float_constants(fuser: Fuser, sheet: Sheet, inner: Sheet) -> None:
    """Leave in a block only its varying scalars, states and other nodes."""
    if inner.holder is None:
        return
    var = _block(inner.holder).var
    for item in inner.items:
        if var in mentions((item,)):
            _split(fuser, inner, item, var)
    holder = inner.holder
    binders, block = peel(holder)[0], _block(holder)
    constant = tuple(item for item in block.body if var not in mentions((item,)))
    if constant:
        rest = replace(block, body=tuple(item for item in block.body if var in mentions((item,))))
        added = [wrap(binders, item) for item in (rest, *constant)]
        sheet.rewrite(lambda: Constant(rest, constant), [holder], added, binders)


def _split(fuser: Fuser, sheet: Sheet, item: Item, var: str) -> None:
    binders, node = peel(item)
    if not isinstance(node, Node) or colour(node) not in ("Z", "Scalar"):
        return
    space = sheet.space.under(binders)
    varying, constant = varying_part(box_value(node), var)
    if node.kind == "Scalar":
        if constant != ONE:
            apart = scalar(varying), scalar(constant)
            added = [wrap(binders, part) for part in apart]
            sheet.rewrite(lambda: Gather(apart), [item], added, binders, reverse=True)
        return
    is_state = len(node.wires) == 1 and not spans(node.wires[0])
    if (is_state and constant == ONE) or "S1" not in fuser.silent:
        return
    leg = fuser.names(binders)
    state, rest = (
        spider(space, "Z", varying, (leg,)),
        spider(space, "Z", constant, (leg, *node.wires)),
    )
    if state and rest:
        sheet.rewrite(
            lambda: fuser.fusion(space, state, rest, [], [leg], node.wires),
            [item],
            [wrap(binders, state), wrap(binders, rest)],
            binders,
            reverse=True,
        )


def sink_spider(sheet: Sheet) -> bool:
    """Move in a green spider on which two of a block's states sit, so that they can fuse."""
    for holder in sheet.blocks():
        binders, block = peel(holder)[0], _block(holder)
        states: dict[object, tuple[object, ...]] = {}
        for item in block.body:
            inner, node = peel(item)
            if isinstance(node, Node) and colour(node) == "Z" and len(node.wires) == 1:
                states[edge(sheet.space, node.wires[0], binders + inner)] = binders + inner
        for item in sheet.items:
            around, node = peel(item)
            if not isinstance(node, Node) or colour(node) != "Z" or block.var in mentions((item,)):
                continue
            found = Counter(states.get(edge(sheet.space, *end)) for end in occurrences((item,)))
            if found[around] > 1:
                moved = (wrap(around[len(binders) :], node),)
                whole = wrap(binders, replace(block, body=block.body + moved))
                law = partial(Constant, block, moved)
                sheet.rewrite(law, [holder, item], [whole], binders, reverse=True)
                return True
    return False
