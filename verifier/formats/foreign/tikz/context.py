"""What the text around a figure does to it: joins it to the next, scales it, or puts conditions."""

from __future__ import annotations

import re
from collections.abc import Mapping

from verifier.diagram.labels import ONE, Expr, free_names
from verifier.diagram.terms import ParamType
from verifier.formats.foreign.tikz import formulas, latex
from verifier.formats.foreign.tikz.latex import Sign, Unreadable

_REACH = 400  # characters of text on each side of a figure
_LAYOUT = re.compile(
    r"\\\\(?:\[[^][]*\])?|&|\\(?:nonumber|notag)\b|\\(?:label|tag\*?)\{[^{}]*\}|\\[,;:! ]|~"
    r"|\\q?quad\b|\\hspace\*?\{[^{}]*\}"
)
_WRAPPERS = re.compile(r"\}?\s*\\endpgfgraphicnamed|\\(?:scale|raise)box\{[^{}]*\}\s*\{")
_MATHS = r"(?:equation|align|gather|multline|eqnarray|displaymath|split|aligned|center)\*?"
_RELATION = r"=\}*|\\(?:propto|approx|simeq)\}*"
_OPENS = re.compile(rf"(?:\$|\\[\[(]|\\begin\{{{_MATHS}\}}|[,;]|{_RELATION})\s*\{{*$")
_CLOSES = re.compile(
    rf"\}}*\s*(?:\$|\\[\])]|\\end\{{{_MATHS}\}}|[,;]|\.(?!\.)|{_RELATION}|\\(?:overset|stackrel))"
)
_OPERATOR = r"[+*^_-]|\\(?:otimes|circ|cdot|times|pm|oplus|[a-z]?dots)(?![A-Za-z])"
_CONDITION = re.compile(r"[=<>]|\\(?:neq?|leq?|geq?|equiv|notin)(?![A-Za-z])|\\in(?![A-Za-z])")


def _bare(text: str) -> str:
    return _LAYOUT.sub(" ", _WRAPPERS.sub(" ", text)).strip()


def link(between: str) -> tuple[Sign, Expr] | None:
    """The sign between two figures, and a number by which the second is multiplied."""
    text = _bare(between) if len(between) < _REACH else ""
    text = text.lstrip("} \n").rstrip("{ \n")
    if "$" in text or "\\[" in text:
        return None
    if sign := latex.sign(text):
        return sign, ONE
    for cut in re.finditer(_RELATION, text):
        if sign := latex.sign(text[: cut.end()]):
            try:
                factor = formulas.formula(text[cut.end() :])
            except Unreadable:
                return None
            return (sign, factor) if not free_names(factor) or "e^" in text else None
    return None


def _only_space(text: str) -> bool:
    """Whether a wide space or a new line is all that parts two figures."""
    return not _bare(text).strip("{} \n") and bool(re.search(r"\\qquad|\\\\", text))


def starts_clear(before: str) -> bool:
    """Whether nothing in front of a figure is part of its side of an equation."""
    return bool(_OPENS.search(_bare(before[-_REACH:]))) or _only_space(before)


def ends_clear(after: str) -> bool:
    return bool(_CLOSES.match(_bare(after[:_REACH]))) or _only_space(after)


def follows_operator(before: str) -> bool:
    return bool(re.search(rf"(?:{_OPERATOR})$", _bare(before[-_REACH:])))


def precedes_operator(after: str) -> bool:
    return bool(re.match(_OPERATOR, _bare(after[:_REACH])))


def hypothesis(before: str, after: str, types: Mapping[str, ParamType]) -> str | None:
    """A formula in the nearby text that restricts one of these variables."""
    before = re.split(r"\\end\{(?:proof|lemma|theorem)\}|\\(?:sub)*section", before)[-1]
    after = re.split(r"\n\s*\n|\\begin\{(?:proof|lemma|theorem)\}|\\end\{proof\}", after)[0]
    for text in (before[-_REACH:], after[:_REACH]):
        for inline in re.split(r"\$|\\[][()]", text):
            found = _CONDITION.search(inline)
            if not found or re.search(r"\\in\s*\\(?:mathbb|[RC]\b)|\\in\s*\[", inline):
                continue
            names = _variables(inline[: found.start()]) & types.keys()
            is_bit = re.search(r"\\in\s*\\\{\s*0\s*,\s*1\s*\\\}", inline)
            if any(not is_bit or types[name] != "bit" for name in names):
                return " ".join(inline.split())
    return None


def _variables(text: str) -> set[str]:
    names: set[str] = set()
    for part in text.rstrip(": ").replace("|", " ").split(","):
        try:
            names |= free_names(formulas.formula(part))
        except Unreadable:
            continue
    return names
