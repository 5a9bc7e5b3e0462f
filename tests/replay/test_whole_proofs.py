"""Cases, induction, scalars, hints and messages: each good proof with its bad twin."""

import pytest
from replaying import one_step, replayed

pytestmark = pytest.mark.usefixtures("short_search")

CASES = """
- name: claim
  params: {b: complex}
  left: Pink[pi](x, p) ZBox[b](p, q) Pink[pi](q, r) ZBox[b](r, y)
  right: Scalar[b] Id(x, y)
- proves: claim
  cases:
    - {when: b != 0, steps: [by: pi-commute]}
    - {when: b == 0, steps: [by: zero-box]}
"""
JOIN = """
- proves: W-join
  steps:
    - {by: W, to: "Z(h, a, b) T(b, r) Z(r, s, q) Pink(a, s, p) Z(p, q, y)"}
    - {by: [S1, Hopf], to: "Z(h, a, b) Pink(a) T(b, y)"}
    - {by: B1, to: "Pink(h) Pink(m) T(m, y)"}
    - {by: Bas0}
"""
SPLIT = """
- {name: claim, params: {k: bit}, left: "Pink[k*pi](m) T(y, m) Pink[pi](y)", right: "Scalar[1]"}
- proves: claim
  split: [k]
  steps: [by: [triangle-fixes-one, Bas1, Ept, scalar-box]]
"""
INDUCTION = """
- name: claim
  params: {n: size}
  left: Pink(m) Z(m, x[1..n])
  right: each i in 1..n { Pink(x[i]) }
- proves: claim
  induction: n
  cases:
    - {when: n == 0, steps: [by: Ept]}
    - when: n >= 1
      steps:
        - {by: B1, to: "Pink(m) Z(m, x[1..n-1]) Pink(x[n])"}
        - {by: claim}
"""
LOOSE = """
- {name: colours, up_to: scalar, left: "X(x, y, z)", right: "Pink(x, y, z)"}
- name: claim
  up_to: scalar
  params: {a: real}
  left: Scalar[3] X(x, y, m) Pink[pi](m, n) Z[a](n, z)
  right: Pink(x, y, m) Z[-a](m, n) Pink[pi](n, z)
- {proves: claim, steps: [by: [colours, pi-commute]]}
"""


def outcome(replay):
    return replay.reason or replay.outcome, replay.step


@pytest.mark.parametrize("text", [CASES, JOIN, SPLIT, INDUCTION, LOOSE])
def test_the_good_proofs_are_accepted(text):
    replay = replayed(text)
    assert replay.outcome == "accepted", replay.message


@pytest.mark.parametrize(
    "text, old, new, expected, cause",
    [
        (CASES, "b == 0", "b == 1", ("condition", 1), "covering every case"),
        (CASES, "b != 0", "b != 1", ("condition", 1), "covering every case"),
        (CASES, "by: zero-box", "by: B2", ("unjustified", 2), "where b == 0"),
        (JOIN, "by: Bas0", "by: Bas1", ("unjustified", 4), "Bas0 would justify it"),
        (JOIN, "[S1, Hopf]", "[S1]", ("unjustified", 2), "would justify it"),
        (JOIN, "T(b, r)", "T(r, b)", ("false", 1), "differ"),
        (JOIN, "    - {by: Bas0}\n", "", ("unjustified", 3), "does not end at the right side"),
        (JOIN, "{by: Bas0}", "{by: W-join}", ("circular", 4), "what it proves"),
        (JOIN, "{by: Bas0}", "{by: bas0}", ("unknown-rule", 4), "did you mean 'Bas0'"),
        (JOIN, "Pink(a) T(b, y)", "Pink(a) T(b, z)", ("error", None), "to: "),
        (JOIN, "Pink(a) T(b, y)", "Pink[c](a) T(b, y)", ("error", None), "c is not a parameter"),
        (JOIN, "{by: Bas0}", "{by: Bas0, with: {n: 1}}", ("error", None), "`with` gives n"),
        (JOIN, "W-join", "W-joint", ("error", None), "did you mean 'W-join'"),
        (SPLIT, "T(y, m)", "T(m, y)", ("false", 1), "where k == 0"),
        (INDUCTION, "  induction: n\n", "", ("circular", 3), "what it proves"),
        (INDUCTION, "induction: n", "induction: -n", ("circular", 3), "induction hypothesis"),
        (INDUCTION, "n >= 1", "n >= 2", ("condition", 1), "covering every case"),
        (LOOSE, "claim\n  up_to: scalar", "claim\n  up_to: phase", ("unjustified", 1), "up to a"),
        (LOOSE, "Scalar[3]", "Scalar[a]", ("condition", 1), "!= 0"),
    ],
)
def test_a_bad_twin_fails_for_its_reason(text, old, new, expected, cause):
    assert old in text
    replay = replayed(text.replace(old, new))
    assert (outcome(replay), cause in replay.message) == (expected, True), replay.message


