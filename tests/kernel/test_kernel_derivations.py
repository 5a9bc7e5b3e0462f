"""Steps, cases, basis states and induction."""

import pytest
from by_hand import (
    NM,
    N,
    T,
    cite,
    derivation_of,
    derive,
    family,
    ill_formed,
    item,
    items,
    label,
    link,
    prove,
    refused,
    rule,
)

from verifier.kernel.certificate import (
    HYPOTHESIS,
    Certificate,
    Derivation,
    Gather,
    Rescale,
    Rewrite,
    Within,
)
from verifier.kernel.checker import check

A = "a: complex"
DONE = Derivation()
TURN = {"turn": rule("Z(x)", "Z(x, m) Z(m)"), "other": rule("X(x)", "X(x)")}


def test_a_derivation_ends_at_the_right_side():
    there = link("Z(x, m) Z(m)", cite("turn"), number=4)
    again = link("Z(x, m) Z(m, p) Z(p)", cite("turn", "x -> m; m -> p"), number=5)
    theorem = derive(rule("Z(x)", "Z(x, m) Z(m, p) Z(p)"), there, again, cited=TURN)
    assert theorem.cites == {"turn": 4}
    with refused("the derivation ends at"):
        derive(rule("Z(x)", "X(x)"), there, cited=TURN)
    for wrong, cause in ((cite("other"), "is not part"), (cite("turn", "x -> m"), "4 ends")):
        with refused(cause) as caught:
            derive(rule("Z(x)", "X(x)"), there, link("X(x)", wrong, number=5), cited=TURN)
        assert caught.value.step == 5


def test_a_claim_and_the_right_side_mean_something():
    """Each is the same as a good diagram, but for the number of its labels."""
    good = rule("Z[t](x)", "Z[t](x)", T)
    with refused("cannot have 2 labels"):
        derive(good, link("Z[t, 1/t](x)"))
    left, right = "mean[t]{ Scalar[0] }", "mean[t]{ Scalar[0*sqrt(t^2)] }"
    with refused("differentiable", "condition"):
        derive(rule(left, right))


def test_cited_rules_have_distinct_names():
    claim = rule("Z(x)", "Z(x)")
    for names in (("a", "a"), (HYPOTHESIS,)):
        with refused("two cited rules have one name"):
            check(Certificate(claim, tuple((name, claim) for name in names), None, DONE))


def test_each_case_is_proved_and_they_cover_everything():
    claim = rule("Scalar[k^2]", "Scalar[k]", "k: integer", "k >= 0 and k <= 1")
    assert derive(claim, cases={"k == 0": DONE, "k == 1": DONE}).laws == {"Cases"}
    with refused("covering every case", "condition"):
        derive(claim, cases={"k == 0": DONE})
    with refused("the derivation ends at"):
        derive(rule("Scalar[n]", "Scalar[0]", N), cases={"n == 0": DONE, "n != 0": DONE})


def test_a_case_that_cannot_arise_needs_no_proof():
    claim = rule("Z(x)", "Z(x, m) Z(m)", N)
    proof = derivation_of(link("Z(x, m) Z(m)", cite("turn")))
    assert derive(claim, cases={"n < 0": DONE, "n >= 0": proof}, cited=TURN).cites == {"turn": 1}


@pytest.mark.parametrize(
    "cases", [("1/a == 1", "1/a != 1"), ("a < 0", "a >= 0"), ("i == 1", "i != 1")]
)
def test_a_case_covers_nothing_where_it_is_undefined(cases):
    with refused("covering every case", "condition"):
        derive(rule("Z(x)", "Z(x)", A), cases=dict.fromkeys(cases, DONE))


def test_a_case_names_only_parameters():
    with refused("covering every case", "condition"):
        derive(rule("Z(x)", "Z(x)"), cases={"0 == 0": DONE, "i == 1": DONE})


ENTRIES = {
    "z": rule("Z(x) Pink[b*pi](x)", "Scalar[1]", "b: bit"),
    "box": rule("ZBox[a](x) Pink[b*pi](x)", "Scalar[if(b == 0, 1, a)]", f"{A}; b: bit"),
    "loose": rule("ZBox[2](x) Pink[b*pi](x)", "Scalar[1]", "b: bit", up_to="scalar"),
}


def on_basis_states(box, *laws, up_to=None):
    claim = rule(f"ZBox[{box}](x)", "Z(x)", up_to=up_to)
    step = link("Z(x) Pink[k*pi](x)", *laws, Rewrite(cite("z", b="k"), reverse=True))
    return derive(claim, step, basis={"x": "k"}, cited=ENTRIES)


