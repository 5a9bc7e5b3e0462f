"""Flat form, when two diagrams are the same, and which labels mean something."""

import pytest
from by_hand import NM, N, T, conditions, declared, family, ill_formed, items, prove, refused

from verifier.diagram.labels import ONE
from verifier.diagram.printer import show_items
from verifier.diagram.terms import Node, Sum
from verifier.errors import Undecided
from verifier.kernel.form import flat, same
from verifier.kernel.labelling import check_labels
from verifier.logic.context import Context

ALL = "n: size; m: size; k: integer; b: bit; t: real; s: real; a: complex; f: function"
FAMILIES = (
    family("F(x)", "n: size", where="n != 3"),
    family("G(x)", "t: real"),
)


def context(where=""):
    return Context(declared(ALL)).assume(*conditions(where))


@pytest.mark.parametrize(
    ("text", "where", "expected"),
    [
        ("each j in 2..3 { Z(x[j]) }", "", "Z(x[2]) Z(x[3])"),
        ("each j in 3..1 { Z(x[j]) } Z(y)", "", "Z(y)"),
        ("each j in 1..n { Z(x[j]) } Z(y)", "n == 0", "Z(y)"),
        ("each j in 1..k { Z(x[j]) } Z(y)", "k <= 0", "Z(y)"),
        ("each j in 4..n { Z(x[j]) }", "n == 4", "Z(x[4])"),
        ("each j in 1..b { Z(x[j]) }", "", "each i in 1..b { Z(x[i]) }"),
        ("each j in 1..n { Z(x[j]) }", "n >= 1", "each i in 1..n { Z(x[i]) }"),
        (
            "each j in 0..n { Z(x[j]) X(y[j]) }",
            "",
            "each i in 1..n+1 { Z(x[i-1]) } each i in 1..n+1 { X(y[i-1]) }",
        ),
        ("each n in 1..n { Z(x[n]) }", "", "each i in 1..n { Z(x[i]) }"),
        ("each j in 1..n { Z(x[j, 1..j]) }", "n == 2", "each i in 1..n { Z(x[i, 1..i]) }"),
        ("each j in 1..2 { Z(x[1..j]) }", "", "Z(x[1]) Z(x[1], x[2])"),
        ("Z(x[1..2], y[1..n])", "", "Z(x[1], x[2], y[1..n])"),
        ("Z(x[1..n, 1..2])", "", "Z(x[1..n, 1], x[1..n, 2])"),
        ("F(x[1..n, 1..2])", "", "F(x[1..n, 1..2])"),
        ("F(x[1..n, 1..1])", "", "F(x[1..n, 1])"),
        ("F(x[1..2, 1..2])", "", "F(x[1, 1], x[1, 2], x[2, 1], x[2, 2])"),
        ("mean[t]{ Z(x[1..n]) }", "n == 1", "mean[t]{ Z(x[1]) }"),
    ],
)
def test_flat_form(text, where, expected):
    assert show_items(flat(context(where), items(text))) == show_items(items(expected))


def test_a_sum_of_one_term_is_that_term():
    assert flat(context(), (Sum((items("Z(x[1..2])"),)),)) == items("Z(x[1], x[2])")


def test_a_copy_cannot_capture_an_undeclared_name():
    with refused("i is not declared"):
        flat(context(), items("each j in 1..n { Z[i](x[j]) }"))


@pytest.mark.parametrize("text", ["Z(x[1..n/2])", "each j in 1..1/2 { Z(x[j]) }", "Z(x[1..n/2-n])"])
def test_a_range_has_a_whole_length(text):
    with refused("of type integer", "condition"):
        flat(context(), items(text))


def test_a_bundle_too_large_to_write_out_is_undecided():
    with pytest.raises(Undecided, match="longer than"):
        flat(context(), items("Z(x[1..400, 1..400])"))


