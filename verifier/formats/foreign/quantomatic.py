"""Quantomatic's rules (.qrule) and derivations (.qderive)."""

from __future__ import annotations

import os
import re
from collections import Counter
from dataclasses import dataclass, field

from verifier.diagram.labels import ZERO, free_names
from verifier.diagram.rules import Notes, Rule
from verifier.diagram.substitution import fresh
from verifier.diagram.terms import Diagram, Param, Wire
from verifier.errors import InputError, Undecided
from verifier.formats.foreign import Entry, polynomials
from verifier.formats.foreign.bangboxes import Boxes, Within
from verifier.formats.foreign.data import Record, brief, expect, optional, read_record, stem
from verifier.formats.foreign.derivation import Derivation
from verifier.formats.foreign.network import Edge, Key, Network, Vertex
from verifier.formats.foreign.pyzx_json import (
    OLD_TABLES,
    drawn_boundary,
    edge_ends,
    named,
    node_value,
    old_place,
)
from verifier.formats.foreign.sides import Graph, UpTo
from verifier.formats.foreign.theory import Theory, theory_of
from verifier.results import Result


@dataclass
class Side:
    """A graph, with its !-boxes."""

    vertices: dict[Key, Vertex] = field(default_factory=dict)
    wires: list[str] = field(default_factory=list)  # the wire vertices
    edges: list[tuple[str, str]] = field(default_factory=list)
    parents: dict[str, str | None] = field(default_factory=dict)
    boxes: dict[Key, list[str]] = field(default_factory=dict)  # that list each vertex
    places: dict[Key, object] = field(default_factory=dict)

    def boundary(self) -> set[str]:
        degrees = Counter(end for edge in self.edges for end in edge)
        return {name for name in self.wires if degrees[name] == 1}


def _vertex(name: str, node: Record, theory: Theory) -> Vertex:
    fields = optional(node, "data", dict)
    kind, text = optional(fields, "type", str) or theory.default_type, node_value(fields)
    if "," in text:
        raise InputError(f"{brief(name)} has the phases {brief(text)}, as a qutrit spider does")
    if kind not in ("Z", "X", "hadamard") or fields.get("ground"):
        raise InputError(f"{brief(name)} is a node of type {brief(kind)}, which is not read")
    if kind == "hadamard":
        if text.strip() not in ("", "pi", "\\pi", "π") or (theory.is_zh and text.strip()):
            raise InputError(f"the Hadamard {brief(name)} has the value {brief(text)}")
        return Vertex("HBox" if theory.is_zh else "H")
    if rounded := polynomials.rounded_numbers(text):
        raise Undecided(f"{min(rounded)} is a rounded float, which cannot support an exact verdict")
    angle = polynomials.angle(polynomials.parse(text, real=True), radians=True)
    return Vertex(kind, () if angle == ZERO else (angle,))


def read_side(given: object, what: str, theory: Theory) -> Side:
    data = expect(given, dict, what)
    side = Side()
    try:
        if "version" in data:
            raise InputError("it is a PyZX graph, not one of Quantomatic's")
        if strays := data.keys() - {*OLD_TABLES, "data", "annotation", "scalar", "variable_types"}:
            raise InputError(f"{brief(min(strays))} is no part of a graph")
        if data.get("dir_edges"):
            raise InputError("it has directed edges, as qutrit diagrams do; only qubit ZX is read")
        for name, node in named(data, "node_vertices").items():
            side.vertices[name] = _vertex(name, node, theory)
        side.wires = list(named(data, "wire_vertices"))
        for table in ("node_vertices", "wire_vertices"):
            side.places |= {name: old_place(v) for name, v in named(data, table).items()}
        side.boxes = {name: [] for name in (*side.vertices, *side.wires)}
        if len(side.boxes) < len(side.vertices) + len(side.wires):
            raise InputError("a node and a wire vertex have the same name")
        side.edges = [edge_ends(edge) for edge in named(data, "undir_edges").values()]
        mentioned = [end for edge in side.edges for end in edge]
        for box, fields in named(data, "bang_boxes").items():
            side.parents[box] = optional(fields, "parent", str) or None
            for name in optional(fields, "contents", list):
                mentioned.append(expect(name, str, "each of `contents`"))
                side.boxes.get(name, []).append(box)
        if strays := set(mentioned) - side.boxes.keys():
            raise InputError(f"there is no vertex {brief(min(strays))}")
    except InputError as error:
        raise InputError(f"in {what}: {error.cause}") from None
    return side


def _wired(side: Side, boxes: Boxes) -> tuple[Network, dict[Key, Within], dict[str, Within]]:
    """The network without points on wires, the boxes around each vertex, and the boundary."""
    within = {name: boxes.around(listed) for name, listed in side.boxes.items()}
    edges = [Edge(a, b, boxes=within[a] | within[b]) for a, b in side.edges]
    network = Network(dict(side.vertices), edges)
    at = network.incidence()
    for name in within:
        kind = side.vertices[name].kind if name in side.vertices else "wire vertex"
        if kind not in ("H", "wire vertex"):
            continue
        what = f"the {'Hadamard' if kind == 'H' else kind} {brief(name)}"
        degree = len(at.get(name, ()))
        if degree != 2 and (kind == "H" or degree != 1):
            hint = "; it is read as an H box only in a project named ZH" * (kind == "H")
            raise InputError(f"{what} has {degree} edges{hint}")
        if any(edges[number].boxes != within[name] for number in at[name]):
            raise InputError(f"{what} lies outside a !-box that copies its edge")
    network.smooth(name for name in side.wires if len(at[name]) == 2)
    for name in side.wires:
        if name in network.vertices:  # a closed loop, which needs a spider in case it is copied
            network.vertices[name] = Vertex("Z")
    return network, within, {name: within[name] for name in side.wires if len(at[name]) == 1}


