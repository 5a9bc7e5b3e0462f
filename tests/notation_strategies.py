"""Random texts in the notation. They parse, but need not be well-formed diagrams."""

from hypothesis import strategies as st


def filled(template, *parts):
    return st.builds(template.format, *parts)


def joined(part, between, least=1, most=3):
    return st.lists(part, min_size=least, max_size=most).map(between.join)


INDICES = st.sampled_from(["1", "n", "i", "i-1", "2*n+1", "n - i", "-1", "div(n, 2)", "2^n"])
RANGES = filled("{}..{}", INDICES, INDICES)
COMPARISONS = st.sampled_from(["==", "!=", "<", "<=", ">", ">="])
ATOMS = st.sampled_from(["0", "1", "2", "0.25", "1e-3", "pi", "I", "a", "b", "t", "β", "c[i]"])


def _labels(inner):
    return st.one_of(
        filled("{} {} {}", inner, st.sampled_from(["+", "-", "*", "/", "^"]), inner),
        filled("({}){}({})", inner, st.sampled_from(["+", "-", "*", "/", "**"]), inner),
        filled("-{}", inner),
        filled("{}({})", st.sampled_from(["sqrt", "exp", "conj", "f", "f'", "g[i]''"]), inner),
        filled("mod({}, {})", inner, inner),
        filled("if({} {} {}, {}, {})", ATOMS, COMPARISONS, inner, inner, ATOMS),
        filled("sum(i in {}: {})", RANGES, inner),
        filled("sum(c[{}])", RANGES),
    )


LABELS = st.recursive(ATOMS, _labels, max_leaves=6)
CONDITIONS = st.recursive(
    filled("{} {} {}", LABELS | filled("c[{}]", RANGES), COMPARISONS, LABELS),
    lambda inner: st.one_of(
        filled("{} {} {}", inner, st.sampled_from(["and", "or"]), inner),
        filled("({}) {} ({})", inner, st.sampled_from(["and", "or"]), inner),
        filled("not ({})", inner),
        filled("all(i in {}: {})", RANGES, inner),
    ),
    max_leaves=4,
)
WIRES = st.sampled_from(["x", "y", "m"]) | filled("w[{}]", joined(INDICES | RANGES, ", ", 1, 2))
NODES = st.one_of(
    filled("{}({})", st.sampled_from(["Z", "H", "T", "W", "Id"]), joined(WIRES, ", ", 0)),
    filled("{}[{}]({})", st.sampled_from(["Z", "ZBox", "Pink"]), LABELS, joined(WIRES, ", ", 0)),
    filled("Scalar[{}]", LABELS),
)
DIAGRAMS = st.recursive(
    NODES,
    lambda inner: st.one_of(
        filled("{} {} {}", inner, st.sampled_from(["", "+", "-"]), inner),
        filled("{{ {}{} }}", st.sampled_from(["", "-"]), inner),
        filled("each i in {} {{ {} }}", RANGES, inner),
        filled("{}[t]{{ {} }}", st.sampled_from(["diff", "mean"]), inner),
    ),
    max_leaves=4,
)


@st.composite
def damaged(draw, texts, pieces):
    """A text with a few stretches cut out, repeated or replaced."""
    text = draw(texts)
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        end = start + draw(st.integers(0, 6))
        new = draw(st.sampled_from(["", text[start:end] * 2, *pieces]) | st.characters())
        text = text[:start] + new + text[end:]
    return text
