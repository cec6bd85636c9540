"""The signs that an index of abundance cannot settle a surplus production model.

A fit is unsettled, and every estimate but sigma is undefined, in three cases:

- It ends at a limit: r at 0.002 or 2, a first biomass of 0.01 K or 5 K, or a stock over 100 times
  all the catches.
- A level valley leads to such a limit: the negative log-likelihood never rises by 0.01 on the way.
- Very different stocks fit equally well.

A settled fit may still get a warning:

- Beyond the data: MSY is over twice the largest catch, K is over 50 times it, or the biomass at MSY
  is over twice the largest biomass.
- A knife edge: some year's biomass is 3,000 times as sensitive as MSY, as after long overfishing.
  Such a fit has no profile, and its refits are slower.
- A one-way trip: the index falls by more than 1.3 times, and never regains a third of that on the
  log scale. Or it does the reverse.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from analysis.advice.least_squares import slopes
from analysis.advice.surplus import LOG_MSY, LOG_R, LOG_START, Problem
from analysis.fishery.arrays import Array
from analysis.fishery.extrapolation import FAR_BEYOND

#: A fit is flat if some change in the unknowns moves the residuals by less than this share of it.
FLAT = 1e-7
#: A valley is level while the negative log-likelihood rises by less than this, which is to say
#: that the data are still 99% as likely as at the best fit.
LEVEL = 0.01
#: The first and the longest step along a valley, in the log of the unknown that is moved.
FIRST_STRIDE, LONGEST_STRIDE = 0.01, 0.3
#: K is far beyond the catches if it is over this many times the largest.
K_OVER_CATCH = 50
#: An index has made a trip if its ends differ by more than this factor.
TRIP = 1.3

ON_A_KNIFE_EDGE = (
    "The fit is on a knife edge: with a trifle less growth, these catches would have used up the "
    "stock. That leans hard on growth without error, and leaves no profile to trace."
)


class Limit(NamedTuple):
    """One edge of the range that the search covers."""

    how_reached: str
    unbounded: set[str]  # the estimates that mean nothing there


_LOWEST, _HIGHEST = -1, 1  # as `Problem.at_limit` gives them
_LIMITS = {
    (LOG_R, _LOWEST): Limit("r falls to nothing", {"r", "f_msy", "msy"}),
    (LOG_R, _HIGHEST): Limit("r rises to 2, where the model oscillates", {"r", "f_msy"}),
    (LOG_MSY, _LOWEST): Limit("MSY falls to nothing", {"r", "f_msy", "msy"}),
    (LOG_MSY, _HIGHEST): Limit(
        "the stock grows so large that the catches leave no mark on it",
        {"k", "b_init", "q", "msy", "b_msy"},
    ),
    (LOG_START, _LOWEST): Limit(
        "K rises far above the first biomass (was the stock unfished at first?)",
        {"k", "msy", "b_msy", "depletion"},
    ),
    (LOG_START, _HIGHEST): Limit(
        "the first biomass rises far above K (was the stock unfished at first?)",
        {"k", "b_init", "b_msy", "depletion"},
    ),
}


def _limits_met(problem: Problem, x: Array) -> list[Limit]:
    sides = problem.at_limit(x).tolist()
    return [_LIMITS[unknown, side] for unknown, side in enumerate(sides) if side != 0]


def unbounded_estimates(problem: Problem, x: Array) -> set[str]:
    """The estimates that mean nothing at x, because the search has run to a limit."""
    names: set[str] = set()
    for limit in _limits_met(problem, x):
        names |= limit.unbounded
    return names


def end_of_a_level_valley(problem: Problem, x: Array) -> Array:
    """The point at which a level valley through x meets a limit of the search; or else x.

    A descent comes to rest wherever its valley is nearly level, and that place then says more of
    the search than of the stock. So each unknown is walked from x towards both of its limits.
    """
    if problem.at_limit(x).any():
        return x
    for unknown in range(x.size):
        for limit in problem.limits[:, unknown]:
            end = _walk(problem, x, unknown, limit)
            if problem.at_limit(end).any():
                return end
    return x


def _walk(problem: Problem, x: Array, unknown: int, limit: float) -> Array:
    """Step one unknown towards `limit`, refitting the others, for as long as the way is level."""
    name = {LOG_R: "r", LOG_MSY: "msy", LOG_START: "start"}[unknown]
    highest_nll = problem.nll(x) + LEVEL
    heading = np.zeros(x.size)  # how far each unknown moved, for each unit that this one did
    stride = FIRST_STRIDE
    while not problem.at_limit(x).any():
        step = np.clip(limit - x[unknown], -stride, stride)
        guess = x + step * heading  # the valley may be narrow, so go on as it has been going
        next_x = problem.descend(guess, {name: np.exp(x[unknown] + step)})
        if not problem.nll(next_x) < highest_nll:
            break
        heading = (next_x - x) / step
        x = next_x
        stride = min(2 * stride, LONGEST_STRIDE)
    return x


def why_unsettled(problem: Problem, x: Array) -> str:
    """Why the best fit, x, is no estimate; empty if it is one."""
    cannot_settle = "The data cannot settle this:"
    limits = _limits_met(problem, x)
    if limits:
        how_reached = limits[0].how_reached
        return f"{cannot_settle} the fit stays level or improves as {how_reached}."
    collapse = problem.residuals(x)[-1]
    if collapse > 0:
        return f"{cannot_settle} the fit keeps improving as the catches use up the whole stock."
    # The least singular value is the slope of the residuals in the flattest direction.
    jacobian = slopes(lambda points: problem.residuals(points.T).T, x)
    if np.linalg.svd(jacobian, compute_uv=False).min() < FLAT:
        return f"{cannot_settle} very different stocks fit equally well."
    return ""


def beyond_the_catches(values: Mapping[str, float], catch: Array, biomass: Array) -> list[str]:
    """A warning for each estimate that lies far outside what the stock has been seen to do."""
    found = []
    msy_over_catch = values["msy"] / catch.max()
    if msy_over_catch > FAR_BEYOND:
        found.append(
            f"MSY is {msy_over_catch:,.1f} times the largest catch, {catch.max():,.7g}. No data "
            "show that the stock can give so much, so it rests on the shape of the curve alone."
        )
    k_over_catch = values["k"] / catch.max()
    if k_over_catch > K_OVER_CATCH:
        found.append(
            f"K is {k_over_catch:,.0f} times the largest catch, {catch.max():,.7g}. Catches so "
            "small say little of the size of such a stock."
        )
    b_msy_over_biomass = values["b_msy"] / biomass.max()
    if b_msy_over_biomass > FAR_BEYOND:
        found.append(
            f"The biomass at MSY is {b_msy_over_biomass:,.1f} times the largest of any year. No "
            "data show how so large a stock would grow."
        )
    return found


def one_way_trip(log_index: Array) -> list[str]:
    """A warning if the index only falls or only rises, and otherwise an empty list."""
    # A three-year mean, so that one lucky survey does not pass for a recovery.
    smoothed = np.convolve(log_index, np.ones(3) / 3, "valid")
    if _only_falls(smoothed):
        way = "falls, and never recovers"
    elif _only_falls(-smoothed):
        way = "rises, and never falls"
    else:
        return []
    return [
        f"This is a one-way trip: the index {way}. Such data can hardly tell a small, "
        "productive stock from a large, slow one, so r and K are poorly determined."
    ]


def _only_falls(log_index: Array) -> bool:
    """Whether the index falls far, and never wins back a third of that fall."""
    fall = log_index[0] - log_index[-1]
    lowest_so_far = np.minimum.accumulate(log_index)
    recovery = (log_index - lowest_so_far).max()
    return fall > np.log(TRIP) and recovery < fall / 3
