"""The Sphinx extension that makes the book self-contained, with explorers and launch buttons."""

import json
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
import vl_convert
from docutils import nodes
from myst_nb.core.render import MimeData, MimeRenderPlugin
from sphinx.application import Sphinx
from sphinx.config import Config

from analysis.locations import BOOK, DATA
from fishbook.display.markup import STYLE
from fishbook.display.page import VEGA_LITE

#: The branch to which the publishing workflow pushes the notebooks for Colab.
COLAB_BRANCH = "colab"


class OutputRenderer(MimeRenderPlugin):
    """Gives images their alt text, and web pages a live chart where the PDF has a still picture."""

    mime_priority_overrides = (("html", VEGA_LITE, 5),)

    @staticmethod
    def handle_mime(renderer: Any, data: MimeData, inline: bool) -> list[nodes.Element] | None:
        if data.mime_type == "image/png":
            (image,) = renderer.render_image(data)
            image["alt"] = data.output_metadata.get("image/png", {}).get("alt", "")
            return [image]
        if data.mime_type != VEGA_LITE:
            return None
        chart = json.dumps(data.content, separators=(",", ":")).replace("<", "\\u003c")
        data_block = f'<script type="application/json">{chart}</script>'
        html = f'<div class="explorer"><div class="chart"></div>{data_block}</div>'
        return [nodes.raw("", html, format="html")]


def repository() -> str | None:
    """The address of the book's repository, which GitHub Actions puts in the environment."""
    name = os.environ.get("GITHUB_REPOSITORY")
    return name and f"{os.environ.get('GITHUB_SERVER_URL', 'https://github.com')}/{name}"


def _configure(app: Sphinx, config: Config) -> None:
    # Set outright: Jupyter Book would load every script in a `_static` folder on every page.
    config.html_static_path = [str(Path(__file__).with_name("static")), str(STYLE)]
    config.bibtex_bibfiles = [
        str(path) for path in (*BOOK.glob("*.bib"), *sorted(DATA.glob("*/*.bib")))
    ]
    if address := repository():
        options = config.html_theme_options
        branch = os.environ.get("GITHUB_REF_NAME", "main")
        options.update(repository_url=address, repository_branch=branch, use_repository_button=True)
        options["launch_buttons"].update(
            notebook_interface="jupyterlab",
            binderhub_url="https://mybinder.org",
            colab_url="https://colab.research.google.com",
        )


def _page(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    def is_thebe(script: Any) -> bool:  # never switched on here, and its scripts fail without it
        return "thebe" in f"{script.filename} {script.attributes.get('body', '')}".lower()

    context["script_files"][:] = [s for s in context["script_files"] if not is_thebe(s)]
    if 'class="explorer"' in context.get("body", ""):
        app.add_js_file("vega.js")
        app.add_js_file("explorer.js")
    for group in context.get("header_buttons", []):
        for button in group.get("buttons", []):
            if button.get("text") == "Colab":
                start = button["url"].split("/blob/")[0]
                button["url"] = f"{start}/blob/{COLAB_BRANCH}/{Path(name).name}.ipynb"


def _bundle_vega(app: Sphinx, environment: Any) -> None:
    """Make the explorers' script on a spare core, while Sphinx writes the pages."""
    if app.builder.name != "html":
        return
    bundle = ThreadPoolExecutor(1).submit(vl_convert.javascript_bundle)  # type: ignore[call-arg]

    def write(app: Sphinx, error: Exception | None) -> None:
        if not error:
            # The bundle is written as a module. A function around it keeps its names to itself,
            # and unlike a module it also loads from a file:// address.
            script = f"(() => {{\n{bundle.result()}\n}})();"
            Path(app.outdir, "_static", "vega.js").write_text(script, encoding="utf-8")

    app.connect("build-finished", write)


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.name != "html":
        return
    out = Path(app.outdir)
    if address := repository():
        # Colab opens a notebook without its repository, so these copies install the package.
        (folder := out.parent / COLAB_BRANCH).mkdir(exist_ok=True)
        revision = os.environ.get("GITHUB_SHA", "main")
        for path in BOOK.glob("*.ipynb"):
            notebook = nbformat.read(path, as_version=4)
            notebook.cells.insert(
                0, nbformat.v4.new_code_cell(f"%pip install --quiet git+{address}@{revision}")
            )
            nbformat.write(notebook, folder / path.name)


def setup(app: Sphinx) -> dict[str, bool]:
    """Called by Sphinx."""
    app.connect("config-inited", _configure, priority=100)
    app.connect("html-page-context", _page, priority=900)
    app.connect("env-updated", _bundle_vega)
    app.connect("build-finished", _finish)
    app.add_css_file(STYLE.name)
    app.add_css_file("book.css")
    app.add_js_file("access.js", loading_method="defer")
    return {"parallel_read_safe": True}
