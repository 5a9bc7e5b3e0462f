"""The `zxv` command. Each subcommand is a module here, with `configure` and `run`."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from verifier import __version__
from verifier.errors import InputError, Undecided

# Each command's name, which is also its module's, and its line in `zxv --help`.
COMMANDS = {
    "check": "decide whether rules are sound",
}


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else list(argv)
    parser = argparse.ArgumentParser(prog="zxv")
    parser.add_argument("--version", action="version", version=f"zxv {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if argv[:1] == [name]:
            import_module(f"verifier.cli.{name}").configure(command)
    args = parser.parse_args(argv)
    try:
        return int(import_module(f"verifier.cli.{args.command}").run(args))
    except (InputError, Undecided) as error:
        print(f"zxv: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 3
