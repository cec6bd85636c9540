"""The sums of `cohort.py` arranged for speed, with the exact slopes that the searches need.

Three things make it quick. Whatever does not depend on F is summed once, in a `Schedule`. Arrays
of draws × ages are updated in place, because making one costs as much as the arithmetic. And the
catch comes from the time that fish spend alive in each class, so the plus group is one long class.
"""

from __future__ import annotations

import dataclasses
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from analysis.fishery.arrays import TINY, Array, batch_shape

if TYPE_CHECKING:
    from analysis.fishery.stock import Stock

#: The length of an unbounded plus group. Unlike infinity, it gives zero when multiplied by zero.
_FOREVER = 1e30


@dataclasses.dataclass(frozen=True, eq=False)
class Schedule:
    """The parts of the per-recruit sums that do not depend on F, worked out once a stock."""

    natural_mortality: Array
    selectivity: Array
    duration: Array  # time spent in each class; the plus group's can be long
    m_so_far: Array  # natural mortality accumulated on entering each class
    exposure_so_far: Array  # likewise fishing mortality, per unit of F
    m_by_spawning: Array
    exposure_by_spawning: Array
    spawning_weight: Array
    landed_weight: Array
    landed_value: Array

    @classmethod
    def of(cls, stock: Stock) -> Schedule:
        """The schedule of `stock`."""
        # Fortran order keeps each age's draws together in memory, which is what numpy loops over.
        m = np.maximum(stock.natural_mortality, TINY**0.5, order="F")
        m_step, exposure = m * stock.time_step, stock.selectivity * stock.time_step
        m_so_far, exposure_so_far = _sum_of_earlier(m_step), _sum_of_earlier(exposure)
        duration = np.full(stock.ages.size, stock.time_step)
        duration[-1] *= _FOREVER if stock.plus_group is True else max(stock.plus_group, 1)
        landed_weight = stock.landed_fraction * stock.catch_weight
        return cls(
            natural_mortality=m,
            selectivity=stock.selectivity,
            duration=duration,
            m_so_far=m_so_far,
            exposure_so_far=exposure_so_far,
            m_by_spawning=np.asfortranarray(m_so_far + stock.m_before_spawning * m_step),
            exposure_by_spawning=exposure_so_far + stock.f_before_spawning * exposure,
            spawning_weight=stock.maturity * stock.stock_weight,
            landed_weight=landed_weight,
            landed_value=landed_weight * stock.price,
        )

    @cached_property
    def dies_briskly(self) -> bool:
        """Whether enough die in every class to count them by subtraction, to about 1e-13."""
        return bool(self.natural_mortality.min(initial=np.inf) * self.duration.min() >= 0.05)


def _sum_of_earlier(values: Array) -> Array:
    total = np.zeros_like(values)
    np.cumsum(values[..., :-1], axis=-1, out=total[..., 1:])
    return total


def _over_ages(values: Array, weights: Array) -> Array:
    return np.einsum("...a,...a->...", values, weights)


