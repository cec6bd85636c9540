"""A figure in words and numbers, read from the figure itself.

nbval cannot compare images, and their bytes vary between computers. It compares this instead.
"""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

#: A digest shows this many values of a series, to this many digits of the largest.
_VALUES_SHOWN = 5
_DIGITS = 4
#: Values are multiplied by this, so that a round one is not left on a tie between two roundings.
_NUDGE = 1 + 1e-7
#: A series that is never further from zero than this is only round-off.
_ROUND_OFF = 1e-12


def digest(values: ArrayLike) -> str:
    """A series' first, last and three middle values, and its mean, to four digits of its scale.

    >>> digest([0, 1, 2, 3, 4000.04])
    '0 1 2 3 4000 (mean 801)'
    """
    series = np.asarray(values, dtype=float)
    series = series[np.isfinite(series)] * _NUDGE
    if not series.size:
        return "none"

    largest = np.abs(series).max()
    decimals = 0
    if largest > _ROUND_OFF:
        digits_before_the_point = int(np.floor(np.log10(largest))) + 1
        decimals = _DIGITS - digits_before_the_point

    def written(value: float) -> str:
        rounded = np.round(value, decimals) + 0.0  # adding zero turns -0 into 0
        return f"{rounded:g}"

    evenly_spaced = np.linspace(0, series.size - 1, _VALUES_SHOWN).astype(int)
    positions = np.unique(evenly_spaced)  # a short series would repeat some
    shown = " ".join(written(value) for value in series[positions])
    return f"{shown} (mean {written(series.mean())})"


class _Series(NamedTuple):
    """Something that was plotted: a "line", "points", "shape" or "grid", as pairs of x and y."""

    kind: str
    points: ArrayLike


def _series(ax: Axes) -> list[_Series]:
    """Everything that is plotted in a panel."""
    found = [_Series("line", line.get_xydata()) for line in ax.lines]
    for collection in ax.collections:
        if isinstance(collection, PathCollection):  # a scatter plot
            points = np.ma.filled(collection.get_offsets(), np.nan)
            found.append(_Series("points", points))
        elif isinstance(collection, QuadMesh):  # a grid of colours
            values: np.ndarray = np.ma.asarray(collection.get_array(), float).filled(np.nan).ravel()
            found.append(_Series("grid", np.column_stack([np.arange(values.size), values])))
        elif collection.get_paths():  # a shaded band, or a set of bars
            corners = np.concatenate([path.vertices for path in collection.get_paths()])
            found.append(_Series("shape", corners))
    for patch in ax.patches:
        corners = patch.get_patch_transform().transform(patch.get_path().vertices)
        found.append(_Series("shape", corners))
    return found


def describe(figure: Figure) -> str:
    """Each panel's axis labels, its written labels, and a `digest` of each plotted series."""
    lines = []
    for ax in figure.axes:
        if ax.get_label() == "<colorbar>":
            lines.append(f"Scale of colours: {ax.get_ylabel()!r}")
            continue
        lines.append(f"Panel {ax.get_title()!r}: {ax.get_ylabel()!r} against {ax.get_xlabel()!r}")
        for series in _series(ax):
            x, y = np.reshape(series.points, (-1, 2)).T
            lines.append(f"  {series.kind} of {x.size}: x {digest(x)}; y {digest(y)}")
        labels = [text.get_text() for text in ax.texts if text.get_text()]
        if labels:
            lines.append(f"  labels: {labels}")
    for legend in figure.legends:
        entries = [text.get_text() for text in legend.get_texts()]
        lines.append(f"Legend: {entries}")
    return "\n".join(lines)
