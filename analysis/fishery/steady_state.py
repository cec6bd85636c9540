"""Where a stock settles under a constant F: per-recruit quantities times equilibrium recruits."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.fishery.arrays import TINY, Array, batch_shape
from analysis.fishery.cohort import per_recruit
from analysis.fishery.recruitment import Recruitment
from analysis.fishery.stock import Stock


@dataclass(frozen=True)
class Equilibrium:
    """The long-run state at each F. Totals are for one time step, and never negative."""

    f: Array
    yield_per_recruit: Array
    ssb_per_recruit: Array
    spr: Array  # SSB per recruit as a share of its unfished value
    ssb: Array
    recruits: Array
    landings: Array  # the yield
    discards: Array
    revenue: Array
    abundance: Array  # fish of all ages at the start of a step
    catch_numbers: Array

    def __getitem__(self, name: str) -> Array:
        """A quantity by name. Python keeps the word `yield`, so it is `state["yield"]`."""
        return self.recruits * self.yield_per_recruit if name == "yield" else vars(self)[name]

    def to_frame(self) -> pd.DataFrame:
        """One row for each F and draw."""
        columns = np.broadcast_arrays(*vars(self).values())
        return pd.DataFrame({name: c.ravel() for name, c in zip(vars(self), columns, strict=True)})


def equilibrium(stock: Stock, recruitment: Recruitment | None, f: ArrayLike) -> Equilibrium:
    r"""The state at which each generation just replaces itself.

    .. math:: R^* = R(R^* \phi(F)) \qquad S^* = R^* \phi(F) \qquad Y^* = R^*\, \text{YPR}(F)

    With no `recruitment` curve, totals are those of one recruit a step.

    >>> from analysis.fishery import BevertonHolt
    >>> stock = Stock(ages=[1, 2], natural_mortality=0.2, selectivity=1,
    ...               stock_weight=1, catch_weight=1, maturity=[0, 1])
    >>> equilibrium(stock, BevertonHolt(a=1000, b=500), [0, 0.2, 2]).landings.round()
    array([  0., 377.,   0.])
    """
    life = per_recruit(stock, f)
    recruits = np.ones_like(life.ssb)
    if recruitment is not None:
        batch_shape(life.ssb.shape, recruitment.shape)
        recruits = recruitment.equilibrium_recruits(life.ssb)
    return Equilibrium(
        f=life.f,
        yield_per_recruit=life.landings,
        ssb_per_recruit=life.ssb,
        spr=life.ssb / np.maximum(per_recruit(stock, 0).ssb, TINY),
        ssb=recruits * life.ssb,
        recruits=recruits,
        landings=recruits * life.landings,
        discards=recruits * life.discards,
        revenue=recruits * life.revenue,
        abundance=recruits * life.numbers.sum(axis=-1),
        catch_numbers=recruits * life.catch.sum(axis=-1),
    )
