"""From what the semantics and the kernel found to the final verdicts, on made-up findings."""

import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from verifier.diagram.rules import Argument, Case, Family, Proof, Rule, Scope, Step
from verifier.diagram.terms import Diagram
from verifier.formats.foreign.derivation import Derivation
from verifier.gate.derivations import of_derivation
from verifier.gate.verdicts import Attempt, Verdicts
from verifier.replay.record import Replay
from verifier.report import exit_status
from verifier.results import Counterexample, Result

LIBRARY = Scope({})
MINE = Scope({}, (), LIBRARY)
EXAMPLE = Counterexample({}, {}, "0", "1")
# Three steps, at lines 11 to 13, the last inside a case.
STEPS = Argument(
    steps=(Step((), line=11), Step((), line=12)),
    cases=(Case(None, Argument(steps=(Step((), line=13),))),),
)


def rule(name, *families):
    return Rule.of(name, Diagram((), families=families), (), file="rules.yaml", line=1)


def finding(statement, verdict):
    example = EXAMPLE if verdict == "unsound" else None
    return Result(statement.name, "rule", "rules.yaml", 1, verdict, f"<{verdict}>", example)


class World:
    """Rules are sound unless it is said otherwise."""

    def __init__(self, **verdicts):
        self.findings = {rule(name): finding(rule(name), v) for name, v in verdicts.items()}
        self.replays = {}

    def state(self, statement, verdict="sound"):
        statement = rule(statement) if isinstance(statement, str) else statement
        self.findings.setdefault(statement, finding(statement, verdict))
        return statement

    def prove(self, proved, *used, scope=MINE, argument=STEPS, **changes):
        """Step k uses the k-th."""
        proved = self.state(proved)
        uses = tuple((self.state(each), step) for step, each in enumerate(used, 1))
        attempt = Attempt(Proof(proved.name, argument, file="proofs.yaml", line=10), scope)
        self.replays[attempt] = replace(Replay("accepted", "<ok>", proved, uses=uses), **changes)
        return attempt

    def __getitem__(self, subject):
        verdicts = Verdicts(self.findings, self.replays)
        if isinstance(subject, Attempt):
            return verdicts.of_proof(subject)
        return verdicts.of_statement(self.state(subject))


def outline(result):
    return result.verdict, result.reason, result.step, result.line


def test_a_proof_from_sound_rules_is_proved():
    world = World()
    proof = world.prove("A", "B", "C")
    assert world[proof] == Result("A", "proof", "proofs.yaml", 10, "proved", "<ok>")
    assert world["A"] == finding(rule("A"), "sound")


@pytest.mark.parametrize(("verdict", "words"), [("unsound", "unsound"), ("error", "in error")])
def test_a_bad_rule_fails_the_step_that_uses_it(verdict, words):
    world = World(doubtful="unknown", bad=verdict)
    result = world[world.prove("A", "doubtful", "B", "bad")]
    assert outline(result) == ("failed", "unsound-rule", 3, 13)
    assert result.message == f"it uses bad, which is {words}: <{verdict}>"
    assert result.counterexample == (EXAMPLE if verdict == "unsound" else None)


def test_the_earliest_bad_rule_is_blamed():
    world = World(late="unsound", early="unsound")
    proof = world.prove("A", uses=((rule("late"), 3), (rule("early"), 2)))
    assert world[proof].step == 2


def test_a_rule_in_doubt_leaves_the_proof_and_its_rule_unknown():
    world = World(A="unknown", doubtful="unknown")
    result = world[world.prove("A", "B", "doubtful")]
    assert (result.verdict, world["A"].verdict) == ("unknown", "unknown")
    assert "doubtful" in result.message


def test_an_undecided_rule_is_sound_by_its_proof_and_can_then_be_used():
    world = World(A="unknown", B="unknown")
    top = world.prove("A", "B")
    world.prove("B", "C", outcome="failed")
    world.prove("B", "C")
    assert world[top].verdict == "proved"
    assert (world["A"].verdict, world["A"].details) == ("sound", {"checked_by": "proof"})
    assert "by its proof" in world["A"].message


@pytest.mark.parametrize("outcome", ["failed", "unknown", "error"])
def test_a_proof_that_was_not_accepted_shows_nothing_and_harms_no_other(outcome):
    world = World(A="unknown")
    fault = {"step": 2, "reason": "false", "counterexample": EXAMPLE}
    bad = world.prove("A", "B", outcome=outcome, **fault)
    other = world.prove("B", "C")
    world.prove("C", "B", outcome=outcome)
    assert world[bad] == Result("A", "proof", "proofs.yaml", 12, outcome, "<ok>", **fault)
    assert (world["A"].verdict, world[other].verdict) == ("unknown", "proved")


def test_a_replay_that_makes_no_sense_is_an_error_at_its_own_line():
    world = World()
    assert world[world.prove("A", rule=None)].verdict == "error"
    assert outline(world[world.prove("A", outcome="proved", line=7)]) == ("error", None, None, 7)


