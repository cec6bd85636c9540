"""Plots of a fitted model: the fit beside its residuals, and the spread of its estimates."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.errors import InputError
from analysis.figures.columns import requiring
from analysis.figures.distributions import bin_edges
from analysis.figures.labels import legend_above, say_why_empty
from analysis.figures.style import (
    COLOURS,
    DASHES,
    DOT_GREY,
    INK,
    blank_figure,
    panels,
    styled,
    with_plain_ticks,
)

_MARKERS = ["o", "X", "s", "^"]
#: A map of residuals labels about this many of its years.
_YEARS_LABELLED = 10
#: It grows with its rows, up to this many inches.
_TALLEST = 8


@styled
def fit(
    lines: pd.DataFrame,
    observed: pd.DataFrame,
    *,
    x: tuple[str, str],
    y: tuple[str, str],
    hue: str | None = None,
    observed_label: str = "observed",
    residual_label: str = "Log residual",
    residuals_against: tuple[str, str] | None = None,
    height: float = 3.3,
) -> Figure:
    """Draw a fit through its data, and beside it the residuals.

    Parameters
    ----------
    lines
        The fitted curves, with a row for each point. If it has columns `NAME_low` and `NAME_high`
        beside the column that `y` names, the band between them is shaded.
    observed
        The data, with the columns that `x` and `y` name, and a column `residual`.
    x, y
        For each axis, the name of its column and its label.
    hue
        A column that splits `lines` into curves. The residuals are those of the first.
    observed_label, residual_label
        What the legend calls the data, and the label of the residuals' axis.
    residuals_against
        A column of `observed` and its label, if the residuals are not to be drawn against `x`.
    height
        The height in inches.
    """
    import seaborn as sns

    across, x_label = x
    up, y_label = y
    against, against_label = residuals_against or x
    lines = requiring(lines, across, up)
    observed = requiring(observed, across, up, against, "residual")
    figure, (left, right) = panels(2, height=height)

    curves = lines.groupby(hue, sort=False) if hue else [("fit", lines)]
    for (name, rows), colour, dashes in zip(curves, cycle(COLOURS), cycle(DASHES)):
        look = {"color": colour, "linestyle": dashes, "label": name, "legend": False}
        sns.lineplot(x=rows[across], y=rows[up], estimator=None, ax=left, **look)
        if f"{up}_low" in rows and rows[f"{up}_low"].notna().any():
            low = rows[f"{up}_low"]
            high = rows[f"{up}_high"]
            left.fill_between(rows[across], low, high, color=colour, alpha=0.22, linewidth=0)

    dots = {"color": DOT_GREY, "alpha": 0.7, "s": 16, "linewidth": 0, "legend": False}
    sns.scatterplot(x=observed[across], y=observed[up], label=observed_label, ax=left, **dots)
    left.set(xlabel=x_label, ylabel=y_label)
    left.set_ylim(bottom=0)

    sns.scatterplot(x=observed[against], y=observed["residual"], ax=right, **dots)
    right.axhline(0, color=COLOURS[0], linewidth=1.3)
    reach = 1.15 * _largest(observed["residual"])
    right.set(xlabel=against_label, ylabel=residual_label, ylim=(-reach, reach))
    legend_above(figure)
    return figure


def _largest(residuals: pd.Series) -> float:
    """The size of the largest residual. A perfect fit gets a scale on which it looks perfect."""
    return max(float(np.nanmax(residuals.abs(), initial=0)), 0.01)


@styled
def residual_map(
    frame: pd.DataFrame,
    *,
    rows: tuple[str, str] = ("age", "Age"),
    panel: str | None = None,
    label: str = "Log residual",
) -> Figure:
    """Draw residuals as a grid of colours, with the years across and the ages upwards.

    Noise looks like confetti. A stripe across is a fault at one age, a stripe upwards a fault in
    one year, and a rising diagonal a fault in one cohort.

    Parameters
    ----------
    frame
        A row for each residual, with the columns `year` and `residual`.
    rows
        The column that gives the rows of the grid, and its axis label.
    panel
        A column that splits the rows into panels, and gives each its title. They share one scale.
    label
        The label of that scale.
    """
    import seaborn as sns

    up, y_label = rows
    frame = requiring(frame, "year", up, "residual")
    cells = ["year", up, panel] if panel else ["year", up]
    if frame.duplicated(cells).any():
        raise InputError(
            f"Several residuals share a year and {up}, and their mean would mislead. "
            'Name the column that tells them apart, as in panel="survey".'
        )
    groups = list(frame.groupby(panel, sort=False)) if panel else [("", frame)]
    years = range(int(frame["year"].min()), int(frame["year"].max()) + 1)
    reach = _largest(frame["residual"])
    height = min(0.9 + 0.18 * frame[up].nunique(), _TALLEST)
    figure, axes = panels(len(groups), columns=1, height=height)

    for ax, (title, own) in zip(axes, groups, strict=True):
        grid = own.pivot_table(index=up, columns="year", values="residual", sort=False)
        sns.heatmap(
            grid.reindex(columns=years),
            cmap="vlag",  # blue below zero and red above, which colour-blind eyes tell apart
            vmin=-reach,
            vmax=reach,
            cbar=False,
            xticklabels=max(1, len(years) // _YEARS_LABELLED),
            yticklabels=True if height < _TALLEST else "auto",
            ax=ax,
        )
        ax.invert_yaxis()
        ax.grid(visible=False)
        ax.tick_params(labelrotation=0)
        ax.set(xlabel="Year" if ax is axes[-1] else "", ylabel=y_label, title=title)
    figure.colorbar(axes[0].collections[0], ax=axes, label=label, aspect=12 * len(groups))
    return figure


@styled
def joint(
    draws: pd.DataFrame,
    *,
    x: tuple[str, str],
    y: tuple[str, str],
    points: pd.DataFrame | None = None,
    label: str = "draws",
    height: float = 4.2,
) -> Figure:
    """Draw two estimates against each other, with the histogram of each in the margin.

    Parameters
    ----------
    draws
        A row for each draw or refit.
    x, y
        For each axis, the name of its column and its label.
    points
        Values to mark, such as the estimate and the truth: the same columns, and a `name`.
    label
        What the legend calls the draws.
    height
        The height in inches.
    """
    import seaborn as sns

    across, x_label = x
    up, y_label = y
    draws = requiring(draws, across, up)
    draws = draws[np.isfinite(draws[across]) & np.isfinite(draws[up])]
    figure = blank_figure(height)
    cells = figure.add_gridspec(2, 2, width_ratios=[7, 1], height_ratios=[1, 4.5])
    ax = with_plain_ticks(figure.add_subplot(cells[1, 0]))
    ax.set(xlabel=x_label, ylabel=y_label)
    if draws.empty:
        say_why_empty(ax, "undefined in every draw")
        return figure

    look = {"color": COLOURS[0], "alpha": 0.35, "linewidth": 0}
    sns.scatterplot(x=draws[across], y=draws[up], s=14, label=label, legend=False, ax=ax, **look)
    above = figure.add_subplot(cells[0, 0], sharex=ax)
    beside = figure.add_subplot(cells[1, 1], sharey=ax)
    sns.histplot(x=draws[across], bins=bin_edges(draws[across]), element="step", ax=above, **look)
    sns.histplot(y=draws[up], bins=bin_edges(draws[up]), element="step", ax=beside, **look)
    for margin in (above, beside):
        margin.set(xlabel="", ylabel="")
        margin.axis("off")

    if points is not None:
        _mark(ax, points, across, up)
    ax.set(xlabel=x_label, ylabel=y_label)
    legend_above(figure)
    return figure


def _mark(ax: Axes, points: pd.DataFrame, across: str, up: str) -> None:
    colours = cycle([INK, *COLOURS[1:]])
    for (_, point), colour, marker in zip(points.iterrows(), colours, cycle(_MARKERS)):
        ax.scatter(
            point[across],
            point[up],
            label=point["name"],
            color=colour,
            marker=marker,
            s=90,
            edgecolors="white",
            zorder=4,
        )
