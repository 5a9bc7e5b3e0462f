"""Putting values for parameters into labels and diagrams, without capturing a bound name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from verifier import limits
from verifier.diagram.derivative import derivative
from verifier.diagram.labels import (
    Apply,
    Expr,
    Num,
    Op,
    Over,
    Var,
    add,
    all_of,
    build,
    collect,
    free_names,
    truth,
)
from verifier.diagram.terms import Block, Each, Item, Items, Node, Range, Sum, Wire, mentions
from verifier.errors import InputError, Undecided


@dataclass(frozen=True)
class Lambda:
    """The value of a per-copy or function parameter: its indices, then a function's argument."""

    vars: tuple[str, ...]
    body: Expr


Values = Mapping[str, Expr | Lambda]


def value_names(*values: Expr | Lambda) -> set[str]:
    names: set[str] = set()
    for value in values:
        if isinstance(value, Lambda):
            names |= free_names(value.body) - {*value.vars}
        else:
            names |= free_names(value)
    return names


def fresh(name: str, taken: Iterable[str]) -> str:
    used = set(taken)
    while name in used:
        name += "_"
    return name


def integers(low: int, high: int) -> range:
    if high - low >= limits.RANGE_LENGTH:
        raise Undecided(f"the range {low}..{high} is longer than {limits.RANGE_LENGTH}")
    return range(low, high + 1)


def _bind(var: str, values: Values, inside: set[str]) -> tuple[str, Values]:
    """A name for a bound variable that no value mentions, and the values to use under it."""
    kept = {name: values[name] for name in inside if name in values and name != var}
    taken = value_names(*kept.values())
    if var not in taken:
        return var, kept
    new = fresh(var, taken | inside)
    return new, {**kept, var: Var(new)}


def substitute(expr: Expr, values: Values) -> Expr:
    """Replace parameters, all at once. Sums and `all` over known ranges are written out."""
    match expr:
        case Op("if", (condition, then, otherwise)):
            condition = substitute(condition, values)
            if (holds := truth(condition)) is not None:
                return substitute(then if holds else otherwise, values)
            return Op("if", (condition, substitute(then, values), substitute(otherwise, values)))
        case Op(op, args) if args:
            return build(op, *(substitute(arg, values) for arg in args))
        case Var(name, index):
            index = tuple(substitute(part, values) for part in index)
            value = values.get(name)
            if value is None:
                return Var(name, index)
            if not index and not isinstance(value, Lambda):
                return value
            return substitute(*_opened(name, value, index))
        case Apply(Var(name, index), order, argument):
            index = tuple(substitute(part, values) for part in index)
            argument = substitute(argument, values)
            if name not in values:
                return Apply(Var(name, index), order, argument)
            body, arguments = _opened(name, values[name], (*index, argument))
            for _ in range(order):
                body = derivative(body, list(arguments)[-1])
            return substitute(body, arguments)
        case Over(op, var, low, high, body):
            low, high = substitute(low, values), substitute(high, values)
            match low, high:
                case Num(int(first)), Num(int(last)):
                    copies = [
                        substitute(body, {**values, var: Num(i)}) for i in integers(first, last)
                    ]
                    return add(*copies) if op == "sum" else all_of(*copies)
            var, inner = _bind(var, values, free_names(body))
            return Over(op, var, low, high, substitute(body, inner))
    return expr


def _opened(name: str, value: Expr | Lambda, args: tuple[Expr, ...]) -> tuple[Expr, Values]:
    if not isinstance(value, Lambda) or not len(args) == len(value.vars) == len({*value.vars}):
        raise InputError(f"the value of {name} must take {len(args)} indices or arguments")
    return value.body, dict(zip(value.vars, args, strict=True))


def substitute_wire(wire: Wire, values: Values) -> Wire:
    if not wire.index:
        return wire

    def index(expr: Expr) -> Expr:
        return collect(substitute(expr, values))

    return Wire(
        wire.name,
        tuple(
            Range(index(part.low), index(part.high)) if isinstance(part, Range) else index(part)
            for part in wire.index
        ),
    )


def substitute_items(items: Items, values: Values) -> Items:
    """Replace parameters in a diagram.

    The variable of a `diff` can only be renamed, and no other value under it may mention the new
    name: anything else would change what is differentiated.
    """
    return tuple(_substitute_item(item, values) for item in items)


def _substitute_item(item: Item, values: Values) -> Item:
    match item:
        case Node(kind, args, wires):
            args = tuple(substitute(arg, values) for arg in args)
            return Node(kind, args, tuple(substitute_wire(wire, values) for wire in wires))
        case Sum(terms):
            return Sum(tuple(substitute_items(term, values) for term in terms))
        case Each(var, low, high, body):
            var, inner = _bind(var, values, mentions(body))
            low, high = collect(substitute(low, values)), collect(substitute(high, values))
            return Each(var, low, high, substitute_items(body, inner))
        case Block("mean", var, body):
            var, inner = _bind(var, values, mentions(body))
            return Block("mean", var, substitute_items(body, inner))
        case Block(_, var, body):
            new = values.get(var, Var(var))
            others = value_names(*(values.get(n, Var(n)) for n in mentions(body) - {var}))
            if not isinstance(new, Var) or new.index or new.name in others:
                raise InputError(f"diff[{var}] needs a variable that no other value mentions")
            return Block("diff", new.name, substitute_items(body, values))
