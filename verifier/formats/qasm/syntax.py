"""The statements of an OpenQASM program, from the reference parser."""

import io
import re
from collections.abc import Sequence
from contextlib import redirect_stderr
from typing import Any

from antlr4 import BailErrorStrategy, CommonTokenStream, InputStream, PredictionMode
from antlr4.error.Errors import ParseCancellationException
from openqasm3 import ast, parser

from verifier import limits
from verifier.errors import InputError
from verifier.formats.text import plain_lines

# What word processors and web pages make of OpenQASM's signs.
_TYPED = str.maketrans("“”‘’−–×\u00a0\u202f\u2009\u3000\f", "\"\"''--*     ", "\u200b\ufeff\x1a")


def uncommented(text: str) -> str:
    """With every line where it was."""
    return re.sub(r"//.*|/\*(?s:.*?)(\*/|\Z)", lambda found: "\n" * found[0].count("\n"), text)


def statements(text: str) -> Sequence[ast.QASMNode]:
    text = plain_lines(text).translate(_TYPED)
    if not uncommented(text).strip():
        return []  # the parser fails on a program without a token
    try:
        with redirect_stderr(io.StringIO()):  # ANTLR prints what it also raises
            return (_quickly(text) or parser.parse(text)).statements
    except parser.QASM3ParsingError as error:
        cause, line = re.sub(r"^L\d+(:C\d+)?: ", "", str(error)), getattr(error, "line", None)
        inner = error.__cause__.args[0] if error.__cause__ and error.__cause__.args else None
        if token := getattr(inner, "offendingToken", None):
            cause, line = f"unexpected {token.text[:30]!r}", token.line
        raise InputError(f"not valid OpenQASM 3: {cause}", line=line) from None
    except ValueError:  # from `int`
        raise InputError(f"a number has more than {limits.DIGITS} digits") from None


def _quickly(text: str) -> ast.Program | None:
    """The reference grammar in ANTLR's SLL mode, which is about twenty times faster.

    That gives the same tree as the full mode, or else fails. `parse` then has the last word.
    """
    generated: Any = parser
    with redirect_stderr(complaints := io.StringIO()):
        reader = generated.qasm3Parser(CommonTokenStream(generated.qasm3Lexer(InputStream(text))))
        reader._errHandler = BailErrorStrategy()
        reader._interp.predictionMode = PredictionMode.SLL
        try:
            tree = reader.program()
        except ParseCancellationException:
            return None
    if complaints.getvalue():  # the lexer has skipped something
        return None
    program: ast.Program = generated.QASMNodeVisitor().visitProgram(tree)
    return program if program.version in (None, "3", "3.0", "3.1") else None
