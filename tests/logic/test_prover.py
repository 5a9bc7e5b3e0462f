"""What the prover must show, each beside a near miss that it must not."""

import subprocess
import sys

import pytest
from logic_support import condition, context, label, truth, value

from verifier.diagram.labels import FALSE, Var
from verifier.errors import Undecided
from verifier.logic import cases, prover, solver
from verifier.logic.prover import defined, differentiable, entails, equal, find_values, has_type

CARRY = "mod(mod(k, 2)*mod(l, 2) + c*mod(k, 2) + c*mod(l, 2), 2)"
HALVES = "sum(x[1..div(n, 2)]) + sum(i in 1..div(n, 2): x[div(n, 2) + i])"

# Facts, a condition that follows, and one that does not. None of these may need the solver.
EASY = [
    ("", "(a + b)^2 == a^2 + 2*a*b + b^2", "(a + b)^2 == a^2 + b^2"),
    ("", "a - a == 0", "a/a == 1"),
    ("", "0*a == 0", "0*(1/a) == 0"),
    ("a != 0", "a/a == 1", "b/b == 1"),
    ("a != 0", "1/(1/a) == a", "1/(a + 1) != 0"),
    ("a != 0; b != 0", "a*b != 0", "a + b != 0"),
    ("a*b == 0; a != 0", "b == 0", "a == 1"),
    ("1/a == 2", "a == 1/2", "a == 2"),
    ("1/a != 2", "a != 0", "a != 2"),
    ("a == 0 or 1/a == 2", "2*a*a == a", "a != 0"),
    ("", "a == 0 or a/a == 1", "a == 1 or a/a == 1"),
    ("", "if(a == 0, 1, a/a) == 1", "if(a == 1, 1, a/a) == 1"),
    ("", "a == b or a != b", "a <= b or a > b"),
    ("", "t <= u or t > u", "t < u or t > u"),
    ("a > 0", "conj(a) == a", "a > 1"),
    ("", "t*t >= 0", "a*a >= 0"),
    ("", "sqrt(a)^2 == a", "sqrt(a^2) == a"),
    ("", "sqrt(4*a) == 2*sqrt(a)", "sqrt(a*b) == sqrt(a)*sqrt(b)"),
    ("", "sqrt(-4) == 2*I", "sqrt(-a) == I*sqrt(a)"),
    ("t >= 0", "conj(sqrt(t)) == sqrt(t)", "conj(sqrt(u)) == sqrt(u)"),
    ("", "sqrt(2)*sqrt(3) == sqrt(6)", "sqrt(2) == 1.41421356237309504880168872420969807856967"),
    ("", "pi > 3.14159", "pi == 3.14159265358979323846264338327950288419716939937510"),
    ("", "cos(a)^2 + sin(a)^2 == 1", "cos(a)*conj(cos(a)) + sin(a)*conj(sin(a)) == 1"),
    ("", "exp(I*(t + 2*pi*k)) == exp(I*t)", "exp(I*(t + 2*pi*u)) == exp(I*t)"),
    ("", "exp(I*k*t)^n == exp(I*n*k*t)", "sqrt(exp(2*I*t)) == exp(I*t)"),
    ("", "exp(I*t)*conj(exp(I*t)) == 1", "exp(I*a)*conj(exp(I*a)) == 1"),
    ("t + u == pi", "exp(I*t)*exp(I*u) == -1", "exp(I*t) == exp(I*u)"),
    ("", "exp(I*pi*(k*k + 3*l)) == exp(I*pi*(k - l))", "exp(I*pi*k*k/2) == exp(I*pi*k/2)"),
    ("", "exp(I*pi*mod(k + l, 2)) == (-1)^k*(-1)^l", "exp(I*pi*mod(k, 3)) == (-1)^k"),
    ("", "exp(I*pi*p) == 1 - 2*p", "exp(I*pi*k) == 1 - 2*k"),
    ("", "exp(I*pi*(p + q)) == exp(I*pi*(p + q - 2*p*q))", "p + q == p + q - 2*p*q"),
    ("", "exp(I*t*sum(x[1..n]))*exp(I*t*sum(i in 1..n: 1 - x[i])) == exp(I*n*t)", "x[1] <= 1"),
    ("", "sqrt(2)^(n - 2)*sqrt(2)^(m - 2) == sqrt(2)^(n + m)/4", "sqrt(2)^(n - 2) == 2^(n - 2)"),
    ("", "sqrt(2)^(2*n)*(1/2)^n == 1", "(1/sqrt(2))^n == (1/2)^n"),
    ("", "(a*b)^n == a^n*b^n", "a^k*a^(-k) == 1"),
    ("", "a^(n + 1) == a*a^n", "a^(n - 1)*a == a^n"),
    ("", "a^n*a^m == a^(n + m)", "a^n*a^m == a^(n*m)"),
    ("a != 0", "a^n*(1/a)^n == 1", "b^n*(1/b)^n == 1"),
    ("a != 0", "a^(k - 1)*a == a^k", "a^(k - 1) == a^k"),
    ("1 <= m <= n", "a == 0 or a^(n - m) != 0", "a != 0 or a^(n - m) == 0"),
    ("", "bitlength(2*n + 1) == bitlength(n) + 1", "bitlength(2*n) == bitlength(n) + 1"),
    ("", "2^k > 0", "2^k >= 1"),
    ("t^2 == 1", "cos(t) == cos(1)", "sin(t) == sin(1)"),
    ("a^2 == 3*a - 2", "exp(2*I*pi*a) == 1", "a == 2"),
    ("", "0^0 == 1", "0^n == 0"),
    (
        "",
        "if(mod(n + 1, 2) == 0, 1, 3)*(1/2)^(n + 1) == if(mod(n, 2) == 0, 3/2, 1/2)*(1/2)^n",
        "if(mod(n + 1, 2) == 0, 1, 3)*(1/2)^(n + 1) == if(mod(n, 2) == 1, 3/2, 1/2)*(1/2)^n",
    ),
    ("", "if(mod(n, 2) == 0, 1, -1) == (-1)^n", "if(mod(n, 4) == 0, 1, -1) == (-1)^n"),
    ("n >= 1", "n - 1 >= 0", "n - 2 >= 0"),
    ("n != 0", "n >= 1", "n != 3"),
    ("1 <= k <= m; m <= n", "k <= n", "k < n"),
    ("", "2*k != 1", "2*t != 1"),
    ("", "k == 2*div(k, 2) + mod(k, 2)", "k == 2*div(k, 2)"),
    ("", "mod(-1, 3) == 2 and div(-1, 3) == -1", "div(k, n) == div(k, n)"),
    ("", "n == 0 or n == 1 or n >= 2", "n == 0 or n >= 2"),
    ("n >= 1", "n == 1 or (n >= 2 and mod(n, 2) == 0) or (n >= 2 and mod(n, 2) == 1)", "n > 1"),
    ("n >= 2", "1 <= div(n, 2) < n", "2 <= div(n, 2)"),
    ("n >= 1; 0 <= k < 2^n", "0 <= div(k, 2) < 2^(n - 1)", "div(k, 2) < 2^(n - 2)"),
    ("n >= 1", "bitlength(n) == bitlength(div(n, 2)) + 1", "bitlength(m) >= 1"),
    ("n >= 2", "bitlength(div(n, 2)) >= 1", "bitlength(div(n, 2)) >= 2"),
    ("", "n < 2^bitlength(n)", "n + 1 < 2^bitlength(n)"),
    ("", f"div(k + l + c, 2) == div(k, 2) + div(l, 2) + {CARRY}", f"div(k + l + c, 2) == {CARRY}"),
    ("", "mod(k + l + c, 2) == mod(mod(k, 2) + mod(l, 2) + c, 2)", "mod(k + l, 2) == mod(k, 2)"),
    ("mod(n, 2) == 0", f"sum(x[1..n]) == {HALVES}", "sum(x[1..n]) == 2*sum(x[1..div(n, 2)])"),
    ("mod(n, 2) == 1", f"sum(x[1..n]) == {HALVES} + x[n]", f"sum(x[1..n]) == {HALVES}"),
    ("", "0 <= sum(x[1..n]) <= n", "sum(x[1..n]) < n"),
    ("", "sum(x[1..n]) < 2^bitlength(n)", "sum(x[1..n]) < 2^(bitlength(n) - 1)"),
    ("n == 1", "sum(x[1..n]) == x[1]", "sum(x[1..n]) == 1"),
    ("", "sum(i in 1..n: a) == n*a", "sum(i in 1..k: a) == k*a"),
    ("", "sum(i in 1..n: i) == n*(n + 1)/2", "sum(i in 1..k: i) == k*(k + 1)/2"),
    ("", "all(i in 1..0: 1/0 == 2)", "all(i in 1..n: w[i] != 0)"),
    ("t == u", "f(t) == f(u)", "f(t) == f'(t)"),
    ("", "conj(g(t)) == g(t)", "conj(f(t)) == f(t)"),
]
HARD = [
    (
        "n >= 2",
        "0 <= sum(i in 1..div(n, 2): x[div(n, 2) + i]) < 2^bitlength(div(n, 2))",
        "sum(x[1..n]) < 2^bitlength(div(n, 2))",
    ),
    ("w[1..n] != 0; 1 <= k <= n", "w[k]/w[k] == 1", "w[k + 1] != 0"),
    ("cos(t) == cos(u); sin(t) == sin(u)", "exp(I*t) == exp(I*u)", "t == u"),
    ("0 <= k < 2^n; 0 <= l < 2^n", "k + l + c < 2^(n + 1)", "k + l + c + 1 < 2^(n + 1)"),
    ("a^2 == 1", "a == 1 or a == -1", "a == 1"),
    ("a^2 + a + 1 == 0", "a^3 == 1", "a == exp(2*pi*I/3)"),
    ("t*t + u*u == 0", "t == 0", "a*a + b*b != 0 or a == 0"),
    ("", "t*t + 1 != 0", "a*a + 1 != 0"),
    ("", "a*conj(a) >= 0", "a*conj(a) > 0"),
    ("", "2 + exp(I*t) != 0", "1 + exp(I*t) != 0"),
    ("", "-1 <= cos(t) <= 1", "cos(t) < 1"),
    ("0 < t < pi", "sin(t) > 0", "cos(t) > 0"),
    ("exp(I*t) == -1", "cos(t) == -1", "t == pi"),
    ("exp(I*t) == 1", "exp(I*t/2)^2 == 1", "exp(I*t/2) == 1"),
    ("t >= 0", "sqrt(t*t) == t", "sqrt(u*u) == u"),
    ("", "k*k != 2", "t*t != 2"),
    ("", "mod(k*(k + 1), 2) == 0", "mod(k*(k + 1), 4) == 0"),
    ("n >= 1", "0 <= mod(k, n) < n", "mod(k, n) < n - 1"),
    ("m <= n", "2^m <= 2^n and bitlength(m) <= bitlength(n)", "bitlength(m) < bitlength(n)"),
    ("x[1..n] == 0", "sum(x[1..n]) == 0", "n == 0"),
    ("n >= 1; sum(x[1..n]) == 0", "x[1] == 0", "n == 1"),
]


