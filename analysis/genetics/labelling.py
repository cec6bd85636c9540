"""Give the founders of a genealogy their haplotypes, and see how often the sample then matches."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.genetics.diversity import Array, Target, checked_counts
from analysis.genetics.ewens import counts_given_richness, log_richness_table

#: Each draw of the founders' haplotypes is dealt to them in this many ways.
DEALS = 10
#: Draws judged at a time, few enough to stay in the processor's cache.
CHUNK = 1500


@dataclass(frozen=True, eq=False)
class Region:
    """A sample to match, and where its founders came from.

    Give the `source` population's haplotype counts, or one or more values of its `theta`. The
    founders of each genealogy are given haplotypes about `labellings` times.
    """

    target: Target
    source: ArrayLike | None = None
    theta: ArrayLike | None = None
    labellings: int = 30

    def __post_init__(self) -> None:
        if (self.source is None) == (self.theta is None):
            raise InputError("Give either the source's haplotype counts or its theta.")
        if self.source is not None and self.frequencies.size < self.target.richness:
            raise InputError(
                f"The sample has {self.target.richness} haplotypes but the source only "
                f"{self.frequencies.size}, and the model has no mutation."
            )

    @cached_property
    def frequencies(self) -> Array:
        """The share of each haplotype in a known source, commonest first."""
        counts = checked_counts(np.asarray(self.source), "the source")
        return np.sort(counts[counts > 0])[::-1] / counts.sum()

    @cached_property
    def thetas(self) -> Array:
        """`theta` as a row of values."""
        return np.array(self.theta, dtype=float, ndmin=1)

    @cached_property
    def weights(self) -> Array:
        """P(the target's richness) by theta and number of founders; ones for a known source."""
        size, k = self.target.sample_size, self.target.richness
        if self.theta is None:
            return np.ones((1, size + 1))
        return np.exp([log_richness_table(size, k, theta)[:, k] for theta in self.thetas])

    def chances(self, founders: Array, families: Array, rng: np.random.Generator) -> Array:
        """The chance of a match, by theta and genealogy, for what `genealogy.trace` returns.

        With a theta, only labellings of the right richness are drawn, and `weights` corrects for
        that. Given its richness a labelling does not depend on theta, so it serves every value.
        """
        shares = self._shares(founders.ravel(), families, rng).reshape(founders.shape)
        return self.weights[:, founders] * shares

    def _shares(self, founders: Array, families: Array, rng: np.random.Generator) -> Array:
        """For each genealogy, the share of labellings that match.

        The founders come in random order. Seat them in a ring, and cut it into a run of seats for
        each haplotype: then a haplotype's fish are the difference of two running totals.
        """
        k, deals = self.target.richness, min(DEALS, self.labellings)
        draws = math.ceil(self.labellings / deals)
        owner = np.flatnonzero(founders >= k).repeat(draws)
        if not owner.size:
            return np.zeros(founders.size)
        if self.source is None:
            runs = counts_given_richness(founders[owner], k, rng)
        else:
            runs = rng.multinomial(founders[owner], self.frequencies).astype(np.intp, copy=False)
            right = np.count_nonzero(runs, axis=1) == k
            owner, runs = owner[right], runs[right]
            runs = runs[runs > 0].reshape(-1, k)

        first = founders.cumsum() - founders
        ring = np.arange(founders.size).repeat(2 * founders)  # twice round, so that runs can wrap
        seat = first[ring] + (np.arange(ring.size) - 2 * first[ring]) % founders[ring]
        before = np.concatenate([[0.0], families[seat].cumsum()])
        turn, hits = rng.random(owner.size), np.empty(owner.size)
        for start in range(0, owner.size, CHUNK):
            part = slice(start, start + CHUNK)
            turns = (np.arange(deals)[:, None] + turn[part]) / deals * founders[owner[part]]
            hits[part] = self._hits(
                before, 2 * first[owner[part]] + turns.astype(np.intp), runs[part]
            )
        return np.bincount(owner, hits, founders.size) / (draws * deals)

    def _hits(self, before: Array, cut: Array, runs: Array) -> Array:
        """How many deals (rows of `cut`, their first seats) of each set of runs match."""
        start, squares = before.take(cut), np.zeros(cut.shape)
        for run in np.ascontiguousarray(runs.T):
            cut += run
            end = before.take(cut)
            start -= end
            squares += np.square(start, out=start)
            start = end
        return self.target.admits(1 - squares / self.target.sample_size**2).sum(axis=0)
