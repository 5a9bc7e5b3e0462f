"""Random labels and diagrams, as text, and values for their parameters."""

import cmath
import math

PARAMS = {"a": "complex", "t": "real", "s": "real", "k": "integer", "b": "bit", "f": "function"}
CONSTANTS = ["0", "1", "-1", "2", "1/2", "-3", "I", "-I", "1 + I", "sqrt(2)", "sqrt(3)", "pi"]
CONSTANTS += ["exp(I*pi/3)", "exp(-3*I*pi/4)", "cos(pi/5)", "exp(1)", "3/5 - 4*I/5", "12"]
ANGLES = ["0", "pi", "pi/2", "-pi/4", "pi/3", "2*pi/5", "t", "-t", "2*t", "t/2", "s", "s + t"]
ANGLES += ["k*t", "b*pi", "k*pi/2", "b*s", "1"]
BOXES = ["0", "2", "-1", "I", "sqrt(3)", "a", "conj(a)", "a^2 - 1", "t", "cos(t)", "b", "k", "f(s)"]
VALUES = {
    "a": ["0", "1", "-1", "I", "-4", "2 - I", "-1/3 - I/2"],
    "t": ["0", "1", "-2", "pi", "-pi/2", "7/3", "5"],
    "s": ["0", "-1", "pi/3", "4", "-3/7"],
    "k": ["0", "1", "-1", "2", "-3", "4"],
    "b": ["0", "1"],
}


def function(x):
    return cmath.exp(0.3j * x) + math.sin(x / 2)


def label(random, depth, names=tuple(VALUES)):
    if depth == 0:
        return f"({random.choice([*CONSTANTS, *names * 3])})"
    x, y = (label(random, random.randrange(depth), names) for _ in range(2))
    exponent = random.choice(["2", "-1", "1/2", "-1/2", "1/3", "3/2", "0", "I", *names])
    forms = [f"{x} + {y}", f"{x} - {y}", f"{x}*{y}", f"{x}*{y}", f"{x}/{y}", f"{x}^({exponent})"]
    forms += [f"{x}^({exponent})", f"sqrt({x})", f"conj({x})", f"exp(I*{x})", f"exp(I*pi*{x})"]
    forms += [f"cos({x})", f"sin({x})", f"if({x} == {y}, 2, {x})"]
    return f"({random.choice(forms)})"


def node(random, wires, angles=ANGLES, boxes=BOXES):
    kinds = [f"{kind}[{random.choice(angles)}]" for kind in "ZZXX"]
    kinds += [f"{kind}[{random.choice(boxes)}]" for kind in ("ZBox", "HBox")]
    kinds += [f"Pink[{random.choice(['0', 'pi', 'b*pi', 'k*pi'])}]", "Z", "HBox"]
    kinds += ["W", "W"] * bool(wires) + ["H", "H", "T", "Tinv", "Id"] * (len(wires) == 2)
    return f"{random.choice(kinds)}({', '.join(wires)})"


def diagram(random, boundary, depth=1, **labels):
    """A product with these loose wires. Sums, derivatives and a mean nest to the depth."""
    inner = [f"m{random.getrandbits(30)}" for _ in range(random.randrange(5))]
    ends = [*boundary, *inner, *inner]
    random.shuffle(ends)
    parts = []
    while ends or not parts:
        count = random.choice([0, 1, 2, 2, 2, 3, 3, 5, 6])
        wires, ends = ends[:count], ends[count:]
        if not depth or len(set(wires)) < len(wires) or random.random() < 0.75:
            parts.append(node(random, wires, **labels))
            continue
        one, two = (diagram(random, wires, depth - 1, **labels) for _ in range(2))
        forms = [f"{{ {one} + {two} }}", f"{{ {one} - {two} }}", f"diff[s]{{ {one} }}"]
        forms += [f"diff[t]{{ {one} }}", f"mean[t]{{ {one} }}"] * ("mean" not in one)
        parts.append(random.choice(forms))
    return " ".join(parts)


def spiders(random, boundary, count, order=4):
    """Spiders and Hadamards, with phases that are multiples of pi/order."""
    legs = [[] for _ in range(count)]
    for wire in boundary:
        random.choice(legs).append(wire)
    links = []
    for k in range(random.randrange(count, 2 * count)):
        ends = [f"e{k}", f"{random.choice('ef')}{k}"]
        links += [f"H({ends[0]}, {ends[1]})"] * (ends[0] != ends[1])
        for end in ends:
            min(random.sample(legs, 2), key=len).append(end)
    phases = [random.choice([0, random.randrange(2 * order)]) for _ in legs]
    nodes = zip(phases, legs, strict=True)
    drawn = [f"{random.choice('ZX')}[{k}*pi/{order}]({', '.join(w)})" for k, w in nodes]
    return " ".join(drawn + links)
