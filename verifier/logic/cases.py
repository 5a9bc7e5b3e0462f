"""Proves a condition: by its normal form, by cases, or by z3."""

from collections.abc import Iterator

from verifier import limits
from verifier.errors import Undecided
from verifier.logic.algebra import PLAIN, bound_index, new_index
from verifier.logic.functions import HALF, IMAG, PI, inverse
from verifier.logic.knowledge import Knowledge
from verifier.logic.polynomials import CONDITIONS, ONE, ZERO, Atom, Poly, literal, number, raised
from verifier.logic.sampling import fails_somewhere
from verifier.logic.solver import solve

_FEW_BITS = 4  # so many are split before z3 is asked
_RESIDUES = 8  # the largest modulus, or range of an integer, that is split
_QUESTIONS = 24  # to z3, for one condition
_ANALYTIC = ("exp", "pow", "radical", "prefix", "inv")  # what z3 knows only in part


class Attempt:
    def __init__(self) -> None:
        self.cases, self.questions = limits.PROVER_CASES, _QUESTIONS

    def proves(self, known: Knowledge, goal: Poly) -> bool:
        if known.absurd or goal == ONE:
            return True
        match literal(goal):
            case (atom, True) if atom.kind == "and":
                return all(self.proves(known, part) for part in atom.args)
            case (atom, True) if atom.kind == "all":
                (low, high, body), i = atom.args, raised(new_index())
                body = PLAIN.rebuild(body, {bound_index(atom): i})
                return self._under(known, PLAIN.between(low, i, high), body)
        atoms = _free(goal)
        bits = [a for a in atoms if a.sort == "bit" and a.kind not in CONDITIONS]
        unknowns = [a for a in atoms if a.kind == "var"]
        if 0 < len(bits) <= _FEW_BITS and all(a.sort == "bit" for a in unknowns):
            cases = [raised(bits[0]), 1 - raised(bits[0])]
            if all(fact.factors[0].kind != "and" for fact in known.facts) and not bits[0].args:
                return all(self._under(known, case, goal) for case in cases)
        if fails_somewhere(known, goal):
            return False
        # Denying the goal may give equations, and with them a simpler question.
        denied = known.given(1 - goal)
        return self.refutes(denied, [c for c in denied.conditions if c not in known.conditions])

    def _under(self, known: Knowledge, case: Poly, goal: Poly) -> bool:
        self._spend()
        known = known.given(case)
        return known.absurd or self.proves(
            known, known.algebra.condition(known.algebra.rebuild(goal))
        )

    def _spend(self) -> None:
        self.cases -= 1
        if self.cases < 0 or self.questions < 0:
            raise Undecided("a condition has too many cases")

    def refutes(self, known: Knowledge, focus: list[Poly]) -> bool:
        """Whether nothing meets the facts. Those linked to `focus` are tried first."""
        if known.absurd:
            return True
        linked = _linked(known.conditions, focus)
        atoms = _free(*linked)
        partial = any(atom.kind in _ANALYTIC for atom in atoms)
        cases = next(_splits(known, [*focus, *linked]), None) if partial else None
        # With angles, the normal form in each case is stronger and quicker than z3.
        if cases is None or not any(a.kind == "exp" and a.sort != "positive" for a in atoms):
            if self._unsatisfiable(linked):
                return True
        if cases is None:
            return len(linked) < len(known.conditions) and self._unsatisfiable(
                [c for c in known.conditions if c not in linked]
            )
        for case in cases:
            self._spend()
            narrower = known.given(case)
            if not narrower.absurd and fails_somewhere(narrower, ZERO):
                return False
            unrelated = [c for c in known.conditions if c not in linked]
            if not self.refutes(narrower, [c for c in narrower.conditions if c not in unrelated]):
                return False
        return True

    def _unsatisfiable(self, conditions: list[Poly]) -> bool:
        self.questions -= 1
        try:
            return bool(conditions) and solve(conditions) is None
        except Undecided:
            return False


def _free(*polys: Poly) -> list[Atom]:
    atoms = frozenset().union(*(poly.atoms for poly in polys))
    return sorted(
        a for a in atoms if all(b.kind != "index" for b in (a, *a.inside)) or a.kind == "prefix"
    )


def _linked(conditions: list[Poly], focus: list[Poly]) -> list[Poly]:
    def names(poly: Poly) -> set[str]:
        return {atom.name for atom in poly.atoms if atom.kind == "var"}

    reached, found = set().union(*map(names, focus)), list(focus)
    while more := [c for c in conditions if c not in found and not reached.isdisjoint(names(c))]:
        found += more
        reached = reached.union(*map(names, more))
    return found


def _splits(known: Knowledge, conditions: list[Poly]) -> Iterator[list[Poly]]:
    """Lists of conditions of which one must hold, each saying more than is known."""
    algebra, atoms = known.algebra, _free(*conditions)
    atoms = [a for a in atoms if all(b.kind != "index" for b in a.inside)]
    comparisons = [a for a in atoms if a.kind in ("zero", "nonneg")]
    values = frozenset().union(*(a.inside for a in _free(*conditions) if a.kind != "and"))
    options: list[list[Poly]] = []
    for atom in atoms:
        if atom.kind == "mod" and 2 <= (d := atom.args[1].number or 0) <= _RESIDUES:
            options.append([algebra.zero(raised(atom) - r) for r in range(int(d))])
    options += [[raised(a), 1 - raised(a)] for a in atoms if a.sort == "bit" and a in values]
    options += [
        [raised(a), 1 - raised(a)] for a in comparisons if a.kind == "zero" and _solvable(a)
    ]
    for atom in atoms:
        if atom.kind == "var" and atom.sort in ("size", "integer"):
            i, span = raised(atom), range(-_RESIDUES, 2 * _RESIDUES)
            if algebra.shows(i - span[0]) and algebra.shows(span[-1] - i):
                options.append([algebra.zero(i - k) for k in span])
    for monomial in (m for a in comparisons for m in a.args[0].terms):
        for atom, e in monomial:
            if atom.kind == "exp" and atom.wrap and (d := (e * HALF).denominator) <= _RESIDUES:
                rest = algebra.divide(atom.args[0] * inverse(IMAG * PI), number(d))[1]
                options.append([algebra.zero(rest - r) for r in range(d)])
    for option in options:
        if all(known.given(case) is not known for case in option):
            yield [case for case in option if case != ZERO]


def _solvable(equation: Atom) -> bool:
    return any(
        len(m) == 1 and m[0][0].kind == "var" and m[0][1] == 1 for m in equation.args[0].terms
    )
