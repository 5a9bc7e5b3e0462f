"""Within a case such as `n == 0`, a diagram is drawn with that value put in, as a paper does."""

from collections.abc import Iterable
from dataclasses import replace

from verifier.diagram.labels import PI, ZERO, Expr, Num, Op, Var, build, operands
from verifier.diagram.parser import parse_condition
from verifier.diagram.substitution import substitute_items, substitute_wire
from verifier.diagram.terms import Diagram, Item, Items, Node, bodies, with_bodies
from verifier.errors import InputError, Undecided


def parse_case(case: str) -> list[Expr] | None:
    """A trace names its case in the notation, with commas between the conditions."""
    exprs: list[Expr] = []
    pending = ""
    for part in case.split(", "):  # a comma may also lie inside a condition
        pending += part
        try:
            exprs += operands("and", parse_condition(pending))
            pending = ""
        except (InputError, Undecided):
            pending += ", "
    return None if pending else exprs


def in_case(diagram: Diagram, conditions: Iterable[Expr]) -> Diagram:
    values: dict[str, Expr] = {}
    for condition in (part for each in conditions for part in operands("and", each)):
        match condition:
            case Op("==", (Var(name, ()), Num() as value)):
                values[name] = value
    if not values:
        return diagram
    return replace(
        diagram,
        items=_tidied(substitute_items(diagram.items, values)),
        inputs=tuple(substitute_wire(wire, values) for wire in diagram.inputs),
        outputs=tuple(substitute_wire(wire, values) for wire in diagram.outputs),
    )


def _tidied(items: Items) -> Items:
    return tuple(map(_item, items))


def _item(item: Item) -> Item:
    if not isinstance(item, Node):
        return with_bodies(item, tuple(map(_tidied, bodies(item))))
    args = tuple(map(_without_zeros, item.args))
    match item.kind, args:
        case "Z" | "X" | "Pink", (Op("*", (Num(int(turns)), Op("pi"))),):
            args = (PI if turns % 2 else ZERO,)
    return replace(item, args=args)


def _without_zeros(expr: Expr) -> Expr:
    """For the eye only: unlike the checker, this takes 0 times anything for 0."""
    if not isinstance(expr, Op):
        return expr
    args = tuple(map(_without_zeros, expr.args))
    return ZERO if expr.op == "*" and ZERO in args else build(expr.op, *args)
