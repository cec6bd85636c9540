"""One scenario's match curve, and the numbers of founders that are read from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analysis import genetics
from analysis.genetics.diversity import Array

#: The mode, and the limits of the 95% highest probability density (HPD) interval.
MAIN_ESTIMATES = ["mode", "low", "high"]
#: All that is read from a curve: those, and the limits of the 50% interval.
ESTIMATES = [*MAIN_ESTIMATES, "low_50", "high_50"]
#: A curve still at this share of its peak at the last number of females has no upper bound.
STILL_HIGH = 0.1
#: A peak counts only if the curve clearly falls after it. One refit in 40 may fail to.
MAY_NOT_FALL = 0.025


def read_curve(curve: Array) -> list[int]:
    """`ESTIMATES` as the paper takes them: within the range simulated, whatever lies past it."""
    mode = int(curve.argmax()) + 1  # the curve starts at one female
    low, high = genetics.highest_density_interval(curve, 0.95)
    low_50, high_50 = genetics.highest_density_interval(curve, 0.5)
    return [mode, low, high, low_50, high_50]


@dataclass(frozen=True)
class Scenario:
    """A match curve: the chance of a sample like the real one, by the number of founding females.

    Attributes
    ----------
    region
        "atlantic", "caribbean" or "gulf".
    theta
        The diversity θ of the source. It is None outside the Atlantic.
    fecundity
        The paper's r: fecundity as a share of an established population's.
    points
        A row for each number of `females` simulated, with its `probability` and that one's `se`.
    curves
        A column for each number of females from 1 up. The first row is the smoothed curve, and the
        others are refits whose scatter is its Monte Carlo error.
    problem
        Why there is no curve, if there is none.
    """

    region: str
    theta: float | None
    fecundity: float
    points: pd.DataFrame
    curves: Array
    problem: str

    @cached_property
    def readings(self) -> Array:
        """`read_curve` of each of `curves`."""
        return np.array([read_curve(curve) for curve in self.curves])


def estimate(found: Scenario) -> pd.Series:
    """The most likely number of founding females, and the ranges of likely ones.

    Returns
    -------
    pandas.Series
        The `mode`, the 95% HPD interval from `low` to `high`, and the 50% one from `low_50` to
        `high_50`, all in females. Each has a Monte Carlo standard error, such as `mode_se`. What
        the curve does not settle is NaN, and `note` says why.

    Notes
    -----
    An HPD interval is the shortest range that holds that share of the area under the curve.
    """
    values = dict.fromkeys(ESTIMATES, np.nan)
    errors = dict.fromkeys(ESTIMATES, np.nan)
    note = found.problem
    if not found.problem:
        of_fit = found.readings[0]
        of_refits = found.readings[1:]
        values = dict(zip(ESTIMATES, of_fit, strict=True))
        errors = dict(zip(ESTIMATES, of_refits.std(axis=0, ddof=1), strict=True))
        unsettled, note = _unsettled(found.curves, mode=int(values["mode"]))
        for name in unsettled:
            values[name] = np.nan
            errors[name] = np.nan
    named_errors = {f"{name}_se": error for name, error in errors.items()}
    return pd.Series({**values, **named_errors, "note": note})


def _unsettled(curves: Array, *, mode: int) -> tuple[list[str], str]:
    """The estimates that may lie past the last number of females, and a sentence that says so."""
    most_females = curves.shape[1]
    at_mode = curves[:, mode - 1]
    at_end = curves[:, -1]
    if (at_end >= at_mode).mean() > MAY_NOT_FALL:
        note = f"No mode: the curve is still rising, or level, at {most_females} females."
        return ESTIMATES, note

    fit = curves[0]
    if fit[-1] > STILL_HIGH * fit.max():
        note = (
            f"No upper bound: at {most_females} females the curve is still at "
            f"{fit[-1] / fit.max():.0%} of its peak. "
            f"The other limits assume at most {most_females}."
        )
        return ["high"], note
    return [], ""


def summary(scenarios: list[Scenario]) -> pd.DataFrame:
    """A row for each scenario: its `region`, `theta` and `fecundity`, and then its `estimate`."""
    rows = []
    for found in scenarios:
        labels = {"region": found.region, "theta": found.theta, "fecundity": found.fecundity}
        rows.append({**labels, **estimate(found)})
    return pd.DataFrame(rows).astype({"theta": float})
