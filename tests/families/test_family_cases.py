"""No size is left out of a family's proof, and no doubt is lost on the way to its verdict.

The search for a small counterexample would hide such faults, so most tests here turn it off.
"""

from itertools import product

import pytest
from family_text import family

from verifier import limits
from verifier.diagram.labels import Num, Var
from verifier.errors import InputError, Undecided
from verifier.results import Decision
from verifier.semantics.decide import decide
from verifier.semantics.families import cases as cases_module
from verifier.semantics.families.attempt import Attempt, Tactic
from verifier.semantics.families.cases import Cases
from verifier.semantics.families.cells import Cell, Split
from verifier.semantics.families.induction import Goal
from verifier.semantics.families.tables import Misaligned
from verifier.semantics.families.trials import Trials

FUSION = "Z(x[1..n], w) Z(w, y[1..m]) = Z(x[1..n], y[1..m])"
PERIODIC = "Z[n^2*pi](x[1..n]) = Z[n*pi](x[1..n])"


@pytest.fixture
def blind(monkeypatch):
    monkeypatch.setattr(Trials, "search", lambda *_, **__: False)


def sizes_in(cell, most):
    bounds = (range(low, 1 + (most if top is None else top)) for low, top in cell.counts.values())
    found = (cell.at(dict(zip(cell.counts, counts, strict=True))) for counts in product(*bounds))
    return {tuple(sizes.values()) for sizes in found}


@pytest.mark.parametrize("doubt", [Undecided("no"), Misaligned()])
@pytest.mark.parametrize("text", [FUSION, PERIODIC])
@pytest.mark.parametrize("refusals", [1, 2, 3])
def test_the_cells_that_replace_a_failed_one_cover_it(text, doubt, refusals, blind, monkeypatch):
    answers, tried = iter([doubt] * refusals), set()
    monkeypatch.setattr(Cases, "_attempts", lambda *_: next(answers, None))
    monkeypatch.setattr(Trials, "verdict", lambda _, at: tried.add(tuple(at.values())) or "sound")
    cases = Cases(family(text))
    assert cases.decision().verdict == "sound"
    covered = tried.union(*(sizes_in(cell, 8) for cell in cases.proved))
    assert covered >= set(product(range(9), repeat=len(cases.rule.params)))


@pytest.mark.parametrize(
    "text", [FUSION, PERIODIC, "Z(x[1..m[1]]) = Z(x[1..m[1]]); params: m[1..1] size"]
)
def test_a_cell_that_always_fails_leaves_its_reason(text, blind, monkeypatch):
    monkeypatch.setattr(Cases, "_attempts", lambda *_: Undecided("the sky fell"))
    decision = decide(family(text))
    assert decision.verdict == "unknown"
    assert "not decided for every size, as the sky fell;" in decision.message


def test_cells_beyond_the_limit_are_not_passed_over(blind, monkeypatch):
    rule = family("X(x[1..n]) each i in 5..n { Scalar[2] } = X(x[1..n])")
    monkeypatch.setattr(limits, "FAMILY_CELLS", 2)
    assert "the sizes fall into more than 2 cases" in decide(rule).message


def test_a_single_size_that_stays_open_is_named(blind, monkeypatch):
    rule = family("Z(x[1..n]) each i in 2..n { Scalar[1] } = Z(x[1..n])")
    assert decide(rule).verdict == "sound"
    monkeypatch.setattr(Trials, "verdict", lambda *_: "unknown")
    assert "as it is open at n = 0" in decide(rule).message


def test_a_counterexample_outweighs_a_proof():
    cases = Cases(family(FUSION))
    cases.trials.failures.append((99, Decision("unsound", "far out")))
    cases.trials.search = lambda **_: False
    assert cases.decision().message == "far out"


