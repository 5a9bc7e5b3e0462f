"""Variances in floating point, from Qiskit's own gate matrices and Gauss-Legendre quadrature."""

from itertools import product

import numpy as np
from numpy.polynomial import legendre
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, SparsePauliOp

POINTS = 40
NODES, WEIGHTS = legendre.leggauss(POINTS)
SLOPES = legendre.legval(NODES, legendre.legder(np.eye(POINTS))).T @ np.linalg.inv(
    legendre.legvander(NODES, POINTS - 1)
)


def variances(circuit, terms):
    """In the order of `circuit.parameters`. In each (string, weight), qubit 0 comes first."""
    parameters, width = list(circuit.parameters), circuit.num_qubits
    state = np.eye(2**width, 1, dtype=complex)
    for instruction in circuit.data:
        gate = QuantumCircuit(width)
        gate.append(instruction.operation, [circuit.find_bit(q).index for q in instruction.qubits])
        own = [p for p in parameters if p in gate.parameters]
        points = product(np.pi * NODES, repeat=len(own))
        bound = (gate.assign_parameters(dict(zip(own, point, strict=True))) for point in points)
        shape = [POINTS if p in own else 1 for p in parameters]
        state = np.reshape([Operator(g).data for g in bound], (*shape, 2**width, -1)) @ state
    observable = SparsePauliOp.from_list([(s[::-1], w) for s, w in terms]).to_matrix()
    energy = (state.conj() * (observable @ state)).sum(axis=(-2, -1)).real

    def mean(values):
        for _ in parameters:
            values = values @ WEIGHTS / 2
        return values

    gradients = (np.tensordot(SLOPES / np.pi, energy, (1, k)) for k in range(len(parameters)))
    return [mean(gradient**2) - mean(gradient) ** 2 for gradient in gradients]
