"""Each check on the way to a verdict, tried where no other check would stand in for it."""

from dataclasses import replace

import pytest
from rule_lines import rule_of

import verifier
from verifier import limits
from verifier.diagram.labels import TRUE, compare
from verifier.diagram.parser import parse_condition, parse_label
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.semantics import decide as deciding
from verifier.semantics import finite, obligations, points, wide
from verifier.semantics.decide import decide
from verifier.semantics.scalars import Scalars
from verifier.semantics.shaping import is_family, shaping_params


def give_up(*_, **__):
    raise Undecided("out of effort")


def test_a_rule_is_validated_before_it_is_decided():
    rule = replace(rule_of("| | Z(x) = Z(x)"), right=rule_of("| | Z(y) = Z(y)").right)
    with pytest.raises(InputError):
        decide(rule)


def test_a_rule_that_cannot_be_validated_is_unknown(monkeypatch):
    monkeypatch.setattr(deciding, "validated", give_up)
    assert decide(rule_of("| | Z(x) = Z(x)")).verdict == "unknown"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("| | Z(x) = Z(x)", "the sides are equal"),
        ("| | Z(x) = Z(x) | phase", "the sides are equal up to a phase"),
        ("a: real | | Z(x) = Z(x)", "the sides are equal for all allowed values"),
    ],
)
def test_sound_says_what_holds(line, message):
    assert decide(rule_of(line)).message == message


def test_the_cross_check_runs_when_it_is_asked_for():
    assert "cross-checked" in decide(rule_of("| | Z(x) = Z(x)"), cross_check=True).message


SHAPES = """
- defines: Pick[n, j, k](x)
  params: {n: size, j: integer, k: integer}
  cases: [{when: j >= 0, is: "Z[k](x)"}, {when: j < 0, is: "Z[n](x)"}]
- params: {i: integer, p: bit, q: integer, r: integer, "s[1..2]": bit, t: real}
  name: rule
  left: Z(x)
  right: '%s'
"""


@pytest.mark.parametrize(
    ("right", "names"),
    [
        ("Z[i + p + q](x)", ""),
        ("Z(x, m[q], m[q])", "q"),
        ("Z(x) each i in p..r { Z(m[i, q], m[i, q]) }", "pqr"),
        ("Pick[p, q, r](x)", "pq"),
        ("Pick[s[1], if(t > 0, 1, 0), 0](x)", ""),
    ],
)
def test_which_parameters_make_a_family(right, names):
    rule = verifier.loads(SHAPES % right).entries[-1]
    assert "".join(param.name for param in shaping_params(rule)) == names
    assert is_family(rule) == bool(names)


@pytest.mark.parametrize(
    ("sides", "condition", "proved"),
    [
        ("Z(x) = Z(x)", "t > 0", True),
        ("diff[t]{ Z(x) } = Z(x)", "t > 0", False),
        ("Z(x) = diff[t]{ Z(x) }", "t > 0", False),
        ("Z(x) = diff[t]{ Z(x) }", "u > 0", True),
        ("Z(x) = Z(x)", "t > 0 or stranger > 0", False),
    ],
)
def test_which_facts_may_simplify_a_label(sides, condition, proved):
    check = finite._Check(rule_of(f"t: real, u: real | t > 1, u > 1 | {sides}"))
    assert check._proves(parse_condition(condition)) == proved


@pytest.mark.parametrize("sides", ["{} = Z(x)", "Z(x) = {}"])
def test_both_sides_have_their_labels_checked(sides):
    with pytest.raises(InputError, match="multiple of pi"):
        decide(rule_of("| | " + sides.format("Pink[1](x)")))
    kink = sides.format("diff[t]{ ZBox[sqrt(t^2)](x) }")
    assert "differentiable" in decide(rule_of(f"t: real | | {kink}")).message


