"""Looks for small, readable values that meet some conditions, and checks them exactly."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, permutations
from math import atan2, floor, pi

from verifier import limits
from verifier.diagram import labels
from verifier.diagram.labels import Apply, Expr, Num, Op, Over, Var, add, all_of, mul, num
from verifier.diagram.printer import show_expr
from verifier.errors import Undecided
from verifier.logic import balls
from verifier.logic.algebra import PLAIN, Algebra
from verifier.logic.context import Context
from verifier.logic.definedness import holds
from verifier.logic.functions import HALF, IMAG, PI, conj, constant_log, inverse, is_real, turn
from verifier.logic.knowledge import Knowledge
from verifier.logic.normal import Normaliser
from verifier.logic.polynomials import (
    INTEGERS,
    ONE,
    ZERO,
    Atom,
    Poly,
    Rational,
    number,
    raised,
    term,
)
from verifier.logic.prover import entails
from verifier.logic.solver import Model, solve

Values = dict[Atom, Poly]
_SIZES = [number(k) for k in (*range(17), 20, 24, 32, 64, 100)]
_INTEGERS = [number(k) for k in (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, 6, 7, 8)]
_ANGLES = [
    PI * Fraction(k) for k in ("1", "1/2", "-1/2", "1/4", "1/3", "2", "-1", "3/4", "2/3", "1/6")
]
_REALS = [*_INTEGERS[:4], number(HALF), *_INTEGERS[4:7], number(-HALF), *_ANGLES[:2]]
_COMPLEX = [*_INTEGERS[:4], IMAG, -IMAG, IMAG + 1, *_REALS[4:], IMAG * 2, IMAG * PI]
_USUAL = {"bit": _SIZES[:2], "size": _SIZES, "integer": _INTEGERS, "real": _REALS}


def find_example(ctx: Context, condition: Expr) -> dict[Expr, Expr] | None:
    wanted = all_of(*ctx.facts, condition)
    params = {param.name: param for param in ctx.params}
    try:
        goal = PLAIN.condition(Normaliser(Algebra(), params)(holds(wanted, ctx)))
    except RecursionError:
        raise Undecided("a condition is nested too deeply") from None
    values = _Search(limits.PROVER_GUESSES // 40).run(goal)
    if values is None and entails(ctx.assume(condition), labels.FALSE):
        return None
    if values is None:
        values = _after_solving(goal)
    if values is None:
        values = _Search(limits.PROVER_GUESSES // 10, guided=True).run(goal)
    if values is None:
        values = _Search(limits.PROVER_GUESSES).run(goal)
    if values is None or (example := _checked(ctx, wanted, values)) is None:
        text = show_expr(wanted)
        text = text if len(text) < 200 else text[:200] + "…"
        raise Undecided(f"could neither meet nor rule out the condition {text}")
    return example


def _after_solving(goal: Poly) -> Values | None:
    """Values for the unknowns that linear equations leave free, and then for the others."""
    known = Knowledge({}, ()).given(goal)
    search = _Search(limits.PROVER_GUESSES // 10)
    free = search.run(PLAIN.every(known.conditions)) if known.solved else None
    if free is None:
        return None
    rest = _Search(limits.PROVER_GUESSES // 10).run(PLAIN.condition(Algebra(free).rebuild(goal)))
    return None if rest is None else free | rest


def has_solution(ctx: Context) -> bool:
    """Whether z3 finds a model of facts that are simple enough for each model to be a point."""
    params = {param.name: param for param in ctx.params}
    try:
        goal = PLAIN.condition(Normaliser(Algebra(), params)(holds(all_of(*ctx.facts), ctx)))
        model = solve([goal]) if _is_algebraic(goal) else None
    except (Undecided, RecursionError):
        return False
    whole = (re for atom, (re, _) in (model or {}).items() if atom.sort in INTEGERS)
    return model is not None and all(value.denominator == 1 for value in whole)


def _is_algebraic(goal: Poly) -> bool:
    """Polynomials in plain unknowns, and in exp(I*t) where t stands nowhere else."""
    polys = [arg for atom in goal.atoms if atom.kind != "exp" for arg in atom.args]
    outside = {atom for poly in polys for atom in poly.factors}
    angles = {IMAG * raised(a) for a in goal.atoms - outside if (a.kind, a.sort) == ("var", "real")}
    turns = (e for poly in polys for m in poly.terms for atom, e in m if atom.kind == "root")
    return all(24 * e % 1 == 0 for e in turns) and all(
        atom.kind in ("and", "zero", "nonneg", "conj", "inv", "root")
        or (atom.kind == "var" and not atom.args)
        or (atom.kind == "exp" and atom.args[0] in angles)
        for atom in goal.atoms
    )


class _Example(Algebra):
    """Values every unknown: one that was not chosen is 0."""

    def atom(self, kind: str, sort: str, *args: Poly, name: str = "") -> Poly:
        if kind == "var" and all(map(balls.is_constant, args)):
            return self.values.setdefault(Atom.of(kind, sort, *args, name=name), ZERO)
        return super().atom(kind, sort, *args, name=name)


def _checked(ctx: Context, wanted: Expr, values: Values) -> dict[Expr, Expr] | None:
    """The values as labels, if it is true of those very labels that they meet the condition."""
    params = {param.name: param for param in ctx.params}
    constant = Normaliser(Algebra(), {})
    written = {atom: _label(value) for atom, value in values.items()}
    algebra = _Example({atom: constant(label) for atom, label in written.items()})
    normal = Normaliser(algebra, params)
    if normal(holds(wanted, ctx)) != ONE:
        return None
    scalars = [Var(p.name) for p in ctx.params if not p.shape and "function" not in p.type]
    example = {unknown: _label(normal(unknown)) for unknown in (*scalars, *_unknowns(wanted))}
    if any(constant(label) != normal(unknown) for unknown, label in example.items()):
        return None
    if not all(_fits(value, atom.sort) for atom, value in algebra.values.items()):
        return None
    for (a, x), (b, y) in combinations([v for v in algebra.values.items() if v[0].args], 2):
        same = (PLAIN.zero(p - q) for p, q in zip(a.args, b.args, strict=True))
        if a.name == b.name and x != y and ZERO not in same:
            return None
    # Entries that only a sum or an `all` mentions.
    for atom, value in algebra.values.items():
        name, args = atom.name.rstrip("'"), tuple(map(_label, atom.args))
        if "function" not in params[name].type:
            example.setdefault(Var(name, args), _label(value))
        elif not any(
            isinstance(u, Apply) and Normaliser(_Naming(algebra, name), params)(u) == raised(atom)
            for u in example
        ):
            example[Apply(Var(name, args[:-1]), len(atom.name) - len(name), args[-1])] = _label(
                value
            )
    return example


class _Naming(Algebra):
    """Values every unknown but one function."""

    def __init__(self, algebra: Algebra, name: str) -> None:
        super().__init__({a: v for a, v in algebra.values.items() if a.name.rstrip("'") != name})


def _unknowns(expr: Expr) -> Iterator[Expr]:
    """The Var and Apply terms that mention no bound index."""
    if isinstance(expr, Over):
        yield from (*_unknowns(expr.low), *_unknowns(expr.high))
        yield from (u for u in _unknowns(expr.body) if expr.var not in labels.free_names(u))
        return
    parts = (
        (*expr.function.index, expr.argument) if isinstance(expr, Apply) else labels.children(expr)
    )
    for part in parts:
        yield from _unknowns(part)
    if isinstance(expr, Var | Apply):
        yield expr


def _fits(value: Poly, sort: str) -> bool:
    if sort not in INTEGERS:
        return balls.is_constant(value) and (sort == "complex" or is_real(value))
    k = value.number
    return isinstance(k, int) and (sort == "integer" or k in (0, 1) or (sort == "size" and k > 0))


class _Search:
    """Depth first, with ever more candidates for each unknown."""

    def __init__(self, guesses: int, guided: bool = False) -> None:
        self.guesses, self.guided = guesses, guided

    def run(self, goal: Poly) -> Values | None:
        share = self.guesses // 3
        for width in (3, 7, 100):
            self.guesses = share + 3 * len(goal.atoms)
            self.questions = 12
            with suppress(RecursionError):
                if (values := self._extend(goal, width)) is not None:
                    return values
        return None

    def _extend(self, goal: Poly, width: int) -> Values | None:
        if goal.number is not None:
            return {} if goal == ONE else None
        ready = [a for a in goal.atoms if a.kind == "var" and all(map(balls.is_constant, a.args))]
        if not ready:
            return None
        atom = min(ready, key=lambda a: (a.sort not in INTEGERS, bool(a.args), len(a), a))
        angle = any(a.kind == "exp" and a.sort == "unit" and atom in a.inside for a in goal.atoms)
        usual = _USUAL.get(atom.sort, _COMPLEX)
        usual = [ZERO, *_ANGLES, *usual[1:]] if angle and atom.sort == "real" else usual
        special = list(_suggested(goal, atom))
        if self.guided and self.questions > 0:
            self.questions -= 1
            with suppress(Undecided):
                if (model := solve([goal], effort=limits.SOLVER_EFFORT // 10)) is None:
                    return None
                special += _near(model, atom)
        for value in dict.fromkeys([*usual[:width], *special]):
            if self.guesses <= 0:
                break
            with suppress(Undecided):
                if not _fits(value, atom.sort):
                    continue
                algebra = Algebra({atom: value})
                rest = algebra.condition(algebra.rebuild(goal))
                self.guesses -= 1
                if (values := self._extend(rest, width)) is not None:
                    return {atom: value, **values}
        return None


def _suggested(goal: Poly, atom: Atom) -> Iterator[Poly]:
    """Roots of the comparisons in this one unknown, and points beside and between them."""
    roots: list[Poly] = []
    for test in sorted(goal.atoms):
        if test.kind in ("zero", "nonneg") and {a for a in test.inside if a.kind == "var"} == {
            atom
        }:
            with suppress(Undecided):
                roots += _roots(test.args[0], atom)
    roots = list(dict.fromkeys(roots))[:8]
    if atom.sort in INTEGERS:
        ends = (balls.bounds(root) for root in roots)
        yield from (number(floor(end[1]) + k) for end in ends if end for k in (0, 1, -1, 2))
        return
    yield from roots
    yield from ((a + b) * HALF for a, b in combinations(roots, 2))
    yield from (root + k for root in roots for k in (1, -1))
    # A root of a periodic condition, moved by whole turns to near another root.
    for a, b in permutations(roots, 2):
        if turns := balls.bounds((b - a) * inverse(PI * 2)):
            yield from (a + PI * (2 * floor(turns[0]) + k) for k in (0, 2))


def _roots(poly: Poly, atom: Atom) -> Iterator[Poly]:
    """Of a binomial or quadratic in the unknown, or in one exponential of it."""
    varying = [a for a in poly.factors if a == atom or atom in a.inside]
    if [a.kind for a in varying] == ["conj", "var"]:
        for unit in (ONE, IMAG):
            line = Algebra({atom: raised(real := Atom.of("var", "real")) * unit}).rebuild(poly)
            yield from (root * unit for root in _roots(line, real))
    if len(varying) != 1:
        return
    (x,) = varying
    by_power: dict[Rational, Poly] = {}
    for monomial, c in poly.terms.items():
        e = dict(monomial).get(x, 0)
        by_power[e] = by_power.get(e, ZERO) + term((f for f in monomial if f[0] != x), c)
    low, high = min(by_power), max(by_power)
    a, b, c0 = by_power[high], by_power.get(Fraction(low + high, 2), ZERO), by_power[low]
    if len(by_power) == 2:
        step, solutions = Fraction(high - low), [-c0 * inverse(a)]
    elif len(by_power) == 3 and b != ZERO:
        root = PLAIN.power(b * b - a * c0 * 4, number(HALF))
        step, solutions = Fraction(high - low, 2), [(r - b) * inverse(a * 2) for r in (root, -root)]
    else:
        return
    for solution in solutions:
        if x.kind == "exp" and (log := constant_log(solution)) is not None:
            for k in (0, 2, -2):
                yield from _roots(x.args[0] * step - log - IMAG * PI * k, atom)
        elif x.kind != "exp":
            root = PLAIN.power(solution, number(1 / step))
            for value in (root * turn(k / step) for k in range(min(int(step), 6) or 1)):
                if x == atom:
                    yield value
                elif x.kind in ("inv", "radical", "conj"):
                    inner = {"inv": inverse(value), "conj": conj(value)}.get(x.kind, value)
                    yield from _roots(x.args[0] - inner, atom)


def _near(model: Model, atom: Atom) -> Iterator[Poly]:
    """Simple numbers close to the solver's value for the unknown, or for its exponential."""
    for other, (re, im) in model.items():
        if other == atom:
            for limit in (1, 10, 1000, 10**999):
                yield IMAG * im.limit_denominator(limit) + re.limit_denominator(limit)
            if abs(re) < 1000:
                yield PI * Fraction(re / Fraction(pi)).limit_denominator(48)
        elif other.kind == "exp" and other.sort == "unit" and atom in other.inside:
            angle = Fraction(atan2(im, re) / pi)
            yield from (PI * angle.limit_denominator(n) * k for n in (12, 100) for k in (1, 2))


