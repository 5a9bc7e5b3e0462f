"""The derivative of a diagram of plain nodes, by the rule `diff-boxes`."""

from collections.abc import Sequence

from verifier.calculus.gadgets import Wires, node, one, refusal
from verifier.diagram.derivative import derivative
from verifier.diagram.expansion import integer
from verifier.diagram.labels import Apply, Expr, Var
from verifier.diagram.terms import Each, Item, Node, Range, Wire, mentions
from verifier.errors import Undecided

Box = tuple[Expr, Expr]  # an occurrence's label, and its derivative


def derivative_of(supply: Wires, body: Sequence[Item], var: str) -> list[Item]:
    """Where `var` occurs, the body may hold generators and `each` only."""
    items, head = _headed(supply, body, var)
    return [*items, one(head)]


def _headed(supply: Wires, body: Sequence[Item], var: str) -> tuple[list[Item], Wire]:
    """A diagram with one more wire: the body where that is 0, and its derivative where it is 1."""
    result: list[Item] = []
    boxes: dict[Wire, Box] = {}
    loops: list[Wire] = []
    for item in body:
        if var not in mentions((item,)):
            result.append(item)
        elif isinstance(item, Node):
            rest, leg, label = supply.drag_out(item)
            try:
                boxes[leg] = label, derivative(label, var)
            except Undecided:
                raise refusal(item, f"the notation cannot write its derivative in {var}") from None
            result += rest
        elif isinstance(item, Each):
            with supply.inside(item.var):
                inner, head = _headed(supply, item.body, var)
            result.append(Each(item.var, item.low, item.high, tuple(inner)))
            loops.append(Wire(head.name, (*head.index[:-1], Range(item.low, item.high))))
        else:
            raise ValueError("sums and blocks must be made one diagram first")
    gadget, head = _gadget(supply, boxes)
    if loops:
        head, own = supply.new(), head
        gadget.append(node("W", head, own, *loops))
    return [*result, *gadget], head


def _gadget(supply: Wires, boxes: dict[Wire, Box]) -> tuple[list[Node], Wire]:
    """The rule's right side on these legs, with a wire where the state 1 feeds its W."""
    labels = list(boxes.values())
    body = supply.right_side("diff-boxes", list(boxes), n=len(boxes))
    (state,) = (each for each in body if each.kind == "Pink")
    body.remove(state)
    for k, each in enumerate(body):
        match each.args:
            case (Apply(Var(_, (index,)), order),):
                body[k] = node(each.kind, *each.wires, label=labels[integer(index) - 1][order])
    return body, state.wires[0]
