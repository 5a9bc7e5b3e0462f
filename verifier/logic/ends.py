"""Wire ends at symbolic sizes: how many of them lie on each wire.

A run is a set of ends: a bundle, or a run repeated by an `each`. Every question here is about runs
of one name and one number of indices, and is asked of a general wire of that name.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from verifier import limits
from verifier.diagram.expansion import expand_wires, fold_powers, integer
from verifier.diagram.labels import (
    ONE,
    TRUE,
    ZERO,
    Expr,
    Num,
    Op,
    Var,
    add,
    all_of,
    any_of,
    collect,
    compare,
    free_names,
    linear_terms,
    mul,
    sub,
    truth,
)
from verifier.diagram.substitution import Values, integers, substitute, substitute_wire
from verifier.diagram.terms import Param, Range, Wire, index_parts
from verifier.errors import Undecided
from verifier.logic.context import Context
from verifier.logic.prover import entails


@dataclass(frozen=True, slots=True)
class Repeated:
    """`run` for each `var` in `low..high`. No parameter can have the name of `var`."""

    var: str
    low: Expr
    high: Expr
    run: Run


Run = Wire | Repeated
Runs = tuple[Run, ...]


def bundle(run: Run) -> Wire:
    return run if isinstance(run, Wire) else bundle(run.run)


def limits_of(index: Expr | Range) -> tuple[Expr, Expr]:
    return (index.low, index.high) if isinstance(index, Range) else (index, index)


def names_in(run: Run) -> set[str]:
    if isinstance(run, Wire):
        return free_names(*index_parts(run))
    return free_names(run.low, run.high) | (names_in(run.run) - {run.var})


def put(run: Run, values: Values) -> Run:
    if isinstance(run, Wire):
        return substitute_wire(run, values)
    low, high = (collect(substitute(end, values)) for end in (run.low, run.high))
    return Repeated(run.var, low, high, put(run.run, values))


def _slope(index: Expr | Range, var: str) -> tuple[int, Expr] | None:
    """A single index as `slope*var + rest`."""
    if isinstance(index, Range):
        return None
    slope = linear_terms(index).get(Var(var), 0)
    rest = collect(sub(index, mul(slope, Var(var))))
    return (
        (slope, rest) if slope and isinstance(slope, int) and var not in free_names(rest) else None
    )


def repeated(ctx: Context, var: str, low: Expr, high: Expr, run: Run) -> Run:
    """A run in every copy of an `each`; a bundle, where the copies make one."""
    name = "#" * (1 + _depth(run))
    run = put(run, {var: Var(name)})
    if isinstance(run, Wire):
        axes = [k for k, index in enumerate(run.index) if name in free_names(*limits_of(index))]
        span = _joined(ctx, name, low, high, run.index[axes[0]]) if len(axes) == 1 else None
        if span:
            return along(run, axes[0], span)
    return Repeated(name, low, high, run)


def _depth(run: Run) -> int:
    return 0 if isinstance(run, Wire) else len(run.var)


def _joined(ctx: Context, var: str, low: Expr, high: Expr, index: Expr | Range) -> Range | None:
    """The one range that the copies of an index fill, if each starts where the last one ended."""

    def at(expr: Expr, copy: Expr) -> Expr:
        return collect(substitute(expr, {var: copy}))

    if not isinstance(index, Range):
        slope, _ = _slope(index, var) or (0, None)
        return Range(*(at(index, low), at(index, high))[::slope]) if abs(slope) == 1 else None
    size = length(at(index.low, ZERO), at(index.high, ZERO))
    shift = mul(Var(var), size)
    tiled = (compare(end, "==", add(at(end, ZERO), shift)) for end in (index.low, index.high))
    if entails(ctx.declare(Param(var, "integer")), all_of(compare(size, ">=", ZERO), *tiled)):
        return Range(at(index.low, low), at(index.high, high))
    return None


def opened(ctx: Context, wire: Wire) -> Run:
    """A bundle as a run: `e[1..n, 1..m]` is `e[i, 1..m[i]]` for each i, if m is per-copy."""
    if len(wire.index) < 2:
        return wire
    place = tuple(Var(f"@{k}") if isinstance(i, Range) else i for k, i in enumerate(wire.index))
    spans = [[ctx.ragged(end, place[:k]) for end in limits_of(i)] for k, i in enumerate(wire.index)]
    if spans == [list(limits_of(index)) for index in wire.index]:
        return wire
    singles = (
        at if isinstance(i, Range) else s[0]
        for at, i, s in zip(place, wire.index, spans, strict=True)
    )
    run: Run = Wire(wire.name, tuple(singles))
    for k in reversed(range(len(spans))):
        if isinstance(wire.index[k], Range):
            run = repeated(ctx, f"@{k}", spans[k][0], spans[k][1], run)
    return run


def written_out(runs: Iterable[Run]) -> Counter[Wire]:
    """The ends on each single wire, for runs that mention no parameter."""
    steps = (step for run in runs for step in _singles(run))
    counts = Counter(islice(steps, limits.EXPANDED_SIZE + 1))
    if counts.total() > limits.EXPANDED_SIZE:
        raise Undecided(f"the diagram has more than {limits.EXPANDED_SIZE} nodes and wires")
    return Counter({wire: count for wire, count in counts.items() if wire is not None})


def _singles(run: Run) -> Iterator[Wire | None]:
    if isinstance(run, Wire):
        yield from expand_wires((run,))
        return
    for i in integers(integer(run.low), integer(run.high)):
        yield None  # an empty copy counts against the limit too
        yield from _singles(put(run.run, {run.var: Num(i)}))


def length(low: Expr, high: Expr) -> Expr:
    """The length of a range, if that is not negative."""
    return collect(fold_powers(add(sub(high, low), 1)))


def ends_at(ctx: Context, runs: Runs, point: tuple[Expr, ...]) -> Expr:
    """How many of the ends lie on the wire with these indices."""
    counts = Counter(runs).items()
    return add(*(mul(k, _steps(ctx, run, point) or _hits(run, point)) for run, k in counts))


def _steps(ctx: Context, run: Run, point: tuple[Expr, ...]) -> Expr | None:
    """A bundle as a step up and a step down on each axis, so that neighbours' steps cancel."""
    if isinstance(run, Repeated):
        return None
    factors = []
    for (low, high), p in zip(map(limits_of, run.index), point, strict=True):
        if not entails(ctx, compare(length(low, high), ">=", ZERO)):
            return None
        factors.append(sub(_when(compare(p, ">=", low), ONE), _when(compare(p, ">", high), ONE)))
    return mul(*factors)


