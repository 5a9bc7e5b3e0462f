"""The laws that move wires and scalars: each used well, and then misused."""

from dataclasses import replace

import pytest
from by_hand import (
    NM,
    SYM,
    N,
    T,
    back,
    family,
    item,
    items,
    label,
    prove,
    refused,
    renaming,
    rule,
    under,
    wire,
)

from verifier.kernel.certificate import Cut, Gather, Permute, Regroup, Rename, Rescale, Straighten


def cut(path, axis, count):
    return Cut(path, axis, label(count))


def regroup(left, right, *cuts, **stated):
    return prove(left, right, Regroup(items(left), cuts), **{"params": NM, **stated})


def rename(left, right, wires, **stated):
    return prove(left, right, Rename(items(left), renaming(wires)), **stated)


def test_a_range_is_cut_within_its_length():
    regroup("Z(x[1..n+m])", "Z(x[1..n], x[n+1..n+m])", cut((0,), (0, 0), "n"))
    regroup("W(h, x[0..n], y)", "W(h, x[0], x[1..n], y)", cut((0,), (1, 0), 1))
    regroup("Z(x[1..n])", "Z(x[1..n])", cut((0,), (0, 0), "n"))
    with refused("a cut needs 1 <= n", "condition"):
        regroup("Z(x[1..n])", "Z(x[1..n])", cut((0,), (0, 0), 1))
    with refused("of type size", "condition"):
        regroup("Z(x[1..n])", "Z(x[1..n])", cut((0,), (0, 0), -1))


def test_copies_are_cut_where_the_path_leads():
    left = "Z(y) { Z(z) + Z(z) each i in 1..n+1 { Scalar[i] } } X(w)"
    right = "Z(y) { Z(z) + Z(z) Scalar[1] each i in 2..n+1 { Scalar[i] } } X(w)"
    regroup(left, right, cut((1, 1, 1), None, 1))
    left = "each i in 1..n { Z(x[i, 1..i]) X(x[i, 1..i]) }"
    right = "each i in 1..n { Z(x[i, 1], x[i, 2..i]) X(x[i, 1..i]) }"
    regroup(left, right, cut((0, 0, 0), (0, 1), 1))


@pytest.mark.parametrize(
    ("path", "axis", "cause"),
    [
        ((), None, "no position 0"),
        ((1, 0), None, "no position 0"),
        ((2,), None, "no position 2"),
        ((-1,), None, "no position -1"),
        ((0, 0, 0), None, "no position 0"),
        ((0,), None, "names no range"),
        ((1,), (0, 0), "names no range"),
        ((0,), (0, 0), "cannot be cut"),
    ],
)
def test_a_cut_must_name_a_range(path, axis, cause):
    text = "Z(x[1]) each i in 1..n { Z(y[i]) }"
    with refused(cause):
        regroup(text, text, cut(path, axis, 0))


def test_a_cut_reorders_the_wires_of_symmetric_nodes_only():
    regroup("Z(x[1..n, 0..m])", "Z(x[1..n, 0], x[1..n, 1..m])", cut((0,), (0, 1), 1))
    regroup("W(h, x[0..n, 1..m])", "W(h, x[0, 1..m], x[1..n, 1..m])", cut((0,), (1, 0), 1))
    grid = family("F(x[1..n, 0..m])", NM)
    with refused("cannot be cut"):
        left, right = "F[n, m](x[1..n, 0..m])", "F[n, m](x[1..n, 0], x[1..n, 1..m])"
        regroup(left, right, cut((0,), (0, 1), 1), families=(grid,))


def test_each_cut_is_made_in_flat_form():
    left = "each j in 1..2 { Z() } each j in 1..n+3 { Scalar[j] }"
    right = "Z() Z() Scalar[1] Scalar[2] Scalar[3] each j in 4..n+3 { Scalar[j] }"
    regroup(left, right, cut((2,), None, 2), cut((4,), None, 1))


def test_copies_are_renamed_by_their_own_range():
    node = "each j in 0..n { H(p[j], y[j]) }"
    left = f"Z(p[0..n]) {node}"
    rename(left, left.replace("p", "q"), "p[0..n] -> q[0..n]", params=N)
    bent = f"{node} each j in 0..n {{ Id(p[j], q[j]) }}"
    prove(bent, node.replace("p", "q"), straighten(node, "p[0..n]", "q[0..n]"), params=N)


def test_only_inner_wires_are_renamed():
    assert rename("Z(x, p) X(p, y)", "Z(x, q) X(q, y)", "p -> q").laws == {"Rename"}
    with refused("only inner wires"):
        rename("T(x, y)", "T(y, x)", "x -> y; y -> x")


def test_a_renaming_captures_no_wire():
    left = "Z(p) X(p) T(q, q)"
    prove(left, "Z(r) X(r) T(q, q)", Rename(items("Z(p) X(p)"), renaming("p -> r")))
    with refused("the wire q has 4 ends"):
        prove(left, left, Rename(items("Z(p) X(p)"), renaming("p -> q")))
    with refused("is renamed twice"):
        rename(left, left, "p -> r; p -> s")


