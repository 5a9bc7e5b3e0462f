"""Columns of slots, ordered for few crossings.

A wire has a slot in each column that it passes, so that it need meet no node. A frame has one
for its top and one for its bottom.
"""

from __future__ import annotations

from bisect import bisect_right, insort
from dataclasses import dataclass, field
from itertools import combinations, groupby, pairwise
from math import inf

from verifier.report.pictures.columns import POINTED, Columns, Hints, apex_side
from verifier.report.pictures.graph import Edge, End, Frame, Graph, Vertex

CROSSING = 1.3  # its cost, in columns of wire
_MARGIN = 9  # pixels inside a frame
_EFFORT = 9000  # slots ordered in the search for one diagram's columns


@dataclass(eq=False)
class Slot:
    column: int
    frames: tuple[Frame, ...] = ()
    vertex: Vertex | None = None
    rim: int = 0  # -1 at a frame's top, 1 at its bottom
    apex: int = 0  # where a triangle points; 0 if it is upright
    sides: dict[int, list[Pin]] = field(default_factory=lambda: {-1: [], 1: []})
    place: float = 0  # in its column, counted from the middle
    width: float = 0
    up: float = 0
    down: float = 0
    y: float = 0


@dataclass(eq=False)
class Pin:
    """Where a wire leaves a slot for the next column."""

    slot: Slot
    side: int
    end: End | None = None
    order: float = 0  # among an ordered vertex's pins, within a half of 0
    dy: float = 0
    other: Pin = field(init=False)

    @property
    def place(self) -> float:
        return self.slot.place + self.order


Stack = list[Slot]  # slots joined by upright wires, which stay together


