"""A diagram with no sums, as a graph. An `each` or a block is part of where a node lies."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count

from verifier.diagram.labels import ONE, Expr
from verifier.diagram.printer import show_items
from verifier.diagram.terms import (
    GENERATORS,
    SYMMETRIC,
    Block,
    Each,
    Item,
    Items,
    Node,
    Sum,
    Wire,
)
from verifier.kernel.form import box_value
from verifier.search.arithmetic import colour
from verifier.search.space import Binders, Space
from verifier.search.wires import edge, extent, shape


@dataclass(frozen=True, slots=True)
class Frame:
    """An `each`, marked by the key of its length, or a block, marked by a number of its own."""

    op: str
    var: str
    mark: Hashable
    length: Expr = field(default=ONE, compare=False)

    @property
    def tag(self) -> Hashable:
        return self.mark if self.op == "each" else (self.op, self.var)


Place = tuple[Frame, ...]
End = tuple[int, int]  # an atom, and one of its wires


def binders_of(place: Place) -> Binders:
    return tuple((frame.var, frame.length) for frame in place if frame.op == "each")


def space_at(space: Space, place: Place) -> Space:
    for frame in place:
        space = space.inside(_around(frame, ()))
    return space


def _around(frame: Frame, body: Items) -> Item:
    if frame.op == "each":
        return Each(frame.var, ONE, frame.length, body)
    return Block("diff" if frame.op == "diff" else "mean", frame.var, body)


class Atom:
    __slots__ = ("kind", "node", "opaque", "place", "shapes", "space", "values")

    def __init__(self, node: Node, place: Place, space: Space, opaque: Sum | None = None) -> None:
        self.node, self.place = node, place
        self.space = space  # in that place
        self.opaque = opaque  # a sum inside an `each`, which is compared as it is written
        self.kind = colour(node)
        self.values = (box_value(node),) if node.kind in GENERATORS else node.args
        self.shapes: tuple[Hashable, ...] = tuple([shape(space, wire) for wire in node.wires])

    def role(self, k: int, any_order: bool) -> Hashable:
        """Wires with one role can be exchanged. With `any_order`, so can the legs of a W."""
        position = 0 if self.node.kind in SYMMETRIC else k
        return min(position, 1) if any_order and self.kind == "W" else position, self.shapes[k]

    @property
    def tag(self) -> Hashable:
        labels = tuple(map(self.space.key, self.values))
        return self.kind, labels, tuple(frame.tag for frame in self.place)

    def bundle(self, k: int, depth: int = 0) -> Wire:
        """A wire over all the copies that lie deeper than `depth` frames."""
        return extent(self.node.wires[k], binders_of(self.place[depth:]))

    def rewired(self, k: int, wire: Wire) -> Atom:
        wires = (*self.node.wires[:k], wire, *self.node.wires[k + 1 :])
        return Atom(replace(self.node, wires=wires), self.place, self.space)

    @property
    def placed(self) -> tuple[Place, Item]:
        return self.place, self.opaque or self.node


@dataclass(frozen=True)
class Net:
    space: Space
    atoms: tuple[Atom, ...]
    link: dict[End, End]  # both ways; an end on the boundary is absent

    @staticmethod
    def of(space: Space, items: Items) -> Net:
        atoms = tuple(_atoms(space, items, (), count()))
        net = Net(space, atoms, {})
        open_: dict[Hashable, End] = {}
        for end in net.ends():
            if (other := open_.setdefault(net.edge(end), end)) != end:
                net.link[end], net.link[other] = other, end
        return net

    def reordered(self, order: list[int]) -> Net:
        new = {old: a for a, old in enumerate(order)}
        link = {(new[a], j): (new[b], k) for (a, j), (b, k) in self.link.items()}
        return Net(self.space, tuple(self.atoms[a] for a in order), link)

    def ends(self) -> Iterator[End]:
        return ((a, k) for a, atom in enumerate(self.atoms) for k in range(len(atom.node.wires)))

    def edge(self, end: End) -> Hashable:
        atom = self.atoms[end[0]]
        wire = atom.node.wires[end[1]]
        return edge(self.space, wire, binders_of(atom.place)) if wire.index else wire.name

    def scalar_at(self, place: Place = ()) -> tuple[int | None, Expr]:
        for a, atom in enumerate(self.atoms):
            if atom.kind == "Scalar" and atom.place == place:
                return a, atom.node.label
        return None, ONE


def _atoms(space: Space, items: Items, place: Place, numbers: Iterator[int]) -> Iterator[Atom]:
    for item in items:
        if isinstance(item, Node):
            yield Atom(item, place, space)
        elif isinstance(item, Sum):
            yield Atom(Node(show_items((item,)), (), ()), place, space, item)
        else:
            if isinstance(item, Each):
                frame = Frame("each", item.var, space.key(item.high), item.high)
            else:
                frame = Frame(item.op, item.var, next(numbers))
            yield from _atoms(space.inside(item), item.body, (*place, frame), numbers)


def render(placed: Iterable[tuple[Place, Item]]) -> Items:
    """The flat diagram that has these items in these places."""
    items: list[Item] = []
    inside: dict[Frame, list[tuple[Place, Item]]] = {}
    for place, item in placed:
        if place:
            inside.setdefault(place[0], []).append((place[1:], item))
        else:
            items.append(item)
    for frame, members in inside.items():
        body = render(members)
        parts = [(item,) for item in body] if frame.op == "each" else [body]
        items += (_around(frame, part) for part in parts)
    return tuple(items)
