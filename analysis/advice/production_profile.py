"""The likelihood profile of a production model: hold one value, and fit the others again."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.advice.production_doubts import unbounded_estimates
from analysis.advice.surplus import Problem
from analysis.fishery.arrays import Array

#: Half the 95% point of chi-squared with one degree of freedom.
PROFILE_RISE = 1.920729
#: A profile runs this many times above and below the estimate.
PROFILE_REACH = 20
#: A fit stops at r = 2, but a profile goes on, or else that limit would cut its interval short.
#: Above r = 3, Schaefer's yearly step can take an unfished stock below nothing.
HIGHEST_R = 3
#: The first, shortest and longest steps along a profile, in the log of the value.
FIRST_STEP, SHORTEST_STEP, LONGEST_STEP = 0.004, 0.001, 0.15
#: A step is lengthened if the profile rises by less than the first, and halved above the second.
GENTLE_RISE, STEEP_RISE = 0.25, 0.6


def half_profile(
    problem: Problem, x: Array, name: str, estimate: float, *, direction: int
) -> list[tuple[float, float]]:
    """Each value and its rise, in steps down (-1) or up (1) from the estimate at x.

    At each step `name` is held, and the other unknowns are fitted again from where they were.
    """
    problem = replace(problem, highest_r=HIGHEST_R)
    rows = []
    least_nll = problem.nll(x)
    distance = 0.0  # from the estimate, on the log scale
    rise = 0.0
    step = FIRST_STEP
    while rise < 2 * PROFILE_RISE and distance < np.log(PROFILE_REACH):
        value = estimate * np.exp(direction * (distance + step))
        if name == "r" and value > HIGHEST_R:
            break
        next_x = problem.descend(x, {name: value})
        next_rise = problem.nll(next_x) - least_nll
        gain = next_rise - rise
        if gain > STEEP_RISE and step > SHORTEST_STEP:  # too far to follow the valley
            step /= 2
            continue
        unbounded = unbounded_estimates(problem, next_x)
        if name in unbounded or "r" in unbounded:
            break  # from here on, the search's limit would shape the profile
        x = next_x
        rise = next_rise
        distance += step
        rows.append((value, rise))
        if gain < GENTLE_RISE:
            step = min(step * 1.5, LONGEST_STEP)
    return rows


def interval_of(profile: pd.DataFrame) -> tuple[float, float]:
    """The values at which a profile has risen by `PROFILE_RISE`, or NaN where it never does."""
    value, rise = profile.to_numpy().T
    inside = np.flatnonzero(rise < PROFILE_RISE)
    # A profile is nearly a parabola, so its root is nearly straight on either side.
    root = np.sqrt(rise.clip(min=0))

    def crossing(inner: int, outer: int) -> float:
        if not 0 <= outer < value.size:
            return np.nan
        pair = [inner, outer]
        return float(np.interp(PROFILE_RISE**0.5, root[pair], value[pair]))

    return crossing(inside[0], inside[0] - 1), crossing(inside[-1], inside[-1] + 1)
