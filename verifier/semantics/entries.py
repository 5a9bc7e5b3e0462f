"""The entries of a rule's two sides that need comparing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from verifier.diagram.terms import Items, Wire
from verifier.errors import Undecided
from verifier.semantics.adders import without_adders
from verifier.semantics.contraction import networks, plugged, tabulate
from verifier.semantics.network import HADAMARD, Network, Table, plain
from verifier.semantics.points import Point
from verifier.semantics.ring import Poly
from verifier.semantics.scalars import Scalars
from verifier.semantics.sweep import Pair, Span, Word, coordinates, sweep

_LISTED = 10  # open bits up to which all entries are simply listed
_EDGES = 10  # Hadamard edges from which it pays to import NumPy


@dataclass(frozen=True)
class Sides:
    ring: Scalars
    left: list[Network]
    right: list[Network]

    @staticmethod
    def of(ring: Scalars, left: Items, right: Items, wires: Sequence[Wire]) -> Sides:
        left, right = without_adders(left), without_adders(right)
        return Sides(ring, networks(ring, left, wires), networks(ring, right, wires))

    def at(self, point: Point) -> Sides:
        """With values put into each table. Derivatives have been taken, and means have not."""
        point.types |= self.ring.types
        value = cache(lambda entry: plain(point.at(entry)))

        def valued(table: Table) -> Table:
            entries = ((k, value(v) if isinstance(v, Poly) else v) for k, v in table.items())
            return table if table is HADAMARD else {k: v for k, v in entries if v}

        left, right = (
            [replace(n, factors=[(bits, valued(table)) for bits, table in n.factors]) for n in side]
            for side in (self.left, self.right)
        )
        return Sides(point, left, right)

    def entry(self, word: Word) -> Pair:
        closed = ([plugged(network, word) for network in side] for side in (self.left, self.right))
        left, right = (tabulate(self.ring, side).get((), self.ring.zero) for side in closed)
        return word, left, right

    def equal_by_parts(self) -> bool:
        """Whether the sides are shown equal without multiplying out their parameters."""
        try:
            return all(a == b for _, a, b in sweep(self.ring, self.left, self.right, coarse=True))
        except Undecided:
            self.ring.work = 0
            return False

    def spanning(self) -> list[Pair]:
        """Pairs of entries, of which all are linear combinations; or none, for equal sides."""
        if (quick := self._dense()) is not None:
            return quick
        first, second = self._listed, self._swept
        if max(len(set(network.ends)) for network in self.left + self.right) > _LISTED:
            first, second = second, first
        try:
            return first()
        except Undecided:
            return second()

    def _dense(self) -> list[Pair] | None:
        terms = self.left + self.right
        edges = sum(table is HADAMARD for network in terms for _, table in network.factors)
        if len(terms) > 2 or edges < _EDGES or any(atom.names for atom in self.ring.atoms):
            return None
        from verifier.semantics.dense import spanning_pairs

        return spanning_pairs(self.ring, *terms)

    def _swept(self) -> list[Pair]:
        return sorted(sweep(self.ring, self.left, self.right, False), key=lambda pair: pair[0])

    def _listed(self) -> list[Pair]:
        left, right = tabulate(self.ring, self.left), tabulate(self.ring, self.right)
        if left == right:
            return []
        zero, span = self.ring.zero, Span()
        distinct: dict[tuple[Poly, Poly], Word] = {}
        for word in sorted(left.keys() | right.keys()):
            distinct.setdefault((left.get(word, zero), right.get(word, zero)), word)
        return [
            (w, *pair) for pair, w in distinct.items() if span.grows(coordinates(enumerate(pair)))
        ]
