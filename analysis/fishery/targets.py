"""The three searches behind the reference points: a best return, an SSB per recruit, a yield.

Each works on one block of draws, as `search.in_blocks` hands them over.
"""

from functools import cached_property, partial
from typing import Any

import numpy as np

from analysis.fishery.arrays import TINY, Array
from analysis.fishery.mixed_fishery import AnyStock
from analysis.fishery.reasons import Reason
from analysis.fishery.recruitment import Recruitment, Segmented
from analysis.fishery.search import ENDLESS, RUNG, first_crossing, highest_peak
from analysis.fishery.solution import Solution, solved

ON_THE_KINK = "This F is on the kink of the segmented curve: any higher F collapses the stock."


class Return:
    """Long-run return at F: recruits × landed worth per recruit - cost × F."""

    def __init__(
        self, stock: AnyStock, curve: Recruitment | None, worth: Any, cost: Array | float, f: Array
    ) -> None:
        self.life = stock.life(f)
        self.curve, self.worth, self.cost = curve, worth, cost
        self.recruits = 1.0 if curve is None else curve.equilibrium_recruits(self.life.ssb)

    @cached_property
    def landed(self) -> Array:
        return self.life.landed(self.worth)

    @property
    def height(self) -> Array:
        return self.recruits * self.landed - self.cost * self.life.f

    @property
    def slope(self) -> Array:
        gain = self.life.landed_slope(self.worth)
        if self.curve is None:
            return gain - self.cost
        # At equilibrium d log R / d log φ = e / (1 - e), for elasticity e. The slope is
        # multiplied by 1 - e, which is positive, so that it stays finite up to the crash.
        phi = np.maximum(self.life.ssb, TINY)
        e = self.curve.elasticity(self.recruits * phi)
        loss = e * self.landed * self.life.ssb_slope / phi
        slope = (1 - e) * (gain - self.cost / np.maximum(self.recruits, TINY**0.5)) + loss
        return np.where(self.recruits > 0, slope, -np.abs(gain) - TINY)

    @property
    def ceiling(self) -> Array:
        most_recruits: Array | float = 1.0
        if self.curve is not None:
            phi = np.minimum(self.life.ssb, self.curve.peak_ssb_per_recruit)
            most_recruits = self.curve.equilibrium_recruits(phi)
        return most_recruits * self.life.landed_ceiling(self.worth) - self.cost * self.life.f


def _ssb_at_zero_f(stock: AnyStock) -> Array:
    unfished = stock.without_fixed_fleets is stock
    return stock.unfished_ssb_per_recruit if unfished else stock.life(np.zeros(())).ssb


def unless_unviable(solution: Solution, stock: AnyStock, curve: Recruitment | None) -> Solution:
    """Undefined where the stock has no equilibrium even at an F of zero."""
    if curve is None:
        return solution
    phi0, crash = stock.unfished_ssb_per_recruit, curve.crash_ssb_per_recruit
    return (
        solution.unless(_ssb_at_zero_f(stock) <= crash, Reason.FIXED_FLEETS_COLLAPSE)
        .unless(phi0 <= crash, Reason.COLLAPSED)
        .unless(phi0 == 0, Reason.NO_SPAWNERS)
    )


def _noting_kink(solution: Solution, stock: AnyStock, curve: Recruitment | None) -> Solution:
    if not isinstance(curve, Segmented):
        return solution
    phi = stock.life(np.nan_to_num(solution.f)).ssb
    return solution.noting(solution.defined & (phi * curve.a < 1 + 1e-9), ON_THE_KINK)


def best_return(
    unit: Array, stock: AnyStock, curve: Recruitment | None, cost: Array | None
) -> Solution:
    """Maximise yield, or with a `cost` profit."""
    what = "Profit" if cost is not None else "Yield" if curve else "Yield per recruit"
    worth: Any = stock.worth(money=cost is not None)
    look = partial(Return, stock, curve, worth, 0.0 if cost is None else cost)
    f, endless = highest_peak(look, unit)
    solution = _noting_kink(solved(f), stock, curve)
    if cost is not None or stock.without_fixed_fleets is not stock:
        idle = look(0 * unit).height  # what the fixed fleets take
        gains = look(np.nan_to_num(f)).height > idle
        endless &= look(unit * ENDLESS).height > idle
        solution = solution.unless(~gains, Reason.NO_GAIN if cost is None else Reason.NEVER_PAYS)
    solution = (
        solution.unless(endless, Reason.NEVER_PEAKS, what=what)
        .unless(endless & ~np.isnan(f), Reason.LOCAL_PEAK, what=what, f=f)
        .unless(~stock.lands(worth), Reason.NO_LANDINGS)
    )
    return unless_unviable(solution, stock, curve)


def at_ssb_per_recruit(unit: Array, stock: AnyStock, target: Array) -> Solution:
    """Fish until SSB per recruit is down to `target`."""
    phi0, start = stock.unfished_ssb_per_recruit, _ssb_at_zero_f(stock)
    floor = stock.life(unit * ENDLESS).ssb
    too_low = (target <= floor) & (target < start)

    def excess(f: Array) -> Array:  # falls with F, and on the log scale almost in a straight line
        return np.log((stock.life(f).ssb + TINY) / (target + TINY**0.5))

    return (
        solved(first_crossing(excess, ~too_low, np.zeros_like(unit), unit, 2))
        .unless(too_low, Reason.SPAWNS_FIRST, percent=100 * floor / np.maximum(phi0, TINY))
        .unless(target > start * (1 + 1e-12), Reason.FIXED_FLEETS_EXCEED)
        .unless(target > phi0 * (1 + 1e-12), Reason.ABOVE_UNFISHED)
        .unless(phi0 == 0, Reason.NO_SPAWNERS)
    )


def at_yield(
    above: bool, unit: Array, stock: AnyStock, curve: Recruitment, target: Array, peak: Array
) -> Solution:
    """Walk away from the `peak`, up in F if `above` and else down, until yield is `target`."""
    worth = stock.worth()

    def taken(f: Array) -> Array:
        return Return(stock, curve, worth, 0.0, f).height

    peaks, start = ~np.isnan(peak), np.nan_to_num(peak)
    far = taken(unit * ENDLESS)
    too_much = np.where(peaks, target > taken(start) * (1 + 1e-12), target >= far)
    if above:
        possible = peaks & ~too_much & (far < target)
        f = first_crossing(lambda f: taken(f) - target, possible, start, start * RUNG)
        solution = (
            _noting_kink(solved(f), stock, curve)
            .unless(~possible, Reason.NEVER_FALLS)
            .unless(~peaks, Reason.ONE_SIDED)
        )
    else:
        short = taken(0 * unit) < target
        falls, rises = peaks & short, ~peaks & ~too_much
        down = first_crossing(lambda f: taken(f) - target, falls, start, start / RUNG, 1 / RUNG)
        up = first_crossing(lambda f: target - taken(f), rises, start, unit / 2)
        solution = solved(np.where(peaks, down, up)).unless(~short, Reason.FIXED_FLEETS_EXCEED)
    return unless_unviable(solution.unless(too_much, Reason.ABOVE_MSY), stock, curve)
