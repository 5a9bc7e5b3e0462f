"""ZXLive's rules (.zxr) and proofs (.zxp)."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from verifier import limits
from verifier.diagram.rules import Notes, Rule
from verifier.errors import InputError, Undecided
from verifier.formats.foreign import Entry
from verifier.formats.foreign.data import expect, optional, read_record, record, stem
from verifier.formats.foreign.derivation import Derivation
from verifier.formats.foreign.pyzx_json import drawn_boundary, own_boundary, read_graph
from verifier.formats.foreign.sides import (
    Boundary,
    Graph,
    UpTo,
    equation,
    parameters,
    require_exact,
)
from verifier.results import Result


def _rule_boundaries(left: Graph, right: Graph) -> tuple[Boundary, Boundary, str]:
    one, two = drawn_boundary(left), drawn_boundary(right)
    if one and two and one.shape == two.shape:
        stale = (left.stored or one) != one or (right.stored or two) != two
        return one, two, "the boundary is taken as drawn, as ZXLive does, not as stored" * stale
    if left.stored and right.stored:
        return left.stored, right.stored, "the boundary is taken as stored: the drawing gives none"
    return one or own_boundary(left), two or own_boundary(right), ""


def read_rule(file: str, up_to: UpTo) -> list[Entry]:
    data = read_record(file)
    left, right = (read_graph(data.get(key), f"`{key}`") for key in ("lhs_graph", "rhs_graph"))
    one, two, placing = _rule_boundaries(left, right)
    require_exact(up_to, left, right)
    params = parameters(left, right)
    name = " ".join(optional(data, "name", str).split()) or stem(file)
    notes = Notes(about=optional(data, "description", str), remark=placing)
    return [
        equation(name, left.diagram(one, params), right.diagram(two, params), up_to, notes, file)
    ]


def _step_boundaries(before: Graph, after: Graph) -> tuple[Boundary, Boundary]:
    if before.stored and after.stored and before.stored.shape == after.stored.shape:
        return before.stored, after.stored
    # ZXLive does not list boundary vertices that were drawn by hand, but a rewrite keeps their ids.
    if set(before.loose) == set(after.loose):
        same = before.stored or drawn_boundary(before) or Boundary((), tuple(before.loose))
        return same, same
    return own_boundary(before), own_boundary(after)


def _graphs(given: object, what: str, depth: int = 0) -> Iterator[tuple[str, Graph]]:
    """The graphs that one step passes through, each with the name of the rewrite that gave it."""
    if depth > limits.NESTING:
        raise InputError(f"steps are grouped more than {limits.NESTING} deep")
    step = record(given, what)
    for inner in optional(step, "grouped_rewrites", list):
        yield from _graphs(inner, what, depth + 1)
    name = optional(step, "display_name", str) or optional(step, "rule", str) or "unnamed"
    yield name, read_graph(step.get("graph"), f"the graph of {what}")


def read_proof(file: str, up_to: UpTo) -> list[Entry]:
    data = read_record(file)
    graphs = [read_graph(data.get("initial_graph"), "`initial_graph`")]
    moves: list[tuple[int, str]] = []
    for number, step in enumerate(expect(data.get("proof_steps"), list, "`proof_steps`"), 1):
        for name, graph in _graphs(step, f"step {number}"):
            graphs.append(graph)
            moves.append((number, name))
    if not moves:
        return [Result(stem(file), "proof", file, 1, "skipped", "the proof has no steps")]
    declared = {name: bit for graph in reversed(graphs) for name, bit in graph.declared.items()}
    steps: list[tuple[int, Rule]] = []
    otherwise: Result | None = None
    for (number, name), (before, after) in zip(moves, pairwise(graphs), strict=True):
        ending = partial(Result, stem(file), "proof", file, 1, step=number)
        if len(before.loose) != len(after.loose):
            cause = f"it turns {len(before.loose)} open wires into {len(after.loose)}"
            otherwise = ending("failed", f"step {number} ({name}): {cause}", reason="false")
            break
        doubts = [_doubt(up_to, before, after), _doubt("scalar", before, after)]
        if doubts[0] and not otherwise:
            otherwise = ending("unknown", f"step {number} ({name}): {doubts[0]}")
        if doubts[1]:
            continue
        params = parameters(before, after, declared=declared)
        try:
            one, two = _step_boundaries(before, after)
            sides = before.diagram(one, params), after.diagram(two, params)
            # A step whose scalar is in doubt can still be refuted.
            rule = equation(name, *sides, "scalar" if doubts[0] else up_to, Notes(), file)
        except InputError as error:
            raise InputError(f"step {number} ({name}): {error.cause}") from None
        steps.append((number, rule))
    if otherwise and not steps:
        return [otherwise]
    numbers, rules = zip(*steps, strict=True)
    return [Derivation(stem(file), file, 1, rules, numbers=numbers, otherwise=otherwise)]


def _doubt(up_to: UpTo, before: Graph, after: Graph) -> str | None:
    try:
        require_exact(up_to, before, after)
    except Undecided as reason:
        return str(reason)
    return None
