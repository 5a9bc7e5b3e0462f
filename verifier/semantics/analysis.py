"""Derivatives and means of ring elements."""

from fractions import Fraction

from verifier import limits
from verifier.diagram.derivative import derivative
from verifier.diagram.labels import (
    ZERO,
    Apply,
    Expr,
    Num,
    Op,
    Var,
    compare,
    free_names,
    inv,
    subterms,
)
from verifier.diagram.printer import show_expr
from verifier.diagram.substitution import fresh, substitute
from verifier.errors import Undecided
from verifier.semantics.ring import Monomial, Poly, Rational
from verifier.semantics.scalars import Scalars

_CONTINUOUS = ("pi", "I", "+", "*", "inv", "exp", "cos", "sin", "conj", "mean")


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
    """The mean over -pi <= var <= pi, exact for terms var^n * exp(rate*var)."""
    total = []
    for monomial, rest in poly.collect(lambda atom: var in ring.atoms[atom].names).items():
        shape = _shape(ring, monomial, var)
        total.append(rest * (_mean(ring, *shape) if shape else _unevaluated(ring, monomial, var)))
    return ring.sum(total)


def _unevaluated(ring: Scalars, monomial: Monomial, var: str) -> Poly:
    """The mean of a continuous function, as an atom. It can cancel, and has no known value."""
    label = ring.term(monomial).expr()
    name = var.partition("#")[0]
    if not all(map(_is_continuous, subterms(label))):
        raise Undecided(f"no exact mean is known for {show_expr(label).replace(var, name)}")
    bound = Var(fresh(f"{name}#", free_names(label)))
    return ring.opaque(Op("mean", (bound, substitute(label, {var: bound}))))


def _is_continuous(part: Expr) -> bool:
    match part:
        case Op("^", (_, Num(int()))) | Var() | Num() | Apply():
            return True
        case Op("^" | "sqrt", (base, *_)):
            return not free_names(base)
    return isinstance(part, Op) and part.op in _CONTINUOUS


def _shape(ring: Scalars, monomial: Monomial, var: str) -> tuple[int, Poly] | None:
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
        return None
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
