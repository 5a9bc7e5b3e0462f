"""The OpenQASM reader, against the matrices of the circuits that Qiskit exported."""

import codecs

import numpy as np
import openqasm3
import pytest
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit import Gate, Parameter, library
from qiskit.quantum_info import Operator, SparsePauliOp

from verifier import InputError
from verifier.formats.qasm.circuit import PI, RADIAN, Cnot, Hadamard
from verifier.formats.qasm.reader import parse_circuit, read_circuit
from verifier.formats.qasm.syntax import statements

STANDARD = library.get_standard_gate_name_mapping()
HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\ninput float[64] t;\nqubit[3] q;\n'


def unitary(circuit, values):
    units, index = {PI: np.pi, RADIAN: 1, **values}, np.arange(2**circuit.qubits)
    matrix = np.eye(len(index), dtype=complex)
    for gate in circuit.gates:
        bits = [index >> qubit & 1 for qubit in gate.qubits]
        if isinstance(gate, Hadamard):
            flipped = matrix[index ^ 1 << gate.qubits[0]]
            matrix = (flipped + matrix * (1 - 2 * bits[0])[:, None]) / np.sqrt(2)
        elif isinstance(gate, Cnot):
            matrix = matrix[index ^ bits[0] << gate.qubits[1]]
        else:
            angle = float(gate.multiple) * units[gate.unit]
            matrix = matrix * np.exp(1j * angle * np.prod(bits, axis=0))[:, None]
    return matrix


def assert_read_as(text, circuit):
    """Qiskit declares its inputs in the order of `circuit.parameters`."""
    read, values = parse_circuit(text), 0.37 + 0.61 * np.arange(circuit.num_parameters)
    found = unitary(read, dict(zip(read.parameters, values, strict=True)))
    assert Operator(found).equiv(Operator(circuit.assign_parameters(values)))


@pytest.mark.parametrize(
    "name", [name for name, gate in STANDARD.items() if isinstance(gate, Gate) and gate.num_qubits]
)
def test_each_of_qiskits_standard_gates(name):
    circuit = QuantumCircuit(STANDARD[name].num_qubits)
    circuit.append(STANDARD[name], circuit.qubits[::-1])
    assert_read_as(qasm3.dumps(circuit), circuit)


def nested():
    inner, outer = QuantumCircuit(2, name="block"), QuantumCircuit(4)
    inner.ry(Parameter("a") * 2 - 0.25, 0)
    inner.cx(0, 1)
    outer.append(inner.to_gate(), [2, 0])
    outer.barrier()
    outer.append(inner.to_gate().control(1), [3, 1, 2])
    outer.mcx([0, 1, 3], 2)
    return outer


@pytest.mark.parametrize(
    "make",
    [
        nested,
        lambda: library.efficient_su2(3, reps=1),
        lambda: library.real_amplitudes(3, reps=2, entanglement="circular"),
        lambda: library.excitation_preserving(3, reps=1),
        lambda: library.qaoa_ansatz(SparsePauliOp(["ZZI", "IZZ"], [1, 0.5]), reps=2),
        lambda: transpile(library.efficient_su2(3, reps=1), basis_gates=["rz", "sx", "cz"]),
    ],
)
def test_qiskits_library_circuits(make):
    circuit = make()
    assert_read_as(qasm3.dumps(circuit), circuit)


@pytest.mark.parametrize(
    ("text", "plainly"),
    [
        ("h q;", "h q[0]; h q[1]; h q[2];"),
        ("for int i in [0:1] { cx q[i], q[i + 1]; }", "cx q[0], q[1]; cx q[1], q[2];"),
        ("let r = q[1:2]; rx(t) r[-1];", "rx(t) q[2];"),
        ("ctrl @ ry(t) q[0], q[2];", "cry(t) q[0], q[2];"),
        ("negctrl @ x q[0], q[1];", "cx q[0], q[1]; x q[1];"),
        ("ctrl @ gphase(t) q[1];", "p(t) q[1];"),
        ("inv @ pow(2) @ t q[0]; pow(0.5) @ x q[1];", "sdg q[0]; sx q[1];"),
        ("const float a = tau / 8; rz(2 * (t - a)) q[0];", "rz(t) q[0]; rz(t) q[0]; sdg q[0];"),
        ("rx(−t) q[0];", "inv @ rx(t) q[0];"),
    ],
)
def test_forms_that_people_write(text, plainly):
    first, second = (unitary(parse_circuit(HEAD + body), {"t": 0.7}) for body in (text, plainly))
    assert Operator(first).equiv(Operator(second))


def test_the_quick_mode_gives_the_reference_parsers_tree():
    text = HEAD + "gate g(a) b { rx(-a / 2) b; } for int i in [0:1] { ctrl @ g(t) q[i], q[2]; }"
    assert statements(text) == openqasm3.parse(text).statements


def test_a_rounded_multiple_of_pi_is_that_multiple():
    assert parse_circuit(HEAD + f"rz({np.pi / 3}) q[0];") == parse_circuit(HEAD + "rz(pi/3) q[0];")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("bit[3] c; c = measure q;", "measurement is not supported"),
        ("bit c = measure q[0];", "measurement is not supported"),
        ("reset q[0];", "reset is not supported"),
        ("bit c; if (c) x q[0];", "classical control"),
        ("while (true) { x q; }", "a while loop"),
        ("rx(t * t) q[0];", "cannot take t \\* t exactly"),
        ("rx(sin(t)) q[0];", "cannot take sin"),
        ("rx(s) q[0];", "s is not declared"),
        ("rx(1 / 0) q[0];", "divides by zero"),
        ("rx q[0];", "rx takes 1 angles and 1 qubits"),
        ("foo q[0];", "the gate foo is not defined"),
        ("x q[3];", "outside a register of 3"),
        ("cx q[0], q[0];", "same qubit twice"),
        ("gate g a { g a; } g q[0];", "defined by itself"),
        ('include "mine.inc";', "cannot include mine.inc"),
        ("rx(t q[0];", "not valid OpenQASM 3"),
        ("x q[0]; ?", "not valid OpenQASM 3"),
        ("qubit[99999] r;", "more than 20000 qubits"),
        ("pow(1000000000) @ x q[0];", "unrolls to more than"),
    ],
)
def test_a_refusal_has_its_line_and_cause(text, cause, capsys):
    with pytest.raises(InputError, match=cause) as refusal:
        parse_circuit(HEAD + text, "a.qasm")
    assert (refusal.value.file, refusal.value.line) == ("a.qasm", 5)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: ("// café\n" + text).encode("cp1252"),
        lambda text: text.replace('"stdgates.inc"', "“stdgates.inc”").replace(" ", "\xa0").encode(),
    ],
)
def test_files_as_they_are_saved(saved, tmp_path):
    text = HEAD + "rx(t) q[0];\n"
    (tmp_path / "a.qasm").write_bytes(saved(text))
    assert read_circuit(tmp_path / "a.qasm").gates == parse_circuit(text).gates


def test_a_name_in_an_unknown_code_page_is_not_guessed(tmp_path):
    (tmp_path / "a.qasm").write_bytes((HEAD + "/* θ\n*/ input float θ;").encode("cp1253"))
    with pytest.raises(InputError, match="a.qasm:6: .* save the file as UTF-8"):
        read_circuit(tmp_path / "a.qasm")
