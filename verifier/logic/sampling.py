"""Spots a false condition at a sample point, to spare the solver. It never proves anything.

Values are exact where that is easy, and floats elsewhere. A tie between floats decides nothing.
"""

import cmath
from fractions import Fraction
from math import floor, pi
from random import Random
from typing import Any
from weakref import WeakKeyDictionary

from verifier.logic.algebra import bound_index
from verifier.logic.functions import integer_base
from verifier.logic.knowledge import Knowledge
from verifier.logic.polynomials import Atom, Poly, Rational

Number = Any  # int or Fraction if exact, else float or complex
_MOVES, _KEPT, _LONGEST = 40, 4, 50
_REALS = [Fraction(k, 8) for k in (3, -5, 11, -13, 21, -27, 37, 1, -1, 0, 8, -8, 16, 53)]


class _Point:
    """Draws a value for each unknown when it is first read."""

    def __init__(self, random: Random, drawn: dict[str, dict[Any, Number]]) -> None:
        self.random, self.drawn = random, drawn
        self.values: dict[Atom, Number] = {}
        self.bound: dict[Atom, int] = {}

    def meets(self, condition: Poly, value: int = 1) -> bool:
        try:
            return bool(self.poly(condition) == value)
        except (ArithmeticError, ValueError, TypeError):
            return False

    def poly(self, poly: Poly) -> Number:
        total: Number = 0
        terms = []
        for monomial, term in poly.terms.items():
            for atom, e in monomial:
                term *= self._power(atom, e)
            total += term
            terms.append(term)
        if not _exact(total) and abs(total) <= 1e-9 * max(abs(complex(t)) for t in terms):
            raise ArithmeticError
        return total

    def _power(self, atom: Atom, e: Rational) -> Number:
        if atom.kind == "root":
            return cmath.exp(2j * pi * e)
        if atom.kind != "exp":
            if atom not in self.values:
                self.values[atom] = self._atom(atom)
            return self.values[atom] if e == 1 else self.values[atom] ** e
        if found := integer_base(atom):
            exponent = self.poly(found[1]) * e
            if abs(exponent) > 500:
                raise OverflowError
            return Fraction(found[0]) ** Fraction(exponent)
        if not (x := self.poly(atom.args[0]) * e):
            return 1
        value = cmath.exp(x)
        return round(value.real) if atom.wrap and e == 1 else value

    def _atom(self, atom: Atom) -> Number:
        if atom.kind in ("prefix", "all"):
            return self._over(atom)
        if atom.kind == "and":
            return int(all(map(self.poly, atom.args)))
        match atom.kind, [self.poly(arg) for arg in atom.args]:
            case "var", place:
                entries = self.drawn.setdefault(atom.name, {})
                key = tuple(x if _exact(x) else round(x.real, 6) for x in place)
                return entries[key] if key in entries else entries.setdefault(key, self._draw(atom))
            case "zero", [x]:
                return int(x == 0)
            case "nonneg", [x] if _exact(x) or abs(x.real) > 1e-9 * abs(x):
                return int(x.real >= 0)
            case "floor", [x] if _exact(x) or 1e-6 < x.real % 1 < 1 - 1e-6:
                return floor(x.real)
            case "rational", [x]:
                return int(_exact(x))
            case "div" | "mod", [x, y]:
                return divmod(x, y)[atom.kind == "mod"] if y > 0 else 0
            case "bitlength", [x]:
                return max(int(x), 0).bit_length()
            case "pi", []:
                return pi
            case "log", [x]:
                return cmath.log(x)
            case "inv", [x]:
                return x and Fraction(1) / x
            case "conj", [x]:
                return x.conjugate()
            case "radical", [x] if _exact(x) or x.real > 0 or abs(x.imag) > 1e-9:
                return x  # which `_power` raises
            case "pow", [x, y] if abs(y) < 500:
                return (Fraction(x) if _exact(x) else x) ** y if x else int(y == 0)
        raise ArithmeticError

    def _over(self, atom: Atom) -> Number:
        ends = [int(self.poly(arg)) for arg in atom.args[:-1]]
        low, high = ends if atom.kind == "all" else (min(ends[0], 0) + 1, max(ends[0], 0))
        if high - low > _LONGEST:
            raise OverflowError
        copies = []
        for k in range(low, high + 1):
            copy = _Point(self.random, self.drawn)
            copy.bound = self.bound | {bound_index(atom): k}
            copy.values = dict(copy.bound)
            copies.append(copy.poly(atom.args[-1]))
        return int(all(copies)) if atom.kind == "all" else sum(copies) * (1 if ends[0] > 0 else -1)

    def _draw(self, atom: Atom) -> Number:
        choose = self.random.choice
        if atom.sort == "bit":
            return choose((0, 1))
        if atom.sort in ("size", "integer"):
            size = int(self.random.random() * choose((2, 4, 6, 10, 24)))
            return -size if atom.sort == "integer" and choose((0, 0, 1)) else size
        real = choose(_REALS)
        return real if atom.sort == "real" or choose((0, 1)) else complex(real, choose(_REALS))


def _exact(value: Number) -> bool:
    return not isinstance(value, float | complex)


def _repaired(random: Random, facts: list[Poly]) -> _Point | None:
    """A point that meets the facts, reached by drawing anew the unknowns of those that fail."""
    names = {fact: sorted({a.name for a in fact.atoms if a.kind == "var"}) for fact in facts}
    point = _Point(random, {})
    failing = [fact for fact in facts if not point.meets(fact)]
    for _ in range(_MOVES):
        if not failing or not (culprits := names[random.choice(failing)]):
            break
        name = random.choice(culprits)
        moved = _Point(random, point.drawn | {name: {}})
        now = [f for f in facts if (not moved.meets(f) if name in names[f] else f in failing)]
        if len(now) <= len(failing):
            point, failing = moved, now
    return None if failing else point


_points: WeakKeyDictionary[Knowledge, list[_Point | None]] = WeakKeyDictionary()


def fails_somewhere(known: Knowledge, condition: Poly) -> bool:
    points = _points.setdefault(known, [])
    for k in range(_KEPT):
        if k == len(points):
            points.append(_repaired(Random(k), known.conditions))
        if (point := points[k]) is None:
            if k:
                break
        elif point.meets(condition, 0):
            return True
    return False
