"""Chapters rerun in real Chromium, with every outside request blocked.

Loading Python is the slow part, so each test that needs it goes through many steps on one page.
FISHBOOK_EVERY_CHAPTER=1 adds the proof for each chapter.
"""

import json
import os
import re
import shutil
from urllib.parse import urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from analysis.errors import InputError, UndefinedError
from analysis.locations import BOOK, EXAMPLES
from benchmarks.in_page import finish, nudged
from fishbook.display import chapters
from fishbook.site.live import code_cells, form, runtime

pytest_plugins = ["site_fixtures"]
STALE = ".live-stale:not(details *):not(:empty)"
on_request = pytest.mark.skipif(
    not os.environ.get("FISHBOOK_EVERY_CHAPTER"), reason="slow: set FISHBOOK_EVERY_CHAPTER=1"
)


@pytest.fixture
def pyodide(built, require):
    folder = built / "_static" / "live" / "pyodide"
    require(folder.is_dir(), "needs a folder of Pyodide 0.27.7, named in FISHBOOK_PYODIDE")
    return folder


def open_link(visit, chapter, width=1300, **values):
    page = visit(f"book/{chapter}", width=width)
    if values:
        page.goto(f"{page.url}?{urlencode(values)}")
    expect(page.locator("#live")).to_be_visible()
    return page


def press(page, name):
    page.locator("#live").get_by_role("button", name=name).click()


def run(page):
    press(page, "Run")
    return finish(page)


def answers(page):
    return page.locator(".cell_output table").first


def type_in(cell, code):
    cell.scroll_into_view_if_needed()
    cell.locator(".CodeMirror").click()
    cell.page.keyboard.press("ControlOrMeta+a")
    cell.page.keyboard.insert_text(code)
    cell.page.keyboard.press("Shift+Enter")


def assert_same_as_the_command(page, fishbook, chapter, folder):
    """Download the page's two files, and give its scenario to `fishbook run`."""
    for name in ("results.json", "scenario.yml"):
        with page.expect_download() as download:
            page.get_by_role("link", name=name).click()
        download.value.save_as(folder / name)
    assert (
        fishbook("run", chapter, "-f", folder / "scenario.yml", "--out", folder / "out").code == 0
    )
    ours, theirs = (json.loads((f / "results.json").read_text()) for f in (folder, folder / "out"))
    assert ours["results"] == {
        name: None if value is None else pytest.approx(value, rel=1e-6)
        for name, value in theirs["results"].items()
    }
    assert any(ours["results"].values())
    assert ours.keys() == theirs.keys()
    files = chapters.module(chapter).Parameters.files  # the command makes paths absolute
    assert all(
        v == theirs["parameters"][k] for k, v in ours["parameters"].items() if k not in files
    )
    return ours


def test_a_link_only_fills_the_form(visit):
    attack = '"><img src=x onerror=alert(1)>\\(x\\)'
    values = {"price": "3.5", "reading": attack, "productivity": attack, attack: "1"}
    page = open_link(visit, "anchovy", width=390, **values)
    for name in ("price", "reading", "productivity"):
        expect(page.locator(f"#live [name={name}]")).to_have_value(values[name])
    expect(page.locator(".live-status")).to_contain_text(f"cannot set {attack}")
    assert page.locator("#live img").count() == 0
    expect(page.locator(STALE).first).to_have_css("opacity", "0.45")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    fetched = page.evaluate("performance.getEntriesByType('resource').map(r => r.name).join()")
    assert not page.workers and not re.search("pyodide|zip|codemirror", fetched)

    press(page, "Back to the paper’s values")
    expect(page).to_have_url(re.compile(r"anchovy\.html$"))
    assert page.locator(STALE).count() == 0
    page.fill("#live [name=price]", "4")
    expect(page).to_have_url(re.compile(r"anchovy\.html\?price=4$"))


@pytest.mark.parametrize("lost", ["pyodide.js", "pyodide.asm.wasm", "numpy.zip"])
def test_without_the_runtime_the_page_says_so_and_fades_the_old_outputs(
    browser, site, pyodide, lost
):
    with browser.new_context() as context:
        context.route(lambda url: lost in url or not url.startswith(site), lambda r: r.abort())
        page = context.new_page()
        page.goto(f"{site}book/lionfish.html?steepness=0.6")
        stored = answers(page).inner_text()
        assert run(page) == "unavailable"
        expect(page.locator(".live-status")).to_contain_text(re.compile(f"not be loaded.*{lost}"))
        expect(page.locator(STALE).first).to_have_css("opacity", "0.45")
        assert answers(page).inner_text() == stored


