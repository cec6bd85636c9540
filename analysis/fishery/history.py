"""A stock's past, as an assessment gives it."""

from dataclasses import dataclass

from analysis.fishery.arrays import Array
from analysis.fishery.stock import Stock


@dataclass(frozen=True)
class History:
    """An assessment, year by year.

    Attributes
    ----------
    years
        The years, in order.
    stocks
        Each year's stock. Its selectivity is that year's F at age, so F = 1 repeats the year.
    numbers
        The fish alive at the start of each year (rows), by age (columns).
    notes
        Sentences that say where the values came from.
    """

    years: list[int]
    stocks: list[Stock]
    numbers: Array
    notes: list[str]
