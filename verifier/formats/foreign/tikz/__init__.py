"""TikZiT figures, alone or in a LaTeX document: one result for each equals sign."""

from __future__ import annotations

import base64
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from verifier.diagram.labels import ONE, Expr
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Notes, Rule
from verifier.diagram.terms import Diagram, Param, ParamType, scalar
from verifier.errors import InputError, Undecided
from verifier.formats.foreign import Entry
from verifier.formats.foreign.data import brief, stem
from verifier.formats.foreign.polynomials import parameter_name
from verifier.formats.foreign.sides import UpTo
from verifier.formats.foreign.tikz import context, formulas
from verifier.formats.foreign.tikz.chains import Chain, Side, chain_of
from verifier.formats.foreign.tikz.diagrams import Dialect, boundaries, drawing_of, settle_hadamards
from verifier.formats.foreign.tikz.document import Figure, read_document
from verifier.formats.foreign.tikz.latex import Sign, Unreadable
from verifier.formats.foreign.tikz.picture import read_picture
from verifier.formats.foreign.tikz.pieces import pieces_of
from verifier.formats.foreign.tikz.styles import Styles, load_styles
from verifier.results import Result

_IN_FORMULA = "the figure is part of a larger formula"
_NO_EQUATION: dict[Sign, str] = {
    "definition": "it is a definition, not a claim",
    "other": "its sign is no equals sign",
}


@dataclass
class _Drawn:
    """A figure as a chain. One that cannot be read is a single side with a problem."""

    figure: Figure
    chain: Chain
    dialect: Dialect = field(default_factory=Dialect)
    factor: Expr = ONE  # written in front of it in the text


Term = tuple[_Drawn, Side]


def _declared_bits(comments: str) -> frozenset[str]:
    found = re.search(r"% pyzx-metadata: (\S+)", comments)
    try:
        types = json.loads(base64.urlsafe_b64decode(found[1]))["variable_types"] if found else {}
        return frozenset(parameter_name(name) for name, is_bit in types.items() if is_bit)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise Unreadable("its pyzx-metadata comment is damaged") from None


def _drawn(figure: Figure, styles: Styles) -> _Drawn:
    try:
        if figure.body is None:
            raise Unreadable(figure.cause)
        picture = read_picture(figure.body, figure.line)
        ends = {end for stroke in picture.strokes for end in (stroke.source, stroke.target)}
        bits = _declared_bits(figure.comments)
        dialect = Dialect(picture.exported, bits, frozenset(picture.marks) - ends)
        return _Drawn(figure, chain_of(*pieces_of(picture, styles)), dialect)
    except Unreadable as reason:
        return _Drawn(figure, Chain([Side(problem=str(reason))]))


def _diagrams(terms: list[Term], styles: Styles) -> tuple[list[Diagram], list[str]]:
    """The sides with one boundary and one set of parameters, and remarks on how they were read."""
    drawings = [drawing_of(side, drawn.dialect) for drawn, side in terms]
    remarks = [settle_hadamards(*drawings)]
    for drawing, (drawn, side) in zip(drawings, terms, strict=True):
        if drawn.factor != ONE and side.pieces == drawn.chain.sides[0].pieces:
            drawing.graph.scalars.append(scalar(drawn.factor))
    marks = [(m, k) for _, side in terms for piece in side.pieces for m, k in piece.marks.items()]
    reds = {k.kind for m, k in marks if any(key in ("rn", "rn_phase") for key, _ in m.options)}
    if reds and styles.preset is None and "rn" not in styles.own:
        remarks.append(f"`rn` read as {min(reds)}")
    found = boundaries([d.ends for d in drawings], all(d.dialect.exported for d, _ in terms))
    sides = [d.graph.diagram(boundary, ()) for d, boundary in zip(drawings, found, strict=True)]
    types: dict[str, ParamType] = formulas.variable_types(sum((side.items for side in sides), ()))
    types |= {name: "bit" for drawn, _ in terms for name in drawn.dialect.bits & types.keys()}
    params = tuple(Param(name, types[name]) for name in sorted(types))
    return [replace(side, params=params) for side in sides], remarks


