"""Input that is built to be huge, through the real command, with capped memory and CPU time."""

import json
import subprocess
import sys

import pytest

resource = pytest.importorskip("resource")

DEEP = 100_000
ALIASES = "".join(f"  a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(30))
DOUBLING = "".join(f"  a{n + 1}: sin(a{n}) + cos(a{n})\n" for n in range(60))
FAMILIES = "".join(f"defines: F{n + 1}(x)\nis: F{n}(x)\n---\n" for n in reversed(range(300)))


def equation(left, right="Scalar[2]"):
    return f"left: {left}\nright: {right}\n"


# All are false or ill-formed. Each has what the refusal must mention.
HOSTILE = {
    "tower": (equation("Scalar[9^9^9^9]"), "exponent|power|large"),
    "tower-index": (equation("Z(w[1..9^9^9^9])", "X(w[1..9^9^9^9])"), "exponent|power|large"),
    "range": (equation("Z(w[1..10^9])", "X(w[1..10^9])"), "longer|more than"),
    "copies": (equation("each i in 1..10^9 { Scalar[2] }"), "longer|more than"),
    "digits": (equation("Scalar[1e999999999]"), "digits"),
    "brackets": (equation("Scalar[" + "(" * DEEP + "1" + ")" * DEEP + "]"), "nested"),
    "signs": (equation("Scalar[" + "2^" * DEEP + "1]"), "nested"),
    "yaml-lists": (equation("[" * DEEP + "]" * DEEP), "nested"),
    "yaml-tables": (equation("{a: " * DEEP + "}" * DEEP), "nested"),
    "yaml-bullets": ("- " * DEEP + "a", "nested"),
    "aliases": (equation("Z(x)") + "about:\n  a0: &a0 lol\n" + ALIASES, "aliases"),
    "abbreviations": (equation("Scalar[a60]") + "let:\n  a0: pi\n" + DOUBLING, "parts"),
    "families": (FAMILIES + "defines: F0(x)\nis: Z(x)\n", "deep"),
    "root": (equation("Z[pi/1000000007](x)", "Z(x)"), ""),
}


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    for name, (text, _) in HOSTILE.items():
        (folder / f"{name}.yaml").write_text(text)
    (folder / "zz-good.yaml").write_text(equation("Z()"))
    command = [sys.executable, "-m", "verifier", "verify", "--json", "--jobs=1", ".", "/dev/zero"]
    done = subprocess.run(command, cwd=folder, preexec_fn=cap, capture_output=True, timeout=300)
    assert (done.returncode, done.stderr) == (2, b"")
    # For each file, the first result that does not merely point to another entry's error.
    own = [r for r in json.loads(done.stdout)["results"] if "has an error" not in r["message"]]
    return {result["file"]: result for result in reversed(own)}


@pytest.mark.parametrize("name", HOSTILE)
def test_it_is_refused_for_its_own_reason(name, results):
    result = results[f"{name}.yaml"]
    assert result["verdict"] in ("error", "unknown", "unsound")
    if result["verdict"] != "unsound":
        assert any(word in result["message"] for word in HOSTILE[name][1].split("|"))
        assert "worker" not in result["message"]
    assert len(result["message"]) < 1000


def test_an_endless_file_is_refused(results):
    assert "larger than" in results["/dev/zero"]["message"]


def test_the_good_rule_beside_them_is_still_checked(results):
    assert results["zz-good.yaml"]["verdict"] == "sound"
