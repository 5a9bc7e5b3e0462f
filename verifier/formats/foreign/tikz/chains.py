"""Which pieces of a picture stand on each side of each sign."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import pairwise

from verifier.formats.foreign.tikz.pieces import Piece, Relation

_SIGN_HEIGHT = 0.1  # above and below its centre
_OFF_CENTRE = 1.0  # how far beyond a diagram's top or bottom its sign may stand


@dataclass(frozen=True)
class Side:
    pieces: tuple[Piece, ...] = ()
    problem: str | None = None

    def open_ends(self) -> int:
        return sum(len(piece.open_ends()) for piece in self.pieces)


@dataclass
class Chain:
    """There is one more side than there are relations."""

    sides: list[Side]
    relations: list[Relation] = field(default_factory=list)


@dataclass(eq=False)
class _Band:
    """Things that overlap in height."""

    bottom: float
    top: float
    pieces: list[Piece]
    relations: list[Relation]


def _bands(pieces: list[Piece], relations: list[Relation]) -> list[_Band]:
    singles = [_Band(piece.bottom, piece.top, [piece], []) for piece in pieces]
    for relation in relations:
        height = relation.place.imag
        singles.append(_Band(height - _SIGN_HEIGHT, height + _SIGN_HEIGHT, [], [relation]))
    bands: list[_Band] = []
    for band in sorted(singles, key=lambda band: -band.top):
        if bands and band.top >= bands[-1].bottom:
            bands[-1].bottom = min(bands[-1].bottom, band.bottom)
            bands[-1].pieces += band.pieces
            bands[-1].relations += band.relations
        else:
            bands.append(band)
    return bands


def _rows(pieces: list[Piece], relations: list[Relation]) -> list[_Band]:
    """The bands that hold a sign, each with the loose pieces that are nearest to it."""
    bands = _bands(pieces, relations)
    rows = [band for band in bands if any(relation.sign for relation in band.relations)]
    if not rows:
        return [_Band(0, 0, pieces, [])]
    first, last = rows[0], rows[-1]
    # A chain may start on a line of its own above its first sign, or end below its last.
    start = min(relation.place.real for relation in first.relations)
    end = max(relation.place.real for relation in last.relations)
    lefts = [piece.left > start for band in bands[1:] for piece in band.pieces]
    rights = [piece.right < end for band in bands[:-1] for piece in band.pieces]
    if bands[1:2] == [first] and first.pieces and all(lefts):
        rows.insert(0, bands[0])
    if bands[-2:-1] == [last] and last.pieces and all(rights):
        rows.append(bands[-1])
    for band in (band for band in bands if band not in rows):
        gaps = [(max(band.bottom - row.top, row.bottom - band.top), row) for row in rows]
        (gap, row), *others = sorted(gaps, key=lambda pair: pair[0])
        row.pieces += band.pieces
        if others and others[0][0] < 1.3 * gap:
            others[0][1].pieces += band.pieces
            for piece in band.pieces:
                piece.problem = piece.problem or "a part of it lies midway between two rows"
    return rows


def _side(pieces: list[Piece], before: Relation | None, after: Relation | None) -> Side:
    low = before.place.real if before else float("-inf")
    high = after.place.real if after else float("inf")
    inside = [piece for piece in pieces if piece.right >= low and piece.left <= high]
    signs = [relation.place.imag for relation in (before, after) if relation and relation.sign]
    problem = None
    if any(piece.left <= low or piece.right >= high for piece in inside):
        problem = "a diagram reaches across the sign, so the two sides cannot be told apart"
    elif inside:
        bottom, top = min(p.bottom for p in inside), max(p.top for p in inside)
        if not all(bottom - _OFF_CENTRE <= height <= top + _OFF_CENTRE for height in signs):
            problem = "a diagram is not level with the sign"
    return Side(tuple(inside), problem)


def _row_chain(row: _Band) -> Chain:
    relations = sorted(row.relations, key=lambda relation: relation.place.real)
    sides = [_side(row.pieces, *pair) for pair in pairwise([None, *relations, None])]
    if any(abs((a.place - b.place).real) < 0.3 for a, b in pairwise(relations)):
        sides = [replace(side, problem="its rows overlap") for side in sides]
    return Chain(sides, relations)


def _parted(side: Side, before: Side, after: Side) -> tuple[Side, Side] | None:
    """Two diagrams, if this is where one equation ends and another starts beside it."""
    wanted = before.open_ends(), after.open_ends()
    ordered = sorted(side.pieces, key=lambda piece: piece.left)
    if len(ordered) < 2 or not before.pieces or not after.pieces:
        return None
    reach, gaps = ordered[0].right, []
    for count, piece in enumerate(ordered[1:], 1):
        gaps.append((piece.left - reach, count))
        reach = max(reach, piece.right)
    gap, count = max(gaps)
    one, two = (replace(side, pieces=tuple(part)) for part in (ordered[:count], ordered[count:]))
    if gap <= 0 or (one.open_ends(), two.open_ends()) != wanted:
        return None
    if any(wanted):
        return one, two
    # With no open wires to count, only the spacing could tell a product from two equations.
    if gap < min(ordered[0].left - max(p.right for p in before.pieces), 2) * 0.75:
        return None
    doubt = replace(side, problem="it is not clear where one equation ends and the next starts")
    return doubt, doubt


def chain_of(pieces: list[Piece], relations: list[Relation]) -> Chain:
    """All of a picture in reading order. A relation with no sign parts two equations."""
    first, *rows = map(_row_chain, _rows(pieces, relations))
    sides, signs = first.sides, first.relations
    gap = Relation(None, 0, 0)
    for row in rows:
        if sides[-1].pieces and row.sides[0].pieces:
            sides, signs = sides + row.sides, [*signs, gap, *row.relations]
        elif sides[-1].pieces or row.sides[0].pieces:
            joint = sides[-1] if sides[-1].pieces else row.sides[0]
            sides, signs = [*sides[:-1], joint, *row.sides[1:]], signs + row.relations
        elif signs and row.relations and signs[-1].sign == row.relations[0].sign:
            # The sign that ends one row is repeated at the start of the next.
            sides, signs = sides[:-1] + row.sides[1:], signs[:-1] + row.relations
        else:
            sides, signs = sides + row.sides, [*signs, gap, *row.relations]
    chain = Chain(sides[:1])
    for index, (relation, side) in enumerate(zip(signs, sides[1:], strict=True), 1):
        chain.relations.append(relation)
        between = relation.sign and index < len(signs) and signs[index].sign
        if between and (parts := _parted(side, chain.sides[-1], sides[index + 1])):
            chain.sides += parts
            chain.relations.append(gap)
        else:
            chain.sides.append(side)
    return chain
