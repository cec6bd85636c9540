"""An executed chapter as a stand-alone page. It needs no script and no network."""

from collections.abc import Iterator, Mapping
from typing import Any

from markupsafe import Markup
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from fishbook.display import chapters
from fishbook.display.markup import TEMPLATES, markdown, output_html
from fishbook.runs import entries


def _blocks(notebook: NotebookNode) -> Iterator[dict[str, Any]]:
    for cell in notebook.cells:
        tags = set(cell.metadata.get("tags", []))
        if cell.cell_type == "markdown":
            text = cell.source.removeprefix("**Hint.**")
            yield {"html": Markup(markdown(text, alone=True)), "hint": "hint" in tags}
        elif "injected-parameters" in tags:
            yield {"parameters": True}
        elif not tags & {"parameters", "remove-input"}:
            code = Markup(highlight(cell.source, PythonLexer(), HtmlFormatter()))
            yield {"code": code, "folded": "hide-input" in tags}
        for output in [] if "exercise" in tags else cell.get("outputs", []):
            data = output.get("data", {"text/plain": output.get("text", "")})
            yield {"html": Markup(output_html(data, output.get("metadata", {}), alone=True))}


def notebook_page(chapter: str, notebook: NotebookNode, values: Mapping[str, Any]) -> str:
    """An executed chapter as one readable page."""
    rows = [row | {"value": values[row["name"]]} for row in chapters.parameters(chapter)]
    for row in rows:
        row["changed"] = row["value"] != row["default"]
    blocks = list(_blocks(notebook))
    text = "".join(block.get("html", "") for block in blocks)

    def linked(page: str, known: Mapping[str, tuple[str, str]]) -> dict[str, tuple[str, str]]:
        ids = {f"{page}-{key}": known[key] for key in sorted(known)}
        return {name: entry for name, entry in ids.items() if f'href="#{name}"' in text}

    return TEMPLATES.get_template("run.html").render(
        title=chapter,
        blocks=blocks,
        back_matter={
            "Terms": linked("glossary", entries.terms()),
            "Sources": linked("bibliography", entries.sources()),
        },
        parameters=rows,
        code_style=Markup(HtmlFormatter().get_style_defs(".highlight")),
    )
