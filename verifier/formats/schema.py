"""The JSON Schema of a rule file, for editors. It is built from the reader's tables of keys."""

import json
from typing import Any

from verifier.formats import keys

_TABLES = {
    "rule": keys.RULE,
    "family": keys.FAMILY,
    "proof": keys.PROOF,
    "clause": keys.CLAUSE,
    "step": keys.STEP,
    "case": keys.CASE,
}


def _reference(name: str) -> dict[str, Any]:
    return {"$ref": f"#/definitions/{name}"}


def _one_or_many(item: dict[str, Any]) -> dict[str, Any]:
    return {"if": {"type": "array"}, "then": {"items": item}, "else": item}


def _key(key: keys.Key) -> dict[str, Any]:
    # We read every scalar as text, but an editor takes `2` for a number and `no` for false.
    text: dict[str, Any] = {"type": ["string", "number", "boolean"]}
    if key.choices:
        text = {"enum": [*key.choices, *(int(word) for word in key.choices if word.isdigit())]}
    if key.shape == "text":
        shape = text
    elif key.shape == "texts":
        shape = _one_or_many(text)
    elif key.shape == "table":
        shape = {"type": "object", "additionalProperties": text}
    else:
        shape = _one_or_many(_reference(key.shape.removesuffix("s")))
    if not key.required:
        shape = {"anyOf": [shape, {"type": "null"}]}
    return {"description": key.about, **shape}


def _table(table: keys.Keys) -> dict[str, Any]:
    return {
        "type": "object",
        "properties": {name: _key(key) for name, key in table.items()},
        "required": [name for name, key in table.items() if key.required],
        "additionalProperties": False,
    }


def schema() -> dict[str, Any]:
    definitions = {name: _table(table) for name, table in _TABLES.items()}
    definitions["family"]["oneOf"] = [{"required": [key]} for key in keys.FAMILY_BODIES]
    definitions["version"] = _table({"format": keys.RULE["format"]._replace(required=True)})
    kinds = ("rule", "proof", "family", "version")
    definitions["entry"] = {"anyOf": list(map(_reference, kinds))}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "zx-verifier rules and proofs",
        "anyOf": [_reference("entry"), {"type": "array", "items": _reference("entry")}],
        "definitions": definitions,
    }


def schema_text() -> str:
    return json.dumps(schema(), indent=2) + "\n"
