"""Changing spiders' colours in one leap, which stands for many uses of their definitions and H2.

Done rule by rule, a diagram would have to grow by two Hadamards on each leg before it shrinks.
"""

from collections.abc import Collection, Iterator

from verifier.diagram.labels import ONE, Expr, Num, Op, mul, power
from verifier.diagram.terms import Item, Items, Node, Wire, scalar
from verifier.search.arithmetic import angle_of
from verifier.search.net import Atom, Net, render
from verifier.search.wires import Names

DEFINITIONS = {"X": "red-spider", "Pink": "pink-spider"}
COLOUR_RULES = (*DEFINITIONS.values(), "H2")

_EVERYWHERE = (
    {"X": "Pink"},
    {"X": "Z", "Pink": "Z"},
    {"Z": "Pink", "Pink": "Z", "X": "Z"},
    {"Z": "X", "X": "Z"},
)


def recolourings(net: Net, cited: Collection[str], names: Names, cost: int) -> Iterator[Items]:
    """All the spiders of a colour change at no cost, and a single one at a cost of one."""
    kinds = [kind for kind, rule in DEFINITIONS.items() if rule in cited]
    kinds += ["Z"] * ("H2" in cited)
    if len(kinds) < 2 or cost > 1:
        return
    changes = [
        (a, kind)
        for a, atom in enumerate(net.atoms)
        for kind in kinds
        if kind != atom.kind in kinds and _can_be(atom, kind)
    ]
    singly = [{a: kind} for a, kind in changes]
    together = [{a: k for a, k in changes if to.get(net.atoms[a].kind) == k} for to in _EVERYWHERE]
    for chosen in filter(None, singly if cost else together):
        items = _recoloured(net, chosen, names)
        yield _cancelled(items) if "H2" in cited else items


def _can_be(atom: Atom, kind: str) -> bool:
    space, value = atom.space, atom.values[0]
    if atom.place or any(atom.shapes) or angle_of(space, value) is None:
        return False
    return kind != "Pink" or space.alike(mul(value, value), ONE)


def _recoloured(net: Net, kinds: dict[int, str], names: Names) -> Items:
    items: list[Item] = []
    for a, kind in kinds.items():
        atom = net.atoms[a]
        legs = atom.node.wires
        if "Z" in (kind, atom.kind):
            legs = tuple(names() for _ in legs)
            items += (Node("H", (), pair) for pair in zip(legs, atom.node.wires, strict=True))
        pinks_lost = (atom.kind == "Pink") - (kind == "Pink")
        angle = angle_of(atom.space, atom.values[0]) or atom.node.label
        items += Node(kind, (angle,), legs), scalar(_root_two(pinks_lost * (len(legs) - 2)))
    rest = render(atom.placed for a, atom in enumerate(net.atoms) if a not in kinds)
    return (*items, *rest)


def _root_two(exponent: int) -> Expr:
    return power(Op("sqrt", (Num(2),)), exponent) if exponent else ONE


def _cancelled(items: Items) -> Items:
    """With a bare wire for each pair of Hadamards."""
    done = list(items)
    hadamards = {k: i.wires for k, i in enumerate(items) if isinstance(i, Node) and i.kind == "H"}
    first: dict[Wire, int] = {}
    for k, wires in hadamards.items():
        for wire in wires:
            j = first.setdefault(wire, k)
            if j != k and done[j] is items[j] and done[k] is items[k]:
                done[j], done[k] = Node("Id", (), hadamards[j]), Node("Id", (), wires)
    return tuple(done)
