"""The pieces of work that the gate hands out. Each can run in any process."""

from dataclasses import replace

from verifier.diagram.rules import Family, Proof, Rule, Scope
from verifier.errors import InputError, Undecided
from verifier.formats.foreign import Entry, UpTo, read_foreign
from verifier.gate.pool import Lost
from verifier.gate.verdicts import Statement
from verifier.replay.record import Replay
from verifier.results import Counterexample, Result, Verdict


def finding(
    statement: Statement, verdict: Verdict, message: str, example: Counterexample | None = None
) -> Result:
    up_to = statement.up_to if isinstance(statement, Rule) else None
    place = statement.file, statement.line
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

    replay = replay_proof(proof, scope)
    text = None
    if certificate and replay.outcome == "accepted":
        from verifier.replay.certificates import save_certificate

        text = save_certificate(replay)
    return replace(replay, traces=replay.traces if traces else (), certificate=text)


def read_and_decide(file: str, styles: str | None, up_to: UpTo, cross_check: bool) -> list[Entry]:
    """Another tool's file. A lone rule is decided here, so that it never has to be sent or kept."""
    entries = read_foreign(file, styles, up_to)
    if len(entries) == 1 and isinstance(entries[0], Rule):
        return [decide_statement(entries[0], cross_check)]
    return entries
