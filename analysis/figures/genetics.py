"""Plots of drift, and of the likelihood of a number of founders."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from analysis.figures.plots import legend_above
from analysis.figures.style import COLOURS, INK, panels, styled


@styled
def drift(census: ArrayLike) -> Figure:
    """Each haplotype's share, and how many are left, from fish by (month, haplotype)."""
    fish = np.asarray(census)
    figure, (left, right) = panels(2)
    month, shares = np.arange(len(fish)), fish / np.maximum(fish.sum(axis=1, keepdims=True), 1)
    left.stackplot(month, shares.T, linewidth=0.3)
    left.set(xlabel="Months since release", ylabel="Share of the population", ylim=(0, 1))
    left.margins(x=0)
    right.plot(month, (fish > 0).sum(axis=1))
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
    titles, lines = rows["panel"].unique(), list(rows["line"].unique())
    colours = dict(zip(lines, cycle(COLOURS), strict=False))
    figure, axes = panels(len(titles), height=2.9 if len(titles) > 1 else 3.4)
    entries = list(zip(rows.to_dict("records"), map(np.asarray, curves), points, strict=True))
    for title, ax in zip(titles, axes, strict=True):
        drawn = [entry for entry in entries if entry[0]["panel"] == title and entry[1].size]
        top = max([seen["probability"].max() for *_, seen in drawn], default=1)
        for row, curve, seen in drawn:
            colour, females = colours[row["line"]], np.arange(curve.size) + 1
            height = [top * (1.1 + 0.085 * (len(lines) - 1 - lines.index(row["line"])))] * 2
            ax.plot(females, curve, color=colour, label=row["line"])
            ax.scatter(seen["females"], seen["probability"], 5, colour)
            end = row["high"] if np.isfinite(row["high"]) else curve.size
            ax.plot([row["low"], end], height, "--", color=colour, linewidth=1)
            ax.plot([row["low_50"], row["high_50"]], height, color=colour, linewidth=3)
            ax.scatter(row["mode"], height[0], 14, INK, marker="s", zorder=4)
        if not drawn:
            ax.text(0.5, 0.5, "no sample matched", ha="center", transform=ax.transAxes)
        ax.set(title=title, xlabel="Founding females", ylabel="Chance of a match")
        ax.set(xlim=(0, most), ylim=(0, top * (1.1 + 0.085 * len(lines))))
    legend_above(figure)
    return figure
