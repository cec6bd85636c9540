r"""Reference points, one function each. Every one takes a batch and returns a `Solution`.

A `Solution` holds an F for each draw, or the reason that there is none. F multiplies the stock's
selectivity, and is per unit of time, as its natural mortality is.

In the equations, YPR is yield per recruit and :math:`\phi` is SSB per recruit. :math:`R^*` is
recruitment at equilibrium, and :math:`R(S)` is the recruitment curve.

Most points are the F at which some function falls to zero. `first_crossing` finds that by trying a
ladder of ever higher F, from a first `rung`. `unit` is an F of a typical size for the stock, and
`in_blocks` hands the draws to the search, some thousands at a time. All three are in `search.py`.
"""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.fishery import targets
from analysis.fishery.arrays import TINY, Array, checked
from analysis.fishery.mixed_fishery import AnyStock
from analysis.fishery.reasons import Reason
from analysis.fishery.recruitment import Recruitment, Segmented, checked_curve
from analysis.fishery.search import ENDLESS, first_crossing, in_blocks
from analysis.fishery.solution import Solution, solved
from analysis.fishery.targets import at_ssb_per_recruit, at_yield, best_return, unless_unviable

NO_SPAWNERS = Reason.NO_SPAWNERS.sentence
NO_LANDINGS = Reason.NO_LANDINGS.sentence
COLLAPSED = Reason.COLLAPSED.sentence
ON_THE_KINK = targets.ON_THE_KINK


def _share(percent: ArrayLike) -> Array:
    """A percentage as a share, with a warning if it looks like a share already."""
    given = checked("percent", percent, above=0, at_most=100)
    if (given < 1).any():
        low = given.min()
        message = f"percent={low:g} means {low:g}%. For {100 * low:g}%, give {100 * low:g}."
        warnings.warn(message, stacklevel=3)
    return given / 100


def _curve_for_yield(recruitment: Recruitment | None) -> Recruitment | None:
    """The checked curve, or a warning that there is none."""
    if recruitment is not None:
        return checked_curve(recruitment)
    warnings.warn(
        "With no recruitment curve, recruitment is constant and Fmsy is just Fmax.", stacklevel=3
    )
    return None


def f_max(stock: AnyStock) -> Solution:
    r"""The F of greatest yield per recruit. It ignores what fishing does to recruitment.

    Notes
    -----
    .. math:: F_\text{max} = \arg\max_F\ \text{YPR}(F)

    Examples
    --------
    >>> from analysis.fishery.example import example_stock
    >>> f_max(example_stock())
    <Solution: F = 0.30779>
    >>> f_max(example_stock().replace(catch_weight=1))
    <Solution: undefined. Yield per recruit never peaks: it rises towards a limit as F grows.>
    """
    return in_blocks(best_return, stock, None, None)


def f_msy(stock: AnyStock, recruitment: Recruitment) -> Solution:
    r"""The F of greatest equilibrium yield. Of two peaks, it is the higher.

    Notes
    -----
    .. math:: F_\text{MSY} = \arg\max_F\ R^*(F)\, \text{YPR}(F)

    Examples
    --------
    >>> from analysis.fishery.example import example_curve, example_stock
    >>> f_msy(example_stock(), example_curve())
    <Solution: F = 0.160262>
    """
    return in_blocks(best_return, stock, _curve_for_yield(recruitment), None)


def f_mey(stock: AnyStock, recruitment: Recruitment, *, cost_per_f: ArrayLike) -> Solution:
    r"""The F of greatest equilibrium profit.

    Parameters
    ----------
    stock, recruitment
        Revenue is the landings at the stock's `price`.
    cost_per_f
        The cost of one unit of F for one time step, in the money of that price. A fixed cost
        lowers profit at every F alike, so it does not move this point.

    Notes
    -----
    .. math:: F_\text{MEY} = \arg\max_F\ \left(\text{revenue}(F) - c F\right)

    Examples
    --------
    >>> from analysis.fishery.example import example_curve, example_stock
    >>> f_mey(example_stock().replace(price=2), example_curve(), cost_per_f=3000)
    <Solution: F = 0.0988601>
    """
    cost = checked("cost_per_f", cost_per_f, at_least=0)
    return in_blocks(best_return, stock, _curve_for_yield(recruitment), cost)


