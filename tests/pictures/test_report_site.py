"""`zxv report`, as files and in a browser. The browser opens only the pages written here."""

import json
import re
import shutil
from pathlib import Path

import pytest
from picture_samples import PROOFS

from verifier.cli import main
from verifier.report.site import folder

WRONG = "b-wrong-b.html"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root = tmp_path_factory.mktemp("report")
    (root / "mine.yaml").write_text(PROOFS, encoding="utf-8")
    (root / "broken.yaml").write_text("name: broken\nleft: Z(x)\n'<script>': 1\n")
    assert (
        main(["report", *(str(root / name) for name in ("site", "mine.yaml", "broken.yaml"))]) == 2
    )
    return root / "site"


def report(tmp_path, text, *words):
    (tmp_path / "rules.yaml").write_text(text, encoding="utf-8")
    return main(["report", str(tmp_path / "site"), str(tmp_path / "rules.yaml"), *words])


def rules(*names):
    return "".join(f"- {{name: {name}, left: Z(x), right: Z(x)}}\n" for name in names)


def pages(tmp_path):
    return sorted(path.name for path in (tmp_path / "site").iterdir())


def test_every_link_leads_to_a_place_in_the_site(site):
    texts = {path.name: path.read_text(encoding="utf-8") for path in site.iterdir()}
    assert {"index.html", "good.html", "bad.html", WRONG, "HH.html", "Inv.html"} <= texts.keys()
    for name, text in texts.items():
        assert "Not drawn" not in text
        assert text.count("<script") == 1 and "<img" not in text and "<b>" not in text
        for link in re.findall(r' (?:href|src)="([^"]*)"', text):
            page, _, anchor = link.partition("#")
            assert not anchor or f'id="{anchor}"' in texts[page or name]
            assert (page or name) in texts


def test_json_and_status_are_the_gate_s(tmp_path, capsys):
    assert report(tmp_path, "{name: no, left: Z(x), right: X(x)}", "--json") == 1
    printed = json.loads(capsys.readouterr().out)
    assert [(r["name"], r["verdict"]) for r in printed["results"]] == [("no", "unsound")]
    assert Path(printed["site"]).is_file()


def test_names_that_a_file_system_would_confuse_get_pages_of_their_own(tmp_path):
    assert report(tmp_path, rules("index", "a", "A")) == 0
    assert pages(tmp_path) == ["A-2.html", "a.html", "index-2.html", "index.html"]


def test_a_second_report_removes_its_stale_pages_and_nothing_else(tmp_path):
    assert report(tmp_path, rules("old", "kept")) == 0
    (tmp_path / "site/notes.html").write_text("mine")
    shutil.copy(tmp_path / "site/old.html", tmp_path / "site/saved.html")
    assert report(tmp_path, rules("kept")) == 0
    assert pages(tmp_path) == ["index.html", "kept.html", "notes.html", "saved.html"]


@pytest.mark.parametrize("name", ["index.html", "a.html"])
def test_another_s_file_is_not_replaced(name, tmp_path, capsys):
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / name).write_text("mine")
    assert report(tmp_path, rules("a")) == 2
    assert "will not replace it" in capsys.readouterr().err
    assert pages(tmp_path) == [name] and (tmp_path / "site" / name).read_text() == "mine"


def test_a_rule_file_is_not_taken_for_the_folder(tmp_path, capsys):
    (tmp_path / "rules.yaml").write_text(rules("a"))
    assert main(["report", str(tmp_path / "rules.yaml")]) == 2
    assert "the site's folder comes first" in capsys.readouterr().err


def cannot_draw(page):
    raise MemoryError


def test_a_page_that_cannot_be_drawn_keeps_its_verdict(tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "full_page", cannot_draw)
    assert report(tmp_path, "{name: a, left: Z(x), right: X(x)}") == 1
    text = (tmp_path / "site/a.html").read_text(encoding="utf-8")
    assert "Not drawn: ran out of memory" in text and "Counterexample" in text


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if (program := next(found, None)) is None:
        pytest.skip("needs chromium")
    with api.sync_playwright() as driver:
        yield (opened := driver.chromium.launch(executable_path=program))
        opened.close()


@pytest.fixture
def tab(browser, site):
    """Offline. No page may ask for anything outside the site, or log an error."""
    context = browser.new_context(offline=True)
    page, faults = context.new_page(), []
    page.on("request", lambda r: r.url.startswith(site.as_uri()) or faults.append(r.url))
    page.on("pageerror", faults.append)
    page.on("console", lambda message: message.type != "error" or faults.append(message.text))
    page.goto((site / "index.html").as_uri())
    yield page
    assert page.title() != "ran" and faults == []
    context.close()


def test_the_index_lists_faults_first_and_can_be_filtered(tab):
    assert tab.inner_text(".summary") == "3 sound, 1 proved, 1 unsound, 1 failed, 1 error"
    faults = tab.locator(".group").first
    assert sorted(faults.locator(".badge").all_inner_texts()) == ["error", "failed", "unsound"]
    assert "<script>" in faults.inner_text()
    tab.fill(".filter", "good proved")
    assert tab.locator(".entry:visible .name a").all_inner_texts() == ["good"]


def test_a_proof_is_stepped_through(tab):
    tab.click("a[href='good.html']")
    assert tab.inner_text(".about") == '<script>document.title = "ran"</script>'
    step = tab.locator(".step:visible")
    assert step.locator("h4").inner_text() == "Step 1 by HH"
    assert step.locator(".before .H").count() == 4
    assert step.locator(".before .changed rect").count() == 2
    assert tab.is_disabled(".previous")
    tab.click(".next")
    assert step.locator("h4").inner_text() == "Step 2 by HH" and tab.is_disabled(".next")
    tab.reload()
    assert tab.inner_text(".position") == "2 of 2"
    tab.keyboard.press("ArrowLeft")
    assert tab.inner_text(".position") == "1 of 2"
    tab.click(".overview >> text=step 2")
    tab.wait_for_selector("#step-2:visible")
    step.locator("summary").click()
    assert "HH" in step.locator(".moves").inner_text()
    step.locator("h4 a").click()
    tab.wait_for_url("**/HH.html")
    assert tab.locator(".facts a[href='good.html']").is_visible()


def test_a_failed_proof_opens_at_its_fault(tab):
    tab.click("a[href='bad.html#proof']")
    tab.wait_for_selector(".step.false:visible")
    assert tab.locator(".overview .relation").all_inner_texts() == ["=", "≠", "="]
    assert tab.locator(".overview .sign.unchecked").count() == 1
    assert tab.locator(".proof .counterexample").is_visible()


def test_an_unsound_rule_shows_where_its_matrices_differ(tab):
    tab.click(f"a[href='{WRONG}']")
    assert tab.inner_text("h1") == "../<b>wrong</b> unsound"
    assert "a != 0" in tab.inner_text("main")
    assert "Scalar[a]" in tab.inner_text(".counterexample")
    cells = tab.locator(".matrix td.wrong").all_text_contents()
    assert len(cells) == 2 and cells[0] != cells[1]


def test_a_matrix_has_a_row_for_each_output_state(tab, site):
    tab.goto((site / "good.html").as_uri())
    assert tab.locator(".matrix td").all_inner_texts() == ["1", "1", "0", "1"]


def test_without_scripts_every_step_is_shown(browser, site):
    with browser.new_context(offline=True, java_script_enabled=False) as context:
        page = context.new_page()
        page.goto((site / "good.html").as_uri())
        assert page.locator(".step:visible").count() == 2
        assert not page.is_visible(".controls")
