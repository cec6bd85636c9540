"""matplotlib's backend in the page. With it, `plt.show()` finishes a figure, as in Jupyter."""

import sys
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg

from fishbook.runs.in_page_outputs import Collector

FigureCanvas = FigureCanvasAgg


def show(*arguments: Any, **options: Any) -> None:
    """While a cell runs, its collector stands in for standard output."""
    if isinstance(sys.stdout, Collector):
        sys.stdout.display_open_figures()
