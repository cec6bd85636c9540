"""What a paper's module needs to face its ledger: printed precision, its effects, and trends.

Nothing here sees a published result, so no tolerance can be fitted to a miss.
"""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike


def last_digit(printed: str) -> float:
    """One unit of a printed number's last digit.

    >>> last_digit("0.670"), last_digit("6.15E+05"), last_digit("459")
    (0.001, 1000.0, 1.0)
    """
    # A Decimal keeps its digits as they were written, so "0.670" is 670 times 10 to the -3.
    exponent = int(Decimal(printed).as_tuple().exponent)
    return float(f"1e{exponent}")


def rounding_error(
    model: Callable[[dict[str, float]], Mapping[str, Any]], printed: Mapping[str, str]
) -> dict[str, float]:
    """How far each result of `model` can move because its inputs were rounded for print.

    `printed` holds the inputs as the paper prints them. Each in turn moves half a last digit up
    and down, and the larger effects are summed: the worst case, to first order. A result that is
    undefined at any of these inputs gets NaN, which the ledger refuses.

    >>> area = lambda sides: {"area": sides["length"] * sides["width"]}
    >>> round(rounding_error(area, {"length": "20", "width": "3.0"})["area"], 6)
    2.5
    """
    inputs = {name: float(text) for name, text in printed.items()}

    def results_with(moved: dict[str, float]) -> pd.Series:
        return pd.Series(model(inputs | moved), dtype=float)

    base = results_with({})
    total = 0 * base  # zeros, but NaN where a result is undefined
    for name, text in printed.items():
        half_digit = last_digit(text) / 2
        # `reindex` puts NaN in the place of any result that the model no longer returns.
        up = results_with({name: inputs[name] + half_digit}).reindex(base.index)
        down = results_with({name: inputs[name] - half_digit}).reindex(base.index)
        total += np.maximum((up - base).abs(), (down - base).abs())
    return total.to_dict()


def rises(values: ArrayLike) -> float:
    """For a printed claim: 1 if every step along the last axis is up, else 0. NaN if undefined.

    >>> rises([1, 2, 4]), rises([[1, 2], [2, 2]]), rises([1, float("nan")])
    (1.0, 0.0, nan)
    """
    steps = np.diff(np.asarray(values, dtype=float))
    if not steps.size or np.isnan(steps).any():
        return float("nan")
    return float((steps > 0).all())


def falls(values: ArrayLike) -> float:
    """Like `rises`, for a claim that every step is down."""
    return rises(-np.asarray(values, dtype=float))