class Grid:
    def __init__(self, graph: Graph, state: list[int], hints: Hints) -> None:
        self.graph = graph
        self.hints = hints
        self.slots = {v: Slot(c, v.frames, v) for v, c in zip(graph.vertices, state, strict=True)}
        self.routes: dict[Edge, list[Pin]] = {}  # the pin from which each stretch starts
        self.spans: dict[Frame, tuple[int, int]] = {}
        self.rims: dict[Frame, tuple[list[Slot], list[Slot]]] = {}
        self._passing: list[Slot] = []
        sides = self._sides()
        self._place_boundary(sides)
        self._add_frames()
        for edge in graph.edges:
            self._add_route(edge, sides)
        for vertex, slot in self.slots.items():
            for pins in slot.sides.values() if vertex.ordered else ():
                pins.sort(key=lambda pin: (pin.end.port, pin.end.offset) if pin.end else (0, 0))
                for k, pin in enumerate(pins):
                    pin.order = (k + 0.5) / len(pins) - 0.5
        self.columns = self._stacks()

    def _sides(self) -> dict[End, int]:
        """The side on which each wire leaves its vertex; 0 for upright wires and plain loops."""
        sides = {}
        for vertex, slot in self.slots.items():
            around = self.graph.around[vertex]
            steps = [self.slots[far.vertex].column - slot.column for _, _, far in around]
            signs = [(step > 0) - (step < 0) for step in steps]
            loops = [far.vertex is vertex for _, _, far in around]
            if vertex.kind in POINTED and (any(signs) or all(loops)):
                heads = [near.port == 0 for _, near, _ in around]
                slot.apex = apex_side(signs, heads)[0]
                signs = [slot.apex if head else -slot.apex for head in heads]
            for (edge, near, _), sign, loop in zip(around, signs, loops, strict=True):
                if loop and not sign and (vertex.ordered or edge.is_marked):
                    sign = -1 if near is edge.ends[0] else 1
                sides[near] = sign
        return sides

    def _place_boundary(self, sides: dict[End, int]) -> None:
        reach = [slot.column for vertex, slot in self.slots.items() if not vertex.is_boundary]
        for edge in self.graph.edges:
            for near, far in (edge.ends, edge.ends[::-1]):
                here, there = self.slots[near.vertex].column, self.slots[far.vertex].column
                if sides[near] * (there - here) <= 0:
                    reach.append(here + sides[near])
        for vertex, slot in self.slots.items():
            if vertex.is_boundary:
                slot.column = min(reach) - 1 if vertex.kind == "input" else max(reach) + 1

    def _add_frames(self) -> None:
        paths = {}
        for slot in self.slots.values():
            for depth, frame in enumerate(slot.frames):
                low, high = self.spans.get(frame, (slot.column, slot.column))
                self.spans[frame] = min(low, slot.column), max(high, slot.column)
                paths[frame] = slot.frames[: depth + 1]
        for frame, (low, high) in self.spans.items():
            top, bottom = (
                [Slot(column, paths[frame], rim=rim) for column in range(low, high + 1)]
                for rim in (-1, 1)
            )
            self.rims[frame] = top, bottom
            self._passing += top + bottom
            for a, b in (*pairwise(top), *pairwise(bottom)):
                _join(a, b)

    def _add_route(self, edge: Edge, sides: dict[End, int]) -> None:
        a, b = edge.ends
        if not sides[a]:
            return
        start, stop = self.slots[a.vertex], self.slots[b.vertex]
        first, last = start.column + sides[a], stop.column + sides[b]
        step = 1 if last >= first else -1
        columns = list(range(first, last + step, step))
        if first == stop.column and last == start.column:
            columns = []
        passing = [Slot(column, self._frames_at(column, start, stop)) for column in columns]
        self._passing += passing
        pins = [_join(here, there) for here, there in pairwise([start, *passing, stop])]
        pins[0].end, pins[-1].other.end = a, b
        self.routes[edge] = pins

    def _frames_at(self, column: int, *ends: Slot) -> tuple[Frame, ...]:
        """A wire stays in its ends' frames for as long as they last."""
        return max(
            (
                tuple(f for f in end.frames if self.spans[f][0] <= column <= self.spans[f][1])
                for end in ends
            ),
            key=len,
        )

    def _stacks(self) -> dict[int, list[Stack]]:
        joined: dict[Slot, list[Slot]] = {slot: [] for slot in self.slots.values()}
        for edge in self.graph.edges:
            a, b = (self.slots[end.vertex] for end in edge.ends)
            if edge not in self.routes and a is not b:
                joined[a].append(b)
                joined[b].append(a)
        stacks: list[Stack] = []
        seen: set[Slot] = set()
        for slot, others in joined.items():
            if len(others) < 2 and slot not in seen:
                stacks.append(stack := [slot])
                for member in stack:
                    seen.add(member)
                    stack += [other for other in joined[member] if other not in seen]
        stacks += [[slot] for slot in self._passing]
        stacks.sort(key=lambda stack: stack[0].column)
        return {c: list(group) for c, group in groupby(stacks, lambda stack: stack[0].column)}

    def column(self, number: int) -> list[Slot]:
        return [slot for stack in self.columns[number] for slot in stack]

    def padding(self, column: int, side: int, within: Frame | None = None) -> float:
        """The room for the frames that begin (side 0) or end (side 1) at a column."""
        depths = [
            sum(self.spans[frame][side] == column for frame in frames)
            for slot in self.column(column)
            if within is None or within in slot.frames
            for frames in [slot.frames[slot.frames.index(within) :] if within else slot.frames]
        ]
        return _MARGIN * max(depths)

    def _number(self, column: int) -> None:
        slots = self.column(column)
        for k, slot in enumerate(slots):
            slot.place = k - (len(slots) - 1) / 2

    def _sort(self, column: int, wanted: dict[Slot, float]) -> None:
        stacks = self.columns[column]
        for stack in stacks:
            if wanted[stack[0]] > wanted[stack[-1]]:
                stack.reverse()
        self.columns[column] = self._nested(stacks, wanted, 0)
        self._number(column)

    def _nested(self, stacks: list[Stack], wanted: dict[Slot, float], depth: int) -> list[Stack]:
        groups: list[list[Stack]] = []
        framed: dict[Frame, list[Stack]] = {}
        for stack in stacks:
            if len(stack[0].frames) > depth:
                framed.setdefault(stack[0].frames[depth], []).append(stack)
            else:
                groups.append([stack])
        inner = [self._nested(framed[f], wanted, depth + 1) for f in self.spans if f in framed]

        def key(group: list[Stack]) -> float:
            if len(group) == 1 and group[0][0].rim:
                return group[0][0].rim * inf
            slots = [slot for stack in group for slot in stack]
            values = [wanted[slot] for slot in slots if not slot.rim] or [wanted[slots[0]]]
            return sum(values) / len(values)

        # Frames keep their written order in every column, or they could not be rectangles.
        frames = iter(inner)
        ordered = sorted(groups + inner, key=key)
        return [stack for group in ordered for stack in (next(frames) if group[1:] else group)]

    def _sweep(self, columns: list[int], sides: tuple[int, ...]) -> None:
        for column in columns:
            wanted = {}
            for slot in self.column(column):
                pins = [pin for side in sides for pin in slot.sides[side]]
                places = [pin.other.place for pin in pins] or [slot.place]
                wanted[slot] = sum(places) / len(places)
            self._sort(column, wanted)

    def _swap_neighbours(self, columns: list[int]) -> None:
        for column in columns:
            stacks = self.columns[column]
            for stack in stacks:
                if sum(_gain([a], [b]) for a, b in combinations(stack, 2)) > 0:
                    stack.reverse()
            for k in (*range(len(stacks) - 1), *range(len(stacks) - 3, -1, -1)):
                a, b = stacks[k : k + 2]
                if a[0].frames == b[0].frames and not (a[0].rim or b[0].rim) and _gain(a, b) > 0:
                    stacks[k : k + 2] = b, a
            self._number(column)

    def crossings(self) -> int:
        count = 0
        for column in self.columns:
            pins = [pin for slot in self.column(column) for pin in slot.sides[1]]
            seen: list[float] = []
            for _, place in sorted((pin.place, pin.other.place) for pin in pins):
                count += len(seen) - bisect_right(seen, place)
                insort(seen, place)
        return count

    def _disorder(self) -> float:
        cost = CROSSING * self.crossings()
        for column in self.columns if self.hints else ():
            known = self._hints_of(self.column(column))
            cost += 0.2 * sum(a > b + 1 for a, b in pairwise(known))
        return cost

    def order(self, rounds: int) -> float:
        """Orders each column, and returns the cost of the crossings that are left."""
        fixed = {slot.column for vertex, slot in self.slots.items() if vertex.is_boundary}
        free = [column for column in self.columns if column not in fixed]
        for column in self.columns:
            self._number(column)
        for column in free:
            self._sort(column, {slot: self._hinted(slot) for slot in self.column(column)})
        best = self._disorder(), self._copy()
        sweeps = ((free[::-1], (1,)), (free, (-1,)), (free[::-1], (-1, 1)), (free, (-1,)))
        for k in range(rounds):
            if not best[0]:
                break
            self._sweep(*sweeps[k % 4])
            self._swap_neighbours(sweeps[k % 4][0][::-1])
            if (cost := self._disorder()) < best[0]:
                best = cost, self._copy()
        self.columns = best[1]
        for column in self.columns:
            self._number(column)
        return best[0]

    def _hints_of(self, slots: list[Slot]) -> list[float]:
        return [self.hints[s.vertex][1] for s in slots if s.vertex and s.vertex in self.hints]

    def _hinted(self, slot: Slot) -> float:
        near = [pin.other.slot for pins in slot.sides.values() for pin in pins]
        known = self._hints_of([slot]) or self._hints_of(near)
        return sum(known) / len(known) if known else 0

    def _copy(self) -> dict[int, list[Stack]]:
        return {c: [list(stack) for stack in stacks] for c, stacks in self.columns.items()}

    def __len__(self) -> int:
        return len(self.slots) + len(self._passing)


