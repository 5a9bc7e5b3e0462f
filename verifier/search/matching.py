"""Finding a pattern in a net, up to fusion.

A spider of the pattern may be part of a larger spider, or may be unfused from a bare wire. Each
such liberty has a cost, so that the plain matches are tried first.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from itertools import count

from verifier.diagram.labels import ONE, Expr, free_names
from verifier.diagram.terms import Node, Wire
from verifier.search.net import Atom, End, Frame, Net, Place, binders_of, space_at
from verifier.search.samples import UNKNOWN
from verifier.search.wires import Names, copy_of, shape

_PATIENCE = 100  # partial matches


def is_known(expr: Expr) -> bool:
    return not any(name.startswith(UNKNOWN) for name in free_names(expr))


class Plan:
    """The order in which a pattern's atoms and wires are matched."""

    def __init__(self, pattern: Net, fusing: frozenset[str], copies_alike: bool) -> None:
        self.pattern = pattern
        atoms = pattern.atoms
        self.scalar_atom, self.scalar = pattern.scalar_at()
        self.members = [p for p in range(len(atoms)) if p != self.scalar_atom]
        self.spiders = {
            p
            for p in self.members
            if atoms[p].kind in (*fusing, "Id") and all(f.op == "each" for f in atoms[p].place)
        }
        # A spider's open legs, among which the rest of the spider that it matches is shared.
        self.slots = {
            p: [k for k in range(len(atoms[p].shapes)) if (p, k) not in pattern.link]
            for p in self.spiders
        }
        self.known = {p: all(map(is_known, atoms[p].values)) for p in self.members}
        self.rigid = Counter(
            (atoms[p].kind, len(atoms[p].shapes)) for p in self.members if p not in self.spiders
        )
        self.steps: list[tuple[int, int | None]] = []
        self._order()
        self.sequence = self._copies() if copies_alike else {}

    def _order(self) -> None:
        atoms, link = self.pattern.atoms, self.pattern.link
        seen: list[int] = []
        done: set[End] = set()

        def promise(p: int) -> tuple[bool, bool, int]:
            inner = sum((p, k) in link for k in range(len(atoms[p].shapes)))
            return p not in self.spiders, not self.slots.get(p), inner

        for root in sorted(self.members, key=promise, reverse=True):
            if root in seen:
                continue
            self.steps.append((root, None))
            queue = [root]
            for p in queue:
                for k in range(len(atoms[p].shapes)):
                    if (other := link.get((p, k))) and (p, k) not in done:
                        self.steps.append((p, k))
                        done.add(other)
                        if other[0] not in queue:
                            queue.append(other[0])
            seen += queue
        rigid = (end for end in self.pattern.ends() if end[0] not in self.spiders)
        self.steps += [end for end in rigid if end not in link]

    def _copies(self) -> dict[End, list[End]]:
        """Copies can be permuted, so one wire of each may as well match in order."""
        ends = [(p, 0 if k is None else k) for p, k in self.steps if self.pattern.atoms[p].shapes]
        ends += [(p, k) for p, slots in self.slots.items() for k in slots]
        by_name: dict[str, dict[Wire, End]] = {}
        for p, k in ends:
            atom = self.pattern.atoms[p]
            wire = atom.node.wires[k]
            if len(wire.index) == 1 and not atom.shapes[k] and not binders_of(atom.place):
                by_name.setdefault(wire.name, {}).setdefault(wire, (p, k))
        run = next((list(found.values()) for found in by_name.values() if len(found) > 1), [])
        return dict.fromkeys(run, run)

    def in_order(self, end: End, image: End, images: dict[End, End]) -> bool:
        if (run := self.sequence.get(end)) is None:
            return True
        k = run.index(end)
        before, after = (
            [images[other] for other in part if other in images] for part in (run[:k], run[k + 1 :])
        )
        return all(other < image for other in before) and all(image < other for other in after)


@dataclass(slots=True)
class Match:
    net: Net  # with any spiders that were unfused from wires
    atoms: dict[int, int]
    ends: dict[End, End]
    blocks: dict[Frame, Frame]
    cost: int

    def joining(self, end: End, image: End) -> Match:
        return Match(self.net, self.atoms, {**self.ends, end: image}, self.blocks, self.cost)


