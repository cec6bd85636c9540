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

    Parameters
    ----------
    founders
        The number of founding females with each haplotype, with a row for each replicate.
    demography
        The monthly rates. Each newborn has the haplotype of an adult picked at random.
    sample_size
        The number of fish caught, with replacement, from all stages.
    seed
        The seed of the random numbers.

    Returns
    -------
    numpy.ndarray
        The haplotype counts of each sample. A replicate that dies out gives a row of zeros. If
        all do, it raises `UndefinedError`.

    References
    ----------
    Selwyn et al. (2017), PeerJ Preprints, doi:10.7287/peerj.preprints.3033v1.

    Examples
    --------
    >>> model = Demography(recruits_per_adult=2, juvenile_survival=0.8, adult_survival=0.9)
    >>> simulate_forward([[5, 5], [10, 0]], model, sample_size=100, seed=1)[1]
    array([100,   0])
    """
    rng = np.random.default_rng([seed, 1])  # a stream apart from the one that drew the founders
    adults = np.atleast_2d(checked_counts(founders, "the founders"))
    rates = demography.survival_by_stage
    replicates, haplotypes = adults.shape
    stages = rates.size
    fish = np.zeros((replicates, stages, haplotypes), dtype=np.int64)
    fish[:, -1] = adults
    for _ in range(demography.months):
        adults = fish[:, -1]
        young = resample(adults, demography.recruits(adults.sum(axis=-1)), rng)
        if demography.survival == "binomial":
            alive = rng.binomial(fish, rates[:, None])
        else:
            alive = resample(fish, np.rint(fish.sum(axis=-1) * rates), rng)
        fish[:, 0] = young
        fish[:, 1:] = alive[:, :-1]  # each juvenile moves on a stage
        fish[:, -1] += alive[:, -1]  # and the adults stay adults
    everyone = fish.sum(axis=1)
    if not everyone.any():
        raise UndefinedError("The population dies out in every replicate, so there is no sample.")
    sample_sizes = np.where(everyone.any(axis=-1), sample_size, 0)
    return resample(everyone, sample_sizes, rng)
