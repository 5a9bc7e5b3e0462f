"""Worker processes that can be stopped: a job that hangs or crashes takes no other with it.

The standard pools will not do: they cannot stop one running job, and one crash breaks them.
"""

import io
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

from verifier.errors import fault

Job = Callable[[], Any]

_BATCH_SECONDS = 0.03  # quick jobs go out in batches of about this much work
_BATCH_SIZE = 64
_LIFETIME = 1000  # jobs, after which a worker is replaced, so that its caches stay small
_START_SECONDS = 120  # for a new worker to start, which is not charged to its first job
_PULSE_SECONDS = 0.5
_PR_SET_PDEATHSIG = 1


@dataclass(frozen=True)
class Lost:
    """Stands for the answer of a job that gave none."""

    cause: str


def attempt(job: Job) -> Any:
    """A job's answer, in this process."""
    try:
        return job()
    except RecursionError:
        return Lost("too deeply nested to work on")
    except Exception as error:
        if os.environ.get("ZXV_DEBUG"):
            traceback.print_exc()
        return Lost(fault(error))


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Courier:
    """Pickles messages, sending what both ends already hold as its index."""

    def __init__(self, shared: Sequence[object]) -> None:
        indices = {id(held): index for index, held in enumerate(shared)}

        class Pickler(pickle.Pickler):
            def persistent_id(self, held: object) -> int | None:
                return indices.get(id(held))

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, index: int) -> object:
                return shared[index]

        self._pickler, self._unpickler = Pickler, Unpickler

    def pack(self, message: object) -> bytes:
        buffer = io.BytesIO()
        self._pickler(buffer, pickle.HIGHEST_PROTOCOL).dump(message)
        return buffer.getvalue()

    def unpack(self, data: bytes) -> Any:
        return self._unpickler(io.BytesIO(data)).load()


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is None:
        return
    if sys.platform == "linux":
        # The system's own signal also stops native code, which would starve a watching thread.
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            armed = ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL)) == 0
            if armed and os.getppid() == parent.pid:
                return

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _stops_deferred() -> Iterator[None]:
    """Hold back Ctrl-C and SIGTERM, so that neither meets a worker that is half started."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection, shared: Sequence[object]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops us
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
    _die_with_parent()
    with suppress(OSError):
        os.dup2(2, 1)  # nothing that a library prints may reach the report
    courier = _Courier(shared)
    with suppress(EOFError, OSError):
        pipe.send_bytes(b"")
        while True:
            for job in courier.unpack(pipe.recv_bytes()):
                pipe.send_bytes(courier.pack(attempt(job)))


@dataclass
class _Worker:
    process: BaseProcess
    pipe: Connection
    since: float  # when it began what it is doing
    started: bool = False
    queue: deque[int] = field(default_factory=deque)  # it is at work on the first
    batch: int = 1
    given: int = 0


def _context() -> Any:
    """Fork where that is safe, since it shares the modules and files already read."""
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    chosen = multiprocessing.get_start_method(allow_none=True)
    return multiprocessing.get_context("fork" if can_fork and chosen != "spawn" else "spawn")


def _crash(status: int | None) -> Lost:
    how = f"exit status {status}"
    if status is not None and status < 0:
        how = signal.strsignal(-status) or f"signal {-status}"
    return Lost(f"its worker process crashed or ran out of memory ({how})")


class Pool:
    """Up to `size` workers, started when needed. Each holds `shared` from its start."""

    def __init__(self, size: int, timeout: float | None, shared: Sequence[object] = ()) -> None:
        self._size, self._timeout, self._shared = size, timeout or float("inf"), shared
        self._courier = _Courier(shared)
        self._workers: list[_Worker] = []

    def close(self) -> None:
        with _stops_deferred():
            for worker in list(self._workers):
                self._stop(worker)

    def run(
        self, jobs: Sequence[Job], waiting: Callable[[], None] = lambda: None
    ) -> Iterator[tuple[int, Any]]:
        """Each job's index and answer, as they come. `waiting` is called now and then."""
        todo = deque(range(len(jobs)))
        while todo or any(worker.queue for worker in self._workers):
            self._hand_out(jobs, todo)
            busy = [worker for worker in self._workers if worker.queue]
            soonest = min(map(self._deadline, busy)) - time.monotonic()
            ready = wait([worker.pipe for worker in busy], min(max(soonest, 0), _PULSE_SECONDS))
            waiting()
            for worker in busy:
                if worker.pipe in ready:
                    try:
                        yield from self._receive(worker)
                    except (EOFError, OSError):
                        worker.process.join(1)
                        yield self._lose(worker, todo), _crash(worker.process.exitcode)
                elif time.monotonic() >= self._deadline(worker) and not worker.pipe.poll():
                    cause = f"timed out after {self._timeout:g} s; --timeout allows longer"
                    yield self._lose(worker, todo), Lost(cause)

    def _deadline(self, worker: _Worker) -> float:
        return worker.since + (self._timeout if worker.started else _START_SECONDS)

    def _hand_out(self, jobs: Sequence[Job], todo: deque[int]) -> None:
        # Only an idle worker is sent anything, so the two ends never both wait to write.
        for worker in [w for w in self._workers if w.given >= _LIFETIME and not w.queue]:
            self._stop(worker)
        idle = [worker for worker in self._workers if not worker.queue]
        while todo and (idle or len(self._workers) < self._size):
            worker = idle.pop() if idle else self._start()
            count = max(1, min(worker.batch, len(todo) // (2 * self._size)))
            worker.queue.extend(todo.popleft() for _ in range(count))
            worker.given += count
            with suppress(OSError):  # a dead worker is found when it is read from
                worker.pipe.send_bytes(self._courier.pack([jobs[i] for i in worker.queue]))
            worker.since = time.monotonic()

    def _receive(self, worker: _Worker) -> Iterator[tuple[int, Any]]:
        data = worker.pipe.recv_bytes()
        now = time.monotonic()
        taken, worker.since = now - worker.since, now
        if not worker.started:
            worker.started = True
            return
        if taken > _BATCH_SECONDS:
            worker.batch = 1
        elif taken * worker.batch < _BATCH_SECONDS:
            worker.batch = min(worker.batch + 1, _BATCH_SIZE)
        yield worker.queue.popleft(), self._courier.unpack(data)

    def _start(self) -> _Worker:
        context = _context()
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, self._shared), daemon=True)
        with _stops_deferred():
            process.start()
            self._workers.append(_Worker(process, ours, time.monotonic()))
        theirs.close()
        return self._workers[-1]

    def _lose(self, worker: _Worker, todo: deque[int]) -> int:
        """Stop a worker and put back the jobs that it had not begun. Returns the one it was at."""
        self._stop(worker)
        index = worker.queue.popleft()
        todo.extendleft(reversed(worker.queue))
        return index

    def _stop(self, worker: _Worker) -> None:
        worker.process.kill()
        worker.process.join()
        worker.pipe.close()
        self._workers.remove(worker)
