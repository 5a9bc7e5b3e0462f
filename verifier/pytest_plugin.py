"""A pytest plugin that makes each rule and proof a test. It is idle until it is given paths."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from verifier.results import Result


def pytest_addoption(parser: pytest.Parser) -> None:
    about = "a file or folder of ZX rules and proofs, each of which becomes a test"
    parser.addoption("--zxv", action="append", default=[], metavar="PATH", help=about)
    parser.addini("zxv_paths", about, type="paths")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "zxv: a ZX rule or proof")


class Entry(pytest.Item):
    def __init__(self, *, line: int, result: Callable[[], Result], **rest: Any) -> None:
        super().__init__(**rest)
        self.line, self.result = line, result
        self.add_marker("zxv")

    def runtest(self) -> None:
        from verifier.report.text import plain

        result = self.result()
        if result.verdict == "skipped":
            pytest.skip(result.message)
        if result.verdict not in ("sound", "proved"):
            pytest.fail(plain(result), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.line - 1, self.name


class RuleFile(pytest.File):
    def __init__(self, *, entries: list[dict[str, Any]], **rest: Any) -> None:
        super().__init__(**rest)
        self.entries = entries

    def collect(self) -> Iterator[Entry]:
        return (Entry.from_parent(self, **entry) for entry in self.entries)


# First, so that -k, -m and --deselect apply to these tests too.
@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(
    session: pytest.Session, config: pytest.Config, items: list[pytest.Item]
) -> None:
    given = [config.invocation_params.dir / path for path in config.getoption("--zxv")]
    if paths := given or config.getini("zxv_paths"):
        for file, entries in _entries_by_file(paths).items():
            items += session.genitems(RuleFile.from_parent(session, path=file, entries=entries))


def _entries_by_file(paths: list[Path]) -> dict[Path, list[dict[str, Any]]]:
    from verifier import api, limits
    from verifier.diagram.rules import Proof
    from verifier.formats.foreign.derivation import Derivation

    loaded = api.load(*paths)
    # A verdict can rest on any other entry, so all are found together, when the first test runs.
    results = cache(lambda: api.verify(loaded, timeout=limits.JOB_SECONDS))
    files: dict[Path, list[dict[str, Any]]] = defaultdict(list)
    seen: Counter[tuple[str | None, str]] = Counter()
    for position, entry in enumerate(loaded.entries):
        is_proof = isinstance(entry, Proof | Derivation) or getattr(entry, "kind", "") == "proof"
        subject = entry.proves if isinstance(entry, Proof) else entry.name
        name = f"{'proof' if is_proof else 'rule'}[{subject}]"
        seen[entry.file, name] += 1
        name += f"-{seen[entry.file, name]}" if seen[entry.file, name] > 1 else ""
        result = partial(lambda index: results()[index], position)
        test = {"name": name, "line": entry.line or 1, "result": result}
        files[Path(entry.file or "")].append(test)
    return files
