import json

import numpy as np
import pytest
import pyzx
from foreign_files import line, qgraph, saved, zxv
from test_quantomatic_files import colour_change, derivation, fusion
from test_tikz_figures import FUSION

import verifier

RULES = """
- name: triangle
  params: {a: complex, α: real, b: bit}
  inputs: x
  left: T(x, m) Tinv(m, n) ZBox[a](n, p) Z[α](p, q) Pink[b*pi](q, y, r) Pink(r)
  right: Z[α](x, m) ZBox[a](m, q) X[b*pi](q, y)
- name: hopf
  inputs: x
  left: Z(x, p, q) X(p, q, y)
  right: Scalar[1/2] Z(x) X(y)
- name: nothing
  left: Z(m) Pink(m)
  right: Scalar[1]
- name: wrong
  inputs: x
  left: Z(x, p, q) X(p, q, y)
  right: Scalar[I/2] Z(x) X(y)
"""
VERDICTS = {"triangle": "sound", "hopf": "sound", "nothing": "sound", "wrong": "unsound"}
FAMILY = "params: {n: size, a: complex}\nwhere: a != 0\nleft: ZBox[a/a](y[1..n])\nright: Z(y[1..n])"


@pytest.fixture(autouse=True)
def _inside(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("left", "right", "status"),
    [
        (("a.zxg", line((1, "1/2"), (1, "1/2"))), ("b.json", line((1, "π"))), 0),
        (("a.zxg", line((1, "1/2"))), ("b.json", line((2, "1/2"))), 1),
        (("a.json", line((1, "alpha"))), ("b.yaml", "inputs: x\ndiagram: Z[α](x, y)"), 0),
        (("a.json", line((1, "a"))), ("b.yaml", "inputs: x\ndiagram: Z[2*a](x, y)"), 1),
        (("a.txt", "T(x, y)"), ("b.txt", "T(y, x)"), 1),
        (("a.txt", "Z(x, y) + X(x, y)"), ("b.txt", "Scalar[2] Id(y, x)"), 0),
        (("a.yaml", "inputs: x\ndiagram: T(x, y)"), ("b.yaml", "inputs: y\ndiagram: T(y, x)"), 0),
        (("a.txt", "T(x, y)"), ("b.txt", "T(p, q)"), 2),
        (("a.qgraph", qgraph({"v": "Z"}, "a-v v-b")), ("b.qgraph", qgraph({}, "b-a")), 0),
        (("a.qgraph", fusion()["lhs"]), ("b.qgraph", fusion()["rhs"]), 0),
        (("a.json", line()), ("b.txt", "Z(x)"), 2),
        (("a.json", line()), ("b.tikz", FUSION), 2),
        (("a.json", line()), ("b.yaml", RULES), 2),
        (("a.json", line(scalar={"floatfactor": 0.7})), ("b.json", line()), 3),
    ],
)
def test_compare(left, right, status, tmp_path, capsys):
    files = [saved(tmp_path / name, content) for name, content in (left, right)]
    found, out, _ = zxv(capsys, "compare", *files, "--json", "-j1")
    (result,) = json.loads(out)["results"]
    assert (found, result["verdict"]) == (status, ("sound", "unsound", "error", "unknown")[status])


def test_compare_says_when_it_matches_units(tmp_path):
    graph = saved(tmp_path / "g.json", line((1, "a")))
    assert "same angle" in verifier.compare(graph, verifier.parse("Z[a](x, y)", inputs="x")).message


def test_check_sends_a_lone_graph_to_compare(tmp_path):
    (found,) = verifier.check(saved(tmp_path / "g.zxg", line()))
    assert found.verdict == "error" and "zxv compare" in found.message


def test_compare_names_each_file_at_fault(tmp_path, capsys):
    _, out, _ = zxv(capsys, "compare", "lost.json", saved(tmp_path / "b.json", "\n{"), "--json")
    places = [(r["file"][-6:], r["line"]) for r in json.loads(out)["results"]]
    assert places == [("t.json", 1), ("b.json", 2)]


@pytest.mark.parametrize("form", ["zxr", "tikz"])
def test_our_rules_keep_their_verdicts_there_and_back(form, tmp_path, capsys):
    source = saved(tmp_path / "r.yaml", RULES)
    assert zxv(capsys, "convert", source, "out/", "--to", form)[0] == 0
    assert {r.name: r.verdict for r in verifier.check("out")} == VERDICTS
    assert zxv(capsys, "convert", "out", "-o", "back.yaml")[0] == 0
    assert {r.name: r.verdict for r in verifier.check("back.yaml")} == VERDICTS


