"""When a definition defines something, and the equations that it gives."""

from dataclasses import replace

import pytest
from by_hand import N, T, cite, derive, family, ill_formed, prove, refused, rule

from verifier.kernel.definitions import check_family

ALWAYS = "0 == 0"
CASES = {"n == 0": "Id(x, y)", "n >= 1": "T(x, m) F[n-1](m, y)"}
CHAIN = family("F(x, y)", N, CASES, decreasing="n", max_nodes="n + 1")
PLAIN = family("G(x)", cases={ALWAYS: "Z(x)"})


def chain(cases, params=N, **rest):
    return family("F(x, y)", params, cases, **{"decreasing": "n", **rest})


def test_good_definitions():
    assert check_family(PLAIN).message == "well defined"
    assert check_family(CHAIN).message == "well defined, with at most n + 1 nodes"
    entry = family("E(x[1..n], y)", N, where="n >= 1", entry="x[1]/(y + 1)")
    halving = chain({"n <= 1": "T(x, y)", "n > 1": "F[div(n, 2)](x, y)"})
    copies = chain({ALWAYS: "T(x, y) each i in 1..n { F[n-i](p[i], p[i]) }"})
    for good in (PLAIN, CHAIN, entry, halving, copies):
        assert check_family(good).verdict == "sound"


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (family("Z(x)", cases={ALWAYS: "X(x)"}), "already has a meaning"),
        (replace(PLAIN, uses=(PLAIN,)), "already has a meaning"),
        (family("G(x)", "a[1..2]: complex", {ALWAYS: "Z(x)"}), "single numbers"),
        (family("G(x)", "f: real function", {ALWAYS: "Z(x)"}), "single numbers"),
        (family("G(x)", "n: size; n: bit", {ALWAYS: "Z(x)"}), "already taken"),
        (family("G(x)", N, {ALWAYS: "Z(x)"}, where="i == 1"), "i is not declared"),
        (family("G(x, x)", cases={ALWAYS: "Z(x, x)"}), "lists x twice"),
        (family("G(x)", N, {ALWAYS: "Z(x)"}, where="n < 0"), "no values meet"),
        (family("G(x)", N, {ALWAYS: "ZBox[1/n](x)"}), "to be defined"),
        (family("G(x)", N, {ALWAYS: "Z(y)"}), "different boundaries"),
        (family("G(x)", N, {ALWAYS: "Z(x, m) Z(m, m)"}), "three ends"),
        (family("G(x)", N, {ALWAYS: "K(x)"}), "no kind of node is called K"),
        (family("G(x)", entry="1/x"), "to be defined"),
        (family("G(x)", entry="x", max_nodes="1"), "no nodes to count"),
        (family("G(n)", N, entry="n"), "already taken"),
        (family("G(x)", N), "covering every case"),
        (chain({"n >= 1": "T(x, y)"}), "covering every case"),
        (chain({"1/n > 0": "T(x, y)", "not 1/n > 0": "H(x, y)"}), "covering every case"),
        (chain({"n <= 1": "T(x, y)", "n >= 1": "H(x, y)"}), "keeping the cases apart"),
        (replace(CHAIN, decreasing=None), "needs `decreasing`"),
        (chain({ALWAYS: "Scalar[2] F[n](x, y)"}), "recursion needs"),
        (chain({ALWAYS: "Z(x, y) + mean[t]{ F[n](x, y) }"}), "recursion needs"),
        (chain({ALWAYS: "F[n+1](x, y)"}, decreasing="-n"), "recursion needs"),
        (chain(CASES, decreasing="n - 1"), "recursion needs"),
        (chain({ALWAYS: "F[n-1](x, y)"}, "n: integer"), "recursion needs"),
        (chain({ALWAYS: "F[n+1](x, y)"}, decreasing="1/(n + 1)"), "of type integer"),
        (chain({ALWAYS: "F[t/2](x, y)"}, T, where="t > 0", decreasing="t"), "not made of sizes"),
    ],
)
def test_bad_definitions(bad, cause):
    with ill_formed(cause):
        check_family(bad)


def test_a_definition_past_a_limit_is_unknown():
    decision = check_family(family("G()", cases={ALWAYS: "each i in 1..1000000000 { Z() }"}))
    assert decision.verdict == "unknown" and "longer than" in decision.message


@pytest.mark.parametrize(
    ("body", "count"),
    [
        ("Z(x) Scalar[2]", "2"),
        ("Z(x) + X(x) Scalar[2]", "3"),
        ("Z(x) each i in 1..n { mean[t]{ Z() X() } }", "2*n + 1"),
        ("F[2*n](x, m) Z(m)", "2*n + 2"),
    ],
)
def test_nodes_are_counted(body, count):
    def bounded(bound):
        return check_family(family("G(x)", N, {ALWAYS: body}, uses=(CHAIN,), max_nodes=bound))

    assert bounded(count).verdict == bounded(f"{count} + n").verdict == "sound"
    with ill_formed("max_nodes needs"):
        bounded(f"{count} - 1")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("each i in 1..n-1 { Z() }", "counting copies"),
        ("each i in 1..n { each j in 1..i { Z() } }", "different sizes"),
        ("G(p) Z(p)", "G has no max_nodes"),
    ],
)
def test_nodes_that_cannot_be_counted(body, cause):
    with ill_formed(cause):
        check_family(family("K()", N, {ALWAYS: body}, uses=(CHAIN, PLAIN), max_nodes="n^2"))


def test_a_member_unfolds_by_the_clause_that_applies():
    stated = {"families": (CHAIN,), "cited": {"F": CHAIN}}
    prove("F[2](x, y)", "T(x, m) F[1](m, y)", cite("F", clause=1, n=2), **stated)
    with refused("F needs 2 == 0", "condition"):
        prove("F[2](x, y)", "Id(x, y)", cite("F", n=2), **stated)


def test_a_member_is_folded_only_where_it_is_defined():
    positive = family("G(x)", N, {ALWAYS: "Z(x)"}, where="n >= 1")
    with refused("G needs 0 >= 1", "condition"):
        prove("Z(x)", "Z(x)", cite("G", n=0), cited={"G": positive})


def test_a_family_given_by_its_entries_has_them_on_basis_states():
    entry = family("E(x[1..n], y)", N, where="n >= 1", entry="x[n] + 2*y")
    left, stated = "E[2](p, q, y) Pink(p) Pink[pi](q) Pink[pi](y)", {"families": (entry,)}
    law = cite("E", "x[1] -> p; x[2] -> q", n=2, x="i -> i - 1", y=1)
    prove(left, "Scalar[3]", law, cited={"E": entry}, **stated)
    with refused("of type bit", "condition"):
        prove(left, "Scalar[4]", cite("E", n=2, x="i -> i", y=1), cited={"E": entry}, **stated)
    with refused("E needs 0 >= 1", "condition"):
        prove(left, "Scalar[2]", cite("E", n=0, x="i -> 0", y=1), cited={"E": entry}, **stated)


def test_a_name_has_one_definition_however_deep_it_lies():
    other = family("G(x)", cases={ALWAYS: "X(x)"})
    claim = rule("G(x)", "G(x)", families=(PLAIN,))
    user = family("K(x)", cases={ALWAYS: "G(x)"}, uses=(PLAIN,))
    assert derive(rule("Z(x)", "Z(x)"), cited={"K": user}).families == (PLAIN, user)
    for entry in (other, replace(user, uses=(other,)), rule("G(x)", "X(x)", families=(other,))):
        with refused("G has two different definitions"):
            derive(claim, cited={"other": entry})
