"""What the paper's text says of its results, as tests that any version of Table 3 can be put to."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from analysis.fishery.arrays import Array
from analysis.papers.anchovy.calibration import PRODUCTIVITIES, RATES, ledger_id
from analysis.papers.evidence import falls, rises

#: A printed B_MEY under this share of B_MSY counts as a collapse.
COLLAPSED_SHARE = 0.01


def table_of(printed: Mapping[str, Any]) -> pd.DataFrame:
    """Table 3 from its values by ledger id. Under 1% of B_MSY, a stock counts as `collapsed`."""
    rows = []
    for productivity, rate in product(PRODUCTIVITIES, RATES):
        row = {"productivity": productivity, "discount_rate": rate}
        for column in ("f_msy", "f_mey", "b_msy", "b_mey", "npv_msy", "npv_mey"):
            row[column] = printed[ledger_id(productivity, rate, column)]
        rows.append(row)
    table = pd.DataFrame(rows)
    return table.assign(collapsed=table["b_mey"] < COLLAPSED_SHARE * table["b_msy"])


def claims(table: pd.DataFrame) -> dict[str, float]:
    """Put each claim of the paper's text to a version of Table 3.

    Parameters
    ----------
    table
        The printed table from `table_of`, or ours from `as_fished`.

    Returns
    -------
    dict
        For each ledger id, a count, or else 1 for true, 0 for false and NaN for no answer.
    """

    def grid(column: str) -> Array:
        """One quantity, with the discount rate rising down the rows and productivity along them."""
        return table.pivot(index="discount_rate", columns="productivity", values=column).to_numpy()

    def from_unchanged_to_high(values: Array) -> Array:
        """A grid without its first column, which is the low productivity."""
        return values[:, 1:]

    f_msy, f_mey = grid("f_msy"), grid("f_mey")
    b_msy, b_mey = grid("b_msy"), grid("b_mey")
    npv_msy, npv_mey = grid("npv_msy"), grid("npv_mey")

    f_mey_rises_with_rate = (np.diff(f_mey, axis=0) > 0).all(axis=0)
    f_msy_lead = from_unchanged_to_high(f_msy - f_mey)
    b_mey_lead = from_unchanged_to_high(b_mey - b_msy)
    npv_gap = from_unchanged_to_high(abs(1 - npv_msy / npv_mey))
    # `rises` and `falls` look along the rows, and so from one productivity to the next.
    return {
        "rows_f_msy_above_f_mey": (f_msy > f_mey).sum(),
        "rows_b_mey_above_b_msy": (b_mey > b_msy).sum(),
        "rows_collapsed": table["collapsed"].sum(),
        "productivities_f_mey_rises": f_mey_rises_with_rate.sum(),
        "abstract.f_msy_rises": rises(f_msy),
        "abstract.f_mey_rises": rises(f_mey),
        "figure5a.f_mey_levels_off": rises(f_msy_lead),
        "figure5b.b_mey_pulls_ahead": rises(b_mey_lead),
        "results.biomass_gap_widens": rises(abs(b_mey_lead)),
        "figure5e.npv_rises": rises([npv_msy, npv_mey]),
        "results.npv_gap_narrows": falls(npv_gap),
    }
