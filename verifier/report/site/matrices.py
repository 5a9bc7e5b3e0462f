"""A rule's matrices, when they are small enough to read."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice, product
from typing import Any

from verifier import limits
from verifier.diagram.expansion import expand, expand_wires, fold_powers
from verifier.diagram.labels import Num, truth
from verifier.diagram.printer import show_wire
from verifier.diagram.rules import Rule
from verifier.diagram.substitution import substitute, substitute_wire
from verifier.diagram.terms import Diagram, nodes
from verifier.errors import InputError, Undecided
from verifier.report.site.markup import Html, joined, tag
from verifier.report.site.parts import label
from verifier.results import Result

_SIZES = (2, 1, 3, 0)  # tried in this order for sizes and integers
_TRIES = 100
_LONGEST = 150  # characters in an entry


def _samples(rule: Rule, result: Result) -> Iterator[dict[str, int]]:
    """Values for the sizes and integers: the counterexample's, or else some that may be allowed."""
    names = [p.name for p in rule.params if p.type in ("size", "integer") and not p.shape]
    if result.counterexample:
        with suppress(KeyError, ValueError):
            yield {name: int(result.counterexample.values[name]) for name in names}
        return
    for values in islice(product(_SIZES, repeat=len(names)), _TRIES):
        sample = dict(zip(names, values, strict=True))
        numbers = {name: Num(value) for name, value in sample.items()}
        if all(truth(fold_powers(substitute(c, numbers))) is not False for c in rule.where):
            yield sample


def _boundary(diagram: Diagram, sample: Mapping[str, int]) -> tuple[list[str], list[str]]:
    numbers = {name: Num(value) for name, value in sample.items()}
    inputs, outputs = (
        [show_wire(wire) for wire in expand_wires(substitute_wire(w, numbers) for w in side)]
        for side in (diagram.inputs, diagram.outputs)
    )
    return inputs, outputs


def _is_small(rule: Rule, sample: Mapping[str, int]) -> bool:
    if sum(map(len, _boundary(rule.left, sample))) > limits.SITE_MATRIX_WIRES:
        return False
    numbers = {name: Num(value) for name, value in sample.items()}
    sides = (expand(side.items, numbers, side.families) for side in (rule.left, rule.right))
    return all(len(list(nodes(side))) <= limits.SITE_MATRIX_NODES for side in sides)


def _entry(value: Any) -> Html:
    from verifier.semantics.symbolic import from_sympy

    if len(text := str(value)) > _LONGEST:
        raise Undecided("an entry is too long to read")
    if value.is_Integer:
        return tag("span.zero" if value == 0 else "span", text.replace("-", "−"))
    try:
        return label(from_sympy(value))
    except InputError:  # an unknown function, or its derivative
        return tag("code", text)


def _states(wires: list[str]) -> list[tuple[int, ...]]:
    return list(product((0, 1), repeat=len(wires)))


def _table(caption: str, side: Diagram, sample: Mapping[str, int], result: Result) -> Html:
    matrix = side.matrix(**sample)
    inputs, outputs = _boundary(side, sample)
    wrong = dict(result.counterexample.entry) if result.counterexample else None
    cells = [[matrix[i, j] for j in range(matrix.cols)] for i in range(matrix.rows)]
    if not inputs:  # a long column takes less room with its last wires laid across
        outputs, inputs = outputs[: (len(outputs) + 1) // 2], outputs[(len(outputs) + 1) // 2 :]
        width = 2 ** len(inputs)
        cells = [[row[0] for row in cells[k : k + width]] for k in range(0, len(cells), width)]

    def heading(wires: list[str], bits: tuple[int, ...]) -> Html:
        return tag("th", " ".join(f"{wire}={bit}" for wire, bit in zip(wires, bits, strict=True)))

    rows = [tag("tr", tag("th"), (heading(inputs, bits) for bits in _states(inputs)))]
    for out, row in zip(_states(outputs), cells, strict=True):
        places = (dict(zip(outputs + inputs, out + bits, strict=True)) for bits in _states(inputs))
        entries = zip(places, map(_entry, row), strict=True)
        shown = (tag("td.wrong" if place == wrong else "td", entry) for place, entry in entries)
        rows.append(tag("tr", heading(outputs, out), shown))
    return tag("table.matrix", tag("caption", caption), rows)


def matrices(rule: Rule, result: Result) -> Html:
    """One matrix if the sides are known to be equal, or else both. Nothing if they are large."""
    if result.verdict == "error":
        return joined(None)
    try:
        sample = next((s for s in _samples(rule, result) if _is_small(rule, s)), None)
        if sample is None:
            return joined(None)
        sides = {"Left side": rule.left, "Right side": rule.right}
        if result.verdict == "sound" and not rule.up_to:
            # Under conditions, equal sides can still have different formulas.
            sides = {"Left side" if rule.where else "Both sides": rule.left}
        tables = [_table(caption, side, sample, result) for caption, side in sides.items()]
    except (InputError, Undecided):
        return joined(None)
    at = ", ".join(f"{name} = {value}" for name, value in sample.items())
    return tag("section", tag("h2", f"Matrix at {at}" if at else "Matrix"), tag("div.row", tables))
