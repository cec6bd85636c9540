"""Plots of how values are spread: histograms, intervals and boxes."""

import warnings
from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from analysis.figures.columns import requiring
from analysis.figures.labels import legend_above, say_why_empty
from analysis.figures.style import COLOURS, INK, PUBLISHED, panels, styled

#: A histogram aims at the square root of its number of values as its number of bins, within these.
_FEWEST_BINS = 8
_MOST_BINS = 40
#: A bin's width is one of these, times a power of ten.
_ROUND_WIDTHS = np.array([1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])
#: Each edge lies this share of a bin below its round number.
_EDGE_SHIFT = 1e-4
#: Values that differ by less than this share of their size are one value,
_SAME_VALUE = 1e-9
#: and values smaller than this are zero, but for round-off.
_ZERO = 1e-12
#: Multiplying by this keeps a round number off a tie between two roundings.
_NUDGE = 1 + 1e-7


def bin_edges(values: ArrayLike) -> np.ndarray:
    """Equal bins that hold every value, and whose counts do not hang on any value's last bits.

    The width is a round number. The edges are moved off round numbers by a ten-thousandth of it,
    because values that are exactly round, give or take a last bit, are common.

    >>> bin_edges([0.0, 0.3, 0.8]).round(3)
    array([-0. ,  0.1,  0.2,  0.3,  0.4,  0.5,  0.6,  0.7,  0.8,  0.9])
    """
    values = np.asarray(values, dtype=float)
    low = values.min()
    high = values.max()
    size = np.abs(values).max()
    if size < _ZERO:
        return _edges_around(0.0)
    if high - low <= _SAME_VALUE * size:
        to_six_digits = float(f"{low * _NUDGE:.6g}")
        return _edges_around(to_six_digits)

    bins = np.clip(int(values.size**0.5), _FEWEST_BINS, _MOST_BINS)
    # Taking a little off lets a width that is already round stay, whatever its last bits.
    least_width = (high - low) / bins * (1 - _EDGE_SHIFT)
    power_of_ten = 10 ** np.floor(np.log10(least_width))
    widths = power_of_ten * _ROUND_WIDTHS
    width = widths[widths >= least_width].min()

    # Bin number n starts just below n widths. The last bin needs one more edge to close it.
    first_bin = np.floor(low / width + _EDGE_SHIFT)
    last_bin = np.floor(high / width + _EDGE_SHIFT)
    edge_numbers = np.arange(first_bin, last_bin + 2)
    return (edge_numbers - _EDGE_SHIFT) * width


def _edges_around(value: float) -> np.ndarray:
    """Nine bins, each 2% of `value` wide, so that a lone value gets a narrow bar in the middle."""
    scale = abs(value) if value != 0 else 1
    return value + scale * np.linspace(-0.09, 0.09, 10)


@styled
def histograms(
    frame: pd.DataFrame,
    x: Mapping[str, str],
    *,
    hue: str | None = None,
    marks: Mapping[str, float] | None = None,
    mark_label: str = "estimate",
    counted: str = "Draws",
    columns: int = 2,
) -> Figure:
    """Draw the distribution of some columns of a table, with a panel for each.

    Parameters
    ----------
    frame
        The values, with a row for each draw.
    x
        For each panel, the name of its column and its axis label.
    hue
        A column that splits the rows into histograms, which share their bins.
    marks, mark_label
        For any of the columns, a value to mark with a line, and what the legend calls that line.
    counted
        The label of the y axis.
    columns
        The panels in a row.
    """
    frame = requiring(frame, *x)
    several_rows = len(x) > columns
    figure, axes = panels(len(x), columns=columns, height=2.7 if several_rows else 3.1)
    for ax, (name, label) in zip(axes, x.items(), strict=True):
        _draw_histograms(ax, frame, name, hue=hue)
        if marks and name in marks and np.isfinite(marks[name]):
            ax.axvline(marks[name], color=INK, linewidth=1.3, label=mark_label)
        ax.set(xlabel=label, ylabel=counted)
    legend_above(figure)
    return figure


