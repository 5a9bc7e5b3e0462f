"""The variance diagram for two Pauli strings, in the Pauli basis, from the last gate back."""

from collections.abc import Collection, Sequence

from verifier.calculus.plateaus.parameters import Parameter
from verifier.calculus.plateaus.tables import Moment, Table, Tables
from verifier.calculus.plateaus.trellis import Form, Network, Site
from verifier.formats.qasm.circuit import Cnot, Gate, Hadamard, Phase


class _Vanishes(Exception):
    """The network is zero."""


def network(
    gates: Sequence[Gate],
    found: dict[str, Parameter],
    tables: Tables,
    strings: tuple[str, str],
    wanted: Collection[str],
    moment: Moment,
) -> Network | None:
    """None if it is plainly zero. A shared parameter must be wanted by itself.

    The strings are taken as products of X^x Z^z, and so without a factor i for each Y.
    """
    builder = _Builder(found, tables, strings, wanted, moment)
    try:
        builder.run(gates)
    except _Vanishes:
        return None
    return builder.network if any(site.parameter for site in builder.network.sites) else None


class _Builder:
    def __init__(
        self,
        found: dict[str, Parameter],
        tables: Tables,
        strings: tuple[str, str],
        wanted: Collection[str],
        moment: Moment,
    ) -> None:
        self.found, self.tables, self.wanted, self.moment = found, tables, wanted, moment
        self.x = [[int(letter in "XY") for letter in string] for string in strings]
        self.z = [[int(letter in "YZ") for letter in string] for string in strings]
        self.network = Network([], [], 0)
        self.registers: dict[str, list[list[Form]]] = {}
        # Where no gadget ties the copies together, it can pay to contract one after the other.
        self.together = any(parameter.local for parameter in found.values())

    def run(self, gates: Sequence[Gate]) -> None:
        for gate in reversed(gates):
            if isinstance(gate, Cnot):
                control, target = gate.qubits
                for x, z in zip(self.x, self.z, strict=True):
                    x[target] ^= x[control]
                    z[control] ^= z[target]
            elif isinstance(gate, Hadamard):
                self.hadamard(gate.qubits[0])
            elif gate.unit in self.found:
                self.rotation(gate, self.found[gate.unit])
            else:
                for copies in self.groups(gate.qubits):
                    if any(self.x[copy][q] for copy in copies for q in gate.qubits):
                        signs = tuple(1 - 2 * copy for copy in copies)
                        table = self.tables.fixed(len(gate.qubits), gate.multiple, gate.unit, signs)
                        self.diagonal(table, gate.qubits, copies)
        for form in {*self.x[0], *self.x[1]}:
            self.require(form)

    def groups(self, qubits: tuple[int, ...]) -> list[tuple[int, ...]]:
        return [(0, 1)] if self.together and len(qubits) <= 2 else [(0,), (1,)]

    def hadamard(self, qubit: int) -> None:
        x, z = self.x, self.z
        for copies in self.groups((qubit,)):
            inputs = [part[copy][qubit] for copy in copies for part in (x, z)]
            if any(inputs) and inputs[:2] != inputs[2:]:  # else the signs are 1, or cancel
                self.apply(self.tables.hadamard(len(copies)), inputs, (qubit,), copies)
        for copy in (0, 1):
            x[copy][qubit], z[copy][qubit] = z[copy][qubit], x[copy][qubit]

    def rotation(self, gate: Phase, parameter: Parameter) -> None:
        name = gate.unit
        moment = self.moment if name in self.wanted else 0
        if name not in self.registers:
            self.registers[name] = []
            qubits = parameter.qubits
            if parameter.local:
                moved = tuple((tuple(map(qubits.index, on)), k) for on, k in parameter.occurrences)
                table = self.tables.local(Parameter(parameter.unit, moved, True), moment)
                self.diagonal(table, qubits, (0, 1), name=name)
            else:
                table = self.tables.register(parameter, moment)
                bits = self.apply(table, [], gate.qubits, (0, 1), name)
                self.registers[name] = [bits[: parameter.register], bits[-parameter.register :]]
        for copy, register in enumerate(self.registers[name]):
            multiple = int(gate.multiple / parameter.unit) * (1 - 2 * copy)
            table = self.tables.occurrence(len(gate.qubits), multiple, len(register))
            self.diagonal(table, gate.qubits, (copy,), register)

    def diagonal(
        self,
        table: Table,
        qubits: tuple[int, ...],
        copies: tuple[int, ...],
        register: Sequence[Form] = (),
        name: str | None = None,
    ) -> None:
        wires = [(copy, qubit) for copy in copies for qubit in qubits]
        inputs = [*(self.x[copy][qubit] for copy, qubit in wires), *register]
        changes = self.apply(table, inputs, qubits, copies, name)
        for (copy, qubit), change in zip(wires, changes, strict=True):
            self.z[copy][qubit] ^= change

    def apply(
        self,
        table: Table,
        inputs: list[Form],
        qubits: tuple[int, ...],
        copies: tuple[int, ...],
        name: str | None = None,
    ) -> list[Form]:
        """Adds a table to the network, and gives the forms of its outputs."""
        forms, pattern = _independent(inputs)
        transfer = table.transfer(pattern)
        if transfer is None:
            raise _Vanishes
        forms += [2 << self.network.variables + k for k in range(transfer.new)]
        self.network.variables += transfer.new
        for mask in transfer.constraints:
            self.require(_combined(forms, mask))
        if transfer.values is not None:
            bits = [_combined(forms, mask) for mask in transfer.bits]
            name = name if len(transfer.values) == 2 else None
            copy = copies[0] + copies[-1]
            self.network.sites.append(Site(transfer.values, bits, name, qubits, copy))
        return [_combined(forms, mask) for mask in transfer.outputs]

    def require(self, form: Form) -> None:
        if form == 1:
            raise _Vanishes
        if form:
            self.network.constraints.append(form)


def _independent(forms: list[Form]) -> tuple[list[Form], tuple[int, ...]]:
    """1 and some independent ones of the forms, and each form as a mask of those."""
    chosen, pattern = [1], []
    reduced: list[tuple[Form, int]] = []
    for form in forms:
        rest, mask = form, 0
        for row, its_mask in reduced:
            if rest ^ row < rest:
                rest, mask = rest ^ row, mask ^ its_mask
        if rest > 1:
            pattern.append(1 << len(chosen))
            reduced.append((rest, mask ^ pattern[-1]))
            chosen.append(form)
        else:
            pattern.append(mask | rest)
    return chosen, tuple(pattern)


def _combined(forms: list[Form], mask: int) -> Form:
    total = 0
    for k, form in enumerate(forms):
        if mask >> k & 1:
            total ^= form
    return total
