"""Questions about labels, for all values that a context allows. True always means proved."""

from contextlib import suppress
from functools import lru_cache

from verifier.diagram.derivative import derivative
from verifier.diagram.labels import (
    ZERO,
    Apply,
    Expr,
    Num,
    Op,
    Over,
    Var,
    all_of,
    any_of,
    children,
    compare,
    free_names,
    negation,
    operands,
    truth,
)
from verifier.diagram.substitution import fresh, substitute
from verifier.diagram.terms import Param
from verifier.errors import Undecided
from verifier.logic.cases import Attempt
from verifier.logic.context import Context
from verifier.logic.definedness import definedness, holds, is_integer, is_real
from verifier.logic.knowledge import Knowledge
from verifier.logic.normal import Normaliser

__all__ = [
    "defined",
    "definedness",
    "differentiable",
    "entails",
    "equal",
    "find_values",
    "has_type",
    "satisfiable",
]


@lru_cache(maxsize=512)
def digest(ctx: Context) -> tuple[Knowledge, Normaliser]:
    """What is known in a context. A fact that is past a limit is left out."""
    new = max(1, len(ctx.facts) // 16)  # the earlier facts are cached; long runs recurse little
    if ctx.facts:
        known, _ = digest(Context(ctx.params, ctx.facts[:-new]))
    else:
        known = Knowledge({}, ())
    params = {param.name: param for param in ctx.params}
    for fact in ctx.facts[-new:]:
        for part in operands("and", holds(fact, ctx)):
            with suppress(Undecided):
                known = known.given(Normaliser(known.algebra, params)(part))
    return known, Normaliser(known.algebra, params)


@lru_cache(maxsize=20_000)
def _shows(ctx: Context, condition: Expr) -> bool:
    """Whether a condition is true, if each undefined label is given its conventional value."""
    if truth(condition) or condition in ctx.facts:
        return True
    try:
        known, normal = digest(ctx)
        return known.absurd or Attempt().proves(known, known.algebra.condition(normal(condition)))
    except (Undecided, RecursionError):
        return False


def _all_shown(ctx: Context, condition: Expr) -> bool:
    return all(_shows(ctx, part) for part in operands("and", condition))


@lru_cache(maxsize=20_000)
def entails(ctx: Context, condition: Expr) -> bool:
    """Whether the condition is proved to be defined and true."""
    try:
        return _all_shown(ctx, holds(condition, ctx))
    except (Undecided, RecursionError):
        return False


@lru_cache(maxsize=20_000)
def defined(ctx: Context, expr: Expr) -> bool:
    try:
        return _declared(ctx, expr) and _all_shown(ctx, definedness(expr, ctx))
    except (Undecided, RecursionError):
        return False


def _declared(ctx: Context, expr: Expr, bound: frozenset[str] = frozenset()) -> bool:
    """Whether each name is used as it was declared."""
    var = expr.function if isinstance(expr, Apply) else expr
    if isinstance(var, Var):
        param = Param(var.name, "integer") if var.name in bound else ctx.param(var.name)
        if param is None or len(param.shape) != len(var.index):
            return False
        parts = (*var.index, expr.argument) if isinstance(expr, Apply) else var.index
        called = param.type.endswith("function") == isinstance(expr, Apply)
        return called and all(_declared(ctx, part, bound) for part in parts)
    if isinstance(expr, Over):
        ends = all(_declared(ctx, end, bound) for end in (expr.low, expr.high))
        return ends and _declared(ctx, expr.body, bound | {expr.var})
    return all(_declared(ctx, part, bound) for part in children(expr))


def equal(ctx: Context, a: Expr, b: Expr) -> bool:
    return defined(ctx, a) if a == b else entails(ctx, compare(a, "==", b))


@lru_cache(maxsize=20_000)
def has_type(ctx: Context, expr: Expr, type: str) -> bool:
    whole, natural = is_integer(expr), compare(expr, ">=", ZERO)
    needs = {
        "complex": (),
        "real": (is_real(expr),),
        "integer": (whole,),
        "size": (whole, natural),
        "bit": (whole, natural, compare(expr, "<=", 1)),
    }
    return type in needs and defined(ctx, expr) and _all_shown(ctx, all_of(*needs[type]))


def differentiable(ctx: Context, expr: Expr, var: str) -> bool:
    """Whether the label is smooth around each allowed value of `var`, with `derivative` right."""
    try:
        derivative(expr, var)
    except Undecided:
        return False
    return defined(ctx, expr) and _smooth(ctx, expr, var)


def _smooth(ctx: Context, expr: Expr, var: str) -> bool:
    if var not in free_names(expr):
        return True
    match expr:
        case Var(_, index):
            return not index and has_type(ctx, expr, "real")
        case Apply(_, _, argument):
            # The argument must stay real near the point, where the facts about `var` may fail.
            return has_type(ctx.forget(var), argument, "real") and _smooth(ctx, argument, var)
        case Over(_, index, low, high, body):
            i = Var(
                fresh(index, {var, *(p.name for p in ctx.params), *free_names(body, *ctx.facts)})
            )
            inner = ctx.declare(Param(i.name, "integer"))
            inner = inner.assume(compare(low, "<=", i), compare(i, "<=", high))
            return _smooth(inner, substitute(body, {index: i}), var)
        case Op("if", (test, then, otherwise)):
            branches = ((test, then), (negation(test), otherwise))
            return all(_smooth(ctx.assume(when), branch, var) for when, branch in branches)
        case Op("sqrt" | "^" as op, (base, *exponent)):
            if op == "sqrt" or not has_type(ctx, exponent[0], "integer"):
                off_cut = any_of(negation(is_real(base)), compare(base, ">", ZERO))
                along_cut = has_type(ctx.forget(var), base, "real")
                if not entails(ctx, compare(base, "!=", ZERO) if along_cut else off_cut):
                    return False
                if op == "^" and not isinstance(exponent[0], Num):
                    # Only a positive base has every power, so it must stay real.
                    return along_cut and _smooth(ctx, base, var)
    return all(_smooth(ctx, part, var) for part in children(expr))


def find_values(ctx: Context, condition: Expr) -> dict[Expr, Expr] | None:
    """Exact values that meet the facts and the condition; None if there are provably none."""
    from verifier.logic.examples import find_example

    return find_example(ctx, condition)


def satisfiable(ctx: Context) -> bool:
    """Whether some values are known to meet the facts, even if the notation cannot write them."""
    from verifier.logic.examples import has_solution

    return has_solution(ctx)
