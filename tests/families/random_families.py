"""Random families. Each is drawn in two styles that mean the same, and one may be given a flaw."""

from dataclasses import dataclass, replace

HUBS = ["Z", "Z[alpha]", "ZBox[a]", "X", "X[pi/2]", "Pink", "Pink[pi]", "HBox", "HBox[a]", "W"]
HUBS += ["Z[n*alpha]", "ZBox[n]", "ZBox[a^m]", "Z[t]", "ZBox[2^n]", "Z[pi/2]"]
LINKS = ["Id", "Id", "H", "T", "Tinv", "Z[alpha]", "Pink[pi]", "ZBox[2]", "Z[t]", "Z[pi/2]"]
LINKS += ["Z[#*alpha]", "ZBox[#]", "ZBox[u[#]]", "Z[n*pi]", "ZBox[(-1)^#]"]
LENGTHS = ["n", "n", "m", "n+1", "n-1", "n+m", "2*n", "n-m", "1", "m-2"]
ROWS = ["Z", "Z", "Pink", "X", "Z[pi]", "W"]
WHERE = [
    "",
    "",
    "",
    "n >= 1",
    "m <= n",
    "n == m",
    "mod(n, 2) == 0",
    "n + m >= 2",
    "n <= 2",
    "n != 1",
]


@dataclass(frozen=True)
class Bundle:
    """From a hub to another, or to the boundary. The links lie side by side, or in one chain."""

    source: int
    target: int | None
    length: str
    link: str
    chained: bool


@dataclass(frozen=True)
class Shape:
    hubs: tuple[str, ...]
    bundles: tuple[Bundle, ...]
    grid: tuple[str, str, str] | None  # n rows at the first hub, m columns at the last, a crossing
    wrapper: str


def random_shape(rng):
    hubs = tuple(rng.choice(HUBS) for _ in range(rng.randint(1, 3)))
    bundles = tuple(
        Bundle(
            rng.randrange(len(hubs)),
            rng.choice([None, *range(len(hubs))]) if k else None,
            rng.choice(LENGTHS),
            rng.choice(LINKS),
            rng.random() < 0.25,
        )
        for k in range(rng.randint(1, 3))
    )
    grid = (rng.choice(ROWS), rng.choice(ROWS[:-1]), rng.choice(["Id", "H", "Pink[pi]"]))
    wrapper = rng.choice(["", "", "", "diff", "mean"])
    return Shape(hubs, bundles, grid if rng.random() < 0.15 else None, wrapper)


def flawed(shape, rng):
    """One small change, which is not always a change of meaning."""
    k = rng.randrange(len(shape.bundles))
    bundle, choice = shape.bundles[k], rng.randrange(4)
    if choice == 0:
        return replace(shape, hubs=(*shape.hubs[:-1], rng.choice(HUBS)))
    if choice == 1 and shape.grid:
        return replace(shape, grid=(rng.choice(ROWS), *shape.grid[1:]))
    if choice == 2 and (bundle.chained or bundle.target is not None):
        bundle = replace(bundle, length=rng.choice(LENGTHS))
    else:
        bundle = replace(bundle, link=rng.choice(LINKS))
    return replace(shape, bundles=(*shape.bundles[:k], bundle, *shape.bundles[k + 1 :]))


def drawn(shape, rng):
    legs = [[f"h{k}"] for k in range(len(shape.hubs))]
    parts = [f"ZBox[b](h{k})" for k in range(len(shape.hubs))]
    for k, bundle in enumerate(shape.bundles):
        parts.append((_chain if bundle.chained else _bundle)(k, bundle, legs, rng))
    if shape.grid:
        row, column, crossing = shape.grid
        loops = rng.sample(["each i in 1..n", "each j in 1..m"], 2)
        parts.append(f"each i in 1..n {{ {row}(r[i], g[i, 1..m]) }}")
        parts.append(f"each j in 1..m {{ {column}(s[j], q[1..n, j]) }}")
        parts.append(f"{loops[0]} {{ {loops[1]} {{ {crossing}(g[i, j], q[i, j]) }} }}")
        legs[0].append("r[1..n]")
        legs[-1].append("s[1..m]")
    parts += [_hub(k, kind, legs[k], rng) for k, kind in enumerate(shape.hubs)]
    rng.shuffle(parts)
    return f"{shape.wrapper}[t]{{ {' '.join(parts)} }}" if shape.wrapper else " ".join(parts)


def _loop(length, body, rng):
    """`body` for # in 1..length, with the index shifted or reversed, or the range cut in two."""
    if length == "n+m" and rng.random() < 0.5:
        first = rng.choice("nm")
        spans = (f"1..{first}", f"{first}+1..n+m")
        return " ".join(f"each i in {span} {{ {body.replace('#', 'i')} }}" for span in spans)
    span, index = rng.choice(
        [(f"1..{length}", "i"), (f"0..{length}-1", "(i+1)"), (f"m+1..m+{length}", "(i-m)")]
        + [(f"1..{length}", f"({length}+1-i)")]
    )
    return f"each i in {span} {{ {body.replace('#', index)} }}"


def _bundle(k, bundle, legs, rng):
    shift = rng.choice(["0", "1", "n"])
    far = f"x{k}" if bundle.target is None else f"f{k}"
    legs[bundle.source].append(f"e{k}[{shift}+1..{shift}+{bundle.length}]")
    if bundle.target is not None:
        legs[bundle.target].append(f"{far}[1..{bundle.length}]")
    near = f"e{k}[{shift}+#]"
    plain = f"{bundle.link}({near}, {far}[#])"
    padded = f"H({near}, v{k}[#]) H(v{k}[#], w{k}[#]) {bundle.link}(w{k}[#], {far}[#])"
    return _loop(bundle.length, rng.choice([plain, padded]), rng)


def _chain(k, bundle, legs, rng):
    length = bundle.length.replace("-", "+")  # a chain cannot have fewer than no links
    legs[bundle.source].append(f"c{k}[0]")
    if bundle.target is not None:
        legs[bundle.target].append(f"x{k}")
    return f"Id(c{k}[{length}], x{k}) " + _loop(length, f"{bundle.link}(c{k}[#-1], c{k}[#])", rng)


def _hub(k, kind, legs, rng):
    """The node, or the same node in two parts."""
    head, *rest = legs
    rng.shuffle(rest)
    cut = rng.randint(0, len(rest))
    colour = kind.partition("[")[0].replace("ZBox", "Z")
    if colour == "HBox" or rng.random() < 0.3:
        return f"{kind}({', '.join([head, *rest])})"
    first, second = ", ".join([head, f"y{k}", *rest[:cut]]), ", ".join([f"y{k}", *rest[cut:]])
    return f"{kind}({first}) {colour}({second})"


def random_family(rng):
    """The text of a family, and whether it is true by construction."""
    shape = random_shape(rng)
    other = flawed(shape, rng) if rng.random() < 0.6 else shape
    text = f"{drawn(shape, rng)} = {drawn(other, rng)}"
    text += "; params: n size & m size & u[1..2*n+m+2] complex"
    if where := rng.choice(WHERE):
        text += f"; where: {where}"
    return text + rng.choice(["", "", "", "; up_to: scalar"]), other == shape
