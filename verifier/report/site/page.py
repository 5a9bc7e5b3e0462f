"""The page of one rule or definition, with its proofs."""

from collections.abc import Iterator, Mapping

from verifier.diagram.printer import show_expr, show_wire
from verifier.diagram.rules import Family, Rule
from verifier.diagram.terms import Wire
from verifier.errors import InputError, Undecided
from verifier.formats.writer import dump
from verifier.report.pictures.drawing import Drawing
from verifier.report.pictures.equations import Sheet, draw_family, draw_rule
from verifier.report.site.contents import INDEX, Page, source
from verifier.report.site.markup import Content, Html, document, facts, joined, listed, tag
from verifier.report.site.matrices import matrices
from verifier.report.site.parts import badge, counterexample, finding, picture
from verifier.report.site.steps import proof_section

_SHEET = Sheet(width=780)
_THUMBNAIL = 430, 110  # the most pixels across and down


def _links(names: Mapping[str, str]) -> Html:
    return listed(tag("a", name, href=file) for file, name in names.items())


def _facts(statement: Rule | Family, page: Page) -> Iterator[tuple[str, Content]]:
    types = (f"{show_wire(Wire(p.name, p.shape))}: {p.type}" for p in statement.params)
    yield "Kind", statement.kind if isinstance(statement, Rule) else "a new kind of node"
    yield "Parameters", listed(tag("code", text) for text in types)
    yield "Conditions", listed(tag("code", show_expr(each)) for each in statement.where)
    if isinstance(statement, Rule):
        yield "Equality", f"up to a {statement.up_to}" if statement.up_to else "exact"
    yield "Defined nodes", _links({file: name for name, file in page.families.items()})
    yield "Used to prove", _links(page.cited_by)
    notes = statement.notes
    yield "Section", notes.section
    yield "Label", notes.label
    yield "Drawing", notes.drawing
    yield "Remark", notes.remark
    yield "Source", f"{source(statement.file)}:{statement.line}" if statement.file else None


def _drawing(statement: Rule | Family, page: Page) -> Drawing:
    if isinstance(statement, Family):
        return draw_family(statement, _SHEET)
    return draw_rule(statement, _SHEET, "false" if page.result.verdict == "unsound" else "passed")


def _frame(page: Page, figure: Content, more: Content) -> str:
    result, statement = page.result, page.statement
    body: list[Content] = [tag("nav", tag("a", "← All rules", href=INDEX))]
    body.append(tag("h1", result.name, " ", badge(result.verdict)))
    if statement:
        body += [
            tag("p.about", statement.notes.about) if statement.notes.about else None,
            figure,
            tag("p.message", finding(result)),
            counterexample(result.counterexample),
            facts(_facts(statement, page)),
            tag("details", tag("summary", "As text"), tag("pre", dump([statement]))),
        ]
    return document(f"{result.name}: {result.verdict}", body, more)


def plain_page(page: Page, cause: str) -> str:
    """The verdicts alone, for when the pictures could not be made."""
    proofs = (
        [tag("h2", "Proof ", badge(p.result.verdict), id="proof"), tag("p", finding(p.result))]
        for p in page.proofs
    )
    return _frame(page, tag("p.note", f"Not drawn: {cause}"), proofs)


def full_page(page: Page) -> tuple[str, Html]:
    """The page, and a small picture for the index."""
    figure = thumbnail = joined(None)
    if page.statement:
        try:
            drawing = _drawing(page.statement, page)
            figure = tag("div.card.statement", picture(drawing, page.result.name, 1.45))
            size = drawing.width + 20, drawing.up + drawing.down + 20
            zoom = min(0.95, *(most / own for most, own in zip(_THUMBNAIL, size, strict=True)))
            thumbnail = picture(drawing, page.result.name, zoom) if zoom > 0.3 else thumbnail
        except (InputError, Undecided) as reason:
            figure = tag("p.note", f"Not drawn: {reason}")
    proofs = [proof_section(argued, number) for number, argued in enumerate(page.proofs, 1)]
    matrix = matrices(page.statement, page.result) if isinstance(page.statement, Rule) else None
    more = [matrix, proofs] if page.result.verdict == "unsound" else [proofs, matrix]
    return _frame(page, figure, more), thumbnail
