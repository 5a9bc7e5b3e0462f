"""What comes with a verdict: small counterexamples, missing factors, and causes."""

import floats
import pytest
from rule_lines import rule_of

import verifier
from verifier import limits
from verifier.errors import InputError
from verifier.results import Counterexample
from verifier.semantics import entries, finite, points
from verifier.semantics.decide import decide


def decided(line):
    return decide(rule_of(line))


def chain(count, spider):
    """A wire through `count` spiders with phases a[i], each beside a Hadamard."""
    return f"Id(x, c[0]) each i in 1..{count} {{ {spider} }} Id(c[{count}], y)"


GREEN, RED = "Z[a[i]](c[i-1], d[i]) H(d[i], c[i])", "H(c[i-1], d[i]) X[a[i]](d[i], c[i])"


def test_a_counterexample_gives_values_an_entry_and_both_sides():
    decision = decided("a: real | | Z[a](x, y) = X[a](x, y)")
    assert decision.counterexample == Counterexample({"a": "pi"}, {"x": 0, "y": 0}, "1", "0")
    assert (
        decision.message == "the sides differ at a = pi: entry 00 is 1 on the left, 0 on the right"
    )


def test_a_tiny_difference_is_shown_exactly():
    example = decided("| | Scalar[1] = Scalar[1 + 10^-30]").counterexample
    assert (example.left, example.right) == ("1", f"{10**30 + 1}/{10**30}")


@pytest.mark.parametrize(
    ("line", "values"),
    [
        ("a: complex | | ZBox[a](x) = Z(x)", {"a": "0"}),
        ("a: complex | a != 0 | ZBox[a](x) = Z(x)", {"a": "2"}),
        ("k: integer | | Z[k*pi](x) = Z(x)", {"k": "1"}),
        ("k: integer | k > 100 | Z[k*pi](x) = Z(x)", {"k": "101"}),
        ("t: real, f: function | | diff[t]{ Scalar[f(t)] } = Scalar[0]", {"t": "1", "f'(1)": "1"}),
    ],
)
def test_counterexamples_are_small(line, values):
    assert decided(line).counterexample.values == values


@pytest.mark.parametrize(
    ("line", "factor"),
    [
        ("| | X(x) = Pink(x)", "sqrt(2)"),
        ("| | X(x) = Pink(x) | phase", "sqrt(2)"),
        ("| | H(x, y) = Z[pi/2](x, p) X[pi/2](p, q) Z[pi/2](q, y)", "exp(-I*pi/4)"),
        ("a: real | | X[pi](x, m) Z[a](m, y) = Z[-a](x, m) X[pi](m, y)", "exp(I*a)"),
        ("a: real | | Z[a]() Z(x) = Z(x)", "1 + exp(I*a)"),
        ("a: real | | Z(x) = Z[a]() Z(x)", "1/(1 + exp(I*a))"),
        ("a: real | | Scalar[a + 1] Z[a](x) = Scalar[a + 2] Z[a](x)", "(a + 1)/(a + 2)"),
        ("a: real, k: bit | | Pink[k*pi](m) Z[a](m) = Scalar[1]", "exp(I*a*k)"),
        ("a: real, k: bit | | Scalar[1] = Pink[k*pi](m) Z[a](m)", "exp(-I*a*k)"),
        ("a[1..9]: real | | Scalar[3] Z[sum(a[1..9])](x) = Z[sum(a[1..9])](x)", "3"),
    ],
)
def test_a_missing_factor_is_named(line, factor):
    decision = decided(line)
    named = decision.counterexample.factor
    assert f"left = ({named}) * right" in decision.message
    for values in ({"a": 0.3, "k": 1}, {"a": 1.7, "k": 0}):
        assert floats.close(floats.value(named, values), floats.value(factor, values))


@pytest.mark.parametrize(
    "line",
    [
        "| | Z(x) = Z[pi](x)",
        "| | Z(x) = Pink(x)",
        "| | Scalar[0] Z(x) = Z(x)",
        "a: real | | Z[a](x) = Z[-a](x)",
        "a: complex | | Scalar[a] Z(x) = Z(x) | scalar",
    ],
)
def test_no_factor_is_named_where_none_mends_the_rule(line):
    assert decided(line).counterexample.factor is None


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("| | Z(x) = Pink(x) | scalar", "entry 1 is 1 on the left, 0 on the right; no non-zero"),
        ("| | Z(x) = Z[pi](x) | scalar", "but entry 0 is 1 on the left, 1 on the right; no one"),
        ("| | Scalar[2] = Scalar[I] | phase", "their ratio is not a phase"),
    ],
)
def test_a_rule_up_to_a_factor_says_why_it_fails(line, cause):
    assert cause in decided(line).message


def test_a_division_by_zero_is_placed():
    decision = decided("a: complex | | ZBox[a](x) = ZBox[a^2/a](x)")
    assert decision.counterexample == Counterexample({"a": "0"}, {}, "not evaluated", "undefined")
    assert "on the right is undefined at a = 0" in decision.message
    assert decided("| | Scalar[1/0] = Scalar[1]").counterexample.left == "undefined"


