"""Files as people save them, and folders as they keep them."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest

from verifier import limits
from verifier.diagram.rules import Rule
from verifier.formats.loading import find_files, load, loads

CLEAN = """- name: my-rule
  about: Règle
  params: {μ: real}
  outputs: y
  left: >
    Z[-μ](y, m)
    Z[2*π](m)
  right: "Z[-μ](y)"
"""
WESTERN = CLEAN.replace("μ", "µ").replace("π", "pi")
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16-le": CLEAN.encode("utf-16-le"),
    "utf-16-be": CLEAN.encode("utf-16-be"),
    "utf-16-be-bom": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "cp1252": WESTERN.replace("[-", "[–").replace("*", "×").encode("cp1252"),
    "no-break spaces": CLEAN.replace(" ", "\u00a0").encode(),
    "zero-width": CLEAN.replace("left", "left\u200b").encode(),
    "micro": CLEAN.replace("μ", "µ", 1).encode(),
    "mathematical italic": CLEAN.replace("π", "𝜋").replace("-μ", "-𝜇").encode(),
    "minus": CLEAN.replace("-", "−").encode(),
    "en dash": CLEAN.replace("-", "–").encode(),
    "curly quotes": CLEAN.replace('"Z', "“Z").replace(')"', ")”").encode(),
    "end-of-file mark": CLEAN.encode() + b"\x1a",
}


def saved(folder, data, name="rule.yaml"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return path


def rule_named(name):
    return f"name: {name}\nleft: Z(x)\nright: Z(x)\n"


def outcomes(*paths):
    return [(entry.name, getattr(entry, "verdict", "read")) for entry in load(paths).entries]


def test_a_stray_byte_does_not_turn_utf8_into_a_code_page(tmp_path):
    (result,) = load([saved(tmp_path, CLEAN.encode() + b"# caf\xe9\n")]).entries
    assert (result.verdict, result.line, "UTF-8" in result.message) == ("error", 9, True)


def test_a_markdown_fence_is_named_as_the_cause():
    assert "Markdown fence" in loads(f"```yaml\n{CLEAN}```\n").entries[0].message


@pytest.mark.parametrize("form", SAVED)
def test_it_reads_as_the_clean_file_does(form, tmp_path):
    (rule,) = load([saved(tmp_path, SAVED[form])]).entries
    assert isinstance(rule, Rule), rule
    assert replace(rule, file="<text>") == loads(CLEAN).entries[0]
    assert rule.notes.about == "Règle"


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [
        (CLEAN.replace("è", "e").encode("cp1253"), 3, "code page"),
        (b"name: a\n\nabout: \x81\n", 3, "save it as UTF-8"),
        (b"\xef\xbb\xbfname: a\nabout: \xe9\n", 2, "is not UTF-8"),
        (CLEAN.encode("utf-16")[:-1], 8, "is not UTF-16"),
        (b"PK\x03\x04\x00\x00 and so on", 1, "not a text file"),
        (b"", 1, "holds no rule"),
        ("left: Scalar[2³]\nright: Scalar[23]", 1, "³"),
        ("params: {φ: real}\nleft: Z[ϕ](x)\nright: Z[φ](x)", 2, "ϕ"),
    ],
)
def test_what_is_ambiguous_is_not_guessed(data, line, cause, tmp_path):
    (result,) = load([saved(tmp_path, data)]).entries
    assert (result.verdict, result.line) == ("error", line)
    assert cause in result.message


def test_a_file_past_the_size_limit_is_refused(tmp_path, monkeypatch):
    path = saved(tmp_path, rule_named("a"))
    monkeypatch.setattr(limits, "FILE_BYTES", path.stat().st_size)
    assert outcomes(path) == [("a", "read")]
    monkeypatch.setattr(limits, "FILE_BYTES", path.stat().st_size - 1)
    assert "larger than" in load([path]).entries[0].message


def test_a_folder_is_walked_in_order_and_each_file_read_once(tmp_path):
    for name in ("b.yml", "a.yaml", "sub/c.YAML", ".git/d.yaml", ".e.yaml", "f.txt", "env/g.yaml"):
        saved(tmp_path, rule_named(name), name)
    saved(tmp_path, "", "env/pyvenv.cfg")
    (tmp_path / "sub/loop").symlink_to(tmp_path)
    (tmp_path / "sub/again.yaml").symlink_to(tmp_path / "a.yaml")
    read = [("a.yaml", "read"), ("b.yml", "read"), ("sub/c.YAML", "read")]
    assert outcomes(tmp_path, tmp_path / "b.yml", tmp_path / "sub") == read


def test_paths_that_give_nothing_are_errors_beside_the_rest(tmp_path):
    (tmp_path / "empty").mkdir()
    saved(tmp_path, rule_named("good"), "odd/good.yaml")
    (tmp_path / "odd/dangling.yaml").symlink_to("nowhere")
    (tmp_path / "odd/loop.yaml").symlink_to("loop.yaml")
    os.mkfifo(tmp_path / "odd/pipe.yaml")
    paths = [tmp_path / name for name in ("missing.yaml", "empty", "odd")]
    entries = load(paths).entries
    causes = {entry.name: getattr(entry, "message", "") for entry in entries}
    assert "no such file" in causes["missing"]
    assert "no rule files" in causes["empty"]
    assert "no such file" in causes["dangling"]
    assert "symbolic links" in causes["loop"]
    assert "not a regular file" in causes["pipe"]
    assert causes["good"] == ""
    assert load(find_files(paths)).entries == entries


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("site_name: Mine\nnav:\n  - index.md\nx: !!python/name:a.b\n", "skipped"),
        ("name: env\ndependencies: [python]\n", "skipped"),
        ("name: r\nlfet: Z(x)\nrihgt: Z(x)\n", "error"),
        ("name: r\nfirst: Z(x)\nsecond: Z(x)\n", "error"),
        ("name: r\nlefft: z(x)\n", "error"),
        ("porves: r\n", "error"),
        ("name: r\n", "error"),
        ("", "error"),
    ],
)
def test_other_tools_yaml_is_skipped_but_no_mistyped_rule_is(text, verdict, tmp_path):
    path = saved(tmp_path, text)
    assert outcomes(tmp_path)[0][1] == verdict
    assert outcomes(path)[0][1] == "error"


def test_files_that_need_nothing_of_the_library_do_not_read_it(tmp_path):
    script = (
        "import sys; from verifier.formats import library, loading\n"
        "loading.load(sys.argv[1:]); print(library._drafts.cache_info().misses)"
    )
    path = saved(tmp_path, rule_named("a") + "---\nproves: a\nsteps: [{by: S1}]")
    assert subprocess.check_output([sys.executable, "-c", script, path]).strip() == b"0"
