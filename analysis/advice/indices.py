"""Surveys, and how well the cohorts of an analysis follow them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.advice.cohorts import CatchAtAge
from analysis.errors import InputError, unknown_name
from analysis.fishery.arrays import Array, checked

#: What an index can be in proportion to: the fish, their weight, or the weight of the spawners.
MEASURES = ("numbers", "biomass", "ssb")


@dataclass(frozen=True, init=False)
class Survey:
    """One series that follows the fish of an age, or of a range of ages.

    Parameters
    ----------
    years, index
        Each year and its index, in any unit. A year whose index is NaN or zero is left out.
    ages
        An age, a first and a last, or None for all.
    timing
        The share of the year gone when the fish are counted.
    name
        What notes and tables call the series.
    measure
        What the index follows: "numbers" of fish, their "biomass", or the "ssb" among them.
    part_of
        The survey that this series is one age of. The series of one survey share an SD in a
        catch-at-age model. By default a series stands alone.
    """

    name: str
    years: Array
    index: Array
    ages: tuple[float, float]
    timing: float
    measure: str = "numbers"
    part_of: str = ""

    def __init__(
        self,
        *,
        years: ArrayLike,
        index: ArrayLike,
        ages: float | tuple[float, float] | None = None,
        timing: float = 0.0,
        name: str = "survey",
        measure: str = "numbers",
        part_of: str = "",
    ) -> None:
        if measure not in MEASURES:
            raise unknown_name("measure", measure, MEASURES)
        when = checked("years", years)
        values = np.asarray(index, dtype=float)
        if when.ndim != 1 or values.shape != when.shape:
            raise InputError(f"{name} has {values.size} values for {when.size} years.")
        seen = ~np.isnan(values) & (values != 0)
        vars(self).update(  # the class is frozen, so its fields cannot be assigned as usual
            name=name,
            years=when[seen].astype(int),
            index=checked(f"The index of {name}", values[seen], above=0),
            ages=(0, np.inf) if ages is None else tuple(np.broadcast_to(ages, 2).tolist()),
            timing=float(checked("timing", timing, at_least=0, at_most=1)),
            measure=measure,
            part_of=part_of or name,
        )

    def during(self, first_year: int, last_year: int) -> Self:
        """Only the values of these years."""
        kept = (self.years >= first_year) & (self.years <= last_year)
        return replace(self, years=self.years[kept], index=self.index[kept])


class _Series(NamedTuple):
    """A survey's values, and where they fall in the table of catch at age."""

    rows: Array  # the position of each year
    ages: Array  # True for each age that the survey counts
    log_index: Array
    timing: float
    per_fish: Array  # what one fish adds to the index, for each of those years and ages


def _placed(survey: Survey, data: CatchAtAge) -> _Series:
    """The survey's values in the years of the catch."""
    first_age, last_age = survey.ages
    ages = (data.ages >= first_age) & (data.ages <= last_age)
    shared = np.isin(survey.years, data.years)
    rows = survey.years[shared] - data.years[0]

    cells = np.ix_(rows, ages)
    per_fish = np.ones((rows.size, ages.sum()))
    if survey.measure != "numbers":
        per_fish *= data.stock_weight[cells]
    if survey.measure == "ssb":
        per_fish *= data.maturity[cells]
    return _Series(rows, ages, np.log(survey.index[shared]), survey.timing, per_fish)


class SurveyFit(NamedTuple):
    """One series' log residuals, and the log q and power that make them least."""

    residuals: Array
    log_q: Array
    power: Array


