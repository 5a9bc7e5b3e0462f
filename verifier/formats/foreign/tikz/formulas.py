"""Phases and labels written in LaTeX."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from fractions import Fraction

from verifier import limits
from verifier.diagram import labels
from verifier.diagram.labels import IMAG, PI, ZERO, Expr, Num, Op, Var, free_names, subterms
from verifier.diagram.terms import Items, ParamType, nodes
from verifier.formats.foreign import polynomials
from verifier.formats.foreign.data import brief
from verifier.formats.foreign.polynomials import HALF_TURN, expanded, greek
from verifier.formats.foreign.tikz.latex import Unreadable, is_dots, plain

_SAME = {"\\minus": "-", "−": "-", "\\times": "*", "\\cdot": "*", "⋅": "*", "·": "*"}
_SAME |= {"\\pi": "π", "pi": "π", "\\ast": "*", "\\bar": "\\overline", "\\imath": "i"}
_SAME |= {f"\\{kind}frac": "\\frac" for kind in ("t", "d", "nice", "s")}
_CLOSERS = {"(": ")", "{": "}", "[": "]"}
_ENDS = ("", "+", "-", "\\oplus", *_CLOSERS.values())


class _Parser:
    def __init__(self, label: str) -> None:
        self.label = label
        text = re.sub(r"\{\s*([-+])\s*\}", r"\1", plain(label))
        found = re.findall(r"\\[A-Za-z]+|\bpi\b|\S", text)
        self.tokens = [_SAME.get(token, token) for token in reversed(found)]
        self.depth = 0
        if len(found) > limits.DIGITS or re.search(r"(?<![\\A-Za-z])[A-Za-z]{4}", text):
            raise self.fail()

    def fail(self) -> Unreadable:
        return Unreadable(f"the label {brief(self.label)} is not read as a formula")

    def peek(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def take(self, *choices: str) -> str:
        return self.tokens.pop() if self.peek() in choices else ""

    def sum(self) -> Expr:
        total = self.product()
        while operator := self.take("+", "-", "\\oplus"):
            term = self.product()
            total = labels.add(total, labels.neg(term) if operator == "-" else term)
            if operator == "\\oplus":
                if not all(
                    isinstance(t, Var | Num) or _is_parity(t) for t in labels.operands("+", total)
                ):
                    raise self.fail()
                total = Op("mod", (total, Num(2)))
        return total

    def product(self) -> Expr:
        sign = -1 if self.take("-", "+") == "-" else 1
        total = labels.mul(sign, self.factor())
        while self.peek() not in _ENDS:
            if self.take("/", "*") != "/":
                total = labels.mul(total, self.factor())
                continue
            total = labels.mul(total, labels.inv(self.factor()))
            if self.peek() not in (*_ENDS, "*", "/"):  # a/2b has two readings
                raise self.fail()
        return total

    def factor(self) -> Expr:
        if self.tokens[-2:] == ["^", "e"]:
            del self.tokens[-2:]
            return Op("exp", (self.atom(single=True),))
        base = self.atom()
        if not self.take("^"):
            return base
        if self.take("*"):
            return Op("conj", (base,))
        return labels.power(base, self.atom(single=True))

    def atom(self, single: bool = False) -> Expr:
        """With `single`, a command's argument: a group, or else one character."""
        self.depth += 1
        if not self.tokens or self.depth > limits.NESTING // 4:
            raise self.fail()
        found = self._atom(self.tokens.pop(), single)
        self.depth -= 1
        return found

    def _atom(self, token: str, single: bool) -> Expr:
        if token in _CLOSERS and (token == "{" or not single):
            inner = self.sum()
            if not self.take(_CLOSERS[token]):
                raise self.fail()
            return inner
        if token in "0123456789":
            while not single and (digit := self.take(*"0123456789.")):
                token += digit
            if not re.fullmatch(r"\d+(\.\d+)?", token) or polynomials.is_rounded(token):
                raise self.fail()
            return labels.num(Fraction(token))
        if token == "\\frac":
            return labels.mul(self.atom(single=True), labels.inv(self.atom(single=True)))
        if token in ("\\sqrt", "\\overline"):
            return Op("sqrt" if token == "\\sqrt" else "conj", (self.atom(single=True),))
        if token in ("\\cos", "\\sin", "\\exp"):
            argument = self.atom()
            if self.peek() not in (*_ENDS, "*", "\\cos", "\\sin") and isinstance(argument, Num):
                raise self.fail()  # cos 2α is not (cos 2)α
            return Op(token[1:], (argument,))
        if token == "π" or (token == "i" and self.peek() != "_"):
            return PI if token == "π" else IMAG
        return self.variable(token, single)

    def variable(self, token: str, single: bool) -> Expr:
        name = self.letter(token)
        while not single and (mark := self.take("_", "'")):
            if mark == "'":
                name += polynomials.PRIME
            elif self.take("{"):
                name += "_"
                while not self.take("}"):
                    name += self.letter(self.tokens.pop() if self.tokens else "", digits=True)
            else:
                name += "_" + self.letter(self.tokens.pop() if self.tokens else "", digits=True)
        if name[0] in "fgh" and self.peek() == "(":
            raise Unreadable(f"the label {brief(self.label)} holds an unknown function")
        return Var(polynomials.parameter_name(name))

    def letter(self, token: str, digits: bool = False) -> str:
        if token.startswith("\\var") and greek(token[4:]):
            return token[1:]
        name = greek(token[1:]) if token.startswith("\\") else token
        if not name or not (name.isalpha() or (digits and name in "0123456789")):
            raise self.fail()
        if not polynomials.is_latin_or_greek(name):
            raise self.fail()
        return name


