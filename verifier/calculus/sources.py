"""The diagram that `diff` or `integrate` is given: text, a file or a `Diagram`."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import cast

from verifier.diagram.labels import Apply, Expr, Num, Over, Var, children, collect, free_names
from verifier.diagram.parser import parse_condition, parse_items, parse_wires, plain
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Family, Rule
from verifier.diagram.substitution import substitute, substitute_items, substitute_wire
from verifier.diagram.terms import (
    GENERATORS,
    Block,
    Diagram,
    Each,
    Items,
    Node,
    Param,
    ParamType,
    Range,
    Wire,
    bodies,
    index_parts,
    nodes,
    walk,
)
from verifier.errors import InputError
from verifier.formats import foreign
from verifier.formats.keys import PARAM_TYPES
from verifier.formats.library import SCOPE
from verifier.formats.loading import loads
from verifier.formats.spelling import quoted, suggestion
from verifier.formats.text import read_decoded
from verifier.logic.wellformed import validated
from verifier.results import Result

Source = str | os.PathLike[str] | Diagram | Rule
Loops = tuple[Each | Over, ...]  # those round a label, outermost first

_RULE_FILE = re.compile(r"""\b(left|right)["']? *:""")  # the notation has no such colons
_DIAGRAM_FILE = re.compile(r"""\bdiagram["']? *:""")
_FOREIGN = (*foreign.DIAGRAM_SUFFIXES, *foreign.SUFFIXES)


def subject(
    source: Source, params: Mapping[str, str], where: Iterable[str], sizes: Mapping[str, int]
) -> Rule:
    """The rule that the diagram equals itself. A rule as the source stands for its right side."""
    declared = tuple(param for pair in params.items() for param in _declared(*pair))
    functions = {param.name for param in declared if param.type.endswith("function")}
    rule, file = _read(source, functions), None
    if isinstance(source, str | os.PathLike) and os.path.lexists(source):
        file = os.fspath(source)
    diagram = rule.right
    known = {param.name: param for param in (*diagram.params, *declared)}
    functions |= {name for name, param in known.items() if param.type.endswith("function")}
    conditions = (*rule.where, *(parse_condition(text, functions) for text in where))
    try:
        for name in sizes.keys() - _sizes(diagram.items) - known.keys():
            raise InputError(f"the diagram has no size {quoted(name)}")
        values = {name: Num(value) for name, value in sizes.items()}
        items = substitute_items(diagram.items, values) if values else diagram.items
        conditions = tuple(substitute(each, values) if values else each for each in conditions)
        kept = [_sized(param, values) for name, param in known.items() if name not in values]
        diagram = Diagram(
            items,
            tuple(substitute_wire(wire, values) for wire in diagram.inputs),
            tuple(substitute_wire(wire, values) for wire in diagram.outputs),
            _completed(kept, items, conditions),
            diagram.families,
        )
        return validated(Rule(rule.name, diagram, diagram, conditions))
    except InputError as error:
        raise InputError(error.cause, file) from None


def _declared(names: str, kind: str) -> Iterator[Param]:
    if (kind := " ".join(kind.split())) not in PARAM_TYPES:
        raise InputError(
            f"unknown type {quoted(kind)}{suggestion(kind, PARAM_TYPES, 'choose from')}"
        )
    for head in parse_wires(names):
        shape = tuple(part for part in head.index if isinstance(part, Range))
        if shape != head.index:
            raise InputError(f"declare every copy at once, as in {head.name}[1..n]")
        yield Param(head.name, cast(ParamType, kind), shape)


def _sized(param: Param, values: Mapping[str, Num]) -> Param:
    shape = substitute_wire(Wire(param.name, param.shape), values).index
    return replace(param, shape=cast(tuple[Range, ...], shape))


def _read(source: Source, functions: set[str]) -> Rule:
    if isinstance(source, Rule):
        return source
    if isinstance(source, Diagram):
        return Rule("", source, source)
    # A diagram has a bracket, so text without one was meant for a path.
    if isinstance(source, str) and not os.path.lexists(source) and re.search(r"[([]|^\s*$", source):
        return _parsed(source, functions)
    file = os.fspath(source)
    text, guessed = read_decoded(file)
    bare = re.sub("#.*", "", text)
    if _RULE_FILE.search(bare):
        return _only_rule(text, file)
    if Path(file).suffix.lower() in _FOREIGN or _DIAGRAM_FILE.search(bare):
        return _read(foreign.read_diagram(file), functions)
    try:
        if guessed and any(char.isalpha() and not char.isascii() for char in plain(bare)):
            raise InputError("in a code page, a letter could be Greek; save the file as UTF-8")
        return _parsed(bare, functions)
    except InputError as error:
        raise InputError(error.cause, file, error.line or 1) from None


