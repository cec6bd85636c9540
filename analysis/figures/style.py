"""Colours, sizes and the empty figure that every plot starts from.

The look is seaborn's `whitegrid` with its colour-blind palette. It applies to our figures alone:
the settings of the reader's own plots are left as they were.
"""

import io
import math
from collections.abc import Callable
from functools import cache, wraps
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
#: Observations are dots of this colour.
DOT_GREY = "#666666"
#: Lines that share a panel take these patterns in turn.
DASHES = ["-", "--", ":", "-."]
#: Published values are drawn in this way, and nothing else is.
PUBLISHED: dict[str, Any] = {
    "marker": "D",
    "s": 70,
    "facecolors": "none",
    "edgecolors": "#d55e00",
    "linewidths": 1.5,
}
#: The width of every figure, in inches, which fills the book's page.
PAGE_WIDTH = 7.6
#: A tick nearer to zero than this is zero, but for round-off.
_ZERO_TICK = 1e-14

#: Where the book departs from seaborn's theme.
_OUR_SETTINGS = {
    "axes.prop_cycle": mpl.cycler(color=COLOURS),  # type: ignore[attr-defined]
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.family": "DejaVu Sans",  # it comes with matplotlib, so every computer draws alike
    "grid.color": "#e8e8e8",
    "legend.framealpha": 0.9,
    "savefig.facecolor": "auto",
    "text.parse_math": False,
}

_P = ParamSpec("_P")
_R = TypeVar("_R")


@cache
def _settings() -> dict[Any, Any]:
    """The theme. seaborn is slow to import, so that waits until something is drawn."""
    import seaborn as sns

    look = sns.axes_style("whitegrid")
    sizes = sns.plotting_context("notebook", font_scale=0.88)
    return {**look, **sizes, **_OUR_SETTINGS}


def styled(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Make a function draw in the book's style, and put the reader's settings back afterwards."""

    @wraps(function)
    def with_style(*arguments: _P.args, **options: _P.kwargs) -> _R:
        with mpl.rc_context(_settings()):
            return function(*arguments, **options)

    return with_style


def _below_the_line(letter: str, below: str) -> str:
    """A letter with a subscript, in matplotlib's notation for mathematics."""
    escaped = below.replace("%", r"\%").replace(" ", r"\ ")
    return rf"{letter}$_\mathregular{{{escaped}}}$"


class BookFigure(Figure):
    """A matplotlib figure that keeps its style when it is drawn, and shows itself in Jupyter."""

    @styled
    def draw(self, renderer: Any) -> None:
        """Draw the figure. Names such as F_MSY have their subscripts only while it is drawn."""
        as_written = {}
        for text in self.findobj(Text):
            words = text.get_text()
            # A dollar sign in a label is only that, so such a label is never read as mathematics.
            typeset = words if "$" in words else subscripted(words, _below_the_line)
            has_subscript = typeset != words
            text.set_parse_math(has_subscript)
            if has_subscript:
                as_written[text] = words
                text.set_text(typeset)
        try:
            super().draw(renderer)
        finally:
            for text, words in as_written.items():
                text.set_text(words)

    def _repr_png_(self) -> bytes:
        return png(self, dpi=100)


def png(figure: Figure, *, dpi: float = 130) -> bytes:
    """Any matplotlib figure as a PNG file. Ours are drawn once, where `savefig` draws twice."""
    image = io.BytesIO()
    if not isinstance(figure, BookFigure):
        figure.savefig(image, format="png", dpi=dpi, metadata={"Software": None})
        return image.getvalue()
    own_dpi = figure.dpi
    figure.set_dpi(dpi)
    try:
        FigureCanvasAgg(figure).print_png(image, metadata={"Software": None})
    finally:
        figure.set_dpi(own_dpi)
    return image.getvalue()


def _tick(value: float, position: int) -> str:
    """A tick's label, with commas between thousands and a true minus sign."""
    if abs(value) > _ZERO_TICK:
        return f"{value:,.11g}".replace("-", "−")
    return "0"


@styled
def panels(
    count: int = 1, *, columns: int = 2, height: float = 3.3
) -> tuple[BookFigure, list[Axes]]:
    """A page-wide figure with `count` panels, each `height` inches high. It needs no display."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = blank_figure(height * rows)
    axes = [figure.add_subplot(rows, columns, number) for number in range(1, count + 1)]
    for ax in axes:
        with_plain_ticks(ax, most=6 if columns == 1 else 5)
    return figure, axes


@styled
def blank_figure(height: float) -> BookFigure:
    """A page-wide figure with no panels, `height` inches high."""
    figure = BookFigure(figsize=(PAGE_WIDTH, height), layout="constrained")
    FigureCanvasAgg(figure)  # attaches itself to the figure, and draws it in memory
    return figure


def with_plain_ticks(ax: Axes, *, most: int = 6) -> Axes:
    """The same panel, with few ticks and their numbers written out."""
    ax.locator_params(nbins=most)
    ax.yaxis.set_major_formatter(FuncFormatter(_tick))
    ax.xaxis.set_major_formatter(FuncFormatter(_tick))
    return ax
