"""`zxv check` and `zxv verify` on rules: targets, reports and exit statuses."""

import json
import multiprocessing
import os
import time
from functools import partial
from xml.etree import ElementTree

import pytest
from running_zxv import ILL_FORMED, SOUND, UNKNOWN, UNSOUND, write, zxv

import verifier
from verifier.gate import jobs, pool

pytestmark = pytest.mark.usefixtures("in_empty_folder")
TEXTS = {"sound": SOUND, "unsound": UNSOUND, "unknown": UNKNOWN, "error": ILL_FORMED}


def files(*verdicts):
    return [write(f"{verdict}.yaml", TEXTS[verdict]) for verdict in verdicts]


@pytest.mark.parametrize("command", ["check", "verify"])
@pytest.mark.parametrize(
    ("verdicts", "status"),
    [("sound", 0), ("unknown sound", 3), ("unknown unsound", 1), ("error unsound sound", 2)],
)
def test_each_file_has_its_result_and_the_worst_gives_the_status(command, verdicts, status):
    ran = zxv(command, *files(*verdicts.split()), "--json")
    assert (ran.status, ran.verdicts) == (status, [(v, v) for v in verdicts.split()])


def test_the_json_has_the_documented_keys():
    ran = zxv("check", "--json", *files("sound", "unsound", "error"))
    sound, unsound, error = ran.results
    assert list(json.loads(ran.out)) == ["results"]
    assert list(sound) == ["name", "kind", "file", "line", "verdict", "message"]
    assert (sound["kind"], sound["file"], sound["line"]) == ("rule", "sound.yaml", 1)
    example = unsound["counterexample"]
    assert (list(example["values"]), sorted(example["entry"])) == (["a"], ["x", "y"])
    assert example["left"] != example["right"]
    assert (error["line"], "did you mean 'right'" in error["message"]) == (2, True)


def test_the_text_shows_the_place_the_counterexample_and_a_count():
    write("half.yaml", "\nleft: Scalar[2] Z(x, y)\nright: Id(x, y)\n")
    out = " ".join(zxv("check", "half.yaml", *files("sound")).out.split())
    assert out.startswith("unsound half half.yaml:2 ")
    assert "left 2 right 1 factor left = Scalar[2] right" in out
    assert out.endswith("1 sound, 1 unsound")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["check", "missing.yaml"], "no such file"),
        (["check", "suond.yaml"], "did you mean sound.yaml?"),
        (["check", "hopff"], "did you mean Hopf?"),
        (["check", "empty"], "nothing to check"),
        (["check", "--jobs", "many"], "number of processes"),
        (["check", "--timeout", "nan"], "number of seconds"),
        (["check", "--shard", "0/2"], "i from 1 to n"),
        (["check", "--bogus"], "--bogus"),
        (["chekc"], "did you mean check?"),
        (["replay", "S2"], "no proof"),
        (["why", "hopff"], "did you mean Hopf?"),
    ],
)
def test_a_mistake_is_an_error_in_the_format_asked_for(arguments, words):
    files("sound")
    os.mkdir("empty")
    ran = zxv(*arguments, "--json")
    (result,) = ran.results
    assert (ran.status, result["verdict"]) == (2, "error")
    assert words in result["message"]
    text = zxv(*arguments)
    assert (text.status, words in text.out + text.err) == (2, True)


def test_finding_nothing_to_check_is_no_pass():
    ran = zxv("replay", "--json", *files("sound"))
    assert (ran.status, ran.results) == (2, [])
    assert "found no proofs" in ran.err


def test_a_name_means_the_users_rule_before_the_librarys():
    write("mine.yaml", "name: Hopf\n" + UNSOUND)
    assert zxv("check", "--json", "Hopf").verdicts == [("Hopf", "sound")]
    ran = zxv("check", "--json", "mine.yaml", "Hopf", "B1")
    assert ran.verdicts == [("Hopf", "unsound"), ("B1", "sound")]


def test_a_name_defined_twice_is_an_error_at_the_second():
    ran = zxv("check", "--json", *(write(f, "name: r\n" + SOUND) for f in ("a.yaml", "b.yml")))
    assert ran.verdicts == [("r", "sound"), ("r", "error")]
    assert "a.yaml:1" in ran.results[1]["message"]


@pytest.mark.parametrize("names", [[], ["B1"]], ids=["read by workers", "read first"])
@pytest.mark.parametrize(
    ("own", "option", "factor", "verdict"),
    [
        ("", "scalar", "2", "sound"),
        ("", "phase", "2", "unsound"),
        ("", "phase", "I", "sound"),
        ("", "scalar", "0", "unsound"),
        ("up_to: scalar", "phase", "2", "sound"),
        ("up_to: phase", "scalar", "2", "sound"),
    ],
)
def test_up_to_only_loosens(own, option, factor, verdict, names):
    write("r.yaml", f"left: Scalar[{factor}] Z(x, y)\nright: Id(x, y)\n{own}")
    result = zxv("check", "--json", "r.yaml", "--up-to", option, *names).results[0]
    assert (result["verdict"], "up_to" in result) == (verdict, True)


def test_a_rule_about_a_faulty_definition_is_not_sound():
    text = """
        - defines: F[n](x)
          params: {n: size}
          is: Scalar[2] F[n](x)
        - {name: r, left: "F[1](x)", right: "F[1](x)"}
    """
    ran = zxv("check", "--json", write("f.yaml", text))
    assert ran.verdicts == [("F", "error"), ("r", "error")]
    assert zxv("check", "--json", "f.yaml", "--shard", "2/2").verdicts == [("r", "error")]


