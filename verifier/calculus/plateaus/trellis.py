"""Contracts a network of small tables whose bits are parities of shared variables.

The parities form an affine code, and the sum over it is taken along the code's minimal trellis
(Kschischang and Sorokine, "On the trellis structure of block codes"). So a Clifford gate costs
nothing, and the size of every array is known before any is made.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from verifier import limits
from verifier.calculus.plateaus.lanes import Array, Lanes

Form = int  # a parity: bit 0 is its constant, and bit k says whether variable k is in it
_BYTES = 48  # for each entry of the widest array, with its index and the temporary arrays
_BATCH = 1 << 16  # entries that are worth handling in one call


class Site(NamedTuple):
    """A table, indexed by variant, entry and lane. Bit k of the entry's number is `forms[k]`.

    Variant 1 stands in for variant 0 when the gradient is taken in `parameter`.
    """

    table: Array
    forms: Sequence[Form]
    parameter: str | None
    qubits: tuple[int, ...]
    copy: int  # 0 or 2 if it lies in one copy of the expectation value, else 1


@dataclass
class Network:
    """The sum, over the variables' values at which each constraint is 0, of the sites' product."""

    sites: list[Site]
    constraints: list[Form]
    variables: int


class _Step(NamedTuple):
    masks: list[int]  # how each live variable changes the site's entry; the new ones come last
    offset: int
    new: int
    ended: list[int]  # places among the live variables, from the highest down


def transpose(rows: Sequence[int], width: int) -> list[int]:
    columns = [0] * width
    if sum(row.bit_count() for row in rows) * 100 < len(rows) * width + 10_000:
        for k, row in enumerate(rows):
            while row:
                top = row.bit_length() - 1
                columns[top] |= 1 << k
                row ^= 1 << top
        return columns
    size = -(-width // 8)
    for start in range(0, len(rows), 1024):
        data = b"".join(row.to_bytes(size, "little") for row in rows[start : start + 1024])
        bits = np.unpackbits(np.frombuffer(data, np.uint8).reshape(-1, size), 1, bitorder="little")
        for k, column in enumerate(np.packbits(bits.T[:width], 1, bitorder="little")):
            columns[k] |= int.from_bytes(column.tobytes(), "little") << start
    return columns


def _lowest(row: int) -> int:
    return (row & -row).bit_length() - 1


class Trellis:
    """A network with its sites in a given order, and variables that each live briefly."""

    def __init__(self, network: Network, sites: list[Site]) -> None:
        # A variable's row has a bit for each form: the last site lowest, the constraints highest.
        self.sites = sites
        forms = [form for site in reversed(sites) for form in site.forms]
        owner = [k for k in reversed(range(len(sites))) for _ in sites[k].forms]
        self.offset, *rows = transpose(forms + network.constraints, network.variables + 1)
        starts: dict[int, int] = {}
        for row in sorted(rows):
            while row and (top := row.bit_length() - 1) in starts:
                row ^= starts[top]
            if row:
                starts[top] = row
        self.unused = len(rows) - len(starts)
        while (top := self.offset.bit_length() - 1) >= len(forms) and top in starts:
            self.offset ^= starts[top]
        self.vanishes = top >= len(forms)
        ends: dict[int, int] = {}
        self.born: list[list[tuple[int, int]]] = [[] for _ in sites]
        changes = [0] * (len(sites) + 1)
        for top in sorted(top for top in starts if top < len(forms)):
            row = starts[top]
            while (low := _lowest(row)) in ends:
                row ^= ends[low]
            ends[low] = row
            self.born[owner[top]].append((row, owner[low]))
            changes[owner[top]] += 1
            changes[owner[low] + 1] -= 1
        self.widths = list(accumulate(changes))
        self.entries = 0 if self.vanishes else sum(1 << width for width in self.widths)
        self.bytes = 0 if self.vanishes else _BYTES << max(self.widths)

    def rounds(self) -> list[list[int]]:
        """The sites with a parameter, in groups whose forward arrays fit in memory together."""
        groups: list[list[int]] = []
        room = 0
        for k, site in enumerate(self.sites):
            if site.parameter is not None:
                if (size := 4 << self.widths[k]) > room:
                    groups.append([])
                    room = (limits.VARIANCE_BYTES - self.bytes) // (2 * self._batch())
                groups[-1].append(k)
                room -= size
        return groups

    def _batch(self) -> int:
        return max(1, _BATCH >> max(self.widths))

    def _steps(self) -> Iterator[_Step]:
        live: list[tuple[int, int]] = []
        shift = sum(len(site.forms) for site in self.sites)
        for k, site in enumerate(self.sites):
            shift -= len(site.forms)
            mask = (1 << len(site.forms)) - 1
            live += self.born[k]
            ended = [place for place in reversed(range(len(live))) if live[place][1] == k]
            masks = [row >> shift & mask for row, _ in live]
            yield _Step(masks, self.offset >> shift & mask, len(self.born[k]), ended)
            for place in ended:
                del live[place]

    def contract(self, lanes: Lanes) -> dict[str, Array]:
        """The value for each site's parameter. One pass from each end serves many of them."""
        steps, batch = list(self._steps()), self._batch()
        values = np.zeros((len(self.sites), lanes.count), np.int64)
        for group in self.rounds():
            for start in range(0, lanes.count, batch):
                chosen = slice(start, start + batch)
                self._sweep(steps, group, chosen, lanes.p[chosen, None], values)
        values = values * lanes.rational(1 << self.unused) % lanes.p
        named = zip(self.sites, values, strict=True)
        return {site.parameter: value for site, value in named if site.parameter is not None}

    def _sweep(
        self, steps: list[_Step], group: list[int], chosen: slice, p: Array, values: Array
    ) -> None:
        """Arrays here are indexed by lane, and then by the live variables' values."""
        count = len(p)
        saved: dict[int, Any] = dict.fromkeys(group)
        state: Array = np.ones((count, 1), np.int64)
        for k in range(group[-1] + 1):
            if k in saved:
                saved[k] = state.astype(np.int32)
            if k < group[-1]:
                factor = self.sites[k].table[0, :, chosen].T.take(_index(steps[k]), 1)
                factor = factor.reshape(count, 1 << steps[k].new, -1)
                factor *= state[:, None, :]
                state = _summed(factor.reshape(count, -1), steps[k].ended, p)
        state = np.ones((count, 1), np.int64)
        for k in range(len(steps) - 1, group[0] - 1, -1):
            step, index = steps[k], _index(steps[k])
            for place in reversed(step.ended):
                state = state.reshape(count, -1, 1, 1 << place).repeat(2, 2).reshape(count, -1)
            if k in saved:
                total = _back(state, self.sites[k].table[1, :, chosen], index, step, p)
                total = _modulo(total * saved.pop(k), p)
                values[k, chosen] = total.sum(axis=1) % p[:, 0]
            state = _back(state, self.sites[k].table[0, :, chosen], index, step, p)


