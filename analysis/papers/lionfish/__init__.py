"""Optimum lionfish yield in Belize (Bogdanoff et al. 2020). Landings are in tonnes."""

from analysis.papers.lionfish.biology import (
    Parameters,
    life_history,
    measured_fish,
    selectivities,
    stock,
    stocks,
)
from analysis.papers.lionfish.exercises import answers
from analysis.papers.lionfish.model import (
    Model,
    by_size_at_selection,
    current_f,
    fit,
    oly,
    results,
    targets,
    yield_curves,
)
from analysis.papers.lionfish.printed import (
    SEXED,
    as_the_authors_rounded,
    printed_values,
    rounded_r0,
    selectivity_shifts,
    tolerances,
)
from analysis.papers.lionfish.uncertainty import INPUT_WORDS, PERTURBED, monte_carlo, sensitivity

__all__ = [
    "INPUT_WORDS",
    "PERTURBED",
    "SEXED",
    "Model",
    "Parameters",
    "answers",
    "as_the_authors_rounded",
    "by_size_at_selection",
    "current_f",
    "fit",
    "life_history",
    "measured_fish",
    "monte_carlo",
    "oly",
    "printed_values",
    "results",
    "rounded_r0",
    "selectivities",
    "selectivity_shifts",
    "sensitivity",
    "stock",
    "stocks",
    "targets",
    "tolerances",
    "yield_curves",
]
