"""That a diagram's wires fit together, at every allowed value of the sizes.

A check raises InputError with values at which it fails, or Undecided if it is neither proved nor
refuted. That indices are integers is for the caller to check.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from verifier.diagram.labels import (
    ZERO,
    Expr,
    Num,
    Op,
    Var,
    add,
    collect,
    compare,
    free_names,
    mul,
)
from verifier.diagram.printer import show_expr, show_wires
from verifier.diagram.rules import Family
from verifier.diagram.substitution import fresh, substitute_items, substitute_wire
from verifier.diagram.terms import (
    ARITY,
    GENERATORS,
    Each,
    Items,
    Node,
    Param,
    Range,
    Sum,
    Wire,
    mentions,
)
from verifier.errors import InputError, Undecided
from verifier.logic import counting, ends
from verifier.logic.context import Context
from verifier.logic.counting import demand
from verifier.logic.ends import Run, Runs, bundle, names_in
from verifier.logic.guessing import hull, open_runs
from verifier.logic.prover import entails

Ends = dict[tuple[str, int], list[Run]]  # by the wire's name and its number of indices
Families = tuple[Family, ...] | None  # None where the nodes' own numbers of wires are not at issue
_ANY_NUMBER = frozenset(GENERATORS) - {"W", *ARITY}


def check_wiring(ctx: Context, items: Items, families: Sequence[Family]) -> None:
    """No wire has three ends, nodes have legal numbers of wires, and a sum has one boundary."""
    _check_ends(ctx, _ends(ctx, items, tuple(families)))


def check_boundary(ctx: Context, items: Items, wires: Iterable[Wire]) -> None:
    """The wires with one end are exactly these, and none of them is listed twice."""
    _check_boundary(ctx, _ends(ctx, items, None), _grouped(ends.opened(ctx, w) for w in wires))


def boundary(ctx: Context, items: Items, besides: Iterable[Wire] = ()) -> tuple[Wire, ...]:
    """The wires with one end, other than `besides`, in order of their names' first use."""
    found, listed = _ends(ctx, items, None), _grouped(ends.opened(ctx, w) for w in besides)
    unlisted = dict(found)
    for key, runs in listed.items():
        present = tuple(found.get(key, ()))
        if not _is_boundary(ctx, present, tuple(runs)):
            counting.check(ctx, present, tuple(runs), counting.open_if_listed)
            unlisted[key] = [*present, *runs]
        elif present:
            del unlisted[key]
    rest = _grouped(_guess(ctx, unlisted))
    for key in unlisted:
        guess = (*listed.get(key, ()), *rest.get(key, ()))
        if not _is_boundary(ctx, tuple(found.get(key, ())), guess):
            counting.check(ctx, tuple(found.get(key, ())), (), counting.at_most_two)
            raise _no_range(key[0])
    return tuple(wire for runs in rest.values() for wire in _as_wires(ctx, tuple(runs)))


def _no_range(name: str) -> Undecided:
    cause = f"the open wires named {name} could not be written as a range for every size"
    return Undecided(f"{cause}; list the inputs and outputs, or bound the sizes in `where`")


def _as_wires(ctx: Context, runs: Runs) -> tuple[Wire, ...]:
    if _bundles(runs):
        return tuple(map(bundle, runs))
    wire = hull(ctx, runs)
    if not _is_boundary(ctx, runs, (ends.opened(ctx, wire),)):
        raise _no_range(wire.name)
    return (wire,)


def are_inner(ctx: Context, items: Items, wires: Iterable[Wire]) -> bool:
    """Whether each of the wires is proved to have two ends in the items, or none that shows."""
    try:
        found = _ends(ctx, items, None)
        return all(_inner(ctx, tuple(found.get(_key(wire), ())), wire) for wire in wires)
    except (InputError, Undecided):
        return False


def disjoint(ctx: Context, a: Wire, b: Wire) -> bool:
    """Whether two bundles are proved to share no wire."""
    return _key(a) != _key(b) or ends.apart(ctx, a, b)


def in_copy(ctx: Context, each: Each) -> tuple[Context, str, Items]:
    """The context in one copy, with its index and its body."""
    var, body = each.var, each.body
    taken = {param.name for param in ctx.params} | free_names(each.low, each.high, *ctx.facts)
    if var in taken:
        var = fresh(var, taken | mentions(body))
        body = substitute_items(body, {each.var: Var(var)})
    bounds = compare(each.low, "<=", Var(var)), compare(Var(var), "<=", each.high)
    return ctx.declare(Param(var, "integer")).assume(*bounds), var, body


def _key(wire: Wire) -> tuple[str, int]:
    return wire.name, len(wire.index)


def _grouped(runs: Iterable[Run]) -> Ends:
    found: Ends = {}
    for run in runs:
        found.setdefault(_key(bundle(run)), []).append(run)
    return found


def _ends(ctx: Context, items: Items, families: Families) -> Ends:
    return _grouped(_runs(ctx, items, families))


