"""Fusing spiders, dropping identities and gathering scalars."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

from verifier.diagram.labels import ONE, PI, ZERO, Expr, Num, add, collect, compare
from verifier.diagram.rules import Rule
from verifier.diagram.substitution import substitute_items
from verifier.diagram.terms import Block, Item, Node, Range, Sum, Wire, mentions, scalar
from verifier.kernel.bundles import rename, spans
from verifier.kernel.certificate import Cite, Cut, Gather, Straighten
from verifier.kernel.form import box_value, flat, length
from verifier.kernel.laws import value_of
from verifier.search.arithmetic import bit, colour, over, spider, times
from verifier.search.cutting import Points, mark, refine
from verifier.search.sheet import Sheet
from verifier.search.space import Binders, Space
from verifier.search.wires import Names, edge, extent, lengths, occurrences, peel, wrap

SILENT = ("S1", "S1r", "S2", "S2r", "S3")
FUSES = {"Z": "S1", "Pink": "S1r"}
DROPS = {"Z": "S2", "Pink": "S2r"}


@dataclass(slots=True)
class _Part:
    item: Item
    binders: Binders
    node: Node | None
    edges: list[Hashable]


class Fuser:
    def __init__(self, silent: Mapping[str, Rule], names: Names) -> None:
        self.silent, self.names = silent, names

    def fuse(self, sheet: Sheet) -> None:
        """Fuse all that lies side by side in the sheet, leaving the insides of blocks alone."""
        known: dict[int, _Part] = {}
        while True:
            ends: dict[Hashable, list[_Part]] = {}
            for item in sheet.items:
                if id(item) not in known:
                    known[id(item)] = _part(sheet.space, item)
                for key in known[id(item)].edges:
                    ends.setdefault(key, []).append(known[id(item)])
            parts = [known[id(item)] for item in sheet.items]
            if not any(self._join(sheet, part, ends) for part in parts) and not any(
                self._drop(sheet, part) for part in parts
            ):
                return

    def _join(self, sheet: Sheet, part: _Part, ends: dict[Hashable, list[_Part]]) -> bool:
        node = part.node
        if node is None or (node.kind != "Id" and FUSES.get(colour(node)) not in self.silent):
            return False
        for k, key in enumerate(part.edges):
            if len(ends[key]) != 2:
                continue
            other = ends[key][ends[key][0] is part]
            if other is part:
                done = self._unloop(sheet, part, node, k)
            elif node.kind == "Id":
                done = _straighten(sheet, part, node, k, other)
            else:
                done = other.node is not None and self._merge(sheet, part, node, other, other.node)
            if done:
                return True
        return False

    def _merge(self, sheet: Sheet, a: _Part, first: Node, b: _Part, second: Node) -> bool:
        if colour(first) != colour(second) or len(a.binders) != len(b.binders):
            return False
        space = sheet.space.under(a.binders)
        if not all(map(sheet.space.alike, lengths(a.binders), lengths(b.binders))):
            return False
        if not all(_countable(space, wire) for wire in (*first.wires, *second.wires)):
            return False
        shared = [(k, b.edges.index(key)) for k, key in enumerate(a.edges) if key in b.edges]
        if len(a.binders) > 1:  # the two ends could lie in different copies
            shared = [(j, k) for j, k in shared if first.wires[j] == second.wires[k]]
        single = [pair for pair in shared if not spans(first.wires[pair[0]])]
        if first.kind == "Pink":
            shared = single[:1]
        between = [first.wires[j] for j, _ in shared]
        if not shared or not (single or space.proves(compare(_count(between), ">=", 1))):
            return False
        left = [w for j, w in enumerate(first.wires) if all(j != pair[0] for pair in shared)]
        right = [w for k, w in enumerate(second.wires) if all(k != pair[1] for pair in shared)]
        fused = _fused(space, first, second, (*left, *right))
        sheet.rewrite(
            lambda: self.fusion(space, first, second, left, between, right),
            [a.item, b.item],
            [wrap(a.binders, fused)],
            a.binders,
        )
        return True

    def fusion(
        self,
        space: Space,
        first: Node,
        second: Node,
        left: Sequence[Wire],
        between: Sequence[Wire],
        right: Sequence[Wire],
    ) -> Cite:
        sizes = {"n": _count(left), "m": _count(right)}
        if first.kind == "Pink":
            j, k = (bit(space, over(node.label, PI)) for node in (first, second))
            values = {"j": j, "k": k, **sizes}
            single = ((Wire("w"), between[0]),)
            cited = _with_legs(space, self.silent["S1r"], values, {"x": left, "y": right})
            return replace(cited, wires=cited.wires + single)
        values = {"a": box_value(first), "b": box_value(second), "k": _count(between), **sizes}
        return _with_legs(space, self.silent["S1"], values, {"x": left, "w": between, "y": right})

    def _drop(self, sheet: Sheet, part: _Part) -> bool:
        node = part.node
        if node is None or len(node.wires) != 2 or DROPS.get(colour(node)) not in self.silent:
            return False
        if any(map(spans, node.wires)) or (colour(node) == "Z" and len({*part.edges}) == 1):
            return False
        if sheet.space.under(part.binders).simple(box_value(node)) != ONE:
            return False
        bare = wrap(part.binders, Node("Id", (), node.wires))
        sheet.rewrite(lambda: _identity(node), [part.item], [bare], part.binders)
        return True

    def _unloop(self, sheet: Sheet, part: _Part, node: Node, k: int) -> bool:
        """Put a green spider on a loop. It then fuses away, and the loop with it."""
        binders, wire = part.binders, node.wires[k]
        if node.kind == "Pink" or spans(wire) or not {"S1", "S2"} <= self.silent.keys():
            return False
        if node.kind == "Id":
            dot = Node("Z", (), node.wires)
            sheet.rewrite(lambda: _identity(dot), [part.item], [wrap(binders, dot)], binders, True)
            return True
        if not all(_countable(sheet.space.under(binders), leg) for leg in node.wires):
            return False
        new = self.names(binders)
        opened = replace(node, wires=(*node.wires[:k], new, *node.wires[k + 1 :]))
        dot = Node("Z", (), (new, wire))
        added = [wrap(binders, opened), wrap(binders, Node("Id", (), dot.wires))]
        sheet.rewrite(lambda: Straighten((opened,), new, wire), [part.item], added, binders, True)
        last = wrap(binders, dot)
        sheet.rewrite(lambda: _identity(dot), added[1:], [last], binders, True)
        pair = _part(sheet.space, added[0]), _part(sheet.space, last)
        return self._merge(sheet, pair[0], opened, pair[1], dot)


def _part(space: Space, item: Item) -> _Part:
    binders, core = peel(item)
    edges = [edge(space, wire, around) for wire, around in occurrences((item,))]
    return _Part(item, binders, core if isinstance(core, Node) else None, edges)


def _fused(space: Space, first: Node, second: Node, wires: tuple[Wire, ...]) -> Node:
    value = times(space, box_value(first), box_value(second))
    made = spider(space, colour(first), value, wires)
    return made or Node("Pink", (add(first.label, second.label),), wires)


def _straighten(sheet: Sheet, part: _Part, node: Node, k: int, other: _Part) -> bool:
    source, target = (extent(node.wires[j], part.binders) for j in (k, 1 - k))
    if not len(spans(source)) == len(spans(target)) == len(part.binders):
        return False
    moved = rename(sheet.space.ctx, (other.item,), ((source, target),))
    sheet.rewrite(lambda: Straighten((other.item,), source, target), [other.item, part.item], moved)
    return True


def _identity(node: Node) -> Cite:
    wires = (Wire("x"), node.wires[0]), (Wire("y"), node.wires[1])
    return Cite(DROPS[colour(node)], 0, (), (), wires)


def _countable(space: Space, wire: Wire) -> bool:
    """Whether a leg can be part of a rule's range of legs."""
    ranges = spans(wire) if wire.index else []
    return not ranges or (len(ranges) == 1 and space.proves(compare(length(ranges[0]), ">=", 0)))


