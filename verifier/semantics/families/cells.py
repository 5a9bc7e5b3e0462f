"""Cases of the sizes, in each of which every question about a range has one answer.

In a cell each size is a constant plus natural multiples of independent counts. A question whose
answer varies within the cell raises Split, with smaller cells that together make it up.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import inf

from verifier.diagram.labels import (
    COMPARISONS,
    FALSE,
    ONE,
    TRUE,
    Apply,
    Expr,
    Num,
    Op,
    Over,
    Var,
    add,
    build,
    collect,
    free_names,
    linear_terms,
    mul,
    sub,
    truth,
)
from verifier.diagram.substitution import substitute

Bounds = tuple[int, int | None]  # a count's least value, and its greatest if it has one
_FEW = 2  # a count that goes no higher is written out


class Split(Exception):
    def __init__(self, *cells: Cell) -> None:
        self.cells = cells


@dataclass(frozen=True)
class Cell:
    sizes: Mapping[str, Expr]
    counts: Mapping[str, Bounds]

    @staticmethod
    def whole(names: list[str]) -> Cell:
        """All values of these sizes. A count has a name that the notation cannot write."""
        return Cell({n: Var(f"|{n}|") for n in names}, {f"|{n}|": (0, None) for n in names})

    def at(self, counts: Mapping[str, int]) -> dict[Var, int]:
        """The sizes at these counts. A count that is left out has its least value."""
        values = {k: Num(counts.get(k, least)) for k, (least, _) in self.counts.items()}
        found = {Var(name): substitute(size, values) for name, size in self.sizes.items()}
        return {name: int(size.value) for name, size in found.items() if isinstance(size, Num)}

    def weights(self) -> dict[str, int]:
        """How much each count adds to the sum of the sizes."""
        return (self.form(add(*self.sizes.values())) or ({}, 0))[0]

    def without_corner(self) -> list[Cell]:
        """The same sizes, with the least value of each count set apart."""
        cells = [self]
        for count, (least, _) in self.counts.items():
            cells = [part for cell in cells for part in cell.lowered(count, least + 1).cells]
        return cells

    def _put(self, count: str, value: Expr, bounds: Bounds | None = None) -> Cell:
        sizes = {n: collect(substitute(size, {count: value})) for n, size in self.sizes.items()}
        if bounds is not None:
            return Cell(sizes, {**self.counts, count: bounds})
        return Cell(sizes, {k: kept for k, kept in self.counts.items() if k != count})

    def _within(self, count: str, least: int, most: int | None) -> list[Cell]:
        if most is not None and most <= _FEW:
            return [self._put(count, Num(value)) for value in range(least, most + 1)]
        return [self._put(count, Var(count), (least, most))]

    def cut(self, count: str, first: int) -> Split:
        """Into the cells where the count is below `first`, and where it is not."""
        least, most = self.counts[count]
        return Split(*self._within(count, least, first - 1), *self._within(count, first, most))

    def lowered(self, count: str, by: int = 1) -> Split:
        """With `count + by` put for the count, and its smaller values as cells of their own."""
        least, most = self.counts[count]
        top = by if most is None else min(by, most + 1)
        cells = [self._put(count, Num(value)) for value in range(least, top)]
        if most is None or most >= by:
            bounds = (max(least - by, 0), None if most is None else most - by)
            cells.append(self._put(count, add(Var(count), by), bounds))
        return Split(*cells)

    def freed(self, count: str) -> None:
        """Splits until the count takes every natural value, or is gone."""
        least, most = self.counts[count]
        if most is not None or least:
            raise self.lowered(count, least if most is None else most + 1)

    def form(self, expr: Expr) -> tuple[dict[str, int], int] | None:
        """The multiples of counts in it, and its constant; None if it holds anything else."""
        terms = linear_terms(expr)
        constant = terms.pop(ONE, 0)
        slopes = {k: int(a) for k in self.counts if (a := terms.get(Var(k)))}
        whole = all(number.denominator == 1 for number in (constant, *terms.values()))
        return (slopes, int(constant)) if whole and len(slopes) == len(terms) else None

    def natural(self, slopes: Mapping[str, int], constant: int) -> bool:
        """Whether the form is at least 0."""
        low: float = constant
        high: float = constant
        for count, slope in slopes.items():
            least, most = self.counts[count]
            ends = (slope * least, slope * (inf if most is None else most))
            low, high = low + min(ends), high + max(ends)
        if low >= 0 or high < 0:
            return low >= 0
        up, down = max(slopes, key=slopes.__getitem__), min(slopes, key=slopes.__getitem__)
        if len(slopes) == 1:
            slope = slopes[up]
            raise self.cut(up, -(constant // slope) if slope > 0 else constant // -slope + 1)
        if slopes[down] > 0 or slopes[up] < 0:
            raise self.lowered(up)
        self.freed(up)
        self.freed(down)
        # Either count may be the larger. As in Euclid's algorithm, the slopes shrink.
        raise Split(
            self._put(up, add(Var(up), Var(down)), (0, None)),
            self._put(down, add(Var(down), Var(up), 1), (0, None)),
        )

    def settled(self, expr: Expr) -> Expr:
        """With each comparison, `div` and `mod` of a form in the counts worked out."""
        match expr:
            case Var(name, index) if index:
                return Var(name, tuple(map(self.settled, index)))
            case Apply(Var(name, index), order, argument):
                function = Var(name, tuple(map(self.settled, index)))
                return Apply(function, order, self.settled(argument))
            case Over(op, var, low, high, body):
                return Over(op, var, self.settled(low), self.settled(high), self.settled(body))
            case Op("if", (test, then, otherwise)):
                if (holds := truth(test := self.settled(test))) is not None:
                    return self.settled(then if holds else otherwise)
                return Op("if", (test, self.settled(then), self.settled(otherwise)))
            case Op("and" | "or" as op, args):
                return self._joined(op, args)
            case Op(op, args) if args:
                return self._operation(op, tuple(map(self.settled, args)))
        return expr

    def _joined(self, op: str, args: tuple[Expr, ...]) -> Expr:
        kept = []
        for part in map(self.settled, args):
            if truth(part) is (op == "or"):
                return TRUE if op == "or" else FALSE
            if truth(part) is None:
                kept.append(part)
        return build(op, *kept)

    def _operation(self, op: str, args: tuple[Expr, ...]) -> Expr:
        if op in COMPARISONS and (gap := self.form(sub(*args))) is not None:
            return TRUE if self._compared(op, *gap) else FALSE
        match op, args:
            case "div" | "mod", (top, Num(int(divisor))) if divisor > 0 and (gap := self.form(top)):
                rest = self._remainder(*gap, divisor)
                return collect(mul(sub(top, rest), Fraction(1, divisor)) if op == "div" else rest)
            case "^", (base, top) if free_names(base) and (gap := self.form(top)) and gap[1] < 0:
                for count in gap[0]:  # a^(n-1) is a power with a natural exponent, where n >= 1
                    if self.counts[count][0]:
                        raise self.lowered(count)
        return build(op, *args)

    def _compared(self, op: str, slopes: Mapping[str, int], constant: int) -> bool:
        if op in ("==", "!="):
            same = self.natural(slopes, constant) and not self.natural(slopes, constant - 1)
            return same == (op == "==")
        return self.natural(slopes, constant - (op in (">", "<="))) == (op[0] == ">")

    def _remainder(self, slopes: Mapping[str, int], constant: int, divisor: int) -> Expr:
        for count, slope in slopes.items():
            if slope % divisor:
                self.freed(count)
                values = (add(mul(divisor, Var(count)), rest) for rest in range(divisor))
                raise Split(*(self._put(count, value, (0, None)) for value in values))
        return Num(constant % divisor)
