"""The drift model run backwards: trace the sampled fish to the founders they descend from.

Stage totals do not depend on haplotypes, so they can be fixed first. Going back a month, each
lineage then picks a parent in the stage it came from, and lineages with one parent merge. This
has the forward model's distribution, at a cost set by the sample and not by the population.

`trace_one` does this plainly, for one sample. `trace` does it fast, for many. Recent months hold
many lineages and matter little. The first months hold few, and decide the outcome. So `trace`
copies a genealogy as it nears the founders, and each copy goes on by itself.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from analysis.genetics.compiled import generator
from analysis.genetics.diversity import Array
from analysis.genetics.lineages import Lineages


class Genealogies(NamedTuple):
    """The founders that samples descend from. A population that died out has none."""

    founders: Array  # how many there are in each genealogy, as (copy, history)
    families: Array  # each founder's number of sampled descendants, a genealogy at a time


def trace_one(
    totals: Array, matured: Array, rng: np.random.Generator, *, sample_size: int
) -> list[int]:
    """Trace one sample back, a lineage at a time, under resampled survival.

    Parameters
    ----------
    totals, matured
        One history of `Demography.history`, in which the population does not die out.
    rng
        The source of random numbers.
    sample_size
        The number of fish caught, with replacement, in the last month.

    Returns
    -------
    list
        The number of sampled descendants of each founder who has any.
    """
    last_month = len(totals) - 1
    adult = totals.shape[1] - 1
    # A fish is its stage and its number in that stage. Its family is its sampled descendants.
    families: Counter[tuple[int, int]] = Counter()
    stage_shares = totals[last_month] / totals[last_month].sum()
    for stage in rng.choice(adult + 1, size=sample_size, p=stage_shares):
        fish = int(rng.integers(totals[last_month, stage]))
        families[stage, fish] += 1

    for month in range(last_month, 0, -1):
        earlier: Counter[tuple[int, int]] = Counter()
        for (stage, fish), family in families.items():
            is_newborn = stage == 0
            is_older_adult = stage == adult and fish >= matured[month]
            parent_stage = adult if is_newborn or is_older_adult else stage - 1
            parent = int(rng.integers(totals[month - 1, parent_stage]))
            earlier[parent_stage, parent] += family  # lineages with one parent merge here
        families = earlier
    return list(families.values())


def trace(
    totals: Array,
    matured: Array,
    rng: np.random.Generator,
    *,
    resampled: bool,
    sample_size: int,
    copies: int = 1,
) -> Genealogies:
    """Trace one sample back through each history of `Demography.history`, all at once.

    Parameters
    ----------
    totals, matured
        The histories. Resampled survival has one history, repeated.
    rng
        The source of random numbers.
    resampled
        Whether survivors are drawn with replacement. If not, only births merge lineages.
    sample_size
        The number of fish caught, with replacement, in the last month.
    copies
        How many genealogies each history ends up with: a power of two.
    """
    histories, months, stages = totals.shape
    last_month = months - 1
    adult = stages - 1
    lineages = Lineages(genealogies=histories * copies, adult=adult, sample_size=sample_size)
    _catch_samples(lineages, totals[:, last_month], sample_size, rng)

    if resampled:
        totals = totals[:1]
        pools = _parent_pools(totals, matured[:1], lineages.room)
    else:  # `_choose_newly_matured` sorts the adults out, so they are all numbered as older
        pools = _parent_pools(totals, np.zeros_like(matured), lineages.room)
    copies_wanted = _copies_by_month(totals, copies)
    copies_made = 1

    for month in range(last_month, -1, -1):
        while 2 * copies_made <= copies_wanted[month]:
            lineages.copy(copies_made * histories)
            copies_made *= 2
        stage = lineages.stage()
        if resampled:
            lineages.move(pools.draw(month, stage, rng))
            continue

        history = lineages.genealogy() % histories
        pools_per_history = stages + 1  # the adults count as two stages
        parent = pools.draw(month, history * pools_per_history + stage, rng)
        if month < last_month:  # only the newborn keep the parent drawn; the rest are survivors
            parent = np.where(stage == 0, parent, _same_fish_a_month_ago(lineages))
        lineages.move(parent)
        _choose_newly_matured(
            lineages,
            matured=np.tile(matured[:, month], copies_made),
            adults=np.tile(totals[:, month, adult], copies_made),
            rng=rng,
        )

    founders = np.bincount(lineages.genealogy(), minlength=histories * copies)
    return Genealogies(founders.reshape(copies, histories), lineages.families())


def _catch_samples(
    lineages: Lineages, last_totals: Array, sample_size: int, rng: np.random.Generator
) -> None:
    """Start a lineage for each fish of each history's sample.

    The catch is drawn with replacement, just as parents are. So each lineage starts one stage on
    from where it was caught, and its first step back picks the fish that it is.
    """
    everyone = last_totals.sum(axis=1)
    sample_sizes = np.where(everyone > 0, sample_size, 0)
    stage_shares = last_totals / np.maximum(everyone, 1)[:, None]
    caught = rng.multinomial(sample_sizes, stage_shares)  # by history and stage
    history, stage = np.indices(caught.shape, dtype=np.int64)
    counts = caught.ravel().astype(np.intp)
    lineages.start(genealogy=history.repeat(counts), stage=stage.repeat(counts) + 1)


class _ParentPools(NamedTuple):
    """The fish that each stage's parents are drawn from, as (month, history, stage)."""

    first_place: Array
    size: Array

    def draw(self, month: int, pool: Array, rng: np.random.Generator) -> Array:
        """The place of a random fish from each `pool`, which counts through history and stage."""
        place = (rng.random(pool.size) * self.size[month].take(pool)).astype(np.int64)
        place += self.first_place[month].take(pool)
        return place


