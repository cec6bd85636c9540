"""A chapter's figures and explorers. The plotting libraries load when the first one is shown."""

import base64
import io
from typing import TYPE_CHECKING, Any

import pandas as pd

from fishbook.display.markup import small_print
from fishbook.display.outputs import show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

VEGA_LITE = "application/vnd.vegalite.v5+json"


def _png(plot: "Figure") -> str:
    from analysis.figures import png

    return base64.b64encode(png(plot)).decode()


def _show(data: dict[str, Any], caption: str, alt: str, **metadata: Any) -> None:
    show(data, **{"image/png": {"alt": alt}}, **metadata)
    show({"text/html": small_print(caption), "text/plain": caption})


def figure(plot: "Figure", name: str, caption: str, *, alt: str) -> None:
    """Show a figure, which a run saves as NAME.png. `alt` describes it for a screen reader."""
    from analysis.figures import describe

    data = {"text/plain": describe(plot), "image/png": _png(plot)}
    _show(data, caption, alt, fishbook={"name": name})


def _still(chart: dict[str, Any], tables: dict[str, pd.DataFrame]) -> "Figure":
    """An explorer with its sliders where they start."""
    from analysis.figures import curves

    start = {
        f"i{n}": round((slider["value"] - slider["bind"]["min"]) / slider["bind"]["step"])
        for n, slider in enumerate(chart["params"])
    }
    line, marks, readout = (
        rows[(rows[list(start)] == pd.Series(start)).all(axis=1)]
        for rows in (tables["curves"], tables["points"], tables["readout"])
    )
    axes = chart["layer"][0]["encoding"]
    plot = curves(
        line.sort_values("x"),
        x=("x", axes["x"]["title"]),
        y={"y": axes["y"]["title"]},
        points=marks,
        from_zero=bool(line["y"].min() >= 0),
    )
    plot.axes[0].set_title("; ".join(readout["text"]).replace("|", "; "), loc="left", wrap=True)
    return plot


def explorer(chart: dict[str, Any], caption: str, *, alt: str) -> None:
    """Show a chart from `figures.explorer`, with a still picture for where it cannot move."""
    from analysis.figures.summary import digest

    tables = {name: pd.read_csv(io.StringIO(text)) for name, text in chart["datasets"].items()}
    summary = [
        f"{column}: {digest(values)}"
        for table in tables.values()
        for column, values in table.select_dtypes("number").items()
    ]
    data = {
        VEGA_LITE: chart | {"description": alt},
        "image/png": _png(_still(chart, tables)),
        "text/plain": "\n".join(summary),
    }
    _show(data, caption, alt)
