"""The laws of sums, `diff` and `mean`: each used well, and then misused."""

import pytest
from by_hand import N, T, back, cite, item, items, label, prove, refused, renaming, rule

from verifier.diagram.terms import Block, Sum
from verifier.kernel.certificate import (
    Collect,
    Constant,
    Distribute,
    Gather,
    Product,
    Rename,
    Rescale,
    Rewrite,
    Vanish,
    Within,
)

A = "a: complex"
TWO_H = rule("H(x, m) H(m, y)", "Id(x, y)")
AT_ZERO = rule("Z[t](x)", "Z(x)", T, "t == 0")
LOOSE = rule("Z(x)", "Scalar[2] Z(x)", up_to="scalar")


def within(text, body, law):
    return Within(item(text), body, Rewrite(law))


def test_one_term_is_rewritten():
    left, cited = "Z(x, y) + H(x, m) H(m, y)", {"H2": TWO_H}
    theorem = prove(left, "Z(x, y) + Id(x, y)", within(left, 1, cite("H2")), cited=cited)
    assert (theorem.cites, theorem.laws) == ({"H2": 1}, {"Within", "Cite"})
    for body, cause in ((0, "is not part of"), (2, "no position 2"), (-1, "no position -1")):
        with refused(cause):
            prove(left, "Z(x, y) + Id(x, y)", within(left, body, cite("H2")), cited=cited)


def test_copies_are_rewritten_only_by_under():
    text = "each i in 1..n { Scalar[2] }"
    with refused("does not apply"):
        prove(text, text, within(text, 0, Gather(items("Scalar[2]"))), params=N)


@pytest.mark.parametrize("op", ["diff", "mean"])
def test_what_is_known_of_a_variable_is_not_known_under_its_block(op):
    def rewrite(var):
        left, right = f"{op}[{var}]{{ Z[t](x) }}", f"{op}[{var}]{{ Z(x) }}"
        law = within(left, 0, cite("zero", t="t"))
        prove(left, right, law, params=f"{T}; s: real", where="t == 0", cited={"zero": AT_ZERO})

    rewrite("s")
    with refused("needs t == 0", "condition"):
        rewrite("t")


def test_a_match_under_a_block_holds_at_every_value_of_its_variable():
    cited = {"red": rule("Z(x)", "H(x, m) X(m)")}

    def rewrite(body):
        left = f"diff[t]{{ {body} }}"
        right = "diff[t]{ H(x, m) X(m) }"
        prove(left, right, within(left, 0, cite("red")), params=T, where="t == 0", cited=cited)

    rewrite("each j in 1..1 { Z[t - t](x) }")
    with refused("is not part of"):
        rewrite("Z[t](x)")


def test_a_mean_declares_its_variable_to_the_rewrite():
    copies = "each j in 1..n { Z[i]() }"
    left = f"mean[i]{{ Scalar[i] Scalar[2] {copies} }}"
    law = within(left, 0, Gather(items("Scalar[i] Scalar[2]")))
    prove(left, f"mean[i]{{ Scalar[2*i] {copies} }}", law, params=N)


@pytest.mark.parametrize("shape", ["{} + X(x)", "mean[t]{{ {} }}", "diff[t]{{ {} }}"])
def test_no_factor_is_dropped_in_a_term_or_a_block(shape):
    left, right = shape.format("Z(x)"), shape.format("Scalar[2] Z(x)")
    stated = {"params": T, "up_to": "scalar", "cited": {"loose": LOOSE}}
    with refused("holds only up to a scalar"):
        prove(left, right, within(left, 0, cite("loose")), **stated)
    with refused("Rescale does not apply"):
        prove(right, left, within(right, 0, Rescale(label(2))), **stated)


def test_a_term_s_inner_wires_are_its_own_and_a_block_s_are_not():
    law = Rename(items("Z(p) X(p)"), renaming("p -> q"))
    term, block = "Z(p) X(p) + Scalar[1]", "mean[t]{ Z(p) X(p) }"
    prove(f"{{ {term} }} T(q, q)", "{ Z(q) X(q) + Scalar[1] } T(q, q)", within(term, 0, law))
    with refused("the wire q has 4 ends"):
        prove(f"{block} T(q, q)", f"{block} T(q, q)", within(block, 0, law))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("{ Z(m) + X(m) } T(m, y)", "Z(m) T(m, y) + X(m) T(m, y)"),
        ("diff[t]{ Z[t](x) + X(x) }", "diff[t]{ Z[t](x) } + diff[t]{ X(x) }"),
        ("mean[t]{ Z[t](x) + X(x) }", "mean[t]{ Z[t](x) } + mean[t]{ X(x) }"),
    ],
)
def test_a_sum_is_multiplied_out(left, right):
    prove(left, right, Distribute(items(left)), params=T)
    prove(right, left, back(Distribute(items(left))), params=T)


