"""The three searches behind the reference points: a best return, an SSB per recruit, a yield.

Each works on one block of draws, as `search.in_blocks` hands them over. `unit` is each draw's
`ladder_unit`. Where several reasons leave a draw undefined, the last `unless` gives its reason.
"""

from functools import cached_property, partial
from typing import Any

import numpy as np

from analysis.fishery.arrays import SMALL, TINY, Array
from analysis.fishery.mixed_fishery import AnyStock
from analysis.fishery.reasons import Reason
from analysis.fishery.recruitment import Recruitment, Segmented
from analysis.fishery.search import ENDLESS, ROUNDING, RUNG, first_crossing, highest_peak
from analysis.fishery.solution import Solution, solved

ON_THE_KINK = "This F is on the kink of the segmented curve: any higher F collapses the stock."

#: An SSB per recruit within this share of the crash's is on the kink.
_NEAR_THE_KINK = 1e-9


class Return:
    r"""The long-run yield or profit at an F, in the form that `search.highest_peak` climbs.

    Parameters
    ----------
    stock, curve
        With no recruitment curve, there is one recruit at every F.
    worth
        What a fish caught is worth, in weight or money, from `stock.worth()`.
    cost
        The cost of one unit of F, in the unit of the return.
    f
        Fishing mortality.

    Notes
    -----
    With :math:`R` recruits at equilibrium, :math:`L` landed from each, and a cost :math:`c`:

    .. math:: H = R L - c F
    """

    def __init__(
        self, stock: AnyStock, curve: Recruitment | None, worth: Any, cost: Array | float, f: Array
    ) -> None:
        self.life = stock.life(f)
        self.curve = curve
        self.worth = worth
        self.cost = cost
        self.recruits = 1.0 if curve is None else curve.equilibrium_recruits(self.life.ssb)

    @cached_property
    def landed(self) -> Array:
        """The worth landed per recruit, L."""
        return self.life.landed(self.worth)

    @property
    def height(self) -> Array:
        """The return, H."""
        return self.recruits * self.landed - self.cost * self.life.f

    @property
    def slope(self) -> Array:
        r"""A number with the sign of dH/dF, and zero where that is zero.

        Notes
        -----
        More fishing changes what a recruit yields, and by lowering SSB per recruit,
        :math:`\phi`, it changes the recruits too. For a curve of elasticity :math:`e`,

        .. math:: \frac{d \log R}{d \log \phi} = \frac{e}{1 - e}

        That is infinite at the crash, where :math:`e = 1`. So the slope is multiplied by
        :math:`(1 - e) / R`, which is positive and keeps it finite. Primes are slopes in F:

        .. math:: (1 - e) \left(L' - \frac{c}{R}\right) + e L \frac{\phi'}{\phi}
        """
        landed_slope = self.life.landed_slope(self.worth)
        if self.curve is None:
            return landed_slope - self.cost
        phi = np.maximum(self.life.ssb, TINY)
        elasticity = self.curve.elasticity(self.recruits * phi)
        cost_per_recruit = self.cost / np.maximum(self.recruits, SMALL)
        through_each_recruit = (1 - elasticity) * (landed_slope - cost_per_recruit)
        through_recruitment = elasticity * self.landed * self.life.ssb_slope / phi
        # Past the crash the true slope says nothing. A negative one sends the search back.
        downhill = -np.abs(landed_slope) - TINY
        return np.where(self.recruits > 0, through_each_recruit + through_recruitment, downhill)

    @property
    def ceiling(self) -> Array:
        """A return that neither this F nor any higher one can exceed."""
        most_recruits: Array | float = 1.0
        if self.curve is not None:
            # A higher F lowers SSB per recruit. That adds recruits only beyond a curve's dome.
            best_phi = np.minimum(self.life.ssb, self.curve.peak_ssb_per_recruit)
            most_recruits = self.curve.equilibrium_recruits(best_phi)
        return most_recruits * self.life.landed_ceiling(self.worth) - self.cost * self.life.f


def _has_fixed_fleets(stock: AnyStock) -> bool:
    return stock.without_fixed_fleets is not stock


def _ssb_at_zero_f(stock: AnyStock) -> Array:
    """SSB per recruit at an F of zero, where any fleets at a fixed F are still fishing."""
    if _has_fixed_fleets(stock):
        return stock.life(np.zeros(())).ssb
    return stock.unfished_ssb_per_recruit


def unless_unviable(solution: Solution, stock: AnyStock, curve: Recruitment | None) -> Solution:
    """Undefined where the stock has no equilibrium even at an F of zero."""
    if curve is None:
        return solution
    phi0 = stock.unfished_ssb_per_recruit
    crash = curve.crash_ssb_per_recruit
    return (
        solution.unless(_ssb_at_zero_f(stock) <= crash, Reason.FIXED_FLEETS_COLLAPSE)
        .unless(phi0 <= crash, Reason.COLLAPSED)
        .unless(phi0 == 0, Reason.NO_SPAWNERS)
    )


