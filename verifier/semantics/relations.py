"""What it takes for two sides to be equal: exactly, up to a phase, or up to a scalar.

Each function is given pairs of entries, of which all the sides' pairs are linear combinations.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations

from verifier.diagram.labels import Expr, all_of, any_of, compare, negation
from verifier.semantics.constants import is_zero
from verifier.semantics.factors import divided
from verifier.semantics.ring import Poly
from verifier.semantics.scalars import Scalars
from verifier.semantics.sweep import Pair
from verifier.semantics.vanishing import vanishes

Question = tuple[Sequence[Poly], Callable[..., Expr]]  # elements, and when they show a flaw
Flaw = tuple[Pair, Pair | None, str]  # an entry, another to set against it, and the cause


def evident(ring: Scalars, pairs: Sequence[Pair], up_to: str | None) -> bool:
    """Whether the sides are related by their form, through a factor that is never zero."""
    factor: Poly | None = ring.one
    both = [(left, right) for _, left, right in pairs if left and right]
    if up_to is not None and both:
        factor = divided(ring, *min(both, key=lambda pair: len(pair[0].terms)))
    if factor is None or not ring.is_unit(factor):
        return False
    if up_to == "phase" and not vanishes(ring, factor * ring.conj(factor) - 1):
        return False
    return all(vanishes(ring, left - factor * right) for _, left, right in pairs)


def questions(ring: Scalars, pairs: Sequence[Pair], up_to: str | None) -> Iterator[Question]:
    """The rule fails exactly where one of these tests holds."""
    values = [(left, right) for _, left, right in pairs]
    gaps: Iterable[Poly] = (left - right for left, right in values)
    if up_to is not None:
        # Against a pair that never vanishes, the others need not be compared among themselves.
        pivot = next((pair for pair in values if any(map(ring.is_unit, pair))), None)
        couples = [(pivot, pair) for pair in values] if pivot else combinations(values, 2)
        gaps = (a * d - b * c for (a, b), (c, d) in couples)
        values = [pivot] if pivot else values
        if up_to == "phase":
            gaps = [*gaps, ring.sum(a * ring.conj(a) - b * ring.conj(b) for a, b in values)]
        else:
            yield [poly for pair in values for poly in pair], _one_side_vanishes
    for gap in dict.fromkeys(gaps):
        if not vanishes(ring, gap):
            yield [gap], lambda gap: compare(gap, "!=", 0)


def _one_side_vanishes(*entries: Expr) -> Expr:
    left, right = (all_of(*(compare(e, "==", 0) for e in entries[k::2])) for k in (0, 1))
    return any_of(all_of(left, negation(right)), all_of(right, negation(left)))


def flaw(ring: Scalars, constants: Iterable[Pair], up_to: str | None) -> Flaw | None:
    """What shows that entries with no parameters are not so related."""
    pivot = None
    for pair in constants:
        _, left, right = pair
        if up_to is None:
            if not is_zero(left - right):
                return pair, None, ""
        elif is_zero(left) != is_zero(right):
            return pair, None, "no non-zero factor makes up for that"
        elif pivot is None:
            pivot = None if is_zero(left) else pair
        elif not is_zero(left * pivot[2] - pivot[1] * right):
            return pair, pivot, "no one factor fits both"
    if up_to == "phase" and pivot is not None:
        _, left, right = pivot
        if not is_zero(left * ring.conj(left) - right * ring.conj(right)):
            return pivot, None, "their ratio is not a phase"
    return None
