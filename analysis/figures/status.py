"""A stock's history, and its path against its targets."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from analysis.figures.labels import label_points
from analysis.figures.plots import curves
from analysis.figures.style import COLOURS, INK, panels, styled

#: Each axis of a Kobe plot runs to this multiple of its highest ratio, and at least to 2.
_HEADROOM = 1.12
_SHORTEST_AXIS = 2
#: A year below this is a count of years, and not a date.
_FIRST_DATE = 1000


class _Quarter(NamedTuple):
    """A quarter of a Kobe plot. A ratio is high if it is above 1."""

    name: str
    colour: str
    high_biomass: bool
    high_f: bool


_QUARTERS = [
    _Quarter("neither", "#d3eee4", high_biomass=True, high_f=False),
    _Quarter("overfishing", "#fdf0cf", high_biomass=True, high_f=True),
    _Quarter("overfished", "#fdf0cf", high_biomass=False, high_f=False),
    _Quarter("both", "#f7d9c4", high_biomass=False, high_f=True),
]


@styled
def history(
    years: pd.DataFrame, y: Mapping[str, str], observed: pd.DataFrame | None = None
) -> Figure:
    """A panel for each `y` column (name: axis label) that `years` has, against its `year`."""
    known = {}
    for name, label in y.items():
        if name in years and years[name].notna().any():
            known[name] = label
    figure = curves(years, x=("year", "Year"), y=known, observed=observed, height=2.4)
    for ax in figure.axes:
        ax.locator_params(axis="x", integer=True)
        ax.xaxis.set_major_formatter("{x:.0f}")
    return figure


@styled
def kobe(years: pd.DataFrame, *, biomass: str, f: str) -> Figure:
    """The path of `b_ratio` and `f_ratio` by `year`. The two labels say what they are ratios of."""
    figure, (ax,) = panels(height=4.4)
    x = years["b_ratio"].to_numpy()
    y = years["f_ratio"].to_numpy()
    right = max(_SHORTEST_AXIS, _HEADROOM * np.nanmax(x))
    top = max(_SHORTEST_AXIS, _HEADROOM * np.nanmax(y))
    for quarter in _QUARTERS:
        _shade(ax, quarter, right=right, top=top)
    ax.axvline(1, color=INK, linewidth=0.8)
    ax.axhline(1, color=INK, linewidth=0.8)
    ax.plot(x, y, ".-", color=COLOURS[0], linewidth=1.2)
    ax.set(xlabel=biomass, ylabel=f, xlim=(0, right), ylim=(0, top))
    ax.grid(False)

    ends = years.iloc[[0, -1]] if len(years) > 1 else years
    names = [_year_name(year) for year in ends["year"]]
    label_points(ax, ends["b_ratio"], ends["f_ratio"], names)
    return figure


def _shade(ax: Axes, quarter: _Quarter, *, right: float, top: float) -> None:
    """Colour one quarter of a Kobe plot, and write its name in its outer corner."""
    # The rectangle is measured in ratios, and the name's place in shares of the panel.
    left = 1 if quarter.high_biomass else 0
    width = right - 1 if quarter.high_biomass else 1
    bottom = 1 if quarter.high_f else 0
    height = top - 1 if quarter.high_f else 1
    ax.add_patch(
        Rectangle((left, bottom), width, height, facecolor=quarter.colour, linewidth=0, zorder=0)
    )
    ax.text(
        x=0.99 if quarter.high_biomass else 0.01,
        y=0.985 if quarter.high_f else 0.015,
        s=quarter.name,
        ha="right" if quarter.high_biomass else "left",
        va="top" if quarter.high_f else "bottom",
        transform=ax.transAxes,
        color="#555555",
        style="italic",
    )


def _year_name(year: float) -> str:
    """A year as a label, such as "2015" or "year 12"."""
    if year < _FIRST_DATE:
        return f"year {year:.0f}"
    return f"{year:.0f}"
