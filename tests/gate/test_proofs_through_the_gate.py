"""Real proofs, from files to verdicts: scopes, circles, `why`, and rules that need their proof."""

import json
import multiprocessing
from functools import partial

import pytest
from running_zxv import ILL_FORMED, write, zxv

import verifier
from verifier.gate import pool
from verifier.results import Decision
from verifier.semantics import decide

pytestmark = pytest.mark.usefixtures("in_empty_folder")
TRUE = "left: H(x, m) H(m, y)\nright: Id(x, y)\n"
FALSE = "left: H(x, y)\nright: Id(x, y)\n"


def rule(name, text=TRUE):
    return f"name: {name}\n{text}"


def proof(name, cited):
    return f"proves: {name}\nsteps:\n  - by: {cited}\n"


def false_proof(name):
    return f"proves: {name}\nsteps:\n  - to: H(x, y)\n  - by: H2\n"


def file(*entries, name="mine.yaml"):
    return write(name, "---\n".join(entries))


def proofs(ran):
    chosen = (result for result in ran.results if result["kind"] == "proof")
    return [(result["name"], result.get("reason", result["verdict"])) for result in chosen]


@pytest.fixture
def undecided(monkeypatch):
    """The semantics gives up on every rule whose name begins with `hard`."""

    def weaker(rule, real=decide.decide, **options):
        hard = rule.name.startswith("hard")
        return Decision("unknown", "too hard") if hard else real(rule, **options)

    monkeypatch.setattr(decide, "decide", weaker)
    monkeypatch.setattr(pool, "_context", partial(multiprocessing.get_context, "fork"))


def test_check_takes_the_rules_replay_the_proofs_and_verify_both():
    file(rule("A"), proof("A", "H2"))
    found = [zxv(command, "mine.yaml", "--json") for command in ("check", "replay", "verify")]
    assert [[verdict for _, verdict in ran.verdicts] for ran in found] == [
        ["sound"],
        ["proved"],
        ["sound", "proved"],
    ]


def test_a_failed_proof_has_its_step_reason_and_line():
    ran = zxv("replay", "--json", file(rule("A"), false_proof("A")))
    (result,) = ran.results
    assert (ran.status, result["verdict"], result["kind"]) == (1, "failed", "proof")
    assert (result["step"], result["reason"], result["line"]) == (1, "false", 7)


@pytest.mark.parametrize("options", [[], ["--shard", "1/1"], ["--up-to", "scalar"]])
def test_a_false_rule_proves_nothing_even_if_it_is_called_an_axiom(options):
    half = "left: Scalar[2] H(x, m) H(m, y)\nright: Id(x, y)\n"
    file(rule("A", half), rule("lie", "kind: axiom\n" + half), proof("A", "lie"))
    assert proofs(zxv("verify", "--json", "mine.yaml", *options)) == [("A", "unsound-rule")]


def test_a_rule_that_takes_a_library_name_gets_none_of_its_standing():
    file(rule("H2", FALSE), rule("A", FALSE), proof("A", "H2"))
    ran = zxv("verify", "--json", "mine.yaml")
    assert ran.verdicts == [("H2", "unsound"), ("A", "unsound"), ("A", "failed")]


def test_the_librarys_proofs_do_not_see_the_users_rules():
    file(*(rule(name, FALSE) for name in ("Hopf", "S1", "Bas0")))
    assert proofs(zxv("replay", "--json", "mine.yaml", "W-join")) == [("W-join", "proved")]


def test_the_librarys_proof_is_no_proof_of_a_users_rule_of_that_name():
    ran = zxv("why", "W-join", file(rule("W-join")), "--json")
    assert ran.verdicts == [("W-join", "sound")]
    assert json.loads(ran.out)["rests_on"]["semantics"][0]["in_library"] is False


@pytest.mark.parametrize("faulty", [[rule("H2", ILL_FORMED)], [rule("H2"), rule("H2", FALSE)]])
def test_a_name_in_error_does_not_fall_back_to_the_library(faulty):
    ran = zxv("replay", "--json", file(*faulty, rule("A"), proof("A", "H2"), proof("H2", "A")))
    assert (ran.status, proofs(ran)) == (2, [("A", "unsound-rule"), ("H2", "error")])


def test_an_earlier_fault_is_reported_before_a_rule_in_error():
    steps = false_proof("A").replace("H2", "bad")
    ran = zxv("replay", "--json", file(rule("bad", ILL_FORMED), rule("A"), steps))
    assert proofs(ran) == [("A", "false")]


def test_a_circle_fails_in_whichever_shard_and_harms_no_other_proof():
    file(proof("A", "B"), proof("B", "C"), proof("C", "A"), proof("D", "A"), *map(rule, "ABCD"))
    expected = [("A", "circular"), ("B", "circular"), ("C", "circular"), ("D", "proved")]
    assert proofs(zxv("verify", "--json", "mine.yaml")) == expected
    assert proofs(zxv("replay", "--json", "mine.yaml", "--shard", "1/9")) == expected[:1]


