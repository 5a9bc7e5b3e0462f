"""Ways to see, without the solver, that a ring element is zero wherever it is defined."""

from itertools import product
from math import lcm, prod

from verifier import limits
from verifier.diagram.labels import Var, add, mul
from verifier.diagram.substitution import substitute
from verifier.errors import Undecided
from verifier.semantics.constants import numerator, pruned
from verifier.semantics.ring import Poly
from verifier.semantics.scalars import Scalars


def vanishes(ring: Scalars, poly: Poly) -> bool:
    """Whether it is shown to be zero. The rule's conditions are not used."""
    try:
        return _cancels(poly) or _by_residues(ring, poly)
    except Undecided:
        return False


def _cancels(poly: Poly) -> bool:
    # A denominator may vanish where a bit switches it off, and then it cannot be cleared.
    switched = any(poly.ring.atoms[atom].kind == "bit" for atom in poly.atoms())
    return not pruned(poly if switched else numerator(poly))


def _by_residues(ring: Scalars, poly: Poly) -> bool:
    """Each integer k in a periodic factor is taken as m*k + r, for each r below the period m."""
    periods: dict[str, int] = {}
    for m in poly.terms:
        for number, exponent in ring.monomials[m]:
            if (atom := ring.atoms[number]).period:
                for name in atom.names:
                    periods[name] = lcm(periods.get(name, 1), atom.period * exponent.denominator)
    single = {param.name for param in ring.params if param.type == "integer" and not param.shape}
    periods = {name: period for name, period in periods.items() if name in single}
    if not periods or prod(periods.values()) > limits.RESIDUES:
        return False
    label, plain = poly.expr(), Scalars(ring.params)  # no fact about k holds of the new k
    for residues in product(*map(range, periods.values())):
        pairs = zip(periods.items(), residues, strict=True)
        values = {name: add(mul(period, Var(name)), r) for (name, period), r in pairs}
        if not _cancels(plain.label(substitute(label, values))):
            return False
    return True
