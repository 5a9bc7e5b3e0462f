"""All that a result rests on, followed down through the proofs that passed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from verifier.diagram.rules import Family, Rule
from verifier.formats import library
from verifier.gate.running import Run, Settings
from verifier.gate.selection import Selection
from verifier.gate.verdicts import Attempt, Statement, families_of, uses_of
from verifier.results import Result, Verdict

_WIRING = "only a diagram's wiring matters, and its scalars multiply"  # in every proof


@dataclass(frozen=True)
class Ground:
    """One rule or definition that a result rests on."""

    name: str
    file: str | None
    line: int | None
    verdict: Verdict
    in_library: bool
    section: str  # its place in the paper
    drawing: str  # how well the paper's drawing is known
    note: str = ""


@dataclass(frozen=True)
class Grounds:
    """The results on a rule and its proofs, and what they rest on."""

    results: tuple[Result, ...]
    axioms: tuple[Ground, ...]
    definitions: tuple[Ground, ...]
    lemmas: tuple[Ground, ...]  # derived on the way
    semantics: tuple[Ground, ...]  # facts taken from the semantics only
    principles: tuple[str, ...]  # the kernel's

    def groups(self) -> Mapping[str, tuple[Ground, ...]]:
        names = ("axioms", "definitions", "lemmas", "semantics")
        return {name: getattr(self, name) for name in names}


def statement_key(statement: Statement) -> Statement:
    """What is stated, wherever that is."""
    return replace(statement, file=None, line=None)


def in_library(statement: Statement) -> bool:
    """Whether the library states just this under this name."""
    theirs = library.SCOPE.find(statement.name)
    return theirs is not None and statement_key(theirs) == statement_key(statement)


def grounds(selection: Selection, settings: Settings) -> Grounds:
    run = Run(selection, replace(settings, every_proof=True))
    groups: dict[str, list[Ground]] = {}
    principles: dict[str, None] = {}
    roots = [entry for entry in run.entries if isinstance(entry, Rule | Family)]
    found = dict.fromkeys(roots)
    queue = list(found)
    for statement in queue:  # it grows
        group, proof, note = _classify(run, statement, statement in roots)
        if not (proof and statement in roots):
            groups.setdefault(group, []).append(_ground(run, statement, note))
        below: list[Statement] = list(families_of(statement))
        if proof:
            principles |= dict.fromkeys((_WIRING, *run.replays[proof].principles))
            below += [used for used, _ in uses_of(run.replays[proof])]
        queue += [used for used in dict.fromkeys(below) if used not in found]
        found |= dict.fromkeys(below)

    def group_of(name: str) -> tuple[Ground, ...]:
        return tuple(sorted(groups.get(name, ()), key=lambda ground: ground.name.casefold()))

    return Grounds(
        tuple(each.result for each in run.checked()),
        *(group_of("axioms"), group_of("definitions"), group_of("lemmas"), group_of("semantics")),
        tuple(sorted(principles)),
    )


def _classify(run: Run, statement: Statement, root: bool) -> tuple[str, Attempt | None, str]:
    """Its group, the proof to follow from it, and a note."""
    if isinstance(statement, Family):
        return "definitions", None, ""
    proof = run.verdicts.proof_of(statement)
    given = statement.kind != "lemma" and in_library(statement)
    decided = run.findings[statement].verdict == "sound"
    if proof and (root or not given or not decided):
        return "lemmas", proof, ""
    if given:
        return f"{statement.kind}s", None, ""
    if statement.kind != "lemma":
        return "semantics", None, f"declared as {statement.kind}, but not one of the paper's"
    tried = run.attempts_at(statement)
    return "semantics", None, "its proof did not pass" if tried else ""


def _ground(run: Run, statement: Statement, note: str) -> Ground:
    verdict = run.verdicts.of_statement(statement).verdict
    notes, place = statement.notes, (statement.file, statement.line)
    return Ground(
        statement.name, *place, verdict, in_library(statement), notes.section, notes.drawing, note
    )
