"""Our value for each result that the swordfish paper prints, and how far it may lie from it."""

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.fishery.steady_state import equilibrium_or_nan
from analysis.papers.base import by_ledger_id
from analysis.papers.evidence import rounding_error
from analysis.papers.swordfish.biology import Parameters, curve, stock
from analysis.papers.swordfish.model import NAMED, PERCENTAGES, reference_points

#: The step of the authors' grid of F. The F behind each printed SPR is a whole number of these.
GRID_STEP = 0.0001
#: The columns that the paper prints to so many digits that its grid and its rounding show.
_PRECISE_COLUMNS = ("yield_per_recruit", "ssb_per_recruit", "ssb", "recruits", "yield")
#: The F0.1 of a grid is looked for within this many of its steps of the exact one.
_STEPS_SEARCHED = 100


def _f_01_on_the_grid(inputs: Parameters) -> float:
    """The first F of the authors' grid whose step gains under a tenth of what the first did."""
    exact = reference_points(inputs).loc["F0.1", "f"]
    if np.isnan(exact):
        return np.nan
    nearest = round(exact / GRID_STEP)
    grid = GRID_STEP * np.arange(max(nearest - _STEPS_SEARCHED, 0), nearest + _STEPS_SEARCHED)
    first_gain = fishery.per_recruit(stock(inputs), GRID_STEP).landings
    gains = np.diff(fishery.per_recruit(stock(inputs), grid).landings)
    too_flat = grid[1:][gains < first_gain / 10]
    return too_flat[0] if too_flat.size else np.nan


def _with_repeats(values: dict[str, float]) -> dict[str, float]:
    """The Results section repeats cells of the tables, some with fewer digits."""
    return values | {f"text.{name}": value for name, value in values.items()}


def printed_values(inputs: Parameters) -> dict[str, float]:
    """Our value for each row of the ledger, by its id.

    All are exact, but for the precise cells at F0.1, which repeat the authors' search for it.
    """
    table = reference_points(inputs).drop(columns="note")
    recruitment = curve(inputs)
    at_their_f_01 = equilibrium_or_nan(stock(inputs), recruitment, _f_01_on_the_grid(inputs))
    for column in _PRECISE_COLUMNS:
        table.loc["F0.1", column] = float(at_their_f_01[column])
    values = by_ledger_id(table)
    values["alpha"] = float(recruitment.a)
    values["beta"] = float(recruitment.b)
    values = _with_repeats(values)

    surviving_ssb = table["ssb"].where(table["ssb"] > 0)  # NaN where the stock collapses
    values["text.biomass_range"] = table.loc["F90%", "ssb"] / surviving_ssb["F10%"]

    def yield_per_recruit(percent: int) -> float:
        return np.nan_to_num(table.loc[f"F{percent}%", "yield_per_recruit"])

    values["text.best_percentage"] = max(PERCENTAGES, key=yield_per_recruit)
    return values


def tolerances(inputs: Parameters) -> dict[str, float]:
    """How far one step of the authors' grid, and the rounding of R0 and B0, can move each cell.

    Each tolerance is the sum of those two effects, under the cell's id in the ledger.
    """
    names = [f"F{percent}%" for percent in PERCENTAGES] + NAMED
    exact_f = reference_points(inputs).loc[names, "f"]

    def cells(f: pd.Series, **moved: float) -> pd.Series:
        """The cells of the tables at these rates, with some inputs moved."""
        state = fishery.equilibrium(stock(inputs), curve(inputs.replace(**moved)), f)
        table = pd.DataFrame({column: state[column] for column in _PRECISE_COLUMNS}, index=names)
        return pd.Series(by_ledger_id(table))

    # The unfished row needs no search, and F_MED is fixed by the SPR printed for it. For F0.1 we
    # repeat the authors' search, so their grid does not part us from them there.
    same_f = exact_f.index.isin(["F100%", "Fmed", "F0.1"])
    step = np.where(same_f, 0, GRID_STEP)
    exact = cells(exact_f)
    one_step_up = (cells(exact_f + step) - exact).abs()
    one_step_down = (cells(exact_f - step) - exact).abs()
    from_grid = np.maximum(one_step_up, one_step_down)

    as_printed = {"r0": f"{inputs.r0:.1f}", "b0": f"{inputs.b0:.1f}"}
    from_rounding = pd.Series(rounding_error(lambda moved: cells(exact_f, **moved), as_printed))
    return _with_repeats((from_grid + from_rounding).to_dict())
