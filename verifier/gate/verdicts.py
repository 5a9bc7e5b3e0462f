"""Final verdicts, from what the semantics found of each rule and the kernel of each proof.

Rules are told apart by equality, which includes file and line. A name is not enough: a user's rule
can take a library rule's name.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from verifier.diagram.rules import Argument, Family, Proof, Rule, Scope, Step
from verifier.formats.foreign.derivation import Derivation
from verifier.replay.record import Replay
from verifier.results import Result, Verdict

Statement = Rule | Family


@dataclass(frozen=True, eq=False)
class Attempt:
    """A proof, with the scope in which its names are read."""

    proof: Proof
    scope: Scope

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Attempt) and self.proof is other.proof and self.scope is other.scope
        )

    def __hash__(self) -> int:
        return id(self.proof)

    def result(self, verdict: Verdict, message: str, **rest: Any) -> Result:
        """A verdict on this proof. Its line is that of the step at fault, if there is one."""
        lines = {n: step.line for n, step in enumerate(steps_of(self.proof.argument), 1)}
        line = rest.pop("line", None) or lines.get(rest.get("step", 0)) or self.proof.line
        return Result(self.proof.proves, "proof", self.proof.file, line, verdict, message, **rest)


def steps_of(argument: Argument) -> Iterator[Step]:
    yield from argument.steps
    for case in argument.cases:
        yield from steps_of(case.argument)


def families_of(statement: Statement) -> tuple[Family, ...]:
    return statement.families if isinstance(statement, Rule) else statement.uses


def uses_of(replay: Replay) -> list[tuple[Statement, int]]:
    """What a proof needs to be sound, by step: what it uses, and the families that it is about."""
    own = [(family, 1) for family in families_of(replay.rule)] if replay.rule else []
    return sorted([*replay.uses, *own], key=lambda use: use[1])


class Verdicts:
    """`findings` must cover what each accepted replay proves and uses, with their families."""

    def __init__(
        self, findings: Mapping[Statement, Result], replays: Mapping[Attempt, Replay]
    ) -> None:
        self._findings, self._replays = findings, replays
        self._proofs: dict[Attempt, Result] = {}
        # A proof that fails for another reason is simply absent: its rule is then a plain fact.
        self._attempts: dict[Statement, list[Attempt]] = defaultdict(list)
        for attempt, replay in replays.items():
            if replay.rule and (replay.outcome == "accepted" or replay.reason == "circular"):
                self._attempts[replay.rule].append(attempt)

        order = TopologicalSorter({attempt: dict(self._below(attempt)) for attempt in replays})
        with suppress(CycleError):  # it still hands out all that does not rest on a cycle
            order.prepare()
        while ready := order.get_ready():
            for attempt in ready:
                self._proofs[attempt] = self._judge(attempt)
            order.done(*ready)

    def of_proof(self, attempt: Attempt) -> Result:
        if attempt in self._proofs:
            return self._proofs[attempt]
        if self._replays[attempt].outcome != "accepted":
            return self._judge(attempt)
        return self._circular(attempt)

    def proof_of(self, statement: Statement) -> Attempt | None:
        """The first of its proofs that is `proved`."""
        for attempt in self._attempts.get(statement, ()):
            if attempt in self._proofs and self._proofs[attempt].verdict == "proved":
                return attempt
        return None

    def of_statement(self, statement: Statement) -> Result:
        result = self._findings[statement]
        if result.verdict == "error":
            return result
        for family in families_of(statement):
            found = self._findings[family]
            cause = f"the definition of {family.name} is {found.verdict}: {found.message}"
            if found.verdict not in ("sound", "unknown"):
                cause = f"the definition of {family.name} is faulty: {found.message}"
                return replace(result, verdict="error", message=cause, counterexample=None)
            if found.verdict == "unknown" and result.verdict == "sound":
                result = replace(result, verdict="unknown", message=cause)
        if result.verdict == "unknown" and self.proof_of(statement):
            message = f"by its proof, which the kernel checked (semantics alone: {result.message})"
            details = {**result.details, "checked_by": "proof"}
            return replace(result, verdict="sound", message=message, details=details)
        return result

    def _below(self, attempt: Attempt) -> Iterator[tuple[Attempt, int]]:
        """The proofs of the rules that this one uses, each with the step that uses it."""
        replay = self._replays[attempt]
        if replay.outcome == "accepted":
            for used, step in uses_of(replay):
                yield from ((other, step) for other in self._attempts.get(used, ()))
        elif replay.reason == "circular":
            yield attempt, replay.step or 1

    def _judge(self, attempt: Attempt) -> Result:
        replay = self._replays[attempt]
        if replay.outcome != "accepted" or replay.rule is None:
            known: dict[str, Verdict] = {"failed": "failed", "unknown": "unknown"}
            return attempt.result(
                known.get(replay.outcome, "error"),
                replay.message,
                line=replay.line,
                step=replay.step,
                reason=replay.reason,
                counterexample=replay.counterexample,
            )
        own = self._findings[replay.rule]
        if own.verdict == "error":
            return attempt.result("error", f"the rule that it proves is in error: {own.message}")
        used = [(self.of_statement(statement), step) for statement, step in uses_of(replay)]
        for found, step in used:
            if found.verdict not in ("sound", "unknown"):
                return attempt.result("failed", **_unsound_rule(found, step))
        doubts = [found for found, _ in used if found.verdict != "sound"]
        if own.verdict == "unsound":
            message = f"each step passed the kernel, but the rule itself is unsound: {own.message}"
            last = max((1, *(n for n, _ in enumerate(steps_of(attempt.proof.argument), 1))))
            return attempt.result(
                "failed", message, step=last, reason="false", counterexample=own.counterexample
            )
        if doubts:
            return attempt.result("unknown", _in_doubt(doubts[0]))
        return attempt.result("proved", replay.message)

    def _circular(self, attempt: Attempt) -> Result:
        # Each proof that was never ready rests on another such, so following them must loop.
        path: dict[Attempt, int] = {}
        at = attempt
        while at not in path:
            below, path[at] = next(use for use in self._below(at) if use[0] not in self._proofs)
            at = below
        names = [link.proof.proves for link in (*path, at)]
        chain = " -> ".join(names if len(names) <= 12 else [*names[:6], "...", *names[-5:]])
        fault = "it rests on itself" if at is attempt else "it rests on a circular proof"
        return attempt.result("failed", f"{fault}: {chain}", step=path[attempt], reason="circular")


def _unsound_rule(found: Result, step: int) -> dict[str, Any]:
    state = "unsound" if found.verdict == "unsound" else "in error"
    return {
        "message": f"it uses {found.name}, which is {state}: {found.message}",
        "step": step,
        "reason": "unsound-rule",
        "counterexample": found.counterexample,
    }


def _in_doubt(found: Result) -> str:
    return f"it uses {found.name}, which is not known to be sound: {found.message}"


def of_derivation(derivation: Derivation, findings: Mapping[Statement, Result]) -> Result:
    """Another tool's chain stores no rewrites for the kernel, so each step is decided instead."""

    def result(verdict: Verdict, message: str, line: int | None = None, **rest: Any) -> Result:
        place = derivation.file, line or derivation.line
        details = {"checked_by": "semantics"}
        return Result(derivation.name, "proof", *place, verdict, message, details=details, **rest)

    if not derivation.steps:
        return result("skipped", "it has no steps")
    # Each is (step, whether it is the step's own equation, finding): a rule comes before its step.
    used = zip(derivation.rule_steps, derivation.rules, strict=True)
    checks = [(step, False, findings[rule]) for step, rule in used]
    checks += [(step, True, findings[rule]) for step, rule in enumerate(derivation.steps, 1)]
    checks.sort(key=lambda check: check[:2])
    lines = {step: rule.line for step, rule in enumerate(derivation.steps, 1)}
    for step, own, found in checks:
        if found.verdict in ("sound", "unknown"):
            continue
        if not own:
            return result("failed", line=lines.get(step), **_unsound_rule(found, step))
        message = f"step {step} ({found.name}): {found.message}"
        if found.verdict != "unsound":
            return result("error", message, lines[step], step=step)
        example = found.counterexample
        return result(
            "failed", message, lines[step], step=step, reason="false", counterexample=example
        )
    for step, own, found in checks:
        if found.verdict != "sound":
            message = f"step {step} ({found.name}): {found.message}" if own else _in_doubt(found)
            return result("unknown", message, lines.get(step), step=step)
    count = len(derivation.steps)
    message = f"{count} step{'s' * (count != 1)}, checked by the semantics and not by the kernel"
    loosely = sorted({rule.up_to for rule in derivation.steps if rule.up_to})
    return result("proved", message + (f", up to a {loosely[-1]}" if loosely else ""))
