"""Two numerical tools that the fits to catch data share."""

from collections.abc import Callable

import numpy as np

from analysis.fishery.arrays import Array

#: The step of a central difference. It balances the formula's error against round-off.
DIFFERENCE_STEP = 1e-5
#: MINPACK's steps are in proportion to each unknown, so they vanish near zero. The unknowns are
#: therefore shifted to start from this value.
SHIFTED_START = 10


def slopes(function: Callable[[Array], Array], x: Array) -> Array:
    """The Jacobian at `x` by central differences: a row for each result, a column for each unknown.

    `function` is called once, with a row for each point at which it is needed.
    """
    steps = DIFFERENCE_STEP * np.eye(x.size)
    points = np.concatenate([x + steps, x - steps])
    above, below = np.split(function(points), 2)
    return (above - below).T / (2 * DIFFERENCE_STEP)


def levenberg_marquardt(
    residuals: Callable[[Array], Array], start: Array, *, noise: float = 0
) -> Array:
    """The unknowns, downhill of `start`, that give the least sum of squared residuals.

    `noise` is the relative error of the residuals, if that is more than round-off.
    """
    from scipy.optimize import leastsq

    shift = SHIFTED_START - start
    found = leastsq(
        lambda shifted: residuals(shifted - shift),
        start + shift,
        ftol=1e-12,
        xtol=1e-10,
        factor=0.1,  # a short first step
        epsfcn=noise,
        full_output=True,  # or else it warns of a search that stops early
    )
    return found[0] - shift
