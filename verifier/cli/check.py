"""`zxv check`: rules only."""

import argparse

from verifier.cli import checking


def configure(parser: argparse.ArgumentParser) -> None:
    checking.add_gate_options(parser)


def run(args: argparse.Namespace) -> int:
    return checking.once_or_watching(_check, args)


def _check(args: argparse.Namespace) -> int:
    done = checking.checked(checking.selected(args, proofs=False), args)
    return checking.conclude([each.result for each in done], args)
