"""How far the reference points move, when natural mortality and steepness are uncertain."""

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.errors import UndefinedError
from fishbook.own.options import Options
from fishbook.own.reference import Analysis


def curve_or_assumption(inputs: Options, found: Analysis) -> fishery.Recruitment:
    """The stock's curve, or else Beverton-Holt with `assumed_steepness` and an R0 of 1."""
    if not found.stock.spawns:
        raise UndefinedError("No age is both mature and of positive weight, so nothing spawns.")
    return found.curve or fishery.recruitment_curve(
        "beverton-holt", found.stock, steepness=inputs.assumed_steepness, r0=1
    )


def uncertainty(inputs: Options, found: Analysis) -> pd.DataFrame:
    """Reference points for draws of M and steepness. An undefined one is NaN in its draw.

    M is scaled by one lognormal factor a draw. Steepness varies through what the curves share,
    the compensation ratio: the slope at the origin over the unfished slope. Its excess over 1 is
    lognormal, and R0 stays as it is. A curve with no such slope keeps its shape.
    """
    curve = curve_or_assumption(inputs, found)
    rng = np.random.default_rng(inputs.seed)
    m_factor = rng.lognormal(0, _log_sd(inputs.mortality_cv), inputs.draws)
    compensation_factor = rng.lognormal(0, _log_sd(inputs.steepness_cv), inputs.draws)

    stocks = found.stock.with_mortality_times(m_factor)
    ssb_per_recruit = found.stock.unfished_ssb_per_recruit
    drawn_ssb_per_recruit = stocks.unfished_ssb_per_recruit
    curves = curve.varied(
        phi0=ssb_per_recruit, phi=drawn_ssb_per_recruit, factor=compensation_factor
    )
    r0 = curve.equilibrium_recruits(ssb_per_recruit)
    steepness = curves(0.2 * r0 * drawn_ssb_per_recruit) / r0 if r0 > 0 else np.nan

    draws = pd.DataFrame({"m_factor": m_factor, "steepness": steepness})
    draws["F0.1"] = fishery.f_01(stocks).f
    draws["Fmax"] = fishery.f_max(stocks).f
    for percent in inputs.spr:
        draws[f"F{percent:g}%"] = fishery.f_spr(stocks, percent=percent).f
    draws["Fmsy"] = fishery.f_msy(stocks, curves).f
    draws["Fcrash"] = fishery.f_crash(stocks, curves).f
    return draws


def _log_sd(cv: float) -> float:
    """The SD of the logarithm of a lognormal quantity with this coefficient of variation."""
    return np.sqrt(np.log1p(cv**2))


def intervals(draws: pd.DataFrame) -> pd.DataFrame:
    """The median and 90% interval of each column, over the draws in which it exists."""
    table = draws.quantile([0.05, 0.5, 0.95]).T
    table.columns = ["low", "median", "high"]
    table["note"] = [
        f"Undefined in {share:.1%} of draws, which are left out." if share else ""
        for share in draws.isna().mean()
    ]
    return table.rename_axis("name")
