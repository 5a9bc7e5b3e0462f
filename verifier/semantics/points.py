"""Exact values for a rule's parameters: evaluating at them, and finding some."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import count
from math import prod
from random import Random

from verifier import limits
from verifier.diagram.expansion import expand_wires
from verifier.diagram.labels import (
    IMAG,
    ONE,
    PI,
    TRUE,
    ZERO,
    Apply,
    Expr,
    Num,
    Var,
    add,
    all_of,
    any_of,
    compare,
    mul,
    negation,
    num,
    operands,
    truth,
)
from verifier.diagram.printer import show_expr
from verifier.diagram.terms import Param, Wire
from verifier.errors import Undecided
from verifier.logic.context import Context
from verifier.logic.prover import definedness, find_values
from verifier.semantics.constants import is_zero, numerator
from verifier.semantics.ring import Poly, Rational, Ring
from verifier.semantics.scalars import Scalars, Undefined

_WHOLE: list[Expr] = [Num(k) for k in (0, 1, 2, -1, 3, -2, 4, 5, 7)]
_REAL = [*_WHOLE[:5], num(Fraction(1, 2)), *_WHOLE[5:]]
_COMPLEX = [*_WHOLE[:4], IMAG, Num(3), add(1, IMAG), Num(-2), add(2, mul(-1, IMAG))]
_ANGLES = [ZERO, *(mul(Fraction(1, k), PI) for k in (1, 2, 4, -2, 3)), mul(2, PI), ONE, Num(2)]
_SMALL: dict[str, list[Expr]] = {"bit": _WHOLE[:2], "integer": _WHOLE, "real": _REAL}
_SMALL |= {"real function": _REAL, "complex": _COMPLEX, "function": _COMPLEX}
_SAMPLES = 24


class Point(Scalars):
    """The ring in which each parameter has a value. `choose` gives those that are not yet set.

    A function's value and derivatives are free at each distinct argument: a polynomial meets them.
    """

    def __init__(
        self,
        params: tuple[Param, ...],
        given: Mapping[Expr, Expr],
        choose: Callable[[str], Expr] = lambda _: ZERO,
    ) -> None:
        super().__init__(params)
        self.declared = set(self.types)
        self.choose = choose
        self.values = {key: value for key, value in given.items() if isinstance(key, Var)}
        self._powers: dict[tuple[Ring, int, Rational], Poly] = {}
        self.jets: dict[tuple[Var, int], dict[Poly, Expr]] = {}
        for key, value in given.items():
            if isinstance(key, Apply):
                self._jet(self._indexed(key.function), key.order, key.argument, value)

    def unknown(self, expr: Var | Apply) -> Poly:
        if isinstance(expr, Apply):
            value = self.choose(expr.function.name)
            return self.label(self._jet(expr.function, expr.order, expr.argument, value))
        if expr.name not in self.declared:
            return super().unknown(expr)
        if expr not in self.values:
            self.values[expr] = self.choose(expr.name)
        return self.label(self.values[expr])

    def _jet(self, function: Var, order: int, argument: Expr, value: Expr) -> Expr:
        at = self.label(argument)
        if at.names():
            raise Undecided(f"no exact mean is known for {show_expr(function)}")
        if not self.is_real(at):
            raise Undefined(f"the argument of {show_expr(function)} is not real")
        known = self.jets.setdefault((function, order), {})
        return known.setdefault(next((x for x in known if is_zero(x - at)), at), value)

    def at(self, poly: Poly) -> Poly:
        """The value of an element of another ring. Bits go first: they may guard a division."""
        for number in sorted(poly.atoms()):
            atom = poly.ring.atoms[number]
            if atom.kind == "bit" and atom.expr is not None and number in poly.atoms():
                poly = poly.at_bit(number, 0 if is_zero(self.label(atom.expr)) else 1)
        return self.sum(
            self.product(self._power_of(poly.ring, *power) for power in poly.ring.monomials[m]) * c
            for m, c in poly.terms.items()
        )

    def _power_of(self, ring: Ring, atom: int, exponent: Rational) -> Poly:
        if (value := self._powers.get((ring, atom, exponent))) is None:
            label = ring.term([(atom, exponent)]).expr()
            value = self._powers[ring, atom, exponent] = self.label(label)
        return value

    def shown(self) -> dict[str, str]:
        """Each parameter's value, and what has been asked of each function."""
        found: dict[Expr, Expr] = {}
        for param in self.params:
            if "function" not in param.type:
                for copy in expand_wires([Wire(param.name, param.shape)]):
                    var = Var(param.name, tuple(i for i in copy.index if isinstance(i, Num)))
                    found[var] = self.label(var).expr()
        for (function, order), known in self.jets.items():
            found |= {Apply(function, order, at.expr()): value for at, value in known.items()}
        return {show_expr(key): show_expr(value) for key, value in found.items()}


