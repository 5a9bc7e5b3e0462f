"""`zxv verify`: the gate, on every rule and every proof."""

import argparse

from verifier.cli import checking, replay


def configure(parser: argparse.ArgumentParser) -> None:
    replay.configure(parser)


def run(args: argparse.Namespace) -> int:
    return checking.once_or_watching(lambda _: replay.report(checking.selected(args), args), args)
