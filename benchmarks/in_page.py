"""How long each chapter takes in the page: on a first visit, a second, and once it is loaded.

It needs Chromium, FISHBOOK_PYODIDE, and a site built with that set: the one in FISHBOOK_SITE, or
else _build/html. Give chapters' names to measure only those.
"""

import os
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import ThreadingHTTPServer
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

from playwright.sync_api import BrowserContext, Page, Playwright, sync_playwright

from analysis.locations import BOOK
from fishbook.display import chapters
from fishbook.runs.in_page import Session
from fishbook.site import serve
from fishbook.site.live import code_cells, runtime
from fishbook.site.pdf import find_chromium

#: Presses Run, and gives the times of that and of the first new table, in seconds since 1970.
_UNTIL_THE_ANSWERS = """() => new Promise((resolve) => {
  const form = document.getElementById("live");
  const now = () => (performance.timeOrigin + performance.now()) / 1000;
  const start = now();
  new MutationObserver((changes, observer) => {
    const table = document.querySelector("[data-ending=done] .cell_output:not(.live-stale) table");
    if (!table && ["loading", "running"].includes(form.dataset.state)) return;
    observer.disconnect();
    resolve([start, now()]);
  }).observe(form.closest("article"), { subtree: true, attributes: true });
  form.requestSubmit();
})"""
#: Starts Pyodide as it is released, in a worker, and gives the seconds that took.
_BARE_START = """() => new Promise((resolve) => {
  const start = performance.now();
  const code = `importScripts("${location.origin}/pyodide.js");
    loadPyodide({ indexURL: "${location.origin}/" }).then(() => postMessage(0));`;
  const worker = new Worker(URL.createObjectURL(new Blob([code])));
  worker.onmessage = () => resolve((performance.now() - start) / 1000);
})"""
#: A browser that has just started is busy for about this many ms, which would spoil a timing.
_SETTLING = 2000


class Answered(NamedTuple):
    """What it took to get from Run to the answers."""

    seconds: float
    megabytes: float


class CountingServer(ThreadingHTTPServer):
    """The book's own server, which also notes when it sent each file, and how large that was."""

    def __init__(self, folder: Path) -> None:
        self.sent: list[tuple[float, int]] = []
        sent = self.sent

        class Handler(serve.Handler):
            def copyfile(self, source: Any, destination: Any) -> None:
                sent.append((time.time(), os.fstat(source.fileno()).st_size))
                super().copyfile(source, destination)

        super().__init__(("127.0.0.1", 0), partial(Handler, directory=str(folder)))
        self.address = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def until_the_answers(self, page: Page) -> Answered:
        """Press Run in a page of this site."""
        start, end = page.evaluate(_UNTIL_THE_ANSWERS)
        sizes = [size for when, size in self.sent if start <= when <= end]
        return Answered(end - start, sum(sizes) / 1e6)


def nudged(chapter: str, factor: float, count: int = 1) -> dict[str, str]:
    """The chapter's first few fractional parameters, each times `factor`."""
    rows = [row for row in chapters.parameters(chapter) if isinstance(row["default"], float)]
    return {row["name"]: f"{row['default'] * factor:.6g}" for row in rows[:count]}


def finish(page: Page) -> str | None:
    """Wait until the page is at rest, and give its state."""
    at_rest = "!['loading', 'running'].includes(document.getElementById('live').dataset.state)"
    page.wait_for_function(at_rest, polling=100, timeout=600_000)
    return page.get_attribute("#live", "data-state")


@contextmanager
def new_reader(playwright: Playwright) -> Iterator[BrowserContext]:
    """A browser that has never seen the book. It has a cache on disk, as a real one does."""
    only_here = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with tempfile.TemporaryDirectory() as profile:
        launch = playwright.chromium.launch_persistent_context
        with launch(profile, executable_path=find_chromium(), args=[only_here]) as browser:
            yield browser


def _bare_start(playwright: Playwright, pyodide: CountingServer) -> float:
    with new_reader(playwright) as browser:
        page = browser.new_page()
        page.goto(f"{pyodide.address}/pyodide-lock.json")
        page.wait_for_timeout(_SETTLING)
        return page.evaluate(_BARE_START)


def _finish_well(page: Page) -> None:
    if finish(page) != "done":
        raise RuntimeError(page.inner_text(".live-status"))


def _visit(browser: BrowserContext, site: CountingServer, chapter: str) -> tuple[Page, Answered]:
    """Follow a link and press Run at once, so that nothing has been loaded ahead."""
    page = browser.new_page()
    page.goto(f"{site.address}/book/{chapter}.html?{urlencode(nudged(chapter, 0.99))}")
    page.wait_for_selector("#live:not([hidden])")
    page.evaluate("window.MathJax?.startup?.promise.then(() => 0)")
    page.wait_for_timeout(_SETTLING)
    answered = site.until_the_answers(page)
    _finish_well(page)
    page.wait_for_timeout(1000)  # for the browser to keep any bytecode
    return page, answered


def _native(chapter: str, values: dict[str, str]) -> float:
    start, session = time.process_time(), Session(chapter, values)
    for index in session.plan(code_cells(BOOK / f"{chapter}.ipynb")):
        if (outcome := session.run(index))["ending"] == "failed":
            raise RuntimeError(outcome["message"])
    return time.process_time() - start


def _row(
    playwright: Playwright, site: CountingServer, pyodide: CountingServer, chapter: str
) -> str:
    bare = min(_bare_start(playwright, pyodide) for _ in range(2))
    with new_reader(playwright) as browser:
        page, first = _visit(browser, site, chapter)
        page.close()
        page, second = _visit(browser, site, chapter)

        values = nudged(chapter, 0.98)  # new values, so that no result is found in a cache
        page.evaluate("document.querySelector('.live-more')?.setAttribute('open', '')")
        for name, value in values.items():
            page.fill(f"#live [name={name}]", value)
        start = time.perf_counter()
        again = site.until_the_answers(page)
        _finish_well(page)
        whole = time.perf_counter() - start

    _native(chapter, nudged(chapter, 0.99))  # so that it too has done its imports
    native = _native(chapter, values)
    visits = [
        f"{v.megabytes:3.0f} MB {v.seconds:4.1f} s {v.seconds / bare:4.1f}" for v in (first, second)
    ]
    loaded = f"{again.seconds:5.2f} s {whole:5.1f} s {whole / native:4.1f}"
    return f"  {chapter:12} {bare:3.1f} s | {' | '.join(visits)} | {loaded}"


def main(names: list[str]) -> None:
    """Print a row for each chapter."""
    folder = Path(os.environ.get("FISHBOOK_SITE", serve.SITE))
    is_carried = (folder / "_static" / "live" / "pyodide").is_dir()
    if not (is_carried and runtime.local_copy() and find_chromium()):
        print(
            "In the page: skipped. It needs Chromium, and FISHBOOK_PYODIDE set, as for the build."
        )
        return
    site = CountingServer(folder)
    pyodide = CountingServer(runtime.local_copy()[0].parent)
    print("In the page, by the clock. A visit's ratio is to a bare Pyodide's start (target: 2).")
    print("Once loaded, the answers should take 1 s, and the whole chapter 3 times native.")
    print("  chapter      bare  | first visit        | second visit       | answers  whole ratio")
    with sync_playwright() as playwright:
        for chapter in names or chapters.names():
            print(_row(playwright, site, pyodide, chapter), flush=True)
    site.shutdown()
    pyodide.shutdown()


if __name__ == "__main__":
    main(sys.argv[1:])