def test_a_false_step_has_a_counterexample():
    found = replayed(JOIN.replace("T(b, r)", "T(r, b)")).counterexample
    assert set(found.entry) == {"h", "y"}
    assert found.left != found.right


def test_a_middle_step_with_no_diagram_lists_what_the_rule_gives():
    replay = replayed(JOIN.replace('{by: B1, to: "Pink(h) Pink(m) T(m, y)"}', "{by: B1}"))
    assert (replay.outcome, replay.line) == ("error", 6)
    first = replay.message.split("to: ")[1].splitlines()[0]
    assert replayed(JOIN.replace("Pink(h) Pink(m) T(m, y)", first)).outcome == "accepted"


def test_a_cited_rule_is_used_even_if_no_rewrite_needs_it():
    replay = one_step("Z(x, m) Z(m, y)", "Id(x, y)", ["B2"])
    assert {rule.name for rule, _ in replay.uses} == {"B2", "S1", "S2"}


def test_a_silent_rule_is_not_used_in_its_own_proof():
    assert outcome(replayed("{proves: S2r, steps: [by: []]}")) == ("unjustified", 1)
    fusing = '[{name: c, left: "Pink(x, m) Pink(m, y, z)", right: "Pink(x, y, z)"}, {proves: c%s}]'
    assert replayed(fusing % ", steps: [by: []]").outcome == "accepted"
    assert replayed(fusing % ", without: [S1r, S2r], steps: [by: []]").reason == "unjustified"


def test_a_users_rule_with_a_silent_rules_name_is_cited_like_any_other():
    text = """
    - {name: S1, left: "Z(x)", right: "Pink(x)"}
    - {name: claim, left: "Z(y) Z(a, m) Z(m, b)", right: "Pink(y) Id(a, b)"}
    - {proves: claim, steps: [by: S1]}
    """
    used = [rule for rule, _ in replayed(text).uses if rule.name == "S1"]
    assert sorted(len(rule.params) for rule in used) == [0, 5]


def test_a_hint_gives_a_value_that_no_label_shows():
    text = """
    - {name: shift, params: {a: complex},
       left: "ZBox[a^3 - a](x)", right: "ZBox[a^3 - a](m) H(m, n) H(n, x)"}
    - {name: claim, left: "ZBox[336](x)", right: "ZBox[336](m) H(m, n) H(n, x)"}
    - {proves: claim, steps: [{by: shift, with: {a: 7}}]}
    """
    assert replayed(text).outcome == "accepted"
    assert replayed(text.replace("a: 7", "a: 6")).reason == "unjustified"


def test_the_trace_shows_cited_and_silent_rewrites():
    second = replayed(JOIN).traces[1]
    assert [move.rule for move in second.moves if move.cited] == ["Hopf"]
    assert "S1" in [move.rule for move in second.moves if not move.cited]
