"""The rule that the two sides of one sign state."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise

from verifier.diagram.labels import ONE, Expr
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Notes, Rule
from verifier.diagram.terms import Diagram, Param, ParamType, scalar
from verifier.errors import InputError, Undecided
from verifier.formats.foreign.data import brief
from verifier.formats.foreign.sides import UpTo
from verifier.formats.foreign.tikz import boxes, context, formulas
from verifier.formats.foreign.tikz.chains import Chain, Side
from verifier.formats.foreign.tikz.diagrams import (
    DRAWN_BOX,
    Dialect,
    Drawing,
    boundaries,
    drawing_of,
    settle_hadamards,
)
from verifier.formats.foreign.tikz.document import Figure
from verifier.formats.foreign.tikz.latex import Sign, Unreadable
from verifier.formats.foreign.tikz.styles import Styles
from verifier.results import Result

_NO_EQUATION: dict[Sign, str] = {
    "definition": "it is a definition, not a claim",
    "other": "its sign is no equals sign",
}


@dataclass
class Drawn:
    """A figure as a chain. One that cannot be read is a single side with a problem."""

    figure: Figure
    chain: Chain
    dialect: Dialect = field(default_factory=Dialect)
    factor: Expr = ONE  # written in front of it in the text


Term = tuple[Drawn, Side]


@dataclass
class Reading:
    styles: Styles
    up_to: UpTo = None
    # None for a box that is defined twice.
    definitions: dict[boxes.Likeness, boxes.Definition | None] = field(default_factory=dict)

    def learn_boxes(self, figures: Iterable[Drawn]) -> None:
        for drawn in figures:
            steps = zip(drawn.chain.relations, pairwise(drawn.chain.sides), strict=True)
            for relation, (left, right) in steps:
                if relation.sign == "definition":
                    with suppress(Unreadable, Undecided):
                        self._define(drawn, left, right, relation.line)

    def _define(self, drawn: Drawn, left: Side, right: Side, line: int) -> None:
        found = list(boxes.boxes_of(left))
        stubs = boxes.stubs(left, found[0]) if len(found) == 1 and not left.problem else None
        if stubs is None:
            return
        outer = drawing_of(boxes.without(left, found), drawn.dialect).ends
        body = drawing_of(right, drawn.dialect)
        settle_hadamards(body)
        ends = [{end: outer[end] for end in stubs}, body.ends]
        one, two = boundaries(ends, drawn.dialect.exported)
        diagram = body.graph.diagram(two, ())
        named = dict(zip(one.inputs + one.outputs, diagram.inputs + diagram.outputs, strict=True))
        wires = {offset: named[end] for end, offset in stubs.items()}
        doubtful = found[0].likeness in self.definitions or formulas.variable_types(diagram.items)
        definition = None if doubtful else boxes.Definition(diagram, wires, line)
        self.definitions[found[0].likeness] = definition

    def _drawing(self, drawn: Drawn, side: Side, unfold: bool) -> Drawing:
        known = [
            (box, definition)
            for box in (boxes.boxes_of(side) if unfold else ())
            if (definition := self.definitions.get(box.likeness))
        ]
        drawing = drawing_of(boxes.without(side, [box for box, _ in known]), drawn.dialect)
        for number, (box, definition) in enumerate(known):
            made, ports = definition.copy(box, f"box{number}_")
            if not ports.keys() <= drawing.ends.keys():
                raise Unreadable(DRAWN_BOX)
            drawing.graph.scalars += made
            drawing.graph.ports.update(ports.items())
            drawing.ends = {end: way for end, way in drawing.ends.items() if end not in ports}
        if drawn.factor != ONE and side.pieces == drawn.chain.sides[0].pieces:
            drawing.graph.scalars.append(scalar(drawn.factor))
        return drawing

    def diagrams(self, terms: list[Term], unfold: bool = False) -> tuple[list[Diagram], list[str]]:
        """The sides with one boundary and one set of parameters, and how they were read."""
        drawings = [self._drawing(drawn, side, unfold) for drawn, side in terms]
        remarks = [settle_hadamards(*drawings)]
        marks = [pair for _, side in terms for piece in side.pieces for pair in piece.marks.items()]
        reds = {k.kind for m, k in marks if any(key in ("rn", "rn_phase") for key, _ in m.options)}
        if reds and self.styles.preset is None and "rn" not in self.styles.own:
            remarks.append(f"`rn` read as {min(reds)}")
        found = boundaries([d.ends for d in drawings], all(d.dialect.exported for d, _ in terms))
        sides = [d.graph.diagram(boundary, ()) for d, boundary in zip(drawings, found, strict=True)]
        types: dict[str, ParamType] = formulas.variable_types(sum((s.items for s in sides), ()))
        types |= {name: "bit" for drawn, _ in terms for name in drawn.dialect.bits & types.keys()}
        params = tuple(Param(name, types[name]) for name in sorted(types))
        return [replace(side, params=params) for side in sides], remarks

    def _rule(self, name: str, sign: Sign, terms: list[Term], unfold: bool) -> Rule:
        if sign in _NO_EQUATION:
            raise Unreadable(_NO_EQUATION[sign])
        (left, right), remarks = self.diagrams(terms, unfold)
        types = {param.name: param.type for param in left.params}
        if stated := context.hypothesis(terms[0][0].figure.before, terms[1][0].figure.after, types):
            raise Unreadable(f"it may rest on {brief(stated)} in the text, which is not read")
        where = formulas.divisors(left.items + right.items)
        if types:
            ranges = ", ".join(f"{kind} {variable}" for variable, kind in types.items())
            remarks.append(f"read as a claim for each {ranges}")
        remarks += [f"given {show_expr(condition)}" for condition in where]
        up_to = "scalar" if sign == "proportional" else self.up_to
        if up_to is None and self.styles.preset != "algebraic":
            remarks.append("scalars count, unless --up-to scalar is given")
        if unfold:
            remarks.append("each box is read as the document defines it")
        notes = Notes(remark="; ".join(filter(None, remarks)))
        return Rule(name, left, right, where, up_to, notes=notes)

    def _refuted(self, name: str, sign: Sign, terms: list[Term]) -> Rule | None:
        """A drawn box never counts as sound, but the document's own definition can refute it."""
        from verifier.semantics.decide import decide

        with suppress(Unreadable, Undecided, InputError):
            rule = self._rule(name, sign, terms, unfold=True)
            return rule if decide(rule).verdict == "unsound" else None
        return None

    def equation(
        self, name: str, place: tuple[str, int], sign: Sign, terms: list[Term]
    ) -> Rule | Result:
        try:
            rule = self._rule(name, sign, terms, unfold=False)
        except Unreadable as reason:
            boxed = self.definitions and str(reason) == DRAWN_BOX
            if not boxed or (refuted := self._refuted(name, sign, terms)) is None:
                return Result(name, "rule", *place, "skipped", str(reason))
            rule = refuted
        except Undecided as reason:
            return Result(name, "rule", *place, "unknown", str(reason))
        return replace(rule, file=place[0], line=place[1])
