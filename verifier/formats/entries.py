"""Builds a rule, a family or a proof from one entry of a YAML file."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import islice
from typing import Any, TypeVar, cast

from verifier import limits
from verifier.diagram import parser
from verifier.diagram.labels import FUNCTIONS, TRUE, Expr, Var, all_of, subterms
from verifier.diagram.printer import show_wires
from verifier.diagram.rules import Argument, Case, Clause, Family, Notes, Proof, Rule, Step
from verifier.diagram.substitution import substitute, substitute_items, substitute_wire
from verifier.diagram.terms import (
    GENERATORS,
    Diagram,
    Items,
    Node,
    Param,
    ParamType,
    Range,
    Wire,
    nodes,
)
from verifier.errors import InputError, Undecided
from verifier.formats import keys
from verifier.formats.document import Table, Text, Value
from verifier.formats.fields import Fields, at
from verifier.formats.spelling import quoted

Parsed = TypeVar("Parsed")

# Outside these, a byte is one letter in the Western code page and another in the Greek.
_CODE_PAGE_LETTER = re.compile(r"[^\x00-\x7fµ×÷·–’…]")


class EntryReader:
    """Reads one entry. `family` looks up a kind of node, and raises InputError if it cannot."""

    def __init__(self, file: str, family: Callable[[str], Family], guessed: bool) -> None:
        self.file = file
        self.family = family
        self.guessed = guessed  # the file's encoding
        self.functions: set[str] = set()
        self.declared: set[str] = set()
        self.let: dict[str, Expr] = {}
        self.families: dict[str, Family] = {}
        self.defining: str | None = None

    def rule(self, entry: Value, name: str) -> Rule:
        fields = _entry_fields(entry, keys.RULE, "a rule")
        fields.word("name")
        params = self.params(fields)
        inputs, outputs = self.wires(fields, "inputs"), self.wires(fields, "outputs")
        left, right = self.diagram(fields, "left"), self.diagram(fields, "right")
        rule = Rule.of(
            name,
            Diagram(left, inputs, outputs, params, tuple(self.families.values())),
            right,
            where=self.conditions(fields, "where"),
            up_to=fields.word("up_to") or None,
            kind=fields.word("kind") or "lemma",
            notes=_notes(fields),
            file=self.file,
            line=fields.line,
        )
        return _validated(rule, fields)

    def definition(self, entry: Value) -> Family:
        fields = _entry_fields(entry, keys.FAMILY, "a definition")
        params = {param.name: param for param in self.params(fields)}
        text = fields.text("defines")
        head = self.parse(text, "defines", lambda source: self.head(source, params))
        self.defining = head.kind
        if sum(key in fields for key in keys.FAMILY_BODIES) != 1:
            cause = "a definition needs exactly one of 'is', 'cases' and 'entry'"
            raise InputError(cause, line=fields.line)
        clauses = [Clause(TRUE, self.diagram(fields, "is"))] if "is" in fields else []
        for case in fields.each("cases", keys.CLAUSE, "case {}".format):
            clauses.append(Clause(all_of(*self.conditions(case, "when")), self.diagram(case, "is")))
        return Family(
            head.kind,
            tuple(params[cast(Var, arg).name] for arg in head.args),
            head.wires,
            where=self.conditions(fields, "where"),
            clauses=tuple(clauses),
            entry=self.optional_label(fields, "entry"),
            decreasing=self.optional_label(fields, "decreasing"),
            max_nodes=self.optional_label(fields, "max_nodes"),
            uses=tuple(self.families.values()),
            notes=_notes(fields),
            file=self.file,
            line=fields.line,
        )

    def head(self, source: str, params: dict[str, Param]) -> Node:
        head, *more = self.items(source)
        if more or not isinstance(head, Node):
            raise InputError("expected one node, such as Sigma[n](c, x[1..n])")
        if head.kind in GENERATORS:
            raise InputError(f"{head.kind} is a generator, and cannot be defined again")
        if any(param.shape for param in params.values()):
            raise InputError("a family cannot have a parameter with one value per copy")
        if len(head.args) != len(params) or {*head.args} != {Var(name) for name in params}:
            listed = ", ".join(params) or "there are none"
            raise InputError(f"the arguments must be the params, each once ({listed})")
        return head

    def proof(self, entry: Value, name: str, params: Iterable[Param]) -> Proof:
        """`params` are those of the rule that it proves."""
        fields = _entry_fields(entry, keys.PROOF, "a proof")
        fields.word("proves")
        for param in params:
            self.declare(param.name, param.type)
        self.abbreviations(fields)
        return Proof(
            name,
            self.argument(fields),
            induction=self.optional_label(fields, "induction"),
            without=_names(fields, "without"),
            notes=_notes(fields),
            file=self.file,
            line=fields.line,
        )

    def argument(self, fields: Fields) -> Argument:
        basis = tuple(
            (wire, self.new_name(bit, "basis"))
            for wires, bit in fields.table("basis")
            for wire in self.parse(wires, "basis", self.wire_list)
        )
        split = tuple(
            bit for text in fields.texts("split") for bit in self.parse(text, "split", self.bits)
        )
        steps = tuple(map(self.step, fields.each("steps", keys.STEP, "step {}".format)))
        cases = tuple(
            Case(all_of(*self.conditions(case, "when")), self.argument(case), case.line)
            for case in fields.each("cases", keys.CASE, "case {}".format)
        )
        return Argument(basis, split, steps, cases)

    def bits(self, source: str) -> list[Expr]:
        """One bit, or a run such as `x[1..3]`."""
        if ".." not in source:
            return [self.label(source)]
        from verifier.diagram.expansion import expand_wires

        run = expand_wires(self.wire_list(source))
        return [Var(bit.name, cast(tuple[Expr, ...], bit.index)) for bit in run]

    def step(self, fields: Fields) -> Step:
        hints = tuple(
            (parser.plain(name.value), self.parse(value, "with", self.label))
            for name, value in fields.table("with")
        )
        to = self.diagram(fields, "to") if "to" in fields else None
        return Step(_names(fields, "by"), to, hints, fields.line)

    def params(self, fields: Fields) -> tuple[Param, ...]:
        params = []
        for text, kind in fields.table("params"):
            for head in self.parse(text, "params", parser.parse_wires):
                shape = tuple(part for part in head.index if isinstance(part, Range))
                with at(text, "params"):
                    if shape != head.index:
                        raise InputError(f"declare every copy at once, as in {head.name}[1..n]")
                    if head.name in self.declared:
                        raise InputError(f"{head.name} is declared twice")
                    _check_name(head.name)
                self.declare(head.name, kind.value)
                params.append((head, cast(ParamType, kind.value)))
        self.abbreviations(fields)
        return tuple(
            Param(head.name, kind, cast(tuple[Range, ...], self.written_out(head).index))
            for head, kind in params
        )

    def declare(self, name: str, kind: str) -> None:
        self.declared.add(name)
        if kind.endswith("function"):
            self.functions.add(name)

    def new_name(self, text: Text, key: str) -> str:
        name = self.parse(text, key, parser.plain).strip()
        with at(text, key):
            _check_name(name)
            if name in self.let:
                raise InputError(f"{name} is already an abbreviation")
        return name

    def abbreviations(self, fields: Fields) -> None:
        for key, text in fields.table("let"):
            name, value = self.new_name(key, "let"), self.parse(text, "let", self.label)
            with at(key, "let"):
                if name in self.declared or name in FUNCTIONS:
                    raise InputError(f"{name} is already a parameter or a function")
                if any(islice(subterms(value), limits.LABEL_SIZE, None)):
                    raise InputError(f"{name} has more than {limits.LABEL_SIZE} parts")
            self.let[name] = value

    def parse(self, text: Text, key: str, read: Callable[[str], Parsed]) -> Parsed:
        source = text.layout or text.value
        with at(text, key):
            if self.guessed and (letter := _CODE_PAGE_LETTER.search(source)):
                raise InputError(
                    f"the file is in a code page, not UTF-8, so {letter[0]!r} is ambiguous: it may"
                    " stand for a Greek letter; save the file as UTF-8",
                    line=source.count("\n", 0, letter.start()) + 1,
                )
            return read(source)

    def items(self, source: str) -> Items:
        items = parser.parse_items(source, self.functions)
        return substitute_items(items, self.let) if self.let else items

    def label(self, source: str) -> Expr:
        label = parser.parse_label(source, self.functions)
        return substitute(label, self.let) if self.let else label

    def condition(self, source: str) -> Expr:
        condition = parser.parse_condition(source, self.functions)
        return substitute(condition, self.let) if self.let else condition

    def written_out(self, wire: Wire) -> Wire:
        return substitute_wire(wire, self.let) if self.let else wire

    def wire_list(self, source: str) -> tuple[Wire, ...]:
        return tuple(map(self.written_out, parser.parse_wires(source)))

    def wires(self, fields: Fields, key: str) -> tuple[Wire, ...]:
        return tuple(w for text in fields.texts(key) for w in self.parse(text, key, self.wire_list))

    def conditions(self, fields: Fields, key: str) -> tuple[Expr, ...]:
        return tuple(self.parse(text, key, self.condition) for text in fields.texts(key))

    def optional_label(self, fields: Fields, key: str) -> Expr | None:
        return self.parse(fields.text(key), key, self.label) if key in fields else None

    def diagram(self, fields: Fields, key: str) -> Items:
        text = fields.text(key)
        items = self.parse(text, key, self.items)
        for kind in dict.fromkeys(node.kind for node in nodes(items)):
            if kind not in GENERATORS and kind != self.defining:
                with at(Text(_line_of(text, kind), kind), key):
                    self.use(self.family(kind))
        return items

    def use(self, family: Family) -> None:
        for used in (*family.uses, family):
            known = self.families.setdefault(used.name, used)
            if used.name == self.defining or (known is not used and known != used):
                raise InputError(
                    f"two families named {used.name} meet here, this file's and the library's;"
                    " rename yours"
                )


def _entry_fields(entry: Value, known: keys.Keys, what: str) -> Fields:
    # Before the keys are checked, since a later format may have keys that this one lacks.
    for key, value in entry.pairs() if isinstance(entry, Table) else ():
        if isinstance(key, Text) and key.value == "format":
            check_format(value)
    return Fields(entry, known, what)


def check_format(value: Value) -> None:
    found = value.value if isinstance(value, Text) else "…"
    if found != str(keys.FORMAT):
        cause = f"format {quoted(found)} is not known: this version reads format {keys.FORMAT}"
        raise InputError(f"{cause}; upgrade zx-verifier to read a later one", line=value.line)


def _check_name(name: str) -> None:
    if not re.fullmatch(r"[^\W\d]\w*", name):
        raise InputError(f"{quoted(name)} is not a name")
    if name in ("pi", "π", "I"):
        raise InputError(f"{name} is a constant, and cannot be declared")


def _notes(fields: Fields) -> Notes:
    return Notes(**{key: fields.word(key) for key in keys.NOTES})


def _names(fields: Fields, key: str) -> tuple[str, ...]:
    value = fields.values.get(key)
    # An item of a list is one name even if it holds a comma.
    if value is not None and not isinstance(value, Text | Table):
        texts = [item for item in value.items if isinstance(item, Text) and item.value]
        if len(texts) == len(value.items):
            return tuple(entry_name(text.value) for text in texts)
    return tuple(entry_name(text.value) for text in fields.texts(key))


def entry_name(text: str) -> str:
    """A name as it is compared: the same whichever dash or look-alike letter was typed."""
    return " ".join(parser.plain(text).split())


def _line_of(text: Text, word: str) -> int:
    source = parser.plain(text.layout or "")
    found = re.search(rf"(?<!\w){re.escape(word)}(?!\w)", source)
    return text.line + source.count("\n", 0, found.start() if found else 0)


def _validated(rule: Rule, fields: Fields) -> Rule:
    from verifier.logic.wellformed import validated

    try:
        checked: Rule = validated(rule)
    except InputError as error:
        key: Any = getattr(error, "field", None)
        raise InputError(error.cause, line=fields.lines.get(key, fields.line)) from None
    except Undecided:
        return rule  # the checker meets the same question, and answers `unknown`
    # A side that is written as empty is not one that is left out.
    empty = [key for key in ("inputs", "outputs") if key in fields and not getattr(rule.left, key)]
    if not any(getattr(checked.left, key) for key in empty):
        return checked
    other = "inputs" if empty[0] == "outputs" else "outputs"
    if other in fields:
        loose = show_wires(getattr(checked.left, empty[0]))
        cause = f"{empty[0]} is empty, but the boundary also has {loose}"
        raise InputError(cause, line=fields.lines[empty[0]])
    sides: dict[str, Any] = {empty[0]: (), other: checked.boundary}
    return replace(
        checked, left=replace(checked.left, **sides), right=replace(checked.right, **sides)
    )
