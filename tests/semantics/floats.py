"""Holds a verdict against the numpy oracle."""

import math
from itertools import product
from random import Random

import numpy as np
import oracle

from verifier.diagram.expansion import expand, expand_wires
from verifier.diagram.labels import Apply
from verifier.diagram.parser import parse_label
from verifier.diagram.printer import show_wire

CHOICES = {
    "bit": [0, 1],
    "integer": [0, 1, -1, 2, -2, 3, 5],
    "real": [0, 1, -1, 0.3, -2.2, math.pi, -math.pi / 2, 2 * math.pi, 4.1],
    "complex": [0, 1, -1, 1j, 0.6 + 0.8j, -1.3 - 0.4j, -4],
    "real function": [math.sin, lambda x: 1 + x * x / 4],
    "function": [lambda x: 2 + 1j * x, lambda x: np.exp(0.3j * x) + math.cos(x)],
}


def value(text, values=None):
    return complex(oracle.number(parse_label(text), values or {}))


def close(a, b):
    return np.allclose(a, b, rtol=1e-6, atol=1e-6 * max(1, np.abs(b).max()))


def sides(rule, values):
    wires = expand_wires(rule.boundary)
    expanded = (expand(side.items, {}, rule.families) for side in (rule.left, rule.right))
    return [oracle.evaluate(items, wires, values) for items in expanded]


def related(left, right, up_to):
    if up_to is None or close(left, 0) or close(right, 0):
        return close(left, right)
    factor = np.vdot(right, left) / np.vdot(right, right)
    return close(left, factor * right) and (up_to == "scalar" or close(abs(factor), 1))


def allowed_values(rule, most):
    names = [param.name for param in rule.params]
    choices = [
        [x if callable(x) else complex(x) for x in CHOICES[param.type]] for param in rule.params
    ]
    points = [dict(zip(names, point, strict=True)) for point in product(*choices)]
    Random(0).shuffle(points)
    return [p for p in points if all(oracle.number(c, p) for c in rule.where)][:most]


def values_of(rule, example):
    """A counterexample's values. A function is a polynomial with the derivatives asked of it."""
    functions = [param.name for param in rule.params if param.type.endswith("function")]
    values = {key: value(text) for key, text in example.values.items() if "(" not in key}
    jets = [(parse_label(key, functions), value(text)) for key, text in example.values.items()]
    for name in functions:
        asked = [(u, y) for u, y in jets if isinstance(u, Apply) and u.function.name == name]
        powers = [np.polynomial.Polynomial.basis(n) for n in range(2 * len(asked) + 2)]
        rows = [[p.deriv(u.order)(oracle.number(u.argument, {})) for p in powers] for u, _ in asked]
        fit = np.linalg.lstsq(np.array(rows), [y for _, y in asked])[0] if asked else [0]
        values[name] = np.polynomial.Polynomial(np.array(fit, complex))
    return values


def check_counterexample(rule, example):
    """The values are allowed, and the entry and the factor are as claimed."""
    values = values_of(rule, example)
    assert all(oracle.number(condition, values) for condition in rule.where)
    left, right = sides(rule, values)
    word = tuple(example.entry[show_wire(wire)] for wire in expand_wires(rule.boundary))
    assert close(left[word], value(example.left))
    assert close(right[word], value(example.right))
    return left, right
