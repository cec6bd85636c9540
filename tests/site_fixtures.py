"""The built book in real Chromium. A test file asks for these in its `pytest_plugins`."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from locket import lock_file
from playwright.sync_api import expect, sync_playwright

from analysis.locations import ROOT
from fishbook.site import serve
from fishbook.site.pdf import find_chromium

#: As GitHub Actions sets them, so that the one build also has launch buttons.
REPOSITORY = {
    "GITHUB_REPOSITORY": "OWNER/NAME",
    "GITHUB_SERVER_URL": "https://github.com",
    "GITHUB_SHA": "abc",
    "GITHUB_REF_NAME": "main",
}
expect.set_options(timeout=30_000)


def _build(folder, *options, **environment):
    """Build the book into `folder`, as `make.py book` does."""
    built = subprocess.run(
        [sys.executable, "-m", "fishbook.site.build", "--path-output", folder, *options],
        cwd=ROOT,
        env=os.environ | REPOSITORY | environment,
        capture_output=True,
        encoding="utf-8",
    )
    assert built.returncode == 0, built.stderr


@pytest.fixture(scope="session")
def build():
    return _build


@pytest.fixture(scope="module")
def browser(require):
    require(find_chromium(), "needs Chromium or Chrome on the PATH, or its path in CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium())


@pytest.fixture(scope="session")
def built(build, tmp_path_factory):
    """The site's folder: one build for all workers, or the one that FISHBOOK_SITE names."""
    if ready := os.environ.get("FISHBOOK_SITE"):
        return Path(ready)
    folder = tmp_path_factory.getbasetemp()
    folder = folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder
    with lock_file(folder / "site.lock"):
        if not (done := folder / "site.done").exists():
            build(folder / "site")
            done.touch()
    return folder / "site" / "_build" / "html"


@pytest.fixture(scope="module")
def site(browser, built):
    server = serve.server(built)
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