@pytest.mark.parametrize(
    ("left", "alike", "unlike", "where"),
    [
        ("Z(x, y) H(y, z)", "H(z, y) Z(y, x)", "Z(x, y) H(y, z) H(y, z)", ""),
        ("Z(x) Z(x) Z(y)", "Z(y) Z(x) Z(x)", "Z(x) Z(y) Z(y)", ""),
        ("Z(x, y)", "Z[2*pi](x, y)", "X(x, y)", ""),
        ("Z[pi](x)", "ZBox[-1](x)", "ZBox[pi](x)", ""),
        ("X[t](x)", "X[t + 2*pi](x)", "X[-t](x)", ""),
        ("Pink(x)", "Pink[2*pi](x)", "Pink[pi](x)", ""),
        ("HBox(x)", "HBox[-1](x)", "HBox[2*pi - 1](x)", ""),
        ("ZBox[a](x)", "ZBox[2](x)", "ZBox[3](x)", "a == 2"),
        ("T(x, y)", "T(x, y)", "T(y, x)", ""),
        ("W(h, x)", "W(h, x)", "W(h, x, y)", ""),
        ("W(h, x, y)", "W(h, x, y)", "W(h, y, x)", ""),
        ("Z(x[n])", "Z(x[m])", "Z(y[m])", "n == m"),
        ("Z(x[n])", "Z(x[m])", "Z(x[m, m])", "n == m"),
        ("Z(x[1..n])", "Z(x[1..m])", "Z(x[0..m])", "n == m"),
        ("Z(x[1..n])", "Z(x[1..m])", "Z(x[1..m+1])", "n == m"),
        ("F[n](x)", "F[m](x)", "F[m, m](x)", "n == m"),
        ("F[n, 1](x)", "F[m, 1](x)", "F[m, 2](x)", "n == m"),
        ("F[n](x[1..n], y)", "F[n](x[1..n], y)", "F[n](y, x[1..n])", ""),
        ("each i in 1..n { Z() }", "each j in 1..m { Z() }", "each i in 1..k { Z() }", "n == m"),
        ("each i in 1..n { Z() }", "each i in 1..n { Z() }", "each i in 1..n { X() }", ""),
        (*(f"each i in 1..b {{ Scalar[{label}] }}" for label in ("i", 1, 2)), ""),
        (
            "mean[i]{ each j in 1..n { Z[i + j]() } }",
            "mean[u]{ each j in 1..n { Z[u + j]() } }",
            "mean[u]{ each j in 1..n { Z[u + u]() } }",
            "",
        ),
        ("Z(x) + X(x)", "X(x) + Z(x)", "Z(x) + Z(x)", ""),
        ("Z(x) + X(x)", "X(x) + Z(x)", "Z(x) + X(x) + X(x)", ""),
        ("diff[t]{ Z[t](x) }", "diff[t]{ Z[t](x) }", "mean[t]{ Z[t](x) }", ""),
        ("diff[t]{ Z[t](x) }", "diff[t]{ Z[t](x) }", "diff[s]{ Z[s](x) }", ""),
        ("diff[t]{ Z[t + a](x) }", "diff[t]{ Z[t](x) }", "diff[t]{ Z(x) }", "t == 0 and a == 0"),
        ("mean[t]{ Z[t + a](x) }", "mean[u]{ Z[u](x) }", "mean[t]{ Z(x) }", "t == 0 and a == 0"),
        ("mean[t]{ Z[t](x) }", "mean[s]{ Z[s](x) }", "mean[s]{ Z[t](x) }", ""),
        ("mean[t]{ Z[t](x) }", "mean[s]{ Z[s](x) }", "mean[s]{ Z[2*s](x) }", ""),
        ("mean[t]{ Z[t](x) }", "mean[s]{ Z[s](x) }", "diff[s]{ Z[s](x) }", ""),
    ],
)
def test_sameness(left, alike, unlike, where):
    ctx = context(where)
    left, alike, unlike = (flat(ctx, items(text)) for text in (left, alike, unlike))
    assert same(ctx, left, alike) and same(ctx, alike, left)
    assert not same(ctx, left, unlike) and not same(ctx, unlike, left)


