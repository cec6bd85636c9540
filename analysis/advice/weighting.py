"""Which observations of a catch-at-age model share an SD, and so how much each one weighs."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.advice import likelihood
from analysis.advice.separable import Model
from analysis.errors import UndefinedError, unknown_name

SIGMAS = ("youngest-apart", "by-series", "equal")
CATCH = "catch"
#: An SD needs this many observations' worth of residuals, beyond those that the parameters use up.
LEAST_SPARE = 1.0


class Weighted(NamedTuple):
    """The best fit, its observations with the `group` of each, and any doubts about the SDs."""

    best: likelihood.Point
    observations: pd.DataFrame
    cautions: list[str]


def _observations(model: Model) -> pd.DataFrame:
    """A row for each of `model.observed`."""
    data = model.data
    rows, columns = np.nonzero(model.is_caught)
    ages = data.ages[columns]
    names = [f"{CATCH} age {age}" for age in ages]
    catches = {"survey": CATCH, "series": names, "year": data.years[rows], "age": ages}
    parts = [pd.DataFrame(catches).assign(is_youngest=columns == 0)]
    for survey, series in zip(model.indices.used, model.indices.series, strict=True):
        name = f"{CATCH} (survey)" if survey.part_of == CATCH else survey.part_of
        values = {
            "survey": name,
            "series": survey.name,
            "year": data.years[0] + series.rows,
            "age": data.ages[series.ages][0],
            "is_youngest": not series.ages[1:].any(),
        }
        parts.append(pd.DataFrame(values))
    return pd.concat(parts, ignore_index=True)


def _groups(observations: pd.DataFrame, sigma: str) -> pd.Series:
    """The name of each observation's group."""
    survey = observations["survey"]
    if sigma == "equal":
        return pd.Series("", index=survey.index)
    if sigma == "by-series":
        return survey
    is_youngest = observations["is_youngest"]
    has_more_ages = (~is_youngest).groupby(survey).transform("any")
    return survey.mask(is_youngest & has_more_ages, observations["series"])


def _spare(best: likelihood.Point, group: pd.Series) -> pd.Series:
    """For each group, its count of observations less the parameters that are spent on them.

    An observation's leverage is the share of a parameter that goes to fitting it.
    """
    weighted = best.slopes / best.sigma[:, None]
    leverage = (weighted * np.linalg.solve(best.curvature, weighted.T).T).sum(axis=1)
    return pd.Series(1 - leverage).groupby(group, sort=False).sum()


def best_fit(model: Model, sigma: str) -> Weighted:
    """Maximise the likelihood, from the fit with one SD for everything.

    Each year's recruits are free, so the model can follow one series of them exactly. That series'
    SD then runs to zero, and its likelihood rises without end. Such a group has no SD to estimate,
    and is given that of the rest of its survey, or failing that, the largest group's.
    """
    if sigma not in SIGMAS:
        raise unknown_name("sigma", sigma, SIGMAS)
    observations = _observations(model)

    def fitted(group: pd.Series, start: np.ndarray) -> likelihood.Point:
        numbered = pd.factorize(group)[0].astype(np.intp)
        return likelihood.maximise(model.predict, model.observed, numbered, start)

    start = fitted(_groups(observations, "equal"), model.first_guess()).x
    group = _groups(observations, sigma)
    cautions = []
    best = fitted(group, start)
    while (spare := _spare(best, group)).min() < LEAST_SPARE:
        if spare.size == 1:
            raise UndefinedError(
                f"{model.observed.size} catches and survey values are too few for this model, "
                "which could follow them all exactly. Give it more years or more surveys."
            )
        exact = spare.idxmin()
        others = group[group != exact]
        survey = observations["survey"][group == exact].iloc[0]
        partner = survey if survey in set(others) else others.value_counts().index[0]
        group = group.replace(exact, partner)
        cautions.append(
            f"The data do not settle the SD of {exact}, which the model can follow exactly. "
            f"So it shares the SD of {partner}."
        )
        best = fitted(group, start)

    at_the_floor = group[best.sigma <= likelihood.LEAST_SIGMA].unique()
    if at_the_floor.size:
        names = ", ".join(filter(None, at_the_floor)) or "everything"
        cautions.append(
            f"The model follows {names} almost exactly, which real data seldom allow. "
            f"That SD is held at its least, {likelihood.LEAST_SIGMA}."
        )
    return Weighted(best, observations.drop(columns="is_youngest").assign(group=group), cautions)
