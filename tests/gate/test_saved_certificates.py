"""Saved certificates: whatever is done to one, it never shows a false statement."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from running_zxv import write, zxv

import verifier
from verifier.errors import InputError
from verifier.formats import library
from verifier.replay import replay_proof
from verifier.replay.certificates import check_certificate, read_certificate, save_certificate
from verifier.replay.encoding import encode

pytestmark = pytest.mark.usefixtures("in_empty_folder")

SOURCE = """
- defines: Twice[a](x, y)
  params: {a: complex}
  is: ZBox[a](x, m) ZBox[a](m, y)
- name: flip
  params: {a: complex, k: bit}
  where: [a != 0]
  inputs: x
  outputs: y
  left: Pink[pi](x, m) Twice[a/3](m, y)
  right: Scalar[a*a/9] ZBox[9/(a*a)](x, m) Pink[pi](m, y)
- proves: flip
  steps:
    - by: Twice
      to: Pink[pi](x, m) ZBox[a*a/9](m, y)
  cases:
    - {when: k == 0, steps: [by: pi-commute]}
    - {when: k == 1, steps: [by: pi-commute]}
"""


@pytest.fixture(scope="module")
def replay():
    scope = verifier.loads(SOURCE).scope
    found = replay_proof(scope.proofs[0], scope)
    assert found.outcome == "accepted", found.message
    return found


@pytest.fixture
def saved(replay):
    return json.loads(save_certificate(replay))


def rechecked(data):
    return zxv("recheck", "--json", write("c.json", json.dumps(data))).results[0]


def test_it_comes_back_with_all_that_it_uses_and_no_path(replay):
    text = save_certificate(replay)
    again = check_certificate(text)
    assert again.outcome == "accepted"
    assert (again.rule.left, again.rule.right) == (replay.rule.left, replay.rule.right)
    assert {(u.name, step) for u, step in again.uses} == {(u.name, step) for u, step in replay.uses}
    assert again.certificate.derivation == replay.certificate.derivation
    assert (save_certificate(again), ".yaml" in text) == (text, False)


@pytest.mark.parametrize("name", ["diff-box", "phases-on-bits"])
def test_functions_and_per_copy_values_come_back(name):
    scope = verifier.load().scope
    (proof,) = library.proofs_of(name)
    found = check_certificate(save_certificate(replay_proof(proof, scope)))
    assert (found.outcome, found.rule.left) == ("accepted", scope.find(name).left)


def test_a_number_of_any_length_comes_back(saved):
    label = verifier.parse("Scalar[1e999*1e999*1e999*1e999*1e999 - 1/3]").items[0].args[0]
    saved["certificate"]["induction"] = encode(label)
    assert read_certificate(json.dumps(saved)).induction == label


def places(data, path=()):
    for key in data if isinstance(data, dict) else range(len(data)):
        yield data, key, (*path, key)
        if isinstance(data[key], dict | list):
            yield from places(data[key], (*path, key))


def altered(value):
    """Another value of the same type."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + 1
    if isinstance(value, str):
        return value + ("1" if value.startswith("0x") else "z")
    if isinstance(value, list):
        return value[:-1] or [[]]
    return dict([*value.items()][:-1]) if value else 0


def test_each_field_altered_is_refused_or_still_shows_something_true(saved):
    accepted = []
    for holder, key, path in list(places(saved)):
        before, holder[key] = holder[key], altered(holder[key])
        found = check_certificate(json.dumps(saved))
        holder[key] = before
        if found.outcome == "accepted":
            accepted.append(path)
            own, *used = verifier.check(found.rule, [rule for rule, _ in found.uses])
            assert own.verdict == "sound" or any(u.verdict != "sound" for u in used), path
        else:
            assert found.outcome in ("failed", "error"), path
    # What is left is a name, a step's number, or a change to what is stated and assumed.
    assert {path[-1] for path in accepted if path[1] == "derivation"} <= {"number"}
    assert len(accepted) < len(list(places(saved))) / 20


@pytest.mark.parametrize("wrong", [1.0, {}, {"@": "Theorem"}, [[[None]]], {"@": []}])
def test_each_kind_of_field_is_refused_with_a_value_of_another_type(wrong, saved):
    kinds = {(h["@"], k): (h, k) for h, k, _ in places(saved) if isinstance(h, dict) and "@" in h}
    for holder, key in kinds.values():
        before, holder[key] = holder[key], wrong
        with pytest.raises(InputError, match="at /.*expected"):
            read_certificate(json.dumps(saved))
        holder[key] = before


ONE, TRUTH = {"@": "Num", "value": 1}, {"@": "Op", "op": "and"}


