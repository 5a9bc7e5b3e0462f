"""Observables: weighted sums of Pauli strings."""

import re
from fractions import Fraction

from verifier import limits
from verifier.errors import InputError

Observable = dict[str, Fraction]  # each string, whose first letter is qubit 0, and its weight

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:E[-+]?[0-9]{1,3})?"
_TERM = re.compile(
    rf"\s*(?P<signs>(?:[-+]\s*)*)(?:(?P<top>{_NUMBER})\s*(?:/\s*(?P<bottom>{_NUMBER})\s*)?\*?\s*)?"
    r"(?:(?P<sparse>[IXYZ][0-9]+(?:[\s*]*[IXYZ][0-9]+)*)|(?P<dense>[IXYZ]+)(?P<fill>\.\.\.|…)?)\s*"
)


def parse_observable(text: str, qubits: int) -> Observable:
    """`0.5*ZZI - XIX`. Also `Z0 Z2`, which names its qubits, and `XZ...`, whose Z repeats."""
    terms: Observable = {}
    plain, position = text.upper().replace("−", "-"), 0
    while position < len(plain) or not position:
        term = _TERM.match(plain, position)
        if term is None or (position and not term["signs"]):
            raise InputError(
                f"cannot read the observable at {plain[position : position + 20]!r}: write Pauli "
                "strings with rational weights, such as ZXXZ or 0.5*ZZI - XIX"
            )
        top, bottom = term["top"] or "1", term["bottom"] or "1"
        if len(top + bottom) > limits.DIGITS or not Fraction(bottom):
            raise InputError("a weight in the observable divides by zero, or has too many digits")
        string = _string(term, qubits)
        weight = (-1) ** term["signs"].count("-") * Fraction(top) / Fraction(bottom)
        terms[string] = terms.get(string, 0) + weight
        position = term.end()
    return {string: weight for string, weight in terms.items() if weight}


def _string(term: re.Match[str], qubits: int) -> str:
    if letters := term["dense"]:
        string = letters.ljust(qubits, letters[-1]) if term["fill"] else letters
        if len(string) != qubits:
            raise InputError(
                f"the observable {letters[:40]} has {len(letters)} letters, "
                f"but the circuit has {qubits} qubits"
            )
        return string
    placed: dict[int, str] = {}
    for letter, digits in re.findall(r"([IXYZ])([0-9]+)", term["sparse"]):
        if len(digits) > 9 or int(digits) >= qubits or int(digits) in placed:
            raise InputError(
                f"the observable names qubit {digits[:20]} twice in one term, "
                f"or outside the circuit's 0 to {qubits - 1}"
            )
        placed[int(digits)] = letter
    return "".join(placed.get(qubit, "I") for qubit in range(qubits))
