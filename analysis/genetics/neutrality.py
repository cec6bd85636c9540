"""Estimates of θ and tests of neutrality, from the summary numbers of a sample of sequences."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from analysis.errors import InputError, UndefinedError
from analysis.genetics.diversity import Array
from analysis.genetics.ewens import counts_given_richness, log_richness_table


def _harmonic(sample_size: int, power: int = 1) -> float:
    if sample_size < 2:
        raise InputError(f"The sample needs at least 2 sequences, but has {sample_size}.")
    return float((1.0 / np.arange(1, sample_size) ** power).sum())


def _check_richness(sample_size: int, richness: int) -> None:
    if not 1 <= richness <= sample_size:
        raise InputError(f"A sample of {sample_size} cannot have {richness} haplotypes.")


def watterson_theta(*, segregating_sites: ArrayLike, sample_size: int) -> Array:
    r"""θ from the number of variable sites.

    .. math:: \theta_W = S \Big/ \sum_{i=1}^{n-1} 1/i

    >>> float(watterson_theta(segregating_sites=32, sample_size=36).round(3))
    7.717
    """
    if (np.asarray(segregating_sites) < 0).any():
        raise InputError("segregating_sites cannot be negative.")
    return np.asarray(segregating_sites) / _harmonic(sample_size)


def tajima_d(
    *, pairwise_difference: ArrayLike, segregating_sites: ArrayLike, sample_size: int
) -> Array:
    r"""The gap between two estimates of θ, in standard deviations. Growth makes it negative.

    .. math:: D = (\pi - \theta_W) \big/ \sqrt{e_1 S + e_2 S (S - 1)}

    >>> float(tajima_d(pairwise_difference=5.493651, segregating_sites=32, sample_size=36).round(3))
    -1.014
    """
    n, sites = sample_size, np.asarray(segregating_sites)
    theta = watterson_theta(segregating_sites=sites, sample_size=n)
    if n < 4 or not sites.all():
        raise UndefinedError("Tajima's D needs at least 4 sequences and one segregating site.")
    a1, a2 = _harmonic(n), _harmonic(n, 2)
    c1 = (n + 1) / (3 * (n - 1)) - 1 / a1
    c2 = 2 * (n**2 + n + 3) / (9 * n * (n - 1)) - (n + 2) / (a1 * n) + a2 / a1**2
    variance = c1 / a1 * sites + c2 / (a1**2 + a2) * sites * (sites - 1)
    return (np.asarray(pairwise_difference) - theta) / np.sqrt(variance)


def fu_fs(*, pairwise_difference: float, richness: int, sample_size: int) -> float:
    r"""The log odds of seeing this many haplotypes or more, if θ is the pairwise difference.

    .. math:: F_S = \log \frac{P(K \ge k)}{P(K < k)}

    >>> round(fu_fs(pairwise_difference=5.493651, richness=21, sample_size=36), 4)
    -8.0076
    """
    _check_richness(sample_size, richness)
    if richness == 1:
        raise UndefinedError("Fu's Fs needs at least two haplotypes.")
    log_p = log_richness_table(sample_size, sample_size, pairwise_difference)[-1]
    return float(logsumexp(log_p[richness:]) - logsumexp(log_p[:richness]))


def ewens_watterson_test(
    *, homozygosity: float, richness: int, sample_size: int, seed: int = 0
) -> float:
    """The chance of a homozygosity (Σp², or 1 - diversity) this low or lower, given the richness.

    It is exact up to 100 fish. Larger samples use 20,000 seeded draws.

    >>> round(ewens_watterson_test(homozygosity=0.077, richness=21, sample_size=36), 3)
    0.805
    """
    _check_richness(sample_size, richness)
    n = sample_size
    if not 0 < homozygosity <= 1:
        raise InputError(f"homozygosity must be above 0 and at most 1, but is {homozygosity}.")
    observed = round(homozygosity * n**2)  # Σ count² is a whole number
    if n > 100:
        counts = counts_given_richness(np.full(20_000, n), richness, np.random.default_rng(seed))
        return float(((counts.astype(np.int64) ** 2).sum(axis=1) <= observed).mean())
    # Given k, counts have a chance proportional to 1 / Π count. Add one haplotype at a time.
    weight = np.zeros((n + 1, n**2 + 1))  # by fish so far, and Σ count² so far
    weight[0, 0] = 1
    for _ in range(richness):
        before, weight = weight, np.zeros_like(weight)
        for count in range(1, n - richness + 2):
            weight[count:, count**2 :] += before[:-count, : -(count**2)] / count
    return float(weight[n, : observed + 1].sum() / weight[n].sum())


def neutral_samples(sample_size: int, *, theta: float, replicates: int, seed: int) -> pd.DataFrame:
    """Summary numbers of samples from the neutral coalescent, for the p values of D and Fs.

    >>> list(neutral_samples(10, theta=5, replicates=2, seed=1))
    ['segregating_sites', 'pairwise_difference', 'richness']
    """
    rng, rows, n = np.random.default_rng(seed), np.arange(replicates), sample_size
    below = np.ones((replicates, n), dtype=int)  # sampled sequences that descend from a lineage
    unchanged = np.ones((replicates, n), dtype=bool)  # does any still carry its haplotype?
    sites, differences, haplotypes = (np.zeros(replicates, dtype=int) for _ in range(3))
    for k in range(n, 1, -1):
        wait = rng.exponential(2 / (k * (k - 1)), (replicates, 1))
        mutations = rng.poisson(theta / 2 * wait, (replicates, k))
        sites += mutations.sum(axis=1)
        differences += (mutations * below * (n - below)).sum(axis=1)
        haplotypes += (unchanged & (mutations > 0)).sum(axis=1)
        unchanged &= mutations == 0
        gone = rng.integers(k, size=replicates)
        kept = (gone + rng.integers(1, k, size=replicates)) % k
        below[rows, kept] += below[rows, gone]
        unchanged[rows, kept] |= unchanged[rows, gone]
        below[rows, gone], unchanged[rows, gone] = below[:, -1], unchanged[:, -1]
        below, unchanged = below[:, :-1], unchanged[:, :-1]
    return pd.DataFrame(
        {
            "segregating_sites": sites,
            "pairwise_difference": differences / (n * (n - 1) / 2),
            "richness": haplotypes + unchanged[:, 0],
        }
    )