def _noting_kink(solution: Solution, stock: AnyStock, curve: Recruitment | None) -> Solution:
    """The same answers, with a warning on any that sits on a segmented curve's kink."""
    if not isinstance(curve, Segmented):
        return solution
    phi = stock.life(np.nan_to_num(solution.f)).ssb
    on_the_kink = phi * curve.a < 1 + _NEAR_THE_KINK  # a recruit only just replaces itself
    return solution.noting(solution.defined & on_the_kink, ON_THE_KINK)


def best_return(
    unit: Array, stock: AnyStock, curve: Recruitment | None, cost: Array | None
) -> Solution:
    """The F of greatest yield, or of greatest profit if there is a `cost` per unit of F."""
    for_profit = cost is not None
    if for_profit:
        what = "Profit"
    elif curve is None:
        what = "Yield per recruit"
    else:
        what = "Yield"
    worth: Any = stock.worth(money=for_profit)
    return_at = partial(Return, stock, curve, worth, 0.0 if cost is None else cost)

    f, endless_is_better = highest_peak(return_at, unit)
    has_peak = ~np.isnan(f)
    solution = _noting_kink(solved(f), stock, curve)

    if for_profit or _has_fixed_fleets(stock):
        # Here it may be best not to fish at all, so compare with an F of zero.
        idle_return = return_at(np.zeros_like(unit)).height  # what the fixed fleets take
        peak_gains = return_at(np.nan_to_num(f)).height > idle_return
        endless_is_better &= return_at(unit * ENDLESS).height > idle_return
        reason = Reason.NEVER_PAYS if for_profit else Reason.NO_GAIN
        solution = solution.unless(~peak_gains, reason)

    solution = (
        solution.unless(endless_is_better, Reason.NEVER_PEAKS, what=what)
        .unless(endless_is_better & has_peak, Reason.LOCAL_PEAK, what=what, f=f)
        .unless(~stock.lands(worth), Reason.NO_LANDINGS)
    )
    return unless_unviable(solution, stock, curve)


def at_ssb_per_recruit(unit: Array, stock: AnyStock, target: Array) -> Solution:
    """Fish until SSB per recruit is down to `target`."""
    phi0 = stock.unfished_ssb_per_recruit
    highest = _ssb_at_zero_f(stock)
    lowest = stock.life(unit * ENDLESS).ssb  # what is spawned before fishing can reach it
    too_low = (target <= lowest) & (target < highest)

    def excess(f: Array) -> Array:
        """It falls with F. On the log scale it is almost straight, so its root is soon found."""
        return np.log((stock.life(f).ssb + TINY) / (target + SMALL))

    # There is only one crossing, so the rungs can be far apart.
    f = first_crossing(excess, wanted=~too_low, start=np.zeros_like(unit), rung=unit, ratio=2)
    return (
        solved(f)
        .unless(too_low, Reason.SPAWNS_FIRST, percent=100 * lowest / np.maximum(phi0, TINY))
        .unless(target > highest * (1 + ROUNDING), Reason.FIXED_FLEETS_EXCEED)
        .unless(target > phi0 * (1 + ROUNDING), Reason.ABOVE_UNFISHED)
        .unless(phi0 == 0, Reason.NO_SPAWNERS)
    )


def at_yield(
    above: bool, unit: Array, stock: AnyStock, curve: Recruitment, target: Array, peak: Array
) -> Solution:
    """Walk away from the `peak`, up in F if `above` and else down, until yield is `target`.

    `peak` is Fmsy, or NaN where yield never peaks. Only one F then gives the target. It counts as
    the lower one, and is found by walking up from zero.
    """
    worth = stock.worth()

    def yield_at(f: Array) -> Array:
        return Return(stock, curve, worth, cost=0.0, f=f).height

    def excess(f: Array) -> Array:
        return yield_at(f) - target

    def shortfall(f: Array) -> Array:
        return target - yield_at(f)

    has_peak = ~np.isnan(peak)
    start = np.nan_to_num(peak)  # zero where there is no peak
    endless_yield = yield_at(unit * ENDLESS)
    above_the_peak = target > yield_at(start) * (1 + ROUNDING)
    too_much = np.where(has_peak, above_the_peak, target >= endless_yield)

    if above:
        possible = has_peak & ~too_much & (endless_yield < target)
        f = first_crossing(excess, possible, start, rung=start * RUNG)
        solution = (
            _noting_kink(solved(f), stock, curve)
            .unless(~possible, Reason.NEVER_FALLS)
            .unless(~has_peak, Reason.ONE_SIDED)
        )
    else:
        needs_fishing = yield_at(np.zeros_like(unit)) < target  # fixed fleets alone take less
        walks_down = has_peak & needs_fishing
        walks_up = ~has_peak & ~too_much
        from_peak = first_crossing(excess, walks_down, start, rung=start / RUNG, ratio=1 / RUNG)
        from_zero = first_crossing(shortfall, walks_up, start, rung=unit / 2)
        f = np.where(has_peak, from_peak, from_zero)
        solution = solved(f).unless(~needs_fishing, Reason.FIXED_FLEETS_EXCEED)
    solution = solution.unless(too_much, Reason.ABOVE_MSY)
    return unless_unviable(solution, stock, curve)
