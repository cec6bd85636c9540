"""The drift model run forwards, fish by haplotype. It is slow, and it is the definition."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import UndefinedError
from analysis.genetics.demography import Demography
from analysis.genetics.diversity import Array, checked_counts


def resample(counts: Array, size: ArrayLike, rng: np.random.Generator) -> Array:
    """Draw `size` fish with replacement from each group of haplotype counts."""
    shares = counts / np.maximum(counts.sum(axis=-1, keepdims=True), 1)
    return rng.multinomial(np.asarray(size, dtype=np.int64), shares)


def draw_founders(source: ArrayLike, *, females: int, replicates: int, seed: int) -> Array:
    """Founders drawn from a source whose haplotype counts are known."""
    counts = checked_counts(source, "the source")
    return resample(counts, np.full(replicates, females), np.random.default_rng(seed))


def simulate_forward(
    founders: ArrayLike, demography: Demography, *, sample_size: int, seed: int
) -> Array:
    """Grow a population from each row of founders' haplotype counts, and sample it at the end.

    A replicate that dies out gives a row of zeros. If all do, it raises `UndefinedError`.

    >>> model = Demography(recruits_per_adult=2, juvenile_survival=0.8, adult_survival=0.9)
    >>> simulate_forward([[5, 5], [10, 0]], model, sample_size=100, seed=1)[1]
    array([100,   0])
    """
    rng = np.random.default_rng([seed, 1])  # a stream apart from the one that drew the founders
    adults = np.atleast_2d(checked_counts(founders, "the founders"))
    rates = demography.survival_by_stage
    fish = np.zeros((len(adults), rates.size, adults.shape[1]), dtype=np.int64)
    fish[:, -1] = adults  # by replicate, stage and haplotype
    for _ in range(demography.months):
        adults = fish[:, -1]
        young = resample(adults, demography.recruits(adults.sum(axis=-1)), rng)
        if demography.survival == "binomial":
            alive = rng.binomial(fish, rates[:, None])
        else:
            alive = resample(fish, np.rint(fish.sum(axis=-1) * rates), rng)
        fish[:, 0], fish[:, 1:] = young, alive[:, :-1]
        fish[:, -1] += alive[:, -1]
    everyone = fish.sum(axis=1)
    if not everyone.any():
        raise UndefinedError("The population dies out in every replicate, so there is no sample.")
    return resample(everyone, sample_size * everyone.any(axis=-1), rng)
