"""One recruit to a `Fishery`: each sex is followed as a plain stock, and the two are added up."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from analysis.fishery.arrays import TINY, Array
from analysis.fishery.fast_cohort import PerRecruit

if TYPE_CHECKING:
    from analysis.fishery.fleet import Fleet
    from analysis.fishery.mixed_fishery import Fishery


class Worth(NamedTuple):
    """How fast some fleets' catch accrues, for each sex and age: F × `scaling` + `fixed`.

    Each list has one array a sex. `scaling` sums the fleets that scale with F, and `fixed` those
    that are held at an F of their own.
    """

    scaling: list[Array]
    fixed: list[Array]

    @classmethod
    def of(cls, fishery: Fishery, kind: str, fleets: Sequence[Fleet]) -> Worth:
        """The worth of these `fleets`' catch, of a `kind` that `Catch.rate` knows."""
        worth = cls(scaling=[], fixed=[])
        for catches in fishery.catches.values():
            scaling = np.zeros(fishery.ages.size)
            fixed = np.zeros(fishery.ages.size)
            for fleet, catch in zip(fishery.fleets, catches, strict=True):
                if fleet not in fleets:
                    continue
                rate = fleet.effort[..., None] * catch.rate(kind)
                if fleet.fixed:
                    fixed = fixed + rate
                else:
                    scaling = scaling + rate
            worth.scaling.append(scaling)
            worth.fixed.append(fixed)
        return worth

    def any(self) -> Array:
        """Whether, in each draw, the fleets that scale take anything of worth."""
        return np.asarray(sum(rate.sum(axis=-1) for rate in self.scaling) > 0)


class SummedLife:
    """`PerRecruit` for a `Fishery`. Numbers and catches are of both sexes and all fleets.

    Each quantity means what it does in `PerRecruit`. `lives` holds one `PerRecruit` for each sex,
    females first, and `shares` holds each sex's share of the recruits.
    """

    def __init__(self, stock: Fishery, f: Array) -> None:
        self.stock = stock
        self.f = f
        self.lives = [PerRecruit(sex, f) for sex in stock.sexes.values()]
        if stock.males is None:
            self.shares = [1.0]
        else:
            self.shares = [stock.female_share, 1 - stock.female_share]

    def _over_sexes(self, by_sex: list[Array]) -> Array:
        """The sum of one value for each sex, weighted by its share of the recruits."""
        weighted = [share * value for share, value in zip(self.shares, by_sex, strict=True)]
        return np.asarray(sum(weighted))

    @cached_property
    def ssb(self) -> Array:
        """Only the females count as spawners."""
        return self.shares[0] * self.lives[0].ssb

    @property
    def ssb_slope(self) -> Array:
        return self.shares[0] * self.lives[0].ssb_slope

    @property
    def survivorship(self) -> Array:
        return self._over_sexes([life.survivorship for life in self.lives])

    @property
    def numbers(self) -> Array:
        return self._over_sexes([life.numbers for life in self.lives])

    @cached_property
    def fishing_mortality(self) -> list[Array]:
        """For each sex, F at age from all fleets."""
        by_sex = []
        for catches in self.stock.catches.values():
            f_at_age = np.zeros(())
            for fleet, catch in zip(self.stock.fleets, catches, strict=True):
                fleet_f = fleet.effort if fleet.fixed else fleet.effort * self.f
                f_at_age = f_at_age + fleet_f[..., None] * catch.dead
            by_sex.append(f_at_age)
        return by_sex

    @property
    def catch(self) -> Array:
        by_sex = []
        for life, f_at_age in zip(self.lives, self.fishing_mortality, strict=True):
            by_sex.append(f_at_age * life.fish_time)
        return self._over_sexes(by_sex)

    def landed(self, worth: Worth) -> Array:
        by_sex = []
        for life, scaling, fixed in zip(self.lives, worth.scaling, worth.fixed, strict=True):
            by_sex.append(self.f * life.lived(scaling) + life.lived(fixed))
        return self._over_sexes(by_sex)

    def landed_slope(self, worth: Worth) -> Array:
        by_sex = []
        for life, scaling, fixed in zip(self.lives, worth.scaling, worth.fixed, strict=True):
            # The scaling fleets take more, but all fleets take it from fewer and shorter lives.
            rate = self.f[..., None] * scaling + fixed
            by_sex.append(life.lived(scaling) + life.lived_slope(rate))
        return self._over_sexes(by_sex)

    def landed_ceiling(self, worth: Worth) -> Array:
        by_sex = []
        for life, scaling, fixed in zip(self.lives, worth.scaling, worth.fixed, strict=True):
            worth_per_fish = scaling / np.maximum(life.stock.selectivity, TINY)
            # The fixed fleets' catch only falls as F rises, so it is its own ceiling.
            by_sex.append(life.landed_ceiling(worth_per_fish) + life.lived(fixed))
        return self._over_sexes(by_sex)

    def _taken(self, kind: str, fleets: Sequence[Fleet]) -> Array:
        """What these fleets take from one recruit, of a `kind` that `Catch.rate` knows."""
        return self.landed(Worth.of(self.stock, kind, fleets))

    @property
    def landings(self) -> Array:
        return self._taken("landings", self.stock.fleets)

    @property
    def discards(self) -> Array:
        return self._taken("discards", self.stock.fleets)

    @property
    def revenue(self) -> Array:
        return self._taken("revenue", self.stock.fleets)

    @property
    def by_fleet(self) -> dict[str, Array]:
        """`yield_NAME` for each fleet, and `landings_NAME` too where yield is the dead catch."""
        columns = {}
        for fleet in self.stock.fleets:
            columns[f"yield_{fleet.name}"] = self._taken(self.stock.maximise, [fleet])
        if self.stock.maximise != "landings":
            for fleet in self.stock.fleets:
                columns[f"landings_{fleet.name}"] = self._taken("landings", [fleet])
        return columns