def test_from_a_file_the_page_names_the_command_that_serves_it(browser, built):
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto((built / "book" / "lionfish.html").as_uri())
        expect(page.locator(".live-notice")).to_contain_text("python make.py serve")


def test_a_touch_starts_the_download_and_the_stated_size_is_true(visit, pyodide):
    page, sizes = open_link(visit, "lionfish"), []
    page.context.on("response", lambda reply: sizes.append(int(reply.headers["content-length"])))
    page.locator("#live [name=steepness]").focus()
    page.wait_for_timeout(300)
    assert not page.workers
    page.locator("#live [name=steepness]").click()
    expect(page.locator("#live .live-size")).to_contain_text("Python is ready", timeout=120_000)
    stated = re.search(r"answers need (\d+) MB", page.inner_text("#live .live-size"))
    assert sum(sizes) / 1e6 == pytest.approx(int(stated[1]), abs=1)
    assert int(stated[1]) < 35


def test_a_bad_number_is_refused_at_once_in_pythons_words(visit):
    page = open_link(visit, "lionfish", catch="89,902")
    expect(page.locator("#live-catch-problem")).to_contain_text("write 89902 or 89.902")
    assert run(page) == "refused" and not page.workers

    texts = [
        "",
        "none",
        "many",
        "0",
        "-1",
        "0.2",
        "1",
        "2.5",
        "1e3",
        "7e5",
        "1e9",
        ".5",
        "5.",
        "1 2",
    ]
    texts += ["0,6", "89,902", "0,123", "1,234,567", "1,234.5", "1,2,3", "50%", "1_000"]
    check = """async (cases) => {
      const { problemWith } = await import("../_static/live/numbers.js");
      return cases.map(([name, text, rule]) => problemWith(name, text, rule));
    }"""
    for chapter in chapters.names():
        declared = chapters.module(chapter).Parameters
        rules = {name: form.number_rule(field) for name, field in declared.model_fields.items()}
        cases = [(name, text, rule) for name, rule in rules.items() if rule for text in texts]
        for (name, text, _), said in zip(cases, page.evaluate(check, cases), strict=True):
            try:
                declared(**{name: text})
                pythons = ""
            except (InputError, UndefinedError) as error:
                is_of_the_type = str(error).startswith(f"{name} cannot be")
                pythons = str(error) if is_of_the_type else ""
            if text in ("1e3", "7e5", "1e9", "1_000", "5."):  # Python echoes a whole number its way
                assert bool(said) <= bool(pythons), (chapter, name, text)
            else:
                assert said == pythons, (chapter, name, text)


def test_a_library_that_is_lost_later_is_named_and_run_recovers(browser, site, pyodide):
    with browser.new_context() as context:
        context.route("**/matplotlib.zip*", lambda route: route.abort())
        page = context.new_page()
        page.goto(f"{site}book/comparison.html?f_multiple=1.5")
        assert run(page) == "failed"
        expect(page.locator(".live-status")).to_contain_text("matplotlib.zip could not be download")
        expect(answers(page)).to_contain_text("at 1.5 times")
        context.unroute("**/matplotlib.zip*")
        assert run(page) == "done"


