"""The statistical catch-at-age model itself: from its parameters to catches and survey values.

It is called separable because F is a level for each year times a selectivity for each age.

Every parameter is a logarithm. Each quantity is computed together with its *slopes*: its exact
derivatives against all the parameters, which lie along one more axis, the last. The chain rule
gives them a line at a time, beside the line that they belong to.
"""

from typing import NamedTuple

import numpy as np

from analysis.advice.cohorts import CatchAtAge
from analysis.advice.indices import Indices
from analysis.fishery.arrays import Array
from analysis.fishery.cohort import baranov
from analysis.fishery.year import a_year_on

#: The search starts from this F, at every age and in every year.
FIRST_GUESS_OF_F = 0.3


class State(NamedTuple):
    """The stock by year and age, with slopes. The last row is the year after the last catch."""

    numbers: Array
    f: Array
    log_number_slopes: Array
    log_f_slopes: Array


class _SurveyCells(NamedTuple):
    """Each survey value is a sum over cells of the table by year and age. These are the cells."""

    value: Array  # the position of the survey value that the cell is a part of
    row: Array
    column: Array
    per_fish: Array
    timing: Array


class Model:
    """The parameters of a stock, and the logs of the observations that they are to explain.

    `indices` has the surveys, placed on the years of `data` and on one year more.
    """

    def __init__(self, data: CatchAtAge, indices: Indices, flat_from: int) -> None:
        self.data = data
        self.indices = indices
        self.is_caught = data.catch > 0
        self.is_fished = self.is_caught.any(axis=0)
        self._m = indices.data.natural_mortality
        years = data.years
        ages = data.ages

        # Lay the parameters out in one row. Each attribute has the positions of one kind.
        self.names: list[str] = []
        has_own_selectivity = self.is_fished & (ages < flat_from)
        self.level = self._add([f"F in {year}" for year in years])
        self.selectivity = self._add([f"selectivity at age {a}" for a in ages[has_own_selectivity]])
        self.recruits = self._add([f"the recruits of {year}" for year in indices.data.years])
        self._first_year = self._add([f"the fish of age {a} in {years[0]}" for a in ages[1:]])
        self.log_q = self._add([f"the catchability of {s.name}" for s in indices.used])

        # Log F is a sum of two parameters, so its slopes are ones and zeros, and never change.
        # The extra year has no catches to tell its F, and keeps that of the year before.
        self._log_f_slopes = np.zeros((years.size + 1, ages.size, len(self.names)))
        for row, position in enumerate([*self.level, self.level[-1]]):
            self._log_f_slopes[row, :, position] = 1
        self._log_f_slopes[:, has_own_selectivity, self.selectivity] = 1

        series = indices.series
        self._cells = _survey_cells(indices)
        self._series_of_value = np.repeat(np.arange(len(series)), [s.rows.size for s in series])
        log_catch = np.log(data.catch[self.is_caught])
        #: The catches, year by year, and then each series of each survey.
        self.observed = np.concatenate([log_catch, *(s.log_index for s in series)])

    def _add(self, names: list[str]) -> Array:
        first = len(self.names)
        self.names += names
        return np.arange(first, len(self.names))

    def state(self, x: Array) -> State:
        """Run the stock forwards from its first year, at the parameters `x`."""
        f = np.exp(self._log_f_slopes @ x) * self.is_fished
        z = f + self._m
        z_slopes = f[..., None] * self._log_f_slopes

        numbers = np.zeros(f.shape)
        slopes = np.zeros(z_slopes.shape)  # of log numbers
        rows = np.arange(len(numbers))
        numbers[:, 0] = np.exp(x[self.recruits])
        slopes[rows, 0, self.recruits] = 1
        numbers[0, 1:] = np.exp(x[self._first_year])
        slopes[0, 1:, self._first_year] = np.eye(self._first_year.size)

        for year in rows[:-1]:
            older = a_year_on(numbers[year], z[year], plus_group=self.data.plus_group)
            numbers[year + 1, 1:] = older[1:]
            survivor_slopes = slopes[year] - z_slopes[year]
            slopes[year + 1, 1:] = survivor_slopes[:-1]
            if self.data.plus_group:  # a sum's log has the slopes of its parts, in their shares
                staying = numbers[year, -1] * np.exp(-z[year, -1])
                share_staying = staying / older[-1] if staying else 0
                slopes[year + 1, -1] += share_staying * (survivor_slopes[-1] - survivor_slopes[-2])
        return State(numbers, f, slopes, self._log_f_slopes)

    def predict(self, x: Array) -> tuple[Array, Array]:
        """The model's value for each of `observed`, and the slopes of those values."""
        state = self.state(x)
        catch, catch_slopes = self._log_catches(state)
        index, index_slopes = self._log_indices(state, x)
        return np.concatenate([catch, index]), np.vstack([catch_slopes, index_slopes])

    def _log_catches(self, state: State) -> tuple[Array, Array]:
        """By Baranov's equation, log C = log N + log F - log Z + log(1 - exp(-Z))."""
        cells = np.nonzero(self.is_caught)
        f = state.f[cells]
        m = self._m[cells]
        z = f + m
        log_catch = np.log(state.numbers[cells] * baranov(f, m))

        against_log_f = 1 - f / z + f * np.exp(-z) / -np.expm1(-z)
        through_f = against_log_f[:, None] * state.log_f_slopes[cells]
        return log_catch, state.log_number_slopes[cells] + through_f

    def _log_indices(self, state: State, x: Array) -> tuple[Array, Array]:
        """A survey value is q times the fish of its ages that are alive at its time of year."""
        cells = self._cells
        at = (cells.row, cells.column)
        f = state.f[at]
        alive = state.numbers[at] * np.exp(-cells.timing * (f + self._m[at]))
        counted = alive * cells.per_fish
        total = np.bincount(cells.value, weights=counted)
        log_q = self.log_q[self._series_of_value]

        through_f = (cells.timing * f)[:, None] * state.log_f_slopes[at]
        share = counted / total[cells.value]
        parts = share[:, None] * (state.log_number_slopes[at] - through_f)
        first_cells = np.searchsorted(cells.value, np.arange(total.size))
        slopes = np.add.reduceat(parts, first_cells)
        slopes[np.arange(total.size), log_q] = 1
        return x[log_q] + np.log(total), slopes

    def first_guess(self) -> Array:
        """Parameters that give catches and survey values of about the right size."""
        x = np.zeros(len(self.names))
        x[self.level] = np.log(FIRST_GUESS_OF_F)

        # Every cohort starts alike, and just large enough to give the mean catch.
        m = self.data.natural_mortality.mean(axis=0)
        z = m + FIRST_GUESS_OF_F * self.is_fished
        log_survivorship = z - z.cumsum()
        per_recruit = np.exp(log_survivorship) * baranov(np.array(FIRST_GUESS_OF_F), m)
        log_recruits = np.log(
            self.data.catch.mean(axis=0).sum() / per_recruit[self.is_fished].sum()
        )
        x[self.recruits] = log_recruits
        x[self._first_year] = log_recruits + log_survivorship[1:]

        predicted, _ = self.predict(x)
        survey_misfit = (self.observed - predicted)[self.is_caught.sum() :]
        for series, position in enumerate(self.log_q):
            x[position] = survey_misfit[self._series_of_value == series].mean()
        return x


def _survey_cells(indices: Indices) -> _SurveyCells:
    parts = []
    values_so_far = 0
    for series in indices.series:
        value, nth_age = np.nonzero(series.per_fish)
        column = np.flatnonzero(series.ages)[nth_age]
        timing = np.full(value.size, series.timing)
        per_fish = series.per_fish[value, nth_age]
        parts.append((values_so_far + value, series.rows[value], column, per_fish, timing))
        values_so_far += series.rows.size
    return _SurveyCells(*map(np.concatenate, zip(*parts, strict=True)))
