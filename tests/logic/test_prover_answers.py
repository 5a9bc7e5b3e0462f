"""The prover's entry points: what they refuse, and what they ask of z3."""

from fractions import Fraction

import pytest
import z3
from logic_support import condition, context, label

from verifier import limits
from verifier.diagram.labels import Apply, Num, Over, Var
from verifier.errors import Undecided
from verifier.logic import prover, solver
from verifier.logic.prover import defined, differentiable, entails, equal, has_type


@pytest.mark.parametrize("error", [Undecided("out of effort"), RecursionError()])
@pytest.mark.parametrize("inner", ["digest", "_all_shown"])
def test_running_out_of_effort_or_stack_proves_nothing(inner, error, monkeypatch):
    def fail(*_):
        raise error

    ctx = context(f"t > 1; v == {len(inner + str(error))}")  # new to the caches
    monkeypatch.setattr(prover, inner, fail)
    assert not entails(ctx, condition("t > 0"))
    assert not defined(ctx, label("1/t"))


def test_every_fact_of_a_long_context_is_known():
    ctx = context(";".join(f"k != {k}" for k in range(40)))
    assert entails(ctx, condition("k < 0 or k > 39"))
    assert not entails(ctx, condition("k < 0 or k > 40"))


@pytest.mark.parametrize(
    ("expr", "declared"),
    [
        (label("sum(i in 1..n: sum(j in 1..i: i*j))"), True),
        (label("sum(i in 1..n: nobody)"), False),
        (label("f(t)"), True),
        (label("f(nobody)"), False),
        (Var("f"), False),
        (Apply(Var("a"), 0, Var("t")), False),
        (Var("w", (Var("nobody"),)), False),
        (Over("sum", "i", Num(1), Var("nobody"), Num(1)), False),
    ],
)
def test_each_name_is_used_as_it_was_declared(expr, declared):
    assert prover._declared(context(), expr) == declared


def test_equality_and_types():
    assert equal(context(), label("t + u"), label("u + t"))
    assert not equal(context(), label("n"), label("n + 1"))
    assert not has_type(context(), label("t"), "function")


@pytest.mark.parametrize(
    ("facts", "text", "var", "smooth"),
    [
        ("", "a^2", "a", False),
        ("", "sqrt(u)*t", "t", True),
        ("", "t + sqrt(t^2)", "t", False),
        ("", "f(t^2)", "t", True),
        ("", "f(sqrt(t^2))", "t", False),
        ("", "sum(i in 1..n: sqrt(t^2 + i))", "t", True),
        ("", "sum(i in 0..n: sqrt(t^2 + i))", "t", False),
        ("", "sum(i in 0..n: sqrt(t^2 + n - i + 1))", "t", True),
        ("", "sum(i in 0..n: sqrt(t^2 + n - i))", "t", False),
        ("", "sum(i in 0..2: sqrt(t^2 + (i - 1)^2))", "t", False),
        ("", "sum(i in 0..n: sqrt(t^2 + (2*i - 1)^2))", "t", True),
        ("k > 0", "sum(k in 0..1: sqrt(t^2 + k))", "t", False),
        ("", "if(n > 0, sqrt(t^2 + n), t)", "t", True),
        ("", "if(n > 0, t, sqrt(t^2 + n))", "t", False),
        ("t >= 0", "t^(3/2)", "t", False),
        ("t > 0", "t^(3/2)", "t", True),
        ("t > 0", "sqrt(I*t)", "t", True),
        ("t > 0", "(I*t)^(1/3)", "t", True),
        ("t == 0", "sqrt(1 + I*t)", "t", True),
        ("t > 0", "t^u", "t", True),
        ("t == 0", "(1 + I*t)^u", "t", False),
        ("", "(1 + sqrt(t^2))^u", "t", False),
    ],
)
def test_smoothness_inside_sums_branches_and_powers(facts, text, var, smooth):
    assert differentiable(context(facts), label(text), var) == smooth


def ask(text, nlsat=False, effort=10**6):
    return solver._ask.__wrapped__(text, nlsat, effort)


def test_values_from_z3_are_exact_near_or_left_out():
    assert ask("(declare-const k Int) (assert (= (* 2 k) 6))") == ("sat", {"k": 3})
    _, values = ask("(declare-const x Real) (assert (= (* x x) 2))", nlsat=True)
    assert abs(values["x"] ** 2 - 2) < Fraction(1, 10**15)
    assert ask(f"(declare-const k Int) (assert (= k {10**2000}))") == ("sat", {})


def test_z3_that_gives_up_or_cannot_read_answers_unknown():
    text = "(declare-const x Real) (declare-const y Real) (assert (< (+ (* x x) (* y y)) 0))"
    assert ask(text, nlsat=True)[0] == "unsat"
    assert ask(text, nlsat=True, effort=1)[0] == "unknown"
    assert ask("(assert false) (assert nobody)")[0] == "unknown"


def test_z3_is_bounded_in_time_and_leaves_ctrl_c_alone(monkeypatch):
    settings = {}
    monkeypatch.setattr(z3.Solver, "set", lambda _, **given: settings.update(given))
    ask("(assert true)")
    assert settings == {"rlimit": 10**6, "timeout": limits.SOLVER_SECONDS * 1000, "ctrl_c": False}


def test_only_nonlinear_questions_go_to_nlsat(monkeypatch):
    monkeypatch.setattr(z3, "SimpleSolver", None)
    assert ask("(assert false)", nlsat=True)[0] == "unsat"


@pytest.mark.parametrize(
    ("text", "attempts"),
    [
        ("k + l > 0", [("Int", False, 3000)]),
        ("t*u > 1", [("Real", True, 3000)]),
        ("k*l > 1", [("Int", False, 100), ("Real", True, 3000)]),
    ],
)
def test_what_z3_is_asked_before_the_prover_gives_up(text, attempts, monkeypatch):
    asked = []

    def record(lines, *how):
        asked.append(("Int" if "Int" in lines else "Real", *how))
        return "unknown", {}

    monkeypatch.setattr(solver, "_ask", record)
    _, normal = prover.digest(context())
    with pytest.raises(Undecided, match="gave up"):
        solver.solve([normal(condition(text))], effort=3000)
    assert asked == attempts


def test_a_label_is_not_smooth_in_an_index():
    assert not prover._smooth(context("n >= 1"), label("s[n]"), "n")
