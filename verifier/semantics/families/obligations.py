"""What must hold of a family's labels, in every copy, before its matrices mean anything."""

from contextlib import suppress

from verifier.diagram.labels import (
    PI,
    Expr,
    Num,
    Var,
    add,
    all_of,
    compare,
    free_names,
    inv,
    mul,
    neg,
    negation,
)
from verifier.diagram.printer import show_expr
from verifier.diagram.substitution import fresh, substitute_items
from verifier.diagram.terms import (
    Block,
    Each,
    Items,
    Node,
    Param,
    Sum,
)
from verifier.errors import Undecided
from verifier.logic.context import Context
from verifier.logic.definedness import definedness, is_integer
from verifier.logic.prover import defined, differentiable, find_values, has_type
from verifier.logic.wiring import in_copy

_DESCENTS = 8  # times that the solver is asked for smaller sizes


class Doubt(Undecided):
    """A condition on a label that could not be shown."""

    def __init__(self, message: str, context: Context, condition: Expr) -> None:
        super().__init__(message)
        self.context, self.condition = context, condition

    def integers(self) -> dict[str, int]:
        """Whole values at which the solver has the condition fail, with the sizes least."""
        sizes = [p.name for p in self.context.params if p.type == "size" and not p.shape]
        found: dict[str, int] = {}
        wanted = negation(self.condition)
        with suppress(Undecided):
            for _ in range(_DESCENTS):
                if (values := find_values(self.context, wanted)) is None:
                    break
                found = {
                    var.name: value.value
                    for var, value in values.items()
                    if isinstance(var, Var) and not var.index
                    if isinstance(value, Num) and isinstance(value.value, int)
                }
                total = sum(found.get(name, 0) for name in sizes)
                wanted = all_of(
                    negation(self.condition), compare(add(*map(Var, sizes)), "<", total)
                )
        return found


def check_labels(items: Items, context: Context, varied: frozenset[str] = frozenset()) -> None:
    """Each label must be defined, smooth under a `diff`, and a multiple of pi if pink."""
    for item in items:
        match item:
            case Node():
                _check_node(item, context, varied)
            case Each():
                inner, _, body = in_copy(context, item)
                check_labels(body, inner, varied)
            case Block("diff", var, body):
                check_labels(body, context, varied | {var})
            case Block(_, var, body):
                new = Var(fresh(var, (param.name for param in context.params)))
                inner = context.declare(Param(new.name, "real"))
                inner = inner.assume(compare(neg(PI), "<=", new), compare(new, "<=", PI))
                check_labels(substitute_items(body, {var: new}), inner, varied)
            case Sum():
                for term in item.terms:
                    check_labels(term, context, varied)


def _check_node(node: Node, context: Context, varied: frozenset[str]) -> None:
    for label in node.args:
        doubt = f"{show_expr(label)} was not shown to be"
        if not defined(context, label):
            raise Doubt(f"{doubt} defined", context, definedness(label, context))
        if node.kind == "Pink" and not has_type(context, turns := mul(label, inv(PI)), "integer"):
            raise Doubt(f"{doubt} a multiple of pi", context, is_integer(turns))
        for var in sorted(varied & free_names(label)):
            if not differentiable(context, label, var):
                raise Undecided(f"{doubt} differentiable in {var}")
