"""Works through the cells of a rule's sizes. The rule is sound when it is proved in every one."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from verifier import limits
from verifier.diagram.labels import FALSE, Var, truth
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Rule
from verifier.diagram.terms import Block, walk
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.results import Decision
from verifier.semantics.families.attempt import Attempt, Sides, Tactic
from verifier.semantics.families.cells import Cell, Split
from verifier.semantics.families.conditions import Conditions, remaining
from verifier.semantics.families.instances import Sizes, filled, size_params
from verifier.semantics.families.sides import Doubt, check_labels, plugs, terms
from verifier.semantics.families.tables import Beyond, Track
from verifier.semantics.families.trials import Trials

_TACTICS = (
    Tactic(),
    Tactic(backwards=False),
    Tactic(exact=False),
    Tactic(singles_first=True),
    Tactic(integrands=True),
)
_RETRIES = 2  # times that the smallest values of the counts are set apart, as special cases
_HINTS = 4  # sizes that are tried where an induction failed


class _Refuted(Exception):
    """The smallest counterexample is known."""


class Cases:
    def __init__(self, rule: Rule) -> None:
        self.rule, self.trials = rule, Trials(rule)
        self.budget = limits.FAMILY_TRIAL // (4 if rule.families else 1)
        self.doubts: list[str] = []
        self.live: list[Cell] = []  # where the conditions on sizes hold

    def decision(self) -> Decision:
        try:
            self._prove()
            if not self.doubts:
                self._check_conditions()
        except Undecided as error:
            self.doubts.append(str(error))
        except _Refuted:
            self.doubts.append("it is false")
        if not self.doubts:
            up_to = f" up to a {self.rule.up_to}" if self.rule.up_to else ""
            return Decision("sound", f"the sides are equal{up_to} for every size")
        self.trials.search(self.budget)
        message = f"not decided for every size, as {self.doubts[0]}; {self.trials.coverage()}"
        return self.trials.smallest_failure() or Decision("unknown", message)

    def _prove(self) -> None:
        rule = self.rule
        try:
            check_labels(
                rule.left.items + rule.right.items, Context(rule.params).assume(*rule.where)
            )
        except Doubt as doubt:
            self.doubts.append(str(doubt))
            if not self.trials.search(self.budget) and (sizes := doubt.sizes(rule)) is not None:
                self.trials.verdict(filled(rule, sizes, {}))
        ends = plugs(rule)
        left, right = (
            [t + ends for t in terms(rule, side.items)] for side in (rule.left, rule.right)
        )
        waiting = [(Cell.whole([p.name for p in size_params(rule) if not p.shape]), 0)]
        for _ in range(limits.FAMILY_CELLS):
            if not waiting:
                return
            cell, retries = waiting.pop()
            try:
                if truth(remaining(rule, cell)) is not False:
                    waiting += self._settle(cell, (left, right), retries)[::-1]
            except Split as split:
                waiting += ((part, retries) for part in reversed(split.cells))
        raise Undecided(f"the sizes fall into more than {limits.FAMILY_CELLS} cases")

    def _settle(self, cell: Cell, sides: Sides, retries: int) -> list[tuple[Cell, int]]:
        """Proves the cell, or records a doubt, or gives smaller cells to try in its place."""
        corner = cell.at({})
        if any(total <= sum(corner.values()) for total, _ in self.trials.failures):
            return []  # the rule is false, and has no smaller counterexample here
        if not cell.counts and not any(param.shape for param in size_params(self.rule)):
            if self.trials.verdict(corner) != "sound":
                self.doubts.append(f"the case {_shown(corner)} is open")
            return []
        doubt = self._attempts(cell, sides)
        if doubt is None:
            self.live.append(cell)
        elif retries < _RETRIES and cell.counts and not self.trials.failures and not self.doubts:
            return [(part, retries + 1) for part in cell.without_corner()]
        else:
            self.doubts.append(doubt)
        return []

    def _attempts(self, cell: Cell, sides: Sides) -> str | None:
        """None if one of the tactics proves the rule in the cell, and otherwise a reason."""
        reasons = []
        for tactic in self._tactics(cell):
            try:
                if not (goals := Attempt(self.rule, sides, cell, tactic).unproved()):
                    return None
                reasons.append("the induction on the copies did not go through")
            except Beyond:
                raise
            except Undecided as error:
                goals = []
                reasons.append(str(error))
            if self.trials.search(self.budget // 20):
                raise _Refuted
            hints = {frozenset(self._sizes(cell, goal.copies).items()) for goal in goals}
            for hint in sorted(
                hints, key=lambda sizes: (sum(v for _, v in sizes), repr(sorted(map(repr, sizes))))
            )[:_HINTS]:
                if self.trials.verdict(dict(hint)) == "unsound":
                    return "it is false"
        return None if Conditions(self.rule, cell).entail(FALSE) else reasons[0]

    def _tactics(self, cell: Cell) -> Iterator[Tactic]:
        items = walk(self.rule.left.items + self.rule.right.items)
        means = any(isinstance(item, Block) and item.op == "mean" for item in items)
        for tactic in _TACTICS:
            if (means or not tactic.integrands) and (tactic.backwards or len(cell.counts) > 1):
                yield tactic

    def _sizes(self, cell: Cell, copies: Mapping[Track, int]) -> Sizes:
        rows = {t.count.name: n for t, n in copies.items() if isinstance(t.count, Var)}
        return filled(self.rule, cell.at({t.name: n for t, n in copies.items()}), rows)

    def _check_conditions(self) -> None:
        """A rule whose conditions nothing meets is an error, and not sound."""
        for cell in self.live:
            if self.trials.met:
                return
            for step in range(3):
                counts = {
                    k: min(least + step, most or least + step)
                    for k, (least, most) in cell.counts.items()
                }
                rows = {param.name: step for param in size_params(self.rule)}
                with suppress(Undecided):
                    if self.trials.meets(filled(self.rule, cell.at(counts), rows)):
                        return
        if self.trials.met:
            return
        for cell in self.live:
            conditions = Conditions(self.rule, cell)
            if conditions.can_be_met():
                return
        raise InputError(
            f"no values meet the conditions {', '.join(map(show_expr, self.rule.where))}"
        )


def _shown(sizes: Sizes) -> str:
    return ", ".join(f"{show_expr(size)} = {value}" for size, value in sizes.items())
