"""Other tools' files: PyZX, ZXLive, Quantomatic and TikZiT. Each reader is loaded on first use."""

from __future__ import annotations

import os
from importlib import import_module
from typing import Literal

from verifier.diagram.rules import Rule
from verifier.diagram.terms import Diagram
from verifier.errors import InputError, Undecided
from verifier.formats.foreign.derivation import Derivation
from verifier.results import Result

UpTo = Literal["scalar", "phase"] | None
Entry = Rule | Result | Derivation

_READERS = {
    ".zxr": ("zxlive", "read_rule"),
    ".zxp": ("zxlive", "read_proof"),
    ".qrule": ("quantomatic", "read_rule"),
    ".qderive": ("quantomatic", "read_derivation"),
    ".tikz": ("tikz", "read_equations"),
    ".tex": ("tikz", "read_equations"),
}
SUFFIXES = tuple(_READERS)  # files that state equations
PROOF_SUFFIXES = (".zxp", ".qderive")
GRAPH_SUFFIXES = (".json", ".zxg", ".qgraph")
DIAGRAM_SUFFIXES = (*GRAPH_SUFFIXES, ".tikz")  # files that can hold one diagram


def read_foreign(
    path: str | os.PathLike[str], styles: str | None = None, up_to: UpTo = None
) -> list[Entry]:
    """What a file states. One that cannot be read gives a result, not an exception."""
    file = os.fspath(path)
    name, suffix = os.path.splitext(os.path.basename(file))
    suffix = suffix.lower()
    kind: Literal["rule", "proof"] = "proof" if suffix in PROOF_SUFFIXES else "rule"
    try:
        if suffix not in _READERS:
            raise InputError("this kind of file states no equation; `zxv compare` takes diagrams")
        module, function = _READERS[suffix]
        read = getattr(import_module(f"{__name__}.{module}"), function)
        entries: list[Entry] = read(file, up_to, styles) if module == "tikz" else read(file, up_to)
    except InputError as error:
        return [Result(name, kind, error.file or file, error.line or 1, "error", error.cause)]
    except Undecided as reason:
        return [Result(name, kind, file, 1, "unknown", str(reason))]
    return entries


def read_diagram(path: str | os.PathLike[str], styles: str | None = None) -> Diagram:
    """The one diagram in a file, scalar included."""
    from verifier.formats.foreign.comparison import diagram_of, read_given

    return diagram_of(read_given(os.fspath(path), styles))
