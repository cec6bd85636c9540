"""Legends and the names of points, placed where they hide nothing."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from analysis.figures.style import INK, styled

#: A row of the legend holds about this many characters. An entry's symbol takes up this many.
_LEGEND_WIDTH = 80
_SYMBOL_WIDTH = 6

#: A name is tried in these directions from its point, in degrees from the right, the best first,
_DIRECTIONS = (45, 90, 0, -45, 135, -90, 180, -135)
#: and at these distances. They are in printer's points, of which there are 72 to an inch.
_DISTANCES = (8, 20, 34)
_POINTS_PER_INCH = 72
#: A name further away than this is joined to its point by a line.
_LEADER_DISTANCE = 10

#: The place with the least cost wins. Crossing a line costs 1, and only so many lines count.
_MOST_LINES_COUNTED = 2
_COST_OF_LEAVING_THE_PANEL = 5
_COST_OF_AN_OVERLAP = 4
_DISTANCE_THAT_COSTS_ONE = 30

#: In pixels: the clear space round a point and round a name, and how far a name may overhang.
_POINT_MARGIN = 6
_NAME_MARGIN = 1
_OVERHANG = 3

#: A name to the right of its point (1) is aligned by its left edge, and so on.
_HORIZONTAL_ALIGNMENT = {1: "left", 0: "center", -1: "right"}
_VERTICAL_ALIGNMENT = {1: "bottom", 0: "center", -1: "top"}


class Points(NamedTuple):
    """The named points of one panel."""

    ax: Axes
    x: Sequence[float]
    y: Sequence[float]
    names: Sequence[str]


class _Place(NamedTuple):
    """Somewhere that a name could go."""

    #: The way from the point to the name, as x and y in printer's points.
    offset: np.ndarray
    #: The side of the point that the name is on, as -1, 0 or 1 for each of x and y.
    side: np.ndarray
    #: The pixels that the name would cover.
    box: Bbox


@styled
def legend_above(figure: Figure) -> None:
    """One legend for all panels, above them, where it hides no data."""
    entries: dict[str, Any] = {}  # by label, so that one which several panels use appears once
    for ax in figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if not entries:
        return
    widest_entry = max(len(label) for label in entries) + _SYMBOL_WIDTH
    columns_that_fit = max(_LEGEND_WIDTH // widest_entry, 1)
    figure.legend(
        entries.values(),
        list(entries),
        loc="outside upper center",
        ncols=min(len(entries), columns_that_fit),
        frameon=False,
    )


def label_points(ax: Axes, x: Sequence[float], y: Sequence[float], names: Sequence[str]) -> None:
    """Mark points, and put each name in the nearest place that is free of lines and labels."""
    label_panels([Points(ax, x, y, names)])


@styled
def label_panels(marked: Sequence[Points]) -> None:
    """`label_points` for several panels of one figure, which is then laid out only once."""
    if not marked:
        return
    for ax, x, y, _ in marked:
        ax.scatter(x, y, s=22, color=INK, zorder=5, clip_on=False)

    # Names are placed by pixel, so the panels must have their final sizes first.
    first_panel, *_ = marked[0]
    figure = first_panel.figure.figure  # the whole figure, even if the panel is in a subfigure
    engine = figure.get_layout_engine()
    if engine is not None:
        engine.execute(figure)

    for ax, x, y, names in marked:
        _place_names(ax, x, y, names)


def _place_names(ax: Axes, x: Sequence[float], y: Sequence[float], names: Sequence[str]) -> None:
    """Write each name in turn in the place that costs least, given the names before it."""
    ax.get_xlim()  # brings the axis limits up to date
    # The points, the lines and the panel, all in pixels.
    marks = ax.transData.transform(np.column_stack([x, y]))
    lines = [line.get_transform().transform_path(line.get_path()) for line in ax.lines]
    panel = ax.bbox.padded(_OVERHANG)
    taken = [Bbox([mark - _POINT_MARGIN, mark + _POINT_MARGIN]) for mark in marks]

    def cost(place: _Place) -> float:
        corners = place.box.corners()
        leaves_the_panel = panel.count_contains(corners) < len(corners)
        overlaps = place.box.count_overlaps(taken)
        lines_crossed = sum(line.intersects_bbox(place.box, filled=False) for line in lines)
        distance = round(np.hypot(*place.offset))  # rounded, so that directions tie exactly
        return (
            _COST_OF_LEAVING_THE_PANEL * leaves_the_panel
            + _COST_OF_AN_OVERLAP * overlaps
            + min(lines_crossed, _MOST_LINES_COUNTED)
            + distance / _DISTANCE_THAT_COSTS_ONE
        )

    points = zip(x, y, strict=True)
    for name, point, mark in zip(names, points, marks, strict=True):
        label = ax.annotate(name, point, (0, 0), textcoords="offset points", fontsize=10, color=INK)
        label.set_in_layout(False)
        size = np.asarray(label.get_window_extent().size)
        places = _places_around(mark, size=size, dpi=ax.figure.dpi)
        best = min(places, key=cost)

        side_x, side_y = best.side
        label.set(
            position=best.offset, ha=_HORIZONTAL_ALIGNMENT[side_x], va=_VERTICAL_ALIGNMENT[side_y]
        )
        taken.append(best.box.padded(_NAME_MARGIN))
        if np.hypot(*best.offset) > _LEADER_DISTANCE:
            _draw_leader(ax, point, best.offset)


def _places_around(mark: np.ndarray, *, size: np.ndarray, dpi: float) -> list[_Place]:
    """Every place for a name of this width and height, round a point. Both are in pixels."""
    pixels_per_point = dpi / _POINTS_PER_INCH
    places = []
    for distance in _DISTANCES:
        for angle in np.radians(_DIRECTIONS):
            offset = distance * np.array([np.cos(angle), np.sin(angle)])
            side = np.sign(np.round(offset)).astype(int)
            anchor = mark + offset * pixels_per_point
            # A name on side 1 starts at its anchor. On side 0 it starts half its size before the
            # anchor, and on side -1 its whole size before.
            corner = anchor + size * (side - 1) / 2
            places.append(_Place(offset, side, Bbox([corner, corner + size])))
    return places


def _draw_leader(ax: Axes, point: tuple[float, float], offset: np.ndarray) -> None:
    """Join a point to a name that had to go some way from it."""
    look = {"arrowstyle": "-", "color": "#888888", "linewidth": 0.7}
    leader = ax.annotate("", point, tuple(offset), textcoords="offset points", arrowprops=look)
    leader.set_in_layout(False)


def say_why_empty(ax: Axes, reason: str) -> None:
    """Write the reason in the middle of a panel that has nothing to show."""
    ax.text(0.5, 0.5, reason, ha="center", transform=ax.transAxes)
