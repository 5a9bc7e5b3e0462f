"""A diagram as the graph to be drawn: one vertex for each node as written.

Which ends of indexed wires meet is found by writing the indices out at sample sizes.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice, product
from typing import Literal

from verifier import limits
from verifier.diagram.expansion import expand_wires, integer
from verifier.diagram.labels import Expr, Num, Var, collect, free_names, linear_terms, mul
from verifier.diagram.substitution import integers, substitute, substitute_wire
from verifier.diagram.terms import (
    GENERATORS,
    Block,
    Each,
    Items,
    Node,
    Range,
    Sum,
    Wire,
    index_parts,
    walk,
)
from verifier.errors import InputError
from verifier.report.pictures.unrolling import at_most, length, unroll_wires

_SAMPLES = (4, 5, 3, 7, 2, 1, 0)
Ports = Mapping[str, int]  # of a sum in a box: each wire's name, to -1 for the left or 1


@dataclass(eq=False)
class Frame:
    block: Each | Block


@dataclass(eq=False)
class Vertex:
    """A generator, "member" of a family, "sum" inside a product, "input" or "output"."""

    kind: str
    item: Node | Sum | None = None
    frames: tuple[Frame, ...] = ()  # outermost first
    wire: Wire | None = None  # a boundary's
    ordered: bool = False  # its wires are to be drawn in the order written

    @property
    def is_boundary(self) -> bool:
        return self.item is None


@dataclass(frozen=True)
class End:
    vertex: Vertex
    port: int  # which of the vertex's wires, as written
    wire: Wire
    offset: int = 0  # how far into that wire's range


@dataclass(eq=False)
class Edge:
    """A `bundle` joins two ranges, a `fan` runs to every copy, and a `link` to another copy."""

    ends: tuple[End, End]
    style: Literal["plain", "bundle", "fan", "link"] = "plain"
    count: Expr | None = None
    note: Wire | None = None  # its name, where the picture alone would not say which it is

    @property
    def is_marked(self) -> bool:
        return self.style != "plain" or self.note is not None


@dataclass(eq=False)
class Graph:
    vertices: list[Vertex]  # nodes as written, then inputs and outputs in order
    edges: list[Edge]
    around: dict[Vertex, list[tuple[Edge, End, End]]] = field(init=False)  # near end, far end

    def __post_init__(self) -> None:
        self.around = {vertex: [] for vertex in self.vertices}
        for edge in self.edges:
            for near, far in (edge.ends, edge.ends[::-1]):
                self.around[near.vertex].append((edge, near, far))
        for wires in self.around.values():
            wires.sort(key=lambda entry: (entry[1].port, entry[1].offset))

    def components(self) -> list[list[Vertex]]:
        seen: set[Vertex] = set()
        found = []
        for start in self.vertices:
            if start not in seen:
                seen.add(start)
                found.append(part := [start])
                for vertex in part:
                    for _, _, far in self.around[vertex]:
                        if far.vertex not in seen:
                            seen.add(far.vertex)
                            part.append(far.vertex)
        return found

    def part(self, vertices: Iterable[Vertex]) -> Graph:
        """Whole components, as a graph of their own."""
        kept = set(vertices)
        edges = [edge for edge in self.edges if edge.ends[0].vertex in kept]
        return Graph([vertex for vertex in self.vertices if vertex in kept], edges)


_Copy = tuple[int, ...]  # the index of each enclosing frame


@dataclass
class _Leg:
    """One written wire of one vertex, with the single wires that it stands for at the sample."""

    end: End
    singles: list[tuple[Wire, _Copy]]


class _Sample:
    def __init__(self, sizes: dict[str, Expr]) -> None:
        self.sizes = sizes

    def singles(self, wire: Wire, frames: tuple[Frame, ...]) -> list[tuple[Wire, _Copy]]:
        copies: list[tuple[dict[str, Expr], _Copy]] = [(self.sizes, ())]
        for block in (frame.block for frame in frames):
            if isinstance(block, Each):
                more = (
                    ({**values, block.var: Num(i)}, (*copy, i))
                    for values, copy in copies
                    for i in integers(
                        *(integer(substitute(e, values)) for e in (block.low, block.high))
                    )
                )
                copies = at_most(more, limits.PICTURE_WIRES, "wires")
            else:
                copies = [(values, (*copy, 0)) for values, copy in copies]
        found = (
            (w, c) for values, c in copies for w in expand_wires([substitute_wire(wire, values)])
        )
        return at_most(found, limits.PICTURE_WIRES, "wires")

    def legs(self, vertex: Vertex) -> list[_Leg]:
        if isinstance(vertex.item, Node):
            wires = enumerate(vertex.item.wires)
            return [_Leg(End(vertex, k, w), self.singles(w, vertex.frames)) for k, w in wires]
        term = vertex.item.terms[0] if vertex.item else ()
        inner = [leg for inside in _vertices(term, vertex.frames) for leg in self.legs(inside)]
        depth = len(vertex.frames)
        ends = Counter((w, copy[:depth]) for leg in inner for w, copy in leg.singles)
        loose = [
            (_across_copies(leg.end, depth), singles)
            for leg in inner
            if (singles := [(w, c[:depth]) for w, c in leg.singles if ends[w, c[:depth]] == 1])
        ]
        return [_Leg(End(vertex, k, wire), singles) for k, (wire, singles) in enumerate(loose)]


def _vertices(items: Items, frames: tuple[Frame, ...] = ()) -> Iterator[Vertex]:
    for item in items:
        if isinstance(item, Node):
            known = item.kind in GENERATORS
            yield Vertex(item.kind if known else "member", item, frames, ordered=not known)
        elif isinstance(item, Sum):
            yield Vertex("sum", item, frames, ordered=True)
        else:
            yield from _vertices(item.body, (*frames, Frame(item)))


def _samples(items: Items, boundary: Iterable[Wire]) -> Iterator[_Sample]:
    exprs = [part for wire in boundary for part in index_parts(wire)]
    for item in walk(items):
        if isinstance(item, Each):
            exprs += [item.low, item.high]
        elif isinstance(item, Node):
            exprs += [part for wire in item.wires for part in index_parts(wire)]
    names = sorted(free_names(*exprs))
    spread = [tuple(4 + 2 * (k % 3) for k in range(len(names)))]  # so m+1..n has two copies
    spread.append(spread[0][::-1])
    alike = [(value,) * len(names) for value in _SAMPLES]
    mixed = islice(product(_SAMPLES, repeat=len(names)), 350)
    for values in dict.fromkeys([*spread, *alike, *mixed]):
        yield _Sample({name: Num(value) for name, value in zip(names, values, strict=True)})


def build_graph(
    items: Items, inputs: tuple[Wire, ...], outputs: tuple[Wire, ...], ports: Ports
) -> Graph:
    """The graph of unrolled items.

    A listed wire that is not loose, as when a state is plugged into it, is left out. A loose wire
    that is not listed is on the side that `ports` gives, or else an output.
    """
    vertices = at_most(_vertices(items), limits.PICTURE_NODES, "nodes")
    listed = [Vertex("input", wire=wire) for wire in unroll_wires(inputs)]
    listed += [Vertex("output", wire=wire) for wire in unroll_wires(outputs)]
    best: tuple[tuple[int, int], list[_Leg], list[_Leg]] | None = None
    failure: Exception = InputError("the diagram's indices cannot be worked out")
    for sample in _samples(items, inputs + outputs):
        try:
            legs = [leg for vertex in vertices for leg in sample.legs(vertex)]
            outer = [_Leg(End(v, 0, v.wire), sample.singles(v.wire, ())) for v in listed if v.wire]
        except InputError as error:
            failure = error
            continue
        # Where all ranges are empty nothing is amiss, but no wire would be drawn.
        faults = _faults(legs, outer, ports)
        score = faults + len({leg.end.wire.name for leg in legs if not leg.singles}), faults
        if best is None or score < best[0]:
            best = score, legs, outer
        if score == (0, 0) or sum(len(leg.singles) for leg in legs) > limits.PICTURE_NODES:
            break
    if best is None:
        raise failure
    return _joined(vertices, best[1], best[2], ports)


def _faults(legs: list[_Leg], outer: list[_Leg], ports: Ports) -> int:
    """How many names do not pair up. A name that is gone altogether had a state plugged in."""
    ends = Counter(wire for leg in legs for wire, _ in leg.singles)
    listed = {wire for leg in outer for wire, _ in leg.singles}
    stray = {w.name for w, count in ends.items() if count > 2 or (count == 1 and w not in listed)}
    missing = {wire.name for wire in listed if wire not in ends}
    return len(stray - ports.keys() | missing & {leg.end.wire.name for leg in legs})


def _joined(vertices: list[Vertex], legs: list[_Leg], outer: list[_Leg], ports: Ports) -> Graph:
    ends: dict[Wire, list[tuple[int, int]]] = defaultdict(list)
    every = [*legs, *outer]
    for number, leg in enumerate(every):
        for offset, (wire, _) in enumerate(leg.singles):
            if number < len(legs) or len(ends[wire]) == 1:
                ends[wire].append((number, offset))
    shared: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
    for wire, found in ends.items():
        if len(found) == 2:
            shared[found[0][0], found[1][0]].append((found[0][1], found[1][1]))
        else:
            for number, offset in found:
                side = len(every) + (ports.get(wire.name, 1) > 0)
                shared[number, side].append((offset, offset))
    edges = []
    boundary = []
    for (a, b), offsets in shared.items():
        if b >= len(every):
            kind = "input" if b == len(every) else "output"
            singles = [(wire, ()) for wire, _ in every[a].singles]
            far = _Leg(End(Vertex(kind), 0, every[a].end.wire), list(singles))
        else:
            far = every[b]
        edge = _edge(every[a], far, offsets)
        if far.end.vertex.is_boundary:
            # A range on the boundary is drawn in as many parts as it has destinations.
            whole = b < len(every) and len(offsets) == len(far.singles)
            wire = edge.note or (far.end.wire if whole else _across_copies(every[a].end))
            vertex = Vertex(far.end.vertex.kind, wire=wire)
            edge = Edge((edge.ends[0], End(vertex, 0, wire)), edge.style, edge.count)
            place = (vertex.kind, b, wire.name if b >= len(every) else "", offsets[0][1])
            boundary.append((place, vertex))
        edges.append(edge)
    boundary.sort(key=lambda entry: entry[0])
    return Graph(vertices + [vertex for _, vertex in boundary], edges)


def _across_copies(end: End, depth: int = 0) -> Wire:
    """`y[i+1]` in `each i in 1..n` as `y[2..n+1]`, for the frames past this depth."""
    index = list(end.wire.index)
    for block in (frame.block for frame in end.vertex.frames[depth:]):
        for k, part in enumerate(index):
            if isinstance(block, Each) and not isinstance(part, Range):
                ends = [collect(substitute(part, {block.var: e})) for e in (block.low, block.high)]
                index[k] = Range(*ends) if linear_terms(part).get(Var(block.var)) == 1 else part
    return Wire(end.wire.name, tuple(index))


def _edge(a: _Leg, b: _Leg, offsets: list[tuple[int, int]]) -> Edge:
    ends = replace(a.end, offset=offsets[0][0]), replace(b.end, offset=offsets[0][1])
    depth = shared_depth(a.end.vertex.frames, b.end.vertex.frames)
    copies = [(a.singles[i][1][:depth], b.singles[j][1][:depth]) for i, j in offsets]
    if any(here != there for here, there in copies):
        return Edge(ends, "link", note=a.end.wire if copies[0][0] < copies[0][1] else b.end.wire)
    whole = [leg.end for leg in (a, b) if len(leg.singles) == len(offsets)]
    whole.sort(key=lambda end: -len(end.vertex.frames))
    if offsets != sorted(offsets, key=lambda pair: pair[1]):
        # The ends do not meet in order, so only the indices can say which goes where.
        return Edge(ends, "fan", note=max(ends, key=lambda end: len(end.vertex.frames)).wire)
    if all(_ranges(end.wire) for end in ends):
        count = mul(*map(length, _ranges(whole[0].wire))) if whole else None
        return Edge(ends, "bundle", count)
    some = None  # its name, if it runs to some of the copies only, or to part of the boundary
    if len(whole) == 1:
        other = ends[whole[0].vertex is ends[0].vertex].vertex
        some = whole[0].wire if other.frames[depth:] or other.is_boundary else None
    if len(copies) > len(set(copies)):
        if not whole:
            return Edge(ends, "fan")
        blocks = [frame.block for frame in whole[-1].vertex.frames[depth:]]
        spans = [Range(block.low, block.high) for block in blocks if isinstance(block, Each)]
        spans += _ranges(whole[-1].wire)
        count = mul(*map(length, spans)) if spans else None
        return Edge(ends, "fan", count, some if some and _ranges(some) else None)
    return Edge(ends, "fan" if some and _ranges(some) else "plain", note=some)


def _ranges(wire: Wire) -> list[Range]:
    return [index for index in wire.index if isinstance(index, Range)]


def shared_depth(a: tuple[Frame, ...], b: tuple[Frame, ...]) -> int:
    return sum(one is other for one, other in zip(a, b, strict=False))
