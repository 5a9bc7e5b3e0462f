"""What the names of TikZ styles stand for."""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from verifier import limits
from verifier.errors import InputError
from verifier.formats.foreign.data import brief
from verifier.formats.foreign.tikz import latex
from verifier.formats.foreign.tikz.latex import Options, Unreadable
from verifier.formats.foreign.tikz.picture import NUMBER
from verifier.formats.text import read_text


class Meaning(NamedTuple):
    kind: str  # one of NODES or EDGES
    apex: complex | None = None  # where a triangle points


# `hadamard` is H, or HBox among other H boxes. `none` is a boundary, a bend or a text.
NODES: tuple[str, ...] = (
    "Z",
    "X",
    "Pink",
    "ZBox",
    "H",
    "HBox",
    "hadamard",
    "T",
    "Tinv",
    "W",
    "W input",
)
NODES += ("Scalar", "none")
EDGES = ("wire", "hadamard edge")
POINTED = ("T", "Tinv", "W")
_DIRECTIONS = {"right": 1, "up": 1j, "left": -1, "down": -1j}


def _meaning(text: str) -> Meaning | None:
    kind, _, direction = text.rpartition(" ")
    if kind in POINTED and direction in _DIRECTIONS:
        return Meaning(kind, _DIRECTIONS[direction])
    return Meaning(text) if text in NODES + EDGES else None


def _table(names: Mapping[str, str]) -> dict[str, Meaning]:
    pairs = (
        (name, _meaning(meant)) for meant, listed in names.items() for name in listed.split(",")
    )
    return {name.strip(): meaning for name, meaning in pairs if meaning}


def _key(name: str) -> str:
    return name.lower().replace("_", " ")


def _spiders(*colours: str) -> str:
    shapes = ("dot", "phase dot", "spider", "phase spider", "node", "phase node", "phase")
    return ",".join(f"{colour} {shape}" for colour in colours for shape in shapes)


_PYZX = _table(
    {
        "none": "none, empty, boundary, text, label, dummy node",
        "Z": "z," + _spiders("z"),
        "X": "x," + _spiders("x"),
        "ZBox": "z box, zbox, zbox phase",
        "hadamard": "hadamard, h, small hadamard",
        "W": "w, w triangle, w output",
        "W input": "w input",
        "wire": "simple, w edge, w io edge",
        "hadamard edge": "hadamard edge",
    }
)
_ALGEBRAIC = _PYZX | _table(
    {
        "Z": "gn, gn phase",
        "Pink": "rn, rn phase," + _spiders("pink"),
        "ZBox": "gbox",
        "H": "newh, h box, hadamard",
        "HBox": "hbox, zhbx",
        "T up": "triangle",
        "T down": "dtriangle",
        "T left": "vtriang",
        "T right": "vrt",
        "Tinv up": "triangle inverse",
        "W down": "bspider",
        "W up": "dbspider",
        "Scalar": "scalar, empty diagram",
    }
)
_COMMON = _ALGEBRAIC | _table(
    {
        "none": "tiny none, wire label",
        "Z": _spiders("green", "white"),
        "X": "rn, rn phase," + _spiders("red", "gray", "grey"),
        "ZBox": "green box, green box phase, green phase box",
        "hadamard": "hadamard, h box, had",
    }
)
_ALGEBRAIC_ONLY = re.compile(r"(?:style\s*=\s*\{?|tikzstyle\s*\{)(?:gbox|d?bspider|d?triangle)\b")
_NEVER_PINK = re.compile(r"style\s*=\s*\{?rn(?:_phase)?\b[^;\n]{0,200}\\(?:t?frac|alpha|beta)\b")
_LOOKS = re.compile(
    r"font|(inner|outer) [xy]?sep|minimum \w+|text( \w+)?|tikzit \w+|line (width|cap|join)|-"
    r"|(semi|very |ultra )?thi(ck|n)|rounded corners|shorten [<>]|auto"
)
_TURNS = ("rotate", "scale", "xscale", "yscale", "shape border rotate", "regular polygon rotate")
BENDS = ("bend left", "bend right", "in", "out", "looseness", "loop", "relative", "--")


def number(key: str, value: str) -> float:
    if not re.fullmatch(NUMBER, value):
        raise Unreadable(f"the option {brief(f'{key}={value}')} is not a plain number")
    return float(value)


def turned(degrees: float) -> complex:
    return cmath.rect(1, math.radians(degrees))


def _transformed(apex: complex, options: Options) -> complex:
    for key, value in reversed(options):  # each option acts inside those before it
        if key == "rotate":
            apex *= turned(number(key, value))
        elif key in ("scale", "xscale", "yscale") and number(key, value) < 0:
            apex = {"scale": -apex, "xscale": -apex.conjugate(), "yscale": apex.conjugate()}[key]
    return apex


