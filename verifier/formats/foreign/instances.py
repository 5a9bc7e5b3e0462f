"""One member of a family, with parameters as PyZX has them: plain names, angles in units of π."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from verifier.diagram.expansion import expand, expand_wires, fold_powers, integer
from verifier.diagram.labels import Expr, Num, Op, Var, build, free_names, truth
from verifier.diagram.parser import parse_label
from verifier.diagram.printer import show_expr
from verifier.diagram.substitution import Lambda, fresh, substitute, substitute_wire
from verifier.diagram.terms import Block, Diagram, Node, Param
from verifier.errors import InputError
from verifier.formats.foreign import units
from verifier.formats.foreign.polynomials import PRIME, spelt_out


def _values(params: Sequence[Param], texts: Mapping[str, str]) -> dict[str, Expr]:
    types = {p.name: p.type for p in params if not p.shape or p.type == "size"}
    if lacking := [name for name, kind in types.items() if kind == "size" and name not in texts]:
        raise InputError(f"it holds for every size; choose one, as in --set {lacking[0]}=2")
    values = {}
    for name, text in texts.items():
        if name not in types:
            raise InputError(f"it has no single parameter {name}")
        value = values[name] = fold_powers(parse_label(text))
        whole = value.value if isinstance(value, Num) and isinstance(value.value, int) else None
        fits = {"bit": whole in (0, 1), "integer": whole is not None, "complex": True}
        fits |= {"size": whole is not None and whole >= 0, "real": "I" not in text}
        if free_names(value) or not fits.get(types[name]):
            raise InputError(f"{name} is declared {types[name]}, and cannot be set to {text}")
    return values


class _Renaming:
    def __init__(self, params: Sequence[Param]) -> None:
        self.types = {param.name: param.type for param in params}
        self.params: dict[Var, Param] = {}

    def label(self, expr: Expr) -> Expr:
        if isinstance(expr, Op):
            return build(expr.op, *map(self.label, expr.args))
        if not isinstance(expr, Var):
            return expr
        if expr not in self.params:
            words = [spelt_out(expr.name), *(str(integer(index)) for index in expr.index)]
            name = re.sub(r"\W", "_", "_".join(words).replace(PRIME, "_prime"), flags=re.ASCII)
            taken = [param.name for param in self.params.values()]
            name = fresh(name, [*taken, "pi", "Pi", "pI", "PI", "inf", "nan", "infj", "nanj"])
            self.params[expr] = Param(name, self.types[expr.name])
        return Var(self.params[expr].name)


def instances(
    sides: Sequence[Diagram], where: Sequence[Expr], texts: Mapping[str, str]
) -> list[Diagram]:
    """The sides as plain nodes on single wires. Every copy of a nested size takes its one value."""
    params = sides[0].params
    shapes = {param.name: tuple(f"#{k}" for k in range(len(param.shape))) for param in params}
    given = _values(params, texts)
    values = {name: Lambda(shapes[name], v) if shapes[name] else v for name, v in given.items()}
    for condition in where:
        if not (holds := truth(fold_powers(substitute(condition, values)))):
            fault = "does not hold" if holds is False else "cannot be stated there; try --set"
            raise InputError(f"its condition {show_expr(condition)} {fault}")
    renaming = _Renaming(params)
    made = []
    for side in sides:
        nodes = []
        for item in expand(side.items, values, side.families):
            if not isinstance(item, Node):
                what = f"a `{item.op}`" if isinstance(item, Block) else "a sum of diagrams"
                raise InputError(f"it has {what}, and the other tools have only plain nodes")
            nodes.append(replace(item, args=tuple(map(renaming.label, item.args))))
        inputs, outputs = (
            expand_wires(substitute_wire(wire, given) for wire in wires)
            for wires in (side.inputs, side.outputs)
        )
        made.append(Diagram(tuple(nodes), inputs, outputs))
    made = [replace(side, params=tuple(renaming.params.values())) for side in made]
    angles = units.in_radians(*made)
    return [units.in_half_turns(side, angles) for side in made]