@pytest.fixture
def no_solver(monkeypatch):
    def refuse(*_):
        raise AssertionError("an easy question reached z3")

    monkeypatch.setattr(cases, "solve", refuse)


@pytest.mark.parametrize(("facts", "true", "false"), EASY)
def test_easy_questions_are_settled_without_the_solver(facts, true, false, no_solver):
    assert entails(context(facts), condition(true))
    assert not entails(context(facts), condition(false))


@pytest.mark.parametrize(("facts", "true", "false"), HARD)
def test_hard_questions(facts, true, false):
    assert entails(context(facts), condition(true))
    assert not entails(context(facts), condition(false))


@pytest.mark.parametrize(("facts", "false"), [(row[0], row[2]) for row in EASY + HARD])
def test_no_near_miss_rests_on_sampling(facts, false, monkeypatch):
    monkeypatch.setattr(cases, "fails_somewhere", lambda *_: False)
    unseen = context(facts).assume(condition("v == v"))  # not the context in the caches
    assert not entails(unseen, condition(false))


@pytest.mark.parametrize(
    ("facts", "text", "has", "lacks"),
    [
        ("", "p*q", "bit", None),
        ("", "mod(k, 2)", "bit", None),
        ("", "p + q", "size", "bit"),
        ("", "n - 1", "integer", "size"),
        ("", "2^n", "size", "bit"),
        ("", "2^k", "real", "integer"),
        ("n >= 1", "2^(n - 1) - 1", "size", "bit"),
        ("", "2^(n - 1)", "real", "integer"),
        ("", "n/2", "real", "integer"),
        ("mod(n, 2) == 0", "n/2", "size", "bit"),
        ("", "k*pi/pi", "integer", "size"),
        ("", "cos(t)", "real", "integer"),
        ("", "sqrt(t)", "complex", "real"),
        ("", "sum(x[1..n])", "size", "bit"),
        ("", "1/t", None, "complex"),
        ("", "0^k", None, "complex"),
        ("", "a^t", None, "complex"),
        ("", "f(a)", None, "complex"),
        ("", "w[n]", None, "complex"),
        ("", "bitlength(k)", None, "integer"),
        ("", "nobody", None, "complex"),
        ("", "w", None, "complex"),
    ],
)
def test_types(facts, text, has, lacks):
    assert has is None or has_type(context(facts), label(text), has)
    assert lacks is None or not has_type(context(facts), label(text), lacks)


