"""The recursive families, written out, against computations that share no code with the product."""

from fractions import Fraction
from functools import reduce
from itertools import product
from random import Random

import numpy as np
import pytest

import verifier
from verifier.diagram.expansion import expand
from verifier.diagram.labels import Num
from verifier.diagram.terms import Wire

ALLOWED = {
    "Z": lambda bits: len(set(bits)) == 1,
    "Id": lambda bits: bits[0] == bits[1],
    "Pink": lambda bits: sum(bits) % 2 == 0,
    "W": lambda bits: bits[0] == sum(bits[1:]),
}


def written_out(text):
    diagram = verifier.parse(text)
    return [n for n in expand(diagram.items, {}, diagram.families) if n.kind != "Scalar"]


def assignments(nodes, known):
    """All values of the wires at which no node is 0. Each such node is then 1."""
    if not nodes:
        yield known
        return
    node = min(nodes, key=lambda node: sum(wire not in known for wire in node.wires))
    assert not node.args
    free = [wire for wire in node.wires if wire not in known]
    for bits in product((0, 1), repeat=len(free)):
        more = known | dict(zip(free, bits, strict=True))
        if ALLOWED[node.kind]([more[wire] for wire in node.wires]):
            yield from assignments([other for other in nodes if other is not node], more)


def bits_of(name, value, width):
    return {Wire(name, (Num(k + 1),)): value >> k & 1 for k in range(width)}


def test_sigma_16_adds():
    nodes, random = written_out("Sigma[16](c, x[1..16], y[1..16], z[1..16], z[17])"), Random(0)
    samples = [(random.getrandbits(1), *random.sample(range(2**16), 2)) for _ in range(8)]
    for c, x, y in [(0, 0, 0), (1, 2**16 - 1, 2**16 - 1), (1, 2**16 - 1, 0), *samples]:
        given = {Wire("c"): c} | bits_of("x", x, 16) | bits_of("y", y, 16)
        (only,) = assignments(nodes, given)
        assert bits_of("z", x + y + c, 17).items() <= only.items()


@pytest.mark.parametrize("n", [16, 13])
def test_weight_counts(n):
    nodes, random = written_out(f"Weight[{n}](x[1..{n}], z[1..{n.bit_length()}])"), Random(n)
    for x in [0, 2**n - 1, *random.sample(range(2**n), 6)]:
        (only,) = assignments(nodes, bits_of("x", x, n))
        assert bits_of("z", x.bit_count(), n.bit_length()).items() <= only.items()


def expectation(angles):
    """Z on every qubit, after H, a chain of CZs and RX."""
    n = len(angles)
    state = np.array([(-1) ** (x & x >> 1).bit_count() for x in range(2**n)]) / 2 ** (n / 2)
    gates = [np.cos(t / 2) * np.eye(2) - 1j * np.sin(t / 2) * np.eye(2)[::-1] for t in angles]
    state = reduce(np.kron, gates) @ state
    return sum((-1) ** x.bit_count() * abs(state[x]) ** 2 for x in range(2**n))


@pytest.mark.parametrize("n, j", [(1, 1), (2, 1), (3, 2), (4, 4)])
def test_the_ansatz_is_the_variance_of_the_circuit(n, j):
    shift = np.eye(n)[j - 1] * np.pi / 2
    grid = product(2 * np.pi * np.arange(3) / 3, repeat=n)  # exact up to degree 2 in each angle
    squares = [((expectation(at + shift) - expectation(at - shift)) / 2) ** 2 for at in grid]
    closed = f"Ansatz[{n}, {j}](r[1..4]) each i in 1..4 {{ Pink(r[i]) }}"
    assert verifier.parse(closed).matrix()[0] == Fraction(np.mean(squares)).limit_denominator(999)
