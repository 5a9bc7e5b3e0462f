"""Phases and labels as PyZX and Quantomatic write them: polynomials in which π counts as 1."""

from __future__ import annotations

import re
import unicodedata
from fractions import Fraction

from verifier import limits
from verifier.diagram.labels import IMAG, PI, Expr, Num, Op, Var, add, mul
from verifier.errors import InputError, Undecided
from verifier.formats.foreign.data import brief

Monomial = tuple[str, ...]  # its variables in order, each as often as its power
Polynomial = dict[Monomial, Fraction]
UNIT = "√-1"  # the imaginary unit, under a name that no variable can have
HALF_TURN = "π"  # likewise, where π is kept apart
PRIME = "ʹ"  # a letter, unlike the apostrophe

_RESERVED = ("I", "pi", "and", "or", "not", "in", "each", "diff", "mean")
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3}(?![0-9]))?"
_TOKEN = re.compile(rf"{_NUMBER}(?:j\b)?|π|\\?[^\W\dπ][^\Wπ]*'*(?:\[[0-9]+\])?|\*\*|\S")


def greek(command: str) -> str | None:
    """The letter that a LaTeX command such as `alpha` or `Gamma` prints."""
    case = "CAPITAL" if command[:1].isupper() else "SMALL"
    try:
        letter = command.upper().replace("LAMBDA", "LAMDA")
        return unicodedata.lookup(f"GREEK {case} LETTER {letter}")
    except KeyError:
        return None


def is_latin_or_greek(name: str) -> bool:
    """Any other letter may be what a code page has made of a Greek one, such as π."""
    return all(c.isascii() or unicodedata.name(c, "").startswith("GREEK") for c in name)


def spelt_out(name: str) -> str:
    """A name with `alpha` for α, and so on."""

    def word(found: re.Match[str]) -> str:
        _, case, _, *words = unicodedata.name(found[0]).replace("LAMDA", "LAMBDA").split()
        return words[-1].lower() if case == "SMALL" else words[-1].title()

    return re.sub("[Α-ΡΣ-Ωα-ω]", word, name)


def parameter_name(name: str) -> str:
    """A name that the notation can write. Different variables keep different names."""
    if name.endswith("'"):
        return parameter_name(name[:-1]) + PRIME
    if name.startswith("\\"):
        return (name[2:].islower() and greek(name[1:])) or f"{name[1:]}_tex_"
    if name.endswith("]"):
        return name.replace("[", "_").replace("]", "_")
    return name + "_" if name in _RESERVED or name.endswith("_") else name


def is_rounded(number: str) -> bool:
    """Whether a decimal has so many digits that it is a float's rounding of something else."""
    digits = number.lower().partition("e")[0]
    return "." in digits and len(re.sub(r"\D", "", digits).strip("0")) > limits.EXACT_DIGITS


def rounded_numbers(text: str) -> set[str]:
    return {number for number in re.findall(_NUMBER, text) if is_rounded(number)}


