"""Certificates on disk: saving them, and checking them again with no search."""

import os
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from verifier.diagram.printer import show_expr, show_index, show_items, show_wires
from verifier.diagram.rules import Argument, Proof, Rule, Scope
from verifier.errors import InputError, Undecided
from verifier.formats import library
from verifier.formats.text import read_text
from verifier.gate import jobs
from verifier.gate.grounds import in_library, statement_key
from verifier.gate.pool import Lost, Pool
from verifier.gate.running import Run, Settings
from verifier.gate.verdicts import Attempt, Verdicts, families_of, uses_of
from verifier.gate.writing import file_names, write_over
from verifier.replay.record import Replay
from verifier.results import Result

SUFFIX = ".json"


def save_all(run: Run, folder: str) -> dict[Attempt, str]:
    """Save the selected proofs that are `proved`, and those that alone show a used rule sound."""
    queue = [entry for entry in run.entries if isinstance(entry, Attempt)]
    saved: dict[Attempt, str] = {}
    taken: set[str] = set()
    for attempt in queue:  # it grows
        if attempt in saved or run.verdicts.of_proof(attempt).verdict != "proved":
            continue
        # Told apart without case, for the file systems that do so.
        name = next(n for n in file_names(attempt.proof.proves, SUFFIX) if n.lower() not in taken)
        taken.add(name.lower())
        saved[attempt] = os.path.join(folder, name)
        write_over(Path(saved[attempt]), str(run.replays[attempt].certificate).encode())
        for used, _ in uses_of(run.replays[attempt]):
            if run.findings[used].verdict != "sound" and (proof := run.verdicts.proof_of(used)):
                queue.append(proof)
    return saved


def _check(file: str) -> Replay:
    from verifier.replay.certificates import check_certificate

    try:
        replay = check_certificate(read_text(file))
    except InputError as error:
        return Replay("error", error.cause, line=error.line)
    except Undecided as reason:
        return Replay("unknown", str(reason))
    # Certificates meet by what their rules state, not by where a file claims that they stood.
    rule = replay.rule and replace(replay.rule, file=None, line=None)
    uses = tuple((statement_key(used), step) for used, step in replay.uses)
    return replace(replay, rule=rule, uses=uses, traces=(), certificate=None, line=None)


def _files(paths: Sequence[str]) -> Iterator[str]:
    for path in paths:
        if os.path.isdir(path):
            yield from map(str, sorted(Path(path).glob(f"*{SUFFIX}")))
        else:
            yield path


def recheck(paths: Sequence[str], settings: Settings) -> list[Result]:
    """The kernel checks each; the semantics, or another of them, vouches for the rules it uses."""
    files = list(dict.fromkeys(_files(paths)))
    replays: dict[Attempt, Replay] = {}
    with closing(Pool(settings.jobs or 1, settings.timeout)) as pool:
        answers = dict(pool.run([partial(_check, file) for file in files]))
        for index, file in enumerate(files):
            replay = answers[index]
            replay = Replay("unknown", replay.cause) if isinstance(replay, Lost) else replay
            name = replay.rule.name if replay.rule else Path(file).stem
            replays[Attempt(Proof(name, Argument(), file=file, line=1), Scope({}))] = replay
        needed = {
            statement: None
            for replay in replays.values()
            if replay.outcome == "accepted" and replay.rule
            for used in (replay.rule, *(used for used, _ in uses_of(replay)))
            for statement in (used, *families_of(used))
        }
        work = [partial(jobs.decide_statement, each, settings.cross_check) for each in needed]
        answers = dict(pool.run(work))
    findings = {each: jobs.settled(each, answers[index]) for index, each in enumerate(needed)}
    verdicts = Verdicts(findings, replays)
    return [_stated(verdicts.of_proof(attempt), replay) for attempt, replay in replays.items()]


def _stated(result: Result, replay: Replay) -> Result:
    """A certificate carries its own statement, so its name alone says nothing."""
    if replay.rule is None:
        return result
    known, message = in_library(replay.rule), result.message
    if known:
        message += "; this is the library's statement"
    elif replay.rule.name in library.SCOPE.rules:
        message += f"; this is NOT the library's {replay.rule.name}"
    uses = list(dict.fromkeys(used.name for used, _ in uses_of(replay)))
    details = {"statement": _statement(replay.rule), "in_library": known, "uses": uses}
    return replace(result, message=message, details=details)


def _statement(rule: Rule) -> dict[str, str]:
    params = (
        p.name + (f"[{', '.join(map(show_index, p.shape))}]" if p.shape else "") + f": {p.type}"
        for p in rule.params
    )
    parts = {
        "params": ", ".join(params),
        "where": ", ".join(map(show_expr, rule.where)),
        "inputs": show_wires(rule.left.inputs),
        "outputs": show_wires(rule.left.outputs),
        "left": show_items(rule.left.items),
        "right": show_items(rule.right.items),
        "up_to": rule.up_to or "",
        "defines": ", ".join(
            family.name + ("" if in_library(family) else " (not the library's)")
            for family in rule.families
        ),
    }
    return {key: text for key, text in parts.items() if text}
