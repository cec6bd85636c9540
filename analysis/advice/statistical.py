"""Fit a statistical catch-at-age model, and say what the data settle and what they do not."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.advice import likelihood, weighting
from analysis.advice.catch_options import EXTREME_F
from analysis.advice.cohorts import CatchAtAge
from analysis.advice.fitted_years import as_known_in, placed_surveys
from analysis.advice.indices import Survey
from analysis.advice.separable import Model, State
from analysis.advice.terminal import RECENT_YEARS
from analysis.advice.trends import (
    Row,
    default_fbar,
    fbar_ages,
    rho_rows,
    row_name,
    spawners_at_age,
    trends,
    with_peels,
)
from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import Array
from analysis.fishery.cohort import baranov

#: The most years × ages, the most survey values × their ages, and the most peels.
MAX_CELLS, MAX_SURVEY_CELLS, MAX_PEELS = 3000, 10_000, 20
#: A value is unsettled if its log has a larger standard error than this. Its 95% interval would
#: reach from a fiftieth of it to fifty times it.
UNSETTLED_ERROR = 2.0
#: The search has not finished with a value if one more step would move its log by this much.
STILL_MOVING = 0.01
#: A value rests on a cohort that was never observed, if that makes up this share of it.
ASSUMED_SHARE = 0.01
#: If more of the SSB than this is hidden from the fleet, a caution says so.
MOST_HIDDEN = 0.25
NORMAL_95 = 1.959964
#: The multiples of M at which a likelihood profile is drawn.
M_FACTORS = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0)
INTERVALS_LEAVE_OUT = (
    "The 95% intervals take M and the SDs as exact, the selectivity as constant, and all errors as "
    "independent, so the real uncertainty is larger."
)


@dataclass(frozen=True)
class Sca:
    """A stock's past, as a statistical catch-at-age model estimates it. Made by `sca`."""

    model: Model
    best: likelihood.Point
    observations: pd.DataFrame  # the survey, series, year, age and group of each
    options: dict[str, Any]  # the arguments of `sca`, as it settled them
    notes: list[str]
    cautions: tuple[str, ...] = ()  # those of the notes that cast doubt on the estimates

    @property
    def data(self) -> CatchAtAge:
        """The catch at age that was fitted."""
        return self.model.data

    @cached_property
    def _state(self) -> State:
        return self.model.state(self.best.x)

    @property
    def numbers(self) -> Array:
        """Fish at the start of each year (rows), by age (columns)."""
        return self._state.numbers[:-1]

    @property
    def fishing_mortality(self) -> Array:
        """F by year (rows) and age (columns)."""
        return self._state.f[:-1]

    @property
    def negative_log_likelihood(self) -> float:
        """That of the logs of the catches and the survey values, constants included."""
        return self.best.negative_log_likelihood

    @property
    def history(self) -> pd.DataFrame:
        """A row a year, with `ssb` at spawning time, `fbar`, `recruits`, and `catch` by weight.

        The catch is the observed one, with the model's in place of any that was left out. If the
        data do not settle a year's F, its `fbar` and `catch` are NaN, and `unsettled` names it.
        """
        data = self.data
        predicted = self.numbers * baranov(self.fishing_mortality, data.natural_mortality)
        catch = np.where(self.model.is_caught, data.catch, predicted)
        by_year = trends(data, self.numbers, self.fishing_mortality, self.options["fbar"])
        by_year["catch"] = (catch * data.catch_weight).sum(axis=1)
        table = pd.DataFrame({"year": data.years} | by_year)
        table.loc[self._is_unsettled[self.model.level], ["fbar", "catch"]] = np.nan
        return table

    @property
    def residuals(self) -> pd.DataFrame:
        """Each observation's `survey`, `series`, `year`, `age`, log `residual` and `sigma`.

        The catches count as a survey called "catch". `age` is the youngest that is in the value.
        """
        table = self.observations.drop(columns="group")
        return table.assign(residual=self.best.residuals, sigma=self.best.sigma)

    # How sure is it? `slopes` has a row for each value's log, and a column for each parameter.

    @cached_property
    def _is_unseen(self) -> Array:
        """True for each parameter that no observation depends on."""
        return np.count_nonzero(self.best.slopes, axis=0) == 0

    @cached_property
    def _covariance(self) -> Array:
        """The inverse of the curvature. An unseen parameter is assumed, so it has no variance."""
        covariance = np.linalg.inv(self.best.curvature)
        covariance[self._is_unseen, self._is_unseen] = 0
        return covariance

    @cached_property
    def _whole_step(self) -> Array:
        """How far one more step of the search would move each parameter."""
        return self.best.whole_step

    def _standard_errors(self, slopes: Array) -> Array:
        """By the delta method. It is infinite for a value that the search is still moving."""
        variance = ((slopes @ self._covariance) * slopes).sum(axis=1)
        is_moving = abs(slopes @ self._whole_step) > STILL_MOVING
        return np.where(is_moving | (variance < 0), np.inf, np.sqrt(abs(variance)))

    @cached_property
    def _errors(self) -> Array:
        return self._standard_errors(np.eye(self.best.x.size))

    @property
    def _is_unsettled(self) -> Array:
        return self._errors > UNSETTLED_ERROR

    @property
    def unsettled(self) -> list[str]:
        """The parameters that the data do not settle, in words, the least settled first."""
        worst_first = np.argsort(-self._errors, kind="stable")
        return [self.model.names[i] for i in worst_first if self._is_unsettled[i]]

    @property
    def settled(self) -> bool:
        """Whether the data settle the last year's SSB and mean F."""
        ssb, fbar, *_ = self._last_year_rows()
        return bool(np.isfinite(ssb.value) and np.isfinite(fbar.value))

    @property
    def can_give_advice(self) -> bool:
        """Whether the data also settle each year's recruits and the recent F, as advice needs."""
        model = self.model
        needed = [*model.recruits[:-1], *model.level[-RECENT_YEARS:], *model.selectivity]
        return self.settled and not self._is_unsettled[needed].any()

    @property
    def assumed_recruits(self) -> list[int]:
        """The years whose recruits nothing has observed. They are the others' geometric mean."""
        return self.data.years[self._is_unseen[self.model.recruits[:-1]]].tolist()

    def _estimate(self, name: str, value: float, slopes: Array, note: str = "") -> Row:
        """A row of the summary, from a value and the slopes of its log."""
        (error,) = self._standard_errors(slopes[None])
        if error > UNSETTLED_ERROR:
            return Row(name, np.nan, note=f"The data do not settle {_some(self.unsettled)}.")
        assumed = np.compress(self._is_unseen & (abs(slopes) > ASSUMED_SHARE), self.model.names)
        if assumed.size:
            reason = f"No interval: it rests on an assumed number for {_some(assumed.tolist())}."
            return Row(name, value, note=f"{note} {reason}".strip())
        factor = np.exp(NORMAL_95 * error)
        return Row(name, value, value / factor, value * factor, note)

    def _last_year_rows(self) -> list[Row]:
        """The log of a sum has the slopes of its parts' logs, each in its share of the sum."""
        data = self.data
        year = data.years[-1]
        last = data.years.size - 1
        f = self.fishing_mortality[last]
        number_slopes = self._state.log_number_slopes[last]
        f_slopes = self._state.log_f_slopes[last]

        spawners = spawners_at_age(data, self.numbers, self.fishing_mortality)[last]
        spawner_slopes = number_slopes - (data.f_before_spawning[last] * f)[:, None] * f_slopes
        first, oldest = self.options["fbar"]
        in_mean = fbar_ages(data, (first, oldest))
        fbar_note = f"Mean F at ages {first:g}-{oldest:g} in year {year}."
        recruits_note = f"Aged {data.ages[0]} in year {year}, the least certain of all."
        rows = [
            self._estimate(
                "ssb", spawners.sum(), _shares(spawners) @ spawner_slopes, f"In year {year}."
            ),
            self._estimate("fbar", f[in_mean].mean(), _shares(f * in_mean) @ f_slopes, fbar_note),
            self._estimate("recruits", self.numbers[last, 0], number_slopes[0], recruits_note),
        ]
        for age, f_at_age, slopes in zip(data.ages, f, f_slopes, strict=True):
            if f_at_age > 0:
                rows.append(self._estimate(f"f_age_{age}", f_at_age, slopes))
            else:
                rows.append(Row(f"f_age_{age}", 0.0, note="This age is never fished."))
        return rows

    def _fit_rows(self) -> list[Row]:
        note = f"Of {self.best.residuals.size} log values. {INTERVALS_LEAVE_OUT}"
        rows = [Row("negative_log_likelihood", self.negative_log_likelihood, note=note)]
        sigmas = pd.Series(self.best.sigma).groupby(self.observations["group"], sort=False)
        for group, sigma in sigmas:
            note = f"Of {sigma.size} log residuals."
            rows.append(Row(row_name(f"sigma {group}".strip()), sigma.iloc[0], note=note))
        for survey, position in zip(self.model.indices.used, self.model.log_q, strict=True):
            itself = np.arange(self.best.x.size) == position
            q = np.exp(self.best.x[position])
            rows.append(self._estimate(row_name(f"q {survey.name}"), q, itself.astype(float)))
        return rows

    def summary(self, *, peels: int = 5) -> pd.DataFrame:
        """The last year, the fit and Mohn's rho: `name, value, low, high, note`.

        The 95% intervals come from the curvature of the likelihood, on the log scale. A value that
        the data do not settle is undefined, and its note names the parameters at fault.
        """
        rows = self._last_year_rows() + self._fit_rows()
        if peels:
            rows += rho_rows(self.retrospective(peels), peels)
            if self.data.years[-1] in self.assumed_recruits:
                rows[-1] = Row(rows[-1].name, np.nan, note="The last year's recruits are assumed.")
        return pd.DataFrame(rows)

    # Would it change with less data, or with another M?

    @cached_property
    def _peels_done(self) -> dict[int, pd.DataFrame | None]:
        """The result of `_peeled_history` for each peel so far, so that none is run twice."""
        return {}

    def _peeled_history(self, peel: int) -> pd.DataFrame | None:
        """The `history` without the last `peel` years, or None if that cannot be settled."""
        last_year = self.data.years[-1]
        surveys = as_known_in(last_year - peel, self.options["surveys"], last_catch=last_year)
        options: dict[str, Any] = self.options | {"surveys": surveys}
        with suppress(UndefinedError, InputError):
            shorter = sca(self.data.during(slice(-peel)), **options)
            if shorter.settled and shorter.data.years[-1] == last_year - peel:
                return shorter.history.assign(peel=peel)
        return None

    def retrospective(
        self, peels: int = 5, progress: Callable[[int], Any] | None = None
    ) -> pd.DataFrame:
        """The `history` again without the last 1, 2, ... years, with the count in `peel`.

        Peel 0 is this fit. A survey that runs a year past the catches does so in each peel too.
        A peel that the shorter data cannot settle is left out.
        """
        if peels > MAX_PEELS:
            raise InputError(f"A catch-at-age model may have at most {MAX_PEELS} peels.")
        return with_peels(
            self.history,
            self._peeled_history,
            deepest=peels if self.settled else 0,
            done=self._peels_done,
            progress=progress,
        )

    def profile_m(self, factors: ArrayLike = M_FACTORS) -> pd.DataFrame:
        """The best fit with M multiplied by each factor, at every age and in every year.

        Returns
        -------
        pandas.DataFrame
            `m_factor`, `negative_log_likelihood`, the last year's `ssb` and `fbar`, and a `note`
            where those are undefined. Values of M within 1.92 of the lowest are a 95% interval.
        """
        rows = []
        for factor in np.asarray(factors, dtype=float):
            m = factor * self.data.natural_mortality
            fit = sca(self.data.replace(natural_mortality=m), **self.options)
            ssb, fbar, *_ = fit._last_year_rows()
            note = "" if fit.settled else f"The data do not settle {_some(fit.unsettled)}."
            rows.append((factor, fit.negative_log_likelihood, ssb.value, fbar.value, note))
        columns = ["m_factor", "negative_log_likelihood", "ssb", "fbar", "note"]
        return pd.DataFrame(rows, columns=columns)


