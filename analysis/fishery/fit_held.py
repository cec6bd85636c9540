"""Fit a recruitment curve with some of its values held, by a grid search that zooms in.

A grid is used because the kink of a segmented curve stalls an optimiser. The search moves on a
scale of its own, on which every position gives a valid curve: see `HeldFit.value_at`.
"""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from analysis.errors import UndefinedError
from analysis.fishery.arrays import TINY, Array
from analysis.fishery.fit_shape import LEVEL
from analysis.fishery.mixed_fishery import AnyStock
from analysis.fishery.recruitment import Recruitment, curve_named, recruitment_curve

#: The search goes from e^-12 to e^12 times a value's typical size.
_REACH = 12.0
#: Shepherd's `c` is a power, so a much smaller range covers every shape.
_REACH_OF_C = 4.0
#: Keeps `a` within what a float can hold, even for the wildest trial.
_LARGEST_LOG_A = 600
#: The steepness of a straight line through the origin. Every curve's is higher.
_LEAST_STEEPNESS = 0.2


class _Zoom(NamedTuple):
    points: int  # along each side of the grid
    rounds: int
    shrink: float  # each grid's width, as a share of the one before


#: By the number of values searched. With two, the grid must be coarser, so it shrinks more slowly.
_ZOOMS = {
    1: _Zoom(points=1201, rounds=6, shrink=0.01),
    2: _Zoom(points=61, rounds=20, shrink=0.4),
}


class Trial(NamedTuple):
    """A batch of curves, and each one's sum of squared log residuals."""

    curve: Recruitment
    squares: Array


@dataclass(frozen=True)
class HeldFit:
    """The problem of fitting the `free` values of the curve called `name`, with others `held`.

    A position has one number, along its last axis, for each of the values that are `searched`.
    """

    name: str
    ssb: Array
    recruits: Array
    held: dict[str, float]
    free: list[str]
    stock: AnyStock | None

    @property
    def searched(self) -> list[str]:
        """The free values but `a`, whose best value follows from the others."""
        return [parameter for parameter in self.free if parameter != "a"]

    @property
    def reach(self) -> Array:
        """How far the search may go from zero, for each value."""
        return np.array([_REACH_OF_C if name == "c" else _REACH for name in self.searched])

    def value_at(self, parameter: str, position: Array) -> Array:
        """The value at a position. Zero gives a typical one, and no position breaks its limits."""
        factor = np.exp(position)
        if parameter == "steepness" and self.name == "beverton-holt":
            return _LEAST_STEEPNESS + 0.8 / (1 + np.exp(-position))  # a logistic, up to 1
        if parameter == "steepness":
            return _LEAST_STEEPNESS + factor
        if parameter == "r0":
            return self.recruits.mean() * factor
        if parameter == "c":
            return factor
        # That leaves b. It is a power below 1, or one over an SSB, or else an SSB.
        if self.name == "cushing":
            return factor / (1 + factor)
        if self.name == "ricker":
            return 1 / self.ssb.mean() * factor
        return self.ssb.mean() * factor

    def trial(self, positions: Array) -> Trial:
        """The curve at each position, and how badly it fits."""
        values: dict[str, Array | float] = dict(self.held)
        for axis, parameter in enumerate(self.searched):
            values[parameter] = self.value_at(parameter, positions[..., axis])
        if "a" in self.free:
            values["a"] = 1.0
        if self.stock is None:
            curve = curve_named(self.name)(**values)
        else:
            curve = recruitment_curve(self.name, self.stock, **values)

        # Rows are years, and columns are trials.
        with np.errstate(over="ignore", under="ignore"):
            fitted = np.maximum(curve(self.ssb[:, None]), TINY)
        residuals = np.log(self.recruits)[:, None] - np.log(fitted)
        if "a" in self.free:
            # `a` only scales a curve, so its best log is the mean of the log residuals.
            log_a = residuals.mean(axis=0)
            residuals -= log_a
            a = np.exp(log_a.clip(-_LARGEST_LOG_A, _LARGEST_LOG_A))
            curve = curve.replace(a=a.squeeze())
        return Trial(curve, (residuals**2).sum(axis=0))

    def best_position(self) -> Array:
        """Try a grid of positions, centre a smaller grid on the best one, and repeat."""
        dimensions = len(self.searched)
        best = np.zeros(dimensions)
        if dimensions == 0:
            return best
        zoom = _ZOOMS[dimensions]
        side = np.linspace(-1, 1, zoom.points)
        unit_grid = np.array(list(product(side, repeat=dimensions)))
        half_width = self.reach
        for _ in range(zoom.rounds):
            positions = (best + half_width * unit_grid).clip(-self.reach, self.reach)
            best = positions[self.trial(positions).squares.argmin()]
            half_width = half_width * zoom.shrink
        return best

    def caution(self, best: Array) -> str:
        """A note on the fit at `best`. Raises `UndefinedError` if the data do not pin a value.

        A value is not pinned if an end of its range fits as well as `best` does.
        """
        least_squares = self.trial(best).squares
        as_good = least_squares * (1 + 1e-9) + 1e-18  # allows for rounding, even in a perfect fit
        note = ""
        for axis, parameter in enumerate(self.searched):
            ends = np.array([best, best])
            ends[:, axis] = [-self.reach[axis], self.reach[axis]]
            lowest_fits, highest_fits = self.trial(ends).squares <= as_good
            if self._is_level(parameter, lowest_fits, highest_fits):
                note = LEVEL
            elif lowest_fits or highest_fits:
                raise UndefinedError(
                    f"With {' and '.join(self.held)} held, the {self.name} curve has no best fit: "
                    f"this series does not pin {parameter}."
                )
        if self.name == "segmented" and "b" in self.held:
            lowest, highest = self.ssb.min(), self.ssb.max()
            if not lowest <= self.held["b"] <= highest:
                note = f"The break is outside the observed SSB, {lowest:g} to {highest:g}."
        return note

    def _is_level(self, parameter: str, lowest_fits: bool, highest_fits: bool) -> bool:
        """Whether an end that fits is a level line, which is a valid curve of this kind."""
        if parameter == "b" and self.name in ("beverton-holt", "cushing"):
            return lowest_fits  # b = 0
        if parameter == "steepness" and self.name == "beverton-holt":
            return highest_fits  # a steepness of 1
        return False
