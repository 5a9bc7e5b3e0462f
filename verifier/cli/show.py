"""`zxv show`: a picture of a rule, a proof's chain or a diagram."""

import argparse
import os
from pathlib import Path

from verifier.cli import checking
from verifier.cli.output import complain, emit
from verifier.errors import InputError

_SUFFIXES = {".svg": "svg", ".tikz": "tikz", ".tex": "latex"}
_PARTS = {
    "rule": "draw the rule, even if it has a proof",
    "proof": "draw the proof, and fail without one",
}


def _width(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < len(text) < 7):
        raise argparse.ArgumentTypeError(f"expected a number of pixels, not {text!r}")
    return int(text)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", metavar="NAME", help="a rule's name, a file of rules, or a diagram as text"
    )
    parser.add_argument(
        "paths", nargs="*", default=[], metavar="PATH", help="files and folders to look in first"
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="where to save it (default: print it)"
    )
    parser.add_argument(
        "--format",
        choices=tuple(_SUFFIXES.values()),
        help="latex is TikZ in a whole document (default: by the suffix of FILE, or else svg)",
    )
    for name in ("svg", "tikz"):
        short = f"short for --format {name}"
        parser.add_argument(
            f"--{name}", dest="format", action="store_const", const=name, help=short
        )
    which = parser.add_mutually_exclusive_group()
    for part, meaning in _PARTS.items():
        which.add_argument(f"--{part}", dest="part", action="store_const", const=part, help=meaning)
    parser.add_argument(
        "--width", type=_width, metavar="PIXELS", help="start a new row of a chain past this width"
    )
    parser.add_argument("--styles", metavar="algebraic|pyzx|FILE", help="what TikZ styles mean")
    checking.add_effort_options(parser)


def _format(args: argparse.Namespace) -> str:
    if args.format or not args.output:
        return args.format or "svg"
    if (suffix := Path(args.output).suffix.lower()) not in _SUFFIXES:
        raise InputError(
            "expected a name that ends in .svg, .tikz or .tex, or --format", args.output
        )
    return _SUFFIXES[suffix]


def run(args: argparse.Namespace) -> int:
    from verifier.gate.selection import is_path
    from verifier.gate.writing import write_over
    from verifier.report.pictures.showing import Request, remark, show

    name, paths, form = args.name, args.paths, _format(args)
    if paths and is_path(name) and not is_path(paths[-1]):  # the name may come last
        name, paths = paths[-1], [name, *paths[:-1]]
    read = {os.path.realpath(path) for path in (name, *paths) if is_path(path)}
    if args.output and os.path.realpath(args.output) in read:
        raise InputError("this file is being read, so the picture will not replace it", args.output)
    with checking.settings_of(args) as settings:
        shown = show(Request(name, paths, args.part, form, args.width, args.styles), settings)
    if args.output:
        write_over(Path(args.output), shown.text.encode())
    else:
        emit(shown.text.removesuffix("\n"))
    for fault in shown.faults:
        complain(remark(fault))
    return 2 if any(fault.verdict == "error" for fault in shown.faults) else 0
