"""Labels, indices and conditions: one small expression tree.

The constructors fold numbers and nothing else. `x/x` and `0*(1/x)` stay as written, because
they are undefined at x = 0.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from verifier import limits
from verifier.errors import Undecided


@dataclass(frozen=True, slots=True)
class Num:
    """A rational number. Build it with `num`, which stores integers as `int`."""

    value: int | Fraction


@dataclass(frozen=True, slots=True)
class Var:
    """A parameter `a`, one copy `a[i]` of a per-copy parameter, or a bound index."""

    name: str
    index: tuple[Expr, ...] = ()


@dataclass(frozen=True, slots=True)
class Apply:
    """A function parameter, differentiated `order` times, at a real argument: `f[i]'(t)`."""

    function: Var
    order: int
    argument: Expr


@dataclass(frozen=True, slots=True)
class Op:
    """An operator on its arguments.

    Constants: `pi`, `I`. Arithmetic: `+` and `*` (any number of arguments), `inv`, `^`.
    Functions: see FUNCTIONS. Conditions: see COMPARISONS, and `and`, `or`, `not`.
    """

    op: str
    args: tuple[Expr, ...] = ()
    _hash: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_hash", hash((self.op, self.args)))

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type[Op], tuple[str, tuple[Expr, ...]]]:
        # String hashes differ between processes, so the cached one must not travel.
        return Op, (self.op, self.args)


@dataclass(frozen=True, slots=True)
class Over:
    """`sum` of a label, or `all` of a condition, for `var` in `low..high`."""

    op: str
    var: str
    low: Expr
    high: Expr
    body: Expr


Expr = Num | Var | Apply | Op | Over

# By number of arguments. `div` and `mod` round down and need a positive divisor. `bitlength(n)`
# is the number of binary digits of n >= 0. `if(condition, a, b)` evaluates one branch only.
FUNCTIONS = {"sqrt": 1, "exp": 1, "cos": 1, "sin": 1, "conj": 1}
FUNCTIONS |= {"div": 2, "mod": 2, "bitlength": 1, "if": 3}
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
CONDITIONS = (*COMPARISONS, "and", "or", "not", "all")

ZERO, ONE = Num(0), Num(1)
PI, IMAG = Op("pi"), Op("I")
TRUE, FALSE = Op("and"), Op("or")
_SMALL = {k: Num(k) for k in range(-16, 17)} | {0: ZERO, 1: ONE}  # shared, so quick to compare


def num(value: int | Fraction) -> Num:
    if type(value) is int and value in _SMALL:
        return _SMALL[value]
    if value.numerator.bit_length() + value.denominator.bit_length() > limits.NUMBER_BITS:
        raise Undecided(f"a number has more than {limits.NUMBER_BITS} bits")
    return Num(value.numerator if value.denominator == 1 else value)


def _lift(value: Expr | int | Fraction) -> Expr:
    return value if isinstance(value, Expr) else num(value)


def operands(op: str, expr: Expr) -> tuple[Expr, ...]:
    """The terms (`+`), factors (`*`) or conjuncts (`and`) of an expression."""
    return expr.args if isinstance(expr, Op) and expr.op == op else (expr,)


def add(*terms: Expr | int | Fraction) -> Expr:
    flat = [part for term in terms for part in operands("+", _lift(term))]
    constant = sum(term.value for term in flat if isinstance(term, Num))
    rest: list[Expr] = [term for term in flat if not isinstance(term, Num)]
    if constant or not rest:
        rest.append(num(constant))
    return rest[0] if len(rest) == 1 else Op("+", tuple(rest))


def mul(*factors: Expr | int | Fraction) -> Expr:
    coefficient = ONE
    rest: list[Expr] = []
    for factor in factors:
        for part in operands("*", _lift(factor)):
            if isinstance(part, Num):
                coefficient = num(coefficient.value * part.value)
            else:
                rest.append(part)
    if coefficient.value != 1 or not rest:
        rest.insert(0, coefficient)
    return rest[0] if len(rest) == 1 else Op("*", tuple(rest))


def neg(expr: Expr) -> Expr:
    return mul(-1, expr)


@lru_cache(maxsize=20_000)
def sub(left: Expr | int, right: Expr | int) -> Expr:
    return add(left, mul(-1, right))


def inv(expr: Expr) -> Expr:
    if isinstance(expr, Num) and expr.value:
        return num(1 / Fraction(expr.value))
    return Op("inv", (expr,))


def power(base: Expr | int, exponent: Expr | int) -> Expr:
    return Op("^", (_lift(base), _lift(exponent)))


@lru_cache(maxsize=20_000)
def phase(angle: Expr) -> Expr:
    """exp(I*angle)."""
    return ONE if angle == ZERO else Op("exp", (mul(IMAG, angle),))


def compare(left: Expr | int, op: str, right: Expr | int) -> Expr:
    return Op(op, (_lift(left), _lift(right)))


def all_of(*conditions: Expr) -> Expr:
    flat = tuple(part for condition in conditions for part in operands("and", condition))
    return flat[0] if len(flat) == 1 else Op("and", flat)


def any_of(*conditions: Expr) -> Expr:
    flat = tuple(part for condition in conditions for part in operands("or", condition))
    return flat[0] if len(flat) == 1 else Op("or", flat)


def negation(condition: Expr) -> Expr:
    return Op("not", (condition,))


def is_condition(expr: Expr) -> bool:
    return isinstance(expr, Op | Over) and expr.op in CONDITIONS


_BUILDERS: dict[str, Callable[..., Expr]] = {"+": add, "*": mul, "inv": inv}
_BUILDERS |= {"and": all_of, "or": any_of}


def build(op: str, *args: Expr) -> Expr:
    """An operator on its arguments, with numbers folded."""
    if op in _BUILDERS:
        return _BUILDERS[op](*args)
    match op, args:
        case "div", (Num(int(a)), Num(int(b))) if b > 0:
            return Num(a // b)
        case "mod", (Num(int(a)), Num(int(b))) if b > 0:
            return Num(a % b)
        case "bitlength", (Num(int(a)),) if a >= 0:
            return Num(a.bit_length())
        case "if", (condition, then, otherwise) if (holds := truth(condition)) is not None:
            return then if holds else otherwise
    return Op(op, args)


def truth(condition: Expr) -> bool | None:
    """Whether a condition on plain numbers holds; None if it is about anything else."""
    match condition:
        case Op(op, (Num(a), Num(b))) if op in COMPARISONS:
            return (a == b, a != b, a < b, a <= b, a > b, a >= b)[COMPARISONS.index(op)]
        case Op("and" | "or" | "not" as op, args):
            parts = [truth(part) for part in args]
            if None not in parts:
                return {"and": all(parts), "or": any(parts), "not": not any(parts)}[op]
    return None


def children(expr: Expr) -> tuple[Expr, ...]:
    match expr:
        case Op():
            return expr.args
        case Var():
            return expr.index
        case Apply():
            return (expr.function, expr.argument)
        case Over():
            return (expr.low, expr.high, expr.body)
    return ()


def subterms(expr: Expr) -> Iterator[Expr]:
    stack = [expr]
    while stack:
        yield (top := stack.pop())
        stack.extend(reversed(children(top)))


def free_names(*exprs: Expr) -> set[str]:
    """The parameters and unbound indices that the expressions mention."""
    names: set[str] = set()
    stack = list(exprs)
    while stack:
        expr = stack.pop()
        if isinstance(expr, Var):
            names.add(expr.name)
            stack += expr.index
        elif isinstance(expr, Over):
            names |= free_names(expr.low, expr.high) | (free_names(expr.body) - {expr.var})
        elif not isinstance(expr, Num):
            stack += children(expr)
    return names


def linear_terms(expr: Expr) -> dict[Expr, int | Fraction]:
    """An index as {term: coefficient}, with its constant under ONE."""
    match expr:
        case Num(value):
            return {ONE: value} if value else {}
        case Op("*", (Num(scale), *rest)):
            return {t: scale * c for t, c in linear_terms(mul(*rest)).items() if scale}
        case Op("+", terms):
            total: dict[Expr, int | Fraction] = {}
            for term in terms:
                for part, coefficient in linear_terms(term).items():
                    total[part] = total.get(part, 0) + coefficient
            return {part: coefficient for part, coefficient in total.items() if coefficient}
    return {expr: 1}


def collect(expr: Expr) -> Expr:
    """An index with like terms gathered, in a fixed order. Not for labels: terms may cancel."""
    return expr if isinstance(expr, Num | Var) else _collected(expr)


@lru_cache(maxsize=20_000)
def _collected(expr: Expr) -> Expr:
    terms = sorted(linear_terms(expr).items(), key=lambda term: (term[1] < 0, repr(term[0])))
    return add(*(mul(coefficient, term) for term, coefficient in terms))
