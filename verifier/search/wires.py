"""Wires as edges: a bundle, or one wire in every copy of an `each`, counts as one edge."""

from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from itertools import count

from verifier.diagram.labels import ONE, Expr, Var, add, collect, free_names, sub
from verifier.diagram.terms import Block, Each, Item, Items, Node, Range, Sum, Wire, bodies, nodes
from verifier.kernel.bundles import spans
from verifier.kernel.form import length
from verifier.search.space import Binders, Space


def peel(item: Item) -> tuple[Binders, Node | Sum | Block]:
    """A flat item as its `each`es and what they hold."""
    binders: Binders = ()
    while isinstance(item, Each):
        binders, item = (*binders, (item.var, item.high)), item.body[0]
    return binders, item


def wrap(binders: Binders, item: Item) -> Item:
    for var, count_ in reversed(binders):
        item = Each(var, ONE, count_, (item,))
    return item


def lengths(binders: Binders) -> tuple[Expr, ...]:
    return tuple(count_ for _, count_ in binders)


def occurrences(
    items: Iterable[Item], binders: Binders = (), sums: bool = False
) -> Iterator[tuple[Wire, Binders]]:
    for item in items:
        if isinstance(item, Node):
            for wire in item.wires:
                yield wire, binders
        elif sums or not isinstance(item, Sum):
            inner = (*binders, (item.var, item.high)) if isinstance(item, Each) else binders
            for body in bodies(item):
                yield from occurrences(body, inner, sums)


@lru_cache(maxsize=4096)
def offset(index: Expr | Range, var: str) -> Expr | None:
    """The k of an index `var + k`."""
    if isinstance(index, Range) or var not in free_names(index):
        return None
    rest = collect(sub(index, Var(var)))
    return None if var in free_names(rest) else rest


@lru_cache(maxsize=4096)
def extent(wire: Wire, binders: Binders) -> Wire:
    """The bundle that a wire runs through over the copies, as far as it is a range."""
    for var, count_ in reversed(binders):
        index = list(wire.index)
        for axis, part in enumerate(index):
            if (k := offset(part, var)) is not None:
                index[axis] = Range(collect(add(k, 1)), collect(add(k, count_)))
                break
        wire = Wire(wire.name, tuple(index))
    return wire


def copy_of(bundle: Wire, binders: Binders) -> Wire:
    """The wire of a bundle that lies in one copy: the inverse of `extent`."""
    indices = iter(binders)
    return Wire(
        bundle.name,
        tuple(
            collect(add(part.low, Var(next(indices)[0]), -1)) if isinstance(part, Range) else part
            for part in bundle.index
        ),
    )


def edge(space: Space, wire: Wire, binders: Binders = ()) -> Hashable:
    """What the two ends of an edge have in common."""
    if not wire.index:
        return wire.name
    if (key := space.memo.get((wire, binders))) is None:
        key = space.memo[wire, binders] = (
            wire.name,
            *(
                (space.key(i.low), space.key(i.high)) if isinstance(i, Range) else space.key(i)
                for i in extent(wire, binders).index
            ),
        )
    return key


def shape(space: Space, wire: Wire) -> tuple[Hashable, ...]:
    return tuple(space.key(length(span)) for span in spans(wire)) if wire.index else ()


def inner_bundles(space: Space, items: Iterable[Item]) -> list[Wire]:
    """The edges with both ends among the items."""
    seen, inner = set(), []
    for wire, binders in occurrences(items):
        if (key := edge(space, wire, binders)) in seen:
            inner.append(extent(wire, binders))
        seen.add(key)
    return inner


def names_in(items: Items) -> set[str]:
    return {wire.name for node in nodes(items) for wire in node.wires}


class Names:
    """Wire names that are not in use."""

    def __init__(self, taken: set[str], stem: str = "w") -> None:
        self._unused = (name for k in count(1) if (name := f"{stem}{k}") not in taken)

    def __call__(self, binders: Binders = (), index: tuple[Expr | Range, ...] = ()) -> Wire:
        return Wire(next(self._unused), (*(Var(var) for var, _ in binders), *index))
