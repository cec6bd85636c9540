"""The built book in real Chromium, with every outside request blocked."""

import re
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import nbformat
import pytest
import yaml
from playwright.sync_api import expect, sync_playwright

from analysis.locations import ROOT
from analysis.papers import anchovy, founders, lionfish, swordfish
from publishing.pdf import find_chromium

TOC = yaml.safe_load((ROOT / "_toc.yml").read_text())
PAGES = [TOC["root"], *(entry["file"] for part in TOC["parts"] for entry in part["chapters"])]
HTML = ROOT / "_build" / "html"
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser(require):
    require(find_chromium(), "needs Chromium or Chrome on the PATH, or its path in CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium())


@pytest.fixture(scope="module")
def site(browser):
    folders = ("analysis", "book", "data", "docs")
    sources = [*ROOT.glob("_*.yml"), *(p for name in folders for p in (ROOT / name).rglob("*.*"))]
    newest = max(path.stat().st_mtime for path in sources if "__pycache__" not in path.parts)
    index = HTML / "searchindex.js"
    if not index.exists() or index.stat().st_mtime < newest:
        subprocess.run([sys.executable, ROOT / "make.py", "book"], check=True)
    server = ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=HTML)
    )
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}/"
    server.shutdown()


@pytest.fixture
def visit(browser, site):
    """Opens a page. The test fails on any script error, missing file or outside request."""
    context, problems = browser.new_context(), []

    def block(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    context.route(lambda url: not url.startswith(site), block)

    def open_page(name, width=1300):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 850})
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.on("response", lambda reply: reply.status >= 400 and problems.append(reply.url))
        page.goto(f"{site}{name}.html")
        page.evaluate("window.MathJax?.startup?.promise.then(() => 0)")
        return page

    yield open_page
    context.close()
    assert not problems


@pytest.mark.parametrize("name", PAGES)
def test_a_page_loads_whole_and_fits_a_phone(visit, name):
    page = visit(name, width=390)
    assert (
        page.locator("article .math").count() == page.locator("article .math mjx-container").count()
    )
    assert page.locator("mjx-merror").count() == 0
    assert page.evaluate(
        "[...document.querySelectorAll('article img')]"
        ".every(i => i.naturalWidth && i.alt.includes(' '))"
    )
    page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_maths_renders(visit):
    expect(visit("book/primer").locator("div.math mjx-container").first).to_be_visible()


def test_the_phone_menu_opens(visit):
    page = visit("book/intro", width=390)
    link = page.locator(".bd-sidebar-primary").get_by_role("link", name="Swordfish")
    expect(link).not_to_be_in_viewport()
    page.locator(".header-article-items .primary-toggle").click()
    expect(link).to_be_in_viewport()


def test_search_finds_steepness(visit):
    page = visit("book/intro")
    page.locator(".search-button-field:visible").first.click()
    page.locator(".search-button__wrapper input").fill("steepness")
    page.keyboard.press("Enter")
    expect(page.locator("#search-results a[href*='primer']").first).to_be_visible()


def test_a_solution_unfolds_and_the_notebook_downloads(visit, site):
    page = visit("book/lionfish")
    solution = page.locator(".tag_solution").first
    answer = solution.locator(".cell_output").get_by_text("smaller share of a larger stock")
    expect(answer).to_be_hidden()
    solution.get_by_text("Show the solution").click()
    expect(answer).to_be_visible()
    link = page.locator("a.btn-download-source-button").evaluate("a => a.href")
    assert nbformat.reads(page.request.get(link).text(), as_version=4).cells


def result(paper, name, **changes):
    return paper.results(paper.Parameters(**changes)).set_index("name").loc[name, "value"]


def founders_mode():
    paper = founders.Parameters(fecundity=0.5)
    return founders.estimate(
        founders.scenario(paper.replace(theta=paper.theta + paper.theta_sd), "atlantic")
    )["mode"]


@pytest.mark.parametrize(
    ("name", "setting", "readout"),
    [
        (
            "lionfish",
            {"steepness": 0.6, "length_vulnerable": 230},
            lambda s: f"F_MSY = {result(lionfish, 'f_msy', **s):.3f}",
        ),
        (
            "swordfish",
            {"steepness": 0.7, "natural_mortality_scale": 1.2},
            lambda s: f"F_MSY = {result(swordfish, 'f_msy', **s):.3f}",
        ),
        (
            "anchovy",
            {"productivity": 0.8, "discount_rate": 0.05},
            lambda s: f"F_MEY = {result(anchovy, 'f_mey', **s):.3f}",
        ),
        (
            "founders",
            {"theta_steps": 1, "fecundity": 0.5},
            lambda s: f"mode = {founders_mode():.0f}",
        ),
    ],
)
def test_each_slider_moves_its_chart_to_the_packages_number(visit, name, setting, readout):
    explorer = visit(f"book/{name}").locator(".explorer")
    line = explorer.locator(".mark-line path").last
    assert len(line.get_attribute("d")) > 200
    for slider, value in setting.items():
        before = line.get_attribute("d")
        explorer.locator(f"input[name={slider}]").fill(str(value))
        expect(line).not_to_have_attribute("d", before)
    expect(explorer).to_contain_text(readout(setting))
    explorer.page.set_viewport_size({"width": 390, "height": 850})
    expect(explorer.locator("svg")).to_have_attribute("width", re.compile(r"^3\d\d$"))


def build_stored(scratch, *options, **environment):
    """Build from the stored outputs, which nbval has checked, without executing again."""
    scratch.edit("_config.yml", "execute_notebooks: force", 'execute_notebooks: "off"')
    start = "from jupyter_book.cli.main import main; main()"
    built = scratch.python("-c", start, "build", ".", "-W", *options, **environment)
    assert built.returncode == 0, built.stderr


def test_the_pdf_prints_with_nothing_clipped(browser, scratch):
    build_stored(scratch, "--builder", "singlehtml")
    printed = scratch.python("-m", "publishing.pdf", "_build/singlehtml", "book.pdf")
    assert printed.returncode == 0, printed.stderr
    assert (scratch.root / "book.pdf").read_bytes().count(b"/Subtype /Image") > 40

    scratch.edit(
        "_build/singlehtml/book/intro.html",
        "<pre>",
        '<pre style="white-space: pre">' + "wide " * 99,
    )
    assert "too wide" in scratch.python("-m", "publishing.pdf", "_build/singlehtml", "x.pdf").stderr


def test_launch_buttons_take_the_repository_from_the_environment(scratch):
    where = {"GITHUB_REPOSITORY": "OWNER/NAME", "GITHUB_SERVER_URL": "https://github.com"}
    build_stored(scratch, **where, GITHUB_SHA="abc", GITHUB_REF_NAME="main")
    page = (scratch.root / "_build/html/book/anchovy.html").read_text(encoding="utf-8")
    assert "mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/book/anchovy.ipynb" in page
    assert "colab.research.google.com/github/OWNER/NAME/blob/colab/anchovy.ipynb" in page
    first = nbformat.read(scratch.root / "_build/colab/anchovy.ipynb", as_version=4).cells[0]
    assert first.source.startswith("%pip install")
    assert first.source.endswith("OWNER/NAME@abc")
