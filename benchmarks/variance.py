"""The exact variance against a 1,000-sample PennyLane estimate, on circuit 9 of Sim et al.

    python benchmarks/variance.py [--alone]

Both start from OpenQASM text or a built QNode, after one small run that loads their modules. Times
are CPU seconds on one thread; ours is the median of five runs, each of which reads the QASM afresh.
With --alone PennyLane is left out. The exit status is 1 if a target is missed.
"""

import os
import resource
import sys
import time
from fractions import Fraction
from statistics import median

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import verifier  # noqa: E402

QUBITS, SAMPLES = 12, 1000
TARGETS = {1: 100, 3: 10}  # by the number of layers
MEMORY = 2 * 1024**3


def qasm(qubits: int, layers: int) -> str:
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";']
    lines += [f"input float[64] t{k};" for k in range(qubits * layers)]
    lines.append(f"qubit[{qubits}] q;")
    for layer in range(layers):
        lines += [f"h q[{q}];" for q in range(qubits)]
        lines += [f"cz q[{q}], q[{q + 1}];" for q in range(qubits - 1)]
        lines += [f"rx(t{layer * qubits + q}) q[{q}];" for q in range(qubits)]
    return "\n".join(lines)


def exact(qubits: int, layers: int, runs: int = 5) -> tuple[float, Fraction]:
    text, times = qasm(qubits, layers), []
    for _ in range(runs):
        start = time.process_time()
        value = verifier.variance(text, "Z...", "t0")["t0"]
        times.append(time.process_time() - start)
    return median(times), value


def estimate(layers: int, samples: int) -> tuple[float, float]:
    """By the parameter-shift rule in the one parameter: two runs of the circuit for each sample."""
    import numpy as np
    import pennylane as qml

    observable = qml.prod(*map(qml.Z, range(QUBITS)))

    @qml.qnode(qml.device("lightning.qubit", wires=QUBITS), diff_method=None)
    def energy(angles):
        for layer in angles:
            for q in range(QUBITS):
                qml.Hadamard(q)
            for q in range(QUBITS - 1):
                qml.CZ([q, q + 1])
            for q in range(QUBITS):
                qml.RX(layer[q], q)
        return qml.expval(observable)

    shift = np.zeros((layers, QUBITS))
    shift[0, 0] = np.pi / 2
    points = np.random.default_rng(1).uniform(-np.pi, np.pi, (samples, layers, QUBITS))
    start = time.process_time()
    gradients = [(energy(point + shift) - energy(point - shift)) / 2 for point in points]
    return time.process_time() - start, float(np.var(gradients))


def main() -> int:
    exact(2, 1, runs=1)
    ours = {layers: exact(QUBITS, layers) for layers in TARGETS}
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    print(f"peak memory, before PennyLane is loaded: {peak / 2**20:.0f} MiB")
    met = peak < MEMORY
    for layers, (seconds, value) in ours.items():
        print(f"{QUBITS} qubits, depth {layers}: {value} in {seconds * 1000:.1f} ms")
        if "--alone" not in sys.argv:
            estimate(layers, 2)
            theirs, guess = estimate(layers, SAMPLES)
            met &= theirs / seconds >= TARGETS[layers]
            print(
                f"  PennyLane: {theirs:.1f} s, {abs(guess / value - 1):.0%} off; "
                f"{theirs / seconds:.0f} times ours (target {TARGETS[layers]})"
            )
    for qubits in (250, 500, 1000, 2000):
        seconds, value = exact(qubits, 1, runs=1)
        met &= value == Fraction(1, 2**qubits)
        print(f"{qubits} qubits, depth 1: {seconds:.2f} s, {seconds / qubits * 1e3:.2f} ms a qubit")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