def test_a_renaming_hides_no_wire_in_a_sum():
    left = "Z(a) { T(a, b) + H(a, b) } X(b)"
    rename(left, "{ T(c, d) + H(c, d) } Z(c) X(d)", "a -> c; b -> d")
    with refused("lists c twice"):
        rename(left, "{ T(c, c) + H(c, c) } Z(c) X(c)", "a -> c; b -> c")


def test_a_bundle_is_renamed_in_order():
    left = "Z(p[0..n]) X(p[0]) each i in 1..n { H(p[i], y[i]) }"
    right = "Z(q[7, 2..n+2]) X(q[7, 2]) each i in 1..n { H(q[7, i+2], y[i]) }"
    rename(left, right, "p[0..n] -> q[7, 2..n+2]", params=N)
    for end in ("n+1", "n+3"):
        with refused("a renaming needs", "condition"):
            rename(left, right, f"p[0..n] -> q[7, 2..{end}]", params=N)
    with refused("differ in shape"):
        rename(left, right, "p[0..n] -> q", params=N)
    with refused("differ in shape"):
        rename(left, right, "p[0] -> q[1..n]", params=N)
    for part in ("p[1..n]", "p[0..n-1]"):
        with refused("renamed in part only"):
            rename(left, right, f"{part} -> {part.replace('p', 'q')}", params=N)
    with refused("may overlap"):
        rename(left, right, "p[0..n] -> q[0..n]; p[0] -> r", params=N)
    with refused("not made of sizes"):
        rename(left, right, "p[0..n] -> q[i, 0..n]", params=N)


def test_a_renaming_tells_indices_apart():
    left = "Z(p[1..n], p[n+1], p[1, 1]) X(p[1..n], p[n+1], p[1, 1])"
    right = "Z(q[2..n+1], r, p[1, 1]) X(q[2..n+1], r, p[1, 1])"
    rename(left, right, "p[1..n] -> q[2..n+1]; p[n+1] -> r", params=N)
    rename("Z(p[n]) X(p[n])", "Z(q) X(q)", "p[m] -> q", params=NM, where="n == m")
    left = "Z(p[1, n]) X(p[1, n])"
    with refused("may overlap"):
        rename(left, left, "p[1, n] -> q; p[1, m] -> r", params=NM)


@pytest.mark.parametrize(("bundle", "source"), [("p[1..b]", "p[1]"), ("p[1-b..0]", "p[0]")])
def test_a_bundle_that_may_be_empty_is_not_one_wire(bundle, source):
    """At b = 0 the left side is 4, and the right side is 2."""
    with refused("renamed in part only"):
        rename(f"Z({bundle}) Z({bundle})", "Z(q) Z(q)", f"{source} -> q", params="b: bit")


def straighten(text, source, target):
    return Straighten(items(text), wire(source), wire(target))


def test_a_bare_wire_is_straightened():
    prove("T(x, m) Id(m, y)", "T(x, y)", straighten("T(x, m)", "m", "y"))
    prove("T(x, y)", "T(x, m) Id(y, m)", back(straighten("T(x, m)", "m", "y")))
    prove("T(x, m) Id(m, x)", "T(x, x)", straighten("T(x, m)", "m", "x"))
    with refused("does not lead"):
        prove("Id(m, y) Z(m)", "Z(y)", straighten("", "m", "y"))
    with refused("differ in shape"):
        prove("Z(m)", "Z(m)", straighten("Z(m)", "m", "y[1..1]"))
    with refused("does not lead"):  # a loop is 2
        prove("Id(m, m)", "Scalar[1]", straighten("", "m", "m"), Gather(()))


def test_a_bundle_of_bare_wires_is_straightened():
    node = "Z(p[1..n, 0..m])"
    left = node + " each i in 1..n { each j in 0..m { Id(p[i, j], y[i+1, j+1]) } }"
    law = straighten(node, "p[1..n, 0..m]", "y[2..n+1, 1..m+1]")
    prove(left, "Z(y[2..n+1, 1..m+1])", law, params=NM)
    with refused("differ in shape"):
        prove(left, left, straighten(node, "p[1..n, 0..m]", "y[1..n]"), params=NM)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Scalar[2] Scalar[t]", "2*t"),
        ("ZBox[t]()", "1 + t"),
        ("Z[t]() X[pi/2]()", "(1 + exp(I*t))*(1 + I)"),
        ("Pink()", "1"),
        ("Pink[pi]()", "0"),
        ("each i in 1..n { Scalar[3] }", "3^n"),
        ("each j in 2..3 { Scalar[j] }", "6"),
        ("each i in 1..n { each j in 2..n { Scalar[3] } }", "(3^(n - 1))^n"),
    ],
)
def test_scalars_are_gathered(text, value):
    stated = {"params": f"{N}; {T}"}
    prove(text, f"Scalar[{value}]", Gather(items(text)), **stated)
    with refused("the rewrites give"):
        prove(text, f"Scalar[{value} + 1]", Gather(items(text)), **stated)


