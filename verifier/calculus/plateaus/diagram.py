"""The paper's variance diagram in the notation, as a rule that the semantics can check."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from verifier.calculus.differentiation import derivative_of
from verifier.calculus.gadgets import Wires, node
from verifier.calculus.integration import mean_of
from verifier.calculus.plateaus.numbers import Number, show_number
from verifier.calculus.plateaus.observables import Observable
from verifier.calculus.plateaus.parameters import Parameter, parameters
from verifier.calculus.sums import one_diagram
from verifier.diagram.labels import IMAG, PI, Expr, Var, mul, num, phase
from verifier.diagram.parser import parse_label
from verifier.diagram.rules import Rule
from verifier.diagram.terms import Block, Diagram, Items, Node, Param, Sum, Wire, nodes, scalar
from verifier.formats.qasm import circuit as qasm
from verifier.formats.qasm.circuit import Circuit, Cnot, Hadamard, Phase

Legs = dict[str, list[tuple[Wire, Fraction]]]  # each parameter's open wires, with their multiples


def variance_rule(circuit: Circuit, observable: Observable, wrt: str, value: Number) -> Rule:
    """Two copies of ⟨H⟩, with the legs of each parameter joined by a gadget, equal the value."""
    supply, found = Wires(), parameters(circuit.gates)
    found.setdefault(wrt, Parameter(Fraction(1), (), True))
    # No gadget takes the mean over part of a period, so those means stay as blocks.
    angles = {name: Var(f"t{k}") for k, name in enumerate(found)}
    partial = [angles[name].name for name in found if not found[name].periodic]

    def moment(copies: int) -> Items:
        body: list[Node] = []
        legs = [_expectation(supply, circuit, observable, body) for _ in range(copies)]
        for name, parameter in found.items():
            own = [copy[name] for copy in legs]
            body += _gadget(supply, parameter, angles[name], own, name == wrt)
        items: Items = tuple(body)
        for var in partial:
            items = (Block("mean", var, items),)
        return items

    left = moment(2)
    if not found[wrt].periodic:  # then the gradient's mean need not be zero
        left = (Sum((left, (scalar(num(-1)), *moment(1), *moment(1)))),)
    diagram = Diagram(left, params=tuple(Param(var, "real") for var in partial))
    return Rule.of("variance", diagram, (scalar(parse_label(show_number(value))),))


def _gadget(
    supply: Wires,
    parameter: Parameter,
    angle: Var,
    copies: list[list[tuple[Wire, Fraction]]],
    differentiate: bool,
) -> list[Node]:
    if parameter.single and len(copies) == 2:
        wires = [wire for copy in copies for wire, _ in copy]
        if not differentiate:
            return supply.right_side("integrate-two", wires)
        return [scalar(num(parameter.unit**2)), *supply.right_side("gradient-square", wires)]
    body: list[Node] = []
    for copy in copies:
        states = [node("Z", wire, label=mul(multiple, angle)) for wire, multiple in copy]
        body += nodes((*derivative_of(supply, states, angle.name),)) if differentiate else states
    return mean_of(supply, body, angle.name) if parameter.periodic else body


def _expectation(supply: Wires, circuit: Circuit, observable: Observable, body: list[Node]) -> Legs:
    """Adds ⟨H⟩ to the body, with the parameters' phases left off."""
    legs: Legs = defaultdict(list)
    ket, bra = (_state(supply, circuit, sign, body, legs) for sign in (1, -1))
    terms = [
        [scalar(num(weight)), *_paulis(supply, zip(string, ket, bra, strict=True))]
        for string, weight in observable.items()
    ]
    body += terms[0] if len(terms) == 1 else one_diagram(supply, terms, ket + bra)
    return legs


def _paulis(supply: Wires, letters: Iterable[tuple[str, Wire, Wire]]) -> list[Node]:
    body: list[Node] = []
    for letter, ket, bra in letters:
        middle = supply.new()
        body.append(node("Z", ket, middle, label=PI if letter in "YZ" else None))
        body.append(node("Pink", middle, bra, label=PI if letter in "XY" else None))
        body += [scalar(IMAG)] * (letter == "Y")
    return body


def _state(supply: Wires, circuit: Circuit, sign: int, body: list[Node], legs: Legs) -> list[Wire]:
    """Adds the circuit on |0…0⟩, or with the sign -1 its conjugate, and gives its outputs."""
    ends = supply.several(circuit.qubits)
    body += [node("Pink", end) for end in ends]

    def extend(kind: str, qubit: int, *more: Wire) -> None:
        body.append(node(kind, ends[qubit], new := supply.new(), *more))
        ends[qubit] = new

    for gate in circuit.gates:
        if isinstance(gate, Hadamard):
            extend("H", gate.qubits[0])
        elif isinstance(gate, Cnot):
            extend("Z", gate.qubits[0], link := supply.new())
            extend("Pink", gate.qubits[1], link)
        else:
            taps = supply.several(len(gate.qubits))
            for qubit, tap in zip(gate.qubits, taps, strict=True):
                extend("Z", qubit, tap)
            if gate.unit in (qasm.PI, qasm.RADIAN):
                body.append(node("HBox", *taps, label=_factor(gate, sign)))
                continue
            if len(taps) > 1:  # their conjunction
                middle, leg = supply.several(2)
                body += [node("HBox", *taps, middle), node("HBox", middle, leg)]
                body.append(scalar(num(Fraction(1, 2))))
                taps = [leg]
            legs[gate.unit].append((taps[0], sign * gate.multiple))
    return ends


def _factor(gate: Phase, sign: int) -> Expr:
    return phase(mul(sign * gate.multiple, PI if gate.unit == qasm.PI else 1))
