"""Profit through time, its present value, and the constant F that best serves an aim."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize.elementwise import find_minimum

from analysis.fishery.arrays import Array, checked
from analysis.fishery.projection import Projection
from analysis.fishery.search import Solution, root, solved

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


def maximise_npv(npv: Callable[[Array], Array], *, highest_f: float) -> Solution:
    """The constant F, from 0 to `highest_f`, that gives the greatest `npv(f)`.

    Over a finite horizon the best policy can be to take everything at once, so the bound is
    part of the question. An optimum on a bound is undefined, and its note names the bound.

    >>> maximise_npv(lambda f: f * np.exp(-2 * f), highest_f=5)
    <Solution: F = 0.5>
    >>> maximise_npv(lambda f: 1 - np.exp(-f), highest_f=5).note.item().split(":")[0]
    'The optimum is on the upper bound, F = 5'
    """
    top = float(checked("highest_f", highest_f, above=0))
    # The nodes just inside the two ends tell a peak near a bound from one on it.
    nodes = top * np.array([0, 1e-6, *np.geomspace(0.005, 1 - 1e-6, 30), 1])
    values = npv(nodes.reshape(-1, *[1] * np.ndim(npv(np.zeros(())))))
    best = values.argmax(axis=0)
    inner = best.clip(1, nodes.size - 2).ravel()
    f = nodes[inner]

    def loss(x: Array, rows: Array) -> Array:
        f[rows] = x
        return -npv(f.reshape(best.shape)).ravel()[rows]

    rows = np.flatnonzero(inner == best.ravel())
    if rows.size:
        bracket = [nodes[inner[rows] + step] for step in (-1, 0, 1)]
        f[rows] = find_minimum(loss, bracket, args=(rows,), tolerances={"xrtol": 1e-7}).x
    return (
        solved(f.reshape(best.shape))
        .unless(best == 0, "The optimum is on the lower bound, F = 0: no fishing pays.")
        .unless(
            best == nodes.size - 1,
            f"The optimum is on the upper bound, F = {top:g}: NPV is still rising there, "
            "so it pays to fish as hard as is allowed.",
        )
    )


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
        .unless(at_top.reshape(unfished.shape) >= 0, f"Even F = {top:g} does not halve the SSB.")
        .unless(unfished == 0, "The stock has no spawners left even without fishing.")
    )
