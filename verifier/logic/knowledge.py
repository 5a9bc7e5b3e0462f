"""Facts, digested: equations solved for an unknown, linear bounds, and the rest as they are."""

from __future__ import annotations

from functools import cached_property

from verifier.logic.algebra import PLAIN, Algebra
from verifier.logic.functions import is_real, without_mod
from verifier.logic.linear import Row, solve_for, tightened
from verifier.logic.polynomials import (
    INTEGERS,
    ONE,
    REALS,
    ZERO,
    Atom,
    Poly,
    literal,
    number,
    raised,
)

_SOLVED_FIRST = ("complex", "real", "integer", "size", "bit")
_ROUNDS = 200  # of solving, for one new fact; later equations are kept as they are


class Knowledge:
    """Everything here is true at each point that meets the facts it was given."""

    def __init__(self, solved: dict[Atom, Poly], facts: tuple[Poly, ...]) -> None:
        self.solved, self.facts = solved, facts
        self.absurd = ZERO in facts
        values, rows = dict(solved), list[Row]()
        for atom, true in filter(None, map(literal, facts)):
            values[atom] = number(int(true))
            if atom.kind == "nonneg" and (p := atom.args[0]).has_sorts(REALS):
                rows.append(tightened(p if true else -p, not true))
            if atom.kind == "zero" and true and (p := atom.args[0]).has_sorts(REALS):
                rows += [(p, False), (-p, False)]
        self.algebra = Algebra(values, rows)
        self._given: dict[Poly, Knowledge] = {}

    @cached_property
    def conditions(self) -> list[Poly]:
        """The facts, with the equations whose solved side could still turn up in another guise."""
        present = frozenset().union(*(p.atoms for p in (*self.facts, *self.solved.values())))
        equations = (
            PLAIN.atom("zero", "bit", raised(atom) - value)
            for atom, value in self.solved.items()
            if atom.args or atom in present
        )
        return [*self.facts, *equations]

    def given(self, condition: Poly) -> Knowledge:
        if condition not in self._given:
            known, waiting, rounds = self, [condition], 0
            while waiting and not known.absurd:
                fact = known.algebra.condition(known.algebra.rebuild(waiting.pop(0)))
                rounds += 1
                known, more = known._learn(fact, rounds < _ROUNDS)
                waiting += more
            if known is self:
                return self
            if len(self._given) > 64:
                self._given.clear()
            self._given[condition] = known
        return self._given[condition]

    def _learn(self, fact: Poly, eager: bool) -> tuple[Knowledge, list[Poly]]:
        """With one more fact, and the facts that are to be learnt again in its light."""
        if fact == ONE:
            return self, []
        found = literal(fact)
        if found and found[0].kind == "and" and found[1]:
            return self, list(found[0].args)
        if not found or not eager:
            return Knowledge(self.solved, (*self.facts, fact)), []
        (atom, true), algebra = found, self.algebra
        if atom.kind in ("var", "mod") or (atom.kind == "zero" and true):
            equation = atom.args[0] if atom.kind == "zero" else fact - 1
            if solution := self._solve(without_mod(equation)) or self._solve(equation):
                return self._substitute(*solution)
        more = []
        if atom.kind == "nonneg" and atom.args[0].has_sorts(REALS):
            poly, strict = tightened(atom.args[0] if true else -atom.args[0], not true)
            if not strict and algebra.shows(-poly):
                return self, [algebra.zero(poly)]
        if atom.kind == "zero" and not true:
            sides = (p for p in (atom.args[0], -atom.args[0]) if algebra.shows(p))
            more = [1 - algebra.nonneg(-p) for p in sides]
        # A new fact may settle a part of an older one.
        older = [f for f in self.facts if atom in f.atoms or _is_open(f, atom)]
        kept = tuple(f for f in self.facts if f not in older)
        return Knowledge(self.solved, (*kept, fact)), more + older

    def _solve(self, equation: Poly) -> tuple[Atom, Poly] | None:
        unknowns = (a for a in equation.factors if a.kind in ("var", "div", "prefix", "bitlength"))
        for atom in sorted(unknowns, key=lambda a: (_SOLVED_FIRST.index(a.sort), a.kind != "var")):
            value = solve_for(equation, atom)
            if value is None or (atom.sort in REALS and not is_real(value)):
                continue
            if atom.sort in INTEGERS and not value.is_integer:
                continue
            if atom.sort == "bit" and value not in (ZERO, ONE) and not literal(value):
                continue
            # n = 2*div(n, 2) + 1 is a fair solution, since it leaves div(n, 2) as it is.
            if atom not in value.atoms or Algebra({atom: value}).rebuild(value) == value:
                return atom, value
        return None

    def _substitute(self, atom: Atom, value: Poly) -> tuple[Knowledge, list[Poly]]:
        algebra = Algebra({atom: value})
        solved, again = {atom: value}, list(self.facts)
        for old, poly in self.solved.items():
            if atom in old.inside and old not in value.atoms:
                again.append(PLAIN.atom("zero", "bit", raised(old) - poly))
            else:
                solved[old] = algebra.rebuild(poly) if atom in poly.atoms else poly
        if atom.sort == "size":
            again.insert(0, PLAIN.nonneg(value))
        return Knowledge(solved, ()), again


def _is_open(fact: Poly, new: Atom) -> bool:
    """Whether a new bound could say more about this fact."""
    if new.kind != "nonneg" or fact.atoms.isdisjoint(new.inside):
        return False
    return fact.factors[0].kind != "nonneg" or any(
        atom.kind in ("nonneg", "zero") for atom in fact.factors[0].inside
    )
