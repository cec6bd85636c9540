"""The paper's two uses of past data: the linearised Ricker fit, and the hindcast."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import Array
from analysis.fishery.reference import paired_series
from analysis.papers.anchovy.model import model
from analysis.papers.anchovy.parameters import Parameters
from analysis.papers.base import with_years
from analysis.readers.series import read_stock_recruit
from analysis.readers.stock import History, read_history

#: The simulated history has this many years, of which the first belong to an older assessment.
YEARS, EARLY_YEARS = 47, 21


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
    from statsmodels.regression.linear_model import OLS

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
    fit = OLS(observed, design).fit()
    scale = np.where(np.arange(design.shape[1]) == 1, 1e6 / ssb.mean(), 1)
    deltas = ["delta"] if len(periods) == 2 else [f"delta_{i}" for i in range(1, len(periods))]
    low, high = fit.get_prediction().conf_int().T
    return RickerFit(
        table=pd.DataFrame(
            {
                "estimate": fit.params * scale,
                "se": fit.bse * scale,
                "t": fit.tvalues,
                "p": fit.pvalues,
            },
            index=pd.Index(["alpha", "beta", *deltas], name="coefficient"),
        ),
        fitted=pd.DataFrame(
            {
                "observed": observed,
                "fitted": fit.fittedvalues,
                "fitted_low": low,
                "fitted_high": high,
            }
        ),
        design=design / scale,
        residual_sd=float(np.sqrt(fit.scale)),
        df=int(fit.df_resid),
        adjusted_r2=float(fit.rsquared_adj),
    )


def _simulate(inputs: Parameters) -> tuple[History, Array]:
    """An invented history of the paper's own stock, with F swinging about its historical mean."""
    paper = model(Parameters())
    f = inputs.historical_f * (1 + 0.6 * np.sin(np.arange(YEARS) / 3.5)) + 1e-9
    path = fishery.project(
        paper.stock,
        paper.curve,
        initial_numbers=paper.initial_numbers,
        years=YEARS,
        f_by_year=f,
        deviations=fishery.recruitment_noise((YEARS,), sd=inputs.residual_sd, seed=inputs.seed),
    )
    stocks = [paper.stock.replace(selectivity=rate) for rate in f]
    return History(list(range(1, YEARS + 1)), stocks, path.numbers, []), path.ssb


def history(inputs: Parameters) -> History:
    """The reader's yearly tables, or else the later years of the simulated history."""
    if inputs.history_folder:
        return read_history(inputs.history_folder)
    past, late = _simulate(inputs)[0], slice(EARLY_YEARS, None)
    return History(past.years[late], past.stocks[late], past.numbers[late], [])


def series(inputs: Parameters) -> pd.DataFrame:
    """The reader's spawners and recruits, or else those of the simulated history.

    In the simulated one, the older assessment counts recruits too low by the paper's δ.
    """
    if inputs.stock_recruit:
        return with_years(read_stock_recruit(inputs.stock_recruit))
    past, ssb = _simulate(inputs)
    year = np.array(past.years[1:])
    early = year <= EARLY_YEARS
    recruits = past.numbers[1:, 0] * np.exp(-Parameters().delta * early)
    return pd.DataFrame(
        {
            "year": year,
            "ssb": ssb[:-1],
            "recruits": recruits,
            "period": np.where(early, "early", "late"),
        }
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


def check_files(inputs: Parameters) -> None:
    """Refuse a series or a history that cannot be read or fitted."""
    if inputs.stock_recruit:
        fit_linear_ricker(**series(inputs).drop(columns="year"))
    if inputs.history_folder:
        hindcast(history(inputs), runs=1, seed=inputs.seed)
