"""`zxv` as a process: what it imports, signals, terminals, pipes and `--watch`."""

import os
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from running_zxv import SOUND, UNSOUND, write

from verifier.cli import COMMANDS

pytestmark = [
    pytest.mark.usefixtures("in_empty_folder"),
    pytest.mark.skipif(sys.platform != "linux", reason="needs fork, /proc and a terminal"),
]
ZXV = [sys.executable, "-m", "verifier"]
# Each worker leaves a file named for its process, and then never finishes.
STUCK = """
import os, sys, time
from verifier.cli import main
from verifier.gate import jobs
jobs.decide_statement = lambda *_: (open(f"{os.getpid()}.pid", "w"), time.sleep(600))
sys.exit(main(["check", "--jobs=2", "."]))
"""


@contextmanager
def started(command, **streams):
    def as_from_a_shell():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    process = subprocess.Popen(
        command, start_new_session=True, preexec_fn=as_from_a_shell, **streams
    )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def read_until(descriptor, wanted):
    seen = b""
    while wanted not in seen:
        assert select.select([descriptor], [], [], 60)[0], seen
        seen += (more := os.read(descriptor, 4096))
        assert more, seen
    return seen


def is_running(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    return False


def test_no_help_imports_a_heavy_library():
    script = f"""
import contextlib, sys
from verifier.cli import main
for command in [[], *([name] for name in {list(COMMANDS)})]:
    with contextlib.suppress(SystemExit):
        main([*command, "--help"])
    assert not {{"sympy", "z3", "numpy"}} & set(sys.modules), command
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stderr, done.stdout.count("usage: zxv")) == ("", len(COMMANDS) + 1)


@pytest.mark.parametrize(
    ("send", "number", "status"),
    [(os.killpg, signal.SIGINT, 130), (os.kill, signal.SIGTERM, 143), (os.kill, 9, -9)],
    ids=["Ctrl-C", "terminated", "killed"],
)
def test_stopping_it_leaves_no_process_behind(send, number, status):
    write("a.yaml", SOUND), write("b.yaml", SOUND)
    with started([sys.executable, "-c", STUCK], stderr=subprocess.PIPE) as process:
        until(lambda: len(list(Path().glob("*.pid"))) == 2)
        send(process.pid, number)
        assert process.wait(60) == status
        until(lambda: not any(is_running(file.stem) for file in Path().glob("*.pid")))
        assert b"Traceback" not in process.stderr.read()


def test_a_long_run_shows_a_progress_bar_on_the_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    write("a.yaml", SOUND), write("b.yaml", SOUND)
    ours, theirs = os.openpty()
    with started([sys.executable, "-c", STUCK], stderr=theirs):
        assert b"checking" in read_until(ours, b"0/2")
    os.close(ours), os.close(theirs)


def test_watching_checks_again_on_each_save():
    write("rules/a.yaml", UNSOUND)
    with started([*ZXV, "check", "--watch", "rules"], stdout=subprocess.PIPE) as process:
        read_until(process.stdout.fileno(), b"1 unsound")
        write("rules/a.yaml", SOUND)
        read_until(process.stdout.fileno(), b"1 sound")
        write("rules/b.yaml", SOUND)
        read_until(process.stdout.fileno(), b"2 sound")
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130


def test_a_reader_that_leaves_early_does_not_change_the_status():
    reading, writing = os.pipe()
    os.close(reading)
    command = [*ZXV, "check", write("a.yaml", UNSOUND)]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


def test_greek_letters_survive_an_ascii_terminal(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    done = subprocess.run(
        [*ZXV, "check", write("a.yaml", "name: α\n" + SOUND)], capture_output=True
    )
    assert (done.returncode, rb"\u03b1" in done.stdout) == (0, True)
