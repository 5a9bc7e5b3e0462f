"""Labels as SymPy expressions, and back. No text is passed to SymPy but the names of symbols."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import sympy

from verifier.diagram.labels import (
    COMPARISONS,
    IMAG,
    PI,
    Apply,
    Expr,
    Num,
    Op,
    Var,
    add,
    mul,
    num,
    power,
)
from verifier.diagram.printer import show_expr
from verifier.errors import InputError, Undecided

_REAL, _INTEGER = {"real": True}, {"integer": True}
_ASSUMED = {"real": _REAL, "real function": _REAL, "integer": _INTEGER, "bit": _INTEGER}
_RELATIONS = (sympy.Eq, sympy.Ne, sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge)
_UNARY = {"exp": sympy.exp, "cos": sympy.cos, "sin": sympy.sin, "conj": sympy.conjugate}
_OPERATORS: dict[str, Callable[..., Any]] = {
    **_UNARY,
    **dict(zip(COMPARISONS, _RELATIONS, strict=True)),
    "pi": lambda: sympy.pi,
    "I": lambda: sympy.I,
    "+": sympy.Add,
    "*": sympy.Mul,
    "^": sympy.Pow,
    "inv": lambda x: 1 / x,
    "sqrt": sympy.sqrt,
    "div": lambda a, b: sympy.floor(a / b),
    "mod": sympy.Mod,
    "bitlength": lambda n: sympy.ceiling(sympy.log(n + 1, 2)),
    "if": lambda test, then, otherwise: sympy.Piecewise((then, test), (otherwise, True)),
    "mean": lambda t, body: _unevaluated_mean(t, body),
    "and": sympy.And,
    "or": sympy.Or,
    "not": sympy.Not,
}
Call = Callable[[Apply, Any], Any]  # a function's value at an argument that is already SymPy's


def assumptions(types: Mapping[str, str], name: str) -> dict[str, bool]:
    return _ASSUMED.get(types.get(name, ""), {})


def to_sympy(expr: Expr, types: Mapping[str, str], call: Call | None = None) -> Any:
    match expr:
        case Num(value):
            return sympy.Rational(value.numerator, value.denominator)
        case Var(name):
            return sympy.Symbol(show_expr(expr), **assumptions(types, name))
        case Apply(function, order, argument):
            at = to_sympy(argument, types, call)
            if call is not None:
                return call(expr, at)
            unknown = sympy.Function(show_expr(function), **assumptions(types, function.name))
            x = at if at.is_Symbol else sympy.Dummy("x", real=True)
            return unknown(x).diff(x, order).subs(x, at)
        case Op(op, args):
            return _OPERATORS[op](*(to_sympy(arg, types, call) for arg in args))
    raise Undecided(f"the range in {show_expr(expr)} is not known")


def _unevaluated_mean(bound: Any, body: Any) -> Any:
    t = sympy.Dummy(bound.name.partition("#")[0], real=True)
    return sympy.Integral(body.subs(bound, t), (t, -sympy.pi, sympy.pi)) / (2 * sympy.pi)


def from_sympy(value: Any) -> Expr:
    if value.is_Rational:
        return num(Fraction(int(value.p), int(value.q)))
    if value.is_Float and value.is_finite:
        return num(Fraction(str(value)))
    if value.is_Symbol:
        return Var(value.name)
    constants = {sympy.pi: PI, sympy.I: IMAG, sympy.E: Op("exp", (Num(1),))}
    if value in constants:
        return constants[value]
    if value.is_Add or value.is_Mul:
        return (add if value.is_Add else mul)(*map(from_sympy, value.args))
    if value.is_Pow:
        return power(*map(from_sympy, value.args))
    for name, function in _UNARY.items():
        if isinstance(value, function):
            return Op(name, (from_sympy(value.args[0]),))
    raise InputError(f"{value} cannot be written as a label")