def plus(left: Polynomial, right: Polynomial, sign: int = 1) -> Polynomial:
    total = dict(left)
    for monomial, coefficient in right.items():
        total[monomial] = total.get(monomial, 0) + sign * coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def times(left: Polynomial, right: Polynomial) -> Polynomial:
    if len(left) * len(right) > limits.PHASE_TERMS:
        raise Undecided(f"a phase has more than {limits.PHASE_TERMS} terms")
    total: Polynomial = {}
    for one, a in left.items():
        for two, b in right.items():
            value, names = a * b, sorted(one + two)
            size = value.numerator.bit_length() + value.denominator.bit_length()
            if len(names) > limits.NESTING or size > 10 * limits.DIGITS:
                raise Undecided("a phase has too high a power")
            if names.count(UNIT) == 2:
                value, names = -value, [name for name in names if name != UNIT]
            total[tuple(names)] = total.get(tuple(names), 0) + value
    return plus(total, {})


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens: list[str] = _TOKEN.findall(text.replace("−", "-"))[::-1]
        self.depth = 0

    def fail(self, cause: str) -> InputError:
        return InputError(f"cannot read the phase or label {brief(self.text)}: {cause}")

    def take(self, *choices: str) -> str:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in choices else ""

    def sum(self) -> Polynomial:
        total = self.product()
        while sign := self.take("+", "-"):
            total = plus(total, self.product(), 1 if sign == "+" else -1)
        return total

    def product(self) -> Polynomial:
        total = self.factor()
        while self.tokens and self.tokens[-1] not in ("+", "-", ")"):
            if self.take("*", "⋅", "·", "/") != "/":
                total = times(total, self.factor())
                continue
            before = self.tokens[:]
            divisor = self.factor()
            if set(divisor) != {()} or any(map(_is_pi, before[len(self.tokens) :])):
                raise self.fail("a divisor must be a number other than 0")
            total = times(total, {(): 1 / divisor[()]})
        return total

    def factor(self) -> Polynomial:
        sign = 1
        while token := self.take("+", "-"):
            sign *= 1 if token == "+" else -1
        base = total = self.atom()
        if self.take("^", "**"):
            exponent = self.tokens.pop() if self.tokens else ""
            if not re.fullmatch("[0-9]{1,2}", exponent):
                raise self.fail("an exponent must be a whole number below 100")
            total = {(): Fraction(1)}
            for _ in range(int(exponent)):
                total = times(total, base)
        return plus({}, total, sign)

    def atom(self) -> Polynomial:
        if not self.tokens:
            raise self.fail("it ends too soon")
        token = self.tokens.pop()
        if token == "(":
            self.depth += 1
            if self.depth > limits.NESTING:
                raise self.fail("its brackets are nested too deep")
            inner = self.sum()
            self.depth -= 1
            if not self.take(")"):
                raise self.fail("a bracket is not closed")
            return inner
        if _is_pi(token):
            return {(): Fraction(1)}
        if re.match(_NUMBER, token):
            if len(token) > limits.DIGITS:
                raise self.fail(f"a number has more than {limits.DIGITS} digits")
            return plus({}, {(UNIT,) if token[-1] == "j" else (): Fraction(token.rstrip("j"))})
        if re.match(r"\\?[^\W\d]", token) and token.lower() not in ("inf", "nan", "infj", "nanj"):
            if not is_latin_or_greek(token):
                raise self.fail("a letter is neither ASCII nor Greek; is the file saved as UTF-8?")
            return {(parameter_name(token),): Fraction(1)}
        raise self.fail(f"unexpected {brief(token)}")


def _is_pi(token: str) -> bool:
    return token.lower() in ("π", "pi", "\\pi")


def parse(text: str, real: bool = False) -> Polynomial:
    """Older PyZX writes twice the variable j as `2j`, which is no doubt only in a `real` value."""
    if text.lstrip().startswith("~"):
        raise Undecided(f"the phase {brief(text)} was rounded when it was saved")
    parser = _Parser(re.sub(r"(?<![\w.])(?<!\d[+-])(\d+)j\b", r"\1*j", text) if real else text)
    if not parser.tokens:
        return {}
    whole = parser.sum()
    if parser.tokens:
        raise parser.fail(f"unexpected {brief(parser.tokens[-1])}")
    return whole


def expanded(expr: Expr) -> Polynomial | None:
    """One of our labels as a polynomial in its variables and π, if it is one."""
    match expr:
        case Num(number):
            return plus({}, {(): Fraction(number)})
        case Var(name, ()):
            return {(name,): Fraction(1)}
        case Op("pi" | "I" as constant):
            return {(HALF_TURN if constant == "pi" else UNIT,): Fraction(1)}
        case Op("^", (base, Num(int(exponent)))) if 0 <= exponent <= limits.NESTING:
            return expanded(Op("*", (base,) * exponent))
        case Op("+" | "*" as operator, args):
            total: Polynomial = {} if operator == "+" else {(): Fraction(1)}
            for arg in args:
                if (part := expanded(arg)) is None:
                    return None
                total = plus(total, part) if operator == "+" else times(total, part)
            return total
    return None


def value(polynomial: Polynomial) -> Expr:
    return add(
        *(
            mul(coefficient, *(IMAG if name == UNIT else Var(name) for name in monomial))
            for monomial, coefficient in polynomial.items()
        )
    )


def angle(polynomial: Polynomial, radians: bool = False) -> Expr:
    """A phase in radians. Its variables count in units of π, unless they are in `radians`."""
    if any(UNIT in monomial for monomial in polynomial):
        raise InputError("a phase must be real")
    if radians and any(len(monomial) > 1 for monomial in polynomial):
        raise InputError("a phase must be linear in its variables")
    return add(
        *(
            mul(coefficient, 1 if radians and monomial else PI, *map(Var, monomial))
            for monomial, coefficient in polynomial.items()
        )
    )
