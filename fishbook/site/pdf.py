"""Print the one-page build of the book with Chromium: `python make.py pdf`."""

import os
import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

#: A4 less the margins, in CSS pixels.
PRINTED_WIDTH = 680
#: Unfolds what belongs on paper (a chapter's ledger is printed once, in the ledger's own chapter),
#: and makes links between chapters stay within the PDF. Every chapter has a `figure-1`, so each
#: target is named for its chapter too.
PREPARE = """() => {
    for (const fold of document.querySelectorAll(
        '.book-hint, .book-solution, :is(.tag_parameters, .tag_print) details')) fold.open = true;
    let chapter = 'book/intro';
    for (const element of document.querySelectorAll('.bd-article :is([id], a[href])')) {
        if (element.id.startsWith('document-')) chapter = element.id.slice(9);
        else if (element.id) element.dataset.place = `${chapter}:${element.id}`;
        if (element.protocol != 'file:') continue;
        const place = element.hash.slice(1);
        if (!place) element.removeAttribute('href');
        else element.href = /^document-|:/.test(place) ? `#${place}` : `#${chapter}:${place}`;
    }
    for (const element of document.querySelectorAll('[data-place]'))
        element.prepend(Object.assign(document.createElement('a'), {id: element.dataset.place}));
}"""
#: Lists the links within the book that lead nowhere.
ASTRAY = """() => [...document.querySelectorAll('.bd-article a[href^="#"]:not(.headerlink)')]
    .map(link => link.hash.slice(1)).filter(place => !document.getElementById(place))"""
#: Lists whatever is wider than its place, and so would be cut off on paper.
CLIPPED = """() => [...document.querySelectorAll('.bd-article :is(pre, table, img, mjx-math)')]
    .filter(e => e.checkVisibility() && (e.scrollWidth > e.clientWidth + 2 && e.clientWidth
        || e.getBoundingClientRect().right > document.documentElement.clientWidth + 2))
    .map(e => (e.innerText || e.alt || e.parentElement.textContent).slice(0, 60))"""


def find_chromium() -> str | None:
    """The browser named by the CHROMIUM variable, or else one on the PATH."""
    names = (
        os.environ.get("CHROMIUM", "chromium"),
        "chromium-browser",
        "google-chrome",
        "chrome",
        "msedge",
    )
    return next(filter(None, map(shutil.which, names)), None)


def print_book(single: Path, pdf: Path) -> None:
    """Print the `singlehtml` build in `single`, with solutions unfolded and nothing clipped."""
    # The page's links start from the build's root, though Sphinx puts it in a subfolder.
    page_file = Path(shutil.copy(single / "book" / "intro.html", single / "print.html"))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium())
        page = browser.new_page(viewport={"width": PRINTED_WIDTH, "height": 1000}, offline=True)
        page.emulate_media(media="print", color_scheme="light")
        page.goto(page_file.resolve().as_uri(), timeout=120_000)
        page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => 0)")
        page.evaluate(PREPARE)
        if clipped := page.evaluate(CLIPPED):
            sys.exit(f"These are too wide for the page: {clipped}")
        if astray := page.evaluate(ASTRAY):
            sys.exit(f"These links lead nowhere: {astray}")
        page.pdf(
            path=pdf,
            format="A4",
            margin=dict.fromkeys(["top", "bottom", "left", "right"], "15mm"),  # type: ignore[arg-type]
            print_background=True,
            outline=True,
            tagged=True,
            display_header_footer=True,
            header_template="<span></span>",
            footer_template='<div style="font-size:8pt;margin:auto" class="pageNumber"></div>',
        )


if __name__ == "__main__":
    if find_chromium() is None:
        sys.exit(
            "Printing needs Chromium or Chrome on the PATH, or its path in the CHROMIUM variable."
        )
    if sys.argv[1:]:
        print_book(Path(sys.argv[1]), Path(sys.argv[2]))
