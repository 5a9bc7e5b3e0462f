"""Runs the examples in README.md and docs/, each page in a folder and a process of its own.

A ```python block must run. A block whose first line is `# file: NAME` is saved under that name.
In a ```console block each `$ zxv …` line is run, and the lines after it must appear in its output,
in order; `...` stands for anything. `$ echo $?` shows the last exit status.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^\1```", re.MULTILINE | re.DOTALL)


def blocks(text):
    for match in FENCE.finditer(text):
        body = re.sub(f"(?m)^{match[1]}", "", match[3])
        yield match[2], body, text.count("\n", 0, match.start(3))


def missing_line(shown, output):
    """The first shown line that is not in the output. Spacing and wrapping do not count."""
    rest = " ".join(output.split())
    for line in shown:
        for part in line.split("..."):
            part = " ".join(part.split())
            if part not in rest:
                return line
            rest = rest[rest.index(part) + len(part) :]
    return None


def run_console(body):
    status = 0
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE):
        if command.strip() == "echo $?":
            assert shown.strip() == str(status), f"the exit status was {status}"
            continue
        assert command.startswith("zxv "), f"use an sh block for what is not to be run: {command}"
        line = f"{shlex.quote(sys.executable)} -m verifier {command[4:]}"
        done = subprocess.run(
            line, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
        )
        status, report = done.returncode, f"$ {command}\n{done.stdout}"
        assert "Traceback" not in done.stdout, report
        assert status == 0 or shown.strip(), f"it fails, and the page does not show it:\n{report}"
        lacking = missing_line(shown.splitlines(), done.stdout)
        assert lacking is None, f"{lacking!r} is not in the output of\n{report}"


def run_page(page):
    namespace = {"__name__": "__main__"}
    for language, body, line in blocks(page.read_text(encoding="utf-8")):
        if saved := re.match(r"[#%/]+ file: (\S+)\n", body):
            path = Path(saved[1])
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(body, encoding="utf-8")
        elif language == "python":
            exec(compile("\n" * line + body, str(page), "exec"), namespace)
        elif language == "console":
            run_console(body.replace("\\\n", ""))


def run_apart(page, folder):
    environment = {**os.environ, "COLUMNS": "200", "NO_COLOR": "1", "PYTHONUTF8": "1"}
    environment.pop("GITHUB_ACTIONS", None)
    return subprocess.run(
        [sys.executable, __file__, str(page)],
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=900,
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_as_shown(page, tmp_path):
    done = run_apart(page, tmp_path)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"`[^`]*`", "", FENCE.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!\w+:|#)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_command_and_public_name_is_documented():
    import verifier
    from verifier.cli import COMMANDS

    commands, api = ((ROOT / "docs" / p).read_text("utf-8") for p in ("commands.md", "python.md"))
    assert [name for name in COMMANDS if f"`zxv {name}" not in commands] == []
    assert [name for name in verifier.__all__ if not re.search(f"`{name}[`(]", api)] == []


@pytest.mark.parametrize(
    ("example", "complaint"),
    [
        ("```python\nx = 1\n```\n```python\nx / 0\n```\n", "ZeroDivisionError"),
        ("```console\n$ zxv --version\nzxv ... banana\n```\n", "is not in the output"),
        ("```console\n$ zxv no-such-command\n```\n", "the page does not show it"),
        ("```console\n$ zxv --version\n$ echo $?\n1\n```\n", "the exit status was 0"),
    ],
)
def test_a_wrong_example_is_caught(example, complaint, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(example)
    assert complaint in run_apart(page, tmp_path).stderr


if __name__ == "__main__":
    run_page(Path(sys.argv[1]))
