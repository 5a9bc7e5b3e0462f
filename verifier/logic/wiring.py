"""That a diagram's wires fit together, at every allowed value of the sizes.

A check raises InputError with values at which it fails, or Undecided if it is neither proved nor
refuted. That indices are integers is for the caller to check.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NoReturn

from verifier.diagram.expansion import fold_powers
from verifier.diagram.labels import (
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
    mul,
    negation,
    truth,
)
from verifier.diagram.printer import show_expr, show_wire, show_wires
from verifier.diagram.rules import Family
from verifier.diagram.substitution import fresh, substitute_items, substitute_wire
from verifier.diagram.terms import ARITY, GENERATORS, Each, Items, Node, Param, Range, Sum, Wire
from verifier.errors import InputError, Undecided
from verifier.logic import ends
from verifier.logic.context import Context
from verifier.logic.ends import Run, Runs, bundle, names_in
from verifier.logic.prover import entails, find_values

Ends = dict[tuple[str, int], list[Run]]  # by the wire's name and its number of indices
Families = tuple[Family, ...] | None  # None where the nodes' own numbers of wires are not at issue


def check_wiring(ctx: Context, items: Items, families: Sequence[Family]) -> None:
    """No wire has three ends, nodes have legal numbers of wires, and a sum has one boundary."""
    _check_ends(ctx, _ends(ctx, items, tuple(families)))


def check_boundary(ctx: Context, items: Items, wires: Iterable[Wire]) -> None:
    """The wires with one end are exactly these, and none of them is listed twice."""
    _check_boundary(ctx, _ends(ctx, items, None), _grouped(wires))


def boundary(ctx: Context, items: Items, besides: Iterable[Wire] = ()) -> tuple[Wire, ...]:
    """The wires with one end, other than `besides`, in order of their names' first use."""
    found, given = _ends(ctx, items, None), tuple(besides)
    rest = _guess(ctx, _grouped((*(run for runs in found.values() for run in runs), *given)))
    wires = tuple(run for run in rest if isinstance(run, Wire))
    _check_boundary(ctx, found, _grouped((*given, *wires)))
    return wires


def are_inner(ctx: Context, items: Items, wires: Iterable[Wire]) -> bool:
    """Whether each of the wires is proved to have two ends in the items, or none that shows."""
    try:
        found = _ends(ctx, items, None)
        return all(_inner(ctx, tuple(found.get(_key(wire), ())), wire) for wire in wires)
    except (InputError, Undecided):
        return False


def disjoint(ctx: Context, a: Wire, b: Wire) -> bool:
    """Whether two bundles are proved to share no wire."""
    if _key(a) != _key(b):
        return True
    axes = zip(map(ends.limits_of, a.index), map(ends.limits_of, b.index), strict=True)
    gaps = [compare(x[1], "<", y[0]) for axis in axes for x in axis for y in axis]
    return any(map(truth, gaps)) or entails(ctx, any_of(*gaps))


def demand(ctx: Context, condition: Expr, fault: str) -> None:
    """Raises unless the condition is proved. `fault` says what is wrong where it is false."""
    if not entails(ctx, condition):
        raise InputError(fault + _refutation(ctx, condition, fault)[1])


def in_copy(ctx: Context, each: Each) -> tuple[Context, str, Items]:
    """The context in one copy, with its index and its body."""
    var, body = each.var, each.body
    taken = {param.name for param in ctx.params} | free_names(each.low, each.high, *ctx.facts)
    if var in taken:
        var = fresh(f"{var}'", taken)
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
            if families is not None and (item.kind in ARITY or item.kind not in _ANY_NUMBER):
                _check_arity(ctx, item, families)
            runs += item.wires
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


_ANY_NUMBER = frozenset(GENERATORS) - {"W", *ARITY}


@lru_cache(maxsize=4096)
def _copies(ctx: Context, each: Each, families: Families) -> Runs:
    inner, var, body = in_copy(ctx, each)
    runs = _runs(inner, body, families)
    return tuple(ends.repeated(var, each.low, each.high, run) for run in runs)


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
    def ordered(a: Expr, b: Expr) -> bool:
        return entails(ctx, compare(a, "<=", b))

    guess: list[Run] = []
    for runs in found.values():
        if len(runs) == 1 and isinstance(runs[0], Wire):
            guess += runs
        elif not (len(runs) == 2 and runs[0] == runs[1]):
            guess += ends.guess_boundary(tuple(runs), ordered)
    return tuple(guess)


def _check_arity(ctx: Context, node: Node, families: tuple[Family, ...]) -> None:
    have = _count(ctx, node.wires)
    if node.kind == "W":
        return demand(ctx, compare(have, ">=", 1), "W has no head wire")
    need = Num(ARITY[node.kind]) if node.kind in ARITY else _count(ctx, _formal(node, families))
    if have != need:
        fault = f"{node.kind}({show_wires(node.wires)}) has {show_expr(have)} wires"
        demand(ctx, compare(have, "==", need), f"{fault}, not {show_expr(need)}")
    return None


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
            _check_counts(ctx, tuple(runs), (), _at_most_two)


