"""The Sphinx extension that lets a chapter rerun in its page. See docs/in-the-page.md.

This folder makes the form, and the libraries that `importer` loads in the page. In `static`,
`main.js` leads a run and `worker.js` holds Python, where `fishbook/runs/in_page.py` runs the cells.
`stand_ins` has the stand-in for pydantic, which is tested against the real one.
"""

import json
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from analysis.locations import BOOK
from fishbook.display import chapters
from fishbook.site.live import form, real_stocks, runtime


def code_cells(notebook: Path) -> list[dict[str, Any]]:
    """Each code cell's place among all the cells, its code and its tags."""
    return [
        {"index": index, "code": "".join(cell["source"]), "tags": cell["metadata"].get("tags", [])}
        for index, cell in enumerate(json.loads(notebook.read_bytes())["cells"])
        if cell["cell_type"] == "code"
    ]


def _folder(app: Sphinx) -> Path:
    return Path(app.outdir) / "_static" / "live"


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
    listing = json.loads((_folder(app) / runtime.LISTING).read_bytes())
    download = runtime.download_for(source.stem, listing)
    panel = nodes.raw("", form.panel(source.stem, cells, download), format="html")
    first.parent.insert(first.parent.index(first), panel)


def _add_scripts(app: Sphinx, name: str, template: str, context: dict[str, Any], _: Any) -> None:
    if 'id="live"' in context.get("body", ""):
        app.add_css_file("live/live.css")
        app.add_js_file("live/start.js", loading_method="defer")


def _supply(app: Sphinx) -> None:
    """This comes before the pages, since each form states the size of its download."""
    if app.builder.name == "html":
        folder = _folder(app)
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(Path(__file__).with_name("static"), folder)
        runtime.supply(folder)
        real_stocks.supply(folder)


def setup(app: Sphinx) -> dict[str, bool]:
    """Called by Sphinx."""
    runtime.local_copy()  # a wrong folder is refused now, and not after the chapters have run
    app.connect("doctree-resolved", _add_form)
    app.connect("html-page-context", _add_scripts)
    app.connect("builder-inited", _supply)
    return {"parallel_read_safe": True}
