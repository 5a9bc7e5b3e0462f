"""docs/limits.md states every limit. After changing one, run: python tests/test_limits_page.py"""

import re
from pathlib import Path

from verifier import limits

PAGE = Path(__file__).resolve().parents[1] / "docs" / "limits.md"
VALUES = {name: value for name, value in vars(limits).items() if name.isupper()}


def test_the_page_lists_every_limit_with_its_value():
    rows = re.findall(r"(?m)^\| `(\w+)` \| (\S+) \| \S", PAGE.read_text(encoding="utf-8"))
    assert dict(rows) == {name: f"{value:,}" for name, value in VALUES.items()}, __doc__


def write_table():
    """Keeps each row's wording. A new row starts from the constant's comment."""
    page = PAGE.read_text(encoding="utf-8")
    source = Path(limits.__file__).read_text(encoding="utf-8")
    words = dict(re.findall(r"(?m)^(\w+) = .*?# (.*)", source))
    words |= re.findall(r"(?m)^\| `(\w+)` \| \S+ \| (.*) \|$", page)
    rows = "".join(f"| `{name}` | {n:,} | {words.get(name, '')} |\n" for name, n in VALUES.items())
    PAGE.write_text(re.sub(r"(?m)(^\| `.*\n)+", lambda _: rows, page), encoding="utf-8")


if __name__ == "__main__":
    write_table()
