"""The Sphinx extension that lets a chapter rerun in its page. See docs/in-the-page.md."""

import json
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from analysis.locations import BOOK
from analysis.workflow import chapters
from publishing.live import form, runtime


def code_cells(notebook: Path) -> list[dict[str, Any]]:
    """Each code cell's place among all the cells, its code and its tags."""
    return [
        {"index": index, "code": "".join(cell["source"]), "tags": cell["metadata"].get("tags", [])}
        for index, cell in enumerate(json.loads(notebook.read_bytes())["cells"])
        if cell["cell_type"] == "code"
    ]


def _add_form(app: Sphinx, tree: nodes.document, name: str) -> None:
    """Put the form above the parameters, and give each code cell an id."""
    source = Path(app.env.doc2path(name))
    if app.builder.name != "html" or name not in [f"{BOOK.name}/{n}" for n in chapters.names()]:
        return
    cells = code_cells(source)
    boxes = {
        box["cell_index"]: box
        for box in tree.findall(nodes.container)
        if box.get("nb_element") == "cell_code"
    }
    for index, box in boxes.items():
        box["ids"].append(f"cell-{index}")
    first = next(boxes[cell["index"]] for cell in cells if "parameters" in cell["tags"])
    panel = nodes.raw("", form.panel(source.stem, cells), format="html")
    first.parent.insert(first.parent.index(first), panel)


def _add_scripts(app: Sphinx, name: str, template: str, context: dict[str, Any], _: Any) -> None:
    if 'id="live"' in context.get("body", ""):
        app.add_css_file("live/live.css")
        app.add_js_file("live/start.js", loading_method="defer")


def _supply(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.name == "html":
        folder = Path(app.outdir) / "_static" / "live"
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(Path(__file__).with_name("static"), folder)
        runtime.supply(folder)


def setup(app: Sphinx) -> dict[str, bool]:
    """Called by Sphinx."""
    runtime.local_copy()  # a wrong folder is refused now, and not after the chapters have run
    app.connect("doctree-resolved", _add_form)
    app.connect("html-page-context", _add_scripts)
    app.connect("build-finished", _supply)
    return {"parallel_read_safe": True}
