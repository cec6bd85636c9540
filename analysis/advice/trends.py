"""What every assessment at age reports: SSB, mean F and recruits, and how they are revised."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from analysis.advice.cohorts import CatchAtAge
from analysis.errors import InputError
from analysis.fishery.arrays import Array

TRENDS = ("ssb", "fbar", "recruits")


class Row(NamedTuple):
    """A row of an assessment's summary."""

    name: str
    value: float
    low: float = np.nan
    high: float = np.nan
    note: str = ""


def row_name(words: str) -> str:
    """Words as the name of a row, such as `q_IBTS_age_1`."""
    return re.sub(r"[^\w+-]+", "_", words)


def default_fbar(data: CatchAtAge) -> tuple[int, int]:
    """From the age of most yield to the last but one."""
    yield_at_age = (data.catch * data.catch_weight)[:, :-1].sum(axis=0)
    return int(data.ages[yield_at_age.argmax()]), int(data.ages[-2])


def fbar_ages(data: CatchAtAge, fbar: tuple[float, float]) -> Array:
    """True for each age of the mean F."""
    first, last = fbar
    if first not in data.ages or last not in data.ages or first > last:
        raise InputError(
            f"F cannot be a mean over ages {first:g}-{last:g}: give a rising range within "
            f"the ages analysed, {data.ages[0]}-{data.ages[-1]}."
        )
    return (data.ages >= first) & (data.ages <= last)


def spawners_at_age(data: CatchAtAge, numbers: Array, f: Array) -> Array:
    """The weight of mature fish at spawning time, by year and age."""
    z_before_spawning = data.m_before_spawning * data.natural_mortality + data.f_before_spawning * f
    at_spawning = numbers * np.exp(-z_before_spawning)
    return at_spawning * data.maturity * data.stock_weight


def trends(
    data: CatchAtAge, numbers: Array, f: Array, fbar: tuple[float, float]
) -> dict[str, Array]:
    """Each of `TRENDS` by year, from numbers and F by year and age."""
    return {
        "ssb": spawners_at_age(data, numbers, f).sum(axis=-1),
        "fbar": f[..., fbar_ages(data, fbar)].mean(axis=-1),
        "recruits": numbers[..., 0],
    }


def with_peels(
    history: pd.DataFrame,
    peeled_history: Callable[[int], pd.DataFrame | None],
    *,
    deepest: int,
    done: dict[int, pd.DataFrame | None],
    progress: Callable[[int], Any] | None,
) -> pd.DataFrame:
    """An assessment's `history` as peel 0, and under it each peel from 1 to the `deepest`.

    `peeled_history` gives None for a peel that cannot be settled, and that peel is left out.
    Its results are kept in `done`, so that none is run twice.
    """
    found: list[Any] = [history.assign(peel=0)]
    for peel in range(1, deepest + 1):
        if peel not in done:
            done[peel] = peeled_history(peel)
        found.append(done[peel])
        if progress:
            progress(1)
    return pd.concat(found, ignore_index=True)


def rho_rows(retrospective: pd.DataFrame, peels: int, remark: str = "") -> list[Row]:
    """Mohn's rho for each of `TRENDS`, with how many of the `peels` it rests on."""
    count = retrospective["peel"].nunique() - 1  # peel 0 is the assessment itself
    note = f"Mean over {count} of {peels} peels." if count else "No peel could be settled."
    rhos = mohn_rho(retrospective)
    return [Row(f"mohn_rho_{name}", rho, note=note + remark) for name, rho in rhos.items()]


def mohn_rho(retrospective: pd.DataFrame) -> dict[str, float]:
    r"""How far the estimate for an analysis's last year tends to lie from its later revision.

    Parameters
    ----------
    retrospective
        The table of an assessment's `retrospective`.

    Returns
    -------
    dict
        Rho for `ssb`, `fbar` and `recruits`. Above zero, the analysis has a habit of
        overestimating its last year.

    Notes
    -----
    The full analysis X ends in year T, and peel p ends in year T - p. Over P peels,

    .. math:: \rho = \frac{1}{P} \sum_p \big(X^{(p)}_{T-p} / X_{T-p} - 1\big)

    References
    ----------
    Mohn (1999), ICES Journal of Marine Science 56, 473-488.
    """
    full = retrospective[retrospective["peel"] == 0].set_index("year")
    peeled = retrospective[retrospective["peel"] > 0]
    last_years = peeled.groupby("peel").tail(1).set_index("year")
    return {name: float((last_years[name] / full[name] - 1).mean()) for name in TRENDS}