@pytest.mark.parametrize(
    ("left", "right", "equal"),
    [
        ("Z[a](x, m) Z(m, y)", "Z[a](x, y)", True),
        ("Z[a](x, y)", "Z[-a](x, y)", False),
        ("W(x, y, m) Pink(m)", "T(x, y)", False),  # the entry 11 agrees
        ("mean[t]{ Z[t](x) Z[-t](y) }", "mean[s]{ Z[s](x) Z[-s](y) }", True),
        ("mean[t]{ Z[t](x) Z[-t](y) }", "mean[s]{ Z[-s](x) Z[s](y) }", True),
        ("mean[t]{ Z[t](x) Z[-t](y) }", "mean[s]{ Z[s](x) Z[s](y) }", False),
        ("mean[t]{ Z[t](x) } H(y, z)", "mean[t]{ Z[t](x) H(y, z) }", True),
        ("mean[t]{ Z[t](x) } H(y, z)", "mean[t]{ Z[t](x) } Id(y, z)", False),
        ("mean[t]{ Z[t](x) }", "Pink(x)", True),
        ("mean[t]{ Z[t](x) } mean[t]{ Z[t](y) }", "Pink(x) Pink(y)", True),
        ("mean[a]{ Z[a](x) }", "diff[a]{ Z[a](x) }", False),
        ("diff[a]{ Z[a](x) }", "diff[a]{ Z[-a](x) }", False),
        ("mean[a]{ Z[a](x) } Z[a](y)", "mean[t]{ Z[t](x) Z[t](y) }", False),
        ("mean[t]{ diff[t]{ Z[t](x) } }", "mean[t]{ diff[t]{ Z[2*t](x) } }", True),
    ],
)
def test_the_shortcut_for_wide_rules_takes_only_equal_sides(left, right, equal, monkeypatch):
    rule = rule_of(f"a: real | | {left} = {right}")
    arguments = rule.left.items, rule.right.items, rule.boundary
    assert not wide.equal_if_wide(Scalars(rule.params), *arguments)
    monkeypatch.setattr(wide, "_WIDE", len(rule.boundary))
    assert wide.equal_if_wide(Scalars(rule.params), *arguments) == equal
    monkeypatch.setattr(wide.Sides, "entry", give_up)
    assert not wide.equal_if_wide(Scalars(rule.params), *arguments)


@pytest.mark.parametrize(
    ("right", "verdict", "factor"),
    [
        ("Z[b + a](x)", "sound", None),
        ("Z[a - b](x)", "unsound", None),
        ("Scalar[1/3] Z[a + b](x)", "unsound", "3"),
    ],
)
def test_rules_that_count_as_having_many_parameters(right, verdict, factor, monkeypatch):
    monkeypatch.setattr(finite, "_FEW_ATOMS", 1)
    decision = decide(rule_of(f"a: real, b: real | | Z[a](x, m) Z[b](m) = {right}"))
    assert decision.verdict == verdict
    assert verdict == "sound" or decision.counterexample.factor == factor


@pytest.mark.parametrize(
    ("side", "pairs"),
    [("mean[t]{ Z[t](x) }", 2), ("mean[t]{ Z(y) diff[t]{ Z[t](x) } }", 1), ("Z(x)", 1)],
)
def test_only_means_of_plain_nodes_are_compared_by_their_integrands(side, pairs):
    items = rule_of(f"| | {side} = {side}").left.items
    assert len(list(wide._sufficient(Scalars(), items, items))) == pairs


def test_a_wide_rule_is_not_multiplied_out(monkeypatch):
    monkeypatch.setattr(wide, "_WIDE", 1)
    monkeypatch.setattr(wide.Sides, "spanning", give_up)
    assert decide(rule_of("| | Z(x, m) Z(m) = Z(x)")).verdict == "sound"


def test_the_variables_of_derivatives_are_told_from_those_of_means():
    rule = rule_of("t: real | | mean[s]{ diff[t]{ Z(x) } } = Z(x)")
    assert obligations.varied(rule.left.items) == {"t"}


