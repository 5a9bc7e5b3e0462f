"""Parses the notation. An error's `line` counts from 1 within the text given.

The parser knows no declarations: whether a name is declared, and used as its type allows, is
checked on the whole rule.
"""

import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken, v_args

from verifier import limits
from verifier.diagram import labels
from verifier.diagram.labels import FUNCTIONS, Apply, Expr, Num, Op, Over, Var, is_condition
from verifier.diagram.substitution import fresh
from verifier.diagram.terms import (
    Block,
    Each,
    Item,
    Items,
    Node,
    Range,
    Sum,
    Wire,
    bodies,
    index_parts,
    scalar,
)
from verifier.errors import InputError, Undecided

GRAMMAR = r"""
diagram: [MINUS] term ((PLUS | MINUS) term)*
term: item+
?item: NAME ["[" exprs "]"] "(" [wires] ")"        -> node
     | NAME "[" exprs "]"                          -> bare_node
     | "each" NAME "in" span "{" diagram "}"       -> each
     | DIFF "[" NAME "]" "{" diagram "}"           -> block
     | MEAN "[" NAME "]" "{" diagram "}"           -> block
     | "{" diagram "}"
wires: wire ("," wire)*
wire: NAME ["[" indices "]"]
indices: index ("," index)*
?index: sum | span
span: sum ".." sum
exprs: expr ("," expr)*

?expr: conjunction ("or" conjunction)*             -> any_of
?conjunction: negation ("and" negation)*           -> all_of
?negation: "not" negation                          -> negation
     | sum (COMPARE sum)*                          -> comparison
sum: product ((PLUS | MINUS) product)*
product: signed ((TIMES | OVER) signed)*
?signed: MINUS signed                              -> negative
     | PLUS signed                                 -> positive
     | atom
     | atom _POWER signed                          -> power
?atom: NUMBER                                      -> number
     | NAME ["[" indices "]"]                      -> variable
     | NAME ["[" indices "]"] [PRIMES] "(" exprs ")" -> call
     | NAME ["[" indices "]"] [PRIMES] "(" NAME "in" span ":" expr ")" -> over
     | "(" expr ")"

DIFF: "diff"
MEAN: "mean"
NAME: /[^\W\d]\w*/
NUMBER: /([0-9]+(\.[0-9]+)?|\.[0-9]+)([eE][+-]?[0-9]+)?/
PRIMES: /'+/
COMPARE: /[=!<>]=|[<>]/
_POWER.2: "^" | "**"
PLUS: "+"
MINUS: "-"
TIMES: "*"
OVER: "/"
%ignore /\s+/
"""

