"""Frozen dataclasses as JSON values, and back. Only what their annotations allow is ever built.

A dataclass is an object that names its class under "@", and leaves out the fields that are at
their defaults. A tuple is a list. A fraction or a long integer is the text "p/q", in hexadecimal,
since Python and other readers of JSON limit the digits of a decimal.
"""

import dataclasses
import re
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from verifier import limits
from verifier.diagram.rules import Family
from verifier.errors import InputError

TAG = "@"
_UNSAVED = ("notes", "file", "line")  # where a rule stood is no part of what it states
_WORDS: dict[object, str] = {list: "a list", str: "a text", bool: "true or false", NoneType: "null"}
_WORDS |= {int: "an integer", Fraction: "a fraction"}
_SHORT = 2**53
_FRACTION = re.compile(r"(-?0x[0-9a-f]+)/(0x[1-9a-f][0-9a-f]*)")


@cache
def _fields(cls: Any) -> dict[str, tuple[Any, Any]]:
    """The annotation and the default of each field that is saved."""
    hints = get_type_hints(cls, localns={"Family": Family})  # `terms` imports it for mypy only
    saved = (f for f in dataclasses.fields(cls) if f.init and f.name not in _UNSAVED)
    return {field.name: (hints[field.name], field.default) for field in saved}


def encode(value: Any) -> Any:
    if isinstance(value, tuple):
        return [encode(part) for part in value]
    if isinstance(value, Fraction) or isinstance(value, int) and abs(value) >= _SHORT:
        return f"{value.numerator:#x}/{value.denominator:#x}"
    if value is None or isinstance(value, str | int):
        return value
    cls: Any = type(value)
    found = {TAG: cls.__name__}
    for name, (_, default) in _fields(cls).items():
        if (part := getattr(value, name)) != default:
            found[name] = encode(part)
    return found


@cache
def _options(hint: Any) -> dict[object, Any]:
    """What an annotation allows: dataclasses by their names, the rest by their Python types."""
    options: dict[object, Any] = {}
    for option in get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,):
        origin = get_origin(option)
        if isinstance(option, type) and dataclasses.is_dataclass(option):
            options[option.__name__] = option
        else:
            options[{tuple: list, Literal: str, None: option}[origin]] = option
    return options


def decode(data: Any, hint: Any, inspect: Callable[[Any], None]) -> Any:
    """Raises InputError, with the path to the fault. `inspect` sees each dataclass built."""
    path: list[str | int] = []

    def value(data: Any, hint: Any) -> Any:
        options = _options(hint)
        if isinstance(data, dict) and isinstance(tag := data.get(TAG), str) and tag in options:
            return record(data, options[tag])
        if isinstance(data, str) and Fraction in options:
            return _fraction(data)
        if (option := options.get(type(data))) is None:
            raise InputError(f"expected {' or '.join(_WORDS.get(o, str(o)) for o in options)}")
        if isinstance(data, list):
            return sequence(data, get_args(option))
        if get_origin(option) is Literal and data not in get_args(option):
            raise InputError(f"expected one of {', '.join(get_args(option))}")
        return data

    def below(key: str | int, data: Any, hint: Any) -> Any:
        path.append(key)
        if len(path) > limits.CERTIFICATE_DEPTH:
            raise InputError(f"it is nested more than {limits.CERTIFICATE_DEPTH} deep")
        found = value(data, hint)
        path.pop()
        return found

    def sequence(data: list[Any], hints: tuple[Any, ...]) -> tuple[Any, ...]:
        hints = hints[:1] * len(data) if hints[-1] is ... else hints
        if len(data) != len(hints):
            raise InputError(f"expected a list of {len(hints)}")
        return tuple(map(below, range(len(data)), data, hints))

    def record(data: dict[str, Any], cls: type) -> Any:
        fields, given = _fields(cls), {}
        if unknown := data.keys() - fields.keys() - {TAG}:
            raise InputError(f"{cls.__name__} has no field {min(unknown)[:40]!r}")
        for name, (hint, default) in fields.items():
            if name in data:
                given[name] = below(name, data[name], hint)
            elif default is dataclasses.MISSING:
                raise InputError(f"{cls.__name__} lacks its field {name!r}")
        inspect(built := cls(**given))
        return built

    try:
        return value(data, hint)
    except InputError as error:
        shown = path if len(path) <= 16 else [*path[:8], "...", *path[-7:]]
        raise InputError(f"at /{'/'.join(map(str, shown))}: {error.cause}") from None


def _fraction(text: str) -> int | Fraction:
    parts = _FRACTION.fullmatch(text) if len(text) <= limits.NUMBER_BITS // 4 + 10 else None
    if parts is None:
        raise InputError(f"expected a number of at most {limits.NUMBER_BITS} bits")
    number = Fraction(int(parts[1], 16), int(parts[2], 16))
    return number.numerator if number.denominator == 1 else number