def test_pyzx_opens_what_we_write(tmp_path, capsys):
    text = (
        "inputs: x, w\noutputs: y\ndiagram: T(x, p) H(w, q) Pink[pi](p, q, r, r, s) HBox[2](s, y)"
    )
    source = saved(tmp_path / "d.yaml", text + " Scalar[-3*I*sqrt(2)]")
    wanted = np.array(verifier.formats.foreign.read_diagram(source).matrix().evalf(), dtype=complex)
    for form, read in (("json", pyzx.Graph.from_json), ("tikz", pyzx.Graph.from_tikz)):
        graph = read(zxv(capsys, "convert", source, "--to", form)[1])
        graph.auto_detect_io()  # as ZXLive does
        assert np.allclose(graph.to_matrix(strategy="naive"), wanted)
    rules = saved(tmp_path / "r.yaml", RULES)
    figure = zxv(capsys, "convert", rules, "--rule", "triangle", "--to", "tikz")[1]
    assert pyzx.Graph.from_tikz(figure).var_registry.types == {
        "a": False,
        "alpha": False,
        "b": True,
    }


@pytest.mark.parametrize(
    ("name", "content", "count"),
    [("r.qrule", fusion(), 1), ("d.qderive", derivation(), 2), ("f.tikz", FUSION, 1)],
)
def test_their_equations_become_our_rules(name, content, count, tmp_path, capsys):
    _, out, _ = zxv(capsys, "convert", saved(tmp_path / name, content))
    assert [r.verdict for r in verifier.check(verifier.loads(out))] == ["sound"] * count


@pytest.mark.parametrize("target", ["g.yaml", "g.tikz", "g.zxg"])
def test_one_diagram(target, tmp_path, capsys):
    source = saved(tmp_path / "g.json", line((1, "1/2⋅a + 1/4"), (3, "j"), (6, "", "π/3")))
    assert zxv(capsys, "convert", source, target)[0] == 0
    assert verifier.compare(source, target)


def test_a_rule_is_two_graphs(tmp_path, capsys):
    source = saved(tmp_path / "r.yaml", RULES)
    assert zxv(capsys, "convert", source, "h.json", "--rule", "hopf")[0] == 0
    assert verifier.compare("h-left.json", "h-right.json")


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ([], 2, "--set n=2"),
        (["--set", "n=2"], 2, "a != 0 cannot be stated"),
        (["--set", "n=2", "--set", "a=0"], 2, "a != 0 does not hold"),
        (["--set", "n=-1"], 2, "declared size"),
        (["--set", "m=1"], 2, "no parameter"),
        (["--set", "n=2", "--set", "a=3"], 0, ""),
    ],
)
def test_sizes_and_conditions_are_never_dropped(words, status, cause, tmp_path, capsys):
    found, _, err = zxv(capsys, "convert", saved(tmp_path / "r.yaml", FAMILY), "r.zxr", *words)
    assert found == status and cause in err
    assert (tmp_path / "r.zxr").exists() == (status == 0)


def test_nested_boxes_are_written_out_at_the_sizes_given(tmp_path, capsys):
    source = saved(tmp_path / "r.qrule", colour_change("all"))
    assert zxv(capsys, "convert", source, "r.zxr", "--set", "n0=2", "--set", "n1=3")[0] == 0
    (rule,) = verifier.load("r.zxr").entries
    assert (len(rule.boundary), verifier.check(rule)[0].verdict) == (6, "sound")


def test_nothing_is_overwritten_unasked(tmp_path, capsys):
    source, kept = saved(tmp_path / "r.yaml", RULES), saved(tmp_path / "out" / "hopf.zxr", "mine")
    assert zxv(capsys, "convert", source, "out", "--to", "zxr")[0] == 2
    assert zxv(capsys, "convert", source, source)[0] == 2
    assert (kept.read_text(), source.read_text(encoding="utf-8")) == ("mine", RULES)
    assert list(kept.parent.iterdir()) == [kept]
    assert zxv(capsys, "convert", source, "out", "--to", "zxr", "--force")[0] == 0


def test_a_bad_file_is_reported_and_the_rest_converted(tmp_path, capsys):
    saved(tmp_path / "in" / "a" / "same.qrule", fusion())
    saved(tmp_path / "in" / "b" / "same.qrule", fusion())
    saved(tmp_path / "in" / "bad.qrule", "[")
    status, out, err = zxv(capsys, "convert", "in")
    assert status == 2 and "bad is left out" in err
    assert [entry.name for entry in verifier.loads(out).entries] == ["same", "same-2"]
