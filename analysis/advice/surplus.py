"""Surplus production: a stock as one lump of biomass, and its fit to an index of abundance."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import unknown_name
from analysis.fishery.arrays import Array, checked

#: For each model, MSY as a share of r K, and the biomass that gives it as a share of K.
MODELS = {"schaefer": (1 / 4, 1 / 2), "fox": (1 / math.e, 1 / math.e)}
#: A stock that the catches have used up is held at this share of K, so that it has a logarithm.
FLOOR = 1e-9
#: No fit may take the stock below this share of K.
COLLAPSED = 1e-3
#: A fit is on a knife edge if some year's biomass is this many times as sensitive as MSY.
KNIFE_EDGE = 3000


def _shares(model: str, catch: list[float], r: Any, k: Any, start: Any) -> Array:
    """B / K in each year and the one after the last. Plain floats keep the optimiser quick."""
    log, larger = (math.log, max) if isinstance(r, float) else (np.log, np.maximum)
    path = [share := start]
    for taken in catch:
        growth = 1 - share if model == "schaefer" else -log(share)
        path.append(share := larger(share + r * share * growth - taken / k, FLOOR))
    return np.array(path)


def biomass_path(
    model: str, *, catch: ArrayLike, r: ArrayLike, k: ArrayLike, b_init: ArrayLike
) -> Array:
    r"""Biomass at the start of each year, and of the year after the last catch (the last axis).

    .. math:: B_{t+1} = B_t + r B_t (1 - B_t / K) - C_t \quad \text{(Schaefer)} \qquad
              B_{t+1} = B_t + r B_t \log(K / B_t) - C_t \quad \text{(Fox)}

    >>> biomass_path("schaefer", catch=[100, 100], r=0.5, k=1000, b_init=1000)
    array([1000.,  900.,  845.])
    """
    if model not in MODELS:
        raise unknown_name("production model", model, MODELS)
    given = {"r": r, "k": k, "b_init": b_init}
    r, k, first = np.broadcast_arrays(*(checked(name, x, above=0) for name, x in given.items()))
    shares = _shares(model, checked("catch", catch, at_least=0).tolist(), r, k, first / k)
    return np.moveaxis(np.where(shares > FLOOR, shares * k, 0), 0, -1)


def _least_squares(residuals: Callable[[Array], Array], start: Array, noise: float = 0) -> Array:
    """Levenberg and Marquardt's search, for residuals with a relative error of `noise`."""
    from scipy.optimize import leastsq

    shift = 10 - start  # it keeps each unknown away from zero, where MINPACK's steps would vanish
    options = {"ftol": 1e-12, "xtol": 1e-10, "factor": 0.1, "epsfcn": noise, "full_output": True}
    return leastsq(lambda moved: residuals(moved - shift), start + shift, **options)[0] - shift


