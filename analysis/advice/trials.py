"""A stock's many possible futures, each fished at every F with the same luck.

The order of events is that of ICES's EqSim. Many draws and Fs are stepped together, for speed.
`one_future` in `benchmarks/advice.py` is the same model for one draw: read that first. A test
holds the two to the same answer.

Recruits arrive at their age, and at least a year after they were spawned. A control rule sees the
true SSB. If fishing comes before spawning, it sees the SSB that last year's F would leave.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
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

#: The most draws × years, and the most draws × years × ages.
MAX_DRAW_YEARS, MAX_STEPPED = 10_000_000, 200_000_000
#: The most past years of biology × past years of the fishery × ages.
MAX_PAIRED = 1_000_000
#: Draws, and draws × Fs × ages, stepped together. They keep the arrays in the processor's cache.
BLOCK_DRAWS, BLOCK = 500, 100_000
#: Values of one quantity held at once for its quantiles. It bounds memory.
HELD = 5_000_000
#: Recruitment residuals are cut off at this many SDs.
TRIM = 3
#: The quantiles of a summary, by the ending of their columns' names.
QUANTILES = {"_low": 0.05, "": 0.5, "_high": 0.95}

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
        # They are drawn a year at a time, so that each year's numbers lie together in memory.
        years_by_draws = shape[::-1]
        biology = rng.integers(biologies, size=years_by_draws, dtype=np.int32)
        fishery = rng.integers(fisheries, size=years_by_draws, dtype=np.int32)
        recruit_normals = rng.standard_normal(years_by_draws)
        advice_normals = rng.standard_normal(years_by_draws)
        return cls(biology.T, fishery.T, recruit_normals.T, advice_normals.T)


class Trials:
    r"""One population for each draw of recruitment, ready to be fished at any target F.

    Parameters
    ----------
    stock
        One stock, or several past years of it. Each simulated year takes its biology from one of
        them at random, and its selectivity and discarding from one of `fishery`.
    recruitment
        The recruitment curve of each population, and the scatter about it.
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

    Notes
    -----
    A year's recruits come from the draw's curve g, at the SSB of their year of birth:

    .. math:: R_t = g(S_{t - \text{lag}})\, e^{\sigma \varepsilon_t}

    The residual ε is an autocorrelated standard normal number, cut off at ±3. The F that the
    stock meets is

    .. math:: F_t = F_\text{target} \min(1,\, S_t / B_\text{trigger})\, e^{u_t}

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
        _check_years_of_one_stock(biologies, fisheries)
        if not isinstance(recruitment, RecruitmentDraws):
            raise InputError(
                "Make the recruitment by bootstrap_recruitment or RecruitmentDraws.of."
            )
        self.stock = biologies[0]
        self.recruitment = recruitment
        self.draws = len(recruitment.table)
        check_draws(self.draws, seed)
        self.most_years = _most_years(self.draws, classes(self.stock).size)
        if not 1 <= years_kept <= years <= self.most_years:
            raise InputError(
                f"The years simulated must be from the {years_kept} that are kept to the limit of "
                f"{self.most_years:,} for these draws and ages, but are {years}."
            )
        self.years = years
        self.years_kept = years_kept
        self.b_lim = None if b_lim is None else float(checked("b_lim", b_lim, above=0))
        self.rule = ControlRule(b_trigger=b_trigger) if b_trigger else None
        self.lag = _recruitment_lag(self.stock.ages)

        if luck is None:
            luck = Luck.drawn((self.draws, years + 2), len(biologies), len(fisheries), seed)
        self._recruit_factor = _recruit_factors(luck.recruit_normals, recruitment)
        self._advice_factor = _advice_factors(luck.advice_normals, f_cv=f_cv, f_phi=f_phi)

        self.pairs = _every_pairing(biologies, fisheries)
        self._pair_picked = (luck.biology * len(fisheries) + luck.fishery).astype(np.intp)
        self._year_by_pair = Year.of(self.pairs)
        self._landed_weight_by_pair = self.pairs.schedule.landed_weight[..., classes(self.stock)]

    def _picked(self, by_pair: Array, rows: slice, t: int) -> Array:
        """The values at age that these draws picked for year `t`, as draws × 1 × ages."""
        if len(by_pair) == 1:
            return by_pair
        # This is by_pair[picks], but laid out with age as the slowest axis, which is faster.
        picks = self._pair_picked[rows, t]
        by_draw = by_pair.T.take(picks, axis=1).T
        return by_draw[:, None]

    def _years(self, rows: slice, f: Array) -> Iterator[tuple[Year, Array, Array]]:
        """For year 0, the start, and each year after: its step, target F and recruit factor."""
        pairs = self._year_by_pair
        for t in range(self.years + 1):
            # Year 1 holds the starting numbers, so it keeps the start's spawning weights too.
            spawning_year = 0 if t == 1 else t
            early_exposure = None
            if pairs.early_exposure is not None:
                early_exposure = self._picked(pairs.early_exposure, rows, t)
            year = Year(
                natural=self._picked(pairs.natural, rows, t),
                exposure=self._picked(pairs.exposure, rows, t),
                spawning_weight=self._picked(pairs.spawning_weight, rows, spawning_year),
                early_exposure=early_exposure,
                plus_group=pairs.plus_group,
            )
            target = np.multiply(f, self._advice_factor[rows, t + 1, None], order="F")
            yield year, target, self._recruit_factor[rows, t, None]

    def _initial_recruits(self, rows: slice) -> Array:
        """The recruits to start from: as given, or else those of each draw's unfished stock."""
        recruits = np.empty((len(self._pair_picked[rows]), 1))
        if self.recruitment.initial_recruits is not None:
            return np.full_like(recruits, self.recruitment.initial_recruits)
        unfished_ssb_per_recruit = per_recruit(self.pairs, 0).ssb.mean()
        for positions, curve in self.recruitment.curves(rows):
            recruits[positions] = curve.equilibrium_recruits(unfished_ssb_per_recruit)
        return recruits

    def _blocks(self) -> list[slice]:
        """The draws, cut into blocks of nearly equal size."""
        count = ceil(self.draws / BLOCK_DRAWS)
        size = ceil(self.draws / count)
        return [slice(first, first + size) for first in range(0, self.draws, size)]

    def _follow(
        self, rows: slice, f: Array, start: float
    ) -> Iterator[tuple[Year, Array, Array, Array]]:
        """Each year's step, numbers, F and SSB, for a block of draws at every target F."""
        years = self._years(rows, f)
        year_zero, _, _ = next(years)
        numbers = steady_numbers(year_zero, f, start * self._initial_recruits(rows))
        return follow(
            np.asfortranarray(numbers),  # age as the slowest axis
            years,
            self.recruitment.median_recruits(rows),
            lag=self.lag,
            control_rule=self.rule,
        )

    def paths(self, f: ArrayLike, *, start: float = 1.0) -> dict[str, Array]:
        """`landings`, `ssb` and `recruits` in the years kept, as Fs × years × draws.

        `start` multiplies the first numbers of fish.
        """
        f = checked("f", f, at_least=0).ravel()
        shape = (f.size, self.years_kept, self.draws)
        kept = {name: np.empty(shape) for name in ("landings", "ssb", "recruits")}
        first_kept = self.years - self.years_kept + 1
        for rows in self._blocks():
            path = self._follow(rows, f, start)
            for t, (year, numbers, realised_f, ssb) in enumerate(path, start=1):
                if t < first_kept:
                    continue
                # As in EqSim, the catch is weighed with the picks of the year after.
                weight = self._picked(self._landed_weight_by_pair, rows, t + 1)
                landings = total(year.catch(numbers, realised_f), weight)
                place = t - first_kept
                kept["landings"][:, place, rows] = landings.T
                kept["ssb"][:, place, rows] = ssb.T
                kept["recruits"][:, place, rows] = numbers[..., 0].T
        return kept

    def memory(self, f: float) -> float:
        """The share by which SSB in the years kept is typically moved by a start half as large."""
        usual = self.paths(f)["ssb"]
        halved = self.paths(f, start=0.5)["ssb"]
        return float(np.median(abs(1 - halved / np.maximum(usual, TINY))))

    def summary(self, f: ArrayLike, progress: Callable[[int], Any] | None = None) -> pd.DataFrame:
        """A row for each F, pooled over the draws and the years kept.

        `landings`, `ssb` and `recruits` are medians, between a `_low` (5%) and a `_high` (95%).
        `landings_middle` is the mean of the middle tenth: the median, but smooth in F.
        `progress` is told how many more Fs are done.
        """
        f = checked("f", f, at_least=0).ravel()
        parts = []
        for some_f in np.array_split(f, ceil(f.size / self._fs_at_once())):
            columns = self._pooled(self.paths(some_f))
            parts.append(pd.DataFrame({"f": some_f} | columns))
            if progress:
                progress(some_f.size)
        return pd.concat(parts, ignore_index=True)

    def _fs_at_once(self) -> int:
        stepped_per_f = min(self.draws, BLOCK_DRAWS) * classes(self.stock).size
        held_per_f = self.draws * self.years_kept
        return max(min(BLOCK // stepped_per_f, HELD // held_per_f), 1)

    def _pooled(self, kept: dict[str, Array]) -> dict[str, Any]:
        """The columns of `summary`. It reorders the values in `kept`.

        The quantiles are those of `np.quantile`. Here one partial sort, in place, serves all
        three of them and the middle tenth.
        """
        count = self.draws * self.years_kept
        ranks = {ending: share * (count - 1) for ending, share in QUANTILES.items()}
        tail = count * 45 // 100  # the values on either side of the middle tenth
        ranks_needed = {tail, count - tail - 1}
        for rank in ranks.values():
            ranks_needed |= {floor(rank), ceil(rank)}

        pools = {name: values.reshape(-1, count) for name, values in kept.items()}
        columns: dict[str, Any] = {}
        for name, pool in pools.items():
            pool.partition(sorted(ranks_needed))  # those ranks are now where a sort puts them
            for ending, rank in ranks.items():
                below = pool[:, floor(rank)]
                above = pool[:, ceil(rank)]
                columns[name + ending] = below + (rank - floor(rank)) * (above - below)
        columns["landings_middle"] = pools["landings"][:, tail : count - tail].mean(axis=1)
        columns["risk"] = np.nan
        if self.b_lim is not None:
            columns["risk"] = (pools["ssb"] <= self.b_lim).mean(axis=1)
        return columns


def _check_years_of_one_stock(biologies: list[Stock], fisheries: list[Stock]) -> None:
    stocks = biologies + fisheries
    has_draws = any(stock.shape for stock in stocks)
    if not biologies or not fisheries or not same_classes(stocks) or has_draws:
        raise InputError("Give one stock, or several years of it with the same ages.")
    ages = stocks[0].ages.size
    if len(biologies) * len(fisheries) * ages > MAX_PAIRED:
        raise InputError(
            f"{len(biologies)} years of biology × {len(fisheries)} of the fishery × {ages} ages is "
            f"past the limit of {MAX_PAIRED:,}. Resample fewer years."
        )


def _most_years(draws: int, ages: int) -> int:
    """The longest simulation allowed. It is at most 10,000 years, however few the draws."""
    by_draws = MAX_DRAW_YEARS // max(draws, 1000)
    by_ages = MAX_STEPPED // (draws * ages)
    return min(by_draws, by_ages)


def _recruitment_lag(ages: Array) -> int:
    """The time steps from spawning to the youngest age, and at least one."""
    time_step = ages[1] - ages[0] if ages.size > 1 else 1
    return max(round(ages[0] / time_step), 1)


def _recruit_factors(normals: Array, recruitment: RecruitmentDraws) -> Array:
    """What multiplies the median recruits, by draw and year."""
    sd = checked("sd", recruitment.table["sd"], at_least=0)
    residuals = autocorrelated(normals, recruitment.table["autocorrelation"])
    return np.exp(sd[:, None] * residuals.clip(-TRIM, TRIM))


def _advice_factors(normals: Array, *, f_cv: float, f_phi: float) -> Array:
    """What multiplies the target F, by draw and year."""
    phi = checked("f_phi", f_phi, above=-1, below=1)
    yearly_sd = checked("f_cv", f_cv, at_least=0, at_most=2)
    long_run_sd = yearly_sd / np.sqrt(1 - phi**2)  # larger, as the errors build on one another
    return np.exp(long_run_sd * autocorrelated(normals, phi))


def _every_pairing(biologies: list[Stock], fisheries: list[Stock]) -> Stock:
    """A stock with a row for each biology with each fishery. The fishery changes fastest."""
    pairs = list(product(biologies, fisheries))
    tables = {}
    for name in _BIOLOGY:
        tables[name] = np.array([getattr(biology, name) for biology, _ in pairs])
    for name in _FISHERY:
        tables[name] = np.array([getattr(fishery, name) for _, fishery in pairs])
    return biologies[0].replace(**tables, discard_weight=None)
