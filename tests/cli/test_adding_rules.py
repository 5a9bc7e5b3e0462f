"""`zxv add` files what holds, whole, and changes nothing otherwise."""

import errno
import json
import os
from pathlib import Path

import pytest
from running_zxv import ILL_FORMED, SOUND, UNKNOWN, UNSOUND, write, zxv

from verifier.gate import filing

pytestmark = pytest.mark.usefixtures("in_empty_folder")
OTHER = "left: H(x, m) H(m, y)\nright: Id(x, y)\n"


def filed(folder="rules"):
    return {path.name: path.read_text("utf-8") for path in Path(folder).glob("*")}


def test_a_sound_rule_is_filed_as_written_and_only_once():
    text = "# A comment.\nname: wire\n" + SOUND
    ran = zxv("add", write("draft.yaml", text), "--to", "deep/rules", "--json")
    assert (ran.status, filed("deep/rules")) == (0, {"wire.yaml": text})
    assert json.loads(ran.out)["file"] == "deep/rules/wire.yaml"
    again = zxv("add", "draft.yaml", "--to", "deep/rules")
    assert (again.status, "already in" in again.out, len(filed("deep/rules"))) == (0, True, 1)


@pytest.mark.parametrize(("text", "status"), [(UNSOUND, 1), (ILL_FORMED, 2), (UNKNOWN, 3), ("", 2)])
def test_one_entry_that_does_not_hold_changes_nothing(text, status):
    ran = zxv("add", write("draft.yaml", text and f"name: a\n{SOUND}---\nname: b\n{text}"))
    assert (ran.status, os.listdir()) == (status, ["draft.yaml"])


def test_a_taken_name_is_refused():
    write("rules/old.yaml", "name: wire\n" + OTHER)
    ran = zxv("add", write("draft.yaml", "name: wire\n" + SOUND))
    assert (ran.status, list(filed())) == (2, ["old.yaml"])
    assert "a different rule has this name, at rules/old.yaml:1" in ran.out


def test_a_taken_file_is_kept():
    write("rules/wire.yaml", "name: other\n" + OTHER)
    assert zxv("add", write("draft.yaml", "name: wire\n" + SOUND)).status == 0
    assert filed() == {"wire.yaml": "name: other\n" + OTHER, "wire-2.yaml": "name: wire\n" + SOUND}


@pytest.mark.parametrize("name", ["../../out", "/tmp/out", ".hidden", "nul", "x" * 400])
def test_no_name_leads_out_of_the_folder_or_out_of_sight(name):
    assert zxv("add", write("draft.yaml", f"name: {name}\n{SOUND}")).status == 0
    assert zxv("check", "rules", "--json").verdicts == [(name, "sound")]


@pytest.mark.parametrize("file", ["my rule (1).yaml", "notes.txt"])
def test_rules_named_after_their_file_keep_their_names(file):
    ran = zxv("add", "--json", write(file, f"{SOUND}---\n{OTHER}"))
    assert (ran.status, zxv("check", "rules", "--json").verdicts) == (0, ran.verdicts)


def test_the_folders_definitions_can_be_used():
    write("rules/f.yaml", "defines: F(x, y)\nis: H(x, y)\n")
    assert zxv("add", write("r.yaml", "left: F(x, m) F(m, y)\nright: Id(x, y)\n")).status == 0
    assert zxv("verify", "rules").status == 0


@pytest.mark.parametrize("links", [True, False], ids=["hard links", "no hard links"])
def test_a_file_that_appears_meanwhile_is_not_overwritten(links, monkeypatch):
    def link(*names, real=os.link):
        write("rules/wire.yaml", "theirs")
        if not links:
            raise PermissionError
        real(*names)

    monkeypatch.setattr(os, "link", link)
    assert (zxv("add", write("wire.yaml", SOUND)).status, filed()) == (2, {"wire.yaml": "theirs"})


def test_a_full_disk_leaves_no_part_of_a_file(monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    ran = zxv("add", write("wire.yaml", SOUND))
    assert (ran.status, filed(), "no space left" in ran.err) == (2, {}, True)


def test_what_is_filed_is_what_was_checked(monkeypatch):
    def run(*arguments, real=filing.run):
        write("wire.yaml", UNSOUND)
        return real(*arguments)

    monkeypatch.setattr(filing, "run", run)
    ran = zxv("add", write("wire.yaml", SOUND))
    assert (ran.status, filed(), "changed" in ran.err) == (2, {}, True)


def test_another_tools_rule_is_filed_in_the_notation():
    pyzx = pytest.importorskip("pyzx")
    twice, never = pyzx.Circuit(1), pyzx.Circuit(1)
    twice.add_gates("NOT NOT", 0)
    sides = {"lhs_graph": twice.to_graph().to_json(), "rhs_graph": never.to_graph().to_json()}
    assert zxv("add", write("r.zxr", json.dumps({"name": "flip", **sides}))).status == 0
    assert zxv("check", "rules/flip.yaml", "--json").verdicts == [("flip", "sound")]
    assert "already in" in zxv("add", "r.zxr").out
