"""A family at given sizes, decided one by one. All counterexamples come from here."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from time import process_time

from verifier import limits
from verifier.diagram.expansion import expand, expand_wires
from verifier.diagram.labels import TRUE, Var, all_of, free_names, operands, truth
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Rule
from verifier.diagram.terms import GENERATORS, Wire, nodes
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.results import Decision
from verifier.semantics.families.instances import Sizes, instance, size_params, total_of, with_total
from verifier.semantics.finite import decide_finite
from verifier.semantics.obligations import at
from verifier.semantics.points import Allowed, Point

_POINTS = 8  # values of the integers that are tried at each size


class Trials:
    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.met = False  # whether any values are known to meet the conditions
        self.failures: list[tuple[int, Decision]] = []  # each with the sum of its sizes
        self.covered = -1  # all sizes that add up to this or less have been tried
        self.sampled = False  # some of them only at a few values of the integer parameters
        self._verdicts: dict[frozenset[tuple[Var, int]], str] = {}
        self._costs = [1]  # the wire ends written out, for each sum of sizes
        self._stuck = False

    def smallest_failure(self) -> Decision | None:
        return min(self.failures, key=lambda pair: pair[0])[1] if self.failures else None

    def meets(self, sizes: Sizes) -> bool:
        """Whether the conditions can be met at these sizes. Raises Undecided."""
        found = not self.rule.where or next(_points(instance(self.rule, sizes)), None) is not None
        self.met |= found
        return found

    def verdict(self, sizes: Sizes, quick: bool = False) -> str:
        """`sound` also if no values meet the conditions there."""
        if (key := frozenset(sizes.items())) not in self._verdicts:
            try:
                self._verdicts[key] = self._decide(sizes, quick) if self.meets(sizes) else "sound"
            except Undecided:
                self._verdicts[key] = "unknown"
        return self._verdicts[key]

    def _decide(self, sizes: Sizes, quick: bool) -> str:
        small = instance(self.rule, sizes)
        inside = nodes(small.left.items + small.right.items)
        passed = free_names(*(a for n in inside if n.kind not in GENERATORS for a in n.args))
        integers = {p.name for p in small.params if p.type == "integer" and not p.shape}
        whole = [Var(name) for name in sorted(integers & passed)]
        if not quick or not whole:
            return self._recorded(small, sizes)
        # A recursion on the digits of an integer would keep the solver busy for minutes.
        for point in islice(_points(small), _POINTS):
            values = {var: int(point.label(var).terms.get(0, 0)) for var in whole}
            if self._recorded(instance(small, values), {**sizes, **values}) == "unsound":
                return "unsound"
        self.sampled = True
        return "sampled"

    def _recorded(self, small: Rule, values: Sizes) -> str:
        shown = {show_expr(name): str(value) for name, value in values.items()}
        try:
            written = expand(small.left.items + small.right.items, {}, small.families)
            facts = operands("and", all_of(*small.where))
            bits = expand_wires(Wire(p.name, p.shape) for p in small.params if p.type == "bit")
            ends = sum(1 + len(node.wires) for node in nodes(written))
            self._costs[-1] += (ends << max(len(bits) - 2, 0)) * (1 + len(facts)) ** 2
            decision = decide_finite(small)
        except InputError as error:
            raise InputError(f"{error.cause}{at(shown)}") from None
        if (found := decision.counterexample) is not None:
            found = replace(found, values={**shown, **found.values})
            sizes = {param.name for param in size_params(self.rule)}
            total = total_of({name: value for name, value in values.items() if name.name in sizes})
            message = f"{at(shown).lstrip()}, {decision.message}"
            self.failures.append((total, Decision("unsound", message, found)))
        return decision.verdict

    def search(self, brief: bool = False) -> bool:
        """Tries sizes from the smallest, within a budget. True if the least failure is known."""
        # A recursive family is left to its proof, so little is spent on it.
        budget = limits.FAMILY_TRIAL // (20 if brief else 4 if self.rule.families else 1)
        stop = process_time() + limits.FAMILY_SECONDS
        while not self.finished and not self._stuck:
            last, before = self._costs[-1], self._costs[-2:][0]
            if sum(self._costs) + last * min(last // before, 4) > budget:
                break
            self._costs.append(1)
            for sizes in with_total(self.rule, self.covered + 1):
                self._costs[-1] += 10
                verdict = self.verdict(sizes, quick=True)
                spent = sum(self._costs) > 2 * limits.FAMILY_TRIAL or process_time() > stop
                if verdict in ("unsound", "unknown") or spent:
                    self._stuck = True
                    break
            else:
                self.covered += 1
        return self.finished

    @property
    def finished(self) -> bool:
        return any(total <= self.covered + 1 for total, _ in self.failures)

    def coverage(self) -> str:
        """The sizes at which the rule was seen to hold."""
        if self.covered < 0 or not self.met:
            return "no size was decided"
        params = size_params(self.rule)
        names = [f"|{p.name}|" if p.type == "integer" else p.name for p in params]
        names = [f"sum({name})" if p.shape else name for name, p in zip(names, params, strict=True)]
        claim = "holds at the integers that were tried" if self.sampled else "holds"
        return f"it {claim} for {' + '.join(names)} ≤ {self.covered}"


def _points(small: Rule) -> Iterator[Point]:
    """Some values that meet the conditions; none only if there are none."""
    if truth(all_of(*small.where)) is False:
        return
    allowed, found = Allowed(Context(small.params).assume(*small.where)), False
    for point in allowed.samples():
        found = True
        yield point
    if not found and (solved := allowed.solve(TRUE)) is not None:
        yield solved
