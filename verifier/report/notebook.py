"""What Jupyter shows for a diagram, a rule and a result."""

from collections.abc import Sequence

from verifier.diagram.rules import Family, Rule
from verifier.diagram.terms import Diagram
from verifier.errors import InputError, Undecided
from verifier.report.pictures.equations import Sheet, draw
from verifier.report.pictures.svg import to_svg
from verifier.report.site.markup import Html, tag
from verifier.report.text import explanation, place
from verifier.results import Result

_COLOURS = {"sound": "#26803c", "proved": "#26803c", "unknown": "#8a6d00", "skipped": "#6b727b"}
_CELL = "text-align: left; vertical-align: top"


def svg(subject: Diagram | Rule | Family) -> str | None:
    """None, which makes Jupyter print text, if it cannot be drawn."""
    try:
        title = str(subject) if isinstance(subject, Diagram) else subject.name
        return to_svg(draw(subject, Sheet()), title)
    except (InputError, Undecided):
        return None


def _row(result: Result) -> Html:
    colour = _COLOURS.get(result.verdict, "#c01c28")
    paint = f"background: {colour}; color: #fff; padding: 0.1em 0.6em; border-radius: 1em"
    said = "\n".join(explanation(result))
    cells = (
        tag("b", result.verdict, style=paint),
        tag("b", result.name, title=place(result.file, result.line) or None),
        tag("pre", said, style="margin: 0; white-space: pre-wrap; background: none"),
    )
    return tag("tr", (tag("td", cell, style=_CELL) for cell in cells))


def html(results: Sequence[Result]) -> str:
    # The classes keep MathJax from reading dollar signs in a user's text.
    return str(tag("table.tex2jax_ignore.mathjax_ignore", map(_row, results)))
