"""HTML in which a plain `str` is always text, and the frame of every page."""

import base64
import hashlib
from collections.abc import Iterable
from functools import cache
from html import escape
from importlib.resources import files

from verifier.report import visible

GENERATOR = '<meta name="generator" content="zx-verifier">'


class Html(str):
    """Markup of our own, which is not escaped again."""


Content = str | None | Iterable["Content"]


def joined(content: Content) -> Html:
    if isinstance(content, Html):
        return content
    if isinstance(content, str):
        return Html("\n".join(escape(visible(row)) for row in content.split("\n")))
    return Html("".join(map(joined, content or ())))


def tag(element: str, *content: Content, **attributes: str | None) -> Html:
    """`element` may carry classes, as in `p.note`."""
    name, *classes = element.split(".")
    given = {"class": " ".join(classes) or None, **attributes}
    pairs = (
        f' {key.replace("_", "-")}="{escape(visible(value))}"'
        for key, value in given.items()
        if value is not None
    )
    opening = f"<{name}{''.join(pairs)}>"
    return Html(opening if name == "input" else f"{opening}{joined(content)}</{name}>")


def listed(parts: Iterable[Content], separator: str = ", ") -> Html:
    return joined([piece for part in parts for piece in (separator, part)][1:])


def facts(rows: Iterable[tuple[str, Content]]) -> Html:
    """A two-column table, without the rows that are empty."""
    filled = ((name, text) for name, content in rows if (text := joined(content)))
    return tag(
        "table.facts", (tag("tr", tag("th", name), tag("td", text)) for name, text in filled)
    )


@cache
def _asset(name: str) -> str:
    return (files("verifier.report.site") / name).read_text(encoding="utf-8")


def document(title: str, *body: Content) -> str:
    """A page that stands alone. Its policy lets it load nothing, and run our script only."""
    script = _asset("site.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">{GENERATOR}\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"{tag('title', title)}\n<style>{_asset('site.css')}</style></head>\n"
        f"<body>{tag('main', body)}\n<script>{script}</script></body></html>\n"
    )
