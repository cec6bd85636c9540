"""The HTML that chapters, runs and sweeps share: tables, captions and page templates."""

import html
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader

from analysis.workflow.formats import is_absent, number

#: The look of what chapters show, on the site and in a run's own page alike.
STYLE = Path(__file__).with_name("outputs.css")
WEB = STYLE.parent / "runs" / "templates"
TEMPLATES = Environment(loader=FileSystemLoader([WEB, STYLE.parent]), autoescape=True)
SUBSCRIPTED = re.compile(r"\b([FBNR]|NPV)_(MSY|MEY|OLY|MED|CRASH)\b")


def rich(text: str) -> str:
    """Plain text as HTML, with names such as F_MSY given their subscript."""
    return SUBSCRIPTED.sub(r"\1<sub>\2</sub>", html.escape(text))


def small_print(text: str) -> str:
    """A caption or a footnote."""
    return f'<p class="book-caption">{rich(text)}</p>'


def html_table(
    frame: pd.DataFrame, headers: list[str], formats: Mapping[str, str], caption: str
) -> str:
    """A captioned table. A row's first gap reads "undefined", and the rest are dashes."""

    def cell(name: str, value: Any, first_gap: bool) -> str:
        if isinstance(value, str):
            return f'<td class="{"long" if len(value) > 30 else "text"}">{rich(value)}</td>'
        shown = number(value, formats.get(name)) if first_gap or not is_absent(value) else "–"
        return f"<td>{shown}</td>"

    texts = [name for name in frame if frame[name].map(type).eq(str).all()]
    head = "".join(
        f'<th class="{"text" if name in texts else "number"}">{rich(header)}</th>'
        for name, header in zip(frame, headers, strict=True)
    )
    body = []
    for row in frame.to_dict("records"):
        gap = next((name for name, value in row.items() if is_absent(value)), None)
        body.append("<tr>" + "".join(cell(k, v, k == gap) for k, v in row.items()) + "</tr>")
    return (
        f'{small_print(caption)}<div class="book-table"><table>'
        f"<thead><tr>{head}</tr></thead><tbody>\n" + "\n".join(body) + "\n</tbody></table></div>"
    )
