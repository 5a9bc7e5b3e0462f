"""Random values of the parameters that meet the facts, and labels evaluated there in floats."""

from __future__ import annotations

import cmath
import math
import operator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from random import Random
from typing import Any

from verifier.diagram.labels import TRUE, Apply, Expr, Num, Op, Over, Var, sub, subterms
from verifier.errors import Undecided
from verifier.logic.context import Context
from verifier.logic.prover import find_values

UNKNOWN = "?"  # starts the name of a cited rule's parameter, while its value is sought
UNDEFINED = (ArithmeticError, ValueError, TypeError)

_POINTS, _TRIES, _NOISE = 12, 600, 1e-11
_WHOLE = ("bit", "size", "integer")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@dataclass
class Point:
    seed: int
    types: dict[str, str]
    values: dict[tuple[Any, ...], Any] = field(default_factory=dict)

    def setting(self, name: str, value: int) -> Point:
        return Point(self.seed, self.types, {**self.values, (name,): value})

    def __call__(self, expr: Expr) -> Any:
        if isinstance(expr, Num):
            return expr.value if isinstance(expr.value, int) else float(expr.value)
        if isinstance(expr, Var):
            return self._drawn(self._place(expr) if expr.index else (expr.name,))
        if isinstance(expr, Op) and expr.op not in ("if", "and", "or"):
            return _operate(expr.op, list(map(self, expr.args)))
        return self._lazily(expr)

    def _lazily(self, expr: Expr) -> Any:
        """What does not start by evaluating all of its parts."""
        match expr:
            case Apply(function, order, argument):
                at = complex(self(argument))
                return self._drawn((*self._place(function), order, round(at.real, 6) + 0.0))
            case Over(op, var, low, high, body):
                indices = range(_whole(self(low)), min(_whole(self(high)), 200) + 1)
                parts = [self.setting(var, i)(body) for i in indices]
                return _total(parts) if op == "sum" else all(parts)
            case Op("if", (test, then, otherwise)):
                return self(then if self(test) else otherwise)
            case Op(op, parts):
                return (all if op == "and" else any)(map(self, parts))

    def _place(self, var: Var) -> tuple[Any, ...]:
        return (var.name, *(_whole(self(index)) for index in var.index))

    def _drawn(self, place: tuple[Any, ...]) -> Any:
        if place not in self.values:
            kind = "size" if place[0].startswith(UNKNOWN) else self.types.get(place[0], "real")
            self.values[place] = _draw(self.seed, place, kind)
        return self.values[place]

    def holds(self, condition: Expr) -> bool:
        try:
            return bool(self(condition))
        except UNDEFINED:
            return False

    def enforce(self, fact: Expr, random: Random) -> None:
        """Move one parameter so that an equation holds, which chance would not bring about."""
        match fact:
            case Op("and", parts):
                for part in parts:
                    self.enforce(part, random)
            case Op("or", parts) if parts:
                self.enforce(random.choice(parts), random)
            case Op("not", (Op("!=", pair),)):
                self.enforce(Op("==", pair), random)
            case Op("==", (left, right)) if not self.holds(fact):
                if free := [part for part in subterms(fact) if isinstance(part, Var)]:
                    with suppress(*UNDEFINED):
                        self._solve(sub(left, right), random.choice(free))

    def _solve(self, gap: Expr, var: Var) -> None:
        kind, place = self.types.get(var.name), self._place(var)
        at = self(var)
        for _ in range(30):  # Newton's method
            if not (before := self(gap)):
                return
            step = 1 if kind in _WHOLE else max(abs(at), 1e-3) * 2**-12
            self.values[place] = at + step
            slope, self.values[place] = (self(gap) - before) / step, at
            at = _total([at, -before / slope])
            at = at if kind == "complex" else complex(at).real
            at = round(at) if kind in _WHOLE else at
            if (kind == "size" and at < 0) or (kind == "bit" and at not in (0, 1)):
                return
            self.values[place] = at


@lru_cache(maxsize=20_000)
def _draw(seed: int, place: tuple[Any, ...], kind: str) -> complex:
    random, reach = Random(f"{seed}{place}"), 7 + seed // 25
    if kind in _WHOLE:
        low = -reach if kind == "integer" and random.random() < 0.3 else 0
        return random.randint(low, 1 if kind == "bit" else reach)
    real, imag = (random.uniform(-0.3, 0.3) * reach for _ in range(2))
    return real if kind.startswith("real") else complex(real, imag)


def _whole(value: Any) -> int:
    return value if isinstance(value, int) else round(complex(value).real)


def _total(terms: list[Any]) -> Any:
    total = sum(terms)
    if isinstance(total, int):
        return total
    return _cleaned(total, max(map(abs, terms)))


def _cleaned(value: complex, scale: float) -> complex | float:
    real, imag = (0.0 if abs(x) < _NOISE * scale else x for x in (value.real, value.imag))
    return complex(real, imag) if imag else real


def _operate(op: str, args: list[Any]) -> Any:
    match op, args:
        case "+", _:
            return _total(args)
        case "*", _:
            return math.prod(args)
        case (("pi" | "I"), _):
            return math.pi if op == "pi" else 1j
        case "inv", [a]:
            return 1 / a
        case "^", [a, b]:
            return a**b if abs(b) < 2000 else complex(a) ** b
        case "conj", [a]:
            return a.conjugate()
        case (("sqrt" | "exp" | "cos" | "sin"), [a]):
            value = getattr(cmath, op)(_cleaned(a, abs(a)))
            return _cleaned(value, abs(value) if op in ("sqrt", "exp") else 1)
        case (("div" | "mod"), [a, b]):
            return divmod(_whole(a), _whole(b))[op == "mod"]
        case "bitlength", [a]:
            return _whole(a).bit_length()
        case "not", [a]:
            return not a
        case (("==" | "!="), [a, b]):
            return (not _total([a, -b])) == (op == "==")
    return _ORDERS[op](_total([args[0], -args[1]]), 0)


def points_of(ctx: Context) -> list[Point]:
    """Points that meet the facts, or else any. Even with no parameters, unknowns need several."""
    types: dict[str, str] = {param.name: param.type for param in ctx.params}
    random = Random(0)
    points = []
    for seed in range(_TRIES):
        point = Point(seed, types)
        for fact in ctx.facts * 2:
            point.enforce(fact, random)
        if all(map(point.holds, ctx.facts)):
            points.append(point)
            if len(points) == _POINTS:
                break
    return points or _solved(ctx, types)


def _solved(ctx: Context, types: dict[str, str]) -> list[Point]:
    points = [Point(seed, types) for seed in range(_POINTS)]
    constrained = {part.name for f in ctx.facts for part in subterms(f) if isinstance(part, Var)}
    with suppress(Undecided, *UNDEFINED):
        for var, value in (find_values(ctx, TRUE) or {}).items():
            if isinstance(var, Var) and var.name in constrained:
                for point in points:
                    point.values[point._place(var)] = point(value)
    return points