def test_an_undefined_label_does_not_equal_itself():
    assert not equal(context(), label("1/a"), label("1/a"))
    assert equal(context("a != 0"), label("1/a"), label("1/a"))
    assert defined(context("w[1..n] != 0"), label("sum(i in 1..n: 1/w[i])"))


@pytest.mark.parametrize(
    ("facts", "text", "smooth"),
    [
        ("", "exp(I*k*t)*f(2*t + u)", True),
        ("t != 0", "1/t", True),
        ("", "1/t", False),
        ("t > 0", "sqrt(t)", True),
        ("t >= 0", "sqrt(t)", False),
        ("t < 0", "sqrt(t)", True),
        ("t == 0", "sqrt(I*t - 1)", False),
        ("", "sqrt(exp(I*t))", False),
        ("t == 0", "f(I*t)", False),
        ("", "if(t > 0, t, 0)", False),
        ("", "t^n", True),
    ],
)
def test_differentiability(facts, text, smooth):
    assert differentiable(context(facts), label(text), "t") == smooth


@pytest.mark.parametrize(
    "wanted",
    ["a^2 == -4", "t*t == 2 and t < 0", "n > 11 and mod(n, 5) == 3", "1 + exp(I*t) == 0"]
    + ["0 < t < 10^-30", "k*l == 91 and 1 < k < l", "a*b == 1 and a + b == 1", "2^n > 1000*n + 1"]
    + ["t > 50 and exp(I*t) == -1"],
)
def test_values_are_found(wanted):
    values = find_values(context(), condition(wanted))
    if "10^-30" in wanted:
        assert 0 < values[Var("t")].value * 10**30 < 1
    else:
        assert truth(condition(wanted), {var.name: value(x, {}) for var, x in values.items()})


