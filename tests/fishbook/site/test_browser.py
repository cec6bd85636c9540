"""The built book in real Chromium, with every outside request blocked."""

import re
import subprocess
import sys

import nbformat
import pytest
import yaml
from playwright.sync_api import expect

from analysis.locations import ROOT
from analysis.papers import anchovy, founders, lionfish, swordfish

pytest_plugins = ["site_fixtures"]

TOC = yaml.safe_load((ROOT / "_toc.yml").read_text())
PAGES = [TOC["root"], *(entry["file"] for part in TOC["parts"] for entry in part["chapters"])]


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
    expect(visit("book/primer").locator(".book-equation mjx-container").first).to_be_visible()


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


def test_a_hint_and_a_solution_unfold_one_at_a_time(visit):
    exercise = visit("book/primer").locator("section:has(> #exercise-1)")
    hint, answer = exercise.get_by_text("belongs in"), exercise.get_by_text("Right.")
    expect(hint).to_be_hidden()
    exercise.get_by_text("Hint", exact=True).click()
    expect(hint).to_be_visible()
    expect(answer).to_be_hidden()
    exercise.get_by_text("Solution", exact=True).click()
    expect(answer).to_be_visible()


def test_the_notebook_and_the_worksheet_download(visit):
    page = visit("book/primer")
    for link, solved in (("a.btn-download-source-button", True), (".book-worksheet a", False)):
        text = page.request.get(page.locator(link).first.evaluate("a => a.href")).text()
        tags = [cell.metadata.get("tags") for cell in nbformat.reads(text, as_version=4).cells]
        assert ["exercise"] in tags
        assert (["solution"] in tags) == solved


def test_every_link_within_the_book_has_its_target(browser, built):
    paths = [(built / f"{name}.html").resolve() for name in PAGES]
    pages = {path: path.read_text(encoding="utf-8") for path in paths}
    for path, text in pages.items():
        article = text[text.index("<article") : text.index("</article>")]
        for address, place in re.findall(
            r'<a [^>]*href="(?!http)([^"#?]*)[^"#]*#?([^"]*)"', article
        ):
            target = (path.parent / address).resolve() if address else path
            assert target.exists(), f"{path.name} links to {address}"
            assert not place or f'id="{place}"' in pages[target], f"{path.name}: {address}#{place}"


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
            lambda s: f"F at MSY = {result(lionfish, 'f_msy', **s):.3f}",
        ),
        (
            "swordfish",
            {"steepness": 0.7, "natural_mortality_scale": 1.2},
            lambda s: f"F at MSY = {result(swordfish, 'f_msy', **s):.3f}",
        ),
        (
            "anchovy",
            {"productivity": 0.8, "discount_rate": 0.05},
            lambda s: f"F at MEY = {result(anchovy, 'f_mey', **s):.3f}",
        ),
        (
            "founders",
            {"steps": 1, "r": 0.5},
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


def test_the_pdf_prints_with_nothing_clipped(browser, build, tmp_path):
    def print_book():
        command = [sys.executable, "-m", "fishbook.site.pdf", single, tmp_path / "book.pdf"]
        return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")

    build(tmp_path, "--builder", "singlehtml", FISHBOOK_STORED="1")
    single = tmp_path / "_build" / "singlehtml"
    printed = print_book()
    assert printed.returncode == 0, printed.stderr
    assert (tmp_path / "book.pdf").read_bytes().count(b"/Subtype /Image") > 40

    page = single / "book" / "intro.html"
    head = page.read_text(encoding="utf-8").split("<body")[0]
    wide = '<body class="bd-article"><pre style="white-space: pre">' + "wide " * 99
    page.write_text(head + wide, encoding="utf-8")
    assert "too wide" in print_book().stderr


def test_launch_buttons_take_the_repository_from_the_environment(browser, built):
    page = (built / "book/anchovy.html").read_text(encoding="utf-8")
    assert "mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/book/anchovy.ipynb" in page
    assert "colab.research.google.com/github/OWNER/NAME/blob/colab/anchovy.ipynb" in page
    first = nbformat.read(built.parent / "colab/anchovy.ipynb", as_version=4).cells[0]
    assert first.source.startswith("%pip install")
    assert first.source.endswith("OWNER/NAME@abc")
