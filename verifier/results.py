"""Verdicts, as the checker and the replay report them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Verdict = Literal["sound", "unsound", "unknown", "proved", "failed", "error", "skipped"]
Reason = Literal["false", "unjustified", "condition", "circular", "unsound-rule", "unknown-rule"]


@dataclass(frozen=True)
class Counterexample:
    """Values and one matrix entry at which two sides differ, all exact and in the notation."""

    values: Mapping[str, str]  # parameters and sizes: {"n": "3", "a[1]": "I"}
    entry: Mapping[str, int]  # the bit on each boundary wire
    left: str
    right: str
    factor: str | None = None  # left = factor * right, when nothing else is wrong


@dataclass(frozen=True)
class Decision:
    """What the semantics says of one equation."""

    verdict: Literal["sound", "unsound", "unknown"]
    message: str
    counterexample: Counterexample | None = None


@dataclass(frozen=True)
class Result:
    """The verdict on one rule or proof."""

    name: str
    kind: Literal["rule", "proof"]
    file: str | None
    line: int | None
    verdict: Verdict
    message: str
    counterexample: Counterexample | None = None
    step: int | None = None
    reason: Reason | None = None
    details: Mapping[str, object] = field(default_factory=dict)  # further JSON keys

    def _repr_html_(self) -> str:
        from verifier.report.notebook import html

        return html([self])
