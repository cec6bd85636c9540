"""One recruit to a `Fishery`: each sex is followed as a plain stock, and the two are added up."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from analysis.fishery.arrays import TINY, Array
from analysis.fishery.fast_cohort import PerRecruit

if TYPE_CHECKING:
    from analysis.fishery.fleet import Fleet
    from analysis.fishery.mixed_fishery import Fishery


class Worth(NamedTuple):
    """How fast some fleets' catch accrues, for each sex and age: F × `scaling` + `fixed`."""

    scaling: list[Array]
    fixed: list[Array]

    @classmethod
    def of(cls, fishery: Fishery, kind: str, fleets: Sequence[Fleet]) -> Worth:
        """The worth of these `fleets`' catch, of a `kind` that `Catch.rate` knows."""
        worth = cls([], [])
        for catches in fishery.catches.values():
            totals = [np.zeros(fishery.ages.size)] * 2
            for fleet, catch in zip(fishery.fleets, catches, strict=True):
                if fleet in fleets:
                    part = int(fleet.fixed)
                    totals[part] = totals[part] + fleet.effort[..., None] * catch.rate(kind)
            worth.scaling.append(totals[0])
            worth.fixed.append(totals[1])
        return worth

    def any(self) -> Array:
        """Whether, in each draw, the fleets that scale take anything of worth."""
        return np.asarray(sum(rate.sum(axis=-1) for rate in self.scaling) > 0)


class SummedLife:
    """`PerRecruit` for a `Fishery`. Numbers and catches are of both sexes and all fleets."""

    def __init__(self, stock: Fishery, f: Array) -> None:
        self.stock, self.f = stock, f
        self.lives = [PerRecruit(sex, f) for sex in stock.sexes.values()]
        self.shares = [stock.female_share, 1 - stock.female_share] if stock.males else [1.0]

    def _sum(self, quantity: Callable[..., Array], *by_sex: Sequence[Any]) -> Array:
        sexes = zip(self.shares, self.lives, *by_sex, strict=True)
        return np.asarray(sum(share * quantity(*given) for share, *given in sexes))

    @cached_property
    def ssb(self) -> Array:
        return self.shares[0] * self.lives[0].ssb

    @property
    def ssb_slope(self) -> Array:
        return self.shares[0] * self.lives[0].ssb_slope

    @property
    def survivorship(self) -> Array:
        return self._sum(lambda life: life.survivorship)

    @property
    def numbers(self) -> Array:
        return self._sum(lambda life: life.numbers)

    @cached_property
    def fishing_mortality(self) -> list[Array]:
        """For each sex, F at age from all fleets."""
        efforts = [x.effort * (1 if x.fixed else self.f) for x in self.stock.fleets]
        return [
            np.asarray(sum(f[..., None] * c.dead for f, c in zip(efforts, catches, strict=True)))
            for catches in self.stock.catches.values()
        ]

    @property
    def catch(self) -> Array:
        return self._sum(lambda life, f: f * life.fish_time, self.fishing_mortality)

    def landed(self, worth: Worth) -> Array:
        return self._sum(lambda life, a, b: self.f * life.lived(a) + life.lived(b), *worth)

    def landed_slope(self, worth: Worth) -> Array:
        def slope(life: PerRecruit, scaling: Array, fixed: Array) -> Array:
            return life.lived(scaling) + life.lived_slope(self.f[..., None] * scaling + fixed)

        return self._sum(slope, *worth)

    def landed_ceiling(self, worth: Worth) -> Array:
        def ceiling(life: PerRecruit, scaling: Array, fixed: Array) -> Array:
            per_fish = scaling / np.maximum(life.stock.selectivity, TINY)
            return life.landed_ceiling(per_fish) + life.lived(fixed)  # which only falls with F

        return self._sum(ceiling, *worth)

    def _of(self, kind: str, *fleets: Fleet) -> Array:
        return self.landed(Worth.of(self.stock, kind, fleets or self.stock.fleets))

    @property
    def landings(self) -> Array:
        return self._of("landings")

    @property
    def discards(self) -> Array:
        return self._of("discards")

    @property
    def revenue(self) -> Array:
        return self._of("revenue")

    @property
    def by_fleet(self) -> dict[str, Array]:
        """`yield_NAME` for each fleet, and `landings_NAME` too where yield is the dead catch."""
        kinds = {"yield": self.stock.maximise}
        kinds |= {} if self.stock.maximise == "landings" else {"landings": "landings"}
        return {
            f"{column}_{fleet.name}": self._of(kind, fleet)
            for column, kind in kinds.items()
            for fleet in self.stock.fleets
        }
