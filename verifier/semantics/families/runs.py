"""Cuts a range into single copies and runs. Each run has as many copies as one count."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from verifier import limits
from verifier.diagram.labels import (
    COMPARISONS,
    ONE,
    ZERO,
    Expr,
    Num,
    Op,
    Over,
    Var,
    add,
    collect,
    linear_terms,
    mul,
    sub,
    subterms,
)
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Rule
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import Each, nodes
from verifier.errors import Undecided
from verifier.semantics.families.cells import Cell
from verifier.semantics.families.instances import size_params
from verifier.semantics.families.tables import Beyond, Track

_SHORT = 6  # single copies in a row that are contracted all at once


@dataclass(frozen=True)
class Run:
    """The copies of a track from `start` up to, but not including, `stop`."""

    track: Track
    counter: Var
    start: Expr
    stop: Expr


Scope = tuple[Run, ...]  # the runs round a place in a diagram, the outermost first
Piece = tuple[Scope, Expr]  # a scope, and the range's index in it
Stride = tuple[Expr, int]  # a count, and how far the index moves from one copy to the next
Plan = Sequence[Stride]  # advice on the order and direction of a range's runs


class Cutter:
    """Whatever the plan is, a range's pieces hold each of its indices exactly once."""

    def __init__(self, rule: Rule, cell: Cell, singles_first: bool, twins: bool) -> None:
        self.cell, self.singles_first = cell, singles_first
        self.ragged = {param.name for param in size_params(rule) if param.type == "size"}
        self.twins: dict[Track, None] = {}
        self._twinned = twins
        self.inner: set[Track] = set()  # those that stand inside a run somewhere
        self.lone: dict[Expr, Track] = {}
        self.bounds = dict(cell.counts)
        self.tracks: dict[Expr, Track] = {Var(k): Track(k, Var(k)) for k in cell.counts}

    def pieces(self, low: Expr, high: Expr, scope: Scope, plan: Plan = ()) -> Iterator[Piece]:
        length, part = self._without_outer(add(sub(high, low), 1), scope)
        if (shape := self._shape(length, part is not None)) is None:
            return
        strides, singles = _strides(shape[0], plan), shape[1]
        early = self._early(low, part, strides, singles)
        yield from self._singles(low, early, scope)
        low, singles = add(low, early), singles - early
        if part is not None:
            yield (*scope, part), collect(add(low, sub(part.counter, part.start)))
            low = add(low, sub(part.stop, part.start))
        for place, (count, stride) in enumerate(strides):
            if place and singles:  # a chain that passes from run to run is best held in between
                yield scope, collect(low)
                low, singles = add(low, 1), singles - 1
            span = mul(abs(stride), count)
            first = low if stride > 0 else add(low, span, stride)
            for inner, counter in self._whole(count, scope):
                for k in range(abs(stride)):
                    yield inner, collect(add(first, mul(stride, counter), k))
            low = add(low, span)
        yield from self._singles(low, singles, scope)

    def _without_outer(self, length: Expr, scope: Scope) -> tuple[Expr, Run | None]:
        """A range that ends or starts at an outer index holds the copies before or after that."""
        for run in scope:
            if (slope := linear_terms(length).get(run.counter)) in (1, -1):
                part = self._beside(run, scope)[0 if slope == 1 else 1]
                return sub(length, sub(part.stop, part.start)), part
        return length, None

    def _early(self, low: Expr, part: Run | None, strides: list[Stride], singles: int) -> int:
        """How many of the single copies come first, so that like runs start at like indices."""
        if part is None:
            return singles * (self.singles_first != all(stride < 0 for _, stride in strides))
        gap = collect(sub(add(part.start, 1 + singles * self.singles_first), low))
        return max(0, min(singles, int(gap.value))) if isinstance(gap, Num) else 0

    def _singles(self, low: Expr, many: int, scope: Scope) -> Iterator[Piece]:
        """In a long stretch each is a track with one copy, so that they are contracted in turn."""
        if many > limits.FAMILY_SINGLES:
            raise Undecided(f"a range has over {limits.FAMILY_SINGLES} copies that stand alone")
        for index in (collect(add(low, k)) for k in range(many)):
            if scope or many <= _SHORT:
                yield scope, index
            else:
                track = self.lone.setdefault(index, Track(f"|:{len(self.lone)}|", ONE))
                self.bounds[track.name] = (1, 1)
                yield (Run(track, track.counter(), ZERO, ONE),), index

    def holds_any(self, low: Expr, high: Expr) -> bool:
        if (gap := self.cell.form(sub(high, low))) is None:
            raise Undecided("it is not known whether a range is empty")
        return self.cell.natural(*gap)

    def _is_own_count(self, term: Expr) -> bool:
        """A natural number that is no form in the counts: a per-copy size, n*m or 2^n."""
        match term:
            case Var(name, index):
                return bool(index) and name in self.ragged
            case Op("*" | "^", args):
                forms = list(map(self.cell.form, args))
                return all(form and min([form[1], *form[0].values()]) >= 0 for form in forms)
        return False

    def _shape(self, length: Expr, partial: bool) -> tuple[dict[Expr, int], int] | None:
        """A length as natural multiples of counts, and a natural number; None if it is below 0."""
        terms = linear_terms(length)
        ragged: dict[Expr, int] = {
            size: int(slope)
            for size, slope in terms.items()
            if slope > 0 and slope.denominator == 1 and self._is_own_count(size)
        }
        form = self.cell.form(sub(length, add(*(mul(a, size) for size, a in ragged.items()))))
        if form is None:
            raise Beyond("the length of a range is not a sum of multiples of sizes")
        slopes, singles = form
        if not self.cell.natural(slopes, singles):
            if partial or ragged:
                raise Undecided("an inner range is empty for some of the outer copies only")
            return None
        for count, slope in slopes.items():
            if slope < 0:  # the count has a bound, or the length could be negative
                raise self.cell.freed(count)
            if singles < 0 < self.cell.counts[count][0]:
                raise self.cell.lowered(count, min(-singles, self.cell.counts[count][0]))
        if singles < 0:
            raise Undecided(f"the length {show_expr(length)} is not a sum of sizes")
        return {**{Var(count): slope for count, slope in slopes.items()}, **ragged}, singles

    def _whole(self, count: Expr, scope: Scope) -> list[Piece]:
        """All of a track. Inside a run of the same track: those before, itself and those after."""
        track = self.tracks.setdefault(count, Track(f"|{len(self.tracks)}|", count))
        if self._twinned and any(run.track == track for run in scope):
            self.twins[track := Track(f"{track.name}'", count)] = None
        for run in scope:
            if run.track == track:
                before, after = (((*scope, r), r.counter) for r in self._beside(run, scope))
                return [before, (scope, run.counter), after]
        self.inner.update([track] * bool(scope))
        return [((*scope, Run(track, track.counter(), ZERO, count)), track.counter())]

    def _beside(self, run: Run, scope: Scope) -> tuple[Run, Run]:
        track = run.track
        if sum(other.track == track for other in scope) > 1:
            raise Beyond("three ranges of one size are nested")
        before = Run(track, track.counter(0), ZERO, run.counter)
        return before, Run(track, track.counter(2), add(run.counter, 1), track.count)


