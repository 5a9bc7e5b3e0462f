"""The flat form of a diagram, and when two flat diagrams are the same.

In flat form every `each` runs from 1 and holds one item, and every range whose length is known is
written out.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import TypeVar

from verifier.diagram.labels import (
    ONE,
    Expr,
    Num,
    Var,
    add,
    collect,
    compare,
    free_names,
    phase,
    sub,
)
from verifier.diagram.printer import show_expr, show_items
from verifier.diagram.substitution import fresh, integers, substitute_items
from verifier.diagram.terms import (
    GENERATORS,
    SYMMETRIC,
    Block,
    Each,
    Item,
    Items,
    Node,
    Param,
    ParamType,
    Range,
    Sum,
    Wire,
    bodies,
    mentions,
    with_bodies,
)
from verifier.kernel.certificate import Cut, Rejected
from verifier.logic.context import Context
from verifier.logic.ends import limits_of
from verifier.logic.prover import entails, equal, has_type
from verifier.logic.wellformed import WHOLE
from verifier.results import Reason

T = TypeVar("T")


def require(ctx: Context, condition: Expr, why: str, reason: Reason = "condition") -> None:
    if free_names(condition) - {p.name for p in ctx.params} or not entails(ctx, condition):
        raise Rejected(f"{why} needs {show_expr(condition)}, which was not proved", reason)


def require_type(ctx: Context, expr: Expr, kind: ParamType, why: str) -> None:
    if not has_type(ctx, expr, kind):
        what = "defined" if kind == "complex" else f"of type {kind}"
        raise Rejected(f"{why}: {show_expr(expr)} was not proved to be {what}", "condition")


def require_index(ctx: Context, expr: Expr, why: str) -> None:
    """An integer that is made of integers, and so stays put under `diff` and `mean`."""
    if free_names(expr) - {p.name for p in ctx.params if p.type in WHOLE}:
        raise Rejected(f"{why}: {show_expr(expr)} is not made of sizes, integers and bits")
    require_type(ctx, expr, "integer", why)


def length(span: Range | Each) -> Expr:
    return collect(add(sub(span.high, span.low), 1))


@lru_cache(maxsize=4096)
def bind(ctx: Context, count: Expr) -> tuple[Context, str]:
    """The context in a copy of `each … in 1..count`, and the name of its index."""
    require_index(ctx, count, "the length of a range")
    var = fresh("i", (param.name for param in ctx.params))
    bounds = compare(1, "<=", Var(var)), compare(Var(var), "<=", count)
    return ctx.declare(Param(var, "integer")).assume(*bounds), var


def inside(ctx: Context, item: Item) -> Context:
    """The context in a flat item's bodies. Under `diff` and `mean`, the variable moves."""
    if isinstance(item, Each):
        return bind(ctx, item.high)[0]
    if not isinstance(item, Block):
        return ctx
    if ctx.param(item.var) == Param(item.var, "real"):
        return ctx.forget(item.var)
    if item.op == "diff":
        raise Rejected(f"diff[{item.var}] needs a real parameter")
    return ctx.declare(Param(item.var, "real"))


def _offsets(ctx: Context, count: Expr) -> Sequence[int] | None:
    if isinstance(count, Num) and isinstance(count.value, int):
        return integers(0, count.value - 1)
    require_index(ctx, count, "the length of a range")
    if entails(ctx, compare(count, "<=", 0)):
        return ()
    return (0,) if entails(ctx, compare(count, "==", 1)) else None


def flat(ctx: Context, items: Items) -> Items:
    return tuple(part for item in items for part in _flat(ctx, item))


def _flat(ctx: Context, item: Item) -> Items:
    match item:
        case Node(kind, args, wires):
            if not any(wire.index for wire in wires):
                return (item,)
            split = (w for wire in wires for w in _written_out(ctx, wire, kind in GENERATORS))
            return (Node(kind, args, tuple(split)),)
        case Each(var, low, _, body):
            offsets = _offsets(ctx, count := length(item))
            if offsets is not None:
                copies = (substitute_items(body, {var: collect(add(low, k))}) for k in offsets)
                return tuple(part for copy in copies for part in flat(ctx, copy))
            inner, index = bind(ctx, count)
            if index in mentions((item,)):
                raise Rejected(f"{index} is not declared")
            body = substitute_items(body, {var: collect(add(Var(index), low, -1))})
            return tuple(Each(index, ONE, count, (part,)) for part in flat(inner, body))
        case Sum((term,)):
            return flat(ctx, term)
    return (with_bodies(item, tuple(flat(inside(ctx, item), body) for body in bodies(item))),)


def _written_out(ctx: Context, wire: Wire, any_order: bool) -> list[Wire]:
    # Splitting any range but the first reorders the wires, though never the first of them.
    heads: list[tuple[Expr | Range, ...]] = [()]
    may_split = True
    for index in wire.index:
        parts: list[Expr | Range] = []
        if not isinstance(index, Range):
            parts.append(collect(index))
        elif (ks := _offsets(ctx, length(index))) is not None and (may_split or len(ks) < 2):
            parts.extend(collect(add(index.low, k)) for k in ks)
        else:
            parts.append(Range(collect(index.low), collect(index.high)))
            may_split = any_order
        integers(1, len(heads) * len(parts))  # refuses too many
        heads = [(*head, part) for head in heads for part in parts]
    return [Wire(wire.name, head) for head in heads]