def test_a_circle_through_one_of_the_librarys_proofs_is_found():
    # The library proves W-join by Bas0. Here Bas0 is rederived, with a detour through W-join.
    steps = """proves: Bas0
steps:
  - {by: Ept, to: "Pink(m) T(m, y) Pink(h) Z(h)"}
  - {by: W-join, to: "Z(h) W(h, p, q) Z(p, q, m) T(m, y)"}
  - {by: W-join, to: "Pink(m) T(m, y) Pink(h) Z(h)"}
  - {by: [Ept, copy]}
"""
    bas0 = verifier.load()["Bas0"]
    file(steps, rule("copy", f"left: {bas0.left}\nright: {bas0.right}\n"))
    ran = zxv("replay", "--json", "mine.yaml", "W-join")
    assert proofs(ran) == [("Bas0", "circular"), ("W-join", "proved")]
    assert "Bas0 -> W-join -> Bas0" in ran.results[0]["message"]
    assert proofs(zxv("replay", "--json", "mine.yaml")) == [("Bas0", "circular")]


@pytest.mark.parametrize(
    ("cited", "verdict", "status"),
    [("H2", "sound", 0), ("nil", "unknown", 3), ("hard", "unknown", 3)],
)
def test_an_undecided_rule_is_sound_only_by_a_proof_that_stands(cited, verdict, status, undecided):
    file(rule("hard"), rule("hard-too"), proof("hard", "hard-too"), proof("hard-too", cited))
    ran = zxv("check", "--json", "mine.yaml")
    assert (ran.status, ran.verdicts) == (status, [("hard", verdict), ("hard-too", verdict)])


def test_a_proof_that_uses_an_undecided_rule_is_unknown(undecided):
    ran = zxv("replay", "--json", file(rule("hard"), rule("A"), proof("A", "hard")))
    assert (ran.status, proofs(ran)) == (3, [("A", "unknown")])


def test_a_proof_that_meets_a_fault_is_unknown(undecided, monkeypatch):
    monkeypatch.setattr("verifier.replay.replay_proof", lambda *_: 1 / 0)
    ran = zxv("verify", "--json", file(rule("A"), proof("A", "H2")))
    assert (ran.status, ran.verdicts) == (3, [("A", "sound"), ("A", "unknown")])


def test_proofs_are_replayed_alike_in_workers_that_start_afresh(monkeypatch):
    file(rule("A"), rule("B"), proof("A", "B"), proof("B", "A"), rule("C"), proof("C", "H2"))
    forked = zxv("verify", "--json", "-j1", "mine.yaml")
    monkeypatch.setattr(pool, "_context", partial(multiprocessing.get_context, "spawn"))
    assert zxv("verify", "--json", "-j1", "mine.yaml") == forked


def test_why_follows_lemmas_down_and_names_each_fact_taken_on_trust():
    steps = "proves: A\nsteps:\n  - {by: B, to: 'Id(x, y)'}\n  - {by: C, to: 'H(x, m) H(m, y)'}\n"
    mine = rule("mine", "kind: axiom\n" + TRUE)
    file(*map(rule, "ABC"), mine, steps + "  - by: C\n", proof("B", "mine"), false_proof("C"))
    ran = zxv("why", "A", "mine.yaml", "--json")
    rests_on = json.loads(ran.out)["rests_on"]
    assert (ran.status, [lemma["name"] for lemma in rests_on["lemmas"]]) == (0, ["B"])
    assert [(fact["name"], fact["note"]) for fact in rests_on["semantics"]] == [
        ("C", "its proof did not pass"),
        ("mine", "declared as axiom, but not one of the paper's"),
    ]
    assert zxv("why", "mine.yaml", "A").out == zxv("why", "A", "mine.yaml").out


def test_why_lists_the_axioms_definitions_and_principles_of_a_library_proof():
    grounds = verifier.why("W-join")
    assert [result.verdict for result in grounds.results] == ["sound", "proved"]
    assert {"S1", "B1", "Bas0"} <= {axiom.name for axiom in grounds.axioms}
    assert "W" in [definition.name for definition in grounds.definitions]
    assert "Hopf" in [fact.name for fact in (*grounds.lemmas, *grounds.semantics)]
    assert grounds.principles


def test_why_of_an_axiom_is_that_axiom_and_of_a_failed_proof_is_no_pass():
    assert [axiom.name for axiom in verifier.why("B1").axioms] == ["B1"]
    assert zxv("why", "A", file(rule("A"), proof("A", "A"))).status == 1


def test_verbose_replay_shows_each_step_and_its_rewrites():
    out = zxv("replay", "W-join", "-v").out
    assert [f"step {number} by" in out for number in range(1, 6)] == [True] * 4 + [False]
    assert "Hopf: " in out
    (result,) = zxv("replay", "W-join", "-v", "--json").results
    assert "Bas0" in [rewrite["rule"] for rewrite in result["steps"][3]["rewrites"]]


def test_a_proof_is_filed_only_if_it_is_proved_with_the_folders_rules():
    file(rule("A"), rule("B"), proof("B", "A"), name="rules/old.yaml")
    assert zxv("add", file(proof("A", "B"))).status == 1
    assert zxv("add", file(proof("A", "H2"))).status == 0
    assert zxv("verify", "rules").status == 0


def test_two_different_rules_of_one_name_from_python_cannot_be_cited():
    loaded = verifier.loads("---\n".join([rule("A"), rule("B"), proof("A", "B")]))
    assert verifier.replay_proofs(loaded, loaded["B"])[0].verdict == "proved"
    assert verifier.replay_proofs(loaded, verifier.loads(rule("B", FALSE)))[0].verdict == "failed"