def _parent_pools(totals: Array, matured: Array, room: int) -> _ParentPools:
    adult = totals.shape[2] - 1
    size = np.minimum(totals, room)
    first_place = np.zeros_like(totals) + np.arange(adult + 1, dtype=np.int64) * room
    # The adults start just far enough below the next stage to leave the newly matured in this one.
    share_numbered = size[..., adult] / np.maximum(totals[..., adult], 1)
    newly_matured = (matured * share_numbered).astype(np.int64)
    first_place[..., adult] += room - newly_matured

    # The youngest came from an adult, and so did the older adults. The rest were a stage younger.
    came_from = [adult, *range(adult), adult]

    def by_month(table: Array) -> Array:
        return np.ascontiguousarray(table[..., came_from].swapaxes(0, 1))

    return _ParentPools(by_month(first_place), by_month(size).astype(float))


def _same_fish_a_month_ago(lineages: Lineages) -> Array:
    """Each lineage's place a stage earlier. An older adult stays where she is."""
    place = lineages.place()
    is_older_adult = lineages.stage() > lineages.adult
    return np.where(is_older_adult, place, place - lineages.room)


def _choose_newly_matured(
    lineages: Lineages, *, matured: Array, adults: Array, rng: np.random.Generator
) -> None:
    """Deal the adult lineages, which are different fish, to the newly matured and the older."""
    place = lineages.place()
    adult_lineages = np.flatnonzero(place >= lineages.adult * lineages.room)
    genealogy = lineages.genealogy()[adult_lineages]
    count = np.bincount(genealogy, minlength=adults.size)
    shrink = np.maximum(adults // 10**8, 1)  # numpy draws from fewer than 10^9
    newly_matured = rng.hypergeometric(matured // shrink, (adults - matured) // shrink, count)

    # Line them up by genealogy, in random order within each. The first of each genealogy are its
    # newly matured, and are numbered below the boundary with the older adults.
    lined_up = adult_lineages[np.argsort(genealogy + rng.random(genealogy.size))]
    first_in_line = count.cumsum() - count
    first_older = first_in_line + newly_matured
    past_boundary = np.arange(lined_up.size) - first_older.repeat(count)
    boundary = (lineages.adult + 1) * lineages.room
    place[lined_up] = boundary + past_boundary.astype(np.int64)
    lineages.put(place)


def _copies_by_month(totals: Array, copies: int) -> Array:
    """How many copies of a genealogy to follow in each month: more as less drift is left to come.

    Drift in a month is about one over the adults. Any schedule gives the same expectation, and
    this one gives about the least error for its time.
    """
    adults_latest_first = totals[:, ::-1, -1].mean(axis=0)
    drift_passed = np.cumsum(1 / np.maximum(adults_latest_first, 1))[::-1]
    all_drift = drift_passed[0]
    return copies * np.minimum(1.5 * drift_passed / all_drift, 1) ** 2


def subsample(
    founders: Array, families: Array, rng: np.random.Generator, *, size: int, out_of: int
) -> Genealogies:
    """What `trace` would have given for only `size` of its `out_of` sampled fish."""
    if size == out_of:
        return Genealogies(founders, families)
    # Each history's fish stand in a row, family by family, and a random `size` are marked with
    # a 1. A zero leads each row, so that a running total can be read from before its first fish.
    histories = founders.shape[1]
    row_length = out_of + 1
    chosen = np.zeros((histories, row_length), dtype=np.intp)
    chosen[:, 1 : size + 1] = 1
    chosen[:, 1:] = rng.permuted(chosen[:, 1:], axis=1)
    chosen_so_far = chosen.cumsum()

    # A family keeps the difference between the running totals at its two ends.
    genealogy = np.arange(founders.size).repeat(founders.ravel())
    row = genealogy % histories
    fish_ahead_in_row = (families.cumsum() - families) % out_of
    start = row * row_length + fish_ahead_in_row
    kept = chosen_so_far[start + families] - chosen_so_far[start]

    has_any = kept > 0
    founders_left = np.bincount(genealogy[has_any], minlength=founders.size)
    return Genealogies(founders_left.reshape(founders.shape), kept[has_any].astype(np.int64))


def trace_families(
    totals: Array, matured: Array, resampled: bool, sample_size: int, stream: Array
) -> Array:
    """`trace` for one history: how many sampled descendants each founder has, if she has any."""
    rng = generator(stream)
    traced = trace(totals[None], matured[None], rng, resampled=resampled, sample_size=sample_size)
    return traced.families
