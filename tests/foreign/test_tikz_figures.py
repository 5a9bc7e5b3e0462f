import pytest
import pyzx
from foreign_files import judged, picture, saved

import verifier
from verifier.formats.foreign import read_diagram


def wire(name, x, y, *nodes):
    """The nodes and strokes of a level wire through nodes such as "Z~dot \\pi"."""
    held = ["none", *nodes, "none"]
    listed = [
        f"{name}{k} {text.partition(' ')[0]} {x + k} {y} {text.partition(' ')[2]}"
        for k, text in enumerate(held)
    ]
    return ";".join(listed), " ".join(f"{name}{k}-{name}{k + 1}" for k in range(len(held) - 1))


def sign(x, y=0, label="="):
    return f"s{x}_{y} none {x} {y} {label}", ""


def figure(*parts):
    return picture(";".join(nodes for nodes, _ in parts), " ".join(s for _, s in parts))


def equation(left, right, label="="):
    return figure(wire("a", -2 - len(left), 0, *left), sign(0, 0, label), wire("b", 1, 0, *right))


FUSION = equation([r"Z~dot \alpha", r"Z~dot \beta"], [r"Z~dot \alpha+\beta"])


def verdicts(path, content, **options):
    return [result.verdict for result in verifier.check(saved(path, content), **options)]


def same(tmp_path, content, text, **options):
    shown = saved(tmp_path / "f.tikz", content)
    return verifier.compare(shown, verifier.parse(text, inputs="x"), **options).verdict == "sound"


@pytest.mark.parametrize(
    ("label", "angle"),
    [
        (r"\frac{\pi}{2}", "pi/2"),
        (r"-\tfrac{3\pi}4", "-3*pi/4"),
        (r"\scriptstyle \minus\pi/4", "-pi/4"),
        (r"\alpha_1 {+} 2\beta", "α_1 + 2*β"),
        (r"\left(\alpha-\pi\right)/2", "(α - pi)/2"),
        (r"\theta\pi", "θ*pi"),
    ],
)
def test_latex_phases(label, angle, tmp_path):
    content = figure(wire("a", 0, 0, f"Z~phase~dot {label}"))
    assert same(tmp_path, content, f"Z[{angle}](x, y)")
    assert not same(tmp_path, content, f"Z[{angle} + pi](x, y)")


@pytest.mark.parametrize(("letter", "verdict"), [("a", "sound"), (r"\alpha", "unsound")])
def test_a_latin_letter_before_pi_is_a_bit(letter, verdict, tmp_path):
    assert verdicts(tmp_path / "f.tikz", equation([rf"Z {letter}\pi"] * 2, [])) == [verdict]


def test_a_chain_over_two_rows_has_a_result_and_a_line_for_each_sign(tmp_path):
    content = figure(
        wire("a", -5, 0, r"Z \pi", r"Z \pi"),
        sign(-1),
        wire("b", 0, 0, "Z"),
        sign(-6, -3),
        wire("c", -5, -3, r"X \pi"),
        sign(-2, -3),
        wire("d", -1, -3, r"X -\pi"),
    )
    found = verifier.check(saved(tmp_path / "f.tikz", content))
    assert [result.verdict for result in found] == ["sound", "unsound", "sound"]
    assert all("{$=$}" in content.split("\n")[result.line - 1] for result in found)


def test_a_bend_and_a_node_that_lies_on_a_wire(tmp_path):
    nodes = r"x none 0 0; bend none 2 0; y none 4 1; z Z 1 0 \pi"
    assert same(tmp_path, picture(nodes, "x-bend bend-y:in=180,out=0"), "Z[pi](x, y)")


def test_boundaries_correspond_by_position(tmp_path):
    corners = "a none -2 1; b none -2 -1; c none -1 1; d none -1 -1; e none 0 0 =;"
    corners += "f none 1 1; g none 1 -1; h none 3 1; i none 3 -1"
    assert verdicts(tmp_path / "f.tikz", picture(corners, "a-c b-d g-i h-f")) == ["sound"]
    assert verdicts(tmp_path / "f.tikz", picture(corners, "a-c b-d f-i g-h")) == ["unsound"]


@pytest.mark.parametrize(
    ("style", "text"),
    [
        ("vrt", "T(y, x)"),
        ("vtriang", "T(x, y)"),
        ("triangle,rotate=90", "T(x, y)"),
        ("triangle,rotate=-90", "T(y, x)"),
        ("vrt,xscale=-1", "T(x, y)"),
    ],
)
def test_a_triangle_points_by_style_and_rotation(style, text, tmp_path):
    assert same(tmp_path, figure(wire("a", 0, 0, style)), text)


def test_a_w_has_its_head_at_the_apex(tmp_path):
    nodes = "x none 0 0; w bspider,rotate=-90 1 0; y none 2 1; z none 2 -1"
    assert same(tmp_path, picture(nodes, "w-y x-w w-z"), "W(x, y, z)")


def test_styles(tmp_path):
    red = picture("x none 0 0; r rn 1 0", "x-r")
    assert same(tmp_path, red, "X(x)")
    assert same(tmp_path, red, "Pink(x)", styles="algebraic")
    mine = saved(tmp_path / "styles.yaml", "rn: Z\n")
    assert same(tmp_path, red, "Z(x)", styles=str(mine))
    saved(mine, "rn: purple\n")
    assert "a style is one of" in judged(tmp_path / "f.tikz", red, styles=str(mine)).message


def test_a_style_sheet_beside_the_figure_says_where_a_triangle_points(tmp_path):
    sheet = r"\tikzstyle{vrt}=[shape=isosceles triangle, shape border rotate=180]"
    saved(tmp_path / "own.tikzstyles", sheet)
    assert same(tmp_path, figure(wire("a", 0, 0, "vrt")), "T(x, y)")


