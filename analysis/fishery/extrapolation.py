"""Warn of an answer that lies where a fitted recruitment curve has no data."""

import numpy as np
from numpy.typing import ArrayLike

#: An SSB is far beyond the data if it is more than this many times the largest observed.
FAR_BEYOND = 2


def beyond_the_data(ssb: float, observed_ssb: ArrayLike) -> str:
    """A warning if the SSB at Fmsy is over twice the largest observed, and otherwise "".

    Parameters
    ----------
    ssb
        The SSB at Fmsy. If it is NaN, there is no warning.
    observed_ssb
        The SSBs to which the recruitment curve was fitted, in the same unit.

    Examples
    --------
    >>> beyond_the_data(150, [40, 100, 70])
    ''
    >>> beyond_the_data(450, [40, 100, 70]).split(". ")[0]
    'The SSB at Fmsy is 4.5 times the largest SSB in the series, 100'
    """
    largest = float(np.max(observed_ssb))
    if not ssb > FAR_BEYOND * largest:
        return ""
    return (
        f"The SSB at Fmsy is {ssb / largest:,.1f} times the largest SSB in the series, "
        f"{largest:,.7g}. No data show how many recruits so large a stock would give, so Fmsy and "
        "its yield rest on the shape of the curve alone."
    )
