"""Results as one JSON object."""

import json
from collections.abc import Iterable

from verifier.results import Result


def fields(result: Result) -> dict[str, object]:
    found: dict[str, object] = {
        "name": result.name,
        "kind": result.kind,
        "file": result.file,
        "line": result.line,
        "verdict": result.verdict,
        "message": result.message,
    }
    if example := result.counterexample:
        found["counterexample"] = {
            "values": dict(example.values),
            "entry": dict(example.entry),
            "left": example.left,
            "right": example.right,
        } | ({} if example.factor is None else {"factor": example.factor})
    if result.step is not None:
        found["step"] = result.step
    if result.reason is not None:
        found["reason"] = result.reason
    return found | {key: value for key, value in result.details.items() if key not in found}


def render(results: Iterable[Result], **more: object) -> str:
    """All in ASCII, so that it reads the same whatever the stream's encoding."""
    return json.dumps({"results": [fields(result) for result in results], **more}, indent=2)
