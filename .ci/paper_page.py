"""Writes docs/paper.md from the library. With --check, fails if the page is out of date."""

import sys
from functools import cache
from pathlib import Path

from verifier.diagram.rules import Family, Rule
from verifier.formats import library
from verifier.replay import replay_proof

PAGE = Path(__file__).resolve().parents[1] / "docs" / "paper.md"
BASIS = "equality on all basis states"
LOST = """rdecomp trihopf trihopf2 triloop cnotstable triloop2 triloop3 wtgloop wwsum wloop tribrk
diffexampleprf 2gn1rpi1r0lm 2gn2rpislm lem:cycle gridsimp bigtrianlgetow int2simp"""

HEAD = """\
# The paper, result by result

The library follows Wang, Yeung and Koch, *Differentiating and Integrating ZX Diagrams with
Applications to Quantum Machine Learning* (Quantum, 2024; arXiv:2201.13250).
`python .ci/paper_page.py` writes this page from the library, and CI checks that it is current.

- **Derived** means that the kernel checked a proof. `zxv why NAME` lists all that it rests on.
- **Semantics** means that the checker decided it from the matrices, for every value and size. That
  is so for the rules and definitions, and for facts that the paper also takes from the matrices.
- **Drawing** says how well the paper's figure is known, in the words of
  [rules/README.md](../rules/README.md). An equation that is not `inline` or `public` is our
  reconstruction, not the authors' figure.
"""


@cache
def replay_of(name):
    proofs = library.proofs_of(name)
    replay = replay_proof(proofs[0], library.SCOPE, False) if proofs else None
    if replay and replay.outcome != "accepted":
        sys.exit(f"{name}: {replay.message}")
    return replay


@cache
def facts_under(name):
    """The lemmas with no proof on which a result rests."""
    entry, replay = library.SCOPE.find(name), replay_of(name)
    if replay is None:
        return {name} if isinstance(entry, Rule) and entry.kind == "lemma" else set()
    return set().union(*(facts_under(used.name) for used, _ in replay.uses))


def established(entry):
    if isinstance(entry, Family):
        return "definition" + (", with a proved bound on its size" if entry.max_nodes else "")
    if (replay := replay_of(entry.name)) is None:
        return "semantics" + ("" if entry.kind == "lemma" else f" ({entry.kind})")
    ways = {"induction": "by induction", BASIS: "on basis states"}
    parts = ["derived", *(way for principle, way in ways.items() if principle in replay.principles)]
    facts = " and ".join(f"`{name}`" for name in sorted(facts_under(entry.name)))
    return " ".join(parts) + (f", from {facts}" if facts else "")


def one_line(text):
    return " ".join(text.split()).replace("|", "\\|")


def results(entries):
    yield "## Results\n"
    yield "| Section | Label | Name here | Established | Drawing |\n|---|---|---|---|---|"
    for entry in sorted((e for e in entries if e.notes.section), key=lambda e: e.notes.section):
        notes = entry.notes
        cells = notes.section, notes.label, f"`{entry.name}`", established(entry), notes.drawing
        yield f"| {' | '.join(cells)} |"


def departures(entries):
    yield "\n## Where the library departs from the paper\n"
    yield "| Name | Remark |\n|---|---|"
    for entry in entries:
        remarks = [entry.notes.remark, *(p.notes.remark for p in library.proofs_of(entry.name))]
        if any(remarks):
            yield f"| `{entry.name}` | {one_line(' '.join(remarks))} |"


def the_rest(entries):
    yield "\n## Lost statements\n"
    yield "These are only a label in the paper's source. Nothing here takes their names.\n"
    yield ", ".join(f"`{label}` (lost)" for label in LOST.split()) + "."
    yield "\n## Lemmas and definitions of our own\n"
    yield "| Name | Established |\n|---|---|"
    yield from (f"| `{e.name}` | {established(e)} |" for e in entries if not e.notes.section)


def page():
    entries = list(library.SCOPE.rules.values())
    return "\n".join([HEAD, *results(entries), *departures(entries), *the_rest(entries)]) + "\n"


if __name__ == "__main__":
    if "--check" not in sys.argv:
        PAGE.write_text(page(), encoding="utf-8")
    elif PAGE.read_text(encoding="utf-8") != page():
        sys.exit("docs/paper.md is out of date: run python .ci/paper_page.py")
