"""The chance that a number of founders leaves a sample like the observed one."""

import os
import struct
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from tqdm import tqdm

from analysis.errors import InputError, UndefinedError
from analysis.genetics.compiled import compiled, new_stream, uniform
from analysis.genetics.demography import Demography
from analysis.genetics.diversity import Array, Target, checked_counts
from analysis.genetics.ewens import label_given_richness, log_richness_table, novelty_table
from analysis.genetics.genealogy import trace_families

#: Genealogies traced in one call. Only their sums are kept, so memory does not grow with more.
BATCH = 100


@compiled
def _match_shares(
    totals: Array,
    matured: Array,
    resampled: bool,
    target: tuple[int, int, float, float],
    source: Array,
    novelty: Array,
    genealogies: int,
    labellings: int,
    stream: Array,
) -> tuple[Array, Array]:
    """For each genealogy: its number of founders, and the share of its labellings that match.

    `source` has one entry a fish, its haplotype. If it is empty, labels are Ewens samples that
    have the target's richness.
    """
    size, k, low, high = target
    founders, shares = np.zeros(genealogies, dtype=np.int64), np.zeros(genealogies)
    counts = np.zeros(source.max() + 1 if source.size else k, dtype=np.int64)
    for g in range(genealogies):
        past = g % len(totals)
        families = trace_families(totals[past], matured[past], resampled, size, stream)
        founders[g] = families.size
        labels = np.empty(families.size, dtype=np.int64)
        for _ in range(labellings if families.size >= k else 0):
            if source.size:
                for i in range(labels.size):
                    labels[i] = source[int(uniform(stream) * source.size)]
            else:
                label_given_richness(labels, k, novelty, stream)
            counts[:] = 0
            for i in range(labels.size):
                counts[labels[i]] += families[i]
            present, squares = 0, 0
            for count in counts:
                present += count > 0
                squares += count * count
            if present == k and low <= 1 - squares / size**2 <= high:
                shares[g] += 1 / labellings
    return founders, shares


@dataclass(frozen=True)
class _Study:
    """What every number of females shares."""

    target: Target
    demography: Demography
    source: Array
    novelty: Array
    weights: Array  # P(the target's richness | founders), by theta; ones for a known source
    genealogies: int
    labellings: int
    seed: int

    def run(self, females: int) -> tuple[Array, Array, float]:
        """Probability and standard error for each theta, and the share of runs that died out."""
        model, target = self.demography, self.target
        # Each point has its own stream, so neither the cores nor the other points affect it.
        (rate,) = struct.unpack("Q", struct.pack("d", model.recruits_per_adult))
        rng = np.random.default_rng([self.seed, target.sample_size, rate, females])
        resampled = model.survival == "resampled"
        fixed = model.history(females, 1, None) if resampled else None
        sums, extinct = np.zeros((2, len(self.weights))), 0
        for done in range(0, self.genealogies, BATCH):
            count = min(BATCH, self.genealogies - done)
            founders, shares = _match_shares(
                *(fixed or model.history(females, count, rng)),
                resampled,
                (target.sample_size, target.richness, target.low, target.high),
                self.source,
                self.novelty,
                count,
                self.labellings,
                new_stream(rng),
            )
            values = self.weights[:, founders] * shares
            sums += [values.sum(axis=1), (values**2).sum(axis=1)]
            extinct += int((founders == 0).sum())
        mean, mean_square = sums / self.genealogies
        error = np.sqrt(np.maximum(mean_square - mean**2, 0) / (self.genealogies - 1))
        return mean, error, extinct / self.genealogies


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
    serves any number of thetas. Work is spread over `jobs` threads, all cores by default, and a
    seed gives the same answer for any number of them. `progress` is True for a bar on standard
    error, or a bar to advance.

    Returns `females`, `probability`, its standard error `se`, the share of runs that went
    `extinct`, and `theta` if it was given.

    >>> model = Demography(recruits_per_adult=2, juvenile_survival=0.8, adult_survival=0.9)
    >>> one_haplotype = Target(sample_size=50, richness=1, low=0, high=0)
    >>> table = match_probability(one_haplotype, model, females=[1], source=[5, 5], seed=1)
    >>> float(table["probability"].round(6).item())
    1.0
    """
    if (source is None) == (theta is None):
        raise InputError("Give either the source's haplotype counts or its theta.")
    if genealogies < 2 or labellings < 1:
        raise InputError("A standard error needs at least 2 genealogies and 1 labelling.")
    size, k = target.sample_size, target.richness
    if source is not None:
        counts = checked_counts(source, "the source")
        if (counts > 0).sum() < k:
            raise InputError(
                f"The sample has {k} haplotypes but the source only {(counts > 0).sum()}, "
                "and the model has no mutation."
            )
        pool, weights = np.repeat(np.arange(counts.size), counts), np.ones((1, size + 1))
        labels: dict[str, Array] = {}
    else:
        pool, labels = (
            np.zeros(0, dtype=np.int64),
            {"theta": np.atleast_1d(np.asarray(theta, float))},
        )
        weights = np.exp([log_richness_table(size, k, x)[:, k] for x in labels["theta"]])
    study = _Study(
        target, demography, pool, novelty_table(size, k), weights, genealogies, labellings, seed
    )

    bar = tqdm(total=len(females), disable=not progress) if isinstance(progress, bool) else progress
    tables = []
    with ThreadPoolExecutor(jobs or os.cpu_count()) as threads:
        for n, (mean, error, extinct) in zip(females, threads.map(study.run, females), strict=True):
            tables.append(
                pd.DataFrame(
                    labels | {"females": n, "probability": mean, "se": error, "extinct": extinct}
                )
            )
            bar.update()
    if isinstance(progress, bool):
        bar.close()
    table = pd.concat(tables, ignore_index=True)
    if (table["extinct"] == 1).all():
        raise UndefinedError(
            "The population dies out before it is sampled, whatever the number of founders."
        )
    return table
