"""How the engine's objects show in Jupyter: a line that says what it is, over a table."""

from html import escape

import pandas as pd


def as_html(thing: object, table: pd.DataFrame | None = None) -> str:
    """`thing`'s repr as a heading, and then `table`. All text is escaped."""
    heading = escape(repr(thing).removeprefix("<").removesuffix(">"))
    if table is None:
        return f"<p><strong>{heading}</strong></p>"
    body = table.to_html(index=False, border=0, max_rows=60, float_format="{:.5g}".format)
    return f"<div>{as_html(thing)}{body}</div>"
