"""Tables on wires whose indices are symbolic, and the loops over which they are repeated."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from verifier.diagram.labels import Expr, Op, Var, free_names, subterms
from verifier.diagram.terms import Wire
from verifier.errors import Undecided
from verifier.semantics.contraction import eliminate
from verifier.semantics.network import Network, Value
from verifier.semantics.ring import Poly, Ring

CENTRE = "@"  # begins the name of a spider's own bit, which any number of tables may share


class Beyond(Undecided):
    """The family is of a kind that no tactic can prove."""


class Misaligned(Undecided):
    def __init__(self) -> None:
        super().__init__("the copies of a wire could not be lined up")


@dataclass(frozen=True)
class Track:
    """The copies 0..count-1 of everything that is repeated in step."""

    name: str
    count: Expr

    def is_nested(self) -> bool:
        """Whether its count depends on a counter, as a per-copy size does."""
        return any("#" in name for name in free_names(self.count))

    def counter(self, rank: int = 1) -> Var:
        return Var(f"{self.name}#{rank}")


# What a table is repeated over. A track that comes twice stands for each pair of its copies, with
# the counter of rank 1 below that of rank 2.
Level = tuple[Track, ...]


def level_of(tracks: Iterable[Track]) -> Level:
    return tuple(sorted(tracks, key=lambda track: track.name))


@dataclass(frozen=True)
class Table:
    """Build it with `table`. Its wires are distinct and in order, and no entry is empty."""

    wires: tuple[Wire, ...]
    entries: tuple[tuple[tuple[int, ...], Poly], ...]

    @cached_property
    def _hash(self) -> int:
        return hash((self.wires, self.entries))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def names(self) -> frozenset[str]:
        """The parameters and counters in its entries."""
        return frozenset().union(*(value.names() for _, value in self.entries))

    def divides(self) -> bool:
        """Whether an entry divides by a parameter or a size."""
        parts = (p for _, value in self.entries if value.names() for p in subterms(value.expr()))
        return any(isinstance(part, Op) and part.op == "inv" for part in parts)

    def changed(
        self, entry: Callable[[Poly], Poly], wire: Callable[[Wire], Wire] = lambda wire: wire
    ) -> Table:
        wires, entries = tuple(map(wire, self.wires)), tuple((k, entry(v)) for k, v in self.entries)
        return self if (wires, entries) == (self.wires, self.entries) else table(wires, entries)

    def given(self, bits: Mapping[Wire, int]) -> Table:
        """With these values on some of its wires."""
        fixed = [(k, bits[wire]) for k, wire in enumerate(self.wires) if wire in bits]
        if not fixed:
            return self
        free = [k for k, wire in enumerate(self.wires) if wire not in bits]
        rows = (row for row in self.entries if all(row[0][k] == bit for k, bit in fixed))
        entries = ((tuple(key[k] for k in free), value) for key, value in rows)
        return Table(tuple(self.wires[k] for k in free), tuple(entries))


_order = lru_cache(maxsize=4096)(repr)


def is_centre(wire: Wire) -> bool:
    return wire.name.startswith(CENTRE)


def table(wires: Sequence[Wire], entries: Iterable[tuple[tuple[int, ...], Poly]]) -> Table:
    """Entries with one key are added. A wire that comes twice is a loop, and is summed over."""
    first = [wires.index(wire) for wire in wires]
    kept = [k for k in set(first) if is_centre(wires[k]) or first.count(k) == 1]
    kept.sort(key=lambda k: _order(wires[k]))
    total: dict[tuple[int, ...], Poly] = {}
    for key, value in entries:
        if all(key[k] == bit for k, bit in zip(first, key, strict=True)):
            short = tuple(key[k] for k in kept)
            total[short] = total[short] + value if short in total else value
    rows = sorted((row for row in total.items() if row[1]), key=lambda row: row[0])
    return Table(tuple(wires[k] for k in kept), tuple(rows))


def product(ring: Ring, tables: Sequence[Table], done: Callable[[Wire], bool]) -> Table:
    """Summed over each wire with both its ends here, and over each centre that is `done`."""
    ends = Counter(wire for part in tables for wire in part.wires)
    if any(found > 2 and not is_centre(wire) for wire, found in ends.items()):
        raise Misaligned
    number = {wire: k for k, wire in enumerate(ends)}
    loose = [w for w in ends if (not done(w) if is_centre(w) else ends[w] == 1)]
    if len(tables) == 1 and len(loose) == len(ends):
        return tables[0]
    network = Network(ends=tuple(number[wire] for wire in loose))
    network.bits = sorted(set(number.values()) - set(network.ends))
    for part in tables:
        entries = {key: _plain(value) for key, value in part.entries}
        network.factors.append((tuple(number[wire] for wire in part.wires), entries))
    return table(loose, ((key, ring.lift(value)) for key, value in eliminate(network).items()))


def _plain(value: Poly) -> Value:
    return value if (number := value.rational()) is None else number
