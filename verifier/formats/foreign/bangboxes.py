"""!-boxes as sizes. A box becomes an `each`, and a nested box has a size for each outer copy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import count

from verifier import limits
from verifier.diagram.labels import ONE, Num, Var, inv
from verifier.diagram.substitution import fresh
from verifier.diagram.terms import Each, Item, Items, Node, Param, Range, Wire, scalar
from verifier.errors import InputError, Undecided
from verifier.formats.foreign.data import brief
from verifier.formats.foreign.network import Key, Network

Within = frozenset[str]  # the boxes around something, with those around them


class Boxes:
    """The !-boxes of an equation, each after its parent."""

    def __init__(self, parents: Mapping[str, str | None], taken: Iterable[str]) -> None:
        self.paths = {box: _path(box, parents) for box in parents}
        self.order = sorted(parents, key=self.paths.__getitem__)
        used = set(taken)
        self.sizes = {box: fresh(f"n{k}", used) for k, box in enumerate(self.order)}
        self.indices = {box: fresh(f"i{k}", used) for k, box in enumerate(self.order)}

    def around(self, boxes: Iterable[str]) -> Within:
        return frozenset(outer for box in boxes for outer in self.paths[box])

    def ordered(self, boxes: Within) -> list[str]:
        return [box for box in self.order if box in boxes]

    def copies(self, box: str) -> Range:
        outer = tuple(Var(self.indices[outer]) for outer in self.paths[box][:-1])
        return Range(ONE, Var(self.sizes[box], outer))

    def every_copy(self, boxes: Within) -> tuple[Range, ...]:
        """Ranges over all copies. A nested box's size is left bare: it takes the first indices."""
        order = tuple(self.ordered(boxes))
        for box in order:
            if (outer := self.paths[box][:-1]) != order[: len(outer)]:
                raise Undecided(f"the nested !-box {brief(box)} overlaps another on the boundary")
        return tuple(Range(ONE, Var(self.sizes[box])) for box in order)

    def params(self) -> tuple[Param, ...]:
        return tuple(
            Param(self.sizes[box], "size", self.every_copy(frozenset(self.paths[box][:-1])))
            for box in self.order
        )

    def wire(self, name: str, boxes: Within, seen_from: Within) -> Wire:
        """The copies of a wire that meet one copy of a node."""
        index = (
            Var(self.indices[box]) if box in seen_from else self.copies(box)
            for box in self.ordered(boxes)
        )
        return Wire(name, tuple(index))

    def ragged(self, boxes: Within) -> str | None:
        """The first of these boxes that holds another. Their copies make no rectangle."""
        outer = self.around(p for box in boxes for p in self.paths[box][-2:-1]) & boxes
        return next(iter(self.ordered(outer)), None)

    def legend(self) -> str:
        return ", ".join(f"{self.sizes[box]} counts {box}" for box in self.order)

    def items(
        self, network: Network, within: Mapping[Key, Within], boundary: Mapping[Key, str]
    ) -> Items:
        """The diagram. Each edge's `boxes` must hold those of its ends."""
        taken = set(boundary.values())
        names = (name for k in count() if (name := f"e{k}") not in taken)
        legs: dict[Key, list[tuple[str, Within]]] = {key: [] for key in network.vertices}
        placed: list[tuple[Within, Node]] = []
        for source, target, _, boxes in network.edges:
            ends = [boundary[end] for end in (source, target) if end in boundary]
            if len(ends) == 2:
                wires = tuple(self.wire(name, boxes, boxes) for name in ends)
                placed.append((boxes, Node("Id", (), wires)))
                continue
            name = ends[0] if ends else next(names)
            for end in (source, target):
                legs.get(end, []).append((name, boxes))
        for key, (kind, args, _) in network.vertices.items():
            gathered = [self._gathered(kind, within[key], leg, names, placed) for leg in legs[key]]
            placed.append((within[key], Node(kind, args, tuple(gathered))))
        return self._nested([(self.ordered(boxes), node) for boxes, node in placed])

    def _gathered(
        self,
        kind: str,
        here: Within,
        leg: tuple[str, Within],
        names: Iterator[str],
        placed: list[tuple[Within, Node]],
    ) -> Wire:
        """A leg as one bundle. Ragged copies are first fused, row by row, in nodes of that kind."""
        name, boxes = leg
        outer = self.ragged(boxes - here)
        if outer is None:
            return self.wire(name, boxes, here)
        row, link = here | {outer}, next(names)
        wires = self._gathered(kind, row, leg, names, placed), self.wire(link, row, row)
        if kind == "HBox":
            middle = self.wire(next(names), row, row)
            placed.append((row, Node(kind, (), (wires[0], middle))))
            placed.append((row, scalar(inv(Num(2)))))
            wires = middle, wires[1]
        placed.append((row, Node(kind, (), wires)))
        return self.wire(link, row, here)

    def _nested(self, placed: list[tuple[list[str], Node]]) -> Items:
        items: list[Item] = [node for boxes, node in placed if not boxes]
        for box in self.order:
            if inside := [(boxes[1:], node) for boxes, node in placed if boxes[:1] == [box]]:
                span = self.copies(box)
                items.append(Each(self.indices[box], span.low, span.high, self._nested(inside)))
        return tuple(items)


def _path(box: str, parents: Mapping[str, str | None]) -> tuple[str, ...]:
    """A box, after the boxes that hold it."""
    if len(parents) > limits.NESTING // 2:
        raise InputError(f"there are more than {limits.NESTING // 2} !-boxes")
    path = [box]
    while (parent := parents[path[0]]) is not None:
        if parent not in parents or parent in path:
            raise InputError(f"the parent of the !-box {brief(path[0])} is missing, or inside it")
        path.insert(0, parent)
    return tuple(path)
