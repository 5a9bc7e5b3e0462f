"""What is drawn, and where."""

from dataclasses import replace
from itertools import combinations

import pytest
from picture_samples import elements, lettering, library_statements, random_diagram

import verifier
from verifier import limits
from verifier.diagram.parser import parse_label
from verifier.report.pictures import layout, svg
from verifier.report.pictures.cases import in_case, parse_case
from verifier.report.pictures.drawing import Shape, Strand, Text
from verifier.report.pictures.equations import Sheet, draw
from verifier.report.pictures.figures import figures
from verifier.report.pictures.typeset import typeset


def drawn(text, **rest):
    return draw(verifier.parse(text, **rest), Sheet())


def shapes(drawing, kind=None):
    found = [mark for mark in drawing.marks if isinstance(mark, Shape) and mark.width]
    return [shape for shape in found if kind in (None, shape.kind)]


def texts(drawing):
    return [mark.formula.tex for mark in drawing.marks if isinstance(mark, Text)]


def assert_clear(drawing):
    """No two nodes overlap, and no wire runs through a node that it does not end at."""
    solid = [shape for shape in shapes(drawing) if shape.kind != "sum"]
    for a, b in combinations(solid, 2):
        assert 2 * abs(a.x - b.x) >= a.width + b.width or 2 * abs(a.y - b.y) >= a.height + b.height
    for strand in (mark for mark in drawing.marks if isinstance(mark, Strand)):
        ends = {end.vertex for end in strand.source.ends}
        points = [curve.at(k / 12) for curve in strand.curves for k in range(13)]
        for node in (shape for shape in solid if shape.source not in ends):
            inside = (
                2 * abs(x - node.x) < node.width and 2 * abs(y - node.y) < node.height
                for x, y in points
            )
            assert not any(inside), node.source.item


@pytest.mark.parametrize("statement", library_statements(), ids=lambda statement: statement.name)
def test_the_library_is_drawn_clearly(statement):
    drawing = draw(statement, Sheet())
    assert drawing.width > 0
    assert_clear(drawing)


@pytest.mark.parametrize("seed", [*range(40), 532])
def test_random_diagrams_are_drawn_clearly_and_whole(seed):
    diagram = random_diagram(seed)
    drawing = draw(diagram, Sheet())
    assert_clear(drawing)
    wires = {wire for node in diagram.items for wire in node.wires}
    assert len(elements(svg.to_svg(drawing, ""), "wire")) == len(wires)


def test_the_check_for_clearness_can_fail():
    drawing = drawn("Z(x, m) Pink(m, y)", inputs="x")
    doubled = type(drawing)(drawing.marks + drawing.moved(3, 0).marks)
    with pytest.raises(AssertionError):
        assert_clear(doubled)


@pytest.mark.parametrize(
    ("text", "kind", "fill"),
    [
        ("Z(x)", "Z", svg.GREEN),
        ("ZBox[2](x)", "ZBox", svg.GREEN),
        ("Pink(x)", "Pink", svg.PINK),
        ("X(x)", "X", svg.RED),
        ("T(x, y)", "T", svg.YELLOW),
        ("H(x, y)", "H", svg.YELLOW),
        ("W(x, y, z)", "W", "#000"),
    ],
)
def test_colours(text, kind, fill):
    (element,) = elements(svg.to_svg(drawn(text), ""), kind)
    assert element.get("fill") == fill


@pytest.mark.parametrize("kind", ["T", "Tinv", "W"])
@pytest.mark.parametrize(("wires", "leftwards"), [("x, y", True), ("y, x", False)])
def test_a_triangle_points_at_its_first_wire(kind, wires, leftwards):
    picture = svg.to_svg(drawn(f"{kind}({wires})", inputs="x", outputs="y"), "")
    (polygon,) = elements(picture, kind)
    xs = sorted(float(point.split(",")[0]) for point in polygon.get("points").split())
    assert (xs[0] < xs[1] == xs[2]) if leftwards else (xs[0] == xs[1] < xs[2])
    assert ("−1" in lettering(picture)) == (kind == "Tinv")


def test_the_boundary_is_in_order_with_inputs_on_the_left():
    diagram = verifier.parse("Id(a, d) Z(b, c)", inputs="a, b", outputs="c, d")
    found = layout(diagram)
    (a, b), (c, d) = found.inputs, found.outputs
    assert a[0] == b[0] < found.nodes[1][0] < c[0] == d[0]
    assert a[1] < b[1] and c[1] < d[1]


SIZED = {"params": {"n": "size"}, "inputs": "x[1..n]", "outputs": "y[1..n]"}


