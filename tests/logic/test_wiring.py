from collections import Counter
from itertools import product
from random import Random

import pytest
from logic_support import context

from verifier.diagram.expansion import expand
from verifier.diagram.labels import Num
from verifier.diagram.parser import parse_items, parse_wires
from verifier.diagram.printer import show_wires
from verifier.diagram.rules import Family
from verifier.diagram.terms import Param
from verifier.errors import InputError, Undecided
from verifier.logic import cases, counting, prover
from verifier.logic.wiring import are_inner, boundary, check_boundary, check_wiring, disjoint

PAIRS = (Family("Pairs", (Param("n", "size"),), parse_wires("x[1..n], y[1..n]")),)
CHAIN = "each i in 1..n { T(c[i-1], c[i]) }"


def check(facts, diagram, wires):
    ctx, items = context(facts), parse_items(diagram)
    check_wiring(ctx, items, PAIRS)
    check_boundary(ctx, items, parse_wires(wires) if wires else ())


@pytest.mark.parametrize(
    ("facts", "diagram", "wires"),
    [
        ("", "Z(x, m, m) H(y, z)", "x, y, z"),
        ("", "Z(x[1..n], y[1..n]) each i in 1..n { H(y[i], z[i]) }", "x[1..n], z[1..n]"),
        ("", "Z(y[1..n]) each i in 1..n { H(y[n+1-i], z[i]) }", "z[1..n]"),
        ("", f"Id(x, c[0]) {CHAIN} Id(c[n], y)", "x, y"),
        ("n >= 1", CHAIN, "c[0], c[n]"),
        ("n == 1", "each i in 1..n { Z(x) }", "x"),
        ("n == 2", "each i in 1..n { Z(x) }", ""),
        ("mod(n, 2) == 1", "Z(x[1..div(n, 2)], x[div(n, 2)+1..2*div(n, 2)], x[n])", "x[1..n]"),
        ("", "each i in 1..n { H(x[2*i-1], x[2*i]) }", "x[1..2*n]"),
        ("", "each i in 1..n { Z(x[2*i-1..2*i]) }", "x[1..2*n]"),
        ("", "each i in 1..n { Z(x[(i-1)*m+1..i*m]) }", "x[1..n*m]"),
        ("", "each i in 1..n { Z(e[i, 1..m]) } each j in 1..m { X(e[1..n, j]) }", ""),
        ("", "each i in 1..n { Z(e[i, 1..i]) } each j in 1..n { X(e[j..n, j]) }", ""),
        ("", "each i in 1..n { each j in 1..s[i] { Z(e[i, j]) } X(e[i, 1..s[i]]) }", ""),
        ("", "each i in 1..n { X(e[i, 1..s[i]]) }", "e[1..n, 1..s]"),
        ("", "each i in 1..n { each i in 1..2 { Z(x[i]) Z(x[i]) + Scalar[1] } }", ""),
        ("", "each i in 1..n { each j in 1..m { Z(x[(i-1)*m+j]) } }", "x[1..n*m]"),
        ("", "each i in 1..5 { T(c[i], c[mod(2*i, 5)+1]) }", ""),
        ("", "{ Z(x, m) Z(m) + Z(x) } Z(m) Z(m, x)", ""),
        ("", "{ Z(x, m) Z(m) + Z(x) } Z(m)", "x, m"),
        ("n >= 1", f"{CHAIN} + Id(c[0], c[n])", "c[0], c[n]"),
        ("", "diff[t]{ Z[t](x, m) } mean[u]{ Z[u](m) }", "x"),
        ("", "Z(x[k..l])", "x[k..l]"),
        ("", "Z(x[3..2], y)", "y"),
        ("n == 2", "H(x[1..n])", "x[1], x[2]"),
        ("n >= 1", "W(x[1..n])", "x[1..n]"),
        ("m <= n", "Pairs[n](x[1..n], y[1..m], z[m+1..n])", "x[1..n], y[1..m], z[m+1..n]"),
    ],
)
def test_sound_wiring(facts, diagram, wires):
    check(facts, diagram, wires)