def _only_rule(text: str, file: str) -> Rule:
    entries = loads(text, file).entries
    for entry in entries:
        if isinstance(entry, Result):
            raise InputError(entry.message, file, entry.line)
    rules = [entry for entry in entries if isinstance(entry, Rule)]
    if len(rules) != 1:
        raise InputError(
            f"the file must hold one diagram or one rule, not {len(rules)} rules", file
        )
    return rules[0]


def _parsed(text: str, functions: set[str]) -> Rule:
    if not text.strip():
        raise InputError("there is no diagram; the empty one is Scalar[1]")
    items = parse_items(text, functions)
    families: dict[str, Family] = {}
    for kind in dict.fromkeys(each.kind for each in nodes(items) if each.kind not in GENERATORS):
        if not isinstance(family := SCOPE.find(kind), Family):
            hint = suggestion(kind, GENERATORS, "the kinds are")
            raise InputError(f"unknown kind of node {quoted(kind)}{hint}")
        families |= {used.name: used for used in (*family.uses, family)}
    diagram = Diagram(items, families=tuple(families.values()))
    return Rule("", diagram, diagram)


def _sizes(items: Items) -> set[str]:
    """The names that count wires or copies."""
    found: set[str] = set()
    for item in items:
        if isinstance(item, Node):
            found |= free_names(*(part for wire in item.wires for part in index_parts(wire)))
            continue
        inner = set[str]().union(*map(_sizes, bodies(item)))
        if isinstance(item, Each):
            inner = inner - {item.var} | free_names(item.low, item.high)
        found |= inner
    return found


def _completed(params: list[Param], items: Items, where: tuple[Expr, ...]) -> tuple[Param, ...]:
    """With the undeclared names: a size where it must be, else a real number or function."""
    types: dict[str, ParamType] = dict.fromkeys(sorted(_sizes(items)), "size")
    types |= {item.var: "real" for item in walk(items) if isinstance(item, Block)}
    indices: dict[str, list[tuple[tuple[Expr, ...], Loops]]] = defaultdict(list)
    for label, loops in (*_labels(items), *((condition, ()) for condition in where)):
        for use, inner in _uses(label, loops):
            name = use.function if isinstance(use, Apply) else use
            types.setdefault(name.name, "real function" if isinstance(use, Apply) else "real")
            indices[name.name].append((name.index, inner))
    taken = {param.name for param in params}
    new = (Param(n, kind, _shape(n, indices[n])) for n, kind in types.items() if n not in taken)
    return tuple(sorted((*params, *new), key=lambda param: param.type != "size"))


def _labels(items: Items, loops: Loops = ()) -> Iterator[tuple[Expr, Loops]]:
    for item in items:
        if isinstance(item, Node):
            yield from ((label, loops) for label in item.args)
        for body in bodies(item):
            yield from _labels(body, (*loops, item) if isinstance(item, Each) else loops)


def _uses(expr: Expr, loops: Loops) -> Iterator[tuple[Var | Apply, Loops]]:
    if isinstance(expr, Apply) or isinstance(expr, Var) and all(e.var != expr.name for e in loops):
        yield expr, loops
    for part in children(expr):
        inside = isinstance(expr, Over) and part is expr.body
        yield from _uses(part, (*loops, expr) if isinstance(expr, Over) and inside else loops)


def _shape(name: str, uses: list[tuple[tuple[Expr, ...], Loops]]) -> tuple[Range, ...]:
    """The ranges that a per-copy parameter's indices run over, judged from the loops' ends."""
    shape = []
    for axis in range(min((len(index) for index, _ in uses), default=0)):
        ends: list[Expr] = []
        for index, loops in uses:
            found = [index[axis]]
            for loop in reversed(loops):
                pairs = ((each, end) for each in found for end in (loop.low, loop.high))
                found = list(dict.fromkeys(substitute(e, {loop.var: end}) for e, end in pairs))
            ends += map(collect, found)
        ends = list(dict.fromkeys(ends))
        if len(numbers := [end.value for end in ends if isinstance(end, Num)]) == len(ends):
            ends = [Num(min(numbers)), Num(max(numbers))]
        if len(ends) > 2:
            seen = ", ".join(map(show_expr, ends[:5]))
            raise InputError(f"declare the range of {name}, whose index runs to {seen}")
        shape.append(Range(ends[0], ends[-1]))
    return tuple(shape)
