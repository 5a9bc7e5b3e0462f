"""Certificates written by hand, in the notation."""

from contextlib import contextmanager

import pytest

from verifier.diagram import parser
from verifier.diagram.parser import parse_condition, parse_wires
from verifier.diagram.rules import Clause, Family, Rule
from verifier.diagram.substitution import Lambda
from verifier.diagram.terms import Diagram, Param
from verifier.errors import InputError
from verifier.kernel.certificate import Certificate, Cite, Derivation, Link, Rejected, Rewrite
from verifier.kernel.checker import check


def items(text):
    return parser.parse_items(text, "fg") if text else ()


def item(text):
    (one,) = items(text)
    return one


def label(text):
    return parser.parse_label(str(text), "fg")


def wire(text):
    (one,) = parse_wires(text)
    return one


def renaming(text):
    """From "x -> y; a[1..n] -> b[1..n]"."""
    return tuple(tuple(map(wire, pair.split("->"))) for pair in text.split(";") if pair)


def declared(text):
    """From "n: size; a[1..n]: complex"."""
    pairs = (part.split(": ") for part in text.split(";") if part)
    return tuple(Param(wire(name).name, kind, wire(name).index) for name, kind in pairs)


def conditions(text):
    return (parse_condition(text),) if text else ()


def rule(left, right, params="", where="", up_to=None, families=(), wires=""):
    side = Diagram(items(left), (), parse_wires(wires) if wires else (), declared(params), families)
    return Rule.of("claim", side, items(right), where=conditions(where), up_to=up_to)


def family(head, params="", cases=None, where="", uses=(), **labels):
    """`head` is as in "F(x, y)", and `cases` maps conditions to diagrams."""
    clauses = tuple(
        Clause(parse_condition(when), items(is_)) for when, is_ in (cases or {}).items()
    )
    rest = {key: label(text) for key, text in labels.items()}
    node = item(head)
    return Family(
        node.kind, declared(params), node.wires, conditions(where), clauses, uses=uses, **rest
    )


def cite(name, wires="", clause=0, cuts=(), **values):
    """A value such as "i -> a[i]" is that of a per-copy or function parameter."""

    def value(text):
        names, _, body = str(text).rpartition("->")
        return Lambda(tuple(names.split()), label(body)) if names else label(body)

    given = tuple((param, value(text)) for param, text in values.items())
    return Cite(name, clause, given, cuts, renaming(wires))


def back(law):
    return Rewrite(law, reverse=True)


def under(law, *counts):
    return Rewrite(law, under=tuple(map(label, counts)))


def link(to, *laws, number=1):
    rewrites = tuple(law if isinstance(law, Rewrite) else Rewrite(law) for law in laws)
    return Link(number, rewrites, items(to))


def derive(claim, *links, basis=None, cases=None, induction=None, cited=None):
    derivation = derivation_of(*links, basis=basis, cases=cases)
    measure = induction and label(induction)
    return check(Certificate(claim, tuple((cited or {}).items()), measure, derivation))


def derivation_of(*links, basis=None, cases=None):
    plugged = tuple((wire(text), name) for text, name in (basis or {}).items())
    split = tuple((parse_condition(when), case) for when, case in (cases or {}).items())
    return Derivation(plugged, links, split)


def prove(left, right, *laws, cited=None, induction=None, **stated):
    """Has the kernel check that the laws lead from left to right, in one step."""
    claim = rule(left, right, **stated)
    return derive(claim, link(right, *laws), cited=cited, induction=induction)


@contextmanager
def refused(cause, reason="unjustified"):
    with pytest.raises(Rejected) as caught:
        yield caught
    assert cause in caught.value.cause
    assert caught.value.reason == reason


@contextmanager
def ill_formed(cause):
    with pytest.raises(InputError) as caught:
        yield
    assert cause in caught.value.cause


N, NM, T = "n: size", "n: size; m: size", "t: real"
SYM = rule("W(h, a, b)", "W(h, b, a)", wires="h, a, b")
