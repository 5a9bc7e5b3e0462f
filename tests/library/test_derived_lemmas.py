"""What the derived lemmas and the differentiation theorems rest on."""

from functools import cache

import pytest

import verifier
from verifier.formats import library
from verifier.replay import replay_proof

BASIS = "equality on all basis states"


def names_in(*files):
    paths = (library.folders()[0] / file for file in files)
    return [rule.name for rule in verifier.load(*paths).entries]


@cache
def grounds(name):
    """The unproved entries and the kernel's principles under a name. A circle overflows."""
    proofs = library.proofs_of(name)
    if not proofs:
        return {name}
    replay = replay_proof(proofs[0], library.SCOPE, False)
    assert replay.outcome == "accepted", replay.message
    return set(replay.principles).union(*(grounds(used.name) for used, _ in replay.uses))


def unproved_lemmas(name):
    entries = map(library.SCOPE.find, grounds(name))
    return {entry.name for entry in entries if getattr(entry, "kind", None) == "lemma"}


@pytest.mark.parametrize("name", names_in("imported.yaml", "appendix.yaml"))
def test_a_lemma_is_rewritten_from_the_rules_without_the_stand_in(name):
    assert unproved_lemmas(name) == set()
    assert "Brk" not in grounds(name)
    assert (BASIS in grounds(name)) == (name == "W-on-one")  # the only one with a sum


@pytest.mark.parametrize("name", names_in("differentiation.yaml"))
def test_differentiation_takes_only_the_derivative_of_a_number_from_the_semantics(name):
    differentiates = name not in ("diff-chain", "diff-constant", "diff-fuse")
    assert unproved_lemmas(name) == ({"diff-scalar"} if differentiates else set())


@pytest.mark.parametrize("bits", range(4))
def test_aso_regroups_a_wide_w_that_only_an_earlier_step_shows(bits):
    (proof,) = library.proofs_of(f"full-adder-{bits}")
    assert ("Aso", "W-join") in [step.by for step in proof.argument.steps]
    assert "W-comb" in grounds(proof.proves)
