"""A stock's many possible futures, each fished at every F with the same luck.

The order of events is that of ICES's EqSim.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import ceil, floor
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.advice.catch_options import ControlRule
from analysis.advice.recruitment_draws import RecruitmentDraws, check_draws
from analysis.errors import InputError
from analysis.fishery.arrays import TINY, Array, checked
from analysis.fishery.cohort import per_recruit
from analysis.fishery.projection import autocorrelated
from analysis.fishery.stock import Stock
from analysis.fishery.year import (
    Year,
    as_stocks,
    classes,
    follow,
    same_classes,
    steady_numbers,
    total,
)

MAX_DRAW_YEARS = 10_000_000
#: Draws, and draws × Fs × ages, stepped together. They keep the arrays in the processor's cache.
BLOCK_DRAWS, BLOCK = 500, 100_000
#: Values of one quantity held at once for its quantiles. It bounds memory.
HELD = 5_000_000
#: Recruitment residuals are cut off at this many SDs.
TRIM = 3

_BIOLOGY = ("natural_mortality", "maturity", "stock_weight", "catch_weight", "m_before_spawning")
_FISHERY = ("selectivity", "landed_fraction", "f_before_spawning")


@dataclass(frozen=True)
class Luck:
    """Every random number of a simulation, as draws × (years + 2). Column 0 sets the start."""

    biology: Array  # which past year lends its M, maturity and weights
    fishery: Array  # which lends its selectivity and discarding
    recruit_normals: Array
    advice_normals: Array

    @classmethod
    def drawn(cls, shape: tuple[int, int], biologies: int, fisheries: int, seed: int) -> Self:
        """Years picked with equal chances, and standard normal numbers."""
        rng = np.random.default_rng([seed, 1])
        picks = (rng.integers(n, size=shape[::-1], dtype=np.int32) for n in (biologies, fisheries))
        return cls(*(x.T for x in picks), *(rng.standard_normal(shape[::-1]).T for _ in range(2)))


class Trials:
    """One population for each draw of recruitment, ready to be fished at any target F.

    Parameters
    ----------
    stock
        One stock, or several past years of it. Each simulated year takes its biology from one of
        them at random, and its selectivity and discarding from one of `fishery`.
    fishery
        The past years of the fishery. The default is `stock`.
    b_lim
        `risk` is the share of years with SSB at or below this.
    b_trigger
        Below this SSB, the target F is cut in proportion.
    f_cv, f_phi
        Advice error. F is multiplied by exp(u), where u is `f_phi` times last year's u plus a
        normal number with an SD of `f_cv`.
    years, years_kept
        How long each population runs, and how many of its last years are summarised.
    luck
        The random numbers, to replay another run. By default they come from `seed`.

    Examples
    --------
    >>> from analysis.fishery.example import example_curve, example_stock
    >>> calm = Trials(example_stock(), RecruitmentDraws.of(example_curve()))
    >>> calm.summary([0.2])["ssb"].round().item()  # with no noise, the equilibrium
    2491.0
    """

    def __init__(
        self,
        stock: Stock | Sequence[Stock],
        recruitment: RecruitmentDraws,
        *,
        fishery: Stock | Sequence[Stock] | None = None,
        b_lim: float | None = None,
        b_trigger: float = 0.0,
        f_cv: float = 0.0,
        f_phi: float = 0.0,
        years: int = 200,
        years_kept: int = 50,
        seed: int = 1,
        luck: Luck | None = None,
    ) -> None:
        biologies = as_stocks(stock)
        fisheries = biologies if fishery is None else as_stocks(fishery)
        both = biologies + fisheries
        if not (biologies and fisheries and same_classes(both)) or any(s.shape for s in both):
            raise InputError("Give one stock, or several years of it with the same ages.")
        if not isinstance(recruitment, RecruitmentDraws):
            raise InputError(
                "Make the recruitment by bootstrap_recruitment or RecruitmentDraws.of."
            )
        self.stock, self.recruitment, self.draws = both[0], recruitment, len(recruitment.table)
        check_draws(self.draws, seed)
        self.most_years = MAX_DRAW_YEARS // max(self.draws, 1000)
        if not 1 <= years_kept <= years <= self.most_years:
            raise InputError(
                f"The years simulated must be from the {years_kept} that are kept to the limit of "
                f"{self.most_years:,} for these draws, but are {years}."
            )
        self.years, self.years_kept = years, years_kept
        self.b_lim = None if b_lim is None else float(checked("b_lim", b_lim, above=0))
        self.rule = ControlRule(b_trigger=b_trigger) if b_trigger else None
        luck = luck or Luck.drawn((self.draws, years + 2), len(biologies), len(fisheries), seed)

        sd = checked("sd", recruitment.table["sd"], at_least=0)[:, None]
        residuals = autocorrelated(luck.recruit_normals, recruitment.table["autocorrelation"])
        self._factor = np.exp(sd * residuals.clip(-TRIM, TRIM))
        phi = checked("f_phi", f_phi, above=-1, below=1)
        spread = checked("f_cv", f_cv, at_least=0, at_most=2) / np.sqrt(1 - phi**2)
        self._error = np.exp(spread * autocorrelated(luck.advice_normals, phi))

        # One row for each pairing of a biology with a fishery, and each year's pick among them.
        self.pairs = self.stock.replace(
            **_stacked(biologies, _BIOLOGY, len(fisheries)),
            **_stacked(fisheries * len(biologies), _FISHERY, 1),
            discard_weight=None,
        )
        self._pick = (luck.biology * len(fisheries) + luck.fishery).astype(np.intp)
        self._year = Year.of(self.pairs)
        self._landed = self.pairs.schedule.landed_weight[..., classes(self.stock)]
        ages = self.stock.ages
        self.lag = max(round(ages[0] / (ages[1] - ages[0] if ages.size > 1 else 1)), 1)

    def _of_draws(self, values: Array, rows: slice, column: int) -> Array:
        if len(values) == 1:
            return values
        return values.T.take(self._pick[rows, column], axis=1).T[:, None]

    def _years(self, rows: slice, f: Array) -> Iterator[tuple[Year, Array, Array]]:
        for t in range(self.years + 1):
            of, early = self._year, self._year.early_exposure
            year = Year(
                self._of_draws(of.natural, rows, t),
                self._of_draws(of.exposure, rows, t),
                self._of_draws(of.spawning_weight, rows, t if t > 1 else 0),  # 1 is the start too
                None if early is None else self._of_draws(early, rows, t),
                of.plus_group,
            )
            target = np.multiply(f, self._error[rows, t + 1, None], order="F")
            yield year, target, self._factor[rows, t, None]

    def _initial_recruits(self, rows: slice) -> Array:
        recruits = np.empty((len(self._pick[rows]), 1))
        if self.recruitment.initial_recruits is not None:
            return np.full_like(recruits, self.recruitment.initial_recruits)
        for at, curve in self.recruitment.curves(rows):
            recruits[at] = curve.equilibrium_recruits(per_recruit(self.pairs, 0).ssb.mean())
        return recruits

    def paths(self, f: ArrayLike, *, start: float = 1.0) -> dict[str, Array]:
        """`landings`, `ssb` and `recruits` in the years kept, as Fs × years × draws.

        `start` multiplies the first numbers of fish.
        """
        f = checked("f", f, at_least=0).ravel()
        shape = (f.size, self.years_kept, self.draws)
        kept = {name: np.empty(shape) for name in ("landings", "ssb", "recruits")}
        size = -(-self.draws // -(-self.draws // BLOCK_DRAWS))
        for rows in (slice(at, at + size) for at in range(0, self.draws, size)):
            years = self._years(rows, f)
            first = steady_numbers(next(years)[0], f, start * self._initial_recruits(rows))
            recruits = self.recruitment.median_recruits(rows)
            path = follow(
                np.asfortranarray(first), years, recruits, lag=self.lag, control_rule=self.rule
            )
            for t, (year, numbers, fished, ssb) in enumerate(path, start=1):
                if (i := t - 1 - (self.years - self.years_kept)) >= 0:
                    # As in EqSim, the catch is weighed with the picks of the year after.
                    weight = self._of_draws(self._landed, rows, t + 1)
                    kept["landings"][:, i, rows] = total(year.catch(numbers, fished), weight).T
                    kept["ssb"][:, i, rows] = ssb.T
                    kept["recruits"][:, i, rows] = numbers[..., 0].T
        return kept

    def memory(self, f: float) -> float:
        """The share by which SSB in the years kept is typically moved by a start half as large."""
        usual, halved = (self.paths(f, start=start)["ssb"] for start in (1, 0.5))
        return float(np.median(abs(1 - halved / np.maximum(usual, TINY))))

    def summary(self, f: ArrayLike, progress: Callable[[int], Any] | None = None) -> pd.DataFrame:
        """A row for each F, pooled over the draws and the years kept.

        `landings`, `ssb` and `recruits` are medians, between a `_low` (5%) and a `_high` (95%).
        `landings_middle` is the mean of the middle tenth: the median, but smooth in F.
        `progress` is told how many more Fs are done.
        """
        f = checked("f", f, at_least=0).ravel()
        width = min(self.draws, BLOCK_DRAWS) * classes(self.stock).size
        most = max(min(BLOCK // width, HELD // (self.draws * self.years_kept)), 1)
        parts = []
        for some in np.array_split(f, -(-f.size // most)):
            parts.append(pd.DataFrame({"f": some} | self._pooled(self.paths(some))))
            if progress:
                progress(some.size)
        return pd.concat(parts, ignore_index=True)

    def _pooled(self, kept: dict[str, Array]) -> dict[str, Any]:
        columns, count = {}, self.draws * self.years_kept
        ranks = {"_low": 0.05 * (count - 1), "": 0.5 * (count - 1), "_high": 0.95 * (count - 1)}
        outer = count * 9 // 20
        cuts = [whole(at) for at in ranks.values() for whole in (floor, ceil)]
        cuts = sorted({*cuts, outer, count - outer - 1})
        for name, values in kept.items():
            pool = values.reshape(-1, count)
            pool.partition(cuts)
            for suffix, at in ranks.items():
                below, above = pool[:, floor(at)], pool[:, ceil(at)]
                columns[name + suffix] = below + at % 1 * (above - below)
        middle = kept["landings"].reshape(-1, count)[:, outer : count - outer].mean(axis=1)
        risk = np.nan if self.b_lim is None else (kept["ssb"] <= self.b_lim).mean(axis=(1, 2))
        return columns | {"landings_middle": middle, "risk": risk}


def _stacked(stocks: list[Stock], names: tuple[str, ...], times: int) -> dict[str, Array]:
    return {name: np.repeat([getattr(s, name) for s in stocks], times, axis=0) for name in names}
