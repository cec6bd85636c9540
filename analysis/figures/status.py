"""A stock's history, and its path against its targets."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from analysis.figures.labels import label_points
from analysis.figures.plots import curves
from analysis.figures.style import COLOURS, INK, panels, styled

#: Each quarter of a Kobe plot by (biomass is high, F is high): its colour, and its name.
_QUARTERS = {
    (True, False): ("#d3eee4", "neither"),
    (True, True): ("#fdf0cf", "overfishing"),
    (False, False): ("#fdf0cf", "overfished"),
    (False, True): ("#f7d9c4", "both"),
}


@styled
def history(
    years: pd.DataFrame, y: Mapping[str, str], observed: pd.DataFrame | None = None
) -> Figure:
    """A panel for each `y` column (name: axis label) that `years` has, against its `year`."""
    known = {name: label for name, label in y.items() if name in years and years[name].count()}
    figure = curves(years, x=("year", "Year"), y=known, observed=observed, height=2.4)
    for ax in figure.axes:
        ax.locator_params(axis="x", integer=True)
        ax.xaxis.set_major_formatter("{x:.0f}")
    return figure


@styled
def kobe(years: pd.DataFrame, *, biomass: str, f: str) -> Figure:
    """The path of `b_ratio` and `f_ratio` by `year`. The two labels say what they are ratios of."""
    figure, (ax,) = panels(height=4.4)
    x, y = years["b_ratio"].to_numpy(), years["f_ratio"].to_numpy()
    right, top = (max(2, 1.12 * np.nanmax(values)) for values in (x, y))
    for (large, heavy), (colour, name) in _QUARTERS.items():
        size = (right - 1 if large else 1), (top - 1 if heavy else 1)
        ax.add_patch(Rectangle((large, heavy), *size, facecolor=colour, linewidth=0, zorder=0))
        ha, va = "right" if large else "left", "top" if heavy else "bottom"
        at = (0.99 if large else 0.01), (0.985 if heavy else 0.015)
        ax.text(*at, name, transform=ax.transAxes, color="#555555", style="italic", ha=ha, va=va)
    ax.axvline(1, color=INK, linewidth=0.8)
    ax.axhline(1, color=INK, linewidth=0.8)
    ax.plot(x, y, ".-", color=COLOURS[0], linewidth=1.2)
    ax.set(xlabel=biomass, ylabel=f, xlim=(0, right), ylim=(0, top))
    ax.grid(False)
    ends = years.iloc[sorted({0, len(years) - 1})]
    names = [f"year {year:.0f}" if year < 1000 else f"{year:.0f}" for year in ends["year"]]
    label_points(ax, ends["b_ratio"], ends["f_ratio"], names)
    return figure
