"""What `zxv diff`, `integrate`, `variance` and `scan` do, from Python.

Each function imports its own machinery: the two halves share little, and both are slow to load.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from verifier.errors import InputError, Undecided
from verifier.formats.qasm.circuit import Circuit
from verifier.formats.spelling import quoted, suggestion

if TYPE_CHECKING:
    from verifier.calculus.plateaus.numbers import Number
    from verifier.calculus.plateaus.scan import Row, Scan
    from verifier.calculus.rules import Operator
    from verifier.calculus.sources import Source
    from verifier.diagram.rules import Rule

CircuitSource = str | os.PathLike[str] | Circuit


def diff(
    diagram: Source,
    wrt: str,
    *,
    params: Mapping[str, str] | None = None,
    where: str | Iterable[str] = (),
    sizes: Mapping[str, int] | None = None,
) -> Rule:
    """The rule `diff[wrt]{diagram}` = one diagram.

    `diagram` is text, a path, a Diagram, or a Rule, which stands for its right side. Parameters
    are real unless `params` says otherwise.
    """
    return _rule("diff", diagram, wrt, params, where, sizes)


def integrate(
    diagram: Source,
    wrt: str,
    *,
    params: Mapping[str, str] | None = None,
    where: str | Iterable[str] = (),
    sizes: Mapping[str, int] | None = None,
) -> Rule:
    """The rule `mean[wrt]{diagram}` = one diagram. The arguments are those of `diff`."""
    return _rule("mean", diagram, wrt, params, where, sizes)


def _rule(
    op: Operator,
    diagram: Source,
    wrt: str,
    params: Mapping[str, str] | None,
    where: str | Iterable[str],
    sizes: Mapping[str, int] | None,
) -> Rule:
    from verifier.calculus.rules import rule_for
    from verifier.calculus.sources import subject

    conditions = [where] if isinstance(where, str) else where
    return rule_for(op, subject(diagram, params or {}, conditions, sizes or {}), wrt)


def variance(
    circuit: CircuitSource, observable: str, wrt: str | Iterable[str] | None = None
) -> dict[str, Number]:
    """The exact variance of the gradient in each parameter of `wrt`, or in all.

    `circuit` is OpenQASM text, a path, or what `ansatz` returned. Each value is a Fraction, or a
    SymPy expression if it is irrational. Raises Undecided if the contraction is too large.
    """
    from verifier.calculus.plateaus.contraction import variances
    from verifier.calculus.plateaus.observables import parse_observable

    read = circuit_of(circuit)
    names = chosen(read, [wrt] if isinstance(wrt, str) else wrt)
    return variances(read, parse_observable(observable, read.qubits), names)


def scan(
    circuits: Iterable[CircuitSource], observable: str = "Z...", wrt: str | None = None
) -> Scan:
    """Each circuit's variance in `wrt`, or in its first parameter, and their decay per qubit.

    A circuit that is refused gets a row with the `error`, and hides no other.
    """
    from verifier.calculus.plateaus.scan import Scan

    given = [circuits] if isinstance(circuits, str | os.PathLike | Circuit) else circuits
    rows = [_row(circuit, observable, wrt) for circuit in given]
    return Scan(sorted(rows, key=lambda row: (row.qubits is None, row.qubits)))


def _row(source: CircuitSource, observable: str, wrt: str | None) -> Row:
    from verifier.calculus.plateaus.scan import Row

    name = source.name if isinstance(source, Circuit) else _file(source) or "<text>"
    qubits = parameter = None
    try:
        circuit = circuit_of(source)
        qubits = circuit.qubits
        parameter = chosen(circuit, None if wrt is None else [wrt])[0]
        return Row(name, qubits, parameter, variance(circuit, observable, parameter)[parameter])
    except (InputError, Undecided) as error:
        return Row(name, qubits, parameter, error=error)


def _file(source: str | os.PathLike[str]) -> str | None:
    is_text = isinstance(source, str) and ";" in source and not os.path.lexists(source)
    return None if is_text else os.fspath(source)


def circuit_of(source: CircuitSource) -> Circuit:
    if isinstance(source, Circuit):
        return source
    if not isinstance(source, str | os.PathLike):
        raise TypeError("expected OpenQASM text or a path; from Qiskit, pass qasm3.dumps(circuit)")
    from verifier.formats.qasm.reader import parse_circuit, read_circuit

    return read_circuit(source) if _file(source) is not None else parse_circuit(str(source))


def chosen(circuit: Circuit, wanted: Iterable[str] | None) -> list[str]:
    """The circuit's own names for the wanted parameters. Qiskit exports θ[0] as _θ_0_."""
    if not circuit.parameters:
        cause = "the circuit has no parameters; declare one with `input float[64] t0;`"
        raise InputError(cause, circuit.name or None)
    names, known = [], set(circuit.parameters)
    for name in circuit.parameters if wanted is None else wanted:
        spellings = (name, re.sub(r"^(\w+)\[(\d+)\]$", r"_\1_\2_", name))
        if (found := next((each for each in spellings if each in known), None)) is None:
            hint = suggestion(name, circuit.parameters[:50], "it has")
            raise InputError(f"there is no parameter {quoted(name)}{hint}", circuit.name or None)
        names.append(found)
    return names
