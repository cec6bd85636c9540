"""From catches to advice: fits to catch data, catch options, and MSY under noise.

Like `analysis.fishery`, on which it is built, it needs only numpy, scipy and pandas, and does no
I/O. These are the simplest methods of their kinds, for teaching and for checking.
"""

from analysis.advice.catch_options import ControlRule, Forecast, forecast
from analysis.advice.cohorts import CatchAtAge
from analysis.advice.indices import Survey
from analysis.advice.production import ProductionFit, fit_production
from analysis.advice.recruitment_draws import RecruitmentDraws, bootstrap_recruitment
from analysis.advice.statistical import Sca, sca
from analysis.advice.stochastic_msy import Simulation, simulate
from analysis.advice.surplus import biomass_path
from analysis.advice.trends import mohn_rho
from analysis.advice.trials import Trials
from analysis.advice.virtual_population import Vpa, vpa

__all__ = [
    "CatchAtAge",
    "ControlRule",
    "Forecast",
    "ProductionFit",
    "RecruitmentDraws",
    "Sca",
    "Simulation",
    "Survey",
    "Trials",
    "Vpa",
    "biomass_path",
    "bootstrap_recruitment",
    "fit_production",
    "forecast",
    "mohn_rho",
    "sca",
    "simulate",
    "vpa",
]
