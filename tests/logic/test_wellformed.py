import pytest

from verifier.diagram.printer import show_wires
from verifier.diagram.rules import Rule
from verifier.errors import Undecided
from verifier.formats.loading import loads
from verifier.logic.wellformed import validated

SIZED = 'params: {n: size, t: real, a: complex, f: function, "b[1..n]": complex}\n'
CHAIN = """
- defines: Chain[k](x, y)
  params: {k: size}
  where: [k != 3]
  is: Id(x, y)
- params: {n: size}
  left: Id(x, y)
  right: """


def read(text):
    return loads(text).entries[-1]


@pytest.mark.parametrize(
    ("given", "inputs", "outputs"),
    [
        ("", "", "y, x[1..n], z"),
        ("inputs: z", "z", "y, x[1..n]"),
        ("outputs: x[1..n]", "y, z", "x[1..n]"),
        ("inputs: z, y\noutputs: x[1..n]", "z, y", "x[1..n]"),
        ("inputs: z, y, x[1..n]", "z, y, x[1..n]", ""),
        ("where: n >= 1\ninputs: x[1]", "x[1]", "y, x[2..n], z"),
    ],
)
def test_what_is_left_out_is_inferred(given, inputs, outputs):
    rule = read(f"{SIZED}left: Z(y, x[1..n], z)\nright: Z(z, x[1..n], y)\n{given}")
    for side in (rule.left, rule.right):
        assert (show_wires(side.inputs), show_wires(side.outputs)) == (inputs, outputs)
    assert validated(rule) == rule


@pytest.mark.parametrize(
    "left",
    [
        "Scalar[if(n >= 1, b[1], 0)] Z(x)",
        "Scalar[sum(b[1..n])*f'(t)] Z(x)",
        "mean[u]{ Z[u](x) }",
        "each n in 1..n { Scalar[b[n]] } Z(x)",
        "ZBox[1/a](x)",  # well formed, though unsound
        "Z(x, y[1..2^n], y[1..2^n])",
        "Z(x) each i in 1..n { Z(e[1..i-1, i]) each j in i+1..n { Z(e[i, j]) } }",
    ],
)
def test_well_formed(left):
    assert isinstance(read(f"{SIZED}left: {left}\nright: Z(x)"), Rule)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("left: Z(x)\nright: Z[q](x)", 3, "the parameter q is not declared"),
        ("left: Z(x)\nright: Z(x)\nwhere: q > 0", 4, "the parameter q is not declared"),
        ("left: Z(x[1..k])\nright: Z(x)", 2, "the parameter k is not declared"),
        ("left: each i in 1..n { Z(y[i]) } Z[i](x)\nright: Z(x)", 2, "i is not declared"),
        ("left: ZBox[b](x)\nright: Z(x)", 2, "b needs one index"),
        ("left: ZBox[a[1]](x)\nright: Z(x)", 2, "a needs no index"),
        ("left: ZBox[f](x)\nright: Z(x)", 2, "f is a function"),
        ("left: ZBox[b[1]](x)\nright: Z(x)", 2, "outside the declared range of b at n = 0"),
        ("left: each i in 1..n { Scalar[b[i+1]] }\nright: Z()", 2, "outside the declared range"),
        ("left: Z(x[1..t])\nright: Z(x)", 2, "t is real, so it cannot be in an index"),
        ("left: Z(x[1..n/2])\nright: Z(x)", 2, "is not an integer at n = 1"),
        ("left: Z(x[div(1, n)])\nright: Z(x)", 2, "is undefined at n = 0"),
        ("left: diff[a]{ Z[a](x) }\nright: Z(x)", 2, "needs a to be declared real"),
        ("left: mean[n]{ Z[n](x) }\nright: Z(x)", 2, "needs n to be declared real"),
        ("left: Z(x, m, m)\nright: Z(x, m, m) Z(m)", 3, "the wire m has three ends"),
        ("left: Z(x)\nright: Z(x, y)", 3, "different boundaries: on the right, y has one end"),
        ("left: Z(x[1..n])\nright: Z(x[1..n+1])", 3, "x[1] has one end"),
        ("left: Z(x)\nright: Z(x)\ninputs: y", 4, "y is on the boundary, but has no end"),
        ("left: Z(x, x)\nright: Z()\ninputs: x", 4, "x is on the boundary, but has two ends"),
        ("left: Z(x[1..n])\nright: Z()\ninputs: x[0..n]", 4, "x[0] is on the boundary"),
        ("left: Z(x)\nright: Z(x)\ninputs: x\noutputs: x", 5, "lists x twice"),
        ("left: Z(x, y, z)\nright: Z(x)\ninputs: x\noutputs: y", 5, "z has one end"),
        ("left: each i in 1..n { T(c[i-1], c[i]) }\nright: Z()\ninputs: c[0]", 4, "at n = 0"),
    ],
)
def test_ill_formed(text, line, cause):
    result = read(SIZED + text)
    assert (result.verdict, result.line) == ("error", line)
    assert cause in result.message


@pytest.mark.parametrize("side", ["Z(x[1..n]) Z(x[1..m])", "each i in 1..n { T(c[i-1], c[i]) }"])
def test_a_boundary_that_cannot_be_inferred_is_no_error(side):
    rule = read(f"params: {{n: size, m: size}}\nleft: {side}\nright: {side}")
    with pytest.raises(Undecided, match="list the inputs and outputs"):
        validated(rule)


@pytest.mark.parametrize(
    ("params", "cause"),
    [
        ('{"a[1..n]": real}', "n is not declared"),
        ('{"a[1..t]": real, t: real}', "t is real"),
        ('{"n[1..n[1]]": size}', "the range of n depends on n"),
    ],
)
def test_ill_formed_parameters(params, cause):
    assert cause in read(f"params: {params}\nleft: Z(x)\nright: Z(x)").message


@pytest.mark.parametrize(
    ("member", "cause"),
    [
        ("Chain[2*n - 2](x, y)", "is no size at n = 0"),
        ("Chain[1/2](x, y)", "is no size"),
        ("Chain[n](x, y)", "its condition k != 3 fails at n = 3"),
        ("Chain[1](x, y, z, z)", "has 4 wires, not 2"),
    ],
)
def test_a_family_is_used_as_it_was_defined(member, cause):
    assert cause in read(CHAIN + member).message
    assert isinstance(read(CHAIN + "Chain[2*n](x, y)"), Rule)


def test_a_condition_speaks_only_of_declared_copies():
    sides = f"{SIZED}left: Z(x[1..n])\nright: Z(x[1..n])\n"
    assert "outside the declared range of b" in read(f"{sides}where: b[0..n] != 0").message
    assert "outside the declared range of b" in read(f"{sides}where: b[1] != 0").message
    for where in ("b[1..n] != 0", "b[1] != 0 and n >= 1", "n == 0 or b[n] != 0"):
        assert isinstance(read(f"{sides}where: {where}"), Rule)
