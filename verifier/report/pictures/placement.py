"""Turns a graph into a drawing: sizes each slot, spaces the columns, and adds the lettering."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from verifier.diagram.labels import ZERO, Num
from verifier.diagram.printer import PRODUCT
from verifier.diagram.rules import Family
from verifier.diagram.substitution import substitute_wire
from verifier.diagram.terms import Each, Node, Range, Sum, Wire
from verifier.report.pictures import maths
from verifier.report.pictures.columns import Hints
from verifier.report.pictures.drawing import (
    LABEL,
    NOTE,
    Drawing,
    Mark,
    Outline,
    Shape,
    Text,
    fitted,
)
from verifier.report.pictures.graph import Edge, Frame, Graph, Ports, Vertex
from verifier.report.pictures.grid import Grid, Pin, Slot, arrange
from verifier.report.pictures.heights import PITCH, set_heights
from verifier.report.pictures.maths import Formula
from verifier.report.pictures.routing import LOOP, SPREAD, middle, plain_loops, strands
from verifier.report.pictures.typeset import heading, member_name, typeset, wire_name
from verifier.report.pictures.unrolling import unroll_wires

DrawSum = Callable[[Sum, Ports], Drawing]
_SIZES = {"H": (10, 10), "HBox": (11, 11), "T": (13, 14), "Tinv": (13, 14), "W": (16, 17)}
_GAP = 20  # between columns
_DOTS = maths.symbol("⋮", r"\raisebox{-2.5pt}[6pt][2.5pt]{$\vdots$}")


def _label(node: Node) -> Formula | None:
    if node.kind == "Scalar":
        return typeset(node.label, PRODUCT)
    silent = {"Z": ZERO, "X": ZERO, "Pink": ZERO, "HBox": Num(-1)}
    if node.kind == "ZBox" or (node.kind in silent and node.label != silent[node.kind]):
        return typeset(node.label)
    return None


def node_shape(vertex: Vertex, label: Formula | None) -> Shape:
    if label is None:
        width, height = _SIZES.get(vertex.kind, (0, 0) if vertex.kind == "Id" else (11, 11))
        return Shape(vertex.kind, 0, 0, width, height, source=vertex)
    tall = max(18, (label.up + label.down) * LABEL + 4)
    padding = {"Scalar": 2, "ZBox": 8, "HBox": 8}.get(vertex.kind, tall / 2)
    wide = max(0 if vertex.kind == "Scalar" else 18, label.width * LABEL + padding)
    return Shape(vertex.kind, 0, 0, wide, tall, label, source=vertex)


def _mark(edge: Edge) -> Formula:
    """What is written on a marked wire."""
    count = [] if edge.count is None else [maths.space(0.2, r"\,"), typeset(edge.count)]
    if edge.style == "bundle":
        return maths.row(_DOTS, *count)
    if edge.style == "fan" and edge.count is not None and not edge.note:
        return maths.row(maths.symbol("×", r"\times "), *count[1:])
    return wire_name(edge.note) if edge.note else maths.space(0)


def _bound(wire: Wire, last: bool) -> Wire:
    index = ((i.high if last else i.low) if isinstance(i, Range) else i for i in wire.index)
    return Wire(wire.name, tuple(index))


class Placement:
    def __init__(
        self, graph: Graph, hints: Hints, families: dict[str, Family], draw_sum: DrawSum
    ) -> None:
        self.grid: Grid = arrange(graph, hints)
        self.families = families
        self.draw_sum = draw_sum
        self.shapes: dict[Slot, Shape] = {}
        self.contents: dict[Slot, Drawing] = {}  # of boxes, about their centres
        self.carriers = {e: self._carrier(e) for e in graph.edges if e.is_marked}
        self._size_wires()
        for vertex, slot in self.grid.slots.items():
            self._size_vertex(vertex, slot)
        for frame, (top, _) in self.grid.rims.items():
            for slot in top:
                slot.down = _title(frame).up + _title(frame).down
        set_heights(self.grid)
        self.extents = self._extents()

    def _carrier(self, edge: Edge) -> Slot:
        """The slot in which a wire's mark is written."""
        slots = [pin.other.slot for pin in self.grid.routes[edge]]
        if edge.ends[1].vertex.is_boundary:
            return slots[-1]
        passing = slots[:-1] or slots
        outermost = [s for s in passing if len(s.frames) == min(len(p.frames) for p in passing)]
        return outermost[(len(outermost) - 1) // 2]

    def _size_wires(self) -> None:
        for edge, carrier in self.carriers.items():
            carrier.width = max(carrier.width, _mark(edge).width * NOTE)
            carrier.up = 11
            for pin in self.grid.routes[edge] if edge.style == "bundle" else ():
                slot = pin.other.slot
                slot.up = slot.down = SPREAD + 3 * (slot.vertex is not None)

    def _size_vertex(self, vertex: Vertex, slot: Slot) -> None:
        if vertex.item is None:
            return
        if isinstance(vertex.item, Sum) or vertex.kind == "member":
            shape = self._box(vertex, slot)
        else:
            shape = node_shape(vertex, _label(vertex.item))
            for pin in slot.sides[-slot.apex] if vertex.ordered else ():
                pin.dy = pin.order * 20
        self.shapes[slot] = shape
        slot.width, slot.up, slot.down = shape.width, shape.height / 2, shape.height / 2
        if vertex.kind == "Tinv":
            slot.up += 7
        if loops := plain_loops(self.grid, slot):
            slot.up += LOOP - 5 + 6 * (len(loops) - 1)
            slot.width = max(slot.width, 16 + 8 * (len(loops) - 1))

    def _box(self, vertex: Vertex, slot: Slot) -> Shape:
        bundles = {end for e in self.carriers if e.style == "bundle" for end in e.ends}
        height = 26.0
        for pins in slot.sides.values():
            heights = [PITCH + (2 * SPREAD - 10) * (pin.end in bundles) for pin in pins]
            y = -sum(heights) / 2
            for pin, size in zip(pins, heights, strict=True):
                pin.dy, y = y + size / 2, y + size
            height = max(height, sum(heights) - 6)
        ports = [
            (pin, self._port_name(vertex, pin)) for pins in slot.sides.values() for pin in pins
        ]
        margin = max((name.width * NOTE for _, name in ports), default=0) + 7
        label, marks = None, list[Mark]()
        if isinstance(vertex.item, Sum):
            inner = self.draw_sum(vertex.item, {p.end.wire.name: p.side for p, _ in ports if p.end})
            marks += inner.moved(-inner.width / 2, (inner.up - inner.down) / 2).marks
            width, height = inner.width + 20, max(height, inner.up + inner.down + 16)
        else:
            label = member_name(vertex.item) if vertex.item else maths.space(0)
            width = label.width * LABEL
        width += 2 * margin
        for pin, name in ports:
            x = pin.side * (width / 2 - 3 - name.width * NOTE / 2)
            marks.append(Text(name, x, pin.dy, NOTE, "name"))
        self.contents[slot] = Drawing(tuple(marks))
        return Shape(vertex.kind, 0, 0, width, height, label, source=vertex)

    def _port_name(self, vertex: Vertex, pin: Pin) -> Formula:
        """A member's ports take their names from its definition, or else are numbered."""
        if pin.end is None:
            return maths.space(0)
        if not isinstance(vertex.item, Node):
            return wire_name(pin.end.wire)
        family = self.families.get(vertex.item.kind)
        if family and len(family.params) == len(vertex.item.args):
            values = {p.name: arg for p, arg in zip(family.params, vertex.item.args, strict=True)}
            formals = unroll_wires(substitute_wire(wire, values) for wire in family.wires)
            if list(map(_is_range, formals)) == list(map(_is_range, vertex.item.wires)):
                formal = formals[pin.end.port]
                alone = sum(other.name == formal.name for other in formals) == 1
                return maths.name(formal.name) if alone else wire_name(formal)
        return maths.symbol(str(pin.end.port + 1))

    def _extents(self) -> dict[int, tuple[float, float]]:
        grid = self.grid
        extents: dict[int, tuple[float, float]] = {}
        x = 0.0
        for column in grid.columns:
            slots = grid.column(column)
            x += grid.padding(column, 0)
            width = max(slot.width for slot in slots)
            for frame, (low, high) in grid.spans.items():
                if high == column:
                    start = extents[low][0] if low < column else x
                    width = max(width, _title(frame).width - 8 - (x - start))
            extents[column] = x, x + width
            pins = [pin for slot in slots for pin in slot.sides[1]]
            rises = [abs(p.slot.y + p.dy - p.other.slot.y - p.other.dy) for p in pins]
            steep = min(0.42 * max(rises, default=0) + 12, 90)
            x += width + grid.padding(column, 1) + (max(_GAP, steep) if pins else _GAP - 4)
        return extents

    def drawing(self, names: bool) -> Drawing:
        return fitted(self._marks(names))

    def _marks(self, names: bool) -> Iterator[Mark]:
        grid, extents = self.grid, self.extents
        for frame, (low, high) in grid.spans.items():
            left = extents[low][0] - grid.padding(low, 0, frame)
            right = extents[high][1] + grid.padding(high, 1, frame)
            top, bottom = (rim[0].y for rim in grid.rims[frame])
            size = (left + right) / 2, (top + bottom) / 2, right - left, bottom - top
            yield Outline("each" if isinstance(frame.block, Each) else "brackets", *size)
            yield from _title(frame).moved(left + 5, top + 3 + _title(frame).up).marks
        for edge in grid.graph.edges:
            yield from strands(grid, edge, extents)
        for edge, slot in self.carriers.items():
            lift = 0 if edge.style == "bundle" else 8
            yield Text(_mark(edge), middle(slot, extents), slot.y - lift, NOTE, "bundle")
        for vertex, slot in grid.slots.items():
            x = middle(slot, extents)
            if vertex.is_boundary:
                yield from self._boundary(vertex, slot, names)
                continue
            yield replace(self.shapes[slot], x=x, y=slot.y, apex=self._apex(vertex, slot))
            if slot in self.contents:
                yield from self.contents[slot].moved(x, slot.y).marks

    def _apex(self, vertex: Vertex, slot: Slot) -> tuple[int, int]:
        if vertex.kind in ("T", "Tinv") and not slot.apex:
            head = self.grid.graph.around[vertex][0][2].vertex
            return 0, 1 if self.grid.slots[head].y > slot.y else -1
        return slot.apex, 0

    def _boundary(self, vertex: Vertex, slot: Slot, names: bool) -> Iterator[Mark]:
        side = 1 if vertex.kind == "output" else -1
        x = self.extents[slot.column][side > 0]
        yield Shape(vertex.kind, x, slot.y, 0, 0, source=vertex)
        if names and vertex.wire:
            labels = [(vertex.wire, 0)]
            if self.grid.graph.around[vertex][0][0].style == "bundle":
                labels = [
                    (_bound(vertex.wire, False), -SPREAD),
                    (_bound(vertex.wire, True), SPREAD),
                ]
            for wire, dy in labels:
                name = wire_name(wire)
                yield Text(name, x + side * (4 + name.width * NOTE / 2), slot.y + dy, NOTE, "name")


def _is_range(wire: Wire) -> bool:
    return any(isinstance(index, Range) for index in wire.index)


def _title(frame: Frame) -> Drawing:
    size = NOTE if isinstance(frame.block, Each) else LABEL
    return fitted([Text(heading(frame.block), 0, 0, size, "operator")])
