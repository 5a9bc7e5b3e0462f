"""Our nodes and labels in PyZX's smaller vocabulary, exactly.

PyZX has no pink spider and no triangle, and its labels are polynomials or floats. A label such as
√2 is therefore drawn: boxes on one spider multiply, and boxes under a W add.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from math import isqrt

from verifier import limits
from verifier.diagram import labels
from verifier.diagram.expansion import fold_powers
from verifier.diagram.labels import IMAG, ONE, PI, ZERO, Expr, Num, Op, Var, add, mul, operands
from verifier.diagram.printer import show_expr
from verifier.diagram.terms import Diagram, Node, Wire, nodes
from verifier.errors import InputError, Undecided
from verifier.formats.foreign.polynomials import HALF_TURN, UNIT, Polynomial, expanded
from verifier.formats.foreign.pyzx_json import ROOT_TWO

Wires = tuple[Wire, ...]
_HALF = Fraction(1, 2)


def half_turns(angle: Expr) -> Polynomial | None:
    """An angle in units of π, if that is a real polynomial."""
    terms = expanded(angle)
    if terms is None or any(m.count(HALF_TURN) != 1 or UNIT in m for m in terms):
        return None
    return {tuple(name for name in m if name != HALF_TURN): c for m, c in terms.items()}


def angle_of(label: Expr) -> Expr | None:
    """The α in exp(I*α)."""
    match label:
        case Op("exp", (exponent,)) if (terms := expanded(mul(-1, IMAG, exponent))) is not None:
            factors = {HALF_TURN: PI, UNIT: IMAG}
            return add(*(mul(c, *(factors.get(n) or Var(n) for n in m)) for m, c in terms.items()))
    return None


def decimal(label: Expr) -> str | None:
    """A number as Python writes a complex one, if a few decimal digits give it exactly."""
    terms = expanded(label)
    if terms is None or not terms.keys() <= {(), (UNIT,)}:
        return None
    parts = [terms.get(key, Fraction(0)) for key in ((), (UNIT,))]
    if any(abs(part) >= 10**6 or (part * 10**4).denominator != 1 for part in parts):
        return None
    real, imaginary = (float(part) for part in parts)
    return f"({real:.10g}{imaginary:+.10g}j)"


def _unwritable(expr: Expr) -> InputError:
    return InputError(f"PyZX has no exact way to write {show_expr(expr)}")


def _power(base: Expr, exponent: int) -> Expr:
    match base:
        case Num(value) if value or exponent >= 0:
            return fold_powers(labels.power(base, exponent))
        case Op("exp", (argument,)):
            return Op("exp", (mul(exponent, argument),))
        case Op("I"):
            return _power(labels.phase(mul(_HALF, PI)), exponent)
        case Op("sqrt", (Num() as square,)):
            return mul(_power(square, exponent // 2), base if exponent % 2 else 1)
        case Op("*", factors) if len(factors) <= limits.NESTING:
            return mul(*(_power(factor, exponent) for factor in factors))
        case _ if 0 <= exponent <= limits.NESTING and not isinstance(base, Num):
            return mul(*[base] * exponent)
    raise _unwritable(labels.power(base, exponent) if exponent != -1 else Op("inv", (base,)))


def _root(square: Fraction) -> Expr | None:
    for factor, rest in ((ONE, abs(square)), (ROOT_TWO, abs(square) / 2)):
        root = Fraction(isqrt(rest.numerator), isqrt(rest.denominator))
        if root * root == rest:
            return mul(root, factor, IMAG if square < 0 else 1)
    return None


def _reduced(expr: Expr) -> Expr:
    """With only sums, products, exponentials and √2, as far as that can be done."""
    if not isinstance(expr, Op) or expr.op == "exp":
        return expr
    match expr.op, tuple(map(_reduced, expr.args)):
        case "inv", (base,):
            return _power(base, -1)
        case "^", (base, Num(int(exponent))):
            return _power(base, exponent)
        case "^", (Num(-1), exponent):
            return labels.phase(mul(PI, exponent))
        case "^", (Num(square), Num(half)) if half.denominator == 2 and square > 0:
            return _power(_reduced(Op("sqrt", (Num(square),))), half.numerator)
        case "sqrt", (Num(square),):
            return _root(Fraction(square)) or expr
        case "cos" | "sin", (angle,):
            angle = angle if expr.op == "cos" else add(angle, mul(-_HALF, PI))
            return mul(_HALF, add(labels.phase(angle), labels.phase(mul(-1, angle))))
        case op, args:
            return labels.build(op, *args)
    return expr


class Lowered:
    """Plain nodes as Z, X, H, Id, W and simple boxes, times √2^power2 · e^(i·angle)."""

    def __init__(self, diagram: Diagram) -> None:
        self.types = {param.name: param.type for param in diagram.params}
        self.nodes: list[Node] = []
        self.power2, self.is_zero = 0, False
        self.angle: Expr = ZERO
        self.wires: Iterator[Wire] = (Wire(f"#{k}") for k in count())
        for node in nodes(diagram.items):
            self.node(node)

    def add(self, kind: str, wires: Wires, *label: Expr) -> None:
        if len(self.nodes) > limits.RANGE_LENGTH:
            raise Undecided(f"the graph would have more than {limits.RANGE_LENGTH} vertices")
        self.nodes.append(Node(kind, label, wires))

    def phase(self, angle: Expr) -> Expr:
        """The angle, if PyZX can hold it. An integer passes for a bit where only parity counts."""
        terms = half_turns(angle)
        if terms is None:
            raise InputError(f"the phase {show_expr(angle)} is no rational multiple of π")
        for monomial, coefficient in terms.items():
            allowed = {"real", "bit"}
            if coefficient.denominator == 1 and all(self.types[n] != "real" for n in monomial):
                allowed.add("integer")
            if any(self.types[name] not in allowed for name in monomial):
                raise _unwritable(angle)
        return angle

    def node(self, node: Node) -> None:
        kind, wires = node.kind, node.wires
        if kind in ("Z", "X"):
            self.add(kind, wires, self.phase(node.label))
        elif kind == "Pink":
            terms = half_turns(self.phase(node.label)) or {}
            real = any(self.types[name] == "real" for monomial in terms for name in monomial)
            if real or any(coefficient.denominator != 1 for coefficient in terms.values()):
                raise InputError(f"Pink's phase {show_expr(node.label)} is no multiple of π")
            self.add("X", wires, node.label)
            self.power2 += len(wires) - 2
        elif kind in ("T", "Tinv"):
            self.add("W", (*wires, spare := next(self.wires)))
            self.add("Z", (spare,), ZERO if kind == "T" else PI)
        elif kind == "ZBox":
            self.box(_reduced(node.label), wires)
        elif kind == "HBox":
            self.h_box(_reduced(node.label), wires)
        elif kind == "Scalar":
            for factor in operands("*", _reduced(node.label)):
                self.factor(factor)
        else:
            self.add(kind, wires)

    def is_label(self, label: Expr) -> bool:
        terms = expanded(label)
        names = {name for monomial in terms or () for name in monomial}
        # PyZX would take a bit's coefficient modulo 2.
        free = all(self.types.get(name) in ("real", "complex") for name in names)
        return terms is not None and (free or decimal(label) is not None)

    def box(self, label: Expr, wires: Wires) -> None:
        if self.is_label(label):
            self.add("ZBox", wires, label)
        elif (angle := mul(_HALF, PI) if label == IMAG else angle_of(label)) is not None:
            self.add("Z", wires, self.phase(angle))
        elif label == ROOT_TWO:
            self.box(add(*(labels.phase(mul(Fraction(k, 4), PI)) for k in (1, -1))), wires)
        elif isinstance(label, Var) and self.types[label.name] == "bit":
            self.box(mul(_HALF, add(1, labels.phase(mul(PI, add(label, 1))))), wires)
        elif isinstance(label, Op) and label.op in ("+", "*"):
            legs = tuple(next(self.wires) for _ in label.args)
            if label.op == "*":
                self.add("Z", wires + legs)
            else:
                self.add("Z", (*wires, head := next(self.wires)))
                self.add("W", (head, *legs))
            for part, leg in zip(label.args, legs, strict=True):
                self.box(part, (leg,))
        else:
            raise _unwritable(label)

    def h_box(self, label: Expr, wires: Wires) -> None:
        if (angle := PI if label == Num(-1) else angle_of(label)) is not None:
            self.add("HBox", wires, labels.phase(self.phase(angle)))
        elif decimal(label):
            self.add("HBox", wires, label)
        else:  # an AND gate, with the label on its output
            middle, end = next(self.wires), next(self.wires)
            self.h_box(Num(-1), (*wires, middle))
            self.add("H", (middle, end))
            self.power2 -= 1
            self.box(label, (end,))

    def factor(self, factor: Expr) -> None:
        if factor == ZERO:
            self.is_zero = True
        elif factor == ROOT_TWO:
            self.power2 += 1
        elif (angle := mul(_HALF, PI) if factor == IMAG else angle_of(factor)) is not None:
            self.angle = add(self.angle, self.phase(angle))
        elif isinstance(factor, Num):
            top, bottom = factor.value.numerator, factor.value.denominator
            twos = (top & -top).bit_length() - (bottom & -bottom).bit_length()
            self.power2 += 2 * twos
            self.angle = add(self.angle, PI if top < 0 else 0)
            if (rest := Fraction(abs(top), bottom) / Fraction(2) ** twos) != 1:
                self.box(labels.num(rest - 1), ())
        else:
            self.box(add(factor, -1), ())

    def draw_scalar(self) -> None:
        """Turn the stored scalar into nodes, for a format that has no place for one."""
        angles = [self.angle] if half_turns(self.angle) else []
        angles += [ZERO] * ((self.power2 - len(angles)) % 2)
        for angle in angles:  # each pair is √2 · e^(i·angle)
            self.add("Z", (wire := next(self.wires),), angle)
            self.add("X", (wire,), ZERO if angle == ZERO else PI)
        rest = 0 if self.is_zero else Fraction(2) ** ((self.power2 - len(angles)) // 2)
        if rest != 1 or not self.nodes:
            self.add("ZBox", (), labels.num(rest - 1))
        self.power2, self.angle, self.is_zero = 0, ZERO, False
