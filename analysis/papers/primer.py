"""The primer's invented, cod-like stock, and the answers to its exercises."""

from functools import lru_cache
from typing import Annotated

import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis import fishery
from analysis.fishery.example import example_stock
from analysis.papers.answers import Answer
from analysis.papers.base import ChapterParameters, results_table

Age = Annotated[float, Interval(ge=1, le=10)]


class Parameters(ChapterParameters):
    """The invented stock, and one rate at which to fish it."""

    fishing_mortality: Annotated[float, Interval(ge=0.001, le=5)] = 0.25
    natural_mortality: Annotated[float, Interval(ge=0.01, le=2)] = 0.2
    steepness: Annotated[float, Interval(gt=0.2, le=1)] = 0.7
    age_selected: Age = 3
    age_mature: Age = 4
    r0: Annotated[float, Interval(ge=1e-3, le=1e12)] = 1000


def stock(inputs: Parameters) -> fishery.Stock:
    """Ages 1 to 15+, with weights in kg."""
    base = example_stock()
    return base.replace(
        natural_mortality=inputs.natural_mortality,
        selectivity=fishery.logistic(base.ages, midpoint=inputs.age_selected, scale=0.5),
        maturity=fishery.logistic(base.ages, midpoint=inputs.age_mature, scale=0.5),
    )


def curve(inputs: Parameters) -> fishery.Recruitment:
    """Beverton-Holt. Recruits are in thousands, so totals are in tonnes."""
    return fishery.recruitment_curve(
        "beverton-holt", stock(inputs), steepness=inputs.steepness, r0=inputs.r0
    )


@lru_cache(maxsize=4)
def _points(inputs: Parameters) -> pd.DataFrame:
    return fishery.reference_points(stock(inputs), curve(inputs), spr=[40], biomass=[40])


def points(inputs: Parameters) -> pd.DataFrame:
    """The stock's reference points, by name."""
    return _points(inputs).set_index("name")


def results(inputs: Parameters) -> pd.DataFrame:
    """The chapter's headline numbers."""
    table = points(inputs)
    now = fishery.equilibrium(stock(inputs), curve(inputs), inputs.fishing_mortality)

    def point(name: str, column: str = "f") -> tuple[float, str]:
        return table.loc[name, column], table.loc[name, "note"]

    return results_table(
        [
            ("yield", "Long-run yield at the chosen F (t a year)", float(now.landings), ""),
            ("msy", "Maximum sustainable yield, MSY (t a year)", *point("Fmsy", "yield")),
            ("f_msy", "F_MSY, the rate that gives it (per year)", *point("Fmsy")),
            ("f_max", "Fmax, the rate of most yield per recruit (per year)", *point("Fmax")),
            ("f_crash", "Fcrash, the rate that collapses the stock (per year)", *point("Fcrash")),
        ]
    )


def _cohort_answers(inputs: Parameters) -> dict[str, Answer]:
    fish, f, m = stock(inputs), inputs.fishing_mortality, inputs.natural_mortality
    z = m + f * fish.selectivity
    life = fishery.per_recruit(fish, f)
    months = np.arange(12)
    return {
        "share_caught": Answer(
            fishery.baranov(2 * f, m),
            "Share of fully selected fish caught in a year at twice the chosen F",
            slips={
                "That is the rate, and not the share that it catches.": 2 * f,
                "That is the share that dies of either cause.": -np.expm1(-2 * f - m),
                "That leaves out the fish that die naturally first.": -np.expm1(-2 * f),
                "That is the share at the chosen F. Double the rate.": fishery.baranov(f, m),
                "Twice the rate does not catch twice the share.": 2 * fishery.baranov(f, m),
            },
        ),
        "caught_by_month": Answer(
            1000 * np.exp(-(f + m) * months / 12) * fishery.baranov(f / 12, m / 12),
            "Fish caught in each month, of 1,000 fully selected fish",
            slips={
                "Those are whole years. Divide both rates by 12.": (
                    1000 * np.exp(-(f + m) * months) * fishery.baranov(f, m)
                ),
                "Take each month's catch before its deaths.": (
                    1000 * np.exp(-(f + m) * (months + 1) / 12) * fishery.baranov(f / 12, m / 12)
                ),
            },
        ),
        "mean_weight": Answer(
            life.landings / life.catch.sum(),
            "Mean weight of a fish in the catch (kg)",
            slips={
                "That is the yield per recruit. Divide by the number caught.": life.landings,
                "That is the mean in the sea, and not in the catch.": (
                    life.numbers @ fish.catch_weight / life.numbers.sum()
                ),
                "The plus group is missing: the last age keeps its survivors.": np.average(
                    fish.catch_weight,
                    weights=life.catch * np.append(np.ones(z.size - 1), -np.expm1(-z[-1])),
                ),
            },
            tolerance=0.004,
        ),
    }


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for."""
    fish, recruitment, table = stock(inputs), curve(inputs), points(inputs)
    now = fishery.equilibrium(fish, recruitment, inputs.fishing_mortality)
    msy, f_msy = table.loc["Fmsy", ["yield", "f"]]
    at_40 = table.loc["F40%"]
    near, far = fishery.f_msy_range(fish, recruitment, percent=80)
    no_peak = table.loc["Fmax", "note"] or table.loc["Fmsy", "note"]
    return _cohort_answers(inputs) | {
        "depletion": Answer(
            at_40["ssb"] / table.loc["unfished", "ssb"],
            "Spawning biomass at F40%, as a share of unfished",
            slips={"That is per recruit. There are fewer recruits as well.": 0.4},
            note=at_40["note"],
        ),
        "recruits": Answer(
            now.recruits,
            "Recruits at equilibrium under the chosen F (thousands)",
            slips={
                "That is the unfished number. Use φ at the chosen F.": inputs.r0,
                "That is the spawning biomass. Divide it by φ.": now.ssb,
            },
            absolute=1e-3 * inputs.r0,  # the walk is slow next to Fcrash
        ),
        "f_far": Answer(
            far.f,
            "The F above F_MSY that gives 80% of MSY (per year)",
            slips={
                "That is on the near side of the hill. Search above F_MSY.": near.f,
                "That is the top of the hill.": f_msy,
            },
            note=far.note.item(),
        ),
        "share_of_msy": Answer(
            table.loc["Fmax", "yield"] / msy,
            "Yield at Fmax, as a share of MSY",
            slips={
                "That compares yields per recruit. Count the recruits too.": (
                    table.loc["Fmax", "yield_per_recruit"] / table.loc["Fmsy", "yield_per_recruit"]
                )
            },
            absolute=1e-6,
            note=no_peak,
        ),
    }
