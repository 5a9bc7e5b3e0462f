"""Expanded diagrams as sums of networks: small tables over shared bits.

A green spider is one bit, however many legs it has, and no table grows with a node's legs.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, lru_cache
from itertools import count, product

from verifier import limits
from verifier.diagram.labels import Var, phase
from verifier.diagram.substitution import substitute_items
from verifier.diagram.terms import Block, Item, Items, Node, Sum, Wire
from verifier.errors import Undecided
from verifier.semantics.analysis import differentiate, mean
from verifier.semantics.ring import Poly, Rational
from verifier.semantics.scalars import Scalars

Value = Poly | Rational
Table = dict[tuple[int, ...], Value]  # entries that are left out are zero
Factor = tuple[tuple[int, ...], Table]  # its bits, and its table

HADAMARD: Table = {(0, 0): 1, (0, 1): 1, (1, 0): 1, (1, 1): -1}
_TRIANGLE: Table = {(0, 0): 1, (1, 0): 1, (1, 1): 1}
_INVERSE_TRIANGLE: Table = {(0, 0): 1, (1, 0): -1, (1, 1): 1}
_SAME: Table = {(0, 0): 1, (1, 1): 1}
_OPPOSITE: Table = {(0, 1): 1, (1, 0): 1}
_FEW_LEGS = 4  # a pink or W node with no more is one table
_NARROW = 8  # a sum or mean with no more wires is worked out where it stands
_phase = lru_cache(maxsize=1024)(phase)


@dataclass
class Network:
    """sqrt(2)^halves times the sum, over all values of `bits`, of the product of the factors.

    A bit in `hubs` is not shared: exactly one of the factors that name it takes it as 1.
    The result is then averaged over each variable in `means`.
    """

    factors: list[Factor] = field(default_factory=list)
    bits: list[int] = field(default_factory=list)
    hubs: set[int] = field(default_factory=set)
    joined: list[Sequence[int]] = field(default_factory=list)  # bits that are equal
    means: tuple[str, ...] = ()
    halves: int = 0
    ends: tuple[int, ...] = ()  # the bit on each open wire; these are not summed over

    def __mul__(self, other: Network) -> Network:
        return Network(
            self.factors + other.factors,
            self.bits + other.bits,
            self.hubs | other.hubs,
            self.joined + other.joined,
            self.means + other.means,
            self.halves + other.halves,
        )

    def finish(self, ring: Scalars, value: Value) -> Poly:
        """An entry, from the sum over the bits."""
        total = ring.lift(value)
        for var in self.means:
            total = mean(ring, total, var)
        twos, odd = divmod(self.halves, 2)
        if odd:
            total *= ring.sqrt2
        return total * (2**twos if twos >= 0 else Fraction(1, 2**-twos))


Tabulate = Callable[[Scalars, list[Network]], dict[tuple[int, ...], Poly]]


def loose_wires(items: Items) -> list[Wire]:
    ends: Counter[Wire] = Counter()
    for item in items:
        if isinstance(item, Node):
            ends.update(item.wires)
        else:
            ends.update(loose_wires(item.terms[0] if isinstance(item, Sum) else item.body))
    return [wire for wire, number in ends.items() if number == 1]


class Builder:
    """Turns expanded items into networks. `tabulate` works out a narrow sum or mean."""

    def __init__(self, ring: Scalars, tabulate: Tabulate) -> None:
        self.ring = ring
        self.tabulate = tabulate
        self.numbers = count()

    def closed(self, items: Items, wires: Sequence[Wire]) -> list[Network]:
        """Networks that add up to the items, with these wires open and equal bits merged."""
        names = {wire: next(self.numbers) for wire in wires}
        ends = tuple(names[wire] for wire in wires)
        return [_merged(network, ends) for network in self._scope(items, names, alone=True)]

    def _scope(self, items: Items, outer: dict[Wire, int], alone: bool) -> list[Network]:
        """A product. Wires other than the `outer` ones are its own."""
        own = Network()
        # A name is much quicker to look up than a Wire.
        names: dict[Wire | str, int] = defaultdict(self.numbers.__next__)
        names.update((wire if wire.index else wire.name, bit) for wire, bit in outer.items())

        def bits(wires: Iterable[Wire]) -> list[int]:
            return [names[wire if wire.index else wire.name] for wire in wires]

        sums = []
        for item in items:
            if isinstance(item, Node):
                self._node(own, item, bits(item.wires))
                continue
            wires = loose_wires((item,))
            is_diff = isinstance(item, Block) and item.op == "diff"
            only = alone and len(items) == 1
            if len(wires) <= _NARROW and not is_diff and not only:
                table = self.tabulate(self.ring, self.closed((item,), wires))
                self._factor(own, bits(wires), table)
            else:
                sums.append(self._compound(item, dict(zip(wires, bits(wires), strict=True))))
        own.bits += list(names.values())[len(outer) :]
        networks = [own]
        for terms in sums:
            if len(networks) * len(terms) > max(limits.SUM_TERMS, len(terms)):
                raise Undecided(f"the sums multiply out to more than {limits.SUM_TERMS} terms")
            networks = [network * term for network in networks for term in terms]
        return networks

    def _compound(self, item: Item, outer: dict[Wire, int]) -> list[Network]:
        match item:
            case Sum(terms):
                return [network for term in terms for network in self._scope(term, outer, False)]
            case Block("mean", var, body):
                new = self.ring.bound(var)
                inside = self._scope(substitute_items(body, {var: Var(new)}), outer, False)
                return [network * Network(means=(new,)) for network in inside]
            case Block(_, var, body):
                return [self._derivative(term, var) for term in self._scope(body, outer, False)]
        raise Undecided("the diagram has not been expanded")

    def _derivative(self, network: Network, var: str) -> Network:
        """The product rule: a hub chooses the one factor that is differentiated."""
        result = network * Network()
        hub = self._hub(result)
        for k, (bits, table) in enumerate(network.factors):
            slopes = {
                (*key, 1): plain(slope)
                for key, value in table.items()
                if isinstance(value, Poly) and (slope := differentiate(self.ring, value, var))
            }
            if slopes:
                result.factors[k] = (
                    (*bits, hub),
                    {(*key, 0): v for key, v in table.items()} | slopes,
                )
        return result

    def _bit(self, network: Network) -> int:
        network.bits.append(next(self.numbers))
        return network.bits[-1]

    def _hub(self, network: Network) -> int:
        network.hubs.add(hub := self._bit(network))
        return hub

    def _factor(
        self, network: Network, bits: Sequence[int], table: Mapping[tuple[int, ...], Value]
    ) -> None:
        network.factors.append((tuple(bits), {k: plain(v) for k, v in table.items() if v}))

    def _spider(self, network: Network, bits: list[int], weight: Value) -> None:
        if len(bits) > 1:
            network.joined.append(bits)
        if isinstance(weight, Poly) or weight != 1:
            network.factors.append(((bits[0],), {(0,): 1, (1,): weight} if weight else {(0,): 1}))

    def _star(self, network: Network, bits: list[int], weight: Value, edge: Table) -> None:
        """A new green spider with `edge` on each leg."""
        centre = self._bit(network)
        self._spider(network, [centre], weight)
        network.factors += [((bit, centre), edge) for bit in bits]

    def _node(self, network: Network, node: Node, bits: list[int]) -> None:
        kind, ring = node.kind, self.ring
        weight: Value = -1 if kind == "HBox" else 1
        if node.args:
            label = _phase(node.label) if kind in ("Z", "X", "Pink") else node.label
            weight = plain(ring.label(label))
        match kind:
            case "Z" | "ZBox" | "Id":
                self._spider(network, bits or [self._bit(network)], weight)
            case "Scalar":
                self._factor(network, (), {(): weight})
            case "H":
                network.factors.append((tuple(bits), HADAMARD))
                network.halves -= 1
            case "T" | "Tinv":
                table = _TRIANGLE if kind == "T" else _INVERSE_TRIANGLE
                network.factors.append((tuple(bits), table))
            case "HBox":  # 1, and a - 1 more where all legs are 1
                self._star(network, bits, weight - 1, _TRIANGLE)
            case "Pink" if len(bits) <= _FEW_LEGS:
                even = ring.lift(weight + 1) * Fraction(1, 2)
                weights = (even, 1 - even)
                self._factor(
                    network, bits, {key: weights[sum(key) % 2] for key in _keys(len(bits))}
                )
            case "X" | "Pink":
                self._star(network, bits, weight, HADAMARD)
                network.halves -= len(bits) if kind == "X" else 2
            case "W" if len(bits) <= _FEW_LEGS:
                self._factor(network, bits, {k: 1 for k in _keys(len(bits)) if k[0] == sum(k[1:])})
            case "W":  # either the head is 0, or one other leg is 1
                hub = self._hub(network)
                network.factors.append(((bits[0], hub), _OPPOSITE))
                network.factors.extend(((bit, hub), _SAME) for bit in bits[1:])
            case _:
                raise Undecided(f"{kind} has not been unfolded")


@cache
def _keys(width: int) -> tuple[tuple[int, ...], ...]:
    return tuple(product((0, 1), repeat=width))


def plain(value: Value) -> Value:
    """Plain numbers are kept outside the ring, where they multiply faster."""
    number = value.rational() if isinstance(value, Poly) else None
    return value if number is None else number


def _merged(network: Network, ends: tuple[int, ...]) -> Network:
    """The network with one bit for each class of equal bits, and none twice in a factor."""
    classes = {bit: [bit] for bit in (*network.bits, *ends)}  # each is named by its first member
    for group in network.joined:
        large = classes[group[0]]
        for bit in group:
            if (small := classes[bit]) is not large:
                if len(small) > len(large):
                    small, large = large, small
                large += small
                for member in small:
                    classes[member] = large
    find = {bit: members[0] for bit, members in classes.items()}.__getitem__
    factors = []
    for bits, table in network.factors:
        bits = tuple(map(find, bits))
        if len(set(bits)) < len(bits):
            first = [bits.index(bit) for bit in bits]
            places = sorted(set(first))
            table = {
                tuple(key[k] for k in places): value
                for key, value in table.items()
                if all(key[k] == digit for k, digit in zip(first, key, strict=True))
            }
            bits = tuple(bits[k] for k in places)
        factors.append((bits, table))
    ends = tuple(map(find, ends))
    inner = sorted(set(map(find, network.bits)) - set(ends))
    return Network(factors, inner, network.hubs, [], network.means, network.halves, ends)
