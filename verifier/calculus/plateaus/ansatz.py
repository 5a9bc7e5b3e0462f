"""Circuits of Sim, Johnson and Aspuru-Guzik, "Expressibility and entangling capability of
parameterized quantum circuits for hybrid quantum-classical algorithms" (2019)."""

import re
from collections.abc import Iterator

from verifier import limits
from verifier.errors import InputError
from verifier.formats.qasm.circuit import Angle, Circuit, Gate
from verifier.formats.qasm.gates import CONTROLLED, ROTATIONS, standard

LADDERS = {"sim1": None, "sim2": "cx", "sim3": "crz", "sim4": "crx"}
ANSATZES = (*LADDERS, "sim9")


def layer(name: str, qubits: int) -> Iterator[tuple[str, tuple[int, ...]]]:
    """The gates of one layer, by their OpenQASM names."""
    if name == "sim9":
        yield from (("h", (q,)) for q in range(qubits))
        yield from (("cz", (q, q + 1)) for q in range(qubits - 1))
        yield from (("rx", (q,)) for q in range(qubits))
        return
    yield from ((gate, (q,)) for q in range(qubits) for gate in ("rx", "rz"))
    if ladder := LADDERS[name]:
        yield from ((ladder, (q, q - 1)) for q in range(qubits - 1, 0, -1))


def ansatz(name: str, qubits: int, layers: int = 1) -> Circuit:
    """Its parameters are t0, t1, …, in the order of the gates."""
    name = re.sub(r"^(sim|circuit)?[-_ ]?(?=\d+$)", "sim", name.strip().lower())
    if name not in ANSATZES:
        raise InputError(f"there is no ansatz {name}; choose from {', '.join(ANSATZES)}")
    if not 0 < qubits <= limits.QUBITS or not 0 < 3 * qubits * layers <= limits.CIRCUIT_STEPS:
        raise InputError(
            f"an ansatz takes 1 to {limits.QUBITS} qubits, and from 1 layer up to "
            f"{limits.CIRCUIT_STEPS} gates"
        )
    names: list[str] = []
    gates: list[Gate] = []
    for gate, on in list(layer(name, qubits)) * layers:
        _, base = CONTROLLED.get(gate, (0, gate))
        if base in ROTATIONS:
            names.append(f"t{len(names)}")
        gates += standard(base, [Angle.of(names[-1])] if base in ROTATIONS else [], on)
    return Circuit(qubits, tuple(names), tuple(gates), name)