@pytest.mark.parametrize(("argument", "step", "line"), [(STEPS, 3, 13), (Argument(), 1, 10)])
def test_a_proof_never_overrides_a_refutation(argument, step, line):
    world = World(A="unsound", doubtful="unknown")
    result = world[world.prove("A", "doubtful", argument=argument)]
    assert (outline(result), result.counterexample) == (("failed", "false", step, line), EXAMPLE)
    assert result.message.endswith("the rule itself is unsound: <unsound>")
    world.prove("A")
    assert world["A"].verdict == "unsound"


def test_a_proof_of_an_ill_formed_rule_is_an_error():
    world = World(A="error")
    result = world[world.prove("A")]
    assert (result.verdict, world["A"].verdict) == ("error", "error")
    assert result.message == "the rule that it proves is in error: <error>"


def test_a_proof_cannot_use_its_own_rule():
    world = World(A="unknown")
    result = world[world.prove("A", "B", "A", "A")]
    assert outline(result) == ("failed", "circular", 2, 12)
    assert (result.message, world["A"].verdict) == ("it rests on itself: A -> A", "unknown")


@pytest.mark.parametrize(("verdict", "beside"), [("sound", "proved"), ("unknown", "unknown")])
def test_only_the_proofs_on_a_circle_are_circular(verdict, beside):
    world = World(A=verdict, B=verdict, C=verdict)
    user = world.prove("D", "A")
    circle = [world.prove("A", "E", "B"), world.prove("B", "C"), world.prove("C", "A")]
    base = world.prove("E")
    assert [(world[p].name, world[p].reason) for p in circle] == [(n, "circular") for n in "ABC"]
    assert world[circle[0]].message == "it rests on itself: A -> B -> C -> A"
    assert (world[circle[0]].step, world[base].verdict) == (2, "proved")
    assert (world["A"].verdict, world[user].verdict) == (verdict, beside)


@pytest.mark.parametrize(
    ("length", "chain"),
    [(11, "0 1 2 3 4 5 6 7 8 9 10 0"), (12, "0 1 2 3 4 5 ... 8 9 10 11 0")],
)
def test_a_long_circle_is_abridged(length, chain):
    world = World()
    first, *_ = [world.prove(str(k), str((k + 1) % length)) for k in range(length)]
    assert world[first].message == "it rests on itself: " + " -> ".join(chain.split())


def test_a_long_chain_needs_no_deep_stack():
    world = World(**{f"r{k}": "unknown" for k in range(2000)})
    top, *_ = [world.prove(f"r{k}", f"r{k + 1}") for k in range(2000)]
    assert world[top].verdict == "proved"


def test_a_users_proof_cannot_make_the_librarys_circular():
    world = World()
    theirs = world.prove("lemma", "axiom", scope=LIBRARY)
    mine = world.prove("axiom", "lemma")
    assert (world[theirs].verdict, world[mine].reason) == ("proved", "circular")
    world.prove("axiom", "lemma", scope=LIBRARY)
    assert world[theirs].reason == "circular"


def test_a_rule_is_not_vouched_for_by_another_of_its_name():
    world = World()
    mine = world.state(replace(rule("A"), file="mine.yaml", line=8), "unknown")
    world.prove("A")
    assert (world[mine].verdict, world[mine].file, world[mine].line) == ("unknown", "mine.yaml", 8)
    assert world[world.prove("B", mine)].verdict == "unknown"


def test_one_proof_in_two_scopes_is_two_attempts():
    proof = Proof("A", STEPS)
    twin = replace(proof)
    assert {Attempt(proof, MINE)} == {Attempt(proof, MINE)}
    assert Attempt(proof, MINE) not in (Attempt(proof, LIBRARY), Attempt(twin, MINE), proof)


@pytest.mark.parametrize(
    ("family", "own", "verdict", "of_proof"),
    [
        ("sound", "sound", "sound", "proved"),
        ("sound", "unknown", "sound", "proved"),
        ("unknown", "sound", "unknown", "unknown"),
        ("unknown", "unknown", "unknown", "unknown"),
        ("unknown", "unsound", "unsound", "failed"),
        ("error", "sound", "error", "failed"),
        ("error", "unsound", "error", "failed"),
    ],
)
def test_a_rule_is_no_better_than_its_definitions(family, own, verdict, of_proof):
    world = World()
    inner = world.state(Family("F", (), ()), family)
    outer = world.state(Family("G", (), (), uses=(inner,)))
    about = world.state(rule("A", inner), own)
    proof = world.prove(about)
    assert (world[about].verdict, world[proof].verdict) == (verdict, of_proof)
    assert world[outer].verdict == family
    assert family == "sound" or re.search(f"F is .*<{family}>", world[outer].message)
    if family == "error":
        assert (world[about].counterexample, world[proof].step) == (None, 1)


