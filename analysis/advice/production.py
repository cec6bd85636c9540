"""Fit a surplus production model, and say how far the data can be trusted to settle it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.advice.biomass_indices import BySeries, Series, end_to_end
from analysis.advice.production_doubts import (
    ON_A_KNIFE_EDGE,
    beyond_the_catches,
    end_of_a_level_valley,
    one_way_trip,
    unbounded_estimates,
    why_unsettled,
)
from analysis.advice.production_intervals import (
    TAKES_GROWTH_AS_EXACT,
    WHAT_INTERVALS_LEAVE_OUT,
    percentile_interval,
    resampled_indices,
    sigma_interval,
)
from analysis.advice.production_profile import PROFILE_REACH as PROFILE_REACH
from analysis.advice.production_profile import PROFILE_RISE as PROFILE_RISE
from analysis.advice.production_profile import half_profile, interval_of
from analysis.advice.recruitment_draws import check_draws
from analysis.advice.surplus import LOG_R, MODELS, Problem
from analysis.errors import InputError, UndefinedError, unknown_name
from analysis.fishery.arrays import Array, checked

MAX_YEARS = 1000
#: The most years × indices × draws in a bootstrap.
MAX_REFITTED_YEARS = 2_000_000


@dataclass(frozen=True)
class ProductionFit:
    """A production model at its best fit. Made by `fit_production`."""

    problem: Problem
    x: Array  # the unknowns of `problem` at the best fit
    years: Array
    reading: tuple[str, ...] = ()  # notes on where the data came from

    @cached_property
    def reason(self) -> str:
        """Why the data do not settle the model; empty if they do."""
        return why_unsettled(self.problem, self.x)

    @property
    def settled(self) -> bool:
        """Whether the best fit lies inside the range of sensible models."""
        return not self.reason

    @cached_property
    def has_profile(self) -> bool:
        """Whether `profile` can trace the likelihood."""
        return self.settled and not self.problem.on_a_knife_edge(self.x)

    @cached_property
    def values(self) -> dict[str, float]:
        """The estimates. If the fit is not `settled`, all but `sigma` are NaN.

        `q` belongs to the first index. Each further index has a `q_NAME`.
        """
        estimates = _estimates(self.problem, self.x)
        if self.settled:
            return estimates
        return dict.fromkeys(estimates, np.nan) | {"sigma": estimates["sigma"]}

    @property
    def nll(self) -> float:
        """The negative log-likelihood of the log index, with its constants."""
        return self.problem.nll(self.x)

    @property
    def history(self) -> pd.DataFrame:
        """A row for each year, and one for the year after. `f` is catch over biomass.

        `index` and `fitted_index` are of the first index, and any others have its name added.
        """
        values = self.values
        biomass = values["k"] * self.problem.shares(self.x)
        catch = np.append(self.problem.catch, np.nan)
        columns = {"year": np.append(self.years, self.years[-1] + 1), "catch": catch}
        for series in self.problem.series:
            columns |= self._index_columns(series, biomass)
        columns["biomass"] = biomass
        columns["f"] = catch / biomass
        columns["b_ratio"] = biomass / values["b_msy"]
        columns["f_ratio"] = catch / biomass / values["f_msy"]
        return pd.DataFrame(columns)

    def _index_columns(self, series: Series, biomass: Array) -> dict[str, Array]:
        """One index by year, and what the model makes of it."""
        problem = self.problem
        seen = problem.seen[series.rows]
        index = np.full(biomass.size, np.nan)
        index[seen] = np.exp(problem.log_index[series.rows])

        timing = np.zeros(biomass.size)
        if problem.timing is not None:
            timing[:] = np.median(problem.timing[series.rows])  # for the years without a value
            timing[seen] = problem.timing[series.rows]
        starts = np.arange(biomass.size)
        biomass_then = np.interp(starts + timing, starts, biomass, right=np.nan)
        q = self.values[_label(problem, "q", series)]
        return {
            _label(problem, "index", series): index,
            _label(problem, "fitted_index", series): q * biomass_then,
        }

    def bootstrap(
        self, *, draws: int = 500, seed: int = 1, progress: Callable[[int], Any] | None = None
    ) -> pd.DataFrame:
        """The estimates again, for indices made of the fit plus resampled residuals.

        Where a refit ran to a limit, `unsettled` is the set of estimates that mean nothing there.
        """
        check_draws(draws, seed)
        indices = len(self.problem.series)
        most_draws = MAX_REFITTED_YEARS // (self.years.size * indices)
        if draws > most_draws:
            raise InputError(
                f"{self.years.size} years with {indices} index series may have at most "
                f"{most_draws:,} draws, since years × series × draws is limited to "
                f"{MAX_REFITTED_YEARS:,}."
            )
        self._require_settled()
        on_edge = self.problem.on_a_knife_edge(self.x)

        rows = []
        for log_index in resampled_indices(self.problem, self.x, draws=draws, seed=seed):
            resampled = replace(self.problem, log_index=log_index)
            x = self.x if on_edge else resampled.descend(self.x)
            x = resampled.polish(x)
            unsettled = unbounded_estimates(resampled, x)
            rows.append(_estimates(resampled, x) | {"unsettled": unsettled})
            if progress:
                progress(1)
        return pd.DataFrame(rows)

    def with_r(self, r: float) -> "ProductionFit":
        """The best fit with the growth rate held at `r`, as if it were known from elsewhere."""
        goal = np.log(checked("r", r, at_least=0.003, at_most=1.9))
        x = self.x
        for log_r in np.linspace(x[LOG_R], goal, 12)[1:]:  # small steps keep to the valley
            x = self.problem.descend(x, {"r": float(np.exp(log_r))})
        return replace(self, x=x)

    def _require_settled(self) -> None:
        if not self.settled:
            raise UndefinedError(self.reason)

    def profile(self, name: str = "msy") -> pd.DataFrame:
        """The likelihood profile of `msy`, `r` or `k`: each `value`, and the `rise` in `nll` there.

        It runs each way until the rise is well past `PROFILE_RISE`, or to `PROFILE_REACH`.
        """
        if name not in ("msy", "r", "k"):
            raise unknown_name("quantity to profile", name, ["msy", "r", "k"])
        self._require_settled()
        if not self.has_profile:
            raise UndefinedError(ON_A_KNIFE_EDGE)
        estimate = self.values[name]
        below = half_profile(self.problem, self.x, name, estimate, direction=-1)
        above = half_profile(self.problem, self.x, name, estimate, direction=1)
        rows = sorted([*below, (estimate, 0.0), *above])
        return pd.DataFrame(rows, columns=["value", "rise"])

    def profile_interval(self, name: str = "msy") -> tuple[float, float]:
        """The 95% likelihood interval. An end is NaN if the profile never rises enough there."""
        return interval_of(self.profile(name))

    @cached_property
    def warnings(self) -> list[str]:
        """What the shape of the data leaves in doubt."""
        found = one_way_trip(_joint_log_index(self.problem, self.x))
        if self.settled:
            biomass = self.values["k"] * self.problem.shares(self.x)
            found += beyond_the_catches(self.values, self.problem.catch, biomass)
        if self.settled and not self.has_profile:
            found.append(ON_A_KNIFE_EDGE)
        if self.has_profile and np.isnan(self._msy_interval).any():
            side = "lower" if np.isnan(self._msy_interval[0]) else "upper"
            found.append(
                f"The data cannot settle MSY: its likelihood sets no {side} limit that we can find."
            )
        return found

    @cached_property
    def _msy_interval(self) -> tuple[float, float]:
        return self.profile_interval("msy")

    @property
    def cautions(self) -> tuple[str, ...]:
        """Those of the notes that cast doubt on the estimates."""
        return tuple(self.warnings) if self.settled else (self.reason, *self.warnings)

    @property
    def notes(self) -> list[str]:
        """What was fitted, what its intervals leave out, and any cautions."""
        problem = self.problem
        start = "from an unfished start" if problem.start_unfished else "with a free start"
        notes = list(self.reading)
        notes.append(
            f"Fitted the {problem.model.title()} model to {problem.seen.size} index "
            f"values, {start}. The negative log-likelihood is {self.nll:.4f}."
        )
        if len(problem.series) > 1:
            notes.append(
                f"Each of the {len(problem.series)} indices has its own q. They share one sigma, "
                "so every value has the same weight."
            )
        if self.settled:
            notes.append(WHAT_INTERVALS_LEAVE_OUT)
        return [*notes, *self.cautions]

    def summary(
        self, *, draws: int = 500, seed: int = 1, progress: Callable[[int], Any] | None = None
    ) -> pd.DataFrame:
        """Each estimate with its 95% interval: `name, value, low, high, note`."""
        check_draws(draws, seed)
        table = pd.DataFrame({"value": self.values, "low": np.nan, "high": np.nan, "note": ""})
        if not self.settled:
            table["note"] = " ".join(self.cautions)
            return table.reset_index(names="name")
        refits = self.bootstrap(draws=draws, seed=seed, progress=progress)
        unsettled = refits.pop("unsettled")
        for name, drawn in refits.drop(columns="sigma").items():
            # Every q goes with K, and so is unbounded when the first is.
            kind = "q" if name.startswith("q_") else name
            at_limit = np.array([kind in names for names in unsettled])
            low, high = percentile_interval(drawn, at_limit, self.values[name])
            ends = np.array([low, high])
            table.loc[name, ["low", "high"]] = np.where(np.isfinite(ends), ends, np.nan)
            remarks = self._remarks(name)
            if at_limit.any() and (low == 0 or high == np.inf):
                remarks.append(
                    f"The interval is open: the data do not settle {at_limit.mean():.0%} of refits."
                )
            table.loc[name, "note"] = " ".join([*remarks, TAKES_GROWTH_AS_EXACT])
        table.loc["sigma", ["low", "high"]] = sigma_interval(self.problem, self.values["sigma"])
        return table.reset_index(names="name")

    def _remarks(self, name: str) -> list[str]:
        """What the summary says beside one estimate."""
        remarks = []
        if name == "b_init" and self.problem.start_unfished:
            remarks.append("Set equal to K.")
        if name == "msy" and self.has_profile:
            low, high = self._msy_interval
            remarks.append(f"By its profile: {_end_in_words(low)} to {_end_in_words(high)}.")
        if name in ("r", "k", "msy"):
            remarks += self.warnings
        for series in self.problem.series:
            if name == _label(self.problem, "q", series) and len(self.problem.series) > 1:
                sd = self.problem.index_residuals(self.x)[series.rows].std()
                remarks.append(f"Of {series.name}, whose log residuals have an SD of {sd:.2f}.")
        if name == "f_msy":
            remarks.append("A harvest rate: MSY over b_msy.")
        if name == "depletion":
            remarks.append(f"Biomass at the start of year {self.years[-1] + 1}, over K.")
        return remarks


def _label(problem: Problem, quantity: str, series: Series) -> str:
    """What tables call a quantity of one index: `q` for the first, and `q_NAME` for another."""
    return quantity if series == problem.series[0] else f"{quantity}_{series.name}"


def _estimates(problem: Problem, x: Array) -> dict[str, float]:
    """The model's parameters and reference points at x."""
    r, k, start = problem.parameters(x)
    shares = problem.shares(x)
    log_q_by_value = problem.log_index - np.log(k * problem.when_seen(shares))
    catchabilities = {
        _label(problem, "q", series): float(np.exp(log_q_by_value[series.rows].mean()))
        for series in problem.series
    }
    residuals = problem.index_residuals(x)
    peak = MODELS[problem.model]
    msy = r * k * peak.msy_over_rk
    b_msy = k * peak.b_msy_over_k
    return {
        "r": r,
        "k": k,
        "b_init": start * k,
        **catchabilities,
        "sigma": float(residuals.std()),
        "msy": msy,
        "b_msy": b_msy,
        "f_msy": msy / b_msy,
        "depletion": float(shares[-1]),
    }


