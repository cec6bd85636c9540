"""Virtual population analysis: numbers and F by year and age, and how they change in hindsight."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.advice.catch_options import EXTREME_F
from analysis.advice.cohorts import CatchAtAge, NumbersAndF
from analysis.advice.indices import Indices, Survey
from analysis.advice.last_year import assumed_f, pattern_at_age, tuned_f
from analysis.advice.least_squares import slopes
from analysis.advice.terminal import RECENT_YEARS, TYPICAL_YEARS, Cohorts
from analysis.advice.trends import (
    TRENDS,
    Row,
    default_fbar,
    fbar_ages,
    rho_rows,
    row_name,
    trends,
    with_peels,
)
from analysis.advice.trends import mohn_rho as mohn_rho  # programs may import it from here
from analysis.advice.tuning import Tuned
from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import Array, checked
from analysis.fishery.year import along

MAX_YEARS, MAX_AGES = 300, 100
#: The largest analysis may have one survey value for each year and age, and the usual five peels.
MAX_SURVEY_VALUES = MAX_YEARS * MAX_AGES
MAX_PEELED_CELLS = 5 * MAX_YEARS * MAX_AGES
#: Stands in for an F of zero, which has no logarithm and cannot divide.
NEARLY_ZERO = 1e-300
#: What the intervals of a tuned analysis leave out.
INTERVALS_LEAVE_OUT = (
    "The 95% intervals take the catches and M as exact, and the survey errors as independent and "
    "of equal size, so the real uncertainty is larger."
)


@dataclass(frozen=True)
class Vpa:
    """A stock's past, rebuilt from its catches. Made by `vpa`."""

    cohorts: Cohorts
    terminal_f: Array
    indices: Indices
    tuned: Tuned | None
    options: dict[str, Any]  # the arguments of `vpa`, as it settled them
    notes: list[str]
    cautions: tuple[str, ...] = ()  # those of the notes that cast doubt on the estimates

    @property
    def data(self) -> CatchAtAge:
        """The catch at age that was used, after any pooling of old ages."""
        return self.cohorts.data

    @cached_property
    def _run(self) -> NumbersAndF:
        return self.cohorts.run(self.terminal_f)

    @property
    def numbers(self) -> Array:
        """Fish at the start of each year (rows), by age (columns)."""
        return self._run.numbers

    @property
    def fishing_mortality(self) -> Array:
        """F by year (rows) and age (columns)."""
        return self._run.f

    def _trends(self, numbers: Array, f: Array) -> dict[str, Array]:
        return trends(self.data, numbers, f, self.options["fbar"])

    @property
    def history(self) -> pd.DataFrame:
        """A row a year, with `ssb` at spawning time, `fbar`, `recruits`, and `catch` by weight."""
        catch = (self.data.catch * self.data.catch_weight).sum(axis=1)
        return pd.DataFrame({"year": self.data.years} | self._trends(*self._run) | {"catch": catch})

    @property
    def survey_fit(self) -> pd.DataFrame:
        """The `survey`, `year`, log `residual`, `q` and `power` of each survey value used."""
        fits = self.indices.compare(self.numbers, self.fishing_mortality)
        rows = []
        for survey, fit in zip(self.indices.used, fits, strict=True):
            years = survey.years[np.isin(survey.years, self.data.years)]
            q = float(np.exp(fit.log_q))
            for year, residual in zip(years, fit.residuals, strict=True):
                rows.append((survey.name, year, residual, q, float(fit.power)))
        return pd.DataFrame(rows, columns=["survey", "year", "residual", "q", "power"])

    @property
    def _is_tuned_by_age(self) -> bool:
        return self.tuned is not None and self.tuned.assumed is not None

    @cached_property
    def _peels_done(self) -> dict[int, pd.DataFrame | None]:
        """The result of `_peeled_history` for each peel so far, so that none is run twice."""
        return {}

    def _peeled_history(self, peel: int) -> pd.DataFrame | None:
        """The `history` without the last `peel` years, or None if that cannot be settled."""
        oldest_f = self.cohorts.oldest_f
        if oldest_f is not None:
            oldest_f = oldest_f[:-peel]
        try:
            shorter = vpa(self.data.during(slice(-peel)), oldest_f=oldest_f, **self.options)
        except (UndefinedError, InputError):
            return None
        if shorter._is_tuned_by_age != self._is_tuned_by_age:
            return None  # it is another method, so its difference would not be one of hindsight
        return shorter.history.assign(peel=peel)

    def retrospective(
        self, peels: int = 5, progress: Callable[[int], Any] | None = None
    ) -> pd.DataFrame:
        """The `history` again without the last 1, 2, ... years, with the count in `peel`.

        Peel 0 is this analysis. A peel that the shorter data cannot settle is left out.
        """
        check_peels(self.data, peels)
        return with_peels(
            self.history,
            self._peeled_history,
            deepest=_deepest_peel(self.data, peels),
            done=self._peels_done,
            progress=progress,
        )

    def summary(self, *, peels: int = 5) -> pd.DataFrame:
        """The last year, the surveys' fit and Mohn's rho: `name, value, low, high, note`.

        A tuned analysis has 95% intervals, from the curvature of its fit on the log scale. An F
        that was assumed has none, and nor have recruits whose own F was not tuned.
        """
        rows = self._last_year_rows() + self._survey_rows() + self._retrospective_rows(peels)
        return pd.DataFrame(rows)

    @property
    def _if_assumed(self) -> str:
        """What to add to a note if the terminal F was not tuned."""
        return "" if self.tuned else " It rests on the assumed terminal F."

    def _last_year(self, terminal_f: Array) -> Array:
        """The last year's `TRENDS` and then its F at each age, along the last axis."""
        numbers, f = self.cohorts.run(terminal_f)
        by_year = self._trends(numbers, f)
        last_trends = np.stack([by_year[name][..., -1] for name in TRENDS], axis=-1)
        return np.concatenate([last_trends, f[..., -1, :]], axis=-1)

    def _interval_factors(self, tuned: Tuned) -> Array:
        """What multiplies and divides each value of `_last_year` to give its 95% interval.

        This is the delta method. If g holds the slopes of a log value against the unknowns, and
        V is their covariance, the log value has the variance gᵀ V g.
        """
        from scipy.special import stdtrit

        def log_values(x: Array) -> Array:
            return np.log(self._last_year(tuned.terminal_f(x)) + NEARLY_ZERO)

        gradients = slopes(log_values, tuned.x)
        variance = np.einsum("ij,jk,ik->i", gradients, tuned.covariance, gradients)
        students_t = stdtrit(tuned.degrees_of_freedom, 0.975)
        return np.exp(students_t * np.sqrt(variance))

    def _last_year_rows(self) -> list[Row]:
        year = self.data.years[-1]
        first, last = self.options["fbar"]
        fbar_note = f"Mean F at ages {first:g}-{last:g} in year {year}."
        notes = {
            "ssb": f"In year {year}.{self._if_assumed}",
            "fbar": " ".join([fbar_note, *self.cautions]),
            "recruits": f"Aged {self.data.ages[0]} in year {year}, the least certain of all.",
        }
        names = [*TRENDS, *(f"f_age_{age}" for age in self.data.ages)]
        values = self._last_year(self.terminal_f)

        factors = dict.fromkeys(names, np.nan)
        if self.tuned:
            factors.update(zip(names, self._interval_factors(self.tuned), strict=True))
            for name in self._not_tuned(self.tuned):
                factors[name] = np.nan
                notes[name] = f"{notes.get(name, '')} No interval: this age is not tuned.".strip()
        return [
            Row(name, value, value / factors[name], value * factors[name], notes.get(name, ""))
            for name, value in zip(names, values, strict=True)
        ]

    def _not_tuned(self, tuned: Tuned) -> list[str]:
        """The rows that rest on an assumption, so that an interval would be falsely narrow."""
        if tuned.assumed is None:  # only the selectivity ties the youngest fish to the level
            return ["recruits"]
        names = [f"f_age_{age}" for age in self.data.ages[tuned.assumed]]
        return ["recruits", *names] if tuned.assumed[0] else names

    def _survey_rows(self) -> list[Row]:
        fit = self.survey_fit
        if fit.empty:
            return []
        sigma = np.sqrt(np.mean(fit["residual"] ** 2))
        note = f"Of {len(fit)} log residuals."
        if self.tuned:
            note += f" {_on_the_intervals(self.tuned)}"
        rows = [Row("sigma", sigma, note=note)]
        columns = ["q", "power"] if self.indices.power else ["q"]
        for survey, series in fit.groupby("survey", sort=False):
            for column in columns:
                rows.append(Row(row_name(f"{column}_{survey}"), series[column].iloc[0]))
        return rows

    def _retrospective_rows(self, peels: int) -> list[Row]:
        if not peels:
            return []
        return rho_rows(self.retrospective(peels), peels, self._if_assumed)


