"""Draws each wire through its slots as smooth curves that keep clear of other nodes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from verifier.report.pictures.drawing import Curve, Point, Strand
from verifier.report.pictures.graph import Edge
from verifier.report.pictures.grid import Grid, Pin, Slot

SPREAD = 11  # from the middle of a bundle to each of its two drawn wires
LOOP = 19  # the height of a loop
Extents = Mapping[int, tuple[float, float]]  # each column's left and right edge
_Box = tuple[float, float, float, float]  # left, right, top, bottom


@dataclass(frozen=True)
class _Stop:
    """One end of a stretch of wire. Its heading is "level", "upright" or "free"."""

    x: float
    y: float
    heading: str


def _line(a: Point, b: Point) -> Curve:
    return Curve((a, a, b, b))


def middle(slot: Slot, extents: Extents) -> float:
    return sum(extents[slot.column]) / 2


def _stop(pin: Pin, extents: Extents, spread: float) -> _Stop:
    slot, side = pin.slot, pin.side
    x, y = middle(slot, extents), slot.y + pin.dy
    vertex = slot.vertex
    if vertex is None or vertex.kind == "Id":
        if slot.sides[-side] or len(slot.sides[side]) < 2:
            return _Stop(x + side * slot.width / 2, y + spread, "level")
        # A turn that is level with one of its arms would be a corner.
        top, bottom = sorted(arm.other.slot.y + arm.other.dy for arm in slot.sides[side])[:2]
        y = min(max(y, 0.65 * top + 0.35 * bottom), 0.35 * top + 0.65 * bottom)
        return _Stop(extents[slot.column][side > 0] + 5 * side, y + spread, "upright")
    if vertex.is_boundary:
        return _Stop(extents[slot.column][side > 0], y + spread, "level")
    if vertex.kind in ("member", "sum"):
        return _Stop(x + side * slot.width / 2, y + spread, "level")
    alone = len(slot.sides[side]) == 1 and not spread
    if slot.apex:
        level = alone or side == slot.apex or vertex.ordered
        return _Stop(x + side * 5, y + spread / 4, "level" if level else "free")
    reach = max(0, slot.width / 2 - 9)
    through = alone and len(slot.sides[-side]) == 1
    return _Stop(x + side * reach, y, "level" if through else "free")


def _curve(a: _Stop, b: _Stop) -> Curve:
    def handle(here: _Stop, there: _Stop) -> Point:
        dx, dy = there.x - here.x, there.y - here.y
        if here.heading == "level":
            return here.x + dx * 0.55, here.y
        if here.heading == "upright":
            return here.x, here.y + dy * 0.55
        if there.heading == "level":
            return here.x + dx * 0.2, here.y + dy * 0.6
        return here.x, here.y

    if abs(a.y - b.y) < 0.01:
        return _line((a.x, a.y), (b.x, b.y))
    return Curve(((a.x, a.y), handle(a, b), handle(b, a), (b.x, b.y)))


def _outer(grid: Grid, column: int, extents: Extents) -> tuple[float, float]:
    """A column's edges, with the frames that begin or end at it."""
    left, right = extents[column]
    return left - grid.padding(column, 0), right + grid.padding(column, 1)


def _obstacle(grid: Grid, slot: Slot, extents: Extents) -> _Box:
    x, half = middle(slot, extents), slot.width / 2
    left, right = _outer(grid, slot.column, extents) if slot.rim else (x - half, x + half)
    return left - 4, right + 4, slot.y - slot.up - 4, slot.y + slot.down + 4


def _collides(curve: Curve, obstacles: list[_Box]) -> bool:
    points = [curve.at(k / 24) for k in range(25)] if obstacles else []
    return any(
        left < x < right and top < y < bottom
        for left, right, top, bottom in obstacles
        for x, y in points
    )


