"""Fit a surplus production model, and say how far the data can be trusted to settle it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.advice.recruitment_draws import check_draws
from analysis.advice.surplus import MODELS, Problem
from analysis.advice.tuning import slopes
from analysis.errors import InputError, UndefinedError, unknown_name
from analysis.fishery.arrays import Array, checked

MAX_YEARS = 1000
#: Half the 95% point of chi-squared with one degree of freedom.
PROFILE_RISE = 1.920729
#: A profile runs this many times above and below the estimate.
PROFILE_REACH = 20

#: For each unknown and side of the search: how a fit gets there, and what is then without bound.
_LIMITS = {
    (0, -1): ("r falls to nothing", {"r", "f_msy", "msy"}),
    (0, 1): ("r rises to 2, where the model oscillates", {"r", "f_msy"}),
    (1, -1): ("MSY falls to nothing", {"r", "f_msy", "msy"}),
    (1, 1): (
        "the stock grows so large that the catches leave no mark on it",
        {"k", "b_init", "q", "msy", "b_msy"},
    ),
    (2, -1): (
        "K rises far above the first biomass (was the stock unfished at first?)",
        {"k", "msy", "b_msy", "depletion"},
    ),
    (2, 1): (
        "the first biomass rises far above K (was the stock unfished at first?)",
        {"k", "b_init", "b_msy", "depletion"},
    ),
}
_KNIFE_EDGE = (
    "The fit is on a knife edge: with a trifle less growth, these catches would have used up the "
    "stock. That leans hard on growth without error, and leaves no profile to trace."
)


def _limits_met(problem: Problem, x: Array) -> list[tuple[str, set[str]]]:
    return [_LIMITS[i, side] for i, side in enumerate(problem.at_limit(x).tolist()) if side]


@dataclass(frozen=True)
class ProductionFit:
    """A production model at its best fit. Made by `fit_production`."""

    problem: Problem
    x: Array
    years: Array
    reading: tuple[str, ...] = ()  # notes on where the data came from

    @cached_property
    def reason(self) -> str:
        """Why the data do not settle the model; empty if they do."""
        ways = [words for words, _ in _limits_met(self.problem, self.x)]
        if not ways and self.problem.residuals(self.x)[-1] > 0:
            ways = ["the catches use up the whole stock"]
        if ways:
            return f"The data cannot settle this: the fit keeps improving as {ways[0]}."
        jacobian = slopes(lambda x: self.problem.residuals(x.T).T, self.x)
        is_flat = np.linalg.svd(jacobian, compute_uv=False).min() < 1e-7
        return "The data cannot settle this: very different stocks fit equally well." * int(is_flat)

    @property
    def settled(self) -> bool:
        """Whether the best fit lies inside the range of sensible models."""
        return not self.reason

    @cached_property
    def has_profile(self) -> bool:
        """Whether `profile` can trace the likelihood."""
        return self.settled and not self.problem.on_a_knife_edge(self.x)

    def _values(self, problem: Problem, x: Array) -> dict[str, float]:
        (r, k, first), shares = problem.parameters(x), problem.shares(x)
        misfit = problem.log_index - np.log(k * shares[problem.seen])
        msy, b_msy = r * k * MODELS[problem.model][0], k * MODELS[problem.model][1]
        return {
            "r": r,
            "k": k,
            "b_init": first * k,
            "q": float(np.exp(misfit.mean())),
            "sigma": float(misfit.std()),
            "msy": msy,
            "b_msy": b_msy,
            "f_msy": msy / b_msy,
            "depletion": float(shares[-1]),
        }

    @cached_property
    def values(self) -> dict[str, float]:
        """The estimates. If the fit is not `settled`, all but `sigma` are NaN."""
        found = self._values(self.problem, self.x)
        return {k: v if self.settled or k == "sigma" else np.nan for k, v in found.items()}

    def _nll(self, x: Array) -> float:
        count = self.problem.seen.size
        variance = max(self.problem.squares(x) / count, 1e-24)
        return float(count / 2 * (np.log(2 * np.pi * variance) + 1))

    @property
    def nll(self) -> float:
        """The negative log-likelihood of the log index, with its constants."""
        return self._nll(self.x)

    @property
    def history(self) -> pd.DataFrame:
        """A row for each year, and one for the year after. `f` is catch over biomass."""
        problem, values = self.problem, self.values
        biomass, catch = values["k"] * problem.shares(self.x), np.append(problem.catch, np.nan)
        index = np.full(biomass.size, np.nan)
        index[problem.seen] = np.exp(problem.log_index)
        return pd.DataFrame(
            {
                "year": np.append(self.years, self.years[-1] + 1),
                "catch": catch,
                "index": index,
                "fitted_index": values["q"] * biomass,
                "biomass": biomass,
                "f": catch / biomass,
                "b_ratio": biomass / values["b_msy"],
                "f_ratio": catch / biomass / values["f_msy"],
            }
        )

    def bootstrap(
        self, *, draws: int = 500, seed: int = 1, progress: Callable[[int], Any] | None = None
    ) -> pd.DataFrame:
        """The estimates again, for indices made of the fit plus resampled residuals.

        Residuals are widened by the root of n / (n - parameters), since a fit flatters them.
        Where a refit ran to a limit, `unsettled` is the set of estimates that mean nothing there.
        """
        check_draws(draws, seed)
        self._require_settled()
        residuals = self.problem.residuals(self.x)[:-1]
        widened = residuals * np.sqrt(residuals.size / (residuals.size - self.x.size - 1))
        picks = np.random.default_rng(seed).integers(
            residuals.size, size=(draws, residuals.size), dtype=np.int32
        )
        rows, on_edge = [], self.problem.on_a_knife_edge(self.x)
        for noise in widened[picks]:
            again = replace(self.problem, log_index=self.problem.log_index - residuals + noise)
            x = again.polish(self.x if on_edge else again.descend(self.x))
            unsettled = {name for _, names in _limits_met(again, x) for name in names}
            rows.append(self._values(again, x) | {"unsettled": unsettled})
            if progress:
                progress(1)
        return pd.DataFrame(rows)

    def with_r(self, r: float) -> "ProductionFit":
        """The best fit with the growth rate held at `r`, as if it were known from elsewhere."""
        x, goal = self.x, np.log(checked("r", r, at_least=0.003, at_most=1.9))
        for step in np.linspace(x[0], goal, 12)[1:]:  # small steps keep to the valley
            x = self.problem.descend(x, {"r": float(np.exp(step))})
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
            raise UndefinedError(_KNIFE_EDGE)
        rows = [(self.values[name], 0.0)]
        for sign in (-1, 1):
            x, reach, rise, step = self.x, 0.0, 0.0, 0.004
            while rise < 2 * PROFILE_RISE and reach < np.log(PROFILE_REACH):
                value = self.values[name] * np.exp(sign * (reach + step))
                if name == "r" and value > 2:
                    break
                moved = self.problem.descend(x, {name: value})
                gain = (height := self._nll(moved) - self.nll) - rise
                if gain > 0.6 and step > 0.001:  # too far in one step to follow the valley
                    step /= 2
                    continue
                if any({name, "r"} & names for _, names in _limits_met(self.problem, moved)):
                    break  # from here on, the search's limit would shape the profile
                x, reach, rise = moved, reach + step, height
                step = min(step * (1.5 if gain < 0.25 else 1), 0.15)
                rows.append((value, rise))
        return pd.DataFrame(sorted(rows), columns=["value", "rise"])

    def profile_interval(self, name: str = "msy") -> tuple[float, float]:
        """The 95% likelihood interval. An end is NaN if the profile never rises enough there."""
        value, rise = self.profile(name).to_numpy().T
        first, last = np.flatnonzero(rise < PROFILE_RISE)[[0, -1]]
        root = np.sqrt(rise.clip(min=0))  # nearly straight on either side

        def end(inner: int, outer: int) -> float:
            if not 0 <= outer < value.size:
                return np.nan
            return float(np.interp(PROFILE_RISE**0.5, root[[inner, outer]], value[[inner, outer]]))

        return end(first, first - 1), end(last, last + 1)

    @cached_property
    def warnings(self) -> list[str]:
        """What the shape of the data leaves in doubt."""
        # A three-year mean, so that one lucky survey does not pass for a recovery.
        index = np.convolve(self.problem.log_index, np.ones(3) / 3, "valid")
        found = []
        for sign, way in ((1, "falls, and never recovers"), (-1, "rises, and never falls")):
            series = sign * index
            fall, recovery = series[0] - series[-1], (series - np.minimum.accumulate(series)).max()
            if fall > np.log(1.3) and recovery < fall / 3:
                found.append(
                    f"This is a one-way trip: the index {way}. Such data can hardly tell a small, "
                    "productive stock from a large, slow one, so r and K are poorly determined."
                )
        if self.settled and not self.has_profile:
            found.append(_KNIFE_EDGE)
        if self.has_profile and np.isnan(self._msy_interval).any():
            side = "lower" if np.isnan(self._msy_interval[0]) else "upper"
            found.append(f"The data cannot settle MSY: its likelihood sets no {side} limit.")
        return found

    @cached_property
    def _msy_interval(self) -> tuple[float, float]:
        return self.profile_interval("msy")

    @property
    def notes(self) -> list[str]:
        """What was fitted, and any warnings."""
        start = "from an unfished start" if self.problem.start_unfished else "with a free start"
        fitted = (
            f"Fitted the {self.problem.model.title()} model to {self.problem.seen.size} index "
            f"values, {start}. The negative log-likelihood is {self.nll:.4f}."
        )
        return [*self.reading, fitted, *filter(None, [self.reason]), *self.warnings]

    def summary(
        self, *, draws: int = 500, seed: int = 1, progress: Callable[[int], Any] | None = None
    ) -> pd.DataFrame:
        """Each estimate with its 95% bootstrap interval: `name, value, low, high, note`."""
        check_draws(draws, seed)
        table = pd.DataFrame({"value": self.values, "low": np.nan, "high": np.nan, "note": ""})
        if not self.settled:
            table["note"] = " ".join([self.reason, *self.warnings])
            return table.reset_index(names="name")
        refits = self.bootstrap(draws=draws, seed=seed, progress=progress)
        unsettled = refits.pop("unsettled")
        span = " to ".join(
            f"{float(f'{x:.4g}'):,.12g}" if x > 0 else "no limit"
            for x in (self._msy_interval if self.has_profile else ())
        )
        remarks = {
            "r": self.warnings,
            "k": self.warnings,
            "b_init": ["Set equal to K."] * self.problem.start_unfished,
            "msy": [f"By its profile: {span}."] * self.has_profile + self.warnings,
            "f_msy": ["A harvest rate: MSY over b_msy."],
            "depletion": [f"Biomass at the start of year {self.years[-1] + 1}, over K."],
        }
        for name, drawn in refits.items():
            # A refit that ran to a limit could lie anywhere further out on its side.
            loose = np.array([name in names for names in unsettled])
            placed = np.where(loose, np.where(drawn > self.values[name], np.inf, 0), drawn)
            ends = np.quantile(placed, [0.025, 0.975], method="nearest")
            table.loc[name, ["low", "high"]] = np.where(np.isfinite(ends), ends, np.nan)
            is_open = f"The interval is open: the data do not settle {loose.mean():.0%} of refits."
            words = [
                *remarks.get(name, []),
                *[is_open] * bool(loose.any() and (ends[0] == 0 or ends[1] == np.inf)),
            ]
            table.loc[name, "note"] = " ".join(words)
        return table.reset_index(names="name")


def fit_production(
    *,
    catch: ArrayLike,
    index: ArrayLike,
    model: str = "schaefer",
    start_unfished: bool = False,
    years: ArrayLike | None = None,
) -> ProductionFit:
    r"""Fit the `schaefer` or `fox` model, with lognormal error in the index and none in growth.

    .. math:: I_t = q B_t e^{\varepsilon_t}

    `index` is compared with the biomass at the start of its year. It is NaN in a year without
    one, and may run one year past the catches. No starting values are needed.

    >>> from analysis.advice import biomass_path
    >>> catch = [100, 150, 200, 200, 150, 100, 50, 50, 50, 50]
    >>> index = 0.01 * biomass_path("schaefer", catch=catch, r=0.5, k=1000, b_init=900)
    >>> round(fit_production(catch=catch, index=index).values["msy"], 2)
    125.0
    """
    if model not in MODELS:
        raise unknown_name("production model", model, MODELS)
    catch, index = checked("catch", catch, at_least=0), np.asarray(index, dtype=float)
    if catch.ndim != 1 or index.shape not in (catch.shape, (catch.size + 1,)):
        raise InputError(f"index has {index.size} values for {catch.size} years of catch.")
    labels = np.arange(1, catch.size + 1) if years is None else checked("years", years)
    if labels.shape != catch.shape or (np.diff(labels) != 1).any():
        raise InputError("years must follow one another, with one for each catch.")
    if catch.size > MAX_YEARS:
        raise InputError(f"There are more years of catch than the limit of {MAX_YEARS:,}.")
    seen, unknowns = np.flatnonzero(~np.isnan(index)), 4 - start_unfished
    if seen.size < unknowns + 2:
        raise InputError(
            f"The model has {unknowns} parameters, so it needs an index in at least "
            f"{unknowns + 2} years, but has {seen.size}."
        )
    if not catch.any():
        raise InputError("Every catch is zero, so nothing shows how large the stock is.")
    log_index = np.log(checked("index", index[seen], above=0))
    problem = Problem(model, catch, seen, log_index, bool(start_unfished))
    return ProductionFit(problem, problem.best(), labels.astype(int))