@pytest.mark.parametrize(
    ("facts", "diagram", "wires", "cause"),
    [
        ("", "Z(x, m) Z(m, m)", "x", "the wire m has three ends"),
        ("", "Z(x[1..3]) Z(x[3..5]) Z(x[3])", "", "the wire x[3] has three ends"),
        ("", "Z(x[1..n]) Z(x[1..n]) Z(x[12])", "", "the wire x[12] has three ends at n = 12"),
        ("", "each i in 1..n { Z(x) }", "x", "the wire x has three ends at n = 3"),
        ("n <= 1", "each i in 1..n { Z(x) }", "x", "x is on the boundary, but has no end at n = 0"),
        ("", CHAIN, "c[0], c[n]", "the boundary lists c[0] twice at n = 0"),
        ("", "Z(x[1..n], x[n+2..2*n])", "x[1..2*n]", "x[2] is on the boundary, but has no end"),
        ("", "Z(x[1..k], x[k+1..n])", "x[1..n]", "has one end, but is not on the boundary"),
        ("", "each i in 1..n { Z(x[2*i]) }", "x[2..2*n]", "x[3] is on the boundary"),
        ("", "each i in 1..n { X(e[i, 1..m]) }", "e[1..m, 1..n]", "e["),
        ("", "each i in 1..n { X(e[i, 0..s[i]]) }", "e[1..n, 1..s]", "e[1, 0] has one end"),
        ("", "each i in 1..n { Z(x[div(i, 3)]) }", "", "three ends at n = 5"),
        ("", "each i in 1..n { T(c[i], c[mod(i, 2)]) }", "", "c[1] has three ends at n = 3"),
        ("", "each i in 1..n { Z(x[i..i+2]) }", "", "x[3] has three ends at n = 3"),
        ("", "Z(x, x)", "x", "x is on the boundary, but has two ends"),
        ("", "Z(x)", "x, x", "the boundary lists x twice"),
        ("", "Scalar[1]", "x, x", "the boundary lists x twice"),
        ("", "Z(x) + Z(y)", "x", "the terms of a sum have different boundaries"),
        ("", "Z(x[1..n]) + Z(x[1..m])", "x[1..n]", "different boundaries"),
        ("", "Z(x, m, m, m) + Z(x, m)", "x, m", "m has three ends"),
        ("", "{ Z(x) + X(x) } Z(x) Z(x)", "", "x has three ends"),
        ("", "mean[t]{ Z(x) } Z(x) Z(x)", "", "x has three ends"),
        ("", "mean[n]{ Z(x[1..n]) }", "x[1..n]", "depends on the variable of mean[n]"),
        ("", "H(x, y, z)", "x, y, z", "has 3 wires, not 2"),
        ("", "Scalar[2](x)", "x", "not 0"),
        ("n <= 2", "H(x[1..n])", "x[1..n]", "not 2 at n = 0"),
        ("", "W(x[1..n])", "x[1..n]", "W has no head wire at n = 0"),
        ("", "Pairs[n](x[1..n], y[1..m], z[m+1..n])", "", "not 2*n"),
        ("", "Other[n](x)", "x", "no definition of Other"),
    ],
)
def test_faulty_wiring(facts, diagram, wires, cause):
    with pytest.raises(InputError) as caught:
        check(facts, diagram, wires)
    assert cause in caught.value.cause


def test_wiring_that_is_neither_proved_nor_refuted():
    with pytest.raises(Undecided, match="each wire named x"):
        check("", "each i in 1..n { Z(x[i*i*i]) Z(x[i*i*i]) }", "")
    with pytest.raises(InputError, match="three ends"):
        boundary(context(), parse_items("Z(x, x, x)"))
    with pytest.raises(Undecided, match="could not be written as a range"):
        boundary(context(), parse_items("each i in 1..n { Z(x[2*i]) }"))


def test_copies_of_negative_length_fill_no_range():
    with pytest.raises((InputError, Undecided)):
        check("k < 0; l < 0", "each i in 1..l { Z(x[(i-1)*k+1..i*k]) }", "x[1..k*l]")


def test_numbered_wires_need_no_prover(monkeypatch):
    monkeypatch.setattr(prover, "_all_shown", None)
    check("", "Z(x[1..3], m) each i in 1..3 { H(x[i], y[i]) } W(m, y[1], y[2])", "y[3]")


