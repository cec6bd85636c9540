"""One stock in, one table of reference points out."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.fishery import reference
from analysis.fishery.arrays import Array, batch_shape, checked
from analysis.fishery.mixed_fishery import AnyStock, checked_any_stock
from analysis.fishery.reasons import Reason
from analysis.fishery.recruitment import Recruitment
from analysis.fishery.solution import Solution, solved
from analysis.fishery.steady_state import FleetEquilibrium, equilibrium

_PER_RECRUIT = ["f", "yield_per_recruit", "ssb_per_recruit", "spr"]
_TOTALS = ["ssb", "recruits", "yield"]


def reference_points(
    stock: AnyStock,
    recruitment: Recruitment | None = None,
    *,
    spr: float | Iterable[float] = (30,),
    biomass: float | Iterable[float] = (40,),
    series: pd.DataFrame | None = None,
    cost_per_f: ArrayLike | None = None,
    fixed_cost: float = 0.0,
) -> pd.DataFrame:
    """Every reference point of a stock, with the state of the stock at each.

    Parameters
    ----------
    stock, recruitment
        Without a curve, only the per-recruit points and columns are filled.
    spr, biomass
        One percentage or several, of unfished SSB per recruit (rows such as `F30%`) and of
        unfished SSB (`FB40%`).
    series
        Observed `ssb` and `recruits`, for Fmed.
    cost_per_f, fixed_cost
        For Fmey, in the money of the stock's `price`.

    Returns
    -------
    pandas.DataFrame
        Columns `name, f, yield_per_recruit, ssb_per_recruit, spr, ssb, recruits, yield, note`,
        and `draw` for a batch. Where a point is missing, `note` says why. A `Fishery` adds
        `landings`, `discards` and each fleet's yield.

    Examples
    --------
    >>> from analysis.fishery.example import example_curve, example_stock
    >>> table = reference_points(example_stock(), example_curve()).set_index("name")
    >>> table.loc[["Fmsy", "Fmax"], ["f", "spr", "yield"]].round(2).to_numpy().tolist()
    [[0.16, 0.4, 484.72], [0.31, 0.22, 376.9]]
    >>> table.loc["Fmed", "note"]
    'Needs a series of spawners and recruits.'
    """
    stock = checked_any_stock(stock)
    fixed_cost = float(checked("fixed_cost", fixed_cost, at_least=0))

    points = {
        "unfished": solved(np.zeros(())),
        "F0.1": reference.f_01(stock),
        "Fmax": reference.f_max(stock),
    }
    for percent in _listed("spr", spr):
        points[f"F{percent:g}%"] = reference.f_spr(stock, percent=percent)
    if series is None:
        points["Fmed"] = _needs(Reason.NEEDS_SERIES)
    else:
        points["Fmed"] = reference.f_med(stock, ssb=series["ssb"], recruits=series["recruits"])

    biomass_percents = {f"FB{percent:g}%": percent for percent in _listed("biomass", biomass)}
    if recruitment is None:
        for name in ("Fmsy", "Fmsy_lower", "Fmsy_upper", "Fcrash", "Fmey", *biomass_percents):
            points[name] = _needs(Reason.NEEDS_CURVE)
    else:
        points["Fmsy"] = reference.f_msy(stock, recruitment)
        points["Fmsy_lower"], points["Fmsy_upper"] = reference.f_msy_range(stock, recruitment)
        points["Fcrash"] = reference.f_crash(stock, recruitment)
        points["Fmey"] = _economic_point(stock, recruitment, cost_per_f, fixed_cost)
        for name, percent in biomass_percents.items():
            points[name] = reference.f_biomass(stock, recruitment, percent=percent)
    return describe_points(stock, recruitment, points)


def with_yield_and_landings(table: pd.DataFrame) -> pd.DataFrame:
    """A table that has a `yield` or a `landings` column, with the other name as well.

    >>> with_yield_and_landings(pd.DataFrame({"yield": [3]})).to_dict("records")
    [{'yield': 3, 'landings': 3}]
    """
    table = table.copy()
    if "yield" in table and "landings" not in table:
        table["landings"] = table["yield"]
    elif "landings" in table and "yield" not in table:
        table["yield"] = table["landings"]
    return table


def _listed(name: str, percent: Any) -> list[float]:
    """One percentage or several, as a list."""
    if isinstance(percent, Iterable) and not isinstance(percent, str | np.ndarray):
        percent = list(percent)  # numpy cannot read a set or a generator
    return checked(name, percent).ravel().tolist()


def _needs(reason: Reason) -> Solution:
    """A point that is undefined for want of an input."""
    return solved(np.zeros(())).unless(np.array(True), reason)


def _economic_point(
    stock: AnyStock, recruitment: Recruitment, cost_per_f: ArrayLike | None, fixed_cost: float
) -> Solution:
    """Fmey, with the profit that it makes in its note."""
    if cost_per_f is None or not stock.priced:
        return _needs(Reason.NEEDS_PRICES)
    point = reference.f_mey(stock, recruitment, cost_per_f=cost_per_f)
    f = np.nan_to_num(point.f)
    revenue = equilibrium(stock, recruitment, f).revenue
    profit = revenue - np.asarray(cost_per_f) * f - fixed_cost
    notes = []
    for amount, note in zip(profit[point.defined], point.note[point.defined], strict=True):
        outcome = "Profit" if amount >= 0 else "The fixed cost makes even this a loss, of"
        notes.append(f"{outcome} {abs(amount):,.8g}. {note}".strip())
    return point.noting(point.defined, notes)


def describe_points(
    stock: AnyStock, recruitment: Recruitment | None, points: dict[str, Solution]
) -> pd.DataFrame:
    """The table of `reference_points`, for any named solutions."""
    stock = checked_any_stock(stock)
    curve_shape = () if recruitment is None else recruitment.shape
    shape = batch_shape(stock.shape, curve_shape, *(point.f.shape for point in points.values()))
    parts = [_rows_of(name, point, stock, recruitment, shape) for name, point in points.items()]
    columns = {}
    for column in parts[0]:
        columns[column] = np.concatenate([part[column] for part in parts])
    table = pd.DataFrame(columns)
    return table if shape else table.drop(columns="draw")


def _rows_of(
    name: str,
    point: Solution,
    stock: AnyStock,
    recruitment: Recruitment | None,
    shape: tuple[int, ...],
) -> dict[str, Array]:
    """The table's columns for one point, with a row for each draw."""

    def by_draw(values: Array) -> Array:
        return np.broadcast_to(values, shape).flatten()

    if name == "unfished":
        stock = stock.without_fixed_fleets
    # An undefined F is worked out as zero, and its row is blanked at the end.
    state = equilibrium(stock, recruitment, np.broadcast_to(np.nan_to_num(point.f), shape))
    totals = list(_TOTALS)
    if isinstance(state, FleetEquilibrium):
        totals += ["landings", "discards", *state.by_fleet]
    values = {column: by_draw(state[column]) for column in _PER_RECRUIT + totals}

    defined = by_draw(point.defined)
    draws = defined.size
    notes = by_draw(point.note).astype(object)
    unremarked = defined & (notes == "")
    if recruitment is None:
        for column in totals:
            values[column] = np.full(draws, np.nan)
        if name == "unfished":
            notes[:] = "SSB, recruits and yield need a recruitment curve."
    elif name == "Fcrash":  # the root can fall a rounding error short of the crash
        for column in totals:
            values[column] = np.zeros(draws)
    else:
        notes[unremarked & (values["recruits"] == 0)] = "The stock collapses at this F."

    no_spawners = ~by_draw(stock.spawns)
    values["spr"][no_spawners] = np.nan
    notes[unremarked & no_spawners] = Reason.NO_SPAWNERS.sentence

    rows = {"draw": np.arange(draws), "name": np.full(draws, name)}
    for column in values:
        rows[column] = np.where(defined, values[column], np.nan)
    rows["note"] = notes
    return rows
