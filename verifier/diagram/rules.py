"""What a file states: rules, recursive definitions and proofs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from verifier.diagram.labels import Expr
from verifier.diagram.terms import Diagram, Items, Param, Wire


@dataclass(frozen=True)
class Notes:
    """What an entry says about itself. None of it bears on a verdict."""

    about: str = ""
    label: str = ""  # the LaTeX label in the paper
    section: str = ""  # its place in the paper
    drawing: str = ""  # how well the paper's drawing is known
    remark: str = ""  # where it departs from the paper


@dataclass(frozen=True)
class Rule:
    """An equation. Both sides have the same boundary, parameters and families."""

    name: str
    left: Diagram
    right: Diagram
    where: tuple[Expr, ...] = ()
    up_to: Literal["scalar", "phase"] | None = None
    kind: Literal["axiom", "definition", "lemma"] = "lemma"
    notes: Notes = field(default=Notes(), compare=False)
    file: str | None = None
    line: int | None = None

    @staticmethod
    def of(name: str, left: Diagram, right: Items, **rest: Any) -> Rule:
        """A rule whose right side takes its boundary and parameters from the left."""
        return Rule(name, left, replace(left, items=right), **rest)

    @property
    def params(self) -> tuple[Param, ...]:
        return self.left.params

    @property
    def boundary(self) -> tuple[Wire, ...]:
        return self.left.inputs + self.left.outputs

    @property
    def families(self) -> tuple[Family, ...]:
        return self.left.families

    def _repr_svg_(self) -> str | None:
        from verifier.report.notebook import svg

        return svg(self)


@dataclass(frozen=True)
class Clause:
    when: Expr
    body: Items


@dataclass(frozen=True)
class Family:
    """A new kind of node, `name[params](wires)`, defined by clauses or by its entries.

    Exactly one clause applies at any values that meet `where`. A clause may use the family itself,
    at a smaller `decreasing`. In `entry`, the name of a wire stands for its bit.
    """

    name: str
    params: tuple[Param, ...]  # in the order of the node's arguments; none is per-copy
    wires: tuple[Wire, ...]
    where: tuple[Expr, ...] = ()
    clauses: tuple[Clause, ...] = ()
    entry: Expr | None = None
    decreasing: Expr | None = None
    max_nodes: Expr | None = None  # a bound on the expanded diagram's nodes, to be proved
    uses: tuple[Family, ...] = ()  # the other families in its clauses, with those that they use
    notes: Notes = field(default=Notes(), compare=False)
    file: str | None = field(default=None, compare=False)
    line: int | None = field(default=None, compare=False)

    def _repr_svg_(self) -> str | None:
        from verifier.report.notebook import svg

        return svg(self)


@dataclass(frozen=True)
class Step:
    """A step as a paper writes it: by these rules, the diagram becomes `to`."""

    by: tuple[str, ...]
    to: Items | None = None
    hints: tuple[tuple[str, Expr], ...] = ()  # `with`: values for the cited rules' parameters
    line: int | None = None


@dataclass(frozen=True)
class Argument:
    """Part of a proof. In order: plug in basis states, split bits, take steps, split cases."""

    basis: tuple[tuple[Wire, str], ...] = ()  # boundary wires, each with a new bit parameter
    split: tuple[Expr, ...] = ()  # bits; what follows is replayed at each of their values
    steps: tuple[Step, ...] = ()
    cases: tuple[Case, ...] = ()


@dataclass(frozen=True)
class Case:
    when: Expr
    argument: Argument
    line: int | None = None


@dataclass(frozen=True)
class Proof:
    proves: str
    argument: Argument
    induction: Expr | None = None  # the rule may cite itself where this is smaller
    without: tuple[str, ...] = ()  # rules that need no citation, but are not to be used
    notes: Notes = field(default=Notes(), compare=False)
    file: str | None = None
    line: int | None = None


@dataclass(frozen=True)
class Scope:
    """The entries that a proof can name: those of the files given, then the library's."""

    rules: Mapping[str, Rule | Family]
    proofs: tuple[Proof, ...] = ()
    library: Scope | None = None  # None in the library's own scope

    def find(self, name: str) -> Rule | Family | None:
        if name in self.rules or self.library is None:
            return self.rules.get(name)
        return self.library.find(name)
