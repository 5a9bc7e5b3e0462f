"""Standard output and error as they come: terminals, narrow encodings, pipes closed early."""

import io
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

    from verifier.report.text import Line

_PATIENCE = 1.0  # seconds of work before a progress bar is worth showing
_REFRESH = 0.1


def prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def drop_output() -> None:
    """The reader has gone. Python would complain of that again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def emit(text: str) -> None:
    """Print a report. A reader that leaves early does not change the exit status."""
    try:
        print(text, flush=True)
    except BrokenPipeError:
        drop_output()


def complain(message: str) -> None:
    from verifier.report import visible

    print("zxv: " + "\n  ".join(map(visible, message.split("\n"))), file=sys.stderr)


def emit_lines(lines: "list[Line]") -> None:
    """In colour on a terminal. Elsewhere rich is not even imported."""
    if not (sys.stdout and sys.stdout.isatty() or os.environ.get("FORCE_COLOR")):
        from verifier.report.text import unstyled

        emit(unstyled(lines))
        return
    from rich.console import Console
    from rich.text import Text

    console = Console(highlight=False)
    shown = []
    for line in lines:
        text = Text.assemble(*line)
        # What is wrapped goes on under the line's last part, which is the one that can be long.
        head, tail = Text.assemble(*line[:-1]), Text.assemble(*line[-1:])
        room = console.width - head.cell_len
        if text.cell_len <= console.width or room < 30:
            shown.append(text)
            continue
        first, *rest = tail.wrap(console, room)
        shown += [head + first, *(Text(" " * head.cell_len) + part for part in rest)]
    with console.capture() as captured:
        console.print(Text("\n").join(shown), soft_wrap=True, end="")
    emit(captured.get())


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """Draws on standard error, if that is a terminal, once a run has proved long."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return
    bar = None
    due = time.monotonic() + _PATIENCE

    def advance(done: int, total: int) -> None:
        nonlocal bar, due
        if time.monotonic() >= due:
            due = time.monotonic() + _REFRESH
            bar = bar or _new_bar()
            bar.update(bar.task_ids[0], completed=done, total=total)
            bar.start()
            bar.refresh()

    try:
        yield advance
    finally:
        if bar:
            bar.stop()


def _new_bar() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    # No refreshing thread: it would make forking unsafe.
    bar = Progress(
        "checking",
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.add_task("")
    return bar
