"""PyZX counts a variable phase in units of π, where the notation and figures count radians."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from verifier.diagram.labels import PI, Expr, Op, Var, children, free_names, mul
from verifier.diagram.substitution import substitute_items
from verifier.diagram.terms import Block, Diagram, nodes, walk
from verifier.formats.foreign.polynomials import HALF_TURN, expanded


def _uses(expr: Expr, is_angle: bool) -> Iterator[tuple[str, bool]]:
    """Each use of a variable, and whether it is as an angle in radians."""
    if is_angle and (terms := expanded(expr)) is not None:
        yield from ((name, HALF_TURN not in monomial) for monomial in terms for name in monomial)
    elif is_angle or isinstance(expr, Var):
        yield from ((name, False) for name in free_names(expr))
    else:
        for child in children(expr):
            yield from _uses(child, isinstance(expr, Op) and expr.op in ("exp", "cos", "sin"))


def in_radians(*diagrams: Diagram) -> set[str]:
    """The real parameters that stand only for angles, and never next to a factor π."""
    uses: set[tuple[str, bool]] = set()
    for diagram in diagrams:
        uses |= {(item.var, False) for item in walk(diagram.items) if isinstance(item, Block)}
        for node in nodes(diagram.items):
            uses.update(*(_uses(arg, node.kind in ("Z", "X", "Pink")) for arg in node.args))
    real = {p.name for d in diagrams for p in d.params if p.type == "real" and not p.shape}
    return {name for name in real if (name, True) in uses and (name, False) not in uses}


def in_half_turns(diagram: Diagram, names: set[str]) -> Diagram:
    """The same family of diagrams, with these parameters counted in units of π."""
    values = {name: mul(PI, Var(name)) for name in names}
    return replace(diagram, items=substitute_items(diagram.items, values)) if values else diagram
