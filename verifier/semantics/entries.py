"""The entries of a rule's two sides that need comparing."""

from collections.abc import Sequence

from verifier.diagram.terms import Items, Wire
from verifier.errors import Undecided
from verifier.semantics.contraction import networks, plugged, tabulate
from verifier.semantics.network import HADAMARD
from verifier.semantics.ring import Poly
from verifier.semantics.scalars import Scalars
from verifier.semantics.sweep import Pair, Span, Word, coordinates, sweep

_LISTED = 8  # open bits, or atoms, up to which all entries are simply listed
_EDGES = 10  # Hadamard edges from which it pays to import NumPy


class Sides:
    def __init__(self, ring: Scalars, left: Items, right: Items, wires: Sequence[Wire]) -> None:
        self.ring = ring
        self.left, self.right = networks(ring, left, wires), networks(ring, right, wires)

    def entry(self, word: Word) -> Pair:
        left, right = (
            tabulate(self.ring, [plugged(network, word) for network in side]).get(
                (), self.ring.zero
            )
            for side in (self.left, self.right)
        )
        return word, left, right

    def entries(self, exact: bool) -> tuple[list[Pair], bool]:
        """Some entries, and whether they are all that need comparing.

        With many parameters, and equality `exact`, a few that look different may come instead.
        """
        if exact and sum(bool(atom.names) for atom in self.ring.atoms) > _LISTED:
            try:
                parts = sweep(self.ring, self.left, self.right, coarse=True)
                words = dict.fromkeys(word for word, left, right in parts if left != right)
                return [self.entry(word) for word in list(words)[:_LISTED]], not words
            except Undecided:
                self.ring.work = 0
        return self.spanning(), True

    def spanning(self) -> list[Pair]:
        """Pairs of entries, of which all are linear combinations; or none, for equal sides."""
        if (quick := self._dense()) is not None:
            return quick
        bits = max(len(set(network.ends)) for network in self.left + self.right)
        first, second = self._listed, self._swept
        if bits > _LISTED + 2:
            first, second = second, first
        try:
            return first()
        except Undecided:
            return second()

    def _dense(self) -> list[Pair] | None:
        terms = self.left + self.right
        edges = sum(table is HADAMARD for network in terms for _, table in network.factors)
        if len(terms) > 2 or edges < _EDGES:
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
