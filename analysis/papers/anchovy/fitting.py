"""The paper's two uses of past data: the linearised Ricker fit, and the hindcast."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import Array
from analysis.fishery.reference import paired_series
from analysis.readers.stock import History


@dataclass(frozen=True)
class RickerFit:
    """Equation 1, fitted. β is per million units of SSB."""

    table: pd.DataFrame  # estimate, se, t and p for alpha, beta and each delta
    fitted: pd.DataFrame  # log(recruits / SSB): observed, fitted, and its 95% interval
    design: Array
    residual_sd: float
    df: int
    adjusted_r2: float

    @property
    def residuals(self) -> Array:
        """Observed less fitted log recruits per spawner."""
        return (self.fitted["observed"] - self.fitted["fitted"]).to_numpy()

    def bootstrap(self, replicates: int, *, seed: int) -> pd.DataFrame:
        """Coefficients refitted to the fitted values plus resampled residuals."""
        noise = np.random.default_rng(seed).choice(self.residuals, (len(self.design), replicates))
        refits = np.linalg.lstsq(
            self.design, self.fitted[["fitted"]].to_numpy() + noise, rcond=None
        )
        return pd.DataFrame(refits[0].T, columns=self.table.index)


def fit_linear_ricker(
    *, ssb: ArrayLike, recruits: ArrayLike, period: ArrayLike | None = None
) -> RickerFit:
    r"""Ordinary least squares, with an offset δ for each period after the first.

    .. math:: \log(R / S) = \alpha + \beta S + \delta_\text{period}

    >>> fit = fit_linear_ricker(ssb=[1e6, 2e6, 3e6], recruits=[7e6, 6e6, 3e6])
    >>> fit.table["estimate"].round(2).to_dict()
    {'alpha': 2.96, 'beta': -0.97}
    """
    from scipy.special import stdtr, stdtrit

    ssb, recruits = paired_series(ssb, recruits)
    index, periods = pd.factorize(np.zeros(ssb.size) if period is None else np.asarray(period))
    if index.size != ssb.size or (index < 0).any():
        raise InputError("period needs a label for every year.")
    # SSB enters as a share of its mean, so that its unit cannot upset the arithmetic.
    design = np.column_stack([np.ones(ssb.size), ssb / ssb.mean(), np.eye(len(periods))[index, 1:]])
    if ssb.size <= design.shape[1] or np.linalg.matrix_rank(design) < design.shape[1]:
        raise InputError(
            f"The fit needs more than {design.shape[1]} years, with SSB varying in a period."
        )
    observed = np.log(recruits / ssb)
    solver, df = np.linalg.pinv(design), ssb.size - design.shape[1]
    estimate = solver @ observed
    fitted = design @ estimate
    sd = np.sqrt(((observed - fitted) ** 2).sum() / df)
    se = sd * np.linalg.norm(solver, axis=1)
    margin = stdtrit(df, 0.975) * sd * np.sqrt((design * solver.T).sum(axis=1))
    with np.errstate(divide="ignore", invalid="ignore"):  # a series may have no scatter at all
        t, adjusted_r2 = estimate / se, 1 - sd**2 / observed.var(ddof=1)
    scale = np.where(np.arange(design.shape[1]) == 1, 1e6 / ssb.mean(), 1)
    deltas = ["delta"] if len(periods) == 2 else [f"delta_{i}" for i in range(1, len(periods))]
    return RickerFit(
        table=pd.DataFrame(
            {"estimate": estimate * scale, "se": se * scale, "t": t, "p": 2 * stdtr(df, -abs(t))},
            index=pd.Index(["alpha", "beta", *deltas], name="coefficient"),
        ),
        fitted=pd.DataFrame(
            {
                "observed": observed,
                "fitted": fitted,
                "fitted_low": fitted - margin,
                "fitted_high": fitted + margin,
            }
        ),
        design=design / scale,
        residual_sd=float(sd),
        df=df,
        adjusted_r2=float(adjusted_r2),
    )


def hindcast(past: History, *, runs: int, seed: int) -> tuple[Array, fishery.Projection]:
    """The assessed SSB, and `runs` replays of the history from its first year.

    Each replay uses every year's own F and biology. Its recruits come from a Ricker curve fitted
    to the history, with resampled residuals.
    """
    years, lag = len(past.years), max(int(past.stocks[0].ages[0]), 1)
    unused = fishery.Ricker(a=1, b=1)  # one year's SSB does not depend on the curve
    ssb = np.concatenate(
        [
            fishery.project(stock, unused, initial_numbers=numbers, years=1, f=1).ssb
            for stock, numbers in zip(past.stocks, past.numbers, strict=True)
        ]
    )
    fit = fit_linear_ricker(ssb=ssb[:-lag], recruits=past.numbers[lag:, 0])
    alpha, beta = fit.table["estimate"]
    if beta >= 0:
        raise UndefinedError("Recruits per spawner do not fall with SSB, so no Ricker curve fits.")
    return ssb, fishery.project(
        past.stocks,
        fishery.Ricker(a=np.exp(alpha), b=-beta / 1e6),
        initial_numbers=past.numbers[0],
        years=years,
        f=1,
        deviations=np.random.default_rng(seed).choice(fit.residuals, (runs, years)),
        recruitment_lag=lag,
    )
