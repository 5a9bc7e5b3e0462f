"""FLINT's product of long polynomials, against the product term by term."""

from fractions import Fraction
from random import Random

import pytest

from verifier import limits
from verifier.diagram.parser import parse_label
from verifier.diagram.terms import Param
from verifier.errors import Undecided
from verifier.semantics import long_products
from verifier.semantics.long_products import long_product
from verifier.semantics.ring import Poly
from verifier.semantics.scalars import Scalars

PARAMS = [Param("t", "real"), Param("a", "complex"), Param("k", "integer"), Param("b", "bit")]
POWERS = ["exp(I*t*{})", "exp(I*t*{}/6)", "a^{}", "exp(2*I*pi*{}/81)", "exp(2*I*pi*k*{}/49)"]
OTHERS = ["1", "I", "b", "sqrt(3)", "sqrt(1 + a)", "sqrt(2 + exp(I*t))", "1/(1 + a)", "conj(a)"]


def random_poly(ring, power, others, random):
    start, step = random.randint(-30, 5), random.randint(1, 2)
    return ring.sum(
        ring.label(parse_label(f"{random.choice(others)}*{power.format(f'({start + step * k})')}"))
        * Fraction(random.randint(-(10**30), 10**30), random.choice((1, 1, 2, 3**20)))
        for k in range(20)
    )


@pytest.mark.parametrize("power", POWERS)
@pytest.mark.parametrize("seed", range(10))
def test_it_agrees_with_the_product_term_by_term(power, seed, monkeypatch):
    monkeypatch.setattr(long_products, "_GAIN", 0)
    ring, random = Scalars(PARAMS), Random(seed)
    others = random.sample(OTHERS, 3)
    left, right = (random_poly(ring, power, others, random) for _ in range(2))
    plain = ring.sum(Poly(ring, {m: c}) * right for m, c in left.terms.items())
    assert long_product(left, right) == plain


def powers(ring, exponents):
    return ring.sum(ring.label(parse_label(f"exp(I*t*{k})")) for k in exponents)


def test_powers_far_apart_are_not_written_out():
    poly = powers(Scalars(PARAMS), (10**k for k in range(40)))
    assert long_product(poly, poly) is None
    assert len((poly * poly).terms) == 40 * 41 // 2


def test_long_coefficients_count_as_work(monkeypatch):
    poly = powers(Scalars(PARAMS), range(40))
    monkeypatch.setattr(limits, "RING_WORK", poly.ring.work + 5000)
    assert long_product(poly, poly)
    with pytest.raises(Undecided, match="multiplications"):
        long_product(poly * 2**20_000, poly)
