"""The chapter "Assessing a stock": each method, tried on a fishery whose truth is known."""

from contextlib import suppress
from functools import lru_cache
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis import advice, fishery
from analysis.errors import UndefinedError
from analysis.papers import simulated_fishery as simulated
from analysis.papers.answers import Answer
from analysis.papers.base import results_table

#: The years of the one-way trip: those in which fishing only grows.
EARLY_YEARS = 14
#: The share of the catch that the last exercise leaves unreported,
HIDDEN = 0.3
#: and the year from which it does so.
HIDDEN_FROM = 21
#: Exercise 2 runs Fox's model with this r, per year, and this K, in tonnes.
FOX_R = 0.35
FOX_K = 90_000
#: Exercise 3 steps back to the fish of this age in this year.
STEP_AGE = 4
STEP_YEAR = 20


class Parameters(simulated.Parameters):
    """The simulated past, and two mistakes for the assessor to make."""

    m_factor: Annotated[float, Interval(ge=0.25, le=3)] = 1.5
    drift: Annotated[float, Interval(ge=-0.2, le=0.2)] = 0.07
    draws: Annotated[int, Interval(ge=50, le=5000)] = 200


@lru_cache(maxsize=8)
def production(inputs: Parameters, *, years: int = 30) -> advice.ProductionFit:
    """Schaefer's model, from an unfished start, fitted to the first `years` of catch and index."""
    world = simulated.truth(inputs)
    return advice.fit_production(
        catch=world.history["catch"][:years], index=world.index()[:years], start_unfished=True
    )


def production_without_noise(inputs: Parameters, model: str = "schaefer") -> advice.ProductionFit:
    """`production` with steady recruits and a perfect index, so only the model can be wrong."""
    calm = simulated.truth(inputs.replace(recruitment_sd=0)).history
    return advice.fit_production(
        catch=calm["catch"], index=calm["biomass"], model=model, start_unfished=True
    )


def true_values(inputs: Parameters) -> dict[str, float]:
    """The true values of what a production model tries to estimate.

    Returns
    -------
    dict
        The unfished biomass `k` and the biomass at MSY `b_msy` (tonnes, of all ages, as the year
        starts), and `msy` (tonnes a year). `f_msy` is the share of `b_msy` that is caught, as a
        production model has it. `depletion` is the biomass in year 31 as a share of `k`.
    """
    stock = simulated.stock()
    curve = simulated.curve(inputs)
    f_msy = float(fishery.f_msy(stock, curve))
    year_at_msy = fishery.project(stock, curve, years=1, f=f_msy, initial_f=f_msy)
    msy = year_at_msy.landings[0]
    b_msy = year_at_msy.biomass[0]

    biomass = simulated.truth(inputs).path.biomass
    unfished = biomass[0]
    return {
        "k": unfished,
        "msy": msy,
        "b_msy": b_msy,
        "f_msy": msy / b_msy,
        "depletion": biomass[-1] / unfished,
    }


def cases(inputs: Parameters) -> dict[str, dict[str, float]]:
    """The sound assessment and the two mistaken ones, as options of `simulated.assessed`."""
    return {
        "sound": {},
        f"M × {inputs.m_factor:g}": {"m_factor": inputs.m_factor},
        f"q drifts {inputs.drift:+.0%} a year": {"drift": inputs.drift},
    }


@lru_cache(maxsize=8)
def retrospective(inputs: Parameters, **mistake: float) -> pd.DataFrame:
    """Five peels of an assessment. It has no rows if the surveys cannot settle the assessment."""
    try:
        return simulated.assessed(inputs, **mistake).retrospective()
    except UndefinedError:
        same_columns = simulated.truth(inputs).history.assign(peel=0)
        return same_columns.head(0)


def scatter(analysis: advice.Vpa) -> float:
    """The root mean square of the survey's log residuals."""
    return float(np.sqrt(np.mean(analysis.survey_fit["residual"] ** 2)))


def survey_residuals(inputs: Parameters) -> pd.DataFrame:
    """The log `residual` of each `year` and `age`, in each `case` that the surveys can settle."""
    rows = []
    for case, mistake in cases(inputs).items():
        with suppress(UndefinedError):
            fit = simulated.assessed(inputs, **mistake).survey_fit
            rows.append(fit.assign(case=case, age=fit["survey"].str.removeprefix("age ")))
    return pd.concat(rows) if rows else pd.DataFrame(columns=["case", "year", "age", "residual"])


def errors(inputs: Parameters) -> pd.DataFrame:
    """Each case's error in the last year, and the two signs of it that an assessor could see.

    Returns
    -------
    pandas.DataFrame
        A row for each `case`. `ssb` and `fbar` are errors, as shares of the true values. `sigma` is
        the root mean square of the survey's log residuals, and `rho` is Mohn's rho for SSB. If the
        surveys cannot settle a case, its numbers are NaN and `note` says why.
    """
    true = simulated.truth(inputs).history.iloc[-1]
    rows: list[dict[str, object]] = []
    for case, mistake in cases(inputs).items():
        try:
            found = simulated.assessed(inputs, **mistake)
        except UndefinedError as error:
            rows.append({"case": case, "note": str(error)})
            continue
        estimated = found.history.iloc[-1]
        rows.append(
            {
                "case": case,
                "ssb": estimated["ssb"] / true["ssb"] - 1,
                "fbar": estimated["fbar"] / true["fbar"] - 1,
                "sigma": scatter(found),
                "rho": advice.mohn_rho(retrospective(inputs, **mistake))["ssb"],
                "note": "",
            }
        )
    return pd.DataFrame(rows, columns=["case", "ssb", "fbar", "sigma", "rho", "note"])


