"""What the commands do, from Python.

A target is a path, the name of a rule, a `Rule`, what `load` or `loads` returned, or a list of
these. Work is done in the calling process unless `jobs` or `timeout` is given.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Literal

import yaml

from verifier.diagram.parser import parse_items
from verifier.diagram.rules import Rule
from verifier.diagram.terms import Diagram, mentions
from verifier.errors import InputError
from verifier.formats import library, loading
from verifier.formats.loading import Loaded, LoadOptions
from verifier.gate import filing, grounds
from verifier.gate.running import Run, Settings
from verifier.gate.selection import select, select_one
from verifier.gate.steps import with_steps
from verifier.results import Result

PathLike = str | os.PathLike[str]
UpTo = Literal["scalar", "phase"] | None


def load(*paths: PathLike, styles: str | None = None) -> Loaded:
    """The entries of files and folders, or of the library. A bad entry is an `error` Result."""
    if not paths:
        return library.library()
    return loading.load(paths, LoadOptions(styles=styles))


def loads(text: str) -> Loaded:
    """The entries of YAML text."""
    return loading.loads(text)


def rule(
    left: str,
    right: str,
    *,
    name: str = "rule",
    params: Mapping[str, str] | None = None,
    where: str | Iterable[str] = (),
    inputs: str | Iterable[str] | None = None,
    outputs: str | Iterable[str] | None = None,
    up_to: UpTo = None,
) -> Rule:
    """A rule from the texts that a rule file would hold. Raises InputError if it is ill-formed."""
    table: dict[str, object] = {"name": name, "left": left, "right": right}
    table |= {"params": dict(params or {}), "where": _texts(where)}
    table |= {"up_to": up_to} if up_to else {}
    for key, wires in (("inputs", inputs), ("outputs", outputs)):
        table |= {} if wires is None else {key: ", ".join(_texts(wires))}
    (entry,) = loading.loads(yaml.safe_dump(table, allow_unicode=True, sort_keys=False)).entries
    if not isinstance(entry, Rule):
        raise InputError(entry.message if isinstance(entry, Result) else "this is not a rule")
    return replace(entry, file=None, line=None)


def parse(
    text: str,
    *,
    params: Mapping[str, str] | None = None,
    inputs: str | Iterable[str] | None = None,
    outputs: str | Iterable[str] | None = None,
) -> Diagram:
    """A diagram. With no `params`, each name in its labels is a real parameter."""
    if params is None:
        params = dict.fromkeys(sorted(mentions(parse_items(text))), "real")
    return rule(text, text, params=params, inputs=inputs, outputs=outputs).left


def _texts(given: str | Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _flat(targets: Iterable[object]) -> Iterator[object]:
    for target in targets:
        yield from _flat(target) if isinstance(target, list | tuple | Iterator) else (target,)


def _settings(jobs: int | None, timeout: float | None, cross_check: bool = False) -> Settings:
    if jobs is not None and jobs < 1 or timeout is not None and not timeout > 0:
        raise ValueError("jobs and timeout must be positive")
    return Settings(jobs, timeout, cross_check)


class _Results(list[Result]):
    """A list that Jupyter shows as a table."""

    def _repr_html_(self) -> str:
        from verifier.report.notebook import html

        return html(self)


def _results(
    targets: tuple[object, ...],
    settings: Settings,
    rules: bool,
    proofs: bool,
    styles: str | None,
    up_to: UpTo = None,
) -> list[Result]:
    if up_to not in (None, "scalar", "phase"):
        raise ValueError(f"up_to must be 'scalar' or 'phase', not {up_to!r}")
    flat = list(_flat(targets))
    if targets and not flat:  # an empty list does not mean the library
        return []
    run = Run(select(flat, rules=rules, proofs=proofs, styles=styles, up_to=up_to), settings)
    return _Results(with_steps(run, c) if settings.traces else c.result for c in run.checked())


def check(
    *targets: object,
    up_to: UpTo = None,
    styles: str | None = None,
    cross_check: bool = False,
    jobs: int | None = None,
    timeout: float | None = None,
) -> list[Result]:
    """A result for each rule, as `zxv check` gives."""
    return _results(targets, _settings(jobs, timeout, cross_check), True, False, styles, up_to)


def replay_proofs(
    *targets: object, jobs: int | None = None, timeout: float | None = None
) -> list[Result]:
    """A result for each proof, with its steps in `details["steps"]`, as `zxv replay -v` gives."""
    return _results(targets, replace(_settings(jobs, timeout), traces=True), False, True, None)


def verify(
    *targets: object,
    styles: str | None = None,
    cross_check: bool = False,
    jobs: int | None = None,
    timeout: float | None = None,
) -> list[Result]:
    """A result for each rule and each proof, as `zxv verify` gives."""
    return _results(targets, _settings(jobs, timeout, cross_check), True, True, styles)


def why(
    name: str | Rule, *sources: object, jobs: int | None = None, timeout: float | None = None
) -> grounds.Grounds:
    """All that a rule of the sources, or of the library, rests on."""
    return grounds.grounds(select_one(name, list(_flat(sources))), _settings(jobs, timeout))


def add(
    file: PathLike, to: PathLike = "rules", *, jobs: int | None = None, timeout: float | None = None
) -> filing.Filing:
    """Check a file, and file it in the folder `to` if all of it holds."""
    return filing.add(os.fspath(file), os.fspath(to), _settings(jobs, timeout), LoadOptions())
