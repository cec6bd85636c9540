"""One stock in, one table of reference points out."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.fishery import reference
from analysis.fishery.arrays import batch_shape, checked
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
        **{f"F{x:g}%": reference.f_spr(stock, percent=x) for x in _listed("spr", spr)},
        "Fmed": _needs(Reason.NEEDS_SERIES)
        if series is None
        else reference.f_med(stock, ssb=series["ssb"], recruits=series["recruits"]),
    }
    shares = {f"FB{x:g}%": x for x in _listed("biomass", biomass)}
    for name in ("Fmsy", "Fmsy_lower", "Fmsy_upper", "Fcrash", "Fmey", *shares):
        points[name] = _needs(Reason.NEEDS_CURVE)
    if recruitment is not None:
        points["Fmsy"] = reference.f_msy(stock, recruitment)
        points["Fmsy_lower"], points["Fmsy_upper"] = reference.f_msy_range(stock, recruitment)
        points["Fcrash"] = reference.f_crash(stock, recruitment)
        points["Fmey"] = _economic_point(stock, recruitment, cost_per_f, fixed_cost)
        for name, percent in shares.items():
            points[name] = reference.f_biomass(stock, recruitment, percent=percent)
    return describe_points(stock, recruitment, points)


def with_yield_and_landings(table: pd.DataFrame) -> pd.DataFrame:
    """A table that has a `yield` or a `landings` column, with the other name as well.

    >>> with_yield_and_landings(pd.DataFrame({"yield": [3]})).to_dict("records")
    [{'yield': 3, 'landings': 3}]
    """
    twins = {"yield": "landings", "landings": "yield"}
    return table.assign(**{b: table[a] for a, b in twins.items() if a in table and b not in table})


def _listed(name: str, percent: float | Iterable[float]) -> list[float]:
    several = isinstance(percent, Iterable) and not isinstance(percent, str | np.ndarray)
    return checked(name, list(percent) if several else percent).ravel().tolist()  # type: ignore[arg-type]


def _needs(reason: Reason) -> Solution:
    return solved(np.zeros(())).unless(np.array(True), reason)


def _economic_point(
    stock: AnyStock, recruitment: Recruitment, cost_per_f: ArrayLike | None, fixed_cost: float
) -> Solution:
    if cost_per_f is None or not stock.priced:
        return _needs(Reason.NEEDS_PRICES)
    point = reference.f_mey(stock, recruitment, cost_per_f=cost_per_f)
    f = np.nan_to_num(point.f)
    profit = equilibrium(stock, recruitment, f).revenue - np.asarray(cost_per_f) * f - fixed_cost
    notes = [
        f"{'Profit' if amount >= 0 else 'The fixed cost makes even this a loss, of'} "
        f"{abs(amount):,.8g}. {note}".strip()
        for amount, note in zip(profit[point.defined], point.note[point.defined], strict=True)
    ]
    return point.noting(point.defined, notes)


def describe_points(
    stock: AnyStock, recruitment: Recruitment | None, points: dict[str, Solution]
) -> pd.DataFrame:
    """The table of `reference_points`, for any named solutions."""
    stock = checked_any_stock(stock)
    curve_shape = () if recruitment is None else recruitment.shape
    shape = batch_shape(stock.shape, curve_shape, *(point.f.shape for point in points.values()))
    barren = ~np.broadcast_to(stock.spawns, shape).ravel()
    tables = []
    for name, point in points.items():
        fished = stock.without_fixed_fleets if name == "unfished" else stock
        state = equilibrium(fished, recruitment, np.broadcast_to(np.nan_to_num(point.f), shape))
        totals = list(_TOTALS)
        if isinstance(state, FleetEquilibrium):
            totals += ["landings", "discards", *state.by_fleet]
        rows = {x: np.broadcast_to(state[x], shape).flatten() for x in _PER_RECRUIT + totals}
        defined = np.broadcast_to(point.defined, shape).ravel()
        notes = np.broadcast_to(point.note, shape).flatten().astype(object)
        unremarked = defined & (notes == "")
        if recruitment is None:
            rows |= {x: np.full(defined.size, np.nan) for x in totals}
            if name == "unfished":
                notes[:] = "SSB, recruits and yield need a recruitment curve."
        elif name == "Fcrash":  # the root can fall a rounding error short of the crash
            rows |= {x: np.zeros(defined.size) for x in totals}
        else:
            notes[unremarked & (rows["recruits"] == 0)] = "The stock collapses at this F."
        rows["spr"][barren] = np.nan
        notes[unremarked & barren] = Reason.NO_SPAWNERS.sentence
        labels = {"draw": np.arange(defined.size), "name": np.full(defined.size, name)}
        values = {x: np.where(defined, column, np.nan) for x, column in rows.items()}
        tables.append(labels | values | {"note": notes})
    table = pd.DataFrame({x: np.concatenate([rows[x] for rows in tables]) for x in tables[0]})
    return table if shape else table.drop(columns="draw")