def _stretch(grid: Grid, pin: Pin, extents: Extents, spread: float) -> list[Curve]:
    ends = (pin, pin.other)
    a, b = (_stop(end, extents, spread) for end in ends)
    obstacles = [
        _obstacle(grid, slot, extents)
        for end in ends
        for slot in grid.column(end.slot.column)
        if slot.width or slot.rim
        if slot is not end.slot and not (slot.vertex and slot.vertex.is_boundary)
        if slot.y + slot.down + 4 > min(a.y, b.y) and slot.y - slot.up - 4 < max(a.y, b.y)
    ]
    if not _collides(curve := _curve(a, b), obstacles):
        return [curve]
    a, b = (_Stop(s.x, s.y, "level" if s.heading == "free" else s.heading) for s in (a, b))
    if not _collides(curve := _curve(a, b), obstacles):
        return [curve]
    # Between two columns there is nothing to hit.
    c, d = (
        stop
        if stop.heading == "upright"
        else replace(stop, x=_outer(grid, end.slot.column, extents)[end.side > 0])
        for end, stop in zip(ends, (a, b), strict=True)
    )
    return [_curve(p, q) for p, q in pairwise((a, c, d, b)) if p != q]


def _merged(curves: list[Curve]) -> tuple[Curve, ...]:
    """Gaps bridged, and level lines that follow one another made one."""
    whole: list[Curve] = []
    for curve in curves:
        if whole and whole[-1].points[3] != curve.points[0]:
            whole.append(_line(whole[-1].points[3], curve.points[0]))
        whole.append(curve)
    merged: list[Curve] = []
    for curve in whole:
        start, end = curve.points[0], curve.points[3]
        if merged and all(abs(y - end[1]) < 0.01 for _, y in (*merged[-1].points, start)):
            first = merged[-1].points[0]
            if (start[0] - first[0]) * (end[0] - start[0]) >= 0:
                merged[-1] = _line(first, end)
                continue
        merged.append(curve)
    return tuple(merged)


def _loop(x: float, y: float, height: float, width: float) -> tuple[Curve, ...]:
    top = y - height
    return (
        Curve(((x, y), (x - width, y - height / 2), (x - width, top), (x, top))),
        Curve(((x, top), (x + width, top), (x + width, y - height / 2), (x, y))),
    )


def _circle(x: float, y: float) -> tuple[Curve, ...]:
    r = LOOP / 2
    a, b = (x, y + r), (x, y - r)
    left, right = x - 4 * r / 3, x + 4 * r / 3
    return Curve((a, (left, a[1]), (left, b[1]), b)), Curve((b, (right, b[1]), (right, a[1]), a))


def plain_loops(grid: Grid, slot: Slot) -> list[Edge]:
    around = grid.graph.around[slot.vertex] if slot.vertex else []
    loops = (edge for edge, near, far in around if near.vertex is far.vertex)
    return [edge for edge in dict.fromkeys(loops) if edge not in grid.routes]


def strands(grid: Grid, edge: Edge, extents: Extents) -> list[Strand]:
    a, b = (grid.slots[end.vertex] for end in edge.ends)
    if edge not in grid.routes:
        x = middle(a, extents)
        if a is not b:
            return [Strand((_line((x, a.y), (x, b.y)),), edge)]
        if edge.ends[0].vertex.kind == "Id":
            return [Strand(_circle(x, a.y), edge)]
        loops = plain_loops(grid, a)
        k = loops.index(edge)
        return [Strand(_loop(x, a.y, a.up - 6 * (len(loops) - 1 - k), 12 + 5 * k), edge)]
    pins = grid.routes[edge]
    found = []
    for spread in (-SPREAD, SPREAD) if edge.style == "bundle" else (0,):
        if len(pins) == 2 and a is b:
            found.append(Strand(_ear(pins, extents, spread), edge))
            continue
        curves = [curve for pin in pins for curve in _stretch(grid, pin, extents, spread)]
        if b.vertex and b.vertex.is_boundary:
            end = curves[-1].points[3]
            tip = extents[b.column][b.vertex.kind == "output"]
            curves += [_line(end, (tip, end[1]))] if tip != end[0] else []
        found.append(Strand(_merged(curves), edge))
    return found


def _ear(pins: list[Pin], extents: Extents, spread: float) -> tuple[Curve, ...]:
    """A loop that leaves and returns on one side of a vertex."""
    a, b = _stop(pins[0], extents, spread), _stop(pins[1].other, extents, -spread)
    turn = _stop(pins[0].other, extents, 0)
    x, y = turn.x, turn.y
    lift = 10 if a.y <= b.y else -10
    return (
        Curve(((a.x, a.y), ((a.x + x) / 2, a.y - lift), (x, y - lift), (x, y))),
        Curve(((x, y), (x, y + lift), ((b.x + x) / 2, b.y + lift), (b.x, b.y))),
    )
