"""Which years of a set are its history, and which of them to average."""

import re
from collections.abc import Sequence
from itertools import takewhile
from operator import index

import numpy as np

from analysis.errors import InputError
from analysis.readers.table_set import Yearly

#: A count of last years, or the first and the last year.
Years = int | tuple[int, int]
#: More years than this with their own F and weights mean that the catches are out of date.
_LONGEST_FORECAST = 3


def span(years: Sequence[float]) -> str:
    """`2015-2017`, or `2017` for one year."""
    return f"{years[0]:g}" if len(years) == 1 else f"{years[0]:g}-{years[-1]:g}"


def parse_years(value: object) -> Years:
    """A count or a range, from a number, a pair, a `range` or text.

    >>> parse_years("5"), parse_years("2015-2019"), parse_years(range(2015, 2020))
    (5, (2015, 2019), (2015, 2019))
    """
    ends = re.split(r"\s*[-–:,]\s*", value.strip("[]() ")) if isinstance(value, str) else value
    try:
        items = list(ends) if isinstance(ends, list | tuple | range | np.ndarray) else [ends]
        numbers = [int(float(x)) if float(x).is_integer() else index(x) for x in items]  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        numbers = []
    if len(numbers) == 1 and numbers[0] >= 1 and not isinstance(value, bool):
        return numbers[0]
    is_run = len(numbers) == 2 or set(np.diff(numbers)) == {1}
    if is_run and 0 <= numbers[0] <= numbers[-1] <= 9999:
        return numbers[0], numbers[-1]
    raise InputError("it should be a number of years from 1 up, or a range such as 2015-2019")


def shared(tables: list[Yearly], source: object) -> tuple[int, int, list[str]]:
    """The first and last year that all the tables cover, and a note if some run on."""
    first, last = max(min(t.rows) for t in tables), min(max(t.rows) for t in tables)
    if first > last:
        spans = ", ".join(f"{t.name} {min(t.rows)}-{max(t.rows)}" for t in tables)
        raise InputError(f"The tables of {source} have no year in common: {spans}.")
    later = [t.name for t in tables if max(t.rows) > last]
    note = f"Years after {last} are left out: only {', '.join(later)} have them."
    return first, last, [note] * bool(later)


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
    values = table.values(range(year - 10, year + 1), table.ages, blanks=True)
    known = ~np.isnan(values[-1])
    printed_to = next((10.0**-n for n in range(9) if _is_rounded(values[-1, known], n)), 0)
    last = values[-1, known]
    for count in (1, 2, 3, 4, 5, 10):
        mean = values[-1 - count : -1, known].mean(axis=0)
        if np.allclose(mean, last, rtol=1e-4, atol=1.01 * printed_to * (count > 1)):
            return True
        scale = last.sum() / mean.sum() if rescaled and mean.sum() > 0 else 1
        if abs(scale - 1) > 0.1 and np.allclose(scale * mean, last, 1e-4, (1 + scale) * printed_to):
            return True
    return False


def _is_rounded(values: np.ndarray, digits: int) -> bool:
    return bool(np.allclose(values.round(digits), values, rtol=1e-12, atol=0))


def without_forecast(
    f: Yearly, weights: list[Yearly], catch: Yearly | None, first: int, last: int
) -> tuple[int, list[str]]:
    """The last year that is no forecast, and a note on the choice.

    A model such as SAM estimates F for the year after the last catch from that year's surveys.
    Such a year has an F and weights of its own, where a forecast carries earlier ones forward.
    """
    name = "Name the years to choose otherwise."
    if catch is None or not catch.dated:
        repeats = last - first > 2 and is_carried_forward(f, last)
        if repeats and not all(is_carried_forward(f, last - back) for back in (2, 3)):
            return last, [
                f"F in {last} repeats earlier years, as a forecast would, but there is no table "
                f"of catches to tell by. {name}"
            ]
        return last, []
    caught = last_above_zero(catch, first, last)
    if caught is None or caught == last:
        return last, []

    def is_own(year: int) -> bool:
        is_weighed = not all(is_carried_forward(table, year) for table in weights)
        return is_weighed and not is_carried_forward(f, year, rescaled=True)

    own = len(list(takewhile(is_own, range(caught + 1, last + 1))))
    end = caught + own if own > _LONGEST_FORECAST or own == last - caught == 1 else caught
    kept, dropped = range(caught + 1, end + 1), range(end + 1, last + 1)
    said = [f"The catches in {catch.name} end in {caught}."]
    if kept:
        said.append(f"{span(kept)} has its own F and weights, so it is taken as an estimate.")
    if dropped:
        said.append(f"What follows ({span(dropped)}) is taken as a forecast and left out.")
    return end, [" ".join([*said, name])]
