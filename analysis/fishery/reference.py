"""Reference points, one function each. Every one takes a batch and returns a `Solution`."""

from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.fishery.arrays import TINY, Array, checked
from analysis.fishery.cohort import PerRecruit
from analysis.fishery.reasons import Reason
from analysis.fishery.recruitment import Recruitment, Segmented
from analysis.fishery.search import ENDLESS, RUNG, first_crossing, highest_peak, in_blocks
from analysis.fishery.solution import Solution, solved
from analysis.fishery.stock import Stock

NO_SPAWNERS = Reason.NO_SPAWNERS.sentence
NO_LANDINGS = Reason.NO_LANDINGS.sentence
COLLAPSED = Reason.COLLAPSED.sentence
ON_THE_KINK = "This F is on the kink of the segmented curve: any higher F collapses the stock."


class _Return:
    """Long-run return at F: recruits × landed worth per recruit - cost × F."""

    def __init__(
        self, stock: Stock, curve: Recruitment | None, worth: Array, cost: Array | float, f: Array
    ) -> None:
        self.life = PerRecruit(stock, f)
        self.curve, self.worth, self.cost = curve, worth, cost
        self.landed = self.life.landed(worth)
        self.recruits = 1.0 if curve is None else curve.equilibrium_recruits(self.life.ssb)

    @property
    def height(self) -> Array:
        return self.recruits * self.landed - self.cost * self.life.f

    @cached_property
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


def _unless_unviable(solution: Solution, stock: Stock, curve: Recruitment | None) -> Solution:
    if curve is None:
        return solution
    phi0 = PerRecruit(stock, np.zeros(())).ssb
    collapsed = phi0 <= curve.crash_ssb_per_recruit
    return solution.unless(collapsed, Reason.COLLAPSED).unless(phi0 == 0, Reason.NO_SPAWNERS)


def _noting_kink(solution: Solution, stock: Stock, curve: Recruitment | None) -> Solution:
    if not isinstance(curve, Segmented):
        return solution
    phi = PerRecruit(stock, np.nan_to_num(solution.f)).ssb
    return solution.noting(solution.defined & (phi * curve.a < 1 + 1e-9), ON_THE_KINK)


def _best_return(
    unit: Array, stock: Stock, curve: Recruitment | None, cost: Array | None
) -> Solution:
    """Maximise yield, or with a `cost` profit."""
    what = "Profit" if cost is not None else "Yield" if curve else "Yield per recruit"
    worth = stock.schedule.landed_weight if cost is None else stock.schedule.landed_value
    look = partial(_Return, stock, curve, worth, 0.0 if cost is None else cost)
    f, endless = highest_peak(look, unit)
    solution = _noting_kink(solved(f), stock, curve)
    if cost is not None:
        pays = look(np.nan_to_num(f)).height > 0
        solution = solution.unless(~pays, Reason.NEVER_PAYS)
    solution = (
        solution.unless(endless, Reason.NEVER_PEAKS, what=what)
        .unless(endless & ~np.isnan(f), Reason.LOCAL_PEAK, what=what, f=f)
        .unless(~(worth * stock.selectivity).any(axis=-1), Reason.NO_LANDINGS)
    )
    return _unless_unviable(solution, stock, curve)


def f_max(stock: Stock) -> Solution:
    """The F of greatest yield per recruit. It ignores what fishing does to recruitment.

    >>> from analysis.fishery.example import example_stock
    >>> f_max(example_stock())
    <Solution: F = 0.30779>
    >>> f_max(example_stock().replace(catch_weight=1))
    <Solution: undefined. Yield per recruit never peaks: it rises towards a limit as F grows.>
    """
    return in_blocks(_best_return, stock, None, None)


def f_msy(stock: Stock, recruitment: Recruitment) -> Solution:
    """The F of greatest equilibrium yield. Of two peaks, it is the higher.

    >>> from analysis.fishery.example import example_curve, example_stock
    >>> f_msy(example_stock(), example_curve())
    <Solution: F = 0.160262>
    """
    return in_blocks(_best_return, stock, recruitment, None)


def f_mey(stock: Stock, recruitment: Recruitment, *, cost_per_f: ArrayLike) -> Solution:
    """The F of greatest equilibrium profit: revenue at the stock's `price`, less `cost_per_f` × F.

    A fixed cost lowers profit at every F alike, so it does not move this point.

    >>> from analysis.fishery.example import example_curve, example_stock
    >>> f_mey(example_stock().replace(price=2), example_curve(), cost_per_f=3000)
    <Solution: F = 0.0988601>
    """
    cost = checked("cost_per_f", cost_per_f, at_least=0)
    return in_blocks(_best_return, stock, recruitment, cost)


