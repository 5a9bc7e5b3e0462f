"""A chain of diagrams from another tool, whose steps are checked by the semantics."""

from dataclasses import dataclass

from verifier.diagram.rules import Rule
from verifier.results import Result


@dataclass(frozen=True)
class Derivation:
    """It holds if each step is sound, and so is each rule that it uses."""

    name: str
    file: str | None
    line: int | None
    steps: tuple[Rule, ...]  # each step as an equation, named for what the file says that it does
    rules: tuple[Rule, ...] = ()
    rule_steps: tuple[int, ...] = ()  # for each rule, the first step that uses it, from 1
    numbers: tuple[int, ...] = ()  # each step's number in the file, where a group counts as one
    otherwise: Result | None = None  # the verdict unless a step fails, if one is beyond checking
