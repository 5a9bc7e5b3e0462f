"""Which parts of one diagram live on in the next, whatever their inner wires are called.

This only guides the eye. What a step really did is in its certificate.
"""

from collections import Counter, defaultdict
from heapq import heapify, heappop, heappush

from verifier.diagram.terms import Node
from verifier.report.pictures.graph import Edge, End, Graph, Vertex

Pairing = dict[Vertex, Vertex]  # from the new graph to the old
_CANDIDATES = 40  # of one kind, beyond which only names and neighbours are compared


def _kind(vertex: Vertex) -> str:
    kind = vertex.item.kind if isinstance(vertex.item, Node) else vertex.kind
    return "Z" if kind == "ZBox" else kind


def _content(vertex: Vertex) -> object:
    item = vertex.item
    if isinstance(item, Node):
        blocks = tuple(type(frame.block) for frame in vertex.frames)
        return item.kind, item.label, item.args[1:], blocks
    return item or vertex.wire


def _role(end: End) -> int:
    """Which wires of a vertex may not be swapped."""
    if end.vertex.kind == "member":
        return end.port
    return end.vertex.kind in ("T", "Tinv", "W") and end.port == 0


def pair_up(old: Graph, new: Graph) -> Pairing:
    """Pairs vertices of one kind, the likest first: by neighbours, label, degree and names."""
    pairing: Pairing = {}
    taken: set[Vertex] = set()
    number = {vertex: k for graph in (old, new) for k, vertex in enumerate(graph.vertices)}

    def likeness(a: Vertex, b: Vertex) -> float:
        before, after = old.around[a], new.around[b]
        near = Counter[tuple[int, Vertex | None]]((_role(e), far.vertex) for _, e, far in before)
        near &= Counter((_role(end), pairing.get(far.vertex)) for _, end, far in after)
        kinds = Counter(_kind(far.vertex) for _, _, far in before)
        kinds &= Counter(_kind(far.vertex) for _, _, far in after)
        names = {end.wire for _, end, _ in before} & {end.wire for _, end, _ in after}
        same = _content(a) == _content(b)
        if a.is_boundary:
            return 100 * same
        twins = same and len(before) == len(after)
        evidence = 3 * near.total() + len(names) + (twins and kinds.total() == len(after))
        return evidence and evidence + same + 2 * twins + kinds.total() / 4

    def entry(a: Vertex, b: Vertex) -> tuple[float, int, int]:
        return -likeness(a, b), number[a], number[b]

    alike: dict[object, list[Vertex]] = defaultdict(list)
    for a in old.vertices:
        for key in (_kind(a), *(end.wire for _, end, _ in old.around[a])):
            alike[key].append(a)
    queue = []
    for b in new.vertices:
        named = [a for _, end, _ in new.around[b] for a in alike[end.wire] if _kind(a) == _kind(b)]
        queue += [entry(a, b) for a in dict.fromkeys(named + alike[_kind(b)][:_CANDIDATES])]
    heapify(queue)
    while queue and queue[0][0] < 0:
        _, i, j = heappop(queue)
        a, b = old.vertices[i], new.vertices[j]
        if a in taken or b in pairing:
            continue
        pairing[b] = a
        taken.add(a)
        for c in {far.vertex for _, _, far in old.around[a]} - taken:
            for d in {far.vertex for _, _, far in new.around[b]} - pairing.keys():
                if _kind(c) == _kind(d):
                    heappush(queue, entry(c, d))
    return pairing


def unchanged(old: Graph, new: Graph, pairing: Pairing) -> set[Vertex | Edge]:
    """The vertices and edges, of both graphs, that the step leaves alone."""
    kept: set[Vertex | Edge] = set()
    for b, a in pairing.items():
        if _content(a) == _content(b) and len(old.around[a]) == len(new.around[b]):
            kept |= {a, b}
    waiting: dict[object, list[Edge]] = defaultdict(list)
    for edge in old.edges:
        waiting[edge.count, frozenset((e.vertex, _role(e)) for e in edge.ends)].append(edge)
    for edge in new.edges:
        ends = frozenset((pairing.get(e.vertex), _role(e)) for e in edge.ends)
        if twins := waiting[edge.count, ends]:
            kept |= {edge, twins.pop()}
    return kept
