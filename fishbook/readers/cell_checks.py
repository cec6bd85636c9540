"""Signs that a table by year and age does not hold what it should: shares, or zeros for blanks.

A table of numbers holds proportions if its rows all add up to 1, 100 or 1,000 within 2.5%, or if
five of them do within 0.1%. A zero is suspect at an age that has a value in other years.
"""

import numpy as np

from analysis.fishery.arrays import Array
from fishbook.readers.notes import Note, doubt

#: Rounded shares may miss their whole by this part of it.
_ROUNDED_SHARES = 0.025
_EXACT_SHARES = 0.001


def whole_of_shares(table: Array) -> int | None:
    """1, 100 or 1,000, if the rows of a table by year and age add up to that.

    Either they all do, but for rounding, and there are three; or at least five do so closely.
    """
    totals = np.nansum(table, axis=1)
    totals = totals[totals > 0]
    if totals.size < 3 or table.shape[1] < 2:
        return None
    for whole in (1, 100, 1000):
        miss = abs(totals / whole - 1)
        if (miss <= _ROUNDED_SHARES).all() or (miss <= _EXACT_SHARES).sum() >= 5:
            return whole
    return None


def odd_zeros(quantity: str, values: Array) -> Array:
    """True for each zero, by year and age, that more likely means "not measured" than nothing."""
    is_odd = (values == 0) & (values > 0).any(axis=0)  # the same age has a value in other years
    if quantity == "maturity":  # young fish may be immature one year and not the next
        younger_are_mature = np.fmax.accumulate(values, axis=1) > 0
        return is_odd & younger_are_mature
    is_measured = quantity in ("stock_weight", "catch_weight", "landed_weight", "natural_mortality")
    return is_odd & is_measured


def doubt_of_zeros(table: str, quantity: str, cells: str) -> Note:
    """The warning for those zeros. `cells` lists them."""
    what = "a weight" if quantity.endswith("weight") else f"a {quantity.replace('_', ' ')}"
    return doubt(
        f"{table} has {what} of zero for {cells}. It is used as given. If it means that no fish "
        "was measured, make it a blank."
    )
