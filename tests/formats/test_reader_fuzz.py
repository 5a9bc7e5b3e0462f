"""Whatever a file holds, the reader gives entries and errors, and raises nothing."""

from hypothesis import given
from hypothesis import strategies as st
from notation_strategies import CONDITIONS, DIAGRAMS, damaged

from verifier.formats import keys
from verifier.formats.loading import load, loads
from verifier.results import Result

SAMPLE = """- name: r
  params: &p {a: complex, n: size, "f[1..n]": function}
  where: [a != 0]
  let: {b: 1/a}
  inputs: [x]
  left: >
    ZBox[a](x, m)
    ZBox[b](m, y)
  right: 'F[0](x, y)'
- defines: F[n](x, y)
  params: {n: size}
  cases:
    - {when: n >= 0, is: "Id(x, y)"}
---
proves: r
basis: {x: c}
split: c, d[1..2]
cases:
  - when: a == 1
    steps:
      - by: [S1, F]
        with: {n: 0}
        to: Z(x, y)
"""
PIECES = [*"[]{},:#&*!|>'\"%?\\\t\n-", "*p", "\n- ", "\n---\n", "\n...\n", ": ", "\n  ", "<<: "]
KEYS = st.sampled_from(sorted({*keys.RULE, *keys.FAMILY, *keys.PROOF, *keys.STEP, *keys.CASE}))
WORDS = st.sampled_from(["", "n", "size", "x, y", "F(x)", "F[n](x)", "Z(x)", "1", "x[1..n]"])
VALUES = st.recursive(
    WORDS | DIAGRAMS | CONDITIONS,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS | WORDS, inner, max_size=2),
    max_leaves=4,
)
STARTS = [{"left": "Z(x)", "right": "Z(x)"}, {"proves": "S1"}, {"defines": "F(x)", "is": "Z(x)"}]


def check(entries, lines):
    assert entries
    for entry in entries:
        assert 1 <= entry.line <= lines
        if isinstance(entry, Result):
            assert (entry.verdict, bool(entry.name and entry.message)) == ("error", True)
            assert "a fault in zx-verifier" not in entry.message


def test_the_sample_is_good():
    assert not any(isinstance(entry, Result) for entry in loads(SAMPLE).entries)


@given(damaged(st.just(SAMPLE), PIECES))
def test_damaged_yaml(text):
    check(loads(text).entries, text.count("\n") + text.count("\r") + 1)


@given(st.sampled_from(STARTS), st.dictionaries(KEYS, VALUES, max_size=2))
def test_any_value_under_any_key(start, more):
    check(loads(repr(start | more)).entries, 1)


@given(data=st.binary(max_size=40), mark=st.sampled_from([b"", b"\xff\xfe", b"name: "]))
def test_any_bytes(data, mark, tmp_path_factory):
    path = tmp_path_factory.getbasetemp() / "bytes.yaml"
    path.write_bytes(mark + data)
    check(load([path]).entries, len(data) + 1)
