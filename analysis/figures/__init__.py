"""The book's one plot style. DataFrames go in, and figures come out."""

from analysis.figures.explorer import explorer
from analysis.figures.plots import (
    boxes,
    curves,
    flow_chart,
    histograms,
    intervals,
    label_points,
    legend_above,
)
from analysis.figures.stock import equilibrium
from analysis.figures.style import COLOURS, panels, png, styled
from analysis.figures.summary import describe

__all__ = [
    "COLOURS",
    "boxes",
    "curves",
    "describe",
    "equilibrium",
    "explorer",
    "flow_chart",
    "histograms",
    "intervals",
    "label_points",
    "legend_above",
    "panels",
    "png",
    "styled",
]
