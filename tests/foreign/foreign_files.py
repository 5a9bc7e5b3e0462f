"""Builders of small files in the other tools' formats."""

import json

import verifier
from verifier.cli import main


def graph(vertices, edges, inputs=(), outputs=(), **more):
    """PyZX's version 2. A vertex is (type, x, y), then perhaps a phase, then perhaps a label."""
    listed = []
    for number, (kind, x, y, *rest) in enumerate(vertices):
        listed.append({"id": number, "t": kind, "pos": [x, y]})
        listed[-1] |= {"phase": rest[0]} if rest and rest[0] else {}
        listed[-1] |= {"data": {"label": rest[1]}} if rest[1:] else {}
    return {
        "version": 2,
        "backend": "multigraph",
        "scalar": {"power2": 0, "phase": "0"},
        "inputs": list(inputs),
        "outputs": list(outputs),
        "vertices": listed,
        "edges": [[*edge, 1][:3] for edge in edges],
        **more,
    }


def line(*spiders, **more):
    """One wire through vertices, each (type, phase) or (type, phase, label)."""
    end = len(spiders) + 1
    middle = [(kind, x, 0, *rest) for x, (kind, *rest) in enumerate(spiders, 1)]
    edges = [(k, k + 1) for k in range(end)]
    return graph([(0, 0, 0), *middle, (0, end, 0)], edges, [0], [end], **more)


def qgraph(nodes, edges, boxes=None):
    """Quantomatic's. `edges` is text such as "b0-v v-b1"; a name that is no node is a wire."""
    pairs = [edge.split("-") for edge in edges.split()]
    held = {name: dict(zip(("type", "value"), text.split(" ", 1))) for name, text in nodes.items()}  # noqa: B905
    return {
        "wire_vertices": sorted({end for pair in pairs for end in pair} - nodes.keys()),
        "node_vertices": {name: {"data": data} for name, data in held.items()},
        "undir_edges": {f"e{k}": {"src": a, "tgt": b} for k, (a, b) in enumerate(pairs)},
        "bang_boxes": boxes or {},
    }


def picture(nodes, strokes=""):
    """Nodes are "name style x y label" between semicolons; strokes "a-b" or "a-b:options"."""
    lines = [r"\begin{tikzpicture}", r"\begin{pgfonlayer}{nodelayer}"]
    blank = set()
    for node in nodes.split(";"):
        name, style, x, y, label = [*node.split(None, 4), ""][:5]
        blank |= {name} if style == "none" else set()
        label = f"${label.strip()}$" if label else ""
        lines.append(
            rf"\node [style={style.replace('~', ' ')}] ({name}) at ({x}, {y}) {{{label}}};"
        )
    lines += [r"\end{pgfonlayer}", r"\begin{pgfonlayer}{edgelayer}"]
    for stroke in strokes.split():
        ends, _, options = stroke.partition(":")
        a, b = (f"({end}.center)" if end in blank else f"({end})" for end in ends.split("-"))
        lines.append(rf"\draw {f'[{options}] '.replace('~', ' ') * bool(options)}{a} to {b};")
    return "\n".join([*lines, r"\end{pgfonlayer}", r"\end{tikzpicture}", ""])


def saved(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
    return path


def judged(path, content, **options):
    """The one result of a file."""
    proof = path.suffix in (".zxp", ".qderive")
    (result,) = (verifier.verify if proof else verifier.check)(saved(path, content), **options)
    return result


def zxv(capsys, *words):
    status = main([str(word) for word in words])
    return status, *capsys.readouterr()
