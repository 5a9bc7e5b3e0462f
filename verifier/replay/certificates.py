"""A certificate as text, and checking that text with the kernel alone.

Nothing here imports the search. A saved certificate is as untrusted as the search that wrote it.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from verifier import limits
from verifier.diagram.labels import (
    COMPARISONS,
    FUNCTIONS,
    Apply,
    Expr,
    Op,
    Over,
    Var,
    is_condition,
)
from verifier.diagram.rules import Clause, Family, Rule
from verifier.diagram.substitution import Lambda
from verifier.diagram.terms import Block, Each, Node, Param, Range, Sum, Wire
from verifier.errors import InputError, Undecided
from verifier.kernel.certificate import Certificate, Derivation, Rejected
from verifier.kernel.checker import Theorem, check
from verifier.kernel.definitions import check_family
from verifier.logic.wellformed import validated
from verifier.replay.encoding import decode, encode
from verifier.replay.record import Replay, principles

FORMAT = "zx-verifier certificate"
VERSION = 1

_ARITY = {"pi": 0, "I": 0, "inv": 1, "^": 2, "not": 1, **FUNCTIONS}
_ARITY |= dict.fromkeys(COMPARISONS, 2)
_NAME = re.compile(r"(?!(pi|π|I)\Z)[^\W\d]\w*'*")  # the search primes the names that it binds


def save_certificate(replay: Replay) -> str:
    if not isinstance(replay.certificate, Certificate):
        raise ValueError("only an accepted proof has a certificate")
    whole = {"format": FORMAT, "version": VERSION, "certificate": encode(replay.certificate)}
    return json.dumps(whole, separators=(",", ":")) + "\n"


def check_certificate(text: str) -> Replay:
    """`accepted` means that the rule holds if all in `uses` is sound."""
    rule = None
    try:
        certificate = read_certificate(text)
        validated(rule := certificate.rule)
        theorem = check(certificate)
        _check_families(theorem.families)
    except Rejected as error:
        return Replay("failed", error.cause, rule, step=error.step or 1, reason=error.reason)
    except InputError as error:
        return Replay("error", error.cause, rule)
    except Undecided as reason:
        return Replay("unknown", str(reason), rule)
    except RecursionError:
        return Replay("error", "the certificate is nested too deeply", rule)
    return _accepted(certificate, theorem)


def _accepted(certificate: Certificate, theorem: Theorem) -> Replay:
    cited = dict(certificate.cited)
    uses = {cited[name]: step for name, step in theorem.cites.items()}
    uses |= {family: 1 for family in theorem.families if family not in uses}
    return Replay(
        "accepted",
        "the kernel checked its certificate",
        certificate.rule,
        uses=tuple(uses.items()),
        principles=principles(theorem.laws),
        certificate=certificate,
    )


def _check_families(families: tuple[Family, ...]) -> None:
    for family in families:
        if (decision := check_family(family)).verdict != "sound":
            raise Undecided(f"{family.name} is not known to be well defined: {decision.message}")


def read_certificate(text: str) -> Certificate:
    """Raises InputError unless this is a certificate, made only of what the notation can say."""
    if len(text) > limits.FILE_BYTES:
        raise InputError(f"the certificate is larger than {limits.FILE_BYTES} bytes")
    try:
        whole = json.loads(text, object_pairs_hook=_without_duplicates)
    except ValueError as error:
        raise InputError(f"not a certificate, since it is not JSON: {error}") from None
    if not isinstance(whole, dict) or whole.get("format") != FORMAT:
        raise InputError("not a certificate; `zxv replay --certificates DIR` saves them")
    if type(version := whole.get("version")) is not int or version != VERSION:
        raise InputError(
            f"the certificate's version is {str(version)[:20]}, and this zx-verifier reads version"
            f" {VERSION}; save it again"
        )
    if whole.keys() != {"format", "version", "certificate"}:
        raise InputError("a certificate has just the keys format, version and certificate")
    certificate: Certificate = decode(whole["certificate"], Certificate, _check_form)
    return certificate


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(table := dict(pairs)) != len(pairs):
        raise InputError("the certificate has an object with one key twice")
    return table


def _check_form(part: object) -> None:
    """What the parser ensures of a term and its type does not. The kernel relies on all of it."""
    match part:
        case Var(name, index) | Wire(name, index):
            _names(name)
            _of_sort(index)
        case Op(op, args):
            _check_operator(op, args)
        case Over(op, var, low, high, body):
            _expect(op in ("sum", "all"), "sum or all")
            _names(var)
            _of_sort((low, high))
            _of_sort((body,), conditions=op == "all")
        case Apply(_, order, argument):
            _expect(0 <= order <= limits.NESTING, f"at most {limits.NESTING} derivatives")
            _of_sort((argument,))
        case Range(low, high):
            _of_sort((low, high))
        case Node(kind, args):
            _expect(re.fullmatch(r"\w+", kind) is not None, "a kind of node")
            _of_sort(args)
        case Each(var, low, high):
            _names(var)
            _of_sort((low, high))
        case Sum(terms):
            _expect(bool(terms), "a sum with a term")
        case Block(_, name):
            _names(name)
        case Param(name):
            _names(name)
            _expect("'" not in name, "a name that cannot be taken for a derivative")
        case Lambda(names, body):
            _names(*names)
            _of_sort((body,))
        case Clause(when):
            _of_sort((when,), conditions=True)
        case Family():
            _of_sort(part.where, conditions=True)
            _expect(bool(part.clauses) == (part.entry is None), "either clauses or an entry")
        case Rule(_, left, right, where):
            _expect(right == replace(left, items=right.items), "sides that are declared alike")
            _of_sort(where, conditions=True)
        case Derivation():
            _names(*(name for _, name in part.basis))
            _of_sort((when for when, _ in part.cases), conditions=True)


def _check_operator(op: str, args: tuple[Expr, ...]) -> None:
    if op in ("+", "*"):
        _expect(bool(args), "a term or factor")
    elif op not in ("and", "or"):
        _expect(_ARITY.get(op) == len(args), "an operator with its number of arguments")
    tested = len(args) if op in ("and", "or", "not") else int(op == "if")
    _of_sort(args[:tested], conditions=True)
    _of_sort(args[tested:])


def _of_sort(parts: Iterable[Expr | Range], conditions: bool = False) -> None:
    found = (not isinstance(part, Range) and is_condition(part) for part in parts)
    _expect(all(sort == conditions for sort in found), "a condition" if conditions else "a number")


def _names(*names: str) -> None:
    _expect(all(map(_NAME.fullmatch, names)), "a name")


def _expect(holds: bool, what: str) -> None:
    if not holds:
        raise InputError(f"expected {what}")
