"""The one place that turns a user's file into text."""

import codecs
import os
from typing import NamedTuple

from verifier import limits
from verifier.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


class Decoded(NamedTuple):
    text: str
    guessed: bool  # it is not Unicode, and was taken to be Windows-1252


def read_text(path: str | os.PathLike[str]) -> str:
    """A file's text, with `\\n` for each line end. Raises InputError if there is none."""
    return read_decoded(path).text


def read_decoded(path: str | os.PathLike[str]) -> Decoded:
    file = os.fspath(path)
    try:
        with open(file, "rb") as stream:
            # In pieces, because `read(n)` sets n bytes aside however small the file is.
            data = bytearray()
            while len(data) <= limits.FILE_BYTES and (piece := stream.read(1 << 16)):
                data += piece
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {os_cause(error)}", file) from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"the file is larger than {limits.FILE_BYTES} bytes", file)
    return _decode(bytes(data), file)


def os_cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def _encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Our files are mostly ASCII, which UTF-16 pads with a zero byte on one side.
    for padding, encoding in ((data[1::2], "utf-16-le"), (data[::2], "utf-16-be")):
        if padding.count(0) * 2 > len(padding):
            return encoding
    return None


def _mostly_utf8(data: bytes) -> bool:
    """If so, one stray byte must not make all its other letters be read in a code page."""
    text = data.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad >= bad


def _decode(data: bytes, file: str) -> Decoded:
    marked = _encoding(data)
    encodings = [marked] if marked else ["utf-8"] if _mostly_utf8(data) else ["utf-8", "cp1252"]
    line = 1
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            continue
        if "\0" in text:
            raise InputError("this is not a text file: it holds zero bytes", file, 1)
        return Decoded(plain_lines(text), encoding == "cp1252")
    expected = "UTF-8, UTF-16 or Windows-1252" if len(encodings) > 1 else encodings[0].upper()
    raise InputError(f"the text's encoding is not {expected}; save it as UTF-8", file, line)


def plain_lines(text: str) -> str:
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
