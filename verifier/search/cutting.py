"""Cutting ranges wherever another use of the same name starts or ends.

After that, the two ends of a wire lie in bundles that are the same.
"""

from collections.abc import Hashable, Iterable, Iterator

from verifier.diagram.labels import ONE, ZERO, Expr, add, collect, compare, free_names, sub
from verifier.diagram.terms import Each, Items, Node, Range, Wire, bodies, walk
from verifier.kernel.certificate import Cut, Rejected
from verifier.kernel.form import cut, length
from verifier.search.space import Space
from verifier.search.wires import extent, occurrences, offset

# For a wire's name and one of its axes: the indices after which a range is to end, by their keys.
Points = dict[tuple[str, int], dict[Hashable, Expr]]

_ROUNDS = 8  # chained copies could be peeled off one by one for as long as the facts allow


def has_ranges(items: Items) -> bool:
    return any(
        isinstance(item, Each)
        or (isinstance(item, Node) and any(type(i) is Range for w in item.wires for i in w.index))
        for item in walk(items)
    )


def mark(space: Space, points: Points, wire: Wire, axis: int, after: Expr) -> None:
    if all(map(space.ctx.param, free_names(after))):
        points.setdefault((wire.name, axis), {}).setdefault(space.key(after), after)


def _mark_all(space: Space, points: Points, items: Items) -> None:
    for wire, binders in occurrences(items, sums=True):
        for axis, index in enumerate(extent(wire, binders).index):
            low, high = (index.low, index.high) if isinstance(index, Range) else (index, index)
            mark(space, points, wire, axis, collect(sub(low, 1)))
            mark(space, points, wire, axis, high)


def refine(
    space: Space, diagrams: Iterable[Items], given: Points | None = None
) -> tuple[list[tuple[Items, tuple[Cut, ...]]], Points]:
    """Each diagram cut up, with its cuts; and all the points at which they are cut."""
    done: list[tuple[Items, tuple[Cut, ...]]] = [(items, ()) for items in diagrams]
    points = {axis: dict(marks) for axis, marks in (given or {}).items()}
    if not any(has_ranges(items) for items, _ in done):
        return done, points
    for _ in range(_ROUNDS):
        for items, _cuts in done:
            _mark_all(space, points, items)
        before, done = done, [_cut_at(space, *each, points) for each in done]
        if all(old[0] is new[0] for old, new in zip(before, done, strict=True)):
            break
    return done, points


def _cut_at(
    space: Space, items: Items, cuts: tuple[Cut, ...], points: Points
) -> tuple[Items, tuple[Cut, ...]]:
    while True:
        for where in _wanted(space, items, (), points):
            try:
                items, cuts = cut(space.ctx, items, where), (*cuts, where)
                break
            except Rejected:
                continue
        else:
            return items, cuts


def _wanted(space: Space, items: Items, path: tuple[int, ...], points: Points) -> Iterator[Cut]:
    for position, item in enumerate(items):
        here = (*path, position)
        if isinstance(item, Node):
            for k, wire in enumerate(item.wires):
                for axis, span in enumerate(wire.index):
                    if isinstance(span, Range):
                        marks = points.get((wire.name, axis), {})
                        for count in _counts(space, sub(span.low, 1), length(span), marks):
                            yield Cut(here, (k, axis), count)
            continue
        if isinstance(item, Each):
            for wire, _ in occurrences(item.body, sums=True):
                for axis, index in enumerate(wire.index):
                    if (start := offset(index, item.var)) is not None:
                        marks = points.get((wire.name, axis), {})
                        for count in _counts(space, start, item.high, marks):
                            yield Cut(here, None, count)
        for k, body in enumerate(bodies(item)):
            yield from _wanted(space.inside(item), body, (*here, k), points)


def _counts(space: Space, start: Expr, total: Expr, marks: dict[Hashable, Expr]) -> Iterator[Expr]:
    for after in marks.values():
        question = "cut", start, total, after
        if question not in space.memo:
            count = collect(sub(after, start))
            proper = not space.alike(count, ZERO) and not space.alike(count, total)
            within = compare(count, ">=", 0), compare(count, "<=", total)
            space.memo[question] = proper and all(map(space.proves, within))
        if space.memo[question]:
            yield collect(sub(after, start))
    if ("fixed", total) not in space.memo:  # as under the fact n == 3
        value = space.constant(total)
        fixed = value is not None and space.proves(compare(total, "==", round(value.real)))
        space.memo["fixed", total] = fixed and space.holds(compare(add(total, -16), "<=", 0))
    if space.memo["fixed", total]:
        yield ONE
