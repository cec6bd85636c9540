"""Surplus production: a stock as one lump of biomass, and its fit to an index of abundance."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import unknown_name
from analysis.fishery.arrays import Array, checked

#: For each model, MSY as a share of r K, and the biomass that gives it as a share of K.
MODELS = {"schaefer": (1 / 4, 1 / 2), "fox": (1 / math.e, 1 / math.e)}
#: A stock that the catches have used up is held at this share of K, so that it has a logarithm.
FLOOR = 1e-9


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
        collapse = np.maximum(np.log(1e-3 / shares.min(axis=0)), 0)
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

    def descend(self, x: Array, fixed: Mapping[str, float] | None = None) -> Array:
        """The optimum downhill of x. `fixed` holds one of `r`, `msy` and `k` at a value."""
        from scipy.optimize import leastsq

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

        # The shift keeps each unknown away from zero, where MINPACK's steps would vanish.
        shift = 10 - x[free]
        found = leastsq(
            lambda moved: residuals(moved - shift),
            x[free] + shift,
            ftol=1e-12,
            xtol=1e-10,
            factor=0.1,
            full_output=True,
        )
        return whole(found[0] - shift)

    def best(self) -> Array:
        """The best optimum reached from the best points of a grid: one for each band of r."""
        axes = [
            np.log(np.geomspace(0.02, 1.6, 24)),
            np.log(self.catch.mean() * np.r_[np.geomspace(0.1, 3, 90), np.geomspace(3.5, 300, 12)]),
            np.log([0.1, 0.2, 0.35, 0.5, 0.7, 1, 1.4]),
        ][: 3 - self.start_unfished]
        grid = np.array(np.meshgrid(*axes, indexing="ij")).reshape(len(axes), 6, -1)
        starts = grid[:, range(6), [self.squares(grid[:, i]).argmin() for i in range(6)]]
        return min((self.descend(x) for x in starts.T), key=self.squares)
