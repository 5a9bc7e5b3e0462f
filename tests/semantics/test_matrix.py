from fractions import Fraction
from random import Random

import floats
import numpy as np
import oracle
import pytest
import random_diagrams as generate
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, Matrix, exp, pi, sqrt

import verifier
from verifier import InputError, Undecided

t = sympy.Symbol("t", real=True)


def matrix(text, inputs="", outputs="", params=None, **values):
    diagram = verifier.parse(text, params=params, inputs=inputs or None, outputs=outputs or None)
    return diagram.matrix(**values)


@pytest.mark.parametrize(
    ("text", "inputs", "outputs", "expected"),
    [
        ("T(x, y)", "x", "y", [[1, 1], [0, 1]]),
        ("Tinv(x, y)", "x", "y", [[1, -1], [0, 1]]),
        ("H(x, y)", "x", "y", Matrix([[1, 1], [1, -1]]) / sqrt(2)),
        ("W(h, a, b)", "h", "a, b", [[1, 0], [0, 1], [0, 1], [0, 0]]),
        ("Pink[pi](a) Pink(b)", "", "a, b", [0, 0, 1, 0]),
        ("Pink[pi](a) Pink(b)", "a, b", "", [[0, 0, 1, 0]]),
        ("Z(a, m, c) Pink(b, m, d)", "a, b", "c, d", sympy.eye(4)[[0, 1, 3, 2], :]),
        ("Z[t](x, y)", "x", "y", [[1, 0], [0, exp(I * t)]]),
        ("Z[t]() Z[-t]()", "", "", [2 * sympy.cos(t) + 2]),
        ("diff[t]{ Z[2*t](y) }", "", "y", [0, 2 * I * exp(2 * I * t)]),
        ("mean[t]{ Z[t/2](y) }", "", "y", [1, 2 / pi]),
    ],
)
def test_rows_are_outputs_with_the_first_wire_highest(text, inputs, outputs, expected):
    found = matrix(text, inputs, outputs)
    assert isinstance(found, sympy.MatrixBase)
    assert found == Matrix(expected)


@pytest.mark.parametrize(
    ("value", "entry"),
    [(2, 2), (0.1, "1/10"), (Fraction(1, 3), "1/3"), (2j, 2 * I), ("sqrt(2)", sqrt(2)), (t, t)],
)
def test_values_are_exact(value, entry):
    assert matrix("ZBox[a](y)", params={"a": "complex"}, a=value) == Matrix([1, entry])


def test_sizes_lists_and_functions():
    params = {"n": "size", "a[1..n]": "complex", "f": "function", "t": "real"}
    text = "each i in 1..n { ZBox[a[i]](y[i]) } diff[t]{ Scalar[f(t)] }"
    found = matrix(text, "", "y[1..n]", params, n=2, a=[2, 3], f=sympy.sin, t=pi)
    assert found == -Matrix([1, 3, 2, 6])


def test_a_mean_with_no_closed_form_stays_an_integral():
    (entry,) = matrix("mean[t]{ Scalar[exp(t^2)] }")
    expected = oracle.evaluate(verifier.parse("mean[t]{ Scalar[exp(t^2)] }").items, ())
    assert floats.close(complex(entry.evalf(10)), expected)


@pytest.mark.parametrize(
    ("text", "params", "values", "cause"),
    [
        ("Z(y[1..n])", {"n": "size"}, {}, "the size n needs a value"),
        ("Z(y[1..n])", {"n": "size"}, {"n": -1}, "cannot be -1"),
        ("Z[a](y)", {"a": "real"}, {"a": 1j}, "declared real"),
        ("Z[a](y)", {"a": "bit"}, {"a": 2}, "declared bit"),
        ("Z[a](y)", {"a": "real"}, {"b": 1}, "b is not a parameter"),
        ("Z[a](y)", {"a": "real"}, {"a": float("nan")}, "is not a number"),
        ("Z[a[1]](y)", {"a[1..2]": "real"}, {"a": [1]}, "a list of 2 values"),
        ("ZBox[a/a](y)", {"a": "real"}, {"a": 0}, "divides by zero"),
        ("Pink[a](y)", {"a": "real"}, {"a": 1}, "multiple of pi"),
    ],
)
def test_bad_values_are_refused(text, params, values, cause):
    with pytest.raises(InputError, match=cause):
        matrix(text, params=params, **values)


def test_too_wide_a_matrix_is_declined():
    with pytest.raises(Undecided, match="too large"):
        matrix("Z(y[1..40])")


@settings(max_examples=settings().max_examples // 6)
@given(st.integers(0, 2**32).map(Random))
def test_random_matrices_agree_with_the_oracle(random):
    text = generate.diagram(random, ["x", "y", "z"], boxes=generate.BOXES[:-1])
    diagram = verifier.parse(text, params=generate.PARAMS, inputs="x", outputs="y, z")
    texts = {name: random.choice(choices) for name, choices in generate.VALUES.items()}
    values = {name: floats.value(text) for name, text in texts.items()}
    expected = oracle.evaluate(diagram.items, diagram.outputs + diagram.inputs, values)
    assert floats.close(np.array(diagram.matrix(**texts), complex), expected.reshape(4, 2))
