"""MSY and MEY for Black Sea anchovy (Tunca, Lindroos and Lindegren 2022).

Numbers are in thousands and weights in kg, so biomass is in tonnes. Money is in euros.
"""

from analysis.papers.anchovy.calibration import calibrate
from analysis.papers.anchovy.history import (
    RickerFit,
    fit_linear_ricker,
    hindcast,
    history,
    series,
)
from analysis.papers.anchovy.model import Model, model
from analysis.papers.anchovy.parameters import Parameters, biology
from analysis.papers.anchovy.scenarios import (
    global_sensitivity,
    printed_values,
    proxy_and_maximum,
    results,
    scenario_grid,
    table3,
)

__all__ = [
    "Model",
    "Parameters",
    "RickerFit",
    "biology",
    "calibrate",
    "fit_linear_ricker",
    "global_sensitivity",
    "hindcast",
    "history",
    "model",
    "printed_values",
    "proxy_and_maximum",
    "results",
    "scenario_grid",
    "series",
    "table3",
]
