"""A certificate: a derivation in which every rewrite is spelled out.

A rewrite is a law, which yields an equation, and a direction. The kernel takes one side's nodes
out of the diagram and puts the other side's in. There are thirteen laws.
"""

from __future__ import annotations

from dataclasses import dataclass

from verifier.diagram.labels import Expr
from verifier.diagram.rules import Family, Rule
from verifier.diagram.substitution import Lambda
from verifier.diagram.terms import Block, Items, Node, Sum, Wire
from verifier.results import Reason

HYPOTHESIS = ""  # the name under which an induction cites its own rule
Renaming = tuple[tuple[Wire, Wire], ...]


class Rejected(Exception):
    """The certificate does not prove its rule."""

    def __init__(self, cause: str, reason: Reason = "unjustified", step: int | None = None) -> None:
        super().__init__(cause, reason, step)
        self.cause, self.reason, self.step = cause, reason, step


@dataclass(frozen=True)
class Cut:
    """Split a range after its first `count` members.

    `path` goes down by position, body, position, …. It ends at an `each`, or at a node, where
    `axis` picks a wire and one of its indices.
    """

    path: tuple[int, ...]
    axis: tuple[int, int] | None
    count: Expr


@dataclass(frozen=True)
class Cite:
    """A rule, or a clause of a definition, at these values, cut up and then renamed."""

    rule: str
    clause: int
    values: tuple[tuple[str, Expr | Lambda], ...]
    cuts: tuple[Cut, ...]  # in the sum of the two sides
    wires: Renaming


@dataclass(frozen=True)
class Regroup:
    """Cutting ranges changes nothing."""

    items: Items
    cuts: tuple[Cut, ...]


@dataclass(frozen=True)
class Rename:
    """The names of inner wires do not matter."""

    items: Items
    wires: Renaming


@dataclass(frozen=True)
class Straighten:
    """items(source) Id(source, target) = items(target)."""

    items: Items
    source: Wire
    target: Wire


@dataclass(frozen=True)
class Gather:
    """Items with no wires multiply into one scalar."""

    items: Items


@dataclass(frozen=True)
class Permute:
    """Sym, for a W with any number of legs: those after the head come in any order."""

    node: Node
    order: tuple[int, ...]


@dataclass(frozen=True)
class Rescale:
    """In a proof up to a scalar or phase, such a factor may be dropped."""

    factor: Expr


@dataclass(frozen=True)
class Within:
    """A rewrite in one term of a sum, or under `diff` or `mean`."""

    item: Sum | Block
    body: int
    rewrite: Rewrite


@dataclass(frozen=True)
class Distribute:
    """{A + B} C = A C + B C; likewise through `diff`, `mean`, or a sum's last term."""

    items: Items  # the sum, or the item that holds only the sum, comes first


@dataclass(frozen=True)
class Collect:
    """others + a·common + b·common = others + (a + b)·common."""

    others: tuple[Items, ...]
    common: Items
    a: Expr
    b: Expr


@dataclass(frozen=True)
class Vanish:
    """0·A = 0·B."""

    left: Items
    right: Items


@dataclass(frozen=True)
class Constant:
    """diff{A C} = diff{A} C, and the same for `mean`, where C does not mention the variable."""

    block: Block
    constant: Items


@dataclass(frozen=True)
class Product:
    """diff{A B} = diff{A} B + A diff{B}."""

    var: str
    first: Items
    second: Items


Structural = Regroup | Rename | Straighten | Gather | Permute | Rescale | Within
Linear = Distribute | Collect | Vanish | Constant | Product
Law = Cite | Structural | Linear


@dataclass(frozen=True)
class Rewrite:
    law: Law
    reverse: bool = False
    under: tuple[Expr, ...] = ()  # lengths of nested `each`: one rewrite in every copy


@dataclass(frozen=True)
class Link:
    """One written step: these rewrites lead to the claimed diagram."""

    number: int
    rewrites: tuple[Rewrite, ...]
    claim: Items


@dataclass(frozen=True)
class Derivation:
    """Plug in basis states, follow the links, then split into cases or be at the right side."""

    basis: tuple[tuple[Wire, str], ...] = ()
    links: tuple[Link, ...] = ()
    cases: tuple[tuple[Expr, Derivation], ...] = ()


@dataclass(frozen=True)
class Certificate:
    rule: Rule
    cited: tuple[tuple[str, Rule | Family], ...]
    induction: Expr | None
    derivation: Derivation