class _Estimate(NamedTuple):
    """A number, or else NaN and the reason for it."""

    value: float
    note: str


def _last_ssb(inputs: Parameters, **mistake: float) -> _Estimate:
    """The SSB in year 30 by the tuned cohort analysis, in tonnes."""
    try:
        history = simulated.assessed(inputs, **mistake).history
    except UndefinedError as error:
        return _Estimate(np.nan, note=str(error))
    return _Estimate(history["ssb"].iloc[-1], note="")


def results(inputs: Parameters) -> pd.DataFrame:
    """The chapter's headline numbers: the truth, and each estimate of it."""
    fit = production(inputs)
    true_msy = true_values(inputs)["msy"]
    true_ssb = simulated.truth(inputs).history["ssb"].iloc[-1]
    sound = _last_ssb(inputs)
    wrong_m = _last_ssb(inputs, m_factor=inputs.m_factor)
    drifting = _last_ssb(inputs, drift=inputs.drift)
    return results_table(
        [
            ("msy_true", "True MSY (t a year)", true_msy, ""),
            ("msy", "MSY by the production model (t a year)", fit.values["msy"], fit.reason),
            ("ssb_true", "True SSB in year 30 (t)", true_ssb, ""),
            ("ssb", "SSB by cohort analysis (t)", sound.value, sound.note),
            ("ssb_wrong_m", "The same with a wrong M (t)", wrong_m.value, wrong_m.note),
            ("ssb_drift", "The same with a drifting survey (t)", drifting.value, drifting.note),
        ]
    )


def _surplus(inputs: Parameters) -> Answer:
    """Exercise 1. Schaefer's surplus is r B (1 - B / K)."""
    fit = production(inputs)
    biomass = fit.history["biomass"].iloc[-1]
    uncrowded_growth = fit.values["r"] * biomass
    return Answer(
        uncrowded_growth * (1 - biomass / fit.values["k"]),
        "The catch in year 31 that keeps the fitted biomass level (t)",
        slips={
            "That leaves out crowding, the factor 1 − B/K.": uncrowded_growth,
            "That is MSY, the surplus at half of K.": fit.values["msy"],
        },
        tolerance=0.002,
        note=fit.reason,
    )


def _fox_path(inputs: Parameters) -> Answer:
    """Exercise 2."""
    catch = simulated.truth(inputs).history["catch"]
    fox = advice.biomass_path("fox", catch=catch, r=FOX_R, k=FOX_K, b_init=FOX_K)
    schaefer = advice.biomass_path("schaefer", catch=catch, r=FOX_R, k=FOX_K, b_init=FOX_K)
    return Answer(
        fox,
        "Biomass in years 1 to 31 by Fox's model (t)",
        slips={"That is Schaefer's model.": schaefer},
        absolute=1,
    )


def _f_back(inputs: Parameters) -> Answer:
    """Exercise 3. We know the true numbers, so F needs no search: it is Z less M."""
    world = simulated.truth(inputs)
    data = world.catch_at_age()
    row = STEP_YEAR - simulated.YEARS[0]
    column = STEP_AGE - simulated.AGES[0]
    catch = data.catch[row, column]
    m = data.natural_mortality[row, column]
    at_start = world.path.numbers[row, column]
    survivors = world.path.numbers[row + 1, column + 1]
    z = np.log(at_start / survivors)
    return Answer(
        z - m,
        "F at age 4 in year 20, by Baranov's equation",
        slips={
            "That is the total mortality. Take M off.": z,
            "That is the share caught, and not the rate.": catch / at_start,
            "That is Pope's approximation.": np.log1p(catch * np.exp(-m / 2) / survivors),
        },
        tolerance=1e-4,
    )


def _rho_f(inputs: Parameters) -> Answer:
    """Exercise 4."""
    rho = advice.mohn_rho(retrospective(inputs, drift=inputs.drift))
    return Answer(
        rho["fbar"],
        "Mohn's rho for F, with the drifting survey",
        slips={"That is rho for SSB.": rho["ssb"]},
        absolute=5e-4,
        note="The surveys cannot settle the peels." if np.isnan(rho["fbar"]) else "",
    )


def _ssb_hidden(inputs: Parameters) -> Answer:
    """Exercise 5."""
    world = simulated.truth(inputs)
    data = world.catch_at_age()
    share_reported = np.where(data.years >= HIDDEN_FROM, 1 - HIDDEN, 1)
    reported = data.replace(catch=data.catch * share_reported[:, None])
    try:
        history = advice.vpa(reported, surveys=world.surveys()).history
        misled = _Estimate(history["ssb"].iloc[-1], note="")
    except UndefinedError as error:
        misled = _Estimate(np.nan, note=str(error))
    sound = _last_ssb(inputs)
    return Answer(
        misled.value,
        "Estimated SSB in year 30 when part of the catch goes unreported (t)",
        slips={
            "That is with the whole catch reported.": sound.value,
            "That hides catch in every year.": (1 - HIDDEN) * sound.value,
        },
        note=misled.note,
    )


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for."""
    return {
        "surplus": _surplus(inputs),
        "fox_path": _fox_path(inputs),
        "f_back": _f_back(inputs),
        "rho_f": _rho_f(inputs),
        "ssb_hidden": _ssb_hidden(inputs),
    }
