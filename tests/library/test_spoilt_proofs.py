"""The library's proofs, spoilt at random and in the ways that an induction can go wrong."""

from random import Random

import pytest
from proof_mutants import fate, mutants

import verifier
from verifier import limits
from verifier.formats import library

RULES, PROOFS = library.folders()
ADDER = "".join(
    path.read_text(encoding="utf-8") + "\n"
    for path in (RULES / "adder.yaml", RULES / "adder-helpers.yaml", PROOFS / "adder.yaml")
)


@pytest.mark.parametrize("name", ["W-join", "full-adder-1", "W-to-triangle", "diff-phase"])
def test_no_false_step_is_accepted(name):
    (proof,) = library.proofs_of(name)
    fates = [fate(mutant, step) for _, mutant, step in mutants(proof, Random(1))]
    assert "refused" in fates
    assert set(fates) <= {"refused", "accepted, and true"}


def spoilt(name, old, new, monkeypatch):
    """The result of a proof, in a copy of the adder's files with one text replaced."""
    from verifier.replay import replay_proof

    monkeypatch.setattr(limits, "SEARCH_EFFORT", 0)
    assert old in ADDER
    scope = verifier.loads(ADDER.replace(old, new)).scope
    return replay_proof(next(proof for proof in scope.proofs if proof.proves == name), scope)


def test_the_copy_is_proved_when_nothing_is_changed(monkeypatch):
    replay = spoilt("adder", "Sigma", "Sigma", monkeypatch)
    assert (replay.outcome, "induction" in replay.principles) == ("accepted", True)


def test_an_adder_with_its_carry_and_sum_swapped_fails(monkeypatch):
    good, bad = "Sigma[1](c, x[1], y[1], s[1], e)", "Sigma[1](c, x[1], y[1], e, s[1])"
    replay = spoilt("adder", good, bad, monkeypatch)
    assert (replay.outcome, replay.step) == ("failed", 5)
    assert replay.reason in ("false", "unjustified")
    assert "n >= 2" in replay.message


def test_a_proof_of_the_weight_with_no_odd_case_fails(monkeypatch):
    start = ADDER.index("    - when: n >= 2 and mod(n, 2) == 1\n      steps:")
    odd_case = ADDER[start : ADDER.index("- proves: binary-orthogonal")]
    replay = spoilt("hamming-weight", odd_case, "\n", monkeypatch)
    assert (replay.outcome, replay.reason) == ("failed", "condition")
    assert "covering every case" in replay.message


def test_a_weight_defined_with_no_odd_case_is_refused():
    start = ADDER.index("    - when: n >= 2 and mod(n, 2) == 1\n      is:")
    loaded = verifier.loads(ADDER[:start] + ADDER[ADDER.index("- defines: Binary") :])
    (result,) = verifier.check(loaded.scope.find("Weight"))
    assert result.verdict == "error"
    assert "covering every case" in result.message


def test_a_hypothesis_at_the_same_size_is_circular(monkeypatch):
    start = ADDER.index("- proves: adder\n")
    proof = ADDER[start : ADDER.index("- proves: hamming-weight")]
    lazy = "- proves: adder\n  induction: n\n  steps:\n    - by: adder\n"
    replay = spoilt("adder", proof, lazy, monkeypatch)
    assert (replay.outcome, replay.reason, replay.step) == ("failed", "circular", 1)
