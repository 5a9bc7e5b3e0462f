"""Which claims an induction must establish, on a made-up graph of what each follows from."""

from types import SimpleNamespace

import pytest

from verifier import limits
from verifier.diagram.labels import Var
from verifier.errors import Undecided
from verifier.semantics.families.induction import Goal, Induction
from verifier.semantics.families.numbers import Numbers
from verifier.semantics.families.tables import Track

TRACK = Track("n", Var("n"))


def closure(needs, bounds=None):
    """From claim 0. `needs` gives a claim's premises, each with the copies that lead to it."""
    ring = Numbers((), lambda _: False)
    induction = Induction(SimpleNamespace(ring=ring), {"n": bounds} if bounds else {}, True, {})

    def step(goal):
        return [Goal({k: ring.one}, {TRACK: copies}) for k, copies in needs(max(goal.claim))]

    return (max(goal.claim) for goal in induction.closure(TRACK, [Goal({0: ring.one})], step))


def chain(k):
    return [(k + 1, 0)]


@pytest.mark.parametrize(("least", "most"), [(0, 0), (0, 3), (2, 4), (1, 9)])
def test_a_bounded_count_has_one_base_case_for_each_value(least, most, monkeypatch):
    monkeypatch.setattr(limits, "FAMILY_ROUNDS", 2)
    assert list(closure(chain, (least, most))) == list(range(least, most + 1))


def test_a_claim_that_comes_round_again_is_the_hypothesis():
    assert list(closure(lambda k: [((k + 1) % 3, 0)])) == [0, 1, 2]


# Claim 2 is needed after one step and after two, and the longer way has fewer copies.
TWO_WAYS = {0: [(1, 0), (2, 9), (4, 5)], 1: [(2, 1)], 2: [(3, 2)], 3: [], 4: []}


def test_under_a_bound_a_hypothesis_does_not_serve_a_claim_with_more_steps_to_go():
    assert 3 in closure(TWO_WAYS.get, (0, 2))


def test_without_a_bound_the_fewest_copies_come_first():
    assert list(closure(TWO_WAYS.get)) == [0, 1, 2, 3, 4]


def test_claims_without_end_are_given_up_on(monkeypatch):
    monkeypatch.setattr(limits, "FAMILY_ROUNDS", 3)
    seen = []
    with pytest.raises(Undecided, match="ever more states"):
        seen.extend(closure(chain, (2, None)))
    assert seen == [2, 3, 4, 5, 6]
