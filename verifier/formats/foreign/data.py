"""JSON as the other tools write it, with each value's type checked before use."""

import json
import math
import os
from typing import Any, TypeVar

from verifier.errors import InputError
from verifier.formats.text import read_text

Record = dict[str, Any]
T = TypeVar("T")

_KINDS = {dict: "an object", list: "a list", str: "text", int: "an integer", bool: "true or false"}


def stem(file: str) -> str:
    return os.path.splitext(os.path.basename(file))[0]


def brief(value: object) -> str:
    """A value, short enough to quote in a message."""
    if isinstance(value, dict | list):
        return _KINDS[type(value)]
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _record(pairs: list[tuple[str, Any]]) -> Record:
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"the key {brief(key)} is given twice")
            seen.add(key)
    return found


_DECODER = json.JSONDecoder(object_pairs_hook=_record)


def _decode(text: str, what: str) -> Any:
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{what} is not JSON: {error.msg}", line=error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError(f"{what} is nested too deep, or has too long a number") from None


def read_record(file: str) -> Record:
    return expect(_decode(read_text(file), "the file"), dict, "the file")


def record(value: object, what: str) -> Record:
    """An object, which older files hold as JSON inside a string."""
    return expect(_decode(value, what) if isinstance(value, str) else value, dict, what)


def expect(value: object, kind: type[T], what: str) -> T:
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        if value is None:
            raise InputError(f"{what} is missing")
        raise InputError(f"{what} must be {_KINDS[kind]}, not {brief(value)}")
    return value


def optional(owner: Record, key: str, kind: type[T]) -> T:
    """A field, or the empty value of its type."""
    value = owner.get(key)
    return kind() if value is None else expect(value, kind, f"`{key}`")


def position(value: object) -> tuple[float, float] | None:
    match value:
        case [int() | float() as x, int() | float() as y] if abs(x) < 1e300 and abs(y) < 1e300:
            return (x, y) if math.isfinite(x + y) else None
    return None
