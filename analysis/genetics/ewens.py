"""Ewens' sampling formula: haplotypes in a sample from a large, stable, neutral population."""

import numpy as np

from analysis.errors import InputError
from analysis.genetics.compiled import generator
from analysis.genetics.diversity import Array


def _check(size: int, theta: float) -> None:
    if size < 1 or not 0 < theta < np.inf:
        raise InputError(f"The sample size and theta must be positive, but are {size} and {theta}.")


def ewens_sample(size: int, *, theta: float, replicates: int, seed: int) -> Array:
    """Haplotype counts of random samples from a large, stable, neutral population.

    Parameters
    ----------
    size
        The number of fish in a sample.
    theta
        θ, the population's mutation rate scaled by its size.
    replicates, seed
        The number of samples, and the seed of their random numbers.

    Returns
    -------
    numpy.ndarray
        The counts, as (replicates, haplotypes).

    Notes
    -----
    After i fish, the next has a new haplotype with chance θ / (θ + i). Otherwise it copies one
    of the i.

    References
    ----------
    Ewens (1972), Theoretical Population Biology 3, 87-112.

    Examples
    --------
    >>> ewens_sample(20, theta=2, replicates=3, seed=1).sum(axis=1)
    array([20, 20, 20])
    """
    _check(size, theta)
    rng = np.random.default_rng(seed)
    rows = np.arange(replicates)
    haplotype = np.zeros((replicates, size), dtype=int)  # of each fish, numbered from 0
    richness = np.ones(replicates, dtype=int)
    for i in range(1, size):
        is_new = rng.random(replicates) < theta / (theta + i)
        earlier_fish = rng.integers(i, size=replicates)
        haplotype[:, i] = np.where(is_new, richness, haplotype[rows, earlier_fish])
        richness[is_new] += 1
    counts = np.zeros((replicates, richness.max()), dtype=int)
    np.add.at(counts, (rows[:, None], haplotype), 1)
    return counts


def log_richness_table(size: int, most: int, theta: float) -> Array:
    r"""log P(K = k) in a sample of n, as table[n, k] for n up to `size` and k up to `most`.

    Notes
    -----
    Each further fish either copies a haplotype or brings a new one:

    .. math:: P_{n+1}(k) = \frac{n P_n(k) + \theta P_n(k - 1)}{\theta + n}
    """
    _check(size, theta)
    table = np.full((size + 1, most + 1), -np.inf)
    table[1, 1] = 0
    for n in range(1, size):
        by_copying = table[n, 1:] + np.log(n / (theta + n))
        by_a_new_one = table[n, :-1] + np.log(theta / (theta + n))
        table[n + 1, 1:] = np.logaddexp(by_copying, by_a_new_one)
    return table


def richness_distribution(size: int, *, theta: float) -> Array:
    """The exact chance of k haplotypes among `size` fish, for k from 0 to `size`.

    References
    ----------
    Ewens (1972), Theoretical Population Biology 3, 87-112.

    Examples
    --------
    >>> richness_distribution(3, theta=1).round(3)
    array([0.   , 0.333, 0.5  , 0.167])
    """
    return np.exp(log_richness_table(size, size, theta)[size])


def novelty_table(size: int, most: int) -> Array:
    """The chance that fish n brought a new haplotype, given k among the first n. θ cancels."""
    # With θ = 1, fish n is new with chance 1 / n. Bayes' rule then gives the answer as
    # P(k - 1 among n - 1) / P(k among n) / n.
    log_p = log_richness_table(size, most, 1.0)
    chance = np.zeros_like(log_p)
    possible = np.isfinite(log_p[1:, 1:])
    ratio = np.exp(log_p[:-1, :-1] - np.where(possible, log_p[1:, 1:], 0))
    chance[1:, 1:] = ratio / np.arange(1, size + 1)[:, None]
    np.fill_diagonal(chance, 1)
    return chance


def counts_given_richness(sizes: Array, k: int, rng: np.random.Generator) -> Array:
    """Haplotype counts of Ewens samples that have exactly `k` haplotypes, as (sample, haplotype).

    Line the fish up, and start a new haplotype at fish i + 1 with odds θ / i. The runs between the
    starts are an Ewens sample (Feller's coupling), and once their number is fixed θ cancels.

    >>> counts_given_richness(np.array([3, 40]), 3, np.random.default_rng(1)).sum(axis=1)
    array([ 3, 40])
    """
    # log_odds[j][m]: the log of the summed odds of all ways to put j + 1 runs in m + 1 fish.
    longest = sizes.max()
    log_odds_of_a_start = -np.log(np.arange(1, longest))
    log_odds = [np.zeros(longest)]
    for _ in range(1, k):
        by_start_of_last_run = log_odds[-1][:-1] + log_odds_of_a_start
        summed = np.logaddexp.accumulate(by_start_of_last_run)
        log_odds.append(np.concatenate([[-np.inf], summed]))  # one fish cannot hold two runs

    # Run j goes from bounds[j] up to bounds[j + 1]. Draw where each starts, from last to first,
    # by finding a uniform share of the total odds among the running sums.
    bounds = np.zeros((k + 1, sizes.size), dtype=np.intp)
    bounds[k] = sizes
    for j in range(k - 1, 0, -1):
        log_total = log_odds[j].take(bounds[j + 1] - 1)
        log_uniform = -rng.standard_exponential(sizes.size)
        bounds[j] = log_odds[j].searchsorted(log_total + log_uniform)
    return np.diff(bounds, axis=0).T


def label_given_richness(labels: Array, k: int, novelty: Array, stream: Array) -> None:
    """Fill `labels` with an Ewens sample that has exactly `k` haplotypes. It needs no `novelty`."""
    rng = generator(stream)
    (counts,) = counts_given_richness(np.array([labels.size]), k, rng)
    labels[:] = rng.permutation(np.arange(k).repeat(counts))