@pytest.mark.parametrize(("up_to", "words"), [("", ""), ("; up_to: phase", " up to a phase")])
def test_the_verdict_says_what_is_left_free(up_to, words):
    assert decide(family(FUSION + up_to)).message == f"the sides are equal{words} for every size"


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ("Scalar[0*(1/a)]", "defined"),
        ("each i in 1..n { Scalar[0/(i - 70)] }", "defined"),
        ("{ Scalar[0/a] + Scalar[0] }", "defined"),
        ("diff[t]{ Scalar[0/a] }", "defined"),
        ("mean[t]{ Scalar[0/(t - pi)] }", "defined"),
        ("mean[t]{ Scalar[0/(t + pi)] }", "defined"),
        ("Scalar[0] Pink[alpha]()", "a multiple of pi"),
        ("Scalar[0] diff[t]{ Scalar[sqrt(t^2)] }", "differentiable in t"),
        ("Scalar[0] diff[t]{ diff[alpha]{ Scalar[sqrt(t^2)] } }", "differentiable in t"),
    ],
)
@pytest.mark.parametrize("sides", ["{0} Z(x[1..n]) = {1}", "{1} = {0} Z(x[1..n])"])
def test_a_bad_label_on_either_side_is_a_doubt(item, cause, sides, blind, monkeypatch):
    monkeypatch.setattr(Cases, "_prove", lambda _: None)
    monkeypatch.setattr(Trials, "verdict", lambda *_: "unknown")
    decision = decide(family(sides.format(item, "Scalar[0] Z(x[1..n])")))
    assert decision.verdict == "unknown"
    assert f"was not shown to be {cause}" in decision.message


def test_a_mean_asks_for_its_labels_on_one_period_only(blind, monkeypatch):
    monkeypatch.setattr(Cases, "_prove", lambda _: None)
    for pole in ("4", "-4"):
        side = f"mean[t]{{ Scalar[1/(t - {pole})] }} Z(x[1..n])"
        cases = Cases(family(f"{side} = {side}"))
        cases._check_labels()
        assert cases.doubts == []


@pytest.mark.parametrize(
    ("factor", "up_to", "verdict"),
    [
        ("2^n", "scalar", "sound"),
        ("2^n", "phase", "unknown"),
        ("2", "phase", "unknown"),
        ("1/2", "phase", "unknown"),
        ("I^n", "phase", "sound"),
        ("exp(I*n*alpha)", "phase", "sound"),
        ("a", "phase; where: a*conj(a) == 1", "sound"),
        ("a", "phase; where: a*conj(a) == 1/4", "unknown"),
        ("a", "scalar; where: a != 0", "sound"),
        ("a", "scalar", "unknown"),
    ],
)
def test_the_factor_must_be_of_the_kind_allowed(factor, up_to, verdict, blind, monkeypatch):
    monkeypatch.setattr(Trials, "verdict", lambda *_: "unknown")
    rule = family(f"Scalar[{factor}] Z(x[1..n]) = Z(x[1..n]); up_to: {up_to}")
    assert decide(rule).verdict == verdict


@pytest.mark.parametrize("bound", [3, 4, 7])
def test_a_bounded_size_is_followed_to_its_last_value_and_no_further(bound, blind, monkeypatch):
    monkeypatch.setattr(Trials, "verdict", lambda *_: "unknown")
    roots = "*".join(f"(n-{k})" for k in range(bound + 1))
    text = f"X(x[1..n]) = Scalar[1 + {roots}] X(x[1..n]); where: n <= %d"
    assert decide(family(text % bound)).verdict == "sound"
    assert decide(family(text % (bound + 1))).verdict == "unknown"


def test_an_induction_that_is_cut_short_proves_nothing(blind, monkeypatch):
    monkeypatch.setattr(limits, "FAMILY_STEPS", -1)
    monkeypatch.setattr(Cases, "_tactics", lambda *_: [Tactic()])
    monkeypatch.setattr(cases_module, "_RETRIES", ())
    rule = family("Z(x, e[1..n]) each i in 1..n { Z[alpha](e[i]) } = Z[n*alpha](x)")
    assert "the induction did not close" in decide(rule).message