def test_repeated_parts_are_marked():
    drawing = drawn("Z(x[1..n], m[1..n]) each i in 1..n { H(m[i], y[i]) }", **SIZED)
    assert len(elements(svg.to_svg(drawing, ""), "each")) == 1
    assert {r"i=1,\ldots ,n", r"\times n", "x_{1}", "x_{n}", "y_{1..n}"} <= set(texts(drawing))


def test_ranges_are_drawn_inside_a_sum_and_after_the_boundary_is_gone():
    text = "Z(x[1..n], m[1..n]) { Pink(m[1..n], y[1..n]) + Z(y[1..n]) each i in 1..n { X(m[i]) } }"
    drawing = drawn(text, **SIZED)
    ends = {
        e.vertex for mark in drawing.marks if isinstance(mark, Strand) for e in mark.source.ends
    }
    assert {shape.source for shape in shapes(drawing)} <= ends
    closed = verifier.parse("Z(m[1..n]) X(m[1..n])", params={"n": "size"}).items
    plugged = draw(replace(verifier.parse(text, **SIZED), items=closed), Sheet())
    assert len(elements(svg.to_svg(plugged, ""), "wire")) == 2


def test_a_repeat_between_two_sizes_has_many_wires():
    params = {"m": "size", "n": "size"}
    rule = verifier.rule(*["each i in m+1..n { Z(y[i]) }"] * 2, params=params, outputs="y[m+1..n]")
    assert r"\times n-m" in texts(draw(rule, Sheet()))


def test_a_short_repeat_is_written_out():
    assert len(shapes(drawn("each i in 1..3 { H(x[i], y[i]) }"), "H")) == 3


def test_wires_in_reverse_order_do_not_look_straight():
    assert "y_{n-i+1}" in texts(drawn("each i in 1..n { H(x[i], y[n-i+1]) }", **SIZED))


def test_part_of_a_range_is_named_as_that_part():
    text = "Z(x[1..n], m[1..n]) each i in 1..n { H(m[i], y[i+1]) } Z(y[1])"
    names = texts(drawn(text, **SIZED | {"outputs": "y[1..n+1]"}))
    assert {"y_{1}", "y_{2..n+1}"} <= set(names)


@pytest.mark.parametrize(
    ("label", "tex"),
    [
        ("pi/2", r"\frac{\pi}{2}"),
        ("t0[1]", r"\mathit{t0}_{1}"),
        ("1 - 2*k", "1-2k"),
        ("2*3^n", r"2\cdot3^{n}"),
        ("(-1)^k", "(-1)^{k}"),
        ("a - (b + c)", "a-(b+c)"),
        ("-(a + b)", "-(a+b)"),
        ("(a^b)^c", "(a^{b})^{c}"),
        ("exp(I*alpha)", r"\mathrm{e}^{\mathrm{i}\alpha}"),
        ("conj(a)/sqrt(2)", r"\frac{\overline{a}}{\sqrt{2}}"),
        ("a*(b + c)", r"a\cdot(b+c)"),
    ],
)
def test_labels_are_set_as_maths(label, tex):
    assert typeset(parse_label(label)).tex.replace(" ", "") == tex


def test_a_step_marks_only_what_it_changes_whatever_the_wires_are_called():
    sides = ("T(x, a) H(a, b) H(b, c) Z[1](c, y)", "T(x, p) Z[1](p, y)")
    before, after = figures(verifier.parse(text, inputs="x") for text in sides)
    kinds = [part.kind for part in before.changed(after) if hasattr(part, "kind")]
    assert kinds == ["H", "H"]
    (wire,) = after.changed(after)
    assert {end.vertex.kind for end in wire.ends} == {"T", "Z"}


def test_turning_a_triangle_round_is_a_change():
    before, after = figures(verifier.parse(text, inputs="x") for text in ("T(x, y)", "T(y, x)"))
    assert after.changed(after)
    same, again = figures(verifier.parse("T(x, y)", inputs="x") for _ in range(2))
    assert not same.changed(again) and not again.changed(again)


def test_a_case_puts_its_values_in():
    params = {"n": "size", "k": "bit", "a": "complex"}
    diagram = verifier.parse("Pink[(k + 1)*pi](m) ZBox[a*n + k](m, y[1..n])", params=params)
    conditions = parse_case("k == 1 and n == 0, mod(n, 2) == 0")
    assert str(in_case(diagram, conditions)) == "Pink[0](m) ZBox[1](m, y[1..0])"
    assert in_case(diagram, parse_case("k == 1 or n == 0")) == diagram


def test_a_diagram_too_large_to_draw_is_declined():
    text = " ".join(f"Z(x{k})" for k in range(limits.PICTURE_NODES + 1))
    with pytest.raises(verifier.Undecided, match="too large to draw"):
        drawn(text)
