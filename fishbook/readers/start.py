"""Where a forecast starts: the numbers at age in its first year."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.fishery.arrays import Array
from analysis.fishery.mixed_fishery import AnyStock
from analysis.fishery.year import a_year_on
from fishbook.readers.assessment import Assessment
from fishbook.readers.quantities import N
from fishbook.readers.table_set import ANY_YEAR, LackingError


@dataclass(frozen=True)
class Start:
    """The stock at the start of a forecast's interim year."""

    numbers: Array  # at age; the youngest is NaN if the files do not know it
    year: int | None
    notes: list[str]
    recruits: tuple[float, ...] = ()  # the file's own, for the years after the interim year
    past_recruits: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))  # by year
    stocks: tuple[
        AnyStock, ...
    ] = ()  # of each year from the interim year, if the file gives several


def _mortality(tables: Assessment, year: int) -> Array:
    return (
        tables.values("natural_mortality", [year]) + tables.values("fishing_mortality", [year])
    )[0]


def numbers_at(tables: Assessment, year: int, *, youngest: bool = True) -> Array:
    """A year's stock numbers. A plus group that the biology runs past is spread over its ages."""
    numbers = tables.known(N, [year])[0]
    oldest = tables.set.tables[N].ages[-1]  # type: ignore[union-attr]
    if oldest in tables.ages[:-1] and oldest >= tables.tables["fishing_mortality"].ages[-1]:
        at = tables.ages.index(oldest)
        z = np.maximum(_mortality(tables, min(year, tables.years[-1]))[at:], 1e-9)
        shares = np.exp(z - z.cumsum())
        shares[-1] /= -np.expm1(-z[-1])
        numbers[at:] = numbers[at] * shares / shares.sum()
        tables.note(
            f"The stock numbers stop at age {oldest:g}. That plus group is spread over the older "
            "ages as it would be in equilibrium."
        )
    for age in np.compress(np.isnan(numbers), tables.ages):
        if youngest or age != tables.ages[0]:
            raise tables.blank_error(N, [year], age)
    return numbers


def read_start(tables: Assessment, stocks: tuple[AnyStock, ...] = ()) -> Start:
    """The numbers that a table gives, or those that follow a set's last year."""
    if N not in tables:
        what = "a column `numbers`" if tables.set.heading else "natage.csv or n.dat"
        raise LackingError(
            f"{tables.path} has no stock numbers to start a forecast from. Add {what}, with the "
            "numbers at age at the start of the year.",
            missing=[N],
        )
    first, last, known = tables.years[0], tables.years[-1], len(tables.notes)
    if len(tables.set.parts) > 1 and not (tables.set.is_forecast or first == ANY_YEAR):
        raise InputError(f"{tables.path} has several fleets or sexes: give one year's numbers.")
    if tables.set.is_forecast or first == ANY_YEAR:
        later = tables.known(N, tables.years[1:])[:, 0]
        recruits = tables.set.recruits or tuple(later[np.cumsum(np.isnan(later)) == 0].tolist())
        year = None if first == ANY_YEAR else first
        return Start(numbers_at(tables, first, youngest=False), year, [], recruits, stocks=stocks)
    if np.isnan(tables.known(N, [last + 1])[0, 1:]).all():
        numbers = a_year_on(
            numbers_at(tables, last), _mortality(tables, last), plus_group=tables.plus_group
        )
        numbers[0] = np.nan
        note = f"The numbers at the start of {last + 1} are the survivors of {last}."
    else:
        numbers = numbers_at(tables, last + 1, youngest=False)
        numbers[0] = numbers[0] or np.nan  # a VPA prints 0 for the recruits that it cannot know
        note = f"The numbers at the start of {last + 1} are those of the set."
    past = pd.Series(tables.known(N, tables.years)[:, 0], index=tables.years).dropna()
    return Start(numbers, last + 1, [note, *tables.notes[known:]], past_recruits=past)
