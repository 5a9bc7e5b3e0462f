"""Citing a rule: its values, its conditions, its wires, and how exact it is."""

from dataclasses import replace

import pytest
from by_hand import NM, N, T, back, cite, ill_formed, label, prove, refused, rule, under

from verifier.kernel.certificate import Cut

A = "a: complex"
RULES = {
    "fuse": rule("ZBox[a](x, m) ZBox[b](m, y)", "ZBox[a*b](x, y)", f"{A}; b: complex"),
    "cancel": rule("ZBox[a](x, m) ZBox[1/a](m, y)", "Id(x, y)", A, "a != 0"),
    "square": rule("Scalar[k^2]", "Scalar[k]", "k: bit"),
    "legs": rule("Z(x[1..n], m) Z(m)", "Z(x[1..n])", N),
    "copies": rule(
        "each i in 1..n { ZBox[a[i]](x[i]) }",
        "each i in 1..n { ZBox[a[i]](m[i]) Id(m[i], x[i]) }",
        f"{N}; a[1..n]: complex",
    ),
    "slope": rule("diff[t]{ Scalar[f(t)] }", "Scalar[f'(t)]", f"{T}; f: function"),
    "slopes": rule(
        "diff[t]{ Scalar[f[1](t)] }", "Scalar[f[1]'(t)]", f"{T}; f[1..2]: real function"
    ),
    "line": rule("diff[t]{ Scalar[a*t] }", "Scalar[a]", f"{T}; {A}"),
    "level": rule("mean[t]{ Scalar[a] }", "Scalar[a]", A),
    "block": rule("mean[t]{ T(a, b) }", "T(a, b)"),
    "trace": rule("T(a, b) + Tinv(a, b)", "Scalar[2] Id(a, b)"),
    "scalar": rule("Z(x)", "Scalar[2] Z(x)", up_to="scalar"),
    "phase": rule("Z(x)", "Scalar[I] Z(x)", up_to="phase"),
}


def use(left, right, *laws, **stated):
    return prove(left, right, *laws, cited=RULES, **stated)


def test_a_rule_is_used_in_either_direction_among_other_nodes():
    left, right = "ZBox[2](p, q) H(r, s) ZBox[3](q, r)", "H(r, s) ZBox[6](p, r)"
    law = cite("fuse", "x -> p; m -> q; y -> r", a=2, b=3)
    assert use(left, right, law).cites == {"fuse": 1}
    use(right, left, back(law))
    with refused("is not part of"):
        use(right, left, law)
    with refused("no rule is called fuze", "unknown-rule"):
        use(left, right, cite("fuze"))
    with refused("no position 1"):
        use(left, right, cite("fuse", clause=1, a=2, b=3))


def test_a_rule_s_open_wires_may_be_joined_but_its_inner_wires_meet_nothing():
    use("ZBox[2](x, m) ZBox[3](m, x)", "ZBox[6](x, x)", cite("fuse", "y -> x", a=2, b=3))
    with refused("the wire m has three ends"):
        use("ZBox[6](x, y) Z(m)", "ZBox[6](x, y) Z(m)", back(cite("fuse", a=2, b=3)))
    use("mean[t]{ T(a, a) }", "T(a, a)", cite("block", "b -> a"))
    with refused("lists a twice"):
        use("Scalar[2] Id(a, a)", "T(a, a) + Tinv(a, a)", back(cite("trace", "b -> a")))


@pytest.mark.parametrize("values", [{"a": 2}, {"b": 3, "a": 2}, {"a": 2, "b": 3, "c": 1}])
def test_each_parameter_has_one_value(values):
    with refused("one value for each parameter"):
        use("ZBox[2](x, m) ZBox[3](m, y)", "ZBox[6](x, y)", cite("fuse", **values))


def test_conditions_are_proved():
    law, sides = cite("cancel", a="t"), ("Id(x, y)", "ZBox[t](x, m) ZBox[1/t](m, y)")
    use(*sides, back(law), params=T, where="t > 0")
    with refused("needs t != 0", "condition"):
        use(*sides, back(law), params=T, where="t >= 0")


def test_values_have_their_types():
    use("Scalar[n^2]", "Scalar[n]", cite("square", k="n"), params=N, where="n <= 1")
    with refused("n was not proved to be of type bit", "condition"):
        use("Scalar[n^2]", "Scalar[n]", cite("square", k="n"), params=N)
    with refused("of type size", "condition"):
        use("Z(m) Z(m)", "Z()", cite("legs", n=-1))
    with refused("wrong number of indices"):
        use("Scalar[1]", "Scalar[1]", cite("square", k="i -> 1"))


def test_a_family_is_cited_at_a_size_or_cut_to_fit():
    use("Z(p, q, m) Z(m)", "Z(p, q)", cite("legs", "x[1] -> p; x[2] -> q", n=2))
    cuts = tuple(Cut((0, side, 0), (0, 0), label("n")) for side in (0, 1))
    law = cite("legs", "x[n+1..n+m] -> y[1..m]", cuts=cuts, n="n + m")
    use("Z(x[1..n], y[1..m], m) Z(m)", "Z(x[1..n], y[1..m])", law, params=NM)