def _check_boundary(ctx: Context, found: Ends, listed: Ends) -> None:
    for key in found | listed:
        runs, given = tuple(found.get(key, ())), tuple(listed.get(key, ()))
        both = runs + given
        if not (len(both) == 2 and len(given) < 2 and both[0] == both[1] and _bundles(both)):
            _check_counts(ctx, runs, given, _open_if_listed)


# A condition on one wire, given how many ends it has and how many times it is listed.
Test = Callable[[Expr, Expr], Expr]


def _at_most_two(count: Expr, _: Expr) -> Expr:
    return compare(count, "<=", 2)


def _paired(count: Expr) -> Expr:
    return any_of(compare(count, "==", 0), compare(count, "==", 2))


def _open_if_listed(count: Expr, listed: Expr) -> Expr:
    return all_of(compare(listed, "<=", 1), _paired(add(count, listed)))


def _inner_if_listed(count: Expr, listed: Expr) -> Expr:
    return any_of(compare(listed, "==", 0), _paired(count))


def _inner(ctx: Context, runs: Runs, wire: Wire) -> bool:
    if not runs or (len(runs) == 2 and runs[0] == runs[1] and _bundles(runs)):
        return True
    return _proved(ctx, runs, (wire,), _inner_if_listed)


def _failures(runs: Runs, listed: Runs, test: Test) -> list[tuple[Wire, int, int]]:
    """Where the test fails, for runs that mention no parameter."""
    counts, given = ends.written_out(runs), ends.written_out(listed)
    pairs = Counter((counts[wire], given[wire]) for wire in counts | given)
    bad = {pair for pair in pairs if not truth(test(Num(pair[0]), Num(pair[1])))}
    return [(w, counts[w], given[w]) for w in counts | given if (counts[w], given[w]) in bad]


def _question(ctx: Context, runs: Runs, listed: Runs) -> tuple[Context, Wire, Expr, Expr]:
    like = bundle((runs + listed)[0])
    ctx, point = ends.general_wire(ctx, like)
    return ctx, Wire(like.name, point), ends.ends_at(runs, point), ends.ends_at(listed, point)


@lru_cache(maxsize=8192)
def _proved(ctx: Context, runs: Runs, listed: Runs, test: Test) -> bool:
    if not any(map(names_in, runs + listed)):
        return not _failures(runs, listed, test)
    ctx, _, count, given = _question(ctx, runs, listed)
    return entails(ctx, test(count, given))


def _check_counts(ctx: Context, runs: Runs, listed: Runs, test: Test) -> None:
    if _proved(ctx, runs, listed, test):
        return
    if not any(map(names_in, runs + listed)):
        _refuse(*_failures(runs, listed, test)[0], "")
    ctx, wire, count, given = _question(ctx, runs, listed)
    ctx = ctx.declare(Param("@ends", "size"), Param("@listed", "size"))
    tallies = Var("@ends"), Var("@listed")
    named = all_of(compare(tallies[0], "==", count), compare(tallies[1], "==", given))
    doubt = f"the wire {wire.name} has the wrong number of ends"
    values, where = _refutation(ctx, any_of(negation(named), test(count, given)), doubt)
    found = substitute_wire(wire, {v.name: x for v, x in values.items() if isinstance(v, Var)})
    _refuse(found, *(int(show_expr(values[tally])) for tally in tallies), where)


def _refuse(wire: Wire, count: int, listed: int, where: str) -> NoReturn:
    name = show_wire(wire)
    if count > 2:
        cause = f"the wire {name} has {'three' if count == 3 else count} ends"
    elif listed > 1:
        cause = f"the boundary lists {name} twice"
    elif not listed:
        cause = f"{name} has one end, but is not on the boundary"
    else:
        cause = f"{name} is on the boundary, but has {'two ends' if count else 'no end'}"
    raise InputError(cause + where)


def _refutation(ctx: Context, condition: Expr, fault: str) -> tuple[dict[Expr, Expr], str]:
    """Values at which the condition is false, and the words that say which."""
    if truth(fold_powers(condition)) is False:
        return {}, ""
    try:
        values = find_values(ctx, negation(condition))
    except Undecided:
        values = None
    if values is None:
        raise Undecided(f"it could not be ruled out that {fault}")
    names = {name for name in free_names(condition) if not name.startswith("@")}
    shown = [f"{show_expr(v)} = {show_expr(x)}" for v, x in values.items() if free_names(v) & names]
    return values, f" at {', '.join(shown)}" if shown else ""
