"""PyZX's JSON, in version 2 and in the older form. PyZX itself is not needed."""

from __future__ import annotations

from functools import lru_cache

from verifier import limits
from verifier.diagram import labels
from verifier.diagram.labels import ONE, PI, ZERO, Expr, Num, Op
from verifier.diagram.terms import scalar
from verifier.errors import InputError, Undecided
from verifier.formats.foreign import polynomials
from verifier.formats.foreign.data import Record, brief, expect, optional, position, record
from verifier.formats.foreign.network import Edge, Key, Vertex
from verifier.formats.foreign.sides import Boundary, Graph

BOUNDARY, Z, X, H_BOX, W_INPUT, W_OUTPUT, Z_BOX, NOTE = 0, 1, 2, 3, 4, 5, 6, 99
PLAIN, HADAMARD, W_LINK = 1, 2, 3
ROOT_TWO = Op("sqrt", (Num(2),))

OLD_TABLES = {"node_vertices", "wire_vertices", "undir_edges", "dir_edges", "bang_boxes"}
_OLD_TYPES = {"Z": Z, "X": X, "hadamard": H_BOX, "Z_box": Z_BOX}
_OLD_TYPES |= {"W_input": W_INPUT, "W_output": W_OUTPUT}
_SPIDERS = {Z: Vertex("Z"), X: Vertex("X")}


@lru_cache(maxsize=4096)
def _parsed(text: str, is_phase: bool) -> tuple[Expr, set[str], set[str]]:
    polynomial = polynomials.parse(text, real=is_phase)
    expr = polynomials.angle(polynomial) if is_phase else polynomials.value(polynomial)
    return expr, labels.free_names(expr), polynomials.rounded_numbers(text)


