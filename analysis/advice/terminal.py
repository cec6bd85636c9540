"""F in the last year, which the catches cannot tell: the ways of filling it in."""

from dataclasses import dataclass

import numpy as np

from analysis.advice.cohorts import NO_CATCH, CatchAtAge, numbers_behind, walk_back
from analysis.errors import UndefinedError
from analysis.fishery.arrays import Array

#: "Recent" is this many years before the last.
RECENT_YEARS = 3
#: A cohort with no catch to go by is given the typical size of this many cohorts before it.
TYPICAL_YEARS = 10
#: A terminal F is looked for between these. At the top, under 1% of an age class survives.
LOWEST_F, HIGHEST_F = 1e-3, 5.0


@dataclass(frozen=True)
class Cohorts:
    """Catch at age and a method: all that a cohort analysis needs but the last year's F."""

    data: CatchAtAge
    pope: bool = False
    oldest_f: Array | None = None

    @property
    def uncaught(self) -> Array:
        """True for each age with no catch in the last year."""
        return self.data.catch[-1] == 0

    def _last_numbers(self, f: Array) -> Array:
        catch = np.maximum(self.data.catch[-1], NO_CATCH)
        return numbers_behind(catch, f, self.data.natural_mortality[-1], pope=self.pope)

    def run(self, f: Array, years: int | None = None) -> tuple[Array, Array]:
        """Numbers and F by year and age, from F at age in the last year. `f` may be a batch."""
        data, last = self.data, self._last_numbers(f)
        count = years and min(years, data.years.size)
        return walk_back(data, last, f, pope=self.pope, years=count, oldest_f=self.oldest_f)

    def completed(self, f: Array, *, in_step: bool = False) -> Array:
        """F at age with each NaN filled in from the years before.

        An age takes its recent mean F. With `in_step`, that is scaled by the change in F at the
        last age but one, which keeps the recent selectivity. Where there is no catch to go by,
        the cohort is taken to be of typical size.
        """
        missing, data = np.isnan(f), self.data
        f = np.where(missing, 0.3, f)
        numbers_times_f = self._last_numbers(np.array(1e-12)) * 1e-12  # constant while F is small
        blind = self.uncaught | ~data.catch[-1 - RECENT_YEARS : -1].any(axis=0)
        # An age's past depends only on older cohorts, so each pass settles at least one more.
        for _ in range(int(missing.sum(axis=-1).max())):
            numbers, past = self.run(f, 1 + (TYPICAL_YEARS if blind.any() else RECENT_YEARS))
            recent = past[..., -1 - RECENT_YEARS : -1, :].mean(axis=-2)
            if in_step:
                recent *= (f[..., -2] / recent[..., -2])[..., None]
            typical = np.exp(np.log(numbers[..., :-1, :]).mean(axis=-2))
            f = np.where(missing, np.where(blind, np.log1p(numbers_times_f / typical), recent), f)
        return f

    def with_pattern(self, level: Array, pattern: Array | None) -> Array:
        """F at age as `level` × `pattern`. None is the recent pattern, 1 at the oldest ages."""
        if pattern is not None:
            return self.completed(level[..., None] * np.where(self.uncaught, np.nan, pattern))
        oldest = np.where(self.data.ages >= self.data.ages[-2], 1, np.nan)
        return self.completed(level[..., None] * oldest, in_step=True)

    def recent_pattern_with_mean(self, mean_f: float | None, ages: Array) -> Array:
        """The recent pattern, at a mean F over `ages`, or with None at its recent level."""
        from scipy.optimize import brentq

        def excess(log_level: Array) -> Array:
            f = self.with_pattern(np.exp(log_level), None)
            if mean_f is not None:
                return (f * ~self.uncaught)[..., ages].mean(axis=-1) - mean_f
            past = self.run(f, 1 + RECENT_YEARS)[1]
            return f[..., -2] - past[..., :-1, -2].mean(axis=-1)

        levels = np.log(np.geomspace(LOWEST_F, HIGHEST_F, 30))
        above = excess(levels) > 0
        if not (crossed := np.flatnonzero(above[1:] != above[:-1])).size:
            aim = "equals its own recent mean" if mean_f is None else f"has a mean of {mean_f:g}"
            raise UndefinedError(
                f"The data cannot settle this: no terminal F up to {HIGHEST_F:g} {aim}. "
                "Give a terminal F at each age, or a survey."
            )
        root = brentq(lambda x: float(excess(np.array(x))), *levels[crossed[0] :][:2], xtol=1e-13)
        return self.with_pattern(np.array(np.exp(root)), None)
