"""A scan as an SVG plot with a logarithmic axis."""

from __future__ import annotations

from html import escape
from itertools import count
from math import ceil, floor, log10
from typing import TYPE_CHECKING

from verifier.report import visible

if TYPE_CHECKING:
    from verifier.calculus.plateaus.scan import Scan

_WIDTH, _HEIGHT = 640, 420
_LEFT, _RIGHT, _TOP, _BOTTOM = 84, 616, 64, 350
_ZEROS = _BOTTOM + 14  # zero has no logarithm, and is marked in a strip of its own
_INK, _GRID, _DOT, _LINE = "#222", "#ddd", "#1f6f43", "#c2571a"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def plot(scan: Scan, title: str) -> str:
    points = [(qubits, height * log10(2)) for qubits, height in scan.points()]
    zeros = [row.qubits for row in scan.rows if row.qubits and row.variance == 0]
    widths = [qubits for qubits, _ in points] + zeros or [1]
    fit, ends = scan.fit, (min(widths), max(widths))
    line = [(n, (fit.intercept + fit.slope * n) * log10(2)) for n in ends] if fit else []
    heights = [height for _, height in points + line] or [0]
    low = floor(min(heights))
    high = max(ceil(max(heights)), low + 1)
    margin = max(0.5, (ends[1] - ends[0]) / 30)

    def x(qubits: float) -> float:
        share = (qubits - ends[0] + margin) / (ends[1] - ends[0] + 2 * margin)
        return round(_LEFT + share * (_RIGHT - _LEFT), 1)

    def y(height: float) -> float:
        return round(_BOTTOM - (height - low) / (high - low) * (_BOTTOM - _TOP), 1)

    parts = [_text(_LEFT, 26, title[:80] or "Gradient variance", "start", 'font-size="15"')]
    for power in _ticks(low, high):
        parts.append(_line(_LEFT, y(power), _RIGHT, y(power), _GRID))
        parts.append(_text(_LEFT - 8, y(power) + 4, "10" + str(power).translate(_RAISED), "end"))
    for qubits in _ticks(*ends):
        parts.append(_line(x(qubits), _TOP, x(qubits), _BOTTOM, _GRID))
        parts.append(_text(x(qubits), _BOTTOM + 38, str(qubits)))
    if fit:
        (first, start), (last, end) = line
        parts.append(_line(x(first), y(start), x(last), y(end), _LINE, 2))
        legend = f"fit: × {fit.decay:.4g} per qubit"
        parts.append(_text(_LEFT, 48, legend, "start", f'fill="{_LINE}"'))
    parts += [f'<circle cx="{x(n)}" cy="{y(h)}" r="4" fill="{_DOT}"/>' for n, h in points]
    parts += [
        f'<circle cx="{x(n)}" cy="{_ZEROS}" r="4" fill="none" stroke="{_DOT}"/>' for n in zeros
    ]
    parts += [_text(_LEFT - 8, _ZEROS + 6, "0", "end")] * bool(zeros)
    parts.append(_text((_LEFT + _RIGHT) / 2, _HEIGHT - 10, "qubits"))
    parts.append(_text(-(_TOP + _BOTTOM) / 2, 18, "variance", more='transform="rotate(-90)"'))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" '
        f'viewBox="0 0 {_WIDTH} {_HEIGHT}" font-family="sans-serif" font-size="13" fill="{_INK}">\n'
        '<rect width="100%" height="100%" fill="white"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


def _ticks(low: int, high: int) -> range:
    """At most thirteen round numbers from low to high."""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for step in steps if high - low <= 12 * step)
    return range(low + -low % step, high + 1, step)


def _line(x1: float, y1: float, x2: float, y2: float, colour: str, width: int = 1) -> str:
    ends = f'x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"'
    return f'<line {ends} stroke="{colour}" stroke-width="{width}"/>'


def _text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" {more}>{escape(visible(words))}</text>'
