"""Profit through time, its present value, and the F that best serves an aim."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from analysis.fishery.arrays import Array, checked
from analysis.fishery.projection import Projection
from analysis.fishery.reasons import Reason
from analysis.fishery.search import root
from analysis.fishery.solution import Solution, solved

# Projects a stock at a constant F.
Policy = Callable[[Array], Projection]

#: Biomass is taken to be at least this share of the reference, so that cost stays finite.
_LEAST_BIOMASS = 1e-100
#: The slope of NPV is measured over this share of the bracket, to each side of an F.
_SLOPE_STEP = 3e-5
#: The change in one year's F over which the slope of a path's NPV is measured.
_NUDGE = 1e-5


def profit(
    path: Projection, *, cost: ArrayLike, reference_biomass: ArrayLike | None = None
) -> Array:
    r"""Revenue less cost in each year.

    Parameters
    ----------
    path
        A projection of a stock that has a `price`.
    cost
        The cost of a year's fishing, in the money of that price.
    reference_biomass
        If given, scarce fish are dear to catch, and `cost` is the cost at this biomass.
        Otherwise the cost is fixed.

    Returns
    -------
    numpy.ndarray
        Profit, with the year as its last axis.

    Notes
    -----
    With a fixed cost, and with a reference biomass:

    .. math:: \Pi_t = \text{revenue}_t - c

    .. math:: \Pi_t = \text{revenue}_t - c\, B_\text{ref} / B_t

    Examples
    --------
    >>> ones = np.ones(2)
    >>> path = Projection(ones, ones, biomass=np.array([100, 50]), landings=ones, revenue=30 * ones)
    >>> profit(path, cost=10), profit(path, cost=10, reference_biomass=100)
    (array([20., 20.]), array([20., 10.]))
    """
    outlay = checked("cost", cost, at_least=0)[..., None]
    if reference_biomass is not None:
        reference = checked("reference_biomass", reference_biomass, above=0)[..., None]
        outlay = outlay * reference / np.maximum(path.biomass, reference * _LEAST_BIOMASS)
    return path.revenue - outlay


def net_present_value(
    profits: ArrayLike, *, discount_rate: ArrayLike, discount_first_year: bool = False
) -> Array:
    r"""Today's value of a stream of profits.

    Parameters
    ----------
    profits
        Money, with the year as the last axis.
    discount_rate
        Per year, as a share: 0.05 for 5%.
    discount_first_year
        If true the exponent below is t, as if each profit came at the year's end.

    Notes
    -----
    .. math:: \text{NPV} = \sum_{t=1}^{T} \Pi_t / (1 + r)^{t-1}

    Examples
    --------
    >>> float(net_present_value([100, 125], discount_rate=0.25))
    200.0
    """
    profits = checked("profits", profits)
    rate = checked("discount_rate", discount_rate, above=-1)[..., None]
    first_wait = 1 if discount_first_year else 0
    years_to_wait = first_wait + np.arange(profits.shape[-1])
    return (profits / (1 + rate) ** years_to_wait).sum(axis=-1)


def _trial_rates(highest_f: float) -> Array:
    """A grid of F. The rates just inside its ends tell a peak near a bound from one on it."""
    top = float(checked("highest_f", highest_f, above=0))
    return top * np.array([0, 1e-6, *np.geomspace(0.005, 1 - 1e-6, 30), 1])


def maximise_npv(npv: Callable[[Array], Array], *, highest_f: float) -> Solution:
    """The constant F, from 0 to `highest_f`, that gives the greatest `npv(f)`.

    Parameters
    ----------
    npv
        The net present value at each F of an array, which broadcasts against any draws.
    highest_f
        Over a finite horizon the best policy can be to take everything at once, so this bound is
        part of the question.

    Returns
    -------
    Solution
        An optimum on a bound is undefined, and its reason names the bound.

    Notes
    -----
    The search takes the best F of a grid. It then looks between that F and its uphill neighbour
    for the root of the slope, which it measures by central differences.

    Examples
    --------
    >>> maximise_npv(lambda f: f * np.exp(-2 * f), highest_f=5)
    <Solution: F = 0.5>
    >>> maximise_npv(lambda f: 1 - np.exp(-f), highest_f=5).reason.item()
    'upper_bound'
    """
    grid = _trial_rates(highest_f)
    top = grid[-1]
    draw_axes = np.ndim(npv(np.zeros(())))
    grid_shape = (grid.size,) + (1,) * draw_axes  # the grid comes before any axes of draws
    grid_npv = npv(grid.reshape(grid_shape))
    best = grid_npv.argmax(axis=0)
    best_npv = grid_npv.max(axis=0)
    centre = best.clip(1, grid.size - 2)  # so that it has two neighbours
    step = _SLOPE_STEP * (grid[centre + 1] - grid[centre - 1])

    def slope_and_height(f: Array) -> tuple[Array, Array]:
        ends = np.array([f - step, f + step]).clip(0, top)
        heights = npv(ends)
        slope = (heights[1] - heights[0]) / (ends[1] - ends[0])
        return slope, heights.max(axis=0)

    # Uphill is 1 towards a higher F and -1 towards a lower. On a bound it is 0: no search.
    centre_slope, _ = slope_and_height(grid[centre])
    uphill = np.where(centre == best, np.sign(centre_slope), 0).astype(int)

    def rise(f: Array) -> Array:
        """Positive on the way up to the peak, and negative past it."""
        slope, height = slope_and_height(f.reshape(best.shape))
        on_this_hill = height >= best_npv  # a rise on lower ground belongs to another hill
        return np.where(on_this_hill, uphill * slope, -abs(slope)).ravel()

    start = grid[centre].ravel()
    neighbour = grid[centre + uphill].ravel()
    f = root(rise, start, neighbour, at_inner=abs(centre_slope).ravel(), at_outer=rise(neighbour))
    return (
        solved(f.reshape(best.shape))
        .unless(best == 0, Reason.LOWER_BOUND)
        .unless(best == grid.size - 1, Reason.UPPER_BOUND, f=top)
    )


def best_f_path(
    npv: Callable[[Array], Array], *, years: int, highest_f: float, free_years: int | None = None
) -> Array:
    """The F in each year, from 0 to `highest_f`, that gives the greatest `npv(f_by_year)`.

    Parameters
    ----------
    npv
        Values one stock under a batch of paths, whose last axis is the year.
    years, highest_f
        The length of the path, and the bound on each year's F.
    free_years
        If given, only that many years at the start have an F of their own. The rest share one.

    Notes
    -----
    The search starts from the best of a grid of paths that change F once, after the first year,
    and climbs by the quasi-Newton method L-BFGS-B. Where fishing in pulses pays, NPV has many
    peaks, and the one it reaches need not be the top.

    Examples
    --------
    >>> def npv(path):
    ...     return -((path - [7, 0.2, 0.4]) ** 2).sum(axis=-1)
    >>> best_f_path(npv, years=3, highest_f=5).round(3)
    array([5. , 0.2, 0.4])
    >>> best_f_path(npv, years=3, highest_f=5, free_years=1).round(3)
    array([5. , 0.3, 0.3])
    """
    from scipy.optimize import minimize

    grid = _trial_rates(highest_f)
    top = grid[-1]
    rate_count = int(checked("years", years, at_least=1))
    if free_years is not None:
        own_rates = int(checked("free_years", free_years, at_least=0))
        rate_count = min(own_rates + 1, rate_count)  # one more, which the later years share
    rate_of_year = np.arange(years).clip(max=rate_count - 1)

    starts = _paths_with_one_change(grid, rate_count)
    start_npv = npv(starts[:, rate_of_year])
    scale = abs(start_npv.max())
    if scale == 0:
        scale = 1.0
    nudges = _NUDGE * np.eye(rate_count)  # each row moves one of the rates

    def loss_and_gradient(rates: Array) -> tuple[float, Array]:
        """What is minimised, and its slopes by central differences, from one batch of paths."""
        raised = np.minimum(rates + nudges, top)
        lowered = np.maximum(rates - nudges, 0)
        paths = np.vstack([rates, raised, lowered])[:, rate_of_year]
        # arcsinh keeps the order of values, and tames the vast cost of fishing an empty sea.
        losses = -np.arcsinh(npv(paths) / scale)
        loss_raised, loss_lowered = np.split(losses[1:], 2)
        gradient = (loss_raised - loss_lowered) / (raised - lowered).diagonal()
        return losses[0], gradient

    found = minimize(
        loss_and_gradient,
        starts[start_npv.argmax()],
        jac=True,
        method="L-BFGS-B",
        bounds=[(0, top)] * rate_count,
        # The tolerances are tight because discounting leaves the late years little effect on NPV.
        options={"ftol": 1e-15, "gtol": 1e-10, "maxiter": 200, "maxcor": 30},
    )
    return found.x[rate_of_year]


def _paths_with_one_change(grid: Array, length: int) -> Array:
    """A row for every pair of F on the grid: one F at the start, and the other after that."""
    first_f, later_f = np.meshgrid(grid, grid)
    paths = np.empty((first_f.size, length))
    paths[:, 0] = first_f.ravel()
    paths[:, 1:] = later_f.reshape(-1, 1)
    return paths


def f_half_unfished(policy: Policy, *, highest_f: float) -> Solution:
    """The B0/2 proxy for Fmsy: the F that leaves half the unfished SSB in the last year.

    `f_biomass` is the equilibrium version.

    Parameters
    ----------
    policy
        `policy(f)` projects the stock at a constant F.
    highest_f
        The answer is undefined if even this F leaves half the SSB.

    Examples
    --------
    >>> from analysis.fishery import project
    >>> from analysis.fishery.example import example_curve, example_stock
    >>> def policy(f):
    ...     return project(example_stock(), example_curve(), initial_numbers=100, years=100, f=f)
    >>> f_half_unfished(policy, highest_f=5)
    <Solution: F = 0.092572>
    """
    top = float(checked("highest_f", highest_f, above=0))
    unfished = policy(np.zeros(())).ssb[..., -1]

    def excess(f: Array) -> Array:
        last_ssb = policy(f.reshape(unfished.shape)).ssb[..., -1]
        return (last_ssb - unfished / 2).ravel()

    at_zero = unfished.ravel() / 2
    at_top = excess(np.full(unfished.size, top))
    lowest = np.zeros(unfished.size)
    highest = np.where(at_top < 0, top, 0)  # a bracket of no width is not searched
    f = root(excess, lowest, highest, at_zero, at_top)
    return (
        solved(f.reshape(unfished.shape))
        .unless(at_top.reshape(unfished.shape) >= 0, Reason.NOT_HALVED, f=top)
        .unless(unfished == 0, Reason.DIES_OUT)
    )
