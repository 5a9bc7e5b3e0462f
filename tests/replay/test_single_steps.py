"""Steps as an author would write them, good and bad, and random steps that are true."""

from pathlib import Path
from random import Random

import pytest
from random_steps import PARAMS, WHERE, random_step
from replaying import one_step

LINES = Path(__file__).with_name("steps.txt").read_text().splitlines()
STEPS = {f"line {n}": line for n, line in enumerate(LINES, 1) if line and not line.startswith("#")}


@pytest.mark.parametrize("line", STEPS.values(), ids=STEPS)
def test_a_step_has_its_outcome(line, short_search):
    expected, by, declared, left, right = (part.strip() for part in line.split("|"))
    params, _, where = declared.partition("; ")
    params = dict(param.split(": ") for param in params.split(", ") if param)
    replay = one_step(
        left, right, by.split(", ") if by else [], params, where=[where] * bool(where)
    )
    assert (replay.reason or replay.outcome) == expected, replay.message
    assert replay.step == (None if expected == "accepted" else 1)


@pytest.mark.parametrize("applications, seeds", [(1, 60), (2, 25), (3, 8)])
def test_rules_are_found_in_random_diagrams(applications, seeds):
    for seed in range(seeds):
        left, right, by = random_step(Random(seed), applications)
        replay = one_step(left, right, by, PARAMS, where=WHERE)
        assert replay.outcome == "accepted", (seed, replay.message)


@pytest.mark.parametrize(("second", "expected"), [("1/2", "accepted"), ("1/3", "false")])
def test_up_to_a_scalar_all_terms_of_a_sum_share_one_factor(second, expected):
    right = f"Scalar[1/2] Id(x, y) + Scalar[{second}] Z[pi](x, y)"
    replay = one_step("H(x, m) H(m, y) + Z[pi](x, y)", right, ["H2"], up_to="scalar")
    assert (replay.reason or replay.outcome) == expected, replay.message
