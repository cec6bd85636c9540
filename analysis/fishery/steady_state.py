"""Where a stock settles under a constant F: per-recruit quantities times equilibrium recruits."""

from dataclasses import dataclass, field, fields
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
        return self.recruits * self.yield_per_recruit if name == "yield" else self.columns()[name]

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

    .. math:: R^* = R(R^* \phi(F)) \qquad S^* = R^* \phi(F) \qquad Y^* = R^*\, \text{YPR}(F)

    With no `recruitment` curve, totals are those of one recruit a step.

    >>> from analysis.fishery import BevertonHolt, Stock
    >>> stock = Stock(ages=[1, 2], natural_mortality=0.2, selectivity=1,
    ...               stock_weight=1, catch_weight=1, maturity=[0, 1])
    >>> equilibrium(stock, BevertonHolt(a=1000, b=500), [0, 0.2, 2]).landings.round()
    array([  0., 377.,   0.])
    """
    stock = checked_any_stock(stock)
    life: Any = per_recruit(stock, f)
    recruits = np.ones_like(life.ssb)
    if recruitment is not None:
        batch_shape(life.ssb.shape, checked_curve(recruitment).shape)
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
