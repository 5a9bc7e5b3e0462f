"""Checks a file of rules, and files it in a folder if all of it holds."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeGuard

from verifier.diagram.rules import Family, Proof, Rule
from verifier.errors import InputError
from verifier.formats.drafts import drafts
from verifier.formats.foreign import SUFFIXES
from verifier.formats.loading import LoadOptions, load, loads
from verifier.formats.text import read_text
from verifier.formats.writer import dump
from verifier.gate.grounds import statement_key
from verifier.gate.running import Checked, Settings, run
from verifier.gate.selection import file_of, select
from verifier.gate.writing import file_names, write_new
from verifier.report import exit_status
from verifier.results import Result

Stated = Rule | Family | Proof


@dataclass(frozen=True)
class Filing:
    """What came of adding a file."""

    results: tuple[Result, ...]
    file: str | None = None  # where its entries now are; None if they were refused
    added: bool = False  # False too if they were there already


def add(file: str, folder: str, settings: Settings, options: LoadOptions) -> Filing:
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise InputError("this is not a folder", folder)
    if os.path.exists(file) and not os.path.isfile(file):
        raise InputError("this is not a file; add one file at a time", file)
    text = read_text(file)
    data = Path(file).read_bytes()
    incoming = load([file], options).entries
    names = {e.proves if isinstance(e, Proof) else e.name for e in incoming}
    # Chosen before the folder is read, so that of two racing adds of one rule, one fails.
    choices = file_names(min(names) if len(names) == 1 else Path(file).stem, ".yaml")
    target = next(path for name in choices if not os.path.lexists(path := Path(folder, name)))

    kept = [e for e in load([folder]).entries if e.file != folder] if os.path.isdir(folder) else []
    defined = {e.name for e in incoming if _defines(e)}
    taken = {e.name: e for e in kept if _defines(e) and e.name in defined}
    # The folder's rules can be used and cited. Files with a name in question are left out.
    files = {e.file for e in kept if isinstance(e, Stated)} - {e.file for e in taken.values()}
    whole = select([*sorted(filter(None, files)), file], styles=options.styles, stream=False)
    real = os.path.realpath(file)
    own = tuple(e for e in whole.entries if os.path.realpath(file_of(e) or "") == real)
    done = run(replace(whole, entries=own), settings)

    twins = [_twin(each.entry, kept) for each in done]
    if exit_status(each.result for each in done) == 0 and all(twins):
        return Filing(tuple(each.result for each in done), twins[0])
    results = tuple(
        _clash(each.result, taken[each.result.name], twin is not None)
        if each.result.kind == "rule" and each.result.name in taken and each.entry
        else each.result
        for each, twin in zip(done, twins, strict=True)
    )
    if exit_status(results) != 0:
        return Filing(results)
    if file.lower().endswith(SUFFIXES):
        data = _converted(done, file, settings)
    elif Path(file).read_bytes() != data:
        raise InputError("the file changed while it was being checked; add it again", file)
    else:
        target = _keeping_names(text, file, target)
    write_new(target, data)
    return Filing(results, str(target), added=True)


def _keeping_names(text: str, file: str, target: Path) -> Path:
    """An entry with no `name` is called after its file, and filing must not rename it."""
    for path in (target, target.with_name(f"{Path(file).stem}.yaml")):
        same = [d.name for d in drafts(text, str(path))] == [d.name for d in drafts(text, file)]
        if same and not path.name.startswith("."):
            return path
    raise InputError(
        "it cannot be filed under its own file name, so each rule needs a `name`", file
    )


def _defines(entry: object) -> TypeGuard[Rule | Family | Result]:
    if isinstance(entry, Result):
        return entry.kind == "rule" and entry.verdict == "error"
    return isinstance(entry, Rule | Family)


def _twin(entry: object, kept: Sequence[object]) -> str | None:
    """The file in the folder that already says just this."""
    return next((o.file for o in kept if isinstance(o, Stated) and _same(entry, o)), None)


def _same(entry: object, other: Stated) -> bool:
    if isinstance(entry, Proof) and isinstance(other, Proof):
        return entry.proves == other.proves and dump([entry]) == dump([other])
    if isinstance(entry, Rule | Family) and isinstance(other, Rule | Family):
        return entry.name == other.name and statement_key(entry) == statement_key(other)
    return False


def _clash(result: Result, other: Rule | Family | Result, same: bool) -> Result:
    if result.verdict != "sound":
        return result
    place = f"{other.file}:{other.line}"
    if same:
        message = f"it is already filed, at {place}; take it out of this file to add the rest"
    else:
        message = f"a different rule has this name, at {place}; rename one of them"
    return replace(result, verdict="error", message=message)


def _converted(done: list[Checked], file: str, settings: Settings) -> bytes:
    """Another tool's rules as YAML. That text is what will be relied on, so it is checked too."""
    if any(each.result.kind == "proof" for each in done):
        raise InputError("only rules can be added from another tool's file", file)
    text = dump(each.entry for each in done if isinstance(each.entry, Rule))
    for each in run(select([loads(text, file)]), settings):
        if each.result.verdict != "sound":
            raise InputError(f"{each.result.name} cannot be filed: {each.result.message}", file)
    return text.encode()