def test_a_reader_reruns_edits_checks_stops_and_goes_back(visit, pyodide, fishbook, tmp_path):
    page = open_link(visit, "lionfish", steepness="7", natural_mortality="0.35")
    stored, picture = answers(page).inner_text(), page.locator(".cell_output img").last
    steepness = page.locator("#live [name=steepness]")
    assert run(page) == "refused"
    said = fishbook("run", "lionfish", "-p", "steepness", "7", "--out", tmp_path).err
    expect(steepness).to_be_focused()
    assert f"fishbook: {page.inner_text('#live-steepness-problem')}" in said.splitlines()

    steepness.fill("0.6")
    steepness.press("Enter")
    expect(answers(page)).not_to_have_text(stored, use_inner_text=True)
    assert page.locator(STALE).count() > 0  # the answers come first
    assert finish(page) == "done"
    assert page.locator(STALE).count() == 0
    expect(picture).to_have_attribute("src", re.compile("^data:image/png"))
    record = assert_same_as_the_command(page, fishbook, "lionfish", tmp_path)
    assert record["parameters"]["steepness"] == 0.6

    exercise, solution = page.locator(".tag_exercise").first, page.locator(".tag_solution").first
    code = next(c["code"] for c in code_cells(BOOK / "lionfish.ipynb") if "solution" in c["tags"])
    type_in(exercise, code)
    expect(exercise.locator(".book-check.right").first).to_be_visible()
    type_in(exercise, re.sub(r"check\((\w+)=(?s:.*)", r"check(\1=-12345)", code))
    expect(exercise.locator(".book-check.wrong")).to_be_visible()
    page.locator("details.book-solution > summary").first.click()
    expect(solution).to_have_attribute("data-ending", "done")

    step = page.locator(".cell:has(.live-edit)").first
    step = page.locator(f"#{step.get_attribute('id')}")
    step.get_by_role("button", name="Edit").click()
    type_in(step, "print('steepness', 6 * 7)")
    expect(step.locator(".cell_output")).to_have_text("steepness 42")
    expect(page.get_by_role("link", name="results.json")).to_be_hidden()

    page.reload()
    expect(page.locator(".live-status")).to_contain_text("Your edits")
    expect(step.locator("textarea").first).to_have_value("print('steepness', 6 * 7)")

    press(page, "Back to the paper’s values")
    assert answers(page).inner_text() == stored
    assert run(page) == "done"  # which it is not, if a row of the ledger fails
    expect(page.locator(".cell[data-ending=done]", has_text="The ledger has")).to_be_visible()

    type_in(exercise, "f_if_missed = 0.1")
    expect(exercise.locator(".cell_output")).to_contain_text("was not checked")
    type_in(exercise, code)
    expect(exercise.locator(".book-check.right").first).to_be_visible()
    type_in(exercise, "while True: pass")
    with page.workers[0].expect_event("close"):
        page.wait_for_timeout(500)
        press(page, "Stop")
    assert finish(page) == "stopped"
    assert exercise.locator(".book-check").count() == 0
    page.reload()
    expect(exercise.locator("textarea").first).to_have_value("while True: pass")
    assert page.locator(".cell:not(.tag_exercise) .live-editor").count() == 0


def drop(page, selector, *paths):
    """Drag files or folders from the desktop, as the browser itself would report it."""
    target = page.locator(selector)
    target.evaluate("box => box.scrollIntoView({block: 'center', behavior: 'instant'})")
    box, devtools = target.bounding_box(), page.context.new_cdp_session(page)
    data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        event = {"type": kind, "x": box["x"] + 20, "y": box["y"] + 20, "data": data}
        devtools.send("Input.dispatchDragEvent", event)
    expect(target.locator(".live-chosen")).to_be_visible()


def test_dropped_files_give_the_commands_results_and_stay_here(visit, pyodide, fishbook, tmp_path):
    page, sent = open_link(visit, "own-stock"), []
    page.context.on("request", lambda request: sent.append(request.method))
    (bad := tmp_path / "<i>mine.csv").write_text("age,weight\n1,2\n")
    page.set_input_files("#live [name=stock_file]", bad)
    assert run(page) == "refused"
    expect(page.locator("#live-stock_file-problem")).to_contain_text("<i>mine.csv")

    (folder := tmp_path / "my stock").mkdir()
    for file in (EXAMPLES / "anchovy_taf_simulated").iterdir():
        (folder / file.name).write_bytes(file.read_bytes())
    drop(page, "[data-name=stock_file]", folder)
    expect(page.locator("[data-name=stock_file]")).to_contain_text("my stock")
    assert run(page) == "done"
    record = assert_same_as_the_command(page, fishbook, "own-stock", tmp_path)
    assert record["parameters"]["stock_file"] == "my stock"
    assert set(sent) == {"GET"} and "?" not in page.url


def test_a_page_that_is_older_than_the_site_asks_for_a_reload(browser, site):
    with browser.new_context() as context:
        context.route("**/runtime.json", lambda route: route.fulfill(json={"edition": "newer"}))
        page = context.new_page()
        page.goto(f"{site}book/primer.html")
        assert run(page) == "unavailable"
        expect(page.locator(".live-status")).to_contain_text("Reload this page")


