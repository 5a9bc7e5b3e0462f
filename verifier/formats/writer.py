"""Writes rules, families and proofs as YAML that loads back."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import yaml

from verifier.diagram.labels import TRUE, Expr, Var
from verifier.diagram.printer import show_expr, show_items, show_wire, show_wires
from verifier.diagram.rules import Argument, Family, Notes, Proof, Rule, Step
from verifier.diagram.terms import Node, Param, Wire

Table = dict[str, Any]


def dump(entries: Iterable[Rule | Family | Proof]) -> str:
    """One entry by itself, or several as a list. Families that they use are not added."""
    tables = [_table(entry) for entry in entries]
    if len(tables) == 1:
        return _yaml(tables[0])
    return "\n".join(_yaml([table]) for table in tables)


def _yaml(data: Table | list[Table]) -> str:
    text: str = yaml.dump(
        data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=sys.maxsize
    )
    return text


class _Inline(dict[str, str]):
    """A table that is written on one line."""


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)

    def ignore_aliases(self, data: Any) -> bool:
        return True


def _represent_text(dumper: _Dumper, text: str) -> yaml.Node:
    # Line ends are escaped, and curly quotes are not left to be taken for YAML's own.
    tidy = text.isprintable() and not text.startswith(("“", "‘"))
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, None if tidy else '"')


_Dumper.add_representer(str, _represent_text)
_Dumper.add_representer(
    tuple, lambda dumper, data: dumper.represent_sequence("tag:yaml.org,2002:seq", data, True)
)
_Dumper.add_representer(
    _Inline, lambda dumper, data: dumper.represent_mapping("tag:yaml.org,2002:map", data, True)
)


def _filled(table: Table) -> Table:
    return {key: value for key, value in table.items() if value}


def _optional(expr: Expr | None) -> str | None:
    return None if expr is None else show_expr(expr)


def _declared(notes: Notes, params: tuple[Param, ...], where: tuple[Expr, ...]) -> Table:
    types = _Inline({show_wire(Wire(param.name, param.shape)): param.type for param in params})
    return {**asdict(notes), "params": types, "where": tuple(map(show_expr, where))}


def _table(entry: Rule | Family | Proof) -> Table:
    match entry:
        case Rule():
            table = {
                "name": entry.name,
                "kind": entry.kind if entry.kind != "lemma" else None,
                **_declared(entry.notes, entry.params, entry.where),
                "inputs": show_wires(entry.left.inputs),
                "outputs": show_wires(entry.left.outputs),
                "left": show_items(entry.left.items),
                "right": show_items(entry.right.items),
                "up_to": entry.up_to,
            }
        case Family():
            head = Node(entry.name, tuple(Var(param.name) for param in entry.params), entry.wires)
            cases = [{"when": show_expr(c.when), "is": show_items(c.body)} for c in entry.clauses]
            single = [clause.when for clause in entry.clauses] == [TRUE]
            table = {
                "defines": show_items((head,)),
                **_declared(entry.notes, entry.params, entry.where),
                "decreasing": _optional(entry.decreasing),
                "max_nodes": _optional(entry.max_nodes),
                "entry": _optional(entry.entry),
                **({"is": cases[0]["is"]} if single else {"cases": cases}),
            }
        case Proof():
            table = {
                "proves": entry.proves,
                **asdict(entry.notes),
                "induction": _optional(entry.induction),
                "without": entry.without,
                **_argument(entry.argument),
            }
    return _filled(table)


def _argument(argument: Argument) -> Table:
    cases = [{"when": show_expr(case.when), **_argument(case.argument)} for case in argument.cases]
    table = {
        "basis": _Inline({show_wire(wire): bit for wire, bit in argument.basis}),
        "split": tuple(map(show_expr, argument.split)),
        "steps": list(map(_step, argument.steps)),
        "cases": cases,
    }
    return _filled(table)


def _step(step: Step) -> Table:
    hints = _Inline({name: show_expr(value) for name, value in step.hints})
    to = None if step.to is None else show_items(step.to)
    single = len(step.by) == 1 and "," not in step.by[0]
    return {"by": step.by[0] if single else step.by, **_filled({"with": hints, "to": to})}
