"""The library as files: it loads, says where it is from, fits the schema and is written back."""

from dataclasses import replace

import jsonschema
import pytest
import yaml

from verifier.diagram.rules import Family, Proof, Rule
from verifier.formats import library as module
from verifier.formats.library import folders, library
from verifier.formats.loading import load, loads
from verifier.formats.schema import schema
from verifier.formats.writer import dump
from verifier.results import Result

FILES = sorted(file for folder in folders() for file in folder.rglob("*.yaml"))
AXIOMS = "S1 S2 S3 Ept B1 B2 B3 Brk Bas0 Bas1 Suc Inv Zero EU Sym Aso Pcy"
VALIDATOR = jsonschema.Draft7Validator(schema())


def test_every_entry_loads():
    assert [entry for entry in library().entries if isinstance(entry, Result)] == []


def test_the_axioms_are_the_papers_seventeen_with_two_other_halves():
    axioms = {e.name: e for e in library().entries if isinstance(e, Rule) and e.kind == "axiom"}
    assert set(axioms) == {*AXIOMS.split(), "S2r", "Inv2"}
    assert all(rule.notes.section == "2.4" and rule.notes.drawing for rule in axioms.values())
    assert axioms["Brk"].notes.drawing == "stand-in"


def test_each_rule_says_what_it_is_and_each_mark_is_explained():
    rules = [entry for entry in library().entries if isinstance(entry, Rule | Family)]
    assert [rule.name for rule in rules if not rule.notes.about] == []
    explained = (folders()[0] / "README.md").read_text(encoding="utf-8")
    marks = {rule.notes.drawing for rule in rules} - {""}
    assert [mark for mark in marks if f"| `{mark}` |" not in explained] == []


def test_its_own_folders_given_as_paths_are_the_library():
    loaded = load(folders())
    assert loaded.scope is library().scope
    assert loaded.entries == library().entries
    assert [rule.name for rule in load([folders()[0] / "imported.yaml"]).entries][:2] == [
        "S1r",
        "H2",
    ]


def test_a_users_rule_comes_before_the_librarys():
    scope = loads("name: Hopf\nleft: Z(x)\nright: Z(x)").scope
    assert scope.find("Hopf").file == "<text>"
    assert scope.library.find("Hopf").notes.label == "hopfnslm"
    assert scope.find("B1") is library().scope.find("B1")
    assert scope.find("no such rule") is None


def test_the_proofs_of_one_rule_are_among_all_the_proofs():
    proofs = library().scope.proofs
    assert proofs == tuple(entry for entry in library().entries if isinstance(entry, Proof))
    assert module.proofs_of("W-join") == tuple(p for p in proofs if p.proves == "W-join") != ()


def without_lines(argument):
    return replace(
        argument,
        steps=tuple(replace(step, line=None) for step in argument.steps),
        cases=tuple(
            replace(c, argument=without_lines(c.argument), line=None) for c in argument.cases
        ),
    )


def content(entry):
    if isinstance(entry, Proof):
        entry = replace(entry, argument=without_lines(entry.argument))
    return replace(entry, file=None, line=None), entry.notes


def test_what_is_written_loads_back():
    text = dump(library().entries)
    assert list(map(content, loads(text).entries)) == list(map(content, library().entries))
    VALIDATOR.validate(yaml.safe_load(text))


@pytest.mark.parametrize(
    "text",
    ["no", "010", "a: b", "# c", "<script>", "two\nlines", "“x”", "a\x07b", "*a"],
)
def test_any_note_is_written_as_it_is(text):
    rule = library().scope.find("Hopf")
    rule = replace(rule, notes=replace(rule.notes, about=text))
    assert content(loads(dump([rule])).entries[0]) == content(rule)


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}/{file.name}")
def test_the_schema_accepts_the_library(file):
    for document in yaml.safe_load_all(file.read_text(encoding="utf-8")):
        VALIDATOR.validate(document)


@pytest.mark.parametrize(
    "text",
    [
        "{left: Z(x)}",
        "{left: Z(x), right: Z(x), were: a}",
        "{left: Z(x), right: Z(x), kind: theorem}",
        "{left: Z(x), right: Z(x), params: {a: float}}",
        "{left: Z(x), right: Z(x), format: 2}",
        "{proves: a, steps: [{ot: Z(x)}]}",
        "{proves: a, cases: [{when: a == 0, cases: [{steps: []}]}]}",
        "{defines: F(x)}",
    ],
)
def test_the_schema_refuses_what_the_reader_refuses(text):
    jsonschema.Draft7Validator.check_schema(schema())
    assert not VALIDATOR.is_valid(yaml.safe_load(text))
    assert loads(text).entries[0].verdict == "error"