@dataclass(frozen=True)
class Problem:
    """A least-squares problem in x = the logs of r, MSY and, unless unfished, the first B / K.

    MSY stands in for K because the data fix it far better, which straightens the search's path.
    """

    model: str
    catch: Array
    seen: Array  # the positions of the years with an index
    log_index: Array
    start_unfished: bool

    @cached_property
    def limits(self) -> Array:
        """The lowest and highest x. Above r = 2, a yearly step makes the stock oscillate."""
        typical = self.catch.mean()
        limits = np.log([[0.002, typical / 500, 0.01], [2, typical * 500, 5]])
        return limits[:, : 3 - self.start_unfished]

    def parameters(self, x: Array) -> tuple[Any, Any, Any]:
        """r, K and the first B / K, from x along the first axis."""
        r, msy, *first = np.exp(x).tolist() if x.ndim == 1 else np.exp(x)
        return r, msy / r / MODELS[self.model][0], first[0] if first else r * 0 + 1

    def shares(self, x: Array) -> Array:
        """B / K, with the year as the first axis."""
        return _shares(self.model, self.catch.tolist(), *self.parameters(x))

    def residuals(self, x: Array) -> Array:
        """Log residuals of the index at the best q, and a last one that forbids a collapse."""
        shares = self.shares(x)
        misfit = (self.log_index - np.log(shares[self.seen]).T).T
        collapse = np.maximum(np.log(COLLAPSED / shares.min(axis=0)), 0)
        return np.concatenate([misfit - misfit.sum(axis=0) / len(misfit), [collapse]])

    def squares(self, x: Array) -> Any:
        """The sum of squares."""
        return (self.residuals(x) ** 2).sum(axis=0)

    def at_limit(self, x: Array) -> Array:
        """For each part of x: -1 at its lowest value, 1 at its highest, and 0 between them."""
        side = (x > self.limits[1] - 0.01).astype(int) - (x < self.limits[0] + 0.01)
        # If all the catches are under 1% of the stock, the fit is too flat to reach the limit.
        _, k, first = self.parameters(x)
        side[1] = 1 if k * min(first, 1) > 100 * self.catch.sum() else side[1]
        return side

    def on_a_knife_edge(self, x: Array) -> bool:
        """Whether a tiny change in MSY moves some year's biomass by far more."""
        nudged = x + 1e-9 * (np.arange(x.size) == 1)
        return bool((self.shares(nudged) / self.shares(x)).max() > 1 + 1e-9 * KNIFE_EDGE)

    def descend(self, x: Array, fixed: Mapping[str, float] | None = None) -> Array:
        """The optimum downhill of x. `fixed` holds one of `r`, `msy` and `k` at a value."""
        name, value = next(iter(fixed.items())) if fixed else ("", 1.0)
        held = {"": None, "r": 0, "msy": 1, "k": 1}[name]
        free = [i for i in range(x.size) if i != held]
        low, high = self.limits[:, free]

        def whole(part: Array) -> Array:
            full = np.full(x.size, math.log(value))
            full[free] = np.minimum(np.maximum(part, low), high)
            if name == "k":
                full[1] += full[0] + math.log(MODELS[self.model][0])
            return full

        def residuals(part: Array) -> Array:
            full = whole(part)  # past a limit, the extra residuals pull the search back to it
            return np.concatenate([self.residuals(full), part - full[free]])

        return whole(_least_squares(residuals, x[free]))

    def polish(self, x: Array) -> Array:
        """Finish a descent on a knife edge, where the valley is too narrow to follow.

        It runs beside the MSY at which the stock collapses, so the log distance from that edge
        stands in for MSY.
        """
        from scipy.optimize import brentq

        if not self.on_a_knife_edge(x):
            return x
        low, high = self.limits

        @cache
        def edge(log_r: float, *first: float) -> float:
            def room(log_msy: float) -> float:
                return self.shares(np.array([log_r, log_msy, *first])).min() - COLLAPSED

            has_edge = room(low[1]) < 0 < room(high[1])
            return brentq(room, low[1], high[1], xtol=1e-15) if has_edge else low[1]

        def whole(moved: Array) -> Array:
            full = moved.clip(low, high)
            full[1] = edge(*np.delete(full, 1)) + math.exp(min(moved[1], 2))
            return full

        def residuals(moved: Array) -> Array:
            return np.append(self.residuals(full := whole(moved)), np.delete(moved - full, 1))

        starts = np.tile(x, (24, 1))
        starts[:, 1] = np.arange(-26, -2)
        start = min(starts, key=lambda moved: self.squares(whole(moved)))
        return min(whole(_least_squares(residuals, start, 1e-12)), x, key=self.squares)

    def best(self) -> Array:
        """The best optimum reached from the best points of a grid: one for each band of r.

        A stock that was long overfished fits only just above the MSY at which its catches would
        use it up, so the grid of MSY starts from that edge, and is finest there.
        """
        axes = [np.geomspace(0.02, 1.6, 24), [1], [0.1, 0.2, 0.35, 0.5, 0.7, 1, 1.4]]
        edge = np.log(np.meshgrid(*axes[: 3 - self.start_unfished], indexing="ij"))
        edge[1], step = self.limits[1, 1], np.ptp(self.limits[:, 1])
        for _ in range(44):
            edge[1] -= (step := step / 2)
            edge[1] += step * (self.shares(edge).min(axis=0) < COLLAPSED)
        above = np.r_[np.geomspace(1e-11, 0.01, 30), np.geomspace(0.013, 6, 45)]
        grid = np.repeat(edge[..., None], above.size, axis=-1)
        grid[1] += above
        bands = grid.reshape(len(grid), 6, -1).swapaxes(0, 1)
        starts = (band[:, self.squares(band).argmin()] for band in bands)
        nearest = sorted(map(self.descend, starts), key=self.squares)[:3]
        return min(map(self.polish, nearest), key=self.squares)
