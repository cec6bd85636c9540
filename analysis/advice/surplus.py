"""Surplus production: a stock as one lump of biomass, and its fit to an index of abundance.

Within a year, biomass runs in a straight line to the next year's. The search starts from a grid,
which is finest where the catches would just use up the stock.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.advice.biomass_indices import ONE_SERIES, Series
from analysis.advice.least_squares import levenberg_marquardt
from analysis.errors import unknown_name
from analysis.fishery.arrays import Array, checked


class Peak(NamedTuple):
    """The top of a model's production curve."""

    msy_over_rk: float
    b_msy_over_k: float


MODELS = {"schaefer": Peak(1 / 4, 1 / 2), "fox": Peak(1 / math.e, 1 / math.e)}
#: In a fit, biomass never falls below this share of K, so that it has a logarithm.
FLOOR = 1e-9
#: No fit may take the stock below this share of K.
COLLAPSED = 1e-3
#: A fit is on a knife edge if some year's biomass is this many times as sensitive as MSY.
KNIFE_EDGE = 3000

#: Where each unknown stands in x, the vector that the search moves.
LOG_R, LOG_MSY, LOG_START = 0, 1, 2
#: An unknown within about 1% of a limit has reached it.
NEAR_LIMIT = 0.01

#: The values of r, and of the first year's B / K, from which the search may start.
GRID_R = np.geomspace(0.02, 1.6, 24)
GRID_START = (0.1, 0.2, 0.35, 0.5, 0.7, 1, 1.4)
#: The grid's log MSY, as distances above the least that the stock survives: very near, then far.
GRID_ABOVE_COLLAPSE = np.concatenate([np.geomspace(1e-11, 0.01, 30), np.geomspace(0.013, 6, 45)])
#: These narrow the range of log MSY to under 1e-12, which is finer than the grid's first step.
BISECTIONS = 44
#: The grid is cut into this many bands of r, and the search starts once in each.
BANDS = 6
#: Polishing is slow, so only this many of the best descents get it.
POLISHED = 3


class Growth(NamedTuple):
    """What sets the path of biomass. Each is a float, or an array with a value for each stock."""

    r: Any
    k: Any
    start: Any  # B / K in the first year


def _shares(model: str, catch: list[float], growth: Growth) -> Array:
    """B / K in each year and the one after the last, with the year as the first axis."""
    r, k, share = growth
    # A fit calls this thousands of times for one stock, and numpy is slow on single numbers.
    one_stock = isinstance(r, float)
    log: Any = math.log if one_stock else np.log
    larger: Any = max if one_stock else np.maximum

    path = [share]
    for taken in catch:
        room_to_grow = 1 - share if model == "schaefer" else -log(share)
        share = larger(share + r * share * room_to_grow - taken / k, FLOOR)
        path.append(share)
    return np.array(path)


def biomass_path(
    model: str, *, catch: ArrayLike, r: ArrayLike, k: ArrayLike, b_init: ArrayLike
) -> Array:
    r"""The biomass, year by year, of a stock that grows by itself and loses its catch.

    Parameters
    ----------
    model
        "schaefer" or "fox".
    catch
        The catch of each year, in the unit of biomass.
    r
        The growth rate, per year.
    k, b_init
        The biomass of the unfished stock, and the biomass at the start of the first year.

    Returns
    -------
    numpy.ndarray
        Biomass at the start of each year, and of the year after the last catch, along the last
        axis. It is zero once the catch has used the stock up.

    Notes
    -----
    Schaefer's model is

    .. math:: B_{t+1} = B_t + r B_t (1 - B_t / K) - C_t

    and Fox's is

    .. math:: B_{t+1} = B_t + r B_t \log(K / B_t) - C_t

    References
    ----------
    Schaefer (1954), Bulletin of the Inter-American Tropical Tuna Commission 1, 27-56.

    Examples
    --------
    >>> biomass_path("schaefer", catch=[100, 100], r=0.5, k=1000, b_init=1000)
    array([1000.,  900.,  845.])
    """
    if model not in MODELS:
        raise unknown_name("production model", model, MODELS)
    r, k, b_init = np.broadcast_arrays(
        checked("r", r, above=0), checked("k", k, above=0), checked("b_init", b_init, above=0)
    )
    catches = checked("catch", catch, at_least=0).tolist()
    shares = _shares(model, catches, Growth(r, k, start=b_init / k))
    is_used_up = np.minimum.accumulate(shares, axis=0) <= FLOOR  # in that year or an earlier one
    biomass = np.where(is_used_up, 0, shares * k)
    return np.moveaxis(biomass, 0, -1)


