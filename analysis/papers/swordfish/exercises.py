"""The answers to the swordfish chapter's exercises."""

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.fishery.steady_state import equilibrium_or_nan
from analysis.papers.answers import Answer
from analysis.papers.swordfish.biology import Parameters, curve, series, stock
from analysis.papers.swordfish.model import QUARTERS_PER_YEAR, reference_points


def _share_in_a_year(fish: fishery.Stock, at_msy: pd.Series) -> Answer:
    """Exercise 1: the share of the oldest fish that a year at F_MSY catches."""
    f = at_msy["f"]
    m = fish.natural_mortality[-1]
    in_a_quarter, in_a_year = fishery.baranov(f, m, duration=[1, QUARTERS_PER_YEAR])
    shares_added = QUARTERS_PER_YEAR * in_a_quarter
    slips = {
        "That is the share in one quarter.": in_a_quarter,
        "Shares do not add, because each quarter starts with fewer fish.": shares_added,
        "That is the yearly rate, and not the share.": QUARTERS_PER_YEAR * f,
    }
    meaning = "Share of fully selected old fish caught in a year at F_MSY"
    return Answer(in_a_year, meaning, slips=slips, note=at_msy["note"])


def _tenth_of_the_slope(points: pd.DataFrame) -> Answer:
    """Exercise 2: F0.1."""
    point = points.loc["F0.1"]
    slips = {
        "That is Fmax, where the slope is zero.": points.loc["Fmax", "f"],
        "That is per year. Give it per quarter.": QUARTERS_PER_YEAR * point["f"],
    }
    return Answer(point["f"], "F0.1 (per quarter)", slips=slips, note=point["note"])


def _in_poor_years(fish: fishery.Stock, years: pd.DataFrame) -> Answer:
    """Exercise 3: F_MED, with the 10% quantile of recruits per spawner in place of the median."""

    def f_at(quantile: float) -> fishery.Solution:
        return fishery.f_med(fish, ssb=years["ssb"], recruits=years["recruits"], quantile=quantile)

    point = f_at(quantile=0.1)
    median = f_at(quantile=0.5)
    best_tenth = f_at(quantile=0.9)
    slips = {
        "That is F_MED, which half the years would have borne.": median.f,
        "Only the best tenth of years would have borne that. Take the low quantile.": best_tenth.f,
    }
    meaning = "F at which the stock replaces itself in nine years of ten (per quarter)"
    return Answer(point.f, meaning, slips=slips, note=point.note.item())


def _sparing_the_young(fish: fishery.Stock, inputs: Parameters, at_msy: pd.Series) -> Answer:
    """Exercise 4: MSY when the youngest tenth of the age classes is not fished."""
    meaning = "MSY when the youngest tenth of the ages is spared (t a year)"
    classes_spared = fish.ages.size // 10
    old_enough = np.arange(fish.ages.size) >= classes_spared
    selectivity = np.where(old_enough, fish.selectivity, 0)
    if not selectivity.any():
        return Answer(np.nan, meaning, note="The rule spares every age that is fished.")

    spared = fish.replace(selectivity=selectivity)
    recruitment = curve(inputs)
    new_peak = fishery.f_msy(spared, recruitment)
    new_and_old_f = np.array([new_peak.f, at_msy["f"]])
    msy, at_old_f = equilibrium_or_nan(spared, recruitment, new_and_old_f).landings
    slips = {
        "That is the MSY without the rule.": at_msy["yield"],
        "That keeps the old F_MSY. The peak has moved.": at_old_f,
    }
    return Answer(msy, meaning, slips=slips, note=new_peak.note.item())


def _worst_cases(fish: fishery.Stock) -> Answer:
    """Exercise 5: the least share of MSY that each proxy lands, over ten values of steepness."""
    meaning = "Worst share of MSY at F20%, F30%, F40% and F50%, for steepness from 0.5 to 0.95"
    steepness = np.linspace(0.5, 0.95, 10)
    curves = fishery.recruitment_curve("beverton-holt", fish, steepness=steepness, r0=1)
    proxies = fishery.f_spr(fish, percent=[20, 30, 40, 50])
    peaks = fishery.f_msy(fish, curves)
    if not (proxies.defined.all() and peaks.defined.all()):
        longest_note = max([*proxies.note, *peaks.note], key=len)
        return Answer(np.nan, meaning, note=longest_note)

    # These have a row for each proxy, and a column for each steepness.
    landings = fishery.equilibrium(fish, curves, proxies.f[:, np.newaxis]).landings
    shares = landings / fishery.equilibrium(fish, curves, peaks.f).landings
    slips = {
        "Those are the means. The question asks for the worst case.": shares.mean(axis=1),
        "Those are for the lowest steepness, which is not the worst for all.": shares[:, 0],
    }
    return Answer(shares.min(axis=1), meaning, slips=slips, absolute=0.001)


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for, by the name of the variable that the student fills in."""
    fish = stock(inputs)
    points = reference_points(inputs)
    at_msy = points.loc["Fmsy"]
    return {
        "share_caught": _share_in_a_year(fish, at_msy),
        "f_tenth": _tenth_of_the_slope(points),
        "f_low": _in_poor_years(fish, series(inputs)),
        "msy_spared": _sparing_the_young(fish, inputs, at_msy),
        "worst_cases": _worst_cases(fish),
    }
