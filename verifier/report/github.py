"""Results as GitHub Actions' workflow commands: an annotation at each fault's file and line."""

import os
from collections.abc import Sequence

from verifier.report import short_path, summary, visible
from verifier.report.text import explanation
from verifier.results import Result

_LEVELS = {
    "unsound": "error",
    "failed": "error",
    "error": "error",
    "unknown": "warning",
    "skipped": "notice",
}
_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_PROPERTY = _MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def _from_workspace(file: str) -> str:
    """GitHub reads a path from the repository's root, wherever the step ran."""
    root, whole = os.environ.get("GITHUB_WORKSPACE"), os.path.abspath(file)
    inside = whole.removeprefix(os.path.join(os.path.abspath(root), "")) if root else whole
    return short_path(inside).replace(os.sep, "/")


def _annotation(result: Result) -> str:
    properties = {
        "file": result.file and _from_workspace(result.file),
        "line": result.file and result.line and str(result.line),
        "title": f"{result.name}: {result.verdict}",
    }
    listed = ",".join(
        f"{key}={visible(value).translate(_PROPERTY)}" for key, value in properties.items() if value
    )
    # The job's log shows only the message, so it names the rule too.
    message = f"{visible(result.name)}: {result.verdict}: " + "\n".join(explanation(result))
    return f"::{_LEVELS[result.verdict]} {listed}::{message.translate(_MESSAGE)}"


def render(results: Sequence[Result]) -> str:
    faults = [_annotation(result) for result in results if result.verdict in _LEVELS]
    return "\n".join([*faults, summary(results)])
