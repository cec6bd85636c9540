"""Ewens' sampling formula: haplotypes in a sample from a large, stable, neutral population."""

import numpy as np

from analysis.errors import InputError
from analysis.genetics.compiled import generator
from analysis.genetics.diversity import Array


def _check(size: int, theta: float) -> None:
    if size < 1 or not 0 < theta < np.inf:
        raise InputError(f"The sample size and theta must be positive, but are {size} and {theta}.")


def ewens_sample(size: int, *, theta: float, replicates: int, seed: int) -> Array:
    """Haplotype counts of `size` fish, as (replicates, haplotypes).

    After i fish, the next has a new haplotype with chance θ / (θ + i). Otherwise it copies one
    of the i.

    >>> ewens_sample(20, theta=2, replicates=3, seed=1).sum(axis=1)
    array([20, 20, 20])
    """
    _check(size, theta)
    rng, rows = np.random.default_rng(seed), np.arange(replicates)
    labels, seen = np.zeros((replicates, size), dtype=int), np.ones(replicates, dtype=int)
    for i in range(1, size):
        new = rng.random(replicates) < theta / (theta + i)
        labels[:, i] = np.where(new, seen, labels[rows, rng.integers(i, size=replicates)])
        seen += new
    counts = np.zeros((replicates, seen.max()), dtype=int)
    np.add.at(counts, (rows[:, None], labels), 1)
    return counts


def log_richness_table(size: int, most: int, theta: float) -> Array:
    """log P(K = k) in a sample of n, as table[n, k] for n up to `size` and k up to `most`."""
    _check(size, theta)
    table = np.full((size + 1, most + 1), -np.inf)
    table[1, 1] = 0
    for i in range(1, size):
        old, new = np.log(i / (theta + i)), np.log(theta / (theta + i))
        table[i + 1, 1:] = np.logaddexp(table[i, 1:] + old, table[i, :-1] + new)
    return table


def richness_distribution(size: int, *, theta: float) -> Array:
    """The exact chance of k haplotypes among `size` fish, for k from 0 to `size`.

    >>> richness_distribution(3, theta=1).round(3)
    array([0.   , 0.333, 0.5  , 0.167])
    """
    return np.exp(log_richness_table(size, size, theta)[size])


def novelty_table(size: int, most: int) -> Array:
    """The chance that fish n brought a new haplotype, given k among the first n. θ cancels."""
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
    # odds[j][m]: the log of the summed odds of all ways to put j + 1 runs in a line of m + 1 fish.
    step = -np.log(np.arange(1, sizes.max()))
    odds = [np.zeros(step.size + 1)]
    for _ in range(1, k):
        odds.append(np.concatenate([[-np.inf], np.logaddexp.accumulate(odds[-1][:-1] + step)]))
    ends = np.zeros((k + 1, sizes.size), dtype=np.intp)
    ends[k] = sizes
    for j in range(k - 1, 0, -1):  # last to first, draw where each run starts
        reach = odds[j].take(ends[j + 1] - 1) - rng.standard_exponential(sizes.size)
        ends[j] = odds[j].searchsorted(reach)
    return np.diff(ends, axis=0).T


def label_given_richness(labels: Array, k: int, novelty: Array, stream: Array) -> None:
    """Fill `labels` with an Ewens sample that has exactly `k` haplotypes. It needs no `novelty`."""
    rng = generator(stream)
    (counts,) = counts_given_richness(np.array([labels.size]), k, rng)
    labels[:] = rng.permutation(np.arange(k).repeat(counts))
