"""`diff` and `integrate` against SymPy's calculus on the matrix, and against the checker."""

import random
from dataclasses import replace

import numpy as np
import pytest
import sympy

import verifier
from verifier import InputError, Rule, diff, integrate
from verifier.diagram.expansion import expand_wires
from verifier.diagram.printer import show_expr
from verifier.diagram.terms import GENERATORS, Block, Node, Sum
from verifier.formats.writer import dump

PERIODIC = {
    "phase": ["t", "-t", "2*t", "-3*t + a", "t + pi/4", "a - t", "2*(t + a)", "a", "9*t"],
    "box": ["cos(t)", "sin(2*t)", "exp(I*t) + 2", "a*exp(-I*t)", "cos(t)^2 - 1/2", "0", "a"],
}
SMOOTH = {
    "phase": ["t", "-t", "t^2", "a*t", "sin(t)", "t/2 + pi/3", "a"],
    "box": ["t", "t^2 - 1", "t*cos(t)", "1/(1 + t^2)", "sqrt(2 + t^2)", "conj(t + I)*exp(t)", "0"],
}
KINDS = ["Z", "Z", "X", "X", "ZBox", "HBox", "Scalar", "W", "Pink", "H", "T", "Tinv", "Id"]


def random_term(rng, labels, boundary):
    kinds = [*rng.choices(KINDS, k=rng.randint(1, 3)), "Z"]
    fixed = {"Scalar": 0, "H": 2, "T": 2, "Tinv": 2, "Id": 2}
    legs = [fixed.get(kind, rng.randint(kind == "W", 3)) for kind in kinds]
    while sum(legs) < len(boundary) or (sum(legs) - len(boundary)) % 2:
        legs[-1] += 1
    ends = [*boundary, *[f"w{k}" for k in range((sum(legs) - len(boundary)) // 2)] * 2]
    rng.shuffle(ends)
    choices = {"Z": labels["phase"], "X": labels["phase"], "Pink": ["0", "pi", "3*pi"]}
    choices |= dict.fromkeys(("ZBox", "HBox", "Scalar"), labels["box"])
    heads = [f"{kind}[{rng.choice(choices[kind])}]" if kind in choices else kind for kind in kinds]
    wires = [", ".join(ends.pop() for _ in range(number)) for number in legs]
    return " ".join(f"{head}({each})" for head, each in zip(heads, wires, strict=True))


def random_diagram(seed, labels):
    rng = random.Random(seed)
    boundary = ["x", "y"][: rng.randint(0, 2)]
    terms = [random_term(rng, labels, boundary) for _ in range(rng.choice((1, 1, 2)))]
    return verifier.parse(" - ".join(terms), params={"t": "real", "a": "real"}, outputs=boundary)


def symbol(matrix, name):
    return next((s for s in matrix.free_symbols if s.name == name), sympy.Symbol(name, real=True))


def assert_matrix(rule, expected, **values):
    point = {symbol(expected, name): value for name, value in values.items()}
    found, wanted = rule.right.matrix(**values), expected.subs(point)
    assert np.allclose(*(np.array(m.evalf().tolist(), complex) for m in (found, wanted)), 0, 1e-10)


def verdict(rule):
    """Of the rule as it is printed, which must have only generators on its right."""
    assert all(isinstance(item, Node) and item.kind in GENERATORS for item in rule.right.items)
    (result,) = verifier.check(verifier.loads(dump([rule])))
    return result.verdict


@pytest.mark.parametrize("seed", range(18))
def test_a_random_derivative_is_that_of_the_matrix(seed):
    diagram = random_diagram(seed, SMOOTH)
    matrix, rule = diagram.matrix(), diff(diagram, "t")
    for t in (0, sympy.Rational(7, 5)):  # several labels vanish at 0
        assert_matrix(rule, matrix.diff(symbol(matrix, "t")), t=t, a=3)
    assert verdict(rule) == "sound"


@pytest.mark.parametrize("seed", range(18))
def test_a_random_mean_is_that_of_the_matrix(seed):
    diagram = random_diagram(seed, PERIODIC)
    matrix, rule = diagram.matrix(a=3), integrate(diagram, "t")
    t = symbol(matrix, "t")

    def mean(entry):
        terms = sympy.Add.make_args(sympy.expand(entry.rewrite(sympy.exp)))
        parts = (term.as_independent(t, as_Add=False) for term in terms)
        return (
            sum(c * sympy.integrate(f, (t, -sympy.pi, sympy.pi)) for c, f in parts) / 2 / sympy.pi
        )

    assert_matrix(rule, matrix.applyfunc(mean), a=3)
    assert verdict(rule) == "sound"


def test_twice_is_the_second_derivative():
    diagram = verifier.parse("Z[t^2](x, m) X[2*t](m, y) Scalar[sin(t)]")
    matrix, second = diagram.matrix(), diff(diff(diagram, "t"), "t")
    assert_matrix(second, matrix.diff(symbol(matrix, "t"), 2), t=2)
    assert verdict(second) == "sound"


def test_the_rest_is_left_as_it_was():
    rest = verifier.parse("X[a](m, n, p) T(n, y) Tinv(p, z)")
    for operation in (diff, integrate):
        right = operation(f"Z[t](x, m) {rest}", "t").right.items
        assert [item for item in right if item in rest.items] == list(rest.items)


@pytest.mark.parametrize(
    "text",
    [
        "Z(x)",
        "Z[t](x) Z[t](y) Z[-t](z)",
        "Z[100*t](x) Z[-37*t](y) Z[-63*t + 1](z)",
        "Z[2*t](x) Z[-4*t](y) X[2*t](z)",
        "Scalar[cos(t/2)^2] ZBox[conj(exp(I*t))/a](x) ZBox[1/exp(I*t)^2](y) Z[3*t](z)",
        "ZBox[sum(i in 1..2: cos(i*t)^2)](x)",
        "mean[t]{ Z[t](x) Z[-t](y) } Z[t](z)",
        "mean[s]{ Z[s + t](x) Z[-s](y) } diff[t]{ X[-t](z) }",
        "{ Z[t](x, m) - H(x, m) } Z[-t](m, w1)",
        "each i in 1..3 { Z[t + a[i]](x[i]) } Weight[3](x[1..3], z[1..2])",
    ],
)
@pytest.mark.parametrize(("operation", "block"), [(diff, "diff"), (integrate, "mean")])
def test_the_rule_is_sound_and_its_twin_is_not(operation, block, text):
    rule = operation(text, "t")
    (left,) = rule.left.items
    assert isinstance(left, Block) and (left.op, left.var) == (block, "t")
    assert verdict(rule) == "sound"
    states = (Node("Z", (), (wire,)) for wire in expand_wires(rule.boundary))
    twin = Rule.of("twin", rule.left, (Sum((rule.right.items, (*states,))),), where=rule.where)
    assert verifier.check(twin)[0].verdict == "unsound"


@pytest.mark.parametrize(
    ("label", "conditions"),
    [
        ("1/t", ["t != 0"]),
        ("t^-2/a", ["t != 0", "a != 0"]),
        ("sqrt(t)", ["t > 0"]),
        ("t^a", ["t > 0"]),
        ("1/(2 + cos(t))", []),
        ("sqrt(1 + I*t)", []),
        ("f(t^2)", []),
    ],
)
def test_conditions_are_added_where_a_label_needs_them(label, conditions):
    rule = diff(f"ZBox[{label}](x)", "t")
    assert list(map(show_expr, rule.where)) == conditions
    assert verdict(rule) == "sound"


def test_a_derivative_keeps_its_sizes():
    copy = "ZBox[t/a[i]](c[i], x[i, 1..2]) each j in 1..2 { X[j*t](x[i, j]) }"
    text = f"Z[t](y, c[1..n]) each i in 1..n {{ {copy} }}"
    rule = diff(text, "t")
    assert list(map(show_expr, rule.where)) == ["all(i in 1..n: a[i] != 0)"]
    for n in range(3):
        fixed = diff(text, "t", sizes={"n": n})
        assert verdict(fixed) == "sound"
        assert sympy.simplify(rule.right.matrix(n=n, t=0) - fixed.right.matrix(t=0)).is_zero_matrix
    with pytest.raises(InputError, match="fixed sizes only: give n a value"):
        integrate("each i in 1..n { Z[t](x[i]) }", "t")


@pytest.mark.parametrize(
    "node",
    ["Z[t/2](x)", "X[t^2](x)", "Z[a*t](x)", "ZBox[t](x)", "Scalar[1/(cos(t) + 2)]", "Z[f(t)](x)"]
    + ["ZBox[exp(t)](x)", "HBox[sqrt(cos(t))](x)", "Scalar[cos(t/2)^3]", "Z[pi*t](x)"],
)
def test_other_means_are_refused_by_their_label(node):
    with pytest.raises(InputError, match="cannot integrate this label") as refusal:
        integrate(f"Z[t](y) {node}", "t")
    assert str(refusal.value).startswith(node)


@pytest.mark.parametrize(
    ("text", "wrt", "params", "cause"),
    [
        ("ZBox[2^t](x)", "t", {}, r"ZBox\[2\^t\]\(x\): the notation cannot write"),
        ("Pink[t](x)", "t", {}, "multiple of pi"),
        ("Pink[k*pi](x) Z[t](y)", "t", {}, "undeclared parameters are real"),
        ("ZBox[t/0](x)", "t", {}, "never holds"),
        ("Z[t](x, x, x)", "t", {}, "three ends"),
        ("Zbox[t](x)", "t", {}, "did you mean 'ZBox'"),
        ("ZBox[t](x)", "t", {"t": "complex"}, "must be one real parameter"),
        ("ZBox[t](x)", "t", {"t": "angle"}, "did you mean 'real'"),
        ("Z[t](x)", "pi", {}, "not the name of a real parameter"),
        ("", "t", {}, "there is no diagram"),
        ("missing.zx", "t", {}, "missing.zx: cannot be read"),
    ],
)
def test_bad_input_is_named(text, wrt, params, cause):
    with pytest.raises(InputError, match=cause):
        diff(text, wrt, params=params)


@pytest.mark.parametrize("occurrences", [10, 100, 1000])
@pytest.mark.parametrize(("operation", "nodes_each"), [(diff, 5), (integrate, 10)])
def test_many_occurrences_give_a_sound_rule_of_linear_size(operation, nodes_each, occurrences):
    rule = operation(f"each i in 1..{occurrences // 2} {{ Z[t](x[i]) Z[-t](y[i]) }}", "t")
    assert len(rule.right.items) <= nodes_each * occurrences
    assert sum(len(node.wires) for node in rule.right.items) <= 4 * nodes_each * occurrences
    assert verifier.check(rule)[0].verdict == "sound"


@pytest.mark.parametrize(
    ("operation", "copy"),
    [
        (diff, "Z[t](c[i-1], m[i]) X[t](m[i], c[i])"),
        (diff, "Scalar[cos(t)] Scalar[sin(t)]"),
        (integrate, "Z[t](c[i-1], m[i]) X[-t](m[i], c[i])"),
    ],
)
def test_a_thousand_occurrences_whose_entries_are_long(operation, copy):
    rule = operation(f"each i in 1..500 {{ {copy} }}", "t")
    assert verifier.check(rule)[0].verdict == "sound"


def test_one_wrong_occurrence_among_many_is_refuted():
    chain = "each i in 1..100 {{ Z[t](c[i-1], m[i]) X[if(i == 60, {}, 1)*t](m[i], c[i]) }}"
    rule = replace(diff(chain.format(1), "t"), right=diff(chain.format(2), "t").right)
    assert "the sides differ at t = " in verifier.check(rule)[0].message


@pytest.mark.parametrize("seed", range(8))
def test_large_multiples_are_added_in_binary(seed):
    rng = random.Random(seed)
    multiples = [rng.choice((1, -1)) * rng.choice((1, 16, 17, 64, 1001, 2**40)) for _ in range(4)]
    multiples += [-multiples[0] - multiples[1] or 5, 1]
    rule = integrate(" ".join(f"Z[{k}*t](x{i})" for i, k in enumerate(multiples)), "t")
    assert len(rule.right.items) < 1000 and verdict(rule) == "sound"
