"""The answers to the swordfish chapter's exercises."""

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.papers.answers import Answer
from analysis.papers.swordfish.model import Parameters, curve, reference_points, series, stock


def _share_in_a_year(fish: fishery.Stock, best: pd.Series) -> Answer:
    quarter, year = fishery.baranov(best["f"], fish.natural_mortality[-1], duration=[1, 4])
    slips = {
        "That is the share in one quarter.": quarter,
        "Shares do not add, because each quarter starts with fewer fish.": 4 * quarter,
        "That is the yearly rate, and not the share.": 4 * best["f"],
    }
    meaning = "Share of fully selected old fish caught in a year at F_MSY"
    return Answer(year, meaning, slips=slips, note=best["note"])


def _in_poor_years(fish: fishery.Stock, years: pd.DataFrame) -> Answer:
    low, middle, high = (
        fishery.f_med(fish, ssb=years["ssb"], recruits=years["recruits"], quantile=share)
        for share in (0.1, 0.5, 0.9)
    )
    slips = {
        "That is F_MED, which half the years would have borne.": middle.f,
        "Only the best tenth of years would have borne that. Take the low quantile.": high.f,
    }
    meaning = "F at which the stock replaces itself in nine years of ten (per quarter)"
    return Answer(low.f, meaning, slips=slips, note=low.note.item())


def _sparing_the_young(fish: fishery.Stock, inputs: Parameters, best: pd.Series) -> Answer:
    meaning = "MSY when the youngest tenth of the ages is spared (t a year)"
    selectivity = fish.selectivity * (np.arange(fish.ages.size) >= fish.ages.size // 10)
    if not selectivity.any():
        return Answer(np.nan, meaning, note="The rule spares every age that is fished.")
    spared = fish.replace(selectivity=selectivity)
    point = fishery.f_msy(spared, curve(inputs))
    rates = np.array([point.f, best["f"]])
    landings = fishery.equilibrium(spared, curve(inputs), np.nan_to_num(rates)).landings
    msy, at_old_f = np.where(np.isnan(rates), np.nan, landings)
    slips = {
        "That is the MSY without the rule.": best["yield"],
        "That keeps the old F_MSY. The peak has moved.": at_old_f,
    }
    return Answer(msy, meaning, slips=slips, note=point.note.item())


def _worst_cases(fish: fishery.Stock) -> Answer:
    meaning = "Worst share of MSY at F20%, F30%, F40% and F50%, for steepness from 0.5 to 0.95"
    steepness = np.linspace(0.5, 0.95, 10)
    curves = fishery.recruitment_curve("beverton-holt", fish, steepness=steepness, r0=1)
    proxies, peaks = fishery.f_spr(fish, percent=[20, 30, 40, 50]), fishery.f_msy(fish, curves)
    if not (proxies.defined.all() and peaks.defined.all()):
        return Answer(np.nan, meaning, note=max([*proxies.note, *peaks.note], key=len))
    shares = (
        fishery.equilibrium(fish, curves, proxies.f[:, None]).landings
        / fishery.equilibrium(fish, curves, peaks.f).landings
    )
    slips = {
        "Those are the means. The question asks for the worst case.": shares.mean(axis=1),
        "Those are for the lowest steepness, which is not the worst for all.": shares[:, 0],
    }
    return Answer(shares.min(axis=1), meaning, slips=slips, absolute=0.001)


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for."""
    fish, table = stock(inputs), reference_points(inputs)
    best, tenth = table.loc["Fmsy"], table.loc["F0.1"]
    slips = {
        "That is Fmax, where the slope is zero.": table.loc["Fmax", "f"],
        "That is per year. Give it per quarter.": 4 * tenth["f"],
    }
    return {
        "share_caught": _share_in_a_year(fish, best),
        "f_tenth": Answer(tenth["f"], "F0.1 (per quarter)", slips=slips, note=tenth["note"]),
        "f_low": _in_poor_years(fish, series(inputs)),
        "msy_spared": _sparing_the_young(fish, inputs, best),
        "worst_cases": _worst_cases(fish),
    }
