"""Our diagrams as PyZX graphs with positions, and as the JSON that PyZX and ZXLive read."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from verifier.diagram.labels import ONE, ZERO, Expr
from verifier.diagram.printer import show_wire
from verifier.diagram.rules import Rule
from verifier.diagram.terms import Diagram, Node, Wire
from verifier.errors import InputError, Undecided
from verifier.formats.foreign import pyzx_json as pyzx
from verifier.formats.foreign.data import Record
from verifier.formats.foreign.instances import instances
from verifier.formats.foreign.lowering import Lowered, angle_of, decimal, half_turns
from verifier.formats.foreign.network import Edge, Key, Network
from verifier.formats.foreign.polynomials import UNIT, Polynomial, expanded

_TYPES = {"Z": pyzx.Z, "X": pyzx.X, "ZBox": pyzx.Z_BOX, "HBox": pyzx.H_BOX, "W": pyzx.W_OUTPUT}


@dataclass
class Spot:
    """A vertex. Its place has y running downwards."""

    type: int
    place: complex
    phase: Polynomial = field(default_factory=dict)
    label: str | None = None


@dataclass
class Sketch:
    spots: list[Spot] = field(default_factory=list)
    edges: list[tuple[int, int, int]] = field(default_factory=list)
    inputs: list[int] = field(default_factory=list)
    outputs: list[int] = field(default_factory=list)
    scalar: Record = field(default_factory=dict)
    bits: dict[str, bool] = field(default_factory=dict)  # whether each variable is one

    def add(self, spot: Spot) -> int:
        self.spots.append(spot)
        return len(self.spots) - 1

    def is_simple(self) -> bool:
        pairs = {frozenset(edge[:2]) for edge in self.edges}
        return len(pairs) == len(self.edges) and all(len(pair) == 2 for pair in pairs)


def polynomial_text(terms: Polynomial) -> str:
    """In PyZX's syntax. Without the brackets it would take `2*e1` for 20, and `j` for a number."""
    if terms.keys() <= {()}:
        return str(terms.get((), 0))
    text = " + ".join("*".join([str(c)] * (c != 1 or not m) + [*m]) for m, c in terms.items())
    if text in ("j", "J"):
        return f"(1*{text})"
    return text if len(terms) > 1 or (text.isalpha() and "pi" not in text.lower()) else f"({text})"


def _spot(node: Node, place: complex) -> Spot:
    spot = Spot(_TYPES[node.kind], place)
    angle = node.label if node.kind in ("Z", "X") else None
    if node.kind == "HBox":
        angle = ZERO if node.label == ONE else angle_of(node.label)
    if angle is not None:
        terms = half_turns(angle) or {}
        spot.phase = {m: c if m else c % 2 for m, c in terms.items() if m or c % 2}
    elif node.kind != "W":
        terms = expanded(node.label) or {}
        as_complex = node.kind == "HBox" or (UNIT,) in terms
        spot.label = decimal(node.label) if as_complex else polynomial_text(terms)
    return spot


