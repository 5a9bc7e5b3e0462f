"""The derivative of a diagram of plain nodes, by the rule `diff-boxes`."""

from collections.abc import Sequence

from verifier.calculus.gadgets import Wires, refusal
from verifier.diagram.derivative import derivative
from verifier.diagram.expansion import integer
from verifier.diagram.labels import Apply, Expr, Var, free_names
from verifier.diagram.terms import Node, Wire
from verifier.errors import Undecided


def derivative_of(supply: Wires, body: Sequence[Node], var: str) -> list[Node]:
    result: list[Node] = []
    legs: list[Wire] = []
    labels: list[tuple[Expr, Expr]] = []  # each occurrence's box, and its derivative
    for each in body:
        if var not in free_names(*each.args):
            result.append(each)
            continue
        rest, leg, label = supply.drag_out(each)
        try:
            labels.append((label, derivative(label, var)))
        except Undecided:
            raise refusal(each, f"the notation cannot write its derivative in {var}") from None
        result += rest
        legs.append(leg)
    for each in supply.right_side("diff-boxes", legs, n=len(legs)):
        match each.args:
            case (Apply(Var(_, (index,)), order),):
                each = Node(each.kind, (labels[integer(index) - 1][order],), each.wires)
        result.append(each)
    return result
