"""Our value for each result that the swordfish paper prints, and how far it may lie from it."""

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.papers.base import by_ledger_id
from analysis.papers.evidence import rounding_error
from analysis.papers.swordfish.model import (
    NAMED,
    PERCENTAGES,
    Parameters,
    curve,
    reference_points,
    stock,
)

#: The step of the authors' grid of F. The F behind each printed SPR is a whole number of these.
GRID_STEP = 0.0001


def _with_repeats(values: dict[str, float]) -> dict[str, float]:
    """The Results section repeats cells of the tables, some with fewer digits."""
    return values | {f"text.{name}": value for name, value in values.items()}


def printed_values(inputs: Parameters) -> dict[str, float]:
    """Our value for each row of the ledger."""
    table = reference_points(inputs).drop(columns="note")
    values = by_ledger_id(table)
    fitted = curve(inputs)
    values |= {"alpha": float(fitted.a), "beta": float(fitted.b)}
    return _with_repeats(values) | {
        "text.biomass_range": (table["ssb"]["F90%"] / table["ssb"].where(table["ssb"] > 0)["F10%"]),
        "text.best_percentage": max(
            PERCENTAGES, key=lambda x: np.nan_to_num(values[f"F{x}%.yield_per_recruit"])
        ),
    }


def tolerances(inputs: Parameters) -> dict[str, float]:
    """How far one step of the authors' grid, and the rounding of R0 and B0, can move each cell."""
    exact = reference_points(inputs)["f"][[*(f"F{x}%" for x in PERCENTAGES), *NAMED]]
    # The unfished row needs no search, and F_MED is fixed by the SPR printed for it.
    step = GRID_STEP * ~exact.index.isin(["F100%", "Fmed"])

    def cells(f: pd.Series, **moved: float) -> pd.Series:
        state = fishery.equilibrium(stock(inputs), curve(inputs.replace(**moved)), f)
        columns = ("yield_per_recruit", "ssb_per_recruit", "ssb", "recruits", "yield")
        return pd.Series(by_ledger_id(pd.DataFrame({c: state[c] for c in columns}, exact.index)))

    grid = np.maximum(*((cells(exact + way * step) - cells(exact)).abs() for way in (1, -1)))
    printed = {"r0": f"{inputs.r0:.1f}", "b0": f"{inputs.b0:.1f}"}
    rounding = rounding_error(lambda moved: cells(exact, **moved), printed)
    return _with_repeats((grid + pd.Series(rounding)).to_dict())
