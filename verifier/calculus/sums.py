"""A sum of diagrams as one diagram, of size linear in the terms'."""

from collections.abc import Sequence

from verifier.calculus.gadgets import Wires, node, one, root_two
from verifier.diagram.labels import ONE, PI, ZERO, Expr, add, phase
from verifier.diagram.terms import Node, Wire


def one_diagram(
    supply: Wires, terms: Sequence[Sequence[Node]], boundary: Sequence[Wire]
) -> list[Node]:
    """A sum, as one diagram: a W state switches on one term, and the others give 0…0."""
    head, switches = supply.new(), supply.several(len(terms))
    ends = [supply.several(len(boundary)) for _ in terms]
    body = [one(head), node("W", head, *switches)]
    body += [node("W", *wires) for wires in zip(boundary, *ends, strict=True)]
    for term, switch, outer in zip(terms, switches, ends, strict=True):
        body += _switched(
            supply, supply.copy(term, dict(zip(boundary, outer, strict=True))), switch
        )
    return body


def _switched(supply: Wires, term: Sequence[Node], switch: Wire) -> list[Node]:
    """The term if the switch is 1; else every wire is held at 0, where each node gives 1."""
    body: list[Node] = []
    taps: list[Wire] = []
    held: set[Wire] = set()

    def tap() -> Wire:
        taps.append(supply.new())
        return taps[-1]

    def hold(wire: Wire) -> Wire:
        if wire in held:
            return wire
        held.add(wire)
        inner, below = supply.several(2)
        body.extend((node("Z", wire, inner, below), node("T", tap(), below)))
        return inner

    for each in term:
        wires = [hold(wire) for wire in each.wires]
        factor: Expr = ONE
        if each.kind == "Scalar":
            factor = each.label
        elif each.kind == "H":
            body.append(node("HBox", *wires))
            factor = root_two(-1)
        elif each.kind == "Pink" and each.label in (ZERO, PI):
            body.append(node("Pink", *wires, *([tap()] if each.label == PI else [])))
        elif each.kind in ("X", "Pink"):
            inner = supply.several(len(wires))
            body += [node("HBox", *pair) for pair in zip(wires, inner, strict=True)]
            body.append(node("Z", *inner, hold(loop := supply.new()), label=each.label))
            body.append(node("Z", loop))
            factor = root_two(-len(wires) if each.kind == "X" else -2)
        elif not wires:
            factor = each.label
            if each.kind != "HBox":
                factor = add(1, phase(factor) if each.kind == "Z" else factor)
        else:
            body.append(Node(each.kind, each.args, tuple(wires)))
        if factor != ONE:
            body.append(node("ZBox", tap(), label=factor))
    return [*body, node("Z", switch, *taps)]
