"""Random diagrams, and ways to look at a picture."""

import random
from xml.etree import ElementTree

import verifier
from verifier.diagram.rules import Family, Rule

SVG = "{http://www.w3.org/2000/svg}"
KINDS = ["Z", "Z[pi/2]", "Z[t]", "X", "X[pi/4]", "Pink", "Pink[pi]", "ZBox[2]", "ZBox[t + 1/3]"]
KINDS += ["W", "W", "T", "T", "Tinv", "H", "HBox[3]", "Id"]


def random_diagram(seed, most=8):
    """With loops, parallel wires and closed parts. One input and one output fix its direction."""
    chance = random.Random(seed)
    kinds = [chance.choice(KINDS) for _ in range(chance.randint(1, most))]
    legs = [2 if kind in ("T", "Tinv", "H", "Id") else chance.randint(1, 4) for kind in kinds]
    legs[0] = max(legs[0], 2)
    loose = chance.choice([n for n in range(2, min(sum(legs), 5) + 1) if (sum(legs) - n) % 2 == 0])
    boundary = [f"b{k}" for k in range(loose)]
    ends = boundary + [f"w{k // 2}" for k in range(sum(legs) - loose)]
    chance.shuffle(ends)
    nodes = (
        f"{kind}({', '.join(ends.pop() for _ in range(n))})"
        for kind, n in zip(kinds, legs, strict=True)
    )
    cut = chance.randint(1, loose - 1)
    return verifier.parse(" ".join(nodes), inputs=boundary[:cut], outputs=boundary[cut:])


def library_statements():
    return [entry for entry in verifier.load().entries if isinstance(entry, Rule | Family)]


def elements(svg, kind):
    return [e for e in ElementTree.fromstring(svg).iter() if e.get("class") == kind]


def lettering(svg):
    return "".join(e.text for e in ElementTree.fromstring(svg).iter(f"{SVG}text"))


# A good proof with its bad twin, an unsound rule, and text that must stay text.
PROOFS = """\
- {name: HH, left: "H(x, m) H(m, y)", right: "Id(x, y)"}
- name: good
  about: <script>document.title = "ran"</script>
  remark: <img src=x onerror="document.title = 'ran'">
  inputs: x
  outputs: y
  left: H(x, a) H(a, b) T(b, c) H(c, d) H(d, y)
  right: T(x, y)
- proves: good
  steps:
    - {by: HH, to: "T(x, c) H(c, d) H(d, y)"}
    - {by: HH}
- name: bad
  inputs: x
  outputs: y
  left: H(x, a) H(a, b) T(b, c) H(c, d) H(d, y)
  right: T(x, y)
- proves: bad
  steps:
    - {by: HH, to: "T(x, c) H(c, d) H(d, y)"}
    - {by: HH, to: "T(y, x)"}
    - {by: Inv}
- name: ../<b>wrong</b>
  params: {a: complex}
  where: [a != 0]
  inputs: x
  outputs: y
  left: Pink[pi](x, m) ZBox[a](m, y)
  right: ZBox[1/a](x, m) Pink[pi](m, y)
"""
