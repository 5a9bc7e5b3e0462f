"""That every label of a flat diagram means something, at every allowed value."""

from collections.abc import Iterator, Sequence
from functools import reduce

from verifier.diagram.labels import PI, Num, free_names, inv, mul
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Family
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import (
    DEFAULT_LABELS,
    GENERATORS,
    LABELLED,
    Block,
    Items,
    Node,
    bodies,
    index_parts,
)
from verifier.kernel.certificate import Rejected
from verifier.kernel.form import inside, require, require_index, require_type
from verifier.logic.context import Context
from verifier.logic.prover import differentiable


def located(
    ctx: Context, items: Items, varying: tuple[str, ...] = ()
) -> Iterator[tuple[Context, Node, tuple[str, ...]]]:
    """Each node, with the context in which it is evaluated and the variables of its blocks."""
    for item in items:
        if isinstance(item, Node):
            yield ctx, item, varying
            continue
        inner, moving = inside(ctx, item), varying
        if isinstance(item, Block):  # a derivative looks only near the allowed values
            inner, moving = ctx if item.op == "diff" else inner, (*varying, item.var)
        for body in bodies(item):
            yield from located(inner, body, moving)


def check_labels(outer: Context, items: Items, families: Sequence[Family]) -> None:
    for ctx, node, varying in located(outer, items):
        for wire in node.wires:
            for part in index_parts(wire):
                if not (isinstance(part, Num) and isinstance(part.value, int)):
                    require_index(ctx, part, "an index")
        moving = free_names(*node.args) & {*varying}
        if moving and (node.kind == "Pink" or node.kind not in GENERATORS):
            raise Rejected(f"{node.kind} cannot depend on {min(moving)} under its diff or mean")
        if node.kind not in GENERATORS:
            _check_member(ctx, node, families)
        elif len(node.args) != (node.kind in LABELLED) and (
            node.args or node.kind not in DEFAULT_LABELS
        ):
            raise Rejected(f"{node.kind} cannot have {len(node.args)} labels")
        else:
            _check_label(ctx, node, moving)


def _check_label(ctx: Context, node: Node, moving: set[str]) -> None:
    require_type(ctx, node.label, "complex", f"the label of {node.kind}")
    if node.kind == "Pink":
        require_type(ctx, mul(node.label, inv(PI)), "integer", "the label of Pink over pi")
    for var in moving:  # smooth, so that it has a mean too; and so wherever the others have moved
        if not differentiable(reduce(Context.forget, sorted(moving - {var}), ctx), node.label, var):
            raise Rejected(f"{show_expr(node.label)} was not proved differentiable", "condition")


def _check_member(ctx: Context, node: Node, families: Sequence[Family]) -> None:
    family = next((family for family in families if family.name == node.kind), None)
    if family is None or len(family.params) != len(node.args):
        raise Rejected(f"no definition of {node.kind} has {len(node.args)} arguments")
    values = {param.name: arg for param, arg in zip(family.params, node.args, strict=True)}
    for param in family.params:
        require_type(ctx, values[param.name], param.type, f"{param.name} in {node.kind}")
    for condition in family.where:
        require(ctx, substitute(condition, values), node.kind)
