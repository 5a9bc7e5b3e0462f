"""A context with sample points, which tell labels apart far faster than the prover can."""

from __future__ import annotations

import math
from collections.abc import Hashable
from functools import lru_cache

from verifier.diagram.labels import ONE, ZERO, Expr, Num, Op, compare, free_names, subterms
from verifier.diagram.terms import Block, Each, Item
from verifier.kernel.form import bind, inside
from verifier.logic.context import Context
from verifier.logic.prover import defined, entails
from verifier.search.samples import UNDEFINED, UNKNOWN, Point, points_of

Binders = tuple[tuple[str, Expr], ...]  # the index and length of each enclosing `each`

_OFFSET = 0.123456789123  # keeps simple numbers away from where rounding changes


@lru_cache(maxsize=4096)
def _rounded(value: complex) -> Hashable:
    if not value:
        return 0
    size = abs(value)
    parts = math.log(size), value.real / size, value.imag / size
    return tuple(round(part + _OFFSET, 7) for part in parts)


_SIMPLE = {_rounded(n.value): n for n in (ZERO, ONE, Num(-1)) if isinstance(n.value, int)}


class Space:
    def __init__(self, ctx: Context, points: list[Point]) -> None:
        self.ctx, self.points = ctx, points
        self._keys: dict[Expr, Hashable] = {}
        self._held: dict[Expr, bool] = {}
        self._inner: dict[Hashable, Space] = {}
        self.memo: dict[Hashable, Hashable] = {}  # for what others work out from keys

    def key(self, expr: Expr) -> Hashable:
        """Equal labels have equal keys. That of a constant is the same in every space."""
        key = self._keys.get(expr)
        if key is None:
            points = self.points if free_names(expr) else self.points[:1]
            values = [self._at(point, expr) for point in points]
            key = self._keys[expr] = values[0] if len(set(values)) == 1 else tuple(values)
        return key

    @staticmethod
    def _at(point: Point, expr: Expr) -> Hashable:
        try:
            return _rounded(point(expr))
        except UNDEFINED:
            return "undefined"

    def alike(self, a: Expr, b: Expr) -> bool:
        return a is b or self.key(a) == self.key(b)

    def constant(self, expr: Expr) -> complex | None:
        """The value of a label that is the same at every point."""
        first = self._at(self.points[0], expr)
        return complex(self.points[0](expr)) if self.key(expr) == first != "undefined" else None

    def holds(self, condition: Expr) -> bool:
        if (held := self._held.get(condition)) is None:
            held = self._held[condition] = all(point.holds(condition) for point in self.points)
        return held

    def proves(self, condition: Expr) -> bool:
        return self.holds(condition) and entails(self.ctx, condition)

    def simple(self, expr: Expr) -> Expr:
        """The label, or 0, 1 or -1 if it is that."""
        value = _SIMPLE.get(self.key(expr))
        if value is None or isinstance(expr, Num):
            return expr
        is_pattern = any(name.startswith(UNKNOWN) for name in free_names(expr))
        return value if is_pattern or entails(self.ctx, compare(expr, "==", value)) else expr

    def defines(self, expr: Expr) -> bool:
        divides = any(isinstance(part, Op) and part.op == "inv" for part in subterms(expr))
        return not divides or defined(self.ctx, expr)

    def each(self, length: Expr) -> Space:
        """Inside one of `length` copies."""
        if length not in self._inner:
            ctx, var = bind(self.ctx, length)
            points = [
                point.setting(var, 1 + (point.seed * 5 + len(ctx.params)) % round(point(length)))
                for point in self.points
                if point.holds(compare(length, ">=", 1))
            ]
            self._inner[length] = Space(ctx, points or [self.points[0].setting(var, 1)])
        return self._inner[length]

    def under(self, binders: Binders) -> Space:
        space = self
        for _, length in binders:
            space = space.each(length)
        return space

    def inside(self, item: Item) -> Space:
        if isinstance(item, Each):
            return self.each(item.high)
        if not isinstance(item, Block):
            return self
        if item.var not in self._inner:
            ctx = inside(self.ctx, item)
            points = self.points if self.ctx.params else points_of(ctx)
            self._inner[item.var] = self if ctx == self.ctx else Space(ctx, points)
        return self._inner[item.var]


@lru_cache(maxsize=64)
def space_of(ctx: Context) -> Space:
    return Space(ctx, points_of(ctx))
