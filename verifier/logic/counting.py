"""Conditions on the number of ends of every wire with one name: proved, or refuted by sizes."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice, product

from verifier.diagram.expansion import fold_powers
from verifier.diagram.labels import (
    TRUE,
    Expr,
    Num,
    Var,
    add,
    all_of,
    any_of,
    build,
    compare,
    free_names,
    negation,
    truth,
)
from verifier.diagram.printer import show_expr, show_wire
from verifier.diagram.substitution import Lambda, substitute
from verifier.diagram.terms import Param
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.logic.ends import Runs, bundle, ends_at, names_in, put, written_out
from verifier.logic.prover import entails, find_values

# A condition on one wire, given how many ends it has and how many times it is listed.
Test = Callable[[Expr, Expr], Expr]
_SMALL, _TRIED = 7, 200  # the values of each size, and their combinations, tried for a fault


def at_most_two(count: Expr, _: Expr) -> Expr:
    return compare(count, "<=", 2)


def open_if_listed(count: Expr, listed: Expr) -> Expr:
    return any_of(compare(listed, "==", 0), open_iff_listed(count, listed))


def open_iff_listed(count: Expr, listed: Expr) -> Expr:
    return all_of(compare(listed, "<=", 1), _paired(add(count, listed)))


def inner_if_listed(count: Expr, listed: Expr) -> Expr:
    return any_of(compare(listed, "==", 0), _paired(count))


def _paired(count: Expr) -> Expr:
    """0 or 2, in a form that the prover settles without cases."""
    return all_of(compare(count, "<=", 2), compare(build("mod", count, Num(2)), "==", 0))


@lru_cache(maxsize=8192)
def proved(ctx: Context, runs: Runs, listed: Runs, test: Test) -> bool:
    if not any(map(names_in, runs + listed)):
        return _fault(runs, listed, test) is None
    try:
        return entails(*_question(ctx, runs, listed, test))
    except Undecided:
        return False


def check(ctx: Context, runs: Runs, listed: Runs, test: Test) -> None:
    if proved(ctx, runs, listed, test):
        return
    for values in _suspects(ctx, runs, listed, test):
        sizes = {name: _everywhere(ctx, name, value) for name, value in values.items()}
        try:
            fixed = [tuple(put(run, sizes) for run in some) for some in (runs, listed)]
            cause = _fault(fixed[0], fixed[1], test)
        except (InputError, Undecided):
            continue  # an index is undefined there, or a range too long
        if cause and (not values or _allowed(ctx, sizes)):
            raise InputError(cause + _at({Var(name): x for name, x in values.items()}))
    name = bundle((runs + listed)[0]).name
    raise Undecided(f"cannot show that each wire named {name} has the right number of ends")


def demand(ctx: Context, condition: Expr, fault: str) -> None:
    """Raises unless the condition is proved. `fault` says what is wrong where it is false."""
    known = truth(fold_powers(condition))
    if known or entails(ctx, condition):
        return
    values = {} if known is False else _example(ctx, negation(condition))
    if values is None:
        raise Undecided(f"cannot rule out that {fault}")
    names = free_names(condition)
    raise InputError(fault + _at({v: x for v, x in values.items() if free_names(v) & names}))


def _at(values: dict[Expr, Expr]) -> str:
    shown = ", ".join(f"{show_expr(name)} = {show_expr(x)}" for name, x in values.items())
    return f" at {shown}" if shown else ""


def _example(ctx: Context, condition: Expr) -> dict[Expr, Expr] | None:
    try:
        return find_values(ctx, condition)
    except Undecided:
        return None


def _question(ctx: Context, runs: Runs, listed: Runs, test: Test) -> tuple[Context, Expr]:
    """The test, asked of a wire whose indices are new parameters."""
    point = tuple(Var(f"@{axis}") for axis in range(len(bundle((runs + listed)[0]).index)))
    wider = ctx.declare(*(Param(index.name, "integer") for index in point))
    return wider, test(ends_at(ctx, runs, point), ends_at(ctx, listed, point))


def _fault(runs: Runs, listed: Runs, test: Test) -> str | None:
    """What is wrong, if anything, with runs that mention no parameter."""
    counts, given = written_out(runs), written_out(listed)
    examples = {(counts[wire], given[wire]): wire for wire in reversed(counts | given)}
    for (count, times), wire in examples.items():
        if truth(test(Num(count), Num(times))):
            continue
        name = show_wire(wire)
        if count > 2:
            return f"the wire {name} has {'three' if count == 3 else count} ends"
        if times > 1:
            return f"the boundary lists {name} twice"
        if not times:
            return f"{name} has one end, but is not on the boundary"
        return f"{name} is on the boundary, but has {'two ends' if count else 'no end'}"
    return None


def _suspects(ctx: Context, runs: Runs, listed: Runs, test: Test) -> Iterator[dict[str, Expr]]:
    """Small values of the sizes, smallest first, and then those that the prover suggests."""
    names = sorted(set().union(*map(names_in, runs + listed)))
    grid = islice(product(range(_SMALL), repeat=len(names)), _SMALL**4)
    for values in sorted(grid, key=sum)[:_TRIED]:
        yield dict(zip(names, map(Num, values), strict=True))
    with suppress(Undecided):
        wider, condition = _question(ctx, runs, listed, test)
        found = find_values(wider, negation(condition)) or {}
        yield {name: found.get(Var(name), Num(1)) for name in names}


def _everywhere(ctx: Context, name: str, value: Expr) -> Expr | Lambda:
    """The same value in every copy, if the parameter has copies."""
    param = ctx.param(name)
    indices = tuple(f"#{k}" for k in range(len(param.shape) if param else 0))
    return Lambda(indices, value) if indices else value


def _allowed(ctx: Context, sizes: dict[str, Expr | Lambda]) -> bool:
    pins = [compare(Var(name), "==", x) for name, x in sizes.items() if not isinstance(x, Lambda)]
    facts = [fold_powers(substitute(fact, sizes)) for fact in ctx.facts]
    if False in map(truth, facts):
        return False
    return _example(Context(ctx.params).assume(*pins, *facts), TRUE) is not None