def _deepest_peel(data: CatchAtAge, peels: int) -> int:
    """As many of the peels as leave the three years that an analysis needs."""
    return min(peels, data.years.size - 3)


def check_peels(data: CatchAtAge, peels: int) -> None:
    """Refuse a retrospective analysis that would take too long."""
    _check_size(data)
    most = MAX_PEELED_CELLS // data.catch.size
    if _deepest_peel(data, peels) > most:
        raise InputError(
            f"{data.years.size} years of {data.ages.size} ages may have at most {most} peels, "
            f"since peels × years × ages is limited to {MAX_PEELED_CELLS:,}."
        )


def vpa(
    data: CatchAtAge,
    *,
    terminal_f: ArrayLike | None = None,
    surveys: Sequence[Survey] = (),
    selectivity: ArrayLike | None = None,
    pope: bool = False,
    power: bool = False,
    fbar: tuple[float, float] | None = None,
    oldest_f: ArrayLike | None = None,
) -> Vpa:
    r"""Rebuild numbers and F from catch at age, backwards from the last year.

    Raises `UndefinedError` if the data cannot settle the last year's F.

    Parameters
    ----------
    data
        Numbers caught by year and age, with their natural mortality.
    terminal_f
        F in the last year: one number, one for each age, or "recent" for the mean of the three
        years before. Without it, F is tuned to `surveys`.
    surveys
        Indices of the numbers of fish, or of their biomass.
    selectivity
        The last year's F by age: "flat", "recent", one value an age, or "free" to tune each age.
        A given F is flat by default, and with "recent" is the mean over `fbar`. A tuned F is
        by default free at each age that the surveys can settle, and recent if they settle none.
    pope
        Use Pope's approximation in place of Baranov's equation.
    power
        Fit each index as q N^power, and not as q N.
    fbar
        The ages of the mean F. The default is from the age of most yield to the last but one.
    oldest_f
        F of the oldest age by year, if it is no plus group. The default is that of the age before.

    Returns
    -------
    Vpa
        Numbers at the start of each year, in the unit of the catch, and F per year.

    Notes
    -----
    A cohort's catch and its survivors, with Z = F + M, are

    .. math:: C_{y,a} = N_{y,a} \frac{F_{y,a}}{Z_{y,a}} (1 - e^{-Z_{y,a}})

    .. math:: N_{y+1,a+1} = N_{y,a} e^{-Z_{y,a}}

    Once the survivors are known, these two equations give N and F a year earlier. The last
    year's survivors are not known, which is why its F must be assumed or tuned.

    References
    ----------
    Pope (1972), ICNAF Research Bulletin 9, 65-74, for the approximation.

    Examples
    --------
    >>> data = CatchAtAge(years=[1, 2, 3], ages=[1, 2, 3], natural_mortality=0.2,
    ...                   catch=[[100, 60, 50], [110, 55, 52], [90, 62, 48]])
    >>> vpa(data, terminal_f=0.4).numbers[:, 0].round()
    array([305., 372., 299.])
    """
    notes: list[str] = []
    cautions: list[str] = []
    oldest_given = data.ages[-1]
    data = data.usable(notes)
    _check_size(data)
    if data.plus_group:
        surveys = _without_pooled_ages(surveys, data.ages[-1], oldest_given, notes)
    cohorts = Cohorts(data, pope, _oldest_f_by_year(oldest_f, data))
    if not fbar:
        fbar = default_fbar(data)
    mean_over = fbar_ages(data, fbar)
    indices = Indices(data, surveys, power=power)
    if indices.count > MAX_SURVEY_VALUES:
        raise InputError(
            f"There are {indices.count:,} survey values, and the limit is {MAX_SURVEY_VALUES:,}."
        )
    notes += indices.notes
    pattern = pattern_at_age(selectivity, data)

    if terminal_f is None:
        tuned, selectivity = tuned_f(cohorts, indices, selectivity, pattern, notes, cautions)
        f = tuned.terminal_f(tuned.x)
    else:
        tuned = None
        named = selectivity if isinstance(selectivity, str) else None
        f = assumed_f(cohorts, terminal_f, named, pattern, mean_over)
        note = "The last year's F is assumed, and the last few years depend on it."
        if indices.used:
            note += " The surveys are compared with the result, but do not tune it."
        notes.append(note)

    guessed = cohorts.uncaught
    if tuned and tuned.assumed is not None:  # then a survey gives the size of the other cohorts
        guessed = guessed & tuned.assumed
    if guessed.any():
        notes.append(
            f"Age {', '.join(map(str, data.ages[guessed]))} has no catch in the last year, so its "
            f"number is the geometric mean of up to {TYPICAL_YEARS} years before."
        )
    options = {
        "terminal_f": terminal_f,
        "surveys": surveys,
        "selectivity": selectivity,
        "pope": pope,
        "power": power,
        "fbar": fbar,
    }
    if tuned:
        notes.append(_on_the_intervals(tuned))
    result = Vpa(cohorts, f, indices, tuned, options, notes)
    cautions += _cautions(result)
    return replace(result, notes=notes + cautions, cautions=tuple(cautions))


