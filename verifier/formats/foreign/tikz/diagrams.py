"""The diagram that one side of an equation shows, and which of its open ends is which."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import pairwise

from verifier.diagram import labels
from verifier.diagram.labels import ONE, PI, ZERO, Expr, Op, free_names
from verifier.diagram.terms import scalar
from verifier.errors import InputError, Undecided
from verifier.formats.foreign import polynomials
from verifier.formats.foreign.data import brief
from verifier.formats.foreign.network import Edge, Key, Vertex
from verifier.formats.foreign.polynomials import HALF_TURN, expanded
from verifier.formats.foreign.sides import Boundary, Graph
from verifier.formats.foreign.tikz import formulas, latex
from verifier.formats.foreign.tikz.chains import Side
from verifier.formats.foreign.tikz.latex import Unreadable
from verifier.formats.foreign.tikz.picture import Mark
from verifier.formats.foreign.tikz.pieces import Piece
from verifier.formats.foreign.tikz.styles import POINTED, Meaning
from verifier.formats.foreign.tikz.wires import Link, dot

DRAWN_BOX = "it has a hand-drawn box"
Ends = dict[Mark, complex]  # open ends, each with the direction in which it points


@dataclass(frozen=True)
class Dialect:
    exported: bool = False  # by PyZX, which leaves π out of some phases and puts it into labels
    bits: frozenset[str] = frozenset()
    on_wires: frozenset[Mark] = frozenset()  # the nodes at which no stroke ends


@dataclass
class Drawing:
    graph: Graph = field(default_factory=Graph)
    ends: Ends = field(default_factory=dict)


def _exported(label: str, is_phase: bool, bits: frozenset[str]) -> Expr:
    text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1)/(\2)", latex.plain(label))
    try:
        polynomial = polynomials.parse(text)
        if rounded := polynomials.rounded_numbers(text):
            raise Unreadable(f"{min(rounded)} is a rounded float")
        if not is_phase:
            return polynomials.value(polynomial)
        # Other variables stay in radians, as they are in a label that was added by hand.
        turns = {m: c for m, c in polynomial.items() if bits.issuperset(m)}
        rest = polynomials.plus(polynomial, turns, -1)
        return labels.add(polynomials.value(rest), polynomials.angle(turns))
    except (InputError, Undecided) as error:
        raise Unreadable(str(error)) from None


def _as_pyzx_writes(label: str, dialect: Dialect) -> bool:
    number = re.fullmatch(r"\\frac\{-?\d*\\pi\}\{\d+\}|-?\d*\\pi", latex.plain(label))
    return dialect.exported and bool(number or not re.search(r"[\\{π]", label))


def _phase(label: str, dialect: Dialect) -> Expr:
    if _as_pyzx_writes(label, dialect):
        return _exported(label, True, dialect.bits)
    return formulas.angle(label)


def _entry(label: str, dialect: Dialect) -> Expr:
    if _as_pyzx_writes(label, dialect):
        return _exported(label, False, dialect.bits)
    return formulas.formula(label)


def _has_bare_pi(expr: Expr) -> bool:
    return any(HALF_TURN in monomial for monomial in expanded(expr) or ())


def _vertex(mark: Mark, kind: str, dialect: Dialect) -> Vertex:
    label = mark.label if latex.plain(mark.label) else ""
    if kind in ("Z", "X", "Pink"):
        angle = _phase(label, dialect)
        if kind == "Pink" and not _is_half_turns(angle):
            raise Unreadable(f"a pink spider has the phase {brief(label)}, no multiple of π")
        return Vertex(kind, () if angle == ZERO else (angle,))
    if kind == "hadamard" and dialect.exported and not label and mark not in dialect.on_wires:
        return Vertex("HBox")
    if not label or (kind in ("H", "hadamard") and latex.plain(label) == "H"):
        return Vertex(kind, (ONE,) if kind in ("ZBox", "Scalar") else ())
    if kind == "hadamard" and dialect.exported and not re.search(r"\dj\)?\$*$", label):
        return Vertex("HBox", (labels.phase(_exported(label, True, dialect.bits)),))
    if kind not in ("ZBox", "HBox", "hadamard", "Scalar"):
        raise Unreadable(f"the {kind} on line {mark.line} has the label {brief(label)}")
    entry = _entry(label, dialect)
    if kind != "Scalar" and _has_bare_pi(entry):
        raise Unreadable(f"the label {brief(label)} on a box may be a phase or a number")
    return Vertex("HBox" if kind == "hadamard" else kind, (entry,))


def _is_half_turns(angle: Expr) -> bool:
    factors = labels.operands("*", angle)
    if any(isinstance(factor, Op) and factor.op == "mod" for factor in factors):
        return len(factors) == 2 and PI in factors
    terms = expanded(angle)
    return terms is not None and all(
        monomial.count(HALF_TURN) == 1 and c.denominator == 1 for monomial, c in terms.items()
    )


Leg = tuple[Link, int]  # a link, and which of its ends


def _head(mark: Mark, meaning: Meaning, legs: list[Leg], piece: Piece) -> Leg:
    """The leg at the apex of a triangle or W."""
    what = f"the {'W' if meaning.kind == 'W' else 'triangle'} on line {mark.line}"
    if not legs or (meaning.kind != "W" and len(legs) != 2):
        raise Unreadable(f"{what} has {len(legs)} wires")
    marked = [
        (link, end)
        for link, end in legs
        if piece.marks[link.ends()[1 - end][0]].kind == "W input" and meaning.kind == "W"
    ]
    linked = [(link, end) for link, end in marked if link.w_link] or marked
    if len(linked) == 1 and (meaning.apex is None or linked[0][0].w_link):
        return linked[0]
    if meaning.apex is None:
        raise Unreadable(f"it is not known which way {what} points; see --styles")
    apex = meaning.apex
    ranked = sorted(legs, key=lambda leg: -dot(leg[0].leaves[leg[1]], apex))
    best, second, *_ = [*(dot(link.leaves[end], apex) for link, end in ranked), -1.0]
    if best < 0.3 or second > min(0.5, best - 0.5) or any(link.anchored for link, _ in legs):
        raise Unreadable(f"it is not clear which wire meets the apex of {what}")
    return ranked[0]


def _add_piece(piece: Piece, drawing: Drawing, dialect: Dialect) -> None:
    network = drawing.graph.network
    legs: dict[Mark, list[Leg]] = {mark: [] for mark in piece.marks}
    for link in piece.links:
        legs[link.source].append((link, 0))
        legs[link.target].append((link, 1))
    heads: dict[Leg, Key] = {}
    bends = []
    for mark, meaning in piece.marks.items():
        kind, degree = meaning.kind, len(legs[mark])
        if kind in ("none", "W input") and degree == 2:
            bends.append(mark)
        elif kind == "none" and degree == 1:
            ((link, end),) = legs[mark]
            drawing.ends[mark] = -link.leaves[end]
        elif kind == "none":
            raise Unreadable(f"{degree} strokes meet at the blank node on line {mark.line}")
        elif kind == "W input" or degree != {"H": 2, "Scalar": 0}.get(kind, degree):
            raise Unreadable(f"the {kind} on line {mark.line} has {degree} wires")
        else:
            network.vertices[mark] = _vertex(mark, kind, dialect)
            if kind in POINTED:
                heads[_head(mark, meaning, legs[mark], piece)] = mark, "head"
                network.vertices[mark] = Vertex(kind, (), (mark, "head"))
    for link in piece.links:
        source, target = heads.get((link, 0), link.source), heads.get((link, 1), link.target)
        network.edges.append(Edge(source, target, link.hadamard))
    network.smooth(bends)


def _is_outline(piece: Piece, side: Side) -> bool:
    """Whether strokes close up into a shape. Only a round one with nothing in it is a wire."""
    if len(piece.links) < len(piece.marks) or any(m.kind != "none" for m in piece.marks.values()):
        return False
    return not all(link.curved for link in piece.links) or any(
        piece.left < mark.place.real < piece.right and piece.bottom < mark.place.imag < piece.top
        for other in side.pieces
        for mark in other.marks
        if other is not piece
    )


def _factor(piece: Piece, text: str, side: Side, dialect: Dialect) -> Expr:
    """A text that is plainly a number in front of the diagram, and no name of a wire."""
    solids = [
        mark.place.real
        for other in side.pieces
        for mark, meaning in other.marks.items()
        if meaning.kind != "none"
    ]
    numeric = re.search(r"\\sqrt|\\[a-z]*frac|e\^|\\exp", text)
    alone = len(side.pieces) == 1 and re.fullmatch(r"-?\d+", latex.plain(text))
    if not alone and not (numeric and all(piece.left < x for x in solids)):
        raise Unreadable(f"it has the text {brief(text)}")
    # PyZX writes a scalar's phase as \exp(i~\frac{..}{..}), which the usual reading covers.
    factor = formulas.formula(text)
    if _has_bare_pi(factor) or (dialect.exported and free_names(factor)):
        raise Unreadable(f"it has the text {brief(text)}")
    return factor


def drawing_of(side: Side, dialect: Dialect) -> Drawing:
    if any(latex.is_dots(mark.label) for piece in side.pieces for mark in piece.marks):
        raise Unreadable("it has dots, which stand for any number of wires")
    if any(_is_outline(piece, side) for piece in side.pieces):
        raise Unreadable(DRAWN_BOX)
    for problem in (*(piece.problem for piece in side.pieces), side.problem):
        if problem:
            raise Unreadable(problem)
    if not side.pieces:
        raise Unreadable("one side of the sign has no diagram")
    drawing = Drawing()
    for piece in side.pieces:
        if piece.text is None:
            _add_piece(piece, drawing, dialect)
        else:
            drawing.graph.scalars.append(scalar(_factor(piece, piece.text, side, dialect)))
    return drawing


def settle_hadamards(*drawings: Drawing) -> str:
    """A `hadamard` node is unitary, unless others show it to be an H box. Answers with a remark."""
    found = []
    boxes = False
    for network in (drawing.graph.network for drawing in drawings):
        at = network.incidence()
        for key, vertex in network.vertices.items():
            boxes |= vertex.kind == "HBox" and "hadamard" in str(getattr(key, "options", ""))
            if vertex.kind == "hadamard":
                found.append((network, key))
                boxes |= len(at.get(key, ())) != 2
    for network, key in found:
        network.vertices[key] = Vertex("HBox" if boxes else "H")
    return f"`hadamard` read as {'an H box' if boxes else 'the unitary H'}" if found else ""


def _read_along(ends: Ends, flow: complex) -> tuple[Boundary, float] | None:
    """The boundary if the diagram flows this way, and how well the ends point along the flow."""
    across = -1j if flow == 1 else 1
    if any(abs(dot(direction, flow)) < 0.15 for direction in ends.values()):
        return None
    halves = []
    for outwards in (-flow, flow):
        half = [mark for mark in ends if dot(ends[mark], outwards) > 0]
        half.sort(key=lambda mark: dot(mark.place, across))
        if any(dot(b.place - a.place, across) < 0.01 for a, b in pairwise(half)):
            return None
        halves.append(tuple(half))
    return Boundary(*halves), sum(abs(dot(direction, flow)) for direction in ends.values())


def _read_around(ends: Ends) -> tuple[Boundary, list[int]] | None:
    """The boundary of a diagram with ends on all four sides, and how many each side has."""
    level = {mark: way for mark, way in ends.items() if abs(way.real) > 0.9}
    upright = {mark: way for mark, way in ends.items() if abs(way.imag) > 0.9}
    one, two = _read_along(level, 1), _read_along(upright, -1j)
    if not one or not two or len(level) + len(upright) != len(ends):
        return None
    joined = Boundary(one[0].inputs + two[0].inputs, one[0].outputs + two[0].outputs)
    return joined, [*one[0].shape, *two[0].shape]


def _as_pyzx_reads(ends: Ends) -> Boundary | None:
    if not all(direction.real for direction in ends.values()):
        return None
    downwards = sorted(ends, key=lambda mark: -mark.place.imag)
    return Boundary(*(tuple(m for m in downwards if ends[m].real * way > 0) for way in (-1, 1)))


def boundaries(sides: list[Ends], exported: bool) -> list[Boundary]:
    """Each side's inputs and outputs, so that they correspond by position."""
    if len({len(ends) for ends in sides}) > 1:
        raise Undecided(f"the sides have {' and '.join(str(len(e)) for e in sides)} open wires")
    theirs = [boundary for ends in sides if exported and (boundary := _as_pyzx_reads(ends))]
    if len(theirs) == len(sides) and len({boundary.shape for boundary in theirs}) == 1:
        return theirs
    readings = []
    for flow in (1, -1j):
        found = [read for ends in sides if (read := _read_along(ends, flow))]
        if len(found) == len(sides) and len({boundary.shape for boundary, _ in found}) == 1:
            readings.append((sum(fit for _, fit in found), [boundary for boundary, _ in found]))
    readings.sort(key=lambda reading: -reading[0])
    if len(readings) == 2 and readings[0][0] < 1.2 * readings[1][0]:
        pairs = [{*zip(*(b.inputs + b.outputs for b in r), strict=True)} for _, r in readings]
        if pairs[0] != pairs[1]:
            raise Undecided("the open wires pair up in one way across, and in another downwards")
    if readings:
        return readings[0][1]
    around = [ring for ends in sides if (ring := _read_around(ends))]
    if len(around) == len(sides) and all(shape == around[0][1] for _, shape in around):
        return [boundary for boundary, _ in around]
    raise Undecided("the open wires of the sides point different ways, so they do not pair up")
