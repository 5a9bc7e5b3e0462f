"""What the YAML reader makes of good entries, and what it says of bad ones."""

import pickle

import pytest
import yaml

from verifier.diagram.parser import parse_condition, parse_items, parse_label, parse_wires
from verifier.diagram.rules import Family, Proof, Rule
from verifier.errors import InputError
from verifier.formats import document
from verifier.formats.catalogue import Unusable
from verifier.formats.library import library
from verifier.formats.loading import loads
from verifier.results import Result
from verifier.semantics.decide import decide

SIDES = "left: Z(x, y)\nright: Id(x, y)\n"
FLOW = 'left: "Z(x, y)", right: "Id(x, y)"'
COMB = """
- defines: Comb[n](h, x[1..n])
  params: {n: size}
  decreasing: n
  let: {m: n - 1}
  cases:
    - {when: n == 0, is: Pink(h)}
    - when: n >= 1
      is: W(h, x[n], t) Comb[m](t, x[1..m])
"""


@pytest.fixture(autouse=True, params=["libyaml", "python"])
def either_parser(request, monkeypatch):
    if request.param == "python":
        monkeypatch.setattr(document, "_LOADER", yaml.BaseLoader)


def only(text):
    (entry,) = loads(text, "dir/mine.yaml").entries
    return entry


def test_a_rule_is_read_whole():
    rule = only(
        "name: r\nkind: axiom\nabout: Words.\nlabel: l\nsection: 2.10\nup_to: phase\nformat: 1\n"
        "params: {a: complex, n: size, 'f[1..n]': real  function}\nwhere: [a != 0]\n"
        "inputs: x\noutputs: y, z[1..n]\nleft: ZBox[a](x, y, z[1..n])\nright: Z(x, y, z[1..n])"
    )
    assert (rule.name, rule.kind, rule.up_to) == ("r", "axiom", "phase")
    assert (rule.file, rule.line, rule.notes.section) == ("dir/mine.yaml", 1, "2.10")
    assert [param.type for param in rule.params] == ["complex", "size", "real function"]
    assert rule.params[2].shape == parse_wires("f[1..n]")[0].index
    assert rule.where == (parse_condition("a != 0"),)
    assert rule.right.outputs == parse_wires("y, z[1..n]")
    assert rule.left.items == parse_items("ZBox[a](x, y, z[1..n])")


@pytest.mark.parametrize("name", ["no", "on", "010", "1e3", "null", "~", "1:30", "2024-01-01"])
def test_every_scalar_is_text(name):
    rule = only(f"name: {name}\ninputs: [no, on]\nleft: Z(no, on)\nright: Id(no, on)")
    assert (rule.name, [wire.name for wire in rule.left.inputs]) == (name, ["no", "on"])


@pytest.mark.parametrize(
    "where",
    [
        "a != 0, mod(k, 2) == 1",
        '[a != 0, "mod(k, 2) == 1"]',
        "\n- a != 0\n- mod(k, 2) == 1",
        "|\n  a ≠ 0,\n  mod(k,\n  2) == 1",
    ],
)
def test_ways_to_write_conditions(where):
    rule = only(f"params: {{a: real, k: integer}}\nwhere: {where}\n{SIDES}")
    assert rule.where == (parse_condition("a != 0"), parse_condition("mod(k, 2) == 1"))


@pytest.mark.parametrize(
    ("given", "inputs", "outputs"),
    [
        ("inputs: y", "y", "x"),
        ("outputs: y", "x", "y"),
        ("inputs: []", "", "x, y"),
        ("outputs: []", "x, y", ""),
        ("inputs:\noutputs: y, x", "", "y, x"),
    ],
)
def test_a_side_that_is_left_out_is_inferred(given, inputs, outputs):
    rule = only(f"{given}\n{SIDES}")
    assert (rule.left.inputs, rule.right.outputs) == (parse_wires(inputs), parse_wires(outputs))


def test_unnamed_rules_take_the_files_name():
    entries = loads(f"{SIDES}---\n{SIDES}---\n", "dir/mine.yaml").entries
    assert [(type(e), e.name, e.line) for e in entries] == [(Rule, "mine", 1), (Rule, "mine-2", 4)]


def test_a_proof_is_read_whole():
    proof = only(
        """proves: S1
induction: n + m
without: S1r, S2
let: {h: "div(n, 2)", k2: h + 1}
basis: {"x[1..n]": u, "y[1], y[2]": v}
split: c, u[1..2]
steps:
  - {by: A, with: {n: k2}, to: "Z(x[1..h])"}
  - by: A, B
  - by: [A, "B, C"]
  - to: Z(x)
cases:
  - when: [n == 0, m > 1]
    steps: {by: []}
"""
    )
    argument = proof.argument
    assert (proof.induction, proof.without) == (parse_label("n + m"), ("S1r", "S2"))
    assert argument.basis == tuple(zip(parse_wires("x[1..n], y[1], y[2]"), "uvv", strict=True))
    assert argument.split == tuple(map(parse_label, ["c", "u[1]", "u[2]"]))
    assert [step.by for step in argument.steps] == [("A",), ("A", "B"), ("A", "B, C"), ()]
    assert [step.line for step in argument.steps] == [8, 9, 10, 11]
    assert argument.steps[0].hints == (("n", parse_label("div(n, 2) + 1")),)
    assert argument.steps[0].to == parse_items("Z(x[1..div(n, 2)])")
    (case,) = argument.cases
    assert (case.when, case.line) == (parse_condition("n == 0 and m > 1"), 13)
    assert len(case.argument.steps) == 1


