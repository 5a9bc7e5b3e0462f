"""`zxv convert`: other tools' files to our YAML, and ours to theirs."""

from __future__ import annotations

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from verifier.cli.output import complain, emit
from verifier.errors import InputError

if TYPE_CHECKING:
    from verifier.formats.foreign.conversion import Converted

_FORMATS = {"yaml": "yaml", "yml": "yaml", "zxr": "zxr", "tikz": "tikz"}
_FORMATS |= {"json": "json", "pyzx": "json", "zxg": "json"}


def _setting(text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, as in n=3, not {text!r}")
    return name, value


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="PATH|NAME", help="a file, a folder or a library rule")
    parser.add_argument(
        "target", nargs="?", metavar="OUT", help="a file or a folder (default: standard output)"
    )
    parser.add_argument("-o", "--output", metavar="OUT", help="the same as OUT")
    parser.add_argument(
        "--to", choices=_FORMATS, help="the format to write (default: by OUT's suffix, else yaml)"
    )
    parser.add_argument("--rule", metavar="NAME", help="only the rule of this name")
    parser.add_argument("--side", choices=("left", "right"), help="only this side of each rule")
    parser.add_argument(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a value for a size or another parameter, when writing another tool's format",
    )
    parser.add_argument(
        "--up-to", choices=("scalar", "phase"), help="state other tools' rules up to a factor"
    )
    parser.add_argument("--styles", metavar="algebraic|pyzx|FILE", help="what TikZ styles mean")
    parser.add_argument(
        "--force", action="store_true", help="replace files whose names you did not give"
    )


def _is_folder(target: str) -> bool:
    return os.path.isdir(target) or target.endswith(("/", os.sep))


def _format(asked: str | None, target: str | None) -> str:
    suffix = "" if not target or _is_folder(target) else Path(target).suffix[1:].lower()
    if asked is None and suffix and suffix not in _FORMATS:
        raise InputError(f"no format is written as .{suffix}; --to takes yaml, zxr, json or tikz")
    if asked and _FORMATS.get(suffix, _FORMATS[asked]) != _FORMATS[asked]:
        raise InputError(f"--to {asked} does not fit the name {target}")
    return _FORMATS[asked or suffix or "yaml"]


def _paths(texts: list[Converted], target: str, suffix: str) -> list[Path]:
    from verifier.gate.writing import file_names

    out = Path(target)
    if not _is_folder(target) and len(texts) == 1:
        return [out]
    if not _is_folder(target) and out.suffix:
        if [text.side for text in texts] != ["left", "right"]:
            raise InputError(f"there are {len(texts)} files to write; name a folder, or use --rule")
        return [out.with_stem(f"{out.stem}-{text.side}") for text in texts]
    chosen: dict[str, str] = {}
    for text in texts:
        names = file_names(f"{text.name} {text.side}", suffix)
        name = next(name for name in names if name.casefold() not in chosen)
        chosen[name.casefold()] = name
    return [out / name for name in chosen.values()]


def _write(texts: list[Converted], target: str, suffix: str, args: argparse.Namespace) -> None:
    from verifier.gate.writing import write_over

    paths = _paths(texts, target, suffix)
    for path in filter(os.path.lexists, paths):
        if os.path.realpath(path) == os.path.realpath(args.source):
            raise InputError("this is the source, which is never replaced", str(path))
        if path != Path(target) and not args.force:
            raise InputError("it exists, so nothing was written; --force replaces it", str(path))
    for path, text in zip(paths, texts, strict=True):
        write_over(path, text.text.encode("utf-8", "backslashreplace"))
        emit(f"wrote {path}")


def run(args: argparse.Namespace) -> int:
    from verifier.formats.foreign.conversion import Request, convert
    from verifier.report import exit_status
    from verifier.report.text import place

    if args.target and args.output:
        raise InputError("OUT is given twice")
    target = args.target or args.output
    target = None if target == "-" else target
    to = _format(args.to, target)
    request = Request(to, args.rule, args.side, dict(args.set), args.styles, args.up_to)
    texts, left_out = convert(args.source, request)
    for result in left_out:
        where = place(result.file, result.line)
        complain(f"{where}{': ' * bool(where)}{result.name} is left out: {result.message}")
    for text in texts:
        if text.caution:
            complain(f"{text.name}: {text.caution}")
    if not texts:
        complain("nothing to convert")
        return 2
    if target:
        _write(texts, target, f".{to}", args)
    elif len(texts) == 1 or to == "tikz":
        emit("\n".join(text.text for text in texts).rstrip("\n"))
    else:
        raise InputError(f"there are {len(texts)} files to write; give OUT, or --rule or --side")
    faults = [result for result in left_out if result.verdict != "skipped"]
    return exit_status(faults) if faults else 0
