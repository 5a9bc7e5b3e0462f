"""What goes on each page: the gate's verdicts on a selection, and on all that it cites."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Family, Rule
from verifier.formats import library
from verifier.formats.catalogue import Unusable
from verifier.formats.foreign.derivation import Derivation
from verifier.gate.running import Run, Settings
from verifier.gate.selection import Selection
from verifier.gate.verdicts import Attempt, Statement, families_of, steps_of, uses_of
from verifier.gate.writing import file_names
from verifier.report import short_path
from verifier.report.pictures.chains import Chain, derivation_chains, proof_chains
from verifier.results import Result

INDEX = "index.html"


@dataclass
class Argued:
    """One proof on a page."""

    result: Result
    chains: list[Chain]
    about: str = ""
    method: list[tuple[str, str]] = field(default_factory=list)  # such as its induction
    links: dict[str, str] = field(default_factory=dict)  # a rule's name in it, to that rule's page


@dataclass
class Page:
    file: str
    statement: Statement | None  # None for another tool's proof, which states no rule
    result: Result
    given: bool  # False if it is only cited
    proofs: list[Argued] = field(default_factory=list)
    families: dict[str, str] = field(default_factory=dict)  # each name, to its page
    cited_by: dict[str, str] = field(default_factory=dict)  # each page, to its name


@dataclass(frozen=True)
class Contents:
    results: list[Result]  # on the selection, as `zxv verify` gives them
    pages: list[Page]
    pageless: list[Result]  # what could not be read, or proves no known rule


def source(file: str | None) -> str:
    """A file's path. The library's are given from its root, wherever that is installed."""
    root = library.folders()[0].parent
    if file and any(map(Path(file).is_relative_to, library.folders())):
        return f"library/{Path(file).relative_to(root).as_posix()}"
    return short_path(file or "")


def _named_by(attempt: Attempt) -> Iterator[Statement]:
    names = [attempt.proof.proves, *(n for s in steps_of(attempt.proof.argument) for n in s.by)]
    found = map(attempt.scope.find, dict.fromkeys(names))
    return (each for each in found if each is not None and not isinstance(each, Unusable))


def gather(selection: Selection, settings: Settings) -> Contents:
    # A proof that fails must still link to what it cites, so those rules are checked too.
    attempts = [entry for entry in selection.entries if isinstance(entry, Attempt)]
    cited = dict.fromkeys(each for attempt in attempts for each in _named_by(attempt))
    wider = replace(selection, entries=(*selection.entries, *cited))
    run = Run(wider, replace(settings, traces=True, every_proof=True))
    count = len(run.entries) - len(cited)
    entries, results = run.entries[:count], [each.result for each in run.checked()[:count]]

    book = _Book(run)
    pageless = []
    for entry, result in zip(entries, results, strict=True):
        subject = entry.scope.find(entry.proof.proves) if isinstance(entry, Attempt) else entry
        if isinstance(subject, Derivation):
            book.add_derivation(subject, result)
        elif isinstance(subject, Rule | Family) and not isinstance(subject, Unusable):
            book.page_of(subject).given = True
        else:
            pageless.append(result)
    for attempt in run.replays:
        book.add_proof(attempt)
    return Contents(results, book.pages, pageless)


class _Book:
    def __init__(self, run: Run) -> None:
        self._run = run
        self.pages: list[Page] = []
        self._pages: dict[Statement, Page] = {}
        self._taken = {INDEX}

    def _add(self, statement: Statement | None, result: Result) -> Page:
        # Some file systems take W and w for one name.
        file = next(f for f in file_names(result.name, ".html") if f.casefold() not in self._taken)
        self._taken.add(file.casefold())
        self.pages.append(Page(file, statement, result, given=statement is None))
        return self.pages[-1]

    def page_of(self, statement: Statement) -> Page:
        if statement not in self._pages:
            page = self._add(statement, self._run.verdicts.of_statement(statement))
            self._pages[statement] = page
            page.families = {f.name: self.page_of(f).file for f in families_of(statement)}
        return self._pages[statement]

    def add_derivation(self, derivation: Derivation, result: Result) -> None:
        chains = derivation_chains(derivation, result, self._run.findings)
        self._add(None, result).proofs.append(Argued(result, chains))

    def add_proof(self, attempt: Attempt) -> None:
        proof, replay = attempt.proof, self._run.replays[attempt]
        rule = attempt.scope.find(proof.proves)
        if rule is None or rule not in self._run.findings:
            return
        page, result = self.page_of(rule), self._run.verdicts.of_proof(attempt)
        chains = proof_chains(proof, rule, replay, result) if isinstance(rule, Rule) else []
        argued = Argued(result, chains, proof.notes.about, _method(attempt, replay.principles))
        for used in dict.fromkeys([*_named_by(attempt), *(used for used, _ in uses_of(replay))]):
            if used in self._run.findings and used != rule:
                argued.links[used.name] = self.page_of(used).file
                self.page_of(used).cited_by[page.file] = rule.name
        page.proofs.append(argued)


def _method(attempt: Attempt, principles: tuple[str, ...]) -> list[tuple[str, str]]:
    proof = attempt.proof
    return [
        ("Induction on", show_expr(proof.induction) if proof.induction else ""),
        ("Remark", proof.notes.remark),
        ("Kernel principles", ", ".join(principles)),
    ]
