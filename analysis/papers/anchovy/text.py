"""What the paper's text says of its results, as tests that any version of Table 3 can be put to."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from analysis.fishery.arrays import Array
from analysis.papers.anchovy.calibration import PRODUCTIVITIES, RATES
from analysis.papers.evidence import falls, rises


def table_of(printed: Mapping[str, Any]) -> pd.DataFrame:
    """Table 3 from its values by ledger id. Under 1% of B_MSY, a stock counts as `collapsed`."""
    columns = [f"{name}_{aim}" for name in ("f", "b", "npv") for aim in ("msy", "mey")]
    table = pd.DataFrame(
        {"productivity": k, "discount_rate": r} | {c: printed[f"k{k}.r{r}.{c}"] for c in columns}
        for k in PRODUCTIVITIES
        for r in RATES
    )
    return table.assign(collapsed=table["b_mey"] < 0.01 * table["b_msy"])


def claims(table: pd.DataFrame) -> dict[str, float]:
    """Each claim by ledger id: a count, or 1 for true and 0 for false. NaN if it has no answer."""

    def grid(column: str) -> Array:  # r rises down the rows, and k along them
        return table.pivot(index="discount_rate", columns="productivity", values=column).to_numpy()

    f_msy, f_mey, b_msy, b_mey = map(grid, ("f_msy", "f_mey", "b_msy", "b_mey"))
    npv_msy, npv_mey = grid("npv_msy"), grid("npv_mey")
    rich = np.s_[:, 1:]  # from unchanged productivity to high
    return {
        "rows_f_msy_above_f_mey": (f_msy > f_mey).sum(),
        "rows_b_mey_above_b_msy": (b_mey > b_msy).sum(),
        "rows_collapsed": table["collapsed"].sum(),
        "productivities_f_mey_rises": (np.diff(f_mey, axis=0) > 0).all(axis=0).sum(),
        "abstract.f_msy_rises": rises(f_msy),
        "abstract.f_mey_rises": rises(f_mey),
        "figure5a.f_mey_levels_off": rises((f_msy - f_mey)[rich]),
        "figure5b.b_mey_pulls_ahead": rises((b_mey - b_msy)[rich]),
        "results.biomass_gap_widens": rises(abs(b_mey - b_msy)[rich]),
        "figure5e.npv_rises": rises([npv_msy, npv_mey]),
        "results.npv_gap_narrows": falls(abs(1 - npv_msy / npv_mey)[rich]),
    }
