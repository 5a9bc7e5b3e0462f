"""A proof on its page: the whole chain, and each step with what it rewrites."""

from collections.abc import Iterator, Mapping
from itertools import count

from verifier.diagram.printer import show_items
from verifier.errors import InputError, Undecided
from verifier.replay.record import Move
from verifier.report.pictures.chains import Chain, Link
from verifier.report.pictures.equations import Sheet, case_conditions, relation
from verifier.report.pictures.figures import Figure
from verifier.report.pictures.svg import to_svg
from verifier.report.site.contents import Argued, source
from verifier.report.site.markup import Content, Html, facts, listed, tag
from verifier.report.site.parts import badge, counterexample, finding, formula, picture

_SHEET = Sheet()
_STATES = {
    "false": "The two diagrams differ.",
    "refused": "The proof stops here.",
    "unchecked": "This step was not checked.",
}


def _cited(name: str, links: Mapping[str, str]) -> Html:
    return tag("a", name, href=links[name]) if name in links else tag("span", name)


def _sign(chain: Chain, link: Link, links: Mapping[str, str], target: str | None = None) -> Html:
    sign = relation(chain.rule, link.state).runs[0].text
    number = link.trace.number
    return tag(
        f"div.sign.{link.state}",
        tag("div.by", (_cited(name, links) for name in link.trace.by)),
        tag("a.relation" if target else "span.relation", sign, href=target),
        tag("div.number", tag("a", f"step {number}", href=target) if target else None),
    )


def _move(move: Move, links: Mapping[str, str]) -> Html:
    how = ["right to left"] * move.reverse + [move.values] * bool(move.values)
    return tag(
        "tr" if move.cited else "tr.silent",
        tag("td", _cited(move.rule, links), tag("div.note", "; ".join(how))),
        tag("td", tag("code", show_items(move.removed))),
        tag("td", tag("code", show_items(move.added))),
    )


def _details(link: Link, links: Mapping[str, str]) -> Html:
    trace = link.trace
    texts = [("Before", show_items(trace.before)), ("After", show_items(trace.after))]
    head = tag("tr", (tag("th", word) for word in ("Rewrite", "Removes", "Adds")))
    moves = tag("table.moves", head, (_move(move, links) for move in trace.moves))
    count = len(trace.moves)
    title = f"{count} rewrite{'s' * (count != 1)} checked by the kernel" if count else "As text"
    written = facts((name, tag("code", text)) for name, text in texts)
    return tag("details", tag("summary", title), written, moves if count else None)


def _step(
    chain: Chain, link: Link, sides: tuple[Figure, Figure], links: Mapping[str, str], name: str
) -> Html:
    before, after = (
        Html(to_svg(side.named, show_items(side.diagram.items), side.changed(sides[1]), zoom=1.45))
        for side in sides
    )
    by = [" by ", listed(_cited(n, links) for n in link.trace.by)] if link.trace.by else None
    return tag(
        f"section.step.{link.state}",
        tag("h4", f"Step {link.trace.number}", by, _case(chain, ", in the case ")),
        tag("p.state", _STATES[link.state]) if link.state in _STATES else None,
        tag(
            "div.chain",
            tag("div.before", before),
            _sign(chain, link, links),
            tag("div.after", after),
        ),
        _details(link, links),
        id=name,
    )


def _case(chain: Chain, lead: str) -> Content:
    return [lead, formula(case_conditions(chain.case), chain.case)] if chain.case else None


def _chain(chain: Chain, links: Mapping[str, str], names: Iterator[str]) -> tuple[Html, list[Html]]:
    """The chain as a paper prints it, and its steps one by one."""
    heading = tag("h3", _case(chain, "Case ")) if chain.case else None
    try:
        drawn = chain.figures()
    except (InputError, Undecided) as reason:
        texts = [(f"Step {link.trace.number}", _details(link, links)) for link in chain.links]
        return tag("div", heading, tag("p.note", f"Not drawn: {reason}"), facts(texts)), []
    cells = [tag("div.link", picture(_SHEET.first(drawn[0]), "the first diagram", 1.15))]
    steps = []
    for k, link in enumerate(chain.links):
        name, figure = next(names), drawn[k + 1]
        shown = picture(_SHEET.later(figure), f"after step {link.trace.number}", 1.15)
        cells.append(tag("div.link", _sign(chain, link, links, f"#{name}"), shown))
        steps.append(_step(chain, link, (drawn[k], figure), links, name))
    return tag("div", heading, tag("div.chain", cells)), steps


def proof_section(argued: Argued, number: int) -> Html:
    """`number` counts the proofs on the page, from 1."""
    result, prefix = argued.result, "" if number == 1 else f"proof-{number}-"
    names = (f"{prefix}step-{k}" for k in count(1))
    parts = [_chain(chain, argued.links, names) for chain in argued.chains]
    steps = [step for _, found in parts for step in found]
    controls = tag(
        "div.controls",
        tag("button.previous", "← Previous", type="button"),
        tag("span.position", aria_live="polite"),
        tag("button.next", "Next →", type="button"),
        hidden="",
    )
    legend = tag("p.note", "What a step changes is ", tag("mark", "highlighted"), ".")
    rows: list[tuple[str, Content]] = [
        ("Uses", listed(_cited(name, argued.links) for name in argued.links)),
        *argued.method,
        ("Source", f"{source(result.file)}:{result.line}" if result.file else None),
    ]
    return tag(
        "section.proof",
        tag("h2", "Proof ", badge(result.verdict)),
        tag("p", argued.about) if argued.about else None,
        tag("p.message", finding(result)),
        counterexample(result.counterexample),
        tag("div.card.overview", (whole for whole, _ in parts)) if parts else None,
        tag("div.stepper", tag("h3", "Step by step"), controls, steps, legend) if steps else None,
        facts(rows),
        id=f"{prefix}proof",
    )
