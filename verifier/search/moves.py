"""One application of a cited rule, or of the product rule, to one term of a diagram."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, islice, product

from verifier.diagram.labels import ONE, Expr, mul
from verifier.diagram.substitution import Lambda, substitute, substitute_items
from verifier.diagram.terms import Block, Item, Items, Sum, Wire, mentions, nodes, scalar
from verifier.kernel.bundles import rename
from verifier.kernel.certificate import Cite, Law, Product, Rewrite, Within
from verifier.search.arithmetic import divide, tidy
from verifier.search.matching import Match, Plan
from verifier.search.net import Net, Place, binders_of, render, space_at
from verifier.search.patterns import Pattern
from verifier.search.samples import UNKNOWN
from verifier.search.sharing import Leftover, Sharing
from verifier.search.solving import Equation, Solver
from verifier.search.wires import Names

Placed = tuple[tuple[Place, Item], ...]

_SHARINGS = 64


@dataclass(frozen=True)
class Move:
    """The term is `context` with `removed` at the site, up to what needs no citation."""

    cost: int
    law: Law
    reverse: bool
    site: Place
    context: Placed
    removed: Items
    added: Items
    mirrored: bool = False  # it may have matched a W's legs in another order

    @property
    def unfolds(self) -> bool:
        """Whether it uses a rule from left to right, on more than a scalar."""
        return not self.reverse and any(node.wires for node in nodes(self.removed))

    def with_side(self, side: Items) -> Items:
        return render((*self.context, *((self.site, item) for item in side)))

    def rewrite(self) -> Rewrite:
        placed = (*self.context, *((self.site, item) for item in self.removed))
        rewrite = Rewrite(self.law, self.reverse)
        for depth, frame in reversed(list(enumerate(self.site))):
            if frame.op == "each":
                rewrite = replace(rewrite, under=(frame.length, *rewrite.under))
                continue
            prefix = self.site[: depth + 1]
            (block,) = render((p[depth:], item) for p, item in placed if p[: depth + 1] == prefix)
            if isinstance(block, Block):
                rewrite = Rewrite(Within(block, 0, rewrite))
        return rewrite


@dataclass
class Applier:
    """Turns the matches of one side of a pattern into moves."""

    pattern: Pattern
    reverse: bool
    plan: Plan
    site: Place
    names: Names
    guesses: Sequence[Expr]
    tick: Callable[[], None]

    @cached_property
    def solver(self) -> Solver:
        return Solver(self.pattern.unknown, dict(self.pattern.citation.hints), self.guesses)

    def moves(self, match: Match, budget: int) -> Iterator[Move]:
        spiders: dict[int, list[int]] = {}
        for p, a in match.atoms.items():
            if self.plan.slots.get(p):
                spiders.setdefault(a, []).append(p)
        space = space_at(match.net.space, self.site)
        needed = mentions(self.pattern.sides[0] + self.pattern.sides[1])
        equations = self._equations(match, spiders)
        for cost, values in self.solver.solutions(space, equations, needed, budget - match.cost):
            leftovers = [self._leftover(match, a, parts, values) for a, parts in spiders.items()]
            if (context := self._context(match, values)) is None or None in leftovers:
                continue
            spare = budget - match.cost - cost
            for sharings in product(
                *(list(islice(left.sharings(spare), _SHARINGS)) for left in leftovers if left)
            ):
                self.tick()
                if (extra := sum(sharing.cost for sharing in sharings)) <= spare:
                    yield self._move(match, values, context, sharings, match.cost + cost + extra)

    def _value(self, parts: list[int]) -> Expr:
        labels = [self.plan.pattern.atoms[p].values[0] for p in parts]
        return labels[0] if len(labels) == 1 else tidy(mul(*labels))

    def _equations(self, match: Match, spiders: dict[int, list[int]]) -> list[Equation]:
        exact, loose = [], []
        for p, a in match.atoms.items():
            atom, mine = match.net.atoms[a], self.plan.pattern.atoms[p]
            binders = binders_of(mine.place)
            if a not in spiders and not self.plan.known[p]:
                pairs = zip(mine.values, atom.values, strict=True)
                exact += [Equation(x, y, atom.space, binders) for x, y in pairs]
            elif a in spiders and p == spiders[a][0]:
                value = self._value(spiders[a])
                loose.append((a, Equation(value, atom.values[0], atom.space, binders, False)))
        space = space_at(match.net.space, self.site)
        scalars = Equation(self.plan.scalar, match.net.scalar_at(self.site)[1], space, exact=False)
        return [*exact, *(equation for _, equation in sorted(loose, key=lambda e: e[0])), scalars]

    def _leftover(
        self, match: Match, a: int, parts: list[int], values: dict[str, Expr | Lambda]
    ) -> Leftover | None:
        atom, used = match.net.atoms[a], set(match.ends.values())
        value = divide(atom.space, atom.values[0], substitute(self._value(parts), values))
        if not atom.space.defines(value):
            return None
        legs = [k for k in range(len(atom.shapes)) if (a, k) not in used]
        return Leftover(self.plan, a, atom, len(self.site), parts, legs, value, self.names)

    def _context(self, match: Match, values: dict[str, Expr | Lambda]) -> Placed | None:
        space = space_at(match.net.space, self.site)
        holder, have = match.net.scalar_at(self.site)
        left = divide(space, have, substitute(self.plan.scalar, values))
        if left is not have and not space.defines(left):
            return None
        gone = {holder, *match.atoms.values()}
        kept = [atom.placed for a, atom in enumerate(match.net.atoms) if a not in gone]
        return (*kept, *([(self.site, scalar(left))] if left != ONE else []))

    def _move(
        self,
        match: Match,
        values: dict[str, Expr | Lambda],
        context: Placed,
        sharings: Sequence[Sharing],
        cost: int,
    ) -> Move:
        net, depth = self.plan.pattern, len(self.site)
        images = {
            end: match.net.atoms[a].bundle(k, depth)
            for end, (a, k) in match.ends.items()
            if end not in net.link
        }
        for sharing in sharings:
            images |= sharing.wires
            context += sharing.spiders
        outer: dict[Hashable, Wire] = {net.edge(end): wire for end, wire in images.items()}
        wires = tuple(
            (source, target)
            for key, source in self.pattern.bundles.items()
            if (target := outer.get(key) or self.names(binders_of(self.site), source.index))
            != source
        )
        ctx = space_at(match.net.space, self.site).ctx
        sides = [substitute_items(rename(ctx, side, wires), values) for side in self.pattern.sides]
        citation, fixed = self.pattern.citation, self.pattern.fixed
        given = tuple(
            (p.name, fixed[p.name] if p.name in fixed else values[UNKNOWN + p.name])
            for p in citation.rule.params
        )
        law = Cite(citation.key, citation.clause, given, self.pattern.cuts, wires)
        removed, added = sides[self.reverse], sides[not self.reverse]
        return Move(cost, law, self.reverse, self.site, context, removed, added)


def product_rule(net: Net) -> Iterator[Move]:
    """The ways to split a `diff` in two: all if it is small, else one item from the rest."""
    places = (atom.place[: k + 1] for atom in net.atoms for k in range(len(atom.place)))
    for place in dict.fromkeys(place for place in places if place[-1].op == "diff"):
        depth, var = len(place), place[-1].var
        body = render((a.place[depth:], a.placed[1]) for a in net.atoms if a.place[:depth] == place)
        context = tuple(atom.placed for atom in net.atoms if atom.place[:depth] != place)
        for size in range(1, len(body) // 2 + 1 if len(body) <= 8 else 2):
            for chosen in combinations(range(len(body)), size):
                first = tuple(body[k] for k in chosen)
                second = tuple(item for k, item in enumerate(body) if k not in chosen)
                terms = (Block("diff", var, first), *second), (*first, Block("diff", var, second))
                whole, law = (Block("diff", var, body),), Product(var, first, second)
                yield Move(0, law, False, place[:-1], context, whole, (Sum(terms),))