@dataclass(frozen=True)
class Problem:
    """A least-squares problem in x = the logs of r, MSY and, unless unfished, the first B / K.

    MSY stands in for K because the data fix it far better, which straightens the search's path.
    The unknowns lie along the first axis of x. Any further axes hold many stocks to try at once.
    """

    model: str
    catch: Array
    seen: Array  # for each index value, the position of its year
    log_index: Array
    start_unfished: bool
    timing: Array | None = None  # for each value, the share of its year gone; None if all are 0
    series: tuple[Series, ...] = ONE_SERIES
    highest_r: float = 2  # above that, a yearly step makes an unfished stock oscillate

    @property
    def degrees_of_freedom(self) -> int:
        """The number of index values, less the unknowns in x and a q for each series."""
        unknowns = 2 if self.start_unfished else 3
        return self.seen.size - unknowns - len(self.series)

    @cached_property
    def limits(self) -> Array:
        """The lowest x and the highest, as rows."""
        mean_catch = self.catch.mean()
        lowest = [0.002, mean_catch / 500, 0.01]
        highest = [self.highest_r, mean_catch * 500, 5]
        limits = np.log([lowest, highest])
        return limits[:, :LOG_START] if self.start_unfished else limits

    def parameters(self, x: Array) -> Growth:
        """The r, K and first B / K that x stands for."""
        values = np.exp(x).tolist() if x.ndim == 1 else np.exp(x)
        r = values[LOG_R]
        k = values[LOG_MSY] / r / MODELS[self.model].msy_over_rk
        if not self.start_unfished:
            return Growth(r, k, start=values[LOG_START])
        return Growth(r, k, start=1.0 if x.ndim == 1 else np.ones_like(r))

    def shares(self, x: Array) -> Array:
        """B / K, with the year as the first axis."""
        return _shares(self.model, self.catch.tolist(), self.parameters(x))

    def when_seen(self, by_year: Array) -> Array:
        """The biomass that each index value saw, on a straight line from one year to the next."""
        at_start = by_year[self.seen]
        if self.timing is None:
            return at_start
        next_year = np.minimum(self.seen + 1, self.catch.size)  # the last is seen only at its start
        change = by_year[next_year] - at_start
        return at_start + (self.timing * change.T).T  # transposed, to line the years up

    def residuals(self, x: Array) -> Array:
        """Log residuals of each index at its best q, and a last one that forbids a collapse."""
        shares = self.shares(x)
        log_shares = np.log(self.when_seen(shares))
        misfit = (self.log_index - log_shares.T).T
        for series in self.series:
            # The best log(q K) is the series' mean misfit, so q need not be searched for.
            own = misfit[series.rows]
            misfit[series.rows] = own - own.sum(axis=0) / len(own)
        collapse = np.maximum(np.log(COLLAPSED / shares.min(axis=0)), 0)
        return np.concatenate([misfit, [collapse]])

    def index_residuals(self, x: Array) -> Array:
        """The residuals of the indices alone, without the one that forbids a collapse."""
        return self.residuals(x)[:-1]

    def squares(self, x: Array) -> Any:
        """The sum of squares."""
        return (self.residuals(x) ** 2).sum(axis=0)

    def nll(self, x: Array) -> float:
        """The negative log-likelihood of the log index at the best sigma, with its constants."""
        count = self.seen.size
        variance = max(self.squares(x) / count, 1e-24)  # a perfect fit needs a logarithm
        return float(count / 2 * (np.log(2 * np.pi * variance) + 1))

    # That is the whole model. The rest searches for the least sum of squares.

    def at_limit(self, x: Array) -> Array:
        """For each part of x: -1 at its lowest value, 1 at its highest, and 0 between them."""
        lowest, highest = self.limits
        side = np.zeros(x.size, dtype=int)
        side[x < lowest + NEAR_LIMIT] = -1
        side[x > highest - NEAR_LIMIT] = 1
        # If all the catches are under 1% of the stock, the fit is too flat to reach the limit.
        growth = self.parameters(x)
        if growth.k * min(growth.start, 1) > 100 * self.catch.sum():
            side[LOG_MSY] = 1
        return side

    def on_a_knife_edge(self, x: Array) -> bool:
        """Whether a tiny change in MSY moves some year's biomass by far more."""
        nudge = 1e-9
        nudged = x.astype(float)
        nudged[LOG_MSY] += nudge
        largest_ratio = (self.shares(nudged) / self.shares(x)).max()
        return bool(largest_ratio > 1 + nudge * KNIFE_EDGE)

    def best(self) -> Array:
        """The x with the least sum of squares.

        The sum can have several valleys, and a descent finds only the bottom of its own. So
        there are several descents, each from the best point of the grid in one band of r.
        """
        bands = np.split(self._grid(), BANDS, axis=1)
        optima = []
        for band in bands:
            points = band.reshape(len(band), -1)  # a column for each point
            start = points[:, self.squares(points).argmin()]
            optima.append(self.descend(start))
        optima.sort(key=self.squares)
        polished = [self.polish(x) for x in optima[:POLISHED]]
        return min(polished, key=self.squares)

    def _grid(self) -> Array:
        """Values of x to start from, as (unknown, r, first B / K, MSY).

        A stock that was long overfished fits only just above the MSY at which its catches would
        use it up, so the grid of MSY starts from that edge, and is finest there.
        """
        starts = [1.0] if self.start_unfished else GRID_START
        log_r, log_start = np.log(np.meshgrid(GRID_R, starts, indexing="ij"))
        edge = self._least_viable_log_msy(log_r, log_start)
        log_msy = edge[..., None] + GRID_ABOVE_COLLAPSE
        return self._x_of(log_r[..., None], log_msy, log_start[..., None])

    def _x_of(self, log_r: Array, log_msy: Array, log_start: Array) -> Array:
        """The unknowns as one array."""
        unknowns = [log_r, log_msy] if self.start_unfished else [log_r, log_msy, log_start]
        return np.stack(np.broadcast_arrays(*unknowns))

    def _least_viable_log_msy(self, log_r: Array, log_start: Array) -> Array:
        """The lowest log MSY at which the catches do not use the stock up, by bisection.

        It starts from the highest MSY and steps down, by half as far each time. A step that makes
        the stock collapse is taken back.
        """
        lowest, highest = self.limits[:, LOG_MSY]
        log_msy = np.full(log_r.shape, highest)
        step = highest - lowest
        for _ in range(BISECTIONS):
            step /= 2
            log_msy -= step
            shares = self.shares(self._x_of(log_r, log_msy, log_start))
            collapses = shares.min(axis=0) < COLLAPSED
            log_msy[collapses] += step
        return log_msy

    def descend(self, x: Array, fixed: Mapping[str, float] | None = None) -> Array:
        """The optimum downhill of x. `fixed` holds one of `r`, `msy`, `k` and `start`."""
        free = list(range(x.size))
        held_name = None
        log_held = 0.0
        if fixed:
            held_name, value = next(iter(fixed.items()))
            log_held = math.log(value)
            # With K held, MSY follows from r, so MSY is not free.
            free.remove({"r": LOG_R, "msy": LOG_MSY, "k": LOG_MSY, "start": LOG_START}[held_name])
        lowest, highest = self.limits[:, free]

        def x_from(free_values: Array) -> Array:
            whole = np.full(x.size, log_held)
            whole[free] = np.minimum(np.maximum(free_values, lowest), highest)
            if held_name == "k":
                log_msy_over_k = whole[LOG_R] + math.log(MODELS[self.model].msy_over_rk)
                whole[LOG_MSY] = log_held + log_msy_over_k
            return whole

        def residuals(free_values: Array) -> Array:
            whole = x_from(free_values)
            past_limits = free_values - whole[free]  # these pull the search back inside
            return np.concatenate([self.residuals(whole), past_limits])

        return x_from(levenberg_marquardt(residuals, x[free]))

    def polish(self, x: Array) -> Array:
        """Finish a descent on a knife edge, where the valley is too narrow to follow.

        The valley runs beside the MSY at which the stock collapses. So this search moves a
        `point` that is like x, but holds the log of the distance from that edge in place of log
        MSY. Measured in that way, the valley is wide.
        """
        if not self.on_a_knife_edge(x):
            return x
        lowest, highest = self.limits
        edge_at = cache(self._edge_of_collapse)

        def x_from(point: Array) -> Array:
            whole = point.clip(lowest, highest)
            distance = math.exp(min(point[LOG_MSY], 2))  # capped, so that it cannot overflow
            whole[LOG_MSY] = edge_at(*np.delete(whole, LOG_MSY)) + distance
            return whole

        def residuals(point: Array) -> Array:
            whole = x_from(point)
            past_limits = np.delete(point - whole, LOG_MSY)
            return np.append(self.residuals(whole), past_limits)

        log_distances = np.arange(-26, -2)  # distances from 5e-12 to 0.05
        points = np.tile(x, (log_distances.size, 1))
        points[:, LOG_MSY] = log_distances
        start = min(points, key=lambda point: self.squares(x_from(point)))
        polished = x_from(levenberg_marquardt(residuals, start, noise=1e-12))
        return min(polished, x, key=self.squares)

    def _edge_of_collapse(self, log_r: float, *log_start: float) -> float:
        """`_least_viable_log_msy` for one stock, to full precision, by Brent's method."""
        from scipy.optimize import brentq

        def margin(log_msy: float) -> float:
            x = np.array([log_r, log_msy, *log_start])
            return self.shares(x).min() - COLLAPSED

        lowest, highest = self.limits[:, LOG_MSY]
        if margin(lowest) < 0 < margin(highest):
            return brentq(margin, lowest, highest, xtol=1e-15)
        return lowest
