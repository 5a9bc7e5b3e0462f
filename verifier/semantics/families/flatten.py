"""A diagram in one cell of its sizes, as one table for each level of repetition."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, count
from typing import Any

from verifier.diagram.expansion import expand, fold_powers
from verifier.diagram.labels import (
    ZERO,
    Apply,
    Expr,
    Op,
    Over,
    Var,
    add,
    any_of,
    build,
    children,
    collect,
    compare,
    phase,
    sub,
    subterms,
    truth,
)
from verifier.diagram.rules import Rule
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import (
    GENERATORS,
    Block,
    Each,
    Item,
    Items,
    Node,
    Range,
    Sum,
    Wire,
    index_parts,
)
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.semantics.analysis import differentiate, mean
from verifier.semantics.contraction import contract
from verifier.semantics.families.diagrams import Change
from verifier.semantics.families.numbers import Numbers
from verifier.semantics.families.plans import Plans
from verifier.semantics.families.runs import Cutter, Plan, Run, Scope, stretches
from verifier.semantics.families.settling import settled
from verifier.semantics.families.tables import (
    CENTRE,
    Beyond,
    Level,
    Table,
    level_of,
    product,
    table,
)
from verifier.semantics.network import HADAMARD
from verifier.semantics.ring import Poly, Rational

End = tuple[Scope, Wire]
Part = tuple[Scope, Table]
Rows = Mapping[Any, Poly | Rational]
_SAME = {(0, 0): 1, (1, 1): 1}
_BELOW = {(0, 0): 1, (1, 0): 1, (1, 1): 1}
_SUM = {(0, 0, 0): 1, (1, 1, 0): 1, (1, 0, 1): 1}


@dataclass(frozen=True)
class Place:
    """The runs round an item, and the values there of the sizes and of the bound names."""

    scope: Scope
    values: Mapping[str, Expr]


class Flattener:
    def __init__(self, rule: Rule, ring: Numbers, cutter: Cutter, plans: Plans) -> None:
        self.rule, self.ring, self.cutter, self.plans = rule, ring, cutter, plans
        self.top = Place((), cutter.cell.sizes)
        self.means: list[str] = []  # variables whose mean is left to the very end
        self.unfolded: list[tuple[Level, Items]] = []  # their labels have yet to be checked
        self._ragged = Context(rule.params).ragged
        self._numbers = count()
        self._open_means = 0

    def flat(self, items: Items) -> list[tuple[Level, Table]]:
        """A product. Centres that no deeper table shares are summed over."""
        self._numbers, self._open_means = count(), 0
        levels: dict[Level, list[Table]] = {(): []}
        for scope, part in self._items(items, self.top):
            level, part = self._ranked(scope, part)
            self._occupy(level, part)
            levels.setdefault(level, []).append(part)
        depths: dict[str, set[int]] = {}
        for level, parts in levels.items():
            for wire in (wire for part in parts for wire in part.wires):
                depths.setdefault(wire.name, set()).add(len(level))
        return [
            (level, product(self.ring, parts, lambda wire: len(depths[wire.name]) == 1))
            for level, parts in levels.items()
        ]

    def _occupy(self, level: Level, part: Table) -> None:
        """A label such as 1/n is defined only where there is a copy, so the rest is set apart."""
        cell = self.cutter.cell
        for track in level:
            least, most = cell.counts.get(track.name, (0, 0))
            if least < level.count(track) and least != most and part.divides():
                raise cell.cut(track.name, least + 1)

    def _ranked(self, scope: Scope, part: Table) -> tuple[Level, Table]:
        """Counters of rank 0 and 1 become those of rank 1 and 2."""
        level = level_of(run.track for run in scope)
        if len(set(level)) < len(level) and any(children(t.count) for t in level):
            raise Undecided("a per-copy size is nested with two ranges of one size")
        for track in (run.track for run in scope if run.counter == run.track.counter(0)):
            self.ring.count(track.counter(2).name)
            ranks = {track.counter(k).name: track.counter(k + 1) for k in (0, 1)}
            part = Change(self.ring, ranks).table(part)
        return level, part

    def copies(self, loop: Each | Over, place: Place) -> Iterator[Place]:
        ends = (self._index(loop.low, place), self._index(loop.high, place))
        plan, bare = self.plans.of(loop), Place(place.scope, {})
        for low, high in stretches(self.cutter.cell, loop, *ends, place.values):
            for scope, index in self._pieces(low, high, bare, plan):
                yield Place(scope, {**place.values, loop.var: index})

    def _pieces(self, low: Expr, high: Expr, place: Place, plan: Plan) -> list[tuple[Scope, Expr]]:
        ends = (self._index(low, place), self._index(high, place))
        pieces = list(self.cutter.pieces(*ends, place.scope, plan))
        for scope, _ in pieces:
            for run in scope:
                self.ring.count(run.counter.name)
        return pieces

    def _index(self, expr: Expr, place: Place) -> Expr:
        return collect(fold_powers(settled(self.cutter.cell, substitute(expr, place.values))))

    def label(self, expr: Expr, place: Place) -> Expr:
        """A label in terms of the counts, each sum in it cut into runs."""
        return self._summed(settled(self.cutter.cell, substitute(expr, place.values)), place.scope)

    def _summed(self, expr: Expr, scope: Scope) -> Expr:
        match expr:
            case _ if not any(isinstance(part, Over) for part in subterms(expr)):
                return expr
            case Op(op, args) if op != "if":
                return build(op, *(self._summed(arg, scope) for arg in args))
            case Apply(function, order, argument):
                return Apply(function, order, self._summed(argument, scope))
            case Over("sum", body=body):
                places = self.copies(expr, Place(scope, {}))
                return add(*(self._sum(self.label(body, p), p.scope[len(scope) :]) for p in places))
        raise Undecided("a sum over copies stands in a condition, in an `if` or in an index")

    def _sum(self, term: Expr, runs: Scope) -> Expr:
        for run in runs:
            var = self.ring.count(f"#{sum(isinstance(part, Over) for part in subterms(term))}")
            value = self.ring.label(term)
            if run.start != ZERO and self.ring.denominators([value]):
                raise Undecided("a sum of quotients starts at an outer index")
            body = substitute(value.expr(), {run.counter.name: var})
            ends = (Over("sum", var.name, ZERO, sub(end, 1), body) for end in (run.stop, run.start))
            term = sub(*ends)
        return term

    def _items(self, items: Items, place: Place) -> list[Part]:
        return [part for item in items for part in self._item(item, place)]

    def _item(self, item: Item, place: Place) -> list[Part]:
        match item:
            case Node():
                return list(self._node(item, place))
            case Each():
                copies = self.copies(item, place)
                return [part for copy in copies for part in self._items(item.body, copy)]
            case Sum(terms):
                return [(place.scope, self._added(terms, place))]
            case Block("mean"):
                return self._mean(item, place)
        return list(self._derivative(item, place))

    def _single(self, parts: list[Part], scope: Scope) -> Table | None:
        """The parts as one table, if none of them is repeated."""
        if any(inner != scope for inner, _ in parts):
            return None
        return product(self.ring, [part for _, part in parts], lambda _: True)

    def _added(self, terms: tuple[Items, ...], place: Place) -> Table:
        found = [self._single(self._items(term, place), place.scope) for term in terms]
        tables = [term for term in found if term is not None]
        if len(tables) < len(terms) or len({term.wires for term in tables}) != 1:
            raise Undecided("a sum inside an `each` has ranges of its own")
        # Two ends that meet would be a wire of the term's own, which a namesake outside could join.
        if not all(self._distinct(*pair) for pair in combinations(tables[0].wires, 2)):
            raise Undecided("two ends in a sum may or may not be one wire")
        return table(tables[0].wires, (row for term in tables for row in term.entries))

    def _distinct(self, one: Wire, other: Wire) -> bool:
        if one.name != other.name or len(one.index) != len(other.index):
            return True
        pairs = zip(index_parts(one), index_parts(other), strict=True)
        gaps = any_of(*(compare(a, "!=", b) for a, b in pairs))
        return bool(truth(settled(self.cutter.cell, gaps)))

    def _mean(self, block: Block, place: Place) -> list[Part]:
        # The first mean of every term has the same variable, so equal integrands cancel.
        var = f"#mean{self._open_means}"
        self._open_means += 1
        self.ring.types[var] = "real"
        inside = replace(place, values={**place.values, block.var: Var(var)})
        parts = self._items(block.body, inside)
        if (whole := self._single(parts, place.scope)) is not None:
            return [(place.scope, whole.changed(lambda value: mean(self.ring, value, var)))]
        if place.scope:
            raise Undecided("a mean inside an `each` has ranges of its own")
        self.means += [var] * (var not in self.means)
        return parts

    def _derivative(self, block: Block, place: Place) -> Iterator[Part]:
        """The product rule: exactly one table is differentiated."""
        var = place.values.get(block.var, Var(block.var))
        if not isinstance(var, Var):
            raise Undecided(f"the variable of diff[{block.var}] is an index")
        choices = []
        for scope, part in self._items(block.body, place):
            if var.name in part.names:
                choices.append((scope, choice := self._wire(scope)))
                rows = [((*key, 0), value) for key, value in part.entries]
                rows += [((*k, 1), differentiate(self.ring, v, var.name)) for k, v in part.entries]
                part = table((*part.wires, choice), rows)
            yield scope, part
        head = self._wire(place.scope)
        yield self._part(place.scope, [head], {(1,): 1})
        yield from self._one_of(place.scope, head, choices)

    def _wire(self, scope: Scope, prefix: str = "#") -> Wire:
        """A new wire in each copy."""
        return Wire(f"{prefix}{next(self._numbers)}", tuple(run.counter for run in scope))

    def _part(self, scope: Scope, wires: list[Wire], entries: Rows) -> Part:
        return scope, table(wires, ((key, self.ring.lift(v)) for key, v in entries.items()))

    def _one_of(self, scope: Scope, head: Wire, ends: Iterable[End]) -> Iterator[Part]:
        """W: the head is the sum of the ends. Along a run, a chain carries the sum so far."""
        runs: dict[Run, list[End]] = {}
        legs = []
        for inner, wire in ends:
            if inner == scope:
                legs.append(wire)
            else:
                runs.setdefault(inner[len(scope)], []).append((inner, wire))
        for run, inside in runs.items():
            chain, inner = self._wire(scope), (*scope, run)
            places = (run.start, run.counter, add(run.counter, 1), run.stop)
            first, old, new, last = (Wire(chain.name, (*chain.index, collect(p))) for p in places)
            yield self._part(scope, [first], {(0,): 1})
            yield from self._one_of(inner, new, [(inner, old), *inside])
            legs.append(last)
        for leg in legs:
            yield self._part(scope, [head, leg, head := self._wire(scope)], _SUM)
        yield self._part(scope, [head], {(0,): 1})

    def ends(self, wire: Wire, place: Place) -> list[End]:
        found: list[tuple[Scope, tuple[Expr, ...]]] = [(place.scope, ())]
        for axis, part in enumerate(wire.index):
            if not isinstance(part, Range):
                found = [(scope, (*index, self._index(part, place))) for scope, index in found]
                continue
            found = [
                (inner, (*index, last))
                for scope, index in found
                for inner, last in self._pieces(
                    self._ragged(part.low, index),
                    self._ragged(part.high, index),
                    replace(place, scope=scope),
                    self.plans.of((wire.name, axis, part)),
                )
            ]
        return [(scope, Wire(wire.name, index)) for scope, index in found]

    def _node(self, node: Node, place: Place) -> Iterator[Part]:
        ring, scope = self.ring, place.scope
        if node.kind == "W":
            head, *legs = self._head_first(node.wires, place)
            ends = [end for wire in legs for end in self.ends(wire, place)]
            yield from self._one_of(scope, self.ends(head, place)[0][1], ends)
            return
        ends = [end for wire in node.wires for end in self.ends(wire, place)]
        if node.kind not in ("Z", "ZBox", "Id", "X", "Pink", "HBox"):
            yield scope, self._plain(node, ends, place)
            return
        # A spider is a sum over one bit, its centre, with the same table on each leg.
        label = self.label(node.label, place)
        weight = ring.label(phase(label) if node.kind in ("Z", "X", "Pink") else label)
        centre = self._wire(scope, CENTRE)
        weights = {(0,): ring.one, (1,): weight - 1 if node.kind == "HBox" else weight}
        leg: Rows = _BELOW if node.kind == "HBox" else _SAME
        if node.kind == "X":
            leg = {key: ring.sqrt2 * sign * Fraction(1, 2) for key, sign in HADAMARD.items()}
        elif node.kind == "Pink":
            weights, leg = {key: w * Fraction(1, 2) for key, w in weights.items()}, HADAMARD
        yield self._part(scope, [centre], weights)
        yield from (self._part(inner, [wire, centre], leg) for inner, wire in ends)

    def _head_first(self, wires: tuple[Wire, ...], place: Place) -> list[Wire]:
        """The same wires, of which the first is a single one."""
        for k, wire in enumerate(wires):
            spans = [(axis, p) for axis, p in enumerate(wire.index) if isinstance(p, Range)]
            ends = ((self._index(p.low, place), self._index(p.high, place)) for _, p in spans)
            if all(self.cutter.holds_any(*pair) for pair in ends):
                head, rest = list(wire.index), []
                for axis, span in spans:
                    head[axis] = Range(add(span.low, 1), span.high)
                    rest.append(Wire(wire.name, tuple(head)))
                    head[axis] = span.low
                return [Wire(wire.name, tuple(head)), *rest, *wires[k + 1 :]]
        raise Undecided("W has no head wire")

    def _plain(self, node: Node, ends: list[End], place: Place) -> Table:
        """Any other node, which must have a fixed number of wires."""
        if any(scope != place.scope for scope, _ in ends):
            raise Beyond(f"{node.kind} is defined by recursion, by cases or by its entries")
        names = tuple(Wire(f"#{k}") for k in range(len(ends)))
        args = tuple(self.label(arg, place) for arg in node.args)
        try:
            items = expand((Node(node.kind, args, names),), {}, self.rule.families)
        except (InputError, Undecided):
            raise Beyond(
                f"{node.kind} is defined by recursion, by cases or by its entries"
            ) from None
        if node.kind not in GENERATORS:
            self.unfolded.append((level_of(run.track for run in place.scope), items))
        return table([wire for _, wire in ends], contract(self.ring, items, names).items())
