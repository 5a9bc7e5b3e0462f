"""Rigorous enclosures of values, by FLINT's ball arithmetic."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any

from verifier.errors import Undecided
from verifier.logic.polynomials import Atom, Poly, Rational

Ball = Any  # flint.acb
_CONSTANT = ("pi", "root", "exp", "log", "radical", "inv", "conj", "pow")


def is_constant(poly: Poly) -> bool:
    return all(atom.kind in _CONSTANT for atom in poly.atoms)


def exactly(value: Rational) -> Ball:
    from flint import acb

    return acb(value.numerator) / value.denominator


def enclose(poly: Poly, other: Callable[[Atom], Ball] | None = None) -> Ball:
    """A ball that holds the value. `other` values the atoms that are not analytic functions."""
    from flint import acb

    def factor(atom: Atom, e: Rational) -> Ball:
        if atom.kind not in _CONSTANT:
            if other is None:
                raise Undecided("a label is not a constant")
            return other(atom) ** e
        args = [enclose(arg, other) for arg in atom.args]
        match atom.kind:
            case "pi":
                return acb.pi() ** e
            case "root":
                return exactly(2 * e).exp_pi_i()
            case "exp":
                return (args[0] * exactly(e)).exp()
            case "radical":
                return (acb(args[0].real) if atom.sort != "complex" else args[0]) ** exactly(e)
            case "log":
                return args[0].log() ** e
            case "inv":
                return args[0] if args[0].is_zero() else args[0] ** -e
            case "conj":
                return args[0].conjugate() ** e
        return (args[0] ** args[1]) ** e

    result = acb(0)
    for monomial, coefficient in poly.terms.items():
        value = exactly(coefficient)
        for atom, exponent in monomial:
            value *= factor(atom, exponent)
        result += value
    return result


@lru_cache(maxsize=4096)
def signs(poly: Poly) -> tuple[int, int]:
    """Of a constant's real and imaginary parts; 0 stands for "may be zero"."""
    from flint import ctx

    for bits in (64, 512, 16384):
        with ctx.workprec(bits):
            ball = enclose(poly)
        real, imag = (int(part > 0) - int(part < 0) for part in (ball.real, ball.imag))
        if real or imag:
            break
    return real, imag


def bounds(poly: Poly, bits: int = 40) -> tuple[Fraction, Fraction] | None:
    """Rationals strictly below and above the real part of a constant of moderate size."""
    from flint import ctx

    with ctx.workprec(bits + 200):
        scaled = enclose(poly).real * 2**bits
        if not abs(scaled) < 2 ** (bits + 100):
            return None
        middle = int(scaled.mid().floor().unique_fmpz())
        if not middle - 1 < scaled < middle + 2:
            return None
    return Fraction(middle - 1, 2**bits), Fraction(middle + 2, 2**bits)
