"""`zxv show`."""

import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from picture_samples import PROOFS, SVG, elements, lettering

import verifier
from verifier.cli import main
from verifier.formats.foreign.derivation import Derivation
from verifier.formats.library import SCOPE
from verifier.gate.running import Run, Settings
from verifier.gate.selection import Selection
from verifier.report.pictures.chains import derivation_chains

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.yaml").write_text(PROOFS, encoding="utf-8")


@pytest.fixture
def show(capsys):
    def run(*words, status=0):
        code = main(["show", *words])
        printed = capsys.readouterr()
        assert code == status, printed.err
        return printed

    return run


@pytest.mark.parametrize(
    ("file", "words"),
    [("pi-commute.svg", "pi-commute --rule"), ("full-adder-0.svg", "full-adder-0")],
)
def test_the_pictures_in_the_docs_are_current(file, words, show):
    saved = (ROOT / "docs" / file).read_text(encoding="utf-8")
    assert show(*words.split()).out == saved, f"run `zxv show {words} -o docs/{file}`"


def test_a_picture_does_not_depend_on_the_hash_seed():
    command = [sys.executable, "-m", "verifier", "show", "integrate-three", "--rule"]
    runs = (
        subprocess.run(
            command, env=os.environ | {"PYTHONHASHSEED": seed}, capture_output=True, check=True
        )
        for seed in "12"
    )
    assert len({run.stdout for run in runs}) == 1


def test_a_proof_is_drawn_as_a_chain_under_its_citations(show):
    chain, rule = show("good", "mine.yaml"), show("mine.yaml", "good", "--rule")
    assert chain.err == ""
    assert lettering(chain.out).count("=") == 2 and lettering(chain.out).count("HH") == 2
    assert len(elements(chain.out, "H")) == 6
    assert lettering(rule.out).count("=") == 1 and "HH" not in lettering(rule.out)


def test_a_chain_keeps_repeats_as_they_are_written(show):
    Path("each.yaml").write_text(
        "- name: r\n  params: {n: size}\n  outputs: y[1..n]\n"
        "  left: each i in 1..n { X(a[i]) H(a[i], b[i]) Z(b[i], y[i]) }\n"
        "  right: each i in 1..n { X(a[i]) H(a[i], y[i]) }\n"
        "- {proves: r, steps: [{by: S2}]}\n"
    )
    printed = show("each.yaml")
    assert printed.err == "" and len(elements(printed.out, "each")) == 2


def test_a_case_with_no_steps_is_drawn_with_its_own_diagrams(show):
    Path("cases.yaml").write_text(
        "- {name: r, params: {k: bit}, left: 'Pink[k*pi](m) Z(m, y)', right: 'Pink[k*pi](y)'}\n"
        "- proves: r\n  cases:\n"
        "  - {when: k == 0, steps: [{by: S2, to: 'Pink(m) Z(m, a) Z(a, y)'}, {by: S2}]}\n"
        "  - {when: k == 1}\n"
    )
    printed = show("cases.yaml")
    assert printed.err == "" and len(elements(printed.out, "Z")) == (1 + 2 + 0) + (1 + 0)


def test_a_proof_that_ends_short_does_not_call_its_last_step_false(show):
    Path("short.yaml").write_text(
        "- {name: r, left: 'Z(m) Z(m, y)', right: X(y)}\n"
        "- {proves: r, steps: [{by: S1, to: Z(y)}]}\n"
    )
    printed = show("short.yaml")
    assert "failed: step 1, false" in printed.err
    assert lettering(printed.out) == "𝑦=S1step 1"


def test_a_false_step_is_not_drawn_as_an_equality(show):
    printed = show("bad", "mine.yaml")
    assert "≠HHstep 2" in lettering(printed.out) and "unchecked" in lettering(printed.out)
    assert "failed: step 2, false" in printed.err


def test_a_step_that_fails_under_a_split_stays_in_its_case(show):
    Path("split.yaml").write_text(
        "- {name: r, params: {k: bit}, left: 'Pink[k*pi](m) Z(m, y)', right: Pink(y)}\n"
        "- {proves: r, split: [k], steps: [{by: S2, to: 'Pink[k*pi](y)'}, {by: S2}]}\n"
    )
    letters = lettering(show("split.yaml").out)
    assert letters.count("Case") == 2 and letters.count("≠") == 1
    assert "π" not in letters.replace("𝜋", "π").split("Case")[1]


def test_another_tool_s_chain_is_drawn_with_each_step_s_verdict():
    sound, unsound = (
        verifier.rule("Z(x)", right, name="step") for right in ("Z(x, m) Z(m)", "X(x)")
    )
    derivation = Derivation("d", None, None, (sound, unsound))
    run = Run(Selection((derivation,), SCOPE), Settings())
    chains = derivation_chains(derivation, run.checked()[0].result, run.findings)
    assert [[link.state for link in chain.links] for chain in chains] == [["passed"], ["false"]]


def test_a_long_chain_takes_more_rows(show):
    wide, narrow = (
        ElementTree.fromstring(show("good", "mine.yaml", "--width", width).out)
        for width in ("2000", "300")
    )
    assert float(narrow.get("width")) <= 330 < float(wide.get("width"))
    assert float(narrow.get("height")) > float(wide.get("height"))


def test_a_diagram_can_be_given_as_text(show):
    assert len(elements(show("Z[t](a, m) W(m, b, c)").out, "W")) == 1


@pytest.mark.parametrize(
    ("words", "start"),
    [
        (["-o", "a.svg"], "<svg"),
        (["-o", "a.tikz"], "% Put"),
        (["-o", "a.TEX"], r"\documentclass"),
        (["-o", "a.txt", "--tikz"], "% Put"),
    ],
)
def test_the_suffix_chooses_the_format(words, start, show):
    assert show("B1", *words).out == ""
    assert Path(words[1]).read_text(encoding="ascii").startswith(start)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["pi-comute"], "did you mean pi-commute?"),
        (["Z(a, a, a)"], "three ends"),
        (["B1", "--proof"], "B1 has no proof"),
        (["B1", "-o", "a.png"], "ends in .svg"),
        (["B1", "--width", "wide"], "a number of pixels"),
        (["mine.yaml", "--svg", "-o", "mine.yaml"], "will not replace it"),
    ],
)
def test_bad_requests_are_refused_and_write_nothing(words, cause, show):
    printed = show(*words, status=2)
    assert cause in printed.err and printed.out == ""
    assert os.listdir() == ["mine.yaml"]
    assert Path("mine.yaml").read_text(encoding="utf-8") == PROOFS


def test_a_bad_entry_hides_no_other_and_names_stay_text(show):
    Path("two.yaml").write_text(
        '- {name: "<script>&", left: Z(x), right: Z(x)}\n'
        "- {name: broken, left: Z(x, right: Z(x)}\n"
        "- {name: last, left: X(x), right: X(x)}\n"
    )
    printed = show("two.yaml", status=2)
    assert "two.yaml:2" in printed.err
    assert "<script>&" in lettering(printed.out) and "last" in lettering(printed.out)
    assert not list(ElementTree.fromstring(printed.out).iter(f"{SVG}script"))
