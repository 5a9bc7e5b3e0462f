"""Writing out ranges, `each` and defined families at concrete sizes."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import count, product
from math import prod

from verifier import limits
from verifier.diagram.labels import PI, Expr, Num, Op, Var, all_of, build, mul, num, truth
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Family
from verifier.diagram.substitution import (
    Lambda,
    Values,
    integers,
    substitute,
    substitute_items,
    substitute_wire,
)
from verifier.diagram.terms import (
    ARITY,
    GENERATORS,
    Each,
    Item,
    Items,
    Node,
    Range,
    Sum,
    Wire,
    bodies,
    scalar,
    with_bodies,
)
from verifier.errors import InputError, Undecided


def fold_powers(expr: Expr) -> Expr:
    """An index or size condition with its powers of plain numbers worked out."""
    if not isinstance(expr, Op):
        return expr
    args = tuple(map(fold_powers, expr.args))
    match expr.op, args:
        case "^", (Num(base), Num(int(exponent))) if base or exponent >= 0:
            bits = base.numerator.bit_length() + base.denominator.bit_length()
            if abs(exponent) > limits.EXPONENT or abs(exponent) * bits > limits.NUMBER_BITS:
                raise Undecided(f"a power is too large (exponents go up to {limits.EXPONENT})")
            return num(Fraction(base) ** exponent)
    return build(expr.op, *args)


def integer(expr: Expr) -> int:
    value = fold_powers(expr)
    if isinstance(value, Num) and isinstance(value.value, int):
        return value.value
    raise InputError(f"the index {show_expr(expr)} is not a known integer")


def expand_wires(wires: Iterable[Wire]) -> tuple[Wire, ...]:
    """Single wires, each index a number."""
    single: list[Wire] = []
    for wire in wires:
        if not wire.index:
            single.append(wire)
            continue
        axes = [
            integers(integer(part.low), integer(part.high))
            if isinstance(part, Range)
            else [integer(part)]
            for part in wire.index
        ]
        if len(single) + prod(map(len, axes)) > limits.EXPANDED_SIZE:
            raise Undecided(f"a node has more than {limits.EXPANDED_SIZE} wires")
        single.extend(Wire(wire.name, tuple(map(Num, index))) for index in product(*axes))
    return tuple(single)


def expand(items: Items, sizes: Values, families: Iterable[Family] = ()) -> Items:
    """The diagram at these sizes: generators on single wires, sums, `diff` and `mean`.

    A per-copy parameter stays as `a[1]`, `a[2]`, …. The inner wires of a family's member get
    names that the notation cannot write, so that they meet no other.
    """
    return tuple(_Expansion(families).items(substitute_items(items, sizes), 0))


class _Expansion:
    def __init__(self, families: Iterable[Family]) -> None:
        self.families = {family.name: family for family in families}
        self.members = count(1)
        self.size = 0

    def spend(self, amount: int) -> None:
        self.size += amount
        if self.size > limits.EXPANDED_SIZE:
            raise Undecided(f"the diagram has more than {limits.EXPANDED_SIZE} nodes and wires")

    def items(self, items: Items, depth: int) -> Iterator[Item]:
        for item in items:
            if isinstance(item, Each):
                for i in integers(integer(item.low), integer(item.high)):
                    self.spend(1)
                    yield from self.items(substitute_items(item.body, {item.var: Num(i)}), depth)
            elif isinstance(item, Node):
                node = Node(item.kind, item.args, expand_wires(item.wires))
                self.spend(1 + len(node.wires))
                yield from self.node(node, depth)
            else:
                yield with_bodies(item, tuple(tuple(self.items(b, depth)) for b in bodies(item)))

    def node(self, node: Node, depth: int) -> Items:
        if node.kind in GENERATORS:
            if len(node.wires) != ARITY.get(node.kind, len(node.wires)):
                raise InputError(f"{node.kind} has {len(node.wires)} wires, not {ARITY[node.kind]}")
            if node.kind == "W" and not node.wires:
                raise InputError("W has no head wire")
            return (node,)
        family = self.families.get(node.kind)
        if family is None or len(family.params) != len(node.args):
            raise InputError(f"no definition of {node.kind} with {len(node.args)} arguments")
        if depth > limits.NESTING:
            raise Undecided(f"{node.kind} is unfolded more than {limits.NESTING} deep")
        values = {p.name: fold_powers(a) for p, a in zip(family.params, node.args, strict=True)}
        formal = expand_wires(substitute_wire(wire, values) for wire in family.wires)
        if len(formal) != len(node.wires):
            raise InputError(f"{node.kind} has {len(node.wires)} wires, not {len(formal)}")
        body = tuple(self.items(self.body(family, values, formal), depth + 1))
        outer = dict(zip(formal, node.wires, strict=True))
        return _renamed(body, outer, f"#{next(self.members)}")

    def body(self, family: Family, values: Values, formal: tuple[Wire, ...]) -> Items:
        def holds(condition: Expr) -> bool:
            answer = truth(fold_powers(substitute(condition, values)))
            if answer is None:
                raise Undecided(f"{family.name} cannot be unfolded: is {show_expr(condition)}?")
            return answer

        if not holds(all_of(*family.where)):
            raise InputError(f"{family.name} is used where its conditions do not hold")
        if family.entry is not None:
            self.spend(2 ** min(len(formal), 64) * (1 + 4 * len(formal)))
            states = product((0, 1), repeat=len(formal))
            return (Sum(tuple(_entry(family.entry, values, formal, bits) for bits in states)),)
        clauses = [clause for clause in family.clauses if holds(clause.when)]
        if len(clauses) != 1:
            raise InputError(f"{len(clauses)} cases of {family.name} apply; exactly one must")
        return substitute_items(clauses[0].body, values)


def _entry(entry: Expr, values: Values, wires: tuple[Wire, ...], bits: tuple[int, ...]) -> Items:
    """One basis state, weighted by the family's entry there."""
    tables: dict[str, Expr | Lambda] = {}
    for wire, bit in zip(wires, bits, strict=True):
        names = tuple(f"#{k}" for k in range(len(wire.index)))
        pairs = zip(names, wire.index, strict=True)
        here = all_of(*(Op("==", (Var(n), i)) for n, i in pairs if isinstance(i, Num)))
        old = tables.get(wire.name)
        body = Op("if", (here, Num(bit), old.body if isinstance(old, Lambda) else Num(0)))
        tables[wire.name] = Lambda(names, body) if names else Num(bit)
    states = (Node("Pink", (mul(b, PI),), (w,)) for w, b in zip(wires, bits, strict=True))
    return (scalar(substitute(entry, {**values, **tables})), *states)


def _renamed(items: Items, outer: dict[Wire, Wire], suffix: str) -> Items:
    return tuple(
        Node(
            item.kind,
            item.args,
            tuple(outer.get(w) or Wire(w.name + suffix, w.index) for w in item.wires),
        )
        if isinstance(item, Node)
        else with_bodies(item, tuple(_renamed(body, outer, suffix) for body in bodies(item)))
        for item in items
    )