class PerRecruit:
    """What one recruit contributes over its life. Made by `per_recruit`.

    Each quantity is worked out when first asked for. Slopes are exact derivatives in F.
    """

    def __init__(self, stock: Stock, f: Array) -> None:
        self.stock = stock
        self.f = f
        self._at = stock.schedule
        self._shape = f.shape if f.shape == stock.shape else batch_shape(stock.shape, f.shape)

    def _new(self, classes: int) -> Array:
        return np.empty((*self._shape, classes), order="F")

    def _alive(self, natural: Array, exposure: Array, out: Array) -> Array:
        """exp(-M - F × exposure), written into `out`."""
        np.multiply(-self.f[..., None], exposure, out=out)
        out -= natural
        return np.exp(out, out=out)

    @cached_property
    def _total(self) -> Array:
        at = self._at
        total = np.multiply(self.f[..., None], at.selectivity, out=self._new(at.duration.size))
        total += at.natural_mortality
        return total

    @cached_property
    def _last_total(self) -> Array:
        return self.f * self._at.selectivity[..., -1] + self._at.natural_mortality[..., -1]

    @cached_property
    def _passing(self) -> Array:
        """Fish entering each class, and then those that outlive the last."""
        at = self._at
        alive = self._new(at.duration.size + 1)
        self._alive(at.m_so_far, at.exposure_so_far, alive[..., :-1])
        if self.stock.plus_group is True:
            alive[..., -1] = 0
        else:
            alive[..., -1] = alive[..., -2] * np.exp(self._last_total * -at.duration[-1])
        return alive

    @property
    def survivorship(self) -> Array:
        """Chance of reaching each age, exp(-Z summed over the younger ages)."""
        return self._passing[..., :-1]

    @cached_property
    def fish_time(self) -> Array:
        """Time lived in each class per recruit, deaths / Z. Times F at age, it is the catch."""
        if self._at.dies_briskly:
            time = self.survivorship - self._passing[..., 1:]
        else:
            time = -np.expm1(self._total * -self._at.duration) * self.survivorship
        time /= self._total
        return time

    @cached_property
    def _plus_group(self) -> tuple[Array, Array]:
        """Fish in the last class for each that enters it, and the slope of that number's log."""

        def leaving(time: float) -> tuple[Array, Array]:
            share = -np.expm1(self._last_total * -time)
            return share, time * (1 - share) / share

        in_step, step_slope = leaving(self.stock.time_step)
        unbounded = self.stock.plus_group is True
        in_span, span_slope = (1.0, 0.0) if unbounded else leaving(self._at.duration[-1])
        return in_span / in_step, (span_slope - step_slope) * self._at.selectivity[..., -1]

    def _with_plus_group(self, entering: Array) -> Array:
        entering[..., -1] *= self._plus_group[0]
        return entering

    @cached_property
    def numbers(self) -> Array:
        """Fish in each class at the start of a step, the plus group's older fish included."""
        return self._with_plus_group(self.survivorship.copy())

    @property
    def catch(self) -> Array:
        """Fish caught from each class. The plus group is fished as one long period."""
        return self.f[..., None] * self._at.selectivity * self.fish_time

    @cached_property
    def _spawners(self) -> Array:
        at = self._at
        alive = self._alive(at.m_by_spawning, at.exposure_by_spawning, self._new(at.duration.size))
        return self._with_plus_group(alive)

    @cached_property
    def ssb(self) -> Array:
        """Spawning biomass per recruit, in the unit of `stock_weight`."""
        return _over_ages(self._spawners, self._at.spawning_weight)

    @property
    def ssb_slope(self) -> Array:
        """Change in spawning biomass per recruit per unit of F."""
        at = self._at
        oldest = self._spawners[..., -1] * at.spawning_weight[..., -1] * self._plus_group[1]
        return oldest - _over_ages(self._spawners, at.spawning_weight * at.exposure_by_spawning)

    def lived(self, rate: Array) -> Array:
        """What accrues over a life at `rate` per unit of time, such as F at age × weight."""
        return _over_ages(self.fish_time, rate)

    def lived_slope(self, rate: Array) -> Array:
        """Change in `lived` per unit of F: fewer fish reach each class, and they leave sooner."""
        at, time = self._at, self.fish_time
        # d time / d Z = (t × fish leaving the class - time) / Z
        shortened = self._passing[..., 1:] * at.duration
        shortened -= time
        shortened /= self._total
        return _over_ages(shortened, rate * at.selectivity) - self.lived(rate * at.exposure_so_far)

    def landed(self, worth: Array) -> Array:
        """The catch summed over ages, with each fish counted at its `worth`."""
        return self.f * self.lived(worth * self._at.selectivity)

    def landed_slope(self, worth: Array) -> Array:
        """Change in `landed` per unit of F: more is taken, but of fewer and shorter lives."""
        rate = worth * self._at.selectivity
        return self.lived(rate) + self.f * self.lived_slope(rate)

    def landed_ceiling(self, worth: Array) -> Array:
        """A value that `landed` cannot exceed at this F or any higher one.

        A fish is caught once, at an age it has reached, and a higher F lets fewer reach it.
        """
        gain = np.maximum.accumulate(worth * (self._at.selectivity > 0), axis=-1)
        gain[..., 1:] = gain[..., 1:] - gain[..., :-1]
        return _over_ages(self.survivorship, gain)

    @property
    def landings(self) -> Array:
        """Yield per recruit, in the unit of `catch_weight`."""
        return self.landed(self._at.landed_weight)

    @property
    def discards(self) -> Array:
        """Weight discarded per recruit."""
        return self.landed((1 - self.stock.landed_fraction) * self.stock.discard_weight)

    @property
    def revenue(self) -> Array:
        """Value of the landings per recruit."""
        return self.landed(self._at.landed_value)
