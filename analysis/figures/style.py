"""Colours, sizes and the empty figure that every plot starts from.

The look is seaborn's `whitegrid` with its colour-blind palette. It applies to our figures alone:
the settings of the reader's own plots are left as they were.
"""

import io
import math
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter

from analysis.symbols import subscripted

#: seaborn's colour-blind palette, without the colours that are hardest to tell from the others.
COLOURS = ["#0173b2", "#de8f05", "#029e73", "#cc78bc", "#56b4e9", "#ca9161", "#949494"]
INK = "#222222"
#: Published values are drawn in this way, and nothing else is.
PUBLISHED: dict[str, Any] = {
    "marker": "D",
    "s": 70,
    "facecolors": "none",
    "edgecolors": "#d55e00",
    "linewidths": 1.5,
}
# Written out, because importing seaborn takes as long as drawing three figures.
_SETTINGS: dict[Any, Any] = {
    **dict.fromkeys(["figure.facecolor", "axes.facecolor", "patch.edgecolor"], "white"),
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.color", "ytick.color"], "0.15"),
    **dict.fromkeys(["font.size", "axes.labelsize", "axes.titlesize"], 10.56),
    **dict.fromkeys(["legend.fontsize", "xtick.labelsize", "ytick.labelsize"], 9.68),
    **dict.fromkeys(["xtick.bottom", "ytick.left", "axes.spines.top", "axes.spines.right"], False),
    **dict.fromkeys(["axes.grid", "axes.axisbelow", "patch.force_edgecolor"], True),
    **dict.fromkeys(["xtick.major.size", "ytick.major.size"], 6),
    "axes.edgecolor": "0.8",
    "axes.linewidth": 1.25,
    "axes.prop_cycle": mpl.cycler(color=COLOURS),  # type: ignore[attr-defined]
    "font.family": "DejaVu Sans",
    "grid.color": "#e8e8e8",
    "grid.linewidth": 1,
    "legend.framealpha": 0.9,
    "lines.solid_capstyle": "round",
    "savefig.facecolor": "auto",
    "text.parse_math": False,
}

_P = ParamSpec("_P")
_R = TypeVar("_R")


def styled(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Make a function draw in the book's style, and put the reader's settings back afterwards."""

    @wraps(function)
    def with_style(*arguments: _P.args, **options: _P.kwargs) -> _R:
        with mpl.rc_context(_SETTINGS):
            return function(*arguments, **options)

    return with_style


def _below_the_line(letter: str, below: str) -> str:
    escaped = below.replace("%", r"\%").replace(" ", r"\ ")
    return rf"{letter}$_\mathregular{{{escaped}}}$"


class BookFigure(Figure):
    """A matplotlib figure that keeps its style when it is drawn, and shows itself in Jupyter."""

    @styled
    def draw(self, renderer: Any) -> None:
        # F_MSY gets its subscript while it is drawn. A dollar sign in a label is only that.
        plain = {}
        for text in self.findobj(Text):
            words = text.get_text()
            typeset = words if "$" in words else subscripted(words, _below_the_line)
            text.set_parse_math(typeset != words)
            if typeset != words:
                plain[text] = words
                text.set_text(typeset)
        try:
            super().draw(renderer)
        finally:
            for text, words in plain.items():
                text.set_text(words)

    def _repr_png_(self) -> bytes:
        return png(self, dpi=100)


def png(figure: Figure, *, dpi: float = 130) -> bytes:
    """Any matplotlib figure as a PNG file. Ours are drawn once, where `savefig` draws twice."""
    image, before = io.BytesIO(), figure.dpi
    if not isinstance(figure, BookFigure):
        figure.savefig(image, format="png", dpi=dpi, metadata={"Software": None})
        return image.getvalue()
    figure.set_dpi(dpi)
    try:
        FigureCanvasAgg(figure).print_png(image, metadata={"Software": None})
    finally:
        figure.set_dpi(before)
    return image.getvalue()


def _tick(value: float, position: int) -> str:
    return f"{value:,.11g}".replace("-", "−") if abs(value) > 1e-14 else "0"


@styled
def panels(
    count: int = 1, *, columns: int = 2, height: float = 3.3
) -> tuple[BookFigure, list[Axes]]:
    """A page-wide figure with `count` panels, each `height` inches high. It needs no display."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = BookFigure(figsize=(7.6, height * rows), layout="constrained")
    FigureCanvasAgg(figure)
    axes = [figure.add_subplot(rows, columns, i + 1) for i in range(count)]
    for ax in axes:
        ax.locator_params(nbins=6 if columns == 1 else 5)
        ax.yaxis.set_major_formatter(FuncFormatter(_tick))
        ax.xaxis.set_major_formatter(FuncFormatter(_tick))
    return figure, axes
