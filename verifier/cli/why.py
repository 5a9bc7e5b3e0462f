"""`zxv why`: all that a result rests on."""

from __future__ import annotations

import argparse
from dataclasses import asdict
from typing import TYPE_CHECKING

from verifier.cli import checking

if TYPE_CHECKING:
    from verifier.gate.grounds import Grounds
    from verifier.report.text import Line

_HEADINGS = {
    "axioms": "Axioms",
    "definitions": "Definitions",
    "lemmas": "Lemmas derived on the way",
    "semantics": "Facts taken from the semantics only",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="a rule of the files or of the library")
    parser.add_argument(
        "paths", nargs="*", default=[], metavar="PATH", help="files and folders to read first"
    )
    checking.add_output_options(parser)
    checking.add_effort_options(parser)


def run(args: argparse.Namespace) -> int:
    from verifier.gate.grounds import grounds
    from verifier.gate.selection import is_path, select_one

    name, paths = args.name, args.paths
    if paths and is_path(name) and not is_path(paths[-1]):  # the name may come last
        name, paths = paths[-1], [name, *paths[:-1]]
    selection = select_one(name, paths)
    with checking.settings_of(args) as settings:
        found = grounds(selection, settings)
    listed = {group: list(map(asdict, members)) for group, members in found.groups().items()}
    rests_on = {**listed, "principles": found.principles}
    return checking.conclude(found.results, args, _lines(found), rests_on=rests_on)


def _lines(found: Grounds) -> list[Line]:
    from verifier.report.text import describe, line, place

    lines = [row for result in found.results for row in describe(result)]
    for group, members in found.groups().items():
        if members:
            lines += [line(), line((f"{_HEADINGS[group]} ({len(members)})", "bold"))]
        width = max((len(ground.name) for ground in members), default=0)
        for ground in members:
            section = "section " * ground.section[:1].isdigit() + ground.section
            remarks = [
                "" if ground.verdict == "sound" else ground.verdict,
                ground.note,
                section if ground.in_library and section else place(ground.file, ground.line),
                ground.drawing and f"drawing: {ground.drawing}",
            ]
            style = "yellow" if ground.note or ground.verdict != "sound" else "dim"
            remark = ("; ".join(filter(None, remarks)), style)
            lines.append(line("  ", ground.name.ljust(width), "  ", remark))
    if found.principles:
        lines += [line(), line((f"Kernel principles ({len(found.principles)})", "bold"))]
        lines += [line("  ", principle) for principle in found.principles]
    return lines
