"""The gates of `stdgates.inc`, with the global phases that a `ctrl @` makes visible."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from verifier.formats.qasm.circuit import Angle, Cnot, Gate, Hadamard, inverse, phases

HALF = Fraction(1, 2)
HALF_TURN = Angle(Fraction(1))


class Turn(NamedTuple):
    """Multiplies the −1 eigenvector of X, Y, Z or H by exp(i·angle), and all by exp(i·overall)."""

    axis: str
    angle: Angle
    overall: Angle = Angle()


def _euler(theta: Angle, phi: Angle, lam: Angle, overall: Angle) -> list[Turn]:
    return [Turn("Z", lam), Turn("Y", theta, overall), Turn("Z", phi)]


def _special(theta: Angle, phi: Angle, lam: Angle) -> list[Turn]:
    return _euler(theta, phi, lam, (theta + phi + lam) * -HALF)


def _qiskit_u(theta: Angle, phi: Angle, lam: Angle) -> list[Turn]:
    return _euler(theta, phi, lam, theta * -HALF)


# The axis and the half turns of each gate whose eigenvalues are 1 and one other.
PAULIS = {"x": ("X", 1), "y": ("Y", 1), "z": ("Z", 1), "h": ("H", 1), "id": ("Z", 0)}
ROOTS = {"s": ("Z", HALF), "sx": ("X", HALF), "t": ("Z", HALF / 2)}
TURNS: dict[str, tuple[str, Fraction | int]] = {**PAULIS, **ROOTS}
TURNS |= {f"{name}dg": (axis, -turns) for name, (axis, turns) in ROOTS.items()}

# The number of angles that each takes, and its turns.
ROTATIONS: dict[str, tuple[int, Callable[..., list[Turn]]]] = {
    "rx": (1, lambda angle: [Turn("X", angle, angle * -HALF)]),
    "ry": (1, lambda angle: [Turn("Y", angle, angle * -HALF)]),
    "rz": (1, lambda angle: [Turn("Z", angle, angle * -HALF)]),
    **dict.fromkeys(("p", "phase", "u1"), (1, lambda angle: [Turn("Z", angle)])),
    "U": (3, lambda theta, phi, lam: _euler(theta, phi, lam, Angle())),
    "u": (3, _qiskit_u),
    "u2": (2, lambda phi, lam: _special(HALF_TURN * HALF, phi, lam)),
    "u3": (3, _special),
}

# The number of controls, and the gate that they control.
CONTROLLED = {
    f"c{name}": (1, name) for name in ("x", "y", "z", "h", "p", "phase", "u1", "rx", "ry", "rz")
}
CONTROLLED |= {"CX": (1, "x"), "ccx": (2, "x"), "ccz": (2, "z"), "cs": (1, "s"), "csx": (1, "sx")}

# The last four are not in stdgates.inc, but files written by hand often take them for granted.
COMPOSITE = {
    "swap": "gate swap a, b { cx a, b; cx b, a; cx a, b; }",
    "cswap": "gate cswap a, b, c { cx c, b; ccx a, b, c; cx c, b; }",
    "cu": "gate cu(r, f, l, g) a, b { p(g) a; ctrl @ u(r, f, l) a, b; }",
    "rzz": "gate rzz(r) a, b { cx a, b; rz(r) b; cx a, b; }",
    "rxx": "gate rxx(r) a, b { cx a, b; rx(r) a; cx a, b; }",
    "ryy": "gate ryy(r) a, b { cy a, b; ry(r) a; cy a, b; }",
    "rzx": "gate rzx(r) a, b { cz a, b; rx(r) b; cz a, b; }",
}


def _to_z_axis(axis: str, qubit: int) -> list[Gate]:
    match axis:
        case "X":
            return [Hadamard((qubit,))]
        case "Y":
            return [*phases((qubit,), HALF_TURN * -HALF), Hadamard((qubit,))]
        case "H":
            return turn(Turn("Y", HALF_TURN * Fraction(-1, 4)), qubit)
    return []


def turn(step: Turn, qubit: int, controls: tuple[int, ...] = ()) -> list[Gate]:
    overall = phases(controls, step.overall)
    if step.angle == HALF_TURN and (step.axis, len(controls)) == ("H", 0):
        return [Hadamard((qubit,))]
    if step.angle == HALF_TURN and (step.axis, len(controls)) == ("X", 1):
        return [Cnot((controls[0], qubit)), *overall]
    core = phases((*controls, qubit), step.angle)
    # The change of axis undoes itself, so it needs no control.
    frame = _to_z_axis(step.axis, qubit) if core else []
    return [*frame, *core, *overall, *inverse(frame)]


def standard(
    name: str, angles: Sequence[Angle], qubits: Sequence[int], root: Fraction | int = 1
) -> list[Gate]:
    """A gate of TURNS (to the power `root`) or ROTATIONS on the last qubit; the rest control it."""
    if name in TURNS:
        axis, half_turns = TURNS[name]
        steps = [Turn(axis, HALF_TURN * (half_turns * root))]
    else:
        steps = ROTATIONS[name][1](*angles)
    return [gate for step in steps for gate in turn(step, qubits[-1], tuple(qubits[:-1]))]
