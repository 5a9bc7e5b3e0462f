"""Random true steps: library rules applied in a random diagram, with spiders fused at random."""

from collections import Counter
from itertools import count

from verifier.diagram.expansion import expand
from verifier.diagram.labels import add, mul
from verifier.diagram.parser import parse_label
from verifier.diagram.printer import show_items
from verifier.diagram.terms import Node, Wire
from verifier.formats.library import SCOPE
from verifier.kernel.form import box_value

RULES = """
red-spider pink-spider W W-comb scalar-box Ept B1 B2 B3 Brk Bas0 Bas1 Suc Inv Inv2 Zero EU
Sym Aso Pcy H2 triangle-transpose triangle-inverse triangle-fixes-one Hopf Pic pi-commute W-on-zero
W-cap zero-box Bas0t Bas1t W-plug-zero W-plug-one W-join W-sum W-to-triangle box-triangle"""
PARAMS = {"u": "complex", "v": "complex", "t": "real", "q": "bit"}
WHERE = ["u != 0", "v != 0"]
VALUES = {
    "complex": ["u", "v", "2", "-1", "1", "u*v", "exp(I*t)", "I", "1/u"],
    "real": ["t", "pi/4", "0", "pi", "-t", "2*t + pi/2"],
    "bit": ["0", "1", "q"],
    "size": ["0", "1", "2", "2", "3", "4"],
}


def random_step(random, applications, distinct=2):
    """Two equal diagrams, and the names of the rules that lead from one to the other."""
    names = (Wire(f"n{k}") for k in count())
    rules = random.sample(RULES.split(), distinct)
    cited = [random.choice(rules) for _ in range(applications)]
    before, after, loose = [], [], []
    for name in cited:
        sides, open_wires = _instance(random, SCOPE.find(name), names)
        random.shuffle(sides)
        before += sides[0]
        after += sides[1]
        loose += open_wires
    context = _context(random, loose, names)
    eager = random.choice([0, 0.6, 1])
    left, right = (show_items(_fused(random, side + context, eager)) for side in (before, after))
    return left, right, sorted(set(cited))


def _instance(random, rule, names):
    values = {p.name: parse_label(random.choice(VALUES[p.type])) for p in rule.params}
    sides = [expand(side.items, values) for side in (rule.left, rule.right)]
    ends = Counter(wire for node in sides[0] for wire in node.wires)
    outer = {wire: next(names) for wire in ends if ends[wire] == 1}
    renamed = []
    for side in sides:
        new = {wire: next(names) for node in side for wire in node.wires} | outer
        renamed.append([Node(n.kind, n.args, tuple(new[w] for w in n.wires)) for n in side])
    return renamed, list(outer.values())


def _context(random, loose, names):
    random.shuffle(loose)
    context = []
    while loose and random.random() < 0.85:
        kind = random.choice(["Z", "Z", "ZBox", "Pink", "Pink", "T", "H"])
        wires = [loose.pop() for _ in range(min(len(loose), random.choice([1, 1, 2])))]
        spare = 2 - len(wires) if kind in "TH" else random.randint(0, 2)
        new = [next(names) for _ in range(spare)]
        loose += [wire for wire in new if random.random() < 0.3]
        label = {"Z": VALUES["real"], "ZBox": VALUES["complex"], "Pink": ["0", "pi"]}.get(kind)
        args = (parse_label(random.choice(label)),) if label else ()
        context.append(Node(kind, args, (*wires, *new)))
    return context


def _fused(random, nodes, chance):
    nodes = list(nodes)
    for wire in dict.fromkeys(wire for node in nodes for wire in node.wires):
        pair = [node for node in nodes if wire in node.wires]
        colours = {"Z" if node.kind == "ZBox" else node.kind for node in pair}
        if len(pair) == 2 and colours in ({"Z"}, {"Pink"}) and random.random() < chance:
            a, b = pair
            wires = tuple(w for w in a.wires + b.wires if w != wire)
            if colours == {"Pink"}:
                fused = Node("Pink", (add(a.label, b.label),), wires)
            elif a.kind == b.kind == "Z":
                fused = Node("Z", (add(a.label, b.label),), wires)
            else:
                fused = Node("ZBox", (mul(box_value(a), box_value(b)),), wires)
            nodes = [node for node in nodes if node is not a and node is not b] + [fused]
    random.shuffle(nodes)
    return tuple(nodes)
