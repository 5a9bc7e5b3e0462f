"""Circuits of the paper's one-bit adder, replaced by the equation that they enforce.

An adder is a function with a + b + c = sum + 2*carry. So if a circuit of them has no cycle, gives
each wire one place value, and has one output at most in each place, then its entry is 1 where the
inputs add up to the outputs, and else 0. That is a mean of phases, which is cheap to contract.
"""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from verifier.diagram.labels import ZERO, Var, mul
from verifier.diagram.terms import Block, Item, Items, Node, Wire

_MANY = 12  # adders in a circuit, below which it is contracted as it stands: up to Weight[15]
_ANGLE = "weight"  # bound by a block that holds no other name


class _Adder(NamedTuple):
    inputs: tuple[Wire, ...]
    outputs: tuple[Wire, Wire]  # the sum and the carry
    nodes: frozenset[int]


class _Circuit(NamedTuple):
    inputs: list[tuple[Wire, int]]  # each with its place, from 0
    outputs: frozenset[tuple[Wire, int]]
    nodes: frozenset[int]


def without_adders(items: Items) -> Items:
    """Equal items. They must be expanded and well formed, so that no wire has three ends."""
    groups: dict[frozenset[tuple[Wire, int]], list[_Circuit]] = defaultdict(list)
    for circuit in _circuits(list(_adders(items))):
        groups[circuit.outputs].append(circuit)
    blocks: list[Item] = []
    for outputs, (first, *other) in groups.items():
        # Two circuits that meet at all their outputs say that their inputs have equal sums.
        # There is no third, as a wire has two ends.
        sides = (1, first.inputs), (-1, other[0].inputs if other else sorted(outputs, key=repr))
        phases = (
            Node("Z", (mul(sign * 2**place, Var(_ANGLE)),), (wire,))
            for sign, side in sides
            for wire, place in side
        )
        blocks.append(Block("mean", _ANGLE, tuple(phases)))
    used = {k for group in groups.values() for circuit in group for k in circuit.nodes}
    return (*(item for k, item in enumerate(items) if k not in used), *blocks)


def _adders(items: Items) -> Iterator[_Adder]:
    """Pink(a, p, q) for each input, W(h, p…), Pink(h, k, sum) and Z(q…, k, carry)."""
    if sum(isinstance(item, Node) and item.kind == "W" for item in items) < _MANY:
        return
    plain = {k: n for k, n in enumerate(items) if isinstance(n, Node) and n.args in ((), (ZERO,))}
    pinks = [(k, n.wires) for k, n in plain.items() if n.kind == "Pink" and len(n.wires) == 3]
    by_first, by_second = ({wires[i]: (k, wires) for k, wires in pinks} for i in (0, 1))
    greens = {n.wires[:-1]: (k, n.wires[-1]) for k, n in plain.items() if n.kind == "Z" and n.wires}
    for k, node in plain.items():
        if node.kind != "W" or len(node.wires) != 4:
            continue
        head, *legs = node.wires
        if head in by_first and all(leg in by_second for leg in legs):
            (low, (_, link, total)), ins = by_first[head], [by_second[leg] for leg in legs]
            if green := greens.get((*(wires[2] for _, wires in ins), link)):
                found = frozenset((k, low, green[0], *(j for j, _ in ins)))
                if len(found) == 6:
                    yield _Adder(tuple(wires[0] for _, wires in ins), (total, green[1]), found)


def _circuits(adders: list[_Adder]) -> Iterator[_Circuit]:
    source = {wire: (k, up) for k, a in enumerate(adders) for up, wire in enumerate(a.outputs)}
    feeds = [[source[wire] for wire in adder.inputs if wire in source] for adder in adders]
    try:
        TopologicalSorter({k: [j for j, _ in fed] for k, fed in enumerate(feeds)}).prepare()
    except CycleError:
        return
    links: list[list[tuple[int, int]]] = [[] for _ in adders]
    for k, fed in enumerate(feeds):
        for j, up in fed:
            links[j].append((k, up))
            links[k].append((j, -up))
    read = {wire for adder in adders for wire in adder.inputs}
    place: dict[int, int] = {}
    for start in range(len(adders)):
        if start in place:
            continue
        place[start], members, consistent = 0, [start], True
        for k in members:
            for j, step in links[k]:
                if j not in place:
                    place[j] = place[k] + step
                    members.append(j)
                consistent &= place[j] == place[k] + step
        low = min(place[k] for k in members)
        own = [(adders[k], place[k] - low) for k in sorted(members)]
        inputs = [(w, at) for a, at in own for w in a.inputs if w not in source]
        outputs = [(w, at + up) for a, at in own for up, w in enumerate(a.outputs) if w not in read]
        if consistent and len(own) >= _MANY and len({at for _, at in outputs}) == len(outputs):
            nodes = frozenset().union(*(adder.nodes for adder, _ in own))
            yield _Circuit(inputs, frozenset(outputs), nodes)
