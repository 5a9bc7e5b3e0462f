"""PyZX's graphs as Python objects. Only `to_pyzx` imports PyZX."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass, fields, replace
from typing import Any

from verifier.diagram.terms import Diagram
from verifier.errors import InputError, Undecided
from verifier.formats.foreign.comparison import (
    Given,
    Written,
    diagram_of,
    read_given,
    rule_between,
    with_remark,
)
from verifier.formats.foreign.pyzx_json import read_graph
from verifier.formats.foreign.sides import Graph, UpTo
from verifier.results import Result


@dataclass(frozen=True)
class Comparison(Result):
    """A result that is true only if it is `sound`, so that it can be asserted."""

    def __bool__(self) -> bool:
        return self.verdict == "sound"


def _graph(graph: Any) -> Graph:
    graph = graph.to_graph() if hasattr(graph, "to_graph") else graph
    if not hasattr(graph, "vdata"):
        raise TypeError(f"expected a PyZX graph or circuit, not a {type(graph).__name__}")
    data = graph.to_dict()
    # PyZX leaves out a factor that is nearly 1, and the types of variables made without a graph.
    data["scalar"]["floatfactor"] = str(complex(graph.scalar.floatfactor))
    values = [*graph.phases().values(), *(graph.vdata(v, "label", None) for v in graph.vertices())]
    symbolic = (value for value in (*values, graph.scalar) if hasattr(value, "free_vars"))
    types: dict[str, bool] = {}
    for variable in (variable for value in symbolic for variable in value.free_vars()):
        if types.setdefault(variable.name, variable.is_bool) != variable.is_bool:
            raise InputError(f"{variable.name} is Boolean in one place and not in another")
    data |= {"variable_types": types, "edata": {}}
    return read_graph(json.dumps(data, default=str))


def from_pyzx(graph: Any) -> Diagram:
    """A PyZX graph or circuit as a diagram, scalar included.

    A variable phase `a` becomes `pi*a`, and a float stands for its decimal digits.
    """
    return diagram_of(_graph(graph))


def to_pyzx(diagram: Diagram, backend: str | None = None, **values: object) -> Any:
    """A PyZX graph with the same matrix. Sizes must be given values; other parameters may be.

    It is a multigraph only if it has loops or parallel edges. With `backend="simple"`, identity
    spiders take their place.
    """
    try:
        from pyzx.graph.jsonparser import dict_to_graph
    except ImportError:
        raise ImportError("to_pyzx needs PyZX: pip install 'zx-verifier[pyzx]'") from None
    from verifier.formats.foreign.export import graph_record, sketches

    if not isinstance(diagram, Diagram):
        raise TypeError(f"expected a Diagram, not a {type(diagram).__name__}")
    texts = {name: str(value) for name, value in values.items()}
    (sketch,) = sketches([diagram], (), texts, simple=backend not in (None, "multigraph"))
    return dict_to_graph(graph_record(sketch), backend)


def _given(side: Any, styles: str | None) -> Given:
    if isinstance(side, Diagram):
        return Written(side, bool(side.inputs) or len(side.outputs) < 2)
    if isinstance(side, str | os.PathLike):
        return read_given(os.fspath(side), styles)
    return _graph(side)


def compare(left: Any, right: Any, *, up_to: UpTo = None, styles: str | None = None) -> Comparison:
    """Whether two diagrams are equal. Each is a PyZX graph or circuit, a Diagram or a path."""
    from verifier.api import check

    if up_to not in (None, "scalar", "phase"):
        raise ValueError(f"up_to must be 'scalar' or 'phase', not {up_to!r}")
    try:
        rule = rule_between("compare", _given(left, styles), _given(right, styles), up_to, None)
    except InputError as error:
        return Comparison("compare", "rule", error.file, error.line, "error", error.cause)
    except Undecided as reason:
        return Comparison("compare", "rule", None, None, "unknown", str(reason))
    result = with_remark(check(replace(rule, line=None))[0], rule)
    return Comparison(*(getattr(result, field.name) for field in fields(result)))
