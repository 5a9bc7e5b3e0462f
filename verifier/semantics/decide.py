"""Whether a rule is sound."""

from collections.abc import Mapping
from dataclasses import replace

from verifier.diagram.labels import Var, compare, free_names
from verifier.diagram.rules import Family, Rule
from verifier.diagram.terms import Each, Items, Node, bodies, index_parts
from verifier.errors import Undecided
from verifier.logic.context import Context
from verifier.logic.prover import entails
from verifier.logic.wellformed import validated
from verifier.results import Decision
from verifier.semantics.finite import decide_finite


def decide(rule: Rule, cross_check: bool = False) -> Decision:
    """Raises InputError for an ill-formed rule, and for conditions that nothing meets."""
    try:
        rule = _counts_as_sizes(validated(rule))
        if any(param.type == "size" for param in rule.params):
            from verifier.semantics.families import decide_family

            decision = decide_family(rule)
        else:
            decision = decide_finite(rule)
    except Undecided as error:
        return Decision("unknown", str(error))
    if cross_check:
        from verifier.semantics.crosscheck import cross_checked

        return cross_checked(rule, decision)
    return decision


def _counts_as_sizes(rule: Rule) -> Rule:
    """The same rule, in which a bit or an integer that shapes a diagram is declared a size."""
    whole = [p for p in rule.params if p.type in ("bit", "integer") and not p.shape]
    if not whole:
        return rule
    shaping = _shaping(rule.left.items + rule.right.items, {f.name: f for f in rule.families})
    shaping |= free_names(*(end for p in rule.params for r in p.shape for end in (r.low, r.high)))
    counts = [param for param in whole if param.name in shaping]
    for param in counts:
        if not entails(Context(rule.params).assume(*rule.where), compare(Var(param.name), ">=", 0)):
            raise Undecided(f"{param.name} is in an index and may be negative; declare it a size")
    params = tuple(replace(p, type="size") if p in counts else p for p in rule.params)
    where = (*rule.where, *(compare(Var(p.name), "<=", 1) for p in counts if p.type == "bit"))
    left, right = (replace(side, params=params) for side in (rule.left, rule.right))
    return replace(rule, left=left, right=right, where=where)


def _shaping(items: Items, families: Mapping[str, Family]) -> set[str]:
    """The names in indices and ranges, and those that choose a defined node's case or size."""
    names: set[str] = set()
    for item in items:
        inside = set().union(*(_shaping(body, families) for body in bodies(item)))
        if isinstance(item, Each):
            inside = inside - {item.var} | free_names(item.low, item.high)
        elif isinstance(item, Node):
            inside = free_names(*(part for wire in item.wires for part in index_parts(wire)))
            if (family := families.get(item.kind)) is not None:
                tested = free_names(*(clause.when for clause in family.clauses))
                pairs = zip(family.params, item.args, strict=True)
                inside |= free_names(*(a for p, a in pairs if p.type == "size" or p.name in tested))
        names |= inside
    return names
