"""Finding the word that a user meant."""

from collections.abc import Iterable
from difflib import get_close_matches

# Words that are too far from ours for a comparison of letters to find.
_SYNONYMS = {"lhs": "left", "rhs": "right", "description": "about", "title": "name", "id": "name"}
_SYNONYMS |= {"conditions": "where", "condition": "where", "when": "where", "if": "when"}
_SYNONYMS |= {"rule": "by", "rules": "by", "using": "by", "variables": "params", "vars": "params"}
_SYNONYMS |= {"in": "inputs", "out": "outputs", "type": "kind", "angle": "real", "float": "real"}
_SYNONYMS |= {"int": "integer", "bool": "bit", "nat": "size", "natural": "size", "theorem": "lemma"}


def likely(word: str, known: Iterable[str]) -> str | None:
    by_case = {name.lower(): name for name in known}
    word = word[:100].lower()
    close = [name for name in (word, _SYNONYMS.get(word, word)) if name in by_case]
    close += [name for name in by_case if sorted(name) == sorted(word)]  # letters swapped
    close += get_close_matches(word, by_case)
    return by_case[close[0]] if close else None


def suggestion(word: str, known: Iterable[str], listing: str = "") -> str:
    names = list(known)
    if guess := likely(word, names):
        return f"; did you mean {guess!r}?"
    return f"; {listing} {', '.join(names)}" if listing else ""


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:60] + "…")
