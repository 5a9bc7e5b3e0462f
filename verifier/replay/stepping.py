"""One written step: finding its rewrites, or saying why there are none."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, product

from verifier import limits
from verifier.diagram.printer import show_items
from verifier.diagram.rules import Rule, Step
from verifier.diagram.terms import Diagram, Items, Wire
from verifier.errors import InputError, Undecided
from verifier.kernel.certificate import Link, Rejected, Rewrite
from verifier.kernel.checker import Theorem, follow
from verifier.logic.context import Context
from verifier.replay.advice import out_of_reach, suspects
from verifier.replay.citing import Table
from verifier.results import Counterexample, Decision
from verifier.search.options import Means
from verifier.search.route import Search

_FIRST_LOOK = 2000  # effort, before the semantics is asked whether the step is true at all
_GLANCES = 60, 400  # effort for each rule that is tried as advice, in two rounds
_LISTED = 6


class Refuted(Rejected):
    def __init__(self, cause: str, counterexample: Counterexample | None) -> None:
        super().__init__(cause, "false")
        self.counterexample = counterexample


@dataclass
class Stepper:
    table: Table
    ctx: Context
    boundary: tuple[Wire, ...]
    careful: bool  # have the kernel try each route at once, and look on if it is refused

    def rewrites(self, means: Means, step: Step, start: Items, goal: Items) -> list[Rewrite]:
        search = Search(means, self.ctx, start, goal)
        refused: list[Rejected] = []
        if (route := self._find(search, _FIRST_LOOK, refused)) is not None:
            return route
        decision = self._decide(means, start, goal)
        hopeless = decision.verdict == "unsound" or out_of_reach(means, start, goal)
        effort = 0 if hopeless else limits.SEARCH_EFFORT
        if effort and (route := self._find(search, effort, refused)) is not None:
            return route
        for obstacle in (search.obstacle, *refused):
            if obstacle and obstacle.reason != "unjustified":
                raise obstacle
        if decision.verdict == "unsound":
            cause = decision.message.replace("the sides differ", "the diagrams differ", 1)
            raise Refuted(cause, decision.counterexample)
        cited = ", ".join(step.by) or "fusion alone"
        if decision.verdict == "sound":
            cause = f"the diagrams are equal, but no rewrite by {cited} was found between them"
        else:
            cause = f"no rewrite by {cited} was found, and the diagrams may differ"
        raise Rejected(cause + self._advice(step, start, goal))

    def _find(self, search: Search, effort: int, refused: list[Rejected]) -> list[Rewrite] | None:
        start, goal = search.ends
        while (route := search.advance(effort)) is not None and self.careful:
            try:
                follow(search.means.theory, self.ctx, start, Link(0, tuple(route), goal), Theorem())
                break
            except Rejected as error:
                refused.append(error)
            except InputError as error:
                refused.append(Rejected(error.cause))
            search.refuse()
        return route

    def _decide(self, means: Means, start: Items, goal: Items) -> Decision:
        from verifier.semantics.decide import decide

        left = Diagram(start, (), self.boundary, self.ctx.params, means.theory.families)
        rule = Rule.of("step", left, goal, where=self.ctx.facts, up_to=means.theory.up_to)
        try:
            return decide(rule)
        except InputError as error:
            return Decision("unknown", error.cause)

    def _advice(self, step: Step, start: Items, goal: Items) -> str:
        """Name a rule that would do: alone if possible, else beside those that are cited."""
        table = Table(replace(self.table.proof, induction=None), self.table.rule, self.table.scope)
        careful, left = replace(self, careful=True), limits.SEARCH_EFFORT // 2
        for effort, by in product(_GLANCES, suspects(table.scope, step.by, start, goal)):
            with suppress(Rejected, InputError, Undecided):
                search = Search(table.means(Step(by), 0), self.ctx, start, goal)
                if careful._find(search, effort, []) is not None:
                    return f"; {'also citing ' * (len(by) > 1)}{by[-1]} would justify it"
                if (left := left - search.effort) < 0:
                    break
        return ""

    def possibilities(self, means: Means, step: Step, start: Items) -> str:
        found = Search(means, self.ctx, start, start).results(limits.SEARCH_EFFORT // 10)
        listed = [f"\n  to: {show_items(items)}" for items in islice(found, _LISTED)]
        cited = ", ".join(step.by) or "fusion alone"
        if not listed:
            return f"only the last step may leave out `to`, and {cited} does not apply here"
        return f"only the last step may leave out `to`; {cited} could give:" + "".join(listed)
