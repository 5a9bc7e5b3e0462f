"""The exact variance of each gradient of a circuit. From Qiskit, pass `qasm3.dumps(circuit)`.

It ends with: shared 1/4
"""

import verifier

CIRCUIT = """
OPENQASM 3.0;
include "stdgates.inc";
input float[64] single;
input float[64] shared;
qubit[3] q;
ry(single) q[0];
cx q[0], q[1];
rx(shared) q[1];
cx q[1], q[2];
ry(shared) q[2];
"""

for name, value in verifier.variance(CIRCUIT, "IIZ + 0.5*XXI").items():
    print(name, value)
