"""The bits and integers that shape a diagram, and so make a rule a family."""

from collections.abc import Mapping

from verifier.diagram.labels import free_names
from verifier.diagram.rules import Family, Rule
from verifier.diagram.terms import Each, Items, Node, Param, bodies, index_parts


def is_family(rule: Rule) -> bool:
    return any(param.type == "size" for param in rule.params) or bool(shaping_params(rule))


def shaping_params(rule: Rule) -> list[Param]:
    whole = [p for p in rule.params if p.type in ("bit", "integer") and not p.shape]
    if not whole:
        return []
    shaping = _shaping(rule.left.items + rule.right.items, {f.name: f for f in rule.families})
    shaping |= free_names(*(end for p in rule.params for r in p.shape for end in (r.low, r.high)))
    return [param for param in whole if param.name in shaping]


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
