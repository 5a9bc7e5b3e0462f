"""Find the barren plateau of the paper's one-layer ansatz, and plot it in plateau.svg.

It ends with: each qubit multiplies the variance by 0.50
"""

from pathlib import Path

import verifier

scan = verifier.scan([verifier.ansatz("sim9", qubits) for qubits in range(2, 13)], "Z...")
for row in scan.rows:
    print(row.qubits, row.variance)

Path("plateau.svg").write_text(scan.svg("Circuit 9, one layer"), encoding="utf-8")
print(f"each qubit multiplies the variance by {scan.fit.decay:.2f}")
