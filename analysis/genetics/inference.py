"""From a noisy match curve to a most likely number of founders, and intervals around it."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import UndefinedError
from analysis.genetics.diversity import Array

#: The most pieces in the spline that smooths a curve. Each needs three points.
PIECES = 6
#: With fewer points than this, they are joined by straight lines and not smoothed.
FEWEST_TO_SMOOTH = 8
#: No point is taken to have a smaller relative error, so that none has an endless weight.
LEAST_ERROR = 1e-3
CUBIC = 3


def smooth_curve(
    females: ArrayLike, probability: ArrayLike, se: ArrayLike, *, replicates: int, seed: int
) -> Array:
    """The curve at every number of females from 1 to the largest, with its Monte Carlo error.

    A cubic spline in log(females) is fitted to log(probability), each point weighted by its
    precision.

    Parameters
    ----------
    females, probability, se
        The columns of `match_probability`, with `females` rising.
    replicates, seed
        The number of refits, and the seed of their noise.

    Returns
    -------
    numpy.ndarray
        Row 0 is the fit. The other `replicates` rows refit the points after adding their own
        noise again, so their scatter is the error of anything read from the curve.
    """
    females = np.asarray(females)
    probability = np.asarray(probability)
    se = np.asarray(se)
    seen = probability > 0
    if not seen.any():
        raise UndefinedError("No simulated sample matched the observed one, for any founders.")
    log_females = np.log(females[seen])
    log_probability = np.log(probability[seen])
    error = np.maximum(se[seen] / probability[seen], LEAST_ERROR)  # that of the logarithm
    noise = np.random.default_rng(seed).normal(size=(log_females.size, replicates + 1))
    noise[:, 0] = 0
    noisy = log_probability[:, None] + error[:, None] * noise  # a column for each curve

    grid = np.log(np.arange(1, females.max() + 1))
    # Beyond the matches seen, the curve is zero.
    inside = (grid >= log_females[0]) & (grid <= log_females[-1])
    curves = np.zeros((replicates + 1, grid.size))
    if log_females.size < FEWEST_TO_SMOOTH:
        joined = [np.interp(grid[inside], log_females, column) for column in noisy.T]
        curves[:, inside] = np.exp(joined)
    else:
        smooth = _weighted_spline(log_females, noisy, error, at=grid[inside])
        curves[:, inside] = np.exp(smooth.T).clip(max=1)
    return curves


def _weighted_spline(x: Array, y: Array, error: Array, *, at: Array) -> Array:
    """The values `at` some points of a cubic spline fitted to each column of `y`.

    A cubic spline is a cubic, plus a further cubic term that sets in at each join. So it is fitted
    by weighted linear regression.
    """
    pieces = min(PIECES, x.size // 3)
    joins = np.quantile(x, np.linspace(0, 1, pieces + 1))[1:-1]

    def terms(points: Array) -> Array:
        column = points[:, None]
        powers = (column - x.mean()) ** np.arange(CUBIC + 1)
        past_each_join = np.maximum(column - joins, 0) ** CUBIC
        return np.hstack([powers, past_each_join])

    coefficients = np.linalg.lstsq(terms(x) / error[:, None], y / error[:, None], rcond=None)[0]
    return terms(at) @ coefficients


def highest_density_interval(curve: ArrayLike, level: float) -> tuple[int, int]:
    """The shortest range of females that holds `level` of a curve over 1, 2, 3, ... females.

    Of equally short ranges, it is the one that holds most.

    >>> highest_density_interval([1, 2, 10, 6, 1], 0.75)
    (3, 4)
    """
    mass_up_to = np.concatenate([[0], np.cumsum(curve)])  # by number of females, from 0
    wanted = level * mass_up_to[-1] * (1 - 1e-12)  # a trifle less, to allow for round-off
    # For each range that starts just above 0, 1, 2, ... females: where it first holds enough.
    ends = np.searchsorted(mass_up_to, mass_up_to[:-1] + wanted)
    starts = np.flatnonzero(ends < mass_up_to.size)  # the others never do
    widths = ends[starts] - starts
    shortest = starts[widths == widths.min()]
    held = mass_up_to[ends[shortest]] - mass_up_to[shortest]
    best = shortest[held.argmax()]
    return int(best) + 1, int(ends[best])