def _without_pooled_ages(
    surveys: Sequence[Survey], plus_age: int, oldest_given: int, notes: list[str]
) -> list[Survey]:
    """The surveys, less any that holds only a part of a plus group that has just been pooled."""
    kept = []
    for survey in surveys:
        _, last_age = survey.ages
        if plus_age <= last_age < oldest_given:
            notes.append(f"{survey.name} is left out: it lacks the older fish of the plus group.")
        else:
            kept.append(survey)
    return kept


def _on_the_intervals(tuned: Tuned) -> str:
    if tuned.assumed is None:
        return f"{INTERVALS_LEAVE_OUT} They also take the last year's selectivity as known."
    if tuned.assumed.any():
        return f"{INTERVALS_LEAVE_OUT} They also take as known each F that was not tuned."
    return INTERVALS_LEAVE_OUT


def _check_size(data: CatchAtAge) -> None:
    if data.years.size > MAX_YEARS or data.ages.size > MAX_AGES:
        raise InputError(
            f"A cohort analysis is limited to {MAX_YEARS} years and {MAX_AGES} ages, but there are "
            f"{data.years.size} and {data.ages.size}. Drop early years, or pool the old ages."
        )


def _oldest_f_by_year(oldest_f: ArrayLike | None, data: CatchAtAge) -> Array | None:
    if oldest_f is None:
        return None
    if data.plus_group:
        raise InputError("A plus group takes the F of the age before it, so give no oldest_f.")
    return along("oldest_f", checked("oldest_f", oldest_f, above=0), data.years.size, "years")


def _cautions(result: Vpa) -> list[str]:
    """Results that are allowed, but more often come of a poor assumption than of the fishery."""
    f = result.fishing_mortality
    data = result.data
    found = []
    highest_recent_f = f[-1 - RECENT_YEARS : -1].max(axis=0)
    jump = f[-1] / np.maximum(highest_recent_f, NEARLY_ZERO)
    # A jump that the old ages share is a change in effort, and says nothing of selectivity.
    odd = jump > 2 * max(jump[-2], 1)
    if not result.tuned and odd.any():
        found.append(
            f"The terminal F at age {', '.join(map(str, data.ages[odd]))} is far above that of the "
            "years before, so those cohorts may be much too small. Try the recent selectivity."
        )
    if f.max() > EXTREME_F:
        year, age = np.unravel_index(f.argmax(), f.shape)
        found.append(
            f"F reaches {f.max():.3g} at age {data.ages[age]} in {data.years[year]}, which is hard "
            "to believe. Check the catches, or pool the old ages."
        )
    return found
