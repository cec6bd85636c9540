"""The past data that `fitting` works on: the reader's files, or else a simulated history."""

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.fishery.arrays import Array
from analysis.papers.anchovy.fitting import RickerFit, fit_linear_ricker, hindcast
from analysis.papers.anchovy.model import model
from analysis.papers.anchovy.parameters import Parameters
from analysis.papers.base import with_years
from analysis.readers.series import read_stock_recruit
from analysis.readers.stock import History, read_history

__all__ = [
    "RickerFit",
    "check_files",
    "fit_linear_ricker",
    "hindcast",
    "history",
    "notes",
    "series",
]

#: The simulated history has this many years, of which the first belong to an older assessment.
YEARS, EARLY_YEARS = 47, 21


def _simulate(inputs: Parameters) -> tuple[History, Array]:
    """An invented history of the paper's own stock, with F swinging about its historical mean."""
    paper = model(Parameters())
    f = inputs.historical_f * (1 + 0.6 * np.sin(np.arange(YEARS) / 3.5)) + 1e-9
    path = fishery.project(
        paper.stock,
        paper.curve,
        initial_numbers=paper.initial_numbers,
        years=YEARS,
        f_by_year=f,
        deviations=fishery.recruitment_noise((YEARS,), sd=inputs.residual_sd, seed=inputs.seed),
    )
    stocks = [paper.stock.replace(selectivity=rate) for rate in f]
    return History(list(range(1, YEARS + 1)), stocks, path.numbers, []), path.ssb


def history(inputs: Parameters) -> History:
    """The reader's yearly tables, or else the later years of the simulated history."""
    if inputs.history_folder:
        return read_history(inputs.history_folder)
    past, late = _simulate(inputs)[0], slice(EARLY_YEARS, None)
    return History(past.years[late], past.stocks[late], past.numbers[late], [])


def series(inputs: Parameters) -> pd.DataFrame:
    """The reader's spawners and recruits, or else those of the simulated history.

    In the simulated one, the older assessment counts recruits too low by the paper's δ.
    """
    if inputs.stock_recruit:
        return with_years(read_stock_recruit(inputs.stock_recruit))
    past, ssb = _simulate(inputs)
    year = np.array(past.years[1:])
    early = year <= EARLY_YEARS
    recruits = past.numbers[1:, 0] * np.exp(-Parameters().delta * early)
    return pd.DataFrame(
        {
            "year": year,
            "ssb": ssb[:-1],
            "recruits": recruits,
            "period": np.where(early, "early", "late"),
        }
    )


def notes(inputs: Parameters) -> list[str]:
    """What the readers have to say about the reader's own files."""
    files = ((read_stock_recruit, inputs.stock_recruit), (read_history, inputs.history_folder))
    return [note for read, path in files if path for note in read(path).notes]


def check_files(inputs: Parameters) -> None:
    """Another spelling of `inputs.check_files()`."""
    inputs.check_files()
