import json

import pytest
import sympy
from foreign_files import graph, judged, line, saved

import verifier
from verifier.formats.foreign import read_diagram

Z, X, H_BOX, W_INPUT, W_OUTPUT, Z_BOX = range(1, 7)


def matrix(tmp_path, content, **values):
    return read_diagram(saved(tmp_path / "g.json", content)).matrix(**values)


def rule(left, right):
    return {"lhs_graph": json.dumps(left), "rhs_graph": right, "name": "mine", "description": ""}


def proof(first, *steps):
    listed = [s if "graph" in s else {"rule": "fuse", "graph": s} for s in steps]
    return {"initial_graph": first, "proof_steps": listed}


@pytest.mark.parametrize(
    ("phase", "turns"),
    [
        ("1/2", "1/2"),
        ("π/2", "1/2"),
        ("-1π/2", "-1/2"),
        (r"3\pi/4", "3/4"),
        ("0.25", "1/4"),
        ("a + 1/2", "5/6"),
        ("1/2a", "1/6"),
        ("3/2⋅a + -1", "-1/2"),
        ("(a + 1)π", "4/3"),
        ("9*a^2", "1"),
    ],
)
def test_phases_are_in_units_of_pi(phase, turns, tmp_path):
    values = {"a": sympy.Rational(1, 3)} if "a" in phase else {}
    entry = matrix(tmp_path, line((Z, phase)), **values)[1, 1]
    assert abs(complex(entry - sympy.exp(sympy.I * sympy.pi * sympy.S(turns)))) < 1e-12


@pytest.mark.parametrize(
    ("label", "value"), [("π/2", "1/2"), ("", "0"), ("(1-2j)", "1 - 2*I"), (3, "3"), ("π", "1")]
)
def test_a_z_box_label_is_a_number_however_it_is_written(label, value, tmp_path):
    assert matrix(tmp_path, line((Z_BOX, "", label))) == sympy.diag(1, sympy.S(value))


def test_an_h_box_is_root_two_times_a_hadamard_edge(tmp_path):
    edge = matrix(tmp_path, graph([(0, 0, 0), (0, 1, 0)], [(0, 1, 2)], [0], [1]))
    assert matrix(tmp_path, line((H_BOX, "π"))) == sympy.sqrt(2) * edge
    assert matrix(tmp_path, line((H_BOX, ""))) == sympy.ones(2)


def test_every_part_of_the_scalar_counts(tmp_path):
    parts = {"power2": 4, "phase": "1", "phasenodes": ["1/2"], "sum_of_phases": {"0": 3, "1": 1}}
    for scalar in (parts, json.dumps(parts)):
        assert matrix(tmp_path, line(scalar=scalar))[0, 0].expand() == -8 - 8 * sympy.I


def old_form(middle, first, second):
    wires = {"b0": {"coord": [0, 0], **first}, "b1": {"coord": [2, 0], **second}}
    return {
        "wire_vertices": {name: {"annotation": marks} for name, marks in wires.items()},
        "node_vertices": {"v": {"data": middle, "annotation": {"coord": [1, 0]}}},
        "undir_edges": {"e0": {"src": "b0", "tgt": "v"}, "e1": {"src": "v", "tgt": "b1"}},
    }


