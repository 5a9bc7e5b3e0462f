"""The `zxv` command. Each subcommand is a module here, with `configure` and `run`."""

import argparse
import difflib
import gc
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from verifier import __version__
from verifier.cli.output import complain, drop_output, emit, prepare_streams
from verifier.errors import InputError, Undecided, fault

# Each command's name, which is also its module's, and its line in `zxv --help`.
COMMANDS = {
    "verify": "the gate: check every rule and replay every proof",
    "check": "decide whether rules are sound",
    "replay": "replay proofs through the kernel",
    "why": "list all that a result rests on",
    "add": "check a file of rules, then file it in a folder",
    "compare": "decide whether two diagram files are equal",
    "convert": "turn other tools' files into YAML, and YAML into theirs",
    "diff": "give a diagram's derivative as one diagram",
    "integrate": "give a diagram's mean over an angle as one diagram",
    "variance": "give the exact variance of a circuit's gradient",
    "scan": "fit and plot how that variance decays with the number of qubits",
    "show": "draw a rule, a proof or a diagram, as SVG or TikZ",
    "report": "write a static site of verdicts, pictures and proofs",
    "recheck": "check saved certificates with the kernel alone",
    "init": "start a repository with one rule, one proof and a CI workflow",
    "schema": "print the JSON Schema of rule files, for editors",
}

_EPILOG = """\
`zxv COMMAND --help` lists a command's options.
Exit status: 2 for an error or nothing to check, else 1 if anything is unsound or failed,
else 3 if anything is unknown, else 0."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        raise InputError(message)


def _parse(argv: list[str]) -> argparse.Namespace:
    name = argv[0] if argv else ""
    if name in COMMANDS:
        # A parser of its own, as argparse's subparsers cannot mix options with paths.
        command = _Parser(prog=f"zxv {name}", description=COMMANDS[name])
        import_module(f"verifier.cli.{name}").configure(command)
        command.set_defaults(command=name)
        mixed = "--" not in argv  # which the mixing parser mishandles before Python 3.13
        return (command.parse_intermixed_args if mixed else command.parse_args)(argv[1:])
    parser = _Parser(
        prog="zxv",
        description="An exact rule checker and proof replayer for the algebraic ZX-calculus.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"zxv {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", title="commands")
    for command_name, summary in COMMANDS.items():
        commands.add_parser(command_name, help=summary)
    if likely := difflib.get_close_matches(name, COMMANDS, 1):
        parser.error(f"there is no command {name!r}; did you mean {likely[0]}?")
    parser.parse_args(argv)
    parser.print_help(sys.stderr)
    raise InputError("a command is needed")


def _asked_format(argv: list[str]) -> str:
    """The format asked for, even on a command line that does not parse."""
    asked = "text"
    for before, word in zip(["", *argv], argv, strict=False):
        if word == "--json" or word.startswith("--format=") or before == "--format":
            asked = word.removeprefix("--format=").removeprefix("--")
    return asked


def _refuse(error: InputError | Undecided, argv: list[str]) -> int:
    """A program that asked for a format gets that format, even when nothing could be checked."""
    from verifier.report import exit_status
    from verifier.results import Result

    if isinstance(error, InputError):
        result = Result(error.file or "zxv", "rule", error.file, error.line, "error", error.cause)
    else:
        result = Result("zxv", "rule", None, None, "unknown", str(error))
    if (asked := _asked_format(argv)) in ("json", "junit", "github"):
        emit(import_module(f"verifier.report.{asked}").render([result]))
    complain(str(error))
    return exit_status([result])


def _terminated(number: int, _frame: object) -> NoReturn:
    raise SystemExit(128 + number)  # so that workers are stopped and drafts removed


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else list(argv)
    prepare_streams()
    # We use processes, not BLAS threads, which slow NumPy's import and make forking unsafe.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000)  # nearly all that we build is immutable, with no cycles
    with suppress(ValueError):  # not in the main thread
        signal.signal(signal.SIGTERM, _terminated)
    try:
        args = _parse(argv)
        status = int(import_module(f"verifier.cli.{args.command}").run(args))
        if sys.stdout:
            sys.stdout.flush()
        return status
    except (InputError, Undecided) as error:
        return _refuse(error, argv)
    except KeyboardInterrupt:
        complain("interrupted")
        return 130
    except BrokenPipeError:
        drop_output()
        return 141
    except OSError as error:
        return _refuse(InputError(error.strerror or str(error), error.filename), argv)
    except Exception as error:
        if os.environ.get("ZXV_DEBUG"):
            raise
        # Python's own status for this would be 1, which means that a rule was refuted.
        return _refuse(InputError(f"{fault(error)}; ZXV_DEBUG=1 shows where"), argv)
