"""What the replay of one proof leaves behind."""

from dataclasses import dataclass

from verifier.diagram.rules import Family, Rule
from verifier.diagram.terms import Items
from verifier.results import Counterexample, Reason

ENDS_SHORT = "the proof does not end at the right side"

_PRINCIPLES = {
    "Basis": "equality on all basis states",
    "Cases": "cases",
    "Collect": "linearity",
    "Constant": "constants move out of diff and mean",
    "Distribute": "linearity",
    "Induction": "induction",
    "Product": "the product rule",
    "Rescale": "dropping a scalar",
    "Vanish": "linearity",
}


def principles(laws: set[str]) -> tuple[str, ...]:
    """What the kernel's laws assume, besides that only the wiring of a diagram matters."""
    return tuple(sorted({_PRINCIPLES[law] for law in laws if law in _PRINCIPLES}))


@dataclass(frozen=True)
class Move:
    """One rewrite that the kernel checked."""

    rule: str  # a rule's name, or one of the kernel's principles
    reverse: bool
    values: str  # "a = 2, n = 3"
    removed: Items
    added: Items
    cited: bool  # False for fusions and the like, which need no citation


@dataclass(frozen=True)
class Trace:
    """One written step, with the rewrites behind it."""

    number: int  # from 1, counting the proof's steps in the order written
    case: str  # the case it lies in, as "n >= 1, c == 0"; empty outside any
    by: tuple[str, ...]
    before: Items
    after: Items
    moves: tuple[Move, ...]
    line: int | None


@dataclass(frozen=True)
class Replay:
    """A proof on its own. `accepted` becomes `proved` only once all that it uses is sound."""

    outcome: str  # "accepted", "failed", "error" or "unknown"
    message: str
    rule: Rule | None = None  # what it proves
    traces: tuple[Trace, ...] = ()  # the steps that passed
    uses: tuple[tuple[Rule | Family, int], ...] = ()  # cited or used, with the first such step
    principles: tuple[str, ...] = ()  # the kernel's, such as "induction" or "basis states"
    step: int | None = None
    line: int | None = None
    reason: Reason | None = None
    counterexample: Counterexample | None = None
    certificate: object = None  # the kernel's Certificate, when accepted
