"""`zxv variance`: the exact variance of a circuit's gradient."""

import argparse
import json
from pathlib import Path

from verifier.cli import calculating
from verifier.cli.output import emit
from verifier.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE.qasm", help="OpenQASM 3, with `input` angles")
    parser.add_argument(
        "--observable",
        required=True,
        metavar="ZXXZ",
        help="Pauli strings, qubit 0 first: ZXXZ, '0.5*ZZI - XIX', 'Z0 Z2' or Z...",
    )
    parser.add_argument(
        "--wrt", action="append", metavar="t0", help="a parameter, or several (default: all)"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--rule",
        action="store_true",
        help="print the variance diagram and its value, as a rule for `zxv check`",
    )
    calculating.allow_negatives(parser)


def run(args: argparse.Namespace) -> int:
    from verifier.calculus.api import chosen, circuit_of, variance
    from verifier.calculus.plateaus.numbers import approximately, show_number

    circuit = circuit_of(Path(args.file))
    wanted = args.wrt and [name.strip() for names in args.wrt for name in names.split(",")]
    if args.rule and len(chosen(circuit, wanted)) != 1:
        raise InputError("--rule takes one parameter: choose it with --wrt")
    values = variance(circuit, args.observable, wanted)
    if args.rule:
        from verifier.calculus.plateaus.diagram import variance_rule
        from verifier.calculus.plateaus.observables import parse_observable

        observable = parse_observable(args.observable, circuit.qubits)
        calculating.emit_rule(variance_rule(circuit, observable, *values.popitem()), args.json)
    elif args.json:
        emit(json.dumps({"variance": {name: show_number(v) for name, v in values.items()}}))
    else:
        rows = [(name, approximately(v), show_number(v)) for name, v in values.items()]
        calculating.emit_table([("parameter", "variance", "exactly"), *rows])
    return 0
