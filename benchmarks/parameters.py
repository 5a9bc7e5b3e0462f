"""Rules with parameters on 6 boundary wires, against dense SymPy matrices with `simplify`.

    python benchmarks/parameters.py

Each rule is a pair of three-qubit circuits. Times are CPU seconds in this process, after imports.
Ours includes reading the rule's text.
"""

import time

import sympy

import verifier

QUBITS = 3
GADGET = "cx 0 1; cx 1 2; rz 2 {}; cx 1 2; cx 0 1"
MIRRORED = "cx 2 1; cx 1 0; rz 0 {}; cx 1 0; cx 2 1"
XX = "cx 0 1; rx 0 {}; cx 0 1"
HADAMARDS = "h 0; h 1; h 2"
LAYER = "rx 0 a; rz 1 b; rx 2 c; cx 0 1; cx 1 2; rz 0 b; rx 1 c; rz 2 a"
RULES = {
    "gadgets fuse": (f"{GADGET.format('a')}; {MIRRORED.format('b')}", GADGET.format("a+b")),
    "gadgets commute": (
        f"{GADGET.format('a')}; {XX.format('b')}; rx 2 c",
        f"{XX.format('b')}; {MIRRORED.format('a')}; rx 2 c",
    ),
    "colour change": (
        f"{HADAMARDS}; rz 0 a; cx 0 1; rx 1 b; cx 1 2; rz 2 c; rx 0 c; {HADAMARDS}",
        "rx 0 a; cx 1 0; rz 1 b; cx 2 1; rx 2 c; rz 0 c",
    ),
    "a layer commutes": (
        LAYER,
        "rx 0 a; rz 1 b; rz 0 b; cx 0 1; cx 1 2; rx 2 c; rz 2 a; rx 1 c",
    ),
    "a wrong sign": (
        f"rx 2 c; {GADGET.format('a')}; {XX.format('b')}",
        f"rx 2 c; {GADGET.format('a')}; {XX.format('-b')}",
    ),
}


def gates(circuit: str) -> list[list[str]]:
    return [gate.split() for gate in circuit.split(";")]


def notation(circuit: str) -> str:
    ends, nodes = [f"x{q}" for q in range(QUBITS)], []

    def on(qubit: str) -> str:
        old, ends[int(qubit)] = ends[int(qubit)], f"w{len(nodes)}_{qubit}"
        return f"{old}, {ends[int(qubit)]}"

    for kind, qubit, *rest in gates(circuit):
        if kind == "cx":
            nodes.append(f"Z({on(qubit)}, c{len(nodes)}) Pink({on(rest[0])}, c{len(nodes)})")
        elif kind == "h":
            nodes.append(f"H({on(qubit)})")
        else:
            nodes.append(f"{kind[1].upper()}[{rest[0]}]({on(qubit)})")
    return " ".join([*nodes, *(f"Id({end}, y{q})" for q, end in enumerate(ends))])


def dense(circuit: str) -> sympy.Matrix:
    hadamard = sympy.Matrix([[1, 1], [1, -1]]) / sympy.sqrt(2)
    symbols = {name: sympy.Symbol(name, real=True) for name in "abc"}

    def placed(factors: dict[str, sympy.Matrix]) -> sympy.Matrix:
        return sympy.kronecker_product(*(factors.get(str(q), sympy.eye(2)) for q in range(QUBITS)))

    total = sympy.eye(2**QUBITS)
    for kind, qubit, *rest in gates(circuit):
        if kind == "cx":
            flip = {qubit: sympy.diag(0, 1), rest[0]: sympy.Matrix([[0, 1], [1, 0]])}
            gate = placed({qubit: sympy.diag(1, 0)}) + placed(flip)
        elif kind == "h":
            gate = placed({qubit: hadamard})
        else:
            turn = sympy.diag(1, sympy.exp(sympy.I * sympy.parse_expr(rest[0], symbols)))
            gate = placed({qubit: turn if kind == "rz" else hadamard * turn * hadamard})
        total = gate * total
    return total


def ours(left: str, right: str) -> bool:
    wires = [", ".join(f"{side}{q}" for q in range(QUBITS)) for side in "xy"]
    params = dict.fromkeys("abc", "real")
    sides = notation(left), notation(right)
    (result,) = verifier.check(
        verifier.rule(*sides, params=params, inputs=wires[0], outputs=wires[1])
    )
    return {"sound": True, "unsound": False}[result.verdict]


def theirs(left: str, right: str) -> bool:
    return sympy.simplify(dense(left) - dense(right)) == sympy.zeros(2**QUBITS)


def main() -> None:
    totals = {ours: 0.0, theirs: 0.0}
    for method in totals:
        method("rz 0 a; h 1", "rx 0 a")  # imports
    for name, sides in RULES.items():
        line = f"{name:18}"
        for method, label in ((ours, "zxv"), (theirs, "SymPy")):
            start = time.process_time()
            equal = method(*sides)
            seconds = time.process_time() - start
            totals[method] += seconds
            line += f"  {label} {seconds:7.4f} s ({'equal' if equal else 'apart'})"
        print(line, flush=True)
    print(f"SymPy takes {totals[theirs] / totals[ours]:.0f} times as long")


if __name__ == "__main__":
    main()
