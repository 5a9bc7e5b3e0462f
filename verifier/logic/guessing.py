"""Guesses which wires are open. A wrong guess does no harm, for its user checks it."""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations

from verifier.diagram.labels import (
    ZERO,
    Expr,
    Op,
    Var,
    add,
    build,
    collect,
    compare,
    free_names,
    sub,
)
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import Range, Wire
from verifier.logic.context import Context
from verifier.logic.ends import (
    Run,
    Runs,
    along,
    apart,
    bundle,
    limits_of,
    names_in,
    written_out,
)
from verifier.logic.prover import entails


def open_runs(ctx: Context, runs: Runs) -> Runs:
    """The wires with an odd number of ends, among runs of one name."""
    if not any(map(names_in, runs)):
        return tuple(wire for wire, count in written_out(runs).items() if count % 2)
    left = _odd(runs)
    for axis in reversed(range(len(bundle(runs[0]).index))):
        lines: dict[Run, list[Run]] = {}
        for run in left:
            key = along(run, axis, ZERO) if isinstance(run, Wire) else run
            lines.setdefault(key, []).append(run)
        left = _odd(run for line in lines.values() for run in _telescoped(ctx, line, axis))
    return left


def _odd(runs: Iterable[Run]) -> Runs:
    return tuple(run for run, count in Counter(runs).items() if count % 2)


def _ordered(ctx: Context, a: Expr, b: Expr) -> bool:
    return a == b or entails(ctx, compare(a, "<=", b))


def _sorted(ctx: Context, indices: Iterable[Expr]) -> list[Expr]:
    """Where the facts leave the order open, sizes are taken to be large."""
    todo, found = sorted(indices, key=lambda index: len(free_names(index))), []
    while todo:
        found.append(next((a for a in todo if all(_ordered(ctx, a, b) for b in todo)), todo[0]))
        todo.remove(found[-1])
    return found


def _telescoped(ctx: Context, line: list[Run], axis: int) -> list[Run]:
    """Bundles that differ on one axis. Parity changes at each start and after each end."""
    if all(apart(ctx, bundle(a), bundle(b)) for a, b in combinations(line, 2)):
        return line
    spans = (limits_of(bundle(run).index[axis]) for run in line)
    changes = Counter(collect(at) for low, high in spans for at in (low, add(high, 1)))
    found = _sorted(ctx, (at for at, count in changes.items() if count % 2))
    pairs = zip(found[::2], found[1::2], strict=True)
    kept = ((low, collect(sub(after, 1))) for low, after in pairs if not _ordered(ctx, after, low))
    return [along(bundle(line[0]), axis, a if a == b else Range(a, b)) for a, b in kept]


def hull(ctx: Context, runs: Runs) -> Wire:
    """One bundle that the runs might fill between them, as x[2*i-1] and x[2*i] do."""
    index: list[Expr | Range] = []
    for axis in range(len(bundle(runs[0]).index)):
        low = _sorted(ctx, (_corner(run, axis, 0) for run in runs))[0]
        high = _sorted(ctx, (_corner(run, axis, 1) for run in runs))[-1]
        index.append(low if low == high else Range(low, high))
    return Wire(bundle(runs[0]).name, tuple(index))


def _corner(run: Run, axis: int, side: int) -> Expr:
    """Where a run starts (0) or ends (1) on an axis, if it rises. A per-copy size is left bare."""
    if isinstance(run, Wire):
        return limits_of(run.index[axis])[side]
    end = _bare(_corner(run.run, axis, side), run.var)
    return collect(substitute(end, {run.var: _bare((run.low, run.high)[side], "#" + run.var)}))


def _bare(expr: Expr, var: str) -> Expr:
    if isinstance(expr, Var) and var in free_names(*expr.index):
        return Var(expr.name)
    return build(expr.op, *(_bare(a, var) for a in expr.args)) if isinstance(expr, Op) else expr
