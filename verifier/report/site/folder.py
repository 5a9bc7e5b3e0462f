"""Builds the pages and saves them, without touching any file that is not a page of ours."""

import re
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from importlib import import_module
from pathlib import Path

from verifier.errors import InputError
from verifier.gate.pool import Lost, Pool
from verifier.gate.running import Settings
from verifier.gate.writing import write_over
from verifier.report.site.contents import INDEX, Contents
from verifier.report.site.index import index_page
from verifier.report.site.markup import GENERATOR
from verifier.report.site.page import full_page, plain_page


def _is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with suppress(OSError), open(path, "rb") as stream:
        return GENERATOR.encode() in stream.read(200)
    return False


def _linked(index: Path) -> set[str]:
    text = index.read_text(encoding="utf-8", errors="replace") if index.exists() else ""
    return set(re.findall(r'<a href="([\w+-]+\.html)"', text))


def require_free(folder: Path, *names: str) -> None:
    """Raises InputError unless the index and these pages can be written with nothing lost."""
    if folder.exists() and not folder.is_dir():
        raise InputError("not a folder; the site's folder comes first, then the paths", str(folder))
    for path in (folder / name for name in (INDEX, *names)):
        if path.exists() and not _is_ours(path):
            raise InputError("`zxv report` did not write this, and will not replace it", str(path))


def _pages(contents: Contents, settings: Settings) -> Iterator[tuple[str, str]]:
    pages, thumbnails = contents.pages, {}
    import_module("verifier.semantics.matrix")  # once, and not in each worker
    with closing(Pool(settings.jobs or 1, settings.timeout, pages)) as pool:
        for done, (k, answer) in enumerate(pool.run([partial(full_page, p) for p in pages]), 1):
            if isinstance(answer, Lost):
                yield pages[k].file, plain_page(pages[k], answer.cause)
            else:
                thumbnails[pages[k].file] = answer[1]
                yield pages[k].file, answer[0]
            if settings.progress:
                settings.progress(done, len(pages))
    yield INDEX, index_page(contents, thumbnails)


def write_site(folder: Path, contents: Contents, settings: Settings) -> Path:
    """Returns the index. Pages left from an earlier report go, as their verdicts may be stale."""
    names = [page.file for page in contents.pages]
    require_free(folder, *names)
    pages = list(_pages(contents, settings))
    for name in _linked(folder / INDEX) - set(names):
        if _is_ours(folder / name):
            (folder / name).unlink()
    for name, text in pages:
        write_over(folder / name, text.encode())
    return folder / INDEX
