"""Writes a drawing as TikZ, in the shape that TikZiT gives a figure: styled nodes, then edges."""

import cmath
import math
from collections.abc import Iterator

from verifier.errors import Undecided
from verifier.report.pictures import svg
from verifier.report.pictures.drawing import (
    LABEL,
    NOTE,
    SIGN,
    Curve,
    Drawing,
    Outline,
    Point,
    Shape,
    Strand,
    Text,
)
from verifier.report.pictures.graph import Vertex

CM = 0.026  # to a pixel
_TEX_LIMIT = 570  # centimetres, a little under TeX's largest length
_PULL = 0.3915  # TikZ puts a curve's control points this far along, at looseness 1
_FONTS = {
    size: rf"\fontsize{{{pt}}}{{{pt}}}\selectfont"
    for size, pt in ((NOTE, 7), (LABEL, 8), (SIGN, 10))
}


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255: red,{red}; green,{green}; blue,{blue}}}"


def _triangle(fill: str, size: str) -> str:
    shape = "isosceles triangle, isosceles triangle apex angle=56, shape border rotate=0"
    return f"draw, fill={fill}, {shape}, inner sep=0pt, minimum height={size}"


_STYLES = {
    "none": "inner sep=0pt",
    "Z dot": f"draw, fill={_colour(svg.GREEN)}, circle, inner sep=0pt, minimum size=2.8mm",
    "X dot": f"Z dot, fill={_colour(svg.RED)}, text=white",
    "pink dot": f"Z dot, fill={_colour(svg.PINK)}",
    "Z box": f"draw, fill={_colour(svg.GREEN)}, inner sep=1pt, minimum size=4.6mm",
    "Z phase dot": "Z box, rounded corners=2.25mm",
    "X phase dot": f"Z phase dot, fill={_colour(svg.RED)}, text=white",
    "pink phase dot": f"Z phase dot, fill={_colour(svg.PINK)}",
    "newh": f"draw, fill={_colour(svg.YELLOW)}, inner sep=0pt, minimum size=2.6mm",
    "hbox": "draw, fill=white, inner sep=1pt, minimum size=2.8mm",
    "triangle": _triangle(_colour(svg.YELLOW), "3.2mm"),
    "triangle inverse": r"triangle, label={[inner sep=1pt, font=\tiny]above:$-1$}",
    "W triangle": _triangle("black", "4mm"),
    "scalar": "inner sep=0pt",
    "empty diagram": "draw, dashed, inner sep=0pt, minimum size=5mm",
    "member": "draw, fill=white, inner sep=0pt",
    "sum": "draw, rounded corners=1.3mm, inner sep=0pt",
    "each": f"draw={_colour(svg.BLUE)}, dashed, rounded corners=1mm, inner sep=0pt",
    "fan": "line width=1.1pt",
    "link": "dashed",
}
_NODES = {"ZBox": "Z box", "H": "newh", "HBox": "hbox", "T": "triangle", "Tinv": "triangle inverse"}
_NODES |= {"W": "W triangle", "Scalar": "scalar", "empty": "empty diagram"}
_NODES |= {"member": "member", "sum": "sum"}
_SPIDERS = {"Z": "Z", "X": "X", "Pink": "pink"}
_INKS = {"name": "text=black!60", "fault": "text=red!75!black"}


def _n(value: float) -> str:
    return f"{round(value, 3) + 0.0:g}"


def _place(x: float, y: float) -> str:
    return f"({_n(x * CM)}, {_n(-y * CM)})"


def _size(box: Shape | Outline) -> list[str]:
    return [f"minimum width={_n(box.width * CM)}cm", f"minimum height={_n(box.height * CM)}cm"]


def _bend(curve: Curve) -> str:
    """TikZiT has no free control points, so this gives the curve's directions and mean pull."""
    a, b, c, d = (complex(x, -y) for x, y in curve.points)
    if (a, c) == (b, d) or a == d:
        return ""
    out, back = b - a or (c - a) / 3, c - d or (b - d) / 3
    looseness = (abs(out) + abs(back)) / (2 * _PULL * abs(d - a))
    start, end = (round(math.degrees(cmath.phase(way))) for way in (out, back))
    return f" [in={end}, out={start}, looseness={looseness:.2f}]"


