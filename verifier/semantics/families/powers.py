"""Closed forms for runs of equal copies, for labels such as alpha/n that no induction follows."""

from dataclasses import replace
from functools import partial

from verifier.diagram.labels import ZERO, add, power
from verifier.diagram.substitution import substitute_wire
from verifier.semantics.families.claims import Claim
from verifier.semantics.families.diagrams import Diagrams
from verifier.semantics.families.numbers import Numbers
from verifier.semantics.families.tables import Table, Track, table


def closed(diagrams: Diagrams, claim: Claim) -> Claim:
    """The claim, with each run that has a closed form contracted."""
    return diagrams.mapped(claim, lambda value: value, partial(_closed, diagrams))


def _closed(diagrams: Diagrams, number: int) -> Claim:
    (_, fixed), *rest = diagrams.layers[number]
    layers = diagrams.layers[number][:1]
    for level, copy in rest:
        whole = (
            _power(diagrams.ring, copy, replace(level[0], count=diagrams.copies(level[0])))
            if len(level) == 1
            else None
        )
        # Both ends of a chain must be contracted at once: with no copies, they are one wire.
        known = whole is not None and set(whole.wires) <= set(fixed.wires)
        layers.append(((), whole) if whole is not None and known else (level, copy))
    return diagrams.claim(layers)


def _power(ring: Numbers, copy: Table, track: Track) -> Table | None:
    """All the copies of a number, or of a chained matrix that is diagonal or a shear."""
    counter = track.counter().name
    # With no copies their labels need have no value: n times 1/n is then not 1.
    if counter in copy.names or (copy.divides() and not ring.is_nonzero(ring.label(track.count))):
        return None
    entries = dict(copy.entries)
    if not copy.wires:
        return table((), [((), ring.label(power(entries.get((), ring.zero).expr(), track.count)))])
    following = {
        substitute_wire(wire, {counter: add(track.counter(), 1)}): wire for wire in copy.wires
    }
    first = [following[wire] for wire in copy.wires if following.get(wire, wire) != wire]
    if len(copy.wires) != 2 or len(first) != 1:
        return None
    ends = [substitute_wire(first[0], {counter: end}) for end in (ZERO, track.count)]
    if first[0] != copy.wires[0]:
        ends.reverse()
    diagonal = [((bit, bit), entries.pop((bit, bit), ring.zero)) for bit in (0, 1)]
    if not entries:
        return table(ends, ((k, ring.label(power(v.expr(), track.count))) for k, v in diagonal))
    if len(entries) == 1 and all(value == 1 for _, value in diagonal):
        return table(
            ends, [*diagonal, *((k, v * ring.label(track.count)) for k, v in entries.items())]
        )
    return None
