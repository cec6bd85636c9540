"""Where a stock settles under a constant F: per-recruit quantities times equilibrium recruits."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.fishery.arrays import TINY, Array, batch_shape
from analysis.fishery.cohort import per_recruit
from analysis.fishery.mixed_fishery import AnyStock, checked_any_stock
from analysis.fishery.recruitment import Recruitment, checked_curve
from analysis.fishery.sexes import SummedLife


@dataclass(frozen=True)
class Equilibrium:
    """The long-run state at each F. Totals are for one time step, and never negative."""

    f: Array
    yield_per_recruit: Array
    ssb_per_recruit: Array
    spr: Array  # SSB per recruit as a share of its unfished value
    ssb: Array
    recruits: Array
    landings: Array  # the yield, unless a `Fishery` defines that otherwise
    discards: Array
    revenue: Array
    abundance: Array  # fish of all ages at the start of a step
    catch_numbers: Array

    def __getitem__(self, name: str) -> Array:
        """A column by name. Python keeps the word `yield`, so it is `state["yield"]`."""
        if name == "yield":
            return self.recruits * self.yield_per_recruit
        return self.columns()[name]

    def columns(self) -> dict[str, Array]:
        """Every quantity, by name."""
        return {column.name: getattr(self, column.name) for column in fields(Equilibrium)}

    def to_frame(self) -> pd.DataFrame:
        """One row for each F and draw."""
        named = self.columns()
        arrays = np.broadcast_arrays(*named.values())
        return pd.DataFrame({name: x.flatten() for name, x in zip(named, arrays, strict=True)})


@dataclass(frozen=True)
class FleetEquilibrium(Equilibrium):
    """The state of a `Fishery`. Its table also has `yield`, and `yield_NAME` for each fleet."""

    by_fleet: dict[str, Array] = field(default_factory=dict)

    def columns(self) -> dict[str, Array]:
        return super().columns() | {"yield": self["yield"]} | self.by_fleet


def equilibrium(stock: AnyStock, recruitment: Recruitment | None, f: ArrayLike) -> Equilibrium:
    r"""The state at which each generation just replaces itself.

    Parameters
    ----------
    stock, recruitment
        With no recruitment curve, totals are those of one recruit a step.
    f
        Fishing mortality, per unit of time. It broadcasts against the stock's draws.

    Returns
    -------
    Equilibrium
        Quantities per recruit, and totals for one time step.

    Notes
    -----
    Each recruit gives an SSB of :math:`\phi(F)`, and the curve :math:`R` turns SSB into recruits:

    .. math:: R^* = R(R^* \phi(F)) \qquad S^* = R^* \phi(F) \qquad Y^* = R^*\, \text{YPR}(F)

    Examples
    --------
    >>> from analysis.fishery import BevertonHolt, Stock
    >>> stock = Stock(ages=[1, 2], natural_mortality=0.2, selectivity=1,
    ...               stock_weight=1, catch_weight=1, maturity=[0, 1])
    >>> equilibrium(stock, BevertonHolt(a=1000, b=500), [0, 0.2, 2]).landings.round()
    array([  0., 377.,   0.])
    """
    stock = checked_any_stock(stock)
    # `life` has the sums of `cohort.py` for every F at once. `life.ssb` is `ssb_per_recruit`, and
    # `life.landed(stock.worth())` is `yield_per_recruit`.
    life: Any = per_recruit(stock, f)
    recruits = np.ones_like(life.ssb)
    if recruitment is not None:
        batch_shape(life.ssb.shape, checked_curve(recruitment).shape)  # the draws must match
        recruits = recruitment.equilibrium_recruits(life.ssb)
    state = Equilibrium(
        f=life.f,
        yield_per_recruit=life.landed(stock.worth()),
        ssb_per_recruit=life.ssb,
        spr=life.ssb / np.maximum(stock.unfished_ssb_per_recruit, TINY),
        ssb=recruits * life.ssb,
        recruits=recruits,
        landings=recruits * life.landings,
        discards=recruits * life.discards,
        revenue=recruits * life.revenue,
        abundance=recruits * life.numbers.sum(axis=-1),
        catch_numbers=recruits * life.catch.sum(axis=-1),
    )
    if not isinstance(life, SummedLife):
        return state
    by_fleet = {name: recruits * value for name, value in life.by_fleet.items()}
    return FleetEquilibrium(**state.columns(), by_fleet=by_fleet)


def equilibrium_or_nan(
    stock: AnyStock, recruitment: Recruitment | None, f: ArrayLike
) -> Equilibrium:
    """`equilibrium` at reference points that may not exist. Where `f` is NaN, so is the state.

    >>> from analysis.fishery.example import example_curve, example_stock
    >>> equilibrium_or_nan(example_stock(), example_curve(), [0.2, np.nan]).ssb.round()
    array([2491.,   nan])
    """
    is_undefined = np.isnan(f)
    state = equilibrium(stock, recruitment, np.where(is_undefined, 0, f))

    def blanked(columns: dict[str, Array]) -> dict[str, Any]:
        return {name: np.where(is_undefined, np.nan, value) for name, value in columns.items()}

    changes = blanked(Equilibrium.columns(state))
    if isinstance(state, FleetEquilibrium):
        changes["by_fleet"] = blanked(state.by_fleet)
    return replace(state, **changes)
