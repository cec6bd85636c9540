"""The sums of `cohort.py` arranged for speed, with the exact slopes that the searches need.

Three things make it quick. Whatever does not depend on F is summed once, in a `Schedule`. Arrays
of draws × ages are updated in place, because making one costs as much as the arithmetic. And the
catch comes from the time that fish spend alive in each class, so the plus group is one long class.

"Exposure" is selectivity × time, so F × exposure is the fishing mortality that a fish has met.
`order="F"` is Fortran order, and has nothing to do with fishing. It keeps each age's draws
together in memory, which is what numpy loops over.
"""

from __future__ import annotations

import dataclasses
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from analysis.fishery.arrays import SMALL, Array, batch_shape

if TYPE_CHECKING:
    from analysis.fishery.stock import Stock

#: The length of an unbounded plus group. Unlike infinity, it gives zero when multiplied by zero.
_FOREVER = 1e30
#: With at least this M × time in a class, subtracting its survivors loses few digits.
_BRISK_MORTALITY = 0.05


@dataclasses.dataclass(frozen=True, eq=False)
class Schedule:
    """The parts of the per-recruit sums that do not depend on F, worked out once a stock."""

    natural_mortality: Array
    selectivity: Array
    duration: Array  # time spent in each class; the plus group's can be long
    m_so_far: Array  # natural mortality accumulated on entering each class
    exposure_so_far: Array  # likewise fishing mortality, per unit of F
    m_by_spawning: Array  # the same two, accumulated up to each class's spawning
    exposure_by_spawning: Array
    spawning_weight: Array  # maturity × stock weight
    landed_weight: Array  # weight landed for each fish caught
    landed_value: Array  # and its value

    @classmethod
    def of(cls, stock: Stock) -> Schedule:
        """The schedule of `stock`."""
        m = np.maximum(stock.natural_mortality, SMALL, order="F")  # so that Z is never zero
        m_step = m * stock.time_step
        exposure = stock.selectivity * stock.time_step
        m_so_far = _sum_of_earlier(m_step)
        exposure_so_far = _sum_of_earlier(exposure)

        duration = np.full(stock.ages.size, stock.time_step)
        if stock.plus_group is True:
            duration[-1] *= _FOREVER
        elif stock.plus_group:  # it lasts this many steps
            duration[-1] *= stock.plus_group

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
        least_mortality = self.natural_mortality.min(initial=np.inf) * self.duration.min()
        return bool(least_mortality >= _BRISK_MORTALITY)


def _sum_of_earlier(values: Array) -> Array:
    """For each age, the sum over the younger ages."""
    total = np.zeros_like(values)
    np.cumsum(values[..., :-1], axis=-1, out=total[..., 1:])
    return total


def _over_ages(values: Array, weights: Array) -> Array:
    """`(values * weights).sum(axis=-1)`, without making the array of products."""
    return np.einsum("...a,...a->...", values, weights)


class _WithSlope(NamedTuple):
    value: Array | float
    log_slope: Array | float  # the derivative of log(value)


def _share_dying(z: Array, time: float) -> _WithSlope:
    """1 - exp(-Z t), and the slope of its log in Z."""
    share = -np.expm1(z * -time)
    return _WithSlope(share, time * (1 - share) / share)


