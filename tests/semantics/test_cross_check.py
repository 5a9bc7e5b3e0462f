"""SymPy's second opinion agrees with right verdicts, and objects to wrong ones."""

from dataclasses import replace

import pytest
from rule_lines import rule_of, tricky_rules

from verifier.results import Counterexample, Decision
from verifier.semantics.crosscheck import Disagreement, cross_checked
from verifier.semantics.decide import decide

SOME = [line for verdict, line in tricky_rules() if verdict == "sound" and ".." not in line][::12]


SOME += [
    "| | Scalar[sqrt(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)) + 1] = Scalar[1]",
    "| | Scalar[sqrt(3 + 2*sqrt(2))*I] = Scalar[I + sqrt(-2)]",
    "k: integer | | Z(x[k], m) Z(m, x[k+1]) = Id(x[k], x[k+1])",
]


@pytest.mark.parametrize("line", SOME)
def test_a_sound_rule_is_confirmed(line):
    assert decide(rule_of(line), cross_check=True).verdict == "sound"


@pytest.mark.parametrize(
    "line",
    [
        "| | Scalar[1] = Scalar[1 + 10^-30]",
        "| | Scalar[sqrt(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)) + 1] = Scalar[2]",
        "k: integer | | each i in 1..k { Z() } = Scalar[2^k]",
        "| | T(x, y) = T(y, x)",
        "| | W(a, b, c) = W(b, a, c)",
        "| | X(x) = Pink(x) | phase",
        "| | Scalar[0] Z(x) = Z(x) | scalar",
        "| | Z(x) = Scalar[0] Z(x) | scalar",
        "| | Z(x) = Z[pi](x) | scalar",
        "a: real | | Z[a](x, y) = X[a](x, y)",
        "a: complex | | ZBox[conj(a)](x) = ZBox[a](x)",
        "k: integer | | mean[t]{ Z[k*t](x) } = Pink(x)",
        "t: real | | mean[t]{ Z[t/2](x) } = Pink(x)",
        "t: real, f: function | | diff[t]{ Scalar[f(2*t)] } = Scalar[f'(2*t)]",
        "n: size | | Pink(h, x[1..n]) = W(h, x[1..n])",
    ],
)
def test_an_unsound_rule_is_confirmed_and_a_false_sound_is_caught(line):
    assert decide(rule_of(line), cross_check=True).message.endswith("(cross-checked with SymPy)")
    with pytest.raises(Disagreement, match="SymPy finds it unsound"):
        cross_checked(rule_of(line), Decision("sound", "the sides are equal"))


def test_a_false_unsound_is_caught():
    claim = Decision("unsound", "", Counterexample({"a": "1"}, {"x": 1}, "1", "2"))
    with pytest.raises(Disagreement, match="SymPy finds it sound"):
        cross_checked(rule_of("a: complex | | ZBox[a](x) = ZBox[a^2](x)"), claim)


@pytest.mark.parametrize("change", [{"left": "7"}, {"right": "7"}, {"entry": {"x": 0}}])
def test_a_wrong_entry_is_caught(change):
    rule = rule_of("| | ZBox[2](x) = ZBox[3](x)")
    decision = decide(rule)
    altered = replace(decision, counterexample=replace(decision.counterexample, **change))
    with pytest.raises(Disagreement, match="the entry to be"):
        cross_checked(rule, altered)


def test_what_sympy_cannot_hold_is_said_not_to_be_cross_checked():
    decision = decide(rule_of("| | Z(x[1..20]) = Z(x[1..20])"), cross_check=True)
    assert decision.verdict == "sound"
    assert "not cross-checked" in decision.message
