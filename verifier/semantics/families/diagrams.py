"""What is left of a diagram when some of its copies have been contracted."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

from verifier import limits
from verifier.diagram.labels import Expr, Var, free_names, power
from verifier.diagram.substitution import substitute, substitute_wire
from verifier.diagram.terms import Wire, index_parts
from verifier.errors import Undecided
from verifier.semantics.analysis import mean
from verifier.semantics.constants import cyclotomic_inverse
from verifier.semantics.families.claims import Claim, gathered
from verifier.semantics.families.means import averages_out
from verifier.semantics.families.numbers import Numbers, Rewriter
from verifier.semantics.families.tables import (
    Level,
    Misaligned,
    Table,
    Track,
    is_centre,
    level_of,
    product,
)
from verifier.semantics.ring import Poly

Layers = list[tuple[Level, Table]]
_LAYER_WORK = 20  # handling one table takes about as long as this many products of terms


class Change:
    """A substitution in tables, and in the counts of their levels."""

    def __init__(self, ring: Numbers, values: Mapping[str, Expr]) -> None:
        self.values = values
        self.entry = Rewriter.putting(ring, values)
        self.table = lru_cache(maxsize=None)(self._table)

    def _table(self, table: Table) -> Table:
        return table.changed(self.entry, lambda wire: substitute_wire(wire, self.values))

    def __call__(self, layers: Layers) -> Layers:
        return [(tuple(map(self._track, level)), self.table(table)) for level, table in layers]

    def _track(self, track: Track) -> Track:
        return replace(track, count=substitute(track.count, self.values))


class Diagrams:
    """Numbers each closed diagram: a table for each level, and one entry of the level ().

    That entry gives the bit on each wire whose other end is still to be contracted. Its value is 1,
    or a monomial in the variables of the `means`, which stay out of the coefficients.
    """

    def __init__(self, ring: Numbers, means: list[str]) -> None:
        self.ring, self.means = ring, means
        self.layers: list[Layers] = []
        self.left: dict[str, Expr] = {}  # the copies left of each track that is being contracted
        self._numbers: dict[frozenset[tuple[Level, Table]], int] = {}
        self._change: dict[frozenset[tuple[str, Expr]], Change] = {}
        self._product = lru_cache(maxsize=None)(lambda *ts: product(ring, ts, lambda _: False))

    def change(self, values: Mapping[str, Expr]) -> Change:
        key = frozenset(values.items())
        return self._change.get(key) or self._change.setdefault(key, Change(self.ring, values))

    def copies(self, track: Track) -> Expr:
        return self.left.get(track.name, track.count)

    def claim(self, layers: Layers) -> Claim:
        """The product of the layers, as a combination of numbered diagrams."""
        self.ring.spend(_LAYER_WORK * len(layers))
        levels: dict[Level, list[Table]] = {(): []}
        for level, table in layers:
            levels.setdefault(level, []).append(table)
        fixed, rest, scale = self._product(*levels.pop(())), [], self.ring.one
        for level, tables in levels.items():
            table = self._product(*tables)
            if len(level) == 1 and (len(tables) > 1 or not table.wires):
                table, factor = self._scaled(table, self.copies(level[0]))
                scale *= factor
            if table.entries != (((), self.ring.one),):
                rest.append((level, table))
        return gathered((number, value * scale) for number, value in self._entries(fixed, rest))

    def _scaled(self, table: Table, copies: Expr) -> tuple[Table, Poly]:
        """One table for all its constant multiples, and what all the copies lose by that."""
        ring = self.ring
        if table.entries:
            parts = table.entries[0][1].collect(lambda atom: ring.atoms[atom].kind != "root")
            if (inverse := cyclotomic_inverse(lead := parts[min(parts)])) is not None:
                return table.changed(inverse.__mul__), ring.label(power(lead.expr(), copies))
        return table, ring.one

    def _entries(self, fixed: Table, rest: Layers) -> Iterator[tuple[int, Poly]]:
        ring = self.ring
        loose = [k for k, wire in enumerate(fixed.wires) if not is_centre(wire)]
        wires = tuple(fixed.wires[k] for k in loose)
        if max((len(table.wires) for _, table in rest), default=0) > limits.FAMILY_WIRES:
            raise Undecided("the copies depend on each other through ever more wires")
        for key, value in fixed.entries:
            centres = {w: bit for w, bit in zip(fixed.wires, key, strict=True) if is_centre(w)}
            others = [(level, table.given(centres)) for level, table in rest]
            parts = value.collect(lambda atom: not ring.atoms[atom].names.isdisjoint(self.means))
            for monomial, coefficient in parts.items():
                entry = (tuple(key[k] for k in loose), ring.term(monomial))
                layers = [((), Table(wires, (entry,))), *others]
                if not monomial or not averages_out(ring, self.means, layers, self.copies):
                    yield self._number(layers), coefficient

    def _number(self, layers: Layers) -> int:
        number = self._numbers.setdefault(frozenset(layers), len(self.layers))
        if number == len(self.layers):
            self.layers.append(layers)
            if number > limits.FAMILY_STATES or len(layers[0][1].wires) > limits.FAMILY_WIRES:
                raise Undecided("the copies depend on each other through ever more states")
        return number

    def added(self, terms: list[Layers]) -> Claim:
        return gathered(pair for layers in terms for pair in self.claim(layers).items())

    def value(self, claim: Claim) -> Poly:
        """Of diagrams with nothing left to contract."""
        total = self.ring.zero
        for number, scale in claim.items():
            (_, table), *rest = self.layers[number]
            if rest or table.wires:
                raise Misaligned
            total += table.entries[0][1] * scale
        for var in self.means:
            total = mean(self.ring, total, var)
        return total

    def last_copy(self, layers: Layers, track: Track, index: Var) -> tuple[Layers, list[Track]]:
        """The tables of the copy with this index, which follows those of the track in `layers`.

        What the copy repeats in its turn gets a track of its own, unless the other copies share it.
        """
        new: Layers = []
        for level, table in layers:
            if rank := level.count(track):
                rest = level[: level.index(track)] + level[level.index(track) + 1 :]
                new += self.change({track.counter(rank).name: index})([(rest, table)])
        known = {wire for _, table in layers for wire in table.wires}
        shared = _counters(wire for _, table in new for wire in table.wires if wire in known)
        own: list[Track] = []
        for inner in dict.fromkeys(t for level, table in new if _varies(table) for t in level):
            counters = {inner.counter(rank).name for rank in (1, 2)}
            if not counters & shared and not inner.is_nested():
                own.append(Track(f"{inner.name}/{track.name}", self.copies(inner)))
                new = self._moved(new, inner, own[-1])
        return new, own

    def _moved(self, layers: Layers, old: Track, new: Track) -> Layers:
        values = {old.counter(k).name: self.ring.count(new.counter(k).name) for k in (1, 2)}
        return [
            (level_of(new if track == old else track for track in level), table)
            for level, table in self.change(values)(layers)
        ]

    def mapped(
        self, claim: Claim, entry: Callable[[Poly], Poly], image: Callable[[int], Claim]
    ) -> Claim:
        coefficients = ((number, entry(value)) for number, value in claim.items())
        return gathered((k, c * v) for number, c in coefficients for k, v in image(number).items())


def _varies(table: Table) -> bool:
    return bool(table.wires or table.names)


def _counters(wires: Iterable[Wire]) -> set[str]:
    return free_names(*(part for wire in wires for part in index_parts(wire)))
