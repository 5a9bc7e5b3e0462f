"""Reading the values of a YAML table, so that each error has the line that it is about."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from verifier.errors import InputError, Undecided
from verifier.formats.document import List, Table, Text, Value
from verifier.formats.keys import Keys
from verifier.formats.spelling import quoted, suggestion


@contextmanager
def at(text: Text, key: str) -> Iterator[None]:
    """Turns a line within the text, or none, into the line in the file."""
    try:
        yield
    except InputError as error:
        within = (error.line or 1) - 1 if text.layout else 0
        raise InputError(f"{key}: {error.cause}", line=text.line + within) from None
    except Undecided as error:
        raise InputError(f"{key}: {error}", line=text.line) from None


def _unbalanced(text: str) -> bool:
    return text.count("(") != text.count(")")


def _check_split(collection: List, key: str) -> None:
    """YAML ends an item of `[…]` or `{…}` at any comma, even one inside round brackets."""
    cut = [item for item in collection.items if isinstance(item, Text) and _unbalanced(item.value)]
    if collection.flow and len(cut) > 1:
        raise InputError(
            f"{key}: YAML splits {quoted(cut[0].value + ', …')} at its comma; put it in quotes",
            line=cut[0].line,
        )


def _pairs(table: Table, what: str) -> Iterator[tuple[Text, Value]]:
    _check_split(table, what)
    seen: dict[str, int] = {}
    for key, value in table.pairs():
        if not isinstance(key, Text):
            raise InputError(f"a key in {what} is not text; put it in quotes", line=key.line)
        if key.value in seen:
            cause = f"duplicate key {quoted(key.value)} (first on line {seen[key.value]})"
            raise InputError(cause, line=key.line)
        seen[key.value] = key.line
        yield key, value


def _text(value: Value, key: str) -> Text:
    if isinstance(value, Text):
        return value
    found = "a table" if isinstance(value, Table) else "a list"
    cause = f"{key}: expected text, found {found}; if it is meant as text, put it in quotes"
    raise InputError(cause, line=value.line)


def _between_commas(text: Text) -> Iterator[Text]:
    source, depth, start, line = text.layout or text.value, 0, 0, text.line
    for sign in re.finditer(r"[][(),]|\Z", source):
        if sign[0] == "" or (sign[0] == "," and depth == 0):
            part = source[start : sign.start()]
            if part.strip():
                yield Text(line, " ".join(part.split()), text.layout and part)
            start, line = sign.end(), line + (part.count("\n") if text.layout else 0)
        elif sign[0] != ",":
            depth += 1 if sign[0] in "([" else -1


class Fields:
    """A table whose keys have been checked. A key with nothing after it counts as left out."""

    def __init__(self, table: Value, keys: Keys, what: str) -> None:
        if not isinstance(table, Table):
            found = quoted(table.value) if isinstance(table, Text) else "a list"
            cause = f"expected {what}, with keys such as {' and '.join(list(keys)[:2])}"
            raise InputError(f"{cause}; found {found}", line=table.line)
        self.keys = keys
        self.line = table.line
        self.lines: dict[str, int] = {}
        self.values: dict[str, Value] = {}
        for key, value in _pairs(table, what):
            if key.value not in keys:
                hint = suggestion(key.value, keys, "the keys are")
                if table.flow and isinstance(value, Text) and not value.value:
                    hint = "; inside { }, a text with a comma in it needs quotes"
                raise InputError(f"unknown key {quoted(key.value)} in {what}{hint}", line=key.line)
            self.lines[key.value] = key.line
            if not isinstance(value, Text) or value.value.strip():
                self.values[key.value] = value
        for name, spec in keys.items():
            if spec.required and name not in self.values:
                cause = f"{name!r} is empty" if name in self.lines else f"{what} needs {name!r}"
                raise InputError(cause, line=self.lines.get(name, self.line))

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def text(self, key: str) -> Text:
        return self._chosen(_text(self.values[key], key), key)

    def word(self, key: str) -> str:
        return self.text(key).value.strip() if key in self else ""

    def texts(self, key: str) -> list[Text]:
        value = self.values.get(key, List(self.line))
        if type(value) is not List:
            return list(_between_commas(_text(value, key)))
        _check_split(value, key)
        return [part for item in value.items for part in _between_commas(_text(item, key))]

    def table(self, key: str) -> list[tuple[Text, Text]]:
        value = self.values.get(key, Table(self.line))
        if isinstance(value, Text) or (value.items and not isinstance(value, Table)):
            example = f"{{a: {(*self.keys[key].choices, '1')[0]}}}"
            raise InputError(f"{key}: expected a table, such as {example}", line=value.line)
        pairs = list(_pairs(value, key)) if isinstance(value, Table) else []
        for name, item in pairs:
            if isinstance(item, Text) and not item.value.strip():
                hint = "; put a space after the colon" if ":" in name.value else ""
                lacks = "type" if self.keys[key].choices else "value"
                cause = f"{key}: {quoted(name.value)} has no {lacks}{hint}"
                raise InputError(cause, line=name.line)
        return [(name, self._chosen(_text(item, key), key)) for name, item in pairs]

    def each(self, key: str, keys: Keys, what: Callable[[int], str]) -> list[Fields]:
        value = self.values.get(key, List(self.line))
        items = value.items if type(value) is List else [value]
        return [Fields(item, keys, what(number)) for number, item in enumerate(items, 1)]

    def _chosen(self, text: Text, key: str) -> Text:
        choices = self.keys[key].choices
        if not choices:
            return text
        word = " ".join(text.value.split())
        if word not in choices:
            hint = suggestion(word, choices, "choose from")
            raise InputError(f"{key}: unknown value {quoted(word)}{hint}", line=text.line)
        return Text(text.line, word)
