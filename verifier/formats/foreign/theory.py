"""A Quantomatic project's theory, which says whether its files are qubit ZX at all."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import Path

from verifier.errors import InputError
from verifier.formats.foreign.data import Record, brief, optional, read_record
from verifier.formats.foreign.pyzx_json import node_value

_OTHER_SYSTEMS = re.compile(r"qutrit|qudit|qupit|spekkens|toy", re.IGNORECASE)
_QUBIT_THEORIES = re.compile(r"red.?green|(?<![a-z])z[xh](?![a-z])", re.IGNORECASE)
_ZH = re.compile(r"(?<![a-z])zh(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class Theory:
    folder: Path | None = None  # of the project
    default_type: str = "Z"
    is_zh: bool = False  # its `hadamard` nodes are H boxes, with any number of legs


def theory_of(file: str) -> Theory:
    """From the nearest project file at or above this one. With none, it is taken to be ZX."""
    for folder in Path(os.path.abspath(file)).parents:
        projects = sorted(folder.glob("*.qproject"), key=lambda p: (p.stem != "main", p.name))
        if project := next(filter(os.path.isfile, projects), None):
            try:
                return _read(read_record(str(project)), folder)
            except InputError as error:
                raise InputError(f"{project.name}: {error.cause}") from None
    return Theory()


def _read(project: Record, folder: Path) -> Theory:
    given = project.get("theory")
    theory = {"name": given} if isinstance(given, str) else optional(project, "theory", dict)
    title = f"{optional(theory, 'name', str)} {optional(theory, 'core_name', str)}".strip()
    titles = f"{optional(project, 'name', str)} {title}"
    if other := _OTHER_SYSTEMS.search(titles):
        raise InputError(f"this is a {other[0].lower()} project, and only qubit ZX is read")
    types = optional(theory, "vertex_types", dict)
    for name in ("Z", "X"):
        held = optional(optional(optional(types, name, dict), "value", dict), "type", str)
        if held not in ("", "angle_expr", "string"):
            guess = ", as qutrit spiders do" * (held.replace(" ", "") == "angle_expr,angle_expr")
            raise InputError(f"{name} nodes hold {brief(held)}{guess}; only qubit ZX is read")
    if not _QUBIT_THEORIES.search(title):
        raise InputError(f"the theory {brief(title)} is not known to be qubit ZX")
    default = optional(theory, "default_vertex_type", str) or "Z"
    if node_value(optional(optional(types, default, dict), "default_data", dict)) not in ("", "0"):
        raise InputError(
            f"the theory gives {brief(default)} nodes a default value, which is not read"
        )
    return Theory(folder, default, bool(_ZH.search(titles)))
