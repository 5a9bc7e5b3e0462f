"""An independent floating-point evaluation of diagrams, straight from the table of generators.

    evaluate(items, boundary, values) -> numpy array with one axis of length 2 for each wire

`items` and `boundary` are expanded. `values` maps a name, or a copy such as "a[1]", to a number,
or to a Python function of one real argument. Derivatives and means are taken numerically, to
about 1e-9 for one derivative and 1e-6 for two.
"""

import cmath
import math
import operator
from collections import Counter
from itertools import product

import numpy as np

from verifier.diagram.labels import Apply, Num, Op, Over, Var
from verifier.diagram.terms import Node, Sum

STEP = 0.02
STENCIL = {1: 4 / 5, 2: -1 / 5, 3: 4 / 105, 4: -1 / 280}
POINTS, WEIGHTS = np.polynomial.legendre.leggauss(64)
HADAMARD = np.array([[1, 1], [1, -1]]) / math.sqrt(2)


def _snapped(z):
    """Rounding must not carry a negative number across the branch cut."""
    return complex(z.real, 0.0) if abs(z.imag) < 1e-13 * abs(z) else complex(z)


def _real(z):
    """Only real numbers are ordered."""
    return z.real if abs(z.imag) < 1e-9 else math.nan


def _whole(z):
    return round(z.real)


OPERATORS = {
    "pi": lambda: math.pi,
    "I": lambda: 1j,
    "+": lambda *terms: sum(terms),
    "*": lambda *factors: math.prod(factors),
    "inv": lambda x: 1 / x,
    "^": lambda x, y: _snapped(x) ** y,
    "sqrt": lambda x: cmath.sqrt(_snapped(x)),
    "exp": cmath.exp,
    "cos": cmath.cos,
    "sin": cmath.sin,
    "conj": lambda x: x.conjugate(),
    "div": lambda a, b: _whole(a) // _whole(b),
    "mod": lambda a, b: _whole(a) % _whole(b),
    "bitlength": lambda n: _whole(n).bit_length(),
    "==": lambda a, b: abs(a - b) < 1e-9,
    "!=": lambda a, b: abs(a - b) >= 1e-9,
    "<": lambda a, b: _real(a) < _real(b) - 1e-9,
    "<=": lambda a, b: _real(a) <= _real(b) + 1e-9,
    ">": lambda a, b: _real(a) > _real(b) + 1e-9,
    ">=": lambda a, b: _real(a) >= _real(b) - 1e-9,
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "not": operator.not_,
}


def _slope(function, x):
    return (
        sum(c * (function(x + k * STEP) - function(x - k * STEP)) for k, c in STENCIL.items())
        / STEP
    )


def _derivative(function, order, x):
    return _slope(lambda y: _derivative(function, order - 1, y), x) if order else function(x)


def number(expr, values):
    """A label's value, or a condition's truth."""
    match expr:
        case Num(value):
            return complex(value)
        case Var(name, ()):
            return values[name]
        case Var(name, index):
            return values[f"{name}[{', '.join(str(_whole(number(i, values))) for i in index)}]"]
        case Apply(function, order, argument):
            return _derivative(number(function, values), order, number(argument, values).real)
        case Over(op, var, low, high, body):
            span = range(_whole(number(low, values)), _whole(number(high, values)) + 1)
            return {"sum": sum, "all": all}[op](number(body, {**values, var: i}) for i in span)
        case Op("if", (condition, then, otherwise)):
            return number(then if number(condition, values) else otherwise, values)
    return OPERATORS[expr.op](*(number(arg, values) for arg in expr.args))


def _entry(kind, label, bits):
    ones, n = sum(bits), len(bits)
    match kind:
        case "ZBox" | "Z":
            return (ones == 0) + (ones == n) * (label if kind == "ZBox" else cmath.exp(1j * label))
        case "X":
            return (1 + cmath.exp(1j * label) * (-1) ** ones) / math.sqrt(2) ** n
        case "Pink":
            return (ones - _whole(label / math.pi)) % 2 == 0
        case "H":
            return HADAMARD[bits]
        case "T" | "Tinv":
            return [[1, 1 if kind == "T" else -1], [0, 1]][bits[1]][bits[0]]
        case "W":
            return bits[0] == sum(bits[1:])
        case "HBox":
            return label if ones == n else 1
        case "Id":
            return bits[0] == bits[1]
    return {"Scalar": label}[kind]


def _joined(*tensors):
    """The product of (array, wires) pairs, summed over each wire that appears twice."""
    ends = Counter(wire for _, wires in tensors for wire in wires)
    axis = {wire: k for k, wire in enumerate(ends)}
    loose = [wire for wire in ends if ends[wire] == 1]
    operands = [part for array, wires in tensors for part in (array, [axis[w] for w in wires])]
    return np.einsum(*operands, [axis[wire] for wire in loose]), loose


def _item(item, values):
    if isinstance(item, Node):
        label, n = number(item.label, values), len(item.wires)
        entries = [_entry(item.kind, label, bits) for bits in product((0, 1), repeat=n)]
        return _joined((np.array(entries, dtype=complex).reshape((2,) * n), item.wires))
    if isinstance(item, Sum):
        wires = _product(item.terms[0], values)[1]
        return sum(evaluate(term, wires, values) for term in item.terms), wires
    here = values[item.var].real if item.op == "diff" else float(POINTS[0])
    wires = _product(item.body, {**values, item.var: here})[1]

    def body(t):
        return evaluate(item.body, wires, {**values, item.var: t})

    if item.op == "diff":
        return _slope(body, here), wires
    return sum(w * body(math.pi * x) for x, w in zip(POINTS, WEIGHTS, strict=True)) / 2, wires


def _product(items, values):
    waiting = [_item(item, values) for item in items]
    total = np.ones(()), []
    while waiting:
        wires = set(total[1])
        k = min(range(len(waiting)), key=lambda k: len(wires ^ set(waiting[k][1])))
        total = _joined(total, waiting.pop(k))
    return total


def evaluate(items, boundary, values=None):
    array, wires = _product(items, values or {})
    return np.transpose(array, [wires.index(wire) for wire in boundary])
