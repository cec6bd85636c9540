"""MSY and MEY for Black Sea anchovy (Tunca, Lindroos and Lindegren 2022).

Numbers are in thousands and weights in kg, so biomass is in tonnes. Money is in euros.
"""

from analysis.papers.anchovy.calibration import alternatives, calibrate, tolerances
from analysis.papers.anchovy.exercises import answers
from analysis.papers.anchovy.fitting import RickerFit, fit_linear_ricker, hindcast
from analysis.papers.anchovy.history import history, notes, series, simulated_f
from analysis.papers.anchovy.model import Model, model
from analysis.papers.anchovy.parameters import Parameters, biology
from analysis.papers.anchovy.scenarios import (
    as_fished,
    outcome,
    printed_values,
    proxy_and_maximum,
    results,
    scenario_grid,
    table3,
)
from analysis.papers.anchovy.sensitivity import global_sensitivity
from analysis.papers.anchovy.text import claims, table_of

__all__ = [
    "Model",
    "Parameters",
    "RickerFit",
    "alternatives",
    "answers",
    "as_fished",
    "biology",
    "calibrate",
    "claims",
    "fit_linear_ricker",
    "global_sensitivity",
    "hindcast",
    "history",
    "model",
    "notes",
    "outcome",
    "printed_values",
    "proxy_and_maximum",
    "results",
    "scenario_grid",
    "series",
    "simulated_f",
    "table3",
    "table_of",
    "tolerances",
]
