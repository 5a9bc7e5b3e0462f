"""The parser and the printer."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from notation_strategies import CONDITIONS, DIAGRAMS, LABELS, NODES, damaged, joined

from verifier import limits
from verifier.diagram.labels import PI, Apply, Num, Op, Var
from verifier.diagram.parser import parse_condition, parse_items, parse_label
from verifier.diagram.printer import show_expr, show_items
from verifier.diagram.terms import Node, Sum, Wire, scalar
from verifier.errors import InputError

PIECES = [
    *"[](){},:'+-*/^.<\n",
    "..",
    "==",
    " in ",
    " not ",
    "each",
    "diff",
    "sum(",
    "x[1..2]",
    "1e",
]


@given(LABELS)
def test_a_printed_label_parses_back(text):
    label = parse_label(text)
    assert parse_label(show_expr(label)) == label


@given(CONDITIONS)
def test_a_printed_condition_parses_back(text):
    condition = parse_condition(text)
    assert parse_condition(show_expr(condition)) == condition


@given(DIAGRAMS)
def test_a_printed_diagram_parses_back(text):
    items = parse_items(text)
    assert parse_items(show_items(items)) == items


@given(damaged(DIAGRAMS, PIECES) | st.text())
def test_damaged_text_is_a_diagram_or_an_input_error(text):
    try:
        items = parse_items(text)
    except InputError as error:
        assert error.line is None or 1 <= error.line <= text.count("\n") + 1
    else:
        assert parse_items(show_items(items)) == items


@given(joined(NODES, " ") | damaged(joined(NODES, ""), PIECES))
def test_the_short_cut_for_plain_nodes_agrees_with_the_grammar(text):
    def outcome(functions):
        try:
            return parse_items(text, functions)
        except InputError as error:
            return error.cause, error.line

    assert outcome([]) == outcome(["declaring_a_function_turns_it_off"])


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("-a^2", "-(a^2)"),
        ("a^b^c", "a^(b^c)"),
        ("a**-b*c", "(a^(-b))*c"),
        ("a/b/c", "a*(1/b)*(1/c)"),
        ("a/b*c", "(a/b)*c"),
        ("a - b - c", "(a - b) - c"),
        ("0.1 + .2", "3/10"),
        ("1e-30", "1/1" + "0" * 30),
        ("010", "10"),
        ("−π×2", "-2*pi"),
        ("f′(t)", "f'(t)"),
        ("sum(x[1..n])", "sum(i in 1..n: x[i])"),
    ],
)
def test_how_a_label_is_grouped(text, meaning):
    assert parse_label(text) == parse_label(meaning)


def test_only_pi_and_the_imaginary_unit_are_special():
    names = ["beta", "gamma", "lambda", "E", "i", "e", "N", "S", "each", "mean", "note", "order"]
    assert [parse_label(name) for name in names] == [Var(name) for name in names]
    assert parse_label("π") == PI
    assert parse_label("0.1") == Num(Fraction(1, 10))
    assert parse_label("sin(t)", ["sin"]) == Apply(Var("sin"), 0, Var("t"))


def test_a_division_is_never_cancelled():
    assert parse_label("x/x") == Op("*", (Var("x"), Op("inv", (Var("x"),))))
    assert parse_label("0/0") == Op("*", (Num(0), Op("inv", (Num(0),))))


def test_a_difference_is_a_sum_with_a_sign():
    z, x = (Node(kind, (), (Wire("w"),)) for kind in "ZX")
    assert parse_items("Z(w) - X(w)") == (Sum(((z,), (scalar(Num(-1)), x))),)


def test_chains_and_ranges_in_conditions():
    assert parse_condition("0 <= x < 2") == parse_condition("0 <= x and x < 2")
    assert parse_condition("a[1..n] != i") == parse_condition("all(i_ in 1..n: a[i_] != i)")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "ends too soon"),
        ("Z(x", "ends too soon"),
        ("Z[2 pi](x)", "a product needs *"),
        ("Z[a]", "needs its wires"),
        ("Z[a == 1](x)", "a condition stands where a number"),
        ("Z(x[(a == 1)])", "a condition stands where a number"),
        ("Z[c[(a == 1)]](x)", "a condition stands where a number"),
        ("Z[a[1..2]](x)", "can only be compared or summed"),
        ("Z[sqrt(1, 2)](x)", "takes 1 argument"),
        ("Z[__import__('os')](x)", "unexpected"),
        ("each pi in 1..2 { Z(x[pi]) }", "is a constant"),
        ("Scalar[1e999999999]", "digits"),
        ("Scalar[" + "9" * (limits.DIGITS + 1) + "]", "digits"),
        ("Scalar[" + "(" * 100_000 + "]", "nested"),
        ("Scalar[" + "2^" * 5000 + "2]", "nested"),
        ("Scalar[if(" + "2^" * 5000 + "2 > 0, 1, 2)]", "nested"),
        ("Scalar[sum(" + "2^" * 5000 + "a[1..2])]", "nested"),
        ("Scalar[if(" + "not " * 5000 + "a > 0, 1, 2)]", "nested"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_text_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError) as refusal:
        parse_items(text)
    assert cause in refusal.value.cause