def _equation(
    name: str, place: tuple[str, int], sign: Sign, terms: list[Term], styles: Styles, up_to: UpTo
) -> Rule | Result:
    try:
        if sign in _NO_EQUATION:
            raise Unreadable(_NO_EQUATION[sign])
        (left, right), remarks = _diagrams(terms, styles)
        types = {param.name: param.type for param in left.params}
        if stated := context.hypothesis(terms[0][0].figure.before, terms[1][0].figure.after, types):
            raise Unreadable(f"it may rest on {brief(stated)} in the text, which is not read")
    except Unreadable as reason:
        return Result(name, "rule", *place, "skipped", str(reason))
    except Undecided as reason:
        return Result(name, "rule", *place, "unknown", str(reason))
    where = formulas.divisors(left.items + right.items)
    if types:
        ranges = ", ".join(f"{kind} {variable}" for variable, kind in types.items())
        remarks.append(f"read as a claim for each {ranges}")
    remarks += [f"given {show_expr(condition)}" for condition in where]
    if sign == "proportional":
        up_to = "scalar"
    elif up_to is None and styles.preset != "algebraic":
        remarks.append("compared exactly; many figures hold only with --up-to scalar")
    notes = Notes(remark="; ".join(filter(None, remarks)))
    return Rule(name, left, right, where, up_to, notes=notes, file=place[0], line=place[1])


def _doubted(side: Side, doubt: bool) -> Side:
    return replace(side, problem=side.problem or _IN_FORMULA) if doubt else side


def _inside(drawn: _Drawn, styles: Styles, up_to: UpTo) -> Iterator[Rule | Result]:
    figure, sides = drawn.figure, list(drawn.chain.sides)
    sides[0] = _doubted(sides[0], context.follows_operator(figure.before))
    sides[-1] = _doubted(sides[-1], context.precedes_operator(figure.after))
    steps = zip(drawn.chain.relations, pairwise(sides), strict=True)
    signed = [(relation.sign, relation.line, pair) for relation, pair in steps if relation.sign]
    for number, (sign, line, pair) in enumerate(signed, 1):
        name = figure.name if len(signed) == 1 else f"{figure.name}-{number}"
        terms = [(drawn, side) for side in pair]
        yield _equation(name, (figure.file, line), sign, terms, styles, up_to)


def _between(
    before: _Drawn, after: _Drawn, sign: Sign, scaled: bool, styles: Styles, up_to: UpTo
) -> Rule | Result:
    """The equation that the text makes of two figures."""
    starts = scaled or before.chain.relations or context.starts_clear(before.figure.before)
    ends = after.chain.relations or context.ends_clear(after.figure.after)
    terms = [
        (before, _doubted(before.chain.sides[-1], not starts)),
        (after, _doubted(after.chain.sides[0], not ends)),
    ]
    file, line = after.figure.used_at
    found = re.search(r"=|\\propto|\\approx|\\simeq", after.figure.before)
    line -= after.figure.before.count("\n", found.end()) if found else 0
    name = f"{before.figure.name}={after.figure.name}"
    return _equation(name, (file, max(line, 1)), sign, terms, styles, up_to)


def _read(file: str, choice: str | None) -> tuple[list[_Drawn], Styles]:
    styles = load_styles(choice)
    document = read_document(file)
    if not document.figures and file.lower().endswith(".tikz"):
        raise InputError("the file holds no tikzpicture")
    styles = styles.for_document(document.texts.values())
    return [_drawn(figure, styles) for figure in document.figures], styles


def read_equations(file: str, up_to: UpTo, choice: str | None) -> list[Entry]:
    figures, styles = _read(file, choice)
    links = [None, *(context.link(drawn.figure.before) for drawn in figures[1:]), None]
    entries: list[Entry] = []
    for index, drawn in enumerate(figures):
        figure, link = drawn.figure, links[index]
        if link:
            drawn.factor = link[1]
            scaled = links[index - 1] is not None
            entries.append(_between(figures[index - 1], drawn, link[0], scaled, styles, up_to))
        inside = list(_inside(drawn, styles, up_to))
        entries += inside
        place = figure.file, figure.line
        if figure.is_error:
            entries.append(Result(figure.name, "rule", *place, "error", figure.cause))
        elif not inside and not link and not links[index + 1]:
            cause = drawn.chain.sides[0].problem or "the figure has no equals sign"
            entries.append(Result(figure.name, "rule", *place, "skipped", cause))
    nothing = Result(stem(file), "rule", file, 1, "skipped", "the document has no figures")
    # A figure that is used twice states its equations once.
    return list({repr(entry): entry for entry in entries}.values()) or [nothing]


def read_figure(file: str, choice: str | None) -> Diagram:
    """The one diagram in a file."""
    figures, styles = _read(file, choice)
    if len(figures) != 1 or any(relation.sign for relation in figures[0].chain.relations):
        raise InputError("the file holds an equation or several figures, not one diagram")
    try:
        return _diagrams([(figures[0], figures[0].chain.sides[0])], styles)[0][0]
    except Unreadable as reason:
        raise InputError(f"the figure is no plain diagram: {reason}") from None
