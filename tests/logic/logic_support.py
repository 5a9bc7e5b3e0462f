"""Contexts written as text, and a plain evaluator of labels that shares nothing with the prover."""

from fractions import Fraction

import mpmath

from verifier.diagram.labels import Apply, Num, Op, Over, Var
from verifier.diagram.parser import parse_condition, parse_label, parse_wires
from verifier.diagram.terms import Param
from verifier.logic.context import Context

TYPES = {
    "complex": "a, b, w[1..n]",
    "real": "t, u",
    "integer": "k, l, v",
    "size": "n, m, s[1..n]",
    "bit": "p, q, c, x[1..n]",
    "function": "f",
    "real function": "g",
}
PARAMS = tuple(
    Param(wire.name, kind, wire.index) for kind, text in TYPES.items() for wire in parse_wires(text)
)


def label(text):
    return parse_label(text, ("f", "g"))


def condition(text):
    return parse_condition(text, ("f", "g"))


def context(facts=""):
    return Context(PARAMS).assume(*(condition(fact) for fact in facts.split(";") if fact))


mp = mpmath.mp.clone()
mp.dps = 90
TINY = mp.mpf(10) ** -60


class Undefined(Exception):
    pass


class Unclear(Exception):
    """Too large or too small for the evaluator to be sure."""


def _snapped(value):
    value = mp.mpc(value)
    parts = [mp.nint(x) if abs(x - mp.nint(x)) < TINY else x for x in (value.real, value.imag)]
    if any(x and not 1e-12 < abs(x) < 1e12 for x in parts):
        raise Unclear
    return mp.mpc(*parts)


def real(value):
    if value.imag:
        raise Undefined
    return value.real


def whole(value):
    if real(value) != mp.nint(value.real):
        raise Undefined
    return int(value.real)


def fraction(value):
    """The value as a fraction with a small denominator, or None."""
    near = Fraction(float(value.real)).limit_denominator(5000)
    return near if abs(value - mp.mpf(near.numerator) / near.denominator) < TINY else None


def value(expr, point):
    """`point` maps each name to a number, a list from index 1, or a function."""
    return _snapped(_value(expr, point))


def _value(expr, point):
    match expr:
        case Num(number):
            return mp.mpf(number.numerator) / number.denominator
        case Var(name, ()):
            return point[name]
        case Var(name, (index,)):
            if not 1 <= (i := whole(value(index, point))) <= len(point[name]):
                raise Undefined
            return point[name][i - 1]
        case Apply(function, order, argument):
            return point[function.name](order, real(value(argument, point)))
        case Over():
            return sum(value(expr.body, copy) for copy in _copies(expr, point))
        case Op("if", (test, then, otherwise)):
            if (holds := truth(test, point)) is None:
                raise Undefined
            return value(then if holds else otherwise, point)
    return _operator(expr.op, [value(arg, point) for arg in expr.args])


def _copies(over, point):
    low, high = whole(value(over.low, point)), whole(value(over.high, point))
    if high - low > 50:
        raise Unclear
    return [{**point, over.var: i} for i in range(low, high + 1)]


def _operator(op, args):
    match op, args:
        case "pi" | "I", []:
            return mp.pi if op == "pi" else mp.j
        case "+" | "*", _:
            return mp.fsum(args) if op == "+" else mp.fprod(args)
        case "inv", [x] if x:
            return 1 / x
        case "sqrt" | "exp" | "cos" | "sin" | "conj", [x]:
            if op != "conj" and abs(x) > 60:
                raise Unclear
            return getattr(mp, op)(x)
        case "div" | "mod", [x, y] if whole(y) > 0:
            return divmod(whole(x), whole(y))[op == "mod"]
        case "bitlength", [x] if whole(x) >= 0:
            return whole(x).bit_length()
        case "^", [x, y]:
            return _power(x, y)
    raise Undefined


def _power(x, y):
    positive = not x.imag and x.real > 0
    if not positive and y.imag:
        raise Undefined
    if not positive and fraction(y) is None:
        raise Unclear
    if not x:
        if y.real < 0:
            raise Undefined
        return int(not y)
    if abs(y * mp.log(x)) > 60:
        raise Unclear
    return mp.exp(y * mp.log(x))


def _joined(parts, settles):
    return settles if settles in parts else None if None in parts else not settles


def truth(expr, point):
    """True, False, or None where the condition is undefined."""
    try:
        if isinstance(expr, Over):
            return _joined([truth(expr.body, copy) for copy in _copies(expr, point)], False)
        if expr.op in ("and", "or"):
            return _joined([truth(part, point) for part in expr.args], expr.op == "or")
        if expr.op == "not":
            return {True: False, False: True, None: None}[truth(expr.args[0], point)]
        left, right = (value(arg, point) for arg in expr.args)
        gap = _snapped(left - right)
        if expr.op in ("==", "!="):
            return (not gap) == (expr.op == "==")
        real(left), real(right)
        return {"<": gap.real < 0, "<=": gap.real <= 0, ">": gap.real > 0, ">=": gap.real >= 0}[
            expr.op
        ]
    except Undefined:
        return None