def stretches(
    cell: Cell, loop: Each | Over, low: Expr, high: Expr, values: Mapping[str, Expr]
) -> Iterator[tuple[Expr, Expr]]:
    """The loop's range, cut wherever a label's test of the index changes its answer."""
    labels = (
        [loop.body] if isinstance(loop, Over) else [a for n in nodes(loop.body) for a in n.args]
    )
    for test in (part for label in labels for part in subterms(label)):
        if not isinstance(test, Op) or test.op not in COMPARISONS:
            continue
        gap = substitute(sub(*test.args), {**values, loop.var: Var("#")})
        if (slope := linear_terms(gap).get(Var("#"))) in (1, -1):
            root = collect(sub(Var("#"), mul(slope, gap)))
            for cut in (root, collect(add(root, 1))):
                inside = (cell.form(sub(cut, add(low, 1))), cell.form(sub(high, cut)))
                if all(form is not None and cell.natural(*form) for form in inside):
                    yield from stretches(cell, loop, low, collect(sub(cut, 1)), values)
                    yield from stretches(cell, loop, cut, high, values)
                    return
    yield low, high


def _strides(counts: dict[Expr, int], plan: Plan) -> list[Stride]:
    """Runs that make up the counts: the plan's, if they do."""
    planned: dict[Expr, int] = {}
    for count, stride in plan:
        planned[count] = planned.get(count, 0) + abs(stride)
    return list(plan if planned == counts else counts.items())
