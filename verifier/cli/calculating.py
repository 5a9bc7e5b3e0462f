"""What `diff` and `integrate` share, and what `variance` and `scan` share."""

from __future__ import annotations

import argparse
import json
import re
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from verifier.cli.output import complain, emit
from verifier.errors import InputError

if TYPE_CHECKING:
    from verifier.diagram.rules import Rule


def allow_negatives(parser: argparse.ArgumentParser) -> None:
    """Lets a value such as -ZZ, -0.5*XX or -Z(x) through, which argparse takes for an option."""
    parser._negative_number_matcher = re.compile(r"-[\d.A-Z{]")


def add_diagram_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "diagram",
        metavar="DIAGRAM",
        help="text, or a file with a diagram or one rule, whose right side is taken",
    )
    parser.add_argument("--wrt", required=True, metavar="t", help="the real parameter")
    for option, metavar, about in (
        ("--param", "NAME:TYPE", "declare a parameter, as in a:complex; the others are real"),
        ("--where", "CONDITION", "a condition on the parameters"),
        ("--size", "NAME=N", "give a size its value"),
    ):
        parser.add_argument(option, action="append", default=[], metavar=metavar, help=about)
    parser.add_argument("--json", action="store_true", help="print the rule as JSON, not YAML")
    allow_negatives(parser)


def run_on_diagram(operation: Callable[..., Rule], args: argparse.Namespace) -> int:
    from verifier.diagram.terms import Block, mentions

    sizes = _pairs(args.size, "n=4")
    for value in sizes.values():
        if not re.fullmatch("[0-9]{1,9}", value):
            raise InputError(f"a size is 0, 1, 2, …, not {value!r}")
    rule = operation(
        args.diagram,
        args.wrt,
        params=_pairs(args.param, "a:complex"),
        where=args.where,
        sizes={name: int(value) for name, value in sizes.items()},
    )
    match rule.left.items:
        case (Block(_, var, body),) if var not in mentions(body):
            complain(f"note: the diagram does not depend on {var}")
    emit_rule(rule, args.json)
    return 0


def _pairs(texts: Iterable[str], example: str) -> dict[str, str]:
    pairs = {}
    for text in texts:
        if (pair := re.fullmatch(r"\s*([^:=]+?)\s*[:=]\s*([^:=]+?)\s*", text)) is None:
            raise InputError(f"cannot read {text!r}: write it as {example}")
        pairs[pair[1]] = pair[2]
    return pairs


def emit_rule(rule: Rule, as_json: bool) -> None:
    import yaml

    from verifier.formats.library import SCOPE
    from verifier.formats.writer import dump

    text = dump([*(family for family in rule.families if SCOPE.find(family.name) != family), rule])
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    emit(json.dumps(yaml.load(text, loader), indent=2) if as_json else text.rstrip("\n"))


def emit_table(rows: Sequence[Sequence[str]]) -> None:
    """Columns are padded, but for the last of each row, which can be long."""
    from verifier.report import visible

    shown = [[visible(cell) for cell in row] for row in rows]
    widths: dict[int, int] = {}
    for row in shown:
        for k, cell in enumerate(row[:-1]):
            widths[k] = max(widths.get(k, 0), len(cell))
    padded = ([*(c.ljust(widths[k]) for k, c in enumerate(row[:-1])), row[-1]] for row in shown)
    emit("\n".join(map("  ".join, padded)))
