"""TikZ output is read back by the reader of other people's figures, and compiled by LaTeX."""

import shutil
import subprocess

import pytest
from picture_samples import random_diagram

import verifier
from verifier.formats.foreign.tikz import read_figure
from verifier.formats.library import SCOPE
from verifier.report.pictures import maths
from verifier.report.pictures.drawing import below
from verifier.report.pictures.equations import Sheet, draw, lettering
from verifier.report.pictures.tikz import to_latex, to_tikz

BARE = Sheet(names=False)


@pytest.mark.parametrize("seed", range(40))
def test_a_picture_means_its_diagram(seed, tmp_path):
    diagram = random_diagram(seed)
    (file := tmp_path / "figure.tikz").write_text(to_tikz(draw(diagram, BARE)))
    read = read_figure(str(file), "algebraic")
    ours, theirs = (d.matrix(**{p.name: 2 for p in d.params}) for d in (diagram, read))
    assert ours.shape == theirs.shape
    assert (ours - theirs).evalf().norm() < 1e-9


def verdicts(rule, tmp_path):
    (file := tmp_path / "rule.tikz").write_text(to_tikz(draw(rule, BARE)))
    return [result.verdict for result in verifier.check(file, styles="algebraic")]


@pytest.mark.parametrize("name", ["B2", "Brk", "EU", "W", "Aso", "Bas1", "triangle-inverse"])
def test_a_drawn_rule_is_still_sound(name, tmp_path):
    assert verdicts(SCOPE.find(name), tmp_path) == ["sound"]


def test_a_triangle_drawn_the_other_way_is_not(tmp_path):
    assert verdicts(verifier.rule("Pink[pi](m) T(m, y)", "Z(y)"), tmp_path) == ["sound"]
    assert verdicts(verifier.rule("Pink[pi](m) T(y, m)", "Z(y)"), tmp_path) == ["unsound"]


def compiled(text, folder):
    (folder / "figure.tex").write_text(text, encoding="ascii")
    command = [
        "pdflatex",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "figure.tex",
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    log = (folder / "figure.log").read_text(errors="replace")
    assert done.returncode == 0, log[-1500:]
    assert "Missing character" not in log
    return log


needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


@needs_latex
def test_every_kind_of_mark_compiles_and_text_stays_text(tmp_path):
    names = ["Sigma", "P", "S1", "Ept", "Brk", "EU", "red-spider", "diff-phases", "gradient-square"]
    params = {"λ": "complex", "long_name": "real", "é": "real", "t0[1..2]": "function"}
    odd = verifier.rule(
        "HBox[conj(λ)^é](x, m) { Z[long_name](m) - X(m) }",
        "Scalar[t0[1]''(é)^2] Tinv(x, m) W(m)",
        params=params,
        up_to="phase",
    )
    parts = [draw(rule, Sheet()) for rule in (*map(SCOPE.find, names), odd)]
    parts.append(lettering(maths.words(r"} \undefined ^^5cundefined <b> & # % ~ _ 雪")))
    assert "(1 page" in compiled(to_latex(below(parts, 20)), tmp_path)


@needs_latex
def test_figures_go_into_a_paper_and_leave_its_styles_alone(tmp_path):
    figure = to_tikz(draw(SCOPE.find("W"), BARE))
    compiled(
        r"\documentclass{article}\usepackage{tikz}\usetikzlibrary{shapes.geometric}"
        rf"\begin{{document}}\[{figure}\]\begin{{center}}{figure}\end{{center}}{figure}"
        r"\pgfkeysifdefined{/tikz/Z dot/.@cmd}{\undefined}{}\end{document}",
        tmp_path,
    )
