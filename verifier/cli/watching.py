"""`--watch`. It polls, which works alike on every system, mount and editor's way of saving."""

import argparse
import os
import sys
import time
from collections.abc import Callable

from verifier.cli.output import complain
from verifier.errors import InputError, Undecided
from verifier.formats.loading import find_files

_POLL_SECONDS = 0.2


def _stamp(file: str) -> tuple[int, ...] | None:
    try:
        found = os.stat(file)
    except (OSError, ValueError):
        return None
    return found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino


def _snapshot(paths: list[str]) -> dict[str, tuple[int, ...] | None]:
    files = find_files(paths)
    # A paper's figures are files of their own, which lie beside or below it.
    folders = {os.path.dirname(file) or "." for file in files if file.lower().endswith(".tex")}
    for folder in folders:
        for parent, inner, names in os.walk(folder):
            inner[:] = [name for name in inner if not name.startswith(".")]
            files += [os.path.join(parent, n) for n in names if n.endswith((".tex", ".tikz"))]
    return {file: _stamp(file) for file in files}


def watch(check: Callable[[argparse.Namespace], int], args: argparse.Namespace) -> int:
    if not any(map(os.path.exists, args.targets)):
        raise InputError("--watch needs a file or folder to watch")
    paths = [*args.targets, *filter(None, [args.styles])]
    seen = _snapshot(paths)
    while True:
        try:
            check(args)
        except (InputError, Undecided) as error:
            complain(str(error))
        complain("watching for changes; Ctrl-C stops")
        while _snapshot(paths) == seen:
            time.sleep(_POLL_SECONDS)
        while (now := _snapshot(paths)) != seen:  # let the editor finish saving
            seen = now
            time.sleep(_POLL_SECONDS / 2)
        print(f"\n--- {time.strftime('%H:%M:%S')} ---", file=sys.stderr)
