"""Which years of a set are its history, and which of them to average.

- The history ends in the last year that all tables share. A last year whose F is all zero or blank
  is left out.
- Years past the last catch are a forecast, and are left out. There is a warning if there are over
  three, and each has its own F and weights.
- A single such year is kept if its F and weights are neither a copy nor a mean of earlier years,
  since SAM estimates that year from its surveys. Such a copy or mean of F, rescaled by over 10%, is
  a forecast too.
- With no table of catches, every year with an F is used, with a warning if the last ones repeat.
- Years that the user names are always used.
"""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from analysis.errors import InputError
from fishbook.readers.notes import Kind, Note, doubt
from fishbook.readers.table_set import Yearly

#: A count of last years, or the first and the last year.
Years = int | tuple[int, int]
#: How many last years are averaged, unless the user chooses.
USUAL_YEARS = 3
#: A number from here up is a calendar year, and not a count of years or an age.
FIRST_CALENDAR_YEAR = 1500
#: With more years than this past the catches, it may be the catches that are out of date.
_LONGEST_FORECAST = 3
#: The numbers of years that a forecast's assumptions are usually averaged over.
_USUAL_MEANS = (1, 2, 3, 4, 5, 10)
_CHOOSE = "Name the years to choose otherwise."


def span(years: Sequence[float]) -> str:
    """`2015-2017`, or `2017` for one year."""
    return f"{years[0]:g}" if len(years) == 1 else f"{years[0]:g}-{years[-1]:g}"


def parse_years(value: object) -> Years:
    """A count or a range, from a number, a pair, a `range` or text.

    >>> parse_years("5"), parse_years("2015-2019"), parse_years(range(2015, 2020))
    (5, (2015, 2019), (2015, 2019))
    """
    try:
        numbers = [_whole(item) for item in _items(value)]
    except (TypeError, ValueError, OverflowError):
        numbers = []
    is_count = len(numbers) == 1 and numbers[0] >= 1 and not isinstance(value, bool)
    if is_count:
        return numbers[0]
    is_range = len(numbers) == 2 or set(np.diff(numbers)) == {1}  # its ends, or every year of it
    if is_range and 0 <= numbers[0] <= numbers[-1] <= 9999:
        return numbers[0], numbers[-1]
    raise InputError("it should be a number of years from 1 up, or a range such as 2015-2019")


def _items(value: object) -> list[Any]:
    if isinstance(value, str):
        return re.split(r"\s*[-–:,]\s*", value.strip("[]() "))
    if isinstance(value, list | tuple | range | np.ndarray):
        return list(value)
    return [value]


def _whole(item: Any) -> int:
    if not float(item).is_integer():
        raise ValueError(item)
    return int(float(item))


class Shared(NamedTuple):
    """The years that some tables all cover."""

    first: int
    last: int
    notes: list[str]


def shared(tables: list[Yearly], source: object) -> Shared:
    """The first and last year that all the tables cover, and a note if some run on."""
    first = max(min(table.rows) for table in tables)
    last = min(max(table.rows) for table in tables)
    if first > last:
        spans = ", ".join(f"{table.name} {min(table.rows)}-{max(table.rows)}" for table in tables)
        raise InputError(f"The tables of {source} have no year in common: {spans}.")
    longer = [table.name for table in tables if max(table.rows) > last]
    notes = []
    if longer:
        notes.append(f"Years after {last} are left out: only {', '.join(longer)} have them.")
    return Shared(first, last, notes)


def last_above_zero(table: Yearly, first: int, last: int) -> int | None:
    """The last of these years in which any age has a value above zero."""
    for year in range(last, first - 1, -1):
        if (table.values([year], table.ages, blanks=True) > 0).any():
            return year
    return None


def is_carried_forward(table: Yearly, year: int, *, rescaled: bool = False) -> bool:
    """Whether a year is the one before, or a mean of the last few, as a forecast assumes.

    With `rescaled`, also if it is a multiple of one of those, as when F is set to take a quota.
    Within 10% that is no sign: a survey alone moves SAM's F a little, and at all ages alike.
    """
    values = table.values(range(year - max(_USUAL_MEANS), year + 1), table.ages, blanks=True)
    values = values[:, ~np.isnan(values[-1])]
    earlier = values[:-1]
    this_year = values[-1]
    last_digit = _last_digit(this_year)
    for count in _USUAL_MEANS:
        mean = earlier[-count:].mean(axis=0)
        rounding = 1.01 * last_digit if count > 1 else 0  # a plain copy is not rounded anew
        if np.allclose(mean, this_year, rtol=1e-4, atol=rounding):
            return True
        if rescaled and mean.sum() > 0:
            scale = this_year.sum() / mean.sum()
            rounding = (1 + scale) * last_digit
            if abs(scale - 1) > 0.1 and np.allclose(scale * mean, this_year, 1e-4, rounding):
                return True
    return False


def _last_digit(values: np.ndarray) -> float:
    """The unit to which the values were rounded, or 0 if they do not seem to be."""
    for decimals in range(9):
        if np.allclose(values.round(decimals), values, rtol=1e-12, atol=0):
            return 10.0**-decimals
    return 0


def without_forecast(
    f: Yearly, weights: list[Yearly], catch: Yearly | None, first: int, last: int
) -> tuple[int, list[str]]:
    """The last year that is no forecast, and a note on the choice.

    A model such as SAM estimates F for the year after the last catch from that year's surveys.
    Such a year has an F and weights of its own, where a forecast carries earlier ones forward.
    """
    if catch is None or not catch.dated:
        return last, _doubt_of_last_years(f, first, last)
    last_caught = last_above_zero(catch, first, last)
    if last_caught is None or last_caught == last:
        return last, []

    def is_estimate(year: int) -> bool:
        has_own_weights = not all(is_carried_forward(table, year) for table in weights)
        return has_own_weights and not is_carried_forward(f, year, rescaled=True)

    after_the_catches = range(last_caught + 1, last + 1)
    ending = f"The catches in {catch.name} end in {last_caught}."
    if len(after_the_catches) == 1 and is_estimate(last):
        kept = f"{last} has its own F and weights, so it is taken as an estimate."
        return last, [f"{ending} {kept} {_CHOOSE}"]

    dropped = f"What follows ({span(after_the_catches)}) is taken as a forecast and left out."
    if len(after_the_catches) > _LONGEST_FORECAST and all(map(is_estimate, after_the_catches)):
        remedy = "If those years are estimates, add their catches or name them with --years."
        return last_caught, [Note(f"{ending} {dropped} {remedy}", Kind.DOUBT, "years")]
    return last_caught, [f"{ending} {dropped} {_CHOOSE}"]


def _doubt_of_last_years(f: Yearly, first: int, last: int) -> list[str]:
    """With no catches to tell by: a warning if F repeats itself at the end, but did not before."""
    last_own = last
    while last_own > first and is_carried_forward(f, last_own):
        last_own -= 1
    repeats = range(last_own + 1, last + 1)
    if not repeats or last_own - first < 2:  # F may be the same in every year
        return []
    return [
        doubt(
            f"F in {span(repeats)} repeats earlier years, as a forecast would, but there is no "
            f"table of catches to tell by. {_CHOOSE}"
        )
    ]