def _is_parity(expr: Expr) -> bool:
    return isinstance(expr, Op) and expr.op == "mod"


def formula(label: str) -> Expr:
    if is_dots(label):
        raise Unreadable("a label has dots")
    parser = _Parser(label)
    found = parser.sum()
    if parser.tokens:
        raise parser.fail()
    return found


def angle(label: str) -> Expr:
    """A spider's phase in radians."""
    if not plain(label):
        return ZERO
    found = formula(label)
    for part in subterms(found):
        if part == IMAG or isinstance(part, Op) and part.op == "conj":
            raise Unreadable(f"the phase {brief(label)} is not real")
        if isinstance(part, Op) and part.op == "^" and isinstance(part.args[0], Var):
            raise Unreadable(f"the superscript in the phase {brief(label)} may be an index")
    if any(isinstance(term, Num) and term.value for term in labels.operands("+", found)):
        raise Unreadable(f"the phase {brief(label)} may count radians or multiples of π")
    return found


@dataclass
class _Uses:
    types: dict[str, ParamType] = field(default_factory=dict)

    def note(self, names: set[str], kind: ParamType) -> None:
        order = ("complex", "real", "bit", "integer")
        for name in names:
            self.types[name] = max(self.types.get(name, kind), kind, key=order.index)

    def angle(self, expr: Expr, is_pink: bool = False) -> None:
        self.note(free_names(expr), "real")
        for monomial, coefficient in (expanded(expr) or {}).items():
            if HALF_TURN in monomial:
                whole = coefficient.denominator == 1
                names = {n for n in free_names(expr) & {*monomial} if is_pink or n[0].isascii()}
                self.note(names, "bit" if whole else "integer")


def variable_types(items: Items) -> dict[str, ParamType]:
    """By convention: a in aπ or (-1)^a is a bit, k in kπ/2 an integer, and α in απ is real."""
    uses = _Uses()
    for node in nodes(items):
        uses.note(free_names(*node.args), "complex")
        if node.kind in ("Z", "X", "Pink"):
            uses.angle(node.label, node.kind == "Pink")
        for part in subterms(node.label):
            match part:
                case Op("exp" | "cos" | "sin", (argument,)):
                    uses.angle(argument)
                case Op("mod", (argument, _)) | Op("^", (Num(-1), argument)):
                    uses.note(free_names(argument), "bit")
                case Op("^", (_, exponent)):
                    uses.note(free_names(exponent), "integer")
    return uses.types


def divisors(items: Items) -> tuple[Expr, ...]:
    """Conditions that a figure takes for granted: nothing is divided by zero."""
    found = []
    for part in (part for node in nodes(items) for part in subterms(node.label)):
        match part:
            case Op("inv", (base,)) if free_names(base):
                found.append(base)
            case Op("^", (base, Num(exponent))) if exponent < 0 and free_names(base):
                found.append(base)
    return tuple(labels.compare(base, "!=", 0) for base in dict.fromkeys(found))
