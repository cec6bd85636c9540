"""Colours, sizes and the empty figure that every plot starts from."""

import math
from typing import Any

import matplotlib as mpl
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

#: seaborn's colour-blind palette, without the colours that are hardest to tell from the others.
COLOURS = [sns.color_palette("colorblind").as_hex()[i] for i in (0, 1, 2, 4, 9, 5, 7)]
INK = "#222222"
#: Published values are drawn in this way, and nothing else is.
PUBLISHED: dict[str, Any] = {
    "marker": "D",
    "s": 70,
    "facecolors": "none",
    "edgecolors": "#d55e00",
    "linewidths": 1.5,
}


def _tick(value: float, position: int) -> str:
    return f"{value:,.11g}".replace("-", "−") if abs(value) > 1e-14 else "0"


def panels(count: int = 1, *, columns: int = 2, height: float = 3.3) -> tuple[Figure, list[Axes]]:
    """A page-wide figure with `count` panels, each `height` inches high. It needs no display."""
    sns.set_theme("notebook", "whitegrid", COLOURS, font="DejaVu Sans", font_scale=0.88)
    mpl.rcParams.update(
        {"grid.color": "#e8e8e8", "text.parse_math": False, "legend.framealpha": 0.9}
    )
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(7.6, height * rows), layout="constrained")
    FigureCanvasAgg(figure)
    axes = [figure.add_subplot(rows, columns, i + 1) for i in range(count)]
    for ax in axes:
        sns.despine(ax=ax)
        ax.locator_params(nbins=6 if columns == 1 else 5)
        ax.yaxis.set_major_formatter(FuncFormatter(_tick))
        ax.xaxis.set_major_formatter(FuncFormatter(_tick))
    return figure, axes
