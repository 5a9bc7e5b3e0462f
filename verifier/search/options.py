"""All the moves that the cited rules allow in a diagram."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from verifier.diagram.labels import ONE, ZERO, Expr, Num, Var, free_names, subterms
from verifier.diagram.rules import Rule
from verifier.diagram.terms import GENERATORS, Block, Each, Items, Node, index_parts, nodes, walk
from verifier.errors import InputError, Undecided
from verifier.kernel.certificate import Rejected
from verifier.kernel.form import box_value
from verifier.kernel.laws import Theory
from verifier.logic.context import Context
from verifier.search.arithmetic import colour
from verifier.search.fusion import FUSES
from verifier.search.matching import Matcher, Plan
from verifier.search.moves import Applier, Move, product_rule
from verifier.search.net import Net, Place, space_at
from verifier.search.normal import Level
from verifier.search.patterns import Citation, Pattern, Shape, make_pattern
from verifier.search.shapes import shapes
from verifier.search.space import Space, space_of
from verifier.search.wires import Names


@dataclass(frozen=True)
class Means:
    """What one step may use."""

    theory: Theory
    silent: Mapping[str, Rule]
    citations: tuple[Citation, ...] = ()
    product_rule: bool = False
    any_order: bool = False  # Sym is cited
    may_mirror: bool = False  # Sym may be used where a cited rule removes a W


_patterns: dict[Hashable, Pattern | None] = {}
_plans: dict[Hashable, list[Plan]] = {}
_CACHED = 5000


def _pattern(space: Space, citation: Citation, shape: Shape) -> Pattern | None:
    if not shape.variables and all(isinstance(p, Num) for size in shape.sizes for p in size):
        space = space_of(Context())
    key = space, citation.identity, shape
    if key not in _patterns:
        if len(_patterns) > _CACHED:
            _patterns.clear()
            _plans.clear()
        _patterns[key] = None
        with suppress(Rejected, InputError, Undecided):
            _patterns[key] = make_pattern(space, citation, shape)
    return _patterns[key]


class Options:
    def __init__(
        self, means: Means, space: Space, ends: Items, names: Names, tick: Callable[[], None]
    ) -> None:
        """`ends` holds both diagrams of the step: values that must be guessed come from there."""
        self.means, self.space, self.names, self.tick = means, space, names, tick
        self.fusing = frozenset(kind for kind, rule in FUSES.items() if rule in means.silent)
        self.variables = list(dict.fromkeys(i.var for i in walk(ends) if isinstance(i, Block)))
        declared = {param.name for param in space.ctx.params}
        own: list[Expr] = [
            Var(p.name) for p in space.ctx.params if not p.shape and "function" not in p.type
        ]
        labels = [e for node in nodes(ends) for e in (*node.args, *_values(node))]
        labels += [part for label in labels for part in subterms(label) if isinstance(part, Var)]
        found = [e for e in (*own, *labels, ONE, ZERO) if free_names(e) <= declared]
        self.guesses = list({space.key(e): e for e in reversed(found)}.values())[::-1][:12]
        members = (arg for node in nodes(ends) if node.kind not in GENERATORS for arg in node.args)
        self.sizes = [e for e in dict.fromkeys((*own, *members)) if free_names(e) <= declared]

    def moves(self, net: Net, level: Level, budget: int) -> Iterator[Move]:
        """Those that cost just this much."""
        if self.means.product_rule and not budget:
            yield from product_rule(net)
        sites = (atom.place[:k] for atom in net.atoms for k in range(len(atom.place) + 1))
        kinds = {atom.kind for atom in net.atoms} | {"Z", "Pink", "Id", "Scalar"}
        for site in dict.fromkeys(((), *sites)):
            for citation in self.means.citations:
                for reverse in (False, True):
                    if _needs(citation.side(reverse)) <= kinds:
                        with suppress(Rejected, InputError, Undecided):
                            yield from self._at(net, level, site, citation, reverse, budget)

    def _at(
        self, net: Net, level: Level, site: Place, citation: Citation, reverse: bool, budget: int
    ) -> Iterator[Move]:
        space = space_at(self.space, site)
        atoms = [atom for atom in net.atoms if atom.place[: len(site)] == site]
        mirrored = (
            self.means.may_mirror and not self.means.any_order and _removes_w(citation, reverse)
        )
        any_order = mirrored or self.means.any_order
        for cost, shape in shapes(
            space, citation, reverse, atoms, len(site), self.variables, self.sizes
        ):
            self.tick()
            if cost > budget or (pattern := _pattern(space, citation, shape)) is None:
                continue
            for plan in self._plans(pattern, reverse, level, any_order)[:1]:
                hinted = replace(pattern, citation=citation)
                applier = Applier(hinted, reverse, plan, site, self.names, self.guesses, self.tick)
                matcher = Matcher(plan, net, site, any_order, budget - cost, self.names, self.tick)
                for match in matcher.matches():
                    with suppress(Rejected, InputError, Undecided):
                        for move in applier.moves(match, budget - cost):
                            if move.cost + cost == budget:
                                yield replace(move, cost=budget, mirrored=mirrored)

    def _plans(
        self, pattern: Pattern, reverse: bool, level: Level, any_order: bool
    ) -> Sequence[Plan]:
        key = id(pattern), reverse, level, any_order, tuple(self.means.silent)
        if key not in _plans:
            alike = _copies_alike(pattern.citation, any_order)
            nets = pattern.nets(reverse, level, self.means.silent)
            _plans[key] = [Plan(net, self.fusing, alike) for net in nets[:1]]
        return _plans[key]


def _values(node: Node) -> tuple[Expr, ...]:
    return (box_value(node),) if node.kind in GENERATORS and node.args else ()


def _needs(side: Items) -> set[str]:
    """The kinds of node that a side has at every size."""
    blocks = (_needs(item.body) for item in side if isinstance(item, Block))
    return {colour(item) for item in side if isinstance(item, Node)}.union(*blocks)


def _removes_w(citation: Citation, reverse: bool) -> bool:
    here, there = (
        any(n.kind == "W" for n in nodes(citation.side(r))) for r in (reverse, not reverse)
    )
    return here and not there and citation.rule.kind != "definition"


def _copies_alike(citation: Citation, any_order: bool) -> bool:
    """Whether the rule treats all its indexed wires of one name in the same way."""
    if not citation.sizes:
        return False
    items = citation.side(False) + citation.side(True)
    indices = {item.var for item in walk(items) if isinstance(item, Each)}
    for node in nodes(items):
        if node.kind not in GENERATORS or (node.kind == "W" and not any_order):
            return False
        parts = [part for wire in node.wires for part in index_parts(wire)]
        if not all(part == ONE or isinstance(part, Var) for part in parts):
            return False
        if any(isinstance(p, Var) and p.name in indices for e in node.args for p in _unindexed(e)):
            return False
    return True


def _unindexed(label: Expr) -> list[Expr]:
    inside = {id(i) for part in subterms(label) if isinstance(part, Var) for i in part.index}
    return [part for part in subterms(label) if id(part) not in inside]
