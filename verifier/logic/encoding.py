"""Writes conditions in SMT-LIB, over the real and imaginary parts of their atoms.

Each point that meets the conditions gives a model, so `unsat` shows that there is none. A model
need not give a point. Nothing is ever divided, and no name or text of the user's is written.
"""

from fractions import Fraction
from math import lcm

from verifier import limits
from verifier.errors import Undecided
from verifier.logic import balls
from verifier.logic.algebra import Algebra
from verifier.logic.functions import HALF, split_powers, turn
from verifier.logic.polynomials import (
    INTEGERS,
    REALS,
    Atom,
    Monomial,
    Poly,
    Rational,
    literal,
    raised,
)

Pair = tuple[str, str]  # real and imaginary parts
_DEGREE = 48  # the highest power, and the highest order of a root of unity, that is written out


class Encoding:
    def __init__(self, conditions: list[Poly], algebra: Algebra, integers: bool) -> None:
        """Without `integers`, integer unknowns range over the reals."""
        self.algebra = algebra
        self.integers = integers
        self.lines: list[str] = []
        self._length = 0
        self.names: dict[Atom, Pair] = {}
        self.has_integers = self.nonlinear = False
        self._bits: dict[Atom, str] = {}
        self._cosines: dict[Rational, str] = {}
        self._powers: dict[tuple[int, Poly], str] = {}
        self._inverses: dict[Atom, Pair] = {}
        # An `exp` or a `radical` is written as a power of its finest root in the question.
        self._parts: dict[Atom, int] = {}
        atoms = frozenset().union(*(c.atoms for c in conditions))
        for monomial in (m for atom in atoms for arg in atom.args for m in arg.terms):
            for atom, e in monomial:
                self._parts[atom] = lcm(self._parts.get(atom, 1), e.denominator)
        for condition in conditions:
            self._require(self._condition(condition))

    def _write(self, line: str) -> None:
        self._length += len(line)
        if self._length > limits.SOLVER_TEXT:
            raise Undecided("a condition is too large for the solver")
        self.lines.append(line)

    def _require(self, formula: str) -> None:
        self._write(f"(assert {formula})")

    def _declare(self, sort: str = "Real") -> str:
        self._write(f"(declare-const v{len(self.lines)} {sort})")
        return f"v{len(self.lines) - 1}"

    def _define(self, value: str, sort: str = "Real") -> str:
        if not value.startswith("("):
            return value
        self._write(f"(define-fun v{len(self.lines)} () {sort} {value})")
        return f"v{len(self.lines) - 1}"

    def _number(self, value: Rational) -> str:
        if (value.numerator * value.denominator).bit_length() > 14_000:
            raise Undecided("a number is too long for the solver")
        text = f"{abs(value.numerator)}.0"
        text = text if value.denominator == 1 else f"(/ {text} {value.denominator}.0)"
        return f"(- {text})" if value < 0 else text

    def _condition(self, poly: Poly) -> str:
        if poly.number is not None:
            return "true" if poly.number else "false"
        if (found := literal(poly)) is None:
            return f"(= {self._poly(poly)[0]} 1)"
        return self._bit(found[0]) if found[1] else f"(not {self._bit(found[0])})"

    def _bit(self, atom: Atom) -> str:
        if atom not in self._bits:
            if atom.kind == "and":
                text = f"(and {' '.join(map(self._condition, atom.args))})"
            elif atom.kind in ("zero", "nonneg"):
                poly = self._centred(atom.args[0]) if atom.kind == "zero" else atom.args[0]
                re, im = self._poly(poly * (1 / poly.content))
                text = f"(>= {re} 0)" if atom.kind == "nonneg" else f"(and (= {re} 0) (= {im} 0))"
            else:
                text = self._declare("Bool")
            self._bits[atom] = self._define(text, "Bool")
        return self._bits[atom]

    def _centred(self, poly: Poly) -> Poly:
        """Times the unit that gives it the lowest degree in cosines and sines."""
        for atom in poly.factors:
            if atom.kind == "exp" and atom.sort == "unit" and not atom.wrap:
                steps = [dict(m).get(atom, 0) * self._parts[atom] for m in poly.terms]
                poly *= raised(atom, Fraction(-((min(steps) + max(steps)) // 2), self._parts[atom]))
        return poly

    def _poly(self, poly: Poly) -> Pair:
        pairs = [self._term(m, c) for m, c in sorted(poly.terms.items())]
        return _sum([re for re, _ in pairs]), _sum([im for _, im in pairs])

    def _term(self, monomial: Monomial, coefficient: Rational) -> Pair:
        exponents, rest = split_powers(monomial)
        factors = [(self._power_of(p, e), "0") for p, e in exponents.items()]
        factors += [self._factor(a, e) for a, e in rest if a.kind != "root" and a.sort != "bit"]
        self.nonlinear |= len(factors) > 1
        if r := sum(e for atom, e in rest if atom.kind == "root"):
            factors.append((self._cosine(r), self._cosine(r - HALF * HALF)))
        value = self._number(coefficient), "0"
        for factor in factors:
            value = self._times(value, factor)
        for bit in (self._bit(atom) for atom, _ in rest if atom.sort == "bit"):
            re, im = (x if x == "0" else f"(ite {bit} {x} {self._number(0)})" for x in value)
            value = re, im
        return value

    def _times(self, left: Pair, right: Pair) -> Pair:
        if "0" not in (left[1], right[1]):
            left = self._define(left[0]), self._define(left[1])
        (a, b), (c, d) = left, right
        re = _sum([_product(a, c), _product("(- 1)", b, d)])
        return re, _sum([_product(a, d), _product(b, c)])

    def _power(self, value: Pair, k: int) -> Pair:
        if k > _DEGREE:
            raise Undecided("a power is too high for the solver")
        self.nonlinear |= k > 1
        return value if k == 1 else self._times(self._power(value, k - 1), value)

    def _enclose(self, name: str, value: Poly) -> None:
        if balls.is_constant(value) and (near := balls.bounds(value)):
            self._require(f"(< {self._number(near[0])} {name} {self._number(near[1])})")

    def _cosine(self, r: Rational) -> str:
        """cos(2*pi*r): a root of a Chebyshev polynomial, picked out by an interval."""
        r = min(r % 1, -r % 1)
        if 4 * r > 1:
            return _product("(- 1)", self._cosine(HALF - r))
        value = (turn(r) + turn(-r)) * HALF
        if value.number is not None:
            return self._number(value.number) if value.number else "0"
        if r not in self._cosines:
            name = self._cosines[r] = self._declare()
            self._enclose(name, value)
            self.nonlinear = True
            # The first multiple of the angle whose cosine is 0, 1/2 or 1, up to sign.
            k = min((4 * r).denominator, (6 * r).denominator)
            if k <= _DEGREE // 4:
                older, old = "1", name
                for _ in range(k - 1):
                    older, old = old, self._define(f"(- (* 2 {name} {old}) {older})")
                self._require(f"(= {old} {self._cosine(k * r)})")
        return self._cosines[r]

    def _power_of(self, p: int, e: Poly) -> str:
        if (p, e) not in self._powers:
            # z3 can branch for ever on a real that is only said to equal an integer.
            name = self._unknown("size" if e.is_integer and self.algebra.shows(e) else "real")[0]
            self._require(f"(> {name} 0)")
            known = {f: other for (q, f), other in self._powers.items() if q == p}
            self._powers[p, e] = known[e] = name
            known[e - e] = "1"
            for f in known:
                for a, b in ((e, f), (f, e - f)):
                    if a.terms and b.terms and a + b in known and b in known:
                        self.nonlinear = True
                        self._require(f"(= (* {known[a]} {known[b]}) {known[a + b]})")
        return self._powers[p, e]

    def _factor(self, atom: Atom, e: Rational) -> Pair:
        if atom not in self.names:
            self.names[atom] = self._atom(atom)
        value, k = self.names[atom], int(e * self._parts[atom])
        if k < 0 and atom.sort == "unit":
            value = value[0], _product("(- 1)", value[1])
        elif k < 0:
            if atom not in self._inverses:
                self._inverses[atom] = self._unknown(atom.sort)
                self._require(self._is_one(self._times(value, self._inverses[atom])))
            value = self._inverses[atom]
        return self._power(value, abs(k))

    def _unknown(self, sort: str) -> Pair:
        whole = sort in INTEGERS and self.integers
        self.has_integers |= whole
        re = f"(to_real {self._declare('Int')})" if whole else self._declare()
        im = "0" if sort in REALS else self._declare()
        if sort in ("size", "nonnegative", "positive"):
            self._require(f"({'>' if sort == 'positive' else '>='} {re} 0)")
        if sort == "unit":
            self._require(self._is_one((f"(+ (* {re} {re}) (* {im} {im}))", "0")))
        return re, im

    def _is_one(self, value: Pair) -> str:
        self.nonlinear = True
        return f"(and (= {value[0]} 1) (= {value[1]} 0))"

    def _atom(self, atom: Atom) -> Pair:
        if atom.kind == "conj":
            re, im = self._poly(atom.args[0])
            return re, _product("(- 1)", im)
        value = re, im = self._unknown(atom.sort)
        parts = self._parts[atom]
        if balls.is_constant(root := raised(atom, Fraction(1, parts))):
            self._enclose(re, root)
            if im != "0":
                self._enclose(im, root * turn(Fraction(-1, 4)))
        if atom.kind == "exp" and atom.sort == "complex":
            self._require(f"(not (and (= {re} 0) (= {im} 0)))")
        if atom.kind in ("inv", "radical"):
            x, y = map(self._define, self._poly(atom.args[0]))
        if atom.kind == "inv":
            one = self._is_one(self._times(value, (x, y)))
            self._require(f"(ite (and (= {x} 0) (= {y} 0)) (and (= {re} 0) (= {im} 0)) {one})")
        if atom.kind == "radical":
            a, b = self._power(value, parts)
            self._require(f"(and (= {a} {x}) (= {b} {y}) (>= {re} 0))")
            self._require(f"(=> (= {re} 0) (>= {im} 0))")
            self._require(f"(=> (and (>= {x} 0) (= {y} 0)) (= {im} 0))")
        return value


def _sum(terms: list[str]) -> str:
    kept = [t for t in terms if t != "0"]
    return f"(+ {' '.join(kept)})" if len(kept) > 1 else kept[0] if kept else "0"


def _product(*factors: str) -> str:
    return "0" if "0" in factors else f"(* {' '.join(factors)})"
