"""`zxv diff`, `integrate`, `variance` and `scan`, and the scripts in examples/."""

import json
import runpy
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

import verifier
from verifier.calculus.plateaus.numbers import approximately
from verifier.cli import main

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.py"))
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def zxv(capsys):
    def run(*words, status=0):
        assert main(words) == status, capsys.readouterr()
        out, err = capsys.readouterr()
        return out if status == 0 or out else err

    return run


def layer(name, qubits, more=""):
    """One RX on each qubit. With Z on all, each variance is 1/2^qubits."""
    inputs = "".join(f"input float[64] _θ_{k}_;\n" for k in range(qubits))
    gates = "".join(f"rx(_θ_{k}_) q[{k}];\n" for k in range(qubits))
    Path(name).write_text(f"OPENQASM 3.0;\n{inputs}qubit[{qubits}] q;\n{gates}{more}", "utf-8")
    return name


@pytest.mark.parametrize("output", [(), ("--json",)])
@pytest.mark.parametrize(("command", "block"), [("diff", "diff"), ("integrate", "mean")])
def test_the_printed_rule_passes_check_and_can_be_read_again(zxv, command, block, output):
    printed = zxv(command, "-Z[θ+a](x,m)X[-θ](m,y)", "--wrt", "θ", *output)
    rule = yaml.safe_load(printed)
    assert rule["left"].startswith(f"{block}[θ]{{") and "{" not in rule["right"]
    assert rule["params"] == {"θ": "real", "a": "real"}
    Path("first.yaml").write_text(printed, "utf-8")
    again = zxv("diff", "first.yaml", "--wrt", "a")
    assert yaml.safe_load(again)["left"] == f"diff[a]{{ {rule['right']} }}"
    Path("second.yaml").write_text(again.replace("derivative", "second"), "utf-8")
    results = verifier.check("first.yaml", "second.yaml")
    assert [result.verdict for result in results] == ["sound", "sound"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("d.zx", "# left: a comment\nZ[t](x, m)\nH(m, y)\n"),
        ("d.yaml", "diagram: Z[t](x, m) H(m, y)\n"),
    ],
)
def test_a_diagram_in_a_file(zxv, name, text):
    Path(name).write_text(text, "utf-16")
    assert zxv("diff", name, "--wrt", "t") == zxv("diff", "Z[t](x, m) H(m, y)", "--wrt", "t")


def test_a_rule_file_brings_its_own_kinds_of_node(zxv):
    Path("own.yaml").write_text(
        "- {defines: 'R[a](x)', params: {a: real}, is: 'X[a](x)'}\n"
        "- {params: {t: real}, left: 'X[t](x)', right: 'R[t](x)'}\n"
    )
    results = verifier.check(verifier.loads(zxv("diff", "own.yaml", "--wrt", "t")))
    assert results[-1].name == "derivative" and {r.verdict for r in results} == {"sound"}


def test_declarations(zxv):
    text = "each i in 1..n { ZBox[a*cos(t)](x[i]) } Pink[k*pi](y)"
    options = ["--param", "a:complex", "--param", "k=bit", "--size", "n=2", "--where", "a != 1"]
    rule = yaml.safe_load(zxv("integrate", text, "--wrt", "t", *options))
    assert rule["params"] == {"a": "complex", "k": "bit", "t": "real"}
    assert rule["where"] == ["a != 1"] and "each i in 1..2" in rule["left"]


def test_a_parameter_that_does_not_occur_is_noted(capsys):
    assert main(["diff", "Z[theta](x)", "--wrt", "t"]) == 0
    assert "does not depend on t" in capsys.readouterr().err


