"""`zxv scan`: how the variance of a gradient decays with the number of qubits."""

from __future__ import annotations

import argparse
import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from verifier import limits
from verifier.cli import calculating
from verifier.cli.output import emit
from verifier.errors import InputError

if TYPE_CHECKING:
    from verifier.calculus.api import CircuitSource
    from verifier.calculus.plateaus.scan import Row, Scan


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", default=[], metavar="PATH", help="QASM files, or folders of them")
    add("--ansatz", metavar="sim9", help="in place of files: sim1, sim2, sim3, sim4 or sim9")
    add("--qubits", metavar="2..10", help="its widths: 4,6,8 or a range (default: 2..10)")
    add("--layers", type=int, metavar="N", help="its depth (default: 1)")
    add("--observable", default="Z...", metavar="Z...", help="(default: Z on every qubit)")
    add("--wrt", metavar="t0", help="the parameter (default: each circuit's first)")
    add("--plot", metavar="FILE.svg", help="write a plot with a logarithmic axis")
    add("--json", action="store_true", help="print one JSON object")
    calculating.allow_negatives(parser)


def run(args: argparse.Namespace) -> int:
    from verifier.calculus.api import scan
    from verifier.gate.writing import write_over

    if args.plot is not None and Path(args.plot).suffix.lower() != ".svg":
        raise InputError("the plot is SVG, so its name must end in .svg", args.plot)
    found = scan(_circuits(args), args.observable, args.wrt)
    if args.plot:
        subject = f"{found.rows[0].name}, depth {args.layers or 1}, " if args.ansatz else ""
        title = f"Gradient variance: {subject}observable {args.observable}"
        write_over(Path(args.plot), found.svg(title).encode())
    if args.json:
        emit(json.dumps(_as_json(found), indent=2))
    else:
        _print(found)
    errors = [row.error for row in found.rows if row.error]
    return 2 if any(isinstance(error, InputError) for error in errors) else 3 if errors else 0


def _circuits(args: argparse.Namespace) -> Iterable[CircuitSource]:
    from verifier.calculus.plateaus.ansatz import ansatz

    if bool(args.files) == bool(args.ansatz):
        raise InputError("give either QASM files or --ansatz")
    if args.ansatz:
        layers = 1 if args.layers is None else args.layers
        widths = sorted(set(_widths(args.qubits or "2..10")))
        return (ansatz(args.ansatz, qubits, layers) for qubits in widths)
    if args.qubits is not None or args.layers is not None:
        raise InputError("--qubits and --layers go with --ansatz, not with files")
    return [file for path in map(Path, args.files) for file in _files(path)]


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = sorted(p for p in path.iterdir() if re.fullmatch(r"[^.].*\.qasm3?", p.name, re.I))
    if not files:
        raise InputError("there are no .qasm files in this folder", str(path))
    return files


def _widths(text: str) -> Iterator[int]:
    for part in text.split(","):
        span = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:(?:\.\.|-|:)\s*([0-9]{1,9})\s*)?", part)
        if span is None or not 0 < int(span[1]) <= int(span[2] or span[1]) <= limits.QUBITS:
            raise InputError(
                f"cannot read the widths {text!r}: write 2..10 or 4,6,8, from 1 to {limits.QUBITS}"
            )
        yield from range(int(span[1]), int(span[2] or span[1]) + 1)


def _refusal(row: Row) -> tuple[str, str]:
    return "error" if isinstance(row.error, InputError) else "unknown", str(row.error)


def _as_json(found: Scan) -> dict[str, object]:
    from verifier.calculus.plateaus.numbers import show_number

    rows = []
    for row in found.rows:
        key, text = _refusal(row) if row.error else ("variance", show_number(row.variance))
        rows.append({"name": row.name, "qubits": row.qubits, "parameter": row.parameter, key: text})
    fit = found.fit
    return {"rows": rows, "fit": fit and {"decay": fit.decay, **vars(fit)}}


def _print(found: Scan) -> None:
    from verifier.calculus.plateaus.numbers import approximately, show_number

    table = [("circuit", "qubits", "parameter", "variance", "exactly")]
    for row in found.rows:
        value = row.variance
        cells = _refusal(row) if row.error else (approximately(value), show_number(value))
        table.append((row.name, str(row.qubits or "-"), row.parameter or "-", *cells))
    calculating.emit_table(table)
    if (fit := found.fit) is None:
        emit("\nno decay is fitted: that needs non-zero variances at two widths")
        return
    emit(
        f"\ndecay per qubit: {fit.decay:.4g}, fitted to {fit.points} non-zero variances; "
        f"the furthest is off by a factor of {2 ** min(fit.worst, 1000):.3g}"
    )
