"""Fit the shape of each recruitment curve: all its values but `a`, which only scales it.

Each fit minimises the squared residuals of log recruits. `fitting.fit_recruitment` calls them.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from analysis.errors import UndefinedError
from analysis.fishery.arrays import Array
from analysis.fishery.recruitment import Segmented

#: The note on a curve that is best fitted by a level line.
LEVEL = "Recruits do not fall with SSB in this series, so the fit cannot locate a crash."

#: A fitted slope within this of its limit is on the limit, but for rounding error.
_SLOPE_ROUNDING = 1e-9
#: Crowding is (S / b)^c, which divides recruits by 1 + itself. Below this it has no effect,
_NO_CROWDING = 1e-4
#: and above this the 1 has none, so the series says nothing of b.
_FULL_CROWDING = 1e4
#: The optimiser keeps log b within this of the observed log SSB, and log c within this of zero.
_LOG_B_REACH = 25
_LOG_C_REACH = 5
#: The optimiser stops only when it is near the precision of a float.
_TOLERANCE = 1e-14


class Shape(NamedTuple):
    """A curve's values other than `a`, and a caution if the data do not pin them."""

    parameters: dict[str, float]
    note: str = ""


def best_shape(name: str, ssb: Array, recruits: Array) -> Shape:
    """The shape of the curve called `name` that best fits a series."""
    fits = {
        "beverton-holt": _beverton_holt,
        "ricker": _ricker,
        "segmented": _segmented,
        "shepherd": _shepherd,
        "cushing": _cushing,
    }
    return fits[name](ssb, recruits)


def _no_compensation(name: str) -> UndefinedError:
    return UndefinedError(
        f"The {name} curve has no best fit: recruits per spawner do not fall as spawners rise, "
        "so the series shows no limit to the stock's size."
    )


def _ricker(ssb: Array, recruits: Array) -> Shape:
    """Linear regression, since log(R / S) = log a - b S."""
    relative_ssb = ssb / ssb.max()  # so that the slope does not depend on the unit of SSB
    slope, _ = np.polyfit(relative_ssb, np.log(recruits / ssb), 1)
    if slope > -_SLOPE_ROUNDING:
        raise _no_compensation("ricker")
    return Shape({"b": -slope / ssb.max()})


def _cushing(ssb: Array, recruits: Array) -> Shape:
    """Linear regression, since log R = log a + b log S."""
    power, _ = np.polyfit(np.log(ssb), np.log(recruits), 1)
    if power > 1 - _SLOPE_ROUNDING:
        raise _no_compensation("cushing")
    if power <= 0:
        return Shape({"b": 0.0}, LEVEL)
    return Shape({"b": power})


def _segmented(ssb: Array, recruits: Array) -> Shape:
    """Try every kink that could be the best. That is exact; an optimiser would stall on corners."""

    def misfit(kink: float) -> float:
        # The best `a` takes away the mean of the log residuals, and leaves their variance.
        return np.log(recruits / Segmented(a=1, b=kink)(ssb)).var()

    best = min(_possible_kinks(ssb, recruits), key=misfit)
    if ssb.min() < best < ssb.max():
        return Shape({"b": best})
    edge = "highest" if best == ssb.max() else "lowest"
    note = f"The series does not locate the kink, so it is put at the {edge} observed SSB."
    return Shape({"b": best}, note)


def _possible_kinks(ssb: Array, recruits: Array) -> Array:
    """Each observed SSB, and each SSB at which the lines fitted to two sides of a split meet."""
    order = np.argsort(ssb)
    log_ssb = np.log(ssb[order])
    log_recruits = np.log(recruits[order])

    # Split the sorted years after the first, after the second, and so on. Fit a line through
    # the origin to those on the left, and a level line to those on the right.
    years_left = np.arange(1, ssb.size)
    years_right = ssb.size - years_left
    log_slope = np.cumsum(log_recruits - log_ssb)[:-1] / years_left
    log_level = (log_recruits.sum() - np.cumsum(log_recruits)[:-1]) / years_right
    meetings = np.exp(log_level - log_slope).clip(ssb.min(), ssb.max())
    return np.unique([*ssb, *meetings])


def _beverton_holt(ssb: Array, recruits: Array) -> Shape:
    """It has the shape of a Shepherd curve with c = 1."""
    b, _ = _shepherd_least_squares(ssb, recruits, fit_c=False)
    if b > 1e4 * ssb.max():  # so far above the data that the curve is a line through the origin
        raise _no_compensation("beverton-holt")
    if b < 1e-4 * ssb.min():  # so far below the data that the curve is level
        return Shape({"b": 0.0}, LEVEL)
    return Shape({"b": b})


def _shepherd(ssb: Array, recruits: Array) -> Shape:
    """Nonlinear least squares, refused if b or c runs off towards zero or infinity."""
    b, c = _shepherd_least_squares(ssb, recruits, fit_c=True)
    least_log_crowding, most_log_crowding = c * (np.log([ssb.min(), ssb.max()]) - np.log(b))

    never_crowded = most_log_crowding < np.log(_NO_CROWDING)
    evenly_crowded = c < 0.01  # (S / b)^c is then near 1 at every SSB
    if never_crowded or evenly_crowded:
        raise _no_compensation("shepherd")

    always_crowded = least_log_crowding > np.log(_FULL_CROWDING)
    b_vanishes = b < 1e-10 * ssb.min()
    falls_as_a_cliff = c > 100
    if always_crowded or b_vanishes or falls_as_a_cliff:
        raise UndefinedError(
            "The shepherd curve has no best fit: this series does not pin all three of its "
            "parameters. Fit a curve with two."
        )
    return Shape({"b": b, "c": c})


def _shepherd_least_squares(ssb: Array, recruits: Array, *, fit_c: bool) -> tuple[float, float]:
    """The best b and c of a Shepherd curve, from several starts. Without `fit_c`, c is 1."""
    from scipy.optimize import least_squares

    log_ssb = np.log(ssb)
    log_recruits_per_spawner = np.log(recruits / ssb)

    def residuals(logs: Array) -> Array:
        """`logs` holds log b, and then log c if that is fitted."""
        log_b = logs[0]
        c = np.exp(logs[1]) if fit_c else 1.0
        # Each year gives its own log a = log(R / S) + log(1 + (S / b)^c). The best is their mean.
        log_a = log_recruits_per_spawner + np.logaddexp(0, c * (log_ssb - log_b))
        return log_a - log_a.mean()

    lower = [log_ssb.min() - _LOG_B_REACH]
    upper = [log_ssb.max() + _LOG_B_REACH]
    first_guesses = [np.quantile(log_ssb, [0, 0.5, 1])]
    if fit_c:
        lower.append(-_LOG_C_REACH)
        upper.append(_LOG_C_REACH)
        first_guesses.append(np.log([0.5, 1.0, 3.0]))  # ever rising, levelling off, and domed

    tolerances = {"xtol": _TOLERANCE, "ftol": _TOLERANCE, "gtol": _TOLERANCE}
    fits = [
        least_squares(residuals, start, bounds=(lower, upper), **tolerances)
        for start in product(*first_guesses)
    ]
    best_logs = min(fits, key=lambda fit: fit.cost).x
    b = float(np.exp(best_logs[0]))
    c = float(np.exp(best_logs[1])) if fit_c else 1.0
    return b, c