def _join(a: Slot, b: Slot) -> Pin:
    side = b.column - a.column
    here, there = Pin(a, side), Pin(b, -side)
    here.other, there.other = there, here
    a.sides[side].append(here)
    b.sides[-side].append(there)
    return here


def _gain(upper: Stack, lower: Stack) -> int:
    """How many crossings go if two neighbours change places."""
    gain = 0
    for side in (-1, 1):
        below = [pin.other.place for slot in lower for pin in slot.sides[side]]
        for slot in upper:
            for pin in slot.sides[side]:
                place = pin.other.place
                for other in below:
                    gain += (place > other) - (place < other)
    return gain


def arrange(graph: Graph, hints: Hints) -> Grid:
    """The cheapest grid that a fixed amount of search finds."""
    search = Columns(graph, hints)
    tried: dict[tuple[int, ...], tuple[float, Grid]] = {}
    best: tuple[float, list[int]] = inf, []
    effort = _EFFORT

    def attempt(state: list[int]) -> bool:
        nonlocal best, effort
        if tuple(state) in tried or (cost := search.cost(state)) >= best[0] - 1e-6:
            return False
        grid = Grid(graph, state, hints)
        effort -= 4 * len(grid)
        cost += grid.order(4)
        tried[tuple(state)] = cost, grid
        if cost < best[0] - 1e-6:
            best = cost, state
        return best[1] is state

    starts = [list(start) for start in dict.fromkeys(map(tuple, search.starts()))]
    for state in sorted(map(search.improved, starts), key=search.cost):
        attempt(state)
    for state in starts if effort > 0 else ():
        attempt(state)
    improving = True
    while improving and effort > 0:
        improving = False
        for v in range(search.size):
            for group, step in search.moves(v, best[1]) if effort > 0 else ():
                moved = [column + step * (u in group) for u, column in enumerate(best[1])]
                effort -= search.size // 8
                if attempt(search.normal(moved)):
                    improving = True
                    break
    cost, grid = tried[tuple(best[1])]
    if grid.crossings():
        longer = Grid(graph, best[1], hints)
        if search.cost(best[1]) + longer.order(12) < cost:
            return longer
    return grid
