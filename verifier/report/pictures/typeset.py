"""Labels, conditions and wires, set as a paper would set them."""

from fractions import Fraction

from verifier.diagram.labels import (
    Apply,
    Expr,
    Num,
    Op,
    Over,
    Var,
    neg,
    operands,
)
from verifier.diagram.printer import AND, ATOM, COMPARISON, NOT, OR, POWER, PRODUCT, SUM, show_expr
from verifier.diagram.terms import Block, Each, Node, Range, Wire
from verifier.report.pictures.maths import (
    Formula,
    bracketed,
    fraction,
    joined,
    name,
    overline,
    root,
    row,
    scripts,
    space,
    symbol,
    words,
)

_RELATIONS = {
    "==": ("=", "="),
    "!=": ("≠", r"\neq "),
    "<": ("<", "<"),
    "<=": ("≤", r"\leq "),
    ">": (">", ">"),
    ">=": ("≥", r"\geq "),
}
COMMA = row(symbol(","), space(0.12))
MINUS = symbol("−", "-")
_THIN, _WORD = space(0.08, " "), space(0.33, r"\ ")
_DOT = symbol("·", r"\cdot ", 0.12)


def typeset(expr: Expr, needed: int = OR) -> Formula:
    formula, binding = _expr(expr)
    return formula if binding >= needed else bracketed(formula)


def _expr(expr: Expr) -> tuple[Formula, int]:
    match expr:
        case Num(int(value)) if value >= 0:
            return symbol(show_expr(expr)), ATOM
        case Num() | Op("*" | "inv"):
            return _product(operands("*", expr))
        case Var(text, index):
            return _indexed(name(text, bool(index)), index), ATOM
        case Apply(function, order, argument):
            primes = [symbol("′", "'")] * order
            return row(typeset(function), *primes, bracketed(typeset(argument))), ATOM
        case Over("sum", var, low, high, body):
            start = row(name(var), symbol("="), typeset(low))
            sign = scripts(symbol("∑", r"\sum"), start, typeset(high))
            return row(sign, space(0.15), typeset(body, PRODUCT)), SUM
        case Over(_, var, low, high, body):
            scope = row(_WORD, words("for"), _WORD, _running(var, low, high))
            return row(typeset(body, COMPARISON), scope), OR
        case Op("+", (*others, Num(last))) if last > 0 and is_negative(others[0]):
            return row(typeset(Num(last)), *map(_term, others)), SUM
        case Op("+", (first, *rest)):
            return row(typeset(first, SUM), *map(_term, rest)), SUM
        case Op():
            return _operator(expr)


def _operator(expr: Op) -> tuple[Formula, int]:
    match expr.op, expr.args:
        case "pi", ():
            return name("π"), ATOM
        case "I", ():
            return symbol("i", r"\mathrm{i}"), ATOM
        case "^", (base, exponent):
            return scripts(typeset(base, ATOM), above=typeset(exponent)), POWER
        case "exp", (exponent,):
            return scripts(symbol("e", r"\mathrm{e}"), above=typeset(exponent)), POWER
        case "sqrt", (inner,):
            return root(typeset(inner)), ATOM
        case "conj", (inner,):
            return overline(typeset(inner)), ATOM
        case "div", (top, bottom):
            quotient = row(typeset(top, PRODUCT), symbol("/"), typeset(bottom, POWER))
            return row(symbol("⌊", r"\lfloor "), quotient, symbol("⌋", r"\rfloor ")), ATOM
        case "mod", (top, bottom):
            mod = row(_WORD, words("mod"), _WORD)
            return row(typeset(top, PRODUCT), mod, typeset(bottom, POWER)), COMPARISON
        case (("and" | "or") as op, ()):
            return words("always" if op == "and" else "never"), ATOM
        case (("and" | "or") as op, args):
            binding = AND if op == "and" else OR
            parts = (typeset(arg, binding + 1) for arg in args)
            return joined(row(_WORD, words(op), _WORD), parts), binding
        case "not", (inner,):
            return row(words("not"), _WORD, typeset(inner, ATOM)), NOT
        case op, (left, right) if op in _RELATIONS:
            sign = symbol(*_RELATIONS[op], pad=0.24)
            return row(typeset(left, COMPARISON), sign, typeset(right, COMPARISON)), COMPARISON
    tex = f"\\{expr.op}" if expr.op in ("cos", "sin") else rf"\mathrm{{{expr.op}}}"
    return row(symbol(expr.op, tex), bracketed(joined(COMMA, map(typeset, expr.args)))), POWER


