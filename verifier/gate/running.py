"""Finds out all that the verdicts on a selection depend on, round by round, and no more."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

from verifier.diagram.rules import Family, Proof, Rule, Scope
from verifier.formats import library
from verifier.formats.catalogue import Draft, Unusable
from verifier.formats.foreign import read_foreign
from verifier.formats.foreign.derivation import Derivation
from verifier.gate import jobs
from verifier.gate.derivations import of_derivation
from verifier.gate.pool import Job, Lost, Pool, attempt
from verifier.gate.selection import Attempts, Entry, Selection, Unread, is_wanted
from verifier.gate.verdicts import (
    Attempt,
    Statement,
    Verdicts,
    families_of,
    steps_of,
    uses_of,
)
from verifier.replay.record import Replay
from verifier.results import Result


@dataclass(frozen=True)
class Settings:
    """With neither `jobs` nor `timeout`, the work is done in this process."""

    jobs: int | None = None
    timeout: float | None = None  # seconds for one rule or proof
    cross_check: bool = False
    traces: bool = False
    certificates: bool = False
    every_proof: bool = False  # replay the proofs of all rules used, even if no verdict needs them
    progress: Callable[[int, int], None] | None = None  # told the jobs done and the jobs known


@dataclass(frozen=True)
class Checked:
    result: Result
    entry: Rule | Family | Proof | Derivation | None = None
    replay: Replay | None = None
    scope: Scope | None = None  # in which a proof's names were read


def run(selection: Selection, settings: Settings | None = None) -> list[Checked]:
    return Run(selection, settings or Settings()).checked()


class Run:
    """One pass of the gate. The work is done when it is made."""

    def __init__(self, selection: Selection, settings: Settings) -> None:
        self.selection, self._settings = selection, settings
        self.findings: dict[Statement, Result] = {}
        self.replays: dict[Attempt, Replay] = {}
        self._done = 0
        self.attempts_at = Attempts(selection.scope).at
        shared: list[object] = [e.proof if isinstance(e, Attempt) else e for e in selection.entries]
        self._follow_library = settings.every_proof
        if (own := selection.scope) is not library.SCOPE:
            shared += [own, *own.proofs]
            # The library's proofs lead back to a user's only through a user's proof of its rules.
            self._follow_library |= any(proof.proves not in own.rules for proof in own.proofs)

        self._in_workers = settings.jobs is not None or settings.timeout is not None
        with closing(Pool(settings.jobs or 1, settings.timeout, shared)) as self._pool:
            if self._in_workers:
                _import_before_forking(selection.entries)
            self.entries = self._read(selection.entries)
            self._explore()
        self.verdicts = Verdicts(self.findings, self.replays)

    def checked(self) -> list[Checked]:
        return [self._checked(entry) for entry in self.entries]

    def _checked(self, entry: Entry) -> Checked:
        match entry:
            case Attempt(proof, scope):
                return Checked(self.verdicts.of_proof(entry), proof, self.replays[entry], scope)
            case Derivation():
                return Checked(of_derivation(entry, self.findings), entry)
            case Rule() | Family():
                return Checked(self.verdicts.of_statement(entry), entry)
            case Result():
                return Checked(entry)
        raise TypeError(f"{entry} was never read")

    def _perform(self, work: Sequence[Job]) -> list[Any]:
        answers: list[Any] = [None] * len(work)
        total = self._done + len(work)

        def tell() -> None:
            if self._settings.progress:
                self._settings.progress(self._done, total)

        coming = self._pool.run(work, tell) if self._in_workers else enumerate(map(attempt, work))
        for index, answer in coming:
            answers[index] = answer
            self._done += 1
            tell()
        return answers

    def _read(self, entries: Sequence[Entry]) -> list[Entry]:
        chosen = self.selection
        job: Callable[..., object] = jobs.read_alone
        if "rule" in chosen.kinds:
            job = partial(jobs.read_and_decide, cross_check=self._settings.cross_check)
        sources = (entry for entry in entries if isinstance(entry, Unread | Draft))
        work = [partial(job, source, chosen.scope, chosen.up_to) for source in sources]
        contents = iter(self._perform(work))
        found: list[Entry] = []
        for entry in entries:
            if not isinstance(entry, Unread | Draft):
                found.append(entry)
                continue
            content = next(contents)
            content = [self._lost(entry, content)] if isinstance(content, Lost) else content
            found += [each for each in content if is_wanted(each, chosen.kinds)]
        return found

    def _lost(self, source: Unread | Draft, lost: Lost) -> Result:
        if isinstance(source, Draft):
            return Result(source.name, "rule", source.file, source.line, "unknown", lost.cause)
        # If it was the deciding that failed, reading alone still gives the rule's own name.
        match self._perform(
            [partial(read_foreign, source.file, source.styles, self.selection.up_to)]
        ):
            case [[Rule() as rule]]:
                return jobs.finding(rule, "unknown", lost.cause)
        name = os.path.splitext(os.path.basename(source.file))[0]
        return Result(name, source.kind, source.file, 1, "unknown", lost.cause)

    def _explore(self) -> None:
        wanted: list[Statement | Attempt] = []
        for entry in self.entries:
            if isinstance(entry, Derivation):
                wanted += [*entry.rules, *entry.steps]
            elif isinstance(entry, Rule | Family | Attempt):
                wanted.append(entry)
        while wanted:
            # Proofs first: they take longest, and the rules then fill the gaps at the end.
            attempts = [e for e in wanted if isinstance(e, Attempt) and e not in self.replays]
            statements = [e for e in wanted if not isinstance(e, Attempt)]
            statements += [family for e in statements for family in families_of(e)]
            statements = [e for e in dict.fromkeys(statements) if e not in self.findings]
            wanted = list(self._round(list(dict.fromkeys(attempts)), statements))

    def _round(
        self, attempts: list[Attempt], statements: list[Statement]
    ) -> Iterator[Statement | Attempt]:
        """Do these, and yield what they turn out to depend on."""
        keep = self._settings.traces, self._settings.certificates
        work: list[Job] = [partial(jobs.replay_alone, a.proof, a.scope, *keep) for a in attempts]
        work += [partial(jobs.decide_statement, s, self._settings.cross_check) for s in statements]
        answers = iter(self._perform(work))
        for tried in attempts:
            replay = next(answers)
            if isinstance(replay, Lost):
                replay = Replay("unknown", replay.cause)
            self.replays[tried] = replay = _heed_unusable(tried, replay)
            if replay.outcome == "accepted" and replay.rule:
                yield replay.rule
                for used, _ in uses_of(replay):
                    yield used
                    yield from self._worth_following(used, tried)
        for statement in statements:
            self.findings[statement] = found = jobs.settled(statement, next(answers))
            if found.verdict == "unknown" or self._settings.every_proof:
                yield from self.attempts_at(statement)

    def _worth_following(self, used: Statement, user: Attempt) -> list[Attempt]:
        """The proofs of a used rule that could close a circle."""
        return self.attempts_at(used, self._follow_library or user.scope is library.SCOPE)


def _heed_unusable(tried: Attempt, replay: Replay) -> Replay:
    """A proof that names a rule in error fails for that reason, whatever the search made of it."""
    if isinstance(rule := tried.scope.find(tried.proof.proves), Unusable):
        return Replay("error", f"the rule that it proves is in error: {rule.cause}")
    for number, step in enumerate(steps_of(tried.proof.argument), 1):
        if replay.outcome == "failed" and (replay.step or number) < number:
            break
        for cited in map(tried.scope.find, step.by):
            if isinstance(cited, Unusable):
                message = f"it cites a rule that is in error: {cited.cause}"
                passed = tuple(trace for trace in replay.traces if trace.number < number)
                return Replay(
                    "failed",
                    message,
                    rule=replay.rule,
                    traces=passed,
                    step=number,
                    reason="unsound-rule",
                )
    return replay


def _import_before_forking(entries: Iterable[Entry]) -> None:
    """So that each worker, and each one that replaces it, need not."""
    kinds = set(map(type, entries))
    if kinds - {Result}:
        import_module("verifier.semantics.decide")
    if Draft in kinds:
        import_module("verifier.diagram.parser").parse_label("0")  # which builds the grammar
    if Attempt in kinds:
        import_module("verifier.replay.driver")
