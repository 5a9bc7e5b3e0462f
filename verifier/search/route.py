"""A best-first search for a chain of moves, from both ends of a step at once."""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count

from verifier.diagram.terms import Block, Items, Sum, mentions, walk
from verifier.errors import InputError, Undecided
from verifier.kernel.certificate import HYPOTHESIS, Cite, Rejected, Rewrite, Within
from verifier.kernel.laws import instance
from verifier.logic.context import Context
from verifier.search.colours import COLOUR_RULES, recolourings
from verifier.search.cutting import has_ranges, refine
from verifier.search.isomorphism import Colouring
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
# The queues take turns. Each weighs a move against the distance left, and serves one end or both.
_QUEUES = (1.5, (False, True)), (12.0, (False, True)), (1.5, (False,)), (1.5, (True,))


@dataclass(eq=False)
class State:
    backward: bool
    items: Items  # flat, cut up, and otherwise as the last move left it
    normal: Items
    fingerprint: Hashable
    colourings: list[Colouring]  # of the normal form's terms
    parent: State | None = None
    move: Move | None = None  # None after a change of colours
    others: tuple[Items, ...] = ()  # the terms that the move did not touch
    spent: int = 0
    obstacle: Rejected | None = None  # a condition on the way here that was not proved
    broken: bool = False
    distance: float = math.inf  # from the other end of the step, once it is queued
    views: list[tuple[Level, tuple[Items, ...], list[Net]]] | None = None

    @cached_property
    def features(self) -> Counter[int]:
        return Counter(part for colouring in self.colourings for part in colouring.features())

    def path(self) -> list[State]:
        """From the first move on."""
        path, state = [], self
        while state.parent:
            path.append(state)
            state = state.parent
        return path[::-1]

    def is_cut_off(self) -> bool:
        return any(state.broken for state in self.path())


@dataclass
class Job:
    """To try the moves of one cost in one state, or the next batch of them."""

    state: State
    budget: int
    successors: Iterator[State | None] | None = None
    batches: float = 0
    is_done: bool = False  # it is in several queues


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
        self._queues: list[list[tuple[float, int, Job]]] = [[] for _ in _QUEUES]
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
        while any(self._queues):
            for queue in self._queues:
                if job := _next_job(queue):
                    yield from self._work(job)
                    self.effort += 5
                    yield None

    def _work(self, job: Job) -> Iterator[list[Rewrite] | None]:
        """One batch of moves. It ends early at one that leads nearer to the other end."""
        state, budget, job.is_done = job.state, job.budget, True
        if job.successors is None:
            self._enqueue(Job(state, budget + 1))
        successors = job.successors or self._successors(state, budget)
        for taken, successor in enumerate(successors, 1):
            yield self._arrive(successor) if successor else None
            if taken == _BATCH or (successor and successor.distance < state.distance):
                self._enqueue(Job(state, budget, successors, job.batches + taken / _BATCH))
                return

    def _enqueue(self, job: Job) -> None:
        state, budget = job.state, job.budget
        if budget <= _MOST_COSTLY:
            steps = state.spent + 3 * bool(state.obstacle) + budget + (budget**2 + job.batches) / 2
            for queue, (weight, ends) in zip(self._queues, _QUEUES, strict=True):
                if state.backward in ends:
                    heapq.heappush(queue, (state.distance + weight * steps, next(self._order), job))

    def _arrive(self, state: State) -> list[Rewrite] | None:
        mine, theirs = self.seen[state.backward], self.seen[not state.backward]
        old = mine.get(state.fingerprint)
        if old and not old.is_cut_off() and (state.obstacle or not old.obstacle):
            return None
        mine[state.fingerprint] = state
        near, far = state.features, self.roots[not state.backward].features
        state.distance = (near - far).total() + (far - near).total()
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
        fingerprint = self.normal.fingerprint(normal, colourings)
        state = State(backward, items, normal, fingerprint, colourings)
        self.effort += (5 + state.features.total() // 8) * (4 if has_ranges(items) else 1)
        return state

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
                        state.views.append((level, terms_of(form), self._nets(state, form)))
        return state.views

    def _nets(self, state: State, form: Items) -> list[Net]:
        if form is not state.normal:
            return [Net.of(self.space, term) for term in terms_of(form)]
        far = self.roots[not state.backward].colourings
        return [colouring.strangest_first(far) for colouring in state.colourings]

    def _successors(self, state: State, budget: int) -> Iterator[State | None]:
        return chain(self._recoloured(state, budget), self._rewritten(state, budget))

    def _recoloured(self, state: State, budget: int) -> Iterator[State]:
        terms, cited = terms_of(state.normal), [c.rule.name for c in self.means.citations]
        for k, colouring in enumerate(state.colourings):
            for term in recolourings(colouring.net, cited, self.normal.names, budget):
                new = self._state(state.backward, _whole(term, terms[:k] + terms[k + 1 :]))
                new.parent, new.obstacle = state, state.obstacle
                new.spent = state.spent + 1 + budget
                yield new

    def _rewritten(self, state: State, budget: int) -> Iterator[State | None]:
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
            pair, rewrites = self._hop(state)
            mirrors = bool(state.move and state.move.mirrored)
            joint = self._link(at, pair[flipped], mirrored or mirrors)
            if joint is None or rewrites is None:
                (last if flipped and joint is None else state).broken = True
                return None
            route += [*joint, *(backwards(rewrites) if flipped else rewrites)]
            at, mirrored, last = pair[not flipped], mirrors, state
        if (joint := self._link(at, self.ends[1], mirrored)) is None:
            last.broken = True
            return None
        return route + joint

    def _hop(self, state: State) -> tuple[list[Items], list[Rewrite] | None]:
        """The diagrams just before and after the state's move, and the rewrites between them."""
        if (move := state.move) is None:
            pair = [(state.parent or state).normal, state.normal]
            cited = tuple(c for c in self.means.citations if c.rule.name in COLOUR_RULES)
            means = replace(self.means, citations=cited, product_rule=False)
            inner = Search(means, self.space.ctx, *pair)
            return pair, inner._route(*map(inner._unfolded, inner.roots))
        pair = [_whole(move.with_side(side), state.others) for side in (move.removed, move.added)]
        if isinstance(whole := pair[0][0] if state.others else None, Sum):
            return pair, [Rewrite(Within(whole, 0, move.rewrite()))]
        return pair, [move.rewrite()]

    def _unfolded(self, state: State) -> State:
        """After the cited rules are used from left to right for as long as they apply."""
        for _ in range(state.features.total()):  # a user's rule of such a name may never stop
            found = filter(None, self._rewritten(state, 0))
            if not (unfolded := next((s for s in found if s.move and s.move.unfolds), None)):
                break
            state = unfolded
        return state

    def _link(self, start: Items, goal: Items, mirrored: bool) -> list[Rewrite] | None:
        found = link(self.normal, start, goal, self.points)
        if found is None and mirrored:
            return link(replace(self.normal, any_order=True), start, goal, self.points)
        return found


def _next_job(queue: list[tuple[float, int, Job]]) -> Job | None:
    while queue:
        job = heapq.heappop(queue)[-1]
        if not job.is_done and not job.state.is_cut_off():
            return job
    return None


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
