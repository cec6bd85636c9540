"""The chapter "A statistical catch-at-age model", on a fishery whose truth is known.

It is the fishery of `simulated_fishery`, but its catches are counted with error, and its
selectivity may change. Numbers are in thousands, and totals in tonnes.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated

import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis import advice, fishery
from analysis.advice.trends import TRENDS, fbar_ages
from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import Array
from analysis.papers import simulated_fishery as simulated
from analysis.papers.answers import Answer
from analysis.papers.base import results_table

#: The years that the chapter fits: the last 20 of the 30.
FIT_YEARS = 20
#: A change in selectivity starts after this year.
CHANGE_START = 20
#: Selectivity is level from this age, in the truth and in the fit.
FLAT_FROM = 7
#: Exercise 4 multiplies M by this, and exercise 5 makes selectivity level from this age.
M_FACTOR = 1.25
TOO_EARLY = 2


class Parameters(simulated.Parameters):
    """The simulated past, the errors in its data, and a change that the model does not know of."""

    survey_sd: Annotated[float, Interval(ge=0.05, le=1)] = 0.3
    catch_sd: Annotated[float, Interval(ge=0.05, le=1)] = 0.15
    selectivity_shift: Annotated[float, Interval(ge=-2, le=3)] = 2


@dataclass(frozen=True)
class World:
    """Thirty years of a stock, and what an assessor is given of them."""

    #: A row a year, with the true `ssb`, `fbar` and `recruits`.
    history: pd.DataFrame
    #: The true F, by year and age.
    f: Array
    data: advice.CatchAtAge
    #: The survey's counts, by year and by the ages from 1 to 7.
    survey: Array

    def surveys(self) -> list[advice.Survey]:
        """`survey` as one series for each age, which is how the package takes it."""
        return simulated.as_surveys(self.survey)


def selectivities(shift: float) -> Array:
    """Selectivity by year and age. After year 20 its curve slides `shift` years towards old age."""
    ages = simulated.AGES
    usual = simulated.stock().selectivity
    shift_by_year = np.interp(simulated.YEARS, [CHANGE_START, simulated.YEARS[-1]], [0, shift])
    ages_it_is_fished_like = ages - shift_by_year[:, None]
    # Below age 1, selectivity goes on falling by the factor that it does from age 2 to age 1.
    years_below_1 = np.maximum(1 - ages_it_is_fished_like, 0)
    within_the_table = np.interp(ages_it_is_fished_like, ages, usual)
    return within_the_table * (usual[0] / usual[1]) ** years_below_1


@lru_cache(maxsize=8)
def world(inputs: Parameters, *, shifted: bool = False) -> World:
    """The simulated fishery. If it is `shifted`, its selectivity changes, with the same luck."""
    fish = simulated.stock()
    years = simulated.YEARS
    level = simulated.f_in(years, inputs)
    f = level[:, None] * selectivities(inputs.selectivity_shift if shifted else 0)

    rng = np.random.default_rng(inputs.seed)
    path = fishery.project(
        [fish.replace(selectivity=f_at_age) for f_at_age in f],
        simulated.curve(inputs),
        years=years.size,
        f=1,
        deviations=rng.normal(0, inputs.recruitment_sd, years.size),
    )
    caught = path.numbers * fishery.baranov(f, fish.natural_mortality)
    surveyed = path.numbers[:, : simulated.SURVEYED.size]
    counted = caught * rng.lognormal(0, inputs.catch_sd, caught.shape)
    data = simulated.with_biology(counted)
    fbar = f[:, fbar_ages(data, simulated.FBAR)].mean(axis=1)
    history = pd.DataFrame(
        {"year": years, "ssb": path.ssb, "fbar": fbar, "recruits": path.recruits}
    )
    return World(history, f, data, surveyed * rng.lognormal(0, inputs.survey_sd, surveyed.shape))


def fitted(
    inputs: Parameters, *, shifted: bool = False, years: int = FIT_YEARS, sigma: str = "by-series"
) -> advice.Sca:
    """The catch-at-age model, fitted to the last `years` of the simulated data."""
    # A cache tells calls apart by how they are written, so it gets every argument, in order.
    return _fitted(inputs, shifted, years, sigma)


@lru_cache(maxsize=32)
def _fitted(inputs: Parameters, shifted: bool, years: int, sigma: str) -> advice.Sca:
    given = world(inputs, shifted=shifted)
    return advice.sca(
        given.data.during(slice(-years, None)),
        surveys=given.surveys(),
        flat_from=FLAT_FROM,
        sigma=sigma,
        fbar=simulated.FBAR,
    )


def by_cohorts(inputs: Parameters, *, shifted: bool = False) -> advice.Vpa:
    """The tuned cohort analysis of the same twenty years."""
    given = world(inputs, shifted=shifted)
    recent = given.data.during(slice(-FIT_YEARS, None))
    return advice.vpa(recent, surveys=given.surveys(), fbar=simulated.FBAR)


def last_year(fit: advice.Sca | advice.Vpa) -> pd.DataFrame:
    """The `value`, `low`, `high` and `note` of the last year's `ssb`, `fbar` and `recruits`."""
    return fit.summary(peels=0).set_index("name").loc[list(TRENDS)]


