"""The nodes and strokes of a `tikzpicture`, in the subset of TikZ that TikZiT writes."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from verifier import limits
from verifier.formats.foreign.data import brief
from verifier.formats.foreign.tikz import latex
from verifier.formats.foreign.tikz.latex import Options, Unreadable, group

NUMBER = r"[-+]?(?:[0-9]{1,9}\.?[0-9]*|\.[0-9]+)"
_PLACE = re.compile(rf"\s*({NUMBER})\s*,\s*({NUMBER})\s*")
_LAYERS = re.compile(r"\\begin\s*\{pgfonlayer\}\s*\{[^{}]*\}|\\end\s*\{pgfonlayer\}")
_HARMLESS = re.compile(r"baseline|font|line width|(very |ultra )?thi(ck|n)|tikzfig|dotpic|>")


@dataclass(eq=False)
class Mark:
    """A `\\node`, or a bare coordinate on a stroke."""

    place: complex
    options: Options
    label: str
    line: int


@dataclass(frozen=True)
class Stroke:
    source: Mark
    target: Mark
    options: Options
    line: int
    anchored: bool = False  # it ends at some anchor other than the centre


@dataclass
class Picture:
    marks: list[Mark] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    # PyZX and ZXLive list every edge, and let a wire pass behind a node that it does not meet.
    # Only they pad each coordinate to two decimals, and use no anchor and no curve.
    exported: bool = True
    names: dict[str, Mark] = field(default_factory=dict)

    def node(self, parts: list[str], line: int) -> None:
        place, name, label = None, "", None
        options: Options = ()
        for before, part in zip(["", *parts], parts, strict=False):
            if part[0] == "[":
                options += latex.options(part[1:-1])
            elif part[0] == "(" and before == "at":
                place = _PLACE.fullmatch(part[1:-1])
            elif part[0] == "(":
                name = part[1:-1].strip()
            elif part[0] == "{" and label is None:
                label = part[1:-1]
            elif part != "at":
                raise Unreadable(f"the node on line {line} has {brief(part)}, which is not read")
        if place is None:
            raise Unreadable(f"the node on line {line} is not placed `at (x, y)` in plain numbers")
        self.names[name] = self.add(place, options, label or "", line)

    def add(self, place: re.Match[str], options: Options, label: str, line: int) -> Mark:
        self.exported &= all(re.search(r"\.\d\d$", number) for number in place.groups())
        self.marks.append(Mark(complex(*map(float, place.groups())), options, label, line))
        return self.marks[-1]

    def end(self, text: str, line: int) -> tuple[Mark, bool]:
        if place := _PLACE.fullmatch(text):
            return self.add(place, (), "", line), False
        name, _, anchor = text.strip().partition(".")
        if not name or name not in self.names:
            raise Unreadable(f"the stroke on line {line} ends at {brief(text)}, which is no node")
        self.exported &= name.isdigit() and not anchor
        return self.names[name], anchor not in ("", "center")

    def draw(self, parts: list[str], line: int) -> None:
        shared: Options = ()
        own: Options = ()
        path: list[tuple[Mark, bool]] = []
        joint = ""
        for part in parts:
            if part[0] == "[" and joint == "to":
                own += latex.options(part[1:-1])
            elif part[0] == "[" and not path:
                shared += latex.options(part[1:-1])
            elif part in ("to", "--") and path and not joint:
                joint = part
            elif part[0] == "(" or (part == "cycle" and joint):
                known = {"()": path[-1], "cycle": path[0]} if joint else {}
                here = known.get(part) or self.end(part[1:-1], line)
                if joint:
                    straight = (("--", ""),) if joint == "--" else ()
                    anchored = path[-1][1] or here[1]
                    options = shared + own + straight
                    self.exported &= not own and not straight and len(shared) < 2
                    self.strokes.append(Stroke(path[-1][0], here[0], options, line, anchored))
                path, joint, own = [*path[:1], here] if joint else [here], "", ()
            else:
                raise Unreadable(f"the stroke on line {line} has {brief(part)}, which is not read")
        if joint:
            raise Unreadable(f"the stroke on line {line} has no end")


def _parts(statement: str) -> list[str]:
    """Its words and bracketed groups."""
    parts, at = [], 0
    word = re.compile(r"\\?[A-Za-z]+|--|\S")
    while found := word.search(statement, at):
        at = group(statement, found.start())[1] if found[0] in "[({" else found.end()
        if at - found.start() > limits.TEX_GROUP:
            raise Unreadable(f"a label or an option has more than {limits.TEX_GROUP} characters")
        parts.append(statement[found.start() : at])
    return parts


def _check_options(options: Options) -> None:
    for key, value in options:
        stretch = key in ("scale", "xscale", "yscale") and re.fullmatch(r"[0-9.]+", value)
        if not stretch and not _HARMLESS.fullmatch(key):
            raise Unreadable(f"the picture has the option {brief(key)}, which is not read")


def read_picture(body: str, line: int) -> Picture:
    """From the text between `\\begin{tikzpicture}` and its end, which starts on this line."""
    body = _LAYERS.sub(lambda found: "\n" * found[0].count("\n"), body)
    start = 0
    if opening := re.match(r"\s*(?=\[)", body):
        given, start = group(body[: opening.end() + limits.TEX_GROUP], opening.end())
        _check_options(latex.options(given))
        line += body.count("\n", 0, start)
    picture = Picture()
    ends = [place for place, character in latex.outside_braces(body, start) if character == ";"]
    if len(ends) > limits.TIKZ_STATEMENTS:
        raise Unreadable(f"the picture has more than {limits.TIKZ_STATEMENTS} nodes and strokes")
    for end in [*ends, len(body)]:
        statement, start = body[start:end], end + 1
        here = line + statement.count("\n", 0, len(statement) - len(statement.lstrip()))
        line += statement.count("\n")
        command, *parts = _parts(statement) or [""]
        if command in ("\\node", "\\coordinate"):
            picture.node(parts, here)
        elif command == "\\draw":
            picture.draw(parts, here)
        elif command and not re.match(r"\s*\\(path\s*\[use as bounding box\]|useasb)", statement):
            raise Unreadable(f"line {here} has {brief(command)}, which TikZiT does not write")
    if max(len(picture.marks), len(picture.strokes)) > limits.TIKZ_STATEMENTS:
        raise Unreadable(f"the picture has more than {limits.TIKZ_STATEMENTS} nodes and strokes")
    return picture
