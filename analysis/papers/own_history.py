"""A stock's yearly totals, from the tables at age of its assessment."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.advice.terminal import TYPICAL_YEARS
from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import Array
from analysis.fishery.year import Year, a_year_on, classes, in_classes
from analysis.papers.from_files import Assessed, by_year_class
from analysis.readers.assessment import CATCH, Assessment, F, read_assessment
from analysis.readers.history import History, read_history
from analysis.readers.start import N
from analysis.readers.table_set import ANY_YEAR, Yearly

NO_YEARS = "A history needs yearly tables: catches at age, or F and stock numbers at age."


def _yearly(source: Assessment, name: str, values: Array, years: list, ages: list) -> Yearly:
    cells = [["" if np.isnan(x) else x for x in row] for row in values.tolist()]
    rows = dict(zip(years, enumerate(cells, 1), strict=True))
    return Yearly(source.path, ages, rows, ".", part=f"{name}, as computed")


def as_tables(assessed: Assessed, source: Assessment) -> Assessment:
    """The set as a cohort analysis used it, with old ages pooled, and with its F and numbers."""
    vpa = assessed.vpa
    years, ages = vpa.data.years.tolist(), vpa.data.ages.tolist()
    quantities = assessed.tables | {F: vpa.fishing_mortality, N: vpa.numbers}
    tables = {name: _yearly(source, name, x, years, ages) for name, x in quantities.items()}
    return Assessment(replace(source.set, tables={**tables}), plus_group=source.plus_group)


def with_numbers(tables: Assessment) -> Assessment:
    """A set that has F and catches, with the stock numbers that Baranov's equation then gives.

    Where nothing was caught, the number is that of the same cohort a year later, or else a year
    earlier. Recruits that no catch tells of are the geometric mean of those before.
    """
    f, m, catch = (tables.known(x, tables.years) for x in (F, "natural_mortality", CATCH))
    if not (known := (f > 0) & (catch > 0) & (m >= 0)).any():
        raise UndefinedError("A history needs stock numbers at age, or catches in the years of F.")
    ages = np.flatnonzero(~np.isnan(catch).all(axis=0))[-1] + 1  # the biology may run further
    numbers = np.full(f.shape, np.nan)
    numbers[known] = catch[known] / fishery.baranov(f[known], m[known])
    numbers, z = numbers[:, :ages], (f + m)[:, :ages]

    def fill(year: int, values: Array) -> None:
        blank = np.flatnonzero(np.isnan(numbers[year, : values.size]))
        numbers[year, blank] = values[blank]

    young = ages - 1 - tables.plus_group  # a plus group mixes its cohorts
    for year in reversed(range(len(f) - 1)):
        fill(year, numbers[year + 1, 1 : young + 1] * np.exp(z[year, :young]))
    for year in range(1, len(f)):
        later = a_year_on(numbers[year - 1], z[year - 1], plus_group=tables.plus_group)
        later[0] = np.exp(np.log(pd.Series(numbers[:year, 0]).tail(TYPICAL_YEARS)).mean())
        fill(year, later)
    own = _yearly(tables, N, numbers, tables.years, tables.ages[:ages])
    whole = replace(tables.set, tables=tables.set.tables | {N: own})
    return Assessment(whole, plus_group=tables.plus_group)


def read(path: str, *, plus_group: bool) -> tuple[Assessment | None, History, list[str]]:
    """A set's history and notes on it, after the tables if their numbers had to be computed."""
    tables = read_assessment(path, plus_group=plus_group, basis=F)
    if tables.set.is_forecast or tables.years == [ANY_YEAR]:
        raise UndefinedError(NO_YEARS)
    why = "The set has no stock numbers."
    if N in tables:
        try:
            history = read_history(tables, plus_group=plus_group)
            return None, history, [note for note in history.notes if note not in tables.notes]
        except InputError as error:
            why = f"The set's stock numbers cannot be used: {error}"
    if CATCH not in tables:
        raise UndefinedError(
            f"{why} A history needs them, as natage.csv or n.dat, or catch at age."
        )
    computed = with_numbers(tables)
    history = read_history(computed, plus_group=plus_group)
    how = (
        "So they are taken from its catches and F, by Baranov's equation. They differ from the "
        "assessment's own wherever that did not fit the catches exactly."
    )
    return computed, history, [why, how, *(x for x in history.notes if x not in tables.notes)]


def totals(
    history: History, stock: fishery.Stock, fbar: tuple[float, float] | None
) -> pd.DataFrame:
    """Each year's `ssb`, `recruits`, `landings`, and `f` on the scale of `stock`.

    F is the mean over the ages `fbar`, or else over those that are at least half selected, as a
    multiple of the same mean in `stock`.
    """
    ages = stock.selectivity >= stock.selectivity.max() / 2
    if fbar:
        ages = (stock.ages >= fbar[0]) & (stock.ages <= fbar[1])
    rows, once = [], np.array(1.0)
    for year, own, numbers in zip(history.years, history.stocks, history.numbers, strict=True):
        step, fish = Year.of(own), in_classes(own, numbers)
        landings = step.catch(fish, once) @ own.schedule.landed_weight[classes(own)]
        f = own.selectivity[ages].mean() / stock.selectivity[ages].mean()
        rows.append((year, float(step.ssb(fish, once)), numbers[0], landings, f))
    return pd.DataFrame(rows, columns=["year", "ssb", "recruits", "landings", "f"])


def pairs(history: pd.DataFrame, stock: fishery.Stock) -> pd.DataFrame:
    """Each year's SSB with its recruits. The last recruits, the least known, are left out."""
    found = by_year_class(history, round(stock.ages[0]))[["year", "ssb", "recruits"]]
    found = found[(found["ssb"] > 0) & (found["recruits"] > 0)]
    return found.reset_index(drop=True)
