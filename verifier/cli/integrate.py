"""`zxv integrate`: a diagram's mean over an angle, as one diagram."""

import argparse

from verifier.cli import calculating

configure = calculating.add_diagram_options


def run(args: argparse.Namespace) -> int:
    from verifier.calculus.api import integrate

    return calculating.run_on_diagram(integrate, args)
