"""A quick way to show that two sides with very many open wires are equal. It refutes nothing."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from verifier.diagram.labels import Expr, Var, neg
from verifier.diagram.substitution import substitute_items
from verifier.diagram.terms import Block, Items, Node, Wire
from verifier.errors import Undecided
from verifier.semantics.adders import without_adders
from verifier.semantics.entries import Sides
from verifier.semantics.scalars import Scalars

_WIDE = 64  # open wires


def equal_if_wide(ring: Scalars, left: Items, right: Items, wires: Sequence[Wire]) -> bool:
    if len(wires) < _WIDE:
        return False
    with suppress(Undecided):
        for pair in _sufficient(ring, without_adders(left), without_adders(right)):
            sides = Sides.of(ring, *pair, wires)
            _, a, b = sides.entry((1,) * len(wires))
            if a == b and sides.equal_by_parts():
                return True
    ring.work = 0
    return False


def _sufficient(ring: Scalars, left: Items, right: Items) -> Iterator[tuple[Items, Items]]:
    """Pairs whose equality gives that of the sides. A mean is the same over t and over -t."""
    if not all(len(_means(side)) == 1 for side in (left, right)):
        yield left, right
        return
    angle = Var(ring.bound("t"))
    for sign in (angle, neg(angle)):
        yield _integrand(left, angle), _integrand(right, sign)


def _means(items: Items) -> list[Block]:
    """The means that hold plain nodes only."""
    blocks = (item for item in items if isinstance(item, Block) and item.op == "mean")
    return [block for block in blocks if all(isinstance(item, Node) for item in block.body)]


def _integrand(items: Items, angle: Expr) -> Items:
    (mean,) = _means(items)
    rest = (item for item in items if item is not mean)
    return (*rest, *substitute_items(mean.body, {mean.var: angle}))