def f_01(stock: AnyStock) -> Solution:
    r"""The lowest F at which the slope of yield per recruit is down to a tenth of its first value.

    Notes
    -----
    .. math:: \text{YPR}'(F_{0.1}) = 0.1\, \text{YPR}'(0)

    References
    ----------
    Gulland and Boerema (1973). Scientific advice on catch levels. Fishery Bulletin 71, 325-335.

    Examples
    --------
    >>> from analysis.fishery.example import example_stock
    >>> f_01(example_stock())
    <Solution: F = 0.164712>
    """

    def solve(unit: Array, stock: AnyStock) -> Solution:
        worth: Any = stock.worth()

        def slope(f: Array) -> Array:
            return stock.life(f).landed_slope(worth)

        tenth = slope(np.zeros(())) / 10

        def excess(f: Array) -> Array:
            return slope(f) - tenth

        f = first_crossing(excess, wanted=tenth > 0, start=np.zeros_like(unit), rung=unit / 2)
        solution = solved(f).unless(tenth <= 0, Reason.NO_GAIN)
        return solution.unless(~stock.lands(worth), Reason.NO_LANDINGS)

    return in_blocks(solve, stock)


def f_at_ssb_per_recruit(stock: AnyStock, ssb_per_recruit: ArrayLike) -> Solution:
    """The F that leaves a given spawning biomass per recruit, in the unit of `stock_weight`."""
    target = checked("ssb_per_recruit", ssb_per_recruit, above=0)
    return in_blocks(at_ssb_per_recruit, stock, target)


def f_spr(stock: AnyStock, *, percent: ArrayLike) -> Solution:
    r"""The F that leaves `percent` of the unfished spawning biomass per recruit.

    Notes
    -----
    For a percentage :math:`x`, and an unfished SSB per recruit of :math:`\phi_0`:

    .. math:: \phi(F) = \frac{x}{100}\, \phi_0

    Examples
    --------
    >>> from analysis.fishery.example import example_stock
    >>> f_spr(example_stock(), percent=[30, 40]).f.round(3)
    array([0.225, 0.158])
    """

    def solve(unit: Array, stock: AnyStock, share: Array) -> Solution:
        return at_ssb_per_recruit(unit, stock, share * stock.unfished_ssb_per_recruit)

    return in_blocks(solve, stock, _share(percent))


def f_med(
    stock: AnyStock, *, ssb: ArrayLike, recruits: ArrayLike, quantile: float = 0.5
) -> Solution:
    r"""The F at which the stock replaces itself in half the years of an observed series.

    Parameters
    ----------
    ssb, recruits
        Each year's spawning biomass, and the recruits that it produced. SSB over recruits must
        be in the unit of `stock_weight`.
    quantile
        The quantile of recruits / SSB to use in place of the median.

    Notes
    -----
    .. math:: \phi(F_\text{med}) = 1 / \operatorname{median}(R_t / S_t)

    References
    ----------
    Sissenwine and Shepherd (1987). An alternative perspective on recruitment overfishing and
    biological reference points. Canadian Journal of Fisheries and Aquatic Sciences 44, 913-918.

    Examples
    --------
    >>> from analysis.fishery.example import example_stock
    >>> f_med(example_stock(), ssb=[900, 2000, 3000], recruits=[600, 1000, 800])
    <Solution: F = 0.337369>
    """
    ssb, recruits = paired_series(ssb, recruits)
    share = checked("quantile", quantile, at_least=0, at_most=1)
    recruits_per_ssb = np.quantile(recruits / ssb, share)
    return f_at_ssb_per_recruit(stock, 1 / recruits_per_ssb)


def paired_series(ssb: ArrayLike, recruits: ArrayLike) -> tuple[Array, Array]:
    """Check that spawners and recruits are positive, and one of each a year."""
    ssb = checked("ssb", ssb, above=0)
    recruits = checked("recruits", recruits, above=0)
    if ssb.ndim != 1 or ssb.shape != recruits.shape or not ssb.size:
        raise InputError(
            "ssb and recruits must be lists of the same length, "
            f"but have {ssb.size} and {recruits.size} values."
        )
    return ssb, recruits


def f_crash(stock: AnyStock, recruitment: Recruitment) -> Solution:
    r"""The lowest F that drives the stock to extinction.

    Notes
    -----
    A unit of SSB gives the most recruits when spawners are scarce, at the origin of the curve. At
    this F, even those recruits only just replace it:

    .. math:: R'(0)\, \phi(F_\text{crash}) = 1

    Examples
    --------
    >>> from analysis.fishery.example import example_curve, example_stock
    >>> f_crash(example_stock(), example_curve())
    <Solution: F = 0.580037>
    """

    def solve(unit: Array, stock: AnyStock, curve: Recruitment) -> Solution:
        target = curve.crash_ssb_per_recruit
        solution = at_ssb_per_recruit(unit, stock, target).unless(target == 0, Reason.NEVER_CRASHES)
        return unless_unviable(solution, stock, curve)

    return in_blocks(solve, stock, checked_curve(recruitment))


