"""Charts with sliders, over values that the package has already computed."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from analysis.figures.style import COLOURS, INK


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

    `sliders` maps evenly spaced columns to their label and starting value. `points` (`name`, x
    and y) and `readout` (`text`) also have those columns. The browser only filters rows, so no
    model is written a second time in JavaScript. The starting curve stays behind, in grey.
    """
    levels = {name: np.unique(frame[name]) for name in sliders}
    datasets: dict[str, str] = {}

    def data(name: str, table: pd.DataFrame, *columns: str) -> dict[str, Any]:
        # CSV with positions for the sliders is a fifth of the size of JSON records.
        index = {f"i{n}": np.searchsorted(levels[key], table[key]) for n, key in enumerate(sliders)}
        rows = table[list(columns)].rename(columns={x[0]: "x", y[0]: "y"}).assign(**index).dropna()
        rows[rows.select_dtypes("float").columns] *= 1 + 1e-9  # keeps round numbers off ties
        datasets[name] = rows.to_csv(index=False, float_format="%.4g", lineterminator="\n")
        numbers = dict.fromkeys(rows.select_dtypes("number"), "number")
        return {"name": name, "format": {"type": "csv", "parse": numbers}}

    controls, chosen, start = [], [], []
    for n, (name, (label, value)) in enumerate(sliders.items()):
        low, high = (round(float(level), 6) for level in levels[name][[0, -1]])
        step = round((high - low) / (levels[name].size - 1), 6)
        slider = {"input": "range", "min": low, "max": high, "step": step, "name": f"{label} "}
        controls.append({"name": name, "value": value, "bind": slider})
        chosen.append(f"datum.i{n} == round(({name} - {low}) / {step})")
        start.append(f"datum.i{n} == {round((value - low) / step)}")
    now = {"filter": " && ".join(chosen)}

    widest, heights = float(frame[x[0]].max()), frame[y[0]]
    axes = {
        "x": _axis("x", x[1], 0, widest),
        "y": _axis("y", y[1], min(0.0, heights.min()), 1.12 * heights.max()),
    }
    inside = points[points[x[0]] <= widest * (1 + 1e-9)]
    marks = {"data": data("points", inside, "name", x[0], y[0])}
    # Labels take turns above and below, so that close points stay legible.
    turn = {"window": [{"op": "row_number", "as": "turn"}]}
    beside = {"expr": "datum.turn % 2 ? -12 : 14"}
    corner = {"align": "left", "x": 0, "y": -28, "lineBreak": "|", "lineHeight": 15}
    layers = [
        _layer("line", axes, {"filter": " && ".join(start)}, color="#bbbbbb", strokeDash=[4, 3]),
        _layer("line", axes, now, color=COLOURS[0], strokeWidth=2.5),
        marks | _layer("circle", axes, now, color=INK, size=55, opacity=1),
        marks | _layer("text", axes | _text("name"), now, turn, dy=beside, fontSize=12),
        {"data": data("readout", readout, "text")}
        | _layer("text", _text("text"), now, fontSize=12, **corner),
    ]
    look = {"titleFontSize": 12, "labelFontSize": 11, "titleFontWeight": "normal", "tickCount": 6}
    return {
        "$schema": "https://vega.github.io/schema/vega-lite/v6.json",
        "data": data("curves", frame, x[0], y[0]),
        "datasets": datasets,
        "params": controls,
        "layer": layers,
        "width": 600,
        "height": 360,
        "autosize": {"type": "fit", "contains": "padding"},
        "config": {"axis": look},
    }


def _axis(field: str, title: str, low: float, high: float) -> dict[str, Any]:
    scale = {"domain": [round(float(low), 6), round(float(high), 6)], "nice": False}
    return {"field": field, "type": "quantitative", "title": title, "scale": scale}


def _text(field: str) -> dict[str, Any]:
    return {"text": {"field": field, "type": "nominal"}}


def _layer(kind: str, encoding: dict[str, Any], *steps: Any, **look: Any) -> dict[str, Any]:
    return {"mark": {"type": kind, **look}, "encoding": encoding, "transform": list(steps)}