def test_many_parameters_are_not_multiplied_out():
    params = "a[1..30]: real | |"
    assert decided(f"{params} {chain(30, GREEN)} = {chain(30, RED)}").verdict == "sound"
    wrong = rule_of(f"{params} {chain(30, GREEN)} = {chain(30, RED.replace('X[', 'X[-'))}")
    assert not floats.related(
        *floats.check_counterexample(wrong, decide(wrong).counterexample), None
    )


def test_many_parameters_under_a_derivative_and_a_mean():
    side = "mean[s]{{ diff[t]{{ Z[s + {}*t + sum(a[1..9])](x) Z[-s](y) }} }}"
    rule = rule_of(f"a[1..9]: real, t: real | | {side.format(1)} = {side.format(2)}")
    assert not floats.related(*floats.check_counterexample(rule, decide(rule).counterexample), None)


DEFINED = """
- defines: Chain[n](x, y)
  params: {n: size}
  decreasing: n
  cases:
    - {when: n == 0, is: "Id(x, y)"}
    - {when: n >= 1, is: "T(x, m) Chain[n-1](m, y)"}
- defines: Inverse[a](x, y)
  params: {a: complex}
  where: [a != 0]
  is: ZBox[1/a](x, y)
- defines: Maybe[k](x, y)
  params: {k: bit}
  cases:
    - {when: k == 0, is: "Id(x, y)"}
    - {when: k == 1, is: "Pink[pi](x, y)"}
- defines: And(x, y, z)
  entry: if(x*y == z, 1, 0)
- defines: Twos[n]()
  params: {n: size}
  is: each i in 1..n { Z() }
- name: member
"""


@pytest.mark.parametrize(
    ("params", "left", "right", "verdict"),
    [
        ("", "Chain[5](x, y)", "ZBox[5](x, p) T(p, q) ZBox[1/5](q, y)", "sound"),
        ("", "Chain[5](x, y)", "Chain[2](x, m) Chain[2](m, y)", "unsound"),
        ("t: real", "Inverse[exp(I*t)](x, y)", "Z[-t](x, y)", "sound"),
        ("t: real", "Inverse[exp(I*t)](x, y)", "Z[t](x, y)", "unsound"),
        ("j: bit", "Maybe[j](x, y)", "Pink[j*pi](x, y)", "sound"),
        ("j: bit", "Maybe[j](x, y)", "Id(x, y)", "unsound"),
        ("j: bit", "Twos[j]()", "Scalar[1 + j]", "sound"),
        ("j: bit", "Twos[j]()", "Scalar[1]", "unsound"),
        ("", "And(x, y, z)", "Scalar[1/2] HBox(x, y, m) HBox(m, z)", "sound"),
        ("", "And(x, z, y)", "Scalar[1/2] HBox(x, y, m) HBox(m, z)", "unsound"),
    ],
)
def test_members_of_defined_families(params, left, right, verdict):
    text = f"{DEFINED}  params: {{{params}}}\n  left: {left}\n  right: {right}\n"
    result = verifier.check(verifier.loads(text))[-1]
    assert (result.name, result.verdict) == ("member", verdict), result.message


@pytest.mark.parametrize(
    ("line", "failing"),
    [
        ("n: integer | | each i in 1..n { Z() } = Scalar[2^n]", "-1"),
        ("n: integer | | each i in 1..n { Z() } = Scalar[if(n >= 0, 2^n, 1)]", None),
        ("n: integer | n >= -4 | each i in -3..n { Z() } = Scalar[2^(n+4)]", None),
        ("n: integer | n >= -30 | each i in -3..n { Z() } = Scalar[2^(n+4)]", "-5"),
        ("n: integer | | each i in n..0 { Scalar[(i+17)/(i+17)] } = Scalar[1]", "-17"),
        ("n: integer, a[1..n]: real | n <= 0 | Scalar[sum(a[1..n])] = Scalar[0]", None),
        ("n: integer, a[1..n]: real | | Scalar[sum(a[1..n])] = Scalar[0]", "1"),
    ],
)
def test_an_integer_in_a_range_is_decided_at_negative_values_too(line, failing):
    decision = decided(line)
    assert decision.verdict == ("unsound" if failing else "sound")
    assert not failing or decision.counterexample.values["n"] == failing


@pytest.mark.parametrize(
    ("line", "factor"),
    [
        ("n: size | | X(x[1..n]) = Pink(x[1..n])", "2*(sqrt(2)/2)^n"),
        ("n: size | | Z(x[1..n]) = Scalar[3] X(x[1..n])", None),
        ("a: complex, b: complex | | ZBox[a]() = ZBox[b]()", None),
    ],
)
def test_a_factor_is_named_only_if_it_mends_the_rule(line, factor):
    assert decided(line).counterexample.factor == factor


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("| | Scalar[9^9^9^9] = Scalar[1]", "a power is too large"),
        ("a: complex | | Scalar[a^(10^9)] = Scalar[a]", "a power is too large"),
        ("| | Scalar[(10^900)^2000] = Scalar[1]", "bits"),
        ("| | Scalar[exp(exp(exp(100)))] = Scalar[1]", "cannot tell whether"),
        ("t: real | | mean[t]{ Scalar[if(t > 0, 1, 0)] } = Scalar[1/2]", "no exact mean"),
        ("t: real | | mean[t]{ Scalar[sqrt(t)] } = mean[t]{ Scalar[sqrt(t)] }", "no exact mean"),
    ],
)
def test_what_is_out_of_reach_is_unknown(line, cause):
    decision = decided(line)
    assert decision.verdict == "unknown"
    assert cause in decision.message


