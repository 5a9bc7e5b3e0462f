"""Normal forms of powers and of integer division, which may use facts."""

from fractions import Fraction
from math import floor, gcd

from verifier.logic import balls
from verifier.logic.conditions import Conditions
from verifier.logic.functions import (
    by_monomial,
    constant_log,
    exp,
    integer_power,
    inverse,
    is_cyclotomic,
    is_real,
    radical,
    rational_log,
)
from verifier.logic.polynomials import (
    INTEGERS,
    ONE,
    ZERO,
    Atom,
    Poly,
    number,
    product,
    raised,
    term,
    total,
)

_SPLIT = 32  # the largest multiple in an exponent that is taken out of it


class Arithmetic(Conditions):
    def integer(self, poly: Poly) -> Poly:
        return self.zero(poly - self.floor(poly))

    def rational(self, poly: Poly) -> Poly:
        def plainly(p: Poly) -> bool:
            return all(
                a.sort in INTEGERS or (a.kind == "inv" and plainly(a.args[0])) for a in p.factors
            )

        if plainly(poly) or is_cyclotomic(poly):
            return number(int(plainly(poly)))
        return self.some([self.integer(poly), self.atom("rational", "bit", poly)])

    # Powers

    def cancelled(self, poly: Poly) -> Poly:
        """With x * (1/x) as 1, for each atom x that is known not to be zero."""
        for atom in poly.factors:
            base = atom.args[0].factors[0] if atom.kind == "inv" and atom.args[0].factors else None
            if base and atom.args[0] == raised(base) and self.zero(raised(base)) == ZERO:
                terms = []
                for monomial, c in poly.terms.items():
                    powers = dict(monomial)
                    k = min(powers.get(atom, 0), powers.get(base, 0))
                    lowered = ((a, e - k if a in (atom, base) else e) for a, e in monomial)
                    terms.append((tuple(f for f in lowered if f[1]), c))
                poly = Poly(terms)
        return poly

    def log(self, poly: Poly) -> Poly:
        """Of a polynomial that is positive."""
        if poly.number is not None:
            return rational_log(poly.constant)
        if (known := constant_log(poly)) is not None:
            return known
        if len(poly.terms) == 1 and all(a.kind == "exp" for a in poly.factors):
            ((monomial, c),) = poly.terms.items()
            if c > 0 and poly.has_sorts(("positive",)):
                return rational_log(c) + total(a.args[0] * e for a, e in monomial)
        scale = poly.content
        return rational_log(scale) + raised(Atom.of("log", "real", poly * (1 / scale)))

    def power(self, base: Poly, exponent: Poly) -> Poly:
        r = exponent.number
        if isinstance(r, int):
            return integer_power(base, r)
        if base == ZERO:
            return self.zero(exponent)
        if (logarithm := constant_log(base)) is not None:
            return exp(logarithm * exponent)
        constant = balls.is_constant(base) and is_real(base)
        if balls.signs(base)[0] > 0 if constant else self.shows(base, True):
            return exp(self.log(base) * exponent)
        if constant and balls.signs(base)[0] < 0:
            return self.power(-base, exponent) * self.power(-ONE, exponent)
        if r is not None:
            scale, sort = base.content, "nonnegative" if self.shows(base) else "complex"
            return exp(rational_log(scale) * r) * radical(base * (1 / scale), r, sort)
        if not exponent.is_integer:
            return self.atom("pow", "complex", base, exponent)
        return self._whole_power(base, exponent)

    def _whole_power(self, base: Poly, exponent: Poly) -> Poly:
        if len(groups := by_monomial(base)) == 1:
            ((monomial, coefficient),) = groups.items()
            if len(monomial) + (coefficient != ONE) > 1:
                parts = [coefficient, *(raised(*f) for f in monomial)]
                return product(self.power(part, exponent) for part in parts)
            for atom, e in monomial:
                if atom.kind == "exp":
                    return exp(atom.args[0] * e * exponent)
                if atom.kind == "inv":
                    return inverse(self.power(atom.args[0], exponent * e))
                if isinstance(e, int) and e != 1:
                    return self.power(raised(atom), exponent * e)
        # Exponents add, unless the base is 0 and they have opposite signs.
        terms = exponent.terms.items()
        small = all(-_SPLIT <= c <= _SPLIT for _, c in terms) and len(base.terms) <= 2
        if small and (len(terms) > 1 or {*exponent.terms.values()} != {1}):
            natural = all(c > 0 and self.shows(term(m)) for m, c in terms)
            if natural or len(terms) == 1 or self.zero(base) == ZERO:
                return product(integer_power(self.power(base, term(m)), int(c)) for m, c in terms)
        return self.atom("pow", "real" if is_real(base) else "complex", base, exponent)

    # Integers

    def floor(self, poly: Poly) -> Poly:
        if poly.is_integer:
            return poly
        if poly.has_sorts(INTEGERS):
            d = poly.content.denominator
            return self.divide(poly * d, number(d))[0]
        near = balls.bounds(poly) if balls.is_constant(poly) else None
        if near and floor(near[0]) == floor(near[1]):
            return number(floor(near[0]))
        return self.atom("floor", "integer", poly)

    def divide(self, top: Poly, bottom: Poly) -> tuple[Poly, Poly]:
        """div and mod of two polynomials whose values are integers."""
        top, bottom = self.floor(top), self.floor(bottom)  # n*(n + 1)/2 must not look like one
        if bottom.number is None:
            return self.atom("div", "integer", top, bottom), self.atom("mod", "size", top, bottom)
        d = int(bottom.constant)
        if d <= 1:
            return top if d == 1 else ZERO, ZERO
        whole = Poly((m, c // d) for m, c in top.terms.items())
        rest = top - whole * d
        if rest.number is not None:
            return whole, rest
        for q, r in ((ZERO, top), (whole, rest)):
            if self.shows(r) and self.shows(d - 1 - r):
                return q, r
        if (g := gcd(d, *(int(c) for m, c in rest.terms.items() if m))) > 1:
            low = rest.constant % g
            q, r = self.divide((rest - low) * Fraction(1, g), number(d // g))
            return whole + q, r * g + low
        sort = "bit" if d == 2 else "size"
        quotient = self.atom("div", "integer", rest, bottom)
        return whole + quotient, self.atom("mod", sort, rest, bottom)

    def bitlength(self, poly: Poly) -> Poly:
        poly = self.floor(poly)
        if poly.number is not None:
            return number(max(int(poly.constant), 0).bit_length())
        if all(c % 2 == 0 for m, c in poly.terms.items() if m) and self.shows(poly - 1):
            return self.bitlength(self.divide(poly, number(2))[0]) + 1
        return self.atom("bitlength", "size", poly)
