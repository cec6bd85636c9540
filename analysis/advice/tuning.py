"""Choose the last year's F so that the cohorts follow the surveys."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.advice.cohorts import CatchAtAge
from analysis.advice.terminal import HIGHEST_F, LOWEST_F, Cohorts
from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import Array, checked

#: An F whose log has a larger standard error is unknown to a factor of 7 either way.
LOOSEST = 1.0


@dataclass(frozen=True, init=False)
class Survey:
    """One series that follows the number of fish at an age, or in a range of ages.

    `ages` is an age, a first and a last, or None for all. `timing` is the share of the year gone
    when the fish are counted. A year whose index is NaN or zero is left out.
    """

    name: str
    years: Array
    index: Array
    ages: tuple[float, float]
    timing: float

    def __init__(
        self,
        *,
        years: ArrayLike,
        index: ArrayLike,
        ages: float | tuple[float, float] | None = None,
        timing: float = 0.0,
        name: str = "survey",
    ) -> None:
        when, values = checked("years", years), np.asarray(index, dtype=float)
        if when.ndim != 1 or values.shape != when.shape:
            raise InputError(f"{name} has {values.size} values for {when.size} years.")
        seen = ~np.isnan(values) & (values != 0)
        vars(self).update(
            name=name,
            years=when[seen].astype(int),
            index=checked(f"The index of {name}", values[seen], above=0),
            ages=(0, np.inf) if ages is None else tuple(np.broadcast_to(ages, 2).tolist()),
            timing=float(checked("timing", timing, at_least=0, at_most=1)),
        )


class Indices:
    """The survey values that a catch at age can be compared with, as one flat list."""

    def __init__(self, data: CatchAtAge, surveys: Sequence[Survey], *, power: bool) -> None:
        self.data, self.power = data, power
        self.used: list[Survey] = []
        self.notes: list[str] = []
        self._parts: list[tuple[Array, Array, Array]] = []  # rows, ages, log index
        late = set()
        for survey in surveys:
            within = np.isin(survey.years, data.years)
            ages = (data.ages >= survey.ages[0]) & (data.ages <= survey.ages[1])
            late |= set(survey.years[survey.years > data.years[-1]].tolist())
            if not ages.any() or survey.ages[0] < data.ages[0] <= survey.ages[1] < data.ages[-1]:
                self.notes.append(f"{survey.name} is left out: the catches lack its ages.")
            elif within.sum() < 2 + power:
                self.notes.append(f"{survey.name} is left out: it shares too few years.")
            else:
                rows = survey.years[within] - data.years[0]
                self.used.append(survey)
                self._parts.append((rows, ages, np.log(survey.index[within])))
        if late:
            self.notes.append(f"Survey values after {data.years[-1]}, the last catch, are unused.")
        self.count = sum(rows.size for rows, _, _ in self._parts)
        self.unknowns = len(self.used) * (1 + power)

    @property
    def years_back(self) -> int:
        """How many of the last years the comparison needs."""
        return self.data.years.size - min(int(rows.min()) for rows, _, _ in self._parts)

    def cohorts_seen(self) -> Array:
        """True for each age of the last year whose cohort has been surveyed."""
        seen = np.zeros(self.data.ages.size, dtype=bool)
        for rows, ages, _ in self._parts:
            now = np.flatnonzero(ages)[:, None] + self.data.years.size - 1 - rows
            seen[now[now < seen.size]] = True
        return seen

    def compare(self, numbers: Array, f: Array) -> list[tuple[Array, Array, Array]]:
        """For each series: its log residuals, and the log q and power that make them least."""
        found, skipped = [], self.data.years.size - numbers.shape[-2]
        for survey, (rows, ages, log_index) in zip(self.used, self._parts, strict=True):
            z = f[..., rows - skipped, :][..., ages] + self.data.natural_mortality[rows][:, ages]
            alive = numbers[..., rows - skipped, :][..., ages] * np.exp(-survey.timing * z)
            log_n = np.log(alive.sum(axis=-1))
            power = np.ones((*log_n.shape[:-1], 1))
            if self.power:
                centred = log_n - log_n.mean(axis=-1, keepdims=True)
                power = ((centred @ log_index) / (centred**2).sum(axis=-1))[..., None]
            log_q = (log_index - power * log_n).mean(axis=-1, keepdims=True)
            found.append((log_index - log_q - power * log_n, log_q[..., 0], power[..., 0]))
        return found

    def residuals(self, numbers: Array, f: Array) -> Array:
        """Every log residual, along the last axis."""
        return np.concatenate([part for part, _, _ in self.compare(numbers, f)], axis=-1)


def slopes(function: Callable[[Array], Array], x: Array) -> Array:
    """The Jacobian by central differences, from one call on a batch."""
    steps = 1e-5 * np.eye(x.size)
    above, below = np.split(function(np.concatenate([x + steps, x - steps])), 2)
    return (above - below).T / 2e-5


@dataclass(frozen=True)
class Tuned:
    """The best unknowns `x`, their covariance, and the function that makes F at age of them."""

    x: Array
    covariance: Array
    degrees_of_freedom: int
    terminal_f: Callable[[Array], Array]


def _fit(
    cohorts: Cohorts,
    indices: Indices,
    terminal_f: Callable[[Array], Array],
    start: Array,
    limits: tuple[Array, Array],
    names: list[str],
) -> Tuned:
    from scipy.optimize import least_squares

    if (freedom := indices.count - indices.unknowns - start.size) < 1:
        raise UndefinedError(
            f"{indices.count} survey values cannot settle {indices.unknowns + start.size} unknowns."
        )

    def residuals(x: Array) -> Array:
        return indices.residuals(*cohorts.run(terminal_f(x), indices.years_back))

    fit = least_squares(
        residuals,
        start.clip(limits[0] + 0.1, limits[1] - 0.1),
        lambda x: slopes(residuals, x),
        bounds=limits,
        ftol=1e-13,
        gtol=1e-12,
    )
    _, sizes, directions = np.linalg.svd(fit.jac, full_matrices=False)
    spread = directions.T / np.maximum(sizes, 1e-12)
    # The floor keeps a perfect fit from hiding an unknown that has no effect on it.
    covariance = spread @ spread.T * max(2 * fit.cost / freedom, 1e-14)
    for trouble, what in (
        (fit.x > limits[1] - 0.05, f"runs up to {HIGHEST_F:g} and beyond"),
        (fit.x < limits[0] + 0.05, "runs down to nothing"),
        (np.diag(covariance) > LOOSEST**2, "could be many times higher or lower"),
    ):
        if trouble.any():
            which = " at ages " + ", ".join(np.array(names)[trouble]) if names else ""
            raise UndefinedError(f"The surveys cannot settle the terminal F{which}: it {what}.")
    return Tuned(fit.x, covariance, freedom, terminal_f)


def _scan(cohorts: Cohorts, indices: Indices, pattern: Array | None) -> Array:
    """The best of a ladder of levels for the terminal F."""
    levels = np.geomspace(0.01, 3, 18) / (1 if pattern is None else pattern.max())
    runs = cohorts.run(cohorts.with_pattern(levels, pattern), indices.years_back)
    return levels[[(indices.residuals(*runs) ** 2).sum(axis=-1).argmin()]]


def tune_level(cohorts: Cohorts, indices: Indices, pattern: Array | None) -> Tuned:
    """One unknown: the level of a given selectivity, or with None, of the recent one."""
    limits = np.log([[LOWEST_F], [HIGHEST_F]]) - np.log(1 if pattern is None else pattern.max())
    return _fit(
        cohorts,
        indices,
        lambda x: cohorts.with_pattern(np.exp(x[..., 0]), pattern),
        np.log(_scan(cohorts, indices, pattern)),
        (limits[0], limits[1]),
        [],
    )


def tune_each_age(cohorts: Cohorts, indices: Indices) -> Tuned:
    """An unknown F for each surveyed cohort.

    The two oldest ages share one F, as do any older than the oldest surveyed cohort. A younger
    cohort that no survey has seen takes its recent mean F.
    """
    ages, seen = cohorts.data.ages, indices.cohorts_seen()
    seen[-2:] = seen[-2:].any(), False
    if not (free := np.flatnonzero(seen)).size or cohorts.uncaught[free[-1] :].any():
        raise UndefinedError("No survey has seen the older cohorts of the last year.")
    source = np.searchsorted(free, np.arange(ages.size)).clip(max=free.size - 1)
    known = seen | (ages > ages[free[-1]])
    start = np.log(cohorts.with_pattern(_scan(cohorts, indices, None), None)[0, free])
    # With no catch, F is only a stand-in for the cohort's size, so its limits go by the start.
    highest = np.where(cohorts.uncaught[free], start + 10, np.log(HIGHEST_F))
    names = [str(age) for age in ages[free]]
    names[-1] = f"{ages[free[-1]]}-{ages[-1]}"
    return _fit(
        cohorts,
        indices,
        lambda x: cohorts.completed(np.where(known, np.exp(x[..., source]), np.nan)),
        start,
        (np.minimum(start, 0) - 10, highest),
        names,
    )
