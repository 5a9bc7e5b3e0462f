"""A finished drawing, in pixels with y downwards, for SVG or TikZ to write out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from verifier.report.pictures.graph import Edge, Vertex
from verifier.report.pictures.maths import AXIS, Formula

Point = tuple[float, float]
Role = Literal["operator", "bundle", "name", "caption", "fault"]
LABEL, NOTE, SIGN = 12.5, 10.5, 15.0  # type sizes


@dataclass(frozen=True)
class Shape:
    """A vertex, centred on x and y. Besides a vertex's kinds: "empty", the empty diagram."""

    kind: str
    x: float
    y: float
    width: float
    height: float
    label: Formula | None = None
    apex: tuple[int, int] = (0, 0)
    source: Vertex | None = None


@dataclass(frozen=True)
class Curve:
    """A cubic Bézier curve."""

    points: tuple[Point, Point, Point, Point]

    def at(self, t: float) -> Point:
        (x0, y0), (x1, y1), (x2, y2), (x3, y3) = self.points
        a, b, c, d = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
        return a * x0 + b * x1 + c * x2 + d * x3, a * y0 + b * y1 + c * y2 + d * y3

    def moved(self, dx: float, dy: float) -> Curve:
        a, b, c, d = ((x + dx, y + dy) for x, y in self.points)
        return Curve((a, b, c, d))


@dataclass(frozen=True)
class Strand:
    """One drawn line of an edge, from its first end to its second."""

    curves: tuple[Curve, ...]
    source: Edge


@dataclass(frozen=True)
class Text:
    """A formula, centred on x, with its axis at y."""

    formula: Formula
    x: float
    y: float
    size: float
    role: Role


@dataclass(frozen=True)
class Outline:
    """The frame of an `each`, or the brackets round a sum or an operator's body."""

    kind: Literal["each", "brackets"]
    x: float
    y: float
    width: float
    height: float

    def brackets(self) -> list[list[Point]]:
        """The corners of the left bracket, and of the right."""
        top, bottom = self.y - self.height / 2, self.y + self.height / 2
        sides = ((self.x + s * self.width / 2, -5 * s) for s in (-1, 1))
        return [[(x + tip, top), (x, top), (x, bottom), (x + tip, bottom)] for x, tip in sides]


Mark = Shape | Strand | Text | Outline


@dataclass(frozen=True)
class Drawing:
    """It reaches from x = 0 to `width`, and from y = -`up` to `down`; y = 0 is its axis."""

    marks: tuple[Mark, ...] = ()
    width: float = 0
    up: float = 0
    down: float = 0

    def moved(self, dx: float, dy: float) -> Drawing:
        marks = tuple(
            replace(mark, curves=tuple(curve.moved(dx, dy) for curve in mark.curves))
            if isinstance(mark, Strand)
            else replace(mark, x=mark.x + dx, y=mark.y + dy)
            for mark in self.marks
        )
        return Drawing(marks, self.width + dx, self.up - dy, self.down + dy)


def fitted(marks: Iterable[Mark]) -> Drawing:
    """The marks in the smallest box that holds them. The axis stays where it is."""
    marks = tuple(marks)
    corners = [corner for mark in marks for corner in _corners(mark)] or [(0, 0)]
    xs, ys = zip(*corners, strict=True)
    return Drawing(marks, max(xs), -min(ys), max(ys)).moved(-min(xs), 0)


def _corners(mark: Mark) -> list[Point]:
    if isinstance(mark, Strand):
        return [curve.at(t) for curve in mark.curves for t in (0, 0.5, 1)]
    if isinstance(mark, Text):
        formula, size = mark.formula, mark.size
        half, top, bottom = formula.width / 2, formula.up - AXIS, formula.down + AXIS
        return [
            (mark.x - half * size, mark.y - top * size),
            (mark.x + half * size, mark.y + bottom * size),
        ]
    return [(mark.x + s * mark.width / 2, mark.y + s * mark.height / 2) for s in (-1, 1)]


def overlaid(parts: Sequence[Drawing]) -> Drawing:
    return Drawing(
        tuple(mark for part in parts for mark in part.marks),
        max((part.width for part in parts), default=0),
        max((part.up for part in parts), default=0),
        max((part.down for part in parts), default=0),
    )


def beside(parts: Iterable[Drawing], gap: float) -> Drawing:
    placed: list[Drawing] = []
    for part in parts:
        placed.append(part.moved(placed[-1].width + gap if placed else 0, 0))
    return overlaid(placed)


def below(parts: Iterable[Drawing], gap: float) -> Drawing:
    """One under another, on the axis of the first."""
    placed: list[Drawing] = []
    for part in parts:
        placed.append(part.moved(0, placed[-1].down + gap + part.up if placed else 0))
    return overlaid(placed)


def bracketed(inner: Drawing) -> Drawing:
    up, down = max(inner.up, 8) + 6, max(inner.down, 8) + 6
    width = inner.width + 20
    outline = Outline("brackets", width / 2, (down - up) / 2, width, up + down)
    return Drawing((outline, *inner.moved(10, 0).marks), width, up, down)
