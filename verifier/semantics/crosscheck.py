"""A second opinion from dense SymPy matrices. It shares no contraction code with the first.

It can only take a verdict away: SymPy's simplification and its floats are not trusted to give one.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice, product
from typing import Any

import sympy

from verifier import limits
from verifier.diagram.expansion import expand, expand_wires
from verifier.diagram.labels import TRUE, Apply, Expr, Num, Op, Var, subterms
from verifier.diagram.parser import parse_label
from verifier.diagram.printer import show_wire
from verifier.diagram.rules import Rule
from verifier.diagram.substitution import substitute, substitute_items
from verifier.diagram.terms import Block, Item, Items, Node, Sum, Wire
from verifier.errors import InputError, Undecided
from verifier.logic.context import Context
from verifier.results import Counterexample, Decision
from verifier.semantics.families.instances import instance, size_params, with_total
from verifier.semantics.obligations import at
from verifier.semantics.points import Allowed, Point
from verifier.semantics.shaping import is_family
from verifier.semantics.symbolic import assumptions, from_sympy, to_sympy

Tensor = tuple[list[Wire], list[Any]]  # its wires, and every entry, the first wire's bit highest
_DIGITS = 60
_SIZES = 3  # the most that a family's sizes add up to, unless no such sizes are allowed
_WHOLES = 8  # the most values of a rule's bits and integers, taken together


class Disagreement(InputError):
    """The two methods give different answers, so one of them has a fault."""


def cross_checked(rule: Rule, decision: Decision) -> Decision:
    """The decision, saying what SymPy made of it; Disagreement if SymPy contradicts it."""
    if decision.verdict == "unknown":
        return decision
    try:
        if decision.counterexample is None:
            objection = _against_sound(rule)
        else:
            objection = _against_unsound(rule, decision.counterexample)
    except Undecided as error:
        return replace(decision, message=f"{decision.message} (not cross-checked: {error})")
    if objection is not None:
        raise Disagreement(
            f"the cross-check disagrees: the checker says {decision.verdict} "
            f"({decision.message}), but SymPy finds {objection}"
        )
    return replace(decision, message=f"{decision.message} (cross-checked with SymPy)")


def _instances(rule: Rule) -> Iterator[Rule]:
    if not is_family(rule):
        yield rule
        return
    for total in range(limits.CROSS_CHECK_WIRES):
        yield from (instance(rule, sizes) for sizes in islice(with_total(rule, total), 20))


def _points(rule: Rule) -> list[Point]:
    allowed = Allowed(Context(rule.params).assume(*(substitute(c, {}) for c in rule.where)))
    points = list(allowed.samples())
    if not points and rule.params and (point := allowed.solve(TRUE)) is not None:
        return [point]
    return points


def _against_sound(rule: Rule) -> str | None:
    checked, reason = 0, Undecided("no small sizes meet the conditions")
    for small in _instances(rule):
        try:
            points = _points(small)
            dense = _Dense(small)
            for point in points:
                if dense.settled(point):
                    continue
                left, right = dense.at(point)
                if not _related(left, right, rule.up_to):
                    return f"it unsound{at(point.shown())}: {left[:16]} against {right[:16]}"
            checked += bool(points)
        except Undecided as error:
            reason = error
            if checked:
                break
        if checked > _SIZES * len(size_params(rule)):
            break
    if not checked:
        raise reason
    return None


def _against_unsound(rule: Rule, example: Counterexample) -> str | None:
    functions = [param.name for param in rule.params if param.type.endswith("function")]
    values = {parse_label(k, functions): parse_label(v) for k, v in example.values.items()}
    if "undefined" in (example.left, example.right):
        raise Undecided("a label is undefined, so there is no matrix")
    if sizes := {param.name for param in size_params(rule)}:
        fixed = {
            key: int(value.value)
            for key, value in values.items()
            if isinstance(key, Var) and key.name in sizes and isinstance(value, Num)
        }
        rule = instance(rule, fixed)
    dense = _Dense(rule)
    left, right = dense.at(Point(rule.params, values))
    if _related(left, right, rule.up_to):
        return f"it sound{at(dict(example.values))}"
    position = _position(example.entry[show_wire(wire)] for wire in dense.wires)
    for found, claimed in ((left[position], example.left), (right[position], example.right)):
        if not _same(found, to_sympy(parse_label(claimed), {})):
            return f"the entry to be {found}, not {claimed}"
    return None


def _same(a: Any, b: Any) -> bool:
    if a == b or (gap := sympy.expand(a - b)) == 0:
        return True
    try:
        # With `strict`, a number comes back only if all its digits are right, and so is not zero.
        return bool(gap.evalf(5, maxn=limits.DIGITS + _DIGITS, strict=True) == 0)
    except sympy.PrecisionExhausted:
        # Also raised if only a part is a zero in disguise. Rounding noise moves with the precision.
        rough, fine = (gap.evalf(10, maxn=k * (limits.DIGITS + _DIGITS)) for k in (1, 2))
        return not sympy.Abs(rough - fine) < sympy.Abs(fine) / 1000


def _related(left: Sequence[Any], right: Sequence[Any], up_to: str | None) -> bool:
    pairs = list(dict.fromkeys(zip(left, right, strict=True)))
    if up_to is None:
        return all(_same(a, b) for a, b in pairs)
    c, d = next((pair for pair in pairs if not _same(pair[0], 0)), (0, 0))
    if c == 0 or _same(d, 0):
        return c == 0 and all(_same(b, 0) for _, b in pairs)
    unit = up_to == "scalar" or _same(c * sympy.conjugate(c), d * sympy.conjugate(d))
    return unit and all(_same(a * d, b * c) for a, b in pairs)


@cache
def _function(name: Var, order: int, real: bool) -> Any:
    """An unknown function whose derivative is the next such function."""
    return type(
        f"{name.name}_{order}",
        (sympy.Function,),
        {
            "applied": (name, order),
            "fdiff": lambda self, _=1: _function(name, order + 1, real)(*self.args),
            "_eval_is_real": lambda _: real or None,
            "_hashable_content": lambda self: (*self.args, str(name), real),
        },
    )


class _Dense:
    """Both sides of a rule without sizes. Whole numbers are put in first, and the others last."""

    def __init__(self, rule: Rule) -> None:
        self.wires = list(expand_wires(rule.boundary))
        self.sides = [expand(side.items, {}, rule.families) for side in (rule.left, rule.right)]
        self.types: dict[str, str] = {param.name: param.type for param in rule.params}
        self.known: dict[frozenset[tuple[Any, Any]], list[list[Any]]] = {}
        self.whole: dict[Any, Any] = {}

    def _values(self, point: Point) -> dict[Any, Any]:
        point.shown()  # gives every parameter its value
        values = {to_sympy(var, self.types): to_sympy(x, {}) for var, x in point.values.items()}
        self.whole = {symbol: value for symbol, value in values.items() if symbol.is_integer}
        return values

    def _matrices(self) -> list[list[Any]]:
        if (key := frozenset(self.whole.items())) not in self.known:
            self.known[key] = [_arranged(self._product(side), self.wires) for side in self.sides]
        return self.known[key]

    def settled(self, point: Point) -> bool:
        """Whether its whole numbers make the sides the same expressions, or enough were tried."""
        self._values(point)
        if len(self.known) >= _WHOLES and frozenset(self.whole.items()) not in self.known:
            return True
        left, right = self._matrices()
        return left == right

    def at(self, point: Point) -> tuple[list[Any], list[Any]]:
        values = self._values(point)

        def call(applied: Any) -> Any:
            name, order = applied.applied
            value = point.label(Apply(name, order, from_sympy(applied.args[0])))
            return to_sympy(value.expr(), {})

        @cache
        def number(entry: Any) -> Any:
            value = entry.xreplace(values).replace(lambda e: hasattr(e, "applied"), call)
            if value.free_symbols or value.has(sympy.nan, sympy.zoo, sympy.Integral):
                raise Undecided(f"SymPy cannot evaluate {str(entry)[:80]}")
            return value

        left, right = self._matrices()
        return list(map(number, left)), list(map(number, right))

    def _label(self, label: Expr) -> Any:
        def call(applied: Apply, argument: Any) -> Any:
            real = bool(assumptions(self.types, applied.function.name))
            return _function(applied.function, applied.order, real)(argument)

        for part in subterms(label):
            if isinstance(part, Op) and part.op == "^" and not isinstance(part.args[1], Num | Var):
                size = to_sympy(part.args[1], self.types, call).xreplace(self.whole)
                if size.is_number and abs(size) > limits.EXPONENT:
                    raise Undecided("an exponent is too large for SymPy")
        return to_sympy(label, self.types, call).xreplace(self.whole)

    def _product(self, items: Items) -> Tensor:
        waiting = [self._item(item) for item in items]
        total: Tensor = [], [sympy.S.One]
        while waiting:
            wires = set(total[0])
            k = min(range(len(waiting)), key=lambda k: len(wires ^ set(waiting[k][0])))
            total = _composed(total, waiting.pop(k))
        return total

    def _item(self, item: Item) -> Tensor:
        match item:
            case Node():
                return _node(item, self._label(item.label))
            case Sum(terms):
                tensors = [self._product(term) for term in terms]
                rows = zip(*(_arranged(tensor, tensors[0][0]) for tensor in tensors), strict=True)
                return tensors[0][0], [sympy.Add(*row) for row in rows]
            case Block("diff", var, body):
                wires, entries = self._product(body)
                return wires, [entry.diff(to_sympy(Var(var), self.types)) for entry in entries]
            case Block(_, var, body):
                bound = Var(f"{var}#{len(self.types)}")
                self.types[bound.name] = "real"
                wires, entries = self._product(substitute_items(body, {var: bound}))
                return wires, [_mean(entry, to_sympy(bound, self.types)) for entry in entries]
        raise Undecided("the diagram has not been expanded")


def _mean(entry: Any, t: Any) -> Any:
    terms = (term.as_independent(t, as_Add=False) for term in sympy.Add.make_args(entry.expand()))
    return sympy.Add(*(scale * _integral(part, t) for scale, part in terms)) / (2 * sympy.pi)


@cache
def _integral(term: Any, t: Any) -> Any:
    return sympy.integrate(sympy.powsimp(term), (t, -sympy.pi, sympy.pi))


def _states(width: int) -> Iterator[tuple[int, ...]]:
    if width > limits.CROSS_CHECK_WIRES:
        raise Undecided(f"a matrix would have more than {limits.CROSS_CHECK_WIRES} wires")
    return product((0, 1), repeat=width)


def _position(bits: Iterator[int]) -> int:
    position = 0
    for bit in bits:
        position = 2 * position + bit
    return position


def _node(node: Node, label: Any) -> Tensor:
    """The table of generators, entry by entry, with loops summed over."""
    turned = sympy.exp(sympy.I * label) if node.kind in ("Z", "X", "Pink") else label

    @cache
    def entry(first: int, ones: int) -> Any:
        legs = len(node.wires)
        entries: Mapping[str, Any] = {
            "Z": int(ones == 0) + turned * int(ones == legs),
            "X": (1 + turned * (-1) ** ones) / sympy.sqrt(2) ** legs,
            "Pink": (1 + turned * (-1) ** ones) / 2,
            "H": (-1 if ones == 2 else 1) / sympy.sqrt(2),
            "T": int(first or not ones),
            "Tinv": -1 if first and ones == 1 else int(ones != 1),
            "W": int(2 * first == ones),
            "HBox": label if ones == legs else 1,
            "Id": int(ones != 1),
            "Scalar": label,
        }
        return sympy.S.One * entries["Z" if node.kind == "ZBox" else node.kind]

    ends = Counter(node.wires)
    wires = sorted(ends, key=ends.__getitem__)
    loose = [wire for wire in wires if ends[wire] == 1]
    states = (dict(zip(wires, state, strict=True)) for state in _states(len(wires)))
    legs = ([state[wire] for wire in node.wires] for state in states)
    flat = [entry(sum(bits[:1]), sum(bits)) for bits in legs]
    run = 2 ** (len(wires) - len(loose))
    return loose, [sympy.Add(*flat[k : k + run]).expand() for k in range(0, len(flat), run)]


def _arranged(tensor: Tensor, wires: Sequence[Wire]) -> list[Any]:
    own, entries = tensor
    positions = [0]
    for wire in wires:
        step = 2 ** (len(own) - 1 - own.index(wire))
        positions = [position + bit for position in positions for bit in (0, step)]
    return [entries[position] for position in positions]


def _composed(a: Tensor, b: Tensor) -> Tensor:
    """A matrix product over the shared wires."""
    shared = [wire for wire in a[0] if wire in b[0]]
    rows, columns = ([wire for wire in side[0] if wire not in shared] for side in (a, b))
    _states(len(rows) + len(columns))
    left = sympy.Matrix(2 ** len(rows), 2 ** len(shared), _arranged(a, rows + shared))
    right = sympy.Matrix(2 ** len(shared), 2 ** len(columns), _arranged(b, shared + columns))
    expanded = cache(sympy.expand)
    return rows + columns, [expanded(entry) for entry in (left * right).flat()]
