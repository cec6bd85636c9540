r"""Maximum likelihood for observations whose logs have normal errors, with an SD for each group.

With residuals :math:`r_i` on the log scale, the negative log-likelihood is

.. math:: \sum_i \Big(\log \sigma_i + \tfrac{1}{2} \log 2\pi + \frac{r_i^2}{2 \sigma_i^2}\Big)

It is the likelihood of the logs, constants included. So the model's value is each observation's
median, and there is no bias correction.

For given parameters, a group's best SD is the root mean square of its residuals. For given SDs, the
best parameters are those of weighted least squares. The search takes turns at the two.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analysis.fishery.arrays import Array

#: No SD is taken to be less than this. At zero, the likelihood would have no upper limit.
LEAST_SIGMA = 0.01
#: The search has converged when a whole step would gain less than this in log-likelihood.
TOLERANCE = 1e-13
MOST_STEPS = 1000
#: No step changes a parameter by more than this, so that a poor start does not overflow.
LONGEST_STEP = 1.0
#: A step that fails is tried again with more damping, which shortens it and turns it downhill.
FIRST_DAMPING = 1e-3
MOST_DAMPING = 1e12
#: This is added to the curvature, so that a parameter with none gets a huge variance, and no error.
LEAST_CURVATURE = 1e-8

Predict = Callable[[Array], tuple[Array, Array]]


class Point(NamedTuple):
    """Some parameters, and how well they fit."""

    x: Array
    residuals: Array
    slopes: Array  # of each prediction (rows) against each parameter (columns)
    sigma: Array  # for each observation
    negative_log_likelihood: float

    @property
    def gradient(self) -> Array:
        """The slopes of the negative log-likelihood."""
        return -self.slopes.T @ (self.residuals / self.sigma**2)

    @property
    def curvature(self) -> Array:
        """Its Hessian as Gauss and Newton approximate it, which is also the expected one."""
        weighted = self.slopes / self.sigma[:, None]
        return weighted.T @ weighted + LEAST_CURVATURE * np.eye(self.x.size)

    @property
    def whole_step(self) -> Array:
        """The step to the lowest point, if the predictions were straight lines."""
        return -np.linalg.solve(self.curvature, self.gradient)


def evaluate(predict: Predict, observed: Array, group: Array, x: Array) -> Point:
    """The fit at `x`, with the best SD for each group. `group` numbers each observation's."""
    with np.errstate(all="ignore"):  # a step too far gives NaN, and is then not taken
        predicted, slopes = predict(x)
        residuals = observed - predicted
        mean_square = np.bincount(group, weights=residuals**2) / np.bincount(group)
        sigma = np.maximum(np.sqrt(mean_square), LEAST_SIGMA)[group]
        terms = np.log(sigma) + np.log(2 * np.pi) / 2 + residuals**2 / (2 * sigma**2)
    score = float(terms.sum()) if np.isfinite(slopes).all() else np.nan
    return Point(x, residuals, slopes, sigma, score)


def maximise(predict: Predict, observed: Array, group: Array, start: Array) -> Point:
    """The best fit that is uphill of `start`, by the method of Levenberg and Marquardt.

    `predict` gives the model's value for each observation, and the slopes of those values.
    """
    point = evaluate(predict, observed, group, start)
    damping = FIRST_DAMPING
    for _ in range(MOST_STEPS):
        gradient = point.gradient
        step = -np.linalg.solve(point.curvature + damping * np.eye(start.size), gradient)
        expected_gain = -gradient @ step / 2
        if expected_gain < TOLERANCE or damping > MOST_DAMPING:
            break
        step /= max(1, abs(step).max() / LONGEST_STEP)
        trial = evaluate(predict, observed, group, point.x + step)
        if trial.negative_log_likelihood < point.negative_log_likelihood:
            point = trial
            damping /= 10
        else:
            damping = max(10 * damping, FIRST_DAMPING)
    return point
