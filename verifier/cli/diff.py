"""`zxv diff`: a diagram's derivative, as one diagram."""

import argparse

from verifier.cli import calculating

configure = calculating.add_diagram_options


def run(args: argparse.Namespace) -> int:
    from verifier.calculus.api import diff

    return calculating.run_on_diagram(diff, args)