class _Reader:
    def __init__(self) -> None:
        self.graph = Graph()
        self.halves: dict[Key, int] = {}  # of Ws
        self.links: list[Edge] = []  # between the halves
        self.notes: set[Key] = set()

    def expr(self, given: object, is_phase: bool = True) -> Expr:
        if not isinstance(given, str | int | float) or isinstance(given, bool):
            raise InputError(f"a phase or label must be text or a number, not {brief(given)}")
        expr, names, rounded = _parsed(str(given), is_phase)
        self.graph.rounded |= rounded
        for name in names:
            if is_phase or name not in self.graph.variables:
                self.graph.variables[name] = "real" if is_phase else "complex"
        return expr

    def vertex(self, key: Key, kind: int, phase: object, label: object, place: object) -> None:
        graph = self.graph
        if key in graph.places:
            raise InputError(f"there are two vertices {brief(key)}")
        graph.places[key] = place
        angle = ZERO if phase is None else self.expr(phase)
        if kind in _SPIDERS:
            plain = _SPIDERS[kind]
            graph.network.vertices[key] = plain if angle == ZERO else Vertex(plain.kind, (angle,))
        elif kind == H_BOX:
            entry = labels.phase(angle) if label is None else self.expr(label, False)
            default = angle == PI if label is None else entry == Num(-1)
            graph.network.vertices[key] = Vertex("HBox", () if default else (entry,))
        elif kind == NOTE:
            self.notes.add(key)
        elif kind not in (BOUNDARY, Z_BOX, W_INPUT, W_OUTPUT):
            raise InputError(f"vertex {brief(key)} has the unknown type {brief(kind)}")
        elif angle != ZERO:
            raise InputError(f"vertex {brief(key)} has a phase, which its type does not take")
        elif kind == Z_BOX:
            entry = ONE if label is None else self.expr(label, False)
            graph.network.vertices[key] = Vertex("ZBox", (entry,))
        elif kind == BOUNDARY:
            graph.loose.append(key)
        else:
            self.halves[key] = kind

    def edge(self, source: Key, target: Key, kind: int) -> None:
        if source not in self.graph.places or target not in self.graph.places:
            raise InputError(f"the edge from {brief(source)} to {brief(target)} lacks a vertex")
        if source in self.notes or target in self.notes:
            if not {source, target} <= self.notes:
                raise InputError("an edge joins a text note to the diagram")
        elif kind in (PLAIN, HADAMARD):
            self.graph.network.edges.append(Edge(source, target, kind == HADAMARD))
        elif kind != W_LINK:
            raise InputError(f"an edge has the unknown type {brief(kind)}")
        elif {self.halves.get(source), self.halves.get(target)} == {W_INPUT, W_OUTPUT}:
            ends = (source, target) if self.halves[source] == W_INPUT else (target, source)
            self.links.append(Edge(*ends))
        else:
            raise InputError("an edge of type 3 does not join the two halves of a W")

    def finish(self, inputs: list[Key], outputs: list[Key]) -> None:
        graph, network = self.graph, self.graph.network
        at = network.incidence()
        for key in graph.loose:
            if (degree := len(at.get(key, ()))) != 1:
                raise InputError(f"the boundary vertex {brief(key)} has {degree} edges, not 1")
        paired = [end for link in self.links for end in link[:2]]
        if len(paired) != len(self.halves) or len(set(paired)) != len(paired):
            raise InputError("each half of a W needs exactly one edge of type 3, to its other half")
        for head, body, *_ in self.links:
            if len(at.get(head, ())) == 1:
                network.vertices[body] = Vertex("W", (), head)
                continue
            # PyZX gives both halves the same tensor, which makes two Ws with their heads joined.
            network.vertices |= {half: Vertex("W", (), (half, "head")) for half in (head, body)}
            network.edges.append(Edge((head, "head"), (body, "head")))
        listed = inputs + outputs
        if strays := set(listed) & graph.places.keys() - set(graph.loose):
            stray = brief(min(strays, key=str))
            raise InputError(f"vertex {stray} is an input or output, but is no boundary vertex")
        if len(listed) == len(graph.loose) and set(listed) == set(graph.loose):
            graph.stored = Boundary(tuple(inputs), tuple(outputs))

    def version_two(self, data: Record) -> None:
        for vertex in expect(data.get("vertices"), list, "`vertices`"):
            key = expect(expect(vertex, dict, "a vertex").get("id"), int, "a vertex's `id`")
            _refuse_ground(vertex.get("is_ground"))
            kind = expect(vertex.get("t"), int, "a vertex's type `t`")
            label = optional(vertex, "data", dict).get("label")
            self.vertex(key, kind, vertex.get("phase"), label, vertex.get("pos"))
        for edge in expect(data.get("edges"), list, "`edges`"):
            if type(edge) is not list or list(map(type, edge)) != [int, int, int]:
                raise InputError("an edge must be three integers: [source, target, type]")
            self.edge(*edge)
        inputs, outputs = (
            [expect(key, int, f"each of `{side}`") for key in optional(data, side, list)]
            for side in ("inputs", "outputs")
        )
        self.finish([*inputs], [*outputs])

    def version_one(self, data: Record) -> None:
        if data.get("dir_edges"):
            raise InputError("the graph has directed edges, which qubit ZX diagrams do not")
        if data.get("bang_boxes"):
            raise InputError("the graph has !-boxes; state the equation in a .qrule file")
        hadamards = [
            name for name, node in named(data, "node_vertices").items() if self.old_node(name, node)
        ]
        wires = named(data, "wire_vertices")
        for name, wire in wires.items():
            self.vertex(name, BOUNDARY, None, None, old_place(wire))
        for edge in named(data, "undir_edges").values():
            kind = W_LINK if edge.get("type") == "w_io" else PLAIN
            self.edge(*edge_ends(edge if kind == PLAIN else {**edge, "type": None}), kind)
        at = self.graph.network.incidence()
        for name in hadamards:
            if (degree := len(at.get(name, ()))) != 2:
                raise InputError(f"the Hadamard {brief(name)} has {degree} edges, not 2")
        points = {name: None for name in wires if len(at.get(name, ())) == 2}
        self.graph.network.smooth(points)
        self.graph.network.smooth(hadamards, hadamard=True)
        self.graph.loose = [name for name in wires if name not in points]
        self.finish(self.old_side(wires, "input"), self.old_side(wires, "output"))

    def old_node(self, name: str, node: Record) -> bool:
        """Add a node, or answer True for a unitary Hadamard."""
        fields = optional(node, "data", dict)
        _refuse_ground(fields.get("ground"))
        kind, text = optional(fields, "type", str) or "Z", node_value(fields)
        if kind not in _OLD_TYPES:
            raise InputError(f"the node {brief(name)} has the unknown type {brief(kind)}")
        # Quantomatic writes no `is_edge`, and its `hadamard` is never an H box.
        if kind == "hadamard" and fields.get("is_edge") not in ("false", False):
            if self.expr(text) not in (ZERO, PI):
                raise InputError(f"the Hadamard {brief(name)} has the value {brief(text)}")
            self.graph.places[name] = None
            return True
        label = optional(node, "annotation", dict).get("label")
        self.vertex(name, _OLD_TYPES[kind], text, label, old_place(node))
        return False

    def old_side(self, wires: dict[str, Record], side: str) -> list[Key]:
        ranks: dict[Key, float] = {}
        for name, wire in wires.items():
            mark = optional(wire, "annotation", dict).get(side)
            if mark is True:  # the oldest files give no index, and were ordered by height
                if (place := old_place(wire)) is None:
                    return []
                ranks[name] = place[1]
            elif mark is not None and mark is not False:
                ranks[name] = expect(mark, int, f"`{side}`")
        return sorted(ranks, key=ranks.__getitem__) if len({*ranks.values()}) == len(ranks) else []

    def scalar(self, fields: Record) -> None:
        known = ("power2", "phase", "phasenodes", "sum_of_phases", "floatfactor")
        if strays := fields.keys() - {*known, "is_zero", "is_unknown"}:
            raise InputError(f"the scalar has the unknown field {brief(min(strays))}")
        graph = self.graph
        if _flag(fields, "is_zero"):
            graph.scalars.append(scalar(ZERO))
            return
        if _flag(fields, "is_unknown"):
            graph.unknown_scalar = True
            return
        power = optional(fields, "power2", int)
        if abs(power) > limits.EXPONENT:
            raise Undecided(f"the scalar's power of √2 is beyond {limits.EXPONENT}")
        factors = [labels.power(ROOT_TWO, power) if power else ONE]
        factors.append(labels.phase(self.expr(fields.get("phase", 0))))
        for phase in optional(fields, "phasenodes", list):
            factors.append(labels.add(1, labels.phase(self.expr(phase))))
        if terms := optional(fields, "sum_of_phases", dict):
            parts = (
                labels.mul(self.expr(weight, False), labels.phase(self.expr(phase)))
                for phase, weight in terms.items()
            )
            factors.append(labels.add(*parts))
        if "floatfactor" in fields:
            factor, names, _ = _parsed(str(fields["floatfactor"]), False)
            if names:
                raise InputError(f"`floatfactor` is no number: {brief(fields['floatfactor'])}")
            if factor == ZERO:
                factors.append(ZERO)
            elif factor != ONE:
                graph.float_factor = scalar(factor)
        graph.scalars += [scalar(factor) for factor in factors if factor != ONE]


