"""Damaged files give results, never exceptions. FUZZ_ROUNDS sets the effort."""

import copy
import json
import os
import random
import re

import pytest
from foreign_files import graph, line, saved
from test_pyzx_files import HALVES, QUARTERS, WHOLE, old_form, proof, rule
from test_quantomatic_files import ZX, colour_change, derivation
from test_tikz_figures import FUSION, box, figure, sign, wire

import verifier
from verifier.formats.foreign.conversion import Request, convert

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "30"))
VALUES = [None, True, 0, -1, 3, 4, 99, 10**400, 1e308, float("nan"), "", "v", "b1", "1/0", "a^99"]
VALUES += ["(" * 500, "2j", "1e999", "~π", "\ud800", "٣", "a²", "x[1]", "{}", [], [[]], [0, 0], {}]
VALUES += [{"a": 1}, "hadamard", "Z_box", "W_input", "all", "first", "\0", "I", "sqrt"]
WORDS = [*"{}[]();,$%\\=^_-.0\n²٣", "at", "to", "cycle", "none", "vrt", "bspider", "hadamard", "rn"]
WORDS += ["rotate=", "loop", "1e9", "9" * 400, r"\frac", r"\sqrt", r"\input{p}", r"\pi", "/0", ":="]
WORDS += [r"\overset", "gbox", "W input", "scalar", "in=", "looseness=-1", "^{-1}", "^{999}", "i"]

W = graph([(0, 0, 0), (4, 1, 0), (5, 2, 0), (0, 3, 0)], [(0, 1), (1, 2, 3), (2, 3, 2)], [0], [3])
SCALAR = {
    "power2": 1,
    "phase": "a",
    "phasenodes": ["1"],
    "sum_of_phases": {"0": 1},
    "is_zero": False,
}
SEEDS = {
    "r.zxr": rule(W, line((1, "a"), (6, "", "2"), (3, "π"), scalar=SCALAR)) | {"lhs_graph": W},
    "p.zxp": proof(QUARTERS, HALVES, WHOLE),
    "g.json": line(
        (1, "a"), (6, "", "2"), scalar=SCALAR | {"floatfactor": 2}, variable_types={"a": True}
    ),
    "g.qgraph": old_form({"type": "X", "value": "pi"}, {}, {}),
    "g.zxg": old_form({"type": "hadamard", "is_edge": "true"}, {"input": 0}, {"output": True}),
    "r.qrule": colour_change("all"),
    "d.qderive": derivation(),
    "main.qproject": ZX,
    "f.tikz": FUSION,
    "g.tikz": figure(wire("a", 0, 0, r"gbox \frac{a}{2}", "vrt", r"rn a\pi")),
    "p.tex": r"\tikzstyle{vrt}=[rotate=90]\["
    + figure(box("a", -3), sign(0, 0, ":="), wire("b", 1, 0, "vrt"))
    + r"= \sqrt2 "
    + figure(box("a", -3), sign(0), wire("b", 1, 0, "gbox a"), sign(0, -3), wire("c", 1, -3)),
    "d.yaml": "params: {a: complex}\ninputs: x\ndiagram: ZBox[a^2](x, m) T(m, y) Scalar[1/sqrt(2)]",
}


def damaged(content, rng):
    if isinstance(content, str):
        parts = re.findall(r"\\?\w+|\W", content)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(parts))
            parts[at : at + rng.randint(0, 1)] = [rng.choice(rng.choice([WORDS, parts, [""]]))]
        return "".join(parts)
    content = copy.deepcopy(content)
    slots, holders = [], [content]
    for holder in holders:
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            slots.append((holder, key))
            holders += [holder[key]] if isinstance(holder[key], dict | list) else []
    for holder, key in rng.sample(slots, rng.randint(1, 2)):
        holder[key] = rng.choice(VALUES)
    return json.dumps(content)


@pytest.mark.parametrize("name", SEEDS)
def test_damage_gives_no_traceback(name, tmp_path):
    rng, outcomes = random.Random(name), set()
    path = tmp_path / name
    if name == "main.qproject":
        saved(tmp_path / "empty.qrule", {"lhs": {}, "rhs": {}})
    for attempt in range(ROUNDS):
        saved(path, damaged(SEEDS[name], rng) if attempt else SEEDS[name])
        if name[0] == "g" or name == "d.yaml":
            results = [verifier.compare(path, path)]
        else:
            results = verifier.verify(tmp_path)
        assert [r.message for r in results if "fault in zx-verifier" in r.message] == []
        outcomes |= {result.verdict for result in results}
        try:
            convert(str(path), Request(rng.choice(["yaml", "json", "tikz"])))
        except (verifier.InputError, verifier.Undecided) as refusal:
            assert str(refusal)
    assert len(outcomes) > 1