def _when(condition: Expr, count: Expr) -> Expr:
    if isinstance(count, Op) and count.op == "if":
        condition, count = all_of(condition, count.args[0]), count.args[1]
    return count if condition == TRUE else Op("if", (condition, count, ZERO))


def between(low: Expr, value: Expr, high: Expr) -> Expr:
    if low == high:
        return compare(value, "==", low)
    return all_of(compare(low, "<=", value), compare(value, "<=", high))


def _hits(run: Run, point: tuple[Expr, ...]) -> Expr:
    if isinstance(run, Wire):
        spans = zip(map(limits_of, run.index), point, strict=True)
        return _when(all_of(*(between(low, p, high) for (low, high), p in spans)), ONE)
    if run.var not in names_in(run.run):
        count = length(run.low, run.high)
        return _when(compare(count, ">", ZERO), mul(count, _hits(run.run, point)))
    for index, p in zip(bundle(run).index, point, strict=True):
        line = _slope(index, run.var)
        if line and not any(name.startswith("#") for name in free_names(line[1])):
            # Only this copy can reach the wire. Whether it does is asked of its own indices.
            offset = collect(mul(1 if line[0] > 0 else -1, sub(p, line[1])))
            copy = offset if abs(line[0]) == 1 else Op("div", (offset, Num(abs(line[0]))))
            hits = _hits(put(run.run, {run.var: copy}), point)
            return _when(between(run.low, copy, run.high), hits)
    raise Undecided("an index is not linear in its copy's number")


def apart(ctx: Context, a: Wire, b: Wire) -> bool:
    """Whether, on some axis, one bundle is empty or ends before the other starts."""
    axes = zip(map(limits_of, a.index), map(limits_of, b.index), strict=True)
    gaps = [compare(x[1], "<", y[0]) for axis in axes for x in axis for y in axis]
    return any(map(truth, gaps)) or entails(ctx, any_of(*gaps))


def along(wire: Wire, axis: int, index: Expr | Range) -> Wire:
    return Wire(wire.name, (*wire.index[:axis], index, *wire.index[axis + 1 :]))
