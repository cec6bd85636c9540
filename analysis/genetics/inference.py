"""From a noisy match curve to a most likely number of founders, and intervals around it."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline

from analysis.errors import UndefinedError
from analysis.genetics.diversity import Array

#: The most pieces in the spline that smooths a curve. Each needs three points.
PIECES = 6


def smooth_curve(
    females: ArrayLike, probability: ArrayLike, se: ArrayLike, *, replicates: int, seed: int
) -> Array:
    """The curve at every number of females from 1 to the largest, with its Monte Carlo error.

    A cubic spline in log(females) is fitted to log(probability), each point weighted by its
    precision. Row 0 is the fit. The other `replicates` rows refit the points after adding their
    own noise again, so their scatter is the error of anything read from the curve.
    """
    females, probability, se = np.asarray(females), np.asarray(probability), np.asarray(se)
    seen = probability > 0
    if not seen.any():
        raise UndefinedError("No simulated sample matched the observed one, for any founders.")
    x, y = np.log(females[seen]), np.log(probability[seen])
    error = np.maximum(se[seen] / probability[seen], 1e-3)
    noise = np.random.default_rng(seed).normal(size=(x.size, replicates + 1))
    noise[:, 0] = 0
    values = y[:, None] + error[:, None] * noise

    grid = np.log(np.arange(1, females.max() + 1))
    inside = (grid >= x[0]) & (grid <= x[-1])  # beyond the matches seen, the curve is zero
    curves = np.zeros((replicates + 1, grid.size))
    if x.size < 8:  # too few points to smooth: join them
        curves[:, inside] = np.exp([np.interp(grid[inside], x, column) for column in values.T])
        return curves
    knots = np.pad(np.quantile(x, np.linspace(0, 1, min(PIECES, x.size // 3) + 1)), 3, mode="edge")
    design = BSpline.design_matrix(x, knots, 3).toarray()
    fit = np.linalg.lstsq(design / error[:, None], values / error[:, None], rcond=None)[0]
    curves[:, inside] = np.exp(BSpline(knots, fit, 3)(grid[inside]).T).clip(max=1)
    return curves


def highest_density_interval(curve: ArrayLike, level: float) -> tuple[int, int]:
    """The shortest range of females that holds `level` of a curve over 1, 2, 3, ... females.

    Of equally short ranges, it is the one that holds most.

    >>> highest_density_interval([1, 2, 10, 6, 1], 0.75)
    (3, 4)
    """
    mass = np.concatenate([[0], np.cumsum(curve)])
    ends = np.searchsorted(mass, mass[:-1] + level * mass[-1] * (1 - 1e-12))
    starts = np.flatnonzero(ends < mass.size)
    widths = ends[starts] - starts
    starts = starts[widths == widths.min()]
    best = starts[(mass[ends[starts]] - mass[starts]).argmax()]
    return int(best) + 1, int(ends[best])
