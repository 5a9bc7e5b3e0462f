"""What must hold of a rule's labels before its matrices mean anything."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from verifier.diagram.labels import (
    PI,
    TRUE,
    Expr,
    Op,
    Var,
    compare,
    free_names,
    mul,
    neg,
    negation,
    phase,
)
from verifier.diagram.printer import show_expr
from verifier.diagram.substitution import fresh, substitute_items
from verifier.diagram.terms import Block, Items, Node, Param, bodies, walk
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.logic.prover import defined, definedness, differentiable
from verifier.results import Counterexample, Decision
from verifier.semantics.constants import is_zero
from verifier.semantics.points import Allowed, Point
from verifier.semantics.scalars import Scalars, Undefined
from verifier.semantics.vanishing import vanishes


@dataclass(frozen=True)
class Use:
    """A label, with what is known where it stands, and the variables of the `diff`s round it."""

    label: Expr
    context: Context
    varied: frozenset[str]
    pink: bool


def varied(items: Items) -> set[str]:
    """The variables of all the `diff`s."""
    compound = tuple(item for item in items if not isinstance(item, Node))
    return {item.var for item in walk(compound) if isinstance(item, Block) and item.op == "diff"}


def uses(items: Items, context: Context, varied: frozenset[str] = frozenset()) -> Iterator[Use]:
    labelled = (item for item in items if isinstance(item, Node) and item.args)
    for label, pink in dict.fromkeys((node.label, node.kind == "Pink") for node in labelled):
        yield Use(label, context, varied, pink)
    for item in [item for item in items if not isinstance(item, Node)]:
        match item:
            case Block("diff", var, body):
                yield from uses(body, context, varied | {var})
            case Block(_, var, body):
                new = Var(fresh(var, (param.name for param in context.params)))
                inside = context.declare(Param(new.name, "real"))
                inside = inside.assume(compare(neg(PI), "<=", new), compare(new, "<=", PI))
                yield from uses(substitute_items(body, {var: new}), inside, varied)
            case _:
                for body in bodies(item):
                    yield from uses(body, context, varied)


def where_undefined(ring: Scalars, use: Use) -> Point | None:
    """Allowed values at which the label has none; None if it is proved that there are none."""
    condition: Expr = TRUE
    if free_names(use.label):
        label = _with_exponentials(ring, use.label)
        if defined(use.context, label):
            return None
        condition = negation(definedness(label, use.context))
    elif not _is_undefined(ring, use.label):
        return None
    allowed = Allowed(use.context)
    for point in allowed.samples():
        try:
            if _is_undefined(point, use.label):
                return point
        except Undecided:
            continue
    found = allowed.solve(condition)
    if found is not None and not _is_undefined(found, use.label):
        raise Undecided(f"cannot show that {show_expr(use.label)} is defined")
    return found


def _with_exponentials(ring: Scalars, label: Expr) -> Expr:
    """A non-zero constant has every power, as exp(x) has every value: the prover is stricter."""
    match label:
        case Op("^", (base, exponent)) if not free_names(base) and free_names(exponent):
            with suppress(Undecided):
                if not is_zero(ring.label(base)):
                    return Op("exp", (_with_exponentials(ring, exponent),))
        case Op("+" | "*" | "exp" | "cos" | "sin" | "conj" as op, args):  # defined for any values
            return Op(op, tuple(_with_exponentials(ring, arg) for arg in args))
    return label


def _is_undefined(ring: Scalars, label: Expr) -> bool:
    try:
        ring.label(label)
    except Undefined:
        return True
    return False


def undefined(use: Use, point: Point, on_left: bool) -> Decision:
    values = point.shown()
    side, other = "undefined", "not evaluated"
    left, right = (side, other) if on_left else (other, side)
    try:
        point.label(use.label)
        cause = ""
    except Undefined as error:
        cause = f": {error}"
    message = f"{show_expr(use.label)} on the {'left' if on_left else 'right'} is undefined"
    return Decision(
        "unsound", message + at(values) + cause, Counterexample(values, {}, left, right)
    )


def at(values: dict[str, str]) -> str:
    shown = [f"{name} = {value}" for name, value in values.items()]
    return " at " + ", ".join(shown[:12] + ["…"] * (len(shown) > 12)) if shown else ""


def check_pink(ring: Scalars, use: Use) -> None:
    """A pink node's phase is a multiple of pi just where exp(2*I*phase) is 1."""
    gap = phase(mul(2, use.label))
    if vanishes(ring, ring.label(gap) - 1):  # a `mean`'s variable counts as complex, which is safe
        return
    wrong = f"a Pink node's phase must be a multiple of pi, and {show_expr(use.label)} is not"
    allowed = Allowed(use.context)
    for point in allowed.samples():
        if not is_zero(point.label(gap) - 1):
            raise InputError(wrong + at(point.shown()))
    if moving := use.varied & free_names(use.label):
        raise Undecided(f"a Pink node's phase cannot be differentiated in {min(moving)}")
    residue = Scalars(use.context.params).label(gap) - 1
    for point in allowed.solve_for([residue], lambda gap: compare(gap, "!=", 0)):
        if not is_zero(point.label(gap) - 1):
            raise InputError(wrong + at(point.shown()))
        raise Undecided(f"cannot show that {show_expr(use.label)} is a multiple of pi")


def check_smooth(use: Use) -> None:
    for var in sorted(use.varied & free_names(use.label)):
        if not differentiable(use.context, use.label, var):
            label = show_expr(use.label)
            raise Undecided(
                f"cannot show that {label} is differentiable in {var} at all allowed values"
            )
