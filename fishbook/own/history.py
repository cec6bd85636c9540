"""A stock's yearly totals, from the tables at age of its assessment."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.advice.terminal import TYPICAL_YEARS
from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import Array
from analysis.fishery.history import History
from analysis.fishery.year import Year, a_year_on, classes, in_classes
from fishbook.own.assessing import Assessed, by_year_class
from fishbook.readers.assessment import Assessment, read_assessment
from fishbook.readers.history import read_history
from fishbook.readers.quantities import CATCH, F, N
from fishbook.readers.table_set import ANY_YEAR, Tables, Yearly

NO_YEARS = "A history needs yearly tables: catches at age, or F and stock numbers at age."


class Past(NamedTuple):
    """A set's history."""

    history: History
    notes: list[str]
    completed: Assessment | None = None  # the set with stock numbers, if they had to be computed


def _yearly(source: Assessment, name: str, values: Array, years: list, ages: list) -> Yearly:
    """Computed values, in the form of a table that was read."""
    rows = {}
    for line, (year, numbers) in enumerate(zip(years, values.tolist(), strict=True), start=1):
        rows[year] = (line, ["" if np.isnan(number) else number for number in numbers])
    return Yearly(source.path, ages, rows, ".", part=f"{name}, as computed")


def as_tables(assessed: Assessed, source: Assessment) -> Assessment:
    """The set as a cohort analysis used it, with old ages pooled, and with its F and numbers."""
    years = assessed.vpa.data.years.tolist()
    ages = assessed.vpa.data.ages.tolist()
    tables: Tables = {
        name: _yearly(source, name, values, years, ages)
        for name, values in assessed.tables_and_estimates.items()
    }
    return Assessment(replace(source.set, tables=tables), plus_group=source.plus_group)


def with_numbers(tables: Assessment) -> Assessment:
    """A set that has F and catches, with the stock numbers that Baranov's equation then gives.

    Where nothing was caught, the number is that of the same cohort a year later, or else a year
    earlier. Recruits that no catch tells of are the geometric mean of those before.
    """
    f = tables.known(F, tables.years)
    m = tables.known("natural_mortality", tables.years)
    catch = tables.known(CATCH, tables.years)
    is_told = (f > 0) & (catch > 0) & (m >= 0)
    if not is_told.any():
        raise UndefinedError("A history needs stock numbers at age, or catches in the years of F.")
    numbers = np.full(f.shape, np.nan)
    numbers[is_told] = catch[is_told] / fishery.baranov(f[is_told], m[is_told])

    # The biology may run to older ages than the catch does.
    age_count = np.flatnonzero(~np.isnan(catch).all(axis=0))[-1] + 1
    numbers = numbers[:, :age_count]
    _fill_along_cohorts(numbers, (f + m)[:, :age_count], plus_group=tables.plus_group)

    computed = _yearly(tables, N, numbers, tables.years, tables.ages[:age_count])
    whole = replace(tables.set, tables=tables.set.tables | {N: computed})
    return Assessment(whole, plus_group=tables.plus_group)


def _fill_along_cohorts(numbers: Array, z: Array, *, plus_group: bool) -> None:
    """Fill each blank in `numbers`: back from the next year, and then on from the one before."""

    def fill(year: int, values: Array) -> None:
        blank = np.flatnonzero(np.isnan(numbers[year, : values.size]))
        numbers[year, blank] = values[blank]

    year_count, age_count = numbers.shape
    # A plus group mixes its cohorts, so none can be traced back out of it.
    traceable = age_count - 2 if plus_group else age_count - 1
    for year in reversed(range(year_count - 1)):
        a_year_older = numbers[year + 1, 1 : traceable + 1]
        fill(year, a_year_older * np.exp(z[year, :traceable]))

    for year in range(1, year_count):
        survivors = a_year_on(numbers[year - 1], z[year - 1], plus_group=plus_group)
        earlier_recruits = pd.Series(numbers[:year, 0]).tail(TYPICAL_YEARS)
        survivors[0] = np.exp(np.log(earlier_recruits).mean())
        fill(year, survivors)


def read(path: str, *, plus_group: bool) -> Past:
    """A set's history, from its own stock numbers, or else from its catches and F."""
    tables = read_assessment(path, plus_group=plus_group, basis=F)
    if tables.set.is_forecast or tables.years == [ANY_YEAR]:
        raise UndefinedError(NO_YEARS)

    def new_notes(history: History) -> list[str]:
        return [note for note in history.notes if note not in tables.notes]

    why = "The set has no stock numbers."
    if N in tables:
        try:
            history = read_history(tables, plus_group=plus_group)
            return Past(history, new_notes(history))
        except InputError as error:
            why = f"The set's stock numbers cannot be used: {error}"
    if CATCH not in tables:
        raise UndefinedError(
            f"{why} A history needs them, as natage.csv or n.dat, or catch at age."
        )
    completed = with_numbers(tables)
    history = read_history(completed, plus_group=plus_group)
    how = (
        "So they are taken from its catches and F, by Baranov's equation. They differ from the "
        "assessment's own wherever that did not fit the catches exactly."
    )
    return Past(history, [why, how, *new_notes(history)], completed)


def totals(
    history: History, stock: fishery.Stock, fbar: tuple[float, float] | None
) -> pd.DataFrame:
    """Each year's `ssb`, `recruits`, `landings`, and `f` on the scale of `stock`.

    F is the mean over the ages `fbar`, or else over those that are at least half selected, as a
    multiple of the same mean in `stock`.
    """
    if fbar:
        counted = (stock.ages >= fbar[0]) & (stock.ages <= fbar[1])
    else:
        counted = stock.selectivity >= stock.selectivity.max() / 2
    as_fished = np.array(1.0)  # each year's selectivity is its F at age

    rows = []
    for year, own, numbers in zip(history.years, history.stocks, history.numbers, strict=True):
        step = Year.of(own)
        fish = in_classes(own, numbers)
        landed_weight = own.schedule.landed_weight[classes(own)]
        rows.append(
            {
                "year": year,
                "ssb": float(step.ssb(fish, as_fished)),
                "recruits": numbers[0],
                "landings": step.catch(fish, as_fished) @ landed_weight,
                "f": own.selectivity[counted].mean() / stock.selectivity[counted].mean(),
            }
        )
    return pd.DataFrame(rows)


def pairs(history: pd.DataFrame, stock: fishery.Stock) -> pd.DataFrame:
    """Each year's SSB with its recruits. The last recruits, the least known, are left out."""
    found = by_year_class(history, round(stock.ages[0]))[["year", "ssb", "recruits"]]
    found = found[(found["ssb"] > 0) & (found["recruits"] > 0)]
    return found.reset_index(drop=True)
