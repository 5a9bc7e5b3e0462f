"""Random labels, diagrams and rules, against plain floating point."""

from random import Random

import floats
import numpy as np
import oracle
import pytest
import random_diagrams as generate
from hypothesis import assume, given, reject, settings
from hypothesis import strategies as st
from random_diagrams import PARAMS, VALUES

import verifier
from verifier.diagram.labels import Var, subterms
from verifier.diagram.parser import parse_label
from verifier.diagram.terms import Param
from verifier.errors import Undecided
from verifier.semantics.constants import is_zero
from verifier.semantics.contraction import contract
from verifier.semantics.decide import decide
from verifier.semantics.dense import spanning_pairs
from verifier.semantics.entries import Sides
from verifier.semantics.points import Point
from verifier.semantics.scalars import Scalars
from verifier.semantics.sweep import sweep

randoms = st.integers(0, 2**32).map(Random)
DECLARED = tuple(Param(*pair) for pair in PARAMS.items())
often = settings(max_examples=4 * settings().max_examples)
seldom = settings(max_examples=settings().max_examples // 3)


def some_values(random):
    texts = {name: random.choice(choices) for name, choices in VALUES.items()}
    numbers = {name: floats.value(text) for name, text in texts.items()}
    return texts, {**numbers, "f": generate.function}


def some_wires(random, most=4):
    return [f"x{k}" for k in range(random.randint(0, most))]


def as_array(entries, width, values):
    array = np.zeros((2,) * width, complex)
    for word, entry in entries.items():
        array[word] = oracle.number(entry.expr(), values)
    return array


@often
@given(randoms)
def test_a_label_keeps_its_value_in_the_ring(random):
    label = parse_label(generate.label(random, 4))
    texts, values = some_values(random)
    point = Point(DECLARED, {Var(name): parse_label(text) for name, text in texts.items()})
    try:
        exact = point.label(label)
        expected = oracle.number(label, values)
        parts = [oracle.number(part, values) for part in subterms(label)]
        again = point.at(Scalars(DECLARED).label(label))
    except (Undecided, ArithmeticError):
        reject()
    assume(all(part == 0 or 1e-5 < abs(part) < 1e5 for part in parts))  # else floats mislead
    assert floats.close(oracle.number(exact.expr(), {}), expected)
    assert floats.close(oracle.number(again.expr(), {}), expected)


@often
@given(randoms)
def test_a_constant_is_zero_only_if_its_float_is(random):
    label = parse_label(generate.label(random, 3, names=()))
    try:
        zero, expected = is_zero(Scalars().label(label)), oracle.number(label, {})
    except (Undecided, ArithmeticError):
        reject()
    assert abs(expected) < 1e-4 if zero else True
    assume(all(abs(oracle.number(part, {})) < 1e3 for part in subterms(label)))
    assert zero or expected != 0


@given(randoms)
def test_a_diagram_contracts_to_the_oracles_tensor(random):
    wires = some_wires(random)
    diagram = verifier.parse(generate.diagram(random, wires, 2), params=PARAMS, outputs=wires)
    entries = contract(Scalars(DECLARED), diagram.items, diagram.outputs)
    _, values = some_values(random)
    expected = oracle.evaluate(diagram.items, diagram.outputs, values)
    assert floats.close(as_array(entries, len(wires), values), expected)


def check_spanning(pairs, rule, values):
    """Each pair is a pair of entries, and together they have the rank of all."""
    left, right = floats.sides(rule, values)
    found = [[oracle.number(side.expr(), values) for side in pair[1:]] for pair in pairs]
    for (word, *_), pair in zip(pairs, found, strict=True):
        assert floats.close(pair, [left[word], right[word]])
    every = np.stack([left.ravel(), right.ravel()], axis=1)
    basis = np.array([[0, 0], *found])
    assert floats.close(every @ np.linalg.pinv(basis, 1e-10) @ basis, every)


@seldom
@given(randoms)
def test_the_sweep_spans_all_entries(random):
    wires = some_wires(random)
    texts = [generate.diagram(random, wires) for _ in range(2)]
    rule = verifier.rule(*texts, params=PARAMS, outputs=wires)
    sides = Sides.of(Scalars(DECLARED), rule.left.items, rule.right.items, rule.boundary)
    check_spanning(sweep(sides.ring, sides.left, sides.right, False), rule, some_values(random)[1])


@seldom
@given(randoms)
def test_the_coarse_sweep_tells_just_the_same_sides_apart(random):
    wires = some_wires(random)
    one, two = (generate.diagram(random, wires) for _ in range(2))
    for other in (two, f"{one} + {two} - {two}"):
        rule = verifier.rule(one, other, params=PARAMS, outputs=wires)
        ring = Scalars(DECLARED)
        sides = Sides.of(ring, rule.left.items, rule.right.items, rule.boundary)
        left, right = (contract(ring, s.items, rule.boundary) for s in (rule.left, rule.right))
        parts = sweep(ring, sides.left, sides.right, True)
        assert all(a == b for _, a, b in parts) == (left == right)


@pytest.mark.parametrize("order", [4, 32])
@given(random=randoms)
def test_integer_arrays_span_all_entries(order, random):
    wires = some_wires(random, 5)
    texts = [generate.spiders(random, wires, random.randint(2, 8), order) for _ in range(2)]
    rule = verifier.rule(*texts, outputs=wires)
    sides = Sides.of(Scalars(), rule.left.items, rule.right.items, rule.boundary)
    check_spanning(spanning_pairs(sides.ring, *sides.left, *sides.right), rule, {})


@seldom
@given(randoms)
def test_a_verdict_agrees_with_the_oracle(random):
    """The sides are one diagram in two contexts that are small enough often to agree."""
    wires = some_wires(random, 2)
    common = generate.diagram(random, [*wires, "p"], 0)
    labels = {"angles": ["0", "pi", "s", "b*pi", "k*pi"], "boxes": ["1", "a", "b", "k"]}
    texts = [f"{common} {generate.node(random, ['p'], **labels)}" for _ in range(2)]
    where = random.sample(["a == 1", "a != 0", "b == 0", "k == 1", "k > 0", "sin(s) == 0"], 2)
    up_to = random.choice([None, "scalar", "phase"])
    rule = verifier.rule(*texts, params=PARAMS, outputs=wires, where=where, up_to=up_to)
    decision = decide(rule)
    assume(decision.verdict != "unknown")
    if decision.counterexample:
        assert not floats.related(
            *floats.check_counterexample(rule, decision.counterexample), up_to
        )
    else:
        for values in floats.allowed_values(rule, 4):
            assert floats.related(*floats.sides(rule, values), up_to)
