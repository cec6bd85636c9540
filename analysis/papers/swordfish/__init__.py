"""Reference points for North Pacific swordfish (Brodziak and Courtney). Rates are per quarter."""

from analysis.papers.swordfish.biology import Parameters, consistent, curve, notes, series, stock
from analysis.papers.swordfish.exercises import answers
from analysis.papers.swordfish.model import (
    ADULT_M,
    NAMED,
    PERCENTAGES,
    reference_points,
    results,
    with_ratios,
    yield_curves,
)
from analysis.papers.swordfish.printed import GRID_STEP, printed_values, tolerances

__all__ = [
    "ADULT_M",
    "GRID_STEP",
    "NAMED",
    "PERCENTAGES",
    "Parameters",
    "answers",
    "consistent",
    "curve",
    "notes",
    "printed_values",
    "reference_points",
    "results",
    "series",
    "stock",
    "tolerances",
    "with_ratios",
    "yield_curves",
]