GRID = "each i in 1..5 { each j in 1..5 { Z[pi/5](a[i,j], b[i,j], p[i,j], q[i,j]) "
GRID += "H(p[i,j], a[i+1,j]) T(q[i,j], b[i,j+1]) } } "
GRID += "each i in 1..5 { Z(a[1,i]) Z(a[6,i]) Z(b[i,1]) Z(b[i,6]) }"
SUMS = "each i in 1..3 { { Z(x[i, 1..9]) + W(x[i, 1..9]) } }"


@pytest.mark.parametrize(
    ("limit", "value", "side", "cause"),
    [
        ("TABLE_ENTRIES", 8, GRID, "contraction is too large"),
        ("CONTRACTION_WORK", 100, GRID, "contraction is too large"),
        ("TABLE_WIDTH", 2, GRID, "more than 2 wires"),
        ("RING_WORK", 500, GRID, "more than 500 multiplications"),
        ("MONOMIALS", 6, GRID, "more than 6 different terms"),
        ("SUM_TERMS", 7, SUMS, "more than 7 terms"),
        ("LABEL_BITS", 1, "Scalar[sqrt(j + k)]", "more than 1 bits"),
    ],
)
def test_each_limit_on_effort_gives_unknown(monkeypatch, limit, value, side, cause):
    rule = rule_of(f"j: bit, k: bit | | {side} = {side}")
    assert decide(rule).verdict == "sound"
    monkeypatch.setattr(limits, limit, value)
    decision = decide(rule)
    assert decision.verdict == "unknown"
    assert cause in decision.message


@pytest.mark.parametrize("slip", [(1, 0), (0, 1)])
def test_a_counterexample_that_does_not_survive_is_no_verdict(monkeypatch, slip):
    entry = entries.Sides.entry

    def slipping(sides, word):
        _, left, right = entry(sides, word)
        return word, left + slip[0], right + slip[1]

    monkeypatch.setattr(entries.Sides, "entry", slipping)
    decision = decided("a: complex | | ZBox[a](x) = Z(x)")
    assert (decision.verdict, decision.counterexample) == ("unknown", None)


@pytest.mark.parametrize(
    "line",
    [
        "a: complex | a^2 == 1 | ZBox[a^2](x) = Z(x)",
        "a: complex | a == 77 | ZBox[a](x) = ZBox[77](x)",
        "a: real | sin(a) == 0 | Pink[a](x) = Pink[a](x)",
        "a: complex | | Scalar[1/(a - 77)] = Scalar[1/(a - 77)]",
    ],
)
def test_values_from_the_solver_are_not_believed(monkeypatch, line):
    monkeypatch.setattr(
        points, "find_values", lambda *_: {points.Var("a"): points.Num(0 if "sin" in line else 1)}
    )
    assert decided(line).verdict == "unknown"


@pytest.mark.parametrize(
    "line",
    [
        "a: complex | a == 77 | Z(x) = Z(x)",
        "a: complex | | Scalar[1/(a - 77)] = Scalar[1/(a - 77)]",
        "a: complex | | Scalar[if(a == 77, 0, 1)] = Scalar[1]",
    ],
)
def test_a_solver_that_gives_up_leaves_the_rule_unknown(monkeypatch, line):
    def give_up(*_):
        raise verifier.Undecided("out of effort")

    monkeypatch.setattr(points, "find_values", give_up)
    monkeypatch.setattr(finite, "satisfiable", lambda _: False)
    decision = decided(line)
    assert decision.verdict == "unknown"
    assert "out of effort" in decision.message


def test_a_pink_phase_is_refuted_where_only_the_solver_looks():
    with pytest.raises(InputError, match="multiple of pi, and .* is not at k = 77"):
        decided("k: integer | | Pink[if(k == 77, 1, pi)](x) = Pink[pi](x)")


def test_a_sweep_that_gives_up_shows_nothing(monkeypatch):
    def give_up(*_, **__):
        raise verifier.Undecided("out of effort")

    monkeypatch.setattr(entries, "sweep", give_up)
    assert decided("a[1..9]: real | | Z[sum(a[1..9])](x) = Z(x)").verdict == "unsound"


def test_a_pink_phase_that_moves_is_an_error():
    with pytest.raises(InputError, match="multiple of pi, and t is not at t = 1"):
        decided("t: real | | diff[t]{ Pink[t](x) } = Z(x)")
