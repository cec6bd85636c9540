"""An executed chapter as a stand-alone page. It needs no script and no network."""

from collections.abc import Iterator, Mapping
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from analysis.workflow import chapters
from analysis.workflow.markup import TEMPLATES


def _markdown(text: str) -> Markup:
    def maths(latex: str, options: dict[str, Any]) -> str:
        return convert(latex, display="block" if options["display_mode"] else "inline")

    parser = (
        MarkdownIt("commonmark", {"html": False})
        .enable("table")
        .use(dollarmath_plugin, renderer=maths)
    )
    tokens = parser.parse(text)
    for line in tokens:  # the book's other pages are not beside this one, so links to them are text
        opened = False
        for token in line.children or []:
            opened |= token.type == "link_open" and not str(token.attrs["href"]).startswith("http")
            if opened and token.type in ("link_open", "link_close"):
                token.hidden, opened = True, token.type == "link_open"
    return Markup(parser.renderer.render(tokens, parser.options, {}))


def _blocks(notebook: NotebookNode) -> Iterator[dict[str, Any]]:
    for cell in notebook.cells:
        tags = set(cell.metadata.get("tags", []))
        if cell.cell_type == "markdown":
            yield {"html": _markdown(cell.source)}
        elif "injected-parameters" in tags:
            yield {"parameters": True}
        elif "parameters" not in tags:
            code = Markup(highlight(cell.source, PythonLexer(), HtmlFormatter()))
            yield {"code": code, "folded": "hide-input" in tags}
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "image/png" in data:
                yield {
                    "image": data["image/png"],
                    "alt": output.metadata.get("image/png", {}).get("alt", ""),
                }
            elif "text/html" in data:
                yield {"html": Markup(data["text/html"])}
            elif "text/markdown" in data:
                yield {"html": _markdown(data["text/markdown"])}
            else:
                yield {"text": data.get("text/plain") or output.get("text", "")}


def notebook_page(chapter: str, notebook: NotebookNode, values: Mapping[str, Any]) -> str:
    """An executed chapter as one readable page."""
    rows = [row | {"value": values[row["name"]]} for row in chapters.parameters(chapter)]
    for row in rows:
        row["changed"] = row["value"] != row["default"]
    return TEMPLATES.get_template("run.html").render(
        title=chapter,
        blocks=_blocks(notebook),
        parameters=rows,
        code_style=Markup(HtmlFormatter().get_style_defs(".highlight")),
    )
