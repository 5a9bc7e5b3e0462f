"""Rules, definitions and chains as whole pictures: diagrams, signs, citations and conditions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from verifier.diagram.labels import TRUE, Expr, Var, operands
from verifier.diagram.printer import AND
from verifier.diagram.rules import Family, Rule
from verifier.diagram.terms import Diagram, Node, Range
from verifier.report.pictures import maths
from verifier.report.pictures.cases import in_case, parse_case
from verifier.report.pictures.chains import Chain, Link, State
from verifier.report.pictures.drawing import (
    LABEL,
    NOTE,
    SIGN,
    Drawing,
    Role,
    Text,
    below,
    beside,
    fitted,
)
from verifier.report.pictures.figures import Figure, figures
from verifier.report.pictures.maths import Formula
from verifier.report.pictures.typeset import COMMA, typeset
from verifier.report.pictures.unrolling import unroll_wires

_GAP = 14  # on each side of a sign
_SPACE = maths.space(0.33, r"\ ")
_ROLES: dict[State, Role] = {"passed": "caption", "unchecked": "name"}
_LONGEST_NAME = 32  # letters of a cited rule's name over a sign


@dataclass(frozen=True)
class Sheet:
    """Where a picture is to go."""

    width: float = 760  # in pixels, past which a chain starts a new row
    names: bool = True  # False leaves out the boundary's names where position says enough

    def first(self, figure: Figure) -> Drawing:
        return figure.named if self.names else self.later(figure)

    def later(self, figure: Figure) -> Drawing:
        # A range may be drawn in different parts from one diagram to the next.
        wires = unroll_wires(figure.diagram.inputs + figure.diagram.outputs)
        ranged = any(isinstance(index, Range) for wire in wires for index in wire.index)
        return figure.named if ranged else figure.bare


def lettering(formula: Formula, role: Role = "caption", size: float = LABEL) -> Drawing:
    return fitted([Text(formula, 0, 0, size, role)])


def relation(rule: Rule, state: State = "passed") -> Formula:
    if state == "false":
        return maths.symbol("≠", r"\neq ") if not rule.up_to else maths.symbol("∝̸", r"\not\propto ")
    return maths.symbol("∝", r"\propto ") if rule.up_to else maths.symbol("=")


def _sign(rule: Rule, link: Link) -> Drawing:
    """The sign, under the rules that the step cites."""
    role = _ROLES.get(link.state, "fault")
    marks = [Text(relation(rule, link.state), 0, 0, SIGN, role)]
    for k, name in enumerate(reversed(link.trace.by)):
        short = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."
        marks.append(Text(maths.words(short), 0, -12 - 11 * k, NOTE, role))
    if link.state != "passed":
        verdict = "unchecked" if link.state == "unchecked" else f"step {link.trace.number}"
        marks.append(Text(maths.words(verdict), 0, 13, NOTE, role))
    return fitted(marks)


def _flowed(first: Drawing, rest: Iterable[tuple[Drawing, Drawing]], sheet: Sheet) -> Drawing:
    """Diagrams with a sign before each but the first. A new row starts with its sign."""
    rows = [first]
    for pair in rest:
        more = beside(pair, _GAP)
        if rows[-1].width + _GAP + more.width > sheet.width:
            rows.append(more.moved(_GAP, 0))
        else:
            rows[-1] = beside([rows[-1], more], _GAP)
    return below(rows, 26)


def conditions(exprs: Iterable[Expr]) -> Formula:
    exprs = [part for expr in exprs for part in operands("and", expr)] or [TRUE]
    parts = (typeset(expr, AND) if len(exprs) > 1 else typeset(expr) for expr in exprs)
    return maths.joined(maths.row(COMMA, _SPACE), parts)


def _clause(word: str, exprs: Sequence[Expr]) -> Drawing:
    return lettering(maths.row(maths.words(word), _SPACE, conditions(exprs)))


def case_conditions(case: str) -> Formula:
    exprs = parse_case(case)
    return conditions(exprs) if exprs else maths.words(case)


def _provisos(rule: Rule) -> Iterator[Drawing]:
    if rule.where:
        yield _clause("where", rule.where)
    if rule.up_to == "phase":
        yield lettering(maths.words("up to a phase"))


def _with_notes(main: Drawing, notes: Iterable[Drawing]) -> Drawing:
    """The notes centred under it."""
    parts = [main, *notes]
    width = max(part.width for part in parts)
    return below((part.moved((width - part.width) / 2, 0) for part in parts), 10)


def draw_diagram(diagram: Diagram, sheet: Sheet) -> Drawing:
    return sheet.first(Figure(diagram))


def draw_rule(rule: Rule, sheet: Sheet, state: State = "passed") -> Drawing:
    left, right = map(sheet.first, figures([rule.left, rule.right]))
    sign = lettering(relation(rule, state), "caption" if state == "passed" else "fault", SIGN)
    return _with_notes(_flowed(left, [(sign, right)], sheet), _provisos(rule))


def draw_family(family: Family, sheet: Sheet) -> Drawing:
    """A row for each clause. A family has no inputs, so its first wires are drawn as such."""
    head = Node(family.name, tuple(Var(param.name) for param in family.params), family.wires)
    half = len(family.wires) - len(family.wires) // 2 if len(family.wires) > 1 else 0
    inputs, outputs = family.wires[:half], family.wires[half:]
    frame = Diagram((head,), inputs, outputs, family.params, (family, *family.uses))
    box = sheet.first(Figure(frame))
    sign = lettering(maths.symbol(":="), size=SIGN)
    rows: list[Drawing] = []
    for clause in family.clauses:
        body = sheet.first(Figure(in_case(replace(frame, items=clause.body), [clause.when])))
        when = [] if clause.when == TRUE else [_clause("if", [clause.when])]
        start = Drawing(width=box.width) if rows else box
        rows.append(beside([start, sign, body, *when], _GAP))
    if family.entry is not None:
        rows.append(beside([box, _clause("has the entry", [family.entry])], _GAP))
    return _with_notes(below(rows, 22), [_clause("where", family.where)] if family.where else [])


def _draw_chain(chain: Chain, sheet: Sheet) -> Drawing:
    first, *later = chain.figures()
    signs = (_sign(chain.rule, link) for link in chain.links)
    body = _flowed(sheet.first(first), zip(signs, map(sheet.later, later), strict=True), sheet)
    if not chain.case:
        return body
    heading = maths.row(maths.words("Case"), _SPACE, case_conditions(chain.case))
    return below([lettering(heading), body], 12)


def draw_chains(chains: Sequence[Chain], sheet: Sheet) -> Drawing:
    provisos = _provisos(chains[0].rule) if chains else ()
    return _with_notes(below((_draw_chain(chain, sheet) for chain in chains), 30), provisos)


def draw(subject: Diagram | Rule | Family, sheet: Sheet) -> Drawing:
    if isinstance(subject, Diagram):
        return draw_diagram(subject, sheet)
    return draw_rule(subject, sheet) if isinstance(subject, Rule) else draw_family(subject, sheet)
