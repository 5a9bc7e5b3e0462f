"""YAML as a tree of texts, lists and tables that know their lines.

Only the YAML library's event parser is used. Its composer recurses (in C, fatally), its
constructor overwrites duplicate keys and guesses types, and neither bounds aliases.
"""

from __future__ import annotations

import pickle
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from verifier import limits
from verifier.errors import InputError

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_TOO_DEEP = f"the YAML is nested more than {limits.NESTING} deep"
_HARMLESS_TAGS = (None, *(f"tag:yaml.org,2002:{name}" for name in ("str", "seq", "map")))

# What editors and web pages leave in text. YAML would count the last three as line ends.
_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000\x85\u2028\u2029]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]|\x1a\\Z")
_BULLET = re.compile("^( *)[–−](?= )", re.MULTILINE)
_CURLY = re.compile("“([^“”]*)”|‘([^‘’]*)’")


@dataclass(slots=True)
class Text:
    line: int
    value: str
    layout: str | None = None  # the same words, with the line ends that they have from `line` on


@dataclass(slots=True)
class List:
    line: int
    items: list[Value] = field(default_factory=list)
    flow: bool = False  # written in brackets


@dataclass(slots=True)
class Table(List):
    """Its `items` are keys and values in turn. Duplicate keys are kept."""

    def pairs(self) -> Iterator[tuple[Value, Value]]:
        return zip(self.items[::2], self.items[1::2], strict=True)


@dataclass(slots=True)
class Broken:
    """An entry that is not YAML."""

    line: int
    source: str
    error: InputError


Value = Text | List


class Packed:
    """An entry, held in a fraction of its tree's memory: a rule set can have very many."""

    __slots__ = ("_data",)

    def __init__(self, value: Value) -> None:
        self._data = zlib.compress(pickle.dumps(value), 1)

    def unpacked(self) -> Value:
        value: Value = pickle.loads(zlib.decompress(self._data))
        return value


def read_entries(text: str) -> list[Packed | Broken]:
    """The entries of every document: each item of a list, or else the document itself."""
    text = _BULLET.sub(r"\1-", _SPACES.sub(" ", _INVISIBLE.sub("", text)))
    lines = text.split("\n")
    try:
        return list(_Composer(lines).entries(0, len(lines)))
    except InputError as error:
        whole = Broken(1, text, error)
    # A slip in one entry must not hide the rest, so each is now read by itself.
    composer = _Composer(lines)
    found: list[Packed | Broken] = []
    starts = _entry_starts(lines)
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        try:
            found += composer.entries(start, end)
        except InputError as error:
            found.append(Broken(start + 1, "\n".join(lines[start:end]), error))
    return found if any(isinstance(entry, Broken) for entry in found) else [whole]


def _entry_starts(lines: list[str]) -> list[int]:
    starts: list[int] = []
    bullet: str | None = None  # what begins an entry, "" if the document is not a list
    for number, line in enumerate(lines):
        if re.match(r"---(\s|$)", line):
            starts.append(number)
            bullet = None
        elif bullet is None and line.strip() and not line.lstrip().startswith(("#", "%")):
            listed = re.match(r" *-(?=\s|$)", line)
            bullet = listed[0] if listed else ""
            if listed or not starts:
                starts.append(number)
        elif bullet and f"{line} ".startswith(f"{bullet} "):
            starts.append(number)
    return starts or [0]


