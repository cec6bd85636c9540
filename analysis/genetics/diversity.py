"""How varied a sample is, from its haplotype counts. The last axis is the haplotype."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.errors import InputError

Array = NDArray[Any]


def checked_counts(counts: ArrayLike, name: str = "the sample") -> Array:
    """Counts as whole numbers, with at least one fish in each sample."""
    values = np.atleast_1d(np.asarray(counts, dtype=float))
    is_count = np.isfinite(values) & (values >= 0) & (values == values.round())
    if not is_count.all():
        raise InputError(f"The haplotype counts of {name} must be whole numbers from 0 up.")
    if not values.sum(axis=-1).all():
        raise InputError(f"There are no fish in {name}: its haplotype counts sum to zero.")
    return values.astype(np.int64)


def richness(counts: ArrayLike) -> Array:
    """The number of different haplotypes.

    >>> int(richness([52, 113, 0, 23]))
    3
    """
    return (checked_counts(counts) > 0).sum(axis=-1)


def haplotype_diversity(counts: ArrayLike) -> Array:
    r"""The chance that two fish, drawn with replacement, carry different haplotypes.

    Parameters
    ----------
    counts
        The number of fish with each haplotype, along the last axis.

    Notes
    -----
    If a share p of the fish has each haplotype,

    .. math:: H = 1 - \sum_i p_i^2

    Examples
    --------
    >>> float(haplotype_diversity([10, 10]))
    0.5
    """
    values = checked_counts(counts)
    return 1 - (values**2).sum(axis=-1) / values.sum(axis=-1) ** 2


def bootstrap_interval(
    counts: ArrayLike, *, seed: int, replicates: int = 100_000, level: float = 0.95
) -> tuple[float, float]:
    """A percentile interval for `haplotype_diversity`, from resampling the fish.

    >>> np.round(bootstrap_interval([52, 113, 0, 23], seed=1), 2)
    array([0.49, 0.59])
    """
    values = checked_counts(counts)
    sample_size = values.sum()
    shares = values / sample_size
    samples = np.random.default_rng(seed).multinomial(sample_size, shares, replicates)
    low, high = np.quantile(haplotype_diversity(samples), [(1 - level) / 2, (1 + level) / 2])
    return float(low), float(high)


@dataclass(frozen=True)
class Target:
    """What a simulated sample must look like to count as a match for the observed one.

    Parameters
    ----------
    sample_size
        The number of fish.
    richness
        The exact number of haplotypes.
    low, high
        The range of haplotype diversity, with both ends included.
    """

    sample_size: int
    richness: int
    low: float
    high: float

    @classmethod
    def from_counts(cls, counts: ArrayLike, *, seed: int) -> Self:
        """The observed richness, and the 95% bootstrap interval of the observed diversity."""
        values = checked_counts(counts)
        low, high = bootstrap_interval(values, seed=seed)
        return cls(int(values.sum()), int(richness(values)), low, high)

    def admits(self, diversity: Array) -> Array:
        """Whether each diversity lies in the interval."""
        return (self.low <= diversity) & (diversity <= self.high)

    def matches(self, counts: ArrayLike) -> Array:
        """For each sample, whether it has that richness and a diversity in that interval.

        A row of zeros, from a population that died out, is no match.

        >>> Target(sample_size=20, richness=2, low=0.4, high=0.5).matches([[10, 10], [0, 0]])
        array([ True, False])
        """
        values = np.array(counts, dtype=float, ndmin=1)
        alive = values.any(axis=-1)
        values[~alive] = 1  # any counts will do, so long as the statistics accept them
        right_richness = richness(values) == self.richness
        right_diversity = self.admits(haplotype_diversity(values))
        return alive & right_richness & right_diversity