def equation(name: str, left: Side, right: Side, up_to: UpTo, file: str | None) -> Rule:
    for box in left.parents.keys() & right.parents.keys():
        if left.parents[box] != right.parents[box]:
            raise InputError(f"the !-box {brief(box)} has a different parent on each side")
    angles = (arg for side in (left, right) for v in side.vertices.values() for arg in v.args)
    variables = sorted(free_names(*angles))
    boxes = Boxes(left.parents | right.parents, variables)
    wired = _wired(left, boxes), _wired(right, boxes)
    boundary, other = wired[0][2], wired[1][2]
    for wire in sorted(boundary.keys() | other.keys()):
        if boundary.get(wire) != other.get(wire):
            both = wire in boundary and wire in other
            fault = "is in different !-boxes on the two sides" if both else "is on one side only"
            raise InputError(f"the boundary vertex {brief(wire)} {fault}")
    names: dict[Key, str] = {}
    for wire in sorted(boundary, key=natural):
        names[wire] = fresh(wire_name(wire), names.values())
    # Quantomatic tells no input from an output, and keeps a variable the same in every copy.
    outputs = tuple(Wire(ours, boxes.every_copy(boundary[str(w)])) for w, ours in names.items())
    params = (*boxes.params(), *(Param(variable, "real") for variable in variables))
    first, second = (
        Diagram(boxes.items(network, within, names), (), outputs, params)
        for network, within, _ in wired
    )
    notes = Notes(remark=boxes.legend())
    return Rule(name, first, second, up_to=up_to, notes=notes, file=file, line=1)


def drawn_diagram(side: Side) -> Diagram | None:
    """The graph with inputs on the left and outputs on the right, if it is drawn that way."""
    if side.parents:
        return None
    network, _, loose = _wired(side, Boxes({}, ()))
    drawn = Graph(Network(edges=[Edge(*edge) for edge in side.edges]), [*loose], places=side.places)
    names = free_names(*(arg for vertex in side.vertices.values() for arg in vertex.args))
    params = tuple(Param(name, "real") for name in sorted(names))
    boundary = drawn_boundary(drawn)
    return Graph(network).diagram(boundary, params) if boundary else None


def natural(name: object) -> list[str]:
    """A sort key that puts b2 before b10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(name))]


def wire_name(name: object) -> str:
    plain = re.sub(r"\W", "_", str(name), flags=re.ASCII)
    return plain if re.match(r"[A-Za-z]\w*\d$", plain) else f"b_{plain}"


def _rule(name: str, data: Record, theory: Theory, up_to: UpTo, file: str) -> Rule:
    left, right = (read_side(data.get(key), f"`{key}`", theory) for key in ("lhs", "rhs"))
    return equation(name, left, right, up_to, file)


def read_rule(file: str, up_to: UpTo) -> list[Entry]:
    return [_rule(stem(file), read_record(file), theory_of(file), up_to or "scalar", file)]


def _in_order(steps: dict[str, Record]) -> list[tuple[str, str | None]]:
    """Each step with its parent, a branch at a time."""
    children: dict[str | None, list[str]] = {}
    for name, step in steps.items():
        children.setdefault(optional(step, "parent", str) or None, []).append(name)
    order: list[tuple[str, str | None]] = []
    stack: list[tuple[str, str | None]] = [(name, None) for name in children.get(None, [])[::-1]]
    while stack:
        order.append(top := stack.pop())
        stack += [(name, top[0]) for name in children.get(top[0], [])[::-1]]
    if strays := steps.keys() - dict(order).keys():
        raise InputError(f"the step {brief(min(strays))} does not descend from the root")
    return order


def _filed_rule(name: str, theory: Theory, up_to: UpTo) -> Rule | None:
    """The project's rule of this name, if it has one."""
    if theory.folder is None or os.path.isabs(name) or ".." in re.split(r"[/\\]", name):
        return None
    file = os.path.join(theory.folder, name.replace("\\", "/") + ".qrule")
    if not os.path.isfile(file):
        return None
    try:
        return _rule(name, read_record(file), theory, up_to, file)
    except InputError as error:
        raise InputError(f"its rule {name}: {error.cause}") from None


def read_derivation(file: str, up_to: UpTo) -> list[Entry]:
    data, theory, up_to = read_record(file), theory_of(file), up_to or "scalar"
    graphs: dict[str | None, Side] = {None: read_side(data.get("root"), "`root`", theory)}
    steps = named(data, "steps")
    equations: list[Rule] = []
    rules: dict[Rule, int] = {}
    cited: set[str] = set()
    for number, (name, parent) in enumerate(_in_order(steps), 1):
        step = steps[name]
        try:
            graphs[name] = read_side(step.get("graph"), "`graph`", theory)
            equations.append(equation(name, graphs[parent], graphs[name], up_to, file))
            title = optional(step, "rule_name", str) or name
            if title not in cited and (filed := _filed_rule(title, theory, up_to)):
                rules.setdefault(filed, number)
            cited.add(title)
            applied = expect(step.get("rule"), dict, "`rule`")
            rules.setdefault(_rule(f"{title}, as applied", applied, theory, up_to, file), number)
        except InputError as error:
            raise InputError(f"step {number} ({name}): {error.cause}") from None
    if not equations:
        return [Result(stem(file), "proof", file, 1, "skipped", "the derivation has no steps")]
    return [Derivation(stem(file), file, 1, tuple(equations), tuple(rules), (*rules.values(),))]