def is_negative(expr: Expr) -> bool:
    lead = operands("*", expr)[0]
    return isinstance(lead, Num) and lead.value < 0


def _term(term: Expr) -> Formula:
    if is_negative(term):
        return row(symbol("−", "-", 0.14), typeset(neg(term), PRODUCT))
    return row(symbol("+", pad=0.14), typeset(term, PRODUCT))


def _product(factors: tuple[Expr, ...]) -> tuple[Formula, int]:
    coefficient = Fraction(1)
    if isinstance(factors[0], Num):
        coefficient, factors = Fraction(factors[0].value), factors[1:]
    top: list[Expr] = [Num(abs(coefficient.numerator))]
    bottom: list[Expr] = [Num(coefficient.denominator)]
    for factor in factors:
        if isinstance(factor, Op) and factor.op == "inv":
            bottom.append(factor.args[0])
        else:
            top.append(factor)
    if bottom == [Num(1)]:
        formula = _factors(top, PRODUCT)
    else:
        formula = fraction(_factors(top, OR), _factors(bottom, OR))
    return (row(MINUS, formula), SUM) if coefficient < 0 else (formula, PRODUCT)


def _factors(factors: list[Expr], needed: int) -> Formula:
    if factors[0] == Num(1) and len(factors) > 1:
        factors = factors[1:]
    if len(factors) == 1:
        return typeset(factors[0], needed)
    parts = [typeset(factors[0], POWER)]
    for before, factor in zip(factors, factors[1:], strict=False):
        formula = typeset(factor, POWER)
        # Side by side, 2·3ⁿ would read as 23ⁿ, a·bc as abc, and a·(b + c) as a function.
        clash = formula.tex[0].isdigit() or any(map(_is_word, (before, factor)))
        call = formula.tex[0] == "(" and isinstance(before, Var)
        parts += [_DOT if clash or call else _THIN, formula]
    return row(*parts)


def _is_word(expr: Expr) -> bool:
    return isinstance(expr, Var) and name(expr.name).tex.startswith((r"\mathit", r"\mbox"))


def _index(index: Expr | Range) -> Formula:
    if isinstance(index, Range):
        return row(typeset(index.low), symbol(".."), typeset(index.high))
    return typeset(index)


def _indexed(base: Formula, index: tuple[Expr | Range, ...]) -> Formula:
    return scripts(base, joined(symbol(","), map(_index, index))) if index else base


def _running(var: str, low: Expr, high: Expr) -> Formula:
    dots = symbol("…", r"\ldots ", 0.08)
    return row(name(var), symbol("=", pad=0.2), joined(COMMA, (typeset(low), dots, typeset(high))))


def wire_name(wire: Wire) -> Formula:
    return _indexed(name(wire.name, bool(wire.index)), wire.index)


def member_name(node: Node) -> Formula:
    """`Sigma[n]` as Σₙ."""
    head = name(node.kind, bool(node.args))
    return _indexed(words(node.kind) if _is_word(Var(node.kind)) else head, node.args)


def heading(block: Each | Block) -> Formula:
    """What stands before a block's body."""
    if isinstance(block, Each):
        return _running(block.var, block.low, block.high)
    if block.op == "diff":
        partial = symbol("∂", r"\partial ")
        return fraction(partial, row(partial, name(block.var)))
    pi = name("π")
    sign = row(symbol("∫", r"\int").placed(0.1, 0.15, 1.6), space(0.05))
    integral = scripts(sign, row(MINUS, pi), pi)
    measure = row(symbol("d", r"\mathrm{d}"), name(block.var))
    return row(fraction(symbol("1"), row(symbol("2"), pi)), integral, _THIN, measure)
