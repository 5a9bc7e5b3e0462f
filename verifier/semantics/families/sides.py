"""A rule's sides as sums of closed diagrams."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from verifier import limits
from verifier.diagram.labels import Var
from verifier.diagram.rules import Rule
from verifier.diagram.terms import (
    Block,
    Each,
    Item,
    Items,
    Node,
    Range,
    Sum,
    Wire,
    bodies,
    nodes,
    walk,
    with_bodies,
)
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.logic.wellformed import validated
from verifier.semantics.ring import Atom

_PLUG = "?"  # begins the name of the variable that marks a 1 on a boundary wire


Sides = tuple[list[Items], list[Items]]


def closed_sides(rule: Rule) -> Sides:
    """The products that add up to each side, each with a box (1, v) on every boundary wire.

    Each box has a variable v of its own, so a side's entries are the coefficients of its value.
    """
    plugs = tuple(_plug(rule, wire) for wire in rule.boundary)
    outer = {wire.name for wire in rule.boundary}
    left, right = (
        [
            _renamed(term, outer, f"{mark}{k}") + plugs
            for k, term in enumerate(_terms(rule, side.items))
        ]
        for side, mark in ((rule.left, "<"), (rule.right, ">"))
    )
    return left, right


def is_plug(atom: Atom) -> bool:
    return isinstance(atom.expr, Var) and atom.expr.name.startswith(_PLUG)


def _plug(rule: Rule, wire: Wire) -> Item:
    index = tuple(Var(f"?{k}") if isinstance(p, Range) else p for k, p in enumerate(wire.index))
    item: Item = Node("ZBox", (Var(_PLUG + wire.name, index),), (Wire(wire.name, index),))
    for k, part in reversed(list(enumerate(wire.index))):
        if isinstance(part, Range):
            low, high = (
                Context(rule.params).ragged(end, index[:k]) for end in (part.low, part.high)
            )
            item = Each(f"?{k}", low, high, (item,))
    return item


def _terms(rule: Rule, side: Items) -> list[Items]:
    """Products that add up to the side. A sum that holds a range is multiplied out."""
    if len(side) == 1 and isinstance(side[0], Sum):
        return [product for term in side[0].terms for product in _terms(rule, term)]
    uses = Counter(wire.name for wire in rule.boundary) + _names(side)
    found = _Sums(uses).products(side)
    if found != [side]:
        try:  # an inner wire of a term might now meet a namesake
            for product in found:
                validated(replace(rule, left=replace(rule.left, items=product)))
        except InputError:
            raise Undecided("a term's inner wire has the name of a wire outside the sum") from None
    return found


def _names(items: Items) -> Counter[str]:
    return Counter(wire.name for node in nodes(items) for wire in node.wires)


class _Sums:
    def __init__(self, uses: Counter[str]) -> None:
        self.uses, self.numbers = uses, count()

    def products(self, items: Items) -> list[Items]:
        found: list[Items] = [()]
        for item in items:
            choices = list(self._choices(item))
            found = [start + choice for start in found for choice in choices]
            if len(found) > limits.FAMILY_TERMS:
                raise Undecided(f"the sums multiply out to more than {limits.FAMILY_TERMS} terms")
        return found

    def _choices(self, item: Item) -> Iterator[Items]:
        if isinstance(item, Block):
            yield from ((replace(item, body=body),) for body in self.products(item.body))
        elif isinstance(item, Sum) and _repeats(item):
            # A wire of the sum's boundary is named outside it, and in each of its terms.
            names = _names((item,))
            outer = {n for n in self.uses - names if all(n in _names(t) for t in item.terms)}
            for term in item.terms:
                for product in self.products(term):
                    yield _renamed(product, outer, f"'{next(self.numbers)}")
        else:
            yield (item,)


def _repeats(item: Item) -> bool:
    parts = (p for node in nodes((item,)) for wire in node.wires for p in wire.index)
    return any(isinstance(part, Each | Range) for part in (*walk((item,)), *parts))


def _renamed(items: Items, kept: set[str], suffix: str) -> Items:
    def wire(old: Wire) -> Wire:
        return old if old.name in kept else Wire(old.name + suffix, old.index)

    return tuple(
        replace(item, wires=tuple(map(wire, item.wires)))
        if isinstance(item, Node)
        else with_bodies(item, tuple(_renamed(body, kept, suffix) for body in bodies(item)))
        for item in items
    )