@dataclass
class Matcher:
    plan: Plan
    target: Net
    site: Place  # where the rule is applied
    any_order: bool
    budget: int
    names: Names
    tick: Callable[[], None]

    def matches(self) -> Iterator[Match | None]:
        """With a None now and then, so that the search can look elsewhere."""
        have = Counter((atom.kind, len(atom.shapes)) for atom in self.target.atoms)
        if self.plan.rigid - have:
            return
        stack = [iter([Match(self.target, {}, {}, {}, 0)])]
        for tries in count(1):
            while stack and (match := next(stack[-1], None)) is None:
                stack.pop()
            if not stack or match is None:
                return
            self.tick()
            if len(stack) <= len(self.plan.steps):
                p, k = self.plan.steps[len(stack) - 1]
                stack.append(self._root(match, p) if k is None else self._wire(match, (p, k)))
            elif self._fills_blocks(match):
                yield match
            if tries % _PATIENCE == 0:
                yield None

    def _root(self, match: Match, p: int) -> Iterator[Match]:
        for a in range(len(self.target.atoms)):
            if placed := self._placed(match, p, a):
                yield placed
        used = set(match.ends.values())
        for end in self.target.ends() if p in self.plan.spiders else ():
            other = match.net.link.get(end)
            taken = end in used or (other and other < end and self._on_site(match, other))
            if not taken and (unfused := self._unfused(match, p, end)):
                yield unfused

    def _wire(self, match: Match, end: End) -> Iterator[Match]:
        partner = self.plan.pattern.link.get(end)
        tried = set()
        for image in self._free_ends(match, end):
            other = match.net.link.get(image)
            started = match.joining(end, image)
            if partner is None:
                yield started
                continue
            if other and (parallel := (other[0], self._role(match.net, other))) not in tried:
                tried.add(parallel)
                if joined := self._joined(started, partner, other):
                    yield joined
            is_free = partner[0] in self.plan.spiders and partner[0] not in match.atoms
            unfused = self._unfused(started, partner[0], image) if is_free else None
            if unfused and (joined := self._joined(unfused, partner, unfused.net.link[image])):
                yield joined

    def _role(self, net: Net, end: End) -> Hashable:
        return net.atoms[end[0]].role(end[1], self.any_order)

    def _fits(self, match: Match, end: End, image: End) -> bool:
        return (
            self._role(self.plan.pattern, end) == self._role(match.net, image)
            and image not in match.ends.values()
            and self.plan.in_order(end, image, match.ends)
        )

    def _free_ends(self, match: Match, end: End) -> list[End]:
        a = match.atoms[end[0]]
        ends = ((a, k) for k in range(len(match.net.atoms[a].shapes)))
        free = [image for image in ends if self._fits(match, end, image)]
        run = self.plan.sequence.get(end, [end])
        later = sum(other[0] == end[0] for other in run[run.index(end) + 1 :])
        return free[: max(len(free) - later, 0)]

    def _joined(self, match: Match, end: End, image: End) -> Match | None:
        placed = match if end[0] in match.atoms else self._placed(match, end[0], image[0])
        if not placed or placed.atoms[end[0]] != image[0] or not self._fits(placed, end, image):
            return None
        return placed.joining(end, image)

    def _on_site(self, match: Match, end: End) -> bool:
        return match.net.atoms[end[0]].place[: len(self.site)] == self.site

    def _placed(self, match: Match, p: int, a: int) -> Match | None:
        mine, theirs = self.plan.pattern.atoms[p], match.net.atoms[a]
        if mine.kind != theirs.kind or mine.kind == "Id":
            return None
        blocks = self._frames(match.blocks, mine.place, theirs.place)
        cost = None if blocks is None else self._cost(match, p, a)
        if blocks is None or cost is None or match.cost + cost > self.budget:
            return None
        return Match(match.net, {**match.atoms, p: a}, match.ends, blocks, match.cost + cost)

    def _cost(self, match: Match, p: int, a: int) -> int | None:
        mine, theirs = self.plan.pattern.atoms[p], match.net.atoms[a]
        sharing = [q for q, b in match.atoms.items() if b == a]
        agrees = not self.plan.known[p] or all(map(theirs.space.alike, mine.values, theirs.values))
        if not self.plan.slots.get(p):
            exact = len(mine.shapes) == len(theirs.shapes) and agrees and not sharing
            return 0 if exact else None
        if not all(self.plan.slots.get(q) for q in sharing):
            return None
        is_alone = len(self.plan.slots[p]) == len(mine.shapes) != len(theirs.shapes)
        borrows = not agrees and not theirs.space.alike(mine.values[0], ONE)
        return len(sharing) + is_alone + borrows

    def _frames(
        self, blocks: dict[Frame, Frame], mine: Place, theirs: Place
    ) -> dict[Frame, Frame] | None:
        depth = len(self.site)
        if len(theirs) != depth + len(mine) or theirs[:depth] != self.site:
            return None
        for frame, image in zip(mine, theirs[depth:], strict=True):
            if frame.op != image.op or frame.tag != image.tag:
                return None
            if frame.op != "each" and blocks.get(frame) != image:
                if frame in blocks or image in blocks.values():
                    return None
                blocks = {**blocks, frame: image}
        return blocks

    def _fills_blocks(self, match: Match) -> bool:
        matched, blocks = set(match.atoms.values()), set(match.blocks.values())
        atoms = enumerate(match.net.atoms)
        return not blocks or all(a in matched or blocks.isdisjoint(atom.place) for a, atom in atoms)

    def _unfused(self, match: Match, p: int, end: End) -> Match | None:
        """Match a spider with a new identity spider, on the wire that leaves this end."""
        mine, holder = self.plan.pattern.atoms[p], match.net.atoms[end[0]]
        slots = self.plan.slots[p]
        is_unit = not self.plan.known[p] or mine.space.alike(mine.values[0], ONE)
        cost = (
            match.cost + 1 + (not is_unit) + (mine.kind != "Id" and len(slots) == len(mine.shapes))
        )
        if cost > self.budget or any(mine.shapes) or len(mine.shapes) - len(slots) > 2:
            return None
        if not self._on_site(match, end) or not (slots or (is_unit and len(mine.shapes) == 2)):
            return None
        bundle = holder.bundle(end[1], len(self.site))
        if shape(holder.space, bundle) != tuple(frame.mark for frame in mine.place):
            return None
        place, space = self.site + mine.place, self.target.space
        old, name = copy_of(bundle, binders_of(mine.place)), self.names().name
        node = Node("Z" if mine.kind == "Id" else mine.kind, (), (Wire(name, old.index), old))
        atoms, v = list(match.net.atoms), len(match.net.atoms)
        atoms[end[0]] = holder.rewired(end[1], Wire(name, holder.node.wires[end[1]].index))
        atoms.append(Atom(node, place, space_at(space, place)))
        link = {**match.net.link, end: (v, 0), (v, 0): end}
        if other := match.net.link.get(end):
            link |= {other: (v, 1), (v, 1): other}
        net = Net(space, tuple(atoms), link)
        return Match(net, {**match.atoms, p: v}, match.ends, match.blocks, cost)
