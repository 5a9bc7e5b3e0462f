"""The line counts in docs/trust.md are right to within a tenth. Run this file to renew them."""

import ast
import re
from pathlib import Path
from typing import get_args

import pytest

from verifier.kernel.certificate import Law

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs" / "trust.md"
ROW = re.compile(r"^\| (`[^|]*`) \|([^|]*)\| ([\d,]+) \| ([\d,]+) \|$", re.MULTILINE)


def counts(cell):
    """All the lines of the files that a cell names, and those that are code."""
    patterns = re.findall(r"`([^`]*)`", cell)
    found = [[*(ROOT / "verifier").glob(p + "*.py" * p.endswith("/"))] for p in patterns]
    assert all(found), cell
    texts = [file.read_text(encoding="utf-8") for files in found for file in files]
    return sum(len(text.splitlines()) for text in texts), sum(map(code_lines, texts))


def code_lines(text):
    lines = dict(enumerate(text.splitlines(), 1))
    for node in ast.walk(ast.parse(text)):
        is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        if is_docstring or isinstance(node, ast.Import | ast.ImportFrom):
            lines |= dict.fromkeys(range(node.lineno, node.end_lineno + 1), "")
    return sum(line.strip()[:1] not in ("", "#") for line in lines.values())


def rows():
    return ROW.findall(PAGE.read_text(encoding="utf-8"))


@pytest.mark.parametrize("row", rows(), ids=lambda row: row[0])
def test_a_count_is_current(row):
    stated = [int(number.replace(",", "")) for number in row[2:]]
    assert stated == pytest.approx(counts(row[0]), rel=0.1), f"run python {__file__}"


def test_the_page_has_each_trusted_package_and_each_law():
    assert {"`diagram/`", "`logic/`", "`semantics/`", "`kernel/`"} <= {row[0] for row in rows()}
    page = PAGE.read_text(encoding="utf-8")
    assert [law for law in get_args(Law) if f"| `{law.__name__}` |" not in page] == []


if __name__ == "__main__":
    text = ROW.sub(
        lambda row: "| {} |{}| {:,} | {:,} |".format(row[1], row[2], *counts(row[1])),
        PAGE.read_text(encoding="utf-8"),
    )
    PAGE.write_text(text, encoding="utf-8")
