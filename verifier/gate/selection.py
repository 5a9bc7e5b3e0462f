"""From the paths, names and objects that a user gives to the entries that are to be checked."""

from __future__ import annotations

import difflib
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeGuard

from verifier.diagram.rules import Family, Proof, Rule, Scope
from verifier.formats import library, loading
from verifier.formats.catalogue import Draft, Unusable
from verifier.formats.foreign import PROOF_SUFFIXES, SUFFIXES, UpTo
from verifier.formats.foreign.derivation import Derivation
from verifier.gate.verdicts import Attempt, Statement, steps_of
from verifier.results import Result

Kind = Literal["rule", "proof"]
Kinds = tuple[Kind, ...]


@dataclass(frozen=True)
class Unread:
    """Another tool's file, which is read only when its turn comes."""

    file: str
    styles: str | None

    @property
    def kind(self) -> Kind:
        return "proof" if self.file.lower().endswith(PROOF_SUFFIXES) else "rule"


Entry = Rule | Family | Attempt | Derivation | Result | Unread | Draft
Found = Rule | Family | Proof | Derivation | Result | Unread | Draft


@dataclass(frozen=True)
class Selection:
    entries: tuple[Entry, ...]
    scope: Scope
    kinds: Kinds = ("rule", "proof")
    up_to: UpTo = None  # for the rules that are still to be read

    def shard(self, index: int, count: int) -> Selection:
        """Part `index` of `count`, from 1. Entries are dealt in turn, as slow ones cluster."""
        return replace(self, entries=self.entries[index - 1 :: count])


