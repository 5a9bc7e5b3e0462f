"""A cited rule, made ready to match: its sizes chosen, and its other parameters left unknown."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from verifier.diagram.labels import ZERO, Apply, Expr, Var, add, collect, free_names, sub
from verifier.diagram.rules import Rule
from verifier.diagram.substitution import Lambda, substitute, substitute_items
from verifier.diagram.terms import (
    Block,
    Each,
    Items,
    Node,
    Param,
    Range,
    Sum,
    Wire,
    bodies,
    index_parts,
    walk,
    with_bodies,
)
from verifier.kernel.certificate import Cut
from verifier.kernel.form import flat, length
from verifier.search.cutting import Points, mark, refine
from verifier.search.matching import Plan
from verifier.search.net import Net
from verifier.search.normal import Level, Normaliser
from verifier.search.samples import UNKNOWN
from verifier.search.sheet import terms_of
from verifier.search.space import Space
from verifier.search.wires import Names, edge, extent, occurrences


@dataclass(frozen=True)
class Citation:
    key: str  # in the certificate's table
    clause: int
    rule: Rule
    hints: tuple[tuple[str, Expr], ...] = ()
    is_clause: bool = False  # of a definition by cases, so that a false condition is no fault

    def __hash__(self) -> int:
        """Hashing the whole rule would take longer than matching it."""
        return hash((self.key, self.clause))

    @cached_property
    def sizes(self) -> tuple[str, ...]:
        """The parameters on which the wiring depends."""
        exprs: list[Expr] = []
        for item in walk(self.rule.left.items + self.rule.right.items):
            if isinstance(item, Each):
                exprs += item.low, item.high
            elif isinstance(item, Node):
                exprs += (part for wire in item.wires for part in index_parts(wire))
        return tuple(p.name for p in self.rule.params if p.name in free_names(*exprs))

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """Those of its `diff` and `mean`."""
        items = walk(self.rule.left.items + self.rule.right.items)
        return tuple(dict.fromkeys(item.var for item in items if isinstance(item, Block)))

    def side(self, reverse: bool) -> Items:
        return (self.rule.right if reverse else self.rule.left).items


@dataclass(frozen=True)
class Shape:
    """All that has to be chosen before a rule can be matched."""

    sizes: tuple[tuple[Expr, ...], ...] = ()  # each as the pieces that it is cut into
    variables: tuple[str, ...] = ()
    points: tuple[tuple[str, int, Expr], ...] = ()  # further cuts: a wire, an axis, an index


@dataclass
class Pattern:
    citation: Citation
    space: Space
    fixed: dict[str, Expr]
    unknown: tuple[Param, ...]
    sides: tuple[Items, ...]
    cuts: tuple[Cut, ...]
    bundles: dict[Hashable, Wire]  # every edge of either side
    plans: dict[Hashable, Plan | None] = field(default_factory=dict)  # as they come to be needed

    def largest_term(self, reverse: bool, level: Level, silent: Mapping[str, Rule]) -> Net | None:
        normal = Normaliser(self.space, silent, Names(set(), UNKNOWN))
        terms = terms_of(normal.form(self.sides[reverse], level))
        nets = (Net.of(self.space, term) for term in terms if not normal.is_zero(term))
        return max(nets, key=lambda net: len(net.atoms), default=None)


def unknown_value(param: Param) -> Expr | Lambda:
    indices = tuple(f"{UNKNOWN}{k}" for k in range(len(param.shape)))
    var = Var(UNKNOWN + param.name, tuple(map(Var, indices)))
    if param.type.endswith("function"):
        return Lambda((*indices, "?t"), Apply(var, 0, Var("?t")))
    return Lambda(indices, var) if indices else var


def make_pattern(space: Space, citation: Citation, shape: Shape) -> Pattern:
    """Raises Rejected or InputError if the rule has no such instance."""
    rule = citation.rule
    totals = (collect(add(*pieces)) for pieces in shape.sizes)
    fixed = dict(zip(citation.sizes, totals, strict=True))
    variables = dict(zip(citation.variables, shape.variables, strict=True))
    for old, new in variables.items():
        if any(p.name == old for p in rule.params):
            fixed[old] = Var(new) if space.ctx.param(new) else ZERO
    unknown = tuple(p for p in rule.params if p.name not in fixed)
    values = {**{p.name: unknown_value(p) for p in unknown}, **fixed}
    both = with_means(
        substitute_items((Sum((rule.left.items, rule.right.items)),), values), variables
    )
    both = flat(space.ctx, both)
    points = _points(space, citation, shape, fixed)
    [(both, cuts)], _ = refine(space, [both], points)
    bundles = {edge(space, *end): extent(*end) for end in occurrences(both, sums=True)}
    return Pattern(citation, space, fixed, unknown, bodies(both[0]), cuts, bundles)


def with_means(items: Items, variables: dict[str, str]) -> Items:
    """Give each `mean` the variable that is chosen for it."""
    renamed = []
    for item in items:
        item = with_bodies(item, tuple(with_means(body, variables) for body in bodies(item)))
        if isinstance(item, Block) and item.op == "mean":
            new = variables.get(item.var, item.var)
            item = replace(item, var=new, body=substitute_items(item.body, {item.var: Var(new)}))
        renamed.append(item)
    return tuple(renamed)


def _points(space: Space, citation: Citation, shape: Shape, fixed: dict[str, Expr]) -> Points:
    """Cut each range that is as long as a size into that size's pieces."""
    points: Points = {}
    for name, axis, after in shape.points:
        mark(space, points, Wire(name), axis, after)
    rule = citation.rule
    for size, pieces in zip(citation.sizes, shape.sizes, strict=True):
        for name, axis, start in _ranges_of(rule.left.items + rule.right.items, size, {}):
            done = substitute(start, fixed)
            for piece in pieces[:-1]:
                mark(space, points, Wire(name), axis, done := collect(add(done, piece)))
    return points


def _ranges_of(
    items: Items, size: str, copies: dict[Expr, Each]
) -> Iterator[tuple[str, int, Expr]]:
    """Each wire and axis that runs through `size` indices, with the index before the first."""
    for item in items:
        if isinstance(item, Node):
            for wire in item.wires:
                for axis, index in enumerate(wire.index):
                    span = index if isinstance(index, Range) else copies.get(index)
                    if span and length(span) == Var(size):
                        yield wire.name, axis, sub(span.low, 1)
        inner = {**copies, Var(item.var): item} if isinstance(item, Each) else copies
        for body in bodies(item):
            yield from _ranges_of(body, size, inner)
