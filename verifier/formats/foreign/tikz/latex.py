"""The little of LaTeX's syntax that figures need: comments, groups, options and signs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Literal

Options = tuple[tuple[str, str], ...]
Sign = Literal["equal", "proportional", "definition", "other"]


class Unreadable(Exception):
    """Something that is no plain diagram, or not beyond doubt. Its equation is skipped."""


_HIDDEN = re.compile(
    r"\\[\\%]|%[^\n]*|\\verb\*?([^\sA-Za-z])[^\n]*?\1"
    r"|\\begin\{(comment|verbatim|lstlisting|minted)\}.*?(?:\\end\{\2\}|\Z)"
    r"|(?<![A-Za-z@])\\iffalse\b.*?(?:\\(?:fi|else)\b|\Z)",
    re.DOTALL,
)
_SPACING = (
    r"\\[,;:! ]|~|\\(?:q?quad|enspace|thinspace|hfill)\b|\\[hv](?:space\*?|phantom)\{[^{}]*\}"
)
_FONTS = (
    r"\\(?:tiny|scriptsize|footnotesize|small|normalsize|[lL]arge|LARGE|[hH]uge|boldmath"
    r"|(?:display|text|script|scriptscript)style|ensuremath|mathrel|mathop|mathbin|limits"
    r"|left|right|[bB]igg?[lr]?|mathrm|mathit|textrm|text|mbox|smash)(?![A-Za-z])"
)
_LOOKS = re.compile(rf"\\\\|\$|\\[()]|{_SPACING}|{_FONTS}")
_SIGNS: dict[Sign, str] = {
    "equal": r"=|\\eq(?:\{.*\})?",
    "proportional": r"\\propto|\\approx|\\simeq|∝|≈",
    "definition": r":=|=:|\\coloneqq?|\\eqqcolon|\\triangleq|\\defeq|\\doteq",
    "other": r"\\neq?|\\not=|≠|\\(?:sim|cong|equiv|leq?|geq?|to|mapsto|iff|implies|leadsto)"
    r"|\\[A-Za-z]*arrow|\\longmapsto|[<>]",
}


def without_comments(text: str) -> str:
    """The text that LaTeX typesets, with every line where it was."""
    return _HIDDEN.sub(
        lambda found: found[0] if found[0] in ("\\\\", "\\%") else "\n" * found[0].count("\n"), text
    )


def outside_braces(text: str, start: int = 0) -> Iterator[tuple[int, str]]:
    """The characters that are in no `{…}`, with their places. A group counts as its last brace."""
    depth = 0
    for found in re.compile(r"\\.|.", re.DOTALL).finditer(text, start):
        depth += (found[0] == "{") - (found[0] == "}")
        if depth <= 0:
            yield found.start(), found[0]


def group(text: str, start: int) -> tuple[str, int]:
    """What is in the `{…}`, `[…]` or `(…)` that opens at `start`, and the place after it."""
    closer = {"{": "}", "[": "]", "(": ")"}.get(text[start : start + 1])
    for place, character in outside_braces(text, start) if closer else ():
        if character == closer:
            return text[start + 1 : place], place + 1
    raise Unreadable("a bracket is missing")


def unwrapped(text: str) -> str:
    text = text.strip()
    while text.startswith("{") and text.endswith("}"):
        if next(outside_braces(text), (0, ""))[0] != len(text) - 1:
            break
        text = text[1:-1].strip()
    return text


def options(text: str) -> Options:
    """`key=value, key` as pairs. `style=S` is the same as `S`."""
    cuts = [-1, *(place for place, c in outside_braces(text) if c == ","), len(text)]
    found = []
    for start, end in zip(cuts, cuts[1:], strict=False):
        key, _, value = (
            unwrapped(" ".join(p.split())) for p in text[start + 1 : end].partition("=")
        )
        if key == "style":
            found += [(part.strip(), "") for part in value.split(",") if part.strip()]
        elif key:
            found.append((key, value))
    return tuple(found)


def plain(label: str) -> str:
    """A label without what only changes its looks."""
    return unwrapped(re.sub(r"\{\s*\}", " ", _LOOKS.sub(" ", label)))


def sign(label: str) -> Sign | None:
    """The relation that a label shows, whatever rule names stand above or below it."""
    text, notes = plain(label), ""
    try:
        while stacked := re.match(r"\\(?:overset|underset|stackrel)\s*(?=\{)", text):
            note, end = group(text, stacked.end())
            text, notes = unwrapped(text[end:]), f"{notes} {note}"
        if scripted := re.match(r"(\{?\s*=\s*\}?)\s*[_^]\s*(?=\{)", text):
            note, end = group(text, scripted.end())
            text, notes = unwrapped(scripted[1]) + text[end:], f"{notes} {note}"
    except Unreadable:
        return None
    text = "".join(text.split())
    for kind, pattern in _SIGNS.items():
        if re.fullmatch(pattern, text):
            return "definition" if re.fullmatch(r"(?i)\W*def(n|inition)?\W*", notes) else kind
    return "other" if re.match(r"\\x(?:left|right)arrow", text) else None


def is_dots(label: str) -> bool:
    return bool(re.search(r"\\[a-z]?dots|\.\s*\.\s*\.|[…⋮⋯]|(?:\\cdot\s*){3}", label))
