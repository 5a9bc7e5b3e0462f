"""What the checking commands share: their options, and the way from targets to an exit status."""

from __future__ import annotations

import argparse
import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from verifier import limits
from verifier.cli.output import complain, emit, emit_lines, progress_bar

if TYPE_CHECKING:
    from verifier.gate.running import Checked, Settings
    from verifier.gate.selection import Selection
    from verifier.report.text import Line
    from verifier.results import Result


def _jobs(text: str) -> int:
    if text != "auto" and not re.fullmatch(r"[0-9]{1,3}", text):
        raise argparse.ArgumentTypeError(f"expected a number of processes, not {text!r}")
    return 0 if text == "auto" else int(text)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise argparse.ArgumentTypeError(f"expected a number of seconds, not {text!r}")
    return seconds


def _shard(text: str) -> tuple[int, int]:
    parts = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", text)
    if not parts or not 1 <= int(parts[1]) <= int(parts[2]):
        raise argparse.ArgumentTypeError(
            f"expected i/n with i from 1 to n, as in 2/4, not {text!r}"
        )
    return int(parts[1]), int(parts[2])


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=("text", "json", "junit", "github"),
        default="text",
        help="how to print the results (default: text)",
    )
    parser.add_argument(
        "--json", dest="format", action="store_const", const="json", help="short for --format json"
    )


def add_effort_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-j", "--jobs", type=_jobs, default=0, metavar="N", help="processes (default: one per core)"
    )
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=limits.JOB_SECONDS,
        metavar="SECONDS",
        help="for one rule or proof, which is then unknown; 0 for none (default: %(default)s)",
    )
    parser.add_argument(
        "--cross-check",
        action="store_true",
        help="decide each rule again with plain SymPy matrices; a disagreement is an error",
    )


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--up-to",
        choices=("scalar", "phase"),
        help="let the sides of the files' rules differ by a non-zero factor, or a unit one",
    )
    parser.add_argument(
        "--styles",
        metavar="algebraic|pyzx|FILE",
        help="what TikZ style names mean (default: guess the common ones)",
    )


def add_gate_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "targets",
        nargs="*",
        default=[],
        metavar="PATH|NAME",
        help="files, folders and names of rules (default: the library)",
    )
    add_output_options(parser)
    add_reading_options(parser)
    add_effort_options(parser)
    parser.add_argument(
        "--shard", type=_shard, metavar="I/N", help="check only the I-th of N parts, from 1"
    )
    parser.add_argument("--watch", action="store_true", help="check again whenever a file changes")


@contextmanager
def settings_of(args: argparse.Namespace, **wanted: bool) -> Iterator[Settings]:
    """The settings that the options ask for, with a progress bar for as long as they are used."""
    from verifier.gate.pool import cores
    from verifier.gate.running import Settings

    with progress_bar() as progress:
        jobs = args.jobs or cores()
        yield Settings(jobs, args.timeout, args.cross_check, progress=progress, **wanted)


def checked(selection: Selection, args: argparse.Namespace, **wanted: bool) -> list[Checked]:
    from verifier.gate.running import run

    with settings_of(args, **wanted) as settings:
        return run(selection, settings)


def selected(args: argparse.Namespace, *, rules: bool = True, proofs: bool = True) -> Selection:
    from verifier.gate.selection import select

    whole = select(args.targets, rules=rules, proofs=proofs, styles=args.styles, up_to=args.up_to)
    return whole.shard(*args.shard) if args.shard else whole


def conclude(
    results: Sequence[Result],
    args: argparse.Namespace,
    lines: list[Line] | None = None,
    **more: object,
) -> int:
    """Print the results; give the exit status. `lines` replace the text, `more` joins the JSON."""
    from verifier.report import exit_status

    if args.format == "json":
        from verifier.report import json

        emit(json.render(results, **more))
    elif args.format == "junit":
        from verifier.report import junit

        emit(junit.render(results))
    elif args.format == "github":
        from verifier.report import github

        emit(github.render(results))
    elif results:
        from verifier.report import text

        emit_lines(text.report(results) if lines is None else lines)
    if all(result.verdict == "skipped" for result in results):
        complain("nothing to check: " + _why_nothing(results, args))
    return exit_status(results)


def _why_nothing(results: Sequence[Result], args: argparse.Namespace) -> str:
    if results:
        return "everything found was skipped"
    if getattr(args, "shard", None):
        return "this shard is empty"
    return {
        "check": "found no rules; `zxv replay` checks proofs",
        "replay": "found no proofs; `zxv check` checks rules",
    }.get(args.command, "found no rules or proofs")


def once_or_watching(check: Callable[[argparse.Namespace], int], args: argparse.Namespace) -> int:
    if not args.watch:
        return check(args)
    from verifier.cli.watching import watch

    return watch(check, args)
