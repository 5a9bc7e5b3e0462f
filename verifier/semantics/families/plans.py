"""Advice on the order and direction of runs, so that the two ends of each wire keep in step.

No verdict rests on it: any order cuts a range rightly.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from verifier.diagram.labels import (
    ONE,
    Expr,
    Over,
    Var,
    add,
    collect,
    free_names,
    linear_terms,
    mul,
    sub,
    subterms,
)
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import Each, Items, Node, Range, nodes, walk
from verifier.semantics.families.cells import Cell
from verifier.semantics.families.runs import Plan
from verifier.semantics.families.settling import settled

Repeat = Each | Over | tuple[str, int, Range]  # the last is one axis of a bundle
_INDEX = Var("#")
_MOST = 4  # runs in one range whose every order is weighed


@dataclass(frozen=True)
class _Loop:
    """A range, and where its index leads: a name, an axis, an index. Constants are left out."""

    low: Expr
    length: Expr
    touches: frozenset[tuple[str, int, Expr]]


class Plans:
    def __init__(self, cell: Cell, items: Items, mirrored: bool) -> None:
        self.cell, self.sign = cell, -1 if mirrored else 1
        self._loop = cache(self._describe)
        self._chosen: dict[_Loop, Plan] = {}
        options = {loop: self._options(loop) for loop in map(self._loop, _repeats(items))}
        marks: set[object] = set()
        while options:  # first the range that is best tied to those before, then the shortest
            scored = [
                (
                    sum(bool(m & marks) for m in runs) / max(len(runs), 1),
                    -len(plans),
                    loop,
                    plan,
                    runs,
                )
                for loop, plans in options.items()
                for plan, runs in plans
            ]
            _, _, loop, self._chosen[loop], runs = max(scored, key=lambda entry: entry[:2])
            marks.update(*runs)
            del options[loop]

    def of(self, repeat: Repeat) -> Plan:
        return self._chosen.get(self._loop(repeat), ())

    def order(self) -> list[str]:
        """The counts, in the order in which their runs stand."""
        plans = sorted(self._chosen.values(), key=len, reverse=True)
        counts = [*(count for plan in plans for count, _ in plan), *map(Var, self.cell.counts)]
        return [count.name for count in dict.fromkeys(counts) if isinstance(count, Var)]

    def _symbolic(self, expr: Expr, var: str = "#") -> Expr:
        terms = linear_terms(settled(self.cell, substitute(expr, {**self.cell.sizes, var: _INDEX})))
        return collect(add(*(mul(slope, term) for term, slope in terms.items() if term != ONE)))

    def _describe(self, repeat: Repeat) -> _Loop:
        touches: set[tuple[str, int, Expr]]
        if isinstance(repeat, tuple):
            name, axis, span = repeat
            low, high, touches = span.low, span.high, {(name, axis, _INDEX)}
        else:
            low, high = repeat.low, repeat.high
            touches = {
                (name, axis, self._symbolic(part, repeat.var))
                for name, index in _indexed(repeat)
                for axis, part in enumerate(index)
                if not isinstance(part, Range) and repeat.var in free_names(part)
            }
        low, high = self._symbolic(low), self._symbolic(high)
        return _Loop(low, collect(sub(high, low)), frozenset(touches))

    def _options(self, loop: _Loop) -> list[tuple[Plan, list[set[object]]]]:
        slopes, _ = self.cell.form(loop.length) or ({}, 0)
        if min(slopes.values(), default=0) < 0 or sum(slopes.values()) > _MOST:
            slopes = {}
        plans = (tuple((count, self.sign * stride) for count, stride in p) for p in _plans(slopes))
        return [(plan, list(_marks(loop, plan))) for plan in plans]


def _plans(slopes: dict[str, int]) -> Iterator[Plan]:
    if not any(slopes.values()):
        yield ()
    for count, slope in slopes.items():
        for stride in (*range(slope, 0, -1), *range(-slope, 0)):
            for rest in _plans({**slopes, count: slope - abs(stride)}):
                yield ((Var(count), stride), *rest)


def _marks(loop: _Loop, plan: Plan) -> Iterator[set[object]]:
    """For each run, the indices that it touches, in terms of its counter."""
    low = loop.low
    for count, stride in plan:
        start, low = low, add(low, mul(abs(stride), count))
        index = add(start if stride > 0 else low, mul(stride, _INDEX))
        yield {(n, k, count, collect(substitute(e, {"#": index}))) for n, k, e in loop.touches}


def _repeats(items: Items) -> Iterator[Repeat]:
    for item in walk(items):
        if isinstance(item, Each):
            yield item
        elif isinstance(item, Node):
            yield from (
                part for arg in item.args for part in subterms(arg) if isinstance(part, Over)
            )
            for wire in item.wires:
                yield from (
                    (wire.name, k, part)
                    for k, part in enumerate(wire.index)
                    if isinstance(part, Range)
                )


def _indexed(loop: Each | Over) -> Iterator[tuple[str, tuple[Expr | Range, ...]]]:
    inside = list(nodes(loop.body)) if isinstance(loop, Each) else []
    labels = [loop.body] if isinstance(loop, Over) else [arg for n in inside for arg in n.args]
    yield from ((wire.name, wire.index) for node in inside for wire in node.wires)
    yield from (
        (v.name, v.index) for label in labels for v in subterms(label) if isinstance(v, Var)
    )
