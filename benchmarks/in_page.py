"""How long each chapter takes in the page, beside the same cells run by this Python.

It needs Chromium, and a site built with FISHBOOK_PYODIDE set: the one in FISHBOOK_SITE, or else
_build/html. Give chapters' names to measure only those.
"""

import os
import sys
import threading
import time
from pathlib import Path

from playwright.sync_api import CDPSession, Page, sync_playwright

from analysis.locations import BOOK
from analysis.workflow import chapters
from analysis.workflow.runs.in_page import Session
from publishing import serve
from publishing.live import code_cells
from publishing.pdf import find_chromium

#: Each run has values of its own, so that none finds its results in a cache.
FACTORS = [0.99, 0.98, 0.97]
#: Presses Run, and ends when the first table is new.
_UNTIL_THE_ANSWERS = """() => new Promise((resolve) => {
  const form = document.getElementById("live");
  new MutationObserver((changes, observer) => {
    const table = document.querySelector("[data-ending=done] .cell_output:not(.live-stale) table");
    if (!table && ["loading", "running"].includes(form.dataset.state)) return;
    observer.disconnect();
    resolve();
  }).observe(form.closest("article"), { subtree: true, attributes: true });
  form.requestSubmit();
})"""


def nudged(chapter: str, factor: float, count: int = 1) -> dict[str, str]:
    """The chapter's first few fractional parameters, each times `factor`."""
    rows = [row for row in chapters.parameters(chapter) if isinstance(row["default"], float)]
    return {row["name"]: f"{row['default'] * factor:.6g}" for row in rows[:count]}


def finish(page: Page) -> str | None:
    """Wait until the page is at rest, and give its state."""
    at_rest = "!['loading', 'running'].includes(document.getElementById('live').dataset.state)"
    page.wait_for_function(at_rest, polling=100, timeout=600_000)
    return page.get_attribute("#live", "data-state")


def _in_the_page(page: Page, browser: CDPSession, values: dict[str, str]) -> tuple[float, float]:
    """CPU seconds of the page's process, worker included: until the answers, and until the end."""

    def clock() -> float:
        processes = browser.send("SystemInfo.getProcessInfo")["processInfo"]
        return max(each["cpuTime"] for each in processes if each["type"] == "renderer")

    page.evaluate("document.querySelector('.live-more')?.setAttribute('open', '')")
    for name, value in values.items():
        page.fill(f"#live [name={name}]", value)
    start = clock()
    page.evaluate(_UNTIL_THE_ANSWERS)
    answers = clock() - start
    if finish(page) != "done":
        raise RuntimeError(page.inner_text(".live-status"))
    return answers, clock() - start


def _native(chapter: str, values: dict[str, str]) -> float:
    start, session = time.process_time(), Session(chapter, values)
    for index in session.plan(code_cells(BOOK / f"{chapter}.ipynb")):
        if (outcome := session.run(index))["ending"] == "failed":
            raise RuntimeError(outcome["message"])
    return time.process_time() - start


def main(names: list[str]) -> None:
    """Print a row for each chapter: the first run, and then the better of two."""
    site = Path(os.environ.get("FISHBOOK_SITE", serve.SITE))
    if not (site / "_static" / "live" / "pyodide").is_dir() or not find_chromium():
        print(
            "In the page: skipped. It needs Chromium, and a book built with FISHBOOK_PYODIDE set."
        )
        return
    server = serve.server(site)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print("In the page (CPU time; targets: answers within 1 s, whole within 3 times native)")
    print(f"  {'chapter':10} first run  answers   whole  native  ratio")
    with sync_playwright() as playwright:
        only_here = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=[only_here])
        meter = browser.new_browser_cdp_session()
        for chapter in names or chapters.names():
            page = browser.new_page()
            page.goto(f"http://127.0.0.1:{server.server_port}/book/{chapter}.html")
            scenarios = [nudged(chapter, factor) for factor in FACTORS]
            cold, *warm = ((*_in_the_page(page, meter, v), _native(chapter, v)) for v in scenarios)
            answers, whole, native = map(min, zip(*warm, strict=True))
            times = f"{cold[1]:7.1f} s {answers:6.2f} s {whole:5.1f} s {native:5.1f} s"
            print(f"  {chapter:10} {times} {whole / native:6.1f}", flush=True)
            page.close()
    server.shutdown()


if __name__ == "__main__":
    main(sys.argv[1:])