class _Picture:
    def __init__(self, drawing: Drawing) -> None:
        self.nodes: list[str] = []
        self.edges: list[str] = []
        self.styles = {"none"}
        self._solid: dict[Vertex, int] = {}  # the nodes at whose centre wires end
        self._points: dict[str, int] = {}
        for mark in drawing.marks:
            if isinstance(mark, Outline):
                self._outline(mark)
        for mark in drawing.marks:
            if isinstance(mark, Shape) and mark.width:
                self._shape(mark)
            elif isinstance(mark, Text):
                font = [] if mark.size == LABEL else [f"font={_FONTS[mark.size]}"]
                ink = [_INKS[mark.role]] if mark.role in _INKS else []
                self._node("none", font + ink, (mark.x, mark.y), mark.formula.tex)
        for mark in drawing.marks:
            if isinstance(mark, Strand):
                self._strand(mark)

    def _node(self, style: str, options: list[str], at: Point, tex: str = "") -> int:
        self.styles.add(style)
        label = f"${tex}$" if tex else ""
        given = ", ".join([f"style={style}", *options])
        self.nodes.append(rf"\node [{given}] ({len(self.nodes)}) at {_place(*at)} {{{label}}};")
        return len(self.nodes) - 1

    def _point(self, at: Point) -> int:
        if _place(*at) not in self._points:
            self._points[_place(*at)] = self._node("none", [], at)
        return self._points[_place(*at)]

    def _shape(self, shape: Shape) -> None:
        kind = shape.kind
        style = _NODES.get(kind) or f"{_SPIDERS[kind]} {'phase dot' if shape.label else 'dot'}"
        options = (
            _size(shape) if kind in ("member", "sum") or shape.label and kind != "Scalar" else []
        )
        if turn := {(-1, 0): 180, (0, -1): 90, (0, 1): 270}.get(shape.apex):
            options.append(f"shape border rotate={turn}")
        number = self._node(
            style, options, (shape.x, shape.y), shape.label.tex if shape.label else ""
        )
        if shape.source and kind not in ("member", "sum"):
            self._solid[shape.source] = number

    def _outline(self, box: Outline) -> None:
        if box.kind == "each":
            self._node("each", _size(box), (box.x, box.y))
            return
        for corners in box.brackets():
            self.edges.append(rf"\draw [thin] {' -- '.join(_place(*at) for at in corners)};")

    def _strand(self, strand: Strand) -> None:
        first, last = (self._solid.get(end.vertex) for end in strand.source.ends)
        curves, style = strand.curves, strand.source.style
        here = self._point(curves[0].points[0]) if first is None else first
        path = f"({here}.center)"
        for k, curve in enumerate(curves, 1):
            there = last if k == len(curves) and last is not None else self._point(curve.points[3])
            path += f" to{_bend(curve)} ({there}.center)"
        if style in _STYLES:
            self.styles.add(style)
        self.edges.append(rf"\draw {f'[style={style}] ' * (style in _STYLES)}{path};")

    def definitions(self) -> Iterator[str]:
        """The styles that it uses, with those that they build on."""
        used = set(self.styles)
        for name in reversed(_STYLES):
            used |= {_STYLES[name].split(",")[0]} if name in used else set()
        return (f"{name}/.style={{{style}}}," for name, style in _STYLES.items() if name in used)


def to_tikz(drawing: Drawing) -> str:
    """One figure. Its styles and layers stay inside it."""
    if max(drawing.width, drawing.up + drawing.down) * CM > _TEX_LIMIT:
        raise Undecided("the picture is larger than TeX can measure; draw it as SVG")
    picture = _Picture(drawing)
    lines = [
        r"% Put \usepackage{tikz} and the next line in the preamble.",
        r"\usetikzlibrary{shapes.geometric}%",
        r"\begingroup",
        r"\pgfdeclarelayer{edgelayer}\pgfdeclarelayer{nodelayer}%",
        r"\pgfsetlayers{edgelayer,nodelayer,main}%",
        r"\tikzset{",
        *(f"\t{definition}" for definition in picture.definitions()),
        "}%",
        rf"\begin{{tikzpicture}}[baseline=-0.25em, line width=0.6pt, font={_FONTS[LABEL]}]",
    ]
    for layer, statements in (("nodelayer", picture.nodes), ("edgelayer", picture.edges)):
        lines.append(f"\t\\begin{{pgfonlayer}}{{{layer}}}")
        lines += [*(f"\t\t{statement}" for statement in statements), "\t\\end{pgfonlayer}"]
    return "\n".join([*lines, r"\end{tikzpicture}%", r"\endgroup", ""])


def to_latex(drawing: Drawing) -> str:
    """A whole document whose page is the figure. It needs no class or package but `tikz`."""
    return (
        "\\documentclass{article}\n\\usepackage{tikz}\n\\usetikzlibrary{shapes.geometric}\n"
        "\\begin{document}\n\\setbox0=\\hbox{%\n" + to_tikz(drawing) + "}\n"
        "\\hoffset=\\dimexpr 2mm-1in\\relax \\voffset=\\hoffset\n"
        "\\pdfpagewidth=\\dimexpr\\wd0+4mm\\relax \\pdfpageheight=\\dimexpr\\ht0+\\dp0+4mm\\relax\n"
        "\\shipout\\box0\n\\end{document}\n"
    )