def many(count):
    texts = [SOUND, UNSOUND, ILL_FORMED]
    return write("many.yaml", "---\n".join(f"name: r{k}\n{texts[k % 3]}" for k in range(count)))


def test_the_report_is_the_same_with_any_number_of_jobs(monkeypatch):
    alone = zxv("check", "--json", "--jobs", 1, many(30))
    assert [name for name, _ in alone.verdicts] == [f"r{k}" for k in range(30)]
    assert zxv("check", "--json", "--jobs", 4, "many.yaml") == alone
    monkeypatch.setattr(pool, "_context", partial(multiprocessing.get_context, "spawn"))
    assert zxv("check", "--json", "--jobs", 1, "many.yaml") == alone


def test_the_shards_together_check_each_rule_once():
    whole = zxv("check", "--json", many(7)).verdicts
    parts = [zxv("check", "--json", "many.yaml", "--shard", f"{k}/3").verdicts for k in (1, 2, 3)]
    assert list(map(len, parts)) == [3, 2, 2]
    assert sorted(sum(parts, [])) == whole


@pytest.mark.parametrize(
    ("mishap", "words"),
    [(partial(time.sleep, 600), "timed out"), (partial(os._exit, 9), "crashed")],
)
def test_a_rule_that_hangs_or_crashes_is_unknown_and_stops_no_other(mishap, words, monkeypatch):
    decide = jobs.decide_statement
    monkeypatch.setattr(pool, "_context", partial(multiprocessing.get_context, "fork"))
    monkeypatch.setattr(
        jobs, "decide_statement", lambda r, again: mishap() if r.name == "b" else decide(r, again)
    )
    ran = zxv("check", "--json", "-j1", "--timeout=2", *(write(f"{n}.yml", SOUND) for n in "abc"))
    assert (ran.status, ran.verdicts) == (3, [("a", "sound"), ("b", "unknown"), ("c", "sound")])
    assert words in ran.results[1]["message"]


def test_a_fault_in_deciding_is_unknown_however_the_rule_was_read(monkeypatch):
    pyzx = pytest.importorskip("pyzx")
    wire = pyzx.Circuit(1).to_graph().to_json()
    write("r.zxr", json.dumps({"name": "theirs", "lhs_graph": wire, "rhs_graph": wire}))
    monkeypatch.setattr(jobs, "decide_statement", lambda *_, **__: 1 / 0)
    for target, name in [(*files("sound"), "sound"), ("r.zxr", "theirs"), ("B1", "B1")]:
        (result,) = verifier.check(target)
        assert (result.name, result.verdict) == (name, "unknown")
        assert "ZeroDivisionError" in result.message


def test_a_fault_in_reading_one_entry_hides_no_other(monkeypatch):
    from verifier.formats.entries import EntryReader

    monkeypatch.setattr(EntryReader, "definition", lambda *_: 1 / 0)
    ran = zxv("check", "--json", write("f.yaml", "defines: F(x)\nis: Z(x)\n"), *files("sound"))
    assert ran.verdicts == [("F", "error"), ("sound", "sound")]


def test_a_disagreement_with_the_cross_check_is_an_error(monkeypatch):
    from verifier.results import Decision
    from verifier.semantics import decide

    assert zxv("check", "--cross-check", *files("sound", "unsound")).status == 1
    monkeypatch.setattr(pool, "_context", partial(multiprocessing.get_context, "fork"))
    monkeypatch.setattr(decide, "decide_finite", lambda *_, **__: Decision("sound", "a lie"))
    assert zxv("check", "unsound.yaml").status == 0
    assert zxv("check", "unsound.yaml", "--cross-check").status == 2


def test_junit_has_a_case_for_each_result_and_counts_unknown_as_a_failure():
    ran = zxv("verify", "--format", "junit", *files(*TEXTS))
    suite = ElementTree.fromstring(ran.out).find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["4", "2", "1"]
    cases = [(case.get("name"), case.get("line"), [part.tag for part in case]) for case in suite]
    assert cases == [
        ("sound", "1", []),
        ("unsound", "1", ["failure"]),
        ("unknown", "1", ["failure"]),
        ("error", "2", ["error"]),
    ]


def test_github_annotates_each_fault_from_the_root_of_the_workspace(monkeypatch):
    monkeypatch.setenv("GITHUB_WORKSPACE", os.getcwd())
    os.mkdir("a,b")
    monkeypatch.chdir("a,b")
    *notes, count = zxv("verify", "--format=github", *files(*TEXTS)).out.splitlines()
    assert [note.split(",title")[0] for note in notes] == [
        "::error file=a%2Cb/unsound.yaml,line=1",
        "::warning file=a%2Cb/unknown.yaml,line=1",
        "::error file=a%2Cb/error.yaml,line=2",
    ]
    assert count == "1 sound, 1 unsound, 1 unknown, 1 error"


@pytest.mark.parametrize("form", ["text", "colour", "json", "junit", "github"])
def test_a_users_text_stays_text(form, monkeypatch):
    if form == "colour":
        monkeypatch.setenv("FORCE_COLOR", "1")
    name = r"<script>]]>[bold]\e[2J\u202e%0A"
    write("x\n::add-mask::y.yaml", f'name: "{name}"\nabout: <script>\n{UNSOUND}')
    ran = zxv("check", ".", "--format", form.replace("colour", "text"))
    assert ran.status == 1
    assert not any(bad in ran.out for bad in ("\x1b[2J", "\u202e", "\n::add-mask"))
    shown = ElementTree.fromstring(ran.out)[0][0].get("name") if form == "junit" else ran.out
    assert "<script>]]>[bold]" in shown
    assert form != "github" or "%250A" in ran.out
