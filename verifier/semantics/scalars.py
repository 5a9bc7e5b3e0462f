"""Labels as ring elements: `Scalars(params).label(expr)`, and back by `Poly.expr()`.

Powers and square roots take the principal branch, and 0^0 is 1. The result equals the label
wherever the label is defined. Whether it is defined is the caller's to show, unless it has no
parameters: then it raises Undefined if it is not.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from math import prod

from verifier import limits
from verifier.diagram.labels import (
    COMPARISONS,
    ONE,
    ZERO,
    Apply,
    Expr,
    Num,
    Op,
    Over,
    Var,
    build,
    compare,
    free_names,
    inv,
    subterms,
)
from verifier.diagram.printer import show_expr
from verifier.diagram.substitution import Lambda, substitute
from verifier.diagram.terms import Param
from verifier.errors import Undecided
from verifier.semantics.constants import cyclotomic_inverse, is_cyclotomic, is_zero, pruned, sign
from verifier.semantics.ring import COMMON, Atom, Poly, Rational, Ring, Terms, factorise

_HALF = Fraction(1, 2)
_INTEGERS = ("bit", "integer", "size")
_CONSTANTS: dict[Expr, Terms] = {}  # the usual phases and scalars, which are the same in every ring
_REMEMBERED = 2000


class Undefined(Undecided):
    """A label has no value, as when it divides by zero."""


class Scalars(Ring):
    """The ring of one rule's labels. `proves` may show that a condition always holds."""

    def __init__(
        self, params: Iterable[Param] = (), proves: Callable[[Expr], bool] = lambda _: False
    ) -> None:
        super().__init__()
        self.params = tuple(params)
        self.types = {param.name: param.type for param in self.params}
        self.proves = proves
        self._labels: dict[Expr, Poly] = {}

    @cached_property
    def i_pi(self) -> Poly:
        return self.imag * self.pi

    def bound(self, name: str) -> str:
        """A new real variable, under a name that the notation cannot write."""
        name = f"{name}#{len(self.types)}"
        self.types[name] = "real"
        return name

    def label(self, expr: Expr) -> Poly:
        if (value := self._labels.get(expr)) is not None:
            return value
        if (terms := _CONSTANTS.get(expr)) is not None:
            return self._labels.setdefault(expr, Poly(self, terms))
        value = self._labels[expr] = self._label(expr)
        common = max(value.terms, default=0) < COMMON
        if common and len(_CONSTANTS) < _REMEMBERED and not free_names(expr):
            _CONSTANTS[expr] = value.terms
        return value

    def _label(self, expr: Expr) -> Poly:
        match expr:
            case Num(value):
                return self.lift(value)
            case Var():
                return self.unknown(self._indexed(expr))
            case Apply(function, order, argument):
                name = self._indexed(function)
                return self._by_bits(
                    lambda at: self.unknown(Apply(name, order, at.expr())), self.label(argument)
                )
            case Over("sum") if not isinstance(written := substitute(expr, {}), Over):
                return self.label(written)
            case Op("pi" | "I" as op):
                return self.pi if op == "pi" else self.imag
            case Op("+", terms):
                return self.sum(map(self.label, terms))
            case Op("*", factors):
                return self.product(map(self.label, factors))
            case Op("inv", (Op("*", factors),)):
                return self.product(self.label(inv(factor)) for factor in factors)
            case Op("inv", (inner,)):
                return self.inverse(self.label(inner))
            case Op("^", (base, exponent)):
                return self._by_bits(self._power, self.label(base), self.label(exponent))
            case Op("sqrt", (inner,)):
                return self._by_bits(self._power, self.label(inner), self.lift(_HALF))
            case Op("exp", (inner,)):
                return self.exp(self.label(inner))
            case Op("cos" | "sin" as op, (inner,)):
                angle = self.label(inner) * self.imag
                up, down = self.exp(angle), self.exp(-angle)
                return (up + down if op == "cos" else (down - up) * self.imag) * _HALF
            case Op("conj", (inner,)):
                return self.conj(self.label(inner))
            case Op("div" | "mod" | "bitlength" as op, args):
                return self._by_bits(lambda *at: self._rounded(op, at), *map(self.label, args))
            case Op("if", (condition, then, otherwise)):
                return self._choice(condition, then, otherwise)
        raise Undecided(f"the label {show_expr(expr)} cannot be evaluated")

    def _indexed(self, var: Var) -> Var:
        index = tuple(self.label(part).expr() for part in var.index)
        if not all(isinstance(part, Num) for part in index):
            raise Undecided(f"the index of {show_expr(var)} is not a known number")
        return Var(var.name, index)

    def unknown(self, expr: Var | Apply) -> Poly:
        """A parameter, or a function's value. An undeclared name is taken to be complex."""
        kind = self.types.get(expr.name if isinstance(expr, Var) else expr.function.name)
        real = kind in (*_INTEGERS, "real", "real function")
        return self.opaque(expr, real=real, integer=kind in _INTEGERS, bit=kind == "bit")

    def opaque(
        self, expr: Expr, real: bool = False, integer: bool = False, bit: bool = False
    ) -> Poly:
        names = frozenset(free_names(expr))
        kind = Atom("bit" if bit else "plain", expr, names=names, real=real, integer=integer)
        return self.atom(kind)

    def _by_bits(self, function: Callable[..., Poly], *args: Poly) -> Poly:
        """A function of ring elements, taken apart at each value of the bits in them."""
        bits = {atom for arg in args for atom in arg.atoms() if self.atoms[atom].kind == "bit"}
        if not bits:
            return function(*args)
        if len(bits) > limits.LABEL_BITS:
            raise Undecided(f"a label depends on more than {limits.LABEL_BITS} bits at once")
        bit = min(bits)
        return self._branches(
            self.term([(bit, 1)]),
            lambda value: self._by_bits(function, *(arg.at_bit(bit, value) for arg in args)),
        )

    def _branches(self, bit: Poly, at: Callable[[int], Poly]) -> Poly:
        def branch(value: int) -> Poly:
            try:
                return at(value)
            except Undefined:  # any value will do where the label has none
                return self.zero

        low = branch(0)
        return low + bit * (branch(1) - low)

    def _rounded(self, op: str, args: tuple[Poly, ...]) -> Poly:
        value = build(op, *(arg.expr() for arg in args))
        if isinstance(value, Num):
            return self.lift(value.value)
        if all(arg.rational() is not None for arg in args):
            raise Undefined(f"{show_expr(value)} has no value")
        if not free_names(value):
            raise Undecided(f"the label {show_expr(value)} cannot be evaluated")
        return self.opaque(value, real=True, integer=True)

    def _choice(self, condition: Expr, then: Expr, otherwise: Expr) -> Poly:
        if (holds := self.truth(condition)) is not None:
            return self.label(then if holds else otherwise)
        whole = Op("if", (condition, then, otherwise))
        bits = {
            part: None
            for part in subterms(substitute(condition, {}))
            if isinstance(part, Var) and self.types.get(part.name) == "bit"
            if not free_names(*part.index)
        }
        if not bits or len(bits) > limits.LABEL_BITS:
            return self.opaque(whole)
        bit = next(iter(bits))
        return self._branches(
            self.label(bit),
            lambda value: self._choice(_fixed(condition, bit, Num(value)), then, otherwise),
        )

    def truth(self, condition: Expr) -> bool | None:
        """Whether a condition holds; None if it depends on a parameter."""
        match condition:
            case Over("all") if not isinstance(written := substitute(condition, {}), Over):
                return self.truth(written)
            case Op("not", (inner,)):
                return None if (holds := self.truth(inner)) is None else not holds
            case Op("and" | "or" as op, args):
                return self._joined(op == "or", args)
            case Op(op, (left, right)) if op in COMPARISONS:
                gap = self.label(left) - self.label(right)
                if gap.names():
                    return None
                if op in ("==", "!="):
                    return is_zero(gap) == (op == "==")
                if not self.is_real(gap):
                    raise Undefined(f"{show_expr(condition)} compares numbers that are not real")
                return sign(gap) in {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}[op]
        return None

    def _joined(self, settles: bool, parts: tuple[Expr, ...]) -> bool | None:
        """One true part settles an `or`, and one false part an `and`, whatever the others are."""
        known, failure = True, None
        for part in parts:
            try:
                if (holds := self.truth(part)) is settles:
                    return settles
                known = known and holds is not None
            except Undefined as error:
                failure = error
        if known and failure is not None:
            raise failure
        return not settles if known else None

    def is_real(self, constant: Poly) -> bool:
        return is_zero(constant - self.conj(constant))

    def is_integer(self, poly: Poly) -> bool:
        """Whether it is an integer by its form."""
        whole = all(c.denominator == 1 for c in poly.terms.values())
        powers = (pair for m in poly.terms for pair in self.monomials[m])
        return whole and all(self.atoms[atom].integer and c > 0 for atom, c in powers)

    def is_unit(self, poly: Poly) -> bool:
        """Whether it is a non-zero constant times exponentials, which never vanishes."""
        if not poly.names():
            return not is_zero(poly)
        first, *others = poly.collect(self._is_exponential).values()
        return not others and not first.names() and not is_zero(first)

    def _is_exponential(self, number: int) -> bool:
        atom = self.atoms[number]
        return atom.kind in ("exp", "power") and bool(atom.names)

    def is_nonzero(self, poly: Poly) -> bool:
        """Whether it is known never to vanish."""
        return (
            self.is_unit(poly) or bool(poly.names()) and self.proves(compare(poly.expr(), "!=", 0))
        )

    def monic(self, poly: Poly) -> tuple[Poly, Poly]:
        """A cyclotomic c, and c times the element, the same for all its cyclotomic multiples."""
        parts = poly.collect(lambda atom: self.atoms[atom].kind != "root")
        scale = cyclotomic_inverse(parts[min(parts)]) or self.one
        return scale, poly * scale

    def indicator(self, poly: Poly) -> Poly:
        """1 where the element is zero, and 0 elsewhere."""
        if not poly.names():
            return self.lift(int(is_zero(poly)))
        if self.is_nonzero(poly):
            return self.zero
        test = Op("if", (compare(self.monic(poly)[1].expr(), "==", 0), ONE, ZERO))
        return self.opaque(test, real=True, integer=True, bit=True)

    def inverse(self, poly: Poly) -> Poly:
        return self._by_bits(self._inverse, poly)

    def _inverse(self, poly: Poly) -> Poly:
        if not poly.names() and is_zero(poly):
            raise Undefined("a label divides by zero")
        scale, poly = self.monic(poly)
        if list(poly.terms.values()) != [1]:
            return scale * self.atom(Atom("inverse", base=poly, names=poly.names()))
        for number, exponent in self.monomials[next(iter(poly.terms))]:
            base = self.atoms[number].base or self.one
            match self.atoms[number].kind:
                case "inverse":
                    scale *= base ** int(exponent)
                case "radical":
                    scale *= self.term([(number, 1 - exponent)]) * self.inverse(base)
                case _:
                    scale *= self.term([(number, -exponent)])
        return scale

    def exp(self, poly: Poly) -> Poly:
        terms = pruned(poly).terms.items()
        return self.product(self._exp(Poly(self, {m: 1}), c) for m, c in terms)

    def _exp(self, monomial: Poly, scale: Rational) -> Poly:
        for bit in monomial.atoms():
            if self.atoms[bit].kind == "bit":
                rest = self._exp(monomial.at_bit(bit, 1), scale)
                return self.term([(bit, 1)]) * (rest - 1) + 1
        root = self.one
        if monomial == self.i_pi:
            # Split the turn into a part whose order has small primes only, and the rest.
            turn = Fraction(scale, 2)
            factors = factorise(turn.denominator, limits.ROOT_PRIME)
            rough = prod(factor for factor in factors if factor > limits.ROOT_PRIME)
            left = Fraction(turn.numerator * pow(turn.denominator // rough, -1, rough), rough)
            root, scale = self.turn(turn - left), 2 * left
            if not scale:
                return root
        multiple = monomial * self.imag * self.term([(min(self.pi.atoms()), -1)])
        period = 2 if self.is_integer(multiple) else 0
        atom = Atom("exp", argument=monomial, period=period, names=monomial.names())
        return root * self.atom(atom, scale)

    def _power(self, base: Poly, exponent: Poly) -> Poly:
        value = exponent.rational()
        if value is not None and value.denominator == 1 and abs(int(value)) <= limits.EXPONENT:
            return (base if value >= 0 else self._inverse(base)) ** abs(int(value))
        if not base.names() and not is_zero(base):
            return self._constant_power(base, exponent)
        if not base.names() and not exponent.names():
            if is_zero(exponent):
                return self.one
            if sign(exponent + self.conj(exponent)) > 0:
                return self.zero
            raise Undefined("a label divides by zero")
        size = abs(
            Fraction(base.terms[min(base.terms, key=self.monomials.__getitem__)] if base else 1)
        )
        if size != 1:
            rest = self._power(base * (1 / size), exponent)
            return self._constant_power(self.lift(size), exponent) * rest
        if value is not None:
            return self._raised(base, exponent)
        if self.is_nonzero(base):
            return self._distributed(base, exponent)
        return self.opaque(Op("^", (base.expr(), exponent.expr())))

    def _constant_power(self, base: Poly, exponent: Poly) -> Poly:
        if (value := base.rational()) is not None and value > 0:
            counts = factorise(value.numerator, limits.ROOT_PRIME)
            counts |= {p: -k for p, k in factorise(value.denominator, limits.ROOT_PRIME).items()}
            return self.product(self._raised(self.lift(p), exponent * k) for p, k in counts.items())
        square = (base * self.conj(base)).rational()
        if square is not None:
            size = self._constant_power(self.lift(square), self.lift(_HALF))
            if (turn := self._turn_of(base * self._inverse(size))) is not None:
                length = self._constant_power(self.lift(square), exponent * _HALF)
                return length * self.exp(self.i_pi * exponent * (2 * turn))
        if not self.is_real(base):
            return self._distributed(base, exponent)
        if sign(base) < 0:
            return self._constant_power(-base, exponent) * self.exp(self.i_pi * exponent)
        if len(base.terms) == 1 and set(base.terms.values()) == {1}:
            (number, scale), *others = self.monomials[next(iter(base.terms))]
            argument = self.atoms[number].argument
            if self.atoms[number].kind == "exp" and argument == 1 and not others:
                return self.exp(exponent * scale)
        return self._raised(base, exponent, positive=True)

    def _turn_of(self, unit: Poly) -> Rational | None:
        """The angle, in (-1/2, 1/2] turns, of what is seen to be a root of unity."""
        if not is_cyclotomic(unit):
            return None
        for candidate, way in ((unit, 1), (self.conj(unit), -1)):
            if list(map(abs, candidate.terms.values())) == [1]:
                ((m, c),) = candidate.terms.items()
                turn = way * sum(part for _, part in self.monomials[m]) + _HALF * (c < 0)
                return _HALF - (_HALF - turn) % 1
        return None

    def _distributed(self, base: Poly, exponent: Poly) -> Poly:
        """A power of a non-zero base. An integer exponent passes into a product's factors."""
        if len(base.terms) > 1 or not self.is_integer(exponent):
            return self._raised(base, exponent)
        ((m, coefficient),) = base.terms.items()
        total = self._constant_power(self.lift(coefficient), exponent)
        for number, scale in self.monomials[m]:
            atom = self.atoms[number]
            if atom.kind == "root":
                total *= self.exp(self.i_pi * exponent * (2 * scale))
            elif atom.kind == "exp" and atom.argument is not None:
                total *= self.exp(atom.argument * exponent * scale)
            elif atom.kind == "plain":
                total *= self._raised(self.term([(number, 1)]), exponent * scale)
            else:
                total *= self._raised(self.term([(number, scale)]), exponent)
        return total

    def _raised(self, base: Poly, exponent: Poly, positive: bool = False) -> Poly:
        """exp(exponent * log(base)). The base may vanish only if the exponent is rational."""
        positive = positive or (base.rational() or 0) > 0
        whole, part = divmod(exponent.terms.get(0, 0), 1)
        total = (base if whole >= 0 else self._inverse(base)) ** abs(whole)
        if part:
            total *= self.atom(Atom("radical", base=base, names=base.names(), real=positive), part)
        for m, scale in exponent.terms.items():
            if m:
                argument = Poly(self, {m: 1})
                names = base.names() | argument.names()
                total *= self.atom(Atom("power", None, base, argument, names=names), scale)
        return total

    def conj(self, poly: Poly) -> Poly:
        return self.sum(
            self.product(self._conj(*pair) for pair in self.monomials[m]) * coefficient
            for m, coefficient in poly.terms.items()
        )

    def _conj(self, number: int, exponent: Rational) -> Poly:
        atom = self.atoms[number]
        if atom.real or atom.kind == "root":
            return self.term([(number, exponent if atom.real else -exponent)])
        argument = self.conj(atom.argument or self.one) * exponent
        if atom.kind == "exp":
            return self.exp(argument)
        if atom.base is None:
            match atom.expr:
                case Op("conj", (inner,)):
                    other = self.label(inner)
                case _:
                    other = self.opaque(Op("conj", (self.term([(number, 1)]).expr(),)))
            return self._power(other, argument)
        if atom.kind == "inverse":
            return self._power(self.conj(atom.base), -argument)
        if not atom.base.names():  # a constant base is never on the branch cut
            return self._power(self.conj(atom.base), argument)
        return self.opaque(Op("conj", (self.term([(number, exponent)]).expr(),)))


def _fixed(condition: Expr, bit: Var, value: Expr) -> Expr:
    """A condition with a value put for one bit, which may be one copy of a per-copy parameter."""
    if not bit.index:
        return substitute(condition, {bit.name: value})
    slots = tuple(Var(f"#{k}") for k in range(len(bit.index)))
    here = Op("and", tuple(compare(s, "==", i) for s, i in zip(slots, bit.index, strict=True)))
    body = Op("if", (here, value, Var(bit.name, slots)))
    return substitute(condition, {bit.name: Lambda(tuple(slot.name for slot in slots), body)})