def cut(ctx: Context, items: Items, where: Cut) -> Items:
    position, deeper = pick(where.path, 0), where.path[1:]
    item = pick(items, position)
    new: Items
    if deeper:
        inner = list(bodies(item))
        rest = Cut(deeper[1:], where.axis, where.count)
        inner[deeper[0]] = cut(inside(ctx, item), pick(inner, deeper[0]), rest)
        new = (with_bodies(item, tuple(inner)),)
    elif isinstance(item, Each) and where.axis is None:
        halves = _halves(ctx, Range(item.low, item.high), where.count)
        new = tuple(Each(item.var, half.low, half.high, item.body) for half in halves)
    elif isinstance(item, Node) and where.axis is not None:
        k, axis = where.axis
        wire = pick(item.wires, k)
        span, before, after = pick(wire.index, axis), wire.index[:axis], wire.index[axis + 1 :]
        reorders = any(isinstance(index, Range) for index in before)
        if not isinstance(span, Range) or (reorders and item.kind not in SYMMETRIC):
            raise Rejected("that index cannot be cut")
        pair = (Wire(wire.name, (*before, h, *after)) for h in _halves(ctx, span, where.count))
        new = (Node(item.kind, item.args, (*item.wires[:k], *pair, *item.wires[k + 1 :])),)
    else:
        raise Rejected("a cut names no range")
    return (*items[:position], *flat(ctx, new), *items[position + 1 :])


def _halves(ctx: Context, span: Range, count: Expr) -> tuple[Range, Range]:
    require_type(ctx, count, "size", "a cut")
    require(ctx, compare(count, "<=", length(span)), "a cut")
    return Range(span.low, add(span.low, count, -1)), Range(add(span.low, count), span.high)


def pick(sequence: Sequence[T], position: int) -> T:
    if not 0 <= position < len(sequence):
        raise Rejected(f"there is no position {position}")
    return sequence[position]


def box_value(node: Node) -> Expr:
    """The number on which a generator depends: a phase counts modulo 2π."""
    return phase(node.label) if node.kind in ("Z", "X", "Pink") else node.label


def take(ctx: Context, items: Items, wanted: Items) -> Items:
    """What is left of `items` without `wanted`."""
    rest = _without(items, wanted, partial(_same, ctx))
    if rest is None:
        raise Rejected(f"{show_items(wanted)} is not part of {show_items(items)}")
    return tuple(rest)


def same(ctx: Context, left: Items, right: Items) -> bool:
    return _matched(left, right, partial(_same, ctx))


def _without(have: Sequence[T], wanted: Sequence[T], eq: Callable[[T, T], bool]) -> list[T] | None:
    rest = list(have)
    for one in wanted:
        for k, other in enumerate(rest):
            if eq(one, other):
                del rest[k]
                break
        else:
            return None
    return rest


def _matched(left: Sequence[T], right: Sequence[T], eq: Callable[[T, T], bool]) -> bool:
    return len(left) == len(right) and _without(left, right, eq) is not None


def _same(ctx: Context, a: Item, b: Item) -> bool:
    match a, b:
        case Node(), Node():
            return _same_node(ctx, a, b)
        case Each(), Each():
            return _equal(ctx, a.high, b.high) and same(inside(ctx, a), a.body, b.body)
        case Sum(), Sum():
            return _matched(a.terms, b.terms, partial(same, ctx))
        case Block(), Block() if (a.op, a.var) == (b.op, b.var):
            return same(inside(ctx, a), a.body, b.body)
        case Block("mean"), Block("mean") if a.var not in mentions((b,)):
            body = substitute_items(b.body, {b.var: Var(a.var)})
            return same(inside(ctx, a), a.body, flat(inside(ctx, a), body))
    return False


def _same_node(ctx: Context, a: Node, b: Node) -> bool:
    if len(a.wires) != len(b.wires) or (a.kind != b.kind and {a.kind, b.kind} != {"Z", "ZBox"}):
        return False
    if a.kind in SYMMETRIC:
        if not _matched(a.wires, b.wires, partial(_same_wire, ctx)):
            return False
    elif not all(_same_wire(ctx, v, w) for v, w in zip(a.wires, b.wires, strict=True)):
        return False
    if a.kind in GENERATORS:
        return _equal(ctx, box_value(a), box_value(b))
    return _all_equal(ctx, a.args, b.args)


def _same_wire(ctx: Context, v: Wire, w: Wire) -> bool:
    if v.name != w.name or v.index == w.index:
        return v.name == w.name
    left, right = ([end for index in u.index for end in limits_of(index)] for u in (v, w))
    return _all_equal(ctx, left, right)


def _all_equal(ctx: Context, left: Sequence[Expr], right: Sequence[Expr]) -> bool:
    return len(left) == len(right) and all(map(partial(_equal, ctx), left, right))


def _equal(ctx: Context, a: Expr, b: Expr) -> bool:
    return a == b or (not (isinstance(a, Num) and isinstance(b, Num)) and equal(ctx, a, b))
