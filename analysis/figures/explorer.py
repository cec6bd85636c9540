"""Charts with sliders, over values that the package has already computed."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from analysis.figures.style import COLOURS, INK

#: The ends of sliders and axes, and the sliders' steps, are written to this many decimals.
_DECIMALS = 6
#: Multiplying by this moves a number just past any error in its last bits.
_NUDGE = 1 + 1e-9
#: The y axis runs to this multiple of the highest curve.
_HEADROOM = 1.12


class _Slider(NamedTuple):
    """A slider over the evenly spaced values of one column.

    The chart's tables do not hold those values, but their positions 0, 1, 2, ... along the slider.
    As CSV, that makes them a fifth of the size of JSON records.
    """

    column: str
    label: str
    start: float
    #: The column's distinct values, in rising order.
    levels: np.ndarray
    #: The name under which the chart's tables hold the positions.
    field: str

    @property
    def low(self) -> float:
        return round(float(self.levels[0]), _DECIMALS)

    @property
    def high(self) -> float:
        return round(float(self.levels[-1]), _DECIMALS)

    @property
    def step(self) -> float:
        return round((self.high - self.low) / (self.levels.size - 1), _DECIMALS)

    def control(self) -> dict[str, Any]:
        """The slider as a Vega-Lite parameter, which is named after its column."""
        widget = {
            "input": "range",
            "min": self.low,
            "max": self.high,
            "step": self.step,
            "name": f"{self.label} ",
        }
        return {"name": self.column, "value": self.start, "bind": widget}

    def is_chosen(self) -> str:
        """The browser's test of whether a row, `datum`, is at the slider's present position."""
        return f"datum.{self.field} == round(({self.column} - {self.low}) / {self.step})"

    def is_start(self) -> str:
        """The browser's test of whether a row is at the slider's starting position."""
        position = round((self.start - self.low) / self.step)
        return f"datum.{self.field} == {position}"


def explorer(
    frame: pd.DataFrame,
    *,
    x: tuple[str, str],
    y: tuple[str, str],
    sliders: Mapping[str, tuple[str, float]],
    points: pd.DataFrame,
    readout: pd.DataFrame,
) -> dict[str, Any]:
    """A Vega-Lite chart that shows one curve of `frame` for each setting of the sliders.

    The browser only filters rows, so no model is written a second time in JavaScript. The starting
    curve stays behind, in grey.

    Parameters
    ----------
    frame
        Every curve, in one long table with columns for x, y and each slider.
    x, y
        The name of each axis's column, and its label.
    sliders
        For each slider's column, its label and its starting value. The column's values must be
        evenly spaced.
    points
        The points to mark on the curves, with the columns of `frame` and a `name`.
    readout
        The `text` to show above the chart at each setting of the sliders' columns. A `|` in it
        starts a new line.

    Returns
    -------
    dict
        The chart's specification, with its data inside it.
    """
    x_column, x_label = x
    y_column, y_label = y
    controls = []
    for number, (column, (label, start)) in enumerate(sliders.items()):
        levels = np.unique(frame[column])
        controls.append(_Slider(column, label, start, levels, field=f"i{number}"))

    right = float(frame[x_column].max())
    bottom = min(0.0, frame[y_column].min())
    top = _HEADROOM * frame[y_column].max()
    axes = {"x": _axis("x", x_label, 0, right), "y": _axis("y", y_label, bottom, top)}
    visible_points = points[points[x_column] <= right * _NUDGE]

    def for_the_chart(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
        rows = table[columns].rename(columns={x_column: "x", y_column: "y"})
        for slider in controls:
            rows[slider.field] = np.searchsorted(slider.levels, table[slider.column])
        return rows.dropna()

    tables = {
        "points": for_the_chart(visible_points, ["name", x_column, y_column]),
        "readout": for_the_chart(readout, ["text"]),
        "curves": for_the_chart(frame, [x_column, y_column]),
    }
    sources = {name: _source(name, table) for name, table in tables.items()}
    look = {"titleFontSize": 12, "labelFontSize": 11, "titleFontWeight": "normal", "tickCount": 6}
    return {
        "$schema": "https://vega.github.io/schema/vega-lite/v6.json",
        "data": sources["curves"],  # for each layer that names no data of its own
        "datasets": {name: _as_csv(table) for name, table in tables.items()},
        "params": [slider.control() for slider in controls],
        "layer": _layers(controls, axes, sources),
        "width": 600,
        "height": 360,
        "autosize": {"type": "fit", "contains": "padding"},
        "config": {"axis": look},
    }


def _layers(
    sliders: list[_Slider], axes: dict[str, Any], sources: dict[str, Any]
) -> list[dict[str, Any]]:
    """What the chart draws, from the back to the front."""
    only_chosen = {"filter": " && ".join(slider.is_chosen() for slider in sliders)}
    only_start = {"filter": " && ".join(slider.is_start() for slider in sliders)}
    # Names take turns above and below their points, so that close ones stay legible.
    number_the_rows = {"window": [{"op": "row_number", "as": "turn"}]}
    above_or_below = {"expr": "datum.turn % 2 ? -12 : 14"}

    starting_curve = {
        "mark": {"type": "line", "color": "#bbbbbb", "strokeDash": [4, 3]},
        "encoding": axes,
        "transform": [only_start],
    }
    chosen_curve = {
        "mark": {"type": "line", "color": COLOURS[0], "strokeWidth": 2.5},
        "encoding": axes,
        "transform": [only_chosen],
    }
    dots = {
        "data": sources["points"],
        "mark": {"type": "circle", "color": INK, "size": 55, "opacity": 1},
        "encoding": axes,
        "transform": [only_chosen],
    }
    names = {
        "data": sources["points"],
        "mark": {"type": "text", "dy": above_or_below, "fontSize": 12},
        "encoding": axes | _text("name"),
        "transform": [only_chosen, number_the_rows],
    }
    top_left = {"align": "left", "x": 0, "y": -28}
    readout = {
        "data": sources["readout"],
        "mark": {"type": "text", "fontSize": 12, **top_left, "lineBreak": "|", "lineHeight": 15},
        "encoding": _text("text"),
        "transform": [only_chosen],
    }
    return [starting_curve, chosen_curve, dots, names, readout]


def _as_csv(table: pd.DataFrame) -> str:
    """A table as CSV, to four significant digits."""
    nudged = table.copy()
    floats = table.select_dtypes("float").columns
    nudged[floats] *= _NUDGE  # so that a round number is not left on a tie between two roundings
    return nudged.to_csv(index=False, float_format="%.4g", lineterminator="\n")


def _source(name: str, table: pd.DataFrame) -> dict[str, Any]:
    """Where the browser finds a table, and which of its columns to read as numbers."""
    numbers = dict.fromkeys(table.select_dtypes("number").columns, "number")
    return {"name": name, "format": {"type": "csv", "parse": numbers}}


def _axis(field: str, title: str, low: float, high: float) -> dict[str, Any]:
    """An axis whose ends stay where they are as the sliders move."""
    ends = [round(float(low), _DECIMALS), round(float(high), _DECIMALS)]
    scale = {"domain": ends, "nice": False}
    return {"field": field, "type": "quantitative", "title": title, "scale": scale}


def _text(field: str) -> dict[str, Any]:
    """The encoding that makes a layer write out the words in a column."""
    return {"text": {"field": field, "type": "nominal"}}
