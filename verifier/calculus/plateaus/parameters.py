"""Where a circuit's parameters occur, and which gates an observable can see."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, lcm, prod

from verifier import limits
from verifier.calculus.integration import common_unit
from verifier.calculus.plateaus.lanes import Shape
from verifier.calculus.plateaus.observables import Observable
from verifier.calculus.plateaus.trellis import Form, transpose
from verifier.errors import Undecided
from verifier.formats.qasm.circuit import PI, RADIAN, Cnot, Gate, Hadamard, Phase

_LOCAL_QUBITS = 3


@dataclass(frozen=True)
class Parameter:
    """A parameter t, whose phases are integer multiples of `unit`·t."""

    unit: Fraction
    occurrences: tuple[tuple[tuple[int, ...], int], ...]  # the qubits and multiple of each
    local: bool  # they are side by side on a few qubits, as in a controlled rotation

    @property
    def qubits(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(q for qubits, _ in self.occurrences for q in qubits))

    @property
    def periodic(self) -> bool:
        return self.unit.denominator == 1

    @property
    def single(self) -> bool:
        """Whether it is as the paper's section 5.1 assumes."""
        return self.periodic and len(self.occurrences) == 1

    @property
    def frequency(self) -> int:
        """A bound on the multiples of unit·t in the expectation value."""
        return sum(abs(multiple) for _, multiple in self.occurrences)

    @property
    def register(self) -> int:
        """The bits that tell apart the weights which the mean treats differently."""
        return (self.frequency * (2 if self.periodic else 4)).bit_length()


def parameters(gates: Sequence[Gate]) -> dict[str, Parameter]:
    found: dict[str, list[Phase]] = defaultdict(list)
    runs: dict[str, set[int]] = defaultdict(set)
    run = 0
    for gate in gates:
        if not isinstance(gate, Phase):
            run += 1
        elif gate.unit not in (PI, RADIAN):
            found[gate.unit].append(gate)
            runs[gate.unit].add(run)
    result = {}
    for name, phases in found.items():
        unit = common_unit([gate.multiple for gate in phases])
        occurrences = tuple((gate.qubits, int(gate.multiple / unit)) for gate in phases)
        few = len({q for gate in phases for q in gate.qubits}) <= _LOCAL_QUBITS
        result[name] = Parameter(unit, occurrences, few and len(runs[name]) == 1)
        if result[name].frequency > limits.FREQUENCY:
            raise Undecided(
                f"the angles with {name} add up to more than {limits.FREQUENCY} times their "
                f"common measure, {unit}*{name}"
            )
    return result


def is_clifford(gate: Phase) -> bool:
    return gate.unit == PI and gate.multiple.denominator << len(gate.qubits) <= 4


def _pushed(
    gates: Sequence[Gate], strings: Sequence[str], branches: Callable[[Phase], bool]
) -> Iterator[tuple[Gate, list[Form], list[Form]]]:
    """The gates from last to first, each with the X and Z parts of the strings just after it.

    Bit k of a form belongs to string k, and each gate that `branches` adds unknown bits.
    """
    letters = list(zip(*strings, strict=True))
    x, z = (
        [sum(1 << k for k, letter in enumerate(column) if letter in part) for column in letters]
        for part in ("XY", "YZ")
    )
    unknown = 1 << len(strings)
    for gate in reversed(gates):
        yield gate, x, z
        a, b = gate.qubits[0], gate.qubits[-1]
        if isinstance(gate, Hadamard):
            x[a], z[a] = z[a], x[a]
        elif isinstance(gate, Cnot):
            x[b] ^= x[a]
            z[a] ^= z[b]
        elif not is_clifford(gate):
            for qubit in gate.qubits if branches(gate) else ():
                z[qubit] ^= unknown
                unknown <<= 1
        elif a != b:
            z[a] ^= x[b]
            z[b] ^= x[a]
        elif gate.multiple.denominator == 2:
            z[a] ^= x[a]


def light_cone(gates: Sequence[Gate], strings: Sequence[str]) -> list[Gate]:
    """The gates that do not cancel against their adjoints in the expectation value."""
    rotations = sum(len(g.qubits) for g in gates if isinstance(g, Phase) and not is_clifford(g))
    if rotations > limits.ROTATIONS:
        raise Undecided(f"the circuit has more than {limits.ROTATIONS} rotations")
    kept: list[Gate] = []
    for gate, x, z in _pushed(gates, strings, lambda gate: bool(kept) and kept[-1] is gate):
        if any(x[q] or (z[q] and not isinstance(gate, Phase)) for q in gate.qubits):
            kept.append(gate)
    return kept[::-1]


def interfering(
    gates: Sequence[Gate], found: dict[str, Parameter], strings: Sequence[str]
) -> list[list[str]]:
    """Classes of strings, such that the cross term of two from different classes is zero.

    At a single rotation the gadget needs the same X part in both copies, and changes both alike.
    """
    if len(strings) == 1:
        return [list(strings)]

    def branches(gate: Phase) -> bool:
        return not (len(gate.qubits) == 1 and gate.unit in found and found[gate.unit].single)

    tests = {
        x[gate.qubits[0]]
        for gate, x, _ in _pushed(gates, strings, branches)
        if isinstance(gate, Phase) and not branches(gate)
    }
    signatures = transpose([test for test in tests if not test >> len(strings)], len(strings))
    classes: dict[int, list[str]] = defaultdict(list)
    for string, signature in zip(strings, signatures, strict=True):
        classes[signature].append(string)
    return list(classes.values())


def shape(gates: Sequence[Gate], found: dict[str, Parameter], observable: Observable) -> Shape:
    """What can be said beforehand of the mean of a gradient, and of its square.

    In each copy, a phase on k qubits divides by 2^k; a single rotation's gadget divides by 2 in
    all. A conjugate of the expectation value is that of another unitary circuit, so the weights
    bound it, and Bernstein's inequality its gradient.
    """
    order, halvings = 4, 0
    radians: Counter[Fraction] = Counter()
    for gate in gates:
        if not isinstance(gate, Phase) or is_clifford(gate):
            continue
        lone = len(gate.qubits) == 1 and gate.unit in found and found[gate.unit].single
        halvings += 1 if lone else 2 * len(gate.qubits)
        if gate.unit == PI:
            order = lcm(order, 2 * gate.multiple.denominator)
        elif gate.unit == RADIAN:
            radians[abs(gate.multiple)] += 2
    # Over half a period, the mean of exp(i·m·unit·t) is sin(m·unit·π)/(m·unit·π).
    partial = [p for p in found.values() if not p.periodic]
    order = lcm(order, *(2 * p.unit.denominator for p in partial))
    sines = prod(2 * p.unit.numerator * lcm(*range(1, 2 * p.frequency + 1)) for p in partial)
    windows = prod(1 + ceil(2 * (2 * p.frequency).bit_length() / p.unit) for p in partial)
    scale = lcm(*(w.denominator for w in observable.values()), 1)
    scale *= lcm(*(p.unit.denominator for p in partial), 1)
    slope = max(p.unit * p.frequency for p in found.values()) * sum(map(abs, observable.values()))
    register = max((p.register for p in found.values() if not p.local), default=0)
    denominator = sines * scale**2 << halvings
    return Shape(
        order, radians, len(partial), denominator, ceil(slope) ** 2 * windows, 1 << register
    )
