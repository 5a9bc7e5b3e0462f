"""The entries of some files by name, each built when it is first asked for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import Literal

from verifier import limits
from verifier.diagram.labels import FALSE, ZERO
from verifier.diagram.rules import Family, Proof, Rule
from verifier.diagram.terms import GENERATORS, Diagram, Node, scalar
from verifier.errors import InputError, Undecided
from verifier.formats import keys
from verifier.formats.document import Broken, Table, Text, Value, read_entries
from verifier.formats.entries import EntryReader, check_format, entry_name
from verifier.formats.fields import likely, suggestion
from verifier.results import Result

Kind = Literal["rule", "family", "proof"]
_NAMED_BY: dict[Kind, str] = {"rule": "name", "family": "defines", "proof": "proves"}


@dataclass(frozen=True)
class Unusable(Rule):
    """Holds the place of a name whose entry is bad, or which is defined twice.

    Without it the name would mean the library's rule. It is ill-formed and its condition is
    false, so that it is neither sound nor applicable even to code that does not know of it.
    """

    cause: str = ""

    @staticmethod
    def named(name: str, cause: str, file: str | None, line: int | None) -> Unusable:
        left, right = Diagram((Node(f"<{cause}>", (), ()),)), Diagram((scalar(ZERO),))
        return Unusable(name, left, right, (FALSE,), file=file, line=line, cause=cause)


@dataclass(eq=False)
class Draft:
    """An entry of which only the name and kind have been read."""

    name: str
    kind: Kind
    file: str
    line: int
    source: Value | InputError
    named: bool = True  # by the entry itself, not after its file
    guessed: bool = False  # the file's encoding


def error_result(name: str, kind: str, error: InputError, file: str, line: int | None) -> Result:
    shown: Literal["rule", "proof"] = "proof" if kind == "proof" else "rule"
    return Result(name, shown, error.file or file, error.line or line, "error", error.cause)


def drafts(text: str, file: str, guessed: bool = False) -> list[Draft]:
    stem = entry_name(PurePath(file).stem)
    found: list[Draft] = []
    unnamed = 0
    for entry in read_entries(text):
        words = _words(entry)
        if isinstance(entry, Table) and len(entry.items) == 2 and "format" in words:
            try:
                check_format(entry.items[1])  # standing alone, it speaks for what follows
            except InputError as error:
                return [*found, Draft(stem, "rule", file, entry.line, error, named=False)]
            continue
        kind = _kind(words)
        name = entry_name(words.get(_NAMED_BY[kind], ""))
        name = re.split(r"[\[( ]", name)[0] if kind == "family" else name
        unnamed += not name
        source = entry.error if isinstance(entry, Broken) else entry
        default = stem if unnamed == 1 else f"{stem}-{unnamed}"
        found.append(Draft(name or default, kind, file, entry.line, source, bool(name), guessed))
    empty = InputError("the file holds no rule or proof")
    return found or [Draft(stem, "rule", file, 1, empty, named=False)]


def _words(entry: Value | Broken) -> dict[str, str]:
    """The entry's keys and their texts, as far as they can be made out."""
    pairs: list[tuple[str, str]] = []
    if isinstance(entry, Broken):
        pattern = r"(?:^|[\s{,])(name|proves|defines|left):[ \t]+[\"']?([^\n\"',{}#]*)"
        pairs = re.findall(pattern, re.sub(r"(?m)^[ \t]*#.*", "", entry.source))
    elif isinstance(entry, Table):
        texts = ((key, value) for key, value in entry.pairs() if isinstance(key, Text))
        pairs = [(key.value, v.value if isinstance(v, Text) else "") for key, v in texts]
    words = dict(reversed(pairs))
    # A mistyped `name` is reported under the name that was meant.
    known = {*keys.RULE, *keys.FAMILY, *keys.PROOF}
    for key in [key for key in words if key not in known][:10]:
        words.setdefault(likely(key, sorted(known)) or key, words[key])
    return words


def _kind(words: Mapping[str, str]) -> Kind:
    if "left" in words:
        return "rule"
    if "defines" in words:
        return "family"
    return "proof" if "proves" in words or "steps" in words else "rule"


