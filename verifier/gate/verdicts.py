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

    def sees(self, other: "Attempt") -> bool:
        """No proof in a user's file can make one of the library's circular."""
        return self.scope.library is not None or other.scope.library is None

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
        self._attempts: dict[Statement, list[Attempt]] = defaultdict(list)
        for attempt, replay in replays.items():
            if replay.rule:
                self._attempts[replay.rule].append(attempt)

        below = {attempt: self._below(attempt) for attempt in replays}
        self._proofs = {circle[0]: _circular(circle, below) for circle in _circles(below)}
        rest = {attempt: below[attempt] for attempt in below if attempt not in self._proofs}
        for attempt in TopologicalSorter(rest).static_order():
            if attempt in rest:
                self._proofs[attempt] = self._judge(attempt)

    def of_proof(self, attempt: Attempt) -> Result:
        return self._proofs[attempt]

    def proof_of(self, statement: Statement) -> Attempt | None:
        """The first of its proofs that is `proved`."""
        attempts = self._attempts.get(statement, ())
        return next((one for one in attempts if self._proofs[one].verdict == "proved"), None)

    def of_statement(self, statement: Statement) -> Result:
        result = self._with_families(statement)
        if result.verdict == "unknown" and self.proof_of(statement):
            message = f"by its proof, which the kernel checked (semantics alone: {result.message})"
            details = {**result.details, "checked_by": "proof"}
            return replace(result, verdict="sound", message=message, details=details)
        return result

    def _with_families(self, statement: Statement) -> Result:
        # Equal families share one finding, wherever they stand.
        result = replace(self._findings[statement], file=statement.file, line=statement.line)
        for family in families_of(statement):
            found = self._findings[family]
            if found.verdict not in ("sound", "unknown"):
                cause = f"the definition of {family.name} is faulty: {found.message}"
                return replace(result, verdict="error", message=cause, counterexample=None)
            if found.verdict == "unknown" and result.verdict == "sound":
                cause = f"{family.name} is not known to be well defined: {found.message}"
                result = replace(result, verdict="unknown", message=cause)
        return result

    def _below(self, attempt: Attempt) -> dict[Attempt, int]:
        """The proofs of the rules that this one uses, each with the first step that uses it.

        One that was not accepted uses nothing, so it closes no circle.
        """
        found: dict[Attempt, int] = {}
        if (replay := self._replays[attempt]).outcome == "accepted":
            for used, step in uses_of(replay):
                for other in self._attempts.get(used, ()):
                    found.setdefault(other, step)
        return found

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
                return attempt.result("failed", **unsound_rule(found, step))
        if own.verdict == "unsound":
            message = f"each step passed the kernel, but the rule itself is unsound: {own.message}"
            last = len([*steps_of(attempt.proof.argument)]) or 1
            return attempt.result(
                "failed", message, step=last, reason="false", counterexample=own.counterexample
            )
        for found, _ in used:
            if found.verdict != "sound":
                return attempt.result("unknown", in_doubt(found))
        return attempt.result("proved", replay.message)


def _circular(circle: list[Attempt], below: Mapping[Attempt, Mapping[Attempt, int]]) -> Result:
    names = [link.proof.proves for link in circle]
    chain = " -> ".join(names if len(names) <= 12 else [*names[:6], "...", *names[-5:]])
    step = below[circle[0]][circle[1]]
    return circle[0].result("failed", f"it rests on itself: {chain}", step=step, reason="circular")


def _circles(below: Mapping[Attempt, Mapping[Attempt, int]]) -> Iterator[list[Attempt]]:
    """For each proof that rests on itself, a shortest way from it back to it."""
    order = TopologicalSorter(below)
    with suppress(CycleError):  # it still hands out all that does not rest on a circle
        order.prepare()
    suspects = dict(below)
    while ready := order.get_ready():
        order.done(*ready)
        for attempt in ready:
            del suspects[attempt]
    for start in suspects:
        reached_from = {start: start}
        queue = [start]
        for at in queue:  # it grows
            if start in below[at]:
                way = [start, at]
                while way[-1] is not start:
                    way.append(reached_from[way[-1]])
                yield way[::-1]
                break
            for other in below[at]:
                if other in suspects and other not in reached_from and start.sees(other):
                    reached_from[other] = at
                    queue.append(other)


def unsound_rule(found: Result, step: int) -> dict[str, Any]:
    state = "unsound" if found.verdict == "unsound" else "in error"
    return {
        "message": f"it uses {found.name}, which is {state}: {found.message}",
        "step": step,
        "reason": "unsound-rule",
        "counterexample": found.counterexample,
    }


def in_doubt(found: Result) -> str:
    return f"it uses {found.name}, which is not known to be sound: {found.message}"
