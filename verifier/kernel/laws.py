"""The equation that each law yields, and how it is spliced into a diagram.

Both sides of each equation have one boundary, so splicing needs no check of its own on wires. If no
wire has three ends before or after, which the checker sees to, then a side's inner wires meet
nothing else.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from verifier.diagram.labels import (
    ONE,
    ZERO,
    Expr,
    Num,
    Op,
    Var,
    add,
    compare,
    free_names,
    inv,
    mul,
    power,
)
from verifier.diagram.rules import Family, Rule
from verifier.diagram.substitution import Lambda, Values, fresh, substitute, substitute_items
from verifier.diagram.terms import (
    Block,
    Each,
    Item,
    Items,
    Node,
    Param,
    Sum,
    bodies,
    mentions,
    scalar,
    with_bodies,
)
from verifier.kernel import certificate as c
from verifier.kernel.bundles import across, rename, spans
from verifier.kernel.certificate import Rejected
from verifier.kernel.definitions import descent, equations
from verifier.kernel.form import (
    bind,
    box_value,
    cut,
    flat,
    inside,
    pick,
    require,
    require_type,
    take,
)
from verifier.logic.context import Context
from verifier.logic.prover import differentiable
from verifier.logic.wiring import are_inner, check_wiring, disjoint

Equation = tuple[Items, Items]


@dataclass(frozen=True)
class Theory:
    """What a rewrite may draw on."""

    rules: Mapping[str, Rule | Family]
    families: tuple[Family, ...]
    measure: Expr | None  # of the induction
    up_to: str | None  # how far the rewrite may be from exact


def sides(theory: Theory, ctx: Context, rewrite: c.Rewrite) -> Equation:
    """What a rewrite removes, and what it adds."""
    if rewrite.under:
        count, *deeper = rewrite.under
        inner, var = bind(ctx, count)
        pair = sides(theory, inner, replace(rewrite, under=tuple(deeper)))
        left, right = (flat(ctx, (Each(var, ONE, count, side),)) for side in pair)
        return left, right
    left, right = (flat(ctx, side) for side in _equation(theory, ctx, rewrite.law))
    return (right, left) if rewrite.reverse else (left, right)


def _equation(theory: Theory, ctx: Context, law: c.Law) -> Equation:
    match law:
        case c.Cite():
            whole = instance(theory, ctx, law.rule, law.clause, law.values)
            (both,) = _cut_up(ctx, whole, law.cuts)
            left, right = (rename(ctx, side, law.wires) for side in bodies(both))
            return left, right
        case c.Regroup(items, cuts):
            return items, _cut_up(ctx, flat(ctx, items), cuts)
        case c.Rename(items, wires):
            items = flat(ctx, items)
            if not are_inner(ctx, items, tuple(source for source, _ in wires)):
                raise Rejected("only inner wires can be renamed")
            return items, rename(ctx, items, wires)
        case c.Straighten(items, source, target):
            items = flat(ctx, items)
            bent = items + across(ctx, source, target, lambda a, b: Node("Id", (), (a, b)))
            if not (are_inner(ctx, bent, (source,)) and disjoint(ctx, source, target)):
                raise Rejected("the bare wire does not lead from those nodes to another wire")
            return bent, rename(ctx, items, ((source, target),))
        case c.Gather(items):
            return items, (scalar(value_of(ctx, flat(ctx, items))),)
        case c.Permute(Node("W", (), (head, *legs)) as node, order):
            if spans(head) or sorted(order) != list(range(len(legs))):
                raise Rejected("that is no permutation of a W's legs")
            return (node,), (Node("W", (), (head, *(legs[k] for k in order))),)
        case c.Rescale(factor) if theory.up_to:
            size = mul(factor, Op("conj", (factor,)))
            allowed = (
                compare(size, "==", 1) if theory.up_to == "phase" else compare(factor, "!=", 0)
            )
            require(ctx, allowed, f"dropping a {theory.up_to}")
            return (scalar(factor),), ()
        case c.Within(Sum() | Block() as item, k, rewrite):
            inner, parts = inside(ctx, item), list(bodies(item))
            removed, added = sides(replace(theory, up_to=None), inner, rewrite)
            parts[k] = take(inner, flat(inner, pick(parts, k)), removed) + added
            return (item,), (with_bodies(item, tuple(parts)),)
    return _linear(theory, ctx, law)


def _linear(theory: Theory, ctx: Context, law: c.Law) -> Equation:
    match law:
        case c.Distribute((Block(op, var, (Sum(terms),)),)):
            return law.items, (Sum(tuple((Block(op, var, term),) for term in terms)),)
        case c.Distribute((Sum((*others, (Sum(terms),))),)):
            return law.items, (Sum((*others, *terms)),)
        case c.Distribute((Sum(terms), *rest)):
            return law.items, (Sum(tuple((*term, *rest) for term in terms)),)
        case c.Collect(others, common, a, b):
            apart = Sum((*others, (scalar(a), *common), (scalar(b), *common)))
            return (apart,), (Sum((*others, (scalar(add(a, b)), *common))),)
        case c.Vanish(left, right):
            check_wiring(ctx, flat(ctx, (Sum((left, right)),)), theory.families)
            return (scalar(ZERO), *left), (scalar(ZERO), *right)
        case c.Constant(block, constant) if block.var not in mentions(constant):
            return (replace(block, body=block.body + constant),), (block, *constant)
        case c.Product(var, a, b):
            terms = (Block("diff", var, a), *b), (*a, Block("diff", var, b))
            return (Block("diff", var, a + b),), (Sum(terms),)
    raise Rejected(f"{type(law).__name__} does not apply here")


def _cut_up(ctx: Context, items: Items, cuts: tuple[c.Cut, ...]) -> Items:
    for where in cuts:
        items = cut(ctx, items, where)
    return items


def value_of(ctx: Context, items: Items) -> Expr:
    return mul(*(_item_value(ctx, item) for item in items))


def _item_value(ctx: Context, item: Item) -> Expr:
    match item:
        case Node("Scalar", (value,), ()):
            return value
        case Node("Z" | "ZBox" | "X", _, ()):
            return add(1, box_value(item))
        case Node("Pink", _, ()):
            return mul(add(1, box_value(item)), inv(Num(2)))
        case Block(op, _, ()):
            return ONE if op == "mean" else ZERO
        case Each(var, _, count, body) if var not in mentions(body):
            require(ctx, compare(count, ">=", 0), "gathering the copies' scalars")
            return power(value_of(inside(ctx, item), body), count)
    raise Rejected("only scalars can be gathered")


def instance(
    theory: Theory,
    ctx: Context,
    name: str,
    clause: int,
    given: tuple[tuple[str, Expr | Lambda], ...],
) -> Items:
    """The two sides of a rule at these values, held as the terms of a sum."""
    if name not in theory.rules:
        raise Rejected(f"no rule is called {name}", "unknown-rule")
    entry = theory.rules[name]
    rule = pick(equations(entry) if isinstance(entry, Family) else (entry,), clause)
    if rule.up_to not in (None, theory.up_to) and theory.up_to != "scalar":
        raise Rejected(f"{rule.name} holds only up to a {rule.up_to}")
    both = _instance(ctx, rule, given)
    if name == c.HYPOTHESIS and theory.measure is not None:
        smaller = descent(theory.measure, substitute(theory.measure, dict(given)))
        require(ctx, smaller, "the induction hypothesis", "circular")
    return both


@lru_cache(maxsize=4096)
def _instance(ctx: Context, rule: Rule, given: tuple[tuple[str, Expr | Lambda], ...]) -> Items:
    values = dict(given)
    if [name for name, _ in given] != [param.name for param in rule.params]:
        raise Rejected(f"{rule.name} needs one value for each parameter, in order")
    for param in rule.params:
        _check_value(ctx, param, values, f"{param.name} in {rule.name}")
    for condition in rule.where:
        require(ctx, substitute(condition, values), rule.name)
    return flat(ctx, substitute_items((Sum((rule.left.items, rule.right.items)),), values))


def _check_value(ctx: Context, param: Param, values: Values, why: str) -> None:
    value = values[param.name]
    is_function = param.type in ("function", "real function")
    names, body = (value.vars, value.body) if isinstance(value, Lambda) else ((), value)
    if len({*names}) != len(names) or len(names) != len(param.shape) + is_function:
        raise Rejected(f"{why} has the wrong number of indices or arguments")
    taken = {p.name for p in ctx.params} | free_names(body)
    arguments = {}
    for name, span in zip(names, (*param.shape, None), strict=False):
        var = arguments[name] = Var(fresh(name, taken))
        taken.add(var.name)
        ctx = ctx.declare(Param(var.name, "integer" if span else "real"))
        if span:
            low, high = substitute(span.low, values), substitute(span.high, values)
            ctx = ctx.assume(compare(low, "<=", var), compare(var, "<=", high))
    body = substitute(body, arguments)
    if not is_function:
        require_type(ctx, body, param.type, why)
        return
    require_type(ctx, body, "complex" if param.type == "function" else "real", why)
    if not differentiable(ctx, body, arguments[names[-1]].name):
        raise Rejected(f"{why} was not proved differentiable", "condition")
