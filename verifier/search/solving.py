"""Finding values for a cited rule's parameters from the labels that it has to match."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

from verifier.diagram.labels import (
    IMAG,
    ONE,
    ZERO,
    Apply,
    Expr,
    Op,
    Var,
    add,
    all_of,
    build,
    collect,
    compare,
    inv,
    sub,
)
from verifier.diagram.substitution import Lambda, Values, substitute
from verifier.diagram.terms import Param
from verifier.search.arithmetic import angle_of, bit, divide, over, tidy
from verifier.search.matching import is_known
from verifier.search.samples import UNKNOWN
from verifier.search.space import Binders, Space
from verifier.search.wires import offset


@dataclass(frozen=True)
class Equation:
    mine: Expr
    theirs: Expr
    space: Space
    binders: Binders = ()  # the rule's own `each`es around it
    exact: bool = True  # if not, what is left over stays in the diagram


@dataclass(frozen=True)
class Piece:
    """The value of a parameter, or of a run of its copies."""

    value: Expr
    binders: Binders = ()
    argument: str | None = None  # of a function


Found = dict[Var, Piece]

_ARGUMENT = "t'"


class Solver:
    def __init__(self, params: Sequence[Param], hints: Values, guesses: Sequence[Expr]) -> None:
        self.params = {UNKNOWN + param.name: param for param in params}
        self.guesses = guesses
        self.given: Found = {
            Var(UNKNOWN + name): Piece(value)
            for name, value in hints.items()
            if UNKNOWN + name in self.params and not isinstance(value, Lambda)
        }

    def solutions(
        self, space: Space, equations: list[Equation], needed: set[str], budget: int
    ) -> Iterator[tuple[int, dict[str, Expr | Lambda]]]:
        """Each with its cost. `needed` are the unknowns that the result mentions."""
        for cost, found in self._solve(equations, dict(self.given), budget):
            for extra, whole in self._complete(space, found, needed, budget - cost):
                values = {name: self._value(name, whole) for name in self.params}
                exact = (e for e in equations if e.exact)
                if all(e.space.alike(substitute(e.mine, values), e.theirs) for e in exact):
                    yield cost + extra, values

    def _solve(
        self, equations: list[Equation], found: Found, budget: int
    ) -> Iterator[tuple[int, Found]]:
        for k, equation in enumerate(equations):
            mine, rest = _filled(equation.mine, found), equations[:k] + equations[k + 1 :]
            if is_known(mine):
                if not equation.exact or equation.space.alike(mine, equation.theirs):
                    yield from self._solve(rest, found, budget)
                return
            if options := list(self._inverted(mine, equation.theirs, equation, found)):
                for option in options:
                    yield from self._solve(rest, option, budget)
                if not equation.exact and budget:
                    yield from ((c + 1, f) for c, f in self._solve(rest, found, budget - 1))
                return
        yield 0, found

    def _inverted(self, mine: Expr, theirs: Expr, at: Equation, found: Found) -> Iterator[Found]:
        space, mine = at.space, _filled(mine, found)
        if is_known(mine):
            yield from [found] * space.alike(mine, theirs)
            return
        match mine:
            case Var(name) if name in self.params:
                value = bit(space, theirs) if self.params[name].type == "bit" else theirs
                yield {**found, _collected(mine): Piece(value, at.binders)}
            case Apply(function, 0, Var(argument, ())) if function.name in self.params:
                yield {**found, _collected(function): Piece(theirs, at.binders, argument)}
            case Apply(function, order, Var(argument, ()) as point):
                if isinstance(theirs, Apply) and theirs.order >= order and theirs.argument == point:
                    value = Apply(theirs.function, theirs.order - order, point)
                    yield {**found, _collected(function): Piece(value, at.binders, argument)}
            case Op("+" | "*" as op, args):
                known = build(op, *filter(is_known, args))
                rest = collect(sub(theirs, known)) if op == "+" else divide(space, theirs, known)
                unknown = [arg for arg in args if not is_known(arg)]
                if len(unknown) == 1:
                    yield from self._inverted(unknown[0], rest, at, found)
                elif isinstance(rest, Op) and rest.op == op and len(rest.args) == len(unknown) <= 3:
                    for order_ in permutations(rest.args):
                        yield from self._pairwise(unknown, order_, at, found)
            case Op("inv", (inner,)):
                yield from self._inverted(inner, tidy(inv(theirs)), at, found)
            case Op("exp", (inner,)) if (angle := angle_of(space, theirs)) is not None:
                yield from self._inverted(over(inner, IMAG), angle, at, found)
            case Op(op, args) if isinstance(theirs, Op) and theirs.op == op:
                yield from self._pairwise(args, theirs.args, at, found)
            case Op("conj", (inner,)):
                yield from self._inverted(inner, Op("conj", (theirs,)), at, found)

    def _pairwise(
        self, mine: Sequence[Expr], theirs: Sequence[Expr], at: Equation, found: Found
    ) -> Iterator[Found]:
        if not mine or len(mine) != len(theirs):
            yield from [found] * (len(mine) == len(theirs))
            return
        for option in self._inverted(mine[0], theirs[0], at, found):
            yield from self._pairwise(mine[1:], theirs[1:], at, option)

    def _complete(
        self, space: Space, found: Found, needed: set[str], budget: int
    ) -> Iterator[tuple[int, Found]]:
        """Guess what no label settles: first the proof's parameter of the same name."""
        name = next((n for n in self.params if all(var.name != n for var in found)), None)
        if name is None:
            yield 0, found
            return
        param = self.params[name]
        options: list[tuple[int, Expr]] = []
        if (own := space.ctx.param(param.name)) and len(own.shape) == len(param.shape):
            options.append((0, Var(param.name)))
        if name not in needed or param.shape or param.type.endswith("function"):
            options = options or [(0, ONE)]
        elif param.type == "bit":
            options += [(0, ZERO), (0, ONE)]
        else:
            options += [(1, guess) for guess in self.guesses]
        for cost, value in options:
            if cost <= budget:
                more = {**found, Var(name): Piece(value)}
                for extra, whole in self._complete(space, more, needed, budget - cost):
                    yield cost + extra, whole

    def _value(self, name: str, found: Found) -> Expr | Lambda:
        param = self.params[name]
        indices = tuple(f"j{k}'" for k in range(len(param.shape)))
        names = (*indices, _ARGUMENT) if param.type.endswith("function") else indices
        if not names:
            return found[Var(name)].value
        runs = [
            _run(var, piece, indices, param) for var, piece in found.items() if var.name == name
        ]
        body = runs[-1][1]
        for condition, value in reversed(runs[:-1]):
            body = body if value == body else Op("if", (condition, value, body))
        return Lambda(names, body)