# What word processors and keyboards make of the notation's signs.
_TYPED = {"−": "-", "–": "-", "‐": "-", "‑": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/"}
_TYPED |= {"’": "'", "′": "'", "″": "''", "≠": "!=", "≤": "<=", "≥": ">=", "…": ".."}
_PLAIN = str.maketrans(_TYPED)
_CONSTANTS = {"pi": labels.PI, "π": labels.PI, "I": labels.IMAG}


def plain(text: str) -> str:
    """The text with typographic signs and look-alike letters replaced by the usual ones.

    Full NFKC would be wrong: it reads 2³ as 23, and merges ϕ with φ, which papers keep apart.
    """
    if text.isascii():
        return text
    return "".join(map(_usual, unicodedata.normalize("NFC", text))).translate(_PLAIN)


def _usual(char: str) -> str:
    kind, _, code = unicodedata.decomposition(char).partition(" ")
    return chr(int(code, 16)) if kind in ("<font>", "<wide>") or char == "\u00b5" else char


def _number(expr: Expr) -> Expr:
    if is_condition(expr):
        raise InputError("a condition stands where a number is needed")
    return expr


def _condition(expr: Expr) -> Expr:
    if not is_condition(expr):
        raise InputError("a number stands where a condition, such as a != 0, is needed")
    return expr


def _over_ranges(op: str, body: Expr) -> Expr:
    """`a[1..n] != 0` and `sum(a[1..n])`, with an index bound over each distinct range."""
    indices: dict[Range, str] = {}
    taken = {part.name for part in _parts(body) if isinstance(part, Var)}

    def bound(part: Any) -> Any:
        match part:
            case Range():
                return Var(indices.setdefault(part, fresh("i", {*taken, *indices.values()})))
            case Var(name, index):
                return Var(name, tuple(map(bound, index)))
            case Apply(function, order, argument):
                return Apply(bound(function), order, bound(argument))
            case Op(name, args):
                return Op(name, tuple(map(bound, args)))
        return part

    body = bound(body)
    if op == "sum" and not indices:
        raise InputError("sum needs a range, as in sum(x[1..n])")
    for span, var in reversed(indices.items()):
        body = Over(op, var, span.low, span.high, body)
    return body


def _inside(part: Any) -> tuple[Any, ...]:
    match part:
        case tuple():
            return part
        case Range(low, high):
            return (low, high)
        case Wire():
            return tuple(index_parts(part))
        case Node(_, args, wires):
            return (*args, *wires)
        case Each(_, low, high, body):
            return (low, high, *body)
        case Sum() | Block():
            return tuple(item for body in bodies(part) for item in body)
    return labels.children(part)


def _parts(whole: Any) -> list[Any]:
    """Everything inside, found level by level, so that a deep tree cannot overflow the stack."""
    found, level = [], [whole]
    for _ in range(limits.NESTING):
        found += level
        if not (level := [inner for part in level for inner in _inside(part)]):
            return found
    raise InputError(f"the text is nested more than {limits.NESTING} deep")


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    functions: Collection[str] = ()

    def diagram(self, *parts: Any) -> Items:
        terms = [
            (scalar(Num(-1)), *term) if sign == "-" else term
            for sign, term in zip(parts[::2], parts[1::2], strict=True)
        ]
        return terms[0] if len(terms) == 1 else (Sum(tuple(terms)),)

    def term(self, *parts: Item | Items) -> Items:
        return tuple(item for p in parts for item in (p if isinstance(p, tuple) else (p,)))

    def node(self, kind: Token, args: Any, wires: tuple[Wire, ...] | None) -> Node:
        return Node(str(kind), tuple(map(_number, args or ())), wires or ())

    def bare_node(self, kind: Token, args: tuple[Expr, ...]) -> Node:
        if kind != "Scalar":
            raise InputError(f"{kind}[…] needs its wires in round brackets", line=kind.line)
        return self.node(kind, args, ())

    def each(self, var: Token, span: Range, body: Items) -> Each:
        return Each(self._bound(var), span.low, span.high, body)

    def block(self, op: Token, var: Token, body: Items) -> Block:
        return Block("diff" if op == "diff" else "mean", self._bound(var), body)

    def _bound(self, var: Token) -> str:
        if var in _CONSTANTS:
            raise InputError(f"{var} is a constant, and cannot be a variable", line=var.line)
        return str(var)

    def wire(self, name: Token, index: tuple[Expr | Range, ...] | None) -> Wire:
        return Wire(str(name), index or ())

    def exprs(self, *parts: Any) -> tuple[Any, ...]:
        return parts

    wires = exprs

    def indices(self, *parts: Expr | Range) -> tuple[Expr | Range, ...]:
        return tuple(part if isinstance(part, Range) else _number(part) for part in parts)

    def span(self, low: Expr, high: Expr) -> Range:
        return Range(_number(low), _number(high))

    def any_of(self, *parts: Expr) -> Expr:
        return parts[0] if len(parts) == 1 else labels.any_of(*map(_condition, parts))

    def all_of(self, *parts: Expr) -> Expr:
        return parts[0] if len(parts) == 1 else labels.all_of(*map(_condition, parts))

    def negation(self, inner: Expr) -> Expr:
        return labels.negation(_condition(inner))

    def comparison(self, *parts: Any) -> Any:
        if len(parts) == 1:
            return parts[0]
        links = zip(parts[:-1:2], parts[1::2], parts[2::2], strict=True)
        pairs = (Op(str(op), (_number(a), _number(b))) for a, op, b in links)
        return labels.all_of(*(_over_ranges("all", pair) for pair in pairs))

    def sum(self, first: Expr, *rest: Any) -> Expr:
        pairs = zip(rest[::2], map(_number, rest[1::2]), strict=True)
        terms = [labels.neg(term) if sign == "-" else term for sign, term in pairs]
        return labels.add(_number(first), *terms) if rest else first

    def product(self, first: Expr, *rest: Any) -> Expr:
        pairs = zip(rest[::2], map(_number, rest[1::2]), strict=True)
        factors = [labels.inv(factor) if sign == "/" else factor for sign, factor in pairs]
        return labels.mul(_number(first), *factors) if rest else first

    def negative(self, _: Token, inner: Expr) -> Expr:
        return labels.neg(_number(inner))

    def positive(self, _: Token, inner: Expr) -> Expr:
        return _number(inner)

    def power(self, base: Expr, exponent: Expr) -> Expr:
        return labels.power(_number(base), _number(exponent))

    def number(self, text: Token) -> Expr:
        exponent = text.lower().partition("e")[2]
        if len(text) > limits.DIGITS or abs(int(exponent or 0)) > limits.DIGITS:
            raise InputError(f"a number has more than {limits.DIGITS} digits", line=text.line)
        return labels.num(Fraction(text))

    def variable(self, name: Token, index: Any) -> Expr:
        if name in _CONSTANTS and index:
            raise InputError(f"{name} is a constant, and takes no index", line=name.line)
        return _CONSTANTS.get(name) or Var(str(name), index or ())

    def call(self, name: Token, index: Any, primes: Token | None, args: tuple[Expr, ...]) -> Expr:
        built_in = not index and not primes and name not in self.functions
        arity = FUNCTIONS.get(name, 1) if built_in else 1
        if len(args) != arity:
            raise InputError(f"{name} takes {arity} arguments, not {len(args)}", line=name.line)
        if built_in and name == "if":
            return Op("if", (_condition(args[0]), *map(_number, args[1:])))
        if built_in and name in FUNCTIONS:
            return Op(str(name), tuple(map(_number, args)))
        if built_in and name == "sum":
            return _over_ranges("sum", _number(args[0]))
        return Apply(Var(str(name), index or ()), len(primes or ""), _number(args[0]))

    def over(self, op: Token, index: Any, primes: Any, var: Token, span: Range, body: Expr) -> Expr:
        if op not in ("sum", "all") or index or primes:
            raise InputError(f"only sum and all take '{var} in …'", line=op.line)
        body = _number(body) if op == "sum" else _condition(body)
        return Over(str(op), self._bound(var), span.low, span.high, body)


_BUILDER = _Builder()


@cache
def _lark() -> Lark:
    return Lark(GRAMMAR, parser="lalr", start=["diagram", "expr", "wires"], transformer=_BUILDER)


def _parse(text: str, start: str, functions: Collection[str]) -> Any:
    text = plain(text)
    depth = 0
    for bracket in re.findall(r"[][(){}]", text):
        depth += 1 if bracket in "([{" else -1
        if depth > limits.NESTING:
            raise InputError(f"brackets are nested more than {limits.NESTING} deep")
    _BUILDER.functions = functions
    try:
        parsed = _lark().parse(text, start=start)
    except UnexpectedCharacters as error:
        hint = "; equality is written ==" if error.char == "=" else ""
        where = _near(text, error.pos_in_stream)
        raise InputError(f"unexpected {error.char!r} {where}{hint}", line=error.line) from None
    except UnexpectedToken as error:
        raise _unexpected(text, error) from None
    except Undecided as error:
        raise InputError(str(error)) from None
    for part in _parts(parsed):
        if isinstance(part, Var) and any(isinstance(index, Range) for index in part.index):
            raise InputError(f"a range of {part.name} can only be compared or summed")
    return parsed


def _near(text: str, position: int | None) -> str:
    before = " ".join(text[:position].split())[-30:]
    return f"after {before!r}" if before else "at the start"


def _unexpected(text: str, error: UnexpectedToken) -> InputError:
    token = error.token
    if token.type == "$END":
        cause = f"the text ends too soon, {_near(text, None)}"
    else:
        cause = f"unexpected {str(token)[:30]!r} {_near(text, token.start_pos)}"
        if token.type in ("NAME", "NUMBER", "LPAR") and "TIMES" in error.expected:
            cause += "; a product needs *"
    return InputError(cause, line=token.line)


_WIRE = r"\w++(?:\[[^][]*+\])?"
_NODE = rf"({_WIRE})\(((?:{_WIRE}(?:, *+{_WIRE})*+)?)\)|(Scalar\[[^][]*+\])"
_ONLY_NODES = rf"\s*+(?:(?:{_NODE})\s*+)+"


@lru_cache(maxsize=10_000)
def _piece(text: str, start: str) -> Any:
    (piece,) = _parse(text, start, ())
    return piece


def _by_pieces(text: str) -> Items:
    """A plain list of nodes. Proofs repeat the same few heads and wires, so each is parsed once."""
    items = []
    for head, wires, number in re.findall(_NODE, text):
        node = _piece(number or f"{head}()", "diagram")
        ends = tuple(_piece(wire, "wires") for wire in re.findall(_WIRE, wires))
        items.append(Node(node.kind, node.args, ends))
    return tuple(items)


def parse_items(text: str, functions: Collection[str] = ()) -> Items:
    """A diagram. `functions` are the declared function parameters, which hide built-in names."""
    if not functions and re.fullmatch(_ONLY_NODES, text := plain(text)):
        with suppress(InputError):  # the whole text gives the error its place
            return _by_pieces(text)
    items: Items = _parse(text, "diagram", functions)
    return items


def parse_label(text: str, functions: Collection[str] = ()) -> Expr:
    return _number(_parse(text, "expr", functions))


def parse_condition(text: str, functions: Collection[str] = ()) -> Expr:
    return _condition(_parse(text, "expr", functions))


def parse_wires(text: str) -> tuple[Wire, ...]:
    wires: tuple[Wire, ...] = _parse(text, "wires", ()) if text.strip() else ()
    return wires
