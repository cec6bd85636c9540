"""F in the last year, which the catches cannot tell: the ways of filling it in."""

from dataclasses import dataclass

import numpy as np

from analysis.advice.cohorts import NO_CATCH, CatchAtAge, NumbersAndF, numbers_behind, walk_back
from analysis.errors import UndefinedError
from analysis.fishery.arrays import Array

#: "Recent" is this many years before the last.
RECENT_YEARS = 3
#: A cohort with no catch to go by is given the typical size of this many cohorts before it.
TYPICAL_YEARS = 10
#: A terminal F is looked for between these. At the top, under 1% of an age class survives.
LOWEST_F, HIGHEST_F = 1e-3, 5.0
#: A missing F starts from this value, which the years before then replace.
FIRST_GUESS = 0.3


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

    def run(self, f: Array, years: int | None = None) -> NumbersAndF:
        """Numbers and F by year and age, from F at age in the last year. `f` may be a batch."""
        if years is not None:
            years = min(years, self.data.years.size)
        numbers = self._last_numbers(f)
        return walk_back(self.data, numbers, f, pope=self.pope, years=years, oldest_f=self.oldest_f)

    def completed(self, f: Array, *, in_step: bool = False) -> Array:
        """F at age with each NaN filled in from the years before.

        An age takes its recent mean F. With `in_step`, that is scaled by the change in F at the
        last age but one, which keeps the recent selectivity. Where there is no catch to go by,
        the cohort is taken to be of typical size.
        """
        missing = np.isnan(f)
        f = np.where(missing, FIRST_GUESS, f)
        recent_years = slice(-1 - RECENT_YEARS, -1)
        caught_recently = self.data.catch[recent_years].any(axis=0)
        no_catch_to_go_by = self.uncaught | ~caught_recently
        years_before = TYPICAL_YEARS if no_catch_to_go_by.any() else RECENT_YEARS
        # While F is small, the numbers behind a catch are in inverse proportion to it.
        small_f = 1e-12
        numbers_times_f = self._last_numbers(np.array(small_f)) * small_f

        # An age's past depends only on older cohorts, so each pass settles at least one more.
        passes = int(missing.sum(axis=-1).max())
        for _ in range(passes):
            past = self.run(f, 1 + years_before)
            recent_f = past.f[..., recent_years, :].mean(axis=-2)
            if in_step:
                change = f[..., -2] / recent_f[..., -2]
                recent_f *= change[..., None]
            typical_numbers = np.exp(np.log(past.numbers[..., :-1, :]).mean(axis=-2))
            # For a tiny catch, log1p changes nothing. For a larger one, it keeps F moderate.
            f_if_typical = np.log1p(numbers_times_f / typical_numbers)
            filled = np.where(no_catch_to_go_by, f_if_typical, recent_f)
            f = np.where(missing, filled, f)
        return f

    def with_pattern(self, level: Array, pattern: Array | None) -> Array:
        """F at age as `level` × `pattern`. None is the recent pattern, 1 at the oldest ages."""
        if pattern is not None:
            where_caught = np.where(self.uncaught, np.nan, pattern)
            return self.completed(level[..., None] * where_caught)
        two_oldest = np.where(self.data.ages >= self.data.ages[-2], 1, np.nan)
        return self.completed(level[..., None] * two_oldest, in_step=True)

    def recent_pattern_with_mean(self, mean_f: float | None, ages: Array) -> Array:
        """The recent pattern, at a mean F over `ages`, or with None at its recent level.

        A ladder of levels brackets the lowest answer, and Brent's method then finds it.
        """
        from scipy.optimize import brentq

        def excess(log_level: Array) -> Array:
            f = self.with_pattern(np.exp(log_level), None)
            if mean_f is not None:
                f_where_caught = np.where(self.uncaught, 0, f)
                return f_where_caught[..., ages].mean(axis=-1) - mean_f
            # The level is the F of the last age but one. Compare it with the years before.
            past = self.run(f, 1 + RECENT_YEARS)
            return f[..., -2] - past.f[..., :-1, -2].mean(axis=-1)

        log_levels = np.log(np.geomspace(LOWEST_F, HIGHEST_F, 30))
        above = excess(log_levels) > 0
        crossings = np.flatnonzero(above[1:] != above[:-1])
        if not crossings.size:
            aim = "equals its own recent mean" if mean_f is None else f"has a mean of {mean_f:g}"
            raise UndefinedError(
                f"The data cannot settle this: no terminal F up to {HIGHEST_F:g} {aim}. "
                "Give a terminal F at each age, or a survey."
            )
        low = log_levels[crossings[0]]
        high = log_levels[crossings[0] + 1]
        log_level = brentq(lambda x: float(excess(np.array(x))), low, high, xtol=1e-13)
        return self.with_pattern(np.array(np.exp(log_level)), None)
