"""Estimates of θ and tests of neutrality, from the summary numbers of a sample of sequences."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.errors import InputError, UndefinedError
from analysis.genetics.diversity import Array
from analysis.genetics.ewens import counts_given_richness, log_richness_table

#: The homozygosity test is exact up to this many fish. Above it, it uses this many draws.
MOST_FOR_EXACT_TEST = 100
TEST_DRAWS = 20_000


def _harmonic(sample_size: int, power: int = 1) -> float:
    """The sum of 1 / i^power, for i from 1 to one less than the sample size."""
    if sample_size < 2:
        raise InputError(f"The sample needs at least 2 sequences, but has {sample_size}.")
    return float((1.0 / np.arange(1, sample_size) ** power).sum())


def _check_richness(sample_size: int, richness: int) -> None:
    if not 1 <= richness <= sample_size:
        raise InputError(f"A sample of {sample_size} cannot have {richness} haplotypes.")


def watterson_theta(*, segregating_sites: ArrayLike, sample_size: int) -> Array:
    r"""θ from the number of variable sites.

    Parameters
    ----------
    segregating_sites
        S, the number of sites at which the sequences are not all alike.
    sample_size
        n, the number of sequences.

    Notes
    -----
    .. math:: \theta_W = S \Big/ \sum_{i=1}^{n-1} 1/i

    References
    ----------
    Watterson (1975), Theoretical Population Biology 7, 256-276.

    Examples
    --------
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

    Parameters
    ----------
    pairwise_difference
        π, the mean number of sites at which two sequences differ.
    segregating_sites
        S, the number of sites at which the sequences are not all alike.
    sample_size
        n, the number of sequences.

    Notes
    -----
    .. math:: D = (\pi - \theta_W) \big/ \sqrt{e_1 S + e_2 S (S - 1)}

    The constants depend only on n. In the code they have Tajima's own names.

    References
    ----------
    Tajima (1989), Genetics 123, 585-595.

    Examples
    --------
    >>> float(tajima_d(pairwise_difference=5.493651, segregating_sites=32, sample_size=36).round(3))
    -1.014
    """
    n = sample_size
    sites = np.asarray(segregating_sites)
    theta = watterson_theta(segregating_sites=sites, sample_size=n)
    if n < 4 or not sites.all():
        raise UndefinedError("Tajima's D needs at least 4 sequences and one segregating site.")
    a1 = _harmonic(n)
    a2 = _harmonic(n, power=2)
    b1 = (n + 1) / (3 * (n - 1))
    b2 = 2 * (n**2 + n + 3) / (9 * n * (n - 1))
    c1 = b1 - 1 / a1
    c2 = b2 - (n + 2) / (a1 * n) + a2 / a1**2
    e1 = c1 / a1
    e2 = c2 / (a1**2 + a2)
    variance = e1 * sites + e2 * sites * (sites - 1)
    return (np.asarray(pairwise_difference) - theta) / np.sqrt(variance)


def fu_fs(*, pairwise_difference: float, richness: int, sample_size: int) -> float:
    r"""The log odds of seeing this many haplotypes or more, if θ is the pairwise difference.

    Parameters
    ----------
    pairwise_difference
        π, the mean number of sites at which two sequences differ.
    richness
        k, the number of haplotypes.
    sample_size
        n, the number of sequences.

    Notes
    -----
    With K the number of haplotypes in an Ewens sample of n at θ = π,

    .. math:: F_S = \log \frac{P(K \ge k)}{P(K < k)}

    References
    ----------
    Fu (1997), Genetics 147, 915-925.

    Examples
    --------
    >>> round(fu_fs(pairwise_difference=5.493651, richness=21, sample_size=36), 4)
    -8.0076
    """
    _check_richness(sample_size, richness)
    if richness == 1:
        raise UndefinedError("Fu's Fs needs at least two haplotypes.")
    log_p = log_richness_table(sample_size, sample_size, pairwise_difference)[-1]
    return float(np.logaddexp.reduce(log_p[richness:]) - np.logaddexp.reduce(log_p[:richness]))


def ewens_watterson_test(
    *, homozygosity: float, richness: int, sample_size: int, seed: int = 0
) -> float:
    """The chance of a homozygosity (Σp², or 1 - diversity) this low or lower, given the richness.

    Parameters
    ----------
    homozygosity
        The sum of the squared shares of the haplotypes.
    richness
        k, the number of haplotypes.
    sample_size
        n, the number of sequences.
    seed
        The test is exact up to 100 fish. Larger samples use 20,000 draws from this seed.

    References
    ----------
    Watterson (1978), Genetics 88, 405-417.

    Examples
    --------
    >>> round(ewens_watterson_test(homozygosity=0.077, richness=21, sample_size=36), 3)
    0.805
    """
    _check_richness(sample_size, richness)
    n = sample_size
    if not 0 < homozygosity <= 1:
        raise InputError(f"homozygosity must be above 0 and at most 1, but is {homozygosity}.")
    observed = round(homozygosity * n**2)  # Σ count² is a whole number
    if n <= MOST_FOR_EXACT_TEST:
        weights = _weights_of_sums_of_squares(n, richness)
        return float(weights[: observed + 1].sum() / weights.sum())
    counts = counts_given_richness(np.full(TEST_DRAWS, n), richness, np.random.default_rng(seed))
    sums_of_squares = (counts.astype(np.int64) ** 2).sum(axis=1)
    return float((sums_of_squares <= observed).mean())


def _weights_of_sums_of_squares(n: int, richness: int) -> Array:
    """The relative chance of each Σ count², from 0 to n², for `n` fish of this richness.

    Given the richness, a set of counts has a chance in proportion to 1 / Π count. So the weights
    can be built up one haplotype at a time.
    """
    largest_count = n - richness + 1  # the other haplotypes need a fish each
    weight = np.zeros((n + 1, n**2 + 1))  # by fish so far, and Σ count² so far
    weight[0, 0] = 1
    for _ in range(richness):
        before = weight
        weight = np.zeros_like(before)
        for count in range(1, largest_count + 1):
            square = count**2
            weight[count:, square:] += before[:-count, :-square] / count
    return weight[n]


def neutral_samples(sample_size: int, *, theta: float, replicates: int, seed: int) -> pd.DataFrame:
    """Summary numbers of samples from the neutral coalescent, for the p values of D and Fs.

    Parameters
    ----------
    sample_size
        n, the number of sequences.
    theta
        θ, the population's mutation rate scaled by its size.
    replicates, seed
        The number of samples, and the seed of their random numbers.

    Notes
    -----
    Going back in time, k lineages wait an exponential time with a mean of 2 / (k (k - 1)), and
    then two of them merge. Meanwhile each mutates at the rate θ / 2, always at a new site.

    Examples
    --------
    >>> list(neutral_samples(10, theta=5, replicates=2, seed=1))
    ['segregating_sites', 'pairwise_difference', 'richness']
    """
    rng = np.random.default_rng(seed)
    rows = np.arange(replicates)
    n = sample_size
    # For each lineage: the sampled sequences that descend from it, and whether any of them still
    # carries its haplotype.
    descendants = np.ones((replicates, n), dtype=int)
    unchanged = np.ones((replicates, n), dtype=bool)
    sites = np.zeros(replicates, dtype=int)
    differences = np.zeros(replicates, dtype=int)
    haplotypes = np.zeros(replicates, dtype=int)
    for k in range(n, 1, -1):
        wait = rng.exponential(2 / (k * (k - 1)), (replicates, 1))
        mutations = rng.poisson(theta / 2 * wait, (replicates, k))
        sites += mutations.sum(axis=1)
        # A mutation sets each of the lineage's descendants apart from each other sequence.
        differences += (mutations * descendants * (n - descendants)).sum(axis=1)
        # It also made a haplotype of the sample, if some descendant has had no mutation since.
        haplotypes += np.count_nonzero(unchanged & (mutations > 0), axis=1)
        unchanged &= mutations == 0

        # Merge one lineage into another.
        gone = rng.integers(k, size=replicates)
        kept = (gone + rng.integers(1, k, size=replicates)) % k
        descendants[rows, kept] += descendants[rows, gone]
        unchanged[rows, kept] |= unchanged[rows, gone]
        # The last lineage fills the gap, so that the last column can be dropped.
        descendants[rows, gone] = descendants[:, -1]
        unchanged[rows, gone] = unchanged[:, -1]
        descendants = descendants[:, :-1]
        unchanged = unchanged[:, :-1]

    has_ancestors_haplotype = unchanged[:, 0]
    haplotypes[has_ancestors_haplotype] += 1
    pairs = n * (n - 1) / 2
    return pd.DataFrame(
        {
            "segregating_sites": sites,
            "pairwise_difference": differences / pairs,
            "richness": haplotypes,
        }
    )