class _Composer:
    def __init__(self, lines: list[str]) -> None:
        self.lines = lines
        self.anchors: dict[str, tuple[Value, int, int]] = {}  # with its size and depth
        self.aliased = 0

    def entries(self, start: int, end: int) -> list[Packed]:
        text = "\n".join(self.lines[start:end]) + "\n"
        if odd := yaml.reader.Reader.NON_PRINTABLE.search(text):
            line = start + 1 + text.count("\n", 0, odd.start())
            raise InputError(f"the character U+{ord(odd[0]):04X} is not allowed", line=line)
        try:
            return list(map(Packed, self.compose(yaml.parse(text, Loader=_LOADER), start)))
        except yaml.MarkedYAMLError as error:
            raise self.syntax_error(error, start, end) from None
        except (yaml.YAMLError, ValueError, OverflowError) as error:  # bad escapes, as "\U9999…"
            raise InputError(f"not valid YAML: {error}", line=start + 1) from None

    def compose(self, events: Iterator[Any], start: int) -> Iterator[Value]:
        """Each entry, as soon as it ends."""
        opened: list[tuple[List, str | None, int]] = [(List(0), None, 0)]
        depths = [0]  # of the deepest value in each open collection
        size = 0
        value: Value
        for event in events:
            line = start + event.start_mark.line + 1
            if getattr(event, "tag", None) not in _HARMLESS_TAGS:
                raise InputError("YAML takes a leading ! for a tag; put it in quotes", line=line)
            if isinstance(event, yaml.ScalarEvent):
                value, anchor, before, depth = self.text(event, start), event.anchor, size, 0
                size += 1 + len(event.value)
            elif isinstance(event, yaml.CollectionStartEvent):
                kind = Table if isinstance(event, yaml.MappingStartEvent) else List
                opened.append((kind(line, [], bool(event.flow_style)), event.anchor, size))
                depths.append(0)
                size += 1
                _check_depth(len(opened), line)
                continue
            elif isinstance(event, yaml.CollectionEndEvent):
                (value, anchor, before), depth = opened.pop(), depths.pop() + 1
            elif isinstance(event, yaml.AliasEvent):
                value, added, depth = self.alias(str(event.anchor), line)
                anchor, before, size = None, size, size + added
                _check_depth(len(opened) + depth, line)
            else:
                continue
            if anchor:
                self.anchors[anchor] = (value, size - before, depth)
            depths[-1] = max(depths[-1], depth)
            parent, parent_anchor, _ = opened[-1]
            if len(opened) == 1:
                yield from _document_entries(value)
            elif len(opened) == 2 and type(parent) is List and not parent_anchor:
                yield value
            else:
                parent.items.append(value)

    def alias(self, name: str, line: int) -> tuple[Value, int, int]:
        # An anchor is known only once its value has ended, so that no value can hold itself.
        if name not in self.anchors:
            raise InputError(f"the alias *{name} has no complete anchor before it", line=line)
        if self.aliased + self.anchors[name][1] > limits.ALIAS_SIZE:
            raise InputError(
                f"the aliases stand for more than {limits.ALIAS_SIZE} characters", line=line
            )
        self.aliased += self.anchors[name][1]
        return self.anchors[name]

    def text(self, event: Any, start: int) -> Text:
        first, last = start + event.start_mark.line, start + event.end_mark.line
        value: str = event.value
        if not event.style and (quoted := _CURLY.fullmatch(value)):
            value = quoted[1] or quoted[2] or ""
        if event.style == '"' and re.search("[\ud800-\udfff]", value):
            raise InputError("an escape stands for half a character", line=first + 1)
        if first == last:
            return Text(first + 1, value)
        lines = self.lines[first : last + 1]
        lines[last - first :] = [line[: event.end_mark.column] for line in lines[last - first :]]
        lines[0] = "" if event.style in ("|", ">") else lines[0][event.start_mark.column :]
        layout = "\n".join(lines)
        layout = layout[1:-1] if event.style in ("'", '"') else layout
        return Text(first + 1, value, layout if layout.split() == value.split() else None)

    def syntax_error(self, error: yaml.MarkedYAMLError, start: int, end: int) -> InputError:
        marks = [mark for mark in (error.context_mark, error.problem_mark) if mark]
        numbers = [min(start + mark.line, end - 1) for mark in marks] or [start]
        # An unclosed quote or bracket is noticed late; the slip is where it opens.
        unclosed = re.search("quoted scalar|flow|simple key", error.context or "")
        number = numbers[0] if unclosed else numbers[-1]
        if "nesting depth" in (error.problem or ""):  # libyaml's scanner runs ahead of `compose`
            return InputError(_TOO_DEEP, line=number + 1)
        cause = " ".join(part for part in (error.problem, error.context) if part)
        hint = _hint(self.lines[numbers[-1]][:1000]) or _hint(self.lines[number][:1000])
        return InputError(f"not valid YAML: {cause}{hint}", line=number + 1)


def _document_entries(document: Value) -> list[Value]:
    if type(document) is List:
        return document.items
    return [] if isinstance(document, Text) and not document.value else [document]


def _check_depth(depth: int, line: int) -> None:
    if depth > limits.NESTING:
        raise InputError(_TOO_DEEP, line=line)


def _hint(line: str) -> str:
    """What to do about the ways in which the notation and YAML collide."""
    value = line.partition(": ")[2].strip()
    bare = re.sub(r"\"[^\"]*\"", '""', line)
    if re.match(r" *\t", line):
        return "; indent with spaces, not tabs"
    if line.lstrip().startswith("```"):
        return "; take out the Markdown fence"
    if re.search("[“”‘]", line):
        return '; use straight quotes (")'
    if re.match(r"\s*(- )?(left|right|to|is): +[-{*]", line):
        return f"; a diagram that begins with {value[0]} needs quotes round it"
    if indexed := re.search(r"(?:: +|^\s*- +)[\[{].*?(\w+\[[^\]]*\])", bare):
        return f'; inside [ ] or {{ }}, an item with {indexed[1]} in it needs quotes: "…"'
    if ": " in value and not value.startswith(("{", "[", '"', "'")):
        return "; a text with ': ' in it needs quotes round it"
    return ""
