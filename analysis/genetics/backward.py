"""The chance that a number of founders leaves a sample like the observed one."""

import math
import struct
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from tqdm import tqdm

from analysis.errors import InputError, UndefinedError
from analysis.genetics.demography import Demography
from analysis.genetics.diversity import Array, Target
from analysis.genetics.genealogy import subsample, trace
from analysis.genetics.labelling import Region

#: Independent genealogies traced at once. Only sums are kept, so memory does not grow with more.
BATCH = 24
#: The most copies of one genealogy, and the fewest independent ones for a standard error.
MOST_COPIES, FEWEST_INDEPENDENT = 128, 10


@dataclass(frozen=True)
class _Study:
    """What every number of females shares."""

    regions: Sequence[Region]
    demography: Demography
    seed: int

    def run(
        self, females: int, genealogies: int, fixed: tuple[Array, Array] | None
    ) -> list[dict[str, Array]]:
        """Each region's columns of `match_probability`. `fixed` is the history, if not random."""
        size = max(region.target.sample_size for region in self.regions)
        # Each point has its own stream, so the other points do not affect it.
        (rate,) = struct.unpack("Q", struct.pack("d", self.demography.recruits_per_adult))
        rng = np.random.default_rng([self.seed, size, rate, females])
        copies = 2 ** int(math.log2(np.clip(genealogies // FEWEST_INDEPENDENT, 1, MOST_COPIES)))
        independent = math.ceil(genealogies / copies)
        sums, extinct = [np.zeros((2, len(region.weights))) for region in self.regions], 0
        for done in range(0, independent, BATCH):
            count = min(BATCH, independent - done)
            if fixed is None:
                totals, matured = self.demography.history(females, count, rng)
            else:
                totals, matured = (np.broadcast_to(x, (count, *x.shape)) for x in fixed)
            extinct += int((~totals[:, -1].any(axis=1)).sum())
            traced = trace(
                totals, matured, rng, resampled=fixed is not None, sample_size=size, copies=copies
            )
            for region, total in zip(self.regions, sums, strict=True):
                own = subsample(*traced, rng, size=region.target.sample_size, out_of=size)
                # Copies are not independent, so the standard error is that of their means.
                chance = region.chances(*own, rng).mean(axis=1)
                total += [chance.sum(axis=1), (chance**2).sum(axis=1)]
        return [
            {
                "females": np.full(mean.size, females, dtype=np.int64),
                "probability": mean,
                "se": np.sqrt(np.maximum(mean_square - mean**2, 0) / (independent - 1)),
                "extinct": np.full(mean.size, extinct / independent),
            }
            for mean, mean_square in (total / independent for total in sums)
        ]


def match_probabilities(
    regions: Sequence[Region],
    demography: Demography,
    *,
    females: Sequence[int],
    seed: int,
    genealogies: int | Sequence[int] = 300,
    progress: tqdm | bool = False,
) -> list[pd.DataFrame]:
    """The table of `match_probability` for each region, all from the same genealogies.

    A smaller sample is part of a larger one, so only the largest is traced. `genealogies` may give
    a number for each of `females`.
    """
    if np.min(genealogies) < 2 or min(region.labellings for region in regions) < 1:
        raise InputError("A standard error needs at least 2 genealogies and 1 labelling.")
    numbers = [int(n) for n in females]
    if not numbers:
        raise InputError("Give at least one number of females.")
    effort = np.broadcast_to(genealogies, len(numbers)).tolist()
    histories: list[tuple[Array, Array] | None] = [None] * len(numbers)
    if demography.survival == "resampled":
        histories = list(zip(*demography.history(numbers, len(numbers), None), strict=True))

    bar = tqdm(total=len(numbers), disable=not progress) if isinstance(progress, bool) else progress
    study, points = _Study(regions, demography, seed), []
    for point in zip(numbers, effort, histories, strict=True):
        points.append(study.run(*point))
        bar.update()
    if isinstance(progress, bool):
        bar.close()

    tables = []
    for region, own in zip(regions, zip(*points, strict=True), strict=True):
        table = pd.DataFrame({name: np.concatenate([p[name] for p in own]) for name in own[0]})
        if region.theta is not None:
            table.insert(0, "theta", np.tile(region.thetas, len(numbers)))
        tables.append(table)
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

    Give the `source` population's haplotype counts, or its `theta`. One set of genealogies
    serves any number of thetas. `progress` is True for a bar on standard error, or a bar to
    advance. `jobs` has no effect: the steps are too short for threads to gain anything.

    Returns `females`, `probability`, its standard error `se`, the share of runs that went
    `extinct`, and `theta` if it was given.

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
