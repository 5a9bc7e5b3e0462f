"""`zxv compare`: whether two diagram files are equal."""

import argparse
import os
from functools import partial

from verifier.cli import checking
from verifier.errors import InputError, Undecided
from verifier.results import Result


def configure(parser: argparse.ArgumentParser) -> None:
    kinds = "PyZX JSON, .zxg, .qgraph, .tikz, or a diagram in our notation"
    parser.add_argument("left", metavar="A", help=kinds)
    parser.add_argument("right", metavar="B", help="likewise")
    checking.add_output_options(parser)
    checking.add_reading_options(parser)
    checking.add_effort_options(parser)


def run(args: argparse.Namespace) -> int:
    from verifier.formats.foreign.comparison import read_given, rule_between, with_remark
    from verifier.gate.selection import select

    name = f"{os.path.basename(args.left)} = {os.path.basename(args.right)}"
    result = partial(Result, name, "rule")
    sides, faults = [], []
    for file in (args.left, args.right):
        try:
            sides.append(read_given(file, args.styles))
        except InputError as error:
            faults.append(result(error.file or file, error.line, "error", error.cause))
        except Undecided as reason:
            faults.append(result(file, 1, "unknown", str(reason)))
    if faults:
        return checking.conclude(faults, args)
    try:
        rule = rule_between(name, sides[0], sides[1], args.up_to, args.left)
    except InputError as error:
        return checking.conclude([result(args.left, 1, "error", error.cause)], args)
    except Undecided as reason:
        return checking.conclude([result(args.left, 1, "unknown", str(reason))], args)
    (checked,) = checking.checked(select([rule]), args)
    return checking.conclude([with_remark(checked.result, rule)], args)
