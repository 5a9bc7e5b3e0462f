"""Single diagrams from any kind of file, and the rule that two of them are equal."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace

from verifier.diagram.expansion import expand_wires
from verifier.diagram.labels import Var
from verifier.diagram.rules import Family, Notes, Rule
from verifier.diagram.substitution import fresh, substitute_items
from verifier.diagram.terms import Diagram, Node, Param, Range, Wire, nodes
from verifier.errors import InputError, Undecided
from verifier.formats.foreign import GRAPH_SUFFIXES, SUFFIXES, quantomatic, units
from verifier.formats.foreign.data import read_record
from verifier.formats.foreign.network import boundary_wires
from verifier.formats.foreign.polynomials import spelt_out
from verifier.formats.foreign.pyzx_json import is_quantomatic, own_boundary, read_graph
from verifier.formats.foreign.sides import (
    Boundary,
    Graph,
    UpTo,
    equation,
    parameters,
    require_exact,
)
from verifier.formats.foreign.theory import theory_of
from verifier.results import Result


@dataclass(frozen=True)
class Written:
    """A diagram that is already in our terms."""

    diagram: Diagram
    ordered: bool  # the order of its boundary was given, and not inferred


Given = Graph | quantomatic.Side | Written


def read_given(file: str, styles: str | None = None) -> Given:
    try:
        return _read(file, os.path.splitext(file)[1].lower(), styles)
    except InputError as error:
        raise InputError(error.cause, error.file or file, error.line or 1) from None
    except RecursionError:
        raise InputError("the diagram is nested too deeply", file, 1) from None


def _read(file: str, suffix: str, styles: str | None) -> Given:
    if suffix in GRAPH_SUFFIXES:
        data = read_record(file)
        if data.keys() & {"lhs_graph", "initial_graph", "lhs", "root"}:
            raise InputError("the file holds a rule or a proof, not one diagram")
        if is_quantomatic(data) and (data or suffix == ".qgraph"):
            return quantomatic.read_side(data, "the graph", theory_of(file))
        return read_graph(data)
    if suffix in (".tikz", ".tex"):
        from verifier.formats.foreign.tikz import read_figure

        return Written(read_figure(file, styles), True)
    if suffix in SUFFIXES:
        raise InputError("the file holds a rule or a proof, not one diagram; try `zxv check`")
    from verifier.formats.foreign.notation import read_notation

    return Written(*read_notation(file))


def _exact_part(given: Given) -> Written:
    if isinstance(given, quantomatic.Side):
        drawn = quantomatic.drawn_diagram(given)
        named = drawn or quantomatic.equation("", given, given, None, None).left
        return Written(named, drawn is not None)
    if isinstance(given, Graph):
        return Written(given.diagram(own_boundary(given), parameters(given)), True)
    return given


def diagram_of(given: Given) -> Diagram:
    """A float in it stands for its decimal digits."""
    diagram = _exact_part(given).diagram
    if isinstance(given, Graph) and given.unknown_scalar:
        raise Undecided("the graph's scalar is marked unknown")
    if isinstance(given, Graph) and given.float_factor:
        return replace(diagram, items=(given.float_factor, *diagram.items))
    return diagram


def _boundaries(left: Graph, right: Graph) -> tuple[Boundary, Boundary]:
    try:
        return own_boundary(left), own_boundary(right)
    except InputError:
        if set(left.loose) != set(right.loose):
            raise
        same = left.stored or right.stored or Boundary((), tuple(left.loose))
        return same, same


def rule_between(name: str, left: Given, right: Given, up_to: UpTo, file: str | None) -> Rule:
    """Raises Undecided if floats would decide it."""
    require_exact(up_to, *(side for side in (left, right) if isinstance(side, Graph)))
    if isinstance(left, Graph) and isinstance(right, Graph):
        params = parameters(left, right)
        one, two = _boundaries(left, right)
        sides = left.diagram(one, params), right.diagram(two, params)
        return equation(name, *sides, up_to, Notes(), file)
    if (
        isinstance(left, quantomatic.Side)
        and isinstance(right, quantomatic.Side)
        and (left.parents or right.parents or left.boundary() == right.boundary())
    ):
        return quantomatic.equation(name, left, right, up_to, file)
    first, second = _exact_part(left), _exact_part(right)
    a, b = _same_names(first.diagram, second.diagram)
    remarks = []
    if isinstance(left, Graph) != isinstance(right, Graph):
        ours, theirs = (b, a) if isinstance(left, Graph) else (a, b)
        angles = units.in_radians(ours) & {p.name for p in theirs.params if p.type == "real"}
        ours = units.in_half_turns(ours, angles)
        a, b = (theirs, ours) if isinstance(left, Graph) else (ours, theirs)
        remarks += [f"{angle} is the same angle in both, in units of π" for angle in sorted(angles)]
    a, b = _same_boundary(a, b, first.ordered, second.ordered)
    params, families = _joined(a.params, b.params), _families(a, b)
    a, b = (replace(side, params=params, families=families) for side in (a, b))
    return equation(name, a, b, up_to, Notes(remark="; ".join(remarks)), file)


def with_remark(result: Result, rule: Rule) -> Result:
    """A verdict that says how the two diagrams were matched."""
    remark = rule.notes.remark
    return (
        result
        if remark in result.message
        else replace(result, message=f"{result.message} ({remark})")
    )


def _families(a: Diagram, b: Diagram) -> tuple[Family, ...]:
    both = tuple(dict.fromkeys(a.families + b.families))
    if len({family.name for family in both}) < len(both):
        raise InputError("the diagrams give one name to two kinds of node")
    return both


def _same_names(a: Diagram, b: Diagram) -> tuple[Diagram, Diagram]:
    """PyZX cannot name a variable α, so `alpha` on one side is the α of the other."""

    def respelt(diagram: Diagram, other: Diagram) -> Diagram:
        own, others = ({p.name for p in d.params if not p.shape} for d in (diagram, other))
        new = {n: spelt_out(n) for n in own - others if spelt_out(n) in others - own}
        items = substitute_items(diagram.items, {old: Var(name) for old, name in new.items()})
        params = tuple(replace(p, name=new.get(p.name, p.name)) for p in diagram.params)
        return replace(diagram, items=items, params=params) if new else diagram

    return respelt(a, b), respelt(b, a)


def _joined(one: tuple[Param, ...], two: tuple[Param, ...]) -> tuple[Param, ...]:
    """Where the two give a parameter different ranges of values, the narrower one counts."""
    order = ("bit", "size", "integer", "real", "complex")
    found = {param.name: param for param in one}
    for param in two:
        known = found.setdefault(param.name, param)
        if known == param:
            continue
        if known.shape != param.shape or not {known.type, param.type} <= {*order}:
            raise InputError(f"{param.name} is a different kind of parameter in each diagram")
        found[param.name] = min(known, param, key=lambda p: order.index(p.type))
    return tuple(found.values())


def _same_boundary(a: Diagram, b: Diagram, *ordered: bool) -> tuple[Diagram, Diagram]:
    """Wires correspond by position, or by name if a diagram gives no order."""
    one, two = a.inputs + a.outputs, b.inputs + b.outputs
    if (a.inputs, a.outputs) == (b.inputs, b.outputs):
        return a, b
    if not all(ordered) and set(one) == set(two):
        model = b if ordered[1] else a
        a, b = (replace(side, inputs=model.inputs, outputs=model.outputs) for side in (a, b))
        return a, b
    if not all(ordered) and len(one) == len(two) > 1:
        raise InputError(
            "it is not known which open wire is which: give them the same names in both "
            "diagrams, or list `inputs` and `outputs`"
        )
    taken = {wire.name for d in (a, b) for node in nodes(d.items) for wire in node.wires}
    return _by_position(a, taken), _by_position(b, taken)


def _by_position(diagram: Diagram, taken: set[str]) -> Diagram:
    sides = diagram.inputs, diagram.outputs
    if any(p.type == "size" for p in diagram.params) and any(
        isinstance(part, Range) for side in sides for wire in side for part in wire.index
    ):
        raise InputError("diagrams with any number of open wires must give them the same names")
    old = [expand_wires(side) for side in sides]
    inputs, outputs = (
        tuple(Wire(fresh(wire.name, taken)) for wire in boundary_wires(stem, len(side)))
        for stem, side in zip(("in", "out"), old, strict=True)
    )
    pairs = zip(old[0] + old[1], inputs + outputs, strict=True)
    items = (*diagram.items, *(Node("Id", (), pair) for pair in pairs))
    return replace(diagram, items=items, inputs=inputs, outputs=outputs)
