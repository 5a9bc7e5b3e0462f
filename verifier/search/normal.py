"""The normal form of a diagram under the rewrites that need no citation."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations

from verifier.diagram.labels import ONE, ZERO, Op, mul
from verifier.diagram.rules import Rule
from verifier.diagram.terms import Block, Items, Node
from verifier.kernel.certificate import Permute, Rewrite
from verifier.search.arithmetic import divide
from verifier.search.blocks import float_constants, sink_spider
from verifier.search.fusion import Fuser, gather
from verifier.search.isomorphism import Colouring, renaming
from verifier.search.net import Net
from verifier.search.sheet import Sheet, terms_of
from verifier.search.space import Binders, Space
from verifier.search.sums import coefficient, merge, replace_zero, spread
from verifier.search.wires import Names, edge, peel, wrap


@dataclass(frozen=True)
class Level:
    """How far a diagram is normalised. Sums are always multiplied out, and scalars gathered."""

    fused: bool
    bare: bool  # only what varies is left under `diff` and `mean`


WRITTEN, FUSED, NORMAL = Level(False, False), Level(True, False), Level(True, True)
LEVELS = (NORMAL, FUSED, Level(False, True), WRITTEN)


@dataclass
class Normaliser:
    space: Space
    silent: Mapping[str, Rule]
    names: Names
    any_order: bool = False  # of a W's legs
    up_to: str | None = None
    _fuser: Fuser = field(init=False)

    def __post_init__(self) -> None:
        self._fuser = Fuser(self.silent, self.names)

    def form(self, items: Items, level: Level, log: list[Rewrite] | None = None) -> Items:
        """The items must be flat, and cut up."""
        sheet = Sheet(self.space, items, log)
        spread(sheet, self.names)
        for k in range(len(sheet.terms())):
            self._simplify(sheet.term(k), level)
        while sheet.sum() and self._collect(sheet):
            gather(sheet.term(len(sheet.terms()) - 1))
        return sheet.items

    def _simplify(self, sheet: Sheet, level: Level) -> None:
        for _ in range(3):  # sinking a spider in vain must not go on for ever
            for item in sheet.blocks():
                self._simplify(inner := sheet.within(item), level)
                if level.bare:
                    float_constants(self._fuser, sheet, inner)
            if level.fused:
                self._fuser.fuse(sheet)
            if level != NORMAL or not sink_spider(sheet):
                break
        gather(sheet)

    def _collect(self, sheet: Sheet) -> bool:
        terms = sheet.terms()
        for k, term in enumerate(terms):
            if self.is_zero(term):
                replace_zero(sheet.term(k), coefficient(terms[k - 1])[1])
                merge(sheet, (k - 1) % len(terms), k)
                return True
        colourings = list(map(self.colouring, terms))
        for j, k in combinations(range(len(terms)), 2):
            if self.align(sheet.term(k), colourings[k], colourings[j]):
                merge(sheet, j, k)
                return True
        return False

    def is_zero(self, term: Items) -> bool:
        return self.space.simple(coefficient(term)[0]) == ZERO

    def colouring(self, term: Items) -> Colouring:
        return Colouring(Net.of(self.space, term), self.any_order)

    def align(self, sheet: Sheet, mine: Colouring, wanted: Colouring) -> bool:
        """Rewrite a term into another, all but its scalar, if they are isomorphic."""
        if mine.fingerprint != wanted.fingerprint or (wires := renaming(mine, wanted)) is None:
            return False
        sheet.rename(wires)
        if self.any_order:
            orders = [
                [wanted.net.edge((a, k)) for k in range(len(atom.node.wires))]
                for a, atom in enumerate(wanted.net.atoms)
                if atom.kind == "W"
            ]
            _permute(self.space, sheet, (), orders)
        return True

    def fingerprint(self, normal: Items, colourings: list[Colouring]) -> Hashable:
        terms = terms_of(normal)
        scalars = [coefficient(term)[0] for term in terms]
        if len(terms) == 1 and self.is_zero(terms[0]):
            return 0
        shapes = [colouring.fingerprint for colouring in colourings]
        if self.up_to:
            lead = scalars[shapes.index(min(shapes))]
            size = mul(lead, Op("conj", (lead,))) if self.up_to == "phase" else ONE
            scalars = [mul(size, divide(self.space, value, lead)) for value in scalars]
        return frozenset(zip(shapes, map(self.space.key, scalars), strict=True))


def _permute(space: Space, sheet: Sheet, outer: Binders, orders: list[list[Hashable]]) -> None:
    """Put the legs of each W in the order of the listed W that has the same wires."""
    for item in sheet.items:
        binders, core = peel(item)
        if isinstance(core, Block):
            _permute(space, sheet.within(item), outer + binders, orders)
        elif isinstance(core, Node) and core.kind == "W":
            have = [edge(space, wire, outer + binders) for wire in core.wires]
            want = next(o for o in orders if o[0] == have[0] and Counter(o) == Counter(have))
            orders.remove(want)
            if want != have:
                order = sorted(range(len(have) - 1), key=lambda k: want.index(have[k + 1], 1))
                new = Node("W", (), (core.wires[0], *(core.wires[k + 1] for k in order)))
                law = partial(Permute, core, tuple(order))
                sheet.rewrite(law, [item], [wrap(binders, new)], binders)
