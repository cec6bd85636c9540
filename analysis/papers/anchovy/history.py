"""The past data that `fitting` works on: the reader's files, or else a simulated history."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.fishery.arrays import Array
from analysis.fishery.history import History
from analysis.papers import user_files
from analysis.papers.anchovy.fitting import RickerFit, fit_linear_ricker, hindcast
from analysis.papers.anchovy.model import model
from analysis.papers.anchovy.parameters import Parameters
from analysis.papers.base import with_years

__all__ = [
    "RickerFit",
    "check_files",
    "fit_linear_ricker",
    "hindcast",
    "history",
    "notes",
    "series",
    "simulated_f",
]

#: The simulated history has this many years, as from 1967 to 2013.
YEARS = 47
#: The first of them belong to an older assessment, as those before 1988 do in the paper.
EARLY_YEARS = 21

#: The invented F swings by this share of its mean,
_SWING = 0.6
#: along a sine wave that takes this many years a radian, or 22 years a cycle.
_YEARS_PER_RADIAN = 3.5
#: Added to F, which serves as a selectivity, and so may not be zero at every age.
_LEAST_F = 1e-9


class _Simulated(NamedTuple):
    """A simulated history, and its SSB in each year."""

    past: History
    ssb: Array


def simulated_f(inputs: Parameters) -> Array:
    """The invented F of each year of the simulated history. It swings about the historical mean."""
    wave = np.sin(np.arange(YEARS) / _YEARS_PER_RADIAN)
    return inputs.historical_f * (1 + _SWING * wave) + _LEAST_F


def _simulate(inputs: Parameters) -> _Simulated:
    """An invented history of the paper's own stock."""
    paper = model(Parameters())
    f_by_year = simulated_f(inputs)
    path = fishery.project(
        paper.stock,
        paper.curve,
        initial_numbers=paper.initial_numbers,
        years=YEARS,
        f_by_year=f_by_year,
        deviations=fishery.recruitment_noise((YEARS,), sd=inputs.residual_sd, seed=inputs.seed),
    )
    past = History(
        years=list(range(1, YEARS + 1)),
        stocks=[paper.stock.replace(selectivity=f) for f in f_by_year],
        numbers=path.numbers,
        notes=[],
    )
    return _Simulated(past, path.ssb)


def history(inputs: Parameters) -> History:
    """The reader's yearly tables, or else the later years of the simulated history."""
    if inputs.history_folder:
        return user_files.history(inputs.history_folder)
    past = _simulate(inputs).past
    return History(
        years=past.years[EARLY_YEARS:],
        stocks=past.stocks[EARLY_YEARS:],
        numbers=past.numbers[EARLY_YEARS:],
        notes=[],
    )


def series(inputs: Parameters) -> pd.DataFrame:
    """The reader's spawners and recruits, or else those of the simulated history.

    Returns
    -------
    pandas.DataFrame
        A row for each `year`, with its `recruits` and the `ssb` that gave them. The simulated
        series is in thousands and tonnes, and its `period` is "early" or "late". The early
        assessment counts log recruits too low by the paper's δ.
    """
    if inputs.stock_recruit:
        return with_years(user_files.stock_recruit(inputs.stock_recruit))
    past, ssb = _simulate(inputs)
    # A year's recruits come from the spawners of the year before, so the first year has no pair.
    year = np.array(past.years[1:])
    true_recruits = past.numbers[1:, 0]
    early = year <= EARLY_YEARS
    log_error = np.where(early, -Parameters().delta, 0)
    return pd.DataFrame(
        {
            "year": year,
            "ssb": ssb[:-1],
            "recruits": true_recruits * np.exp(log_error),
            "period": np.where(early, "early", "late"),
        }
    )


def notes(inputs: Parameters) -> list[str]:
    """The notes that were made while reading the reader's own files."""
    sentences: list[str] = []
    if inputs.stock_recruit:
        sentences.extend(user_files.stock_recruit(inputs.stock_recruit).notes)
    if inputs.history_folder:
        sentences.extend(user_files.history(inputs.history_folder).notes)
    return sentences


def check_files(inputs: Parameters) -> None:
    """Another spelling of `inputs.check_files()`."""
    inputs.check_files()
