"""`zxv add`: check a file of rules, then file it."""

import argparse

from verifier.cli import checking


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="rules, with or without their proofs")
    parser.add_argument(
        "--to", default="rules", metavar="DIR", help="the folder to file it in (default: rules)"
    )
    parser.add_argument("--styles", metavar="algebraic|pyzx|FILE", help="what TikZ styles mean")
    checking.add_output_options(parser)
    checking.add_effort_options(parser)


def run(args: argparse.Namespace) -> int:
    from verifier.formats.loading import LoadOptions
    from verifier.gate.filing import add
    from verifier.report import text

    with checking.settings_of(args) as settings:
        filing = add(args.file, args.to, settings, LoadOptions(styles=args.styles))
    if filing.file is None:
        outcome = "nothing was added"
    else:
        outcome = f"added {filing.file}" if filing.added else f"already in {filing.file}"
    lines = [*text.report(filing.results), text.line((outcome, "bold"))]
    return checking.conclude(filing.results, args, lines, added=filing.added, file=filing.file)
