"""Normal forms of exp, conj, inverses and roots that need no facts."""

from fractions import Fraction
from functools import cache, lru_cache
from math import floor, gcd, isqrt, lcm

from verifier import limits
from verifier.logic.polynomials import (
    INTEGERS,
    ONE,
    REALS,
    ZERO,
    Atom,
    Monomial,
    Poly,
    Rational,
    number,
    product,
    raised,
    term,
    total,
)

HALF = Fraction(1, 2)
PI = raised(Atom.of("pi", "positive"))


def factorise(n: int) -> dict[int, int]:
    """Small primes with their powers; what is left over counts as one more factor."""
    found: dict[int, int] = {}
    for p in range(2, min(n, limits.PROVER_PRIME) + 1):
        while n % p == 0:
            step = 64 if n % p**64 == 0 else 1
            found[p], n = found.get(p, 0) + step, n // p**step
    if n > 1:
        found |= {isqrt(n): 2} if isqrt(n) ** 2 == n else {n: 1}
    return found


@cache
def _root(p: int) -> Atom:
    # Powers below (p-1)/p are a basis of every field of p^k-th roots of unity, so that a
    # cyclotomic number has just one normal form.
    atom = Atom.of("root", "unit", name=str(p))
    atom.wrap = Fraction(p - 1, p), -total(raised(atom, Fraction(j, p)) for j in range(p - 1))
    return atom


IMAG = raised(_root(2), Fraction(1, 4))
_HALF_TURN = IMAG * PI


