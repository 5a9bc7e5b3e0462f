"""Running `zxv` in a test, in the working folder."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple

from verifier.cli import main

SOUND = "left: Z(x, y)\nright: Id(x, y)\n"
UNSOUND = "params: {a: real}\ninputs: x\noutputs: y\nleft: Z[a](x, y)\nright: X[a](x, y)\n"
UNKNOWN = "left: Scalar[9^9^9^9]\nright: Scalar[1]\n"
ILL_FORMED = "left: Z(x, y)\nrihgt: Id(x, y)\n"


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def results(self):
        return json.loads(self.out)["results"]

    @property
    def verdicts(self):
        return [(result["name"], result["verdict"]) for result in self.results]


def zxv(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = main(list(map(str, arguments)))
    return Ran(status, out.getvalue(), err.getvalue())


def write(name, text):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(dedent(text), encoding="utf-8")
    return name
