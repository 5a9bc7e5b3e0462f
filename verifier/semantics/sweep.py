"""A few entries that span all the entries of a wide rule, found without listing them.

All networks are contracted together, one factor or one open wire at a time. After each open
wire there is one vector of partial sums for each word of bits read so far. What follows is
linear in that vector, so a word whose vector is a rational combination of others can be dropped.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from heapq import heappop, heappush

from verifier import limits
from verifier.errors import Undecided
from verifier.semantics.contraction import Packed, Tables, packed, summed
from verifier.semantics.network import Factor, Network, Value
from verifier.semantics.ring import Monomial, Poly, Rational, exact
from verifier.semantics.scalars import Scalars

Word = tuple[int, ...]
Pair = tuple[Word, Poly, Poly]  # the bits on the boundary, and the two sides' entries there
Vector = dict[Hashable, Rational]
_Entry = tuple[tuple[int, int], Value]  # of one word's vector, by network and key
_MANY = 8  # steps that wait on one bit, beyond which it says nothing about their order


class Span:
    """The rational span of some sparse vectors, in echelon form."""

    def __init__(self) -> None:
        self.rows: list[tuple[Hashable, Vector]] = []
        self.pivots: dict[Hashable, int] = {}  # the number of each one's row
        self.work = 0

    def grows(self, vector: Vector) -> bool:
        """Add a vector, which is used up, and say whether it was outside the span."""
        self.work += len(vector)
        waiting = sorted(self.pivots[key] for key in vector if key in self.pivots)
        while waiting:  # in order: a row holds no earlier row's pivot
            pivot, row = self.rows[heappop(waiting)]
            if pivot in vector:
                self.work += len(row)
                scale = exact(Fraction(vector[pivot], row[pivot]))
                for key, value in row.items():
                    if key not in vector and key in self.pivots:
                        heappush(waiting, self.pivots[key])
                    if value := vector.get(key, 0) - scale * value:
                        vector[key] = value
                    else:
                        del vector[key]
        if vector:
            pivot = min(vector, key=lambda key: abs(vector[key].numerator))
            self.pivots[pivot] = len(self.rows)
            self.rows.append((pivot, vector))
        return bool(vector)


def coordinates(values: Iterable[tuple[Hashable, Value]]) -> Vector:
    vector: Vector = {}
    for key, value in values:
        for monomial, number in value.terms.items() if isinstance(value, Poly) else [(0, value)]:
            vector[key, monomial] = number
    return vector


@dataclass(frozen=True)
class _Step:
    """One factor of one network, or else the open wire with the number `wire`."""

    bits: tuple[tuple[int, int], ...]  # (network, bit)
    term: int = 0
    factor: Factor | None = None
    wire: int = 0
    atoms: frozenset[int] = frozenset()


def _steps(ring: Scalars, terms: list[Network]) -> Iterator[_Step]:
    averaged = {var for network in terms for var in network.means}
    for wire in range(len(terms[0].ends)):
        yield _Step(tuple((t, network.ends[wire]) for t, network in enumerate(terms)), wire=wire)
    for t, network in enumerate(terms):
        for factor in network.factors:
            atoms = frozenset(
                atom
                for value in factor[1].values()
                if isinstance(value, Poly)
                for atom in value.atoms()
                if (names := ring.atoms[atom].names) and not names & averaged
            )
            yield _Step(tuple((t, bit) for bit in factor[0]), t, factor, atoms=atoms)


def _ordered(steps: list[_Step]) -> list[_Step]:
    """Greedily, the step that opens fewest bits and does most to close the open ones."""
    links = [(*step.bits, *((-1, atom) for atom in step.atoms)) for step in steps]
    waiting: dict[tuple[int, int], set[int]] = {}
    for k, own in enumerate(links):
        for link in own:
            waiting.setdefault(link, set()).add(k)
    opened: dict[tuple[int, int], int] = {}
    ranks: dict[int, tuple[bool, float, int]] = {}
    queue: list[tuple[tuple[bool, float, int], int]] = []

    def rank(k: int) -> None:
        cost, since = 0.0, len(steps)
        for link in links[k]:
            left = len(waiting[link])
            cost += (link not in opened) - (1 / left if left <= _MANY else 0)
            if left <= _MANY:
                since = min(since, opened.get(link, since))
        ranks[k] = (since == len(steps), cost, since)
        heappush(queue, (ranks[k], k))

    for k in range(len(steps)):
        rank(k)
    order: list[_Step] = []
    while queue:
        found, k = heappop(queue)
        if ranks.get(k) != found:
            continue
        del ranks[k]
        order.append(steps[k])
        changed: set[int] = set()
        for link in links[k]:
            waiting[link].remove(k)
            if link not in opened or len(waiting[link]) <= _MANY:
                changed |= waiting[link]
            opened.setdefault(link, len(order))
        for other in changed:
            rank(other)
    return order


def _places(order: list[_Step], terms: list[Network]) -> tuple[list[dict[int, int]], int]:
    """A binary place for each bit while it is open, and the number of places."""
    uses = Counter(bit for step in order for bit in step.bits)
    places: list[dict[int, int]] = [{} for _ in terms]
    taken, width = [0] * len(terms), 0
    for step in order:
        for t, bit in step.bits:
            if bit not in places[t]:
                places[t][bit] = ~taken[t] & (taken[t] + 1)
                taken[t] |= places[t][bit]
                width = max(width, taken[t].bit_length())
        for t, bit in step.bits:
            uses[t, bit] -= 1
            if not uses[t, bit]:
                taken[t] &= ~places[t][bit]
    if width > limits.TABLE_WIDTH:
        raise Undecided(f"the contraction needs a table of more than {limits.TABLE_WIDTH} wires")
    return places, width


class _Sweep:
    """Each network has one table for all words: a key holds the word's number above its places."""

    def __init__(self, ring: Scalars, terms: list[Network], coarse: bool) -> None:
        self.ring, self.terms = ring, terms
        averaged = {var for network in terms for var in network.means}
        # Exponentials are never zero, and a mean is linear over those without its variable.
        self.units = {
            number
            for number, atom in enumerate(ring.atoms)
            if coarse and atom.kind == "exp" and not atom.period and not atom.names & averaged
        }
        self.order = _ordered(list(_steps(ring, terms)))
        self.places, self.width = _places(self.order, terms)
        self.uses = Counter(bit for step in self.order for bit in step.bits)
        self.open = [0] * len(terms)
        self.tables = Tables()
        self.words = [0]  # each with its wires' bits in binary
        self.states: list[Packed] = []
        for network, place in zip(terms, self.places, strict=True):
            idle = set(network.bits) - place.keys()
            self.states.append({} if idle & network.hubs else {0: 2 ** len(idle)})

    def apply(self, t: int, bits: tuple[int, ...], mask: int, table: Packed) -> None:
        place = self.places[t]
        hubs = sum(place[bit] for bit in bits if bit in self.terms[t].hubs)
        shared = self.open[t] & mask
        state = self.tables.join(self.states[t], table, shared & ~hubs, shared & hubs)
        self.uses.subtract((t, bit) for bit in bits)
        done = sum(place[bit] for bit in bits if not self.uses[t, bit])
        self.states[t] = summed(state, done, hubs)
        self.open[t] = (self.open[t] | mask) & ~done

    def read(self, wire: int) -> None:
        """Each word becomes two. Words' numbers are even, which leaves room for the new bit."""
        for t, network in enumerate(self.terms):
            place = self.places[t][network.ends[wire]]
            self.apply(t, (network.ends[wire],), place, {0: 1, place | 1 << self.width: 1})
        self.reduce(wire, frozenset())

    def reduce(self, wire: int, atoms: frozenset[int]) -> None:
        """Keep independent vectors only, after taking each apart by its monomials in `atoms`."""
        vectors: dict[tuple[int, Monomial], list[_Entry]] = {}
        low = (1 << self.width) - 1
        for t, state in enumerate(self.states):
            for key, value in state.items():
                parts: Iterable[tuple[Monomial, Value]] = [((), value)]
                if atoms and isinstance(value, Poly):
                    parts = value.collect(atoms.__contains__).items()
                for monomial, part in parts:
                    entry = (t, key & low), part
                    vectors.setdefault((key >> self.width, monomial), []).append(entry)
        span, words = Span(), self.words
        self.words, self.states = [], [{} for _ in self.terms]
        for (number, _), vector in sorted(vectors.items(), key=lambda pair: pair[0]):
            vector = self.without_units(vector) if self.units else vector
            if span.grows(coordinates(vector)):
                for (t, key), value in vector:
                    self.states[t][key | 2 * len(self.words) << self.width] = value
                self.words.append(words[number // 2] | number % 2 << wire)
            self.tables.spend(0, span.work)
            span.work = 0

    def without_units(self, vector: list[_Entry]) -> list[_Entry]:
        """Divided by the lowest power of each unit, so that its multiples by units coincide."""
        ring = self.ring
        terms = [dict(ring.monomials[m]) for _, value in vector for m in ring.lift(value).terms]
        found = {atom for term in terms for atom in term} & self.units
        if not found:
            return vector
        inverse = ring.term((atom, -min(term.get(atom, 0) for term in terms)) for atom in found)
        return [(key, inverse * value) for key, value in vector]


def sweep(ring: Scalars, left: list[Network], right: list[Network], coarse: bool) -> list[Pair]:
    """Words with both sides' entries. Any word's pair is a rational combination of these.

    If `coarse`, a parameter is also read like a wire, once no later factor holds it, and
    common exponentials are divided out. The pairs are then parts of entries: if each pair is
    equal so are the sides, and no more can be said.
    """
    terms = left + right
    run = _Sweep(ring, terms, coarse)
    uses = Counter(atom for step in run.order for atom in step.atoms)
    for step in run.order:
        if step.factor is None:
            run.read(step.wire)
            continue
        run.apply(step.term, step.factor[0], *packed(step.factor, run.places[step.term]))
        uses.subtract(step.atoms)
        if coarse and (done := frozenset(atom for atom in step.atoms if not uses[atom])):
            run.reduce(0, done)
    pairs = []
    for number, word in enumerate(run.words):
        values = [
            network.finish(ring, state.get(2 * number << run.width, 0))
            for network, state in zip(terms, run.states, strict=True)
        ]
        bits = tuple(word >> wire & 1 for wire in range(len(terms[0].ends)))
        pairs.append((bits, ring.sum(values[: len(left)]), ring.sum(values[len(left) :])))
    return pairs
