"""A family on one line: `left = right; key: value; …`.

n, m and p are sizes, a and b are complex, and alpha, beta and t are real, unless `params` says
otherwise. The other keys are `where`, `wires` and `up_to`.
"""

import re
from functools import cache

import verifier

USUAL = dict.fromkeys("nmp", "size") | dict.fromkeys("ab", "complex")
USUAL |= dict.fromkeys(("alpha", "beta", "t"), "real")


@cache
def family(text):
    equation, *rest = (part.strip() for part in text.split(";"))
    fields = dict(part.split(": ", 1) for part in rest)
    left, right = equation.split(" = ")
    declared = [pair.split(" ", 1) for pair in fields.get("params", "").split(" & ") if pair]
    given = {name.partition("[")[0] for name, _ in declared}
    used = set(re.findall(r"\w+", text))
    params = {name: kind for name, kind in USUAL.items() if name in used - given}
    return verifier.rule(
        left,
        right,
        params=params | dict(declared),
        where=fields["where"].split(" & ") if "where" in fields else (),
        outputs=fields.get("wires"),
        up_to=fields.get("up_to"),
    )
