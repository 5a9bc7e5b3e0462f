"""Fails unless two `zxv verify --json` reports agree: an install must carry the whole library."""

import json
import sys
from pathlib import Path


def verdicts(file: str) -> list[tuple[str, str, str]]:
    results = json.loads(Path(file).read_text(encoding="utf-8"))["results"]
    return [(result["name"], result["kind"], result["verdict"]) for result in results]


expected, found = map(verdicts, sys.argv[1:])
if expected != found:
    sys.exit(f"the reports differ: {sorted({*expected} ^ {*found})}")
print(f"the same {len(found)} verdicts as in the checkout")
