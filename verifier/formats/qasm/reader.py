"""Runs through the reference parser's tree of a unitary OpenQASM program, and lists its gates."""

import os
from collections import ChainMap
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from openqasm3 import ast, dumps

from verifier import limits
from verifier.errors import InputError
from verifier.formats.qasm import gates, syntax, values
from verifier.formats.qasm.circuit import Angle, Circuit, Gate, inverse, phases
from verifier.formats.qasm.values import Names
from verifier.formats.text import read_decoded

Registers = ChainMap[str, list[int]]
Call = ast.QuantumGate | ast.QuantumPhase

_NOT_UNITARY = {
    ast.QuantumMeasurementStatement: "measurement",
    ast.QuantumReset: "reset",
    ast.BranchingStatement: "classical control (if)",
    ast.SwitchStatement: "classical control (switch)",
    ast.WhileLoop: "a while loop",
}
_IDLE = (ast.QuantumBarrier, ast.DelayInstruction, ast.Pragma)


def read_circuit(path: str | os.PathLike[str]) -> Circuit:
    text, guessed = read_decoded(path)
    for line, code in enumerate(syntax.uncommented(text).split("\n") if guessed else (), 1):
        if any(char.isalpha() and not char.isascii() for char in code):
            cause = "in a code page, a letter could be Greek or not; save the file as UTF-8"
            raise InputError(cause, os.fspath(path), line)
    return parse_circuit(text, os.fspath(path))


def parse_circuit(text: str, file: str | None = None) -> Circuit:
    reader = _Reader()
    try:
        body = reader.block(syntax.statements(text), ChainMap(dict(values.CONSTANTS)), ChainMap())
        if not reader.qubits:
            raise InputError("the program declares no qubits")
    except InputError as error:
        raise InputError(error.cause, file or "<text>", error.line or reader.line) from None
    except RecursionError:
        raise InputError("the program is nested too deeply", file, reader.line) from None
    return Circuit(reader.qubits, tuple(reader.parameters), tuple(body), file or "")


@cache
def _composite(name: str) -> ast.QuantumGateDefinition | None:
    found = syntax.statements(gates.COMPOSITE.get(name, ""))
    return next((gate for gate in found if isinstance(gate, ast.QuantumGateDefinition)), None)


