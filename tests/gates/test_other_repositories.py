"""`zxv init`, the workflow, the action, the hook and the pytest plugin, from green to red."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
import yaml

from verifier.cli import main
from verifier.cli.init import WORKFLOW, remote_source

ROOT = Path(__file__).resolve().parents[2]
RULE = Path("rules/flipped-box.yaml")


@pytest.fixture
def repository(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["init"]) == 0
    capsys.readouterr()
    return tmp_path


def spoil():
    RULE.write_text(RULE.read_text("utf-8").replace("right: Scalar[a] ", "right: "), "utf-8")


def shell(script, **variables):
    """Runs a step as GitHub's runner does, with `zxv` in the place where the action puts it."""
    zxv = Path(".runner/zxv/bin/zxv").resolve()
    zxv.parent.mkdir(parents=True, exist_ok=True)
    zxv.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m verifier "$@"\n')
    zxv.chmod(0o755)
    path = f"{zxv.parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "RUNNER_TEMP": str(zxv.parents[2]), **variables}
    command = ["bash", "-eo", "pipefail", "-c", script]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)


def test_the_new_repository_fits_the_schema_that_it_names(repository, capsys):
    assert main(["schema"]) == 0
    printed = json.loads(capsys.readouterr().out)
    for file in (RULE, Path("proofs/flipped-box.yaml")):
        text = file.read_text("utf-8")
        named = file.parent / re.match(r"# yaml-language-server: \$schema=(\S+)", text)[1]
        assert json.loads(named.read_text()) == printed
        jsonschema.validate(yaml.safe_load(text), printed)


def test_init_overwrites_nothing(repository, capsys):
    RULE.write_text("mine")
    Path(WORKFLOW).unlink()
    assert main(["init", "--source", 'git+https://example.org/a"b']) == 0
    assert RULE.read_text() == "mine"
    assert f"kept    {RULE}" in capsys.readouterr().out
    workflow = yaml.safe_load(Path(WORKFLOW).read_text())
    assert workflow["env"]["ZXV_SOURCE"] == 'git+https://example.org/a"b'


def test_init_into_a_file_is_an_error(repository, capsys):
    assert main(["init", str(RULE)]) == 2
    assert "cannot be written" in capsys.readouterr().err


GIT = {"vcs_info": {"vcs": "git", "commit_id": "abc"}}


@pytest.mark.parametrize(
    ("record", "source"),
    [
        ({"url": "https://example.org/z.git", **GIT}, "git+https://example.org/z.git@abc"),
        ({"url": "ssh://git@example.org/z", **GIT}, "git+ssh://git@example.org/z@abc"),
        ({"url": "https://example.org/z.whl", "archive_info": {}}, "https://example.org/z.whl"),
        ({"url": "https://token@example.org/z", **GIT}, None),
        ({"url": "https://example.org/z.whl?token=1"}, None),
        ({"url": "file:///home/z", **GIT}, None),
        ({}, None),
    ],
)
def test_the_workflow_installs_from_where_pip_did(record, source):
    assert remote_source(json.dumps(record)) == source


def test_the_workflow_goes_from_green_to_red(repository):
    *_, install, verify = yaml.safe_load(Path(WORKFLOW).read_text())["jobs"]["verify"]["steps"]
    unfilled = shell(install["run"], ZXV_SOURCE="")
    assert unfilled.returncode != 0
    assert "fill in ZXV_SOURCE" in unfilled.stderr
    assert shell(verify["run"]).returncode == 0
    spoil()
    red = shell(verify["run"])
    assert red.returncode == 1
    assert f"::error file={RULE},line=2" in red.stdout


def test_the_action_takes_its_inputs_as_text(repository):
    steps = yaml.safe_load((ROOT / "action.yml").read_text())["runs"]["steps"]
    assert not any("${{" in step.get("run", "") for step in steps)
    script = steps[-1]["run"]
    Path("rules").rename("my $(touch ran) rules")
    green = shell(script, ZXV_PATHS="my $(touch ran) rules\nproofs\n", ZXV_OPTIONS="--jobs 1")
    assert green.returncode == 0, green.stdout + green.stderr
    assert not Path("ran").exists()
    assert shell(script, ZXV_PATHS="\n", ZXV_OPTIONS="").returncode == 2


def test_the_hook_verifies_the_whole_repository(repository):
    (hook,) = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    assert re.search(hook["files"], str(RULE))
    spoil()
    red = shell(shlex.join([*hook["entry"].split(), *hook["args"]]))
    assert (red.returncode, "unsound" in red.stdout) == (1, True)


def run_pytest(*options):
    command = [sys.executable, "-m", "pytest", "-p", "verifier.pytest_plugin", "-v", *options]
    environment = {**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)


def test_the_plugin_makes_each_entry_a_test_only_when_asked(repository):
    assert run_pytest().returncode == pytest.ExitCode.NO_TESTS_COLLECTED
    Path("rules/wrong.yaml").write_text("left: Z(x)\nright: X(x)\n---\nname: slip\n")
    output = run_pytest("--zxv=rules", "--zxv=proofs").stdout
    assert "rules/flipped-box.yaml::rule[flipped-box] PASSED" in output
    assert "proofs/flipped-box.yaml::proof[flipped-box] PASSED" in output
    assert "rules/wrong.yaml::rule[wrong] FAILED" in output
    assert "a rule needs 'left'" in output
    Path("pytest.ini").write_text("[pytest]\nzxv_paths = rules proofs\n")
    assert "2 passed, 2 deselected" in run_pytest("-k", "flipped").stdout