def _flag(fields: Record, key: str) -> bool:
    value = fields.get(key, False)
    # PyZX writes `is_unknown` as a list of one.
    return expect(value[0] if value in ([True], [False]) else value, bool, f"`{key}`")


def _refuse_ground(mark: object) -> None:
    if mark:
        raise InputError("the graph has a ground (discard), so it is no linear map of pure states")


def old_place(vertex: Record) -> tuple[float, float] | None:
    place = position(optional(vertex, "annotation", dict).get("coord"))
    return place and (place[0], -place[1])


def named(data: Record, key: str) -> dict[str, Record]:
    """A table of the old form and of Quantomatic, which may be a plain list of names."""
    table = data.get(key)
    if isinstance(table, list):
        return {expect(name, str, f"each of `{key}`"): {} for name in table}
    entries = optional(data, key, dict).items()
    return {name: expect(entry, dict, f"each of `{key}`") for name, entry in entries}


def node_value(fields: Record) -> str:
    given = fields.get("value")
    if isinstance(given, dict):
        given = expect(given.get("pretty"), str, "a value's `pretty`")
    return "" if given is None else expect(given, str, "a node's `value`")


def edge_ends(edge: Record) -> tuple[str, str]:
    """The ends of a plain edge of the old form."""
    fields = optional(edge, "data", dict)
    kind = fields.get("type") or edge.get("type")
    if kind not in (None, "string", "plain", "unit") or node_value(fields):
        raise InputError(f"an edge carries {brief(node_value(fields) or kind)}, which is not read")
    return expect(edge.get("src"), str, "`src`"), expect(edge.get("tgt"), str, "`tgt`")


