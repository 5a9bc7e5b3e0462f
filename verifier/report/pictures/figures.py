"""Whole diagrams, with their scalars, sums and operators, and runs of them laid out alike."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

from verifier.diagram.labels import ONE, Expr, Num
from verifier.diagram.rules import Family
from verifier.diagram.terms import Block, Diagram, Items, Node, Sum, Wire, scalar
from verifier.errors import InputError
from verifier.report.pictures import maths
from verifier.report.pictures.drawing import (
    LABEL,
    SIGN,
    Drawing,
    Point,
    Shape,
    Text,
    beside,
    bracketed,
    fitted,
)
from verifier.report.pictures.graph import Edge, Graph, Ports, Vertex, build_graph
from verifier.report.pictures.heights import PITCH
from verifier.report.pictures.matching import pair_up, unchanged
from verifier.report.pictures.placement import Placement
from verifier.report.pictures.typeset import MINUS, heading, typeset
from verifier.report.pictures.unrolling import unroll

_EMPTY = fitted([Shape("empty", 0, 0, 22, 22)])
_DOT = fitted([Text(maths.symbol("·", r"\cdot"), 0, 0, SIGN, "caption")])


def operator(formula: maths.Formula) -> Drawing:
    return fitted([Text(formula, 0, 0, SIGN, "operator")])


class Figure:
    """One diagram, drawn. Given the figure `before` it, it keeps what it can of that layout."""

    def __init__(
        self, diagram: Diagram, before: Figure | None = None, ports: Ports | None = None
    ) -> None:
        self.diagram = diagram
        self.graphs: list[Graph] = []  # one for each term of a sum
        self.places: dict[Vertex, Point] = {}
        self.kept: set[Vertex | Edge] = set()  # in this figure and the one before
        self._ports = ports or {}
        self._before = before
        self._families: dict[str, Family] = {f.name: f for f in diagram.families}
        self.named, self.bare = self._product(unroll(diagram.items))  # with wires' names, or not
        self._before = None

    def changed(self, later: Figure) -> set[Vertex | Edge]:
        """What differs here across the step that leads to `later`, which may be this figure."""
        parts: list[Vertex | Edge] = [v for g in self.graphs for v in g.vertices if v.item]
        return {*parts, *(edge for graph in self.graphs for edge in graph.edges)} - later.kept

    def _product(self, items: Items) -> tuple[Drawing, Drawing]:
        numbers = tuple(i for i in items if isinstance(i, Node) and i.kind == "Scalar")
        match [item for item in items if item not in numbers]:
            case [Sum(terms)]:
                pair = self._sum(terms)
                pair = (bracketed(pair[0]), bracketed(pair[1])) if numbers else pair
            case [Block() as block]:
                named, bare = (
                    beside([operator(heading(block)), bracketed(body)], 5)
                    for body in self._product(block.body)
                )
                pair = named, bare
            case _:
                return self._plain(items, self.diagram.inputs, self.diagram.outputs)
        factors = [self._plain(numbers, (), ())[0]] if numbers else []
        return beside([*factors, pair[0]], 6), beside([*factors, pair[1]], 6)

    def _sum(self, terms: tuple[Items, ...]) -> tuple[Drawing, Drawing]:
        parts: list[tuple[Drawing, Drawing]] = []
        for term in terms:
            if term[:1] == (scalar(Num(-1)),) and term[1:]:
                parts.append((operator(MINUS),) * 2)
                term = term[1:]
            elif parts:
                parts.append((operator(maths.symbol("+")),) * 2)
            named, bare = self._product(term)
            nested = len(term) == 1 and isinstance(term[0], Sum)
            parts.append((bracketed(named), bracketed(bare)) if nested else (named, bare))
        return beside((part[0] for part in parts), 12), beside((part[1] for part in parts), 12)

    def _plain(
        self, items: Items, inputs: tuple[Wire, ...], outputs: tuple[Wire, ...]
    ) -> tuple[Drawing, Drawing]:
        if items in ((), (scalar(ONE),)):
            return _EMPTY, _EMPTY
        graph = build_graph(items, inputs, outputs, self._ports)
        hints = self._follow(graph)
        self.graphs.append(graph)
        parts = graph.components()
        closed = [p for p in parts if not any(v.is_boundary or v.frames for v in p)]
        closed.sort(key=lambda part: part[0].kind != "Scalar")
        rest = [vertex for part in parts if part not in closed for vertex in part]
        placements = [
            Placement(graph.part(part), hints, self._families, self._draw_sum)
            for part in (*closed, rest)
            if part
        ]
        named, bare = (
            _factors([placement.drawing(names) for placement in placements], names)
            for names in (True, False)
        )
        self.places |= {
            m.source: (m.x, m.y) for m in bare.marks if isinstance(m, Shape) and m.source
        }
        return named, bare

    def _follow(self, graph: Graph) -> dict[Vertex, Point]:
        """Compares a term with the likest in the figure before. Says where its vertices were."""
        if self._before is None or not self._before.graphs:
            return {}
        olds = self._before.graphs
        k = min(len(self.graphs), len(olds) - 1)
        options = [(old, pair_up(old, graph)) for old in [olds[k], *olds[:k], *olds[k + 1 :]][:8]]
        old, pairing, kept = max(
            ((old, pairing, unchanged(old, graph, pairing)) for old, pairing in options),
            key=lambda option: len(option[2]),
        )
        self.kept |= kept
        if kept >= {*old.vertices, *old.edges, *graph.vertices, *graph.edges}:
            # Nothing else differs, so the step may be about the order of a W's legs.
            for new, was in pairing.items():
                legs = [pairing[far.vertex] for _, _, far in graph.around[new]]
                if new.kind == "W" and legs != [far.vertex for _, _, far in old.around[was]]:
                    new.ordered = True
                    self.kept -= {new, was}
        return {new: self._before.places[was] for new, was in pairing.items()}

    def _draw_sum(self, item: Sum, ports: Ports) -> Drawing:
        return Figure(Diagram((item,), families=self.diagram.families), ports=ports).named


def _number(part: Drawing) -> tuple[Shape, Expr] | None:
    match part.marks:
        case (Shape(kind="Scalar", source=Vertex(item=Node() as node)) as shape,):
            return shape, node.label
    return None


def _factors(parts: list[Drawing], names: bool) -> Drawing:
    """Side by side. A dot parts a number from another, and from the name of an input."""
    if (first := _number(parts[0])) and (len(parts) == 1 or isinstance(first[1], Num)):
        label = typeset(first[1])  # without the brackets that a later factor needs
        parts = [fitted([replace(first[0], label=label, width=label.width * LABEL)]), *parts[1:]]
    whole = parts[0]
    for before, part in pairwise(parts):
        named = names and any(isinstance(m, Shape) and m.kind == "input" for m in part.marks)
        dot = [_DOT] if _number(before) and (named or _number(part)) else []
        whole = beside([whole, *dot, part], 4 if dot else 7 if _number(before) else 13)
    return whole


def figures(diagrams: Iterable[Diagram]) -> list[Figure]:
    """A run of diagrams, each laid out like the one before."""
    drawn: list[Figure] = []
    for diagram in diagrams:
        drawn.append(Figure(diagram, drawn[-1] if drawn else None))
    return drawn


@dataclass(frozen=True)
class Layout:
    """Positions, about one unit to a row or column, with x rightwards and y downwards."""

    nodes: tuple[Point, ...]  # one for each of the diagram's items
    inputs: tuple[Point, ...]
    outputs: tuple[Point, ...]


def layout(diagram: Diagram) -> Layout:
    """Where to put the nodes and the boundary of a diagram of plain nodes on single wires."""
    if not all(isinstance(item, Node) for item in diagram.items):
        raise InputError("only a diagram of plain nodes has a position for each")
    figure = Figure(diagram)
    top = figure.bare.up
    places = {
        v: (round(x / PITCH, 2), round((y + top) / PITCH, 2)) for v, (x, y) in figure.places.items()
    }
    vertices = [vertex for graph in figure.graphs for vertex in graph.vertices]
    nodes = [places[v] for v in vertices if v.item] or [(0.0, 0.0)] * len(diagram.items)
    inputs, outputs = (
        tuple(places[v] for v in vertices if v.kind == k) for k in ("input", "output")
    )
    return Layout(tuple(nodes), inputs, outputs)
