"""Circuits over three gates, to which every OpenQASM gate reduces, and their angles."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True, slots=True)
class Angle:
    """`half_turns`·π + `radians` + a rational multiple of each of some parameters."""

    half_turns: Fraction = Fraction(0)
    radians: Fraction = Fraction(0)
    multiples: tuple[tuple[str, Fraction], ...] = ()

    @staticmethod
    def of(parameter: str) -> Angle:
        return Angle(multiples=((parameter, Fraction(1)),))

    def __add__(self, other: Angle) -> Angle:
        total = dict(self.multiples)
        for name, multiple in other.multiples:
            total[name] = total.get(name, 0) + multiple
        multiples = tuple(term for term in total.items() if term[1])
        return Angle(self.half_turns + other.half_turns, self.radians + other.radians, multiples)

    def __mul__(self, factor: Fraction | int) -> Angle:
        multiples = tuple((name, multiple * factor) for name, multiple in self.multiples if factor)
        return Angle(self.half_turns * factor, self.radians * factor, multiples)


@dataclass(frozen=True, slots=True)
class Hadamard:
    qubits: tuple[int]


@dataclass(frozen=True, slots=True)
class Cnot:
    qubits: tuple[int, int]  # the control, then the target


@dataclass(frozen=True, slots=True)
class Phase:
    """Multiplies by exp(i·angle) where all its qubits are 1.

    The angle is `multiple` times its `unit`: a parameter's name, PI or RADIAN.
    """

    qubits: tuple[int, ...]
    multiple: Fraction
    unit: str


PI, RADIAN = "π", "1"  # neither can name a parameter
Gate = Hadamard | Cnot | Phase


@dataclass(frozen=True)
class Circuit:
    """Gates in the order in which they act on |0…0⟩. The global phase is not kept."""

    qubits: int
    parameters: tuple[str, ...]
    gates: tuple[Gate, ...]
    name: str = ""  # its file, or its ansatz


def phases(qubits: tuple[int, ...], angle: Angle) -> list[Gate]:
    """A controlled phase, as one gate for each part of its angle."""
    parts = (*angle.multiples, (PI, angle.half_turns % 2), (RADIAN, angle.radians))
    return [Phase(qubits, multiple, unit) for unit, multiple in parts if multiple and qubits]


def inverse(gates: Iterable[Gate]) -> list[Gate]:
    undone = [Phase(g.qubits, -g.multiple, g.unit) if isinstance(g, Phase) else g for g in gates]
    return undone[::-1]
