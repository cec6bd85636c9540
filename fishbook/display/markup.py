"""The HTML that the site, a run's page and a rerun in the page share."""

import html
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader

from analysis.symbols import subscripted
from fishbook.display.formats import is_absent, number, powers_of_ten

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

#: The look of what chapters show, on the site and in a run's own page alike.
STYLE = Path(__file__).with_name("outputs.css")
WEB = STYLE.parents[1] / "runs" / "templates"
TEMPLATES = Environment(loader=FileSystemLoader([WEB, STYLE.parent]), autoescape=True)
#: For programs that import it. The book itself uses `analysis.symbols`.
SUBSCRIPTED = re.compile(r"\b([FBNR]|NPV)_(MSY|MEY|OLY|MED|CRASH)\b")
#: The words that open a quotation set apart, and the class that each gives it.
CALLOUTS = {"Key idea.": "book-key", "Warning.": "book-warning"}
#: An equation's number, and a link to anything that is numbered.
TAG = re.compile(r"\\tag\{(\w+)\}")
NUMBERED_LINK = re.compile(r"\[([^\[\]]+)\]\((#(?:figure|table|equation|exercise)-\w+)\)")
#: The address of a term or a source.
ENTRY = re.compile(r"(glossary|bibliography)\.md#([\w-]+)")


def rich(text: str) -> str:
    """Plain text as HTML, with names such as F_MSY given their subscript."""
    return subscripted(html.escape(powers_of_ten(text)), "{}<sub>{}</sub>".format)


def numeral(value: str) -> str:
    """A number in a table, with a true minus sign."""
    return re.sub(r"^-", "−", rich(value))


def anchor(title: str) -> str:
    """The id of a caption, a heading or a term of the glossary.

    >>> anchor("Exercise 2 (core): a cohort"), anchor("Plus group")
    ('exercise-2', 'plus-group')
    """
    numbered = re.match(r"(Figure|Table|Exercise) \d+\b", title)
    return re.sub(r"[^\w-]", "", (numbered[0] if numbered else title).lower().replace(" ", "-"))


def small_print(text: str) -> str:
    """A caption or a footnote. One that starts `Figure 3.` or `Table 3.` can be linked to."""
    body = NUMBERED_LINK.sub(r'<a href="\2">\1</a>', rich(text))
    if label := re.match(r"(Figure|Table) \d+\.", body):
        body = f"<b>{label[0]}</b>{body[label.end() :]}"
        return f'<p class="book-caption" id="{anchor(text)}">{body}</p>'
    return f'<p class="book-caption">{body}</p>'


def html_table(
    frame: pd.DataFrame,
    headers: list[str],
    formats: Mapping[str, str],
    caption: str,
    beneath: Mapping[tuple[int, str], str] | None = None,
) -> str:
    """A captioned table. A row's first gap reads "undefined", and the rest are dashes.

    `beneath` has HTML to put under some numbers, by their row's position and their column.
    """

    def cell(position: int, name: str, value: Any, first_gap: bool) -> str:
        extra = (beneath or {}).get((position, name), "")
        if isinstance(value, str):
            return f'<td class="{"long" if len(value) > 30 else "text"}">{rich(value)}{extra}</td>'
        shown = number(value, formats.get(name)) if first_gap or not is_absent(value) else "–"
        return f"<td>{numeral(shown)}{extra}</td>"

    texts = [name for name in frame if frame[name].map(type).eq(str).all()]
    head = "".join(
        f'<th class="{"text" if name in texts else "number"}">{rich(header)}</th>'
        for name, header in zip(frame, headers, strict=True)
    )
    body = []
    for at, row in enumerate(frame.to_dict("records")):
        gap = next((name for name, value in row.items() if is_absent(value)), None)
        body.append("<tr>" + "".join(cell(at, k, v, k == gap) for k, v in row.items()) + "</tr>")
    return (
        f'{small_print(caption)}<div class="book-table" tabindex="0"><table>'
        f"<thead><tr>{head}</tr></thead><tbody>\n" + "\n".join(body) + "\n</tbody></table></div>"
    )


def _maths(latex: str, options: dict[str, Any]) -> str:
    from latex2mathml.converter import convert

    formula = convert(TAG.sub("", latex), display="block" if options["display_mode"] else "inline")
    if tag := TAG.search(latex):
        formula += f'<span class="book-tag" id="equation-{tag[1]}">({tag[1]})</span>'
    return formula


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    return parser.use(dollarmath_plugin, renderer=_maths)


def markdown(text: str, *, alone: bool = False) -> str:
    """Markdown as HTML, with MathML. On a page that stands `alone`, links to other pages are text.

    >>> markdown("See the [primer](primer.ipynb#a-cohort).")
    '<p>See the <a href="primer.html#a-cohort">primer</a>.</p>\\n'
    """
    parser = _parser()
    tokens = parser.parse(text)
    for at, block in enumerate(tokens):
        if block.type == "heading_open":
            block.attrs["id"] = anchor(tokens[at + 1].content)
        if block.type == "blockquote_open":
            opening = "".join(token.content for token in tokens[at : at + 3])
            for words, kind in CALLOUTS.items():
                if opening.startswith(f"**{words}**"):
                    block.attrs["class"] = kind
        dropped = False
        for token in block.children or []:
            if token.type == "link_open":
                address = str(token.attrs["href"])
                if alone:  # it lists the terms and sources that it uses
                    address = token.attrs["href"] = ENTRY.sub(r"#\1-\2", address)
                elsewhere = not address.startswith(("http", "#"))
                token.hidden = dropped = alone and elsewhere
                if elsewhere:
                    token.attrs["href"] = re.sub(r"\.(md|ipynb)(?=#|$)", ".html", address)
            elif token.type == "link_close":
                token.hidden = dropped
    markup = parser.renderer.render(tokens, parser.options, {})
    return markup.replace('<div class="math block">', '<div class="math block" tabindex="0">')


def output_html(
    data: Mapping[str, Any], metadata: Mapping[str, Any], *, alone: bool = False
) -> str:
    """One output of a cell, as HTML that needs no script."""
    if "answers" in metadata.get("fishbook", {}):
        return ""
    if "image/png" in data:
        alt = html.escape(metadata.get("image/png", {}).get("alt", ""))
        return f'<img src="data:image/png;base64,{data["image/png"]}" alt="{alt}">'
    if "text/html" in data:
        return data["text/html"]
    if "text/markdown" in data:
        return markdown(data["text/markdown"], alone=alone)
    return f"<pre>{html.escape(data.get('text/plain', ''))}</pre>"