BAD = [
    ("name: r\nlfet: Z(x)\nright: Z(x)", 2, "unknown key 'lfet' in a rule; did you mean 'left'?"),
    ("lhs: Z(x)\nright: Z(x)", 1, "did you mean 'left'?"),
    (SIDES + "were: [1 == 0]", 3, "did you mean 'where'?"),
    (SIDES + "up-to: scalar", 3, "did you mean 'up_to'?"),
    (SIDES + "zzz: 1", 3, "the keys are name, kind"),
    (SIDES + "left: Z(x, y)", 3, "duplicate key 'left' (first on line 1)"),
    (SIDES + "params: {a: real, a: bit}", 3, "duplicate key 'a'"),
    (SIDES + "params: {μ: real, µ: bit}", 3, "μ is declared twice"),
    (SIDES + "params: {a: compelx}", 3, "did you mean 'complex'?"),
    (SIDES + "params: {a:real}", 3, "a space after the colon"),
    (SIDES + "params: [a]", 3, "expected a table, such as {a: complex}"),
    (SIDES + "params: {pi: real}", 3, "pi is a constant"),
    (SIDES + "params:\n  a[1]: real", 4, "as in a[1..n]"),
    (SIDES + "params: {n: size, a[1..n]: complex}", 3, "a[1..n] in it needs quotes"),
    (SIDES + "outputs: [x[1, 2], y]", 3, "x[1, 2] in it needs quotes"),
    (SIDES + "where: [mod(a, 2) == 0]", 3, "YAML splits 'mod(a, …' at its comma"),
    (SIDES + "let: {t: div(n, 2)}", 3, "YAML splits"),
    (SIDES + "where: all(i in 1..2: i > 0)", 3, "needs quotes"),
    (SIDES + "where: [a = 0]", 3, "equality is written =="),
    (SIDES + "where: a", 3, "where a condition"),
    (SIDES + "params: {a: real}\nlet: {a: 1}", 4, "a is already a parameter"),
    (SIDES + "kind: theorem", 3, "did you mean 'lemma'?"),
    (SIDES + "up_to: anything", 3, "choose from scalar, phase"),
    (SIDES + "novel: 1\nformat: 2", 4, "format '2' is not known"),
    ("format: 2\n---\n" + SIDES, 1, "upgrade"),
    (SIDES + "name: [a]", 3, "expected text, found a list"),
    (SIDES + "about: !!python/name:os.system x", 3, "for a tag"),
    (SIDES + "about: \x07", 3, "U+0007"),
    (SIDES + 'about: "\\ud800"', 3, ""),
    (SIDES + 'about: "\\UFFFFFFFF"', None, "not valid YAML"),
    (SIDES + "about: *nothing", 3, "no complete anchor"),
    (SIDES + "about: &a [*a]", 3, "no complete anchor"),
    (SIDES + "params:\n\ta: real", 4, "spaces, not tabs"),
    (SIDES + "inputs: []\noutputs: y", 3, "inputs is empty, but the boundary also has x"),
    (SIDES + "? [a]\n: b", 3, "is not text"),
    ("left: Z(x)\n", 1, "a rule needs 'right'"),
    ("left: Z(x)\nright:\n", 2, "'right' is empty"),
    ("left: {Z(x) + X(x)} Z(y)\nright: Z(x)", 1, "begins with { needs quotes"),
    ("left: {Z(x) + X(x)}\nright: Z(x)", 1, "put it in quotes"),
    ("left: 'Z(x)\nright: Z(x)\n", 1, "quoted scalar"),
    ("{left: Z(x, y), right: Z(x)}", 1, "splits"),
    ("right: Z(x)\nleft: Zbox[2](x)", 2, "unknown kind of node 'Zbox'; did you mean 'ZBox'?"),
    ("right: Z(x)\nleft: >\n  Z(x, y)\n  Pnik(y)", 4, "did you mean 'Pink'?"),
    ("right: Z(x)\nleft: Z[b](x)", 2, "b"),
    ("left: Z(x)\nright: Z(x, m) Z(m) Z(m)", 2, "m"),
    ("Z(x) = Z(x)", 1, "expected a rule"),
    ("# nothing\n", 1, "holds no rule or proof"),
    ("[]", 1, "holds no rule or proof"),
    ("proves: S1\nsteps:\n  - by: S1\n  - ot: Z(x)", 4, "'ot' in step 2; did you mean 'to'?"),
    ("proves: S1\nsteps: [S1]", 2, "expected step 1"),
    ("proves: S1\ncases:\n  - steps: []", 3, "case 1 needs 'when'"),
    ("proves: S1\nlet: {n: 1}", 2, "n is already a parameter"),
    ("prove: S1\nsteps: []", 1, "did you mean 'proves'?"),
    ("defines: Z(x)\nis: X(x)", 1, "Z is a generator"),
    ("defines: F[n](x)\nis: X(x)", 1, "the arguments must be the params"),
    ("defines: F(x)\nis: X(x)\nentry: x", 1, "exactly one of"),
]


