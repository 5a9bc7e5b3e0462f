"""Short ranges and repeats are written out before they are drawn."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, product
from typing import TypeVar

from verifier import limits
from verifier.diagram.expansion import fold_powers
from verifier.diagram.labels import Expr, Num, add, collect, sub
from verifier.diagram.substitution import substitute_items
from verifier.diagram.terms import (
    Each,
    Item,
    Items,
    Node,
    Range,
    Wire,
    bodies,
    with_bodies,
)
from verifier.errors import Undecided

WRITTEN_OUT = 12  # a range or `each` of known length up to this is drawn in full
_Thing = TypeVar("_Thing")


def length(span: Range) -> Expr:
    return collect(fold_powers(add(sub(span.high, span.low), 1)))


def _values(span: Range) -> list[Expr] | None:
    match length(span):
        case Num(int(count)) if count <= WRITTEN_OUT:
            return [collect(fold_powers(add(span.low, k))) for k in range(count)]
    return None


def unroll_wires(wires: Iterable[Wire]) -> tuple[Wire, ...]:
    def choices(index: Expr | Range) -> list[Expr] | list[Expr | Range]:
        values = _values(index) if isinstance(index, Range) else None
        return [index] if values is None else values

    found = (Wire(w.name, index) for w in wires for index in product(*map(choices, w.index)))
    return tuple(at_most(found, limits.PICTURE_WIRES, "wires"))


def at_most(things: Iterator[_Thing], limit: int, what: str) -> list[_Thing]:
    found = list(islice(things, limit + 1))
    if len(found) > limit:
        raise Undecided(f"a diagram with more than {limit} {what} is too large to draw")
    return found


def unroll(items: Items) -> Items:
    """With short ranges and `each` written out."""
    return tuple(at_most(_unrolled(items), limits.PICTURE_NODES, "nodes"))


def _unrolled(items: Items) -> Iterator[Item]:
    for item in items:
        if isinstance(item, Node):
            wires = unroll_wires(item.wires)
            yield replace(item, wires=_head_apart(wires) if item.kind == "W" else wires)
        elif isinstance(item, Each) and (values := _values(Range(item.low, item.high))) is not None:
            for value in values:
                yield from _unrolled(substitute_items(item.body, {item.var: value}))
        else:
            yield with_bodies(item, tuple(map(unroll, bodies(item))))


def _head_apart(wires: tuple[Wire, ...]) -> tuple[Wire, ...]:
    match wires:
        case (Wire(name, (*outer, Range(low, high))), *rest):
            legs = Wire(name, (*outer, Range(collect(add(low, 1)), high)))
            return (Wire(name, (*outer, low)), legs, *rest)
    return wires