def spanned(offset: int, masks: Sequence[int]) -> Array:
    """Entry j is the offset, changed by the masks that the bits of j choose."""
    small = [offset]
    for mask in masks[:5]:
        small += [value ^ mask for value in small]
    index = np.empty(1 << len(masks), np.int64)
    index[: len(small)] = small
    for k, mask in enumerate(masks[5:], 5):
        np.bitwise_xor(index[: 1 << k], mask, out=index[1 << k : 2 << k])
    return index


def _index(step: _Step) -> Array:
    return spanned(step.offset, step.masks)


def _back(state: Array, table: Array, index: Array, step: _Step, p: Array) -> Array:
    factor = table.T.take(index, 1)
    factor *= state
    return _summed(factor, range(len(step.masks))[::-1][: step.new], p)


def _summed(state: Array, places: Sequence[int], p: Array) -> Array:
    """Products, summed over the variables at these places and reduced."""
    for k, place in enumerate(places):
        halves = state.reshape(len(p), -1, 2, 1 << place)
        state = (halves[:, :, 0] + halves[:, :, 1]).reshape(len(p), -1)
        if k == 0 and len(places) > 1:
            state = _modulo(state, p)
    return _modulo(state, p)


def _modulo(state: Array, p: Array) -> Array:
    if state.shape[1] < 1024:
        return state % p
    for row, prime in zip(state, p[:, 0].tolist(), strict=True):
        row -= row // prime * prime  # NumPy divides by a constant far faster than it takes `%`
    return state
