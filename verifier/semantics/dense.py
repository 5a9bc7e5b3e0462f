"""A quick way for green spiders joined by Hadamards, with phases that are multiples of pi/2^k.

Each entry is then a sum of roots of unity: a column of integers over the basis 1, w, ..., w^(d-1),
where w^d = -1. One int64 array holds the partial sums, and a running bound rules out overflow.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from verifier import limits
from verifier.semantics.network import HADAMARD, Network, Value
from verifier.semantics.ring import Poly
from verifier.semantics.scalars import Scalars
from verifier.semantics.sweep import Pair

_TURN = 64  # phases are counted in this many steps to the turn
_SAFE = 2**62  # two numbers of less than this size add up within int64
Array = Any


class _Unsuited(Exception):
    """The general contraction has to take over."""


def spanning_pairs(ring: Scalars, left: Network, right: Network) -> list[Pair] | None:
    """At most two pairs of entries, of which all are combinations; None for other networks."""
    try:
        graphs = _Graph(ring, left), _Graph(ring, right)
        step = np.gcd.reduce([_TURN // 8, *graphs[0].phases, *graphs[1].phases]).item()
        arrays = [_entries(graph, step) for graph in graphs]
    except _Unsuited:
        return None
    basis = [ring.turn(Fraction(k, _TURN)) for k in range(0, _TURN // 2, step)]

    def entry(side: int, column: int) -> Poly:
        terms = zip(basis, arrays[side][:, column].tolist(), strict=True)
        value = ring.sum(root * count for root, count in terms if count)
        return (left, right)[side].finish(ring, value * graphs[side].scalar)

    places = range(len(left.ends) - 1, -1, -1)
    return [
        (tuple(column >> place & 1 for place in places), entry(0, column), entry(1, column))
        for column in _independent(*arrays)
    ]


class _Graph:
    """`scalar` times the sum, over the `inner` bits, of their phases and a sign for each edge.

    A set of bits is an integer's binary digits.
    """

    def __init__(self, ring: Scalars, network: Network) -> None:
        if network.hubs or network.means:
            raise _Unsuited
        number = {bit: k for k, bit in enumerate(dict.fromkeys((*network.ends, *network.bits)))}
        self.ends = [number[end] for end in network.ends]
        self.inner = [number[bit] for bit in network.bits]
        self.edges, self.phases = [0] * len(number), [0] * len(number)
        self.scalar: Value = 1
        for bits, table in network.factors:
            if table is HADAMARD:
                a, b = number[bits[0]], number[bits[1]]
                self.edges[a] ^= 1 << b
                self.edges[b] ^= 1 << a
            elif not bits:
                self.scalar *= table.get((), 0)
            elif len(bits) == 1 and table.get((0,)) == 1:
                self.phases[number[bits[0]]] += _steps(ring, table.get((1,), 0))
            else:
                raise _Unsuited
        self._fuse(len(set(self.ends)))

    def _fuse(self, first_inner: int) -> None:
        """Summing out a bit with no phase and two edges gives 2 where its neighbours are equal."""
        edges, phases, gone = self.edges, self.phases, set()
        for bit in self.inner:
            if edges[bit].bit_count() != 2 or phases[bit] % _TURN:
                continue
            kept, dropped = _members(edges[bit])
            if dropped < first_inner:
                continue
            if edges[kept] >> dropped & 1:
                phases[kept] += _TURN // 2
            phases[kept] += phases[dropped]
            for other in _members(edges[dropped]):
                edges[other] ^= 1 << dropped
                if other != kept:
                    edges[other] ^= 1 << kept
                    edges[kept] ^= 1 << other
            edges[dropped] = 0
            gone |= {bit, dropped}
        self.scalar *= 2 ** (len(gone) // 2)
        self.inner = [bit for bit in self.inner if bit not in gone]

    def order(self, most: int) -> list[int]:
        """The inner bits, each time the one that leaves the fewest in the array."""
        order, waiting, seen = [], {bit: self.edges[bit] | 1 << bit for bit in self.inner}, 0
        while waiting:
            unseen = ~seen
            costs = [(around & unseen).bit_count() for around in waiting.values()]
            order.append(list(waiting)[costs.index(min(costs))])
            seen |= waiting.pop(order[-1])
            if seen.bit_count() - len(order) > most:
                raise _Unsuited
        return order


def _members(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1


def _steps(ring: Scalars, weight: Value) -> int:
    """The phase of a root of unity whose order divides _TURN."""
    terms = weight.terms if isinstance(weight, Poly) else {0: weight}
    if list(terms.values()) not in ([1], [-1]):
        raise _Unsuited
    ((monomial, sign),) = terms.items()
    steps = 0 if sign == 1 else _TURN // 2
    for atom, turn in ring.monomials[monomial]:
        if ring.atoms[atom].kind != "root" or _TURN % turn.denominator:
            raise _Unsuited
        steps += _TURN // turn.denominator * turn.numerator
    return steps


def _entries(graph: _Graph, step: int) -> Array:
    """A column for each word on the open wires, the first wire's bit the highest."""
    degree = _TURN // 2 // step
    most = (limits.TABLE_ENTRIES // degree).bit_length() - 1
    if len(graph.ends) > most or len(graph.inner) > limits.DENSE_SPIDERS:
        raise _Unsuited
    array = np.zeros((degree, 1), np.int64)
    array[0, 0] = bound = 1  # no number in the array is larger than the bound
    held: list[int] = []  # the bit at each binary place of a column's number
    done = 0
    for bit in graph.order(most):
        if bound >= _SAFE:
            array, bound = _shrunk(graph, array)
        low = high = array
        if bit in held:
            halves = array.reshape(degree, -1, 2, 1 << held.index(bit))
            low, high = halves[:, :, 0].reshape(degree, -1), halves[:, :, 1].reshape(degree, -1)
            held.remove(bit)
        done |= 1 << bit
        mask = _held(held, graph.edges[bit] & ~done)
        signs = _signs(len(held))[_columns(len(held)) & mask].reshape(-1, low.shape[1])
        high = _turned(high, graph.phases[bit] // step)
        array = (high[:, None] * signs + low[:, None]).reshape(degree, -1)
        bound *= 2
    return _on_wires(graph, array, held, step)


def _held(held: list[int], bits: int) -> int:
    """The places of these bits. One that is new gets the next place."""
    mask = 0
    for bit in _members(bits):
        if bit not in held:
            held.append(bit)
        mask |= 1 << held.index(bit)
    return mask


def _on_wires(graph: _Graph, array: Array, held: list[int], step: int) -> Array:
    """With the open bits' own phases and edges, and zeros where wires on one bit disagree."""
    degree, width = len(array), len(graph.ends)
    # For each state of the open bits, built up bit by bit: its column, its word and its phase.
    states = np.zeros((3, 1), np.int64)
    for bit in range(len(set(graph.ends))):
        column = 1 << held.index(bit) if bit in held else 0
        word = sum(1 << width - 1 - k for k, end in enumerate(graph.ends) if end == bit)
        new = states + [[column], [word], [graph.phases[bit] // step]]
        if earlier := graph.edges[bit] & (1 << bit) - 1:
            new[2] += degree * (_signs(bit)[_columns(bit) & earlier] < 0)
        states = np.concatenate((states, new), axis=1)
    columns, words, phases = states
    rows = (np.arange(degree)[:, None] - phases) & 2 * degree - 1
    entries = np.zeros((degree, 1 << width), np.int64)
    entries[:, words] = np.concatenate((array, -array))[rows, columns]
    return entries


def _turned(array: Array, steps: int) -> Array:
    """The array times w^steps."""
    degree = len(array)
    opposite, steps = divmod(steps % (2 * degree), degree)
    if steps:
        array = np.concatenate((-array[-steps:], array[:-steps]))
    return -array if opposite else array


def _shrunk(graph: _Graph, array: Array) -> tuple[Array, int]:
    """The array with its common divisor moved to the scalar, and the size of its largest number."""
    divisor = np.gcd.reduce(array, axis=None).item() or 1
    graph.scalar *= divisor
    bound = np.abs(array).max().item() // divisor
    if bound >= _SAFE:
        raise _Unsuited
    return array // divisor, bound


@cache
def _columns(width: int) -> Array:
    return np.arange(1 << width)


@cache
def _signs(width: int) -> Array:
    """-1 at each number with an odd count of binary ones, and 1 at the others."""
    return (
        np.concatenate((_signs(width - 1), -_signs(width - 1))) if width else np.ones(1, np.int64)
    )


def _independent(left: Array, right: Array) -> list[int]:
    """The first column that is not zero in both, and the first that is no multiple of that one."""
    first = np.flatnonzero(left.any(axis=0) | right.any(axis=0))[:1].tolist()
    if not first:
        return []
    if len(left) * np.abs(left).max().item() * np.abs(right).max().item() >= _SAFE:
        left, right = left.astype(object), right.astype(object)  # Python's unbounded integers

    def times(number: Array, array: Array) -> Array:
        cycle = np.concatenate((number, -number))
        powers = np.arange(len(number))
        return cycle[powers[:, None] - powers] @ array

    apart = times(right[:, first[0]], left) != times(left[:, first[0]], right)
    second: list[int] = np.flatnonzero(apart.any(axis=0))[:1].tolist()
    return [*first, *second]