def errors(fit: advice.Sca | advice.Vpa, truth: World) -> dict[str, float | str]:
    """The error of each estimate for the last year, as a share of the truth, and a `note`."""
    estimates = last_year(fit)
    shares = estimates["value"] / truth.history.iloc[-1][list(TRENDS)] - 1
    reasons = estimates["note"][estimates["value"].isna()]
    return {**shares, "note": " ".join(reasons.unique())}


def both_methods(inputs: Parameters, *, shifted: bool) -> pd.DataFrame:
    """The `errors` of each `method`, on the same data."""
    truth = world(inputs, shifted=shifted)
    rows = [{"method": "Catch-at-age model"} | errors(fitted(inputs, shifted=shifted), truth)]
    try:
        by_vpa = errors(by_cohorts(inputs, shifted=shifted), truth)
    except (UndefinedError, InputError) as error:
        by_vpa = {"note": str(error)}
    rows.append({"method": "Cohort analysis"} | by_vpa)
    return pd.DataFrame(rows, columns=["method", *TRENDS, "note"])


def results(inputs: Parameters) -> pd.DataFrame:
    """The chapter's headline numbers: the truth, and the model's estimates of it."""
    rows = []
    for shifted, suffix, case in ((False, "", ""), (True, "_shifted", ", if selectivity shifts")):
        truth = world(inputs, shifted=shifted).history.iloc[-1]
        estimates = last_year(fitted(inputs, shifted=shifted))
        for name, words in (("ssb", "SSB in year 30 (t)"), ("fbar", "F in year 30 (per year)")):
            value, note = estimates.loc[name, ["value", "note"]]
            rows.append((f"{name}_true{suffix}", f"True {words}{case}", truth[name], ""))
            reason = note if np.isnan(value) else ""
            rows.append((f"{name}{suffix}", f"Estimated {words}{case}", value, reason))
    return results_table(rows)


def _parameter_count(fit: advice.Sca) -> Answer:
    """Exercise 1."""
    of_the_stock = 2 * FIT_YEARS + (FLAT_FROM - 1) + (fit.data.ages.size - 1)
    catchabilities = simulated.SURVEYED.size
    return Answer(
        of_the_stock + catchabilities + 2,
        "Parameters that the model estimates",
        slips={
            "That is what the search moves. Count the catchabilities and SDs too.": of_the_stock,
            "That leaves out the two SDs.": of_the_stock + catchabilities,
        },
    )


def _midyear_biomass(fit: advice.Sca) -> Answer:
    """Exercise 2."""
    at_start = fit.numbers * fit.data.stock_weight
    m = fit.data.natural_mortality
    return Answer(
        (at_start * np.exp(-(fit.fishing_mortality + m) / 2)).sum(axis=1),
        "Biomass in the middle of each fitted year (t)",
        slips={
            "That is at the start of the year.": at_start.sum(axis=1),
            "That leaves out half a year's fishing.": (at_start * np.exp(-m / 2)).sum(axis=1),
        },
    )


def _cost_of_one_sd(fit: advice.Sca) -> Answer:
    """Exercise 3. At its best SD, a series of n residuals scores n log(SD) and a constant."""
    residuals = fit.residuals
    pooled_sd = np.sqrt(np.mean(residuals["residual"] ** 2))
    rise = np.sum(np.log(pooled_sd / residuals["sigma"]))
    return Answer(
        rise,
        "Rise in the negative log-likelihood if the residuals share one SD",
        slips={"That is the whole score, and not its rise.": fit.negative_log_likelihood + rise},
        absolute=0.01,
    )


def _cost_of_m(fit: advice.Sca) -> Answer:
    """Exercise 4."""
    (at_other_m,) = fit.profile_m([M_FACTOR])["negative_log_likelihood"]
    rise = at_other_m - fit.negative_log_likelihood
    return Answer(
        rise,
        "Rise in the negative log-likelihood if M is a quarter higher",
        slips={"That is twice the rise.": 2 * rise},
        absolute=0.01,
    )


def _level_too_early(inputs: Parameters, fit: advice.Sca) -> Answer:
    """Exercise 5."""
    surveys = world(inputs).surveys()
    wrong = advice.sca(
        fit.data, surveys=surveys, flat_from=TOO_EARLY, sigma="by-series", fbar=simulated.FBAR
    )
    value, note = last_year(wrong).loc["fbar", ["value", "note"]]
    return Answer(
        value,
        "Estimated F in year 30, if selectivity is taken to be level from age 2 (per year)",
        slips={"That is the chapter's own fit.": last_year(fit).loc["fbar", "value"]},
        note=note,
    )


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for."""
    fit = fitted(inputs)
    return {
        "parameter_count": _parameter_count(fit),
        "midyear_biomass": _midyear_biomass(fit),
        "cost_of_one_sd": _cost_of_one_sd(fit),
        "cost_of_m": _cost_of_m(fit),
        "f_if_level": _level_too_early(inputs, fit),
    }
