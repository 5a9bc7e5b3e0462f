"""The entries of some files by name, each built when it is first asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from verifier import limits
from verifier.diagram.labels import FALSE, ZERO
from verifier.diagram.rules import Family, Proof, Rule
from verifier.diagram.terms import GENERATORS, Diagram, Node, scalar
from verifier.errors import InputError, Undecided, fault
from verifier.formats.spelling import suggestion
from verifier.results import Result

if TYPE_CHECKING:
    from verifier.formats.document import Packed

Kind = Literal["rule", "family", "proof"]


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


@dataclass(eq=False, slots=True)
class Draft:
    """An entry of which only the name and kind have been read."""

    name: str
    kind: Kind
    file: str
    line: int
    source: Packed | InputError
    named: bool = True  # by the entry itself, not after its file
    guessed: bool = False  # the file's encoding


def error_result(name: str, kind: str, error: InputError, file: str, line: int | None) -> Result:
    shown: Literal["rule", "proof"] = "proof" if kind == "proof" else "rule"
    return Result(name, shown, error.file or file, error.line or line, "error", error.cause)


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
            except Exception as error:  # whatever it is, it must hide no other entry
                cause = error if isinstance(error, InputError) else InputError(_cause(error))
                result = error_result(draft.name, draft.kind, cause, draft.file, draft.line)
                self.built[draft] = result
            finally:
                self.open.pop()
        return self.built[draft]

    def read(self, draft: Draft) -> Rule | Family | Proof:
        from verifier.formats.entries import EntryReader

        if isinstance(draft.source, InputError):
            raise draft.source
        source = draft.source.unpacked()
        reader = EntryReader(draft.file, self.family, draft.guessed)
        if draft.kind == "proof":
            rule = self.find(draft.name)
            return reader.proof(source, draft.name, rule.params if rule else ())
        if draft.named and (first := self.first[draft.name]) is not draft:
            raise InputError(f"duplicate name: {draft.name} is already defined at {_place(first)}")
        if draft.kind == "rule":
            return reader.rule(source, draft.name)
        family = reader.definition(source)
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


def _cause(error: Exception) -> str:
    if isinstance(error, RecursionError):
        return "the entry is nested too deeply"
    return str(error) if isinstance(error, Undecided) else fault(error)


def _within_depth(depth: int) -> int:
    if depth > limits.FAMILY_DEPTH:
        raise InputError(f"families use one another more than {limits.FAMILY_DEPTH} deep")
    return depth


def _place(entry: Draft | Rule | Proof | Result) -> str:
    return f"{entry.file}:{entry.line}" if entry.line else str(entry.file)
