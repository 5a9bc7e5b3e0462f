"""Verdicts on families that are true, subtly false, and beyond the method."""

from pathlib import Path

import pytest
from family_text import family

from verifier import limits
from verifier.diagram.labels import Num, Var
from verifier.diagram.rules import Rule
from verifier.errors import InputError
from verifier.formats.library import library
from verifier.formats.loading import loads
from verifier.semantics.decide import decide
from verifier.semantics.families import cases, trials
from verifier.semantics.families.instances import instance
from verifier.semantics.finite import decide_finite

LINES = Path(__file__).with_name("families.txt").read_text(encoding="utf-8").splitlines()
CASES = [line.split(None, 1) for line in LINES if line and not line.startswith("#")]


def having(wanted):
    return [pytest.param(*case, id=f"{k}") for k, case in enumerate(CASES) if wanted(case[0])]


def failing_size(rule, decision):
    assert decision.verdict == "unsound", decision.message
    sizes = {param.name for param in rule.params if param.type == "size"}
    values = decision.counterexample.values.items()
    return sum(int(value) for name, value in values if name.partition("[")[0] in sizes)


@pytest.fixture
def without_search(monkeypatch):
    """Only the induction can then find a failing size."""
    monkeypatch.setattr(limits, "FAMILY_TRIAL", 0)


@pytest.mark.parametrize(("verdict", "text"), having("sound".__eq__))
def test_true_families_are_sound(verdict, text, without_search):
    decision = decide(family(text))
    assert decision.verdict == verdict, decision.message


@pytest.mark.parametrize(("size", "text"), having(str.isdigit))
def test_false_families_fail_at_their_smallest_size(size, text, monkeypatch):
    monkeypatch.setattr(limits, "FAMILY_WORK", 40_000)
    rule = family(text)
    assert failing_size(rule, decide(rule)) == int(size)


@pytest.mark.parametrize(("size", "text"), having(str.isdigit))
def test_no_false_family_is_proved_when_no_counterexample_is_seen(size, text, monkeypatch):
    monkeypatch.setattr(limits, "FAMILY_WORK", 10_000)
    monkeypatch.setattr(cases, "_RETRIES", ())
    monkeypatch.setattr(trials.Trials, "search", lambda *_, **__: False)
    monkeypatch.setattr(trials.Trials, "verdict", lambda *_, **__: "unknown")
    assert decide(family(text)).verdict == "unknown"


@pytest.mark.parametrize(("verdict", "text"), having("unknown".__eq__))
def test_beyond_the_method_the_sizes_that_hold_are_named(verdict, text, monkeypatch):
    monkeypatch.setattr(limits, "FAMILY_WORK", 10_000)
    monkeypatch.setattr(limits, "FAMILY_TRIAL", 400)
    decision = decide(family(text))
    assert decision.verdict == verdict
    assert "; it holds for n" in decision.message


@pytest.mark.parametrize(("verdict", "text"), having("error".__eq__))
def test_conditions_that_nothing_meets_and_bad_pink_phases_are_errors(verdict, text):
    with pytest.raises(InputError, match=r"no values meet|multiple of pi"):
        decide(family(text))


def test_the_induction_itself_finds_a_late_failure(without_search):
    roots = "*".join(f"(n-{k})" for k in range(12))
    rule = family(f"X(x[1..n]) = Scalar[1 + {roots}] X(x[1..n])")
    assert failing_size(rule, decide(rule)) == 12


def test_the_librarys_families_of_generators_are_sound(without_search):
    rules = [entry for entry in library().entries if isinstance(entry, Rule)]
    plain = [r for r in rules if not r.families and any(p.type == "size" for p in r.params)]
    assert {"S1", "diff-boxes", "W-comb"} <= {rule.name for rule in plain}
    assert [rule.name for rule in plain if decide(rule).verdict != "sound"] == []


ROWS = "; params: m[1..n] size; wires: x[1..n, 1..m]"


def test_a_size_for_each_copy():
    left = "Pink(h) Z(h, e[1..n]) each i in 1..n { Pink(e[i], x[i, 1..m[i]]) }"
    assert (
        decide(family(f"{left} = each i in 1..n {{ Pink(x[i, 1..m[i]]) }}{ROWS}")).verdict
        == "sound"
    )
    twin = family(f"{left} = each i in 1..n {{ ZBox[0](x[i, 1..m[i]]) }}{ROWS}")
    values = decide(twin).counterexample.values
    assert (values["n"], values["m[1]"]) == ("1", "2")


def test_an_instance_has_the_wires_of_each_row():
    rule = family(
        "each i in 1..n { Z(x[i, 1..m[i]]) } = each i in 1..n { X(x[i, 1..m[i]]) }" + ROWS
    )
    rows = {Var("m", (index,)): size for index, size in zip((Num(1), Num(2)), (2, 2), strict=True)}
    small = instance(rule, {Var("n"): 2, **rows})
    assert len(small.boundary) == 4
    assert decide_finite(small).verdict == "sound"


DEFINED = """
- defines: Chain[n](x, y)
  params: {n: size}
  decreasing: n
  cases:
    - {when: n == 0, is: "Id(x, y)"}
    - {when: n >= 1, is: "H(x, m) Chain[n-1](m, y)"}
- defines: Inverse[a](x, y)
  params: {a: complex}
  is: ZBox[a](x, m) ZBox[1/a](m, y)
- {name: rule, params: {n: size, a: complex}, where: [%s], left: "%s", right: "%s"}
"""


def with_definitions(left, right, where="n >= 0"):
    return loads(DEFINED % (where, left, right)).entries[-1]


def test_a_recursive_family_is_only_tried():
    decision = decide(with_definitions("Chain[2*n](x, y)", "Id(x, y)"))
    assert decision.verdict == "unknown"
    assert "Chain is defined by recursion" in decision.message
    twin = with_definitions("Chain[3*n](x, y)", "Id(x, y)")
    assert failing_size(twin, decide(twin)) == 1


def test_a_defined_node_of_fixed_size_is_unfolded_in_each_copy():
    wires = "each i in 1..n { Id(x[i], y[i]) }"
    assert (
        decide(with_definitions("each i in 1..n { Chain[4](x[i], y[i]) }", wires)).verdict
        == "sound"
    )


def test_a_label_inside_a_defined_node_must_be_defined(without_search):
    left, right = "each i in 1..n { Inverse[a](x[i], y[i]) }", "each i in 1..n { Id(x[i], y[i]) }"
    assert decide(with_definitions(left, right, "a != 0")).verdict == "sound"
    assert decide(with_definitions(left, right)).verdict != "sound"


SIGNED = """
- defines: Sign[k](x)
  params: {k: integer}
  cases: [{when: k >= 0, is: Z(x)}, {when: k < 0, is: "Z[pi](x)"}]
- {name: rule, params: {k: integer}, left: "Sign[k + %d](x)", right: Z(x)}
"""


def test_the_integers_that_were_tried_are_bounded_on_both_sides(monkeypatch):
    monkeypatch.setattr(limits, "FAMILY_TRIAL", 1000)
    assert decide(loads(SIGNED % 2).entries[-1]).counterexample.values == {"k": "-3"}
    assert "; it holds for |k| ≤ " in decide(loads(SIGNED % 500).entries[-1]).message
