"""The mean of a diagram of plain nodes over an angle, by the Hamming weight construction."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm

from verifier import limits
from verifier.calculus.gadgets import Wires, node, one, refusal, theorem
from verifier.diagram.expansion import fold_powers
from verifier.diagram.labels import (
    IMAG,
    ONE,
    PI,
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
    legs = {leg for leg, _ in phases.legs}
    return result + _straightened(equal_weights(supply, phases.legs), legs)


def equal_weights(supply: Wires, legs: Sequence[tuple[Wire, Fraction]]) -> list[Node]:
    """1 where the frequencies of the legs that hold 1 add up to zero, and 0 elsewhere."""
    if not legs:
        return []
    unit = common_unit([frequency for _, frequency in legs])
    multiples = [(leg, int(frequency / unit)) for leg, frequency in legs]
    unary = sum(abs(k) for _, k in multiples) <= _UNARY * len(legs)
    return (_in_unary if unary else _in_binary)(supply, multiples)


def _straightened(body: Sequence[Node], legs: set[Wire]) -> list[Node]:
    """Without each bare wire that runs to a name not yet seen, as those at Wₙ's leaves do."""
    earlier: dict[Wire, Wire] = {}
    kept: list[Node] = []
    seen = set(legs)
    for each in body:
        wires = tuple(earlier.get(wire, wire) for wire in each.wires)
        if each.kind == "Id" and wires[1] not in seen:
            earlier[wires[1]] = wires[0]
        else:
            kept.append(Node(each.kind, each.args, wires))
        seen.update(wires)
    return kept


def common_unit(numbers: Sequence[Fraction]) -> Fraction:
    """The largest number of which these are all integer multiples."""
    return Fraction(gcd(*(n.numerator for n in numbers)), lcm(*(n.denominator for n in numbers)))


def _copies(supply: Wires, leg: Wire, number: int, body: list[Node]) -> list[Wire]:
    if number == 1:
        return [leg]
    body.append(node("Z", leg, *(copies := supply.several(number))))
    return copies


def _in_unary(supply: Wires, multiples: Sequence[tuple[Wire, int]]) -> list[Node]:
    body: list[Node] = []
    sides: tuple[list[Wire], list[Wire]] = [], []
    for leg, k in multiples:
        sides[k > 0].extend(_copies(supply, leg, abs(k), body))
    few, many = sorted(sides, key=len)
    name = "integrate-circuit" if len(few) == len(many) else "integrate-general"
    return body + supply.right_side(name, many + few, n=len(many), m=len(few))


def _in_binary(supply: Wires, multiples: Sequence[tuple[Wire, int]]) -> list[Node]:
    """Adds the multiples column by column. With y flipped, -k*y is k*y less a constant."""
    body: list[Node] = []
    columns: dict[int, list[Wire]] = defaultdict(list)
    for leg, k in multiples:
        if k < 0:
            body.append(node("Pink", leg, leg := supply.new(), label=PI))
        places = [place for place in range(k.bit_length()) if abs(k) >> place & 1]
        for place, copy in zip(places, _copies(supply, leg, len(places), body), strict=True):
            columns[place].append(copy)
    total, families = -sum(k for _, k in multiples if k < 0), theorem("hamming-weight").families
    while columns:  # the sum can reach `total`, so no digit of that lies in an empty column
        column = columns.pop(place := min(columns))
        digits = supply.several(len(column).bit_length())
        body += supply.member(node("Weight", *column, *digits, label=Num(len(column))), families)
        body.append(one(digits[0]) if total >> place & 1 else node("Pink", digits[0]))
        for higher, carry in enumerate(digits[1:], place + 1):
            columns[higher].append(carry)
    return body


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
                real, imag = (sum(parts, Fraction(0)) for parts in zip(*slopes, strict=True))
                return (real, imag), add(*offsets)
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