class Attempts:
    """Finds a rule's proofs: those whose own scope means this very rule by its name."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._own: dict[str, list[Proof]] = defaultdict(list)
        for proof in () if scope is library.SCOPE else scope.proofs:
            self._own[proof.proves].append(proof)

    def at(self, statement: Statement, in_library_too: bool = True) -> list[Attempt]:
        name, found = statement.name, []
        if name in self._own and self._scope.find(name) == statement:
            found += [Attempt(proof, self._scope) for proof in self._own[name]]
        if in_library_too and library.SCOPE.find(name) == statement:
            found += [Attempt(proof, library.SCOPE) for proof in library.proofs_of(name)]
        return found


def is_path(target: object) -> TypeGuard[str | os.PathLike[str]]:
    return isinstance(target, os.PathLike) or isinstance(target, str) and os.path.lexists(target)


def file_of(entry: Entry) -> str | None:
    return entry.proof.file if isinstance(entry, Attempt) else entry.file


def select(
    targets: Iterable[object] = (),
    *,
    rules: bool = True,
    proofs: bool = True,
    styles: str | None = None,
    up_to: UpTo = None,
    stream: bool = True,
) -> Selection:
    """The entries of the files given, then the objects, then the names. No target: the library.

    With `stream`, a rule may come out of the gate as a result alone, without the rule.
    """
    targets = list(targets)
    kinds: Kinds = ("rule", "proof") if rules and proofs else ("rule",) if rules else ("proof",)
    paths = [os.fspath(target) for target in targets if is_path(target)]
    rest = [target for target in targets if not is_path(target)]

    found: list[Found] = [] if targets else list(library.library().entries)
    scope = library.SCOPE
    if paths:
        options = loading.LoadOptions(styles, up_to)
        found, scope = _read(paths, options, stream and not rest)
    if objects := [target for target in rest if not isinstance(target, str)]:
        more, scope = _adopt(objects, scope)
        found += more
    entries = [Attempt(e, scope) if isinstance(e, Proof) else e for e in found]
    if scope is not library.SCOPE:
        entries = [loosened(e, up_to) if isinstance(e, Rule) else e for e in entries]
    entries = [entry for entry in entries if is_wanted(entry, kinds)]
    listed = set(map(_name, entries))
    for name in dict.fromkeys(target for target in rest if isinstance(target, str)):
        entries += [] if name in listed else _named(name, scope, kinds)
    return Selection(tuple(entries), scope, kinds, up_to)


def select_one(name: str | Rule, sources: Sequence[object]) -> Selection:
    """One rule and its proofs, with the faults of the files in which it is looked for."""
    if isinstance(name, Rule | Family):
        name, sources = name.name, [name, *sources]
    whole = select(sources, stream=False) if sources else Selection((), library.SCOPE)
    faults = [e for e in whole.entries if isinstance(e, Result) and e.verdict == "error"]
    named = _named(name, whole.scope, whole.kinds)
    if isinstance(whole.scope.find(name), Unusable):
        named = []  # it is among the faults
    return replace(whole, entries=(*named, *faults))


def is_wanted(entry: Entry, kinds: Kinds) -> bool:
    if isinstance(entry, Result) and entry.verdict == "error" and "proof" in kinds:
        return True  # what could not be read may have held a proof, or a rule that one cites
    if isinstance(entry, Draft):
        return True  # until it is read, since it may be such an error
    if isinstance(entry, Result | Unread):
        return entry.kind in kinds
    return ("rule" if isinstance(entry, Rule | Family) else "proof") in kinds


def loosened(rule: Rule, up_to: UpTo) -> Rule:
    """Only this copy is loosened. A proof that cites the rule still needs it as it is written."""
    return rule if not up_to or rule.up_to in ("scalar", up_to) else replace(rule, up_to=up_to)


def _name(entry: Entry) -> str | None:
    if isinstance(entry, Unread):
        return None
    return entry.proof.proves if isinstance(entry, Attempt) else entry.name


def _named(name: str, scope: Scope, kinds: Kinds) -> list[Entry]:
    """The rule that a name means in this scope, and its proofs."""
    statement = scope.find(name)
    if statement is None:
        file = name if _is_file_name(name) else None
        return [Result(name, kinds[0], file, None, "error", _unknown(name, scope))]
    found: list[Entry] = [statement] if "rule" in kinds else []
    found += Attempts(scope).at(statement) if "proof" in kinds else []
    message = f"{name} has no proof; `zxv check` decides it from the semantics"
    return found or [Result(name, "proof", statement.file, statement.line, "error", message)]


def _is_file_name(name: str) -> bool:
    return bool(os.path.dirname(name)) or name.lower().endswith(loading.YAML_SUFFIXES + SUFFIXES)


def _unknown(name: str, scope: Scope) -> str:
    folder, base = os.path.split(name)
    try:
        known = {n.casefold(): os.path.join(folder, n) for n in sorted(os.listdir(folder or "."))}
    except (OSError, ValueError):
        known = {}
    message = "no such file or folder"
    if not _is_file_name(name):
        message = "no rule, file or folder has this name"
        known |= {other.casefold(): other for other in (*library.SCOPE.rules, *scope.rules)}
    likely = difflib.get_close_matches(base.casefold(), known, 1)
    return message + (f"; did you mean {known[likely[0]]}?" if likely else "")


def _read(
    paths: list[str], options: loading.LoadOptions, stream: bool
) -> tuple[list[Found], Scope]:
    """With `stream`, what no proof can need is left for a worker to read, check and forget."""
    if not stream:
        loaded = loading.load(paths, options)
        return list(loaded.entries), loaded.scope
    files = loading.find_files(paths)
    later = [file for file in files if file.lower().endswith(SUFFIXES) and os.path.isfile(file)]
    surveyed, scope = loading.survey(sorted({*files} - {*later}, key=_order(files)), options)
    if later and scope.proofs:  # they may cite those files' rules, or be the library's
        later, (surveyed, scope) = [], loading.survey(files, options)
    named = set() if scope is library.SCOPE else _names_in(scope.proofs)
    found: list[Found] = [
        loading.build(entry, scope) if isinstance(entry, Draft) and entry.name in named else entry
        for entry in surveyed
    ]
    if later:
        found += [Unread(str(file), options.styles) for file in later]
        position = _order(files)
        found.sort(key=lambda entry: position(entry.file or ""))
    return found, scope


def _order(files: list[str]) -> Callable[[str], int]:
    positions = {file: position for position, file in enumerate(files)}
    return lambda file: positions.get(file, 0)


def _names_in(proofs: Sequence[Proof]) -> set[str]:
    cited = (name for proof in proofs for step in steps_of(proof.argument) for name in step.by)
    return {*cited, *(proof.proves for proof in proofs)}


def _adopt(objects: list[object], scope: Scope) -> tuple[list[Found], Scope]:
    """Objects from Python, as though they had been in the files."""
    found: list[Found] = []
    own = Scope({}) if scope is library.SCOPE else scope
    stated = list(own.rules.values())
    for given in objects:
        if isinstance(given, loading.Loaded):
            found += given.entries
            stated += [rule for rule in given.scope.rules.values() if isinstance(rule, Unusable)]
        elif isinstance(given, Rule | Family | Proof | Derivation | Result):
            found.append(given)
        else:
            kind = type(given).__name__
            raise TypeError(f"expected a path, a name, a rule or a proof, not a {kind}")
    rules: dict[str, Statement] = {}
    for rule in (*stated, *(entry for entry in found if isinstance(entry, Rule | Family))):
        if rules.setdefault(rule.name, rule) != rule:
            cause = f"two different rules are called {rule.name}"
            rules[rule.name] = Unusable.named(rule.name, cause, rule.file, rule.line)
    proofs = (*own.proofs, *(entry for entry in found if isinstance(entry, Proof)))
    return found, Scope(rules, proofs, library.SCOPE)
