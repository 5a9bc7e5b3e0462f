"""Works out the comparisons and integer divisions that a cell decides. Raises Split."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import lcm

from verifier.diagram.labels import (
    COMPARISONS,
    FALSE,
    TRUE,
    ZERO,
    Apply,
    Expr,
    Num,
    Op,
    Over,
    Var,
    build,
    collect,
    free_names,
    linear_terms,
    mul,
    sub,
    truth,
)
from verifier.diagram.substitution import substitute
from verifier.semantics.families.cells import Cell, Split


def settled(cell: Cell, expr: Expr) -> Expr:
    match expr:
        case Var(name, index) if index:
            return Var(name, tuple(settled(cell, part) for part in index))
        case Apply(Var(name, index), order, argument):
            function = Var(name, tuple(settled(cell, part) for part in index))
            return Apply(function, order, settled(cell, argument))
        case Over(op, var, low, high, body):
            return Over(op, var, settled(cell, low), settled(cell, high), settled(cell, body))
        case Op("if", (test, then, otherwise)):
            if (holds := truth(test := settled(cell, test))) is not None:
                return settled(cell, then if holds else otherwise)
            return Op("if", (test, settled(cell, then), settled(cell, otherwise)))
        case Op("and" | "or" as op, args):
            return _joined(cell, op, args)
        case Op(op, args) if args:
            return _operation(cell, op, tuple(settled(cell, arg) for arg in args))
    return expr


def _joined(cell: Cell, op: str, args: tuple[Expr, ...]) -> Expr:
    kept = []
    for part in (settled(cell, arg) for arg in args):
        if truth(part) is (op == "or"):
            return TRUE if op == "or" else FALSE
        if truth(part) is None:
            kept.append(part)
    return build(op, *kept)


def _operation(cell: Cell, op: str, args: tuple[Expr, ...]) -> Expr:
    if op in COMPARISONS and (holds := _compared(cell, op, sub(*args))) is not None:
        return TRUE if holds else FALSE
    match op, args:
        case "div" | "mod", (top, Num(int(divisor))) if divisor > 0:
            if (rest := _remainder(cell, top, divisor)) is not None:
                return collect(mul(sub(top, rest), Fraction(1, divisor)) if op == "div" else rest)
        case "^", (base, top) if free_names(base) and (gap := cell.form(top)) and gap[1] < 0:
            for count in gap[0]:  # a^(n-1) is a power with a natural exponent, where n >= 1
                if least := cell.counts[count][0]:
                    raise cell.lowered(count, min(least, -gap[1]))
    return build(op, *args)


def _counters(cell: Cell, expr: Expr) -> dict[str, str]:
    """The counters in it, each with the count that it stays below."""
    found = {name: name.partition("#")[0] for name in free_names(expr) if "#" in name}
    return {name: count for name, count in found.items() if count in cell.counts}


def _compared(cell: Cell, op: str, gap: Expr) -> bool | None:
    """How the gap compares with zero."""
    terms = linear_terms(gap)
    gap = mul(lcm(*(slope.denominator for slope in terms.values())), gap)
    if op in ("==", "!="):
        if (above := _compared(cell, ">", gap)) or (below := _compared(cell, "<", gap)):
            return op == "!="
        return None if above is None or below is None else op == "=="
    for counter, count in _counters(cell, gap).items():
        if any(counter in free_names(term) and term != Var(counter) for term in terms):
            return None
        # It is linear in the counter, so the first and the last copy tell.
        least, most = cell.counts[count]
        inner = replace(cell, counts={**cell.counts, count: (max(least, 1), most)})
        ends = (substitute(gap, {counter: end}) for end in (ZERO, sub(Var(count), 1)))
        with suppress(Split):
            first, last = (_compared(inner, op, end) for end in ends)
            return first if first == last else None
        return None
    if (form := cell.form(gap)) is None:
        return None
    return cell.natural(form[0], form[1] - (op in (">", "<="))) == (op[0] == ">")


def _remainder(cell: Cell, top: Expr, divisor: int) -> Expr | None:
    counters = _counters(cell, top)
    wider = replace(cell, counts={**cell.counts, **dict.fromkeys(counters, (0, None))})
    if (form := wider.form(top)) is None:
        return None
    for name, slope in form[0].items():
        if slope % divisor:
            raise cell.spaced(counters.get(name, name), divisor)
    return Num(form[1] % divisor)
