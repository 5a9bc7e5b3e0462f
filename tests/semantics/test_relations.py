"""The shortcut to `sound` takes what it should, so the prover cannot hide a fault in it."""

import pytest

from verifier.diagram.parser import parse_label
from verifier.diagram.terms import Param
from verifier.semantics.relations import evident
from verifier.semantics.scalars import Scalars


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