def test_variance(zxv):
    command = ("variance", layer("a.qasm", 2), "--observable")
    assert json.loads(zxv(*command, "ZI", "--json")) == {"variance": {"_θ_0_": "1/2", "_θ_1_": "0"}}
    table = zxv(*command, "-0.5*ZZ", "--wrt", "θ[1]").splitlines()
    assert [line.split() for line in table[1:]] == [["_θ_1_", "6.250e-02", "1/16"]]
    rule = zxv(*command, "ZZ", "--wrt", "θ[1]", "--rule")
    assert "right: Scalar[1/4]" in rule
    assert verifier.check(verifier.loads(rule))[0].verdict == "sound"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("integrate Z[t/2](x) --wrt t", "Z[t/2](x): cannot integrate"),
        ("diff bad.zx --wrt t", "bad.zx:2: "),
        ("diff Z[t](x) --wrt t --size n=2", "no size 'n'"),
        ("diff Z[t](x) --wrt t --param a", "write it as a:complex"),
        ("variance a.qasm --observable ZZ --wrt t9", "a.qasm: there is no parameter 't9'"),
        ("variance a.qasm --observable ZZ --rule", "takes one parameter"),
        ("variance b.qasm --observable Z", "b.qasm:5: reset is not supported"),
        ("variance c.qasm --observable Z", "c.qasm: cannot be read"),
        ("scan", "either QASM files or --ansatz"),
        ("scan --ansatz 7", "there is no ansatz sim7"),
        ("scan --ansatz 1 --qubits 5..2", "cannot read the widths"),
        ("scan --ansatz 1 --layers 0", "from 1 layer"),
        ("scan --ansatz 1 --plot a.png", "must end in .svg"),
        ("scan a.qasm --layers 2", "go with --ansatz"),
    ],
)
def test_refusals(zxv, words, cause):
    layer("a.qasm", 2), layer("b.qasm", 1, "reset q;")
    Path("bad.zx").write_text("Z[t](x)\nZ[t]](y)\n")
    assert cause in zxv(*words.split(), status=2)


def test_a_scan_of_an_ansatz(zxv):
    found = json.loads(zxv("scan", "--ansatz", "sim1", "--qubits", "2..4,1200", "--json"))
    assert [(row["qubits"], Fraction(row["variance"])) for row in found["rows"]] == [
        (n, Fraction(1, 2**n)) for n in (2, 3, 4, 1200)
    ]
    assert found["fit"]["decay"] == pytest.approx(0.5)


def test_zeros_are_plotted_apart_and_left_out_of_the_fit(zxv):
    text = zxv("scan", "--ansatz", "9", "--qubits", "2,4,5,6", "--plot", "p.svg")
    assert "decay per qubit: 0.5, fitted to 3 non-zero variances" in text
    dots = list(ElementTree.parse("p.svg").iter(f"{SVG}circle"))
    first, second, third, zero = (float(dot.get("cy")) for dot in dots)
    assert second - first == pytest.approx(third - second, abs=0.2) and first < third < zero


def test_a_bad_file_hides_no_other_in_a_scan(zxv):
    layer("a.qasm", 3), layer("b.qasm", 1, "reset q;"), layer("c.qasm", 2)
    found = json.loads(zxv("scan", ".", "--json", status=2))
    assert [row.get("variance") for row in found["rows"]] == ["1/4", "1/8", None]
    assert "b.qasm:5: reset" in found["rows"][2]["error"] and found["fit"]["points"] == 2


def test_a_scan_with_nothing_to_fit_still_has_a_plot():
    found = verifier.scan([verifier.ansatz("sim9", 5)])
    texts = ElementTree.fromstring(found.svg("<b> & \x1b")).iter(f"{SVG}text")
    assert found.fit is None and next(texts).text == "<b> & \\x1b"


def test_digits_of_numbers_beyond_a_float():
    numbers = (Fraction(3, 10**5000), Fraction(99999, 10**6), Fraction(27, 4096))
    assert list(map(approximately, numbers)) == ["3.000e-5000", "1.000e-01", "6.592e-03"]


@pytest.mark.parametrize("script", EXAMPLES, ids=lambda script: script.name)
def test_an_example_prints_what_it_says(script, capsys):
    said = runpy.run_path(str(script))["__doc__"].partition("It ends with: ")[2].strip()
    assert said and capsys.readouterr().out.strip().endswith(said)