def _label(value: Poly) -> Expr:
    """A constant in the notation."""
    if value.number is not None:
        return num(value.number)
    if (log := constant_log(value)) is not None:
        square = (value * conj(value)).constant
        root = PLAIN.power(number(square), number(HALF)).number
        angle = ((log - conj(log)) * inverse(IMAG * 2 * PI)).constant
        units: dict[Rational, Expr] = {0: Num(1), 1: Num(-1), HALF: labels.IMAG}
        units[-HALF] = labels.neg(labels.IMAG)
        if root is not None or angle in units:
            unit = units.get(angle) or labels.phase(mul(angle, labels.PI))
            return mul(unit, Op("sqrt", (num(square),)) if root is None else root)
    return add(*(mul(c, *(_factor(*f) for f in m)) for m, c in sorted(value.terms.items())))


def _factor(atom: Atom, e: Rational) -> Expr:
    args = tuple(map(_label, atom.args))
    match atom.kind:
        case "root":
            return labels.IMAG if 4 * e == 1 else labels.phase(mul(2 * e, labels.PI))
        case "exp" if all(a.kind != "log" for a in atom.inside):
            return Op("exp", (mul(e, *args),))
        case "radical":
            return Op("sqrt", args) if e == HALF else labels.power(args[0], num(e))
        case "pi" | "inv" | "conj" | "pow":
            base = Op("^" if atom.kind == "pow" else atom.kind, args)
            return base if e == 1 else labels.power(base, num(e))
    raise Undecided("a value cannot be written in the notation")
