"""Writes a drawing as SVG, with no script, style sheet, id or outside reference."""

from collections.abc import Collection, Iterator
from html import escape

from verifier.report.pictures.drawing import LABEL, Drawing, Outline, Point, Shape, Strand, Text
from verifier.report.pictures.graph import Edge, Vertex
from verifier.report.pictures.maths import AXIS, Formula, printable, symbol

GREEN, PINK, RED, YELLOW, BLUE = "#d8f8d8", "#f7c4cf", "#e03c31", "#ffe92e", "#3f6fd1"
FILLS = {"Z": GREEN, "ZBox": GREEN, "Pink": PINK, "X": RED, "W": "#000"}
FILLS |= {"H": YELLOW, "T": YELLOW, "Tinv": YELLOW}
FONTS = "'Latin Modern Math','STIX Two Math','Cambria Math','STIXGeneral','Times New Roman',serif"
_INKS = {"name": "#5f6670", "fault": "#c01c28"}
_HIGHLIGHT = "#a9d3ff"
ZOOM = 1.3


def _n(value: float) -> str:
    return f"{round(value, 1) + 0.0:g}" if abs(value) < 9999 else str(round(value))


def _points(*points: Point) -> str:
    return " ".join(f"{_n(x)},{_n(y)}" for x, y in points)


def _formula(formula: Formula, x: float, y: float, size: float, ink: str = "#000") -> str:
    placed = formula.placed(x - formula.width * size / 2, y + AXIS * size, size)
    parts = []
    for run in placed.runs:
        fit = f' textLength="{_n(run.width)}" lengthAdjust="spacingAndGlyphs"' if run.width else ""
        place = f'x="{_n(run.x)}" y="{_n(run.y)}" font-size="{_n(run.size)}"'
        parts.append(f"<text {place}{fit}>{escape(run.text)}</text>")
    for stroke in placed.strokes:
        parts.append(
            f'<path d="M{_points(*stroke)}" fill="none" stroke="{ink}" stroke-width=".7"/>'
        )
    return f'<g fill="{ink}" stroke="none">{"".join(parts)}</g>'


def _rectangle(box: Shape | Outline, radius: float, rest: str, grow: float = 0) -> str:
    width, height = box.width + 2 * grow, box.height + 2 * grow
    corner = f'x="{_n(box.x - width / 2)}" y="{_n(box.y - height / 2)}"'
    return f'<rect {corner} width="{_n(width)}" height="{_n(height)}" rx="{_n(radius)}" {rest}/>'


def _shape(shape: Shape) -> Iterator[str]:
    x, y, kind = shape.x, shape.y, shape.kind
    paint = f'class="{kind}" fill="{FILLS.get(kind, "#fff")}"'
    if kind == "empty":
        yield _rectangle(shape, 0, f'{paint} stroke-dasharray="3 2.5" stroke-width=".8"')
    elif shape.apex != (0, 0):
        (dx, dy), along, across = shape.apex, shape.width / 2, shape.height / 2
        base = [
            (x - dx * along + s * dy * across, y - dy * along + s * dx * across) for s in (-1, 1)
        ]
        yield f'<polygon points="{_points((x + dx * along, y + dy * along), *base)}" {paint}/>'
        if kind == "Tinv":
            yield _formula(symbol("−1"), *((x + 12, y + 4 * dy) if dy else (x + 3 * dx, y - 11)), 9)
    elif shape.width and kind != "Scalar":
        radius = min(shape.width, shape.height) / 2 if kind in ("Z", "X", "Pink") else 0
        yield _rectangle(shape, radius, paint)
    if label := shape.label:
        # A label is centred by its whole height; a number, which has no outline, by its axis.
        drop = 0 if kind == "Scalar" else ((label.up - label.down) / 2 - AXIS) * LABEL
        yield _formula(label, x, y + drop, LABEL, "#fff" if kind == "X" else "#000")


def _path(strand: Strand) -> str:
    steps = [f"M{_points(strand.curves[0].points[0])}"]
    for curve in strand.curves:
        a, b, c, d = curve.points
        steps.append(f"L{_points(d)}" if (a, c) == (b, d) else f"C{_points(b, c, d)}")
    return "".join(steps)


def _outline(box: Outline) -> str:
    if box.kind == "each":
        paint = f'fill="{BLUE}" fill-opacity=".06" stroke="{BLUE}" stroke-dasharray="4 2.5"'
        return _rectangle(box, 4, f'class="each" {paint} stroke-width=".9"')
    sides = (f"M{_points(*corners)}" for corners in box.brackets())
    return f'<path class="brackets" d="{"".join(sides)}" stroke-width=".8"/>'


def _highlights(drawing: Drawing, changed: Collection[Vertex | Edge]) -> Iterator[str]:
    for mark in drawing.marks:
        if isinstance(mark, Shape) and mark.source in changed and mark.width:
            yield _rectangle(mark, 11, f'fill="{_HIGHLIGHT}" stroke="none"', grow=5.5)
        elif isinstance(mark, Strand) and mark.source in changed:
            yield f'<path d="{_path(mark)}" stroke="{_HIGHLIGHT}" stroke-width="9"/>'


def _elements(drawing: Drawing) -> Iterator[str]:
    yield from (_outline(mark) for mark in drawing.marks if isinstance(mark, Outline))
    boxes = [mark for mark in drawing.marks if isinstance(mark, Shape) and mark.kind == "sum"]
    for box in sorted(boxes, key=lambda box: -box.width):
        yield _rectangle(box, 6, 'class="sum"')
    for mark in drawing.marks:
        if isinstance(mark, Strand):
            extra = {"link": ' stroke-dasharray="4 3"', "fan": ' stroke-width="2"'}
            yield f'<path class="wire" d="{_path(mark)}"{extra.get(mark.source.style, "")}/>'
    for mark in drawing.marks:
        if isinstance(mark, Shape) and mark.kind != "sum":
            yield from _shape(mark)
        elif isinstance(mark, Text):
            yield _formula(mark.formula, mark.x, mark.y, mark.size, _INKS.get(mark.role, "#000"))


def to_svg(
    drawing: Drawing,
    title: str,
    changed: Collection[Vertex | Edge] = (),
    zoom: float = ZOOM,
    margin: float = 10,
    card: bool = True,
) -> str:
    """One `svg` element, on a white card so that it can be read on a dark page too."""
    width, height = drawing.width + 2 * margin, drawing.up + drawing.down + 2 * margin
    x, y = _n(-margin), _n(-drawing.up - margin)
    size = f'width="{_n(width)}" height="{_n(height)}"'
    halo = "".join(_highlights(drawing, changed))
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{_n(width * zoom)}"'
        f' height="{_n(height * zoom)}" viewBox="{x} {y} {_n(width)} {_n(height)}">',
        f"<title>{escape(printable(title))}</title>",
        *([f'<rect x="{x}" y="{y}" {size} rx="6" fill="#fff"/>'] if card else []),
        '<g fill="none" stroke="#000" stroke-width="1.1" stroke-linecap="round"'
        f' stroke-linejoin="round" font-family="{FONTS}" text-anchor="middle">',
        *([f'<g class="changed">{halo}</g>'] if halo else []),
        *_elements(drawing),
        "</g></svg>",
    ]
    return "\n".join(lines) + "\n"