def test_a_nested_sum_is_opened():
    nested = Sum((items("Pink(x)"), items("Z(x) + X(x)")))
    flat = "Pink(x) + Z(x) + X(x)"
    prove(flat, flat, back(Distribute((nested,))), Distribute((nested,)))


@pytest.mark.parametrize(
    "left", ["each i in 1..n { Z(x[i]) + X(x[i]) }", "mean[t]{ { Z(x) + X(x) } Z(y) }", "Z(x)"]
)
def test_nothing_else_is_multiplied_out(left):
    with refused("Distribute does not apply"):
        prove(left, left, Distribute(items(left)), params=N)


def test_multiplying_out_captures_no_local_wire():
    left = "{ Z(p) X(p) + Scalar[1] } Z(p)"
    with refused("the wire p has three ends"):
        prove(left, left, Distribute(items(left)))


def test_like_terms_are_collected():
    def collect(others, common):
        return Collect(tuple(map(items, others)), items(common), label("a"), label(2))

    left = "X(x) + Scalar[a] Z(x) + Scalar[2] Z(x)"
    prove(left, "X(x) + Scalar[a + 2] Z(x)", collect(["X(x)"], "Z(x)"), params=A)
    with refused("is not part of"):
        prove(left, "Z(x) + Scalar[a + 2] X(x)", collect(["Z(x)"], "X(x)"), params=A)

    pair = "Scalar[a] Z(p) X(p) + Scalar[2] Z(p) X(p)"
    prove(pair, "Scalar[a + 2] Z(p) X(p)", collect([], "Z(p) X(p)"), params=A)
    with refused("the wire p has three ends"):
        prove(f"{{ {pair} }} Z(p)", "Z(p)", collect([], "Z(p) X(p)"), params=A)


def test_zero_is_not_split_into_undefined_terms():
    law = Collect((), (), label("1/a"), label("-1/a"))
    prove("Scalar[0]", "Scalar[0]", back(law), law, params=A, where="a != 0")
    with refused("is not part of"):
        prove("Scalar[0]", "Scalar[0]", back(law), law, params=A)


def test_zero_is_not_split_into_terms_with_no_mean():
    spike = "if(t == 0, 0, 1/t^2)"
    law = Collect((), (), label(spike), label(f"-{spike}"))
    with refused("differentiable", "condition"):
        left = "mean[t]{ Scalar[0] }"
        prove(left, left, Within(item(left), 0, back(law)))


def test_zero_times_anything_with_that_boundary_is_zero():
    def vanish(old, new, **stated):
        law = Vanish(items(old), items(new))
        prove("Scalar[0] Z(x)", "Scalar[0] X(x)", law, Vanish(items(new), items("X(x)")), **stated)

    vanish("Z(x)", "ZBox[1/a](x)", params=A, where="a != 0")
    with refused("to be defined", "condition"):
        vanish("Z(x)", "ZBox[1/a](x)", params=A)
    vanish("Z(x)", "each j in 1/2..1/2 { Z(x) }")  # boundaries are compared in flat form
    with refused("different boundaries"):
        vanish("Z(x)", "Z(y)")
    with refused("is not part of"):
        prove("Scalar[1] Z(x)", "Scalar[0] X(x)", Vanish(items("Z(x)"), items("X(x)")))


@pytest.mark.parametrize("op", ["diff", "mean"])
def test_only_a_constant_leaves_a_block(op):
    def move(phase):
        left, block = f"{op}[t]{{ Z[t](p) Z[{phase}](p, y) }}", f"{op}[t]{{ Z[t](p) }}"
        law = Constant(item(block), items(f"Z[{phase}](p, y)"))
        prove(left, f"{block} Z[{phase}](p, y)", law, params=f"{T}; {A}")

    move("a")
    with refused("Constant does not apply"):
        move("t")


@pytest.mark.parametrize(("op", "value"), [("diff", 0), ("mean", 1)])
def test_a_block_of_constants(op, value):
    empty = Block(op, "t", ())
    laws = Constant(empty, items("Z(x)")), Gather((empty,))
    prove(f"{op}[t]{{ Z(x) }}", f"Scalar[{value}] Z(x)", *laws, params=T)
    with refused("the rewrites give"):
        prove(f"{op}[t]{{ Z(x) }}", f"Scalar[{1 - value}] Z(x)", *laws, params=T)


def test_the_product_rule():
    law = Product("t", items("Z[t](p)"), items("X[t](p, y)"))
    right = "diff[t]{ Z[t](p) } X[t](p, y) + Z[t](p) diff[t]{ X[t](p, y) }"
    prove("diff[t]{ Z[t](p) X[t](p, y) }", right, law, params=T)
    with refused("is not part of"):
        prove("mean[t]{ Z[t](p) X[t](p, y) }", right, law, params=T)
