"""One diagram in our own notation: bare text, or YAML with the key `diagram`."""

from __future__ import annotations

import re
from dataclasses import replace

from verifier.diagram.rules import Family, Rule
from verifier.diagram.terms import Diagram, Param, mentions
from verifier.errors import InputError
from verifier.formats import keys, library
from verifier.formats.document import Broken, Table, Text, Value, read_entries
from verifier.formats.entries import EntryReader
from verifier.formats.fields import Fields
from verifier.formats.text import read_decoded
from verifier.formats.writer import dump
from verifier.logic.wellformed import validated

_KEYS = {key: keys.RULE[key] for key in ("name", "about", "params", "let", "inputs", "outputs")}
_KEYS["diagram"] = keys.RULE["left"]
_HAS_KEY = re.compile(rf"""(?m)^[-{{\s"']*(?:{"|".join([*_KEYS, *keys.RULE])})["']?\s*:""")


def _family(name: str) -> Family:
    found = library.SCOPE.find(name)
    if not isinstance(found, Family):
        raise InputError(f"{name} is no kind of node")
    return found


def _entry(text: str) -> Value:
    if not _HAS_KEY.search(text):
        bare = re.sub("#.*", "", text)
        if not bare.strip():
            raise InputError("the file holds no diagram", line=1)
        return Table(1, [Text(1, "diagram"), Text(1, bare.strip(), bare)])
    entries = list(read_entries(text))
    for entry in entries:
        if isinstance(entry, Broken):
            raise entry.error
    if len(entries) != 1 or isinstance(entries[0], Broken) or re.search(r"(?m)^\W*left\s*:", text):
        raise InputError("the file holds rules, not one diagram; `zxv check` decides them", line=1)
    return entries[0].unpacked()


def read_notation(file: str) -> tuple[Diagram, bool]:
    """The diagram, and whether the file gives the order of its whole boundary."""
    text, guessed = read_decoded(file)
    fields = Fields(_entry(text), _KEYS, "a diagram")
    reader = EntryReader(file, _family, guessed)
    params = reader.params(fields)
    inputs, outputs = reader.wires(fields, "inputs"), reader.wires(fields, "outputs")
    items = reader.diagram(fields, "diagram")
    params += tuple(Param(name, "real") for name in sorted(mentions(items) - reader.declared))
    given = Diagram(items, inputs, outputs, params, tuple(reader.families.values()))
    try:
        whole = validated(Rule("diagram", given, given)).left
    except InputError as error:
        cause = error.cause.removeprefix("on the left, ")
        raise InputError(cause, line=fields.lines["diagram"]) from None
    inferred = len(whole.inputs + whole.outputs) - len(inputs + outputs)
    return whole, inferred == 0 or (inferred == 1 and bool(inputs + outputs))


def write_notation(name: str, diagram: Diagram) -> str:
    lines = dump([Rule(name, diagram, replace(diagram, items=()))]).splitlines(keepends=True)
    return "".join(re.sub("^left:", "diagram:", x) for x in lines if not x.startswith("right:"))