def read_graph(given: object, what: str = "the graph") -> Graph:
    data = record(given, what)
    reader = _Reader()
    try:
        if "version" in data:
            if data["version"] != 2:
                raise InputError(f"version {brief(data['version'])} is not known; version 2 is")
            reader.version_two(data)
        elif data.keys() <= {"scalar", "variable_types"} or data.keys() & OLD_TABLES:
            reader.version_one(data)
        else:
            raise InputError("it has neither `version` nor `node_vertices`, so it is no PyZX graph")
        if data.get("scalar") is not None:
            reader.scalar(record(data["scalar"], "the scalar"))
        for name, is_bit in optional(data, "variable_types", dict).items():
            ours = polynomials.parameter_name(name)
            reader.graph.declared[ours] = expect(is_bit, bool, "each of `variable_types`")
    except InputError as error:
        raise InputError(f"in {what}: {error.cause}") from None
    return reader.graph


def is_quantomatic(data: Record) -> bool:
    """Whether a graph in the old form has none of the marks that PyZX adds."""
    if not data.keys() <= {*OLD_TABLES, "data", "annotation"}:
        return False
    wires = (optional(wire, "annotation", dict) for wire in named(data, "wire_vertices").values())
    held = [optional(node, "data", dict) for node in named(data, "node_vertices").values()]
    return not (
        any(marks.keys() & {"input", "output"} for marks in wires)
        or any("is_edge" in fields for fields in held)
        or any(fields.get("type") in ("Z_box", "W_input") for fields in held)
    )


def drawn_boundary(graph: Graph) -> Boundary | None:
    """The boundary as PyZX detects it: inputs lie left of their neighbours, in order of height."""
    loose = set(graph.loose)
    neighbour = {e.source: e.target for e in graph.network.edges if e.source in loose}
    neighbour |= {e.target: e.source for e in graph.network.edges if e.target in loose}
    inputs: dict[Key, float] = {}
    outputs: dict[Key, float] = {}
    for key in graph.loose:
        here, there = position(graph.places[key]), position(graph.places[neighbour[key]])
        if here is None or there is None or here[0] == there[0]:
            return None
        (inputs if here[0] < there[0] else outputs)[key] = here[1]
    return Boundary(*(tuple(sorted(side, key=side.__getitem__)) for side in (inputs, outputs)))


def own_boundary(graph: Graph) -> Boundary:
    """The boundary that a graph lists, or else the one that it shows."""
    found = graph.stored or drawn_boundary(graph)
    if found is None:
        raise InputError(
            "the graph does not list all its inputs and outputs, and they cannot be told from "
            "the drawing: a boundary vertex lies neither left nor right of its neighbour"
        )
    return found
