"""Circuits of adders, and sides with very many open wires."""

import random

import pytest

import verifier
from verifier.diagram.expansion import expand, expand_wires
from verifier.diagram.printer import show_items
from verifier.diagram.terms import Block
from verifier.semantics import adders
from verifier.semantics.contraction import contract
from verifier.semantics.scalars import Scalars


def verdict(left, right):
    return verifier.check(verifier.rule(left, right, params={"t": "real"}))[0].verdict


def replaced(text):
    """Whether anything is replaced. The entries must stay those of a plain contraction."""
    diagram, ring = verifier.parse(text), Scalars()
    items, wires = expand(diagram.items, {}, diagram.families), expand_wires(diagram.outputs)
    simpler = adders.without_adders(items)
    assert contract(ring, simpler, wires) == contract(ring, items, wires)
    return any(isinstance(item, Block) for item in simpler)


@pytest.fixture
def _any_size(monkeypatch):
    monkeypatch.setattr(adders, "_MANY", 1)


@pytest.mark.usefixtures("_any_size")
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Sigma[1](a, b, c, s, d)", True),
        ("Sigma[1](a, a, c, s, s)", True),
        ("Sigma[1](a, b, c, s, d) Sigma[1](a, e, f, s, d)", True),  # one input feeds both
        ("Sigma[1](a, b, c, s, d) Sigma[1](s, a, e, f, g) Sigma[1](d, g, h, j, k)", True),
        ("Weight[6](x[1..6], z[1..3])", True),
        ("Weight[4](x[1..4], z[1..3]) Weight[4](y[1..4], z[1..3])", True),
        ("Sigma[1](a, b, c, s, d) Sigma[1](e, f, g, d, s)", True),  # they meet crosswise
        ("Sigma[1](a, b, c, s, d) Sigma[1](e, f, g, s, h)", True),  # or in part
        ("Sigma[1](a, b, c, s, d) Sigma[1](s, d, e, f, g)", False),  # two place values
        ("Sigma[1](a, b, c, s, d) Sigma[1](s, e, f, g, h)", False),  # two carries in one place
        ("Sigma[1](a, b, s, s, d)", False),  # a cycle
        ("Sigma[1](a, b, c, s, d) Sigma[1](d, e, f, g, a)", False),
    ],
)
def test_only_true_circuits_are_replaced(text, expected):
    assert replaced(text) == expected


@pytest.mark.usefixtures("_any_size")
def test_adders_wired_at_random_keep_their_entries():
    rng, outcomes = random.Random(1), set()
    for _ in range(60):
        number = rng.randint(2, 3)
        inner = rng.randint(number, 2 * number)
        ends = [f"w{k}" for k in range(inner)] * 2 + [
            f"x{k}" for k in range(5 * number - 2 * inner)
        ]
        rng.shuffle(ends)
        outcomes.add(
            replaced(" ".join(f"Sigma[1]({', '.join(ends[k::number])})" for k in range(number)))
        )
    assert outcomes == {True, False}


@pytest.mark.usefixtures("_any_size")
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Pink(a", "Pink[pi](a"),
        ("Pink(h", "X(h"),
        ("Z(", "Z[pi]("),
        ("Z(", "ZBox[0]("),
        ("W(h, p", "W(p, h"),
    ],
)
def test_what_only_looks_like_an_adder_is_left(old, new):
    adder = "Pink(a, p, u) Pink(b, q, v) Pink(c, r, w) W(h, p, q, r) Pink(h, k, s) Z(u, v, w, k, d)"
    assert replaced(adder) and not replaced(adder.replace(old, new))


@pytest.mark.parametrize("operation", [verifier.diff, verifier.integrate])
@pytest.mark.parametrize("wrong", ["Z[-2*t](z)", "Z[t](z)", "Z[1 - t](z)"])
def test_one_wrong_phase_among_many_is_found(operation, wrong):
    body = "each i in 1..32 { Z[t](x[i]) Z[-t](y[i]) } "
    rule, twin = (operation(body + last, "t") for last in ("Z[-t](z)", wrong))
    assert verdict(str(rule.left), str(twin.right)) == "unsound"


@pytest.mark.usefixtures("_any_size")
def test_a_swapped_carry_is_found():
    rule = verifier.integrate("each i in 1..4 { Z[t](x[i]) Z[-t](y[i]) }", "t")
    *_, low, green = (node for node in rule.right.items if len(node.wires) in (3, 5))
    total, carry = (f" {node.wires[-1].name})" for node in (low, green))
    tail = show_items((low, green))
    swapped = tail.replace(total, "?").replace(carry, total).replace("?", carry)
    assert verdict(str(rule.left), str(rule.right).replace(tail, swapped)) == "unsound"


def test_a_common_exponential_is_not_divided_out_of_a_mean():
    wires = "each i in 1..70 { Z[t](x[i]) }"
    assert verdict(f"mean[t]{{ {wires} Z[-t](y) }}", f"mean[t]{{ {wires} Z[t](y) }}") == "unsound"
    assert verdict(f"mean[t]{{ {wires} }}", wires) == "unsound"
