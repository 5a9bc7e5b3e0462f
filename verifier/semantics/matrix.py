"""A diagram's SymPy matrix."""

import cmath
import numbers
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import sympy

from verifier import limits
from verifier.diagram.expansion import expand, expand_wires, integer
from verifier.diagram.labels import IMAG, Expr, Num, Op, Var, add, compare, free_names, mul, num
from verifier.diagram.parser import parse_label
from verifier.diagram.printer import show_expr
from verifier.diagram.substitution import Lambda, substitute, substitute_wire, value_names
from verifier.diagram.terms import Diagram, Param, Range
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.semantics.contraction import contract
from verifier.semantics.network import loose_wires
from verifier.semantics.obligations import check_pink, uses, varied
from verifier.semantics.ring import Poly
from verifier.semantics.scalars import Scalars, Undefined
from verifier.semantics.symbolic import from_sympy, to_sympy

_ARGUMENT = "#x"


def matrix(diagram: Diagram, values: Mapping[str, object]) -> Any:
    """A row for each output state and a column for each input state, the first bit the highest.

    A value is a number, a SymPy expression or a label's text. A per-copy parameter takes a list,
    and a function takes a callable, such as `sympy.sin`. A float stands for its decimal digits.
    """
    given = _given(diagram.params, values)
    # A derivative is taken before its variable, or a value that may mention it, is put in.
    late = {n: v for n, v in given.items() if n in varied(diagram.items) or value_names(v)}
    early = {name: v for name, v in given.items() if name not in late}
    items = expand(diagram.items, early, diagram.families)
    inputs, outputs = (
        expand_wires(substitute_wire(wire, early) for wire in side)
        for side in (diagram.inputs, diagram.outputs)
    )
    wires = outputs + inputs
    if len(set(wires)) != len(wires) or set(wires) != set(loose_wires(items)):
        raise InputError("the inputs and outputs are not the diagram's loose wires")
    if 2 ** len(wires) > limits.TABLE_ENTRIES:
        raise Undecided(f"a matrix with {len(wires)} wires is too large to write out")
    params = tuple(_sized(p, early) for p in diagram.params if p.name not in early)
    ring = Scalars(params)
    for value in values.values():
        for symbol in getattr(value, "free_symbols", ()):
            ring.types.setdefault(symbol.name, "real" if symbol.is_real else "complex")

    @cache
    def entry(value: Poly) -> Any:
        value = ring.label(substitute(value.expr(), late)) if late else value
        return _tidy(to_sympy(value.expr(), ring.types))

    result = sympy.zeros(2 ** len(outputs), 2 ** len(inputs))
    try:
        for use in dict.fromkeys(uses(items, Context(params))):
            ring.label(label := substitute(use.label, late))
            if use.pink and not free_names(label):
                check_pink(ring, type(use)(label, Context(), use.varied, True))
        for word, value in contract(ring, items, wires).items():
            position = sum(bit << k for k, bit in enumerate(reversed(word)))
            result[divmod(position, result.cols)] = entry(value)
    except Undefined as error:
        raise InputError(f"the diagram has no matrix at these values: {error}") from None
    return result


def _sized(param: Param, sizes: Mapping[str, Expr | Lambda]) -> Param:
    shape = (Range(substitute(r.low, sizes), substitute(r.high, sizes)) for r in param.shape)
    return Param(param.name, param.type, tuple(shape))


def _tidy(entry: Any) -> Any:
    """Cosines and sines, where they are shorter than exponentials."""
    if not entry.free_symbols or not entry.is_Add or len(entry.args) > limits.FIELD_DEGREE:
        return entry
    return min(entry, entry.rewrite(sympy.exp, sympy.cos).expand(), key=sympy.count_ops)


def _given(params: tuple[Param, ...], values: Mapping[str, object]) -> dict[str, Expr | Lambda]:
    if strangers := values.keys() - {param.name for param in params}:
        raise InputError(f"{min(strangers)} is not a parameter of the diagram")
    given: dict[str, Expr | Lambda] = {}
    for param in sorted(params, key=lambda param: bool(param.shape)):
        if param.name not in values:
            if param.type == "size":
                raise InputError(f"the size {param.name} needs a value")
            continue
        slots = tuple(f"#{k}" for k in range(len(param.shape)))
        body = _copies(param, _sized(param, given).shape, slots, values[param.name])
        slots += (_ARGUMENT,) * param.type.endswith("function")
        given[param.name] = Lambda(slots, body) if slots else body
    return given


def _copies(param: Param, shape: tuple[Range, ...], slots: tuple[str, ...], value: object) -> Expr:
    if not shape:
        return _checked(param, value)
    low, high = integer(shape[0].low), integer(shape[0].high)
    listed = list(value) if hasattr(value, "__iter__") and not isinstance(value, str) else None
    if listed is None or len(listed) != max(0, high - low + 1):
        raise InputError(f"{param.name} needs a list of {max(0, high - low + 1)} values")
    return _lookup(Var(slots[0]), low, [_copies(param, shape[1:], slots[1:], v) for v in listed])


def _lookup(index: Var, low: int, options: Sequence[Expr]) -> Expr:
    if len(options) < 2:
        return options[0] if options else Num(0)
    half = len(options) // 2
    branches = _lookup(index, low, options[:half]), _lookup(index, low + half, options[half:])
    return Op("if", (compare(index, "<", low + half), *branches))


def _checked(param: Param, value: object) -> Expr:
    if param.type.endswith("function"):
        if not callable(value):
            raise InputError(f"{param.name} needs a function, such as sympy.sin")
        return _label(value(sympy.Symbol(_ARGUMENT, real=True)))
    label = _label(value)
    if free_names(label) and param.type != "size":
        return label
    ring = Scalars()
    number = ring.label(label)
    whole = number.rational()
    if whole is None or whole.denominator != 1:
        fits = param.type == "complex" or param.type == "real" and ring.is_real(number)
    else:
        fits = {"bit": whole in (0, 1), "size": whole >= 0}.get(param.type, True)
    if not fits:
        raise InputError(f"{param.name} is declared {param.type}, and cannot be {show_expr(label)}")
    return label if whole is None else num(whole)


def _label(value: object) -> Expr:
    if isinstance(value, Expr):
        return value
    if isinstance(value, str):
        return parse_label(value)
    if isinstance(value, sympy.Basic):
        return from_sympy(value)
    if isinstance(value, numbers.Rational):
        return num(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, numbers.Complex) and cmath.isfinite(z := complex(value)):
        real, imag = Fraction(repr(z.real)), Fraction(repr(z.imag))
        return add(real, mul(imag, IMAG)) if imag else num(real)
    raise InputError(f"{value!r} is not a number")
