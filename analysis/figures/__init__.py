"""The book's one plot style. DataFrames go in, and figures come out."""

from analysis.figures.distributions import boxes, histograms, intervals
from analysis.figures.explorer import explorer
from analysis.figures.fits import fit, joint, residual_map
from analysis.figures.labels import label_points, legend_above
from analysis.figures.plots import curves, flow_chart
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
    "fit",
    "flow_chart",
    "histograms",
    "intervals",
    "joint",
    "label_points",
    "legend_above",
    "panels",
    "png",
    "residual_map",
    "styled",
]
