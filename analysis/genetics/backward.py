"""The chance that a number of founders leaves a sample like the observed one."""

import math
import struct
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from tqdm import tqdm

from analysis.errors import InputError, UndefinedError
from analysis.genetics.demography import Demography, History
from analysis.genetics.diversity import Array, Target
from analysis.genetics.genealogy import subsample, trace
from analysis.genetics.labelling import Region

#: Independent genealogies traced at once. Only sums are kept, so memory does not grow with more.
BATCH = 24
#: The most copies of one genealogy, and the fewest independent ones for a standard error.
MOST_COPIES, FEWEST_INDEPENDENT = 128, 10


class _RunningMean:
    """Several means of independent observations, and their standard errors, from sums alone."""

    def __init__(self, size: int) -> None:
        self.count = 0
        self.total = np.zeros(size)
        self.total_of_squares = np.zeros(size)

    def add(self, values: Array) -> None:
        """Take in more observations, one in each column."""
        self.count += values.shape[1]
        self.total += values.sum(axis=1)
        self.total_of_squares += (values**2).sum(axis=1)

    def mean(self) -> Array:
        return self.total / self.count

    def standard_error(self) -> Array:
        variance = self.total_of_squares / self.count - self.mean() ** 2
        return np.sqrt(np.maximum(variance, 0) / (self.count - 1))


