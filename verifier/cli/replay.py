"""`zxv replay`: proofs only."""

from __future__ import annotations

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from verifier.cli import checking

if TYPE_CHECKING:
    from verifier.gate.selection import Selection


def configure(parser: argparse.ArgumentParser) -> None:
    checking.add_gate_options(parser)
    parser.add_argument(
        "-v", "--verbose", action="store_true", help="print each step and the rewrites behind it"
    )
    parser.add_argument(
        "--certificates", metavar="DIR", help="save what was proved here, for `zxv recheck`"
    )


def run(args: argparse.Namespace) -> int:
    return checking.once_or_watching(
        lambda _: report(checking.selected(args, rules=False), args), args
    )


def report(selection: Selection, args: argparse.Namespace) -> int:
    from verifier.gate.running import Run
    from verifier.gate.steps import with_steps

    saving = args.certificates is not None
    with checking.settings_of(args, traces=args.verbose, certificates=saving) as settings:
        done = Run(selection, settings)
    results = [with_steps(done, each) if args.verbose else each.result for each in done.checked()]
    if saving:
        from verifier.gate.certificates import save_all
        from verifier.gate.verdicts import Attempt

        saved = save_all(done, args.certificates)
        for index, entry in enumerate(done.entries):
            if isinstance(entry, Attempt) and (file := saved.get(entry)):
                details = {**results[index].details, "certificate": file}
                results[index] = replace(results[index], details=details)
    return checking.conclude(results, args)
