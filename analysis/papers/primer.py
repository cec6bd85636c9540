"""The primer's invented, cod-like stock, and the answers to its exercises."""

from functools import lru_cache, partial
from typing import Annotated

import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis import fishery
from analysis.fishery.example import example_stock
from analysis.papers.answers import Answer
from analysis.papers.base import ChapterParameters, result_from, results_table

Age = Annotated[float, Interval(ge=1, le=10)]
#: The width in years of the logistic curves of selectivity and maturity, as in `example_stock`.
LOGISTIC_SCALE = 0.5
MONTHS_PER_YEAR = 12


class Parameters(ChapterParameters):
    """The invented stock, and one rate at which to fish it."""

    fishing_mortality: Annotated[float, Interval(ge=0.001, le=5)] = 0.25
    natural_mortality: Annotated[float, Interval(ge=0.01, le=2)] = 0.2
    steepness: Annotated[float, Interval(gt=0.2, le=1)] = 0.7
    age_selected: Age = 3
    age_mature: Age = 4
    r0: Annotated[float, Interval(ge=1e-3, le=1e12)] = 1000


def stock(inputs: Parameters) -> fishery.Stock:
    """The invented stock, of ages 1 to 15+. Weights are in kg, and rates are per year."""
    base = example_stock()
    return base.replace(
        natural_mortality=inputs.natural_mortality,
        selectivity=fishery.logistic(base.ages, midpoint=inputs.age_selected, scale=LOGISTIC_SCALE),
        maturity=fishery.logistic(base.ages, midpoint=inputs.age_mature, scale=LOGISTIC_SCALE),
    )


def curve(inputs: Parameters) -> fishery.Recruitment:
    """The stock's Beverton-Holt curve. Recruits are in thousands, so totals are in tonnes."""
    return fishery.recruitment_curve(
        "beverton-holt", stock(inputs), steepness=inputs.steepness, r0=inputs.r0
    )


@lru_cache(maxsize=4)
def _points(inputs: Parameters) -> pd.DataFrame:
    """The table of `points`, kept for the next call."""
    return fishery.reference_points(stock(inputs), curve(inputs), spr=[40], biomass=[40])


def points(inputs: Parameters) -> pd.DataFrame:
    """The stock's reference points: the table of `fishery.reference_points`, indexed by name."""
    return _points(inputs).set_index("name")


def results(inputs: Parameters) -> pd.DataFrame:
    """The chapter's headline numbers. Each row has a `name`, `meaning`, `value` and `note`."""
    table = points(inputs)
    now = fishery.equilibrium(stock(inputs), curve(inputs), inputs.fishing_mortality)

    row = partial(result_from, table)

    return results_table(
        [
            ("yield", "Long-run yield at the chosen F (t a year)", float(now.landings), ""),
            row("msy", "Maximum sustainable yield, MSY (t a year)", point="Fmsy", column="yield"),
            row("f_msy", "F_MSY, the rate that gives it (per year)", point="Fmsy"),
            row("f_max", "Fmax, the rate of most yield per recruit (per year)", point="Fmax"),
            row("f_crash", "Fcrash, the rate that collapses the stock (per year)", point="Fcrash"),
        ]
    )


def _share_dying(z: float) -> float:
    """The share of fish that die in a year at a mortality of `z`, which is 1 - exp(-z)."""
    return -np.expm1(-z)


def _twice_the_effort(f: float, m: float) -> Answer:
    """Exercise 1: the share caught when F doubles."""
    share_now = fishery.baranov(f, m)
    return Answer(
        fishery.baranov(2 * f, m),
        "Share of fully selected fish caught in a year at twice the chosen F",
        slips={
            "That is the rate, and not the share that it catches.": 2 * f,
            "That is the share that dies of either cause.": _share_dying(2 * f + m),
            "That leaves out the fish that die naturally first.": _share_dying(2 * f),
            "That is the share at the chosen F. Double the rate.": share_now,
            "Twice the rate does not catch twice the share.": 2 * share_now,
        },
    )


def _depletion(table: pd.DataFrame) -> Answer:
    """Exercise 2: the spawning biomass left when each recruit spawns 40% of what it could."""
    point = table.loc["F40%"]
    return Answer(
        point["ssb"] / table.loc["unfished", "ssb"],
        "Spawning biomass at F40%, as a share of unfished",
        slips={"That is per recruit. There are fewer recruits as well.": 0.4},
        note=point["note"],
    )