class Catalogue(Mapping[str, Rule | Family]):
    """The rules and families of some files. With a `library`, they are a user's."""

    def __init__(
        self, entries: Iterable[Draft | Rule], library: Mapping[str, Rule | Family] | None
    ) -> None:
        self.library = library
        self.places: dict[str, list[Draft | Rule]] = {}
        self.first: dict[str, Draft] = {}  # among the entries that give their own name
        self.built: dict[Draft, Rule | Family | Proof | Result] = {}
        self.open: list[Draft] = []  # the families that are being built
        self.depths: dict[str, int] = {}
        for entry in entries:
            if entry.kind != "proof":
                self.places.setdefault(entry.name, []).append(entry)
                if isinstance(entry, Draft) and entry.named:
                    self.first.setdefault(entry.name, entry)

    def __iter__(self) -> Iterator[str]:
        return iter(self.places)

    def __len__(self) -> int:
        return len(self.places)

    def __contains__(self, name: object) -> bool:
        return name in self.places

    def __getitem__(self, name: str) -> Rule | Family:
        first, *others = self.places[name]
        if others:
            cause = f"{name} is defined twice, at {_place(first)} and {_place(others[0])}"
            return Unusable.named(name, cause, first.file, first.line)
        entry = self.build(first) if isinstance(first, Draft) else first
        if isinstance(entry, Rule | Family):
            return entry
        cause = f"{name} has an error, at {_place(entry)}"
        return Unusable.named(name, cause, entry.file, entry.line)

    def find(self, name: str) -> Rule | Family | None:
        return self.get(name) if name in self or self.library is None else self.library.get(name)

    def build(self, draft: Draft) -> Rule | Family | Proof | Result:
        if draft not in self.built:
            self.open.append(draft)
            try:
                self.built[draft] = self.read(draft)
            except (InputError, Undecided, RecursionError) as error:
                deep = isinstance(error, RecursionError)
                cause = InputError("the entry is nested too deeply" if deep else str(error))
                cause = error if isinstance(error, InputError) else cause
                result = error_result(draft.name, draft.kind, cause, draft.file, draft.line)
                self.built[draft] = result
            finally:
                self.open.pop()
        return self.built[draft]

    def read(self, draft: Draft) -> Rule | Family | Proof:
        if isinstance(draft.source, InputError):
            raise draft.source
        reader = EntryReader(draft.file, self.family, draft.guessed)
        if draft.kind == "proof":
            rule = self.find(draft.name)
            return reader.proof(draft.source, draft.name, rule.params if rule else ())
        if draft.named and (first := self.first[draft.name]) is not draft:
            raise InputError(f"duplicate name: {draft.name} is already defined at {_place(first)}")
        if draft.kind == "rule":
            return reader.rule(draft.source, draft.name, validate=self.library is not None)
        family = reader.definition(draft.source)
        depth = 1 + max((self.depths.get(used.name, 1) for used in family.uses), default=0)
        self.depths[family.name] = _within_depth(depth)
        return family

    def family(self, name: str) -> Family:
        first = self.places.get(name, [None])[0]
        if first is not None and first.kind != "family":
            raise InputError(f"{name} is a rule, not a kind of node; 'defines' makes a new kind")
        if first in self.open:
            circle = " uses ".join(draft.name for draft in self.open[self.open.index(first) :])
            raise InputError(f"{circle} uses {name}: a family may use itself, but not in a circle")
        _within_depth(len(self.open) - 1)
        found = self.find(name)
        if isinstance(found, Unusable):
            raise InputError(found.cause)
        if not isinstance(found, Family):
            own = [key for key, (entry, *_) in self.places.items() if entry.kind == "family"]
            hint = suggestion(name, [*GENERATORS, *own], "the kinds are")
            raise InputError(f"unknown kind of node {name!r}{hint}")
        return found


def _within_depth(depth: int) -> int:
    if depth > limits.FAMILY_DEPTH:
        raise InputError(f"families use one another more than {limits.FAMILY_DEPTH} deep")
    return depth


def _place(entry: Draft | Rule | Proof | Result) -> str:
    return f"{entry.file}:{entry.line}" if entry.line else str(entry.file)
