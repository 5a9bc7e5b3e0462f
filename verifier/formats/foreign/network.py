"""Vertices and edges, as the other tools store a diagram, and the nodes that they make."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from verifier.diagram.labels import Expr
from verifier.diagram.terms import Node, Wire

Key = Hashable


class Vertex(NamedTuple):
    kind: str  # a generator
    args: tuple[Expr, ...] = ()
    head: Key | None = None  # where the edge ends that is this node's first wire


class Edge(NamedTuple):
    source: Key
    target: Key
    hadamard: bool = False
    boxes: frozenset[str] = frozenset()  # the !-boxes that copy it


@lru_cache(maxsize=4096)
def numbered(stem: str, number: int) -> Wire:
    return Wire(f"{stem}{number}")


def boundary_wires(stem: str, count: int) -> tuple[Wire, ...]:
    return tuple(numbered(stem, k) for k in range(count))


@dataclass
class Network:
    """An edge that ends at neither a vertex nor a head ends on the boundary."""

    vertices: dict[Key, Vertex] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)

    def incidence(self) -> dict[Key, list[int]]:
        """The edges at each end point, by number. A loop is listed twice."""
        found: dict[Key, list[int]] = {}
        for number, edge in enumerate(self.edges):
            found.setdefault(edge.source, []).append(number)
            found.setdefault(edge.target, []).append(number)
        return found

    def smooth(self, points: Iterable[Key], hadamard: bool = False) -> None:
        """Join the two edges at each point, with a Hadamard between them if asked."""
        at = self.incidence()
        edges = dict(enumerate(self.edges))
        for point in points:
            kept, dropped = at[point]
            if kept == dropped:
                self.vertices[point] = Vertex("H" if hadamard else "Id")
                continue
            one, two = edges[kept], edges.pop(dropped)
            start, end = (e.target if e.source == point else e.source for e in (one, two))
            parity = one.hadamard ^ two.hadamard ^ hadamard
            edges[kept] = Edge(start, end, parity, one.boxes | two.boxes)
            at[end][at[end].index(dropped)] = kept
        self.edges = list(edges.values())

    def nodes(self, boundary: Mapping[Key, Wire]) -> tuple[Node, ...]:
        legs: dict[Key | None, list[Wire]] = {key: [] for key in self.vertices}
        legs |= {vertex.head: [] for vertex in self.vertices.values()}
        links = []
        for number, (source, target, hadamard, _) in enumerate(self.edges):
            one, two = boundary.get(source), boundary.get(target)
            if hadamard or (one and two):
                one, two = one or numbered("e", number), two or numbered("f", number)
                links.append(Node("H" if hadamard else "Id", (), (one, two)))
            else:
                one = two = one or two or numbered("e", number)
            if source in legs:
                legs[source].append(one)
            if target in legs:
                legs[target].append(two)
        made = [
            Node(kind, args, (*legs[head], *legs[key]))
            for key, (kind, args, head) in self.vertices.items()
        ]
        return (*made, *links)