@pytest.mark.parametrize(
    ("good", "bad", "where", "cause", "reason"),
    [
        ("Scalar[1/a]", "Scalar[0/t]", "a != 0", "to be defined", "condition"),
        ("Scalar[a]", "Scalar[q]", "", "to be defined", "condition"),
        ("Pink[k*pi](x)", "Pink[k*pi/2](x)", "", "Pink over pi", "condition"),
        ("Z(x[n/2])", "Z(x[m/2])", "mod(n, 2) == 0", "an index", "condition"),
        ("Z(x[2/2])", "Z(x[1/2])", "", "an index", "condition"),
        ("Z(x[n])", "Z(x[t])", "t == n", "not made of sizes", "unjustified"),
        ("F[n](x)", "F[k](x)", "n < 3 and k < 3", "of type size", "condition"),
        ("F[2](x)", "F[3](x)", "", "F needs 3 != 3", "condition"),
        ("F[2](x)", "F[2, 2](x)", "", "no definition of F", "unjustified"),
        ("F[2](x)", "K[2](x)", "", "no definition of K", "unjustified"),
        ("Z(x) + Scalar[1/a] Z(x)", "Z(x) + Scalar[1/t] Z(x)", "a != 0", "defined", "condition"),
        (
            "each i in 1..n { Scalar[1/i] }",
            "each i in 1..n { Scalar[1/(i-1)] }",
            *("", "defined", "condition"),
        ),
        ("diff[t]{ Scalar[1/t] }", "mean[t]{ Scalar[1/t] }", "t != 0", "defined", "condition"),
        (
            "diff[t]{ Scalar[sqrt(t^2 + 1)] }",
            "diff[t]{ Scalar[sqrt(t^2)] }",
            *("", "differentiable", "condition"),
        ),
        (
            "mean[t]{ Scalar[if(s == 0, 0, t/s^2)] }",
            "mean[t]{ Scalar[if(t == 0, 0, s/t^2)] }",
            *("", "differentiable", "condition"),
        ),
        (
            "diff[s]{ diff[t]{ Scalar[f(t + s*t)] } }",
            "diff[s]{ diff[t]{ Scalar[f(t + I*s*t)] } }",
            *("s == 0 and t == 0", "differentiable", "condition"),
        ),
        (
            "diff[s]{ Pink[t](x) }",
            "diff[t]{ Pink[t](x) }",
            *("t == pi", "Pink cannot depend on t", "unjustified"),
        ),
        ("diff[s]{ G[t](x) }", "diff[t]{ G[t](x) }", "", "G cannot depend on t", "unjustified"),
        ("mean[s]{ G[t](x) }", "mean[t]{ G[t](x) }", "", "G cannot depend on t", "unjustified"),
        ("diff[t]{ Z(x) }", "diff[a]{ Z(x) }", "", "needs a real parameter", "unjustified"),
        ("mean[u]{ Z[u](x) }", "diff[u]{ Z(x) }", "", "needs a real parameter", "unjustified"),
        (
            "diff[t]{ each i in 1..if(n > 0, 2, 3) { Z() } }",
            "diff[t]{ each i in 1..if(t > 0, 2, 3) { Z() } }",
            *("", "not made of sizes", "unjustified"),
        ),
    ],
)
def test_labels(good, bad, where, cause, reason):
    check_labels(context(where), items(good), FAMILIES)
    with refused(cause, reason):
        check_labels(context(where), items(bad), FAMILIES)


@pytest.mark.parametrize(("kind", "count"), [("H", 1), ("Z", 2), ("ZBox", 0), ("Scalar", 2)])
def test_a_generator_has_its_own_number_of_labels(kind, count):
    with refused(f"cannot have {count} labels"):
        check_labels(context(), (Node(kind, (ONE,) * count, ()),), ())


def test_a_mean_cannot_bind_a_size():
    with ill_formed("already taken"):
        flat(context(), items("mean[n]{ Z(x) }"))


def test_a_step_with_no_rewrites_proves_only_what_is_the_same():
    assert not prove("Z(x[1..n], y)", "Z(y, x[1..m])", params=NM, where="n == m").laws
    with refused("the rewrites give"):
        prove("W(y, x[1..n])", "W(x[1..n], y)", params=N)
    with refused("the rewrites give"):
        prove("diff[t]{ Z[t](x) }", "diff[t]{ Z(x) }", params=T, where="t == 0")