@pytest.mark.parametrize(
    ("label", "words"),
    [
        ({"@": "Num", "value": True}, "an integer"),
        ({"@": "Num", "value": "0x1/0x0"}, "a number"),
        ({"@": "Num", "value": "0x" + "f" * 300_000 + "/0x1"}, "bits"),
        ({"@": "Num", "value": 1, "more": 1}, "no field 'more'"),
        ({"@": "Var", "name": "pi"}, "a name"),
        ({"@": "Var", "name": "a) Scalar[2"}, "a name"),
        ({"@": "Op", "op": "inv", "args": [ONE, ONE]}, "an operator"),
        ({"@": "Op", "op": "eval", "args": [ONE]}, "an operator"),
        ({"@": "Op", "op": "+"}, "a term"),
        ({"@": "Op", "op": "+", "args": [ONE, TRUTH]}, "a number"),
        ({"@": "Op", "op": "if", "args": [ONE, ONE, ONE]}, "a condition"),
        ({"@": "Over", "op": "any", "var": "i", "low": ONE, "high": ONE, "body": ONE}, "sum or"),
        (
            {"@": "Apply", "function": {"@": "Var", "name": "f"}, "order": -1, "argument": ONE},
            "der",
        ),
        (TRUTH, "a number"),
    ],
)
def test_what_the_notation_cannot_say_is_refused(label, words, saved):
    saved["certificate"]["rule"]["left"]["items"][0]["args"] = [label]
    found = check_certificate(json.dumps(saved))
    assert (found.outcome, words in found.message) == ("error", True)


def nested(depth):
    return '{"@": "Op", "op": "inv", "args": [' * depth + json.dumps(ONE) + "]}" * depth


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version":1', '"version":2', "version is 2"),
        ('"version":1', '"version":true', "version is True"),
        ('"version":1', '"version":1,"version":1', "twice"),
        ('"version":1', '"version":1,"trusted":true', "just the keys"),
        ('"format"', "format", "not JSON"),
        ("zx-verifier certificate", "something else", "not a certificate"),
        ('"induction":null', '"induction":' + nested(200), "nested"),
        ('"induction":null', '"induction":' + nested(100_000), "nested"),
        ('"induction":null', '"induction":' + "9" * 100_000, "digits"),
        ('"induction":null', '"induction":null' + " " * 20_000_000, "larger"),
    ],
    ids=range(10),
)
def test_a_file_that_is_no_certificate_is_an_error(old, new, words, replay):
    found = check_certificate(save_certificate(replay).replace(old, new))
    assert (found.outcome, words in found.message) == ("error", True)


def test_a_forged_definition_is_refused(saved):
    for holder, key, _ in list(places(saved)):
        if key == "clauses":
            holder[key] *= 2
    assert "keeping the cases apart" in check_certificate(json.dumps(saved)).message


def test_a_forged_cited_rule_is_found_unsound(saved):
    dict(saved["certificate"]["cited"])["pi-commute"]["where"] = []
    assert check_certificate(json.dumps(saved)).outcome == "accepted"
    assert rechecked(saved)["reason"] == "unsound-rule"


def test_a_certificate_cannot_pass_for_one_of_the_library(saved):
    saved["certificate"]["rule"]["name"] = "full-adder"
    result = rechecked(saved)
    assert (result["verdict"], result["in_library"]) == ("proved", False)
    assert "NOT the library's" in result["message"]
    assert "Twice" in result["statement"]["left"]


def test_a_certificate_that_cites_its_own_rule_is_circular():
    text = "name: {}\nleft: H(x, m) H(m, y)\nright: Id(x, y)\n---\n"
    write("r.yaml", text.format("A") + text.format("B") + "proves: A\nsteps: [by: B]\n")
    assert zxv("replay", "r.yaml", "--certificates", "saved").status == 0
    forged = json.loads(Path("saved/A.json").read_text().replace('"name":"B"', '"name":"A"'))
    assert rechecked(forged)["reason"] == "circular"


def test_only_what_is_proved_is_saved():
    write("r.yaml", SOURCE.replace("by: Twice", "by: nil"))
    assert zxv("replay", "r.yaml", "--certificates", "saved").status == 1
    assert not Path("saved").exists()


def test_a_fresh_process_rechecks_without_the_search():
    assert zxv("replay", "W-join", "--certificates", "saved").status == 0
    script = """
import sys
sys.modules["verifier.search"] = None  # so that importing it fails, in the workers too
from verifier.replay.certificates import check_certificate
assert check_certificate(open("saved/W-join.json").read()).outcome == "accepted"
assert not {"verifier.semantics", "sympy"} & set(sys.modules)
from verifier.cli import main
sys.exit(main(["recheck", "--json", "saved"]))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    (result,) = json.loads(done.stdout)["results"]
    assert (result["name"], result["verdict"], result["in_library"]) == ("W-join", "proved", True)