@dataclass(frozen=True)
class Styles:
    names: Mapping[str, Meaning]
    own: Mapping[str, Meaning] = field(default_factory=dict)  # from the user's file
    preset: str | None = None
    definitions: Mapping[str, Options] = field(default_factory=dict)  # from \tikzstyle

    def for_document(self, texts: Iterable[str], sheets: Iterable[str]) -> Styles:
        """With the definitions in all these, and with what the texts show `rn` to be."""
        texts = list(texts)
        found = {name: given for text in (*sheets, *texts) for name, given in _definitions(text)}
        algebraic = self.preset is None and any(map(_ALGEBRAIC_ONLY.search, texts))
        algebraic = algebraic and not any(map(_NEVER_PINK.search, texts))
        names = {**self.names, **_ALGEBRAIC} if algebraic else self.names
        return replace(self, names=names, definitions={**found, **self.definitions})

    def named(self, name: str) -> Meaning | None:
        return self.own.get(name) or self.names.get(_key(name))

    def _spelt_out(self, options: Options) -> Options:
        """With each defined style replaced by its definition."""
        done: list[tuple[str, str]] = []
        rest, seen = list(options), set()
        while rest:
            key, value = rest.pop(0)
            if key in self.definitions and not value and key not in seen:
                seen.add(key)
                rest[:0] = self.definitions[key]
            else:
                done.append((key, value))
        return tuple(done)

    def _apex(self, name: str, known: complex | None, options: Options) -> complex | None:
        spelt = self._spelt_out(options)
        given = {value if key == "shape" else key: value for key, value in spelt}
        border = given.get("shape border rotate") or given.get("regular polygon rotate")
        if "isosceles triangle" in given:
            known = turned(90 * round(number("shape border rotate", border or "0") / 90))
        elif given.get("regular polygon sides") == "3":
            known = turned(90 + number("shape border rotate", border or "0"))
        elif name in self.definitions and name not in self.own:
            return None
        elif border:
            raise Unreadable(f"the shape of {brief(name)} is turned, but is not defined here")
        else:
            spelt = options
        return known and _transformed(known, spelt)

    def _split(self, options: Options, kinds: tuple[str, ...]) -> tuple[list[str], list[str]]:
        """The styles among the options, and the keys that could change what is shown."""
        names, strange = [], []
        for key, value in options:
            meaning = None if value else self.named(key)
            if meaning and meaning.kind in kinds:
                names.append(key)
            elif not _LOOKS.fullmatch(key):
                strange.append(key)
        return names, strange

    def node(self, options: Options) -> Meaning:
        names, strange = self._split(options, NODES)
        if strange := [key for key in strange if key not in _TURNS] + names[1:]:
            raise Unreadable(f"the node style {brief(strange[0])} is not known; see --styles")
        meaning = self.named(names[0]) if names else None
        if meaning and meaning.kind in POINTED:
            return Meaning(meaning.kind, self._apex(names[0], meaning.apex, options))
        return meaning or Meaning("none")

    def is_hadamard_edge(self, options: Options) -> bool:
        names, strange = self._split(options, (*EDGES, "none", "H", "hadamard"))
        for key in strange:
            spelt = self._spelt_out(((key, ""),))
            if key not in BENDS and not all(_LOOKS.fullmatch(part) for part, _ in spelt):
                what = (
                    "a brace" if "brace" in key else f"a stroke of the unknown style {brief(key)}"
                )
                raise Unreadable(f"it has {what}")
        kinds = {meaning.kind for name in names if (meaning := self.named(name))}
        return not kinds <= {"wire", "none"}


def _definitions(text: str) -> Iterable[tuple[str, Options]]:
    pattern = r"\\tikzstyle\s*\{([^{}]*)\}\s*=?\s*(?=\[)|[{,]\s*([\w ]{1,80})/\.style\s*=\s*(?=\{)"
    for found in islice(re.finditer(pattern, text), limits.TIKZ_STATEMENTS):
        try:
            given, _ = latex.group(text[found.end() : found.end() + limits.TEX_GROUP], 0)
        except Unreadable:
            continue
        yield (found[1] or found[2] or "").strip(), latex.options(given)


def style_sheets(file: str) -> Iterator[str]:
    """A figure's styles are kept beside it, or beside its folder."""
    folder = Path(file).absolute().parent
    for sheet in sorted(folder.glob("*.tikzstyles")) or sorted(folder.parent.glob("*.tikzstyles")):
        with suppress(InputError):
            yield latex.without_comments(read_text(sheet)) if sheet.is_file() else ""


def _own_names(text: str, file: str) -> dict[str, Meaning]:
    from verifier.formats.document import Broken, Table, Text, read_entries

    entries = [e if isinstance(e, Broken) else e.unpacked() for e in read_entries(text)]
    if entries and isinstance(entries[0], Broken):
        raise InputError(entries[0].error.cause, file, entries[0].error.line)
    if len(entries) != 1 or not isinstance(entries[0], Table):
        raise InputError("a styles file has lines such as `green spider: Z`", file, 1)
    own: dict[str, Meaning] = {}
    for name, meant in entries[0].pairs():
        meaning = _meaning(meant.value) if isinstance(meant, Text) else None
        if meaning is None or not isinstance(name, Text):
            known = ", ".join(NODES + EDGES)
            cause = f"a style is one of: {known}; T, Tinv and W may add up, down, left or right"
            raise InputError(cause, file, meant.line)
        if own.setdefault(name.value, meaning) is not meaning:
            raise InputError(f"the style {brief(name.value)} is given twice", file, name.line)
    return own


def load_styles(choice: str | None) -> Styles:
    """`algebraic`, `pyzx`, or a file that adds to the common names."""
    if choice is None:
        return Styles(_COMMON)
    if choice in ("algebraic", "pyzx"):
        return Styles(_ALGEBRAIC if choice == "algebraic" else _PYZX, preset=choice)
    try:
        text = read_text(choice)
    except InputError as error:
        cause = f"--styles takes algebraic, pyzx or a file, and {choice}: {error.cause}"
        raise InputError(cause) from None
    if found := dict(_definitions(latex.without_comments(text))):
        return Styles(_COMMON, definitions=found)
    return Styles(_COMMON, _own_names(text, choice))