@lru_cache(maxsize=4096)
def turn(r: Rational) -> Poly:
    """exp(2*pi*I*r)."""
    primes = factorise(r.denominator)
    if max(primes, default=1) > limits.PROVER_PRIME:
        return _periodic(_HALF_TURN, 2 * r)
    orders = {p: p**k for p, k in primes.items()}
    return product(
        raised(_root(p), Fraction(r.numerator * pow(r.denominator // q, -1, q) % q, q))
        for p, q in orders.items()
    )


def _periodic(argument: Poly, exponent: Rational) -> Poly:
    atom = Atom.of("exp", "unit", argument)
    atom.wrap = 2, ONE
    return raised(atom, exponent % 2)


def is_cyclotomic(poly: Poly) -> bool:
    return all(atom.kind == "root" for atom in poly.factors)


def by_monomial(poly: Poly) -> dict[Monomial, Poly]:
    """The cyclotomic coefficient of each monomial in the other atoms."""
    groups: dict[Monomial, list[tuple[Monomial, Rational]]] = {}
    for monomial, c in poly.terms.items():
        rest = tuple(f for f in monomial if f[0].kind != "root")
        groups.setdefault(rest, []).append((tuple(f for f in monomial if f[0].kind == "root"), c))
    return {rest: Poly(terms) for rest, terms in groups.items()}


def without_mod(poly: Poly) -> Poly:
    """mod(a, d) written as a - d*div(a, d), for each plain number d."""

    def factor(atom: Atom, exponent: Rational) -> Poly:
        if atom.kind != "mod" or (atom.args[1].number or 0) <= 0:
            return raised(atom, exponent)
        quotient = raised(Atom.of("div", "integer", *atom.args))
        return (without_mod(atom.args[0]) - atom.args[1] * quotient) ** int(exponent)

    if all(atom.kind != "mod" for atom in poly.factors):
        return poly
    return total(product(factor(*f) for f in m) * c for m, c in poly.terms.items())


def exp(poly: Poly) -> Poly:
    return product(_exp(m, c) for m, c in without_mod(poly).terms.items())


@lru_cache(maxsize=4096)
def _exp(monomial: Monomial, c: Rational) -> Poly:
    whole = [f for f in monomial if f[0].sort in INTEGERS]
    if term(f for f in monomial if f not in whole) == _HALF_TURN:
        if not whole:
            return turn(c * HALF)
        # n^k and n have the same parity.
        return _periodic(_HALF_TURN * term((a, 1 if c % 1 == 0 else e) for a, e in whole), c)
    if len(monomial) == 1 and monomial[0][0].kind == "log" and monomial[0][1] == 1:
        return radical(monomial[0][0].args[0], c, "nonnegative")
    argument = term(monomial)
    sort = "positive" if is_real(argument) else "unit" if is_real(argument * IMAG) else "complex"
    return raised(Atom.of("exp", sort, argument), c)


def is_real(poly: Poly) -> bool:
    return conj(poly) == poly


def conj(poly: Poly) -> Poly:
    if poly.has_sorts(REALS):
        return poly
    return total(product(_conj(*f) for f in m) * c for m, c in poly.terms.items())


@lru_cache(maxsize=4096)
def _conj(atom: Atom, exponent: Rational) -> Poly:
    if atom.sort in REALS:
        return raised(atom, exponent)
    match atom.kind:
        case "root":
            return turn(-exponent)
        case "exp":
            return exp(conj(atom.args[0]) * exponent)
        case "conj":
            value = atom.args[0]
        case "inv":
            value = inverse(conj(atom.args[0]))
        case "pow" if atom.args[1].is_integer:
            value = raised(Atom.of("pow", "complex", conj(atom.args[0]), atom.args[1]))
        case "radical":
            return raised(Atom.of("conj", "complex", raised(atom, exponent)))
        case _:
            value = raised(Atom.of("conj", "complex", raised(atom)))
    return value ** int(exponent)


def _cyclotomic_inverse(poly: Poly) -> Poly | None:
    """The product of the other Galois conjugates, over the norm."""
    if (norm := (poly * (others := conj(poly))).number) is None:
        order = lcm(*(e.denominator for m in poly.terms for _, e in m))
        if order > limits.PROVER_PRIME:
            return None
        conjugates = {
            total(turn(k * sum(e for _, e in m)) * c for m, c in poly.terms.items())
            for k in range(2, order)
            if gcd(k, order) == 1
        }
        norm = (poly * (others := product(conjugates - {poly}))).number
    return others * (1 / Fraction(norm)) if norm else None


@lru_cache(maxsize=4096)
def split_common(poly: Poly) -> tuple[Poly, Monomial, Poly]:
    """(1/c, m, rest) with poly = c*m*rest, where `rest` is the same for all such multiples."""
    groups = by_monomial(poly)
    rows = [dict(monomial) for monomial in groups]
    lowest = {atom: min(row.get(atom, 0) for row in rows) for atom in poly.factors}
    common = tuple((atom, e) for atom, e in lowest.items() if e)
    rest = {
        tuple((a, row.get(a, 0) - e) for a, e in lowest.items() if row.get(a, 0) != e): c
        for row, c in zip(rows, groups.values(), strict=True)
    }
    scale = _cyclotomic_inverse(rest[min(rest)]) or ONE
    return scale, common, total(term(m) * c for m, c in rest.items()) * scale


def inverse(poly: Poly) -> Poly:
    if poly == ZERO:
        return ZERO
    scale, common, rest = split_common(poly)
    return product([scale, *(_inverse(*f) for f in common), ONE if rest == ONE else _inv(rest)])


def _inv(poly: Poly) -> Poly:
    return raised(Atom.of("inv", "real" if is_real(poly) else "complex", poly))


def _inverse(atom: Atom, exponent: Rational) -> Poly:
    match atom.kind:
        case "pi":
            return raised(atom, -exponent)
        case "exp":
            return exp(atom.args[0] * -exponent)
        case "radical":
            return radical(atom.args[0], -exponent, atom.sort)
        case "inv":
            return atom.args[0] ** int(exponent)
    return raised(atom) if atom.sort == "bit" else _inv(raised(atom)) ** int(exponent)


def integer_power(base: Poly, exponent: int) -> Poly:
    return base**exponent if exponent >= 0 else inverse(base) ** -exponent


def _square_root(p: int) -> Poly:
    """Of a prime, by Gauss's sum."""
    if p == 2:
        return turn(Fraction(1, 8)) + turn(Fraction(-1, 8))
    gauss = total(turn(Fraction(k * k, p)) for k in range(p))
    return gauss if p % 4 == 1 else -IMAG * gauss


def radical(base: Poly, exponent: Rational, sort: str) -> Poly:
    """The principal power. `sort` is that of the result; a number as base must be a factor > 1."""
    atom = Atom.of("radical", sort, base)
    p = base.number
    small = isinstance(p, int) and factorise(p) == {p: 1} and p <= limits.PROVER_PRIME
    atom.wrap = (HALF, _square_root(int(base.constant))) if small else (1, base)
    return integer_power(base, floor(exponent)) * raised(atom, exponent % 1)


def rational_log(value: Rational) -> Poly:
    return total(
        raised(Atom.of("log", "positive", number(p))) * (sign * k)
        for sign, n in ((1, value.numerator), (-1, value.denominator))
        for p, k in factorise(n).items()
    )


@lru_cache(maxsize=1024)
def integer_base(atom: Atom) -> tuple[int, Poly] | None:
    """(p, e) if the atom is p^e, for a number p > 1 and an integer e."""
    if atom.kind == "exp":
        (monomial,) = atom.args[0].terms
        match [f for f in monomial if f[0].sort not in INTEGERS]:
            case [(log, 1)] if log.kind == "log" and isinstance(p := log.args[0].number, int):
                return p, term(f for f in monomial if f[0] != log)
    return None


def split_powers(monomial: Monomial) -> tuple[dict[int, Poly], Monomial]:
    """A monomial's exponent of each number, and its other factors."""
    exponents: dict[int, Poly] = {}
    rest = []
    for atom, e in monomial:
        if found := integer_base(atom):
            exponents[found[0]] = exponents.get(found[0], ZERO) + found[1] * e
        else:
            rest.append((atom, e))
    return exponents, tuple(rest)


@lru_cache(maxsize=1024)
def constant_log(poly: Poly) -> Poly | None:
    """The principal logarithm of a root of unity times the square root of a positive rational."""
    if not is_cyclotomic(poly) or not (norm := (poly * conj(poly)).number):
        return None
    order = lcm(2, *(e.denominator for m in poly.terms for _, e in m))
    modulus = rational_log(norm) * HALF
    unit = poly * exp(-modulus)
    for k in sorted(range(1 - order, order + 1), key=abs) if order <= limits.PROVER_PRIME else ():
        if turn(Fraction(k, 2 * order)) == unit:
            return modulus + _HALF_TURN * Fraction(k, order)
    return None
