"""Gives each slot its height: wires as level as the order allows, and fans symmetric."""

from collections import defaultdict
from graphlib import TopologicalSorter
from itertools import pairwise

from verifier.report.pictures.grid import Grid, Pin, Slot

PITCH = 28  # between rows of nodes, in pixels
_NEARLY_LEVEL = 9


def _separation(upper: Slot, lower: Slot, stacked: bool) -> float:
    touching = upper.down + lower.up
    if upper.rim or lower.rim:
        return max(touching + 7, 12)
    if upper.vertex and lower.vertex:
        return max(touching + (16 if stacked else 9), PITCH)
    return max(touching + 10, 20 if upper.vertex or lower.vertex else 16)


def _priority(pin: Pin) -> int | None:
    """How much a stretch of wire deserves to be level (0 is most); None if it is part of a fan."""
    ends = (pin, pin.other)
    if pin.slot.rim:
        return 0
    fans = [
        sorted(end.slot.sides[end.side], key=lambda p: (p.order, p.other.place)) for end in ends
    ]
    if any(_turns(end.slot) for end in ends):
        return None
    if all(len(fan) == 1 for fan in fans):
        return 2 if any(end.slot.vertex for end in ends) else 1
    if any(a.other.place > b.other.place for fan in fans for a, b in pairwise(fan)):
        return None  # the wires into a box cross, and to level one would drag the box aside
    central = (len(f) % 2 and f[len(f) // 2] is end for f, end in zip(fans, ends, strict=True))
    return 3 if all(central) else None


def _turns(slot: Slot) -> bool:
    return (slot.vertex is None or slot.vertex.kind == "Id") and not all(slot.sides.values())


def set_heights(grid: Grid) -> None:
    columns = [grid.column(number) for number in grid.columns]
    stack_of = {s: id(stack) for stacks in grid.columns.values() for stack in stacks for s in stack}
    gaps = []
    for slots in columns:
        y = 0.0
        for upper, lower in pairwise(slots):
            gaps.append(
                (upper, lower, _separation(upper, lower, stack_of[upper] == stack_of[lower]))
            )
            lower.y = y = y + gaps[-1][2]
        for slot in slots:
            slot.y -= y / 2
    slots = [slot for column in columns for slot in column]
    pins = [pin for slot in slots for pin in slot.sides[1]]
    ranked = [(rank, pin) for pin in pins if (rank := _priority(pin)) is not None]
    level = _compatible([pin for _, pin in sorted(ranked, key=lambda entry: entry[0])])
    _solve(slots, pins, gaps, level)
    straight = [pin for pin in pins if not _turns(pin.slot) and not _turns(pin.other.slot)]
    nearly = [pin for pin in straight if _slope(pin) < _NEARLY_LEVEL]
    if any(_slope(pin) > 0.01 for pin in nearly):
        _solve(slots, pins, gaps, _compatible(level + sorted(nearly, key=_slope)))
    _centre(columns)


def _slope(pin: Pin) -> float:
    return abs(pin.slot.y + pin.dy - pin.other.slot.y - pin.other.dy)


def _compatible(pins: list[Pin]) -> list[Pin]:
    """The first of these that neither cross nor share a slot."""
    chosen: dict[int, list[Pin]] = defaultdict(list)
    for pin in pins:
        here, there = pin.slot.place, pin.other.slot.place
        others = chosen[pin.slot.column]
        if all((here - o.slot.place) * (there - o.other.slot.place) > 0 for o in others):
            others.append(pin)
    return [pin for column in chosen.values() for pin in column]


def _solve(
    slots: list[Slot], pins: list[Pin], gaps: list[tuple[Slot, Slot, float]], level: list[Pin]
) -> None:
    """Least squares on the slopes, keeping the gaps, by an augmented Lagrangian."""
    before = {pin.other.slot: pin for pin in level}
    line: dict[Slot, int] = {}  # slots joined by level wires move as one line
    shift: dict[Slot, float] = {}
    ys: list[float] = []
    for slot in slots:
        if pin := before.get(slot):
            line[slot], shift[slot] = line[pin.slot], shift[pin.slot] + pin.dy - pin.other.dy
        else:
            line[slot], shift[slot] = len(ys), 0
            ys.append(slot.y)
    springs: list[list[tuple[int, float, float]]] = [[] for _ in ys]
    pulls = [(p.slot, p.other.slot, p.other.dy - p.dy, 1.0) for p in pins]
    # Neighbours in a column attract a little, and a frame hugs its contents.
    pulls += [(a, b, -gap, 0.3 if a.rim or b.rim else 0.02) for a, b, gap in gaps]
    for a, b, offset, weight in pulls:
        if line[a] != line[b]:
            offset += shift[b] - shift[a]
            springs[line[a]].append((line[b], offset, weight))
            springs[line[b]].append((line[a], -offset, weight))
    least: dict[tuple[int, int], float] = {}
    for a, b, gap in gaps:
        key, gap = (line[a], line[b]), gap + shift[a] - shift[b]
        least[key] = max(gap, least.get(key, gap))
    _relax(ys, springs, least)
    above: dict[int, list[int]] = {k: [] for k in range(len(ys))}
    for upper, lower in least:
        above[lower].append(upper)
    for k in TopologicalSorter(above).static_order():
        ys[k] = max([ys[k], *(ys[upper] + least[upper, k] for upper in above[k])])
    for slot in slots:
        slot.y = ys[line[slot]] + shift[slot]


def _relax(
    ys: list[float],
    springs: list[list[tuple[int, float, float]]],
    least: dict[tuple[int, int], float],
) -> None:
    stiffness = 1.0
    pairs = [(upper, lower, gap) for (upper, lower), gap in least.items()]
    forces = [0.0] * len(pairs)
    walls: list[list[tuple[int, int, float, int]]] = [[] for _ in ys]
    for k, (upper, lower, gap) in enumerate(pairs):
        walls[upper].append((k, lower, gap, -1))
        walls[lower].append((k, upper, gap, 1))
    for _ in range(min(400, 20 + 60_000 // len(ys))):
        moved = 0.0
        for v, y in enumerate(ys):
            total = sum(weight * (ys[u] + offset - y) for u, offset, weight in springs[v])
            mass = sum(weight for _, _, weight in springs[v]) + stiffness * len(walls[v])
            for k, u, gap, sign in walls[v]:
                total += sign * max(0, forces[k] + stiffness * (gap - sign * (y - ys[u])))
            if mass:
                ys[v] += total / mass
                moved = max(moved, abs(total))
        for k, (upper, lower, gap) in enumerate(pairs):
            force = max(0, forces[k] + stiffness * (gap - ys[lower] + ys[upper]))
            moved, forces[k] = max(moved, abs(force - forces[k])), force
        if moved < 0.003:
            break


def _centre(columns: list[list[Slot]]) -> None:
    """Puts on one axis the runs of columns that no wire joins."""
    band: list[Slot] = []
    for column in columns:
        band += column
        if not any(slot.sides[1] for slot in column):
            ys = [slot.y for slot in band if slot.vertex] or [0]
            middle = (min(ys) + max(ys)) / 2
            for slot in band:
                slot.y -= middle
            band = []