class Allowed:
    """The values that a rule's conditions allow. Each Point it gives is checked to meet them."""

    def __init__(self, context: Context) -> None:
        self.context = context

    def _meets(self, point: Point) -> bool:
        return all(point.truth(fact) for fact in self.context.facts)

    def samples(self, angles: Iterable[str] = ()) -> Iterator[Point]:
        """A fixed run of small values, the smallest first."""
        choices = {param.name: _SMALL.get(param.type, _WHOLE[:3]) for param in self.context.params}
        choices |= {name: _ANGLES for name in angles if choices.get(name) is _REAL}
        for k in range(_SAMPLES if choices else 1):
            point = Point(self.context.params, {}, _chooser(choices, k))
            try:
                meets = self._meets(point)
            except Undecided:
                continue
            if meets:
                yield point

    def solve(self, condition: Expr) -> Point | None:
        """Values at which the solver has the condition hold; None if it proves there are none."""
        try:
            values = find_values(self.context, condition)
        except Undecided:
            if not (cases := self._cases()):
                raise
            return next(filter(None, (case.solve(condition) for case in cases)), None)
        if values is None:
            return None
        point = Point(self.context.params, values)
        if not self._meets(point):
            raise Undecided("the values that the solver gave do not meet the conditions")
        return point

    def _cases(self) -> list["Allowed"]:
        """One for each part of the first `or`: an equation alone can be substituted."""
        params, facts = self.context.params, self.context.facts
        choices = [fact for fact in facts if len(operands("or", fact)) > 1]
        if not choices or prod(len(operands("or", fact)) for fact in choices) > _SAMPLES:
            return []
        others = Context(params, tuple(fact for fact in facts if fact != choices[0]))
        return [Allowed(others.assume(part)) for part in operands("or", choices[0])]

    def solve_for(self, polys: Sequence[Poly], test: Callable[..., Expr]) -> Iterator[Point]:
        """Values at which `test` of the elements' numerators holds. If none come, none exist."""
        for poly in polys:
            if names := sorted(name for name in poly.names() if not self.context.param(name)):
                raise Undecided(f"no exact mean over {names[0].partition('#')[0]} is known")
        cases: list[tuple[Expr, Sequence[Poly]]] = [(TRUE, polys)]
        for _ in range(2**limits.LABEL_BITS):
            if not cases:
                return
            case, polys = cases.pop()
            ring = polys[0].ring
            bits = {a for poly in polys for a in poly.atoms() if ring.atoms[a].kind == "bit"}
            total = all(definedness(poly.expr()) == TRUE for poly in polys)
            if bits and not total:  # a denominator may vanish where a bit switches it off
                bit = min(bits)
                for value in (0, 1):
                    here = all_of(case, compare(ring.term([(bit, 1)]).expr(), "==", value))
                    cases.append((here, [poly.at_bit(bit, value) for poly in polys]))
                continue
            exprs = [_settled(numerator(poly)) for poly in polys]
            condition = test(*exprs)
            if truth(condition) is False:
                continue
            if not total:
                condition = any_of(negation(all_of(*map(definedness, exprs))), condition)
            if (point := self.solve(all_of(case, condition))) is not None:
                yield point
        raise Undecided(f"the entries split into more than {2**limits.LABEL_BITS} cases")


def _settled(poly: Poly) -> Expr:
    """A label that vanishes where the element does."""
    return poly.expr() if poly.names() else ZERO if is_zero(poly) else ONE


def _chooser(choices: Mapping[str, list[Expr]], k: int) -> Callable[[str], Expr]:
    """The first rounds give all parameters like values, the next mix small ones, and the last
    take each parameter through all its values."""
    if k < 3:
        return lambda name: choices[name][k % len(choices[name])]
    if k < _SAMPLES - len(_WHOLE):
        random = Random(k)
        return lambda name: random.choice(choices[name][k % 2 : 2 + k // 2])
    turns = count(k)
    return lambda name: choices[name][next(turns) % len(choices[name])]
