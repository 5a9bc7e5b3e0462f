"""A rule's conditions within one cell of its sizes."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from verifier.diagram.expansion import fold_powers
from verifier.diagram.labels import (
    FALSE,
    TRUE,
    Expr,
    Num,
    Op,
    Over,
    Var,
    add,
    all_of,
    compare,
    free_names,
    sub,
    subterms,
    truth,
)
from verifier.diagram.rules import Rule
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import Param, Range
from verifier.errors import Undecided
from verifier.logic.context import Context
from verifier.logic.prover import entails, find_values, satisfiable
from verifier.semantics.families.cells import Cell
from verifier.semantics.families.flatten import Flattener, Place
from verifier.semantics.families.numbers import Numbers
from verifier.semantics.families.settling import settled
from verifier.semantics.families.tables import Level, Track
from verifier.semantics.obligations import varied
from verifier.semantics.ring import Monomial, Poly

_CLIMB = 64  # values of a count at which a condition that is not linear is tested


def remaining(rule: Rule, cell: Cell) -> Expr:
    """The conditions, but for those that the cell settles."""
    condition = settled(cell, fold_powers(substitute(all_of(*rule.where), cell.sizes)))
    for count, (least, most) in cell.counts.items():  # a bound such as 2^n > 1000
        open_ended = count in free_names(condition) and least != most and least < _CLIMB
        if open_ended and truth(fold_powers(substitute(condition, {count: Num(least)}))) is False:
            raise cell.cut(count, least + 1)
    return condition


def periodic(rule: Rule, cell: Cell) -> list[str]:
    """The counts that a condition has in an exponent or an angle, as in (-1)^n == 1."""
    calls = (p for p in subterms(remaining(rule, cell)) if isinstance(p, Op))
    names = free_names(*(p.args[-1] for p in calls if p.op in ("^", "exp", "cos", "sin")))
    return [count for count in cell.counts if count in names]


class Conditions:
    def __init__(self, rule: Rule, cell: Cell) -> None:
        def span(old: Range) -> Range:
            return Range(substitute(old.low, cell.sizes), substitute(old.high, cell.sizes))

        params = [Param(count, "size") for count in cell.counts]
        params += [
            replace(param, shape=tuple(map(span, param.shape)))
            for param in rule.params
            if param.name not in cell.sizes
        ]
        facts = [remaining(rule, cell)]
        for count, (least, most) in cell.counts.items():
            facts += [compare(Var(count), ">=", least)] * (least > 0)
            facts += [compare(Var(count), "<=", most)] if most is not None else []
        self._monomials: dict[Track, dict[Monomial, Poly]] = {}
        self.varied = varied(rule.left.items + rule.right.items)
        self.context = self.steady = Context(tuple(params)).assume(*facts)
        # Facts about a variable of `diff` hold at a point, not round it.
        for var in self.varied:
            self.steady = self.steady.forget(var)

    def proves(self, condition: Expr) -> bool:
        """From the facts that may be used before derivatives are taken."""
        return bool(self.steady.facts) and _shown(self.steady, condition)

    def within(self, level: Level) -> Context:
        """What is known in every copy of the level."""
        counters = {t.counter(rank): t.count for t in level for rank in range(3)}
        context = self.context.declare(*(Param(counter.name, "size") for counter in counters))
        return context.assume(*(compare(t.counter(), "<", t.count) for t in level))

    def entail(self, condition: Expr, level: Level = ()) -> bool:
        return _shown(self.within(level), condition)

    def merged(self, poly: Poly, track: Track, index: Var, chosen: Callable[[int], bool]) -> Poly:
        """With one monomial in the chosen atoms put for all that are shown to equal it."""
        ring, known = poly.ring, self._monomials.setdefault(track, {})
        parts = poly.collect(chosen)
        for monomial in parts:
            if monomial not in known:
                value = ring.term(monomial)
                tests = (
                    (o, compare(value.expr(), "==", o.expr()))
                    for o in dict.fromkeys((ring.one, *known.values()))
                )
                here = {index.name: track.counter()}
                equal = (o for o, test in tests if self.entail(substitute(test, here), (track,)))
                known[monomial] = next(equal, value)
        return ring.sum(known[monomial] * part for monomial, part in parts.items())

    def met(self) -> bool:
        """Raises Undecided if that is neither shown nor refuted."""
        if self.entail(FALSE):
            return False
        return satisfiable(self.context) or find_values(self.context, TRUE) is not None

    def solve(self, flattener: Flattener) -> None:
        """Tells the ring of each parameter that an equation determines."""
        for fact in self.steady.facts:
            with suppress(Undecided):
                _solve(flattener, fact, flattener.top)


def _solve(flattener: Flattener, fact: Expr, place: Place) -> None:
    match fact:
        case Op("and", parts):
            for part in parts:
                _solve(flattener, part, place)
        case Over("all"):
            for inner in flattener.copies(fact, place):
                _solve(flattener, fact.body, inner)
        case Op("==", (left, right)) if len({run.track for run in place.scope}) == len(place.scope):
            gap = flattener.ring.label(flattener.label(sub(left, right), place))
            _isolate(flattener.ring, gap, {run.counter.name for run in place.scope})


def _isolate(ring: Numbers, gap: Poly, counters: set[str]) -> None:
    """Solves gap == 0. The parameter must belong to the copy, for there may be no copies."""
    if any(ring.atoms[atom].kind == "bit" for atom in gap.atoms()) and ring.denominators([gap]):
        return
    for number in sorted(gap.atoms(), reverse=True):
        var = ring.atoms[number].expr
        if isinstance(var, Var) and ring.types[var.name] != "size" and counters <= free_names(var):
            parts = gap.collect(number.__eq__)
            rest, slope = parts.pop((), ring.zero), parts.pop(((number, 1),), None)
            if parts or slope is None or var in subterms(add(rest.expr(), slope.expr())):
                continue
            if (
                not slope.names()
                and ring.is_nonzero(slope)
                or not rest.names()
                and ring.is_nonzero(rest)
            ):
                ring.solve(var, -rest * ring.inverse(slope))
                return


def _shown(context: Context, condition: Expr) -> bool:
    return all(map(context.param, free_names(condition))) and entails(context, condition)
