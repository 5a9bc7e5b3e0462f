"""From paths to entries, and to the scope in which their proofs are replayed."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal, cast

from verifier.diagram.rules import Family, Proof, Rule, Scope
from verifier.diagram.terms import GENERATORS
from verifier.errors import InputError
from verifier.formats import foreign, keys, library
from verifier.formats.catalogue import Catalogue, Draft, Unusable, error_result
from verifier.formats.foreign.derivation import Derivation
from verifier.formats.spelling import likely
from verifier.formats.text import os_cause, plain_lines, read_decoded
from verifier.results import Result

Entry = Rule | Family | Proof | Result | Derivation

YAML_SUFFIXES = (".yaml", ".yml")
_TOOL_FOLDERS = ("__pycache__", "node_modules", "site-packages")
_OURS = re.compile(
    rf"\b(left|right|lhs|rhs|proves|defines|by)[\"']?\s*:|\b({'|'.join(GENERATORS)})[\[(]",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class LoadOptions:
    """How other tools' files are read."""

    styles: str | None = None  # a file of TikZ styles
    up_to: Literal["scalar", "phase"] | None = None


class Loaded:
    """Entries in file order, with their scope. A Result is an entry that is already settled."""

    def __init__(
        self, scope: Scope, entries: Iterable[Entry] | Callable[[], Iterable[Entry]]
    ) -> None:
        self.scope = scope
        self._entries = entries if callable(entries) else tuple(entries)

    @cached_property
    def entries(self) -> tuple[Entry, ...]:
        return tuple(self._entries() if callable(self._entries) else self._entries)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)

    def __getitem__(self, name: str) -> Rule | Family:
        """The rule or definition that a name means here, or else in the library."""
        found = self.scope.find(name)
        if found is None:
            raise KeyError(name)
        if isinstance(found, Unusable):
            raise InputError(found.cause)
        return found


def load(paths: Iterable[str | os.PathLike[str]], options: LoadOptions | None = None) -> Loaded:
    """Read files, and the files in folders. What cannot be read becomes an `error` Result."""
    return _built(*survey(find_files(paths), options or LoadOptions()))


def loads(text: str, file: str = "<text>") -> Loaded:
    """Read YAML text as if it were that file."""
    return _built(*_catalogued([*_drafts(plain_lines(text), file)]))


def survey(files: list[str], options: LoadOptions) -> tuple[list[Draft | Entry], Scope]:
    """Read what `find_files` gave, but leave a user's rules as drafts, for `build`."""
    if files and all(map(_in_library, files)):
        return [*library.entries({Path(_real(file)) for file in files})], library.SCOPE
    return _catalogued([entry for file in files for entry in _read(file, options)])


def build(draft: Draft, scope: Scope, keep: bool = True) -> Entry:
    """The entry of a draft, which `survey` gave with this scope."""
    catalogue = cast(Catalogue, scope.rules)
    entry = catalogue.build(draft)
    if not keep:
        del catalogue.built[draft]
    return entry


def _catalogued(found: list[Draft | Entry]) -> tuple[list[Draft | Entry], Scope]:
    catalogue = Catalogue((e for e in found if isinstance(e, Draft | Rule)), library.SCOPE.rules)
    found = [catalogue.build(e) if isinstance(e, Draft) and e.kind != "rule" else e for e in found]
    proofs = tuple(entry for entry in found if isinstance(entry, Proof))
    return found, Scope(catalogue, proofs, library.SCOPE)


def _built(found: list[Draft | Entry], scope: Scope) -> Loaded:
    entries = [build(entry, scope) if isinstance(entry, Draft) else entry for entry in found]
    if scope is not library.SCOPE:
        scope = Scope(dict(scope.rules), scope.proofs, library.SCOPE)
    return Loaded(scope, entries)


def _read(file: str, options: LoadOptions) -> Iterable[Draft | Entry]:
    path = Path(file)
    try:
        if os.path.isdir(file):
            _names(file)
            raise InputError("nothing to check: there are no rule files in this folder")
        if isinstance(file, _Found) and os.path.exists(file) and not os.path.isfile(file):
            raise InputError("not a regular file")  # reading a pipe could wait for ever
        if path.suffix.lower() in foreign.SUFFIXES:
            return foreign.read_foreign(str(file), styles=options.styles, up_to=options.up_to)
        text, guessed = read_decoded(str(file))
        if path.suffix.lower() in foreign.GRAPH_SUFFIXES and not _OURS.search(text):
            raise InputError("this file states no equation; `zxv compare A B` takes two diagrams")
    except InputError as error:
        return [error_result(path.stem or str(file), "rule", error, str(file), 1)]
    if isinstance(file, _Found) and _is_other_yaml(text):
        cause = "not a rule file: it has no diagram, and keys of its own"
        return [Result(path.stem, "rule", str(file), 1, "skipped", cause)]
    return _drafts(text, str(file), guessed)


def _drafts(text: str, file: str, guessed: bool = False) -> list[Draft]:
    from verifier.formats.drafts import drafts  # other tools' files need neither of its parsers

    return drafts(text, file, guessed)


def _real(path: str) -> str:
    return path if "\0" in path else os.path.realpath(path)


def _in_library(file: str) -> bool:
    path = Path(_real(file))
    inside = any(map(path.is_relative_to, library.folders()))
    return inside and path.suffix == ".yaml" and path.is_file()


class _Found(str):
    """A path that was found in a folder, and not named by the user."""


def find_files(paths: Iterable[str | os.PathLike[str]]) -> list[str]:
    """What `load` reads, in order: each file once, however many paths or links lead to it.

    A missing path, or a folder that gives nothing, is kept for `load` to report.
    """
    found: dict[str, str] = {}
    for given in paths:
        path = os.fspath(given)
        if not os.path.isdir(path):
            found[_real(path)] = path
            continue
        for file in list(_walk(path)) or [path]:
            found.setdefault(_real(file), file)
    return list(found.values())


def _names(folder: str) -> list[str]:
    try:
        return sorted(name for name in os.listdir(folder) if not name.startswith("."))
    except OSError as error:
        raise InputError(f"cannot be read: {os_cause(error)}") from None


def _walk(top: str) -> Iterator[str]:
    seen: set[str] = set()
    stack = [top]
    while stack:
        folder = stack.pop()
        if (real := _real(folder)) in seen:
            continue
        seen.add(real)
        try:
            names = _names(folder)
        except InputError:
            yield folder
            continue
        if "pyvenv.cfg" in names and folder != top:
            continue
        below = []
        for name in names:
            path = name if folder == "." else os.path.join(folder, name)
            if os.path.isdir(path):
                below += [] if name in _TOOL_FOLDERS else [path]
            elif name.lower().endswith(YAML_SUFFIXES + foreign.SUFFIXES):
                yield _Found(path)
        stack += reversed(below)


def _is_other_yaml(text: str) -> bool:
    """Whether this is some other tool's settings, which no slip of the pen makes of a rule."""
    if _OURS.search(text):
        return False
    known = [*keys.RULE, *keys.FAMILY, *keys.PROOF]
    top = re.findall(r"(?m)^(?:- )?([\w-]+):", text)[:100]
    marks = [key for key in top if likely(key, known) in ("left", "right", "proves", "defines")]
    return not marks and any(key not in known for key in top)
