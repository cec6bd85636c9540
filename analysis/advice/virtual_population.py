"""Virtual population analysis: numbers and F by year and age, and how they change in hindsight."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.advice.cohorts import CatchAtAge
from analysis.advice.last_year import assumed_f, at_each_age, is_word, tuned_f
from analysis.advice.terminal import RECENT_YEARS, TYPICAL_YEARS, Cohorts
from analysis.advice.tuning import Indices, Survey, Tuned, slopes
from analysis.errors import InputError, UndefinedError, unknown_name
from analysis.fishery.arrays import Array, checked
from analysis.fishery.year import along

MAX_YEARS, MAX_AGES = 300, 100
PATTERNS = ("flat", "recent", "free")
TRENDS = ("ssb", "fbar", "recruits")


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
    def _run(self) -> tuple[Array, Array]:
        return self.cohorts.run(self.terminal_f)

    @property
    def numbers(self) -> Array:
        """Fish at the start of each year (rows), by age (columns)."""
        return self._run[0]

    @property
    def fishing_mortality(self) -> Array:
        """F by year (rows) and age (columns)."""
        return self._run[1]

    def _trends(self, numbers: Array, f: Array) -> dict[str, Array]:
        data = self.data
        early = data.m_before_spawning * data.natural_mortality + data.f_before_spawning * f
        return {
            "ssb": (numbers * np.exp(-early) * data.maturity * data.stock_weight).sum(axis=-1),
            "fbar": f[..., _fbar_ages(data, self.options["fbar"])].mean(axis=-1),
            "recruits": numbers[..., 0],
        }

    @property
    def history(self) -> pd.DataFrame:
        """A row a year, with `ssb` at spawning time, `fbar`, `recruits`, and `catch` by weight."""
        catch = (self.data.catch * self.data.catch_weight).sum(axis=1)
        return pd.DataFrame({"year": self.data.years} | self._trends(*self._run) | {"catch": catch})

    @property
    def survey_fit(self) -> pd.DataFrame:
        """The `survey`, `year`, log `residual`, `q` and `power` of each survey value used."""
        rows = [
            (survey.name, year, residual, float(np.exp(log_q)), float(power))
            for survey, (residuals, log_q, power) in zip(
                self.indices.used, self.indices.compare(*self._run), strict=True
            )
            for year, residual in zip(
                survey.years[np.isin(survey.years, self.data.years)], residuals, strict=True
            )
        ]
        return pd.DataFrame(rows, columns=["survey", "year", "residual", "q", "power"])

    @cached_property
    def _peel(self) -> Callable[[int], pd.DataFrame | None]:
        @cache
        def history(peel: int) -> pd.DataFrame | None:
            oldest_f = self.cohorts.oldest_f
            shorter: dict[str, Any] = {"oldest_f": None if oldest_f is None else oldest_f[:-peel]}
            try:
                found = vpa(self.data.during(slice(-peel)), **self.options, **shorter)
            except (UndefinedError, InputError):
                return None
            return found.history.assign(peel=peel)

        return history

    def retrospective(
        self, peels: int = 5, progress: Callable[[int], Any] | None = None
    ) -> pd.DataFrame:
        """The `history` again without the last 1, 2, ... years, with the count in `peel`.

        Peel 0 is this analysis. A peel that the shorter data cannot settle is left out.
        """
        found: list[Any] = [self.history.assign(peel=0)]
        for peel in range(1, min(peels, self.data.years.size - 3) + 1):
            found.append(self._peel(peel))
            if progress:
                progress(1)
        return pd.concat(found, ignore_index=True)

    def _last_year(self, f: Array) -> Array:
        numbers, rates = self.cohorts.run(f)
        trends = np.stack([x[..., -1] for x in self._trends(numbers, rates).values()], axis=-1)
        return np.concatenate([trends, rates[..., -1, :]], axis=-1)

    def summary(self, *, peels: int = 5) -> pd.DataFrame:
        """The last year, the surveys' fit and Mohn's rho: `name, value, low, high, note`.

        A tuned analysis has 95% intervals, from the curvature of its fit on the log scale.
        """
        from scipy.special import stdtrit

        value, year = self._last_year(self.terminal_f), self.data.years[-1]
        margin = np.full(value.size, np.nan)
        if tuned := self.tuned:
            change = slopes(
                lambda x: np.log(self._last_year(tuned.terminal_f(x)) + 1e-300), tuned.x
            )
            error = np.sqrt(np.einsum("ij,jk,ik->i", change, tuned.covariance, change))
            margin = np.exp(stdtrit(tuned.degrees_of_freedom, 0.975) * error)
        first, last = self.options["fbar"]
        basis = "" if tuned else " It rests on the assumed terminal F."
        doubts = "".join(f" {note}" for note in self.cautions)
        names = {
            "ssb": f"In year {year}.{basis}",
            "fbar": f"Mean F at ages {first:g}-{last:g} in year {year}.{doubts}",
            "recruits": f"Aged {self.data.ages[0]} in year {year}, the least certain of all.",
        } | {f"f_age_{age}": "" for age in self.data.ages}
        rows: list[tuple] = list(
            zip(names, value, value / margin, value * margin, names.values(), strict=True)
        )

        def add(name: str, value: float, note: str = "") -> None:
            rows.append((name, value, np.nan, np.nan, note))

        if len(fit := self.survey_fit):
            add("sigma", np.sqrt(np.mean(fit["residual"] ** 2)), f"Of {len(fit)} log residuals.")
        for name, series in fit.groupby("survey", sort=False):
            for column in ("q", "power")[: 1 + self.indices.power]:
                add(re.sub(r"[^\w+-]+", "_", f"{column}_{name}"), series[column].iloc[0])
        past = self.retrospective(peels)
        count = past["peel"].nunique() - 1
        note = f"Mean over {count} of {peels} peels." if count else "No peel could be settled."
        for name, rho in mohn_rho(past).items() if peels else ():
            add(f"mohn_rho_{name}", rho, note + basis)
        return pd.DataFrame(rows, columns=["name", "value", "low", "high", "note"])


def mohn_rho(retrospective: pd.DataFrame) -> dict[str, float]:
    """For `ssb`, `fbar` and `recruits`: the mean of each peel's last value / the full run's - 1.

    Above zero, the analysis has a habit of overestimating its last year.
    """
    full = retrospective[retrospective["peel"] == 0].set_index("year")
    tips = retrospective[retrospective["peel"] > 0].groupby("peel").tail(1).set_index("year")
    return {name: float((tips[name] / full[name] - 1).mean()) for name in TRENDS}


def _fbar_ages(data: CatchAtAge, fbar: tuple[float, float]) -> Array:
    if fbar[0] not in data.ages or fbar[1] not in data.ages or fbar[0] > fbar[1]:
        raise InputError(
            f"F cannot be a mean over ages {fbar[0]:g}-{fbar[1]:g}: give a rising range within "
            f"the ages analysed, {data.ages[0]}-{data.ages[-1]}."
        )
    return (data.ages >= fbar[0]) & (data.ages <= fbar[1])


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
    """Rebuild numbers and F from catch at age, backwards from the last year.

    Raises `UndefinedError` if the data cannot settle the last year's F.

    Parameters
    ----------
    terminal_f
        F in the last year: one number, one for each age, or "recent" for the mean of the three
        years before. Without it, F is tuned to `surveys`.
    selectivity
        The last year's F by age: "flat", "recent", one value an age, or "free" to tune each age.
        A given F is flat by default, and with "recent" is the mean over `fbar`. A tuned F is
        free if the surveys can settle that, and otherwise recent.
    pope
        Use Pope's approximation in place of Baranov's equation.
    power
        Fit each index as q N^power, and not as q N.
    fbar
        The ages of the mean F. The default is from the age of most yield to the last but one.
    oldest_f
        F of the oldest age by year, if it is no plus group. The default is that of the age before.

    Examples
    --------
    >>> data = CatchAtAge(years=[1, 2, 3], ages=[1, 2, 3], natural_mortality=0.2,
    ...                   catch=[[100, 60, 50], [110, 55, 52], [90, 62, 48]])
    >>> vpa(data, terminal_f=0.4).numbers[:, 0].round()
    array([305., 372., 299.])
    """
    notes: list[str] = []
    cautions: list[str] = []
    data = data.usable(notes)
    if data.years.size > MAX_YEARS or data.ages.size > MAX_AGES:
        raise InputError(
            f"A cohort analysis is limited to {MAX_YEARS} years and {MAX_AGES} ages, but there are "
            f"{data.years.size} and {data.ages.size}. Drop early years, or pool the old ages."
        )
    if oldest_f is not None:
        if data.plus_group:
            raise InputError("A plus group takes the F of the age before it, so give no oldest_f.")
        oldest_f = along(
            "oldest_f", checked("oldest_f", oldest_f, above=0), data.years.size, "years"
        )
    by_weight = (data.catch * data.catch_weight)[:, :-1].sum(axis=0)
    fbar = fbar or (int(data.ages[by_weight.argmax()]), int(data.ages[-2]))
    mean_over, cohorts = _fbar_ages(data, fbar), Cohorts(data, pope, oldest_f)
    indices, tuned = Indices(data, surveys, power=power), None
    notes += indices.notes
    named = selectivity if isinstance(selectivity, str) else None
    if named not in (None, *PATTERNS):
        raise unknown_name("terminal selectivity", str(named), PATTERNS)
    pattern = np.ones(data.ages.size) if named == "flat" else None
    if selectivity is not None and not named:
        pattern = at_each_age("selectivity", selectivity, data)

    if terminal_f is None:
        tuned, selectivity = tuned_f(cohorts, indices, selectivity, pattern, notes, cautions)
        f = tuned.terminal_f(tuned.x)
    else:
        f = assumed_f(cohorts, terminal_f, named, pattern, mean_over)
        notes.append(
            "The last year's F is assumed, and the last few years depend on it."
            + " The surveys are compared with the result, but do not tune it." * bool(indices.used)
        )
    if (
        guessed := cohorts.uncaught & ~(indices.cohorts_seen() & is_word(selectivity, "free"))
    ).any():
        notes.append(
            f"Age {', '.join(map(str, data.ages[guessed]))} has no catch in the last year, so its "
            f"number is the geometric mean of up to {TYPICAL_YEARS} years before."
        )
    options = {"terminal_f": terminal_f, "surveys": surveys, "selectivity": selectivity}
    options |= {"pope": pope, "power": power, "fbar": fbar}
    result = Vpa(cohorts, f, indices, tuned, options, notes)
    cautions += _cautions(result)
    return replace(result, notes=notes + cautions, cautions=tuple(cautions))


def _cautions(result: Vpa) -> list[str]:
    """Results that are allowed, but more often come of a poor assumption than of the fishery."""
    f, data, found = result.fishing_mortality, result.data, []
    jump = f[-1] / np.maximum(f[-1 - RECENT_YEARS : -1].max(axis=0), 1e-300)
    if not result.tuned and (odd := jump > 2 * max(jump[-2], 1)).any():
        found.append(
            f"The terminal F at age {', '.join(map(str, data.ages[odd]))} is far above that of the "
            "years before, so those cohorts may be much too small. Try the recent selectivity."
        )
    if f.max() > 3:
        year, age = np.unravel_index(f.argmax(), f.shape)
        found.append(
            f"F reaches {f.max():.3g} at age {data.ages[age]} in {data.years[year]}, which is hard "
            "to believe. Check the catches, or pool the old ages."
        )
    return found
