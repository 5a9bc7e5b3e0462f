"""Exact contraction to a sparse table, by summing out one bit at a time."""

from collections import deque
from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush

from verifier import limits
from verifier.diagram.terms import Items, Wire
from verifier.errors import Undecided
from verifier.semantics.network import Builder, Factor, Network, Value
from verifier.semantics.ring import Poly
from verifier.semantics.scalars import Scalars

Entries = dict[tuple[int, ...], Poly]  # the bits on the open wires -> a non-empty polynomial
Packed = dict[int, Value]  # a table whose keys hold each bit at a fixed binary place
Order = list[tuple[int, set[int]]]  # each bit, and its neighbours when it is summed out


def contract(ring: Scalars, items: Items, wires: Sequence[Wire]) -> Entries:
    """The entries of expanded items. `wires` are all their loose wires, in any order."""
    return tabulate(ring, networks(ring, items, wires))


def networks(ring: Scalars, items: Items, wires: Sequence[Wire]) -> list[Network]:
    return Builder(ring, tabulate).closed(items, wires)


def tabulate(ring: Scalars, terms: list[Network]) -> Entries:
    total: Entries = {}
    for network in terms:
        finished: dict[Value, Poly] = {}
        for key, value in eliminate(network).items():
            if (entry := finished.get(value)) is None:
                entry = finished[value] = network.finish(ring, value)
            total[key] = total[key] + entry if key in total else entry
    return {key: value for key, value in total.items() if value}


def plugged(network: Network, word: Sequence[int]) -> Network:
    """The closed network whose value is one entry."""
    states: list[Factor] = [((e,), {(b,): 1}) for e, b in zip(network.ends, word, strict=True)]
    return network * Network(states, sorted(set(network.ends)))


def elimination_order(network: Network) -> Order:
    """The inner bits, each time one with the fewest neighbours, the one longest untouched."""
    graph: dict[int, set[int]] = {bit: set() for bit in (*network.bits, *network.ends)}
    for bits, _ in network.factors:
        for bit in bits:
            graph[bit].update(bits)
    for bit, around in graph.items():
        around.discard(bit)
    stamps = dict.fromkeys(network.bits, 0)
    queue = [(len(graph[bit]), 0, bit) for bit in stamps]
    heapify(queue)
    order: Order = []
    while queue:
        degree, stamp, bit = heappop(queue)
        if stamps.get(bit) != stamp:
            continue
        if degree > limits.TABLE_WIDTH:
            raise Undecided(
                f"the contraction needs a table of more than {limits.TABLE_WIDTH} wires"
            )
        del stamps[bit]
        around = graph.pop(bit)
        order.append((bit, around))
        for other in around:
            theirs = graph[other]
            theirs |= around
            theirs -= {bit, other}
            if other in stamps:
                stamps[other] = len(order)
                heappush(queue, (len(theirs), len(order), other))
    return order


class Tables:
    """Products of packed tables, under one budget."""

    def __init__(self) -> None:
        self.work = 0

    def spend(self, entries: int, more: int = 0) -> None:
        self.work += entries + more
        if entries > limits.TABLE_ENTRIES or self.work > limits.CONTRACTION_WORK:
            raise Undecided(
                f"the contraction is too large (a table holds up to {limits.TABLE_ENTRIES} "
                f"entries, and all together {limits.CONTRACTION_WORK})"
            )

    def join(self, left: Packed, right: Packed, shared: int, hubs: int) -> Packed:
        """The product of two tables that have the places `shared` and `hubs` in common."""
        groups: dict[int, list[tuple[int, Value]]] = {}
        for key, value in right.items():
            groups.setdefault(key & shared, []).append((key, value))
        self.spend(sum(len(groups.get(key & shared, ())) for key in left))
        if not hubs:
            return {k | j: a * b for k, a in left.items() for j, b in groups.get(k & shared, ())}
        total: Packed = {}
        for k, a in left.items():
            for j, b in groups.get(k & shared, ()):
                if not k & j & hubs:
                    total[k | j] = total[k | j] + a * b if k | j in total else a * b
        return total

    def product(self, tables: Iterable[tuple[int, Packed]], hubs: int) -> tuple[int, Packed]:
        """Each table comes with the mask of its places."""
        alike: dict[int, deque[Packed]] = {}
        for mask, table in tables:
            alike.setdefault(mask, deque()).append(table)
        for mask, queue in alike.items():
            while len(queue) > 1:  # in pairs, so that few products have long entries
                queue.append(self.join(queue.popleft(), queue.popleft(), mask & ~hubs, mask & hubs))
        merged = ((mask, queue[0]) for mask, queue in alike.items())
        (mask, total), *rest = sorted(merged, key=lambda pair: len(pair[1])) or [(0, {0: 1})]
        for places, table in rest:
            total = self.join(total, table, mask & places & ~hubs, mask & places & hubs)
            mask |= places
        return mask, total


def packed(factor: Factor, place: dict[int, int]) -> tuple[int, Packed]:
    bits, table = factor
    places = [place[bit] for bit in bits]
    keys = (sum([p for p, digit in zip(places, key, strict=True) if digit]) for key in table)
    return sum(places), dict(zip(keys, table.values(), strict=True))


def summed(table: Packed, places: int, hubs: int) -> Packed:
    """The table summed over the bits at `places`, of which the hubs must be 1."""
    total: Packed = {}
    hubs &= places
    for key, value in table.items():
        if key & hubs == hubs:
            key &= ~places
            total[key] = total[key] + value if key in total else value
    return {key: value for key, value in total.items() if value}


def eliminate(network: Network) -> dict[tuple[int, ...], Value]:
    """The sum over the inner bits, before `Network.finish`."""
    order = elimination_order(network)
    # Bits that never meet in a table share a place, which keeps the keys short.
    place = {bit: 1 << k for k, bit in enumerate(dict.fromkeys(network.ends))}
    for bit, around in reversed(order):
        taken = sum(place[other] for other in around)
        place[bit] = ~taken & (taken + 1)
    time = {bit: k for k, (bit, _) in enumerate(order)}
    buckets: list[list[tuple[int, Packed]]] = [[] for _ in range(len(order) + 1)]

    def bucket(bits: Iterable[int]) -> list[tuple[int, Packed]]:
        return buckets[min((time.get(bit, len(order)) for bit in bits), default=len(order))]

    for factor in network.factors:
        bucket(factor[0]).append(packed(factor, place))
    tables = Tables()
    for (bit, around), waiting in zip(order, buckets, strict=False):
        hubs = sum(place[other] for other in (bit, *around) if other in network.hubs)
        mask, table = tables.product(waiting, hubs)
        if not waiting and bit not in network.hubs:
            table = {0: 2}
        waiting.clear()
        bucket(around).append((mask & ~place[bit], summed(table, place[bit], hubs)))
    free: list[tuple[int, Packed]] = [
        (place[end], {0: 1, place[end]: 1}) for end in set(network.ends)
    ]
    covered = 0
    for mask, _ in buckets[-1]:
        covered |= mask
    _, table = tables.product([*buckets[-1], *(f for f in free if not f[0] & covered)], 0)
    places = [place[end] for end in network.ends]
    return {tuple([1 if key & p else 0 for p in places]): value for key, value in table.items()}
