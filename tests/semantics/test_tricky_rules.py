import floats
import pytest
from rule_lines import rule_of, tricky_rules

from verifier.diagram.expansion import expand_wires
from verifier.errors import InputError
from verifier.semantics.decide import decide


def fits_the_oracle(rule, line):
    plain = ".." not in line or len(line) < 60
    return plain and len(expand_wires(rule.boundary)) < 9 and not any(p.shape for p in rule.params)


@pytest.mark.parametrize(("expected", "line"), tricky_rules())
def test_verdict(expected, line):
    if expected == "error":
        with pytest.raises(InputError, match="no values meet|must be a multiple of pi"):
            decide(rule_of(line))
        return
    rule = rule_of(line)
    decision = decide(rule)
    accepted = (expected[:-1], "unknown") if expected.endswith("?") else (expected,)
    assert decision.verdict in accepted, decision.message
    example = decision.counterexample
    assert (example is not None) == (decision.verdict == "unsound")
    if not fits_the_oracle(rule, line):
        return
    if example and "undefined" not in (example.left, example.right):
        floats.check_counterexample(rule, example)
    elif decision.verdict == "sound":
        for values in floats.allowed_values(rule, 1 if "mean" in line else 6):
            assert floats.related(*floats.sides(rule, values), rule.up_to), values
