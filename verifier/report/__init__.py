"""Results on their way out: text, JSON, CI formats and pictures."""

from collections.abc import Iterable

from verifier.results import Result


def exit_status(results: Iterable[Result]) -> int:
    """2 for an error or nothing checked, else 1 for a refutation, else 3 for a doubt, else 0."""
    verdicts = {result.verdict for result in results} - {"skipped"}
    if not verdicts or "error" in verdicts:
        return 2
    if verdicts & {"unsound", "failed"}:
        return 1
    return 3 if "unknown" in verdicts else 0
