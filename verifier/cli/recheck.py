"""`zxv recheck`: saved certificates, through the kernel with no search."""

import argparse

from verifier.cli import checking


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="certificates, or folders of them")
    checking.add_output_options(parser)
    checking.add_effort_options(parser)


def run(args: argparse.Namespace) -> int:
    from verifier.gate.certificates import recheck

    with checking.settings_of(args) as settings:
        results = recheck(args.files, settings)
    return checking.conclude(results, args)
