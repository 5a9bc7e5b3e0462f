"""The rules that `diff` and `integrate` give: a block on the left, one diagram on the right."""

from dataclasses import replace
from typing import Literal

from verifier.calculus.differentiation import derivative_of
from verifier.calculus.domains import check_pink_labels, domain
from verifier.calculus.gadgets import Wires
from verifier.calculus.integration import mean_of
from verifier.calculus.sums import one_diagram
from verifier.diagram.expansion import expand
from verifier.diagram.labels import (
    ZERO,
    Var,
)
from verifier.diagram.parser import parse_label
from verifier.diagram.rules import Rule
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
    mentions,
    nodes,
    walk,
)
from verifier.errors import InputError
from verifier.formats.spelling import quoted
from verifier.logic.context import Context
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
    where = (*subject.where, *domain(left, context))
    supply = Wires(left)
    sizes = [param.name for param in params if param.type == "size"]
    if not mentions(left) & {*sizes}:
        expanded = expand(left, {}, diagram.families)
        right: list[Item] = [*flattened(supply, expanded)]
        check_pink_labels(expanded, context.assume(*where))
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