def test_a_real_stock_is_fetched_checked_and_assessed(browser, site, pyodide, shared):
    folder = shared / "cases" / "real-stocks"

    def stand_in(route):
        """A local folder answers for the hosts, which are never reached. The first is corrupt."""
        address = route.request.url
        found = list(folder.glob(f"north-sea-cod/{address.split('/')[-1]}"))
        body = found[0].read_bytes() if found and "jsdelivr" not in address else b"damaged"
        route.fulfill(body=body, headers={"Access-Control-Allow-Origin": "*"})

    with browser.new_context() as context:
        context.route(lambda url: not url.startswith(site), stand_in)
        page = context.new_page()
        page.goto(f"{site}book/own-stock.html")
        menu, said = page.get_by_label("Try a real stock"), page.locator(".live-real small")
        menu.select_option("big-skate")
        expect(said).to_contain_text("Report.sso could not be downloaded whole")
        menu.select_option("north-sea-cod")
        expect(said).to_contain_text("ices-taf/2016_cod-347d")
        assert run(page) == "done", page.inner_text(".live-status")
        expect(
            page.locator(".cell_output", has_text="catch-at-age model, with 95%")
        ).to_contain_text("134,472")
        press(page, "Back to")
        expect(page.locator("#live-assessment")).to_have_value("auto")
        expect(menu).to_have_value("")


@on_request
def test_a_dropped_report_gives_the_commands_results(visit, pyodide, fishbook, shared, tmp_path):
    report = shutil.copy(shared / "cases" / "reports" / "ss3_discard" / "Report.sso", tmp_path)
    page = open_link(visit, "own-stock")
    drop(page, "[data-name=stock_file]", report)
    assert run(page) == "done", page.inner_text(".live-status")
    assert_same_as_the_command(page, fishbook, "own-stock", tmp_path)


@on_request
def test_from_another_origin_and_as_source_it_keeps_its_bytecode(
    visit, pyodide, tmp_path, monkeypatch
):
    release = runtime.local_copy()[0].parent
    monkeypatch.delenv("FISHBOOK_PYODIDE")
    monkeypatch.setenv("FISHBOOK_BYTECODE", "0")
    edition = json.loads((pyodide.parent / "runtime.json").read_text())["edition"]
    listing = runtime.supply(tmp_path) | {"edition": edition}

    def file_of(route):
        return urlsplit(route.request.url).path.split("/")[-1]

    page = open_link(visit, "primer")
    page.context.route("**/runtime.json", lambda route: route.fulfill(json=listing))
    page.context.route(
        "**/libraries/*", lambda route: route.fulfill(path=tmp_path / "libraries" / file_of(route))
    )
    page.context.route(  # the local folder stands in for the CDN, which is never reached
        f"{runtime.CDN}*",
        lambda route: route.fulfill(
            path=release / file_of(route), headers={"Access-Control-Allow-Origin": "*"}
        ),
    )
    assert run(page) == "done"
    page.wait_for_timeout(2000)
    page.reload()
    assert run(page) == "done"
    is_kept = "async (path) => Boolean((await Bytecode.open()).get(path))"
    assert page.workers[0].evaluate(is_kept, "/lib/python3.12/site-packages/pandas/__init__.py")


@on_request
@pytest.mark.parametrize("chapter", chapters.names())
def test_every_chapter(visit, pyodide, fishbook, tmp_path, chapter):
    page = open_link(visit, chapter, **nudged(chapter, 0.9, count=3))
    assert run(page) == "done", page.inner_text(".live-status")
    assert page.locator(".cell[data-ending=kept]").count() == 0
    assert_same_as_the_command(page, fishbook, chapter, tmp_path)
    for fold in page.locator("details.book-solution").all():
        fold.locator("> summary").click()
        expect(fold.locator(".cell").last).to_have_attribute("data-ending", "done", timeout=120_000)
        assert fold.locator(".book-check:not(.right)").count() == 0
        assert finish(page) == "done"
    assert "Warning:" not in " ".join(page.locator(".cell_output pre").all_text_contents())

    if chapter in chapters.papers():
        press(page, "Back to")
        assert run(page) == "done", page.inner_text(".live-status")
        expect(page.locator(".cell[data-ending=done]", has_text="The ledger has")).to_be_visible()
