"""The rules that `diff` and `integrate` give: a block on the left, one diagram on the right."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from verifier.calculus.differentiation import derivative_of
from verifier.calculus.gadgets import Wires
from verifier.calculus.integration import mean_of
from verifier.calculus.sums import one_diagram
from verifier.diagram.expansion import expand, fold_powers
from verifier.diagram.labels import (
    TRUE,
    ZERO,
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
)
from verifier.diagram.parser import parse_label
from verifier.diagram.rules import Rule
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import (
    GENERATORS,
    Block,
    Each,
    Item,
    Items,
    Node,
    Param,
    Range,
    Sum,
    bodies,
    mentions,
    nodes,
    walk,
)
from verifier.errors import InputError
from verifier.formats.spelling import quoted
from verifier.logic.context import Context
from verifier.logic.prover import entails, has_type
from verifier.semantics.network import loose_wires

Operator = Literal["diff", "mean"]
_NAMES = {"diff": "derivative", "mean": "integral"}


def rule_for(op: Operator, subject: Rule, wrt: str) -> Rule:
    diagram, var = subject.right, _variable(wrt)
    params = diagram.params
    if Context(params).param(var) is None:
        params += (Param(var, "real"),)
    if Param(var, "real") not in params:
        raise InputError(f"{var} must be one real parameter")
    left = (Block(op, var, diagram.items),)
    context = Context(params).assume(*subject.where)
    needed = dict.fromkeys(c for whole in _domain(left, context) for c in operands("and", whole))
    where = (*subject.where, *(c for c in needed if not entails(context, c)))
    supply = Wires(left)
    sizes = [param.name for param in params if param.type == "size"]
    if not mentions(left) & {*sizes}:
        right: list[Item] = [*flattened(supply, expand(left, {}, diagram.families))]
    elif op == "diff" and all(_indexable(item, var) for item in walk(diagram.items)):
        right = derivative_of(supply, diagram.items, var)
    else:
        raise InputError(
            f"this {_NAMES[op]} is one diagram at fixed sizes only: give {', '.join(sizes)} a value"
        )
    return Rule.of(_NAMES[op], replace(diagram, items=left, params=params), (*right,), where=where)


def _variable(text: str) -> str:
    try:
        found = parse_label(text)
    except InputError:
        found = ZERO
    if not isinstance(found, Var) or found.index:
        raise InputError(f"{quoted(text)} is not the name of a real parameter, such as t")
    return found.name


def _indexable(item: Item, var: str) -> bool:
    """Whether the derivative's gadget can be put on the item without writing out its ranges."""
    if isinstance(item, Node) and var in mentions((item,)):
        bundle = any(isinstance(part, Range) for wire in item.wires for part in wire.index)
        return item.kind in GENERATORS and not (item.kind == "HBox" and bundle)
    return isinstance(item, Node | Each)


def flattened(supply: Wires, items: Items) -> list[Node]:
    """Expanded items as plain nodes, with a gadget for each sum, derivative and mean."""
    body: list[Node] = []
    for item in items:
        match item:
            case Node():
                body.append(Node(item.kind, item.args, tuple(map(supply.printable, item.wires))))
            case Sum(terms):
                boundary = [supply.printable(wire) for wire in loose_wires((item,))]
                body += one_diagram(supply, [flattened(supply, term) for term in terms], boundary)
            case Block("diff", var, inner):
                body += nodes((*derivative_of(supply, flattened(supply, inner), var),))
            case Block(_, var, inner):
                body += mean_of(supply, flattened(supply, inner), var)
    return body


def _domain(items: Items, context: Context, varied: frozenset[str] = frozenset()) -> Iterator[Expr]:
    """Conditions under which each label is defined, and smooth in the `varied` parameters."""
    for item in items:
        match item:
            case Node():
                yield from (_regular(fold_powers(label), context, varied) for label in item.args)
            case Each(var, low, high, body):
                for inner in _domain(body, context, varied):
                    yield _for_all(var, low, high, inner)
            case Block("diff", var, body):
                yield from _domain(body, context, varied | {var})
            case Block(_, var, body):
                inner_parts = (operands("and", c) for c in _domain(body, context, varied - {var}))
                yield from (c for parts in inner_parts for c in parts if var not in free_names(c))
            case _:
                yield from (c for body in bodies(item) for c in _domain(body, context, varied))


def _for_all(var: str, low: Expr, high: Expr, condition: Expr) -> Expr:
    parts = operands("and", condition)
    bound = (Over("all", var, low, high, c) if var in free_names(c) else c for c in parts)
    return substitute(all_of(*bound), {})


def _regular(expr: Expr, context: Context, varied: frozenset[str]) -> Expr:
    if not free_names(expr):
        return TRUE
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
            if not free_names(base) or has_type(context, exponent, "size"):
                return TRUE
            return compare(base, "!=" if has_type(context, exponent, "integer") else ">", 0)
        case Op("sqrt" | "^", (base, *_)) if varied & free_names(base):  # off the branch cut
            positive = compare(base, ">", 0)
            if has_type(context, base, "real"):
                return positive
            return any_of(compare(Op("conj", (base,)), "!=", base), positive)
    return TRUE
