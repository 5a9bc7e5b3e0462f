"""What the semantics assumes of FLINT, SymPy and NumPy. A new version must keep to it."""

import numpy as np
import pytest
import sympy
from flint import acb, arb, ctx, fmpq

from verifier.diagram.parser import parse_label
from verifier.errors import Undecided
from verifier.semantics.constants import is_zero, sign
from verifier.semantics.scalars import Scalars


def constant(text):
    return Scalars().label(parse_label(text))


def test_an_interval_comparison_is_true_only_if_it_is_certain():
    unsure = arb(0, 1) + fmpq(1, 2)
    assert not unsure > 0 and not unsure < 0
    assert acb(unsure).contains(0)
    assert acb("0 +/- inf", "0 +/- inf").contains(0)


def test_a_rational_is_enclosed_and_not_rounded():
    with ctx.workprec(20):
        third = acb(fmpq(1, 3))
    with ctx.workprec(200):
        assert (3 * third - 1).contains(0)


def test_a_power_is_principal_and_covers_both_sides_of_the_cut():
    half = acb(fmpq(1, 2))
    assert (acb(-4) ** half).contains(acb(0, 2))
    astride = acb(-4, arb(0, 1e-10)) ** half
    assert astride.contains(acb(0, 2)) and astride.contains(acb(0, -2))
    assert not (acb(arb(0, 1)) ** acb(-1)).is_finite()


def test_the_precision_is_raised_as_needed_and_put_back():
    before = ctx.prec
    assert not is_zero(constant("sqrt(10^400 + 1) - 10^200"))
    assert sign(constant("10^200 - sqrt(10^400 + 1)")) == -1
    assert ctx.prec == before


def test_intervals_never_show_a_number_to_be_zero():
    with pytest.raises(Undecided, match="cannot tell"):
        is_zero(constant("exp(-10^6) + sqrt(3) - 2*cos(pi/6)"))


def test_strict_evalf_refuses_a_zero_in_disguise_but_not_a_small_number():
    zero = sympy.sqrt(2 + sympy.sqrt(2)) - 2 * sympy.exp(sympy.I * sympy.pi / 8).as_real_imag()[0]
    hidden = zero + sympy.sqrt(3 + 2 * sympy.sqrt(2)) - 1 - sympy.sqrt(2)
    with pytest.raises(sympy.PrecisionExhausted):
        hidden.evalf(5, maxn=200, strict=True)
    assert (hidden + sympy.Rational(1, 10**100)).evalf(5, maxn=200, strict=True) > 0


def test_object_arrays_multiply_without_overflow():
    large = np.array([[2**62]]).astype(object)
    assert (large @ large).item() == 2**124


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0", 0),
        ("sqrt(3) - 2*cos(pi/6)", 0),
        ("1/(1 + pi) - 1/4", -1),
        ("10^-40*sqrt(3) + 10^-40*2*cos(pi/6)", 1),
        # Each is too small for 64 bits, and has conjugates or parts that are zero.
        ("sqrt(3) - 2*cos(pi/6) + 10^-40", 1),
        ("sqrt(pi^2 + 10^-40) - pi", 1),
        ("(1 + pi + 10^-40)^(1/67) - (1 + pi)^(1/67)", 1),
        ("exp(10^-40) - 1", 1),
        ("(sqrt(3) - 2*cos(pi/6))*sqrt(5) + 10^-40", 1),
        ("sqrt(5)*(exp(10^-40) - 1 + pi) - sqrt(5)*pi + sqrt(3) - 2*cos(pi/6)", 1),
    ],
)
def test_the_sign_of_a_constant(text, expected):
    assert sign(constant(text)) == expected
    assert is_zero(constant(text)) == (expected == 0)


def test_a_number_is_not_zero_because_its_conjugate_is():
    assert not is_zero(constant("(exp(10^-40) - 1)*(sqrt(3) + 2*cos(pi/6))"))


def test_doubt_about_a_part_is_no_proof_of_zero():
    with pytest.raises(Undecided, match="cannot tell"):
        is_zero(constant("(exp(exp(-10^6)) - 1)*sqrt(5)"))