def test_chains_and_halves_need_no_solver(monkeypatch):
    monkeypatch.setattr(cases, "solve", None)
    check("m >= 1", "each i in 1..m { T(d[i-1], d[i]) }", "d[0], d[m]")
    check("m <= n", "Z(d[1..m]) Z(d[m+1..n]) Z(d[1..n])", "")


@pytest.mark.parametrize(
    ("facts", "diagram", "wires"),
    [
        ("", "Z(y, m, x[1..n]) Z(m, a)", "y, x[1..n], a"),
        ("n >= 1", CHAIN, "c[0], c[n]"),
        ("m <= n", "Z(x[1..n]) Z(x[1..m])", "x[m+1..n]"),
        ("", "each i in 1..n { H(x[2*i-1], x[2*i]) }", "x[1..2*n]"),
        ("", "each i in 1..n { Z(x[i, 1..s[i]]) }", "x[1..n, 1..s]"),
        ("", "each i in 1..n { each j in 1..s[i] { Z(x[i, j]) } }", "x[1..n, 1..s]"),
    ],
)
def test_the_boundary_is_inferred(facts, diagram, wires):
    assert show_wires(boundary(context(facts), parse_items(diagram))) == wires


@pytest.mark.parametrize(
    ("facts", "diagram", "wires", "inner"),
    [
        ("", "Z(m, x) Z(m)", "m, absent", True),
        ("", "Z(m, x) Z(m)", "m, x", False),
        ("", CHAIN, "c[1..n-1]", True),
        ("", CHAIN, "c[1..n]", False),
        ("", "Z(m, m, x) + Z(x)", "m", True),
        ("", "{ Z(m, m, x) + Z(x) } Z(m)", "m", False),
        ("", "Z(m) + X(m)", "m", False),
        ("", "each i in 1..n { Z(m) }", "m", False),
        ("", "each i in 1..n { Z(m) Z(m) }", "m", False),
        ("", "Z(m, m, m)", "m", False),
    ],
)
def test_inner_wires(facts, diagram, wires, inner):
    assert are_inner(context(facts), parse_items(diagram), parse_wires(wires)) == inner


@pytest.mark.parametrize(
    ("pair", "apart"),
    [
        ("x, y", True),
        ("x, x", False),
        ("x, x[1]", True),
        ("x[1], x[2]", True),
        ("x[1..n], x[n+1..m]", True),
        ("x[1..n], x[n..m]", False),
        ("x[k], x[l]", False),
        ("x[2*k], x[2*l+1]", True),
        ("x[n+1..n], x[k]", True),
        ("e[1, 1..n], e[2, 1..n]", True),
        ("e[1, 1..n], e[1..n, 1]", False),
    ],
)
def test_disjoint_bundles(pair, apart):
    assert disjoint(context(), *parse_wires(pair)) == apart


def random_use(random):
    ends = ["0", "1", "1", "2", "n", "n", "n+1", "n-1", "m", "m+1", "n+m"]
    low, high = random.choice(ends), random.choice(ends)
    index = random.choice(["i", "i-1", "n+1-i", "2*i", "2*i-1", "i+m", "1", "2*i..2*i+1", "i..i+1"])
    index = random.choice([index, index, index, "mod(i, n+1)", "if(i == n, 1, i+1)"])
    forms = [f"Z(x[{low}])", f"Z(x[{low}..{high}])", f"each i in {low}..{high} {{ Z(x[{index}]) }}"]
    return random.choice(forms)


def counts_at_small_sizes(items):
    for n, m in product(range(5), repeat=2):
        nodes = expand(items, {"n": Num(n), "m": Num(m)})
        yield Counter(wire for node in nodes for wire in node.wires)


def test_what_is_accepted_agrees_with_writing_out(monkeypatch):
    monkeypatch.setattr(counting, "find_values", lambda *_: None)
    accepted = Counter()
    for seed in range(40):
        random = Random(seed)
        items = parse_items(" ".join(random_use(random) for _ in range(3)))
        counts = list(counts_at_small_sizes(items))
        try:
            check_wiring(context(), items, ())
        except (InputError, Undecided):
            accepted[False] += 1
            continue
        accepted[True] += 1
        assert all(k <= 2 for count in counts for k in count.values()), seed
        if are_inner(context(), items, wires := parse_wires("x[2]")):
            assert all(count[wires[0]] in (0, 2) for count in counts), seed
    assert min(accepted[True], accepted[False]) >= 8
