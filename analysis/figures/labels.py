"""Legends and the names of points, placed where they hide nothing."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from analysis.figures.style import INK, styled

Points = tuple[Axes, Sequence[float], Sequence[float], Sequence[str]]


@styled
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


def label_points(ax: Axes, x: Sequence[float], y: Sequence[float], names: Sequence[str]) -> None:
    """Mark points, and put each name in the nearest place that is free of lines and labels."""
    label_panels([(ax, x, y, names)])


@styled
def label_panels(marked: Sequence[Points]) -> None:
    """`label_points` for several panels of one figure, which is then laid out only once."""
    for ax, x, y, _ in marked:
        ax.scatter(x, y, s=22, color=INK, zorder=5, clip_on=False)
    if marked and (engine := (figure := marked[0][0].figure.figure).get_layout_engine()):
        engine.execute(figure)
    for points in marked:
        _place_names(*points)


def _place_names(ax: Axes, x: Sequence[float], y: Sequence[float], names: Sequence[str]) -> None:
    ax.get_xlim()  # brings the axis limits up to date
    marks = ax.transData.transform(np.column_stack([x, y]))
    taken = [Bbox([mark - 6, mark + 6]) for mark in marks]
    lines = [line.get_transform().transform_path(line.get_path()) for line in ax.lines]
    angles = np.radians([45, 90, 0, -45, 135, -90, 180, -135])
    offsets = [r * np.array([np.cos(a), np.sin(a)]) for r in (8, 20, 34) for a in angles]
    room, pixels = ax.bbox.padded(3), ax.figure.dpi / 72
    for name, at, mark in zip(names, zip(x, y, strict=True), marks, strict=True):
        label = ax.annotate(name, at, (0, 0), textcoords="offset points", fontsize=10, color=INK)
        label.set_in_layout(False)
        size, choices = label.get_window_extent().size, []
        for offset in offsets:
            side = np.sign(np.round(offset)).astype(int)
            corner = mark + offset * pixels + size * (side - 1) / 2
            box = Bbox([corner, corner + size])
            outside = room.count_contains(box.corners()) < 4
            crossed = sum(line.intersects_bbox(box, filled=False) for line in lines)
            cost = 5 * outside + 4 * box.count_overlaps(taken) + min(crossed, 2)
            choices.append((cost + round(np.hypot(*offset)) / 30, offset, side, box))
        _, offset, (dx, dy), box = min(choices, key=lambda choice: choice[0])
        ha, va = ["center", "left", "right"][dx], ["center", "bottom", "top"][dy]
        label.set(position=offset, ha=ha, va=va)
        taken.append(box.padded(1))
        if np.hypot(*offset) > 10:
            look = {"arrowstyle": "-", "color": "#888888", "linewidth": 0.7}
            leader = ax.annotate("", at, tuple(offset), textcoords="offset points", arrowprops=look)
            leader.set_in_layout(False)
