"""When two nets are one diagram, but for their scalars and the names of their inner wires.

This is colour refinement. The search hashes thousands of small nets, and the colours that give the
hash also give the isomorphism, almost always with no guess.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from functools import cached_property

from verifier.kernel.certificate import Renaming
from verifier.search.net import End, Net


class Colouring:
    def __init__(self, net: Net, any_order: bool) -> None:
        self.net = net
        self.atoms = [a for a, atom in enumerate(net.atoms) if atom.kind != "Scalar" or atom.place]
        self.roles = {end: hash(net.atoms[end[0]].role(end[1], any_order)) for end in net.ends()}
        self.legs: dict[int, list[tuple[int, int]]] = {a: [] for a in self.atoms}
        self.blocks: dict[Hashable, list[int]] = {}
        outer: dict[int, list[int]] = {a: [] for a in self.atoms}
        for end, role in self.roles.items():
            if (other := net.link.get(end)) is None:
                outer[end[0]].append(hash((role, net.edge(end))))
            else:
                self.legs[end[0]].append((hash((role, self.roles[other])), other[0]))
        for a in self.atoms:
            for frame in net.atoms[a].place:
                if frame.op != "each":
                    self.blocks.setdefault(frame, []).append(a)
        self.tags = {a: hash(net.atoms[a].tag) for a in self.atoms}
        self.start = {a: hash((self.tags[a], *sorted(outer[a]))) for a in self.atoms}

    def refined(self, colours: dict[int, int]) -> dict[int, int]:
        return [*self._rounds(colours)][-1]

    def _rounds(self, colours: dict[int, int]) -> Iterator[dict[int, int]]:
        while True:
            new = {
                a: hash((colours[a], *sorted([(role, colours[b]) for role, b in legs])))
                for a, legs in self.legs.items()
            }
            for members in self.blocks.values():
                company = hash(tuple(sorted(colours[a] for a in members)))
                for a in members:
                    new[a] += company
            yield new
            if len(set(new.values())) <= len(set(colours.values())):
                return
            colours = new

    @cached_property
    def rounds(self) -> list[dict[int, int]]:
        """In round k, an atom's colour stands for all that lies within k wires of it."""
        return [self.start, *self._rounds(self.start)]

    @cached_property
    def fingerprint(self) -> int:
        return hash(tuple(sorted(self.rounds[-1].values())))

    def strangest_first(self, others: list["Colouring"]) -> Net:
        """The net, starting with the atoms nearest to where it differs from the others."""
        known = {colour for other in others for r in other.rounds for colour in r.values()}
        likeness = Counter(a for r in self.rounds for a, colour in r.items() if colour in known)
        return self.net.reordered(sorted(range(len(self.net.atoms)), key=likeness.__getitem__))

    def features(self) -> Iterator[int]:
        """Small parts, of which similar nets share many."""
        atoms = self.net.atoms
        for a in self.atoms:
            yield self.start[a]
            yield hash((self.tags[a], len(atoms[a].node.wires)))
            yield from (hash((atoms[a].kind, role, atoms[b].kind)) for role, b in self.legs[a])


def _pairing(
    a: Colouring, b: Colouring, left: dict[int, int], right: dict[int, int]
) -> dict[int, int] | None:
    counts = Counter(left.values())
    if counts != Counter(right.values()):
        return None
    tied = next((x for x in a.atoms if counts[left[x]] > 1), None)
    if tied is None:
        by_colour = {colour: y for y, colour in right.items()}
        return {x: by_colour[colour] for x, colour in left.items()}
    chosen = a.refined({**left, tied: left[tied] + 1})
    for y in b.atoms:
        if right[y] == left[tied]:
            found = _pairing(a, b, chosen, b.refined({**right, y: right[y] + 1}))
            if found is not None:
                return found
    return None


def renaming(a: Colouring, b: Colouring) -> Renaming | None:
    """How to rename the inner wires of `a` so that it is `b`."""
    image = _pairing(a, b, a.rounds[-1], b.rounds[-1])
    if image is None:
        return None
    free: dict[Hashable, list[End]] = {}
    for end, other in b.net.link.items():
        free.setdefault((end[0], b.roles[end], other[0], b.roles[other]), []).append(end)
    pairs, used = [], set()
    for end, other in a.net.link.items():
        if end < other:
            key = image[end[0]], a.roles[end], image[other[0]], a.roles[other]
            target = next((e for e in free.get(key, ()) if e not in used), None)
            if target is None:
                return None
            used |= {target, b.net.link[target]}
            if a.net.edge(end) != b.net.edge(target):
                source = a.net.atoms[end[0]].bundle(end[1])
                pairs.append((source, b.net.atoms[target[0]].bundle(target[1])))
    return tuple(pairs)