@pytest.mark.parametrize(
    "marks",
    [
        ({"input": 0}, {"output": 0}),
        ({"input": True, "output": False}, {"input": False, "output": True}),
        ({}, {}),
    ],
)
def test_the_old_form(marks, tmp_path):
    box = sympy.Matrix([[1, 1], [1, -1]])
    edge = {"type": "hadamard", "is_edge": "true"}
    assert matrix(tmp_path, old_form(edge, *marks)) == box / sympy.sqrt(2)
    assert matrix(tmp_path, old_form({"type": "hadamard"}, *marks)) == box / sympy.sqrt(2)
    assert matrix(tmp_path, old_form(edge | {"is_edge": "false", "value": "π"}, *marks)) == box


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (line((7, "")), "unknown type 7"),
        (line((Z, "1/a")), "divisor"),
        (line((Z, "(1+2.5j)")), "must be real"),
        (line((W_OUTPUT, "")), "each half of a W"),
        (line(version=3), "version 3"),
        (line(scalar={"power3": 1}), "unknown field"),
        (line() | {"edges": []}, "has 0 edges"),
        (line() | {"edges": [[0, 5, 1]]}, "lacks a vertex"),
        (line() | {"vertices": [{"id": 0, "t": 1, "is_ground": True}]}, "ground"),
        ('{"version": 2, "version": 2}', "twice"),
        ({"name": "some package"}, "no PyZX graph"),
    ],
)
def test_a_bad_graph_is_refused_with_its_cause(content, cause, tmp_path):
    with pytest.raises(verifier.InputError, match=cause):
        matrix(tmp_path, content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1253", "cp437", "gbk"])
def test_pi_in_a_code_page_is_not_taken_for_a_variable(encoding, tmp_path):
    content = rule(line((Z, "1/2")), line((Z, "π/2")))
    (tmp_path / "r.zxr").write_bytes(json.dumps(content, ensure_ascii=False).encode(encoding))
    (found,) = verifier.check(tmp_path / "r.zxr")
    assert found.verdict == ("sound" if encoding.startswith("utf") else "error")


def test_a_symbolic_rule_is_decided(tmp_path):
    file = tmp_path / "r.zxr"
    assert judged(file, rule(line((Z, "a"), (Z, "b")), line((Z, "a + b")))).verdict == "sound"
    wrong = judged(file, rule(line((Z, "a")), line((X, "a"))))
    assert (wrong.name, wrong.verdict) == ("mine", "unsound")
    assert "a" in wrong.counterexample.values


@pytest.mark.parametrize(("is_bit", "verdict"), [(True, "sound"), (False, "unsound")])
def test_a_boolean_phase_is_a_bit(is_bit, verdict, tmp_path):
    left = line((Z, "a"), (Z, "a"), variable_types={"a": is_bit})
    assert judged(tmp_path / "r.zxr", rule(left, line())).verdict == verdict


def test_a_rule_is_exact_even_if_it_stores_no_scalar(tmp_path):
    twice = rule(line((H_BOX, "π"), (H_BOX, "π"), scalar=None), line(scalar=None))
    assert judged(tmp_path / "r.zxr", twice).counterexample.factor == "2"
    assert judged(tmp_path / "r.zxr", twice, up_to="scalar").verdict == "sound"


def test_the_boundary_is_as_drawn_and_not_as_stored(tmp_path):
    corners = [(0, 0, 0), (0, 0, 1), (0, 1, 0), (0, 1, 1)]
    straight = graph(corners, [(0, 2), (1, 3)], [0, 1], [2, 3])
    crossed = graph(corners, [(0, 3), (1, 2)], [0, 1], [3, 2])
    assert judged(tmp_path / "r.zxr", rule(straight, crossed)).verdict == "unsound"
    relisted = straight | {"outputs": [3, 2]}
    assert judged(tmp_path / "r.zxr", rule(straight, relisted)).verdict == "sound"


FLOAT = {"power2": 0, "phase": "0", "floatfactor": "(0.5+0j)"}


@pytest.mark.parametrize("scalar", [FLOAT, {"power2": 0, "phase": "0", "is_unknown": [True]}])
def test_a_doubtful_scalar_gives_no_exact_verdict(scalar, tmp_path):
    content = rule(line(scalar=scalar), line())
    found = judged(tmp_path / "r.zxr", content)
    assert found.verdict == "unknown" and "--up-to scalar" in found.message
    assert judged(tmp_path / "r.zxr", content, up_to="scalar").verdict == "sound"


@pytest.mark.parametrize("phase", ["~π/3", "0.3333333333333333"])
def test_a_rounded_phase_gives_no_verdict(phase, tmp_path):
    assert judged(tmp_path / "r.zxr", rule(line((Z, phase)), line((Z, "1/3")))).verdict == "unknown"


QUARTERS = line(*[(Z, "1/4")] * 4)
HALVES, WHOLE = line((Z, "1/2"), (Z, "1/2")), line((Z, "π"))


def test_a_proof_is_checked_by_the_semantics(tmp_path):
    content = proof(QUARTERS, HALVES, WHOLE)
    as_strings = [json.dumps(s | {"graph": json.dumps(s["graph"])}) for s in content["proof_steps"]]
    for form in (content, {"initial_graph": json.dumps(QUARTERS), "proof_steps": as_strings}):
        found = judged(tmp_path / "p.zxp", form)
        assert (found.verdict, found.details["checked_by"]) == ("proved", "semantics")


@pytest.mark.parametrize(
    ("steps", "verdict", "step"),
    [
        ([HALVES, line((Z, "3/4")), WHOLE], "failed", 2),
        ([HALVES, graph([], [])], "failed", 2),
        ([line((X, "1")), graph([], [])], "failed", 1),
        ([HALVES, WHOLE | {"scalar": FLOAT}], "unknown", 2),
        ([HALVES | {"scalar": FLOAT}, line((X, "1"))], "failed", 2),
        ([line((Z, "0.9999999999999999")), WHOLE], "unknown", 1),
    ],
)
def test_the_first_wrong_step_is_named(steps, verdict, step, tmp_path):
    found = judged(tmp_path / "p.zxp", proof(QUARTERS, *steps))
    assert (found.verdict, found.step) == (verdict, step)


def test_a_wrong_step_inside_a_group_has_the_number_of_the_group(tmp_path):
    inside = proof(None, line((X, "1")), WHOLE)["proof_steps"]
    group = {"rule": "group", "graph": WHOLE, "grouped_rewrites": inside}
    found = judged(tmp_path / "p.zxp", proof(QUARTERS, HALVES, group))
    assert (found.verdict, found.step, found.reason) == ("failed", 2, "false")
