"""Results on their way out: text, JSON, CI formats and pictures."""

import os
import unicodedata
from collections import Counter
from collections.abc import Iterable

from verifier.results import Result

_ORDER = ("sound", "proved", "unsound", "failed", "unknown", "error", "skipped")
_HIDDEN = ("Cc", "Cf", "Cs", "Cn", "Zl", "Zp")  # controls, direction marks, non-characters


def exit_status(results: Iterable[Result]) -> int:
    """2 for an error or nothing checked, else 1 for a refutation, else 3 for a doubt, else 0."""
    verdicts = {result.verdict for result in results} - {"skipped"}
    if not verdicts or "error" in verdicts:
        return 2
    if verdicts & {"unsound", "failed"}:
        return 1
    return 3 if "unknown" in verdicts else 0


def summary(results: Iterable[Result]) -> str:
    counts: Counter[str] = Counter(result.verdict for result in results)
    return ", ".join(f"{counts[v]} {v}" for v in _ORDER if counts[v]) or "nothing to check"


def visible(text: str) -> str:
    """Text on one line, with all that a terminal or parser would act on written as escapes."""
    if text.isprintable():
        return text
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in _HIDDEN else c for c in text)


def short_path(file: str) -> str:
    """From the working folder, if it lies below that."""
    try:
        return file.removeprefix(os.path.join(os.getcwd(), ""))
    except OSError:
        return file