def _shares(parts: Array) -> Array:
    total = parts.sum()
    return parts / total if total else parts


def _some(names: list[str], most: int = 3) -> str:
    """The first few names, and how many more there are."""
    more = f", and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more if names else "the parameters that it rests on"


def sca(
    data: CatchAtAge,
    *,
    surveys: Sequence[Survey],
    flat_from: int | None = None,
    sigma: str = "youngest-apart",
    fbar: tuple[float, float] | None = None,
) -> Sca:
    r"""Fit a statistical catch-at-age model by maximum likelihood.

    Parameters
    ----------
    data
        Numbers caught by year and age, with their natural mortality. A catch of zero stands for
        one that is missing too, and is left out. One selectivity is fitted to all the years.
    surveys
        Indices of the numbers of fish, or of their biomass. They may run a year past the catches.
    flat_from
        The age from which selectivity is level. The default is the last age but one.
    sigma
        Which observations share an SD. With "equal", all do. With "by-series", the catches have
        one and each survey has one. "youngest-apart" adds another for the stock's youngest age, in
        the catches and in each survey that has more ages.
    fbar
        The ages of the mean F. The default is from the age of most yield to the last but one.

    Returns
    -------
    Sca
        Numbers at the start of each year, in the unit of the catch, and F per year.

    Notes
    -----
    Each year's recruits and the first year's numbers are free. With Z = F + M, the rest follow:

    .. math:: F_{y,a} = f_y s_a \qquad N_{y+1,a+1} = N_{y,a} e^{-Z_{y,a}}

    The catches, and a survey at the time t of the year, have lognormal errors about

    .. math:: C_{y,a} = N_{y,a} \frac{F_{y,a}}{Z_{y,a}} (1 - e^{-Z_{y,a}})
        \qquad I_{y,a} = q_a N_{y,a} e^{-t Z_{y,a}}

    These values are medians: there is no bias correction. Selectivity is 1 from `flat_from` on,
    which leaves no parameter redundant.

    Examples
    --------
    >>> from analysis.papers import simulated_fishery
    >>> world = simulated_fishery.truth(simulated_fishery.Parameters())
    >>> fit = sca(world.catch_at_age(), surveys=world.surveys(), fbar=(4, 7))
    >>> round(float(fit.history["fbar"].iloc[-1]), 1)
    0.4
    """
    notes: list[str] = []
    data = _with_catches_at_both_ends(data, notes)
    indices = placed_surveys(data, surveys, notes)
    survey_cells = sum(series.per_fish.size for series in indices.series)
    if data.catch.size > MAX_CELLS or survey_cells > MAX_SURVEY_CELLS:
        raise InputError(
            f"A catch-at-age model is limited to {MAX_CELLS:,} for years × ages, and to "
            f"{MAX_SURVEY_CELLS:,} for survey values × their ages. Here they are "
            f"{data.catch.size:,} and {survey_cells:,}. Fit fewer years, or pool the old ages."
        )
    fbar = fbar or default_fbar(data)
    fbar_ages(data, fbar)
    flat_from = _flat_from(flat_from, data)
    notes += _on_what_is_left_out(data)
    notes.append(f"Selectivity is the same in every year, and level from age {flat_from}.")

    model = Model(data, indices, flat_from)
    best, observations, cautions = weighting.best_fit(model, sigma)
    options = {"surveys": surveys, "flat_from": flat_from, "sigma": sigma, "fbar": fbar}
    fit = Sca(model, _with_unseen_recruits_typical(model, best), observations, options, notes)
    cautions += _cautions(fit)
    return replace(fit, notes=[*notes, INTERVALS_LEAVE_OUT, *cautions], cautions=tuple(cautions))


