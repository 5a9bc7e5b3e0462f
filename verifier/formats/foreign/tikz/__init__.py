"""TikZiT figures, alone or in a LaTeX document: one result for each equals sign."""

from __future__ import annotations

import base64
import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from verifier.diagram.rules import Rule
from verifier.diagram.terms import Diagram
from verifier.errors import InputError
from verifier.formats.foreign import Entry
from verifier.formats.foreign.data import stem
from verifier.formats.foreign.polynomials import parameter_name
from verifier.formats.foreign.sides import UpTo
from verifier.formats.foreign.tikz import context
from verifier.formats.foreign.tikz.chains import Chain, Side, chain_of
from verifier.formats.foreign.tikz.diagrams import Dialect
from verifier.formats.foreign.tikz.document import Figure, read_document
from verifier.formats.foreign.tikz.equations import Drawn, Reading
from verifier.formats.foreign.tikz.latex import Sign, Unreadable
from verifier.formats.foreign.tikz.picture import read_picture
from verifier.formats.foreign.tikz.pieces import pieces_of
from verifier.formats.foreign.tikz.styles import Styles, load_styles, style_sheets
from verifier.results import Result

_IN_FORMULA = "the figure is part of a larger formula"
_OTHER_SYSTEMS = re.compile(r"(?i)\\title\b[^{]{0,100}\{[^\n]{0,200}?(qu[td]r?it|qupit)")


def _declared_bits(comments: str) -> frozenset[str]:
    found = re.search(r"% pyzx-metadata: (\S+)", comments)
    try:
        types = json.loads(base64.urlsafe_b64decode(found[1]))["variable_types"] if found else {}
        return frozenset(parameter_name(name) for name, is_bit in types.items() if is_bit)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise Unreadable("its pyzx-metadata comment is damaged") from None


def _drawn(figure: Figure, styles: Styles) -> Drawn:
    try:
        if figure.body is None:
            raise Unreadable(figure.cause)
        picture = read_picture(figure.body, figure.line)
        ends = {end for stroke in picture.strokes for end in (stroke.source, stroke.target)}
        bits = _declared_bits(figure.comments)
        dialect = Dialect(picture.exported, bits, frozenset(picture.marks) - ends)
        return Drawn(figure, chain_of(*pieces_of(picture, styles)), dialect)
    except Unreadable as reason:
        return Drawn(figure, Chain([Side(problem=str(reason))]))


def _doubted(side: Side, doubt: bool) -> Side:
    return replace(side, problem=side.problem or _IN_FORMULA) if doubt else side


def _inside(drawn: Drawn, reading: Reading) -> Iterator[Rule | Result]:
    figure, sides = drawn.figure, list(drawn.chain.sides)
    sides[0] = _doubted(sides[0], context.follows_operator(figure.before))
    sides[-1] = _doubted(sides[-1], context.precedes_operator(figure.after))
    steps = zip(drawn.chain.relations, pairwise(sides), strict=True)
    signed = [(relation.sign, relation.line, pair) for relation, pair in steps if relation.sign]
    for number, (sign, line, pair) in enumerate(signed, 1):
        name = figure.name if len(signed) == 1 else f"{figure.name}-{number}"
        terms = [(drawn, side) for side in pair]
        yield reading.equation(name, (figure.file, line), sign, terms)


def _between(
    before: Drawn, after: Drawn, sign: Sign, scaled: bool, reading: Reading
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
    return reading.equation(name, (file, max(line, 1)), sign, terms)


def _read(file: str, choice: str | None) -> tuple[list[Drawn], Styles]:
    styles = load_styles(choice)
    document = read_document(file)
    if not document.figures and file.lower().endswith(".tikz"):
        raise InputError("the file holds no tikzpicture")
    styles = styles.for_document(document.texts.values(), style_sheets(file))
    if choice is None and (other := _OTHER_SYSTEMS.search(document.texts[file])):
        raise InputError(f"its title speaks of {other[1].lower()}s; --styles reads it as qubit ZX")
    return [_drawn(figure, styles) for figure in document.figures], styles


def read_equations(file: str, up_to: UpTo, choice: str | None) -> list[Entry]:
    figures, styles = _read(file, choice)
    reading = Reading(styles, up_to)
    reading.learn_boxes(figures)
    links = [None, *(context.link(drawn.figure.before) for drawn in figures[1:]), None]
    entries: list[Entry] = []
    for index, drawn in enumerate(figures):
        figure, link = drawn.figure, links[index]
        if link:
            drawn.factor = link[1]
            scaled = links[index - 1] is not None
            entries.append(_between(figures[index - 1], drawn, link[0], scaled, reading))
        inside = list(_inside(drawn, reading))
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
        return Reading(styles).diagrams([(figures[0], figures[0].chain.sides[0])])[0][0]
    except Unreadable as reason:
        raise InputError(f"the figure is no plain diagram: {reason}") from None
