"""Putting in values without capture, differentiating labels, and writing out sizes."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from notation_strategies import LABELS, filled

from verifier.diagram.derivative import derivative
from verifier.diagram.expansion import expand
from verifier.diagram.labels import TRUE, Num, Op, Var, free_names
from verifier.diagram.parser import parse_condition, parse_items, parse_label, parse_wires
from verifier.diagram.printer import show_items
from verifier.diagram.rules import Clause, Family
from verifier.diagram.substitution import Lambda, substitute, substitute_items
from verifier.diagram.terms import Param
from verifier.errors import InputError, Undecided


def values(**texts):
    return {name: parse_label(text) for name, text in texts.items()}


@pytest.mark.parametrize(
    ("before", "given", "after"),
    [
        ("Z[a - b](x)", values(a="b", b="a"), "Z[b - a](x)"),
        ("Z(x[1..n+1])", values(n="m - 1"), "Z(x[1..m])"),
        ("each i in 1..i { Z[i](x[i]) }", values(i="3"), "each i in 1..3 { Z[i](x[i]) }"),
        ("each i in 1..n { Z[a](x[i]) }", values(a="i"), "each i_ in 1..n { Z[i](x[i_]) }"),
        ("mean[t]{ Z[t + a](x) }", values(a="t", t="0"), "mean[t_]{ Z[t_ + t](x) }"),
        ("mean[t]{ Z[t*t_*a](x) }", values(a="t"), "mean[t__]{ Z[t__*t_*t](x) }"),
        ("diff[t]{ Z[t*a](x) }", values(t="s", a="t"), "diff[s]{ Z[s*t](x) }"),
        ("Scalar[sum(i in 1..n: i*a)]", values(a="i"), "Scalar[sum(i_ in 1..n: i_*i)]"),
        ("Scalar[sum(i in 1..n: i*a)]", values(a="i", n="2"), "Scalar[i + 2*i]"),
        ("Scalar[if(n == 0, 1, 1/n)]", values(n="0"), "Scalar[1]"),
        ("Scalar[a/a]", values(a="0"), "Scalar[0/0]"),
        ("Z[c[k+1]](x)", {"c": Lambda(("k",), parse_label("2*k"))}, "Z[2*(k+1)](x)"),
        ("Z[f'(2*t)](x)", {"f": Lambda(("t",), parse_label("sin(t)"))}, "Z[cos(2*t)](x)"),
    ],
)
def test_substitution(before, given, after):
    assert substitute_items(parse_items(before), given) == parse_items(after)


@pytest.mark.parametrize("given", [values(a="t"), values(t="0"), values(t="a"), values(t="2*s")])
def test_a_value_cannot_change_what_is_differentiated(given):
    with pytest.raises(InputError, match="needs a variable"):
        substitute_items(parse_items("diff[t]{ Z[a*t](x) }"), given)


@given(LABELS)
def test_a_name_that_is_put_in_stays_free(text):
    label = substitute(parse_label(text), values(i="j"))
    names = free_names(label)
    expected = names - {"a"} | ({"i"} if "a" in names else set())
    assert free_names(substitute(label, values(a="i"))) == expected


T = sympy.Symbol("t", real=True)
SYMPY = {"+": sympy.Add, "*": sympy.Mul, "^": sympy.Pow, "inv": lambda x: 1 / x}
SYMPY |= {"I": lambda: sympy.I, "pi": lambda: sympy.pi, "conj": sympy.conjugate}
SYMPY |= {name: getattr(sympy, name) for name in ("sqrt", "exp", "cos", "sin")}
SMOOTH = st.recursive(
    st.sampled_from(["t", "(I*t)", "(t + 2*I)", "pi", "3"]),
    lambda inner: st.one_of(
        filled("({} {} {})", inner, st.sampled_from("+-*"), inner),
        filled("({}/(t^2 + 1))", inner),
        filled("({}^{})", inner, st.sampled_from("0123")),
        filled("({}*(t + 3)^(-3/2)*sqrt(t + 2))", inner),
        filled("{}({}/9)", st.sampled_from(["exp", "cos", "sin", "conj"]), inner),
    ),
    max_leaves=4,
)


def to_sympy(expr):
    if isinstance(expr, Op):
        return SYMPY[expr.op](*map(to_sympy, expr.args))
    return T if isinstance(expr, Var) else sympy.Rational(expr.value)


@given(SMOOTH)
def test_the_derivative_is_sympys(text):
    label, point = parse_label(text), {T: sympy.Rational(3, 7)}
    ours, theirs = to_sympy(derivative(label, "t")), to_sympy(label).diff(T)
    assert complex(ours.subs(point)) == pytest.approx(complex(theirs.subs(point)))


@pytest.mark.parametrize("text", ["2^t", "if(t > 0, t, 0)", "mod(t, 2)", "c[t]"])
def test_what_has_no_derivative_here_is_declined(text):
    with pytest.raises(Undecided):
        derivative(parse_label(text), "t")


CHAIN = Family(
    "Chain",
    (Param("n", "size"),),
    parse_wires("a, b"),
    where=(parse_condition("n >= 0"),),
    clauses=(
        Clause(parse_condition("n == 0"), parse_items("Id(a, b)")),
        Clause(parse_condition("n > 0"), parse_items("H(a, m) Chain[n-1](m, b)")),
    ),
)
ENDLESS = Family("Endless", (), (), clauses=(Clause(TRUE, parse_items("Endless()")),))
IS_ONE = Family("IsOne", (), parse_wires("x[1..1]"), entry=parse_label("5*x[1]"))


def expanded(text, n):
    return show_items(expand(parse_items(text), {"n": Num(n)}, [CHAIN, ENDLESS, IS_ONE]))


@pytest.mark.parametrize(
    ("text", "n", "result"),
    [
        ("Z(x[1..n], y)", 0, "Z(y)"),
        ("Z(e[1..n, 0..1])", 2, "Z(e[1, 0], e[1, 1], e[2, 0], e[2, 1])"),
        ("each i in 1..n { Z[a[i]](c[i-1], c[i]) }", 2, "Z[a[1]](c[0], c[1]) Z[a[2]](c[1], c[2])"),
        ("each i in 1..n { each j in i..n { Z(e[i, j]) } }", 2, "Z(e[1, 1]) Z(e[1, 2]) Z(e[2, 2])"),
        ("each i in 1..n { Z(x[i]) }", 0, "Scalar[1]"),
        ("Chain[n](m, y)", 2, "H(m, m#3) H(m#3, m#2#3) Id(m#2#3, y)"),
        ("IsOne(y)", 0, "Scalar[0] Pink[0*pi](y) + Scalar[5] Pink[pi](y)"),
    ],
)
def test_expansion(text, n, result):
    assert expanded(text, n) == result


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("Z(x[1..10^9])", Undecided, "longer than"),
        ("Z(x[1..9^9^9^9])", Undecided, "too large"),
        ("Z(x[1..2000, 1..2000])", Undecided, "wires"),
        ("Endless()", Undecided, "deep"),
        ("Z(x[n/2])", InputError, "not a known integer"),
        ("H(x[1..n])", InputError, "3 wires, not 2"),
        ("Chain[-1](x, y)", InputError, "conditions do not hold"),
        ("Chain[1](x)", InputError, "1 wires, not 2"),
    ],
)
def test_expansion_refuses(text, error, cause):
    with pytest.raises(error, match=cause):
        expanded(text, 3)
