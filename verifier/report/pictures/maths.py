"""A small typesetter. A formula knows its glyphs and rules, for SVG, and its TeX, for TikZ.

Lengths are in ems, from the left end of the baseline, with y downwards. No font is shipped, so
each glyph is centred in a cell as wide as it is in Computer Modern.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace

AXIS = 0.25  # the height of a fraction's bar
SCRIPT = 0.72

_LETTERS = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_SPELT = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
    "tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
GREEK = dict(zip(_SPELT.split(), _LETTERS, strict=True))
_GREEK_NAMES = {letter: name for name, letter in GREEK.items()}
_WIDTHS = {
    character: width
    for characters, width in {
        " ,.:;!|'′⌊⌋[]·⋮": 0.28,
        "ijlι": 0.34,
        "()t{}": 0.39,
        "crsezI": 0.46,
        "hnuxkαβπφχψσμωJS": 0.59,
        "wABCDEFGHKLNOPQRTUVXYZΓΔΘΛΞΠΣΦΨΩ": 0.74,
        "+−=≠<>≤≥∝∈∧∨¬×…": 0.78,
        "mMW∑": 0.92,
    }.items()
    for character in characters
}
_TEX_TEXT = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


@dataclass(frozen=True, slots=True)
class Run:
    """Glyphs centred on x. `width` is set where they must be fitted to it."""

    text: str
    x: float
    y: float
    size: float
    width: float | None = None


Stroke = tuple[tuple[float, float], ...]


@dataclass(frozen=True, slots=True)
class Formula:
    tex: str
    width: float
    up: float = 0.7
    down: float = 0.2
    runs: tuple[Run, ...] = ()
    strokes: tuple[Stroke, ...] = ()

    def placed(self, x: float, y: float, scale: float = 1) -> Formula:
        """Scaled, then moved; its width then reaches from 0 to its right end."""
        runs = tuple(
            Run(
                r.text,
                x + r.x * scale,
                y + r.y * scale,
                r.size * scale,
                r.width and r.width * scale,
            )
            for r in self.runs
        )
        strokes = tuple(tuple((x + a * scale, y + b * scale) for a, b in s) for s in self.strokes)
        up, down = self.up * scale - y, self.down * scale + y
        return Formula(self.tex, x + self.width * scale, up, down, runs, strokes)


def _overlaid(tex: str, *parts: Formula) -> Formula:
    return Formula(
        tex,
        max(part.width for part in parts),
        max(part.up for part in parts),
        max(part.down for part in parts),
        tuple(run for part in parts for run in part.runs),
        tuple(stroke for part in parts for stroke in part.strokes),
    )


def _width(text: str) -> float:
    return sum(_WIDTHS.get(c, 1 if unicodedata.east_asian_width(c) in "WF" else 0.51) for c in text)


def _italic(letter: str) -> str:
    """The letter in Unicode's mathematical alphabet, which is where maths fonts keep italics."""
    if letter == "h":
        return "ℎ"
    for first, last, start in (("a", "z", 0x1D44E), ("A", "Z", 0x1D434), ("α", "ω", 0x1D6FC)):
        if first <= letter <= last:
            return chr(start + ord(letter) - ord(first))
    return letter


def printable(text: str) -> str:
    """One line, without the characters that XML cannot hold."""
    return "".join(c if c.isprintable() else "\ufffd" for c in " ".join(text.split()))


def tex_text(text: str) -> str:
    """Any text, as TeX that prints it and does nothing else."""

    def escaped(c: str) -> str:
        if c in _GREEK_NAMES:
            return rf"\ensuremath{{\{_GREEK_NAMES[c]}}}"
        return _TEX_TEXT.get(c, c) if c.isascii() else f"[U+{ord(c):04X}]"

    return "".join(map(escaped, printable(text)))


def symbol(text: str, tex: str | None = None, pad: float = 0) -> Formula:
    """Upright signs or digits of our own."""
    width = _width(text) + 2 * pad
    run = Run(text, width / 2, 0, 1, width - 2 * pad if len(text) > 3 else None)
    return Formula(text if tex is None else tex, width, runs=(run,))


