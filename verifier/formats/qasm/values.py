"""Exact values of OpenQASM expressions: angles, and the integers that index and count."""

import math
from collections.abc import Mapping
from fractions import Fraction

from openqasm3 import ast, dumps

from verifier import limits
from verifier.errors import InputError
from verifier.formats.qasm.circuit import Angle

Names = Mapping[str, Angle]
CONSTANTS = {name: Angle(Fraction(1)) for name in ("pi", "π")}
CONSTANTS |= {name: Angle(Fraction(2)) for name in ("tau", "τ")}


def _literal(value: float) -> Angle:
    """A decimal as written, unless it is a simple fraction, or such a multiple of π, rounded."""
    if not math.isfinite(value):
        raise InputError("a number is too large for a float")
    written = Fraction(repr(value))
    if written.denominator > 10**12:
        ratio = written.limit_denominator(1024)
        half_turns = Fraction(value / math.pi).limit_denominator(1024)
        if float(ratio) == value:
            return Angle(radians=ratio)
        if math.isclose(float(half_turns) * math.pi, value, rel_tol=1e-15):
            return Angle(half_turns)
    return Angle(radians=written)


def _plain(angle: Angle) -> Fraction | None:
    return None if angle.half_turns or angle.multiples else angle.radians


def _binary(op: str, left: Angle, right: Angle) -> Angle | None:
    a, b = _plain(left), _plain(right)
    if b == 0 and op in ("/", "%"):
        raise InputError("an expression divides by zero")
    if op in ("+", "-"):
        return left + right * (1 if op == "+" else -1)
    if op == "*" and a is not None:
        return right * a
    if op in ("*", "/") and b is not None:
        return left * (b if op == "*" else 1 / b)
    if op == "/" and not (left.radians or left.multiples or right.radians or right.multiples):
        return Angle(radians=left.half_turns / right.half_turns)
    if a is None or b is None:
        return None
    if op == "%" and a >= 0 and b > 0:
        return Angle(radians=a % b)
    if op == "**" and b.denominator == 1 and abs(b) <= limits.DIGITS and (a or b >= 0):
        return Angle(radians=a ** int(b))
    return None


def angle(expr: ast.Expression, names: Names) -> Angle:
    value = None
    match expr:
        case ast.IntegerLiteral():
            value = Angle(radians=Fraction(expr.value))
        case ast.FloatLiteral():
            value = _literal(expr.value)
        case ast.Identifier(name=name):
            value = _named(name, names)
        case ast.IndexExpression(
            collection=ast.Identifier(name=name), index=[ast.Expression() as index]
        ):
            value = _named(f"{name}[{integer(index, names)}]", names)
        case ast.UnaryExpression() if expr.op.name == "-":
            value = angle(expr.expression, names) * -1
        case ast.BinaryExpression():
            value = _binary(expr.op.name, angle(expr.lhs, names), angle(expr.rhs, names))
    if value is None:
        raise InputError(
            f"cannot take {dumps(expr)} exactly: an angle must be a sum of rational multiples "
            "of the inputs, of pi and of 1"
        )
    parts = (value.half_turns, value.radians, *(multiple for _, multiple in value.multiples))
    if any(max(abs(p.numerator), p.denominator).bit_length() > 3 * limits.DIGITS for p in parts):
        raise InputError(f"a number has more than {limits.DIGITS} digits")
    return value


def _named(name: str, names: Names) -> Angle:
    if name not in names:
        raise InputError(f"{name} is not declared; a parameter needs `input float[64] {name};`")
    return names[name]


def rational(expr: ast.Expression, names: Names) -> Fraction:
    value = _plain(angle(expr, names))
    if value is None:
        raise InputError(f"{dumps(expr)} must be a fixed rational number")
    return value


def integer(expr: ast.Expression, names: Names) -> int:
    value = rational(expr, names)
    if value.denominator != 1:
        raise InputError(f"{dumps(expr)} must be an integer")
    return int(value)


def members(
    expr: ast.Expression | ast.RangeDefinition | ast.DiscreteSet, names: Names, size: int = 0
) -> list[int]:
    """The integers of a set, a range or one index. With a `size`, a range's ends may be open."""
    if isinstance(expr, ast.DiscreteSet):
        return [integer(value, names) for value in expr.values]
    if not isinstance(expr, ast.RangeDefinition):
        return [integer(expr, names)]
    step = 1 if expr.step is None else integer(expr.step, names)
    if not step or not (size or (expr.start and expr.end)):
        raise InputError("a range needs both its ends, and a step that is not 0")
    first, last = (0, -1) if step > 0 else (-1, 0)
    first = first if expr.start is None else integer(expr.start, names)
    last = last if expr.end is None else integer(expr.end, names)
    first, last = (end + size if end < 0 else end for end in (first, last))
    if (last - first) // step >= limits.RANGE_LENGTH:
        raise InputError(f"a range is longer than {limits.RANGE_LENGTH}")
    return list(range(first, last + (1 if step > 0 else -1), step))
