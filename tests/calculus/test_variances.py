"""Exact variances, against published values, quadrature, and the trusted semantics."""

import random
from fractions import Fraction
from math import pi

import pytest
import qiskit_reference
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Parameter, ParameterVector

import verifier
from verifier import InputError, Undecided, ansatz, limits, variance
from verifier.calculus.plateaus.diagram import variance_rule
from verifier.calculus.plateaus.observables import parse_observable
from verifier.calculus.plateaus.trellis import Trellis
from verifier.formats.qasm.reader import parse_circuit
from verifier.formats.writer import dump

HEAD = "OPENQASM 3.0; input float t; input float s; qubit[2] q;"


def sim(number, qubits, layers):
    """The circuit of Sim et al., as Qiskit exports it."""
    circuit, angles = QuantumCircuit(qubits), (Parameter(f"t{k}") for k in range(10**6))
    for _ in range(layers):
        if number == 9:
            circuit.h(range(qubits))
            for q in range(qubits - 1):
                circuit.cz(q, q + 1)
        for q in range(qubits):
            circuit.rx(next(angles), q)
            if number != 9:
                circuit.rz(next(angles), q)
        for q in range(qubits - 1, 0, -1) if number == 2 else ():
            circuit.cx(q, q - 1)
    return qasm3.dumps(circuit)


@pytest.mark.parametrize(
    ("number", "layers", "observable", "name", "value"),
    [
        (1, 1, "ZZZZ", "t0", "1/16"),
        (1, 1, "ZZZZ", "t1", "0"),
        (1, 2, "ZZZZ", "t5", "27/4096"),
        (2, 2, "ZZZZZZ", "t0", "243/16384"),
        (2, 2, "ZXXZ", "t9", "273/4096"),
        (9, 3, "ZZZZZ", "t0", "131/8192"),
    ],
)
def test_the_published_variances(number, layers, observable, name, value):
    exported = sim(number, len(observable), layers)
    assert variance(exported, observable, name) == {name: Fraction(value)}
    built_in = variance(ansatz(f"sim{number}", len(observable), layers), observable)
    assert built_in == variance(exported, observable) and built_in[name] == Fraction(value)


@pytest.mark.parametrize("n", [*range(1, 13), 1000, 1001, 1003])
def test_one_layer_has_its_closed_form(n):
    expected = Fraction({1: 0, 3: 2}.get(n % 4, 1), 2**n)
    assert list(variance(ansatz("sim9", n), "Z" * n).values()) == [expected] * n


def random_circuit(rng):
    width = rng.randint(2, 3)
    circuit, angles = QuantumCircuit(width), ParameterVector("θ", rng.randint(1, 3))
    fixed = {1: "h s sdg t tdg sx sxdg x y z", 2: "cx cy cz ch swap ecr iswap", 3: "ccx cswap"}
    turning = {1: "rx ry rz p", 2: "crx cry crz cp rzz rxx ryy rzx"}
    circuit.ry(rng.choice((pi / 3, pi / 4, 0.3)), 0)
    for angle in [*angles, *rng.choices(angles, k=rng.randint(0, 2))]:
        for _ in range(rng.randint(1, 3)):
            on = rng.sample(range(width), rng.randint(1, width))
            getattr(circuit, rng.choice(fixed[len(on)].split()))(*on)
        on = rng.sample(range(width), rng.choice((1, 1, 2)))
        value = rng.choice((angle, angle, angle, -angle, 2 * angle, angle / 2, angle + pi / 4))
        getattr(circuit, rng.choice(turning[len(on)].split()))(value, *on)
    circuit.h(rng.randrange(width))
    strings = {"".join(rng.choices("IXYZ", k=width)): 0 for _ in range(rng.randint(1, 4))}
    return circuit, [(string, rng.choice((1, -0.5, 2.25))) for string in strings]


def assert_agrees(circuit, terms):
    observable = " + ".join(f"{weight}*{string}" for string, weight in terms)
    names = [parameter.name for parameter in circuit.parameters]
    exact = variance(qasm3.dumps(circuit), observable, names)
    expected = qiskit_reference.variances(circuit, terms)
    assert list(map(float, exact.values())) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("seed", range(6, 20))
def test_a_random_export_agrees_with_quadrature(seed):
    assert_agrees(*random_circuit(random.Random(seed)))


def test_a_parameter_shared_by_a_whole_layer():
    circuit, gamma, beta = QuantumCircuit(4), Parameter("γ"), Parameter("β")
    circuit.h(range(4))
    for q in range(4):
        circuit.rzz(gamma, q, (q + 1) % 4)
    circuit.rx(beta, range(4))
    assert_agrees(circuit, [("ZZII", 1), ("IZZI", 1), ("YIYI", 0.5)])


def test_a_half_angle_is_averaged_from_minus_pi_to_pi():
    # The gradient is cos(t/2)/2, whose mean is 1/π.
    (value,) = variance(HEAD + "ry(t/2) q[0];", "XI", "t").values()
    assert str(value) == "1/8 - 1/pi**2"


@pytest.mark.parametrize(
    ("body", "observable"),
    [
        ("h q; cz q[0], q[1]; rx(t) q[0]; rx(s) q[1];", "ZZ"),
        ("ry(2*t) q[0]; t q[0]; cx q[0], q[1]; rx(s) q[1];", "XY - 0.5*ZI"),
        ("ry(t) q[0]; cx q[0], q[1]; rx(t) q[1]; ry(s + 1/3) q[0];", "ZZ"),
        ("h q; cp(t) q[0], q[1]; ry(s) q[1];", "XZ"),
        ("h q; crz(t) q[0], q[1]; rz(s) q[1];", "YI + XX"),
    ],
)
def test_the_semantics_gives_the_variance_diagram_the_same_value(body, observable):
    circuit = parse_circuit(HEAD + body)
    value, terms = variance(circuit, observable)["t"], parse_observable(observable, 2)
    assert value
    rules = (variance_rule(circuit, terms, "t", claim) for claim in (value, 2 * value))
    verdicts = [verifier.check(verifier.loads(dump([rule])))[0].verdict for rule in rules]
    assert verdicts == ["sound", "unsound"]


def test_too_large_a_contraction_is_refused_before_it_starts(monkeypatch):
    monkeypatch.delattr(Trellis, "contract")
    with pytest.raises(Undecided, match=r"table of 2\^\d+ entries needs an estimated .* of memory"):
        variance(ansatz("sim2", 40, 25), "Z...", "t0")


def test_little_memory_changes_no_value(monkeypatch):
    circuit = ansatz("sim2", 7, 7)
    roomy = variance(circuit, "Z...")
    monkeypatch.setattr(limits, "VARIANCE_BYTES", 1 << 21)
    assert variance(circuit, "Z...") == roomy


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("zxi", {"ZXI": 1}),
        ("-0.1*ZZI + 1/3 XIX − 2e-1*ZZI", {"ZZI": Fraction(-3, 10), "XIX": Fraction(1, 3)}),
        ("Z0 X2 + -Y1", {"ZIX": 1, "IYI": -1}),
        ("XI... + Z...", {"XII": 1, "ZZZ": 1}),
        ("ZZZ - ZZZ", {}),
    ],
)
def test_observables(text, terms):
    assert parse_observable(text, 3) == terms


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ZZ", "has 2 letters, but the circuit has 3 qubits"),
        ("ZAZ", "has 1 letters|cannot read"),
        ("ZZZ XXX", "cannot read"),
        ("", "cannot read"),
        ("Z3", "outside the circuit"),
        ("1/0*ZZZ", "divides by zero"),
    ],
)
def test_bad_observables(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_observable(text, 3)