def _places(diagram: Diagram) -> list[complex]:
    """For the nodes, then the inputs, then the outputs."""
    from verifier.report.pictures import layout

    try:
        found = layout(diagram)
        return [complex(*place) for place in (*found.nodes, *found.inputs, *found.outputs)]
    except Undecided:  # too large to lay out
        side = int(len(diagram.items) ** 0.5) + 1
        places = [complex(1 + k // side, k % side) for k in range(len(diagram.items))]
        places += [complex(0, k) for k in range(len(diagram.inputs))]
        return places + [complex(side + 1, k) for k in range(len(diagram.outputs))]


def _network(nodes: Sequence[Node], boundary: Sequence[Wire]) -> Network:
    """Ends are numbered: the nodes, then the boundary. The head of the W numbered k is ~k."""
    ends: dict[Wire, list[Key]] = {}
    for number, node in enumerate(nodes):
        for port, wire in enumerate(node.wires):
            ends.setdefault(wire, []).append(~number if (node.kind, port) == ("W", 0) else number)
    for number, wire in enumerate(boundary, len(nodes)):
        ends.setdefault(wire, []).append(number)
    if odd := [wire for wire, found in ends.items() if len(found) != 2]:
        raise InputError(f"the wire {show_wire(odd[0])} does not have two ends")
    network = Network(edges=[Edge(one, two) for one, two in ends.values()])
    network.smooth(k for k, node in enumerate(nodes) if node.kind == "Id")
    network.smooth((k for k, node in enumerate(nodes) if node.kind == "H"), hadamard=True)
    return network


def _connect(sketch: Sketch, source: int, target: int, kind: int, detours: int) -> None:
    """An edge that passes through this many identity spiders."""
    start, end = sketch.spots[source].place, sketch.spots[target].place
    middle, across = (start + end) / 2, 0.5j * (end - start) / (abs(end - start) or 1)
    if {source, target} <= {*sketch.inputs} or {source, target} <= {*sketch.outputs}:
        across = 1 if source in sketch.inputs else -1
    places = [middle + across] if detours == 1 else [middle - 0.3 - 0.6j, middle + 0.3 - 0.6j]
    path = [source, *(sketch.add(Spot(pyzx.Z, place)) for place in places[:detours]), target]
    for one, two in pairwise(path):
        sketch.edges.append((one, two, kind if one == source else pyzx.PLAIN))


def _tidy(sketch: Sketch) -> None:
    """Move vertices until the drawing shows the boundary, as ZXLive goes by that, and none meet."""
    neighbour = {a: b for edge in sketch.edges for a, b in (edge[:2], edge[1::-1])}
    for side, way in ((sketch.inputs, -1), (sketch.outputs, 1)):
        lowest = float("-inf")
        for number in side:
            spot, other = sketch.spots[number], sketch.spots[neighbour[number]]
            lowest = max(spot.place.imag, lowest + 0.5)
            x = way * max(way * spot.place.real, way * other.place.real + 0.5)
            spot.place = complex(x, lowest)
    taken: set[complex] = set()
    for spot in sorted(sketch.spots, key=lambda spot: spot.type != pyzx.BOUNDARY):
        while (place := complex(round(spot.place.real, 2), round(spot.place.imag, 2))) in taken:
            spot.place += 0.25j
        spot.place = place
        taken.add(place)


def _sketch(diagram: Diagram, simple: bool, drawn_scalar: bool) -> Sketch:
    lowered = Lowered(diagram)
    if drawn_scalar:
        lowered.draw_scalar()
    nodes, boundary = lowered.nodes, diagram.inputs + diagram.outputs
    network = _network(nodes, boundary)
    places = _places(Diagram(tuple(nodes), diagram.inputs, diagram.outputs))
    sketch = Sketch(bits={p.name: p.type in ("bit", "integer") for p in diagram.params})
    angle = polynomial_text(half_turns(lowered.angle) or {})
    sketch.scalar = {"power2": lowered.power2, "phase": angle}
    sketch.scalar |= {"is_zero": True} if lowered.is_zero else {}
    ids: dict[Key, int] = {}
    for number in range(len(nodes), len(places)):
        ids[number] = sketch.add(Spot(pyzx.BOUNDARY, places[number]))
        side = sketch.inputs if len(sketch.inputs) < len(diagram.inputs) else sketch.outputs
        side.append(ids[number])
    for number, node in enumerate(nodes):
        if number in network.vertices:  # a closed loop of wire
            ids[number] = sketch.add(Spot(pyzx.Z, places[number]))
        elif node.kind in _TYPES:
            ids[number] = sketch.add(_spot(node, places[number]))
        if node.kind == "W":
            ids[~number] = sketch.add(Spot(pyzx.W_INPUT, places[number] - 0.3))
            sketch.edges.append((ids[~number], ids[number], pyzx.W_LINK))
    joined: set[frozenset[int]] = set()
    # Neither two ends on one side of the boundary nor the halves of a W may be joined directly.
    sides = {*sketch.inputs}, {*sketch.outputs}
    halves = {frozenset(edge[:2]) for edge in sketch.edges}
    for source, target, hadamard, _ in network.edges:
        hadamard ^= source in network.vertices and network.vertices[source].kind == "H"
        pair = frozenset((ids[source], ids[target]))
        barred = pair in halves or any(pair <= side for side in sides)
        detours = int(barred or (simple and pair in joined))
        detours = 2 if simple and source == target else detours
        joined.add(pair)
        kind = pyzx.HADAMARD if hadamard else pyzx.PLAIN
        _connect(sketch, ids[source], ids[target], kind, detours)
    _tidy(sketch)
    return sketch


def sketches(
    sides: Sequence[Diagram],
    where: Sequence[Expr],
    values: Mapping[str, str],
    simple: bool = False,
    drawn_scalar: bool = False,
) -> list[Sketch]:
    """The sides at these values. If `simple`, identity spiders break loops and parallel edges."""
    return [_sketch(side, simple, drawn_scalar) for side in instances(sides, where, values)]


def graph_record(sketch: Sketch, multigraph: bool = False) -> Record:
    """PyZX's JSON, version 2."""
    vertices = []
    for number, spot in enumerate(sketch.spots):
        vertex: Record = {"id": number, "t": spot.type, "pos": [spot.place.real, spot.place.imag]}
        vertex |= {"phase": polynomial_text(spot.phase)} if spot.phase else {}
        vertices.append(vertex | ({} if spot.label is None else {"data": {"label": spot.label}}))
    return {
        "version": 2,
        "backend": "multigraph" if multigraph or not sketch.is_simple() else "simple",
        "auto_simplify": False,
        "variable_types": dict(sketch.bits),
        "scalar": sketch.scalar,
        "inputs": sketch.inputs,
        "outputs": sketch.outputs,
        "vertices": vertices,
        "edges": [list(edge) for edge in sketch.edges],
    }


def graph_text(sketch: Sketch) -> str:
    return json.dumps(graph_record(sketch)) + "\n"


def rule_text(rule: Rule, left: Sketch, right: Sketch) -> str:
    """ZXLive's .zxr, with each graph as JSON inside a string, as ZXLive writes it."""
    lhs, rhs = (json.dumps(graph_record(side, multigraph=True)) for side in (left, right))
    about = [rule.notes.about, f"Holds up to a {rule.up_to}." if rule.up_to else ""]
    description = " ".join(filter(None, about))
    record = {"lhs_graph": lhs, "rhs_graph": rhs, "name": rule.name, "description": description}
    return json.dumps(record) + "\n"
