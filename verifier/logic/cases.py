"""Proves a condition: by its normal form, by cases, or by z3."""

from collections.abc import Iterator

from verifier import limits
from verifier.errors import Undecided
from verifier.logic.algebra import PLAIN, Algebra, bound_index, new_index
from verifier.logic.functions import HALF, IMAG, PI, inverse
from verifier.logic.knowledge import Knowledge
from verifier.logic.polynomials import ONE, ZERO, Atom, Poly, literal, number, raised
from verifier.logic.sampling import fails_somewhere
from verifier.logic.solver import solve

_DEPTH = 5  # of the cases that are tried before z3 is asked
_RESIDUES = 8  # the largest modulus, or range of an integer, that is split
_QUESTIONS = 24  # to z3, for one condition
_GIVING_UP = 13  # questions that one without an answer counts for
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
        if fails_somewhere(known, goal):
            return False
        # Denying the goal may give equations, and with them a simpler question.
        denied = known.given(1 - goal)
        focus = [c for c in denied.conditions if c not in known.conditions]
        if self._falls_apart(denied, focus, _DEPTH):
            return True
        return not fails_somewhere(denied, ZERO) and self._refutes(denied, focus)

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

    def _falls_apart(self, known: Knowledge, focus: list[Poly], depth: int) -> bool:
        """Whether a few cases cover everything, each of them plainly absurd."""
        if known.absurd or not depth or self.cases < limits.PROVER_CASES // 2:
            return known.absurd
        linked = _linked(known.conditions, focus)
        cases = next(_splits(known, linked), None) or _either_way(known, linked)
        return cases is not None and all(
            self._falls_apart(*self._narrowed(known, linked, case), depth - 1) for case in cases
        )

    def _narrowed(
        self, known: Knowledge, linked: list[Poly], case: Poly
    ) -> tuple[Knowledge, list[Poly]]:
        self._spend()
        narrower, unrelated = known.given(case), {*known.conditions} - {*linked}
        return narrower, [c for c in narrower.conditions if c not in unrelated]

    def _refutes(self, known: Knowledge, focus: list[Poly]) -> bool:
        """Whether nothing meets the facts. Those linked to `focus` are tried first."""
        if known.absurd:
            return True
        linked = _linked(known.conditions, focus)
        atoms = _free(*linked)
        partial = any(atom.kind in _ANALYTIC for atom in atoms)
        cases = next(_splits(known, linked), None) if partial else None
        # With angles, the normal form in each case is stronger and quicker than z3.
        angles = any(a.kind == "exp" and a.sort != "positive" for a in atoms)
        if (cases is None or not angles) and self._unsatisfiable(known, linked):
            return True
        if cases is None:
            return len(linked) < len(known.conditions) and self._unsatisfiable(
                known, [c for c in known.conditions if c not in linked]
            )
        for case in cases:
            narrower, focus = self._narrowed(known, linked, case)
            met = not narrower.absurd and fails_somewhere(narrower, ZERO)
            if met or not self._refutes(narrower, focus):
                return False
        return True

    def _unsatisfiable(self, known: Knowledge, conditions: list[Poly]) -> bool:
        self.questions -= 1
        try:
            return (
                bool(conditions)
                and self.questions >= 0
                and solve(conditions, known.algebra) is None
            )
        except Undecided:
            self.questions -= _GIVING_UP
            return False


def _free(*polys: Poly) -> list[Atom]:
    """The atoms that mention no bound index, and the sums."""
    atoms = frozenset().union(*(poly.atoms for poly in polys))
    return sorted(a for a in atoms if _closed(a) or a.kind == "prefix")


def _closed(atom: Atom) -> bool:
    return all(part.kind != "index" for part in (atom, *atom.inside))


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
    for option in _options(known.algebra, _free(*conditions)):
        if all(known.given(case) is not known for case in option):
            yield [case for case in option if case != ZERO]


def _options(algebra: Algebra, atoms: list[Atom]) -> Iterator[list[Poly]]:
    def residues(poly: Poly, d: int) -> list[Poly]:
        rest = algebra.divide(poly, number(d))[1]
        return [algebra.zero(rest - r) for r in range(d)]

    values = frozenset().union(*(a.inside for a in atoms if a.kind != "and"))
    atoms = list(filter(_closed, atoms))
    comparisons = [a for a in atoms if a.kind in ("zero", "nonneg")]
    for atom in sorted(atoms, key=len):
        if atom.kind == "mod" and 2 <= (d := atom.args[1].number or 0) <= _RESIDUES:
            yield residues(atom.args[0], int(d))
    yield from ([raised(a), 1 - raised(a)] for a in atoms if a.sort == "bit" and a in values)
    yield from ([raised(a), 1 - raised(a)] for a in comparisons if _solvable(a))
    for atom in atoms:
        if atom.kind == "var" and atom.sort in ("size", "integer"):
            i, span = raised(atom), range(-_RESIDUES, 2 * _RESIDUES)
            if algebra.shows(i - span[0]) and algebra.shows(span[-1] - i):
                yield [algebra.zero(i - k) for k in span]
    for monomial in (m for a in comparisons for m in a.args[0].terms):
        for atom, e in monomial:
            if atom.kind == "exp" and atom.wrap and (d := (e * HALF).denominator) <= _RESIDUES:
                yield residues(atom.args[0] * inverse(IMAG * PI), int(d))
    for atom in comparisons:
        yield from _quadratic(algebra, atom)


def _quadratic(algebra: Algebra, equation: Atom) -> Iterator[list[Poly]]:
    """Either root of a quadratic in one unknown, or neither."""
    poly = equation.args[0]
    if equation.kind != "zero" or [atom.kind for atom in poly.factors] != ["var"]:
        return
    x = raised(poly.factors[0])
    a, b = (poly.terms.get(((poly.factors[0], k),), 0) for k in (2, 1))
    if a and poly == x * x * a + x * b + poly.constant:
        root = algebra.power(number(b * b - 4 * a * poly.constant), number(HALF))
        yield [*(algebra.zero(x * (2 * a) + b + r) for r in (root, -root)), 1 - raised(equation)]


def _either_way(known: Knowledge, conditions: list[Poly]) -> list[Poly] | None:
    """A part of some `or`, true or false; or else the parity of something that is halved."""
    for atom in _free(*conditions):
        if atom.kind == "and" or (atom.kind == "div" and atom.args[1].number == 2):
            part = atom.args[0] if atom.kind == "and" else known.algebra.divide(*atom.args)[1]
            if _closed(atom) and known not in (known.given(part), known.given(1 - part)):
                return [part, 1 - part]
    return None


def _solvable(equation: Atom) -> bool:
    return equation.kind == "zero" and any(
        len(m) == 1 and m[0][0].kind == "var" and m[0][1] == 1 for m in equation.args[0].terms
    )
