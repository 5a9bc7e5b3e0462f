import pytest
from foreign_files import judged, qgraph, saved

import verifier

ZX = {"theory": {"name": "Red/green theory", "core_name": "red_green"}}
LEGS = {"bx": {"contents": ["b1"]}}


def fusion(second="Z y", total="x + y"):
    return {
        "lhs": qgraph({"u": "Z x", "v": second}, "b0-u u-w w-v v-b1", LEGS),
        "rhs": qgraph({"u": f"Z {total}"}, "b0-u u-b1", LEGS),
    }


def colour_change(parent):
    """Any number of spiders, each with its own number of legs if the boxes are nested."""
    outer = {"all": {"contents": ["v"]}}
    return {
        "lhs": qgraph(
            {"v": r"Z \alpha", "h": "hadamard"},
            "v-h h-b",
            outer | {"legs": {"contents": ["h", "b"], "parent": parent}},
        ),
        "rhs": qgraph(
            {"v": r"X \alpha"}, "v-b", outer | {"legs": {"contents": ["b"], "parent": parent}}
        ),
    }


def test_a_rule_with_a_box_holds_for_every_size(tmp_path):
    assert judged(tmp_path / "r.qrule", fusion()).verdict == "sound"
    assert judged(tmp_path / "r.qrule", fusion(total="x - y")).verdict == "unsound"


def test_nested_boxes(tmp_path):
    content = colour_change("all")
    assert judged(tmp_path / "r.qrule", content).verdict == "sound"
    content["lhs"]["node_vertices"]["h"]["data"] = {"type": "X"}
    assert judged(tmp_path / "r.qrule", content).verdict == "unsound"


def test_a_rule_that_holds_for_one_copy_alone_is_unsound(tmp_path):
    sides = {
        "lhs": qgraph({"v": "Z"}, "b0-v v-b1", LEGS),
        "rhs": qgraph({"v": "X"}, "b0-v v-b1", LEGS),
    }
    found = judged(tmp_path / "r.qrule", sides)
    assert found.verdict == "unsound" and found.counterexample.values["n0"] != "1"


def test_rules_hold_up_to_a_scalar_that_is_not_zero(tmp_path):
    file = tmp_path / "r.qrule"
    assert judged(file, {"lhs": {"node_vertices": ["v"]}, "rhs": {}}).verdict == "sound"
    assert judged(file, {"lhs": qgraph({"v": "Z pi"}, ""), "rhs": {}}).verdict == "unsound"


def test_boundaries_correspond_by_name(tmp_path):
    swap = {"lhs": qgraph({}, "a-b c-d"), "rhs": qgraph({}, "a-d c-b")}
    assert judged(tmp_path / "r.qrule", swap).verdict == "unsound"


@pytest.mark.parametrize(
    ("one", "two"),
    [(r"- \pi / 2", r"(3/2) \pi"), ("pi", "1"), (r"\alpha + x'", r"x' + \alpha"), ("2 x", "x+x")],
)
def test_phases(one, two, tmp_path):
    def content(other):
        return {"lhs": qgraph({"v": f"Z {one}"}, "v-b"), "rhs": qgraph({"v": f"Z {other}"}, "v-b")}

    assert judged(tmp_path / "r.qrule", content(two)).verdict == "sound"
    assert judged(tmp_path / "r.qrule", content(f"{two} + pi/4")).verdict == "unsound"


def values(kind):
    return {"theory": ZX["theory"] | {"vertex_types": {"Z": {"value": {"type": kind}}}}}


@pytest.mark.parametrize(
    ("project", "cause"),
    [
        (ZX | {"name": "Qutrit rules"}, "qutrit"),
        (values("angle_expr,angle_expr"), "qutrit"),
        (values("boolean,boolean"), "only qubit ZX"),
        ({"theory": {"name": "GHZ/W"}}, "not known to be qubit ZX"),
    ],
)
def test_another_theory_is_refused(project, cause, tmp_path):
    saved(tmp_path / "main.qproject", project)
    found = judged(tmp_path / "axioms" / "r.qrule", fusion())
    assert found.verdict == "error" and cause in found.message


@pytest.mark.parametrize(
    ("side", "cause"),
    [
        ({"dir_edges": {"e": {}}}, "directed edges"),
        ({"node_vertice": ["v"]}, "no part of a graph"),
        (qgraph({"v": "Z 1,2"}, ""), "qutrit"),
        (qgraph({"v": "var"}, ""), "type 'var'"),
        (qgraph({"v": "hadamard"}, "v-a v-b v-c"), "3 edges"),
        (qgraph({}, "a-b"), "on one side only"),
    ],
)
def test_what_cannot_be_read_is_refused(side, cause, tmp_path):
    found = judged(tmp_path / "r.qrule", {"lhs": side, "rhs": {}})
    assert found.verdict == "error" and cause in found.message


def test_a_zh_project_has_h_boxes(tmp_path):
    saved(tmp_path / "main.qproject", ZX | {"name": "ZH"})
    minus = {"lhs": qgraph({"v": "hadamard"}, "v-b"), "rhs": qgraph({"v": "Z pi"}, "v-b")}
    assert judged(tmp_path / "r.qrule", minus).verdict == "sound"


def derivation(last="Z pi", applied=None):
    def step(parent, graph):
        return {"parent": parent, "rule_name": "fuse", "rule": applied or fusion(), "graph": graph}

    two = qgraph({"u": "Z pi/2", "v": "Z pi/2"}, "u-v v-b")
    return {
        "root": qgraph({"u": "Z pi/4", "v": "Z pi/4", "w": "Z pi/2"}, "u-v v-w w-b"),
        "steps": {"second": step("first", qgraph({"v": last}, "v-b")), "first": step(None, two)},
    }


def test_a_derivation_is_checked_step_by_step(tmp_path):
    assert judged(tmp_path / "d.qderive", derivation()).verdict == "proved"
    found = judged(tmp_path / "d.qderive", derivation("Z"))
    assert (found.verdict, found.step, found.reason) == ("failed", 2, "false")


def test_a_derivation_fails_on_an_unsound_rule_as_applied_or_as_filed(tmp_path):
    found = judged(tmp_path / "d.qderive", derivation(applied=fusion("X y")))
    assert (found.verdict, found.step, found.reason) == ("failed", 1, "unsound-rule")
    saved(tmp_path / "main.qproject", ZX)
    saved(tmp_path / "fuse.qrule", fusion("X y"))
    assert judged(tmp_path / "d.qderive", derivation()).reason == "unsound-rule"


def test_a_whole_project(tmp_path):
    saved(tmp_path / "main.qproject", ZX)
    saved(tmp_path / "fuse.qrule", fusion())
    saved(tmp_path / "axioms" / "broken.qrule", "{")
    saved(tmp_path / "derivations" / "d.qderive", derivation())
    found = {result.name: result.verdict for result in verifier.verify(tmp_path)}
    assert found == {"fuse": "sound", "broken": "error", "d": "proved"}
