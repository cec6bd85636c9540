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
    import altair as alt

    levels = {name: np.unique(frame[name]) for name in sliders}

    def data(table: pd.DataFrame, *columns: str) -> Any:
        # CSV with positions for the sliders is a fifth of the size of JSON records.
        index = {
            f"i{n}": np.searchsorted(levels[name], table[name]) for n, name in enumerate(sliders)
        }
        rows = table[list(columns)].rename(columns={x[0]: "x", y[0]: "y"}).assign(**index).dropna()
        numbers = dict.fromkeys(rows.select_dtypes("number"), "number")
        text = rows.to_csv(index=False, float_format="%.4g", lineterminator="\n")
        return alt.InlineData(values=text, format=alt.CsvDataFormat(type="csv", parse=numbers))

    controls, chosen, start = [], [], []
    for n, (name, (label, value)) in enumerate(sliders.items()):
        low, high = (round(float(level), 6) for level in levels[name][[0, -1]])
        step = round((high - low) / (levels[name].size - 1), 6)
        bind = alt.binding_range(min=low, max=high, step=step, name=f"{label} ")
        controls.append(alt.param(name=name, value=value, bind=bind))
        chosen.append(f"datum.i{n} == round(({name} - {low}) / {step})")
        start.append(f"datum.i{n} == {round((value - low) / step)}")
    now = " && ".join(chosen)

    height = [min(0.0, float(frame[y[0]].min())), 1.12 * float(frame[y[0]].max())]
    across = alt.X(
        "x:Q", title=x[1], scale=alt.Scale(domain=[0, float(frame[x[0]].max())], nice=False)
    )
    up = alt.Y("y:Q", title=y[1], scale=alt.Scale(domain=np.round(height, 6).tolist(), nice=False))
    curve = alt.Chart().encode(across, up)
    inside = points[points[x[0]] <= frame[x[0]].max()]
    marks = alt.Chart(data(inside, "name", x[0], y[0])).transform_filter(now).encode(across, up)
    layers = alt.layer(
        curve.mark_line(color="#bbbbbb", strokeDash=[4, 3]).transform_filter(" && ".join(start)),
        curve.mark_line(color=COLOURS[0], strokeWidth=2.5).transform_filter(now),
        marks.mark_circle(color=INK, size=55, opacity=1),
        # Labels take turns above and below, so that close points stay legible.
        marks.transform_window(turn="row_number()")
        .mark_text(dy=alt.expr("datum.turn % 2 ? -12 : 14"), fontSize=12)
        .encode(text="name:N"),
        alt.Chart(data(readout, "text"))
        .transform_filter(now)
        .mark_text(align="left", x=0, y=-28, fontSize=12, lineBreak="|", lineHeight=15)
        .encode(text="text:N"),
        data=data(frame, x[0], y[0]),
    )
    chart = layers.add_params(*controls).properties(
        width=600, height=360, autosize={"type": "fit", "contains": "padding"}
    )
    return chart.configure_axis(
        titleFontSize=12, labelFontSize=11, titleFontWeight="normal", tickCount=6
    ).to_dict()