def f_01(stock: Stock) -> Solution:
    """The lowest F at which the slope of yield per recruit is down to a tenth of its first value.

    >>> from analysis.fishery.example import example_stock
    >>> f_01(example_stock())
    <Solution: F = 0.164712>
    """

    def solve(unit: Array, stock: Stock) -> Solution:
        def slope(f: Array) -> Array:
            return PerRecruit(stock, f).landed_slope(stock.schedule.landed_weight)

        zero = np.zeros_like(unit)
        tenth = slope(zero) / 10
        f = first_crossing(lambda f: slope(f) - tenth, tenth > 0, zero, unit / 2)
        return solved(f).unless(tenth <= 0, Reason.NO_LANDINGS)

    return in_blocks(solve, stock)


def _at_ssb_per_recruit(unit: Array, stock: Stock, target: Array) -> Solution:
    zero = np.zeros_like(unit)
    phi0, floor = PerRecruit(stock, zero).ssb, PerRecruit(stock, unit * ENDLESS).ssb
    too_low, too_high = (target <= floor) & (target < phi0), target > phi0 * (1 + 1e-12)

    def excess(f: Array) -> Array:  # falls with F, and on the log scale almost in a straight line
        return np.log((PerRecruit(stock, f).ssb + TINY) / (target + TINY**0.5))

    f = first_crossing(excess, ~too_low, zero, unit, 2)
    return (
        solved(f)
        .unless(too_low, Reason.SPAWNS_FIRST, percent=100 * floor / np.maximum(phi0, TINY))
        .unless(too_high, Reason.ABOVE_UNFISHED)
        .unless(phi0 == 0, Reason.NO_SPAWNERS)
    )


def f_at_ssb_per_recruit(stock: Stock, ssb_per_recruit: ArrayLike) -> Solution:
    """The F that leaves a given spawning biomass per recruit, in the unit of `stock_weight`."""
    target = checked("ssb_per_recruit", ssb_per_recruit, above=0)
    return in_blocks(_at_ssb_per_recruit, stock, target)


def f_spr(stock: Stock, *, percent: ArrayLike) -> Solution:
    """The F that leaves `percent` of the unfished spawning biomass per recruit.

    >>> from analysis.fishery.example import example_stock
    >>> f_spr(example_stock(), percent=[30, 40]).f.round(3)
    array([0.225, 0.158])
    """

    def solve(unit: Array, stock: Stock, share: Array) -> Solution:
        return _at_ssb_per_recruit(unit, stock, share * PerRecruit(stock, 0 * unit).ssb)

    return in_blocks(solve, stock, checked("percent", percent, above=0, at_most=100) / 100)


def f_med(stock: Stock, *, ssb: ArrayLike, recruits: ArrayLike, quantile: float = 0.5) -> Solution:
    """The F at which the stock replaces itself in half the years of an observed series.

    It sets SSB per recruit to one over the median, or another `quantile`, of recruits / SSB.

    >>> from analysis.fishery.example import example_stock
    >>> f_med(example_stock(), ssb=[900, 2000, 3000], recruits=[600, 1000, 800])
    <Solution: F = 0.337369>
    """
    ssb, recruits = paired_series(ssb, recruits)
    share = checked("quantile", quantile, at_least=0, at_most=1)
    return f_at_ssb_per_recruit(stock, 1 / np.quantile(recruits / ssb, share))


def paired_series(ssb: ArrayLike, recruits: ArrayLike) -> tuple[Array, Array]:
    """Check that spawners and recruits are positive, and one of each a year."""
    ssb, recruits = checked("ssb", ssb, above=0), checked("recruits", recruits, above=0)
    if ssb.ndim != 1 or ssb.shape != recruits.shape or not ssb.size:
        raise InputError(
            "ssb and recruits must be lists of the same length, "
            f"but have {ssb.size} and {recruits.size} values."
        )
    return ssb, recruits


def f_crash(stock: Stock, recruitment: Recruitment) -> Solution:
    """The lowest F that drives the stock to extinction.

    >>> from analysis.fishery.example import example_curve, example_stock
    >>> f_crash(example_stock(), example_curve())
    <Solution: F = 0.580037>
    """

    def solve(unit: Array, stock: Stock, curve: Recruitment) -> Solution:
        target = curve.crash_ssb_per_recruit
        solution = _at_ssb_per_recruit(unit, stock, target).unless(
            target == 0, Reason.NEVER_CRASHES
        )
        return _unless_unviable(solution, stock, curve)

    return in_blocks(solve, stock, recruitment)