def _count(wires: Sequence[Wire]) -> Expr:
    return collect(add(*(length(spans(wire)[0]) if spans(wire) else ONE for wire in wires)))


def _with_legs(
    space: Space, rule: Rule, values: dict[str, Expr], legs: dict[str, Sequence[Wire]]
) -> Cite:
    """A rule whose ranges of legs are made up of these wires and bundles."""
    renaming = []
    points: Points = {}
    for name, wires in legs.items():
        done: Expr = ZERO
        for wire in sorted(wires, key=lambda wire: len(spans(wire))):
            low, done = collect(add(done, 1)), collect(add(done, _count([wire])))
            renaming.append((Wire(name, (Range(low, done) if spans(wire) else done,)), wire))
            mark(space, points, Wire(name), 0, done)
    cuts: tuple[Cut, ...] = ()
    if not all(isinstance(_count(wires), Num) for wires in legs.values()):
        both = substitute_items((Sum((rule.left.items, rule.right.items)),), values)
        [(_, cuts)], _ = refine(space, [flat(space.ctx, both)], points)
    given = tuple((param.name, values[param.name]) for param in rule.params)
    return Cite(rule.name, 0, given, cuts, tuple(renaming))


def gather(sheet: Sheet) -> None:
    """Make one scalar of all that has no wires, and one in each `each` of what differs by copy."""
    groups: dict[Hashable, tuple[Binders, list[Item]]] = {}
    for item in sheet.items:
        binders, core = peel(item)
        if isinstance(core, Node):
            if core.wires or core.kind not in ("Scalar", "Z", "ZBox", "X", "Pink"):
                continue
        elif not isinstance(core, Block) or core.body:
            continue
        if not {var for var, _ in binders} & mentions((core,)) and all(
            sheet.space.proves(compare(count, ">=", 0)) for count in lengths(binders)
        ):
            binders = ()
        key = tuple(map(sheet.space.key, lengths(binders)))
        groups.setdefault(key, (binders, []))[1].append(item)
    for binders, items in groups.values():
        _gather(sheet, binders, items)


def _gather(sheet: Sheet, binders: Binders, items: list[Item]) -> None:
    space = sheet.space.under(binders)
    cores = tuple(peel(item)[1] if binders else item for item in items)
    value = times(space, *(space.simple(value_of(space.ctx, (core,))) for core in cores))
    if len(cores) > 1 or not (isinstance(cores[0], Node) and cores[0].kind == "Scalar"):
        apart, items = items, [wrap(binders, scalar(value))]
        sheet.rewrite(lambda: Gather(cores), apart, items, binders)
    if value == ONE:
        sheet.rewrite(lambda: Gather(()), items, [], binders, reverse=True)
