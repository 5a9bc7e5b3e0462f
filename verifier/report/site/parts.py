"""The pieces that pages and notebooks share: verdicts, counterexamples and pictures."""

from collections.abc import Mapping

from verifier.diagram.labels import Expr
from verifier.diagram.printer import show_expr
from verifier.report.pictures.drawing import Drawing
from verifier.report.pictures.equations import lettering
from verifier.report.pictures.maths import Formula
from verifier.report.pictures.svg import to_svg
from verifier.report.pictures.typeset import typeset
from verifier.report.site.markup import Html, facts, joined, tag
from verifier.results import Counterexample, Result


def picture(drawing: Drawing, title: str, zoom: float) -> Html:
    return Html(to_svg(drawing, title, zoom=zoom))


def formula(maths: Formula, text: str) -> Html:
    return tag("span.maths", Html(to_svg(lettering(maths), text, margin=1, card=False)))


def label(expr: Expr) -> Html:
    return formula(typeset(expr), show_expr(expr))


def badge(verdict: str) -> Html:
    return tag(f"span.badge.{verdict}", verdict)


def finding(result: Result) -> str:
    """The message, with the step and the reason of a failure."""
    heading = [f"step {result.step}"] if result.step and result.verdict == "failed" else []
    heading += [result.reason] if result.reason else []
    return f"{', '.join(heading)}: {result.message}" if heading else result.message


def _assignments(values: Mapping[str, object]) -> Html | None:
    text = ", ".join(f"{name} = {value}" for name, value in values.items())
    return tag("code", text) if text else None


def counterexample(example: Counterexample | None) -> Html:
    if example is None:
        return joined(None)
    factor = example.factor and tag("code", f"left = Scalar[{example.factor}] right")
    rows = [
        ("Values", _assignments(example.values)),
        ("Matrix entry", _assignments(example.entry)),
        ("Left side", tag("code", example.left)),
        ("Right side", tag("code", example.right)),
        ("Only a factor is wrong", factor),
    ]
    return tag("div.counterexample", tag("h3", "Counterexample"), facts(rows))