class PerRecruit:
    r"""What one recruit contributes over its life. Made by `per_recruit`.

    Each quantity is worked out when first asked for. Slopes are exact derivatives in F.

    Notes
    -----
    A share :math:`l_a` of recruits enters class :math:`a`, where fish die at the rate
    :math:`Z_a = M_a + F s_a`. Deaths are :math:`Z_a` times the time lived there, so that time is

    .. math:: T_a = \frac{l_a - l_{a+1}}{Z_a}

    The catch is then :math:`F s_a T_a`, which is Baranov's equation.
    """

    def __init__(self, stock: Stock, f: Array) -> None:
        self.stock = stock
        self.f = f
        self._schedule = stock.schedule
        self._classes = stock.ages.size
        self._shape = f.shape if f.shape == stock.shape else batch_shape(stock.shape, f.shape)

    def _empty(self, classes: int) -> Array:
        """Room for one value for each draw and class."""
        return np.empty((*self._shape, classes), order="F")

    def _alive(self, natural: Array, exposure: Array, out: Array) -> Array:
        """exp(-M - F × exposure), written into `out`."""
        np.multiply(-self.f[..., None], exposure, out=out)
        out -= natural
        return np.exp(out, out=out)

    @cached_property
    def _z(self) -> Array:
        """Total mortality at age, F × selectivity + M."""
        z = self._empty(self._classes)
        np.multiply(self.f[..., None], self._schedule.selectivity, out=z)
        z += self._schedule.natural_mortality
        return z

    @cached_property
    def _last_z(self) -> Array:
        """Total mortality in the last class. SSB needs no other, so it need not work out `_z`."""
        schedule = self._schedule
        return self.f * schedule.selectivity[..., -1] + schedule.natural_mortality[..., -1]

    @cached_property
    def _passing(self) -> Array:
        """Fish entering each class, and then those that outlive the last."""
        schedule = self._schedule
        alive = self._empty(self._classes + 1)
        self._alive(schedule.m_so_far, schedule.exposure_so_far, out=alive[..., :-1])
        if self.stock.plus_group is True:
            alive[..., -1] = 0
        else:
            last_survival = np.exp(self._last_z * -schedule.duration[-1])
            alive[..., -1] = alive[..., -2] * last_survival
        return alive

    @property
    def survivorship(self) -> Array:
        """Chance of reaching each age, exp(-Z summed over the younger ages)."""
        return self._passing[..., :-1]

    @property
    def _leaving(self) -> Array:
        """Fish still alive at the end of each class."""
        return self._passing[..., 1:]

    @cached_property
    def fish_time(self) -> Array:
        """Time lived in each class per recruit, deaths / Z. Times F at age, it is the catch."""
        if self._schedule.dies_briskly:
            deaths = self.survivorship - self._leaving
        else:  # slower, but exact however few die
            deaths = -np.expm1(self._z * -self._schedule.duration) * self.survivorship
        return np.divide(deaths, self._z, out=deaths)

    @cached_property
    def _plus_group(self) -> _WithSlope:
        """Fish in the last class for each that enters it, and the slope of that number's log in F.

        The class holds the survivors of each step that it lasts. Their sum is a geometric series:
        the share that dies over the whole class, over the share that dies in one step.
        """
        in_a_step = _share_dying(self._last_z, self.stock.time_step)
        if self.stock.plus_group is True:
            in_all = _WithSlope(value=1.0, log_slope=0.0)
        else:
            in_all = _share_dying(self._last_z, self._schedule.duration[-1])
        slope_in_z = in_all.log_slope - in_a_step.log_slope
        slope_in_f = slope_in_z * self._schedule.selectivity[..., -1]
        return _WithSlope(in_all.value / in_a_step.value, slope_in_f)

    def _with_plus_group(self, entering: Array) -> Array:
        """Add the plus group's older fish to the last class, in place."""
        entering[..., -1] *= self._plus_group.value
        return entering

    @cached_property
    def numbers(self) -> Array:
        """Fish in each class at the start of a step, the plus group's older fish included."""
        return self._with_plus_group(self.survivorship.copy())

    @property
    def catch(self) -> Array:
        """Fish caught from each class. The plus group is fished as one long period."""
        return self.f[..., None] * self._schedule.selectivity * self.fish_time

    @cached_property
    def _spawners(self) -> Array:
        """Fish in each class at spawning time, mature or not."""
        schedule = self._schedule
        alive = self._empty(self._classes)
        self._alive(schedule.m_by_spawning, schedule.exposure_by_spawning, out=alive)
        return self._with_plus_group(alive)

    @cached_property
    def ssb(self) -> Array:
        """Spawning biomass per recruit, in the unit of `stock_weight`."""
        return _over_ages(self._spawners, self._schedule.spawning_weight)

    @property
    def ssb_slope(self) -> Array:
        """Change in spawning biomass per recruit per unit of F."""
        weight = self._schedule.spawning_weight
        # Fewer fish live to spawn at each age, and the plus group keeps fewer of those that enter.
        lost_on_the_way = _over_ages(self._spawners, weight * self._schedule.exposure_by_spawning)
        plus_group_ssb = self._spawners[..., -1] * weight[..., -1]
        return plus_group_ssb * self._plus_group.log_slope - lost_on_the_way

    def lived(self, rate: Array) -> Array:
        """What accrues over a life at `rate` per unit of time, such as F at age × weight."""
        return _over_ages(self.fish_time, rate)

    def lived_slope(self, rate: Array) -> Array:
        """Change in `lived` per unit of F: fewer fish reach each class, and they leave sooner."""
        schedule = self._schedule
        time = self.fish_time
        # For the fish that enter a class, d time / d Z = (duration × fish leaving - time) / Z.
        time_slope = self._leaving * schedule.duration
        time_slope -= time
        time_slope /= self._z
        from_shorter_stays = _over_ages(time_slope, rate * schedule.selectivity)
        from_fewer_arrivals = -self.lived(rate * schedule.exposure_so_far)
        return from_shorter_stays + from_fewer_arrivals

    def landed(self, worth: Array) -> Array:
        """The catch summed over ages, with each fish counted at its `worth`."""
        return self.f * self.lived(worth * self._schedule.selectivity)

    def landed_slope(self, worth: Array) -> Array:
        """Change in `landed` per unit of F: more is taken, but of fewer and shorter lives."""
        rate = worth * self._schedule.selectivity
        return self.lived(rate) + self.f * self.lived_slope(rate)

    def landed_ceiling(self, worth: Array) -> Array:
        """A value that `landed` cannot exceed at this F or any higher one.

        A fish is caught once, at an age it has reached, and a higher F lets fewer reach it.
        """
        catchable_worth = np.where(self._schedule.selectivity > 0, worth, 0.0)
        # At best, each fish is caught at the most valuable age that it reaches. So all that reach
        # an age are credited with what that age adds to the best worth of the ages before it.
        best_so_far = np.maximum.accumulate(catchable_worth, axis=-1)
        gain = best_so_far.copy(order="K")
        gain[..., 1:] -= best_so_far[..., :-1]
        return _over_ages(self.survivorship, gain)

    @property
    def landings(self) -> Array:
        """Yield per recruit, in the unit of `catch_weight`."""
        return self.landed(self._schedule.landed_weight)

    @property
    def discards(self) -> Array:
        """Weight discarded per recruit."""
        return self.landed((1 - self.stock.landed_fraction) * self.stock.discard_weight)

    @property
    def revenue(self) -> Array:
        """Value of the landings per recruit."""
        return self.landed(self._schedule.landed_value)
