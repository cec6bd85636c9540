"""Follow one recruit through life at a constant F: survivors, catch, yield and spawners."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from analysis.fishery.arrays import TINY, Array, batch_shape, checked
from analysis.fishery.stock import Stock


def baranov(fishing: ArrayLike, natural: ArrayLike, *, duration: ArrayLike = 1.0) -> Array:
    r"""Share of the fish alive at the start of a period that are caught during it.

    .. math:: \frac{C}{N} = \frac{F}{Z} \left(1 - e^{-Z t}\right), \qquad Z = F + M

    >>> baranov([0.2, 2.0], 0.2).round(3)
    array([0.165, 0.808])
    """
    total = np.maximum(np.asarray(fishing) + np.asarray(natural), TINY)
    return np.asarray(fishing) * _time_alive(total, np.asarray(duration))


def _time_alive(total: Array, duration: Array) -> Array:
    """(1 - exp(-Z t)) / Z: how much of a period the average fish lives through."""
    time = np.asarray(total * -duration)
    np.expm1(time, out=time)
    time /= total
    return np.negative(time, out=time)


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
        self._shape = batch_shape(stock.shape, f.shape)

    # Arrays of draws × ages are updated in place: making new ones costs as much as the arithmetic.
    def _linear_in_f(self, natural: Array, exposure: Array, sign: int = 1) -> Array:
        rate = np.empty((*self._shape, exposure.shape[-1]), order="F")
        np.multiply(sign * self.f[..., None], exposure, out=rate)
        return (np.add if sign > 0 else np.subtract)(rate, natural, out=rate)

    def _alive(self, natural: Array, exposure: Array) -> Array:
        log_alive = self._linear_in_f(natural, exposure, -1)
        return np.exp(log_alive, out=log_alive)

    @cached_property
    def _total(self) -> Array:
        return self._linear_in_f(self._at.natural_mortality, self._at.selectivity)

    @cached_property
    def _fish_time(self) -> Array:
        """Time lived in each class, per recruit. Times F at age, it is `baranov`'s catch."""
        time = _time_alive(self._total, self._at.duration)
        time *= self.survivorship
        return time

    @cached_property
    def _plus_group(self) -> tuple[Array, Array]:
        """Fish in the last class for each that enters it, and the slope of that number's log."""
        at, step = self._at, self.stock.time_step
        total = self.f * at.selectivity[..., -1] + at.natural_mortality[..., -1]
        span = at.duration[-1]
        leave_step, leave_span = -np.expm1(-total * step), -np.expm1(-total * span)
        slope = span * (1 - leave_span) / leave_span - step * (1 - leave_step) / leave_step
        return leave_span / leave_step, slope * at.selectivity[..., -1]

    def _with_plus_group(self, entering: Array) -> Array:
        entering[..., -1] *= self._plus_group[0]
        return entering

    @cached_property
    def survivorship(self) -> Array:
        """Chance of reaching each age, exp(-Z summed over the younger ages)."""
        return self._alive(self._at.m_so_far, self._at.exposure_so_far)

    @cached_property
    def numbers(self) -> Array:
        """Fish in each class at the start of a step, the plus group's older fish included."""
        return self._with_plus_group(self.survivorship.copy())

    @property
    def catch(self) -> Array:
        """Fish caught from each class. The plus group is fished as one long period."""
        return self.f[..., None] * self._at.selectivity * self._fish_time

    @cached_property
    def _spawners(self) -> Array:
        at = self._at
        return self._with_plus_group(self._alive(at.m_by_spawning, at.exposure_by_spawning))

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

    def landed(self, worth: Array) -> Array:
        """The catch summed over ages, with each fish counted at its `worth`."""
        return self.f * _over_ages(self._fish_time, worth * self._at.selectivity)

    def landed_slope(self, worth: Array) -> Array:
        """Change in `landed` per unit of F: more is taken, but of fewer and shorter lives."""
        at, time, weight = self._at, self._fish_time, worth * self._at.selectivity
        shortened = np.empty_like(time)  # d time / d Z = (t × fish leaving the class - time) / Z
        np.multiply(self.survivorship[..., 1:], at.duration[:-1], out=shortened[..., :-1])
        shortened[..., -1] = at.duration[-1] * self.survivorship[..., -1]
        shortened[..., -1] *= np.exp(self._total[..., -1] * -at.duration[-1])
        shortened -= time
        shortened /= self._total
        fewer = _over_ages(time, weight * at.exposure_so_far)
        shorter = _over_ages(shortened, weight * at.selectivity)
        return _over_ages(time, weight) + self.f * (shorter - fewer)

    def landed_ceiling(self, worth: Array) -> Array:
        """A value that `landed` cannot exceed at this F or any higher one.

        A fish is caught once, at an age it has reached, and a higher F lets fewer reach it.
        """
        best_so_far = np.maximum.accumulate(worth * (self._at.selectivity > 0), axis=-1)
        return _over_ages(self.survivorship, np.diff(best_so_far, axis=-1, prepend=0))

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


def per_recruit(stock: Stock, f: ArrayLike) -> PerRecruit:
    r"""Lifetime yield and spawning biomass of one recruit fished at `f`.

    .. math:: \text{YPR} = \sum_a l_a \frac{F s_a}{Z_a} (1 - e^{-Z_a})\, w_a
              \qquad \phi = \sum_a l_a\, m_a\, w^\text{stock}_a

    `f` broadcasts against the stock's draws.

    >>> stock = Stock(ages=[1, 2], natural_mortality=0.2, selectivity=1,
    ...               stock_weight=1, catch_weight=1, maturity=[0, 1])
    >>> per_recruit(stock, [0, 0.2]).landings  # at F = M, half of all fish end up caught
    array([0. , 0.5])
    """
    return PerRecruit(stock, checked("f", f, at_least=0))
