"""Line plots, which most figures are, and the flow chart."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.figures.columns import requiring, rows_with
from analysis.figures.distributions import bin_edges as bin_edges
from analysis.figures.distributions import boxes as boxes
from analysis.figures.distributions import histograms as histograms
from analysis.figures.distributions import intervals as intervals
from analysis.figures.labels import Points, label_panels
from analysis.figures.labels import label_points as label_points
from analysis.figures.labels import legend_above as legend_above
from analysis.figures.style import COLOURS, DASHES, DOT_GREY, INK, PUBLISHED, panels, styled

#: A point this share of a line's length past its end is still on it, since that is round-off.
_END_SLACK = 1e-9


class _Line(NamedTuple):
    """The rows of one line, and how it is drawn and named."""

    rows: pd.DataFrame
    colour: str
    dashes: str
    label: str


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
    """Draw lines from a table, with a panel for each quantity.

    `yield` and `landings` are one quantity, under either name.

    Parameters
    ----------
    frame
        The lines, with a row for each point. If it has columns `NAME_low` and `NAME_high` beside
        a column `NAME`, the band between them is shaded.
    x
        The name of the column to plot across, and its axis label.
    y
        For each panel, the name of the column to plot upwards, and its axis label.
    hue, style
        Columns that split the rows into lines, by colour and by dashes.
    points, published, observed
        Tables with the same column names, which appear in each panel for which they have a value.
        `points` are labelled by their `name`, `published` are diamonds and `observed` grey dots.
    observed_label
        What the legend calls the grey dots.
    columns, height
        The panels in a row, and the height of each in inches.
    from_zero
        Whether each y axis starts at zero.
    """
    across, x_label = x
    splits = [name for name in (hue, style) if name]
    frame = requiring(frame, across, *y, *splits)
    lines = _split_into_lines(frame, hue=hue, style=style)

    figure, axes = panels(len(y), columns=columns, height=height)
    for ax, (name, label) in zip(axes, y.items(), strict=True):
        for line in lines:
            _draw_line(ax, line, across, name)
        _draw_observed(ax, observed, across, name, label=observed_label)
        _draw_published(ax, published, across, name)
        ax.set(xlabel=x_label, ylabel=label)
        ax.margins(y=0.12)
        if from_zero:
            ax.set_ylim(bottom=0)
    legend_above(figure)

    # The named points come last, because their names must keep clear of everything else.
    low = frame[across].min()
    high = frame[across].max()
    slack = _END_SLACK * (high - low)
    marked = []
    for ax, name in zip(axes, y, strict=True):
        rows = rows_with(points, across, name)
        if rows is not None:
            rows = rows[rows[across].between(low - slack, high + slack)]
            marked.append(Points(ax, rows[across], rows[name], rows["name"]))
    label_panels(marked)
    return figure


def _split_into_lines(frame: pd.DataFrame, *, hue: str | None, style: str | None) -> list[_Line]:
    """A line for each combination of the values in the columns `hue` and `style`."""
    splits = [name for name in (hue, style) if name]
    if not splits:
        return [_Line(frame, COLOURS[0], DASHES[0], label="")]

    colour_of = dict(zip(frame[hue].unique(), cycle(COLOURS), strict=False)) if hue else {}
    dashes_of = dict(zip(frame[style].unique(), cycle(DASHES), strict=False)) if style else {}
    lines = []
    for levels, rows in frame.groupby(splits, sort=False):
        level_in = dict(zip(splits, levels, strict=True))
        colour = colour_of[level_in[hue]] if hue else COLOURS[0]
        dashes = dashes_of[level_in[style]] if style else DASHES[0]
        label = ", ".join(str(level) for level in levels)
        lines.append(_Line(rows, colour, dashes, label))
    return lines


def _draw_line(ax: Axes, line: _Line, across: str, name: str) -> None:
    """Draw the column `name` against the column `across`, with its band if it has one."""
    rows = line.rows
    ax.plot(rows[across], rows[name], line.dashes, color=line.colour, label=line.label)
    if f"{name}_low" in rows:
        low = rows[f"{name}_low"]
        high = rows[f"{name}_high"]
        ax.fill_between(rows[across], low, high, color=line.colour, alpha=0.22, linewidth=0)


def _draw_observed(
    ax: Axes, observed: pd.DataFrame | None, across: str, name: str, *, label: str
) -> None:
    """Draw the observations of the column `name` as grey dots, if there are any."""
    rows = rows_with(observed, across, name)
    if rows is None:
        return
    ax.scatter(rows[across], rows[name], s=14, color=DOT_GREY, alpha=0.7, linewidths=0, label=label)


def _draw_published(ax: Axes, published: pd.DataFrame | None, across: str, name: str) -> None:
    """Draw the published values of the column `name` as diamonds, if there are any."""
    rows = rows_with(published, across, name)
    if rows is None:
        return
    ax.scatter(rows[across], rows[name], label="published", zorder=4, clip_on=False, **PUBLISHED)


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
    drawn = []
    for text, (x, y) in nodes.items():
        drawn.append(ax.text(x, y, text, ha="center", va="center", fontsize=9.5, bbox=look))

    for start, end in arrows:
        tail = drawn[start]
        head = drawn[end]
        arrow = {
            "arrowstyle": "-|>",
            "color": INK,
            # The arrow runs from centre to centre, but is cut off a little outside each box.
            "patchA": tail.get_bbox_patch(),
            "patchB": head.get_bbox_patch(),
            "shrinkA": 3,
            "shrinkB": 3,
        }
        ax.annotate("", head.get_position(), tail.get_position(), arrowprops=arrow, zorder=9)
    return figure