def _collected(var: Var) -> Var:
    return Var(var.name, tuple(map(collect, var.index)))


def _run(var: Var, piece: Piece, indices: tuple[str, ...], param: Param) -> tuple[Expr, Expr]:
    """Which copies a piece is for, and their value, in terms of the indices."""
    if not var.index and indices or (param.type.endswith("function") and not piece.argument):
        return all_of(), _whole(piece.value, indices, param)
    values: dict[str, Expr] = {piece.argument: Var(_ARGUMENT)} if piece.argument else {}
    conditions = []
    for name, index in zip(indices, var.index, strict=True):
        j = Var(name)
        for binder, count in piece.binders:
            if (start := offset(index, binder)) is not None:
                values[binder] = collect(sub(j, start))
                conditions += [compare(start, "<", j), compare(j, "<=", add(start, count))]
                break
        else:
            conditions.append(compare(j, "==", index))
    return all_of(*conditions), _indices_collected(substitute(piece.value, values))


def _whole(value: Expr, indices: tuple[str, ...], param: Param) -> Expr:
    """A hint or guess for all the copies: a parameter's name, or a label in `i` and `t`."""
    if isinstance(value, Var) and not value.index and value.name == param.name:
        value = Var(value.name, tuple(map(Var, indices)))
        return Apply(value, 0, Var(_ARGUMENT)) if param.type.endswith("function") else value
    return substitute(value, {"i": Var(indices[0])}) if len(indices) == 1 else value


def _indices_collected(expr: Expr) -> Expr:
    match expr:
        case Var():
            return _collected(expr)
        case Apply(function, order, argument):
            return Apply(_collected(function), order, argument)
        case Op(op, args) if args:
            return Op(op, tuple(map(_indices_collected, args)))
    return expr


def _filled(expr: Expr, found: Found) -> Expr:
    match expr:
        case Var() if piece := found.get(_collected(expr)):
            return piece.value
        case Apply(function) if (piece := found.get(_collected(function))) and piece.argument:
            value = Lambda((piece.argument,), piece.value)
            return substitute(Apply(Var(UNKNOWN), expr.order, expr.argument), {UNKNOWN: value})
        case Op(op, args) if args:
            return build(op, *(_filled(arg, found) for arg in args))
    return expr
