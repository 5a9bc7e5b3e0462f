"""Rules written one to a line: params | conditions | left = right | up to."""

from functools import cache
from pathlib import Path

import verifier


@cache
def rule_of(line):
    params, where, equation, *up_to = (part.strip() for part in line.split("|"))
    left, right = equation.split(" = ")
    declared = dict(param.split(": ") for param in params.split(", ") if param)
    where = where or ()
    return verifier.rule(left, right, params=declared, where=where, up_to="".join(up_to) or None)


def tricky_rules():
    """Each verdict, with its rule's line."""
    lines = Path(__file__).with_name("tricky_rules.txt").read_text().splitlines()
    cases = (line.split("|", 1) for line in lines if line and not line.startswith("#"))
    return [(verdict.strip(), line.strip()) for verdict, line in cases]
