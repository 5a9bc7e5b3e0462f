"""A best-first search for a chain of moves, from both ends of a step at once."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count, islice

from verifier.diagram.terms import Block, Items, Sum, mentions, walk
from verifier.errors import InputError, Undecided
from verifier.kernel.certificate import HYPOTHESIS, Cite, Rejected, Rewrite, Within
from verifier.kernel.laws import instance
from verifier.logic.context import Context
from verifier.search.cutting import has_ranges, refine
from verifier.search.linking import link
from verifier.search.moves import Move
from verifier.search.net import Net, space_at
from verifier.search.normal import LEVELS, NORMAL, WRITTEN, Level, Normaliser
from verifier.search.options import Means, Options
from verifier.search.patterns import with_means
from verifier.search.sheet import backwards, terms_of
from verifier.search.space import space_of
from verifier.search.wires import Names, names_in

_BATCH = 8  # moves, before another state has its turn
_MOST_COSTLY = 4  # liberties in one move
_GREEDY, _CAREFUL = 1.5, 12.0  # how much a move weighs against the distance left, in two queues


@dataclass(eq=False)
class State:
    backward: bool
    items: Items  # flat, cut up, and otherwise as the last move left it
    normal: Items
    fingerprint: Hashable
    features: Counter[int]
    parent: State | None = None
    move: Move | None = None
    others: tuple[Items, ...] = ()  # the terms that the move did not touch
    spent: int = 0
    obstacle: Rejected | None = None  # a condition on the way here that was not proved
    broken: bool = False
    views: list[tuple[Level, tuple[Items, ...], list[Net]]] | None = None

    def path(self) -> list[State]:
        return [*self.parent.path(), self] if self.parent else []


@dataclass
class Job:
    """To try the moves of one cost in one state, or the next batch of them."""

    state: State
    budget: int
    successors: Iterator[State | None] | None = None
    batches: int = 0
    is_done: bool = False  # it is in both queues


class Search:
    def __init__(self, means: Means, ctx: Context, start: Items, goal: Items) -> None:
        """Both diagrams are flat."""
        self.means, self.space = means, space_of(ctx)
        self.ends = start, goal = start, _with_means_of(start, goal)
        self.effort = 0
        self.obstacle: Rejected | None = None  # of a route that lacks only a condition
        names = Names(names_in(start + goal))
        self.normal = Normaliser(
            self.space, means.silent, names, means.any_order, means.theory.up_to
        )
        self.options = Options(means, self.space, start + goal, names, self._tick)
        refined, self.points = refine(self.space, self.ends)
        self.roots = [self._state(bool(k), items) for k, (items, _) in enumerate(refined)]
        self.seen: tuple[dict[Hashable, State], ...] = ({}, {})
        self._queues: tuple[list[tuple[float, int, Job]], ...] = ([], [])
        self._order = count()
        self._met: tuple[State, ...] = ()
        self._routes = self._run()

    def _tick(self) -> None:
        self.effort += 1

    def advance(self, effort: int) -> list[Rewrite] | None:
        """The next route, if one is found before this much effort is spent in all."""
        for route in self._routes:
            if route is not None or self.effort >= effort:
                return route
        return None

    def refuse(self) -> None:
        """The last route was no good, so let its states be reached in other ways."""
        for state in self._met:
            state.broken = True

    def results(self, effort: int) -> Iterator[Items]:
        """What one move can make of the start, the plainest first."""
        found = {self.roots[0].fingerprint}
        for budget in range(_MOST_COSTLY - 1):
            for state in self._successors(self.roots[0], budget):
                if state and not state.obstacle and state.fingerprint not in found:
                    found.add(state.fingerprint)
                    yield state.normal
                if self.effort >= effort:
                    return

    def _run(self) -> Iterator[list[Rewrite] | None]:
        for root in self.roots:
            yield self._arrive(root)
        for turn in count():
            queue = self._queues[turn % 2] or self._queues[1 - turn % 2]
            if not queue:
                return
            job = heapq.heappop(queue)[-1]
            state, budget = job.state, job.budget
            if job.is_done or any(step.broken for step in state.path()):
                continue
            job.is_done, taken = True, 0
            if job.successors is None:
                self._enqueue(Job(state, budget + 1))
            successors = job.successors or self._successors(state, budget)
            for successor in islice(successors, _BATCH):
                taken += 1
                yield self._arrive(successor) if successor else None
            if taken == _BATCH:
                self._enqueue(Job(state, budget, successors, job.batches + 1))
            self.effort += 5
            yield None

    def _enqueue(self, job: Job) -> None:
        state, budget = job.state, job.budget
        if budget <= _MOST_COSTLY:
            far = self.roots[not state.backward].features
            distance = (state.features - far).total() + (far - state.features).total()
            steps = state.spent + 3 * bool(state.obstacle) + budget + (budget**2 + job.batches) / 2
            for queue, weight in zip(self._queues, (_GREEDY, _CAREFUL), strict=True):
                heapq.heappush(queue, (distance + weight * steps, next(self._order), job))

    def _arrive(self, state: State) -> list[Rewrite] | None:
        mine, theirs = self.seen[state.backward], self.seen[not state.backward]
        old = mine.get(state.fingerprint)
        if old and not any(s.broken for s in old.path()) and (state.obstacle or not old.obstacle):
            return None
        mine[state.fingerprint] = state
        self._enqueue(Job(state, 0))
        if (other := theirs.get(state.fingerprint)) is None:
            return None
        if obstacle := state.obstacle or other.obstacle:
            self.obstacle = self.obstacle or obstacle
            return None
        self._met = state, other
        with suppress(Rejected, InputError, Undecided):
            return self._route(*((other, state) if state.backward else (state, other)))
        return None

    def _state(self, backward: bool, items: Items) -> State:
        normal = self.normal.form(items, NORMAL)
        colourings = [self.normal.colouring(term) for term in terms_of(normal)]
        features = Counter(part for colouring in colourings for part in colouring.features())
        self.effort += (5 + features.total() // 8) * (4 if has_ranges(items) else 1)
        return State(backward, items, normal, self.normal.fingerprint(normal, colourings), features)

    def _views(self, state: State) -> list[tuple[Level, tuple[Items, ...], list[Net]]]:
        """The forms in which rules are matched: fused, and also as the author wrote it."""
        if state.views is None:
            has_blocks = any(isinstance(item, Block) for item in walk(state.items))
            levels = [level for level in LEVELS if has_blocks or level in (NORMAL, WRITTEN)]
            state.views, forms = [], []
            for level in levels:
                if level.fused or state.parent is None:
                    form = state.normal if level == NORMAL else self.normal.form(state.items, level)
                    if form not in forms or level == WRITTEN:
                        forms.append(form)
                        terms = terms_of(form)
                        state.views.append((level, terms, [Net.of(self.space, t) for t in terms]))
        return state.views

    def _successors(self, state: State, budget: int) -> Iterator[State | None]:
        for level, terms, nets in self._views(state):
            if not level.fused and budget > 1:
                continue
            for k, net in enumerate(nets):
                for move in self.options.moves(net, level, budget):
                    successor = None
                    with suppress(Rejected, InputError, Undecided):
                        successor = self._after(state, move, terms, k) if move else None
                    yield successor

    def _after(self, state: State, move: Move, terms: tuple[Items, ...], k: int) -> State | None:
        others: tuple[Items, ...] | None = terms[:k] + terms[k + 1 :]
        if any(isinstance(item, Sum) for item in move.removed):
            others = self._besides(terms, move.with_side(move.removed))
        obstacle = self._obstacle(move)
        if others is None:
            return None
        [(items, _)], _ = refine(
            self.space, [_whole(move.with_side(move.added), others)], self.points
        )
        new = self._state(state.backward, items)
        new.parent, new.move, new.others = state, move, others
        new.spent, new.obstacle = state.spent + 1 + move.cost, state.obstacle or obstacle
        return new

    def _besides(self, terms: tuple[Items, ...], part: Items) -> tuple[Items, ...] | None:
        """The terms that are left without those of a sum; None if it has any others."""
        [(part, _)], _ = refine(self.space, [part], self.points)
        left = {self._state(False, term).fingerprint: term for term in terms}
        for term in terms_of(self.normal.form(part, NORMAL)):
            if left.pop(self._state(False, term).fingerprint, None) is None:
                return None
        return tuple(left.values())

    def _obstacle(self, move: Move) -> Rejected | None:
        """A condition that the move lacks. Raises Rejected if the move is simply no good."""
        if not isinstance(law := move.law, Cite):
            return None
        cited = next(c for c in self.means.citations if (c.key, c.clause) == (law.rule, law.clause))
        conditional = bool(cited.rule.where) or law.rule == HYPOTHESIS
        if conditional or any(param.type != "complex" for param in cited.rule.params):
            ctx = space_at(self.space, move.site).ctx
            try:
                instance(self.means.theory, ctx, law.rule, law.clause, law.values)
            except Rejected as error:
                if cited.is_clause or not conditional:
                    raise
                return error
        return None

    def _route(self, near: State, far: State) -> list[Rewrite] | None:
        hops = [(s, False) for s in near.path()] + [(s, True) for s in reversed(far.path())]
        route: list[Rewrite] = []
        at, mirrored, last = self.ends[0], False, near
        for state, flipped in hops:
            move = state.move
            if move is None:
                continue
            pair = [
                _whole(move.with_side(side), state.others) for side in (move.removed, move.added)
            ]
            rewrite = move.rewrite()
            if isinstance(whole := pair[0][0] if state.others else None, Sum):
                rewrite = Rewrite(Within(whole, 0, rewrite))
            joint = self._link(at, pair[flipped], mirrored or move.mirrored)
            if joint is None:
                (last if flipped else state).broken = True
                return None
            route += [*joint, *(backwards([rewrite]) if flipped else [rewrite])]
            at, mirrored, last = pair[not flipped], move.mirrored, state
        if (joint := self._link(at, self.ends[1], mirrored)) is None:
            last.broken = True
            return None
        return route + joint

    def _link(self, start: Items, goal: Items, mirrored: bool) -> list[Rewrite] | None:
        found = link(self.normal, start, goal, self.points)
        if found is None and mirrored:
            return link(replace(self.normal, any_order=True), start, goal, self.points)
        return found


def _with_means_of(start: Items, goal: Items) -> Items:
    """The goal, with the start's names for the variables of its means. The kernel ignores them."""
    old, new = (
        [*dict.fromkeys(i.var for i in walk(items) if isinstance(i, Block) and i.op == "mean")]
        for items in (goal, start)
    )
    if len(old) != 1 or len(new) != 1 or old == new or new[0] in mentions(goal):
        return goal
    return with_means(goal, {old[0]: new[0]})


def _whole(term: Items, others: tuple[Items, ...]) -> Items:
    return (Sum((term, *others)),) if others else term
