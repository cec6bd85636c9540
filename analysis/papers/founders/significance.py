"""The paper's test of whether θ and fecundity move the Atlantic estimates: a MANOVA."""

import numpy as np
import pandas as pd

from analysis.errors import UndefinedError
from analysis.genetics.diversity import Array
from analysis.papers.founders.estimates import MAIN_ESTIMATES, Scenario

#: The terms that are tested. The regression has an intercept in front of them.
TERMS = ["theta", "fecundity", "interaction"]


def manova(scenarios: list[Scenario], readings: list[list[int]] | None = None) -> pd.DataFrame:
    r"""The paper's test of θ and fecundity on the Atlantic mode and 95% limits (Pillai's trace).

    As in the paper, a curve that runs past the last number of females enters with its cut-off
    values.

    Parameters
    ----------
    scenarios
        The result of `study`. Only the Atlantic's are used.
    readings
        `ESTIMATES` for each Atlantic scenario, to test in place of its own.

    Returns
    -------
    pandas.DataFrame
        A row for theta, fecundity and their interaction. The columns are the trace `pillai`, its
        degrees of freedom `df` and `df_error`, the statistic `f`, and `p`.

    Notes
    -----
    The three estimates are regressed together on θ, fecundity and their product. Let h be a term's
    effect on the three, and E their residual sums of squares and products. A term with one degree
    of freedom has a single root λ, from which the trace V and an exact F follow:

    .. math:: \lambda = h^T E^{-1} h \qquad V = \frac{\lambda}{1 + \lambda} \qquad
        F = \lambda \, \frac{\text{df}_\text{error}}{\text{df}}
    """
    from scipy.special import fdtrc

    atlantic = [found for found in scenarios if found.region == "atlantic"]
    if any(found.problem for found in atlantic):
        raise UndefinedError("The MANOVA needs a curve for every Atlantic scenario.")
    if not readings:
        readings = [found.readings[0] for found in atlantic]
    responses = np.array(readings, dtype=float)[:, : len(MAIN_ESTIMATES)]
    design = _design(atlantic)
    together = np.column_stack([design, responses])
    if np.linalg.matrix_rank(together) < together.shape[1]:
        raise UndefinedError("The MANOVA needs the mode and both limits to vary between scenarios.")

    # Each column of the basis is what a term adds to those before it, so the sums of squares are
    # sequential.
    basis = np.linalg.qr(design).Q
    effects = basis.T @ responses  # a row for each term, and a column for each estimate
    residuals = responses - basis @ effects
    error_matrix = residuals.T @ residuals
    tested = effects[1:]  # all but the intercept
    over_error = np.linalg.solve(error_matrix, tested.T).T
    root = (tested * over_error).sum(axis=1)

    rows, coefficients = design.shape
    df = len(MAIN_ESTIMATES)
    df_error = rows - coefficients - df + 1
    f = root * df_error / df
    return pd.DataFrame(
        {
            "pillai": root / (1 + root),
            "df": df,
            "df_error": df_error,
            "f": f,
            "p": fdtrc(df, df_error, f),  # the upper tail of the F distribution
        },
        index=pd.Index(TERMS, name="term"),
    )


def _design(scenarios: list[Scenario]) -> Array:
    """A row for each scenario, and a column for the intercept and for each of `TERMS`."""
    predictors = np.array([[found.theta, found.fecundity] for found in scenarios], dtype=float)
    centred = predictors - predictors.mean(axis=0)
    theta, fecundity = centred.T
    return np.column_stack([np.ones_like(theta), theta, fecundity, theta * fecundity])
