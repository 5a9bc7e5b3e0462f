"""Works through the cells of a rule's sizes. The rule is sound when it is proved in every one."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from verifier import limits
from verifier.diagram.labels import FALSE, Var, truth
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Rule
from verifier.diagram.terms import Block, nodes, walk
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.results import Decision
from verifier.semantics.families.attempt import Attempt, Tactic
from verifier.semantics.families.cells import Cell, Split
from verifier.semantics.families.conditions import Conditions, periodic, remaining
from verifier.semantics.families.instances import Sizes, filled, size_params, total_of
from verifier.semantics.families.obligations import Doubt, check_labels
from verifier.semantics.families.sides import Sides, closed_sides
from verifier.semantics.families.tables import Beyond, Misaligned, Track
from verifier.semantics.families.trials import Trials
from verifier.semantics.obligations import at

_RETRIES = (2, 2, 3)  # a cell that fails is refined this often; by these moduli if it is periodic
_PATIENCE = 2  # attempts that may run into the limit on work
_HINTS = 5  # sizes that are tried where an induction failed


class Cases:
    def __init__(self, rule: Rule) -> None:
        self.rule, self.trials = rule, Trials(rule)
        self.doubts: list[str] = []  # the rule is sound if none is raised
        self.wasted = 0  # the work of the attempts that failed
        self.proved: list[Cell] = []

    def decision(self) -> Decision:
        try:
            self._check_labels()
            self._prove()
            if not self.doubts:
                self._check_conditions()
        except Undecided as error:
            self.doubts.append(str(error))
        if not self.doubts and not self.trials.failures:
            up_to = f" up to a {self.rule.up_to}" if self.rule.up_to else ""
            return Decision("sound", f"the sides are equal{up_to} for every size")
        self.trials.search()
        return self.trials.smallest_failure() or Decision(
            "unknown", f"not decided for every size, as {self.doubts[0]}; {self.trials.coverage()}"
        )

    def _check_labels(self) -> None:
        rule = self.rule
        context = Context(rule.params).assume(*rule.where)
        try:
            check_labels(rule.left.items + rule.right.items, context)
        except Doubt as doubt:
            self.doubts.append(str(doubt))
            if not self.trials.search():
                found = doubt.integers()
                sizes = {Var(p.name): found[p.name] for p in size_params(rule) if p.name in found}
                self.trials.verdict(filled(rule, sizes, {}))

    def _prove(self) -> None:
        rule, sides = self.rule, closed_sides(self.rule)
        waiting = [(cell, 0) for cell in Cell.all([p for p in size_params(rule) if not p.shape])]
        for _ in range(limits.FAMILY_CELLS):
            if not waiting or self.trials.finished:
                return
            cell, retries = waiting.pop()
            try:
                if truth(remaining(rule, cell)) is not False:
                    finer = self._settle(cell, sides, retries)
                    waiting += ((part, retries + 1) for part in reversed(finer))
            except Split as split:
                waiting += ((part, retries) for part in reversed(split.cells))
        raise Undecided(f"the sizes fall into more than {limits.FAMILY_CELLS} cases")

    def _settle(self, cell: Cell, sides: Sides, retries: int) -> list[Cell]:
        """Proves the cell, or records a doubt, or gives finer cells to try in its place."""
        corner = cell.at({})
        if any(total <= total_of(corner) for total, _ in self.trials.failures):
            return []  # the rule is false, and has no smaller counterexample here
        single = all(least == most for least, most in cell.counts.values())
        if single and not any(param.shape for param in size_params(self.rule)):
            if self.trials.verdict(corner) != "sound":
                shown = {show_expr(size): str(value) for size, value in corner.items()}
                self.doubts.append(f"it is open{at(shown)}")
            return []
        if (doubt := self._attempts(cell, sides)) is None:
            self.proved.append(cell)
        elif retries == len(_RETRIES) or not cell.counts or self.trials.failures or self.doubts:
            self.doubts.append(str(doubt))
        elif isinstance(doubt, Misaligned) and len(cell.counts) == 2 and retries % 2 == 1:
            return list(cell.ordered(*cell.counts).cells)
        elif counts := periodic(self.rule, cell):
            return cell.by_remainders(counts, _RETRIES[retries])
        else:
            return cell.without_corner()
        return []

    def _attempts(self, cell: Cell, sides: Sides) -> Undecided | None:
        """None if one of the tactics proves the rule in the cell, and otherwise a reason."""
        reasons: list[Undecided] = []
        for tactic in self._tactics(cell):
            hints = [self._near_corner(cell, step) for step in (0, 1)]
            attempt = Attempt(self.rule, cell, tactic)
            try:
                if not (goals := attempt.unproved(sides)):
                    return None
                reasons.append(Undecided("the induction on the copies did not go through"))
                hints += (self._sizes(cell, goal.copies) for goal in goals)
            except Beyond:
                raise
            except Undecided as error:
                reasons.append(error)
                if isinstance(error, Doubt):
                    hints.append(filled(self.rule, cell.at(error.integers()), {}))
            distinct = sorted(
                {tuple(sizes.items()): sizes for sizes in hints}.values(), key=total_of
            )
            if self.trials.search(brief=True) or any(
                self.trials.verdict(sizes) == "unsound" for sizes in distinct[:_HINTS]
            ):
                return Undecided("it is false")
            if len(reasons) == 1 and Conditions(self.rule, cell).entail(FALSE):
                return None
            self.wasted += attempt.ring.work
            if self.wasted > _PATIENCE * limits.FAMILY_WORK:
                raise reasons[0]
        return reasons[0]

    def _tactics(self, cell: Cell) -> Iterator[Tactic]:
        rule = self.rule
        yield Tactic()
        items = rule.left.items + rule.right.items
        if any(isinstance(item, Block) and item.op == "mean" for item in walk(items)):
            yield Tactic(integrands=True)
        yield Tactic(singles_first=True)
        if len(cell.counts) > 1:
            yield Tactic(backwards=False)
        if any(len(wire.index) > 1 for node in nodes(items) for wire in node.wires):
            yield Tactic(twins=True)
        yield Tactic(mirrored=True)
        yield Tactic(closed_forms=True)
        yield Tactic(exact=False)
        yield Tactic(exact=False, closed_forms=True)
        if rule.where and any(param.shape for param in rule.params):
            yield Tactic(related=True)

    def _sizes(self, cell: Cell, copies: Mapping[Track, int]) -> Sizes:
        rows = {t.count.name: n for t, n in copies.items() if isinstance(t.count, Var)}
        return filled(self.rule, cell.at({t.name: n for t, n in copies.items()}), rows)

    def _near_corner(self, cell: Cell, step: int) -> Sizes:
        counts = {k: min(low + step, top or low + step) for k, (low, top) in cell.counts.items()}
        return filled(self.rule, cell.at(counts), {p.name: step for p in size_params(self.rule)})

    def _check_conditions(self) -> None:
        """A rule whose conditions nothing meets is an error, and not sound."""
        for sizes in (self._near_corner(cell, step) for step in range(3) for cell in self.proved):
            with suppress(Undecided):
                if self.trials.met or self.trials.meets(sizes):
                    return
        if not self.trials.met and not any(Conditions(self.rule, c).met() for c in self.proved):
            conditions = ", ".join(map(show_expr, self.rule.where))
            raise InputError(f"no values meet the conditions {conditions}")
