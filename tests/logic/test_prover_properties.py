"""Whatever is true at some point must never be refuted.

Each trial picks a point, and then facts that hold there as tightly as they can: a label is said to
equal its own value, or another label with that value. ZXV_TRIALS sets a longer run.
"""

import os
from contextlib import suppress
from random import Random

import pytest
from logic_support import PARAMS, Unclear, Undefined, condition, fraction, label, mp, truth, value

from verifier import limits
from verifier.diagram.labels import (
    FALSE,
    Num,
    Op,
    Var,
    add,
    all_of,
    compare,
    free_names,
    mul,
    negation,
)
from verifier.diagram.printer import show_expr
from verifier.errors import Undecided
from verifier.logic import balls, cases
from verifier.logic.algebra import PLAIN, Algebra
from verifier.logic.context import Context
from verifier.logic.lemmas import lemmas
from verifier.logic.normal import Normaliser
from verifier.logic.prover import defined, entails, find_values, has_type

TRIALS = int(os.environ.get("ZXV_TRIALS", "12"))
COMPLEX = ["0", "0", "1", "-1", "I", "-I", "2", "1/2", "-4", "1+I", "I*pi", "-1/4"]
REAL = ["0", "1", "-1", "2", "1/2", "pi", "-pi", "pi/2", "2*pi", "pi/3", "-pi/4", "3*pi"]
INTEGER = ["0", "1", "-1", "2", "-2", "3", "-3", "4", "7", "-5"]
VALUES = {"complex": COMPLEX, "real": REAL, "integer": INTEGER, "size": "00112345", "bit": "01"}

# Each theme is a grammar, in which @ stands for a smaller label.
RING = ["@ + @", "@ - @", "@ * @", "-@"]
THEMES = {
    "roots": (
        "a a b t 0 1 -1 2 I 1/2 -4",
        [*RING, "@ / @", "1/@", "sqrt(@)", "sqrt(@)", "conj(@)", "@^2", "@^(1/3)", "@^(-1/2)"],
    ),
    "angles": (
        "t u t k p pi pi/2 pi/3 2 1/2 a",
        [*RING, "exp(I*@)", "cos(@)", "sin(@)", "exp(I*pi*@)", "exp(@)", "conj(@)", "sqrt(@)"],
    ),
    "integers": (
        "k l n m p 1 2 3 -1",
        [*RING, "div(@, 2)", "mod(@, 2)", "mod(@, 3)", "div(@, 4)", "div(@, @)", "mod(@, @)"]
        + ["bitlength(@)", "2^@", "(-1)^@", "@/2", "if(@ < @, @, @)", "exp(I*pi*@/2)"],
    ),
    "powers": (
        "a t k n m p 0 2 -1 -2 1/2 I sqrt(2)",
        [*RING, "@^@", "@^n", "@^k", "2^@", "1/@", "exp(@)", "conj(@)", "sqrt(@)"],
    ),
    "sums": (
        "n m k 1 2 0 x[1] x[n] w[m] sum(x[1..n]) sum(x[1..m])",
        [*RING, "sum(i in @..@: #)", "sum(i in 1..n: #)", "sum(i in 1..@: #)", "x[@]"]
        + ["if(all(i in @..@: # != @), @, @)", "if(all(i in 1..n: # == @), 1, 0)", "div(@, 2)"],
    ),
    "functions": (
        "t u a p q 0 1 pi",
        [*RING, "f(@)", "g(@)", "g'(@)", "conj(@)", "1/@", "if(@ == @ or @ > 0, @, @)"],
    ),
}
BODIES = ["i", "x[i]", "x[i+m]", "x[n+1-i]", "w[i]*x[i]", "i*i", "if(i < @, @, i)", "div(i, @)"]
BODIES += ["if(i == @, x[i], 0)", "@*x[i]", "sum(j in 1..i: x[j]*i)", "(-1)^i", "if(@ <= i, 1, 0)"]


def random_text(random, theme, depth):
    leaves, forms = THEMES[theme]
    if depth == 0 or random.random() < 0.15:
        return random.choice(leaves.split())
    form = random.choice(forms).replace("#", random.choice(BODIES))
    head, *rest = form.split("@")
    return head + "".join(f"({random_text(random, theme, depth - 1)}){part}" for part in rest)


def random_point(random):
    """The values, and each scalar's value as a label."""
    written = {
        p.name: label(random.choice(VALUES[p.type]))
        for p in PARAMS
        if p.type in VALUES and not p.shape
    }
    point = {name: value(text, {}) for name, text in written.items()}
    for p in PARAMS:
        if p.shape:
            copies = range(int(point["n"].real))
            point[p.name] = [value(label(random.choice(VALUES[p.type])), {}) for _ in copies]
    point["f"] = lambda order, t: mp.j**order * mp.exp(mp.j * t)
    point["g"] = lambda order, t: [t * t, 2 * t, 2][order]
    return point, written


def exact(number):
    for unit in (label("1"), label("pi"), label("sqrt(2)")):
        scaled = number / value(unit, {})
        re, im = fraction(mp.mpc(scaled.real)), fraction(mp.mpc(scaled.imag))
        if re is not None and im is not None:
            return mul(add(re, mul(im, Op("I"))), unit)
    return None


