"""Sharing what is left of a matched spider among the open legs of the pattern's spiders."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product

from verifier.diagram.labels import ONE, Expr
from verifier.diagram.terms import Item, Wire
from verifier.search.arithmetic import spider
from verifier.search.matching import Plan
from verifier.search.net import Atom, End, Place, binders_of
from verifier.search.wires import Names, extent


@dataclass(frozen=True)
class Sharing:
    cost: int
    wires: dict[End, Wire]  # for each open leg, over the pattern's own copies
    spiders: tuple[tuple[Place, Item], ...]  # that stay in the diagram


@dataclass
class Leftover:
    """A spider's unmatched legs and label."""

    plan: Plan
    number: int
    atom: Atom
    depth: int  # of the site
    parts: Sequence[int]  # the pattern's spiders that lie in it
    legs: list[int]
    value: Expr
    names: Names
    fuel: int = 400  # a spider with many legs can be shared in very many ways

    def sharings(self, budget: int) -> Iterator[Sharing]:
        pattern = self.plan.pattern
        slots = [(p, k) for p in self.parts for k in self.plan.slots[p]]
        singles = [
            [(p, k) for k in self.plan.slots[p] if not pattern.atoms[p].shapes[k]]
            for p in self.parts
        ]
        if len(self.parts) == 1 and self.value == ONE:
            joints: list[tuple[End, ...]] = [()]
        else:
            joints = list(product(*singles))
        for joint in joints:
            if len(joint) == 1 and joint[0] != self.plan.sequence.get(joint[0], joint)[-1]:
                continue
            others = [slot for slot in slots if slot not in joint]
            cost = int(len(slots) > len(joint) > 0)
            for extra, groups, rest in self._groups(
                others, self.legs, budget - cost, bool(joint), {}
            ):
                if sharing := self._built(cost + extra, groups, joint, rest):
                    yield sharing

    def _groups(
        self, slots: list[End], legs: list[int], budget: int, spare: bool, firsts: dict[End, End]
    ) -> Iterator[tuple[int, dict[End, tuple[int, ...]], list[int]]]:
        """Give each slot some legs. One leg each is free, as is all for the only slot."""
        if budget < 0 or not slots:
            yield from [(0, {}, legs)] * (budget >= 0 and (spare or not legs))
            return
        slot, *later = slots
        wanted = self.plan.pattern.atoms[slot[0]].shapes[slot[1]]
        is_only = not later and not firsts
        takes_first = not spare and all(other in self.plan.sequence for other in slots)
        sizes = [1] if wanted else [len(legs)] if not later and not spare else range(len(legs) + 1)
        for size in sorted(sizes, key=lambda size: abs(size - 1)):
            if size != 1 and not budget and not is_only:
                continue
            for group in combinations(legs, size):
                self.fuel -= size != 1
                if self.fuel < 0 or (takes_first and legs and group[:1] != (legs[0],)):
                    break
                fits = size == 1 and self.atom.shapes[group[0]] == wanted
                first = (self.number, group[0]) if group else (self.number, 10**6 + len(firsts))
                if (wanted and not fits) or not self.plan.in_order(slot, first, firsts):
                    continue
                cost = int(not fits and not (is_only and not spare))
                rest = [leg for leg in legs if leg not in group]
                if not spare and cost == budget and len(rest) != len(later):
                    continue
                for extra, groups, left in self._groups(
                    later, rest, budget - cost, spare, {**firsts, slot: first}
                ):
                    yield cost + extra, {slot: group, **groups}, left

    def _built(
        self, cost: int, groups: dict[End, tuple[int, ...]], joint: tuple[End, ...], rest: list[int]
    ) -> Sharing | None:
        atom, wires, spiders = self.atom, {}, []
        unfused = [((slot,), legs, ONE) for slot, legs in groups.items()]
        for slots, legs, value in [
            *unfused,
            *([(joint, tuple(rest), self.value)] if joint else []),
        ]:
            wanted = self.plan.pattern.atoms[slots[0][0]].shapes[slots[0][1]]
            if len(slots) == len(legs) == 1 and value == ONE and atom.shapes[legs[0]] == wanted:
                wires[slots[0]] = atom.bundle(legs[0], self.depth)
                continue
            new = [self.names(binders_of(atom.place)) for _ in slots]
            node = spider(atom.space, atom.kind, value, (*new, *(atom.node.wires[k] for k in legs)))
            if node is None:
                return None
            spiders.append((atom.place, node))
            own = binders_of(atom.place[self.depth :])
            wires |= {slot: extent(wire, own) for slot, wire in zip(slots, new, strict=True)}
        return Sharing(cost, wires, tuple(spiders))
