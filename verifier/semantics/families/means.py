"""Diagrams whose mean is zero because all their frequencies lie on one side of zero."""

from collections.abc import Callable

from verifier.diagram.labels import Expr
from verifier.errors import Undecided
from verifier.semantics.analysis import mean
from verifier.semantics.families.numbers import Numbers
from verifier.semantics.families.tables import Level, Table, Track
from verifier.semantics.ring import Monomial, Poly


def averages_out(
    ring: Numbers,
    means: list[str],
    layers: list[tuple[Level, Table]],
    copies: Callable[[Track], Expr],
) -> bool:
    """Whether each term is exp(f*u) for a positive integer f, where exp(u) has the mean 0."""
    for var in means:
        units: set[Monomial] = set()
        try:
            spectra = [(level, _multiples(ring, table, var, units)) for level, table in layers]
            if len(units) != 1 or mean(ring, ring.exp(ring.term(*units)), var):
                continue
        except Undecided:
            continue
        if any(ring.natural(_lowest(ring, spectra, sign, copies) - 1) for sign in (1, -1)):
            return True
    return False


def _multiples(ring: Numbers, table: Table, var: str, units: set[Monomial]) -> list[Poly]:
    """Each f of a term exp(f*u) in the table, a whole polynomial in counts. u joins `units`."""
    found = []
    for _, value in table.entries:
        for monomial in value.collect(lambda atom: var in ring.atoms[atom].names):
            atoms = [(ring.atoms[number], scale) for number, scale in monomial]
            rate = ring.sum(a.argument * scale for a, scale in atoms if a.argument is not None)
            parts = rate.collect(lambda atom: not ring.is_count(atom))
            multiple = ring.sum(parts.values())
            if any(atom.kind != "exp" for atom, _ in atoms) or not ring.is_integer(multiple):
                raise Undecided("a frequency is not whole")
            units.update(parts)
            found.append(multiple)
    return found


def _lowest(
    ring: Numbers,
    spectra: list[tuple[Level, list[Poly]]],
    sign: int,
    copies: Callable[[Track], Expr],
) -> Poly:
    """A lower bound on `sign` times the whole diagram's multiple; 0 if none is found."""
    total = ring.zero
    for level, multiples in spectra:
        if not level:
            total += multiples[0] * sign
        elif not all(ring.natural(multiple * sign) for multiple in multiples):
            numbers = [n * sign for multiple in multiples if (n := multiple.rational()) is not None]
            if len(numbers) < len(multiples) or len(level) > 1:
                return ring.zero
            total += ring.label(copies(level[0])) * min(numbers)
        elif len(level) == 1 and multiples:
            total += ring.label(copies(level[0])) * min(sign * m.terms.get(0, 0) for m in multiples)
    return total
