"""Whatever a source states, as the texts of files in another format."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

from verifier.diagram.labels import ONE
from verifier.diagram.rules import Family, Proof, Rule
from verifier.diagram.terms import Diagram, scalar
from verifier.errors import InputError, Undecided
from verifier.formats import library, loading
from verifier.formats.foreign import DIAGRAM_SUFFIXES, SUFFIXES, export
from verifier.formats.foreign.comparison import diagram_of, read_given
from verifier.formats.foreign.data import stem
from verifier.formats.foreign.derivation import Derivation
from verifier.formats.foreign.notation import write_notation
from verifier.formats.foreign.sides import Graph, UpTo
from verifier.formats.foreign.tikz.writer import picture
from verifier.formats.text import read_text
from verifier.formats.writer import dump
from verifier.logic.wellformed import validated
from verifier.results import Result


@dataclass(frozen=True)
class Request:
    to: str  # yaml, zxr, json or tikz
    rule: str | None = None
    side: str | None = None
    values: Mapping[str, str] = field(default_factory=dict)
    styles: str | None = None
    up_to: UpTo = None


class Converted(NamedTuple):
    name: str
    text: str
    side: str = ""
    caution: str = ""  # what the format could not keep


def _lone_diagram(source: str, request: Request) -> tuple[Diagram, str] | None:
    """The diagram, if the source holds one and no equation, with a caution about floats."""
    suffix = os.path.splitext(source)[1].lower()
    if not os.path.isfile(source) or suffix in {*SUFFIXES} - {*DIAGRAM_SUFFIXES}:
        return None
    if suffix not in DIAGRAM_SUFFIXES and re.search(
        r"""\b(left|right|proves|defines)["']?\s*:""", read_text(source)
    ):
        return None
    try:
        given = read_given(source, request.styles)
    except InputError:
        if suffix == ".tikz":  # read again as equations, which says what is wrong
            return None
        raise
    floats = isinstance(given, Graph) and (given.rounded or given.float_factor)
    return diagram_of(given), "its floats are written as exact decimals" if floats else ""


def _entries(source: str, request: Request) -> Iterator[Rule | Family | Proof | Result]:
    if not os.path.lexists(source) and (found := library.SCOPE.find(source)):
        yield found
        return
    for entry in loading.load([source], loading.LoadOptions(request.styles, request.up_to)).entries:
        if not isinstance(entry, Derivation):
            yield entry
        elif entry.otherwise:
            yield replace(entry.otherwise, verdict="error")
        else:
            # No match is stored, so each step is a rule of its own and the chain is no proof.
            for number, step in enumerate(entry.steps, 1):
                notes = replace(step.notes, about=step.name)
                yield replace(step, name=f"{entry.name}-{number}", notes=notes)


def _for_yaml(entries: list[Rule | Family | Proof]) -> Iterator[Rule | Family | Proof]:
    """With names that differ, as two folders of one project may use the same."""
    taken: set[str] = set()
    for entry in entries:
        if isinstance(entry, Rule):
            numbered = (f"{entry.name}-{k}" for k in count(2))
            name = (
                next(n for n in numbered if n not in taken) if entry.name in taken else entry.name
            )
            taken.add(name)
            left, right = map(_never_empty, (entry.left, entry.right))
            entry = replace(entry, name=name, left=left, right=right)
        yield entry


def _never_empty(diagram: Diagram) -> Diagram:
    return diagram if diagram.items else replace(diagram, items=(scalar(ONE),))


def _graphs(sides: list[Diagram], rule: Rule | None, request: Request) -> list[str]:
    """One picture of all the sides, or a graph for each."""
    names = {param.name for param in sides[0].params}
    values = {name: value for name, value in request.values.items() if name in names}
    tikz = request.to == "tikz"
    sketches = export.sketches(sides, rule.where if rule else (), values, tikz, tikz)
    if tikz:
        return [picture(sketches, bool(rule and rule.up_to))]
    if request.to == "zxr" and rule:
        return [export.rule_text(rule, *sketches)]
    return [export.graph_text(sketch) for sketch in sketches]


def _from_rule(rule: Rule, request: Request) -> list[Converted]:
    rule = validated(rule)
    sides = {"left": rule.left, "right": rule.right}
    if request.side and request.to == "yaml":
        if rule.where:
            raise InputError("it has conditions, which a diagram file cannot state")
        text = write_notation(rule.name, _never_empty(sides[request.side]))
        return [Converted(rule.name, text, request.side)]
    chosen = [request.side] if request.side else list(sides)
    texts = _graphs([sides[side] for side in chosen], rule, request)
    if len(texts) == len(chosen):
        return [Converted(rule.name, *pair) for pair in zip(texts, chosen, strict=True)]
    lost = rule.up_to and (request.to, rule.up_to) != ("tikz", "scalar")
    caution = f"the format cannot say `up_to: {rule.up_to}`" if lost else ""
    return [Converted(rule.name, texts[0], caution=caution)]


def _check(request: Request, names: set[str]) -> None:
    if request.to == "yaml" and request.values:
        raise InputError("--set is for zxr, json and tikz; YAML keeps every parameter")
    if request.to == "zxr" and request.side:
        raise InputError("a .zxr holds both sides of a rule; leave out --side")
    if strays := request.values.keys() - names:
        raise InputError(f"--set names {min(strays)}, which is no parameter here")


def convert(source: str, request: Request) -> tuple[list[Converted], list[Result]]:
    """The texts, and a result for each entry that is left out of them."""
    if lone := _lone_diagram(source, request):
        diagram, name = lone[0], stem(source)
        _check(request, {param.name for param in diagram.params})
        if request.to == "zxr" or request.side or request.rule:
            raise InputError("the file holds one diagram, and no rule", source)
        if request.to == "yaml":
            return [Converted(name, write_notation(name, _never_empty(diagram)), "", lone[1])], []
        return [Converted(name, _graphs([diagram], None, request)[0], "", lone[1])], []
    found = list(_entries(source, request))
    if request.rule:
        found = [e for e in found if not isinstance(e, Proof) and e.name == request.rule]
        if not found:
            raise InputError(f"there is no rule {request.rule}", source)
    left_out = [entry for entry in found if isinstance(entry, Result)]
    entries = [entry for entry in found if not isinstance(entry, Result)]
    rules = [entry for entry in entries if isinstance(entry, Rule)]
    if entries:
        _check(request, {param.name for rule in rules for param in rule.params})
    if request.to == "yaml" and not request.side:
        own = [f for rule in rules for f in rule.families if library.SCOPE.find(f.name) != f]
        entries = [*(family for family in dict.fromkeys(own) if family not in entries), *entries]
        name = stem(os.path.abspath(source))
        return [Converted(name, dump(_for_yaml(entries)))] if entries else [], left_out
    texts: list[Converted] = []
    for rule in rules:
        try:
            texts += _from_rule(rule, request)
        except (InputError, Undecided) as error:
            cause = error.cause if isinstance(error, InputError) else str(error)
            left_out.append(Result(rule.name, "rule", rule.file, rule.line, "error", cause))
    return texts, left_out
