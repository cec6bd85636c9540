"""The few kinds of plot that the chapters need."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from analysis.figures.style import COLOURS, INK, PUBLISHED, panels


def _has(frame: pd.DataFrame | None, *columns: str) -> pd.DataFrame | None:
    if frame is None or not set(columns) <= set(frame):
        return None
    return rows if len(rows := frame.dropna(subset=list(columns))) else None


def legend_above(figure: Figure) -> None:
    """One legend for all panels, above them, where it hides no data."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries:
        columns = min(len(entries), max(80 // (max(map(len, entries)) + 6), 1))
        figure.legend(
            entries.values(),
            list(entries),
            loc="outside upper center",
            ncols=columns,
            frameon=False,
        )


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
    names, and appear in the panels for which they have a value.
    """
    figure, axes = panels(len(y), columns=columns, height=height)
    across, splits = x[0], [name for name in (hue, style) if name]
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
    for ax, name in zip(axes, y, strict=True):
        if (rows := _has(points, across, name)) is not None:
            rows = rows[rows[across].between(frame[across].min(), frame[across].max())]
            label_points(ax, rows[across], rows[name], rows["name"])
    return figure


def label_points(ax: Axes, x: Sequence[float], y: Sequence[float], names: Sequence[str]) -> None:
    """Mark points, and put each name in the nearest place that is free of lines and labels."""
    ax.scatter(x, y, s=22, color=INK, zorder=5, clip_on=False)
    figure = ax.get_figure(root=True)
    assert figure is not None
    figure.draw_without_rendering()
    marks = ax.transData.transform(np.column_stack([x, y]))
    taken = [Bbox([mark - 6, mark + 6]) for mark in marks]
    lines = [ax.transData.transform_path(line.get_path()) for line in ax.lines]
    angles = np.radians([45, 90, 0, -45, 135, -90, 180, -135])
    places = [(r * np.cos(a), r * np.sin(a)) for r in (8, 20, 34) for a in angles]
    for name, at in zip(names, zip(x, y, strict=True), strict=True):
        label = ax.annotate(name, at, (0, 0), textcoords="offset points", fontsize=9, color=INK)
        label.set_in_layout(False)

        def clash(place: tuple[float, float], label=label) -> float:  # type: ignore[no-untyped-def]
            dx, dy = np.sign(np.round(place)).astype(int)
            label.set(
                position=place,
                ha=["center", "left", "right"][dx],
                va=["center", "bottom", "top"][dy],
            )
            box = label.get_window_extent()
            outside = ax.bbox.padded(3).count_contains(box.corners()) < 4
            crossed = sum(line.intersects_bbox(box, filled=False) for line in lines)
            return (
                5 * outside
                + 4 * box.count_overlaps(taken)
                + min(crossed, 2)
                + np.hypot(*place) / 30
            )

        clash(best := min(places, key=clash))
        taken.append(label.get_window_extent().padded(1))
        if np.hypot(*best) > 10:
            leader = {"arrowstyle": "-", "color": "#888888", "linewidth": 0.7}
            ax.annotate("", at, best, textcoords="offset points", arrowprops=leader).set_in_layout(
                False
            )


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
    figure, axes = panels(len(x), columns=columns, height=2.7 if len(x) > columns else 3.1)
    for ax, (name, label) in zip(axes, x.items(), strict=True):
        values = frame[name].dropna().round(12)
        if len(values):
            flat = np.ptp(values) <= 1e-9 * values.abs().max()
            count = int(np.clip(len(values) ** 0.5, 8, 40))
            bins = np.histogram_bin_edges(values[:1] if flat else values, count)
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
            boxprops={"facecolor": sns.set_hls_values(COLOURS[0], l=0.8)},
            flierprops={"markersize": 3},
        )
        ax.set_xticks(range(1, len(groups) + 1), list(groups))
        ax.set(xlabel=by[1], ylabel=label)
    return figure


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
