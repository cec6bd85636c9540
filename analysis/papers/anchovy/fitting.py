"""The paper's two uses of past data: the linearised Ricker fit, and the hindcast."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import Array
from analysis.fishery.history import History
from analysis.fishery.reference import paired_series

#: The paper's β is per million tonnes of SSB.
BETA_UNIT = 1e6
#: A 95% interval leaves 2.5% in each tail, so this quantile is its upper end.
UPPER_QUANTILE = 0.975


@dataclass(frozen=True)
class RickerFit:
    """The paper's equation 1, fitted. β is per million units of SSB.

    Attributes
    ----------
    table
        As the paper's Table 2. It has a row for alpha, beta and each delta, and the columns
        `estimate`, `se`, `t` and `p`.
    fitted
        A row of log(recruits / SSB) for each year: `observed`, `fitted`, and the 95% confidence
        interval of the fit, from `fitted_low` to `fitted_high`.
    design
        The regression's predictors, with a row for each year and a column for each coefficient.
    residual_sd, df
        The residuals' standard deviation, and its degrees of freedom.
    adjusted_r2
        The share of the variance that is explained, adjusted for the number of coefficients.
    """

    table: pd.DataFrame
    fitted: pd.DataFrame
    design: Array
    residual_sd: float
    df: int
    adjusted_r2: float

    @property
    def residuals(self) -> Array:
        """Observed less fitted log recruits per spawner."""
        return (self.fitted["observed"] - self.fitted["fitted"]).to_numpy()

    def bootstrap(self, replicates: int, *, seed: int) -> pd.DataFrame:
        """Coefficients refitted to the fitted values plus resampled residuals, a row a refit."""
        years = len(self.design)
        noise = np.random.default_rng(seed).choice(self.residuals, (years, replicates))
        resampled = self.fitted["fitted"].to_numpy()[:, None] + noise
        coefficients, *_ = np.linalg.lstsq(self.design, resampled, rcond=None)
        return pd.DataFrame(coefficients.T, columns=self.table.index)


def fit_linear_ricker(
    *, ssb: ArrayLike, recruits: ArrayLike, period: ArrayLike | None = None
) -> RickerFit:
    r"""Fit Ricker's curve as a straight line, by ordinary least squares.

    Parameters
    ----------
    ssb
        The spawning biomass in each year, in any unit.
    recruits
        The recruits that each of those years' spawners gave.
    period
        A label for each year, such as the assessment that it comes from. Each period after the
        first gets an offset δ.

    Returns
    -------
    RickerFit
        The coefficients with their standard errors, and the fitted line.

    Notes
    -----
    This is the paper's equation 1, with the SSB, S, in millions of its unit:

    .. math:: \log(R / S) = \alpha + \beta S + \delta_\text{period} + \varepsilon

    Examples
    --------
    >>> fit = fit_linear_ricker(ssb=[1e6, 2e6, 3e6], recruits=[7e6, 6e6, 3e6])
    >>> fit.table["estimate"].round(2).to_dict()
    {'alpha': 2.96, 'beta': -0.97}
    """
    from scipy.special import stdtr, stdtrit

    ssb, recruits = paired_series(ssb, recruits)
    predictors = _predictors(ssb, period)
    design = np.column_stack(list(predictors.values()))
    years, coefficients = design.shape
    if years <= coefficients or np.linalg.matrix_rank(design) < coefficients:
        raise InputError(
            f"The fit needs more than {coefficients} years, with SSB varying in a period."
        )

    # Each estimate is a weighted sum of the observations. The pseudo-inverse holds the weights.
    observed = np.log(recruits / ssb)
    weights = np.linalg.pinv(design)
    estimate = weights @ observed
    fitted = design @ estimate

    df = years - coefficients
    sd = np.sqrt(((observed - fitted) ** 2).sum() / df)
    se = sd * np.linalg.norm(weights, axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):  # a series may have no scatter at all
        t = estimate / se
        adjusted_r2 = 1 - sd**2 / observed.var(ddof=1)
    p = 2 * stdtr(df, -abs(t))  # both tails of Student's t distribution

    # A year's leverage is the weight that its own observation has in its fitted value.
    leverage = (design * weights.T).sum(axis=1)
    margin = stdtrit(df, UPPER_QUANTILE) * sd * np.sqrt(leverage)

    # β was fitted per mean SSB, and is reported per million units.
    names = pd.Index(list(predictors), name="coefficient")
    scale = np.where(names == "beta", BETA_UNIT / ssb.mean(), 1)
    return RickerFit(
        table=pd.DataFrame(
            {"estimate": estimate * scale, "se": se * scale, "t": t, "p": p}, index=names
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


def _predictors(ssb: Array, period: ArrayLike | None) -> dict[str, Array]:
    """What each coefficient multiplies, in each year."""
    labels = np.zeros(ssb.size) if period is None else np.asarray(period)
    period_of_year, periods = pd.factorize(labels)  # counted from 0, with -1 for a missing label
    if period_of_year.size != ssb.size or (period_of_year < 0).any():
        raise InputError("period needs a label for every year.")

    # SSB enters as a share of its mean, so that its unit cannot upset the arithmetic.
    predictors = {"alpha": np.ones(ssb.size), "beta": ssb / ssb.mean()}
    for later in range(1, len(periods)):
        name = "delta" if len(periods) == 2 else f"delta_{later}"
        predictors[name] = (period_of_year == later).astype(float)
    return predictors


class Hindcast(NamedTuple):
    """The SSB that the assessment has in each year, and the model's replays of those years."""

    assessed_ssb: Array
    replays: fishery.Projection


def hindcast(past: History, *, runs: int, seed: int) -> Hindcast:
    """Replay an assessed history from its first year, as the paper does for its Figure 3b.

    Each replay uses every year's own F and biology. Its recruits come from a Ricker curve fitted
    to the history, with resampled residuals.

    Parameters
    ----------
    past
        The assessment, year by year.
    runs, seed
        The number of replays, and the seed of their noise.

    Returns
    -------
    Hindcast
        The pair of `assessed_ssb`, by year, and `replays`, a projection with a row for each run.
    """
    years = len(past.years)
    recruit_age = int(past.stocks[0].ages[0])
    lag = max(recruit_age, 1)  # fish of age 0 come from the year before, as in equation 5
    ssb = _assessed_ssb(past)
    recruits = past.numbers[:, 0]

    fit = fit_linear_ricker(ssb=ssb[:-lag], recruits=recruits[lag:])
    alpha, beta = fit.table["estimate"]
    if beta >= 0:
        raise UndefinedError("Recruits per spawner do not fall with SSB, so no Ricker curve fits.")
    replays = fishery.project(
        past.stocks,
        fishery.Ricker(a=np.exp(alpha), b=-beta / BETA_UNIT),
        initial_numbers=past.numbers[0],
        years=years,
        f=1,  # each year's selectivity is already its F at age
        deviations=np.random.default_rng(seed).choice(fit.residuals, (runs, years)),
        recruitment_lag=lag,
    )
    return Hindcast(ssb, replays)


def _assessed_ssb(past: History) -> Array:
    """Each year's SSB, from that year's own numbers and biology."""
    any_curve = fishery.Ricker(a=1, b=1)  # one year's SSB does not depend on the curve
    ssb = []
    for stock, numbers in zip(past.stocks, past.numbers, strict=True):
        one_year = fishery.project(stock, any_curve, initial_numbers=numbers, years=1, f=1)
        ssb.append(one_year.ssb)
    return np.concatenate(ssb)
