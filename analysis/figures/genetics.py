"""Plots of drift, and of the likelihood of a number of founders."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from analysis.figures.labels import legend_above, say_why_empty
from analysis.figures.style import COLOURS, INK, panels, styled

#: The intervals are stacked above the curves. The height of the lowest, and the gap from each to
#: the next, are these multiples of the highest simulated point.
_LOWEST_INTERVAL = 1.1
_INTERVAL_GAP = 0.085


class _Estimate(NamedTuple):
    """One row of `likelihoods`, with its curve and its simulated points."""

    row: dict[Any, Any]
    curve: np.ndarray
    points: pd.DataFrame


@styled
def drift(census: ArrayLike) -> Figure:
    """Each haplotype's share, and how many are left, from fish by (month, haplotype)."""
    fish = np.asarray(census)
    month = np.arange(len(fish))
    population = fish.sum(axis=1, keepdims=True)
    shares = fish / np.maximum(population, 1)  # once the fish have died out, every share is zero
    haplotypes_left = (fish > 0).sum(axis=1)

    figure, (left, right) = panels(2)
    left.stackplot(month, shares.T, linewidth=0.3)
    left.set(xlabel="Months since release", ylabel="Share of the population", ylim=(0, 1))
    left.margins(x=0)
    right.plot(month, haplotypes_left)
    right.set(xlabel="Months since release", ylabel="Haplotypes left", ylim=(0, None))
    right.locator_params(axis="y", integer=True)
    return figure


@styled
def likelihoods(
    rows: pd.DataFrame,
    *,
    curves: Sequence[ArrayLike],
    points: Sequence[pd.DataFrame],
    most: float | None = None,
) -> Figure:
    """A curve over 1, 2, 3, ... females for each row, with its simulated `points`.

    A row names its `panel` and `line`. Its `mode` and intervals, from `low` to `high` and from
    `low_50` to `high_50`, are drawn above the curves. An empty curve is left out.
    """
    estimates = []
    for row, curve, simulated in zip(rows.to_dict("records"), curves, points, strict=True):
        estimates.append(_Estimate(row, np.asarray(curve), simulated))
    with_a_curve = [estimate for estimate in estimates if estimate.curve.size]

    titles = rows["panel"].unique()
    lines = list(rows["line"].unique())
    colours = dict(zip(lines, cycle(COLOURS), strict=False))
    figure, axes = panels(len(titles), height=2.9 if len(titles) > 1 else 3.4)
    for title, ax in zip(titles, axes, strict=True):
        drawn = [estimate for estimate in with_a_curve if estimate.row["panel"] == title]
        highest_point = max((estimate.points["probability"].max() for estimate in drawn), default=1)
        for estimate in drawn:
            line = estimate.row["line"]
            level = len(lines) - 1 - lines.index(line)  # the first line's interval is on top
            height = _interval_height(level, highest_point)
            _draw_estimate(ax, estimate, colour=colours[line], height=height)
        if not drawn:
            say_why_empty(ax, "no sample matched")
        ax.set(title=title, xlabel="Founding females", ylabel="Chance of a match")
        ax.set(xlim=(0, most), ylim=(0, _interval_height(len(lines), highest_point)))
    legend_above(figure)
    return figure


def _interval_height(level: int, highest_point: float) -> float:
    """The height of a level in the stack of intervals, whose lowest is level 0."""
    return highest_point * (_LOWEST_INTERVAL + _INTERVAL_GAP * level)


def _draw_estimate(ax: Axes, estimate: _Estimate, *, colour: str, height: float) -> None:
    """Draw a curve and its points, with its two intervals and its mode at `height`."""
    row, curve, points = estimate
    females = np.arange(1, curve.size + 1)
    ax.plot(females, curve, color=colour, label=row["line"])
    ax.scatter(points["females"], points["probability"], s=5, c=colour)

    # An interval with no upper bound runs to the end of the curve.
    high = row["high"] if np.isfinite(row["high"]) else curve.size
    ax.plot([row["low"], high], [height, height], "--", color=colour, linewidth=1)
    ax.plot([row["low_50"], row["high_50"]], [height, height], color=colour, linewidth=3)
    ax.scatter(row["mode"], height, s=14, c=INK, marker="s", zorder=4)
