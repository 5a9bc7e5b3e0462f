"""A family at concrete sizes, and the sizes in order from the smallest."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

from verifier.diagram.expansion import fold_powers, integer
from verifier.diagram.labels import (
    COMPARISONS,
    ONE,
    TRUE,
    Expr,
    Num,
    Op,
    Var,
    all_of,
    compare,
    free_names,
    linear_terms,
    sub,
    subterms,
    truth,
)
from verifier.diagram.rules import Rule
from verifier.diagram.substitution import (
    Lambda,
    Values,
    integers,
    substitute,
    substitute_items,
    substitute_wire,
)
from verifier.diagram.terms import (
    Each,
    Item,
    Items,
    Node,
    Param,
    Range,
    Wire,
    bodies,
    index_parts,
    walk,
    with_bodies,
)
from verifier.logic.context import Context
from verifier.semantics.shaping import shaping_params

Sizes = Mapping[Var, int]  # `n`, and each copy `m[1]`, `m[2]`, … of a per-copy size


@lru_cache(maxsize=64)
def size_params(rule: Rule) -> tuple[Param, ...]:
    """The sizes, and the other integers that shape a side or stand in an equation with a size."""
    items = list(walk(rule.left.items + rule.right.items))
    wires = [w for item in items if isinstance(item, Node) for w in item.wires]
    names = free_names(*(part for wire in wires for part in index_parts(wire)))
    names |= free_names(*(e for i in items if isinstance(i, Each) for e in (i.low, i.high)))
    names |= {param.name for param in shaping_params(rule)}
    sizes = {param.name for param in rule.params if param.type == "size"}
    whole = {p.name for p in rule.params if p.type in ("size", "integer", "bit") and not p.shape}
    for test in (part for condition in rule.where for part in subterms(condition)):
        if not isinstance(test, Op) or test.op not in COMPARISONS or not free_names(test) & sizes:
            continue
        if set(linear_terms(sub(*test.args))) <= {ONE, *map(Var, whole)}:
            names |= free_names(test)
    counted = (p for p in rule.params if p.type in ("size", "integer", "bit"))
    return tuple(param for param in counted if param.name in names | sizes)


def total_of(sizes: Sizes) -> int:
    return sum(map(abs, sizes.values()))


def _values(sizes: Sizes) -> Values:
    values: dict[str, Expr | Lambda] = {}
    for name in {size.name for size in sizes}:
        copies = [(size.index, Num(value)) for size, value in sizes.items() if size.name == name]
        names = tuple(f"#{k}" for k in range(len(copies[0][0])))
        body: Expr = Op("inv", (Num(0),))  # an index out of range is undefined
        for index, value in copies:
            here = all_of(*(compare(Var(n), "==", i) for n, i in zip(names, index, strict=True)))
            body = value if here == TRUE else Op("if", (here, value, body))
        values[name] = Lambda(names, body) if names else body
    return values


def indices(rule: Rule, shape: tuple[Expr | Range, ...], values: Values) -> list[tuple[Expr, ...]]:
    """Every index of a bundle or of a per-copy parameter, in order."""
    context = Context(rule.params)
    found: list[tuple[Expr, ...]] = [()]
    for part in shape:
        ends = (part.low, part.high) if isinstance(part, Range) else (part, part)
        found = [
            (*index, Num(i))
            for index in found
            for i in integers(
                *(integer(substitute(context.ragged(e, index), values)) for e in ends)
            )
        ]
    return found


def instance(rule: Rule, sizes: Sizes) -> Rule:
    """The rule with these values put for its sizes, and for any other parameters named."""
    values = _values(sizes)
    per_copy = any(param.shape for param in size_params(rule))

    def wires(bundles: tuple[Wire, ...]) -> tuple[Wire, ...]:
        if not per_copy:
            return tuple(substitute_wire(wire, values) for wire in bundles)
        return tuple(Wire(w.name, i) for w in bundles for i in indices(rule, w.index, values))

    def unrolled(items: Items) -> Items:
        done: list[Item] = []
        for item in items:
            if isinstance(item, Node):
                args = tuple(substitute(arg, values) for arg in item.args)
                done.append(Node(item.kind, args, wires(item.wires)))
            elif isinstance(item, Each):
                for (i,) in indices(rule, (Range(item.low, item.high),), values):
                    done.extend(unrolled(substitute_items(item.body, {item.var: i})))
            else:
                done.append(with_bodies(item, tuple(map(unrolled, bodies(item)))))
        return tuple(done)

    def side(items: Items) -> Items:
        return unrolled(items) if per_copy else substitute_items(items, values)

    def bound(expr: Expr) -> Expr:
        return fold_powers(substitute(expr, values))

    params = tuple(
        replace(p, shape=tuple(Range(bound(r.low), bound(r.high)) for r in p.shape))
        for p in rule.params
        if p.type != "size" and p.name not in values
    )
    left = replace(
        rule.left,
        items=side(rule.left.items),
        inputs=wires(rule.left.inputs),
        outputs=wires(rule.left.outputs),
        params=params,
    )
    where = tuple(c for c in map(bound, rule.where) if truth(c) is not True)
    return replace(rule, left=left, right=replace(left, items=side(rule.right.items)), where=where)


def filled(rule: Rule, sizes: Sizes, rows: Mapping[str, int]) -> Sizes:
    """The sizes, and one value for all the copies of each per-copy size: that in `rows`, or 0."""
    sizes = dict(sizes)
    for param in sorted(size_params(rule), key=lambda p: len(p.shape)):
        for index in indices(rule, param.shape, _values(sizes)):
            sizes.setdefault(Var(param.name, index), rows.get(param.name, 0))
    return sizes


def _signed(kind: str, size: int) -> tuple[int, ...]:
    if kind == "bit" and size > 1:
        return ()
    return (size, -size) if kind == "integer" and size else (size,)


def with_total(rule: Rule, total: int) -> Iterator[Sizes]:
    """All sizes that add up to `total`, signs apart."""
    kinds = {param.name: param.type for param in rule.params}

    def extend(sizes: Sizes, waiting: list[Var], rest: list[Param], left: int) -> Iterator[Sizes]:
        if waiting:
            last = len(waiting) == 1 and not rest
            for value in range(left, left - 1 if last else -1, -1):
                for signed in _signed(kinds[waiting[0].name], value):
                    more = {**sizes, waiting[0]: signed}
                    yield from extend(more, waiting[1:], rest, left - value)
        elif rest:
            copies = [Var(rest[0].name, i) for i in indices(rule, rest[0].shape, _values(sizes))]
            yield from extend(sizes, copies, rest[1:], left)
        elif not left:
            yield sizes

    return extend({}, [], sorted(size_params(rule), key=lambda p: len(p.shape)), total)
