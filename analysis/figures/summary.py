"""A figure in words and numbers, read from the figure itself.

nbval cannot compare images, and their bytes vary between computers. It compares this instead.
"""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from numpy.typing import ArrayLike


def digest(values: ArrayLike) -> str:
    """A series' first, last and three middle values, and its mean, to four digits of its scale.

    >>> digest([0, 1, 2, 3, 4000.04])
    '0 1 2 3 4000 (mean 801)'
    """
    series = np.asarray(values, dtype=float)
    series = series[np.isfinite(series)] * (1 + 1e-7)  # the nudge keeps round numbers off ties
    if not series.size:
        return "none"
    scale = np.abs(series).max()
    digits = 3 - int(np.floor(np.log10(scale))) if scale > 1e-12 else 0  # less is only round-off
    picks = series[np.unique(np.linspace(0, series.size - 1, 5).astype(int))]
    *shown, mean = (f"{value + 0.0:g}" for value in np.round([*picks, series.mean()], digits))
    return f"{' '.join(shown)} (mean {mean})"


def _series(ax: Axes) -> list[tuple[str, ArrayLike]]:
    found: list[tuple[str, ArrayLike]] = [("line", line.get_xydata()) for line in ax.lines]
    for collection in ax.collections:
        if isinstance(collection, PathCollection):
            found.append(("points", np.ma.filled(collection.get_offsets(), np.nan)))
        elif paths := collection.get_paths():
            found.append(("shape", np.concatenate([path.vertices for path in paths])))
    for patch in ax.patches:
        found.append(("shape", patch.get_patch_transform().transform(patch.get_path().vertices)))
    return found


def describe(figure: Figure) -> str:
    """Each panel's axis labels, its written labels, and a `digest` of each plotted series."""
    lines = []
    for ax in figure.axes:
        lines.append(f"Panel {ax.get_title()!r}: {ax.get_ylabel()!r} against {ax.get_xlabel()!r}")
        for kind, points in _series(ax):
            x, y = np.reshape(points, (-1, 2)).T
            lines.append(f"  {kind} of {x.size}: x {digest(x)}; y {digest(y)}")
        if labels := [text.get_text() for text in ax.texts if text.get_text()]:
            lines.append(f"  labels: {labels}")
    lines += [
        f"Legend: {[text.get_text() for text in legend.get_texts()]}" for legend in figure.legends
    ]
    return "\n".join(lines)
