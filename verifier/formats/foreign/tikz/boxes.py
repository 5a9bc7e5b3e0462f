"""Hand-drawn boxes that a `:=` figure of the same document defines.

Only an exact copy of the defining box is recognised: the same label, outline and ports. A box that
is turned or mirrored could stand for a transpose or an adjoint.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from verifier.diagram.terms import Diagram, Node, Wire, nodes
from verifier.formats.foreign.tikz import latex
from verifier.formats.foreign.tikz.chains import Side
from verifier.formats.foreign.tikz.picture import Mark
from verifier.formats.foreign.tikz.pieces import Piece
from verifier.formats.foreign.tikz.wires import TOUCHING, nearest

Offsets = frozenset[complex]
Likeness = tuple[str, Offsets, Offsets]  # its label, corners and ports


@dataclass(frozen=True)
class Box:
    likeness: Likeness
    ports: Mapping[complex, Mark]  # the open ends that lie on it, by offset
    pieces: tuple[Piece, Piece]  # its outline and its label


@dataclass(frozen=True)
class Definition:
    diagram: Diagram
    wires: Mapping[complex, Wire]  # the diagram's boundary wire at each port
    line: int

    def copy(self, box: Box, prefix: str) -> tuple[list[Node], dict[Mark, Wire]]:
        """Its nodes on wires of their own, and the wire that each of this box's ports meets."""

        def own(wire: Wire) -> Wire:
            return Wire(prefix + wire.name)

        made = [replace(n, wires=tuple(map(own, n.wires))) for n in nodes(self.diagram.items)]
        return made, {mark: own(self.wires[offset]) for offset, mark in box.ports.items()}


def _offset(mark: Mark, outline: Piece) -> complex:
    offset = mark.place - complex(outline.left, outline.bottom)
    return complex(round(offset.real, 2), round(offset.imag, 2))


def _is_inside(mark: Mark, outline: Piece) -> bool:
    x, y = mark.place.real, mark.place.imag
    return outline.left < x < outline.right and outline.bottom < y < outline.top


def boxes_of(side: Side) -> Iterator[Box]:
    """The polygons that hold one text and nothing else."""
    for outline in side.pieces:
        blank = all(meaning.kind == "none" for meaning in outline.marks.values())
        closed = len(outline.links) == len(outline.marks) > 2 and not outline.open_ends()
        if not blank or not closed or any(link.curved for link in outline.links):
            continue
        others = [piece for piece in side.pieces if piece is not outline]
        ports = [
            end
            for piece in others
            for end in piece.open_ends()
            if any(nearest(link.path, end.place)[0] <= TOUCHING for link in outline.links)
        ]
        held = [p for p in others if any(_is_inside(m, outline) for m in p.marks.keys() - ports)]
        places = {_offset(port, outline): port for port in ports}
        if len(held) == 1 and held[0].text and len(places) == len(ports):
            corners = frozenset(_offset(mark, outline) for mark in outline.marks)
            label = "".join(latex.plain(held[0].text).split())
            yield Box((label, corners, frozenset(places)), places, (outline, held[0]))


def without(side: Side, boxes: list[Box]) -> Side:
    gone = [piece for box in boxes for piece in box.pieces]
    return replace(side, pieces=tuple(piece for piece in side.pieces if piece not in gone))


def stubs(side: Side, box: Box) -> dict[Mark, complex] | None:
    """If a side is this box with a bare wire at each port: the port at each wire's far end."""
    offsets = {mark: offset for offset, mark in box.ports.items()}
    found = {}
    for piece in without(side, [box]).pieces:
        ends = sorted(piece.open_ends(), key=offsets.__contains__)
        if len(piece.marks) != 2 or [end in offsets for end in ends] != [False, True]:
            return None
        found[ends[0]] = offsets[ends[1]]
    return found
