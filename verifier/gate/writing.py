"""Files that appear whole or not at all, under names that stay inside their folder."""

import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from verifier.errors import InputError
from verifier.formats.text import os_cause

_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # no file on Windows


def file_names(name: str, suffix: str) -> Iterator[str]:
    """Names for a file about `name`, best first."""
    stem = re.sub(r"[^\w+-]+", "-", name).strip("-")[:50] or "rule"
    stem += "-rule" if _DEVICES.fullmatch(stem) else ""
    yield stem + suffix
    yield from (f"{stem}-{number}{suffix}" for number in count(2))


@contextmanager
def _drafted(path: Path, data: bytes) -> Iterator[Path]:
    """The data, on disk beside `path` under a name that no reader of the folder picks up."""
    draft = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with open(draft, "xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        yield draft
    except OSError as error:
        raise InputError(f"cannot be written: {os_cause(error)}", str(path)) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_over(path: Path, data: bytes) -> None:
    with _drafted(path, data) as draft:
        os.replace(draft, path)


def write_new(path: Path, data: bytes) -> None:
    """Raises InputError if the path is taken, even by another process a moment ago."""
    with _drafted(path, data) as draft:
        try:
            os.link(draft, path)
        except FileExistsError:
            raise
        except OSError:  # a file system with no hard links: claim the name, then fill it
            path.touch(exist_ok=False)
            os.replace(draft, path)