def _with_catches_at_both_ends(data: CatchAtAge, notes: list[str]) -> CatchAtAge:
    """A year with no catches can be bridged only if there are catches before and after it."""
    rows = np.flatnonzero(data.catch.any(axis=1))
    if rows.size < 3:
        raise InputError("A catch-at-age model needs at least three years with a catch.")
    shorter = data.during(slice(rows[0], rows[-1] + 1))
    if shorter.years.size < data.years.size:
        first, last = shorter.years[[0, -1]]
        notes.append(f"The first or last years have no catch, so the fit is to {first}-{last}.")
    return shorter


def _flat_from(asked: int | None, data: CatchAtAge) -> int:
    """The first age of level selectivity. It must leave a fished age to hold at 1."""
    oldest_fished = int(data.ages[data.catch.any(axis=0)][-1])
    if asked is None:
        return min(int(data.ages[-2]), oldest_fished)
    if not data.ages[0] <= asked <= oldest_fished:
        raise InputError(
            f"Selectivity cannot be level from age {asked}: give an age from {data.ages[0]} to "
            f"{oldest_fished}, the oldest that is fished.",
            field="flat_from",
        )
    return asked


def _on_what_is_left_out(data: CatchAtAge) -> list[str]:
    is_fished = data.catch.any(axis=0)
    has_catch = data.catch.any(axis=1)
    gaps = (data.catch[:, is_fished] == 0).sum()
    notes = []
    if gaps:
        notes.append(f"Catches at age that are zero or missing are left out: {gaps} in all.")
    if not has_catch.all():
        years = ", ".join(map(str, data.years[~has_catch]))
        notes.append(f"There is no catch in {years}. Its F is estimated from the cohorts.")
    if not is_fished.all():
        ages = ", ".join(map(str, data.ages[~is_fished]))
        notes.append(f"Age {ages} is never caught, so its F is zero.")
    return notes


