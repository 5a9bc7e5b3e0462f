"""A picture as signs and connected pieces, each with its place on the page."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from verifier.formats.foreign.data import brief
from verifier.formats.foreign.tikz import latex
from verifier.formats.foreign.tikz.latex import Sign, Unreadable
from verifier.formats.foreign.tikz.picture import Mark, Picture
from verifier.formats.foreign.tikz.styles import Meaning, Styles
from verifier.formats.foreign.tikz.wires import Link, bounds, links_of

_CAPTION_WIDTH, _CAPTION_HEIGHT = 0.3, 0.8  # how near a rule's name stands to its sign
_EXPONENT_REACH = 0.8  # and a -1 to its triangle


@dataclass(eq=False)
class Piece:
    """Nodes that wires connect, or one text."""

    marks: dict[Mark, Meaning]
    links: list[Link] = field(default_factory=list)
    problem: str | None = None
    text: str | None = None

    def __post_init__(self) -> None:
        places = [mark.place for mark in self.marks] + [p for link in self.links for p in link.path]
        self.left, self.right, self.bottom, self.top = bounds(places)

    def open_ends(self) -> list[Mark]:
        degrees = Counter(end for link in self.links for end in (link.source, link.target))
        return [
            m for m, meaning in self.marks.items() if meaning.kind == "none" and degrees[m] == 1
        ]


@dataclass(frozen=True)
class Relation:
    sign: Sign | None  # None for a comma or the like, which only parts two equations
    place: complex
    line: int


def _components(marks: list[Mark], links: list[Link]) -> Iterator[tuple[list[Mark], list[Link]]]:
    at: dict[Mark, list[Link]] = {mark: [] for mark in marks}
    for link in links:
        at[link.source].append(link)
        at[link.target].append(link)
    seen: set[Mark] = set()
    for start in marks:
        if start in seen:
            continue
        seen.add(start)
        found = [start]
        for mark in found:
            for end in (end for link in at[mark] for end in (link.source, link.target)):
                if end not in seen:
                    seen.add(end)
                    found.append(end)
        yield found, list(dict.fromkeys(link for mark in found for link in at[mark]))


def _without_captions(texts: list[Mark], relations: list[Relation]) -> list[Mark]:
    """Drop the names of rules, which are stacked above or below a sign."""
    for relation in relations:
        stack = [relation.place] if relation.sign else []
        for place in stack:
            near = [
                text
                for text in texts
                if abs(text.place.real - relation.place.real) <= _CAPTION_WIDTH
                and 0.1 < abs(text.place.imag - place.imag) <= _CAPTION_HEIGHT
                and not latex.is_dots(text.label)
            ]
            stack += [text.place for text in near]
            texts = [text for text in texts if text not in near]
    return texts


def _invert_triangle(text: Mark, meanings: dict[Mark, Meaning]) -> bool:
    """Whether this text is the -1 that makes one triangle its inverse, which it then does."""
    if re.sub(r"[\s{}^]", "", latex.plain(text.label)) != "-1":
        return False
    triangles = [mark for mark, meaning in meanings.items() if meaning.kind in ("T", "Tinv")]
    ranked = sorted(((abs(m.place - text.place), m) for m in triangles), key=lambda pair: pair[0])
    if not ranked or ranked[0][0] > _EXPONENT_REACH or meanings[ranked[0][1]].kind != "T":
        return False
    if len(ranked) > 1 and ranked[1][0] < 1.25 * ranked[0][0]:
        return False
    meanings[ranked[0][1]] = meanings[ranked[0][1]]._replace(kind="Tinv")
    return True


def _is_h_gate(mark: Mark) -> bool:
    """A circuit's box around the letter H."""
    boxed = [key in ("box", "small box", "gate") for key, _ in mark.options] == [True]
    return boxed and latex.plain(mark.label) == "H"


def pieces_of(picture: Picture, styles: Styles) -> tuple[list[Piece], list[Relation]]:
    drawn = {end for stroke in picture.strokes for end in (stroke.source, stroke.target)}
    meanings: dict[Mark, Meaning] = {}
    problems: dict[Mark, str] = {}
    relations: list[Relation] = []
    texts: list[Mark] = []
    for mark in picture.marks:
        shown = latex.plain(mark.label)
        sign = latex.sign(mark.label) if shown else None
        if mark not in drawn and (sign or shown in (",", ";", ".", "and")):
            relations.append(Relation(sign, mark.place, mark.line))
            continue
        try:
            meaning = Meaning("H") if _is_h_gate(mark) else styles.node(mark.options)
        except Unreadable as reason:
            meaning, problems[mark] = Meaning("unknown"), str(reason)
        if meaning.kind == "none" and shown and mark not in drawn:
            texts.append(mark)
            continue
        if meaning.kind == "none" and shown:
            problems[mark] = f"a wire ends at the text {brief(mark.label)}"
        meanings[mark] = meaning
    texts = [t for t in _without_captions(texts, relations) if not _invert_triangle(t, meanings)]
    points = [m for m in meanings if meanings[m].kind == "none" and m not in problems]
    solids = dict.fromkeys(m for m in meanings if meanings[m].kind not in ("none", "Scalar"))
    pieces = [Piece({text: Meaning("none")}, text=text.label) for text in texts]
    for marks, links in _components(list(meanings), links_of(picture, styles, points, solids)):
        faults = [*map(problems.get, marks), *(link.problem for link in links)]
        problem = next(filter(None, faults), None)
        if links or meanings[marks[0]].kind != "none":
            pieces.append(Piece({mark: meanings[mark] for mark in marks}, links, problem))
    return pieces, relations