def _runs(ctx: Context, items: Items, families: Families) -> list[Run]:
    """The ends that show from outside the items."""
    runs: list[Run] = []
    for item in items:
        if isinstance(item, Node):
            if families is not None and item.kind not in _ANY_NUMBER:
                _check_arity(ctx, item, families)
            runs += [ends.opened(ctx, wire) if wire.index else wire for wire in item.wires]
        elif isinstance(item, Each):
            runs += _copies(ctx, item, families)
        elif isinstance(item, Sum):
            runs += _shared_boundary(ctx, item, families)
        else:
            inside = _runs(ctx, item.body, families)
            if any(item.var in names_in(run) for run in inside):
                raise InputError(f"an index depends on the variable of {item.op}[{item.var}]")
            runs += inside
    return runs


@lru_cache(maxsize=4096)
def _copies(ctx: Context, each: Each, families: Families) -> Runs:
    inner, var, body = in_copy(ctx, each)
    runs = _runs(inner, body, families)
    return tuple(ends.repeated(ctx, var, each.low, each.high, run) for run in runs)


@lru_cache(maxsize=1024)
def _shared_boundary(ctx: Context, total: Sum, families: Families) -> Runs:
    terms = [_ends(ctx, term, families) for term in total.terms]
    if not terms:
        raise InputError("a sum has no terms")
    for term in terms:
        _check_ends(ctx, term)
    plainest = min(terms, key=lambda term: sum(len(runs) for key, runs in term.items() if key[1]))
    shared = _guess(ctx, plainest)
    try:
        _check_boundary(ctx, plainest, _grouped(shared))
    except InputError:
        raise Undecided("the boundary of a sum could not be written as ranges") from None
    try:
        for term in terms:
            _check_boundary(ctx, term, _grouped(shared))
    except InputError as error:
        raise InputError(f"the terms of a sum have different boundaries: {error.cause}") from None
    return shared


def _guess(ctx: Context, found: Ends) -> Runs:
    guess: list[Run] = []
    for runs in found.values():
        if len(runs) == 1 and isinstance(runs[0], Wire):
            guess += runs
        elif not _is_boundary(ctx, tuple(runs), ()):
            guess += open_runs(ctx, tuple(runs))
    return tuple(guess)


def _check_arity(ctx: Context, node: Node, families: tuple[Family, ...]) -> None:
    have = _count(ctx, node.wires)
    if node.kind == "W":
        demand(ctx, compare(have, ">=", 1), "W has no head wire")
        return
    need = Num(ARITY[node.kind]) if node.kind in ARITY else _count(ctx, _formal(node, families))
    if have != need:
        fault = f"{node.kind}({show_wires(node.wires)}) has {show_expr(have)} wires"
        demand(ctx, compare(have, "==", need), f"{fault}, not {show_expr(need)}")


def _formal(node: Node, families: tuple[Family, ...]) -> tuple[Wire, ...]:
    family = next((family for family in families if family.name == node.kind), None)
    if family is None or len(family.params) != len(node.args):
        raise InputError(f"no definition of {node.kind} has {len(node.args)} arguments")
    values = {param.name: arg for param, arg in zip(family.params, node.args, strict=True)}
    return tuple(substitute_wire(wire, values) for wire in family.wires)


def _count(ctx: Context, wires: tuple[Wire, ...]) -> Expr:
    if not any(wire.index for wire in wires):
        return Num(len(wires))
    sizes = (mul(*(_size(ctx, i) for i in w.index if isinstance(i, Range))) for w in wires)
    return collect(add(*sizes))


def _size(ctx: Context, span: Range) -> Expr:
    size = ends.length(span.low, span.high)
    if isinstance(size, Num):
        return size if size.value > 0 else ZERO
    natural = compare(size, ">=", ZERO)
    return size if entails(ctx, natural) else Op("if", (natural, size, ZERO))


def _bundles(runs: Iterable[Run]) -> bool:
    """Whether each run has at most one end on any wire."""
    return all(isinstance(run, Wire) for run in runs)


def _check_ends(ctx: Context, found: Ends) -> None:
    for runs in found.values():
        if len(runs) > 2 or not _bundles(runs):
            counting.check(ctx, tuple(runs), (), counting.at_most_two)


def _check_boundary(ctx: Context, found: Ends, listed: Ends) -> None:
    for key in found | listed:
        runs, given = tuple(found.get(key, ())), tuple(listed.get(key, ()))
        if not _is_boundary(ctx, runs, given):
            counting.check(ctx, runs, given, counting.open_iff_listed)


def _is_boundary(ctx: Context, runs: Runs, listed: Runs) -> bool:
    both = runs + listed
    if len(both) == 2 and runs and both[0] == both[1] and isinstance(both[0], Wire):
        return True
    return counting.proved(ctx, runs, listed, counting.open_iff_listed)


def _inner(ctx: Context, runs: Runs, wire: Wire) -> bool:
    if not runs or (len(runs) == 2 and runs[0] == runs[1] and _bundles(runs)):
        return True
    return counting.proved(ctx, runs, (wire,), counting.inner_if_listed)