class Indices:
    r"""The survey values that a catch at age can be compared with.

    Notes
    -----
    A survey at the time t of the year counts the fish of its ages that are still alive:

    .. math:: I_y = q \Big(\sum_a w_{y,a} N_{y,a} e^{-t Z_{y,a}}\Big)^b e^{\varepsilon_y}

    For an index of numbers, w is 1. For one of biomass it is the stock weight, and for one of SSB
    it is the stock weight times the maturity.

    The power b is 1 unless `power` is set. On the log scale this is a straight line, so q and b
    come from a linear regression, and need no search.
    """

    def __init__(self, data: CatchAtAge, surveys: Sequence[Survey], *, power: bool) -> None:
        self.data = data
        self.power = power
        self.used: list[Survey] = []
        self.notes: list[str] = []
        self.series: list[_Series] = []
        self._unknowns_each = 2 if power else 1
        for survey in surveys:
            series = _placed(survey, data)
            fault = self._fault(survey, series)
            if fault:
                self.notes.append(f"{survey.name} is left out: {fault}.")
            else:
                self.used.append(survey)
                self.series.append(series)

        first_year = data.years[0]
        last_year = data.years[-1]
        if any((survey.years < first_year).any() for survey in surveys):
            self.notes.append(f"Survey values before {first_year}, the first catch, are unused.")
        if any((survey.years > last_year).any() for survey in surveys):
            self.notes.append(f"Survey values after {last_year}, the last catch, are unused.")
        self.count = sum(series.rows.size for series in self.series)
        self.unknowns = len(self.used) * self._unknowns_each

    def _fault(self, survey: Survey, series: _Series) -> str:
        """Why a survey cannot be compared with the cohorts, or "" if it can."""
        first_age, last_age = survey.ages
        # Only a survey that runs to the oldest age may start below the youngest.
        starts_too_young = first_age < self.data.ages[0] <= last_age < self.data.ages[-1]
        if not series.ages.any() or starts_too_young:
            return "the catches lack its ages"
        if series.rows.size <= self._unknowns_each:
            return "it shares too few years"
        if not series.per_fish.any(axis=1).all():
            return f"its ages have no {survey.measure} in some of its years"
        return ""

    @property
    def tell_ages_apart(self) -> bool:
        """Whether any series is of a single age."""
        return any(series.ages.sum() == 1 for series in self.series)

    @property
    def years_back(self) -> int:
        """How many of the last years the comparison needs."""
        first_row = min(int(series.rows.min()) for series in self.series)
        return self.data.years.size - first_row

    def cohorts_seen(self) -> Array:
        """True for each age of the last year whose cohort has been surveyed."""
        seen = np.zeros(self.data.ages.size, dtype=bool)
        for series in self.series:
            years_since = self.data.years.size - 1 - series.rows
            column_then = np.flatnonzero(series.ages)
            column_now = column_then[:, None] + years_since
            seen[column_now[column_now < seen.size]] = True
        return seen

    def compare(self, numbers: Array, f: Array) -> list[SurveyFit]:
        """The fit of each series to numbers and F, which may cover only the last years."""
        years_skipped = self.data.years.size - numbers.shape[-2]
        fits = []
        for series in self.series:
            # A column of rows and a row of columns pick out a table of years × ages.
            rows = series.rows[:, None]
            columns = np.flatnonzero(series.ages)
            at_start = numbers[..., rows - years_skipped, columns]
            fishing = f[..., rows - years_skipped, columns]
            natural = self.data.natural_mortality[rows, columns]
            alive = at_start * np.exp(-series.timing * (fishing + natural))
            counted = (alive * series.per_fish).sum(axis=-1)
            fits.append(self._regress(series.log_index, np.log(counted)))
        return fits

    def _regress(self, log_index: Array, log_numbers: Array) -> SurveyFit:
        """The least-squares line of log index on log numbers. Its slope is the power."""
        if self.power:
            centred = log_numbers - log_numbers.mean(axis=-1, keepdims=True)
            slope = (centred @ log_index) / (centred**2).sum(axis=-1)
            power = slope[..., None]
        else:
            power = np.ones((*log_numbers.shape[:-1], 1))
        log_q = (log_index - power * log_numbers).mean(axis=-1, keepdims=True)
        residuals = log_index - log_q - power * log_numbers
        return SurveyFit(residuals, log_q[..., 0], power[..., 0])

    def residuals(self, numbers: Array, f: Array) -> Array:
        """Every log residual, along the last axis."""
        return np.concatenate([fit.residuals for fit in self.compare(numbers, f)], axis=-1)