def test_diagrams_that_agree_on_every_basis_state_are_equal():
    assert "Basis" in on_basis_states(1, cite("box", a=1, b="k")).laws
    with refused("is not part of"):
        on_basis_states(2, cite("box", a=2, b="k"))


def test_each_basis_state_cannot_have_a_factor_of_its_own():
    with refused("holds only up to a scalar"):
        on_basis_states(2, cite("loose", b="k"), up_to="scalar")
    with refused("Rescale does not apply"):
        on_basis_states(2, cite("box", a=2, b="k"), Rescale(label(2)), up_to="scalar")


def test_each_wire_of_a_bundle_has_a_bit_of_its_own():
    text = "Z(x[0..n, 7], y)"
    states = text + " each j in 0..n {{ Pink[b[{}]*pi](x[j, 7]) }}"
    derive(rule(text, text, N), link(states.format("j")), basis={"x[0..n, 7]": "b"})
    with refused("the rewrites give"):
        derive(rule(text, text, N), link(states.format(0)), basis={"x[0..n, 7]": "b"})


def test_a_basis_state_has_a_new_bit_and_meets_no_inner_wire():
    with ill_formed("already taken"):
        derive(rule("Z(x)", "Z(x)", N, "n == 0"), basis={"x": "n"})
    for sides in (("Z(x, m) Z(m)", "Z(x)"), ("Z(x)", "Z(x, m) Z(m)")):
        with ill_formed("the wire m has three ends"):
            derive(rule(*sides), basis={"m": "b"})
    with refused("not made of sizes"):
        derive(rule("Z(x)", "Z(x)"), basis={"y[1..b]": "b"})


@pytest.mark.parametrize("wires", ["y", "y[1..0]", "y[1..k]", "y[k..-1, k..-1]"])
def test_states_off_the_boundary_prove_nothing(wires):
    with refused("the derivation ends at"):
        derive(rule("Z(x)", "X(x)", "k: integer"), basis={wires: "b"})


POWER = family("P()", N, {"n == 0": "Scalar[1]", "n >= 1": "Scalar[2] P[n-1]()"}, decreasing="n")


def test_induction():
    claim = rule("P[n]()", "Scalar[2^n]", N, families=(POWER,))
    laws = cite("P", clause=1, n="n"), cite(HYPOTHESIS, n="n - 1")
    step = link("Scalar[2^n]", *laws, Gather(items("Scalar[2] Scalar[2^(n-1)]")))
    base = link("Scalar[1]", cite("P", n="n"))
    cases = {"n == 0": derivation_of(base), "n >= 1": derivation_of(step)}
    theorem = derive(claim, cases=cases, induction="n", cited={"P": POWER})
    assert "Induction" in theorem.laws
    assert (theorem.cites, theorem.families) == ({"P": 1}, (POWER,))
    with refused("no rule is called", "unknown-rule"):
        derive(claim, cases=cases, cited={"P": POWER})
    with refused("P needs n >= 1", "condition"):
        derive(claim, step, induction="n", cited={"P": POWER})


@pytest.mark.parametrize(
    ("params", "measure", "values"),
    [
        (N, "n", {"n": "n"}),
        (N, "n", {"n": "n + 1"}),
        (N, "-n", {"n": "n + 1"}),
        (N, "0", {"n": "0"}),
        ("n: integer", "n", {"n": "n - 1"}),
        (NM, "n", {"n": "m", "m": "n"}),
    ],
)
def test_the_hypothesis_is_smaller_and_not_negative(params, measure, values):
    with refused("the induction hypothesis", "circular"):
        prove("Z(x)", "X(x)", cite(HYPOTHESIS, **values), params=params, induction=measure)


def test_the_measure_is_an_integer():
    law = cite(HYPOTHESIS, t="t/2")
    with refused("the measure: t is not made of sizes"):
        prove("Z(x)", "X(x)", law, params=T, where="t > 0", induction="t")
    law = cite(HYPOTHESIS, n="n + 1")
    with refused("of type integer", "condition"):
        prove("Z(x)", "X(x)", law, params=N, induction="1/(n + 1)")


def test_a_basis_bit_is_no_measure():
    with refused("the measure: b is not made of sizes"):
        derive(rule("Z(x)", "X(x)"), basis={"x": "b"}, induction="b")


def test_a_loose_hypothesis_stays_out_of_sums():
    left = "Z(x) + X(x)"
    law = Within(item(left), 0, Rewrite(cite(HYPOTHESIS, n="0")))
    with refused("holds only up to a scalar"):
        prove(left, "Z(x)", law, params=N, up_to="scalar", induction="n")
