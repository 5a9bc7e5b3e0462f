"""Cases of the sizes, in each of which every question about a range has one answer.

In a cell each size is a constant plus natural multiples of independent counts. A question whose
answer varies within the cell raises Split, with smaller cells that together make it up.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

from verifier.diagram.labels import (
    ONE,
    Expr,
    Num,
    Var,
    add,
    collect,
    linear_terms,
    mul,
    sub,
)
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import Param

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
    def all(params: list[Param]) -> list[Cell]:
        """All values of these integers. A count has a name that the notation cannot write."""
        cells = [Cell({}, {})]
        for name, kind in ((param.name, param.type) for param in params):
            count = f"|{name}|"
            cells = [
                Cell({**cell.sizes, name: value}, {**cell.counts, count: (0, None)})
                for cell in cells
                for value in (Var(count), sub(-1, Var(count)))[: 1 + (kind == "integer")]
            ]
            if kind == "bit":
                cells = [part for cell in cells for part in cell._within(count, 0, 1)]
        return cells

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

    def by_remainders(self, counts: list[str], divisor: int) -> list[Cell]:
        cells = [self]
        for count in counts:
            cells = [part for cell in cells for part in cell.spaced(count, divisor).cells]
        return cells

    def spaced(self, count: str, divisor: int) -> Split:
        """With `divisor * count + rest` put for the count, for each rest."""
        least, most = self.counts[count]
        if most is not None:
            return self.freed(count)
        values = (add(mul(divisor, Var(count)), least + rest) for rest in range(divisor))
        return Split(*(self._put(count, value, (0, None)) for value in values))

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

    def freed(self, count: str) -> Split:
        """Into cells where the count takes every natural value, or is gone."""
        least, most = self.counts[count]
        return self.lowered(count, least if most is None else most + 1)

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
        raise self.ordered(up, down)

    def ordered(self, one: str, other: str) -> Split:
        """Either count may be the larger. As in Euclid's algorithm, a form's slopes then shrink."""
        for count in (one, other):
            if self.counts[count] != (0, None):
                return self.freed(count)
        return Split(
            self._put(one, add(Var(one), Var(other)), (0, None)),
            self._put(other, add(Var(other), Var(one), 1), (0, None)),
        )