def _copies_of_each(genealogies: int) -> int:
    """The largest power of two that leaves enough of the genealogies independent."""
    most = np.clip(genealogies // FEWEST_INDEPENDENT, 1, MOST_COPIES)
    return 2 ** int(math.log2(most))


class _Batch(NamedTuple):
    """What some genealogies have to say, whatever θ is. Each list has an array for each region."""

    #: How many of their populations died out.
    extinct: int
    #: For each genealogy, the founders with descendants in the sample, and `Region.shares`.
    founders: list[Array]
    shares: list[Array]


@dataclass(frozen=True)
class _Study:
    """What every number of females shares."""

    regions: Sequence[Region]
    demography: Demography
    seed: int
    kept: dict[Any, Any] | None

    @property
    def sample_size(self) -> int:
        """The largest of the regions' samples."""
        return max(region.target.sample_size for region in self.regions)

    def run(self, females: int, genealogies: int, fixed: History | None) -> list[dict[str, Array]]:
        """Each region's columns of `match_probability`. `fixed` is the history, if not random."""
        batches: Iterable[_Batch] = self._batches(females, genealogies, fixed)
        if self.kept is not None:
            if (females, genealogies) not in self.kept:
                self.kept[females, genealogies] = list(batches)
            batches = self.kept[females, genealogies]

        chances = [_RunningMean(len(region.weights)) for region in self.regions]
        extinct = 0
        for batch in batches:
            extinct += batch.extinct
            for i, region in enumerate(self.regions):
                by_theta_copy_and_history = region.weighted(batch.founders[i], batch.shares[i])
                # Copies are not independent, so the standard error is that of their means.
                chances[i].add(by_theta_copy_and_history.mean(axis=1))
        return [_columns(females, chance, extinct / chance.count) for chance in chances]

    def _batches(self, females: int, genealogies: int, fixed: History | None) -> Iterator[_Batch]:
        """Trace the genealogies and label them, a few at a time. This is all of the slow work."""
        rng = self._own_stream(females)
        copies = _copies_of_each(genealogies)
        independent = math.ceil(genealogies / copies)
        for done in range(0, independent, BATCH):
            count = min(BATCH, independent - done)
            if fixed is None:
                totals, matured = self.demography.history(females, count, rng)
            else:
                totals = np.broadcast_to(fixed.totals, (count, *fixed.totals.shape))
                matured = np.broadcast_to(fixed.matured, (count, *fixed.matured.shape))
            traced = trace(
                totals,
                matured,
                rng,
                resampled=fixed is not None,
                sample_size=self.sample_size,
                copies=copies,
            )
            fish_at_end = totals[:, -1].sum(axis=1)
            batch = _Batch(extinct=int(np.count_nonzero(fish_at_end == 0)), founders=[], shares=[])
            for region in self.regions:
                size = region.target.sample_size
                founders, families = subsample(*traced, rng, size=size, out_of=self.sample_size)
                batch.founders.append(founders)
                batch.shares.append(region.shares(founders, families, rng))
            yield batch

    def _own_stream(self, females: int) -> np.random.Generator:
        """Random numbers for one point alone, so that the other points do not affect it."""
        # A seed must be a whole number, so the bits of the rate are read as one.
        (rate,) = struct.unpack("Q", struct.pack("d", self.demography.recruits_per_adult))
        return np.random.default_rng([self.seed, self.sample_size, rate, females])


def _columns(females: int, chance: _RunningMean, share_extinct: float) -> dict[str, Array]:
    """One number of females' part of the table, with a row for each theta."""
    probability = chance.mean()
    return {
        "females": np.full(probability.size, females, dtype=np.int64),
        "probability": probability,
        "se": chance.standard_error(),
        "extinct": np.full(probability.size, share_extinct),
    }


def _fixed_histories(demography: Demography, females: list[int]) -> Sequence[History | None]:
    """The one history of each number of females, or None for each if survival is random."""
    if demography.survival != "resampled":
        return [None] * len(females)
    totals, matured = demography.history(females, len(females), None)
    return [History(totals[i], matured[i]) for i in range(len(females))]


def _table(region: Region, parts: list[dict[str, Array]]) -> pd.DataFrame:
    """A region's table, from its part for each number of females."""
    columns = {}
    if region.theta is not None:
        columns["theta"] = np.tile(region.thetas, len(parts))
    for name in parts[0]:
        columns[name] = np.concatenate([part[name] for part in parts])
    return pd.DataFrame(columns)


def match_probabilities(
    regions: Sequence[Region],
    demography: Demography,
    *,
    females: Sequence[int],
    seed: int,
    genealogies: int | Sequence[int] = 300,
    progress: tqdm | bool = False,
    kept: dict[Any, Any] | None = None,
) -> list[pd.DataFrame]:
    """The table of `match_probability` for each region, all from the same genealogies.

    A smaller sample is part of a larger one, so only the largest is traced. `genealogies` may give
    a number for each of `females`.

    `kept` is a dictionary to keep the genealogies in. A later call that is given it need not trace
    them again, but must differ in nothing but the regions' theta and the numbers to try.
    """
    if np.min(genealogies) < 2 or min(region.labellings for region in regions) < 1:
        raise InputError("A standard error needs at least 2 genealogies and 1 labelling.")
    numbers = [int(n) for n in females]
    if not numbers:
        raise InputError("Give at least one number of females.")
    genealogies_each = np.broadcast_to(genealogies, len(numbers)).tolist()
    histories = _fixed_histories(demography, numbers)

    bar = tqdm(total=len(numbers), disable=not progress) if isinstance(progress, bool) else progress
    study = _Study(regions, demography, seed, kept)
    points = []
    for number, count, history in zip(numbers, genealogies_each, histories, strict=True):
        points.append(study.run(number, count, history))
        bar.update()
    if isinstance(progress, bool):
        bar.close()

    tables = []
    for i, region in enumerate(regions):
        tables.append(_table(region, [point[i] for point in points]))
    if (tables[0]["extinct"] == 1).all():
        raise UndefinedError(
            "The population dies out before it is sampled, whatever the number of founders."
        )
    return tables


def match_probability(
    target: Target,
    demography: Demography,
    *,
    females: Sequence[int],
    seed: int,
    source: ArrayLike | None = None,
    theta: ArrayLike | None = None,
    genealogies: int = 300,
    labellings: int = 30,
    jobs: int | None = None,
    progress: tqdm | bool = False,
) -> pd.DataFrame:
    """The chance of matching `target` for each number of founding females, by genealogies.

    Parameters
    ----------
    target
        What a sample must look like to match.
    demography
        How the population grows from its founders.
    females
        The numbers of founding females to try.
    seed
        The seed of the random numbers.
    source, theta
        The source population's haplotype counts, or its θ. Give one. One set of genealogies
        serves any number of thetas.
    genealogies, labellings
        About how many genealogies to trace for each number of females, and how many times to
        give haplotypes to the founders of each.
    jobs
        It has no effect: the steps are too short for threads to gain anything.
    progress
        True for a bar on standard error, or a bar to advance.

    Returns
    -------
    pandas.DataFrame
        `females`, `probability`, its standard error `se`, the share of runs that went `extinct`,
        and `theta` if it was given.

    Notes
    -----
    This estimates the share of `simulate_forward`'s samples that would match, in far less time.

    Examples
    --------
    >>> model = Demography(recruits_per_adult=2, juvenile_survival=0.8, adult_survival=0.9)
    >>> one_haplotype = Target(sample_size=50, richness=1, low=0, high=0)
    >>> table = match_probability(one_haplotype, model, females=[1], source=[5, 5], seed=1)
    >>> float(table["probability"].round(6).item())
    1.0
    """
    (table,) = match_probabilities(
        [Region(target, source, theta, labellings)],
        demography,
        females=females,
        seed=seed,
        genealogies=genealogies,
        progress=progress,
    )
    return table