@pytest.mark.parametrize(("work", "attempts"), [(0, 5), (1, 3), (3, 1)])
def test_failed_attempts_share_a_limit_on_work_and_the_first_gives_the_reason(
    work, attempts, blind, monkeypatch
):
    made = []

    def fail(attempt, _):
        made.append(attempt)
        attempt.ring.work = work * limits.FAMILY_WORK
        raise Undecided(f"attempt {len(made)}")

    monkeypatch.setattr(Attempt, "unproved", fail)
    monkeypatch.setattr(Cases, "_tactics", lambda *_: [Tactic()] * 5)
    monkeypatch.setattr(cases_module, "_RETRIES", ())
    assert "as attempt 1;" in decide(family("Z(x[1..n]) = Z(x[1..n])")).message
    assert len(made) == attempts


def test_conditions_are_met_far_from_any_size_that_is_tried(blind):
    text = "Z(x[1..n]) = Z(x[1..n]); where: n^2 == %d"
    assert decide(family(text % 10_000)).verdict == "sound"
    with pytest.raises(InputError, match="no values meet"):
        decide(family(text % 10_001))


def test_one_number_of_copies_is_not_one_size_if_each_copy_has_its_own(blind, monkeypatch):
    monkeypatch.setattr(Cases, "_attempts", lambda *_: Undecided("the sky fell"))
    side = "each i in 1..n { Z(x[i], e[i, 1..m[i]]) Z(e[i, 1..m[i]]) }"
    cases = Cases(family(f"{side} = {side}; params: m[1..n] size"))
    assert cases._settle(Cell({"n": Num(1)}, {}), (), 0) == []
    assert cases.doubts == ["the sky fell"]


@pytest.mark.parametrize(
    ("text", "doubt", "retries", "way"),
    [
        (FUSION, Misaligned(), 0, "without_corner"),
        (FUSION, Misaligned(), 1, "ordered"),
        (FUSION, Misaligned(), 2, "without_corner"),
        (FUSION, Undecided("no"), 1, "without_corner"),
        ("Z(x[1..n]) = Z(x[1..n]); where: (-1)^n == 1", Misaligned(), 1, "by_remainders"),
    ],
)
def test_how_a_failed_cell_is_refined(text, doubt, retries, way, monkeypatch):
    monkeypatch.setattr(Cases, "_attempts", lambda *_: doubt)
    monkeypatch.setattr(Cell, way, lambda *_: Split(way) if way == "ordered" else [way])
    cases = Cases(family(text))
    (cell,) = Cell.all(cases.rule.params)
    assert cases._settle(cell, (), retries) == [way]


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("Scalar[1/(n - 90)] = Scalar[1/(n - 90)]", "90"),
        ("Scalar[n - 100] = Scalar[1]; up_to: scalar", "100"),
        ("X(x[1..n]) = Scalar[1 + n*(n-1)*(n-2)*(n-3)] X(x[1..n])", "4"),
    ],
)
def test_what_stops_a_proof_points_to_the_failing_size(text, size, blind, monkeypatch):
    monkeypatch.setattr(cases_module, "_RETRIES", ())
    assert decide(family(text)).counterexample.values["n"] == size


def test_values_met_at_one_size_are_enough():
    cases = Cases(family("Z(x[1..n]) = Z(x[1..n]); where: n == 1"))
    with pytest.raises(InputError, match="no values meet"):
        cases._check_conditions()
    assert cases.trials.meets({Var("n"): 1})
    cases._check_conditions()


@pytest.mark.parametrize(("square", "holds"), [(-1, True), (1, False)])
def test_a_cell_in_which_nothing_meets_the_conditions_holds(square, holds, blind, monkeypatch):
    monkeypatch.setattr(Attempt, "unproved", lambda *_: [Goal({})])
    monkeypatch.setattr(Cases, "_tactics", lambda *_: [Tactic()])
    cases = Cases(family(f"Z(x[1..n]) = Z(x[1..n]); where: alpha^2 == {square}"))
    (cell,) = Cell.all(cases.rule.params[:1])
    assert (cases._attempts(cell, ()) is None) == holds
