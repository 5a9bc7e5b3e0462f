"""The ring of labels in which sizes and indices are symbols."""

from collections.abc import Callable, Iterable, Mapping

from verifier import limits
from verifier.diagram.labels import Expr, Op, Over, Var, collect, free_names, sub
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import Param
from verifier.errors import Undecided
from verifier.semantics.ring import Poly, Rational
from verifier.semantics.scalars import Scalars

Change = Callable[[Expr], Expr]


class Numbers(Scalars):
    """Copies such as a[n] and a[1] are separate atoms, which can only hide an identity.

    A sum over 0..count-1 is an atom too, from which a last term is taken whenever there is one.
    """

    def __init__(self, params: Iterable[Param], proves: Callable[[Expr], bool]) -> None:
        super().__init__(params, proves)
        self.solved: dict[Var, Poly] = {}  # parameters whose value follows from a condition

    def spend(self, work: int) -> None:
        super().spend(work)
        if self.work > limits.FAMILY_WORK:
            raise Undecided(f"the induction needs more than {limits.FAMILY_WORK} multiplications")

    def count(self, name: str) -> Var:
        """Declares a name to be a natural number."""
        self.types[name] = "size"
        return Var(name)

    def solve(self, var: Var, value: Poly) -> None:
        self.solved[var] = value
        self._labels.clear()
        self.solved = {v: self.label(known.expr()) for v, known in self.solved.items()}
        self._labels.clear()

    def copy(self, var: Var) -> Var:
        """A parameter with its index in normal form."""
        return Var(var.name, tuple(self.label(part).expr() for part in var.index))

    _indexed = copy

    def _label(self, expr: Expr) -> Poly:
        if isinstance(expr, Var) and self.copy(expr) in self.solved:
            return self.solved[self.copy(expr)]
        if not isinstance(expr, Over) or expr.op != "sum" or not expr.var.startswith("#"):
            return super()._label(expr)
        if expr.low != self.zero.expr() or not self.natural(length := self.label(expr.high) + 1):
            raise Undecided("a sum is not over a run of copies")
        if not length:
            return self.zero
        if length.terms.get(0):
            rest = Over("sum", expr.var, expr.low, collect(sub(expr.high, 1)), expr.body)
            return self.label(rest) + self.label(substitute(expr.body, {expr.var: expr.high}))
        term = self.label(expr.body)
        whole = Over("sum", expr.var, expr.low, collect(expr.high), expr.body)
        return self.opaque(whole, real=term == self.conj(term), integer=self.is_integer(term))

    def atom_label(self, number: int) -> Expr:
        """Some power of an atom, to show what it is made of."""
        return Poly(self, {self.index(((number, 1),)): 1}).expr()

    def is_count(self, atom: int) -> bool:
        var = self.atoms[atom].expr
        return isinstance(var, Var) and self.types.get(var.name) == "size"

    def natural(self, poly: Poly) -> bool:
        """Whether it is a natural number by its form."""
        sizes = all(map(self.is_count, poly.atoms()))
        return sizes and self.is_integer(poly) and all(c > 0 for c in poly.terms.values())

    def _power(self, base: Poly, exponent: Poly) -> Poly:
        """a^(n+1) is a^n * a, even where a is 0."""
        if not exponent.names() or not self.natural(exponent) or self.is_nonzero(base):
            return super()._power(base, exponent)
        return self.product(
            (self.opaque(Op("^", (base.expr(), Poly(self, {m: 1}).expr()))) if m else base)
            ** int(c)
            for m, c in exponent.terms.items()
        )

    def _branches(self, bit: Poly, at: Callable[[int], Poly]) -> Poly:
        """Denominators are cleared later on, so none may rely on a bit to switch it off."""
        value = super()._branches(bit, at)
        if not all(map(self.is_nonzero, self.denominators([value]))):
            raise Undecided("a label divides by something that a bit may set to zero")
        return value

    def denominators(self, polys: Iterable[Poly]) -> list[Poly]:
        found = []
        for number, exponent in {
            p for poly in polys for m in poly.terms for p in self.monomials[m]
        }:
            atom = self.atoms[number]
            if atom.kind == "inverse" and atom.base is not None:
                found.append(atom.base)
            elif atom.kind == "plain" and exponent < 0:
                found.append(self.term([(number, 1)]))
        return found

    def total(self, expr: Expr, name: str) -> bool:
        """Whether it is built from polynomials and exponentials in the natural number `name`."""
        match expr:
            case _ if name not in free_names(expr):
                return True
            case Var(_, index):
                return not index
            case Op("+" | "*" | "exp" | "conj", args):
                return all(self.total(arg, name) for arg in args)
            case Op("^", (base, exponent)) if self.total(base, name) and self.total(exponent, name):
                if name not in free_names(exponent) and name in free_names(base):
                    return not free_names(exponent) and self.natural(self.label(exponent))
                steady = name not in free_names(base)
                natural = self.natural(self.label(exponent))
                return steady and (natural or self.is_nonzero(self.label(base)))
        return False


class Rewriter:
    """Rewrites ring elements atom by atom, by a change to each atom that mentions `names`."""

    def __init__(self, ring: Numbers, names: Iterable[str], change: Change) -> None:
        self.ring, self.names, self.change = ring, set(names), change
        self._powers: dict[tuple[int, Rational], Poly] = {}

    @staticmethod
    def putting(ring: Numbers, values: Mapping[str, Expr]) -> "Rewriter":
        return Rewriter(ring, values, lambda expr: substitute(expr, values))

    def __call__(self, poly: Poly) -> Poly:
        ring = self.ring
        if self.names.isdisjoint(poly.names()):
            return poly
        parts = poly.collect(lambda atom: not self.names.isdisjoint(ring.atoms[atom].names))
        return ring.sum(ring.product([c, *map(self._power, m)]) for m, c in parts.items())

    def _power(self, pair: tuple[int, Rational]) -> Poly:
        if pair not in self._powers:
            old = self.ring.term([pair])
            new = self.change(old.expr())
            self._powers[pair] = old if new == old.expr() else self.ring.label(new)
        return self._powers[pair]
