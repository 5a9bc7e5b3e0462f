"""Results laid out for a person. A line is pieces of text with styles; no markup is ever parsed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, cast

from verifier.report import exit_status, short_path, summary, visible
from verifier.results import Counterexample, Result

Line = list[tuple[str, str]]  # each piece's text and its style, as rich names them

_STYLES = {
    "sound": "green",
    "proved": "green",
    "unsound": "bold red",
    "failed": "bold red",
    "error": "bold magenta",
    "unknown": "bold yellow",
    "skipped": "dim",
}
_MARGIN = " " * 9
_NAME_COLUMN = 28


def line(*pieces: str | tuple[str, str]) -> Line:
    styled = [(piece, "") if isinstance(piece, str) else piece for piece in pieces]
    return [(visible(text), style) for text, style in styled]


def unstyled(lines: Iterable[Line]) -> str:
    rows = ("".join(text for text, _ in row).rstrip() for row in lines)
    # GitHub's runner obeys a line that starts with `::`, and `##[` anywhere, in any program's log.
    safe = (row.replace("::", ": :", 1) if row.lstrip().startswith("::") else row for row in rows)
    return "\n".join(safe).replace("##[", "## [")


def place(file: str | None, number: int | None) -> str:
    if file is None:
        return ""
    return short_path(file) + ("" if number is None else f":{number}")


def explanation(result: Result) -> list[str]:
    """All that is said of a result beyond its name, place and verdict."""
    heading = [f"step {result.step}"] if result.step and result.verdict == "failed" else []
    heading += [result.reason] if result.reason else []
    message = f"{', '.join(heading)}: {result.message}" if heading else result.message
    rows = message.split("\n")
    if result.counterexample:
        rows += [f"  {label:<7}{text}" for label, text in _counterexample(result.counterexample)]
    return [visible(row) for row in rows]


def _counterexample(example: Counterexample) -> Iterator[tuple[str, str]]:
    if example.values:
        yield "where", _assignments(example.values)
    if example.entry:
        yield "entry", _assignments(example.entry)
    yield "left", example.left
    yield "right", example.right
    if example.factor is not None:
        yield "factor", f"left = Scalar[{example.factor}] right"


def _assignments(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def describe(result: Result, width: int = 0) -> list[Line]:
    verdict = (f"{result.verdict:<{len(_MARGIN)}}", _STYLES[result.verdict])
    name = (visible(result.name).ljust(width), "bold")
    rows = explanation(result)
    if result.verdict in ("sound", "proved"):
        lines = [line(verdict, name, "  ", (rows.pop(0), "dim"))]
    else:
        lines = [line(verdict, name, "  ", (place(result.file, result.line), "cyan"))]
    lines += [line(_MARGIN, row) for row in rows]
    more = cast(Mapping[str, Any], result.details)
    for label, text in more.get("statement", {}).items():
        lines.append(line(_MARGIN, (f"  {label:<8}", "dim"), text))
    if "certificate" in more:
        lines.append(line(_MARGIN, ("certificate: ", "dim"), more["certificate"]))
    return lines + list(_steps(more.get("steps", ())))


def _steps(steps: Sequence[Mapping[str, Any]]) -> Iterator[Line]:
    case, diagram = "", None
    for step in steps:
        if step["case"] != case:
            case, diagram = step["case"], None
            yield line("  ", (f"case {case}" if case else "in every case", "bold blue"))
        if step["from"] != diagram:
            yield line("      ", step["from"])
        cited = f" by {', '.join(step['by'])}" if step["by"] else ""
        verdict = f": {step['verdict']}" if "verdict" in step else ""
        yield line("    ", (f"step {step['step']}", "bold"), cited + verdict)
        for move in step["rewrites"]:
            how = ["right to left"] * move["reverse"] + [move["values"]] * bool(move["values"])
            title = move["rule"] + (f" ({'; '.join(how)})" if how else "")
            change = f"{title}: {move['removed']}  ->  {move['added']}"
            yield line("        ", (change, "cyan" if move["cited"] else "dim"))
        diagram = step["to"]
        yield line("    = ", step["to"])


def plain(result: Result) -> str:
    return unstyled(describe(result))


def report(results: Sequence[Result]) -> list[Line]:
    names = (len(result.name) for result in results)
    width = max((length for length in names if length <= _NAME_COLUMN), default=0)
    lines = [row for result in results for row in describe(result, width)]
    style = {0: "bold green", 3: "bold yellow"}.get(exit_status(results), "bold red")
    return [*lines, line(), line((summary(results), style))]