def _month_by_month(f: float, m: float) -> Answer:
    """Exercise 3: Baranov's equation, applied to each month of a year."""
    fish = 1000
    z = f + m
    months_gone = np.arange(MONTHS_PER_YEAR)
    alive_at_start = fish * np.exp(-z * months_gone / MONTHS_PER_YEAR)
    alive_at_end = fish * np.exp(-z * (months_gone + 1) / MONTHS_PER_YEAR)
    share_caught = fishery.baranov(f / MONTHS_PER_YEAR, m / MONTHS_PER_YEAR)
    with_yearly_rates = fish * np.exp(-z * months_gone) * fishery.baranov(f, m)
    return Answer(
        alive_at_start * share_caught,
        "Fish caught in each month, of 1,000 fully selected fish",
        slips={
            "Those are whole years. Divide both rates by 12.": with_yearly_rates,
            "Take each month's catch before its deaths.": alive_at_end * share_caught,
        },
    )


def _mean_weight(fish: fishery.Stock, f: float, m: float) -> Answer:
    """Exercise 4: the mean weight of a fish in the catch."""
    life = fishery.per_recruit(fish, f)
    mean_in_the_sea = life.numbers @ fish.catch_weight / life.numbers.sum()

    # A plus group divides the last age's numbers by the share that dies each year. Undo that.
    oldest_z = m + f * fish.selectivity[-1]
    catch_without_plus_group = life.catch.copy()
    catch_without_plus_group[-1] *= _share_dying(oldest_z)
    short_mean = np.average(fish.catch_weight, weights=catch_without_plus_group)

    return Answer(
        life.landings / life.catch.sum(),
        "Mean weight of a fish in the catch (kg)",
        slips={
            "That is the yield per recruit. Divide by the number caught.": life.landings,
            "That is the mean in the sea, and not in the catch.": mean_in_the_sea,
            "The plus group is missing: the last age keeps its survivors.": short_mean,
        },
        tolerance=0.004,  # by default, the missing plus group moves the mean by under 1%
    )


def _recruits(fish: fishery.Stock, recruitment: fishery.Recruitment, inputs: Parameters) -> Answer:
    """Exercise 5: the recruits at which a stock settles, which the student finds by iterating."""
    now = fishery.equilibrium(fish, recruitment, inputs.fishing_mortality)
    return Answer(
        now.recruits,
        "Recruits at equilibrium under the chosen F (thousands)",
        slips={
            "That is the unfished number. Use φ at the chosen F.": inputs.r0,
            "That is the spawning biomass. Divide it by φ.": now.ssb,
        },
        absolute=1e-3 * inputs.r0,  # next to Fcrash, the iteration closes in only slowly
    )


def _wrong_peak(table: pd.DataFrame) -> Answer:
    """Exercise 6: the yield at Fmax, as a share of MSY."""
    at_max = table.loc["Fmax"]
    at_msy = table.loc["Fmsy"]
    per_recruit_only = at_max["yield_per_recruit"] / at_msy["yield_per_recruit"]
    return Answer(
        at_max["yield"] / at_msy["yield"],
        "Yield at Fmax, as a share of MSY",
        slips={"That compares yields per recruit. Count the recruits too.": per_recruit_only},
        absolute=1e-6,  # the answer is zero if the stock collapses at Fmax
        note=at_max["note"] or at_msy["note"],
    )


def _far_side(fish: fishery.Stock, recruitment: fishery.Recruitment, f_msy: float) -> Answer:
    """Exercise 7: the higher of the two rates that give 80% of MSY."""
    near, far = fishery.f_msy_range(fish, recruitment, percent=80)
    return Answer(
        far.f,
        "The F above F_MSY that gives 80% of MSY (per year)",
        slips={
            "That is on the near side of the hill. Search above F_MSY.": near.f,
            "That is the top of the hill.": f_msy,
        },
        note=far.note.item(),
    )


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for, by the name of the variable that the student fills in."""
    fish = stock(inputs)
    recruitment = curve(inputs)
    table = points(inputs)
    f = inputs.fishing_mortality
    m = inputs.natural_mortality
    return {
        "share_caught": _twice_the_effort(f, m),
        "caught_by_month": _month_by_month(f, m),
        "mean_weight": _mean_weight(fish, f, m),
        "depletion": _depletion(table),
        "recruits": _recruits(fish, recruitment, inputs),
        "f_far": _far_side(fish, recruitment, f_msy=float(table.loc["Fmsy", "f"])),
        "share_of_msy": _wrong_peak(table),
    }