NAMES = st.sampled_from("ABCDE")


@given(
    st.fixed_dictionaries({n: st.sampled_from(["sound", "unknown", "unsound"]) for n in "ABCDE"}),
    st.lists(st.tuples(NAMES, st.lists(NAMES, max_size=3), st.booleans()), max_size=7),
)
def test_all_that_passes_is_reached_from_what_the_semantics_found_sound(found, proofs):
    world = World(**found)
    attempts = [world.prove(n, *uses, scope=MINE if own else LIBRARY) for n, uses, own in proofs]
    known = {name for name in found if found[name] == "sound"}
    for _ in proofs:
        known |= {n for n, uses, _ in proofs if found[n] == "unknown" and {*uses} <= known}
    assert {name for name in found if world[name].verdict == "sound"} <= known
    for attempt, (name, uses, _) in zip(attempts, proofs, strict=True):
        assert world[attempt].verdict != "proved" or ({name, *uses} <= known and name not in uses)


def chain(steps, rules=(), up_to=(), **more):
    """Another tool's derivation. `rules` are pairs of a verdict and the step that uses it."""
    own = [replace(rule(f"s{k}"), line=20 + k) for k in range(1, len(steps) + 1)]
    own[: len(up_to)] = [replace(s, up_to=u) for s, u in zip(own, up_to, strict=False)]
    used = [rule(f"r{k}") for k in range(len(rules))]
    verdicts = [*steps, *(verdict for verdict, _ in rules)]
    findings = {s: finding(s, v) for s, v in zip([*own, *used], verdicts, strict=True)}
    at = tuple(step for _, step in rules)
    return of_derivation(Derivation("d", "d.zxp", 5, (*own,), (*used,), at, **more), findings)


@pytest.mark.parametrize(
    ("steps", "rules", "expected", "words"),
    [
        ([], [], ("skipped", None, None, 5), "no steps"),
        (["sound"], [("sound", 1)], ("proved", None, None, 5), "1 step, checked by the semantics"),
        (["sound"] * 2, [], ("proved", None, None, 5), "2 steps"),
        (["unknown", "unsound"], [], ("failed", "false", 2, 22), "s2: <unsound>"),
        (["sound", "error"], [], ("error", None, 2, 22), "step 2 (s2)"),
        (["sound", "unknown"], [], ("unknown", None, 2, 22), "step 2 (s2)"),
        (["sound"], [("unknown", 1)], ("unknown", None, 1, 21), "it uses r0"),
        (["unsound"], [("unsound", 1)], ("failed", "unsound-rule", 1, 21), "it uses r0"),
        (["unsound", "sound"], [("unsound", 2)], ("failed", "false", 1, 21), "s1"),
    ],
)
def test_another_tools_chain_needs_every_step_and_rule_sound(steps, rules, expected, words):
    result = chain(steps, rules)
    assert (outline(result), result.details) == (expected, {"checked_by": "semantics"})
    assert (result.name, result.kind, words in result.message) == ("d", "proof", True)
    assert result.counterexample == (EXAMPLE if result.verdict == "failed" else None)


def test_a_chain_keeps_its_own_numbering_and_says_how_loosely_it_holds():
    assert chain(["sound", "sound", "unsound"], numbers=(1, 1, 2)).step == 2
    assert chain(["sound"] * 2, up_to=["scalar", "phase"]).message.endswith("up to a scalar")
    assert chain(["sound"]).message.endswith("not by the kernel")
    assert chain([]).message == "it has no steps"


def test_a_chain_whose_steps_and_numbers_do_not_pair_up_is_never_judged_in_part():
    with pytest.raises(ValueError, match="zip"):
        chain(["sound", "unsound"], numbers=(1,))
    lopsided = Derivation("d", None, None, (rule("s"),), rules=(rule("r"),))
    with pytest.raises(ValueError, match="zip"):
        of_derivation(lopsided, {})


@pytest.mark.parametrize(
    ("steps", "verdict"), [([], "unknown"), (["sound"], "unknown"), (["unsound"], "failed")]
)
def test_a_chain_with_a_step_beyond_checking_is_never_proved(steps, verdict):
    beyond = Result("d", "proof", "d.zxp", 1, "unknown", "a float")
    result = chain(steps, otherwise=beyond)
    assert (result.verdict, result.details) == (verdict, {"checked_by": "semantics"})


@pytest.mark.parametrize(
    ("verdicts", "status"),
    [
        ("", 2),
        ("skipped", 2),
        ("sound proved skipped", 0),
        ("sound unknown", 3),
        ("unknown unsound", 1),
        ("unknown failed", 1),
        ("unsound unknown error", 2),
    ],
)
def test_the_exit_status(verdicts, status):
    assert exit_status(finding(rule("A"), verdict) for verdict in verdicts.split()) == status