@pytest.mark.parametrize(("text", "line", "cause"), BAD)
def test_an_error_names_file_line_and_cause(text, line, cause):
    result = only(text)
    assert (result.verdict, result.file) == ("error", "dir/mine.yaml")
    assert cause in result.message
    assert line in (None, result.line)
    assert result.kind == ("proof" if text.startswith("prove") else "rule")


@pytest.mark.parametrize(
    "left",
    [
        ">\n  Z(x, a)\n\n  Z(a, b) ?\n  Z(b)",
        "|-  # comment\n  Z(x, a)\n\n  Z(a, b) ?\n  Z(b)",
        "Z(x, a)\n\n\n  Z(a, b) ?\n  Z(b)",
        '"Z(x, α)\n  Z(α, c)\n  Z(c, a)\n  Z(a, b) ? Z(b)"  # comment',
        "\n  Z(x, a)\n\n  Z(a, b) ?",
    ],
)
def test_an_error_inside_a_long_text_has_its_own_line(left):
    result = only(f"name: r\nleft: {left}\nright: Z(x)")
    assert (result.line, "unexpected '?'" in result.message) == (5, True)


@pytest.mark.parametrize("indent", ["", "  "])
@pytest.mark.parametrize(
    "slip",
    ["left: Z(x", "lfet: Z(x)", "left: 'Z(x)", "left: [", "left: " + "[" * 500, "left: a: b"],
)
def test_a_bad_entry_hides_no_other_and_is_not_the_librarys(slip, indent):
    lines = [
        f"- {{name: a, {FLOW}}}",
        "- name: Hopf",
        f"  {slip}",
        "  right: Z(x)",
        f"- {{name: c, {FLOW}}}",
    ]
    loaded = loads("\n".join(indent + line for line in lines) + "\n---\nproves: a")
    kinds = [type(entry) for entry in loaded.entries]
    assert kinds == [Rule, Result, Rule, Proof]
    assert (loaded.entries[1].name, loaded.entries[1].line) == ("Hopf", 3)
    assert loaded.entries[2].line == 5
    assert isinstance(loaded.scope.find("Hopf"), Unusable)
    with pytest.raises(InputError):
        decide(loaded.scope.find("Hopf"))


def test_a_name_defined_twice_means_neither():
    loaded = loads(f"- {{name: S2, {FLOW}}}\n- {{name: S2, {FLOW}}}", "f.yaml")
    first, second = loaded.entries
    assert isinstance(first, Rule)
    assert (second.verdict, second.line) == ("error", 2)
    assert "already defined at f.yaml:1" in second.message
    assert loaded.scope.find("S2").cause == "S2 is defined twice, at f.yaml:1 and f.yaml:2"


def test_aliases_work_across_entries():
    first, second = loads(
        "- {name: a, params: &p {t: real}, left: &l 'Z[t](x)', right: *l}\n"
        "- {name: b, params: *p, left: *l, right: *l}"
    ).entries
    assert first.left == second.right


def test_families_resolve_in_the_files_then_in_the_library():
    rule, outer, comb = loads(
        "- {name: r, left: 'Outer(a, b)', right: 'P[1](a, b)'}\n"
        "- {defines: 'Outer(a, b)', is: 'Comb[1](a, b)'}" + COMB
    ).entries
    assert isinstance(comb, Family)
    assert comb.clauses[1].body == parse_items("W(h, x[n], t) Comb[n-1](t, x[1..n-1])")
    assert (comb.uses, outer.uses) == ((), (comb,))
    assert rule.families == rule.right.families == (comb, outer, library().scope.find("P"))


def test_families_in_a_circle_are_errors():
    entries = loads(
        "- {defines: A(x), is: B(x)}\n- {defines: B(x), is: A(x)}\n- {left: A(x), right: A(x)}"
    ).entries
    assert [entry.verdict for entry in entries] == ["error"] * 3
    assert "A uses B uses A" in entries[1].message


def test_a_users_family_never_stands_in_for_one_inside_the_library():
    _, result = loads(
        "- {defines: Sigma(x), is: Z(x)}\n- {left: 'Sigma(s) Weight[1](s, z)', right: Z(z)}"
    ).entries
    assert "two families named Sigma" in result.message


def test_what_is_loaded_can_be_sent_to_a_worker():
    loaded = loads(f"- {{name: a, {FLOW}}}\n- name: bad\n- proves: a")
    sent = pickle.dumps(loaded)
    copy = pickle.loads(sent)
    assert copy.entries == loaded.entries
    assert copy.scope.rules["a"] is copy.entries[0]
    assert copy.scope.library is library().scope
    assert len(sent) < 5000