def space(width: float, tex: str = "") -> Formula:
    return Formula(tex, width, 0, 0)


def words(text: str) -> Formula:
    """Upright text, which may be a user's."""
    return symbol(printable(text), rf"\mbox{{{tex_text(text)}}}")


def name(text: str, indexed: bool = False) -> Formula:
    """A parameter's or wire's name: `alpha` is α, and `t0` has a subscript unless indexed."""
    stem = text.rstrip("0123456789")
    letters = GREEK.get(stem, stem) if stem != "pi" or stem == text else stem
    if stem != text and len(letters) == 1 and not indexed:
        # In TeX the braces tell the name t0 from the copy t[0].
        return scripts(name(stem), symbol(text[len(stem) :], rf"\mathrm{{{text[len(stem) :]}}}"))
    letters = GREEK.get(text, printable(text))
    if letters in _GREEK_NAMES:
        tex = f"\\{_GREEK_NAMES[letters]} "
    elif letters.isascii() and letters.replace("_", "").isalnum():
        tex = (
            letters
            if letters.isalpha() and len(letters) == 1
            else rf"\mathit{{{tex_text(letters)}}}"
        )
    else:
        tex = words(letters).tex
    cells = (Formula("", _width(c), runs=(Run(_italic(c), _width(c) / 2, 0, 1),)) for c in letters)
    return replace(row(*cells), tex=tex)


def row(*parts: Formula) -> Formula:
    placed = [space(0)]
    for part in parts:
        placed.append(part.placed(placed[-1].width, 0))
    return _overlaid("".join(part.tex for part in parts), *placed)


def joined(separator: Formula, parts: Iterable[Formula]) -> Formula:
    return row(*[piece for part in parts for piece in (separator, part)][1:])


def scripts(base: Formula, below: Formula | None = None, above: Formula | None = None) -> Formula:
    parts = [base]
    tex = f"{{{base.tex}}}" if base.tex.endswith("}") and "_" in base.tex and below else base.tex
    if below is not None:
        parts.append(below.placed(base.width, 0.2 if above is None else 0.3, SCRIPT))
        tex += f"_{{{below.tex}}}"
    if above is not None:
        rise = max(base.up - 0.32, above.down * SCRIPT + 0.2)
        parts.append(above.placed(base.width + 0.03, -rise, SCRIPT))
        tex += f"^{{{above.tex}}}"
    return _overlaid(tex, *parts)


def fraction(top: Formula, bottom: Formula) -> Formula:
    scale = 0.84
    width = max(top.width, bottom.width) * scale + 0.3
    return _overlaid(
        rf"\frac{{{top.tex}}}{{{bottom.tex}}}",
        top.placed((width - top.width * scale) / 2, -AXIS - 0.04 - top.down * scale, scale),
        bottom.placed((width - bottom.width * scale) / 2, 0.12 - AXIS + bottom.up * scale, scale),
        Formula("", width, strokes=(((0.08, -AXIS), (width - 0.08, -AXIS)),)),
    )


def root(inner: Formula) -> Formula:
    top, end = -inner.up - 0.12, inner.width + 0.68
    sign = ((0.05, -0.25), (0.16, -0.32), (0.33, inner.down - 0.1), (0.58, top), (end, top))
    radical = Formula("", end + 0.05, -top, strokes=(sign,))
    return _overlaid(rf"\sqrt{{{inner.tex}}}", radical, inner.placed(0.63, 0))


def overline(inner: Formula) -> Formula:
    bar = ((0.05, -inner.up), (inner.width, -inner.up))
    line = Formula("", inner.width, inner.up + 0.05, strokes=(bar,))
    return _overlaid(rf"\overline{{{inner.tex}}}", inner, line)


def bracketed(inner: Formula) -> Formula:
    scale = min(max(1, (inner.up + inner.down) / 1.25), 1.8)
    left, right = (symbol(sign).placed(0, AXIS * (scale - 1), scale) for sign in "()")
    return row(left, inner, right)
