"""From paths to entries, and to the scope in which their proofs are replayed."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from verifier.diagram.rules import Family, Proof, Rule, Scope
from verifier.diagram.terms import GENERATORS
from verifier.errors import InputError
from verifier.formats import keys, library
from verifier.formats.catalogue import Catalogue, Draft, drafts, error_result
from verifier.formats.fields import likely
from verifier.formats.text import os_cause, plain_lines, read_decoded
from verifier.results import Result

if TYPE_CHECKING:
    from verifier.formats.foreign.derivation import Derivation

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


def load(paths: Iterable[str | os.PathLike[str]], options: LoadOptions | None = None) -> Loaded:
    """Read files, and the files in folders. What cannot be read becomes an `error` Result."""
    files = list(_files(map(os.fspath, paths)))
    real = {file.real for file in files if isinstance(file, _File)}
    if len(real) == len(files) > 0 and all(map(_in_library, real)):
        return Loaded(library.SCOPE, library.entries(real))
    return _resolved([entry for file in files for entry in _read(file, options or LoadOptions())])


def loads(text: str, file: str = "<text>") -> Loaded:
    """Read YAML text as if it were that file."""
    return _resolved([*drafts(plain_lines(text), file)])


def _resolved(found: list[Draft | Entry]) -> Loaded:
    catalogue = Catalogue((e for e in found if isinstance(e, Draft | Rule)), library.SCOPE.rules)
    entries = [catalogue.build(entry) if isinstance(entry, Draft) else entry for entry in found]
    proofs = tuple(entry for entry in entries if isinstance(entry, Proof))
    return Loaded(Scope(dict(catalogue), proofs, library.SCOPE), entries)


def _in_library(path: Path) -> bool:
    inside = any(map(path.is_relative_to, library.folders()))
    return inside and path.suffix == ".yaml" and path.is_file()


@dataclass(frozen=True)
class _File:
    path: str
    real: Path
    named: bool  # by the user, and not just found in a folder


def _foreign_suffixes() -> Iterable[str]:
    from verifier.formats.foreign import SUFFIXES

    return SUFFIXES


def _error(path: str, cause: str) -> Result:
    return Result(Path(path).stem or path, "rule", path, None, "error", cause)


def _files(paths: Iterable[str]) -> Iterator[_File | Result]:
    """Each file once, however many paths or links lead to it."""
    found: dict[object, _File | Result] = {}
    for path in paths:
        if not os.path.isdir(path):
            real = Path(path if "\0" in path else os.path.realpath(path))
            found[real] = _File(path, real, named=True)
            continue
        inside = list(_walk(path))
        for file in inside or [_error(path, "nothing to check: no rule files in this folder")]:
            found.setdefault(file.real if isinstance(file, _File) else file.file, file)
    return iter(found.values())


def _walk(top: str) -> Iterator[_File | Result]:
    seen: set[str] = set()
    stack = [top]
    while stack:
        folder = stack.pop()
        if (real := os.path.realpath(folder)) in seen:
            continue
        seen.add(real)
        try:
            names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
        except OSError as error:
            yield _error(folder, f"cannot be read: {os_cause(error)}")
            continue
        if "pyvenv.cfg" in names and folder != top:
            continue
        below = []
        for name in names:
            path = name if folder == "." else os.path.join(folder, name)
            suffix = os.path.splitext(name)[1].lower()
            if os.path.isdir(path):
                below += [] if name in _TOOL_FOLDERS else [path]
            elif suffix not in YAML_SUFFIXES and suffix not in _foreign_suffixes():
                continue
            elif os.path.exists(path) and not os.path.isfile(path):
                yield _error(path, "not a regular file")  # reading a pipe could wait for ever
            else:
                yield _File(path, Path(os.path.realpath(path)), named=False)
        stack += reversed(below)


def _read(file: _File | Result, options: LoadOptions) -> Iterable[Draft | Entry]:
    if isinstance(file, Result):
        return [file]
    path = Path(file.path)
    foreign = (
        path.suffix.lower() not in YAML_SUFFIXES and path.suffix.lower() in _foreign_suffixes()
    )
    try:
        if foreign:
            from verifier.formats.foreign import read_foreign

            return read_foreign(file.path, styles=options.styles, up_to=options.up_to)
        text, guessed = read_decoded(file.path)
    except InputError as error:
        return [error_result(path.stem or file.path, "rule", error, file.path, None)]
    if not file.named and _is_other_yaml(text):
        cause = "not a rule file: it has no diagram, and keys of its own"
        return [Result(path.stem, "rule", file.path, None, "skipped", cause)]
    return drafts(text, file.path, guessed)


def _is_other_yaml(text: str) -> bool:
    """Whether this is some other tool's settings, which no slip of the pen makes of a rule."""
    if _OURS.search(text):
        return False
    known = [*keys.RULE, *keys.FAMILY, *keys.PROOF]
    top = re.findall(r"(?m)^(?:- )?([\w-]+):", text)[:100]
    marks = [key for key in top if likely(key, known) in ("left", "right", "proves", "defines")]
    return not marks and any(key not in known for key in top)
