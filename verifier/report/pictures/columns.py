"""Chooses each vertex's column, by local search from several readings of the diagram.

Costs are in columns of wire. They are a matter of taste, tuned on the library's pictures.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import inf
from operator import ne

from verifier.report.pictures.graph import Frame, Graph, Vertex, shared_depth

Hints = Mapping[Vertex, tuple[float, float]]  # where the diagram before had the same vertex
POINTED = ("T", "Tinv", "W")
_FAR = 10**6  # the columns of the boundary, until the others are known
_GROUP = 14  # vertices moved at once


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)


def apex_side(sides: Sequence[int], heads: Sequence[bool]) -> tuple[int, int]:
    """The side (-1 is left) to which a triangle points, and how many wires must turn round."""
    vote = sum(side * (1.01 if head else -1) for side, head in zip(sides, heads, strict=True))
    apex = 1 if vote > 0 else -1
    return apex, sum(s != (apex if head else -apex) for s, head in zip(sides, heads, strict=True))


class Columns:
    """The search. A state lists each vertex's column, in the graph's order."""

    def __init__(self, graph: Graph, hints: Hints) -> None:
        self.vertices = vertices = graph.vertices
        self.hints = hints
        number = {vertex: k for k, vertex in enumerate(vertices)}
        self.size = sum(not vertex.is_boundary for vertex in vertices)
        # For each vertex and wire: the neighbour, the fewest columns to it, and its hinted side.
        self.wires: list[list[tuple[int, int, int | None]]] = []
        self.heads: list[list[bool]] = []
        for vertex in vertices:
            around = [entry for entry in graph.around[vertex] if entry[2].vertex is not vertex]
            others = [far.vertex for _, _, far in around]
            self.heads.append([near.port == 0 for _, near, _ in around])
            self.wires.append([])
            for (edge, _, _), other in zip(around, others, strict=True):
                pair = vertex, other
                upright = vertex.frames == other.frames and not any(
                    v.ordered or v.kind in ("W", "Id") for v in pair
                )
                apart = 2 if edge.is_marked or others.count(other) > 1 else int(not upright)
                known = vertex in hints and other in hints
                side = _sign(round(hints[other][0] - hints[vertex][0])) if known else None
                self.wires[-1].append((number[other], apart, side))
        self.inputs = [number[v] for v in vertices if v.kind == "input"]
        self.outputs = [number[v] for v in vertices if v.kind == "output"]
        self.near = [[u for u, _, _ in wires if u < self.size] for wires in self.wires]
        self.effects: list[int] = []
        self.states: list[int] = []
        for part in graph.components():
            kinds = {vertex.kind for vertex in part if vertex.is_boundary}
            if len(kinds) == 1:
                group = self.effects if "input" in kinds else self.states
                group += [number[vertex] for vertex in part if not vertex.is_boundary]
        self.members: dict[Frame, list[int]] = {}
        self.visitors: dict[Frame, list[int]] = {}
        for v, vertex in enumerate(vertices):
            for frame in vertex.frames:
                self.members.setdefault(frame, []).append(v)
            for u in self.near[v]:
                for frame in vertex.frames[shared_depth(vertex.frames, vertices[u].frames) :]:
                    self.visitors.setdefault(frame, []).append(u)

    def vertex_cost(self, v: int, state: list[int]) -> float:
        here = state[v]
        cost = 0.0
        sides = []
        for u, apart, hint in self.wires[v]:
            step = state[u] - here
            side = (step > 0) - (step < 0)
            sides.append(side)
            if u < self.size:
                if step * side < apart:
                    return inf
                cost += 0.2 + 0.3 * step * side if side else 0.55
                cost += 0.03 * (side * (u - v) < 0) + 0.3 * (hint is not None and hint != side)
        upright = sides.count(0)
        if upright > 2 or (upright == 2 and self._on_ring(v, state)):
            return inf
        vertex = self.vertices[v]
        if vertex.kind in POINTED and upright < 2:
            return inf if upright else cost + 2.5 * apex_side(sides, self.heads[v])[1]
        if vertex.ordered:
            changes = sum(a != b for a, b in pairwise(sides))
            # The notation gives a box no inputs, but they are usually its first wires.
            usual = [-1 if 2 * k < len(sides) > 1 else 1 for k in range(len(sides))]
            return cost + 1.5 * abs(changes - 1) + 0.6 * sum(map(ne, sides, usual))
        through = -1 in sides and 1 in sides
        if len(sides) == 1:
            return cost + 1.2 * upright
        if len(sides) == 2:
            return cost + (0 if through else (1.1, 1.0, 0.2)[upright])
        return cost + 0.35 * (not through) + 0.3 * (upright == 2)

    def _on_ring(self, v: int, state: list[int]) -> bool:
        before, here = -1, v
        for _ in range(self.size):
            onward = [u for u in self.near[here] if state[u] == state[v] and u != before]
            if not onward or onward[0] == v:
                return bool(onward)
            before, here = here, onward[0]
        return True

    def overall_cost(self, state: list[int]) -> float:
        inner = state[: self.size]
        first, last = min(inner), max(inner)
        cost = 0.35 * (last - first)
        cost += 0.15 * sum(state[self.near[b][0]] - first for b in self.inputs)
        cost += 0.15 * sum(last - state[self.near[b][0]] for b in self.outputs)
        if self.effects and self.states and len(self.effects) + len(self.states) == self.size:
            overlap = max(state[v] for v in self.effects) - min(state[v] for v in self.states)
            cost += 1.2 * max(0, overlap + 1)
        for frame, members in self.members.items():
            low, high = min(state[v] for v in members), max(state[v] for v in members)
            cost += 0.2 * (high - low)
            cost += 1.5 * sum(low <= state[u] <= high for u in self.visitors.get(frame, ()))
        return cost

    def cost(self, state: list[int]) -> float:
        return self.overall_cost(state) + sum(self.vertex_cost(v, state) for v in range(self.size))

    def moves(self, v: int, state: list[int]) -> Iterator[tuple[list[int], int]]:
        """Groups to shift: the vertex alone, with what it would push, or with what it drags."""
        for step in (-1, 1):
            groups = [[v]]
            for direction in (step, -step):
                group = [v]
                for member in group:
                    for u, apart, _ in self.wires[member]:
                        gap = (state[u] - state[member]) * direction
                        if 0 <= gap <= max(apart, 1) and u not in group and len(group) < _GROUP:
                            group.append(u)
                if group not in groups:
                    groups.append(group)
            for group in groups:
                yield group, step
            yield [v], 2 * step

    def improved(self, start: list[int]) -> list[int]:
        """A state that no one move makes cheaper, crossings aside."""
        state = list(start)
        costs = [self.vertex_cost(v, state) for v in range(self.size)]
        overall = self.overall_cost(state)
        waiting = dict.fromkeys(range(self.size))
        for _ in range(6 * self.size):
            if not waiting:
                break
            v = next(iter(waiting))
            del waiting[v]
            for group, step in self.moves(v, state):
                touched = sorted({*group, *(u for member in group for u in self.near[member])})
                for member in group:
                    state[member] += step
                new = [self.vertex_cost(u, state) for u in touched]
                gain = sum(costs[u] for u in touched) - sum(new)
                if gain > -3 and gain + overall - (after := self.overall_cost(state)) > 1e-6:
                    overall = after
                    for u, cost in zip(touched, new, strict=True):
                        costs[u] = cost
                        waiting[u] = None
                    break
                for member in group:
                    state[member] -= step
        return self.normal(state)

    def normal(self, state: list[int]) -> list[int]:
        first = min(state[: self.size])
        return [column - first for column in state[: self.size]] + state[self.size :]

    def starts(self) -> Iterator[list[int]]:
        """States with no upright wire, each from one guess at the order from left to right."""
        written = list(range(self.size))
        from_left, from_right = self._distances(self.inputs), self._distances(self.outputs)
        if self.hints:
            places = {v: self.hints[x][0] for v, x in enumerate(self.vertices) if x in self.hints}
            yield self._layered(self._smoothed(places, [0.0] * len(self.vertices)))
        yield self._layered(written)
        if self.inputs and self.outputs:
            fixed = dict.fromkeys(self.inputs, 0.0) | dict.fromkeys(self.outputs, 1.0)
            guess = [a / (a + b) for a, b in zip(from_left, from_right, strict=True)]
            yield self._layered(self._smoothed(fixed, guess))
        if self.inputs:
            yield self._layered(from_left)
        if self.outputs:
            yield self._layered([-distance for distance in from_right])
        if self.size <= 40:
            yield self._layered(written[::-1])
            remote = sorted(written, key=lambda v: -from_right[v])
            for v in remote[:3]:
                yield self._layered(self._distances([v]))

    def _distances(self, sources: list[int]) -> list[int]:
        found = dict.fromkeys(sources, 0)
        queue = list(sources)
        for v in queue:
            for u, _, _ in self.wires[v]:
                if u not in found:
                    found[u] = found[v] + 1
                    queue.append(u)
        return [found.get(v, len(self.vertices)) for v in range(len(self.vertices))]

    def _smoothed(self, fixed: dict[int, float], guess: list[float]) -> list[float]:
        values = [fixed.get(v, value) for v, value in enumerate(guess)]
        free = [v for v, wires in enumerate(self.wires) if wires and v not in fixed]
        for _ in range(40):
            for v in free:
                values[v] = sum(values[u] for u, _, _ in self.wires[v]) / len(self.wires[v])
        return [round(value, 3) for value in values]

    def _layered(self, key: Sequence[float]) -> list[int]:
        order = sorted(range(self.size), key=lambda v: key[v])
        state: dict[int, int] = {}
        for v in order:
            after = (state[u] + max(apart, 1) for u, apart, _ in self.wires[v] if u in state)
            state[v] = max(after, default=0)
        for v in reversed(order):
            ahead = [
                state[u] - max(apart, 1)
                for u, apart, _ in self.wires[v]
                if u in state and state[u] > state[v]
            ]
            if 2 * len(ahead) > len(self.wires[v]):
                state[v] = min(ahead)
        boundary = [-_FAR] * len(self.inputs) + [_FAR] * len(self.outputs)
        return self.normal([state[v] for v in range(self.size)] + boundary)
