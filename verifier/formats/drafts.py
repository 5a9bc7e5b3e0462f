"""Finds the entries of a YAML text, with the name and kind of each, however bad it is."""

import re
from collections.abc import Mapping
from pathlib import PurePath

from verifier.errors import InputError
from verifier.formats import keys
from verifier.formats.catalogue import Draft, Kind
from verifier.formats.document import Broken, Table, Text, Value, read_entries
from verifier.formats.entries import check_format, entry_name
from verifier.formats.spelling import likely

_NAMED_BY: dict[Kind, str] = {"rule": "name", "family": "defines", "proof": "proves"}


def drafts(text: str, file: str, guessed: bool = False) -> list[Draft]:
    stem = entry_name(PurePath(file).stem)
    found: list[Draft] = []
    unnamed = 0
    for held in read_entries(text):
        entry = held if isinstance(held, Broken) else held.unpacked()
        words = _words(entry)
        if isinstance(entry, Table) and len(entry.items) == 2 and "format" in words:
            try:
                check_format(entry.items[1])  # standing alone, it speaks for what follows
            except InputError as error:
                return [*found, Draft(stem, "rule", file, entry.line, error, named=False)]
            continue
        kind = _kind(words)
        name = entry_name(words.get(_NAMED_BY[kind], ""))
        name = re.split(r"[\[( ]", name)[0] if kind == "family" else name
        unnamed += not name
        source = held.error if isinstance(held, Broken) else held
        default = stem if unnamed == 1 else f"{stem}-{unnamed}"
        found.append(Draft(name or default, kind, file, entry.line, source, bool(name), guessed))
    empty = InputError("the file holds no rule or proof")
    return found or [Draft(stem, "rule", file, 1, empty, named=False)]


def _words(entry: Value | Broken) -> dict[str, str]:
    """The entry's keys and their texts, as far as they can be made out."""
    pairs: list[tuple[str, str]] = []
    if isinstance(entry, Broken):
        pattern = r"(?:^|[\s{,])(name|proves|defines|left):[ \t]+[\"']?([^\n\"',{}#]*)"
        pairs = re.findall(pattern, re.sub(r"(?m)^[ \t]*#.*", "", entry.source))
    elif isinstance(entry, Table):
        texts = ((key, value) for key, value in entry.pairs() if isinstance(key, Text))
        pairs = [(key.value, v.value if isinstance(v, Text) else "") for key, v in texts]
    words = dict(reversed(pairs))
    # A mistyped `name` is reported under the name that was meant.
    known = {*keys.RULE, *keys.FAMILY, *keys.PROOF}
    for key in [key for key in words if key not in known][:10]:
        words.setdefault(likely(key, sorted(known)) or key, words[key])
    return words


def _kind(words: Mapping[str, str]) -> Kind:
    if "left" in words:
        return "rule"
    if "defines" in words:
        return "family"
    return "proof" if "proves" in words or "steps" in words else "rule"
