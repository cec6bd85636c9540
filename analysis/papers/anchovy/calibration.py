"""Infer the five unpublished inputs from the rows of Table 3 with unchanged productivity."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.linalg import block_diag
from scipy.optimize import least_squares

from analysis.fishery.arrays import Array
from analysis.locations import DATA
from analysis.papers.anchovy.model import model
from analysis.papers.anchovy.parameters import UNKNOWNS, Parameters

RATES = (0.2, 0.1, 0.01)
#: The 14 distinct numbers of the k = 1 rows, as (position in RATES, column).
CELLS = [(0, "f_msy"), (0, "b_msy")] + [
    (i, column) for column in ("f_mey", "b_mey", "npv_msy", "npv_mey") for i in range(3)
]
#: Round figures for a small, short-lived fish. Nothing in them comes from the table.
START = (3.0, 4.0, 6.0, 1.0, 0.5)


def _misfit(reading: str, log_values: Array, published: Array) -> Array:
    """log(model / published) for each row of the five unknowns' logs."""
    draws = dict(zip(UNKNOWNS, np.exp(log_values).T[..., None], strict=True))
    table = model(Parameters().replace(reading=reading), discount_rate=RATES, **draws).outcomes()
    return np.log(np.transpose([table[column][i::3] for i, column in CELLS]) / published)


def calibrate(
    reading: str = "table", *, mortality_0: Sequence[float] | None = None
) -> pd.DataFrame:
    """Fit the unknowns by least squares on log ratios. `largest_error` is relative.

    With `mortality_0`, hold M at age 0 at each of those values and fit the other four. That
    shows how loosely the table pins them.
    """
    ledger = pd.read_csv(DATA / "anchovy" / "published.csv", index_col="id")
    published = np.array([float(ledger.loc[f"k1.r{RATES[i]}.{c}", "published"]) for i, c in CELLS])
    values = np.log(np.tile(START, (1 if mortality_0 is None else len(mortality_0), 1)))
    free = [i for i, name in enumerate(UNKNOWNS) if mortality_0 is None or name != "mortality_0"]
    if mortality_0 is not None:
        # Start the weights where they make up for the extra deaths, or the stock may collapse.
        values[:, :3] += (np.array(mortality_0) - START[3])[:, None]
        values[:, 3] = np.log(mortality_0)

    def residuals(x: Array) -> Array:
        values[:, free] = x.reshape(len(values), -1)
        return _misfit(reading, values, published).ravel()

    def jacobian(x: Array) -> Array:  # every fit's central differences, in one batch
        values[:, free] = x.reshape(len(values), -1)
        step = 1e-3 * np.eye(5)[free]
        moved = values[:, None, None] + np.array([step, -step])
        change = _misfit(reading, moved.reshape(-1, 5), published).reshape(*moved.shape[:3], -1)
        return block_diag(*((change[:, 0] - change[:, 1]) / 2e-3).transpose(0, 2, 1))

    fit = least_squares(residuals, values[:, free].ravel(), jacobian, ftol=1e-7, xtol=1e-7)
    errors = np.abs(np.expm1(residuals(fit.x))).reshape(len(values), -1)
    return pd.DataFrame(np.exp(values), columns=UNKNOWNS).assign(largest_error=errors.max(axis=1))
