"""Multiplying and dividing labels, keeping them short. The kernel proves whatever is used."""

import cmath
from fractions import Fraction
from functools import lru_cache

from verifier.diagram.labels import (
    IMAG,
    ONE,
    PI,
    ZERO,
    Expr,
    Num,
    Op,
    add,
    build,
    collect,
    free_names,
    inv,
    mul,
    operands,
    phase,
    subterms,
)
from verifier.diagram.terms import Node, Wire
from verifier.logic.prover import has_type
from verifier.search.space import Space


def _factors(expr: Expr, sign: int, into: dict[Expr, int]) -> None:
    match expr:
        case Op("*", factors):
            for factor in factors:
                _factors(factor, sign, into)
        case Op("inv", (inner,)):
            _factors(inner, -sign, into)
        case Op("^", (base, Num(int(exponent)))) if abs(exponent) <= 4:
            _factors(base, sign * exponent, into)
        case _:
            into[expr] = into.get(expr, 0) + sign


@lru_cache(maxsize=4096)
def tidy(expr: Expr) -> Expr:
    """A product with like factors cancelled, and its exponentials made one."""
    powers: dict[Expr, int] = {}
    _factors(expr, 1, powers)
    kept: list[Expr] = []
    angles = []
    for factor, count in powers.items():
        match factor:
            case Op("exp", (exponent,)):
                angles.append(mul(count, over(exponent, IMAG)))
            case Op("I"):
                kept.append(mul((-1) ** (count % 4 // 2), IMAG if count % 2 else ONE))
            case _:
                kept += [factor if count > 0 else inv(factor)] * abs(count)
    return mul(*kept, phase(collect(add(*angles))))


@lru_cache(maxsize=4096)
def over(top: Expr, bottom: Expr) -> Expr:
    """top/bottom, term by term if that cancels."""
    if top == ZERO:
        return ZERO
    whole = tidy(mul(top, inv(bottom)))
    terms = operands("+", collect(top)) if _divides(whole) or bottom == IMAG else ()
    if len(terms) > 1:
        apart = add(*(tidy(mul(term, inv(bottom))) for term in terms))
        return whole if _divides(apart) else apart
    return whole


def _divides(expr: Expr) -> bool:
    return any(isinstance(part, Op) and part.op == "inv" for part in subterms(expr))


def times(space: Space, *labels: Expr) -> Expr:
    rest = [label for label in labels if label != ONE]
    return space.simple(rest[0] if len(rest) == 1 else tidy(mul(*rest)))


def divide(space: Space, top: Expr, bottom: Expr) -> Expr:
    if bottom == ONE:
        return top
    return ONE if space.alike(top, bottom) else space.simple(over(top, bottom))


def angle_of(space: Space, value: Expr) -> Expr | None:
    """An angle with this phase, if the label shows one."""
    angles = []
    rest = []
    for factor in operands("*", tidy(value)):
        if isinstance(factor, Op) and factor.op == "exp":
            angles.append(over(factor.args[0], IMAG))
        else:
            rest.append(factor)
    unit = space.constant(mul(*rest))
    if unit is None or abs(abs(unit) - 1) > 1e-9:
        return None
    turn = Fraction(cmath.phase(unit) / cmath.pi).limit_denominator(360)
    return add(*angles, *([mul(turn, PI)] if turn else []))


def bit(space: Space, integer: Expr) -> Expr:
    """An integer's parity."""
    parity = space.simple(build("mod", integer, Num(2)))
    if isinstance(parity, Num) or not space.alike(parity, integer):
        return parity
    return integer if has_type(space.ctx, integer, "bit") else parity


def varying_part(value: Expr, var: str) -> tuple[Expr, Expr]:
    """A label as a factor that mentions the variable, and one that does not."""
    factors: list[Expr] = []
    for factor in operands("*", value):
        if isinstance(factor, Op) and factor.op == "exp":
            factors += map(phase, operands("+", collect(over(factor.args[0], IMAG))))
        else:
            factors.append(factor)
    varying = [factor for factor in factors if var in free_names(factor)]
    constant = [factor for factor in factors if var not in free_names(factor)]
    return tidy(mul(*varying)), tidy(mul(*constant))


def colour(node: Node) -> str:
    return "Z" if node.kind == "ZBox" else node.kind


def spider(space: Space, kind: str, value: Expr, wires: tuple[Wire, ...]) -> Node | None:
    """The green or pink spider that depends on this number; None if there is none."""
    if value == ONE:
        return Node(kind, (), wires)
    if kind == "Z" and not (isinstance(value, Op) and value.op == "exp"):
        return Node("ZBox", (value,), wires)
    angle = angle_of(space, value)
    return None if angle is None else Node(kind, (angle,), wires)
