"""Where a label is defined, and where a condition holds.

The results may use two conditions that the notation lacks: `integer(x)` and `rational(x)`. Each
comparison in them comes after the conditions under which its own operands are defined.
"""

from verifier.diagram.labels import (
    COMPARISONS,
    FALSE,
    TRUE,
    ZERO,
    Apply,
    Expr,
    Num,
    Op,
    Over,
    Var,
    compare,
    free_names,
    is_condition,
    negation,
    operands,
    truth,
)
from verifier.diagram.substitution import fresh, substitute
from verifier.logic.context import Context

NOTHING = Context()


def _joined(op: str, parts: tuple[Expr, ...]) -> Expr:
    settles = op == "or"
    flat = dict.fromkeys(inner for part in parts for inner in operands(op, part))
    if any(truth(part) is settles for part in flat):
        return TRUE if settles else FALSE
    kept = tuple(part for part in flat if truth(part) is None)
    return kept[0] if len(kept) == 1 else Op(op, kept)


def _both(*parts: Expr) -> Expr:
    return _joined("and", parts)


def _either(*parts: Expr) -> Expr:
    return _joined("or", parts)


def is_integer(expr: Expr) -> Expr:
    if isinstance(expr, Num):
        return TRUE if isinstance(expr.value, int) else FALSE
    return Op("integer", (expr,))


def is_real(expr: Expr) -> Expr:
    return TRUE if isinstance(expr, Num) else compare(Op("conj", (expr,)), "==", expr)


def _for_all(over: Over, body: Expr, ctx: Context) -> Expr:
    ends = (
        part for end in (over.low, over.high) for part in (definedness(end, ctx), is_integer(end))
    )
    return _both(*ends, TRUE if body == TRUE else Over("all", over.var, over.low, over.high, body))


def _under(over: Over, ctx: Context) -> Over:
    """Renames the index if it would hide a parameter, which a shape might mention."""
    if ctx.param(over.var) is None:
        return over
    var = fresh(over.var, {*(p.name for p in ctx.params), *free_names(over.body)})
    return Over(over.op, var, over.low, over.high, substitute(over.body, {over.var: Var(var)}))


def holds(condition: Expr, ctx: Context = NOTHING, value: bool = True) -> Expr:
    """The condition is defined and has this truth value.

    One true part settles an `or`, and one false part an `and`, even if another is undefined.
    """
    match condition:
        case Op("not", (inner,)):
            return holds(inner, ctx, not value)
        case Op("and" | "or" as op, parts):
            join = _both if (op == "and") == value else _either
            return join(*(holds(part, ctx, value) for part in parts))
        case Over("all"):
            over = _under(condition, ctx)
            body = holds(over.body, ctx, value)
            if value:
                return _for_all(over, body, ctx)
            never = Over("all", over.var, over.low, over.high, negation(body))
            return _both(_for_all(over, TRUE, ctx), negation(never))
    return _both(definedness(condition, ctx), condition if value else negation(condition))


def definedness(expr: Expr, ctx: Context = NOTHING) -> Expr:
    """The condition under which `expr` is defined. With a context, indices must be in range."""
    match expr:
        case Num() | Var(_, ()):
            return TRUE
        case Var(name, index):
            parts = [c for i in index for c in (definedness(i, ctx), is_integer(i))]
            param = ctx.param(name)
            for k, span in enumerate(param.shape[: len(index)] if param else ()):
                low, high = (ctx.ragged(end, index[:k]) for end in (span.low, span.high))
                parts += [compare(low, "<=", index[k]), compare(index[k], "<=", high)]
            return _both(*parts)
        case Apply(function, _, argument):
            return _both(definedness(function, ctx), definedness(argument, ctx), is_real(argument))
        case Over("sum"):
            over = _under(expr, ctx)
            return _for_all(over, definedness(over.body, ctx), ctx)
        case Op("if", (test, then, otherwise)):
            branches = definedness(then, ctx), definedness(otherwise, ctx)
            if branches == (TRUE, TRUE):
                return definedness(test, ctx)
            return _either(
                _both(holds(test, ctx), branches[0]), _both(holds(test, ctx, False), branches[1])
            )
        case Op(op, args) if op in COMPARISONS or not is_condition(expr):
            return _both(*(definedness(arg, ctx) for arg in args), *_needs(op, args))
    return _either(holds(expr, ctx), holds(expr, ctx, False))


def _needs(op: str, args: tuple[Expr, ...]) -> tuple[Expr, ...]:
    match op, args:
        case "inv", (x,):
            return (compare(x, "!=", ZERO),)
        case "<" | "<=" | ">" | ">=", _:
            return tuple(map(is_real, args))
        case "div" | "mod", (a, b):
            return is_integer(a), is_integer(b), compare(b, ">", ZERO)
        case "bitlength", (n,):
            return is_integer(n), compare(n, ">=", ZERO)
        case "^", (x, y):
            rational = TRUE if isinstance(y, Num) else Op("rational", (y,))
            finite = _either(compare(x, "!=", ZERO), _both(is_real(y), compare(y, ">=", ZERO)))
            if rational == TRUE:
                return (finite,)
            return (_either(_both(is_real(x), compare(x, ">", ZERO)), _both(rational, finite)),)
    return ()
