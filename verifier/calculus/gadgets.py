"""Copies of the library's gadgets, on wires whose names meet no others."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import count

from verifier import limits
from verifier.diagram.expansion import expand, expand_wires
from verifier.diagram.labels import PI, Expr, Num, Op, Var, add, mul, phase
from verifier.diagram.printer import show_items
from verifier.diagram.rules import Family, Rule
from verifier.diagram.substitution import substitute_wire
from verifier.diagram.terms import Items, Node, Wire, nodes
from verifier.errors import InputError, Undecided
from verifier.formats.library import SCOPE


def node(kind: str, *wires: Wire, label: Expr | None = None) -> Node:
    return Node(kind, () if label is None else (label,), wires)


def one(wire: Wire) -> Node:
    """The basis state 1."""
    return node("Pink", wire, label=PI)


def theorem(name: str) -> Rule:
    rule = SCOPE.find(name)
    if not isinstance(rule, Rule):
        raise InputError(f"the library has no rule {name}; install zx-verifier again")
    return rule


def refusal(at: Node, why: str) -> InputError:
    shown = show_items((at,))
    return InputError(f"{shown if len(shown) < 200 else shown[:200] + '…'}: {why}")


class Wires:
    """A supply of wire names that `items` does not use."""

    def __init__(self, items: Items = ()) -> None:
        self.taken = {wire.name for each in nodes(items) for wire in each.wires}
        self.numbers = count(1)
        self.index: tuple[Var, ...] = ()
        self.hidden: dict[Wire, Wire] = {}

    @contextmanager
    def inside(self, var: str) -> Iterator[None]:
        """New wires are for the body of an `each`, and so take its index."""
        self.index += (Var(var),)
        yield
        self.index = self.index[:-1]

    def new(self) -> Wire:
        while (name := f"w{(number := next(self.numbers))}") in self.taken:
            pass
        if 2 * number > limits.EXPANDED_SIZE:
            raise Undecided(f"the result has more than {limits.EXPANDED_SIZE} nodes and wires")
        return Wire(name, self.index)

    def several(self, number: int) -> list[Wire]:
        return [self.new() for _ in range(number)]

    def printable(self, wire: Wire) -> Wire:
        """The wire, renamed if it is one that `expand` has named out of the notation's reach."""
        if "#" in wire.name and wire not in self.hidden:
            self.hidden[wire] = self.new()
        return self.hidden.get(wire, wire)

    def copy(self, body: Iterable[Node], outer: dict[Wire, Wire]) -> list[Node]:
        """The nodes with `outer` put for their loose wires, and new names for the others."""
        names = dict(outer)

        def renamed(wire: Wire) -> Wire:
            return names.get(wire) or names.setdefault(wire, self.new())

        return [Node(each.kind, each.args, tuple(map(renamed, each.wires))) for each in body]

    def right_side(self, name: str, legs: Sequence[Wire], **sizes: int) -> list[Node]:
        """The right side of a library rule at these sizes, with `legs` as its boundary."""
        rule, values = theorem(name), {size: Num(value) for size, value in sizes.items()}
        boundary = expand_wires(substitute_wire(wire, values) for wire in rule.boundary)
        body = nodes(expand(rule.right.items, values, rule.families))
        return self.copy(body, dict(zip(boundary, legs, strict=True)))

    def member(self, member: Node, families: Iterable[Family]) -> list[Node]:
        """A member of a defined family, written out."""
        return self.copy(nodes(expand((member,), {}, families)), {w: w for w in member.wires})

    def drag_out(self, labelled: Node) -> tuple[list[Node], Wire, Expr]:
        """Unlabelled nodes, a wire y and a label f, which with ZBox[f](y) equal the node."""
        leg, label = self.new(), labelled.label
        match labelled.kind:
            case "ZBox" | "Z":
                box = phase(label) if labelled.kind == "Z" else label
                return [node("Z", *labelled.wires, leg)], leg, box
            case "X":
                middle = self.new()
                return (
                    [node("X", *labelled.wires, middle), node("H", middle, leg)],
                    leg,
                    phase(label),
                )
            case "HBox":  # 1, and label - 1 more where all its wires are 1
                below = self.several(len(labelled.wires))
                triangles = [node("T", *pair) for pair in zip(labelled.wires, below, strict=True)]
                return [*triangles, node("Z", *below, leg)], leg, add(label, -1)
            case "Scalar":
                return [one(leg)], leg, label
        raise refusal(labelled, "a pink node's label must stay a multiple of pi; use X")


def root_two(exponent: int) -> Expr:
    """√2 to this power."""
    whole, odd = divmod(exponent, 2)
    return mul(Fraction(2) ** whole, *[Op("sqrt", (Num(2),))] * odd)
