"""Give the founders of a genealogy their haplotypes, and see how often the sample then matches.

The plain way is to draw a haplotype for each founder, add up the families of each haplotype, and
ask `Target.matches`. `share_matching` does that. `Region.chances` has the same expectation, but
gets many labellings from each random draw.
"""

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


def share_matching(
    families: Array,
    target: Target,
    frequencies: Array,
    rng: np.random.Generator,
    *,
    labellings: int,
) -> float:
    """The share of random labellings of one genealogy that match `target`, one at a time.

    `families` has each founder's number of sampled descendants, and `frequencies` the share of
    each haplotype in the source.
    """
    matches = []
    for _ in range(labellings):
        haplotype_of_founder = rng.choice(frequencies.size, size=families.size, p=frequencies)
        fish_by_haplotype = np.bincount(haplotype_of_founder, weights=families)
        matches.append(target.matches(fish_by_haplotype))
    return float(np.mean(matches))


@dataclass(frozen=True, eq=False)
class Region:
    """A sample to match, and where its founders came from.

    Parameters
    ----------
    target
        What a sample must look like to match.
    source, theta
        The source population's haplotype counts, or one or more values of its θ. Give one.
    labellings
        About how many times the founders of each genealogy are given haplotypes.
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
        size = self.target.sample_size
        k = self.target.richness
        if self.theta is None:
            return np.ones((1, size + 1))
        return np.exp([log_richness_table(size, k, theta)[:, k] for theta in self.thetas])

    def chances(self, founders: Array, families: Array, rng: np.random.Generator) -> Array:
        """The chance of a match, by theta and genealogy, for what `genealogy.trace` returns.

        With a theta, only labellings of the right richness are drawn, and `weights` corrects for
        that. Given its richness a labelling does not depend on theta, so it serves every value.
        """
        return self.weighted(founders, self.shares(founders, families, rng))

    def weighted(self, founders: Array, shares: Array) -> Array:
        """`chances`, from `shares` that have been drawn already."""
        return self.weights[:, founders] * shares

    def shares(self, founders: Array, families: Array, rng: np.random.Generator) -> Array:
        """The part of `chances` that does not depend on theta."""
        return self._shares(founders.ravel(), families, rng).reshape(founders.shape)

    def _shares(self, founders: Array, families: Array, rng: np.random.Generator) -> Array:
        """For each genealogy, the share of labellings that match.

        One draw says how many founders have each haplotype. The founders come in random order, so
        seat them in a ring, and give each haplotype a run of that many seats. Starting the runs
        from another seat deals the same draw in another way, at almost no cost.
        """
        deals = min(DEALS, self.labellings)
        draws = math.ceil(self.labellings / deals)
        has_enough_founders = founders >= self.target.richness
        genealogy = np.flatnonzero(has_enough_founders).repeat(draws)  # that of each draw
        if not genealogy.size:
            return np.zeros(founders.size)
        genealogy, runs = self._draw_runs(genealogy, founders, rng)

        ring_start, fish_before = _seat_in_rings(founders, families)
        random_turn = rng.random(genealogy.size)
        matches = np.empty(genealogy.size)
        for start in range(0, genealogy.size, CHUNK):
            chunk = slice(start, start + CHUNK)
            ring = genealogy[chunk]
            # The deals (rows) of each draw (columns) start at even spaces round its ring.
            share_of_ring = (np.arange(deals)[:, None] + random_turn[chunk]) / deals
            first_seat = ring_start[ring] + (share_of_ring * founders[ring]).astype(np.intp)
            diversity = self._diversity(fish_before, first_seat, runs[chunk])
            matches[chunk] = self.target.admits(diversity).sum(axis=0)
        matches_by_genealogy = np.bincount(genealogy, weights=matches, minlength=founders.size)
        return matches_by_genealogy / (draws * deals)

    def _draw_runs(
        self, genealogy: Array, founders: Array, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        """For each draw of the target's richness: its genealogy, and its founders by haplotype."""
        richness = self.target.richness
        if self.source is None:
            return genealogy, counts_given_richness(founders[genealogy], richness, rng)
        counts = rng.multinomial(founders[genealogy], self.frequencies).astype(np.intp, copy=False)
        has_richness = np.count_nonzero(counts, axis=1) == richness
        counts = counts[has_richness]
        without_absent_haplotypes = counts[counts > 0].reshape(-1, richness)
        return genealogy[has_richness], without_absent_haplotypes

    def _diversity(self, fish_before: Array, first_seat: Array, runs: Array) -> Array:
        """The sample's haplotype diversity in each deal (rows) of each draw (columns)."""
        seat = first_seat.copy()
        at_run_start = fish_before.take(seat)
        sum_of_squares = np.zeros(seat.shape)
        for run in np.ascontiguousarray(runs.T):  # a haplotype at a time
            seat += run
            at_run_end = fish_before.take(seat)
            fish = at_run_end - at_run_start
            sum_of_squares += fish * fish
            at_run_start = at_run_end
        return 1 - sum_of_squares / self.target.sample_size**2


def _seat_in_rings(founders: Array, families: Array) -> tuple[Array, Array]:
    """The first seat of each genealogy's ring, and the running total of fish before each seat.

    The fish in a run of seats are then the difference of two totals. Each ring is written out
    twice, so that a run can go past its last seat and on round.
    """
    first_founder = founders.cumsum() - founders
    ring_start = 2 * first_founder
    ring = np.arange(founders.size).repeat(2 * founders)  # that of each seat
    seat_in_ring = np.arange(ring.size) - ring_start[ring]
    founder = first_founder[ring] + seat_in_ring % founders[ring]
    fish_before = np.concatenate([[0.0], families[founder].cumsum()])
    return ring_start, fish_before
