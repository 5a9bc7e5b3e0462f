"""The library: `rules/` and `proofs/`, of which only what is asked for is parsed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from verifier.diagram.rules import Family, Proof, Rule, Scope
from verifier.errors import InputError
from verifier.formats.text import read_text
from verifier.results import Result

if TYPE_CHECKING:
    from verifier.formats.catalogue import Catalogue, Draft
    from verifier.formats.loading import Loaded


def folders() -> tuple[Path, Path]:
    """The library's rules and proofs: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    root = package if (package / "rules").is_dir() else package.parent
    return root / "rules", root / "proofs"


@cache
def _drafts(folder: Path) -> tuple[Draft, ...]:
    from verifier.formats.drafts import drafts

    files = sorted(folder.rglob("*.yaml"))
    if not files and folder.name == "rules":
        raise InputError("the library is missing; install zx-verifier again", str(folder))
    return tuple(draft for file in files for draft in drafts(read_text(file), str(file)))


def _all_drafts() -> list[Draft]:
    return [draft for folder in folders() for draft in _drafts(folder)]


@cache
def _catalogue() -> Catalogue:
    from verifier.formats.catalogue import Catalogue

    return Catalogue(_all_drafts(), None)


def entries(files: set[Path] | None = None) -> tuple[Rule | Family | Proof | Result, ...]:
    """The entries of these files of the library, or of all."""
    chosen = (draft for draft in _all_drafts() if files is None or Path(draft.file) in files)
    return tuple(map(_catalogue().build, chosen))


def proofs_of(name: str) -> tuple[Proof, ...]:
    """The library's proofs of one rule. Unlike `SCOPE.proofs`, this parses no others."""
    chosen = (draft for draft in _all_drafts() if draft.kind == "proof" and draft.name == name)
    return tuple(entry for entry in map(_catalogue().build, chosen) if isinstance(entry, Proof))


class _Rules(Mapping[str, Rule | Family]):
    def __getitem__(self, name: str) -> Rule | Family:
        return _catalogue()[name]

    def __contains__(self, name: object) -> bool:
        return name in _catalogue()

    def __iter__(self) -> Iterator[str]:
        return iter(_catalogue())

    def __len__(self) -> int:
        return len(_catalogue())


@cache
def _proofs() -> tuple[Proof, ...]:
    chosen = (draft for draft in _all_drafts() if draft.kind == "proof")
    return tuple(entry for entry in map(_catalogue().build, chosen) if isinstance(entry, Proof))


class _LibraryScope(Scope):
    def __init__(self) -> None:
        object.__setattr__(self, "rules", _Rules())

    @property
    def proofs(self) -> tuple[Proof, ...]:
        return _proofs()

    def __reduce__(self) -> str | tuple[Any, ...]:
        return "SCOPE"  # another process has the library too

    def __eq__(self, other: object) -> bool:
        return self is other

    def __repr__(self) -> str:
        return "<the library>"


SCOPE: Scope = _LibraryScope()


@cache
def library() -> Loaded:
    """The whole library. Its `entries` are parsed when they are first read."""
    from verifier.formats.loading import Loaded

    return Loaded(SCOPE, entries)
