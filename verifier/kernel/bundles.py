"""Renaming wires, and putting a node on each wire of a bundle."""

from collections.abc import Callable
from itertools import combinations

from verifier.diagram.labels import ONE, PI, Expr, Num, Var, add, all_of, collect, compare, mul, sub
from verifier.diagram.printer import show_wire
from verifier.diagram.terms import (
    Each,
    Item,
    Items,
    Node,
    Param,
    Range,
    Sum,
    Wire,
    bodies,
    index_parts,
    with_bodies,
)
from verifier.kernel.certificate import Rejected, Renaming
from verifier.kernel.form import bind, inside, length, require, require_index
from verifier.logic.context import Context
from verifier.logic.ends import limits_of
from verifier.logic.prover import entails
from verifier.logic.wiring import boundary, check_boundary, disjoint


def spans(wire: Wire) -> list[Range]:
    return [index for index in wire.index if isinstance(index, Range)]


def _plain(wire: Wire) -> bool:
    return all(isinstance(index, Num) for index in wire.index)


def rename(ctx: Context, items: Items, renaming: Renaming) -> Items:
    """Send each source to its target, in order. Sources may not overlap, so this is a function."""
    by_name: dict[str, dict[Wire, Wire]] = {}
    for source, target in renaming:
        if not (_plain(source) and _plain(target)):
            _check_pair(ctx, source, target)
        if by_name.setdefault(source.name, {}).setdefault(source, target) != target:
            raise Rejected(f"{show_wire(source)} is renamed twice")
    for pairs in by_name.values():
        if not all(map(_plain, pairs)):
            for a, b in combinations(pairs, 2):
                if not disjoint(ctx, a, b):
                    raise Rejected(f"{show_wire(a)} and {show_wire(b)} may overlap")
    return _renamed(ctx, items, by_name)


def _check_pair(ctx: Context, source: Wire, target: Wire) -> None:
    for part in (*index_parts(source), *index_parts(target)):
        require_index(ctx, part, "an index")
    if len(spans(source)) != len(spans(target)):
        raise Rejected(f"{show_wire(source)} and {show_wire(target)} differ in shape")
    for a, b in zip(spans(source), spans(target), strict=True):
        require(ctx, compare(length(a), "==", length(b)), "a renaming")


def _renamed(ctx: Context, items: Items, by_name: dict[str, dict[Wire, Wire]]) -> Items:
    def images(wires: tuple[Wire, ...]) -> tuple[Wire, ...]:
        return tuple(_image(ctx, wire, by_name.get(wire.name, {})) for wire in wires)

    renamed: list[Item] = []
    for item in items:
        if isinstance(item, Node):
            renamed.append(Node(item.kind, item.args, images(item.wires)))
            continue
        inner = tuple(_renamed(inside(ctx, item), body, by_name) for body in bodies(item))
        renamed.append(with_bodies(item, inner))
        if isinstance(item, Sum):  # two open wires with one name would be hidden in its terms
            check_boundary(ctx, (renamed[-1],), images(boundary(ctx, (item,))))
    return tuple(renamed)


def _image(ctx: Context, wire: Wire, pairs: dict[Wire, Wire]) -> Wire:
    if wire in pairs:
        return pairs[wire]
    for source, target in pairs.items():
        if len(source.index) == len(wire.index) and entails(ctx, _contains(source, wire)):
            moving = zip(source.index, wire.index, strict=True)
            return _at(target, [_shift(i, s.low, -1) for s, i in moving if isinstance(s, Range)])
    if not all(disjoint(ctx, source, wire) for source in pairs):
        raise Rejected(f"{show_wire(wire)} may be renamed in part only")
    return wire


def _contains(outer: Wire, inner: Wire) -> Expr:
    conditions = []
    for a, b in zip(outer.index, inner.index, strict=True):
        # The image has no range where `outer` has none, so there `inner` may not be empty.
        op = "<=" if isinstance(a, Range) else "=="
        (low, high), (first, last) = limits_of(a), limits_of(b)
        conditions += [compare(collect(gap), op, 0) for gap in (sub(low, first), sub(last, high))]
    return all_of(*conditions)


def _shift(index: Expr | Range, by: Expr, sign: int) -> Expr | Range:
    low, high = (collect(add(end, mul(sign, by))) for end in limits_of(index))
    return Range(low, high) if isinstance(index, Range) else low


def _at(bundle: Wire, offsets: list[Expr | Range]) -> Wire:
    """Part of a bundle, given by an offset from the start of each of its ranges."""
    rest = iter(offsets)
    index = (_shift(next(rest), i.low, 1) if isinstance(i, Range) else i for i in bundle.index)
    return Wire(bundle.name, tuple(index))


def across(ctx: Context, a: Wire, b: Wire, node: Callable[[Wire, Wire], Node]) -> Items:
    """A node for each wire of the bundle `a`, with the wire in the same place in `b`."""
    _check_pair(ctx, a, b)
    binders = []
    for span in spans(a):
        ctx, var = bind(ctx, length(span))
        binders.append((var, length(span)))
    offsets: list[Expr | Range] = [sub(Var(var), 1) for var, _ in binders]
    items: Items = (node(_at(a, offsets), _at(b, offsets)),)
    for var, count in reversed(binders):
        items = (Each(var, ONE, count, items),)
    return items


def plug(ctx: Context, wire: Wire, name: str) -> tuple[Context, Items]:
    """A new bit parameter for each wire of a bundle, and the basis state that it names."""
    _check_pair(ctx, wire, wire)
    ctx = ctx.declare(Param(name, "bit", tuple(spans(wire))))

    def state(single: Wire, bit: Wire) -> Node:
        return Node("Pink", (mul(Var(name, tuple(index_parts(bit))), PI),), (single,))

    return ctx, across(ctx, wire, Wire(name, tuple(spans(wire))), state)