def f_biomass(stock: AnyStock, recruitment: Recruitment, *, percent: ArrayLike) -> Solution:
    r"""The F that leaves `percent` of the unfished spawning biomass at equilibrium.

    With 50 it is the B0/2 proxy for Fmsy, which is exact only for Schaefer's symmetric curve.

    Notes
    -----
    For a percentage :math:`x` of the unfished SSB :math:`S_0`, the stock settles at :math:`S` if
    the recruits from that SSB just replace it:

    .. math:: S = \frac{x}{100}\, S_0 \qquad \phi(F) = S / R(S)

    Examples
    --------
    >>> from analysis.fishery.example import example_curve, example_stock
    >>> f_biomass(example_stock(), example_curve(), percent=40)
    <Solution: F = 0.12631>
    """

    def solve(unit: Array, stock: AnyStock, curve: Recruitment, share: Array) -> Solution:
        phi0 = stock.unfished_ssb_per_recruit
        ssb = share * phi0 * curve.equilibrium_recruits(phi0)
        recruits = np.maximum(curve(ssb), TINY)
        phi = np.where(share < 1, ssb / recruits, phi0)  # at 100%, phi0 with no rounding error
        solution = at_ssb_per_recruit(unit, stock, phi)
        if isinstance(curve, Segmented):
            solution = solution.unless(ssb < curve.b, Reason.BELOW_KINK)
        return unless_unviable(solution, stock, curve)

    return in_blocks(solve, stock, checked_curve(recruitment), _share(percent))


def f_for_yield(
    stock: AnyStock, recruitment: Recruitment, target: ArrayLike
) -> tuple[Solution, Solution]:
    """The two F, nearest below and above Fmsy, that give the same equilibrium yield.

    Parameters
    ----------
    target
        The yield in one time step, in the unit of recruits × `catch_weight`.

    Returns
    -------
    lower, upper : Solution
        A target above MSY has neither.

    Examples
    --------
    >>> from analysis.fishery.example import example_curve, example_stock
    >>> f_for_yield(example_stock(), example_curve(), 400)
    (<Solution: F = 0.0759906>, <Solution: F = 0.287257>)
    """
    target = checked("target", target, above=0)
    peak = f_msy(stock, recruitment).f
    return _on_each_side(at_yield, stock, recruitment, target, peak)


def _on_each_side(solve: Callable[..., Solution], *arguments: Any) -> tuple[Solution, Solution]:
    """Solve below Fmsy, and then above it. The first argument of `solve` says if it is above."""
    lower = in_blocks(partial(solve, False), *arguments)
    upper = in_blocks(partial(solve, True), *arguments)
    return lower, upper


def f_msy_range(
    stock: AnyStock, recruitment: Recruitment, *, percent: ArrayLike = 95
) -> tuple[Solution, Solution]:
    """The ends of the range of F around Fmsy that gives at least `percent` of MSY.

    >>> from analysis.fishery.example import example_curve, example_stock
    >>> f_msy_range(example_stock(), example_curve())
    (<Solution: F = 0.111114>, <Solution: F = 0.221486>)
    """
    share = _share(percent)

    def solve(
        above: bool, unit: Array, stock: AnyStock, curve: Recruitment, share: Array, peak: Array
    ) -> Solution:
        no_peak = np.isnan(peak)
        msy = targets.Return(stock, curve, stock.worth(), cost=0.0, f=np.nan_to_num(peak)).height
        target = np.where(no_peak, np.inf, share * msy)  # an infinite target is not searched for
        end = at_yield(above, unit, stock, curve, target, peak)
        return end.unless(no_peak, Reason.NO_FMSY)

    return _on_each_side(solve, stock, recruitment, share, f_msy(stock, recruitment).f)


def f_for_catch_share(stock: AnyStock, share: ArrayLike) -> Solution:
    r"""The F at which a step's catch in numbers is `share` of the fish alive at its start.

    Notes
    -----
    The age structure is the equilibrium one at that F, so recruitment cancels out.

    .. math:: \sum_a C_a(F) \Big/ \sum_a N_a(F) = \text{share}

    Examples
    --------
    >>> from analysis.fishery.example import example_stock
    >>> f_for_catch_share(example_stock(), 0.1)
    <Solution: F = 0.281996>
    """

    def solve(unit: Array, stock: AnyStock, share: Array) -> Solution:
        def shortfall(f: Array) -> Array:
            life = stock.life(f)
            return share - life.catch.sum(axis=-1) / life.numbers.sum(axis=-1)

        possible = shortfall(unit * ENDLESS) < 0
        no_fishing = np.zeros_like(unit)
        f = first_crossing(shortfall, wanted=possible, start=no_fishing, rung=unit / 2)
        solution = solved(f).unless(shortfall(no_fishing) < 0, Reason.FIXED_FLEETS_EXCEED)
        return solution.unless(~possible, Reason.SHARE_TOO_LARGE)

    return in_blocks(solve, stock, checked("share", share, at_least=0))
