"""The pieces of work that the gate hands out. Each can run in any process."""

from dataclasses import replace

from verifier.diagram.rules import Family, Proof, Rule, Scope
from verifier.errors import InputError, Undecided
from verifier.formats.catalogue import Draft
from verifier.formats.foreign import SUFFIXES, UpTo, read_foreign
from verifier.formats.loading import Entry, build
from verifier.gate.pool import Lost
from verifier.gate.selection import Unread, loosened
from verifier.gate.verdicts import Statement
from verifier.replay.record import Replay
from verifier.results import Counterexample, Result, Verdict


def finding(
    statement: Statement, verdict: Verdict, message: str, example: Counterexample | None = None
) -> Result:
    up_to = statement.up_to if isinstance(statement, Rule) else None
    place = statement.file, statement.line
    if statement.notes.remark and (statement.file or "").lower().endswith(SUFFIXES):
        message += f" ({statement.notes.remark})"  # how another tool's file was read
    details = {"up_to": up_to} if up_to else {}
    return Result(statement.name, "rule", *place, verdict, message, example, details=details)


def settled(statement: Statement, answer: Result | Lost) -> Result:
    return finding(statement, "unknown", answer.cause) if isinstance(answer, Lost) else answer


def decide_statement(statement: Statement, cross_check: bool) -> Result:
    try:
        if isinstance(statement, Family):
            from verifier.kernel.definitions import check_family

            decision = check_family(statement)
        else:
            from verifier.semantics.decide import decide

            decision = decide(statement, cross_check=cross_check)
    except InputError as error:
        return finding(statement, "error", error.cause)
    except Undecided as reason:
        return finding(statement, "unknown", str(reason))
    return finding(statement, decision.verdict, decision.message, decision.counterexample)


def replay_alone(proof: Proof, scope: Scope, traces: bool, certificate: bool) -> Replay:
    """One proof, with only what is wanted of it. The certificate comes back as text."""
    from verifier.replay import replay_proof

    replay = replay_proof(proof, scope, traces)
    text = None
    if certificate and replay.outcome == "accepted":
        from verifier.replay.certificates import save_certificate

        text = save_certificate(replay)
    return replace(replay, certificate=text)


def read_alone(source: Unread | Draft, scope: Scope, up_to: UpTo) -> list[Entry]:
    if isinstance(source, Unread):
        return [*read_foreign(source.file, source.styles, up_to)]
    entry = build(source, scope, keep=False)
    return [loosened(entry, up_to) if isinstance(entry, Rule) else entry]


def read_and_decide(
    source: Unread | Draft, scope: Scope, up_to: UpTo, cross_check: bool
) -> list[Entry]:
    """A lone rule that rests on nothing is decided here, so that it is never sent or kept."""
    match entries := read_alone(source, scope, up_to):
        case [Rule() as rule] if not rule.families:
            return [decide_statement(rule, cross_check)]
    return entries
