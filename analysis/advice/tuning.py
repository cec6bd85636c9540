"""Choose the last year's F so that the cohorts follow the surveys."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from analysis.advice.indices import Indices
from analysis.advice.indices import Survey as Survey
from analysis.advice.least_squares import slopes
from analysis.advice.terminal import HIGHEST_F, LOWEST_F, Cohorts
from analysis.errors import UndefinedError
from analysis.fishery.arrays import Array

#: An F whose log has a larger standard error is unknown to a factor of 7 either way.
LOOSEST = 1.0
#: A search starts at least this far inside its limits, in log F.
START_MARGIN = 0.1
#: A log F that ends this near a limit has run into it.
NEAR_LIMIT = 0.05
#: How far a log F may move where it has no natural limit: a factor of about 20,000.
FAR = 10


class UnsettledError(UndefinedError):
    """The surveys cannot settle some unknowns. `unsettled` is True for each of those."""

    unsettled: Array


@dataclass(frozen=True)
class Tuned:
    """The best unknowns `x`, their covariance, and the function that makes F at age of them.

    If each age was tuned, `assumed` is True for the ages whose F comes from the years before.
    If one level was tuned, it is None.
    """

    x: Array
    covariance: Array
    degrees_of_freedom: int
    terminal_f: Callable[[Array], Array]
    assumed: Array | None = None


def tune_level(cohorts: Cohorts, indices: Indices, pattern: Array | None) -> Tuned:
    """Tune one unknown: the log level of a given selectivity, or with None, of the recent one."""

    def terminal_f(x: Array) -> Array:
        return cohorts.with_pattern(np.exp(x[..., 0]), pattern)

    log_peak = np.log(_peak(pattern))
    return _fit(
        cohorts,
        indices,
        terminal_f,
        start=np.log(_rough_level(cohorts, indices, pattern)),
        lowest=np.log([LOWEST_F]) - log_peak,
        highest=np.log([HIGHEST_F]) - log_peak,
    )


def tune_each_age(cohorts: Cohorts, indices: Indices) -> Tuned:
    """Tune an unknown log F for each surveyed cohort.

    The two oldest ages share one F, as do any older than the oldest surveyed cohort. A younger
    cohort that no survey has seen takes its recent mean F.
    """
    return _tune_ages(cohorts, indices, _surveyed(indices))


def tune_settled_ages(cohorts: Cohorts, indices: Indices) -> tuple[Tuned, list[int]]:
    """Tune each age that the surveys can settle. Also returns the ages that they cannot.

    An unsettled age is treated as if no survey had seen its cohort, and the rest are tuned again.
    So an old cohort that was last surveyed long ago does not cost the young ones their tuning.
    """
    surveyed = _surveyed(indices)
    has_unknown = surveyed.copy()
    while True:  # each round ends the search, or leaves fewer unknowns
        try:
            tuned = _tune_ages(cohorts, indices, has_unknown)
        except UnsettledError as error:
            if error.unsettled.all() or not indices.tell_ages_apart:
                raise
            has_unknown[np.flatnonzero(has_unknown)[error.unsettled]] = False
        else:
            return tuned, cohorts.data.ages[surveyed & ~has_unknown].tolist()


def _surveyed(indices: Indices) -> Array:
    """True for each age of the last year that could have an unknown of its own."""
    surveyed = indices.cohorts_seen()
    if surveyed[-1]:  # the age before it carries the F that they share
        surveyed[-2] = True
        surveyed[-1] = False
    return surveyed


def _tune_ages(cohorts: Cohorts, indices: Indices, has_unknown: Array) -> Tuned:
    """Tune these ages. The oldest of them gives its F to all older ages."""
    ages = cohorts.data.ages
    free = np.flatnonzero(has_unknown)
    if not free.size or cohorts.uncaught[free[-1] :].any():
        raise UndefinedError("No survey has seen the older cohorts of the last year.")
    oldest_free_age = ages[free[-1]]
    is_tuned = has_unknown | (ages > oldest_free_age)
    # Each age takes the first unknown at or above it, and the ages past the last take that one.
    unknown_of_age = np.searchsorted(free, np.arange(ages.size)).clip(max=free.size - 1)

    def terminal_f(x: Array) -> Array:
        f = np.exp(x[..., unknown_of_age])
        return cohorts.completed(np.where(is_tuned, f, np.nan))

    rough_f = cohorts.with_pattern(_rough_level(cohorts, indices, None), None)[0]
    start = np.log(rough_f[free])
    # With no catch, F is only a stand-in for the cohort's size, so its limits go by the start.
    lowest = np.minimum(start, 0) - FAR
    highest = np.where(cohorts.uncaught[free], start + FAR, np.log(HIGHEST_F))
    names = [str(age) for age in ages[free]]
    names[-1] = f"{oldest_free_age}-{ages[-1]}"
    tuned = _fit(
        cohorts, indices, terminal_f, start=start, lowest=lowest, highest=highest, names=names
    )
    return replace(tuned, assumed=~is_tuned)


def _peak(pattern: Array | None) -> float:
    """The highest selectivity. The recent pattern, None, is taken to peak at 1."""
    return 1 if pattern is None else pattern.max()


def _rough_level(cohorts: Cohorts, indices: Indices, pattern: Array | None) -> Array:
    """The best of a ladder of levels for the terminal F, as an array of one."""
    levels = np.geomspace(0.01, 3, 18) / _peak(pattern)
    numbers, f = cohorts.run(cohorts.with_pattern(levels, pattern), indices.years_back)
    squares = (indices.residuals(numbers, f) ** 2).sum(axis=-1)
    return np.array([levels[squares.argmin()]])


def _fit(
    cohorts: Cohorts,
    indices: Indices,
    terminal_f: Callable[[Array], Array],
    *,
    start: Array,
    lowest: Array,
    highest: Array,
    names: Sequence[str] = (),
) -> Tuned:
    """Fit the unknowns of `terminal_f` by least squares. `names` gives the ages of each."""
    from scipy.optimize import least_squares

    unknowns = indices.unknowns + start.size
    degrees_of_freedom = indices.count - unknowns
    if degrees_of_freedom < 1:
        raise UndefinedError(f"{indices.count} survey values cannot settle {unknowns} unknowns.")

    def residuals(x: Array) -> Array:
        numbers, f = cohorts.run(terminal_f(x), indices.years_back)
        return indices.residuals(numbers, f)

    fit = least_squares(
        residuals,
        start.clip(lowest + START_MARGIN, highest - START_MARGIN),
        jac=lambda x: slopes(residuals, x),
        bounds=(lowest, highest),
        ftol=1e-13,
        gtol=1e-12,
    )
    sum_of_squares = 2 * fit.cost  # scipy's cost is half of it
    covariance = _covariance(fit.jac, variance=sum_of_squares / degrees_of_freedom)

    _refuse_any(fit.x > highest - NEAR_LIMIT, names, f"runs up to {HIGHEST_F:g} and beyond")
    _refuse_any(fit.x < lowest + NEAR_LIMIT, names, "runs down to nothing")
    _refuse_any(np.diag(covariance) > LOOSEST**2, names, "could be many times higher or lower")
    return Tuned(fit.x, covariance, degrees_of_freedom, terminal_f)


def _covariance(jacobian: Array, *, variance: float) -> Array:
    """The residuals' variance times the inverse of JᵀJ, by singular value decomposition."""
    _, singular_values, directions = np.linalg.svd(jacobian, full_matrices=False)
    spread = directions.T / np.maximum(singular_values, 1e-12)
    # The floor keeps a perfect fit from hiding an unknown that has no effect on it.
    return spread @ spread.T * max(variance, 1e-14)


def _refuse_any(unsettled: Array, names: Sequence[str], symptom: str) -> None:
    """Raise an error that names the ages of the unknowns marked `unsettled`, if there are any."""
    if not unsettled.any():
        return
    where = ""
    if names:
        where = " at ages " + ", ".join(compress(names, unsettled))
    error = UnsettledError(f"The surveys cannot settle the terminal F{where}: it {symptom}.")
    error.unsettled = unsettled
    raise error
