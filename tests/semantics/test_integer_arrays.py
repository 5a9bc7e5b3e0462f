"""The quick contraction of spiders and Hadamards, where it is near its bounds."""

from random import Random

import pytest
from random_diagrams import spiders
from rule_lines import rule_of

import verifier
from verifier import limits
from verifier.diagram.expansion import expand
from verifier.semantics import dense
from verifier.semantics.decide import decide
from verifier.semantics.entries import Sides
from verifier.semantics.scalars import Scalars


def sides_of(rule):
    left, right = (expand(side.items, {}) for side in (rule.left, rule.right))
    return Sides.of(Scalars(), left, right, rule.boundary)


def quick(sides):
    return dense.spanning_pairs(sides.ring, *sides.left, *sides.right)


def chain(count):
    step = "Z[pi/4](c[i-1], d[i]) H(d[i], c[i])"
    return f"Id(x, c[0]) each i in 1..{count} {{ {step} }} Id(c[{count}], y)"


@pytest.mark.parametrize("count", [62, 64, 130, 200, 250])
def test_numbers_near_the_end_of_int64_are_exact_or_declined(count):
    sides = sides_of(verifier.rule(chain(count), chain(count - 1)))
    pairs = quick(sides)
    assert pairs is not None or count > 200
    assert pairs is None or len(pairs) == 2 and pairs == [sides.entry(word) for word, *_ in pairs]


def test_numbers_past_int64_go_to_the_general_contraction():
    rule = verifier.rule(chain(300), f"Scalar[-1] {chain(300)}")
    assert quick(sides_of(rule)) is None
    assert decide(rule).counterexample.factor == "-1"


def test_products_that_agree_only_modulo_two_to_the_64_are_told_apart():
    left, right = dense.np.array([[2**32, 2**32]]), dense.np.array([[2**32, 2**33]])
    assert dense._independent(left, right) == [0, 1]


def test_a_sum_that_doubles_at_each_spider_does_not_overflow():
    sides = sides_of(verifier.rule("each i in 1..200 { Z() }", "Scalar[2^200]"))
    assert quick(sides) == [((), 2**200, 2**200)]


@pytest.mark.parametrize(
    "node",
    [
        "Z[pi/3](x, y)",
        "Z[pi/64](x, y)",
        "ZBox[2](x, y)",
        "ZBox[0](x, y)",
        "ZBox[exp(1)](x, y)",
        "ZBox[2^(1/4)](x, y)",
        "T(x, y)",
        "Pink[pi](x) Z(y)",
        "{ Z(x) + Z(x) } Z(y)",
        "W(x, y, a, b, c) Z(a, b, c)",
        "mean[t]{ Z(x, y) }",
        "diff[t]{ Z(x, y) }",
    ],
)
def test_other_nodes_are_declined(node):
    assert quick(sides_of(verifier.rule(node, "H(x, y)", params={"t": "real"}))) is None


@pytest.mark.parametrize(("limit", "value"), [("TABLE_ENTRIES", 16), ("DENSE_SPIDERS", 1)])
def test_large_graphs_are_declined(monkeypatch, limit, value):
    pairs = [(i, j) for i in range(6) for j in range(i)]
    legs = [[f"e{i}_{j}" for j in range(6) if j != i] for i in range(6)]
    nodes = [f"Z[pi/4]({', '.join(wires)})" for wires in legs]
    clique = " ".join([*nodes, *(f"H(e{i}_{j}, e{j}_{i})" for i, j in pairs)])
    sides = sides_of(verifier.rule(clique, clique))
    assert quick(sides) is not None
    monkeypatch.setattr(limits, limit, value)
    assert quick(sides) is None


@pytest.mark.parametrize("seed", range(4))
def test_verdicts_are_those_of_the_general_contraction(monkeypatch, seed):
    graph = spiders(Random(seed), ["x", "y", "m"], 9)
    lines = [
        f"| | {graph} X[pi/4](m) = {graph} {right} | {up_to}"
        for right in ("H(m, n) Z[pi/4](n)", "X[pi/4](m) Z[pi/2]()", "X[-pi/4](m)")
        for up_to in ("", "phase", "scalar")
    ]
    verdicts = [decide(rule_of(line)).verdict for line in lines]
    monkeypatch.setattr(Sides, "_dense", lambda _: None)
    assert verdicts == [decide(rule_of(line)).verdict for line in lines]


def test_too_many_open_wires_are_declined():
    wide = f"Z({', '.join(f'x{k}' for k in range(40))})"
    assert quick(sides_of(verifier.rule(wide, wide))) is None


def test_each_edge_between_open_bits_counts():
    triangle = "Z(x, a, f) Z(y, b, c) Z(z, d, e) H(a, b) H(c, d) H(e, f)"
    inner = triangle.replace("Z(z,", "H(z, m) Z[pi/2](m, n) X[pi/2](n, o) Z[pi/2](o,")
    assert len(quick(sides_of(verifier.rule(triangle, inner)))) == 1


def test_columns_are_multiplied_with_w_to_the_degree_as_minus_one():
    """With w = I, the pairs (1, I) and (I, -1) are proportional, and (1, I) and (I, 1) are not."""
    left = dense.np.array([[1, 0], [0, 1]])
    assert dense._independent(left, dense.np.array([[0, -1], [1, 0]])) == [0]
    assert dense._independent(left, dense.np.array([[0, 1], [1, 0]])) == [0, 1]


def test_a_long_sum_that_is_zero_stays_zero():
    rule = verifier.rule("Z[pi]() each i in 1..70 { Z() }", "Scalar[1]")
    assert quick(sides_of(rule)) == [((), 0, 1)]