@pytest.mark.parametrize(
    "text",
    [
        "Z(p, p)",
        "Pink(p, p)",
        "HBox()",
        "Scalar[1] + Scalar[2]",
        "mean[t]{ Scalar[2] }",
        "each i in 1..n { Scalar[i] }",
    ],
)
def test_nothing_else_is_gathered(text):
    with refused("only scalars"):
        prove(text, "Scalar[1]", Gather(items(text)), params=N)


def test_a_negative_number_of_copies_is_no_exponent():
    text = "each i in 1..k { Scalar[2] }"
    with refused("needs k >= 0", "condition"):
        prove(text, "Scalar[2^k]", Gather(items(text)), params="k: integer")


def test_no_undefined_label_passes_through_a_step():
    split = Gather(items("Scalar[a] Scalar[1/a]"))
    prove("Scalar[1]", "Scalar[1]", back(split), split, params="a: complex", where="a != 0")
    with refused("to be defined", "condition"):
        prove("Scalar[a/a]", "Scalar[1]", params="a: complex")
    with refused("is not part of"):
        prove("Scalar[1]", "Scalar[1]", back(split), split, params="a: complex")


def test_a_rewrite_is_made_in_every_copy():
    left = "each i in 1..n { each j in 1..i { Scalar[i] Scalar[j] } }"
    right = "each i in 1..n { each j in 1..i { Scalar[i*j] } }"
    law = Gather(items("Scalar[i] Scalar[i_]"))
    prove(left, right, under(law, "n", "i"), params=N)
    prove(right, left, replace(under(law, "n", "i"), reverse=True), params=N)
    with refused("is not part of"):
        prove(left, right, under(law, "n", "n"), params=N)


def test_copies_do_not_share_an_inner_wire():
    left = "each i in 1..n { Z(p[i]) X(p[i]) }"
    body = items("Z(p[i]) X(p[i])")
    right = left.replace("p", "q")
    prove(left, right, under(Rename(body, renaming("p[i] -> q[i]")), "n"), params=N)
    with refused("the wire q has 4 ends at n = 2"):
        prove(left, right, under(Rename(body, renaming("p[i] -> q")), "n"), params=N)


def test_a_wire_that_chains_copies_is_inner_to_none_of_them():
    left = "Z(c[0]) each i in 1..n { T(c[i-1], c[i]) } Z(c[n])"
    law = Rename(items("T(c[i-1], c[i])"), renaming("c[i] -> c[i-1]; c[i-1] -> c[i]"))
    with refused("only inner wires"):
        prove(left, left.replace("T(c[i-1], c[i])", "T(c[i], c[i-1])"), under(law, "n"), params=N)


def permute(left, right, order, sym=SYM):
    return prove(left, right, Permute(item(left), order), params=N, cited={"Sym": sym})


def test_the_legs_of_a_w_are_permuted():
    assert permute("W(h, a, x[1..n], b)", "W(h, x[1..n], b, a)", (1, 2, 0)).cites == {"Sym": 1}
    for order in ((0, 0), (0,), (1, 2), (-1, 0)):
        with refused("no permutation"):
            permute("W(h, a, b)", "W(h, b, a)", order)
    with refused("no permutation"):  # at n = 0 the head is a
        permute("W(x[1..n], a, b)", "W(x[1..n], b, a)", (1, 0))
    with refused("does not apply"):
        permute("T(a, b)", "T(b, a)", (0,))


@pytest.mark.parametrize(
    "impostor",
    [
        rule("W(h, a, b)", "W(h, a, b)", wires="h, a, b"),
        rule("Z(x)", "Z(x)", wires="x"),
        rule("W(h, a, b)", "W(h, b, a)", wires="h, a, b", up_to="scalar"),
        rule("W(h, a, b)", "W(h, b, a)", N, "n == 0", wires="h, a, b"),
        family("Sym(x)"),
    ],
)
def test_a_permutation_rests_on_sym_and_not_on_its_name(impostor):
    with refused("needs the rule Sym", "unknown-rule"):
        permute("W(h, a, b)", "W(h, b, a)", (1, 0), impostor)


@pytest.mark.parametrize(
    ("up_to", "good", "bad"),
    [("scalar", "2", "0"), ("scalar", "t^2 + 1", "t"), ("phase", "exp(I*t)", "1/2")],
)
def test_a_factor_is_dropped_only_if_the_rule_allows_it(up_to, good, bad):
    def drop(factor, up_to):
        prove(f"Scalar[{factor}] Z(x)", "Z(x)", Rescale(label(factor)), params=T, up_to=up_to)

    drop(good, up_to)
    with refused(f"dropping a {up_to}", "condition"):
        drop(bad, up_to)
    with refused("does not apply"):
        drop(good, None)
