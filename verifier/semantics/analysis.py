"""Derivatives and means of ring elements."""

from fractions import Fraction

from verifier import limits
from verifier.diagram.derivative import derivative
from verifier.diagram.labels import ZERO, Op, Var, compare, inv
from verifier.errors import Undecided
from verifier.semantics.ring import Monomial, Poly, Rational
from verifier.semantics.scalars import Scalars


def differentiate(ring: Scalars, poly: Poly, var: str) -> Poly:
    """The derivative in a real parameter. The caller shows that the labels are smooth in it."""
    parts = poly.collect(lambda atom: var in ring.atoms[atom].names)
    return ring.sum(
        rest * ring.term(monomial[:k] + monomial[k + 1 :]) * _of_power(ring, *pair, var)
        for monomial, rest in parts.items()
        for k, pair in enumerate(monomial)
    )


def _of_power(ring: Scalars, number: int, exponent: Rational, var: str) -> Poly:
    atom, whole = ring.atoms[number], ring.term([(number, exponent)])
    if atom.kind == "exp" and atom.argument is not None:
        return whole * differentiate(ring, atom.argument, var) * exponent
    if atom.kind == "inverse" and atom.base is not None:
        return ring.term([(number, exponent + 1)]) * differentiate(ring, atom.base, var) * -exponent
    return ring.label(derivative(whole.expr(), var))


def mean(ring: Scalars, poly: Poly, var: str) -> Poly:
    """The mean over -pi <= var <= pi, of terms var^n * exp(rate*var); Undecided for others."""
    parts = poly.collect(lambda atom: var in ring.atoms[atom].names)
    return ring.sum(rest * _mean(ring, *_shape(ring, m, var)) for m, rest in parts.items())


def _shape(ring: Scalars, monomial: Monomial, var: str) -> tuple[int, Poly]:
    variable = ring.monomials[next(iter(ring.label(Var(var)).terms))]
    degree, rate = 0, ring.zero
    for number, exponent in monomial:
        atom = ring.atoms[number]
        if atom.expr == Var(var) and 0 < exponent <= limits.NESTING:
            degree = int(exponent)
            continue
        if atom.kind == "exp" and atom.argument is not None:
            parts = atom.argument.collect(lambda inner: var in ring.atoms[inner].names)
            if list(parts) == [variable]:
                rate += parts[variable] * exponent
                continue
        shown = repr(ring.term([(number, exponent)])).replace(var, var.partition("#")[0])
        raise Undecided(f"no exact mean is known for the factor {shown}")
    return degree, rate


def _mean(ring: Scalars, degree: int, rate: Poly) -> Poly:
    at_zero = ring.indicator(rate)
    moment = ring.zero if degree % 2 else ring.pi**degree * Fraction(1, degree + 1)
    if at_zero == 1:
        return moment
    if at_zero:
        scale, unit = ring.monic(rate)
        guarded = Op("if", (compare(unit.expr(), "==", 0), ZERO, inv(unit.expr())))
        reciprocal = scale * ring.opaque(guarded)
    else:
        reciprocal = ring.inverse(rate)
    up, down = ring.exp(rate * ring.pi), ring.exp(-rate * ring.pi)
    integral = ring.zero
    for n in range(degree + 1):  # by parts
        integral = (ring.pi**n * (up - down * (-1) ** n) - integral * n) * reciprocal
    return at_zero * moment + integral * ring.inverse(2 * ring.pi)
