"""An age-structured fishery model. It needs only numpy, scipy and pandas, and does no I/O."""

from analysis.fishery.cohort import PerRecruit, baranov, per_recruit
from analysis.fishery.economics import (
    best_f_path,
    f_half_unfished,
    maximise_npv,
    net_present_value,
    profit,
)
from analysis.fishery.fitting import RecruitmentFit, fit_length_weight, fit_recruitment
from analysis.fishery.fleet import Fleet
from analysis.fishery.life_history import (
    batch_fecundity,
    combine_fleets,
    logistic,
    mortality_from_longevity,
    share_longer_than,
    von_bertalanffy,
    weight_at_length,
)
from analysis.fishery.mixed_fishery import Fishery
from analysis.fishery.projection import Projection, project, recruitment_noise
from analysis.fishery.reasons import Reason
from analysis.fishery.recruitment import (
    BevertonHolt,
    Cushing,
    Recruitment,
    Ricker,
    Segmented,
    Shepherd,
    recruitment_curve,
)
from analysis.fishery.reference import (
    f_01,
    f_at_ssb_per_recruit,
    f_biomass,
    f_crash,
    f_for_catch_share,
    f_for_yield,
    f_max,
    f_med,
    f_mey,
    f_msy,
    f_msy_range,
    f_spr,
)
from analysis.fishery.solution import Solution
from analysis.fishery.steady_state import Equilibrium, equilibrium
from analysis.fishery.stock import Stock
from analysis.fishery.table import describe_points, reference_points, with_yield_and_landings

__all__ = [
    "BevertonHolt",
    "Cushing",
    "Equilibrium",
    "Fishery",
    "Fleet",
    "PerRecruit",
    "Projection",
    "Reason",
    "Recruitment",
    "RecruitmentFit",
    "Ricker",
    "Segmented",
    "Shepherd",
    "Solution",
    "Stock",
    "baranov",
    "batch_fecundity",
    "best_f_path",
    "combine_fleets",
    "describe_points",
    "equilibrium",
    "f_01",
    "f_at_ssb_per_recruit",
    "f_biomass",
    "f_crash",
    "f_for_catch_share",
    "f_for_yield",
    "f_half_unfished",
    "f_max",
    "f_med",
    "f_mey",
    "f_msy",
    "f_msy_range",
    "f_spr",
    "fit_length_weight",
    "fit_recruitment",
    "logistic",
    "maximise_npv",
    "mortality_from_longevity",
    "net_present_value",
    "per_recruit",
    "profit",
    "project",
    "recruitment_curve",
    "recruitment_noise",
    "reference_points",
    "share_longer_than",
    "von_bertalanffy",
    "weight_at_length",
    "with_yield_and_landings",
]