def test_proportional_means_up_to_a_scalar(tmp_path):
    euler = ["hadamard"], [rf"{colour} \frac\pi2" for colour in "ZXZ"]
    assert verdicts(tmp_path / "f.tikz", equation(*euler)) == ["unsound"]
    assert verdicts(tmp_path / "f.tikz", equation(*euler, r"\propto")) == ["sound"]


def box(name, x, label="G"):
    corners = enumerate([(0, -0.5), (0, 0.5), (1, 0.5), (1, -0.5)])
    nodes = [f"{name}{k} none {x + dx} {y}" for k, (dx, y) in corners]
    nodes += [f"{name}p{k} none {x + dx} 0" for k, dx in enumerate((-1, 0, 1, 2))]
    strokes = [f"{name}{k}-{name}{(k + 1) % 4}" for k in range(4)]
    strokes += [f"{name}p0-{name}p1", f"{name}p2-{name}p3"]
    return ";".join([*nodes, f"{name}t none {x + 0.5} 0 {label}"]), " ".join(strokes)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            figure(wire("a", -3, 0, "Z"), (r"d none -2 1 \vdots", ""), sign(0), wire("b", 1, 0)),
            "dots",
        ),
        (figure(box("a", -3), sign(0), wire("b", 1, 0)), "hand-drawn box"),
        (equation(["ground"], []), "'ground' is not known"),
        (equation([r"Z f(\alpha)"], []), "unknown function"),
        (equation(["Z " + "{" * 9000 + "}" * 9000], []), "characters"),
        (equation(["Z 1"], []), "radians or multiples"),
        (equation(["triangle"], []), "apex"),
        (equation([], [], ":="), "definition"),
        (equation([], [], r"\neq"), "no equals sign"),
        (figure(wire("a", 0, 0)), "no equals sign"),
        (r"\begin{tikzpicture}\fill (0,0) circle (1);\end{tikzpicture}", "does not write"),
    ],
)
def test_what_is_no_equation_of_plain_diagrams_is_skipped(content, cause, tmp_path):
    found = judged(tmp_path / "f.tikz", content)
    assert found.verdict == "skipped" and cause in found.message


@pytest.mark.parametrize(
    ("label", "node", "verdict"),
    [("G", r"Z \pi", "skipped"), ("G", "Z", "unsound"), ("K", "Z", "skipped")],
)
def test_a_defined_box_can_be_refuted_and_is_never_sound(label, node, verdict, tmp_path):
    defined = figure(box("a", -3), sign(0, 0, ":="), wire("b", 1, 0, r"Z \pi"))
    used = figure(box("a", -4, label), sign(0), wire("b", 1, 0, node))
    assert verdicts(tmp_path / "p.tex", f"{defined} and so {used}") == ["skipped", verdict]


def test_a_document_follows_its_inputs(tmp_path):
    for name in ("figures/one.tikz", "two.tikz", "three.tikz", "art/four.tikz", "hidden.tikz"):
        saved(tmp_path / name, FUSION)
    saved(tmp_path / "part.tex", r"\[\input{three.tikz}\] \input{part}")
    saved(tmp_path / "mine.sty", r"\newcommand{\art}[1]{\input{./art/#1.tikz}}")
    text = r"""\usepackage{amsmath,mine} $\tikzfig{one}$ \ctikzfig{two} % \tikzfig{hidden}
    \input{part} $\art{four}$
    \ctikzfig{lost} \end{document} \tikzfig{hidden}"""
    found = {r.name: r.verdict for r in verifier.check(saved(tmp_path / "p.tex", text))}
    sound = dict.fromkeys(("one", "two", "three", "four"), "sound")
    assert found == sound | {"part": "error", "lost": "skipped"}


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (r"\[ \tikzfig{z} = \tikzfig{z} \]", "sound"),
        (r"\[ \tikzfig{z} ~\overset{(f)}{=}~ \tikzfig{x} \]", "unsound"),
        (r"\[ \tikzfig{z} = 2\,\tikzfig{z} \]", "unsound"),
        (r"\[ \tikzfig{z} = \tikzfig{z} + \tikzfig{x} \]", "skipped"),
        (r"\[ 2 \tikzfig{z} = \tikzfig{z} \]", "skipped"),
        (r"If $\alpha = 0$ then \[ \tikzfig{z} = \tikzfig{x} \]", "skipped"),
        (r"\title{Qutrit rules} \[ \tikzfig{z} = \tikzfig{z} \]", "error"),
    ],
)
def test_the_text_between_figures(text, verdict, tmp_path):
    for colour in "zx":
        saved(tmp_path / f"{colour}.tikz", figure(wire("a", 0, 0, rf"{colour} \alpha")))
    assert verdicts(tmp_path / "p.tex", text)[0] == verdict


def test_what_pyzx_exports_is_read_as_pyzx_means_it(tmp_path):
    circuit = pyzx.Circuit(3)
    for gate in (("T", 1), ("CNOT", 0, 2), ("HAD", 0), ("CCZ", 0, 1, 2), ("CZ", 0, 2)):
        circuit.add_gate(*gate)
    with_box = verifier.to_pyzx(verifier.parse("HBox(x, m) W(m, y, z) ZBox[1/2](z)", inputs="x"))
    for graph in (circuit.to_graph(zh=True), with_box):
        graph.scalar = type(graph.scalar)()
        assert verifier.compare(read_diagram(saved(tmp_path / "g.tikz", graph.to_tikz())), graph)
