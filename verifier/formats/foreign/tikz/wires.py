"""The wires that a picture shows: strokes, joined where they touch and cut at nodes on them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise

from verifier.formats.foreign.tikz.latex import Unreadable
from verifier.formats.foreign.tikz.picture import Mark, Picture, Stroke
from verifier.formats.foreign.tikz.styles import Styles, number, turned

# In the picture's units, where a spider's radius is 0.1 to 0.2.
TOUCHING = 0.06
DOUBTFUL = 0.12
_PULL = 0.3915  # TikZ puts a curve's control points this far along, at looseness 1
_SAMPLES = 24


@dataclass(eq=False)
class Link:
    source: Mark
    target: Mark
    path: list[complex]
    leaves: tuple[complex, complex]  # the direction in which it leaves each end
    line: int
    hadamard: bool = False
    w_link: bool = False  # between the halves of one of PyZX's Ws
    anchored: bool = False
    curved: bool = False
    problem: str | None = None

    def ends(self) -> tuple[tuple[Mark, complex], tuple[Mark, complex]]:
        return (self.source, self.leaves[0]), (self.target, self.leaves[1])


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 0


def dot(one: complex, two: complex) -> float:
    return (one * two.conjugate()).real


def _shaped(stroke: Stroke) -> Link:
    start, end = stroke.source.place, stroke.target.place
    ahead = unit(end - start)
    given = {"out": 45.0, "in": 135.0, "looseness": 1.0}
    curved = relative = False
    for key, value in stroke.options:
        if key in ("bend left", "bend right"):
            given["out"] = number(key, value or "30") * (1 if key == "bend left" else -1)
            given["in"] = 180 - given["out"]
            curved = relative = True
        elif key in given:
            given[key], curved = number(key, value), True
        elif key == "relative":
            relative = value != "false"
        elif key == "--":
            curved = False
    if not curved:
        return Link(stroke.source, stroke.target, [start, end], (ahead, -ahead), stroke.line)
    out, back = (turned(given[key]) * (ahead if relative else 1) for key in ("out", "in"))
    pull = _PULL * abs(end - start) * given["looseness"]
    one, two = start + pull * out, end + pull * back
    path = [
        (1 - t) ** 3 * start + 3 * t * (1 - t) * ((1 - t) * one + t * two) + t**3 * end
        for t in (k / _SAMPLES for k in range(_SAMPLES + 1))
    ]
    leaves = (out, back) if pull > 0 or not ahead else (ahead, -ahead)
    return Link(stroke.source, stroke.target, path, leaves, stroke.line, curved=True)


def _link(stroke: Stroke, styles: Styles) -> Link:
    try:
        hadamard = styles.is_hadamard_edge(stroke.options)
        w_link = any(key.lower() in ("w io edge", "w edge") for key, _ in stroke.options)
        return replace(_shaped(stroke), hadamard=hadamard, w_link=w_link, anchored=stroke.anchored)
    except Unreadable as reason:
        return replace(_shaped(replace(stroke, options=())), problem=str(reason))


def nearest(path: list[complex], place: complex) -> tuple[float, int, float]:
    """The distance to a path, and the segment and the fraction of it at which that is reached."""
    found = []
    for index, (start, end) in enumerate(pairwise(path)):
        length = abs(end - start) ** 2
        along = min(1, max(0, dot(place - start, end - start) / length)) if length else 0
        found.append((abs(start + along * (end - start) - place), index, along))
    return min(found)


def bounds(places: Collection[complex], margin: float = 0) -> tuple[float, float, float, float]:
    """Left, right, bottom and top."""
    xs, ys = [place.real for place in places], [place.imag for place in places]
    return min(xs) - margin, max(xs) + margin, min(ys) - margin, max(ys) + margin


def _degrees(links: list[Link]) -> Counter[Mark]:
    return Counter(end for link in links for end in (link.source, link.target))


def _join(links: list[Link], points: Collection[Mark], solids: Collection[Mark]) -> None:
    """Move an end that lies on a node, or on another end, to it."""
    degrees = _degrees(links)
    moved: dict[Mark, Mark] = {}
    open_ends: list[Mark] = []
    for point in (point for point in points if degrees[point]):
        others = [*solids, *open_ends] if degrees[point] == 1 else solids
        if near := [other for other in others if abs(other.place - point.place) <= TOUCHING]:
            moved[point] = near[0]
        elif degrees[point] == 1:
            open_ends.append(point)
    for link in links:
        source, target = moved.get(link.source, link.source), moved.get(link.target, link.target)
        if source is target and link.source is not link.target:
            link.problem = f"the stroke on line {link.line} has no length"
        link.source, link.target = source, target


def _cut(
    link: Link, marks: Collection[Mark], solids: Collection[Mark], lone: set[Mark]
) -> list[Link]:
    """The pieces of a stroke between the nodes that lie on it."""
    left, right, bottom, top = bounds(link.path, 2 * DOUBTFUL)
    across = 1j * unit(link.path[-1] - link.path[0])
    bulge = max(abs(dot(point - link.path[0], across)) for point in link.path) + 2 * DOUBTFUL
    stops = []
    for mark in marks:
        if not (left <= mark.place.real <= right and bottom <= mark.place.imag <= top):
            continue
        if mark is link.source or mark is link.target:
            continue
        if abs(dot(mark.place - link.path[0], across)) > bulge:
            continue
        distance, index, along = nearest(link.path, mark.place)
        at_end = min(abs(mark.place - end) for end in (link.path[0], link.path[-1])) <= DOUBTFUL
        # A curve is only estimated, as TikZ starts it at the border of a node.
        reach = DOUBTFUL if mark in lone and link.curved else TOUCHING
        if mark not in solids:
            if distance <= TOUCHING and not at_end:
                link.problem = f"a wire ends on the stroke on line {link.line}, as on a drawn box"
        elif distance <= reach and not at_end and not link.hadamard:
            stops.append((index, along, mark))
        elif distance <= (2 * reach if mark in lone or link.curved and at_end else DOUBTFUL * 0.8):
            link.problem = f"the node on line {mark.line} may or may not lie on a wire"
    pieces, source, leaving, done = [], link.source, link.leaves[0], 0
    start = link.path[0]
    for index, _, mark in sorted(stops, key=lambda stop: stop[:2]):
        ahead = unit(link.path[index + 1] - link.path[index])
        path = [start, *link.path[done + 1 : index + 1], mark.place]
        pieces.append(
            replace(link, source=source, target=mark, path=path, leaves=(leaving, -ahead))
        )
        source, leaving, done, start = mark, ahead, index, mark.place
    path = [start, *link.path[done + 1 :]]
    return [*pieces, replace(link, source=source, path=path, leaves=(leaving, link.leaves[1]))]


def _flag_hidden(links: list[Link]) -> None:
    """A wire drawn twice looks like one, so neither reading is safe."""
    seen: dict[frozenset[Mark], list[Link]] = {}
    for link in links:
        twins = seen.setdefault(frozenset((link.source, link.target)), [])
        for twin in twins:
            leaves = twin.leaves if twin.source is link.source else twin.leaves[::-1]
            alike = all(abs(a - b) < 0.05 for a, b in zip(leaves, link.leaves, strict=True))
            middle = link.path[len(link.path) // 2]
            if alike and nearest(twin.path, middle)[0] < TOUCHING / 2:
                link.problem = f"the strokes on lines {twin.line} and {link.line} hide each other"
                break
        else:
            twins.append(link)


def links_of(
    picture: Picture, styles: Styles, points: Collection[Mark], solids: Collection[Mark]
) -> list[Link]:
    """`points` are the blank `none` nodes, and `solids` the nodes that a wire can meet."""
    links = [_link(stroke, styles) for stroke in picture.strokes]
    if not picture.exported:
        _join(links, points, solids)
    degrees = _degrees(links)
    lone = {mark for mark in solids if not degrees[mark]}
    if picture.exported:
        # Older PyZX draws a Hadamard edge to the boundary as a box that lies on a plain one.
        boxes = [mark for mark in solids if mark in lone and "hadamard" in str(mark.options)]
        links = [piece for link in links for piece in _cut(link, boxes, boxes, lone)]
        for link in links:
            if len(_cut(link, lone - {*boxes}, lone, lone)) > 1:
                link.problem = f"a node with no edge lies on the wire on line {link.line}"
        return links
    marks = [*solids, *(point for point in points if degrees[point] == 1)]
    links = [piece for link in links for piece in _cut(link, marks, solids, lone)]
    _flag_hidden(links)
    return links