def true_facts(random, theme, point, written):
    depths = (0, 1, 1) if theme == "sums" else (1, 2, 2, 3)
    labels = [label(random_text(random, theme, random.choice(depths))) for _ in range(5)]
    facts = []
    for one in labels:
        with suppress(Undefined, Unclear):
            others = [exact(value(one, point)), random.choice(labels), label("0")]
            for other in filter(None, others):
                fact = compare(one, random.choice(["==", "==", "<", "<=", ">", ">="]), other)
                if (holds := truth(fact, point)) is not None and random.random() < 0.6:
                    facts.append(fact if holds else negation(fact))
    facts = random.sample(facts, min(len(facts), random.randint(1, 4)))
    for name in sorted(free_names(*facts) & set(written)):
        pins = [["=="], ["<=", ">="], [">="], [], []][random.randrange(5)]
        pins = [compare(Var(name), op, written[name]) for op in pins]
        facts += [pin for pin in pins if truth(pin, point)]
    random.shuffle(facts)
    return labels, facts


@pytest.fixture
def no_sampling(monkeypatch):
    """Sampling answers most false questions, and would hide a fault behind it."""
    monkeypatch.setattr(cases, "fails_somewhere", lambda *_: False)
    monkeypatch.setattr(limits, "SOLVER_SECONDS", 1)
    monkeypatch.setattr(limits, "PROVER_CASES", 60)


@pytest.mark.parametrize("theme", THEMES)
def test_facts_that_hold_at_a_point_are_not_refuted(theme, no_sampling):
    for seed in range(TRIALS):
        random = Random(f"{theme} {seed}")
        point, written = random_point(random)
        _, facts = true_facts(random, theme, point, written)
        story = f"seed {seed}: {show_expr(all_of(*facts))} at {written}"
        cut = random.randint(0, len(facts))
        goal = negation(all_of(*facts[cut:])) if facts[cut:] else FALSE
        assert not entails(Context(PARAMS).assume(*facts[:cut]), goal), story


@pytest.mark.parametrize("theme", THEMES)
def test_a_label_has_no_type_that_its_value_lacks(theme, no_sampling):
    for seed in range(TRIALS // 2):
        random = Random(f"types {theme} {seed}")
        point, written = random_point(random)
        labels, facts = true_facts(random, theme, point, written)
        ctx = Context(PARAMS).assume(*facts[:2])
        for one in labels[:2]:
            story = f"seed {seed}: {show_expr(one)} if {show_expr(all_of(*ctx.facts))} at {written}"
            try:
                number = value(one, point)
            except Undefined:
                assert not defined(ctx, one), story
            except Unclear:
                continue
            else:
                whole = number == int(number.real)
                lacks = "real" if number.imag else "integer" if not whole else "size"
                lacks = "bit" if whole and number.real > 1 else lacks
                assert number in (0, 1) or not has_type(ctx, one, lacks), story


@pytest.mark.parametrize("theme", ["roots", "angles", "integers", "powers"])
def test_values_that_are_found_meet_the_condition(theme):
    found = 0
    for seed in range(TRIALS // 2):
        random = Random(f"values {theme} {seed}")
        wanted = all_of(*true_facts(random, theme, *random_point(random))[1])
        with suppress(Undecided, Unclear):
            values = find_values(Context(PARAMS), wanted)
            assert values is not None, show_expr(wanted)
            point = {var.name: value(number, {}) for var, number in values.items()}
            assert truth(wanted, point), show_expr(wanted)
            found += 1
    assert found >= TRIALS // 4


def normal_form(expr):
    return Normaliser(Algebra(), {param.name: param for param in PARAMS})(expr)


def at_point(poly, point, written):
    """The polynomial with every parameter replaced by its value; functions stay."""
    values = {
        normal_form(Var(name)).factors[0]: normal_form(text) for name, text in written.items()
    }
    for name in "wx":
        for i, entry in enumerate(point[name], 1):
            values[normal_form(Var(name, (Num(i),))).factors[0]] = normal_form(exact(entry))
    return Algebra(values).rebuild(poly)


def normal_forms(theme, count):
    for seed in range(count):
        random = Random(f"forms {theme} {seed}")
        point, written = random_point(random)
        one = label(random_text(random, theme, 2 if theme == "sums" else 3))
        with suppress(Undefined, Unclear, Undecided):
            expected = complex(value(one, point))
            poly = normal_form(one)
            yield poly, expected, point, written, f"seed {seed}: {show_expr(one)} at {written}"


@pytest.mark.parametrize("theme", [theme for theme in THEMES if theme != "functions"])
def test_a_normal_form_keeps_its_value(theme):
    compared = 0
    for poly, expected, point, written, story in normal_forms(theme, 5 * TRIALS):
        with suppress(Undecided):
            ball = balls.enclose(at_point(poly, point, written))
            if ball.rad() < 1e-6:
                assert complex(ball) == pytest.approx(expected, abs=1e-5), story
                compared += 1
    assert compared >= 2 * TRIALS


@pytest.mark.parametrize("theme", ["angles", "integers", "powers", "sums"])
def test_every_lemma_is_true(theme):
    checked = 0
    spoken = normal_form(condition("t + u >= k" if theme == "angles" else "1 >= 0"))
    for poly, _, point, written, story in normal_forms(theme, TRIALS):
        with suppress(Undecided):
            for lemma in lemmas([PLAIN.atom("zero", "bit", poly), spoken])[:40]:
                if all(atom.kind != "witness" for atom in lemma.atoms):
                    assert at_point(lemma, point, written).number != 0, story
                    checked += 1
    assert checked


def test_the_evaluator_knows_the_branches_and_the_gaps():
    assert truth(condition("sqrt(-4) == 2*I and 0^0 == 1 and mod(-1, 3) == 2"), {})
    assert truth(condition("1/0 == 1/0"), {}) is None
    assert truth(condition("I > 0"), {}) is None
    assert truth(condition("1/0 == 1 or 1 == 1"), {})
