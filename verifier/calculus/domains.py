"""Where a diagram's labels are defined and smooth: the conditions of the rule that is printed."""

from collections.abc import Iterator
from contextlib import suppress

from verifier.diagram.expansion import fold_powers
from verifier.diagram.labels import (
    TRUE,
    Expr,
    Num,
    Op,
    Over,
    all_of,
    any_of,
    children,
    compare,
    free_names,
    negation,
    operands,
)
from verifier.diagram.printer import show_expr
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import (
    Block,
    Each,
    Items,
    Node,
    bodies,
)
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.logic.prover import entails, has_type
from verifier.semantics.obligations import check_pink, uses
from verifier.semantics.scalars import Scalars


def domain(items: Items, context: Context) -> list[Expr]:
    """The conditions that the labels need, and that are not known to hold."""
    needed = dict.fromkeys(c for whole in _needs(items, context) for c in operands("and", whole))
    left = [condition for condition in needed if not entails(context, condition)]
    for condition in left:
        if entails(context, negation(condition)):
            raise InputError(f"a label needs {show_expr(condition)}, which never holds")
    return left


def check_pink_labels(expanded: Items, context: Context) -> None:
    for use in dict.fromkeys(use for use in uses(expanded, context) if use.pink):
        try:
            with suppress(Undecided):
                check_pink(Scalars(context.params), use)
        except InputError as error:
            hint = "; undeclared parameters are real, not bits" if free_names(use.label) else ""
            raise InputError(error.cause + hint) from None


def _needs(items: Items, context: Context, varied: frozenset[str] = frozenset()) -> Iterator[Expr]:
    """Conditions under which each label is defined, and smooth in the `varied` parameters."""
    for item in items:
        match item:
            case Node():
                yield from (_regular(fold_powers(label), context, varied) for label in item.args)
            case Each(var, low, high, body):
                for inner in _needs(body, context, varied):
                    yield _for_all(var, low, high, inner)
            case Block("diff", var, body):
                yield from _needs(body, context, varied | {var})
            case Block(_, var, body):
                inner_parts = (operands("and", c) for c in _needs(body, context, varied - {var}))
                yield from (c for parts in inner_parts for c in parts if var not in free_names(c))
            case _:
                yield from (c for body in bodies(item) for c in _needs(body, context, varied))


def _for_all(var: str, low: Expr, high: Expr, condition: Expr) -> Expr:
    parts = operands("and", condition)
    bound = (Over("all", var, low, high, c) if var in free_names(c) else c for c in parts)
    return substitute(all_of(*bound), {})


def _regular(expr: Expr, context: Context, varied: frozenset[str]) -> Expr:
    match expr:
        case Over(_, var, low, high, body):
            return _for_all(var, low, high, _regular(body, context, varied))
        case Op("if", (test, then, otherwise)):
            branches = ((negation(test), then), (test, otherwise))
            needs = ((unless, _regular(branch, context, varied)) for unless, branch in branches)
            return all_of(*(any_of(unless, need) for unless, need in needs if need != TRUE))
    inner = (_regular(part, context, varied) for part in children(expr))
    return all_of(*inner, _own_condition(expr, context, varied))


def _own_condition(expr: Expr, context: Context, varied: frozenset[str]) -> Expr:
    match expr:
        case Op("inv", (base,)):
            return compare(base, "!=", 0)
        case Op("^", (base, Num(exponent))) if isinstance(exponent, int) or not (
            varied & free_names(base)
        ):
            return compare(base, "!=", 0) if exponent < 0 else TRUE
        case Op("^", (base, exponent)) if not isinstance(exponent, Num):
            if has_type(context, exponent, "size"):
                return TRUE
            return compare(base, "!=" if has_type(context, exponent, "integer") else ">", 0)
        case Op("sqrt" | "^", (base, *_)) if varied & free_names(base):  # off the branch cut
            positive = compare(base, ">", 0)
            if has_type(context, base, "real"):
                return positive
            return any_of(compare(Op("conj", (base,)), "!=", base), positive)
    return TRUE