@pytest.mark.parametrize(
    ("params", "side", "verdict", "cause"),
    [
        ("s: real, t: real |", "diff[t]{ diff[s]{ Scalar[sqrt(t^2)] } }", "unknown", "in t"),
        ("|", "mean[t]{ Scalar[0/(t + 4)] }", "sound", ""),
        ("|", "mean[t]{ Scalar[0/(t + pi)] }", "unsound", "= -pi: a label divides by zero"),
        ("|", "mean[t]{ Scalar[0/(t - pi)] }", "unsound", "= pi: a label divides by zero"),
        ("k: integer |", "Scalar[0*0^k]", "unsound", "undefined at k = -1"),
        ("a: real, t: real | sin(a) == 0", "diff[t]{ Pink[a]() }", "sound", ""),
        ("a: real, t: real |", "diff[t]{ Scalar[(-2)^a] }", "sound", ""),
        ("|", "mean[t]{ Scalar[exp(I*t^2)] }", "unknown", "no exact mean over t is known"),
        ("|", "Scalar[1]", "unsound", "the sides differ: 1 on the left, 0 on the right"),
    ],
)
def test_what_is_asked_of_a_label_where_it_stands(params, side, verdict, cause):
    decision = decide(rule_of(f"{params} | {side} = Scalar[0]"))
    assert (decision.verdict, cause in decision.message) == (verdict, True), decision.message


def test_a_label_is_defined_if_no_values_make_it_undefined(monkeypatch):
    monkeypatch.setattr(obligations, "defined", lambda *_: False)
    assert decide(rule_of("a: real | a > 0 | Scalar[a/a] = Scalar[1]")).verdict == "sound"


@pytest.mark.parametrize(("count", "end"), [(0, ""), (12, "a12 = 1"), (13, "a12 = 1, …")])
def test_a_message_shows_twelve_values_at_most(count, end):
    text = obligations.at({f"a{k}": "1" for k in range(1, count + 1)})
    assert text.endswith(end) and bool(text) == bool(count)


def test_a_ratio_that_is_a_phase_almost_everywhere_is_refuted():
    decision = decide(rule_of("k: integer | | Scalar[if(k == 77, 2, I)] = Scalar[1] | phase"))
    assert decision.counterexample.values == {"k": "77"}


def allowed(conditions):
    rule = rule_of(f"a: real, b: real, j: bit, k: bit | {conditions} | Z(x) = Z(x)")
    return points.Allowed(Context(rule.params).assume(*rule.where))


def test_where_the_solver_gives_up_each_part_of_an_or_is_tried(monkeypatch):
    asked = []

    def only_without_or(context, _):
        if " or " in (text := ", ".join(map(points.show_expr, context.facts))):
            give_up()
        asked.append(text)

    monkeypatch.setattr(points, "find_values", only_without_or)
    monkeypatch.setattr(points, "_SAMPLES", 4)
    assert allowed("a == 1 or a == 2, j == 0, b == 3 or b == 4").solve(TRUE) is None
    assert asked == [f"j == 0, a == {a}, b == {b}" for a in (1, 2) for b in (3, 4)]
    with pytest.raises(Undecided, match="out of effort"):
        allowed("a == 1 or a == 2, b == 3 or b == 4 or b == 5").solve(TRUE)


def test_a_bit_that_guards_a_division_is_split_on_within_a_limit(monkeypatch):
    values = allowed("a == 0")
    ring = Scalars(values.context.params)
    entries = [ring.one, ring.label(parse_label("if(j == 1, 1/b, 5)"))]

    def nonzero():
        found = values.solve_for(entries, lambda _, entry: compare(entry, "!=", 0))
        return sorted(point.shown()["j"] for point in found)

    monkeypatch.setattr(limits, "LABEL_BITS", 2)
    assert nonzero() == ["0", "1"]
    monkeypatch.setattr(limits, "LABEL_BITS", 1)
    with pytest.raises(Undecided, match="more than 2 cases"):
        nonzero()


@pytest.mark.parametrize("texts", [["exp(1/a)"], ["1", "exp(1/a)"]])
def test_values_at_which_an_entry_has_none_are_not_passed_over(texts):
    values = allowed("a == 0")
    entries = list(map(Scalars(values.context.params).label, map(parse_label, texts)))
    found = values.solve_for(entries, lambda *entries: compare(entries[-1], "==", 0))
    assert [point.shown()["a"] for point in found] == ["0"]


@pytest.mark.parametrize("text", ["a^k", "(a + 1)^k", "0^k", "2^3"])
def test_only_a_constant_other_than_zero_is_taken_to_have_every_power(text):
    ring = Scalars(rule_of("a: real, k: integer | | Z(x) = Z(x)").params)
    assert obligations._with_exponentials(ring, parse_label(text)) == parse_label(text)