class _Reader:
    def __init__(self) -> None:
        self.qubits = 0
        self.physical: bool | None = None
        self.parameters: list[str] = []
        self.definitions: dict[str, ast.QuantumGateDefinition] = {}
        self.globals = ChainMap(values.CONSTANTS)
        self.calls: list[str] = []
        self.line: int | None = None
        self.steps = 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > limits.CIRCUIT_STEPS:
            raise InputError(f"the circuit unrolls to more than {limits.CIRCUIT_STEPS} steps")

    def block(
        self,
        statements: Sequence[ast.QASMNode],
        names: ChainMap[str, Angle],
        registers: Registers,
        controls: tuple[int, ...] = (),
    ) -> list[Gate]:
        body: list[Gate] = []
        self.spend(1 + len(statements))
        for statement in statements:
            if statement.span and not self.calls:
                self.line = statement.span.start_line
            match statement:
                case ast.QuantumGate() | ast.QuantumPhase():
                    body += self.call(statement, names, registers, controls)
                case ast.ForInLoop(set_declaration=ast.RangeDefinition() | ast.DiscreteSet()):
                    for value in values.members(statement.set_declaration, names):
                        bound = {statement.identifier.name: Angle(radians=Fraction(value))}
                        scope = names.new_child(bound), registers.new_child()
                        body += self.block(statement.block, *scope, controls)
                case ast.Box():
                    scope = names.new_child(), registers.new_child()
                    body += self.block(statement.body, *scope, controls)
                case _ if not isinstance(statement, _IDLE):
                    self.declare(statement, names, registers)
        return body

    def declare(
        self, statement: ast.QASMNode, names: ChainMap[str, Angle], registers: Registers
    ) -> None:
        def new(identifier: ast.Identifier) -> str:
            name = identifier.name
            if name in registers.maps[0] or {name, f"{name}[0]"} & names.maps[0].keys():
                raise InputError(f"{name} is declared twice")
            return name

        if len(names.maps) == 1:
            self.globals = names
        match statement:
            case ast.Include(filename="stdgates.inc" | "qelib1.inc"):
                pass
            case ast.Include():
                raise InputError(f"cannot include {statement.filename}: paste its gates in")
            case ast.QubitDeclaration():
                size = 1 if statement.size is None else _size(statement.size, names)
                registers[new(statement.qubit)] = list(range(self.qubits, self.qubits + size))
                self.grow(self.qubits + size, physical=False)
            case ast.AliasStatement():
                registers[new(statement.target)] = self.operand(statement.value, names, registers)
            case ast.QuantumGateDefinition():
                if statement.name.name in self.definitions:
                    raise InputError(f"the gate {statement.name.name} is defined twice")
                self.definitions[statement.name.name] = statement
            case ast.IODeclaration() if statement.io_identifier.name == "input":
                inputs = _inputs(new(statement.identifier), statement.type, names)
                self.spend(len(inputs))
                names.update({name: Angle.of(name) for name in inputs})
                self.parameters += inputs
            case ast.ClassicalDeclaration(init_expression=ast.QuantumMeasurement()):
                raise _not_unitary("measurement")
            case ast.IODeclaration() | ast.ClassicalDeclaration(init_expression=None):
                pass
            case ast.ClassicalDeclaration(type=ast.BitType() | ast.BoolType()):
                pass
            case ast.ConstantDeclaration() | ast.ClassicalDeclaration() if isinstance(
                value := statement.init_expression, ast.Expression
            ):
                if isinstance(statement.type, ast.IntType | ast.UintType):
                    values.integer(value, names)
                names[new(statement.identifier)] = values.angle(value, names)
            case _ if type(statement) in _NOT_UNITARY:
                raise _not_unitary(_NOT_UNITARY[type(statement)])
            case _:
                raise InputError(f"`{dumps(statement).splitlines()[0][:60]}` is not supported")

    def grow(self, qubits: int, physical: bool) -> None:
        if self.physical not in (None, physical):
            raise InputError("physical qubits such as $0 cannot be mixed with declared ones")
        if qubits > limits.QUBITS:
            raise InputError(f"the circuit has more than {limits.QUBITS} qubits")
        self.qubits, self.physical = max(self.qubits, qubits), physical

    def operand(self, expr: ast.QASMNode, names: Names, registers: Registers) -> list[int]:
        match expr:
            case ast.Identifier(name=name) if name.startswith("$") and not self.calls:
                self.grow(int(name[1:20]) + 1, physical=True)
                return [int(name[1:20])]
            case ast.Identifier(name=name) if name in registers:
                return registers[name]
            case ast.Concatenation():
                parts = [self.operand(part, names, registers) for part in (expr.lhs, expr.rhs)]
                self.spend(sum(map(len, parts)))
                return parts[0] + parts[1]
            case (
                ast.IndexedIdentifier(name=base, indices=[[index] | (ast.DiscreteSet() as index)])
                | ast.IndexExpression(
                    collection=ast.Identifier() as base,
                    index=[index] | (ast.DiscreteSet() as index),
                )
            ):
                whole = self.operand(base, names, registers)
                chosen = values.members(index, names, len(whole))
                if not chosen or not all(-len(whole) <= i < len(whole) for i in chosen):
                    raise InputError(f"{dumps(expr)} is outside a register of {len(whole)} qubits")
                return [whole[i] for i in chosen]
        raise InputError(f"{dumps(expr)} is not a declared qubit")

    def call(
        self, call: Call, names: Names, registers: Registers, controls: tuple[int, ...]
    ) -> list[Gate]:
        operands = [self.operand(qubit, names, registers) for qubit in call.qubits]
        sizes = {len(operand) for operand in operands} - {1}
        if len(sizes) > 1:
            raise InputError("a gate is applied to registers of different sizes")
        body: list[Gate] = []
        for i in range(max(sizes, default=1)):
            qubits = [operand[i % len(operand)] for operand in operands]
            if len(set(qubits)) < len(qubits):
                raise InputError("a gate is applied to the same qubit twice")
            body += self.modified(call, call.modifiers, names, qubits, controls)
        return body

    def modified(
        self,
        call: Call,
        modifiers: Sequence[ast.QuantumGateModifier],
        names: Names,
        qubits: list[int],
        controls: tuple[int, ...],
    ) -> list[Gate]:
        if not modifiers:
            return self.plain(call, names, qubits, controls, Fraction(1))
        kind, argument, rest = modifiers[0].modifier.name, modifiers[0].argument, modifiers[1:]
        if kind in ("ctrl", "negctrl"):
            count = 1 if argument is None else values.integer(argument, names)
            if not 0 < count <= len(qubits):
                raise InputError(f"{kind} needs {count} qubits, and the gate has {len(qubits)}")
            flipped = qubits[:count] if kind == "negctrl" else []
            flips = [gate for qubit in flipped for gate in gates.standard("x", (), [qubit])]
            inner = self.modified(call, rest, names, qubits[count:], (*controls, *qubits[:count]))
            return flips + inner + flips
        power = Fraction(-1) if argument is None else values.rational(argument, names)
        if power.denominator != 1:
            if rest:
                raise InputError("a fractional pow must stand next to its gate")
            return self.plain(call, names, qubits, controls, power)
        inner = self.modified(call, rest, names, qubits, controls)
        self.spend(abs(int(power)) * (1 + len(inner)))
        return (inner if power > 0 else inverse(inner)) * abs(int(power))

    def plain(
        self, call: Call, names: Names, qubits: list[int], controls: tuple[int, ...], root: Fraction
    ) -> list[Gate]:
        if isinstance(call, ast.QuantumPhase):
            if root != 1:
                raise InputError("a fractional pow of gphase is not supported")
            return phases(controls, values.angle(call.argument, names)) if controls else []
        name = call.name.name
        angles = [values.angle(argument, names) for argument in call.arguments]
        definition = self.definitions.get(name) or _composite(name)
        extra, base = gates.CONTROLLED.get(name, (0, name))
        if definition:
            shape = len(definition.arguments), len(definition.qubits)
        elif base in gates.TURNS or base in gates.ROTATIONS:
            shape = 0 if base in gates.TURNS else gates.ROTATIONS[base][0], extra + 1
        else:
            raise InputError(f"the gate {name} is not defined")
        if shape != (len(angles), len(qubits)):
            raise InputError(
                f"{name} takes {shape[0]} angles and {shape[1]} qubits, "
                f"not {len(angles)} and {len(qubits)}"
            )
        if root != 1 and (definition or base not in gates.TURNS):
            raise InputError(f"a fractional pow of {name} is not supported")
        if definition:
            return self.unfold(definition, angles, qubits, controls)
        self.spend(1)
        return gates.standard(base, angles, (*controls, *qubits), root)

    def unfold(
        self,
        definition: ast.QuantumGateDefinition,
        angles: list[Angle],
        qubits: list[int],
        controls: tuple[int, ...],
    ) -> list[Gate]:
        if definition.name.name in self.calls:
            raise InputError(f"the gate {definition.name.name} is defined by itself")
        bound = {a.name: angle for a, angle in zip(definition.arguments, angles, strict=True)}
        wires = {q.name: [qubit] for q, qubit in zip(definition.qubits, qubits, strict=True)}
        if (len(bound), len(wires)) != (len(angles), len(qubits)):
            raise InputError(f"the gate {definition.name.name} names an argument twice")
        self.calls.append(definition.name.name)
        body = self.block(definition.body, ChainMap(bound, self.globals), ChainMap(wires), controls)
        self.calls.pop()
        return body


def _not_unitary(what: str) -> InputError:
    return InputError(
        f"{what} is not supported: the variance is that of an observable after a unitary "
        "circuit, so remove it"
    )


def _size(expr: ast.Expression, names: Names) -> int:
    size = values.integer(expr, names)
    if not 0 < size <= limits.RANGE_LENGTH:
        raise InputError(f"a size must be from 1 to {limits.RANGE_LENGTH}, not {dumps(expr)}")
    return size


def _inputs(name: str, kind: ast.ClassicalType, names: Names) -> list[str]:
    match kind:
        case ast.FloatType() | ast.AngleType():
            return [name]
        case ast.ArrayType(base_type=ast.FloatType() | ast.AngleType(), dimensions=[size]):
            return [f"{name}[{i}]" for i in range(_size(size, names))]
    raise InputError(f"the input {name} must be a float or an angle, or one array of them")
