"""The few kinds of plot that the chapters need."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from analysis.errors import unknown_name
from analysis.figures.labels import label_panels
from analysis.figures.labels import label_points as label_points
from analysis.figures.labels import legend_above as legend_above
from analysis.figures.style import COLOURS, INK, PUBLISHED, panels, styled

#: Two names for one quantity. A table with either can be plotted as the other.
_SYNONYMS = {"yield": "landings", "landings": "yield"}


def _with_columns(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """`frame`, with each of these columns, and its band, filled from its synonym if need be."""
    twins = {
        name + end: frame[twin + end]
        for name in columns
        if (twin := _SYNONYMS.get(name))
        for end in ("", "_low", "_high")
        if twin + end in frame
    }
    return frame.assign(**{k: frame[k].fillna(v) if k in frame else v for k, v in twins.items()})


def _needing(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
    frame = _with_columns(frame, *columns)
    for name in columns:
        if name not in frame:
            raise unknown_name("column", name, map(str, frame))
    return frame


def _has(frame: pd.DataFrame | None, *columns: str) -> pd.DataFrame | None:
    if frame is None or not set(columns) <= set(frame := _with_columns(frame, *columns)):
        return None
    return rows if len(rows := frame.dropna(subset=list(columns))) else None


@styled
def curves(
    frame: pd.DataFrame,
    *,
    x: tuple[str, str],
    y: Mapping[str, str],
    hue: str | None = None,
    style: str | None = None,
    points: pd.DataFrame | None = None,
    published: pd.DataFrame | None = None,
    observed: pd.DataFrame | None = None,
    observed_label: str = "observed",
    columns: int = 2,
    height: float = 3.3,
    from_zero: bool = True,
) -> Figure:
    """Lines of each `y` column (name: axis label) against `x` (name, axis label), a panel each.

    `hue` and `style` name columns that split the lines. Columns `NAME_low` and `NAME_high` are
    shaded. `points` (labelled by their `name`), `published` and `observed` use the same column
    names, and appear in the panels for which they have a value. `yield` and `landings` are one
    quantity, under either name.
    """
    across, splits = x[0], [name for name in (hue, style) if name]
    frame = _needing(frame, across, *y, *splits)
    figure, axes = panels(len(y), columns=columns, height=height)
    colours = dict(zip(frame[hue].unique(), cycle(COLOURS), strict=False)) if hue else {}
    dashes = cycle(["-", "--", ":", "-."])
    styles = dict(zip(frame[style].unique(), dashes, strict=False)) if style else {}
    for ax, (name, label) in zip(axes, y.items(), strict=True):
        for levels, rows in frame.groupby(splits, sort=False) if splits else [((), frame)]:
            level = dict(zip(splits, levels, strict=True))
            colour = colours.get(level.get(hue or ""), COLOURS[0])
            line = styles.get(level.get(style or ""), "-")
            ax.plot(rows[across], rows[name], line, color=colour, label=", ".join(map(str, levels)))
            if f"{name}_low" in rows:
                band = rows[f"{name}_low"], rows[f"{name}_high"]
                ax.fill_between(rows[across], *band, color=colour, alpha=0.22, linewidth=0)
        if (rows := _has(observed, across, name)) is not None:
            ax.scatter(
                rows[across],
                rows[name],
                s=14,
                color="#666666",
                alpha=0.7,
                linewidths=0,
                label=observed_label,
            )
        if (rows := _has(published, across, name)) is not None:
            ax.scatter(
                rows[across], rows[name], label="published", zorder=4, clip_on=False, **PUBLISHED
            )
        ax.set(xlabel=x[1], ylabel=label)
        ax.margins(y=0.12)
        if from_zero:
            ax.set_ylim(bottom=0)
    legend_above(figure)
    low, high = frame[across].min(), frame[across].max()
    slack = 1e-9 * (high - low)  # a point at the end of the line is on it, whatever its last bit
    marked = []
    for ax, name in zip(axes, y, strict=True):
        if (rows := _has(points, across, name)) is not None:
            rows = rows[rows[across].between(low - slack, high + slack)]
            marked.append((ax, rows[across], rows[name], rows["name"]))
    label_panels(marked)
    return figure


def bin_edges(values: ArrayLike) -> np.ndarray:
    """Equal bins that hold every value, and whose counts do not hang on any value's last bits.

    The width is a round number. The edges are moved off round numbers by a ten-thousandth of it,
    because values that are exactly round, give or take a last bit, are common.

    >>> bin_edges([0.0, 0.3, 0.8]).round(3)
    array([-0. ,  0.1,  0.2,  0.3,  0.4,  0.5,  0.6,  0.7,  0.8,  0.9])
    """
    values = np.asarray(values, dtype=float)
    low, high, size = values.min(), values.max(), np.abs(values).max()
    if high - low <= 1e-9 * size or size < 1e-12:  # one value, which gets one narrow bar
        centre = float(f"{low * (1 + 1e-7):.6g}") if size >= 1e-12 else 0.0
        return centre + (abs(centre) or 1) * np.linspace(-0.09, 0.09, 10)
    least = (high - low) / np.clip(int(values.size**0.5), 8, 40) * (1 - 1e-4)
    widths = 10 ** np.floor(np.log10(least)) * np.array([1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])
    width = widths[widths >= least][0]
    first, last = np.floor(np.array([low, high]) / width + 1e-4)
    return (np.arange(first, last + 2) - 1e-4) * width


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
    """The distribution of each `x` column (name: axis label), with a line at its mark."""
    frame = _needing(frame, *x)
    figure, axes = panels(len(x), columns=columns, height=2.7 if len(x) > columns else 3.1)
    for ax, (name, label) in zip(axes, x.items(), strict=True):
        values = frame[name][np.isfinite(frame[name])]
        if len(values):
            bins = bin_edges(values)
            groups = frame.groupby(hue, sort=False) if hue else [(None, frame)]
            for (level, rows), colour, line in zip(groups, cycle(COLOURS), cycle(["-", "--", ":"])):
                ax.hist(
                    rows[name].dropna(),
                    list(bins),
                    histtype="stepfilled",
                    label=level,
                    linestyle=line,
                    facecolor=(colour, 0.35),
                    edgecolor=colour,
                    linewidth=1.3,
                )
        else:
            ax.text(0.5, 0.5, "undefined in every draw", ha="center", transform=ax.transAxes)
        if marks and np.isfinite(marks.get(name, np.nan)):
            ax.axvline(marks[name], color=INK, linewidth=1.3, label=mark_label)
        ax.set(xlabel=label, ylabel=counted)
    legend_above(figure)
    return figure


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
    """Each row's `mode`, with a thick bar from `low_50` to `high_50`, thin from `low` to `high`.

    A missing `high` is drawn as an arrow up to `top`, and a missing mode is said to be missing.
    """
    groups = frame.groupby(panel, sort=False)
    figure, axes = panels(len(groups), height=2.9 if len(groups) > 1 else 3.5)
    top = top or frame["high"].max()
    for ax, (title, rows), colour in zip(axes, groups, cycle(COLOURS)):
        at = rows[x[0]]
        ax.vlines(at, rows["low"], rows["high"].fillna(top), colour, linewidth=1.2, linestyles="--")
        ax.vlines(at, rows["low_50"], rows["high_50"], colour, linewidth=5)
        ax.scatter(at, rows["mode"], marker="s", s=26, color=INK, zorder=4, label="most likely")
        if (unbounded := rows["high"].isna() & rows["mode"].notna()).any():
            ax.scatter(
                at[unbounded],
                [top] * unbounded.sum(),
                marker="^",
                color=INK,
                label="no upper bound",
            )
        for position in at[rows["mode"].isna()]:
            ax.text(position, top / 2, "no mode", rotation=90, ha="center", va="center", fontsize=9)
        if published is not None and len(own := published[published[panel] == title]):
            ax.scatter(own[x[0]], own["value"], label="published", zorder=5, **PUBLISHED)
        pad = 0.1 * (np.ptp(at) or 1)
        ax.set(
            xlabel=x[1],
            ylabel=y,
            title=title,
            ylim=(0, 1.05 * top),
            xlim=(at.min() - pad, at.max() + pad),
        )
        ax.set_xticks(at, [f"{value:.3g}" for value in at])
    legend_above(figure)
    return figure


@styled
def boxes(frame: pd.DataFrame, *, by: tuple[str, str], values: Mapping[str, str]) -> Figure:
    """Box plots of each `values` column (name: axis label) for each level of `by`."""
    figure, axes = panels(len(values), columns=1, height=2.6)
    for ax, (name, label) in zip(axes, values.items(), strict=True):
        groups = {level: rows[name].dropna() for level, rows in frame.groupby(by[0], sort=False)}
        ax.boxplot(
            list(groups.values()),
            patch_artist=True,
            widths=0.5,
            medianprops={"color": INK},
            boxprops={"facecolor": "#9adbfe"},
            flierprops={"markersize": 3},
        )
        ax.set_xticks(range(1, len(groups) + 1), list(groups))
        ax.set(xlabel=by[1], ylabel=label)
    return figure


@styled
def flow_chart(
    nodes: Mapping[str, tuple[float, float]], arrows: Sequence[tuple[int, int]]
) -> Figure:
    """Boxes at positions from 0 to 1, and arrows between them by their order in `nodes`."""
    figure, (ax,) = panels(height=3.4)
    figure.set_layout_engine("none")
    ax.set_position((0.01, 0.01, 0.98, 0.98))
    ax.set(xlim=(0, 1), ylim=(0, 1))
    ax.axis("off")
    look = {"boxstyle": "round,pad=0.5", "facecolor": "#e6f1f7", "edgecolor": COLOURS[0]}
    drawn = [
        ax.text(*at, text, ha="center", va="center", fontsize=9.5, bbox=look)
        for text, at in nodes.items()
    ]
    for start, end in arrows:
        ends = {"patchA": drawn[start].get_bbox_patch(), "patchB": drawn[end].get_bbox_patch()}
        arrow = {"arrowstyle": "-|>", "color": INK, "shrinkA": 3, "shrinkB": 3} | ends
        ax.annotate(
            "", drawn[end].get_position(), drawn[start].get_position(), arrowprops=arrow, zorder=9
        )
    return figure
