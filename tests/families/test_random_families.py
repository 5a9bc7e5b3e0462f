"""Verdicts on random families, against floating-point matrices of their plain expansions."""

from collections import Counter
from random import Random

import numpy as np
import oracle
from family_text import family
from random_families import random_family

from verifier import limits
from verifier.diagram.expansion import expand, expand_wires
from verifier.diagram.labels import Num, all_of, truth
from verifier.diagram.substitution import substitute, substitute_wire
from verifier.semantics.decide import decide

LARGEST = 3  # sum of the sizes
VALUES = {"a": 0.7 - 0.4j, "b": 1.3 + 0.2j, "alpha": 0.83, "t": 0.37}
VALUES |= {f"u[{k}]": 0.3 * k - 0.9j for k in range(1, 20)}


def holds(rule, n, m):
    sizes = {"n": Num(n), "m": Num(m)}
    if not truth(substitute(all_of(*rule.where), sizes)):
        return True
    wires = expand_wires(substitute_wire(wire, sizes) for wire in rule.boundary)
    left, right = (
        oracle.evaluate(expand(side.items, sizes), wires, VALUES).ravel()
        for side in (rule.left, rule.right)
    )
    if rule.up_to:
        zero = [np.allclose(side, 0, atol=1e-7) for side in (left, right)]
        if any(zero):
            return all(zero)
        right = right * np.vdot(right, left) / np.vdot(right, right)
    return np.allclose(left, right, atol=1e-6 * max(1, abs(left).max()))


def checked(seed):
    text, true = random_family(Random(seed))
    rule = family(text)
    decision = decide(rule)
    sizes = [(n, total - n) for total in range(LARGEST + 1) for n in range(total + 1)]
    if decision.verdict == "unsound":
        assert not true, text
        least = sum(int(decision.counterexample.values[name]) for name in "nm")
        assert all(holds(rule, n, m) for n, m in sizes if n + m < least), text
        if least <= LARGEST and not rule.up_to:  # a factor may vanish at special values only
            assert not all(holds(rule, n, m) for n, m in sizes if n + m == least), text
    else:
        assert all(holds(rule, n, m) for n, m in sizes), text
    return decision.verdict


def test_verdicts_agree_with_plain_expansion(monkeypatch):
    monkeypatch.setattr(limits, "FAMILY_WORK", 60_000)
    monkeypatch.setattr(limits, "FAMILY_TRIAL", 1000)
    verdicts = Counter(map(checked, range(19)))
    assert verdicts["sound"] >= 6
    assert verdicts["unsound"] >= 6
    assert verdicts["unknown"] <= 2