def _with_unseen_recruits_typical(model: Model, best: likelihood.Point) -> likelihood.Point:
    """A year class that nothing has observed takes the geometric mean of the others."""
    is_seen = best.slopes[:, model.recruits].any(axis=0)
    x = best.x.copy()
    x[model.recruits[~is_seen]] = x[model.recruits[is_seen]].mean()
    return best._replace(x=x)


def _share_hidden(fit: Sca) -> float:
    """The share of the last SSB that is past the most fished age, and has under half its F."""
    f = fit.fishing_mortality[-1]
    is_hidden = (np.arange(f.size) > f.argmax()) & (f < f.max() / 2)
    spawners = spawners_at_age(fit.data, fit.numbers, fit.fishing_mortality)[-1]
    return float(_shares(spawners)[is_hidden].sum())


def _cautions(fit: Sca) -> list[str]:
    cautions = []
    if fit.unsettled:
        remedy = (
            "" if fit.can_give_advice else " Try more years, another survey or a lower flat_from."
        )
        cautions.append(f"The data do not settle {_some(fit.unsettled)}.{remedy}")
    if fit.assumed_recruits:
        cautions.append(
            f"Nothing was observed of the recruits of {', '.join(map(str, fit.assumed_recruits))}, "
            "so they are assumed: the geometric mean of the other years."
        )
    f = fit.fishing_mortality
    if fit.settled and (hidden := _share_hidden(fit)) > MOST_HIDDEN:
        cautions.append(
            f"{hidden:.0%} of the last year's SSB is old fish that the model has the fleet mostly "
            "miss. Few of them were caught, so they may not be there. Compare a fit with "
            "selectivity level from a younger age, or with the old ages pooled."
        )
    if fit.settled and f.max() > EXTREME_F:
        row, column = np.unravel_index(f.argmax(), f.shape)
        cautions.append(
            f"F reaches {f.max():.3g} at age {fit.data.ages[column]} in {fit.data.years[row]}, "
            "which is hard to believe. Check the catches, or pool the old ages."
        )
    return cautions
