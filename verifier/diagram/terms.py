"""Diagrams: lists of nodes that name their wires, and the blocks that hold such lists."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from verifier.diagram.labels import ONE, ZERO, Expr, Num, free_names

if TYPE_CHECKING:
    from verifier.diagram.rules import Family


@dataclass(frozen=True, slots=True)
class Range:
    """The integers `low..high`, both included; empty when high < low."""

    low: Expr
    high: Expr


@dataclass(frozen=True, slots=True)
class Wire:
    """One wire `x`, `x[i]`, or a bundle `e[i, 1..m]`, whose last index runs fastest."""

    name: str
    index: tuple[Expr | Range, ...] = ()


@dataclass(frozen=True, slots=True)
class Node:
    """A generator (see GENERATORS), or a member of a defined family such as `Sigma[n](…)`."""

    kind: str
    args: tuple[Expr, ...]
    wires: tuple[Wire, ...]

    @property
    def label(self) -> Expr:
        """A generator's label, with the default filled in."""
        return self.args[0] if self.args else DEFAULT_LABELS.get(self.kind, ONE)


@dataclass(frozen=True, slots=True)
class Each:
    """One copy of `body` for each value of `var` in `low..high`."""

    var: str
    low: Expr
    high: Expr
    body: Items


@dataclass(frozen=True, slots=True)
class Sum:
    """Diagrams with one boundary, added. A term's inner wires are local to it.

    `A - B` is `A + Scalar[-1] B`.
    """

    terms: tuple[Items, ...]


@dataclass(frozen=True, slots=True)
class Block:
    """`diff[var]{…}` or `mean[var]{…}`. It binds no wire: names pass through its braces."""

    op: Literal["diff", "mean"]
    var: str
    body: Items


Item = Node | Each | Sum | Block
Items = tuple[Item, ...]

GENERATORS = ("ZBox", "Z", "X", "Pink", "H", "T", "Tinv", "W", "HBox", "Id", "Scalar")
DEFAULT_LABELS = {"Z": ZERO, "X": ZERO, "Pink": ZERO, "HBox": Num(-1)}
LABELLED = ("ZBox", "Scalar", *DEFAULT_LABELS)
ARITY = {"H": 2, "T": 2, "Tinv": 2, "Id": 2, "Scalar": 0}
SYMMETRIC = ("ZBox", "Z", "X", "Pink", "H", "HBox", "Id")  # the order of the wires is immaterial

ParamType = Literal["complex", "real", "bit", "integer", "size", "function", "real function"]


@dataclass(frozen=True, slots=True)
class Param:
    """A parameter; with a `shape`, one value for each index, as in `a[1..n]`."""

    name: str
    type: ParamType
    shape: tuple[Range, ...] = ()


@dataclass(frozen=True)
class Diagram:
    """A diagram with an ordered boundary, its parameters, and the families that it uses."""

    items: Items
    inputs: tuple[Wire, ...] = ()
    outputs: tuple[Wire, ...] = ()
    params: tuple[Param, ...] = ()
    families: tuple[Family, ...] = ()  # with those that they use in turn

    def matrix(self, **values: object) -> Any:
        """The SymPy matrix: a row for each output state, the first wire's bit the highest.

        Sizes must be given values; other parameters may be.
        """
        from verifier.semantics.matrix import matrix

        return matrix(self, values)

    def __str__(self) -> str:
        from verifier.diagram.printer import show_items

        return show_items(self.items)

    def _repr_svg_(self) -> str | None:
        from verifier.report.notebook import svg

        return svg(self)


def scalar(value: Expr) -> Node:
    return Node("Scalar", (value,), ())


def bodies(item: Item) -> tuple[Items, ...]:
    """The lists of items directly inside an item."""
    if isinstance(item, Node):
        return ()
    return item.terms if isinstance(item, Sum) else (item.body,)


def with_bodies(item: Item, new: tuple[Items, ...]) -> Item:
    match item:
        case Each():
            return Each(item.var, item.low, item.high, new[0])
        case Block():
            return Block(item.op, item.var, new[0])
        case Sum():
            return Sum(new)
    return item


def walk(items: Items) -> Iterator[Item]:
    """Every item at every depth, each before its contents."""
    for item in items:
        yield item
        for body in bodies(item):
            yield from walk(body)


def nodes(items: Items) -> Iterator[Node]:
    return (item for item in walk(items) if isinstance(item, Node))


def index_parts(wire: Wire) -> Iterator[Expr]:
    for index in wire.index:
        yield from (index.low, index.high) if isinstance(index, Range) else (index,)


def mentions(items: Items) -> set[str]:
    """The parameters and unbound indices on which the items' value can depend."""
    names: set[str] = set()
    for item in items:
        match item:
            case Node():
                names |= free_names(*item.args, *(e for w in item.wires for e in index_parts(w)))
            case Each():
                names |= free_names(item.low, item.high) | (mentions(item.body) - {item.var})
            case Block("mean"):
                names |= mentions(item.body) - {item.var}
            case Block():
                names |= mentions(item.body) | {item.var}
            case Sum():
                names = names.union(*map(mentions, item.terms))
    return names