def f_biomass(stock: Stock, recruitment: Recruitment, *, percent: ArrayLike) -> Solution:
    """The F that leaves `percent` of the unfished spawning biomass at equilibrium.

    With 50 it is the B0/2 proxy for Fmsy, which is exact only for Schaefer's symmetric curve.

    >>> from analysis.fishery.example import example_curve, example_stock
    >>> f_biomass(example_stock(), example_curve(), percent=40)
    <Solution: F = 0.12631>
    """

    def solve(unit: Array, stock: Stock, curve: Recruitment, share: Array) -> Solution:
        phi0 = PerRecruit(stock, 0 * unit).ssb
        ssb = share * phi0 * curve.equilibrium_recruits(phi0)
        phi = np.where(share < 1, ssb / np.maximum(curve(ssb), TINY), phi0)
        solution = _at_ssb_per_recruit(unit, stock, phi)
        if isinstance(curve, Segmented):
            solution = solution.unless(ssb < curve.b, Reason.BELOW_KINK)
        return _unless_unviable(solution, stock, curve)

    share = checked("percent", percent, above=0, at_most=100) / 100
    return in_blocks(solve, stock, recruitment, share)


def _at_yield(
    above: bool, unit: Array, stock: Stock, curve: Recruitment, target: Array, peak: Array
) -> Solution:
    def landings(f: Array) -> Array:
        return _Return(stock, curve, stock.schedule.landed_weight, 0.0, f).height

    peaks, start = ~np.isnan(peak), np.nan_to_num(peak)
    far = landings(unit * ENDLESS)
    too_much = np.where(peaks, target > landings(start) * (1 + 1e-12), target >= far)
    if above:
        possible = peaks & ~too_much & (far < target)
        f = first_crossing(lambda f: landings(f) - target, possible, start, start * RUNG)
        solution = (
            _noting_kink(solved(f), stock, curve)
            .unless(~possible, Reason.NEVER_FALLS)
            .unless(~peaks, Reason.ONE_SIDED)
        )
    else:
        down = first_crossing(lambda f: landings(f) - target, peaks, start, start / RUNG, 1 / RUNG)
        up = first_crossing(lambda f: target - landings(f), ~peaks & ~too_much, start, unit / 2)
        solution = solved(np.where(peaks, down, up))
    solution = solution.unless(too_much, Reason.ABOVE_MSY)
    return _unless_unviable(solution, stock, curve)


def f_for_yield(
    stock: Stock, recruitment: Recruitment, target: ArrayLike
) -> tuple[Solution, Solution]:
    """The two F, nearest below and above Fmsy, that give the same equilibrium yield.

    A target above MSY has neither.

    >>> from analysis.fishery.example import example_curve, example_stock
    >>> f_for_yield(example_stock(), example_curve(), 400)
    (<Solution: F = 0.0759906>, <Solution: F = 0.287257>)
    """
    given = (stock, recruitment, checked("target", target, above=0), f_msy(stock, recruitment).f)
    return in_blocks(partial(_at_yield, False), *given), in_blocks(partial(_at_yield, True), *given)


def f_msy_range(
    stock: Stock, recruitment: Recruitment, *, percent: ArrayLike = 95
) -> tuple[Solution, Solution]:
    """The ends of the range of F around Fmsy that gives at least `percent` of MSY.

    >>> from analysis.fishery.example import example_curve, example_stock
    >>> f_msy_range(example_stock(), example_curve())
    (<Solution: F = 0.111114>, <Solution: F = 0.221486>)
    """
    share = checked("percent", percent, above=0, at_most=100) / 100
    peak = f_msy(stock, recruitment)

    def solve(
        above: bool, unit: Array, stock: Stock, curve: Recruitment, share: Array, f: Array
    ) -> Solution:
        msy = _Return(stock, curve, stock.schedule.landed_weight, 0.0, np.nan_to_num(f)).height
        end = _at_yield(above, unit, stock, curve, np.maximum(share * msy, TINY), f)
        return end.unless(np.isnan(f), Reason.NO_FMSY)

    given = (stock, recruitment, share, peak.f)
    return in_blocks(partial(solve, False), *given), in_blocks(partial(solve, True), *given)


def f_for_catch_share(stock: Stock, share: ArrayLike) -> Solution:
    """The F at which a step's catch in numbers is `share` of the fish alive at its start.

    The age structure is the equilibrium one at that F, so recruitment cancels out.

    >>> from analysis.fishery.example import example_stock
    >>> f_for_catch_share(example_stock(), 0.1)
    <Solution: F = 0.281996>
    """

    def solve(unit: Array, stock: Stock, share: Array) -> Solution:
        def shortfall(f: Array) -> Array:
            life = PerRecruit(stock, f)
            return share - life.catch.sum(axis=-1) / life.numbers.sum(axis=-1)

        possible = shortfall(unit * ENDLESS) < 0
        f = first_crossing(shortfall, possible, 0 * unit, unit / 2)
        return solved(f).unless(~possible, Reason.SHARE_TOO_LARGE)

    return in_blocks(solve, stock, checked("share", share, at_least=0))
