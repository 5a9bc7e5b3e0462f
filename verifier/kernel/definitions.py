"""Recursive definitions: when one defines something, and the equations that it gives."""

from functools import lru_cache
from itertools import combinations

from verifier.diagram.labels import (
    FALSE,
    ONE,
    Expr,
    Var,
    add,
    all_of,
    any_of,
    compare,
    mul,
    negation,
)
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Clause, Family, Rule
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import (
    GENERATORS,
    Diagram,
    Each,
    Items,
    Node,
    bodies,
    mentions,
    scalar,
)
from verifier.errors import InputError, Undecided
from verifier.kernel.bundles import plug
from verifier.kernel.certificate import Rejected
from verifier.kernel.form import flat, inside, require, require_index
from verifier.kernel.labelling import check_labels, located
from verifier.logic.context import Context
from verifier.logic.prover import entails
from verifier.logic.wellformed import validated
from verifier.results import Decision


@lru_cache(maxsize=256)
def equations(family: Family) -> tuple[Rule, ...]:
    """One rule for each clause; for a family given by its entries, its value on basis states."""
    member = Node(family.name, tuple(Var(param.name) for param in family.params), family.wires)
    families = (*family.uses, family)
    if family.entry is None:
        left = Diagram((member,), (), family.wires, family.params, families)
        return tuple(
            Rule.of(family.name, left, c.body, where=(*family.where, c.when), kind="definition")
            for c in family.clauses
        )
    ctx = Context(family.params, family.where)
    items: Items = (member,)
    for wire in family.wires:
        ctx, states = plug(ctx, wire, wire.name)
        items += states
    left = Diagram(items, (), (), ctx.params, families)
    right = (scalar(family.entry),)
    return (Rule.of(family.name, left, right, where=family.where, kind="definition"),)


def check_family(family: Family) -> Decision:
    """Whether exactly one diagram is defined at each allowed value. If not, an InputError."""
    try:
        _check(family)
    except (Rejected, InputError) as error:
        raise InputError(error.cause, family.file, family.line) from None
    except Undecided as error:
        return Decision("unknown", str(error))
    if family.max_nodes is None:
        return Decision("sound", "well defined")
    return Decision("sound", f"well defined, with at most {show_expr(family.max_nodes)} nodes")


def _check(family: Family) -> None:
    if family.name in (*GENERATORS, *(used.name for used in family.uses)):
        raise Rejected(f"{family.name} already has a meaning")
    if any(param.shape or "function" in param.type for param in family.params):
        raise Rejected("a definition's parameters are single numbers")
    rules = [validated(rule) for rule in equations(family)]
    ctx = Context(family.params, family.where)
    if entails(ctx, FALSE):
        raise Rejected("no values meet the conditions")
    if family.entry is not None:
        (rule,) = rules
        check_labels(Context(rule.params, rule.where), rule.right.items, ())
        if family.max_nodes is not None:
            raise Rejected("a family given by its entries has no nodes to count")
        return
    require(ctx, any_of(*(clause.when for clause in family.clauses)), "covering every case")
    for a, b in combinations(family.clauses, 2):
        require(ctx, negation(all_of(a.when, b.when)), "keeping the cases apart")
    for clause in family.clauses:
        _check_clause(ctx.assume(clause.when), family, clause)


def _check_clause(ctx: Context, family: Family, clause: Clause) -> None:
    families = (*family.uses, family)
    body = flat(ctx, clause.body)
    check_labels(ctx, body, families)
    for inner, node, _ in located(ctx, body):
        if node.kind == family.name:
            if family.decreasing is None:
                raise Rejected(f"{family.name} uses itself, so it needs `decreasing`")
            require_index(ctx, family.decreasing, "the measure")
            smaller = _at(family, family.decreasing, node)
            require(inner, descent(family.decreasing, smaller), "recursion")
    if family.max_nodes is not None:
        require(ctx, compare(_count(ctx, body, families), "<=", family.max_nodes), "max_nodes")


def descent(measure: Expr, smaller: Expr) -> Expr:
    return all_of(compare(0, "<=", smaller), compare(smaller, "<", measure))


def _at(family: Family, expr: Expr, member: Node) -> Expr:
    return substitute(expr, {p.name: a for p, a in zip(family.params, member.args, strict=True)})


def _count(ctx: Context, items: Items, families: tuple[Family, ...]) -> Expr:
    """A bound on the nodes, taking each member's own bound for granted: that is the induction."""
    counts: list[Expr] = []
    for item in items:
        inner = add(*(_count(inside(ctx, item), body, families) for body in bodies(item)))
        if isinstance(item, Each):
            require(ctx, compare(item.high, ">=", 0), "counting copies")
            if item.var in mentions((scalar(inner),)):
                raise Rejected("copies of different sizes cannot be counted")
            counts.append(mul(item.high, inner))
        elif isinstance(item, Node) and item.kind not in GENERATORS:
            family = next(family for family in families if family.name == item.kind)
            if family.max_nodes is None:
                raise Rejected(f"{family.name} has no max_nodes")
            counts.append(_at(family, family.max_nodes, item))
        else:
            counts.append(ONE if isinstance(item, Node) else inner)
    return add(*counts)
