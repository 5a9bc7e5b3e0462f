"""Prints labels and diagrams in the notation. What it prints parses back."""

from collections.abc import Iterable
from fractions import Fraction

from verifier.diagram.labels import (
    COMPARISONS,
    Apply,
    Expr,
    Num,
    Op,
    Over,
    Var,
    free_names,
    neg,
    operands,
)
from verifier.diagram.terms import Block, Each, Item, Items, Node, Range, Sum, Wire

OR, AND, NOT, COMPARISON, SUM, PRODUCT, POWER, ATOM = range(8)  # how tightly each binds


def show_expr(expr: Expr, needed: int = OR) -> str:
    text, binding = _expr(expr)
    return text if binding >= needed else f"({text})"


def _digits(value: int) -> str:
    # `str` refuses integers of more than 4300 digits.
    if value.bit_length() < 10_000:
        return str(value)
    half = value.bit_length() * 3 // 20
    high, low = divmod(value, 10**half)
    return _digits(high) + _digits(low).zfill(half)


def _expr(expr: Expr) -> tuple[str, int]:
    match expr:
        case Num(int(value)) if value >= 0:
            return _digits(value), ATOM
        case Num() | Op("*" | "inv"):
            return _product(operands("*", expr)), PRODUCT
        case Var(name, index):
            return name + (f"[{', '.join(map(show_expr, index))}]" if index else ""), ATOM
        case Apply(function, order, argument):
            return show_expr(function) + "'" * order + f"({show_expr(argument)})", ATOM
        case Over("sum", var, low, high, Var(name, (Var(index, ()),))) if (
            index == var == "i" and name != "i" and "i" not in free_names(low, high)
        ):
            return f"sum({name}[{show_index(Range(low, high))}])", ATOM
        case Over(op, var, low, high, body):
            return f"{op}({var} in {show_index(Range(low, high))}: {show_expr(body)})", ATOM
        case Op("+", (first, *rest)):
            return show_expr(first, PRODUCT) + "".join(map(_term, rest)), SUM
        case Op("^", (base, exponent)):
            return f"{show_expr(base, ATOM)}^{show_expr(exponent, ATOM)}", POWER
        case Op("and" | "or" as op, ()):
            return "0 == 0" if op == "and" else "0 != 0", COMPARISON
        case Op("and" | "or" as op, args):
            binding = AND if op == "and" else OR
            return f" {op} ".join(show_expr(arg, binding + 1) for arg in args), binding
        case Op("not", (inner,)):
            return f"not {show_expr(inner, NOT)}", NOT
        case Op(op, (left, right)) if op in COMPARISONS:
            return f"{show_expr(left, SUM)} {op} {show_expr(right, SUM)}", COMPARISON
        case Op(op, args):
            return op + (f"({', '.join(map(show_expr, args))})" if args else ""), ATOM


def _term(term: Expr) -> str:
    lead = operands("*", term)[0]
    if isinstance(lead, Num) and lead.value < 0:
        return f" - {show_expr(neg(term), PRODUCT)}"
    return f" + {show_expr(term, PRODUCT)}"


def _product(factors: tuple[Expr, ...]) -> str:
    coefficient = Fraction(1)
    if isinstance(factors[0], Num):
        coefficient, factors = Fraction(factors[0].value), factors[1:]
    text = _digits(abs(coefficient.numerator))
    for factor in factors:
        if isinstance(factor, Op) and factor.op == "inv":
            text += "/" + show_expr(factor.args[0], POWER)
        else:
            text += "*" + show_expr(factor, POWER)
    if coefficient.denominator != 1:
        text += "/" + _digits(coefficient.denominator)
    return "-" * (coefficient < 0) + text.removeprefix("1*")


def show_index(index: Expr | Range) -> str:
    if isinstance(index, Range):
        return f"{show_index(index.low)}..{show_index(index.high)}"
    return show_expr(index).replace(" + ", "+").replace(" - ", "-")


def show_wire(wire: Wire) -> str:
    return wire.name + (f"[{', '.join(map(show_index, wire.index))}]" if wire.index else "")


def show_wires(wires: Iterable[Wire]) -> str:
    return ", ".join(map(show_wire, wires))


def show_items(items: Items) -> str:
    match items:
        case ():
            return "Scalar[1]"
        case (Sum(terms),):
            return " + ".join(" ".join(map(_item, term)) or "Scalar[1]" for term in terms)
    return " ".join(map(_item, items))


def _item(item: Item) -> str:
    match item:
        case Node(kind, args, wires):
            label = f"[{', '.join(map(show_expr, args))}]" if args else ""
            return kind + label + ("" if kind == "Scalar" else f"({show_wires(wires)})")
        case Each(var, low, high, body):
            return f"each {var} in {show_index(Range(low, high))} {{ {show_items(body)} }}"
        case Block(op, var, body):
            return f"{op}[{var}]{{ {show_items(body)} }}"
        case Sum():
            return f"{{ {show_items((item,))} }}"
