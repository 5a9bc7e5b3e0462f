"""Diagrams and rules as TikZ in PyZX's dialect, which TikZiT, PyZX and ZXLive all open."""

from __future__ import annotations

import base64
import json
from collections.abc import Sequence

from verifier.formats.foreign import pyzx_json as pyzx
from verifier.formats.foreign.export import Sketch, Spot, polynomial_text
from verifier.formats.foreign.polynomials import Polynomial
from verifier.formats.foreign.tikz.wires import bounds

_NODES = {pyzx.BOUNDARY: "none", pyzx.Z: "Z dot", pyzx.X: "X dot", pyzx.H_BOX: "hadamard"}
_NODES |= {pyzx.W_INPUT: "W input", pyzx.W_OUTPUT: "W triangle", pyzx.Z_BOX: "Z box"}
_EDGES = {pyzx.PLAIN: "", pyzx.HADAMARD: "[style=hadamard edge] "}
_EDGES |= {pyzx.W_LINK: "[style=W io edge] "}
_GAP = 1.5  # on each side of the sign


def _phase(terms: Polynomial) -> str:
    if terms.keys() != {()}:
        return polynomial_text(terms) if terms else ""
    top, bottom = terms[()].as_integer_ratio()
    multiple = "\\pi" if top == 1 else f"{top}\\pi"
    return multiple if bottom == 1 else f"\\frac{{{multiple}}}{{{bottom}}}"


def _node(spot: Spot) -> tuple[str, str]:
    style, label = _NODES[spot.type], spot.label or _phase(spot.phase)
    if spot.type == pyzx.H_BOX and spot.label is None:
        label = "" if spot.phase == {(): 1} else label or "0"
    elif spot.phase:
        style = style.replace("dot", "phase dot")
    return style, f"${label}$" if label else ""


def picture(sides: Sequence[Sketch], proportional: bool = False) -> str:
    """One diagram, or two with a sign between. They must be simple graphs with scalars drawn."""
    nodes: list[tuple[str, str, complex]] = []
    edges: list[str] = []
    for way, side in zip((-1, 1), sides, strict=False):
        left, right, top, bottom = bounds([spot.place for spot in side.spots])
        shift = complex(way * _GAP - (left if way > 0 else right), -(top + bottom) / 2)
        first = len(nodes)
        nodes += [(*_node(spot), (spot.place + shift).conjugate()) for spot in side.spots]
        edges += [f"\\draw {_EDGES[t]}({first + a}) to ({first + b});" for a, b, t in side.edges]
    if len(sides) > 1:  # PyZX would take a `none` node for a boundary
        nodes.append(("dummy node", "$\\propto$" if proportional else "$=$", 0j))
    statements = [
        f"\\node [style={style}] ({k}) at ({place.real + 0:.2f}, {place.imag + 0:.2f}) {{{label}}};"
        for k, (style, label, place) in enumerate(nodes)
    ]
    lines = ["\\begin{tikzpicture}"]
    for layer, inside in (("nodelayer", statements), ("edgelayer", edges)):
        lines.append(f"\t\\begin{{pgfonlayer}}{{{layer}}}")
        lines += [*(f"\t\t{line}" for line in inside), "\t\\end{pgfonlayer}"]
    if sides[0].bits:
        types = json.dumps({"variable_types": sides[0].bits}).encode()
        lines.insert(0, f"% pyzx-metadata: {base64.urlsafe_b64encode(types).decode()}")
    return "\n".join([*lines, "\\end{tikzpicture}", ""])
