"""The chapter "Assessing a stock": each method, tried on a fishery whose truth is known."""

from functools import lru_cache
from typing import Annotated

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
#: The share of the catch that the last exercise leaves unreported, and from which year.
HIDDEN, HIDDEN_FROM = 0.3, 21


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


def production_without_noise(inputs: Parameters) -> advice.ProductionFit:
    """The same for steady recruitment and a perfect index, so that only the model can be wrong."""
    calm = simulated.truth(inputs.replace(recruitment_sd=0)).history
    return advice.fit_production(catch=calm["catch"], index=calm["biomass"], start_unfished=True)


def true_values(inputs: Parameters) -> dict[str, float]:
    """What a production model tries to estimate. Biomass is of all ages, as the year starts."""
    stock, curve, path = simulated.stock(), simulated.curve(inputs), simulated.truth(inputs).path
    f_msy = float(fishery.f_msy(stock, curve))
    best = fishery.project(stock, curve, years=1, f=f_msy, initial_f=f_msy)
    return {
        "k": path.biomass[0],
        "msy": best.landings[0],
        "b_msy": best.biomass[0],
        "f_msy": best.landings[0] / best.biomass[0],
        "depletion": path.biomass[-1] / path.biomass[0],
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
        return simulated.truth(inputs).history.assign(peel=0).iloc[:0]


def errors(inputs: Parameters) -> pd.DataFrame:
    """For each case: its error in the last year, and the two signs that an assessor could see."""
    true, rows = simulated.truth(inputs).history.iloc[-1], list[dict[str, object]]()
    for case, mistake in cases(inputs).items():
        try:
            found = simulated.assessed(inputs, **mistake)
        except UndefinedError as error:
            rows.append({"case": case, "note": str(error)})
            continue
        off = found.history.iloc[-1] / true - 1
        rows.append(
            {"case": case, "ssb": off["ssb"], "fbar": off["fbar"], "note": ""}
            | {"sigma": np.sqrt(np.mean(found.survey_fit["residual"] ** 2))}
            | {"rho": advice.mohn_rho(retrospective(inputs, **mistake))["ssb"]}
        )
    return pd.DataFrame(rows, columns=["case", "ssb", "fbar", "sigma", "rho", "note"])


def _last_ssb(inputs: Parameters, **mistake: float) -> tuple[float, str]:
    try:
        return simulated.assessed(inputs, **mistake).history["ssb"].iloc[-1], ""
    except UndefinedError as error:
        return np.nan, str(error)


def results(inputs: Parameters) -> pd.DataFrame:
    """The chapter's headline numbers: the truth, and each estimate of it."""
    fit, true = production(inputs), true_values(inputs)
    return results_table(
        [
            ("msy_true", "True MSY (t a year)", true["msy"], ""),
            ("msy", "MSY by the production model (t a year)", fit.values["msy"], fit.reason),
            ("ssb_true", "True SSB in year 30 (t)", simulated.truth(inputs).path.ssb[-2], ""),
            ("ssb", "SSB by cohort analysis (t)", *_last_ssb(inputs)),
            (
                "ssb_wrong_m",
                "The same with a wrong M (t)",
                *_last_ssb(inputs, m_factor=inputs.m_factor),
            ),
            (
                "ssb_drift",
                "The same with a drifting survey (t)",
                *_last_ssb(inputs, drift=inputs.drift),
            ),
        ]
    )


def _production_answers(inputs: Parameters) -> dict[str, Answer]:
    fit, catch = production(inputs), simulated.truth(inputs).history["catch"]
    r, k, now = fit.values["r"], fit.values["k"], fit.history["biomass"].iloc[-1]
    given = {"catch": catch, "r": 0.35, "k": 90_000, "b_init": 90_000}
    return {
        "surplus": Answer(
            r * now * (1 - now / k),
            "The catch in year 31 that keeps the fitted biomass level (t)",
            slips={
                "That leaves out crowding, the factor 1 − B/K.": r * now,
                "That is MSY, the surplus at half of K.": fit.values["msy"],
            },
            tolerance=0.002,
            note=fit.reason,
        ),
        "fox_path": Answer(
            advice.biomass_path("fox", **given),
            "Biomass in years 1 to 31 by Fox's model (t)",
            slips={"That is Schaefer's model.": advice.biomass_path("schaefer", **given)},
            absolute=1,
        ),
    }


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for."""
    world = simulated.truth(inputs)
    data, numbers = world.catch_at_age(), world.path.numbers
    catch, m, survivors = data.catch[19, 3], data.natural_mortality[19, 3], numbers[20, 4]
    peels = retrospective(inputs, drift=inputs.drift)
    rho = advice.mohn_rho(peels)

    reported = data.catch * np.where(data.years >= HIDDEN_FROM, 1 - HIDDEN, 1)[:, None]
    try:
        hidden = advice.vpa(data.replace(catch=reported), surveys=world.surveys())
        ssb_hidden, why = hidden.history["ssb"].iloc[-1], ""
    except UndefinedError as error:
        ssb_hidden, why = np.nan, str(error)
    return _production_answers(inputs) | {
        "f_back": Answer(
            np.log(numbers[19, 3] / survivors) - m,
            "F at age 4 in year 20, by Baranov's equation",
            slips={
                "That is the total mortality. Take M off.": np.log(numbers[19, 3] / survivors),
                "That is the share caught, and not the rate.": catch / numbers[19, 3],
                "That is Pope's approximation.": np.log1p(catch * np.exp(-m / 2) / survivors),
            },
            tolerance=1e-4,
        ),
        "rho_f": Answer(
            rho["fbar"],
            "Mohn's rho for F, with the drifting survey",
            slips={"That is rho for SSB.": rho["ssb"]},
            absolute=5e-4,
            note="The surveys cannot settle the peels." * bool(np.isnan(rho["fbar"])),
        ),
        "ssb_hidden": Answer(
            ssb_hidden,
            "Estimated SSB in year 30 when part of the catch goes unreported (t)",
            slips={
                "That is with the whole catch reported.": _last_ssb(inputs)[0],
                "That hides catch in every year.": (1 - HIDDEN) * _last_ssb(inputs)[0],
            },
            note=why,
        ),
    }
