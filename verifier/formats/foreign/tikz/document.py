"""The figures of a LaTeX document, in order, with the text between them."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from verifier import limits
from verifier.errors import InputError
from verifier.formats.foreign.data import stem
from verifier.formats.foreign.tikz import latex
from verifier.formats.text import read_text

_COMMANDS = (
    r"\\begin\s*\{tikzpicture\}|\\end\s*\{document\}"
    r"|\\beginpgfgraphicnamed\s*\{(?P<title>[^{}]*)\}"
    r"|\\(?P<command>input|include|subfile|usepackage|InputIfFileExists|MACROS)(?![A-Za-z])\s*"
    r"(?:\[[^][{}]*\]\s*)?(?:\{(?P<name>[^{}#]*)\}|(?P<bare>[\w./-]+))"
)
_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand\*?\s*\{?\\([A-Za-z]+)\}?\s*\[1\]|def\s*\\([A-Za-z]+)#1)\s*(?=\{)"
)
_TEMPLATE = re.compile(r"(\\c?tikzfig\s*)?\{([^{}#\\]*#1[^{}#\\]*)\}")
_TIKZIT = ["#1.tikz", "figures/#1.tikz"]
_END = re.compile(r"\\end\s*\{tikzpicture\}")


@dataclass
class Figure:
    name: str
    file: str
    line: int
    body: str | None  # None if it could not be read
    cause: str = ""
    is_error: bool = False
    comments: str = ""  # the lines just before it, where PyZX declares variables
    before: str = ""  # the text since the last figure
    after: str = ""
    used_at: tuple[str, int] = ("", 0)  # where the text before it ends


@dataclass
class Document:
    folder: str
    figures: list[Figure] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)  # each file's, without comments
    pending: str = ""
    inputs: int = 0
    # The commands that input a figure, each with the files in which it looks.
    macros: dict[str, list[str]] = field(
        default_factory=lambda: {"tikzfig": _TIKZIT, "ctikzfig": _TIKZIT}
    )

    def commands(self) -> re.Pattern[str]:
        return re.compile(_COMMANDS.replace("MACROS", "|".join(self.macros)))

    def learn(self, file: str, source: str) -> str:
        """Keep a file's text, and note its own commands for figures."""
        text = self.texts[file] = latex.without_comments(source)
        for found in islice(_DEFINITION.finditer(text), limits.TEX_INPUTS):
            with suppress(latex.Unreadable):
                body, _ = latex.group(text[found.end() : found.end() + limits.TEX_GROUP], 0)
                templates = [
                    template.replace("#1", argument)
                    for passed_on, argument in _TEMPLATE.findall(body)
                    for template in (self.macros["tikzfig"] if passed_on else ["#1"])
                    if passed_on or argument.endswith(".tikz")
                ]
                if templates and not re.search(r"rotate|reflect|\\scalebox\s*\{\s*-", body):
                    self.macros[found[1] or found[2]] = templates[: limits.NESTING]
        self.macros["ctikzfig"] = self.macros["tikzfig"]
        return text

    def add(self, figure: Figure, used_at: tuple[str, int]) -> None:
        figure.before, figure.used_at, self.pending = self.pending, used_at, ""
        if self.figures:
            self.figures[-1].after = figure.before
        self.figures.append(figure)

    def find(self, names: list[str], beside: str) -> str | None:
        folders = dict.fromkeys((self.folder, os.path.dirname(beside)))
        paths = (os.path.normpath(os.path.join(f, name)) for f in folders for name in names)
        return next(filter(os.path.isfile, paths), None)

    def scan(self, file: str, open_files: tuple[str, ...], origin: tuple[str, int] | None) -> None:
        source = read_text(file)
        text = self.learn(file, source)
        source_lines = source.split("\n")
        at, line, title, count = 0, 1, "", 0
        while (found := self.commands().search(text, at)) and not found[0].startswith("\\end"):
            self.pending += text[at : found.start()]
            line += text.count("\n", at, found.start())
            at = found.end()
            if found["title"] is not None:
                title = found["title"]
            elif found["command"]:
                at = self.include(found, text, (file, line), open_files)
            else:
                end = _END.search(text, at)
                if end is None:
                    raise InputError("a tikzpicture has no end", file, line)
                count += 1
                alone = file.lower().endswith(".tikz") and count == 1
                name = title or (stem(file) if alone else f"{stem(file)}-{line}")
                comments = "\n".join(source_lines[max(0, line - 3) : line])
                figure = Figure(name, file, line, text[at : end.start()], comments=comments)
                self.add(figure, origin if origin and alone else (file, line))
                at = end.end()
            title = title if found["title"] is not None else ""
            line += text.count("\n", found.start(), at)
        self.pending += text[at : found.start() if found else None]

    def include(
        self, found: re.Match[str], text: str, place: tuple[str, int], open_files: tuple[str, ...]
    ) -> int:
        """Read the file that a command names. Answers with where the text goes on."""
        command, name = found["command"], (found["name"] or found["bare"] or "").strip()
        names = [f"{name}.tex", name]
        if command == "usepackage":
            for package in name.split(","):
                if own := self.find([f"{package.strip()}.sty"], place[0]):
                    self.learn(own, read_text(own))
            return found.end()
        if command in self.macros:
            names = [template.replace("#1", name) for template in self.macros[command]]
        path, end = self.find(names, place[0]), found.end()
        if command == "InputIfFileExists":
            try:
                near = text[: end + 2 * limits.TEX_GROUP]
                _, middle = latex.group(near, end)
                otherwise, end = latex.group(near, middle)
            except latex.Unreadable:
                otherwise = ""
            if path is None and self.commands().search(otherwise):
                return middle
        if command == "ctikzfig":
            self.pending += "\\["
        self.follow(name, path, place, open_files)
        if command == "ctikzfig":
            self.pending += "\\]"
        return end

    def follow(
        self, name: str, path: str | None, place: tuple[str, int], open_files: tuple[str, ...]
    ) -> None:
        title = stem(name) if name.endswith((".tikz", ".tex")) else name
        self.inputs += 1
        if self.inputs > limits.TEX_INPUTS or len(open_files) > limits.NESTING // 2:
            raise InputError(f"more than {limits.TEX_INPUTS} inputs, or nested too deep", *place)
        if path is None:
            self.add(Figure(title, *place, None, f"the file {name} is missing"), place)
        elif (real := os.path.realpath(path)) in open_files:
            self.add(Figure(title, *place, None, f"{name} inputs itself, in a loop", True), place)
        else:
            try:
                self.scan(path, (*open_files, real), place)
            except InputError as error:
                if self.inputs > limits.TEX_INPUTS:
                    raise
                where = error.file or path, error.line or 1
                self.add(Figure(title, *where, None, error.cause, True), place)


def read_document(file: str) -> Document:
    document = Document(os.path.dirname(file))
    document.scan(file, (os.path.realpath(file),), None)
    if document.figures:
        document.figures[-1].after = document.pending
    return document
