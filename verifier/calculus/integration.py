"""The mean of a diagram of plain nodes over an angle, by the Hamming weight construction."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import zip_longest
from math import gcd, lcm

from verifier import limits
from verifier.calculus.gadgets import Wires, node, refusal, theorem
from verifier.diagram.expansion import fold_powers
from verifier.diagram.labels import (
    IMAG,
    ONE,
    ZERO,
    Expr,
    Num,
    Op,
    Var,
    add,
    free_names,
    inv,
    mul,
    neg,
)
from verifier.diagram.terms import Node, Wire
from verifier.errors import Undecided

Gaussian = tuple[Fraction, Fraction]  # the real and the imaginary part
Residues = set[Fraction]  # the frequencies that a label may hold, modulo 1
_UNARY = 4  # the mean multiple up to which kθ is k phases θ, as in the paper


class _NotPeriodic(Exception):
    """The label is not seen to be a polynomial in exp(±I*t)."""


def mean_of(supply: Wires, body: Sequence[Node], var: str) -> list[Node]:
    result: list[Node] = []
    phases = _Phases(supply, var, result)
    for each in body:
        if var not in free_names(*each.args):
            result.append(each)
            continue
        rest, leg, label = supply.drag_out(each)
        result += rest
        try:
            if phases.box(fold_powers(label), leg) != {0}:
                raise _NotPeriodic
        except _NotPeriodic:
            raise refusal(
                each,
                f"cannot integrate this label: a phase must be an integer multiple of {var} plus a "
                f"constant, and a box or scalar a polynomial in exp(I*{var}) and exp(-I*{var})",
            ) from None
    return result + equal_weights(supply, phases.legs)


def equal_weights(supply: Wires, legs: Sequence[tuple[Wire, Fraction]]) -> list[Node]:
    """1 where the frequencies of the legs that hold 1 add up to zero, and 0 elsewhere."""
    if not legs:
        return []
    unit = common_unit([frequency for _, frequency in legs])
    multiples = [(leg, int(frequency / unit)) for leg, frequency in legs]
    unary = sum(abs(k) for _, k in multiples) <= _UNARY * len(legs)
    body: list[Node] = []
    columns: dict[bool, dict[int, list[Wire]]] = {True: defaultdict(list), False: defaultdict(list)}
    for leg, k in multiples:
        size = abs(k)
        places = [0] * size if unary else [b for b in range(size.bit_length()) if size >> b & 1]
        copies = [leg] if len(places) == 1 else supply.several(len(places))
        if len(places) > 1:
            body.append(node("Z", leg, *copies))
        for place, copy in zip(places, copies, strict=True):
            columns[k > 0][place].append(copy)
    if unary:
        few, many = sorted((side[0] for side in columns.values()), key=len)
        name = "integrate-circuit" if len(few) == len(many) else "integrate-general"
        return body + supply.right_side(name, many + few, n=len(many), m=len(few))
    for pair in zip_longest(*(_binary(supply, side, body) for side in columns.values())):
        if bits := [bit for bit in pair if bit]:
            body.append(node("Id" if len(bits) == 2 else "Pink", *bits))
    return body


def common_unit(numbers: Sequence[Fraction]) -> Fraction:
    """The largest number of which these are all integer multiples."""
    return Fraction(gcd(*(n.numerator for n in numbers)), lcm(*(n.denominator for n in numbers)))


def _binary(supply: Wires, columns: dict[int, list[Wire]], body: list[Node]) -> list[Wire | None]:
    """The digits of a sum in which the wires of column b count 2^b each; None for a sure 0."""
    digits: list[Wire | None] = []
    families = theorem("integrate-circuit").families
    while columns:
        column = columns.pop(len(digits), [])
        if len(column) > 1:
            weight = supply.several(len(column).bit_length())
            body += supply.member(
                node("Weight", *column, *weight, label=Num(len(column))), families
            )
            for place, carry in enumerate(weight[1:], len(digits) + 1):
                columns[place].append(carry)
            column = weight
        digits.append(column[0] if column else None)
    return digits


class _Phases:
    """Rewrites boxes, term by term and factor by factor, until the angle is in bare phases only.

    Those are left out, and listed in `legs` with their frequencies.
    """

    def __init__(self, supply: Wires, var: str, body: list[Node]) -> None:
        self.supply, self.var, self.body = supply, var, body
        self.legs: list[tuple[Wire, Fraction]] = []

    def box(self, label: Expr, leg: Wire) -> Residues:
        """Adds ZBox[label](leg)."""
        if self.var not in free_names(label):
            self.body.append(node("ZBox", leg, label=label))
            return {Fraction(0)}
        match label:
            case Op("+" | "*" as op, parts):
                wires = self.supply.several(len(parts))
                self.body.append(node("W" if op == "+" else "Z", leg, *wires))
                total, *others = map(self.box, parts, wires)
                for other in others:
                    if len(total) * len(other) > limits.EXPANDED_SIZE:
                        raise _NotPeriodic
                    sums = {(a + b) % 1 for a in total for b in other}
                    total = total | other if op == "+" else sums
                return total
            case Op("exp", (exponent,)):
                (real, frequency), offset = self.affine(exponent)
                if real:
                    raise _NotPeriodic
                if offset != ZERO or not frequency:
                    rest = [self.supply.new()] if frequency else []
                    factor = ONE if offset == ZERO else Op("exp", (offset,))
                    self.body.append(node("ZBox", leg, *rest, label=factor))
                    leg = rest[0] if rest else leg
                if frequency:
                    self.legs.append((leg, frequency))
                return {frequency % 1}
        return self.box(self.simpler(label), leg)

    def simpler(self, label: Expr) -> Expr:
        """The same label, a step nearer to sums and products of exponentials."""
        match label:
            case Op("cos" | "sin" as op, (angle,)):
                up, down = (Op("exp", (mul(sign, IMAG, angle),)) for sign in (1, -1))
                if op == "cos":
                    return mul(Fraction(1, 2), add(up, down))
                return mul(Fraction(-1, 2), IMAG, add(up, neg(down)))
            case Op("^", (Op("exp", (exponent,)), Num(int(times)))):
                return Op("exp", (mul(times, exponent),))
            case Op("^", (base, Num(int(times)))):
                if abs(times) > limits.RANGE_LENGTH:
                    raise Undecided(f"a power is larger than {limits.RANGE_LENGTH}")
                return mul(*[base if times > 0 else inv(base)] * abs(times))
            case Op("inv", (Op("exp", (exponent,)),)):
                return Op("exp", (neg(exponent),))
            case Op("inv" | "conj" as op, (Op(inner, parts),)):
                if op == inner:
                    return parts[0]
                if inner == "*" or (op == "conj" and inner in ("+", "exp")):
                    return Op(inner, tuple(Op(op, (part,)) for part in parts))
                return Op(op, (self.simpler(Op(inner, parts)),))
        raise _NotPeriodic

    def affine(self, expr: Expr) -> tuple[Gaussian, Expr]:
        """The slope, which must be a plain number, and the offset."""
        if self.var not in free_names(expr):
            return (Fraction(0), Fraction(0)), expr
        match expr:
            case Var(_, ()):
                return (Fraction(1), Fraction(0)), ZERO
            case Op("+", terms):
                slopes, offsets = zip(*map(self.affine, terms), strict=True)
                return (sum(s[0] for s in slopes), sum(s[1] for s in slopes)), add(*offsets)
            case Op("conj", (inner,)):
                (real, imag), offset = self.affine(inner)
                return (real, -imag), offset if offset == ZERO else Op("conj", (offset,))
            case Op("*", factors):
                fixed = [factor for factor in factors if self.var not in free_names(factor)]
                moving, *more = (factor for factor in factors if factor not in fixed)
                slope, offset = self.affine(moving)
                if not more:
                    slope = _times(slope, _number(mul(*fixed)))
                    return slope, offset if offset == ZERO else mul(*fixed, offset)
        raise _NotPeriodic


def _times(a: Gaussian, b: Gaussian) -> Gaussian:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def _number(expr: Expr) -> Gaussian:
    match expr:
        case Num(value):
            return Fraction(value), Fraction(0)
        case Op("I"):
            return Fraction(0), Fraction(1)
        case Op("*", (first, *rest)):
            return _times(_number(first), _number(mul(*rest)))
        case Op("inv", (Op("I"),)):
            return Fraction(0), Fraction(-1)
    raise _NotPeriodic