@pytest.mark.parametrize("facts", ["n < 0", "t*t < 0", "1/a == 0", "I > 0", "1/0 != 1", "2*k == 1"])
def test_conditions_that_nothing_meets(facts):
    assert entails(context(facts), FALSE)
    assert find_values(context(), condition(facts)) is None


@pytest.mark.parametrize(
    ("facts", "known"),
    [
        ("cos(t) == 1/3", True),
        ("t^3 == t + 1; n > 2", True),
        ("cos(t) == 2", False),
        ("cos(t) == 1/3; t*t == 1", False),
        ("cos(t) == 1/3; cos(t*t) == 1/3", False),
        ("k*k == 2", False),
        ("exp(t) == 2; exp(2*t) == 5", False),
    ],
)
def test_solutions_that_cannot_be_written(facts, known):
    assert prover.satisfiable(context(facts)) == known


def test_unknown_from_the_solver_proves_nothing(monkeypatch):
    monkeypatch.setattr(solver, "_ask", lambda *_: ("unknown", {}))
    assert not entails(context(), condition("t*t - 2*t + 3 != 0"))
    with pytest.raises(Undecided):
        prover.find_values(context(), condition("t*t - 2*t + 4 == 0"))


def test_the_solver_is_imported_only_when_it_is_needed():
    script = (
        "import sys; from verifier.formats import library; library.entries();"
        "from verifier.logic.wellformed import validated; from verifier.diagram.rules import Rule;"
        "[validated(e) for e in library.entries() if isinstance(e, Rule) and e.kind == 'axiom'];"
        "print({'z3', 'sympy', 'flint'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout == "set()\n"
