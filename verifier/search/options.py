"""All the moves that the cited rules allow in a diagram."""

from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, product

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
_CACHED, _TURN = 5000, 4


def _pattern(space: Space, citation: Citation, shape: Shape) -> Pattern | None:
    if not shape.variables and all(isinstance(p, Num) for size in shape.sizes for p in size):
        space = space_of(Context())
    key = space, citation, shape
    if key not in _patterns:
        if len(_patterns) > _CACHED:
            _patterns.clear()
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

    def moves(self, net: Net, level: Level, budget: int) -> Iterator[Move | None]:
        """Those that cost just this much, with a None now and then while none is found."""
        if self.means.product_rule and not budget:
            yield from product_rule(net)
        places = (atom.place[:k] for atom in net.atoms for k in range(len(atom.place) + 1))
        kinds = {atom.kind for atom in net.atoms} | {"Z", "Pink", "Id", "Scalar"}
        # Each takes turns, since a small pattern can match in very many ways.
        turns: deque[Iterator[Move | None]] = deque()
        for site, citation, reverse in product(
            dict.fromkeys(((), *places)), self.means.citations, (False, True)
        ):
            if not _needs(citation.side(reverse)) <= kinds:
                continue
            for cost, pattern in self._patterns(net, site, citation, reverse, budget):
                moves = self._moves(net, level, site, pattern, reverse, budget - cost)
                turns.append(move and replace(move, cost=budget) for move in moves)
                yield from _turn(turns, turns.pop())
        while turns:
            yield from _turn(turns, turns.popleft())

    def _patterns(
        self, net: Net, site: Place, citation: Citation, reverse: bool, budget: int
    ) -> Iterator[tuple[int, Pattern]]:
        space = space_at(self.space, site)
        atoms = [atom for atom in net.atoms if atom.place[: len(site)] == site]
        with suppress(Rejected, InputError, Undecided):
            for cost, shape in shapes(
                space, citation, reverse, atoms, len(site), self.variables, self.sizes
            ):
                self.tick()
                if cost <= budget and (pattern := _pattern(space, citation, shape)):
                    yield cost, pattern

    def _moves(
        self, net: Net, level: Level, site: Place, pattern: Pattern, reverse: bool, budget: int
    ) -> Iterator[Move | None]:
        means = self.means
        mirrored = (
            means.may_mirror and not means.any_order and _removes_w(pattern.citation, reverse)
        )
        any_order = mirrored or means.any_order
        key = reverse, level, any_order, tuple(means.silent)
        if key not in pattern.plans:
            pattern.plans[key] = None
            with suppress(Rejected, InputError, Undecided):
                if term := pattern.largest_term(reverse, level, means.silent):
                    alike = _copies_alike(pattern.citation, any_order)
                    pattern.plans[key] = Plan(term, self.fusing, alike)
        if (plan := pattern.plans[key]) is None:
            return
        applier = Applier(pattern, reverse, plan, site, self.names, self.guesses, self.tick)
        for match in Matcher(plan, net, site, any_order, budget, self.names, self.tick).matches():
            with suppress(Rejected, InputError, Undecided):
                for move in applier.moves(match, budget) if match else ():
                    yield replace(move, mirrored=mirrored) if move.cost == budget else None
            if match is None:
                yield None


def _turn(
    turns: deque[Iterator[Move | None]], moves: Iterator[Move | None]
) -> Iterator[Move | None]:
    taken = 0
    for move in islice(moves, _TURN):
        taken += 1
        yield move
    if taken == _TURN:
        turns.append(moves)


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