def _joint_log_index(problem: Problem, x: Array) -> Array:
    """For each year with an index, the mean of the log indices, each over its own fitted q."""
    fitted = np.log(problem.when_seen(problem.shares(x)))
    on_one_scale = fitted + problem.index_residuals(x)
    return pd.Series(on_one_scale).groupby(problem.seen).mean().to_numpy()


def _end_in_words(end: float) -> str:
    """An end of an interval, to four significant figures and with no exponent."""
    if np.isnan(end):
        return "no limit"
    rounded = float(f"{end:.4g}")
    return f"{rounded:,.12g}"


def fit_production(
    *,
    catch: ArrayLike,
    index: BySeries,
    timing: BySeries = 0.0,
    model: str = "schaefer",
    start_unfished: bool = False,
    years: ArrayLike | None = None,
) -> ProductionFit:
    r"""Fit a surplus production model to catches and an index. No starting values are needed.

    Parameters
    ----------
    catch
        The catch of each year, by weight. Biomass and MSY come out in the same unit.
    index
        An index of the biomass in each year, in any unit. It is NaN in a year without one, and
        may run to the start of the year after the catches. Give several as a dict, by name.
    timing
        The share of the year gone when the index is taken: one number, one for each of its
        years, or a dict of those by name. The default is the start of the year.
    model
        "schaefer" or "fox", as in `biomass_path`.
    start_unfished
        Set the first year's biomass to K, and do not estimate it.
    years
        The year of each catch. The default is 1, 2, 3, ...

    Returns
    -------
    ProductionFit
        Its `values` are the estimates, and its `reason` says why, if the data do not settle them.

    Notes
    -----
    Growth has no error. Each index j has its own catchability q, and lognormal error. It sees
    the biomass at the share τ of the way from the start of its year to the start of the next:

    .. math:: I_{j,t} = q_j \big((1 - \tau) B_t + \tau B_{t+1}\big) e^{\varepsilon_{j,t}}

    The fit makes the sum of all the squared errors least.

    References
    ----------
    Polacheck, Hilborn and Punt (1993), Canadian Journal of Fisheries and Aquatic Sciences 50,
    2597-2607.

    Examples
    --------
    >>> from analysis.advice import biomass_path
    >>> catch = [100, 150, 200, 200, 150, 100, 50, 50, 50, 50]
    >>> index = 0.01 * biomass_path("schaefer", catch=catch, r=0.5, k=1000, b_init=900)
    >>> round(fit_production(catch=catch, index=index).values["msy"], 2)
    125.0

    A second index, taken in the middle of each year:

    >>> survey = 3 * (index[:-1] + index[1:]) / 2
    >>> both = {"cpue": index, "survey": survey}
    >>> fit = fit_production(catch=catch, index=both, timing={"survey": 0.5})
    >>> round(fit.values["q"], 4), round(fit.values["q_survey"], 4)
    (0.01, 0.03)
    """
    if model not in MODELS:
        raise unknown_name("production model", model, MODELS)
    catch = checked("catch", catch, at_least=0)
    if catch.ndim != 1:
        raise InputError("catch must be a list, with a number for each year.")
    labels = np.arange(1, catch.size + 1) if years is None else checked("years", years)
    if labels.shape != catch.shape or (np.diff(labels) != 1).any():
        raise InputError("years must follow one another, with one for each catch.")
    if catch.size > MAX_YEARS:
        raise InputError(f"There are more years of catch than the limit of {MAX_YEARS:,}.")
    if not catch.any():
        raise InputError("Every catch is zero, so nothing shows how large the stock is.")

    values, series = end_to_end(index, timing, catch.size)
    problem = Problem(
        model,
        catch,
        values.seen,
        values.log_index,
        bool(start_unfished),
        timing=values.timing if values.timing.any() else None,
        series=series,
    )
    _check_enough_values(problem)
    x = end_of_a_level_valley(problem, problem.best())
    return ProductionFit(problem, x, labels.astype(int))


def _check_enough_values(problem: Problem) -> None:
    count = problem.seen.size
    parameters = count - problem.degrees_of_freedom  # r, K, each q and perhaps the first biomass
    if problem.degrees_of_freedom < 2:
        raise InputError(
            f"The model has {parameters} parameters, so it needs an index in at least "
            f"{parameters + 2} years, but has {count}."
        )
