"""Profit through time, its present value, and the F that best serves an aim."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from analysis.fishery.arrays import Array, checked
from analysis.fishery.projection import Projection
from analysis.fishery.reasons import Reason
from analysis.fishery.search import root
from analysis.fishery.solution import Solution, solved

Policy = Callable[[Array], Projection]


def profit(
    path: Projection, *, cost: ArrayLike, reference_biomass: ArrayLike | None = None
) -> Array:
    r"""Revenue less cost in each year. The cost is fixed unless `reference_biomass` is given.

    .. math:: \Pi_t = \text{revenue}_t - c\, B_\text{ref} / B_t

    The second form makes scarce fish dear to catch. `cost` is then the cost at that biomass.

    >>> ones = np.ones(2)
    >>> path = Projection(ones, ones, biomass=np.array([100, 50]), landings=ones, revenue=30 * ones)
    >>> profit(path, cost=10), profit(path, cost=10, reference_biomass=100)
    (array([20., 20.]), array([20., 10.]))
    """
    outlay = checked("cost", cost, at_least=0)[..., None]
    if reference_biomass is not None:
        reference = checked("reference_biomass", reference_biomass, above=0)[..., None]
        outlay = outlay * reference / np.maximum(path.biomass, reference * 1e-100)
    return path.revenue - outlay


def net_present_value(
    profits: ArrayLike, *, discount_rate: ArrayLike, discount_first_year: bool = False
) -> Array:
    r"""Today's value of a stream of profits. The last axis is the year.

    .. math:: \text{NPV} = \sum_{t=1}^{T} \Pi_t / (1 + r)^{t-1}

    With `discount_first_year` the exponent is t, as if each profit came at the year's end.

    >>> float(net_present_value([100, 125], discount_rate=0.25))
    200.0
    """
    profits = checked("profits", profits)
    rate = checked("discount_rate", discount_rate, above=-1)[..., None]
    return (profits / (1 + rate) ** (np.arange(profits.shape[-1]) + discount_first_year)).sum(-1)


def _nodes(highest_f: float) -> Array:
    """Trial rates. Those just inside the two ends tell a peak near a bound from one on it."""
    top = float(checked("highest_f", highest_f, above=0))
    return top * np.array([0, 1e-6, *np.geomspace(0.005, 1 - 1e-6, 30), 1])


def maximise_npv(npv: Callable[[Array], Array], *, highest_f: float) -> Solution:
    """The constant F, from 0 to `highest_f`, that gives the greatest `npv(f)`.

    Over a finite horizon the best policy can be to take everything at once, so the bound is
    part of the question. An optimum on a bound is undefined, and its reason names the bound.

    >>> maximise_npv(lambda f: f * np.exp(-2 * f), highest_f=5)
    <Solution: F = 0.5>
    >>> maximise_npv(lambda f: 1 - np.exp(-f), highest_f=5).reason.item()
    'upper_bound'
    """
    nodes = _nodes(highest_f)
    top = nodes[-1]
    values = npv(nodes.reshape(-1, *[1] * np.ndim(npv(np.zeros(())))))
    best, to_beat = values.argmax(axis=0), values.max(axis=0)
    inner = best.clip(1, nodes.size - 2)
    step = 3e-5 * (nodes[inner + 1] - nodes[inner - 1])

    def look(f: Array) -> tuple[Array, Array]:
        """The slope of NPV, and whether NPV is as high here as at the best node."""
        ends = np.array([f - step, f + step]).clip(0, top)
        heights = npv(ends)
        return (heights[1] - heights[0]) / (ends[1] - ends[0]), heights.max(axis=0) >= to_beat

    at_node = look(nodes[inner])[0]
    way = np.sign(at_node).astype(int) * (inner == best)

    def climb(f: Array) -> Array:  # a rise on lower ground belongs to another hill
        slope, high = look(f.reshape(best.shape))
        return np.where(high, way * slope, -abs(slope)).ravel()

    beyond = nodes[inner + way].ravel()
    f = root(climb, nodes[inner].ravel(), beyond, abs(at_node).ravel(), climb(beyond))
    return (
        solved(f.reshape(best.shape))
        .unless(best == 0, Reason.LOWER_BOUND)
        .unless(best == nodes.size - 1, Reason.UPPER_BOUND, f=top)
    )


def best_f_path(
    npv: Callable[[Array], Array], *, years: int, highest_f: float, free_years: int | None = None
) -> Array:
    """The F in each year, from 0 to `highest_f`, that gives the greatest `npv(f_by_year)`.

    `npv` values one stock under a batch of paths, whose last axis is the year. With `free_years`,
    only that many years at the start have an F of their own, and the rest share one.

    The search climbs from the best of a grid of paths that change F once, after the first year.
    Where fishing in pulses pays, NPV has many peaks, and the one it reaches need not be the top.

    >>> def npv(path):
    ...     return -((path - [7, 0.2, 0.4]) ** 2).sum(axis=-1)
    >>> best_f_path(npv, years=3, highest_f=5).round(3)
    array([5. , 0.2, 0.4])
    >>> best_f_path(npv, years=3, highest_f=5, free_years=1).round(3)
    array([5. , 0.3, 0.3])
    """
    from scipy.optimize import minimize

    nodes = _nodes(highest_f)
    top = nodes[-1]
    last = int(checked("years", years, at_least=1)) - 1
    if free_years is not None:
        last = min(int(checked("free_years", free_years, at_least=0)), last)
    phase = np.arange(years).clip(max=last)  # which of the free rates each year takes
    pairs = np.array(np.meshgrid(nodes, nodes)).reshape(2, -1).T
    starts = pairs[:, np.arange(last + 1).clip(max=1)]
    values = npv(starts[:, phase])
    scale, nudges = abs(values.max()) or 1.0, 1e-5 * np.eye(last + 1)

    def loss(f: Array) -> tuple[float, Array]:  # and its gradient, from the same batch
        up, down = np.minimum(f + nudges, top), np.maximum(f - nudges, 0)
        # arcsinh keeps the order of values, and tames the vast cost of fishing an empty sea.
        losses = -np.arcsinh(npv(np.vstack([f, up, down])[:, phase]) / scale)
        above, below = losses[1:].reshape(2, -1)
        return losses[0], (above - below) / (up - down).diagonal()

    found = minimize(
        loss,
        starts[values.argmax()],
        jac=True,
        method="L-BFGS-B",
        bounds=[(0, top)] * (last + 1),
        options={"ftol": 1e-15, "gtol": 1e-10, "maxiter": 200, "maxcor": 30},
    )
    return found.x[phase]


def f_half_unfished(policy: Policy, *, highest_f: float) -> Solution:
    """The B0/2 proxy for Fmsy: the F that leaves half the unfished SSB in the last year.

    `policy(f)` projects the stock at a constant F. `f_biomass` is the equilibrium version.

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
        return (policy(f.reshape(unfished.shape)).ssb[..., -1] - unfished / 2).ravel()

    at_top = excess(np.full(unfished.size, top))
    outer = np.where(at_top < 0, top, 0)
    f = root(excess, np.zeros(unfished.size), outer, unfished.ravel() / 2, at_top)
    return (
        solved(f.reshape(unfished.shape))
        .unless(at_top.reshape(unfished.shape) >= 0, Reason.NOT_HALVED, f=top)
        .unless(unfished == 0, Reason.DIES_OUT)
    )
