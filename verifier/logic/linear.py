"""Linear inequalities, refuted by Fourier-Motzkin elimination. Each monomial is an unknown."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from math import floor

from verifier.logic.functions import PI, integer_base, without_mod
from verifier.logic.polynomials import INTEGERS, REALS, Atom, Monomial, Poly, raised, term

Row = tuple[Poly, bool]  # p > 0 if strict, else p >= 0; every atom in p is real
_ROWS = 200  # past this, elimination is left to z3


@lru_cache(maxsize=20_000)
def tightened(poly: Poly, strict: bool) -> Row:
    """The same inequality with coprime coefficients, rounded if it is about integers."""
    varying = poly - poly.constant
    scale = 1 / varying.content
    constant = poly.constant * scale
    if not poly.has_sorts(INTEGERS):
        return varying * scale + constant, strict
    return varying * scale + (-floor(-constant) - 1 if strict else floor(constant)), False


def is_nonnegative(monomial: Monomial) -> bool:
    signed = ("bit", "size", "positive", "nonnegative")
    return all(a.sort in signed or (a.sort in REALS and e % 2 == 0) for a, e in monomial)


@lru_cache(maxsize=4096)
def _given(monomial: Monomial) -> tuple[Row, ...]:
    return tuple(_bounds(monomial))


def _bounds(monomial: Monomial) -> Iterator[Row]:
    """What a monomial's own form says of it."""
    value = term(monomial)
    if is_nonnegative(monomial):
        yield value, all(atom.sort == "positive" for atom, _ in monomial)
    if value.has_sorts(("bit",)):
        yield 1 - value, False
    if value == PI:
        yield from ((PI - Fraction(314, 100), True), (Fraction(315, 100) - PI, True))
    atom = monomial[0][0]
    if atom.kind in ("div", "mod") and value == raised(atom) and (d := atom.args[1].number):
        rest = value if atom.kind == "mod" else atom.args[0] - value * d
        yield from ((rest, False), (d - 1 - rest, False))
        if atom.kind == "mod":
            yield from ((value - without_mod(value), False), (without_mod(value) - value, False))
    if atom.kind == "exp" and value == raised(atom) and (found := integer_base(atom)):
        digits = found[1].factors[0] if found[1].factors else atom
        if found[0] == 2 and digits.kind == "bitlength" and found[1] == raised(digits):
            yield value - digits.args[0] - 1, False


def _granted(monomial: Monomial, facts: Sequence[Row]) -> list[Row]:
    """Bounds on a bit length or a sum of bits, once plainer facts bound its argument."""
    atom, value = monomial[0][0], term(monomial)
    if atom.kind not in ("bitlength", "prefix") or value != raised(atom):
        return []
    end, body = atom.args[0], atom.args[-1]
    if atom.kind == "bitlength":
        premise, bounds = end - 1, [value - 1, end - value]
    elif body.has_sorts(("bit",)) and list(body.terms.values()) == [1]:
        premise, bounds = end, [value, end - value]
    else:
        return []
    plain = [row for row in facts if all(a.kind != atom.kind for a in row[0].factors)]
    return [(bound, False) for bound in bounds] if refuted(plain, (-premise - 1, False)) else []


def refuted(facts: Sequence[Row], row: Row) -> bool:
    """Whether `row` is shown to contradict the facts."""
    rows, unknowns, waiting = [row], list[Monomial](), list(facts)
    for poly, _ in rows:  # grows, by all that is linked to the row
        for monomial in poly.terms:
            if monomial and monomial not in unknowns:
                unknowns.append(monomial)
                rows += [*_given(monomial), *_granted(monomial, facts)]
                rows += [r for r in waiting if monomial in r[0].terms]
                waiting = [r for r in waiting if monomial not in r[0].terms]
        if len(rows) > _ROWS:
            return False
    while True:
        if any(p.number is not None and (p.constant, not s) <= (0, False) for p, s in rows):
            return True
        if not unknowns or len(rows) > _ROWS:
            return False
        sides = {u: [p.terms[u] > 0 for p, _ in rows if u in p.terms] for u in unknowns}
        unknown = min(unknowns, key=lambda u: sides[u].count(True) * sides[u].count(False))
        unknowns.remove(unknown)
        lower = [r for r in rows if r[0].terms.get(unknown, 0) > 0]
        upper = [r for r in rows if r[0].terms.get(unknown, 0) < 0]
        rows = [r for r in rows if unknown not in r[0].terms] + [
            tightened(p * -q.terms[unknown] + q * p.terms[unknown], s or t)
            for p, s in lower
            for q, t in upper
        ]


def solve_for(poly: Poly, atom: Atom) -> Poly | None:
    """The value of the atom at which poly = 0, if it stands alone in just one term."""
    scale = poly.terms.get(((atom, 1),))
    if scale is None:
        return None
    value = raised(atom) - poly * (1 / Fraction(scale))
    return None if atom in value.factors else value
