"""The two ways in which the verifier declines: bad input, and a question beyond its reach."""


class InputError(Exception):
    """Input that is unreadable or ill-formed. Its verdict is `error`."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{place}: {self.cause}" if self.file else self.cause


class Undecided(Exception):
    """A fair question that is past a limit or beyond the method. Its verdict is `unknown`."""


def fault(error: Exception) -> str:
    """What to tell a user of an exception that is neither of these."""
    if isinstance(error, MemoryError):
        return "ran out of memory"
    return f"stopped by a fault in zx-verifier ({type(error).__name__}: {error})"
