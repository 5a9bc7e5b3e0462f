"""From what `zxv show` is given to the text of one picture."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from verifier import api
from verifier.diagram.rules import Family, Proof, Rule
from verifier.errors import InputError
from verifier.formats import library
from verifier.formats.catalogue import Unusable
from verifier.formats.foreign.derivation import Derivation
from verifier.gate.jobs import replay_alone
from verifier.gate.running import Checked, Run, Settings
from verifier.gate.selection import Selection, is_path, select, select_one
from verifier.gate.verdicts import Attempt
from verifier.report.pictures import maths
from verifier.report.pictures.chains import Chain, accepted_chains, derivation_chains, proof_chains
from verifier.report.pictures.drawing import SIGN, Drawing, below
from verifier.report.pictures.equations import Sheet, draw, draw_chains, lettering
from verifier.report.pictures.svg import ZOOM, to_svg
from verifier.report.pictures.tikz import to_latex, to_tikz
from verifier.report.text import explanation, place
from verifier.results import Result

_TEXT_WIDTH = 560  # pixels, which are 14.6 cm in TeX


@dataclass(frozen=True)
class Request:
    name: str
    paths: Sequence[str] = ()
    part: Literal["rule", "proof"] | None = None  # None: the proof if there is one
    format: str = "svg"
    width: int | None = None
    styles: str | None = None


@dataclass(frozen=True)
class Shown:
    text: str
    faults: list[Result]  # proofs that did not pass, and entries that could not be read


def show(request: Request, settings: Settings) -> Shown:
    sheet = Sheet() if request.format == "svg" else Sheet(_TEXT_WIDTH, names=False)
    if request.width:
        sheet = replace(sheet, width=request.width / ZOOM)
    faults: list[Result] = []
    selection = _selected(request)
    if selection is None:
        drawing = draw(api.parse(request.name), sheet)
    else:
        parts = list(_drawings(selection, request, sheet, settings, faults))
        if not parts:
            nothing = f"{request.name} has no {request.part or 'diagram'} to draw"
            raise InputError("\n".join(map(remark, faults)) or nothing)
        titled = (below([lettering(maths.words(n), size=SIGN), d], 12) for n, d in parts)
        drawing = parts[0][1] if len(parts) == 1 else below(titled, 36)
    if request.format == "svg":
        # As character references, it reads the same through any pipe.
        title = os.path.basename(request.name) if is_path(request.name) else request.name
        return Shown(to_svg(drawing, title).encode("ascii", "xmlcharrefreplace").decode(), faults)
    return Shown(to_tikz(drawing) if request.format == "tikz" else to_latex(drawing), faults)


def _selected(request: Request) -> Selection | None:
    """None if the name is a diagram's text."""
    name, paths = request.name, request.paths
    if is_path(name) and not (os.path.isdir(name) and library.SCOPE.find(name)):
        return select([name, *paths], styles=request.styles, stream=False)
    if not paths and any(bracket in name for bracket in "([") and not library.SCOPE.find(name):
        return None
    if not paths:
        return select_one(name, ())
    loaded = api.load(*paths, styles=request.styles)
    if named := tuple(e for e in loaded.entries if isinstance(e, Derivation) and e.name == name):
        return Selection(named, loaded.scope)
    return select_one(name, paths if loaded.scope is library.SCOPE else [loaded])


def remark(result: Result) -> str:
    parts = dict.fromkeys((place(result.file, result.line), result.name, result.verdict))
    heading = ": ".join(filter(None, parts))
    return f"{heading}: " + "\n".join(explanation(result))


def _chains(checked: Checked, run: Run) -> list[Chain]:
    entry, result = checked.entry, checked.result
    if isinstance(entry, Derivation):
        return derivation_chains(entry, result, run.findings)
    rule = checked.scope.find(result.name) if checked.scope else None
    if isinstance(entry, Proof) and checked.replay and isinstance(rule, Rule):
        return (
            [] if isinstance(rule, Unusable) else proof_chains(entry, rule, checked.replay, result)
        )
    return []


def _proofs(
    selection: Selection, settings: Settings, faults: list[Result]
) -> Iterator[tuple[str, list[Chain]]]:
    rest: list[Attempt | Derivation] = []
    for entry in selection.entries:
        if isinstance(entry, Attempt) and entry.scope is library.SCOPE:
            # What the library's proofs rest on takes long to check, and is `zxv verify`'s business.
            replay = replay_alone(entry.proof, entry.scope, True, False)
            if replay.outcome == "accepted" and replay.rule and replay.traces:
                yield replay.rule.name, accepted_chains(entry.proof, replay.rule, replay)
                continue
        rest += [entry] if isinstance(entry, Attempt | Derivation) else []
    if rest:
        run = Run(replace(selection, entries=tuple(rest)), replace(settings, traces=True))
        for checked in run.checked():
            faults += [checked.result] if checked.result.verdict != "proved" else []
            if found := _chains(checked, run):
                yield checked.result.name, found


def _drawings(
    selection: Selection, request: Request, sheet: Sheet, settings: Settings, faults: list[Result]
) -> Iterator[tuple[str, Drawing]]:
    """Each picture with its title: the rules that have no chain to stand for them, then chains."""
    faults += [entry for entry in selection.entries if isinstance(entry, Result)]
    chains = [] if request.part == "rule" else list(_proofs(selection, settings, faults))
    argued = {found[0].rule for _, found in chains}
    stated = (
        e.scope.find(e.proof.proves) if isinstance(e, Attempt) else e for e in selection.entries
    )
    for entry in dict.fromkeys(e for e in stated if isinstance(e, Rule | Family)):
        if request.part != "proof" and entry not in argued and not isinstance(entry, Unusable):
            yield entry.name, draw(entry, sheet)
    yield from ((name, draw_chains(found, sheet)) for name, found in chains)