def test_a_per_copy_value_is_defined_in_just_its_copies():
    def boxes(text, value, **stated):
        left = f"each j in 1..n {{ ZBox[{text}](x[j]) }}"
        right = f"each j in 1..n {{ ZBox[{text}](m[j]) Id(m[j], x[j]) }}"
        use(left, right, cite("copies", n="n", a=value), **{"params": N, **stated})

    boxes("1/j", "k -> 1/k")
    boxes("1/(n + 1 - j)", "k -> 1/(n + 1 - k)")
    boxes("1/j", "n -> 1/n")
    boxes("i + j", "k -> i + k", params=f"{N}; i: complex")
    for value in ("k -> 1/(k - 1)", "k -> 1/(n - k)", "k -> k_", "n -> n_"):
        with refused("a in claim", "condition"):
            boxes("1/j", value)
    with refused("a in claim", "condition"):
        boxes("1/j", "k -> 1/(k - 2)", where="n >= 3")
    for value in ("1", "k l -> 1"):
        with refused("wrong number of indices"):
            boxes("1", value)


def test_a_function_is_smooth_everywhere():
    use("diff[t]{ Scalar[I*t^2] }", "Scalar[2*I*t]", cite("slope", t="t", f="x -> I*x^2"), params=T)
    rough = {"x -> sqrt(x^2)": "differentiable", "t -> 1/t": "defined", "x -> 1/(2*x-1)": "defined"}
    for value, cause in rough.items():
        with refused(cause, "condition"):
            use("Z(x)", "Z(x)", cite("slope", t="t", f=value), params=T, where="t > 0")


def test_a_real_function_is_real_and_takes_its_argument_last():
    def slope(value):
        use("diff[t]{ Scalar[2*t] }", "Scalar[2]", cite("slopes", t="t", f=value), params=T)

    slope("i x -> if(i == 1, 2, 3)*x")
    slope("t t_ -> 2*t*t_")
    with refused("of type real", "condition"):
        slope("i x -> I*x")
    with refused("differentiable", "condition"):
        slope("i x -> if(x == 1, 2, 3)*i")
    with refused("wrong number of indices"):
        slope("x x -> x")


def test_no_value_is_captured_by_a_block():
    params = f"{T}; s: real"
    use("diff[s]{ Scalar[t*s] }", "Scalar[t]", cite("line", t="s", a="t"), params=params)
    for values in ({"t": "s", "a": "s"}, {"t": "2*s", "a": "1"}):
        with refused("needs a variable that no other value mentions"):
            use("diff[s]{ Scalar[s*s] }", "Scalar[s]", cite("line", **values), params=params)
    with refused("needs a variable that no other value mentions"):
        use("diff[t]{ Scalar[t*t] }", "Scalar[t]", cite("slope", t="t", f="x -> t*x"), params=T)
    use("mean[s]{ Scalar[t] }", "Scalar[t]", cite("level", a="t"), params=T)
    with refused("is not part of"):
        use("mean[t]{ Scalar[t] }", "Scalar[t]", cite("level", a="t"), params=T)


def test_a_condition_is_proved_for_every_copy():
    def cancel(value):
        left = "each i in 1..n { Id(x[i], y[i]) }"
        law = under(cite("cancel", "x -> x[i]; m -> m[i]; y -> y[i]", a=value), "n")
        right = f"each i in 1..n {{ ZBox[{value}](x[i], m[i]) ZBox[1/({value})](m[i], y[i]) }}"
        use(left, right, replace(law, reverse=True), params=N)

    cancel("i")
    cancel("n + 1 - i")
    for value in ("i - 1", "n - i"):
        with refused("!= 0, which was not proved", "condition"):
            cancel(value)


@pytest.mark.parametrize("up_to", [None, "phase", "scalar"])
@pytest.mark.parametrize(("name", "factor"), [("phase", "I"), ("scalar", "2")])
def test_a_loose_rule_proves_nothing_stricter(name, factor, up_to):
    def cited():
        return use("Z(x)", f"Scalar[{factor}] Z(x)", cite(name), up_to=up_to)

    if up_to in (name, "scalar"):
        assert cited().cites == {name: 1}
    else:
        with refused(f"holds only up to a {name}"):
            cited()


def test_an_exact_rule_serves_a_loose_proof():
    assert use("Z(m) Z(m)", "Z()", cite("legs", n=0), up_to="phase").cites == {"legs": 1}


def test_the_rule_to_be_proved_is_well_formed():
    with ill_formed("already taken"):  # read as a bit, k^2 = k
        use("Scalar[k^2]", "Scalar[k]", cite("square", k="k"), params="k: complex; k: bit")
    with ill_formed("i is not declared"):  # the condition would be taken to be about each copy
        left, right = "each j in 1..n { Scalar[j] }", "each j in 1..n { Scalar[1] }"
        use(left, right, params=N, where="i == 1")
    with ill_formed("different boundaries"):
        use("Z(x)", "Z(y)")
    with ill_formed("W has no head wire at n = 0"):
        use("W(x[1..n])", "W(x[1..n])", params=N)