def _draw_histograms(ax: Axes, frame: pd.DataFrame, name: str, *, hue: str | None) -> None:
    """Draw the column `name` in one panel, with a histogram for each level of `hue`."""
    import seaborn as sns

    values = frame.loc[np.isfinite(frame[name]), name]
    if values.empty:
        say_why_empty(ax, "undefined in every draw")
        return

    edges = list(bin_edges(values))
    groups = frame.groupby(hue, sort=False) if hue else [(None, frame)]
    colours = cycle(COLOURS)
    dashes = cycle(["-", "--", ":"])
    for level, rows in groups:
        colour = next(colours)
        sns.histplot(
            x=rows.loc[np.isfinite(rows[name]), name],
            bins=edges,
            element="step",
            label=level,
            linestyle=next(dashes),
            color=colour,
            alpha=0.35,  # partly clear, so that each shows through the others
            linewidth=1.3,
            ax=ax,
        )


@styled
def intervals(
    frame: pd.DataFrame,
    *,
    x: tuple[str, str],
    y: str,
    panel: str,
    published: pd.DataFrame | None = None,
    top: float | None = None,
) -> Figure:
    """Draw each row's `mode`, with two intervals round it.

    Parameters
    ----------
    frame
        A row for each estimate. A thick bar runs from `low_50` to `high_50`, and a thin one from
        `low` to `high`. A missing `high` is drawn as an arrow up to `top`, and a missing mode is
        said to be missing.
    x
        The name of the column to plot across, and its axis label.
    y
        The label of the y axis.
    panel
        The column that splits the rows into panels, and gives each its title.
    published
        Each `value` to draw as a diamond, with the columns that `x` and `panel` name.
    top
        The highest value to leave room for. By default it is the largest `high`.
    """
    across, x_label = x
    groups = frame.groupby(panel, sort=False)
    figure, axes = panels(len(groups), height=2.9 if len(groups) > 1 else 3.5)
    top = top or frame["high"].max()
    for ax, (title, rows), colour in zip(axes, groups, cycle(COLOURS)):
        _draw_intervals(ax, rows, across, colour=colour, top=top)
        if published is not None:
            own = published[published[panel] == title]
            if not own.empty:
                ax.scatter(own[across], own["value"], label="published", zorder=5, **PUBLISHED)

        positions = rows[across]
        span = np.ptp(positions) or 1  # a single position has no span
        margin = 0.1 * span
        ax.set(
            xlabel=x_label,
            ylabel=y,
            title=title,
            ylim=(0, 1.05 * top),
            xlim=(positions.min() - margin, positions.max() + margin),
        )
        ax.set_xticks(positions, [f"{position:.3g}" for position in positions])
    legend_above(figure)
    return figure


def _draw_intervals(ax: Axes, rows: pd.DataFrame, across: str, *, colour: str, top: float) -> None:
    """Draw the bars and modes of one panel."""
    x = rows[across]
    ax.vlines(x, rows["low"], rows["high"].fillna(top), colour, linewidth=1.2, linestyles="--")
    ax.vlines(x, rows["low_50"], rows["high_50"], colour, linewidth=5)
    ax.scatter(x, rows["mode"], marker="s", s=26, color=INK, zorder=4, label="most likely")

    has_mode = rows["mode"].notna()
    unbounded = has_mode & rows["high"].isna()
    if unbounded.any():
        heights = np.full(unbounded.sum(), top)
        ax.scatter(x[unbounded], heights, marker="^", color=INK, label="no upper bound")
    for position in x[~has_mode]:
        ax.text(position, top / 2, "no mode", rotation=90, ha="center", va="center", fontsize=9)


@styled
def boxes(frame: pd.DataFrame, *, by: tuple[str, str], values: Mapping[str, str]) -> Figure:
    """Box plots of each `values` column (name: axis label) for each level of `by`."""
    import seaborn as sns

    by_column, by_label = by
    levels = frame[by_column].astype(str)
    figure, axes = panels(len(values), columns=1, height=2.6)
    for ax, (name, label) in zip(axes, values.items(), strict=True):
        with warnings.catch_warnings():
            # seaborn 0.13 calls matplotlib by a name that the latest releases are giving up.
            warnings.filterwarnings("ignore", message="vert: bool")
            look = {"color": "#9adbfe", "linecolor": INK, "width": 0.5, "fliersize": 3}
            if frame[name].notna().any():
                sns.boxplot(x=levels, y=frame[name], ax=ax, **look)
            else:
                say_why_empty(ax, "undefined in every draw")
        ax.set_xticks(range(levels.nunique()), levels.unique())
        ax.set(xlabel=by_label, ylabel=label)
    return figure
