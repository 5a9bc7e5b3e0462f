"""The front page: every verdict, with the faults first."""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping

from verifier.formats.loading import YAML_SUFFIXES
from verifier.report import summary
from verifier.report.site.contents import Contents, Page, source
from verifier.report.site.markup import Html, document, tag
from verifier.report.site.parts import badge, finding
from verifier.results import Result

_FINE = ("sound", "proved", "skipped")


def _finding(result: Result, link: str | None) -> Html:
    place = source(result.file) + (f":{result.line}" if result.line else "")
    name = tag("a", result.name, href=link) if link else result.name
    return tag(
        "tr.entry",
        tag("td.name", tag("span.note", "proof of ") if result.kind == "proof" else None, name),
        tag("td.verdicts", badge(result.verdict)),
        tag("td", tag("div.message", finding(result)), tag("div.note", place)),
    )


def _faults(contents: Contents) -> Iterator[Html]:
    yield from (_finding(r, None) for r in contents.pageless if r.verdict not in _FINE)
    for page in contents.pages:
        if page.statement and page.result.verdict not in _FINE:
            yield _finding(page.result, page.file)
        for argued in page.proofs:
            if argued.result.verdict not in _FINE:
                yield _finding(argued.result, f"{page.file}#proof")


def _row(page: Page, thumbnail: Html | None) -> Html:
    about = page.statement.notes.about if page.statement else page.result.message
    proofs = (tag("a", badge(p.result.verdict), href=f"{page.file}#proof") for p in page.proofs)
    return tag(
        "tr.entry",
        tag("td.name", tag("a", page.result.name, href=page.file), tag("div.note", about)),
        tag("td.verdicts", badge(page.result.verdict) if page.statement else None, proofs),
        tag("td.thumbnail", tag("a", thumbnail, href=page.file, tabindex="-1")),
    )


def _heading(page: Page) -> str:
    """Its file. Other tools keep one rule to a file, so theirs go by folder."""
    if not page.given:
        return "What these rest on"
    file = source(page.result.file)
    return file if file.lower().endswith(YAML_SUFFIXES) else os.path.dirname(file) or "Other files"


def index_page(contents: Contents, thumbnails: Mapping[str, Html]) -> str:
    groups: dict[str, list[Html]] = defaultdict(list)
    groups["Needs attention"] += _faults(contents)
    for page in sorted(contents.pages, key=lambda page: not page.given):
        groups[_heading(page)].append(_row(page, thumbnails.get(page.file)))
    groups["Skipped"] += (_finding(r, None) for r in contents.pageless if r.verdict == "skipped")
    return document(
        "Rules and proofs",
        tag("h1", "Rules and proofs"),
        tag("p.summary", summary(contents.results)),
        tag("input.filter", type="search", placeholder="Filter", aria_label="Filter", hidden=""),
        (
            tag("section.group", tag("h2", heading), tag("table.entries", rows))
            for heading, rows in groups.items()
            if rows
        ),
    )
