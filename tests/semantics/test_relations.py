"""The shortcut to `sound` takes what it should, so the prover cannot hide a fault in it."""

from fractions import Fraction

import pytest

from verifier import limits
from verifier.diagram.labels import Num, operands, truth
from verifier.diagram.parser import parse_label
from verifier.diagram.terms import Param, Range
from verifier.semantics.constants import cyclotomic_inverse
from verifier.semantics.relations import _one_side_vanishes, evident, flaw
from verifier.semantics.scalars import Scalars
from verifier.semantics.vanishing import vanishes


@pytest.mark.parametrize(
    ("entries", "accepted"),
    [
        (["t = t", "0 = 0"], [None, "phase", "scalar"]),
        (["sqrt(3)*t = 2*cos(pi/6)*t"], [None, "phase", "scalar"]),
        (["t*exp(I*t) = t", "exp(I*t) = 1"], ["phase", "scalar"]),
        (["2*t = t", "2 = 1"], ["scalar"]),
        (["exp(t) = 1"], ["scalar"]),
        (["t^2 = t"], []),
        (["1 = 1 + t"], []),
        (["2 = 1", "t = t"], []),
        (["0 = 1"], []),
        (["1 = 0"], []),
    ],
)
def test_a_factor_must_be_one_a_phase_or_never_zero(entries, accepted):
    ring = Scalars([Param("t", "real")])
    pairs = [((), *(ring.label(parse_label(side)) for side in e.split(" = "))) for e in entries]
    assert [mode for mode in (None, "phase", "scalar") if evident(ring, pairs, mode)] == accepted


@pytest.mark.parametrize(
    ("label", "zero"),
    [
        ("(k - 1)/(k^2 - 1) - 1/(k + 1)", True),
        ("(-1)^(k^2) - (-1)^k", True),
        ("I^(k^2) - I^k", False),
        ("(-1)^t - (-1)^(t^2)", False),
        # Times its denominator this is zero, but at b = 0 and k = 1 it is 2.
        ("if(b == 1, (1 + (-1)^k)/(1 + (-1)^k), 2 - (-1)^k) - 1", False),
        # At an odd k it divides by zero, which is no proof that it vanishes.
        ("(1 - (-1)^k)/(1 + (-1)^k) + b*(1 - (-1)^k)", False),
        ("exp(2*I*pi*k/1000) - 1", False),
    ],
)
def test_what_vanishes_without_the_solver(label, zero):
    ring = Scalars([Param("k", "integer"), Param("b", "bit"), Param("t", "real")])
    assert vanishes(ring, ring.label(parse_label(label))) == zero


@pytest.mark.parametrize("text", ["3 + 4*I", "2 + exp(I*pi/5)", "1 + sqrt(2) + exp(I*pi/3)"])
def test_a_cyclotomic_number_has_a_cyclotomic_inverse(text):
    number = Scalars().label(parse_label(text))
    assert number * cyclotomic_inverse(number) == 1


@pytest.mark.parametrize("order", [3, 7, 8, 9, 12, 15, 20])
def test_a_root_of_unity_is_shown_as_one_term_and_sums_keep_their_value(order):
    ring = Scalars()
    roots = [ring.turn(Fraction(k, order)) for k in range(order)]
    assert all(len(operands("+", root.expr())) == 1 for root in roots)
    for k, root in enumerate(roots):
        number = root * 2 - roots[k * k % order] + 1
        assert ring.label(number.expr()) == number


def test_only_a_plain_integer_is_split_into_residues_and_within_a_limit(monkeypatch):
    copies = Param("j", "integer", (Range(Num(1), Num(2)),))
    ring = Scalars([Param("k", "integer"), Param("n", "size"), copies])
    gaps = [ring.label(parse_label(f"(-1)^({x}^2) - (-1)^{x}")) for x in ("k", "n", "j[1]")]
    monkeypatch.setattr(limits, "RESIDUES", 2)
    assert [vanishes(ring, gap) for gap in gaps] == [True, False, False]
    monkeypatch.setattr(limits, "RESIDUES", 1)
    assert not vanishes(ring, gaps[0])


@pytest.mark.parametrize(
    ("entries", "related"),
    [
        ([(2, 3), (4, 6)], True),
        ([(0, 0), (1, 1), (1, 2)], False),
        ([(0, 0), (0, 5)], False),
        ([(0, 0), (7, 5)], True),
    ],
)
def test_numbers_up_to_a_scalar(entries, related):
    ring = Scalars()
    pairs = [((), ring.one * left, ring.one * right) for left, right in entries]
    assert (flaw(ring, pairs, "scalar") is None) == related
    alone = truth(_one_side_vanishes(*(Num(entry) for pair in entries for entry in pair)))
    assert alone == (entries == [(0, 0), (0, 5)])
