"""A rule's conditions within one cell of its sizes."""

from dataclasses import replace

from verifier.diagram.expansion import fold_powers
from verifier.diagram.labels import Expr, Var, all_of, compare, free_names
from verifier.diagram.rules import Rule
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import Param, Range
from verifier.logic.context import Context
from verifier.logic.prover import entails
from verifier.semantics.families.cells import Cell
from verifier.semantics.obligations import varied


def remaining(rule: Rule, cell: Cell) -> Expr:
    """The conditions, but for those that the cell settles."""
    return cell.settled(fold_powers(substitute(all_of(*rule.where), cell.sizes)))


class Conditions:
    def __init__(self, rule: Rule, cell: Cell) -> None:
        def span(old: Range) -> Range:
            return Range(substitute(old.low, cell.sizes), substitute(old.high, cell.sizes))

        params = [Param(count, "size") for count in cell.counts]
        params += [
            replace(param, shape=tuple(map(span, param.shape)))
            for param in rule.params
            if param.name not in cell.sizes
        ]
        facts = [remaining(rule, cell)]
        for count, (least, most) in cell.counts.items():
            facts += [compare(Var(count), ">=", least)] * (least > 0)
            facts += [compare(Var(count), "<=", most)] if most is not None else []
        self.context = self.steady = Context(tuple(params)).assume(*facts)
        # Facts about a variable of `diff` hold at a point, not round it.
        for var in varied(rule.left.items + rule.right.items):
            self.steady = self.steady.forget(var)

    def proves(self, condition: Expr) -> bool:
        """From the facts that may be used before derivatives are taken."""
        return bool(self.steady.facts) and _shown(self.steady, condition)

    def entail(self, condition: Expr) -> bool:
        return _shown(self.context, condition)


def _shown(context: Context, condition: Expr) -> bool:
    return all(map(context.param, free_names(condition))) and entails(context, condition)
