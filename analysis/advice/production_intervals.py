"""The 95% intervals of a production model: from refits to resampled residuals, and for sigma.

Each index resamples its own residuals, widened for the parameters that were fitted. If over 2.5% of
the refits end at a limit, that end of the interval is open: 0 below, and undefined above. The
interval of sigma comes from chi-squared, since refits would place it too low.
"""

import numpy as np
import pandas as pd

from analysis.advice.surplus import Problem
from analysis.fishery.arrays import Array

WHAT_INTERVALS_LEAVE_OUT = (
    "The intervals measure only the scatter of the index. They take growth and the catches as "
    "exact, so the real uncertainty is larger."
)
#: The same, to stand beside each interval in a table.
TAKES_GROWTH_AS_EXACT = "The interval takes growth as exact, so the real uncertainty is larger."


def resampled_indices(problem: Problem, x: Array, *, draws: int, seed: int) -> Array:
    """A row of log indices for each draw: the fit at x, plus residuals drawn with replacement.

    Each series draws from its own residuals, so that a noisy one stays noisy. They are widened by
    the root of n / (n - parameters), since a fit flatters them.
    """
    residuals = problem.index_residuals(x)
    fitted_log_index = problem.log_index - residuals
    widened = residuals * np.sqrt(residuals.size / problem.degrees_of_freedom)

    random = np.random.default_rng(seed)
    noise = []
    for series in problem.series:
        own = widened[series.rows]
        picks = random.integers(own.size, size=(draws, own.size), dtype=np.int32)
        noise.append(own[picks])
    return fitted_log_index + np.hstack(noise)


def percentile_interval(drawn: pd.Series, at_limit: Array, estimate: float) -> Array:
    """The ends of the middle 95% of the refits.

    A refit that ran to a limit could lie anywhere further out, so it counts as zero or infinity.
    """
    furthest = np.where(drawn > estimate, np.inf, 0)
    placed = np.where(at_limit, furthest, drawn)
    return np.quantile(placed, [0.025, 0.975], method="nearest")


def sigma_interval(problem: Problem, sigma: float) -> Array:
    r"""The ends of the 95% interval of sigma, the SD of the log index about the true biomass.

    Parameters
    ----------
    problem
        The data, which have n index values and are fitted with p parameters.
    sigma
        The SD of the residuals at the best fit.

    Notes
    -----
    A fit bends towards its data, so its residuals are smaller than the errors. A refit's are
    too, and the middle 95% of the refits would lie too low. But for normal errors the sum of
    squares, Q, has a known distribution, which allows for that:

    .. math:: Q / \sigma^2 \sim \chi^2_{n - p}

    This is exact for a linear model, and near enough where a fit is nearly linear.
    """
    from scipy.special import chdtri

    squares = problem.seen.size * sigma**2
    # The values that chi-squared exceeds with these chances: a large one, and then a small one.
    chi_squared = chdtri(problem.degrees_of_freedom, [0.025, 0.975])
    return np.sqrt(squares / chi_squared)
