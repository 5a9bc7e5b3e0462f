"""One side of an equation as a file gives it, and the rule that two sides state."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from verifier.diagram.rules import Notes, Rule
from verifier.diagram.terms import Diagram, Node, Param, ParamType, Wire
from verifier.errors import InputError, Undecided
from verifier.formats.foreign.network import Key, Network, boundary_wires

UpTo = Literal["scalar", "phase"] | None


class Boundary(NamedTuple):
    inputs: tuple[Key, ...]
    outputs: tuple[Key, ...]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.inputs), len(self.outputs)


@dataclass
class Graph:
    """A PyZX or Quantomatic graph without !-boxes."""

    network: Network = field(default_factory=Network)
    loose: list[Key] = field(default_factory=list)  # the boundary vertices
    stored: Boundary | None = None  # None unless the file lists each of them once
    places: dict[Key, object] = field(default_factory=dict)  # [x, y] as given; y runs down
    scalars: list[Node] = field(default_factory=list)  # and any other nodes that are ready made
    ports: dict[Key, Wire] = field(default_factory=dict)  # where edges meet those nodes
    float_factor: Node | None = None
    unknown_scalar: bool = False
    rounded: set[str] = field(default_factory=set)  # floats in phases and labels
    variables: dict[str, ParamType] = field(default_factory=dict)  # complex if in no phase
    declared: dict[str, bool] = field(default_factory=dict)  # whether each is a bit

    def diagram(self, boundary: Boundary, params: tuple[Param, ...]) -> Diagram:
        """The diagram, without any float factor."""
        inputs = boundary_wires("in", len(boundary.inputs))
        outputs = boundary_wires("out", len(boundary.outputs))
        names = dict(zip(boundary.inputs + boundary.outputs, inputs + outputs, strict=True))
        return Diagram(
            (*self.scalars, *self.network.nodes(names | self.ports)), inputs, outputs, params
        )


def parameters(*graphs: Graph, declared: Mapping[str, bool] | None = None) -> tuple[Param, ...]:
    """The graphs' variables. The first graph to declare one says whether it is a bit."""
    types: dict[str, ParamType] = {}
    bits: dict[str, bool] = {}
    for graph in reversed(graphs):
        bits |= graph.declared
        types |= {name: t for name, t in graph.variables.items() if types.get(name) != "real"}
    bits |= declared or {}
    return tuple(Param(name, "bit" if bits.get(name) else types[name]) for name in sorted(types))


def require_exact(up_to: UpTo, *graphs: Graph) -> None:
    """Decline where floats or an unknown scalar would decide the verdict."""
    if up_to != "scalar" and any(g.unknown_scalar or g.float_factor for g in graphs):
        cause = (
            "is marked unknown" if any(g.unknown_scalar for g in graphs) else "has a float factor"
        )
        raise Undecided(
            f"a graph's scalar {cause}, which cannot support an exact verdict; try --up-to scalar"
        )
    # A float that both sides carry unchanged is one and the same number, whatever it stands for.
    one, two, *_ = [*(graph.rounded for graph in graphs), set[str](), set[str]()]
    changed = one ^ two
    if changed:
        raise Undecided(f"{min(changed)} is a rounded float, which cannot support an exact verdict")


def equation(
    name: str, left: Diagram, right: Diagram, up_to: UpTo, notes: Notes, file: str | None
) -> Rule:
    """A rule between two diagrams whose boundary wires are named by their places."""
    if (left.inputs, left.outputs) != (right.inputs, right.outputs):
        raise InputError(
            f"the sides have different boundaries: {len(left.inputs)} in and "
            f"{len(left.outputs)} out, against {len(right.inputs)} in and {len(right.outputs)} out"
        )
    return Rule(name, left, right, up_to=up_to, notes=notes, file=file, line=1)
