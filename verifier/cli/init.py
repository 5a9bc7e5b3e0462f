"""`zxv init`: a repository with one rule, one proof and a CI workflow."""

import argparse
import json
import shlex
from pathlib import Path
from urllib.parse import urlsplit

from verifier.errors import InputError

WORKFLOW = ".github/workflows/zxv.yml"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", default=".", metavar="DIR", help="default: here")
    parser.add_argument(
        "--source",
        metavar="URL",
        help="where the workflow's pip gets zx-verifier (default: where this copy came from)",
    )


def run(args: argparse.Namespace) -> int:
    from importlib import metadata

    from verifier.formats.text import os_cause

    try:
        record = metadata.distribution("zx-verifier").read_text("direct_url.json")
    except metadata.PackageNotFoundError:
        record = None
    source = args.source or remote_source(record)
    for name, text in _files(source).items():
        path = Path(args.folder, name)
        try:
            created = _create(path, text)
        except OSError as error:
            raise InputError(f"cannot be written: {os_cause(error)}", str(path)) from None
        print(f"created {path}" if created else f"kept    {path} (it exists)")
        if created and name == WORKFLOW and not source:
            print("        fill in its ZXV_SOURCE: the URL from which CI can install zx-verifier")
    print(f"\nNext: zxv verify {shlex.quote(args.folder)}")
    return 0


def _create(path: Path, text: str) -> bool:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("x", encoding="utf-8", newline="\n") as file:
            file.write(text)
    except FileExistsError:
        return False
    return True


def _files(source: str | None) -> dict[str, str]:
    from importlib.resources import files

    from verifier.formats.schema import schema_text

    def template(name: str) -> str:
        return (files("verifier") / "templates" / name).read_text(encoding="utf-8")

    value = json.dumps(source) if source else '""  # FILL THIS IN'
    return {
        "rules/flipped-box.yaml": template("rules.yaml"),
        "proofs/flipped-box.yaml": template("proofs.yaml"),
        ".zxv/schema.json": schema_text(),
        WORKFLOW: template("workflow.yml").replace("SOURCE_GOES_HERE", value),
    }


def remote_source(record: str | None) -> str | None:
    """What pip can install elsewhere, from its record of this install (PEP 610), if anything."""
    try:
        origin = json.loads(record or "{}")
        url = urlsplit(origin.get("url", ""))
    except ValueError:
        return None
    # A token in the URL must not end up in a repository.
    if not url.hostname or url.scheme == "file" or url.username not in (None, "git"):
        return None
    if url.password or url.query:
        return None
    source: str = url.geturl()
    if vcs := origin.get("vcs_info"):
        source = f"{vcs['vcs']}+{source}@{vcs['commit_id']}"
    return source + (f"#subdirectory={origin['subdirectory']}" if "subdirectory" in origin else "")
