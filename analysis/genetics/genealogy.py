"""The drift model run backwards: trace the sampled fish to the founders they descend from.

Stage totals do not depend on haplotypes, so they can be fixed first. Going back a month, each
lineage then picks a parent in the stage it came from, and lineages with one parent merge. This
has exactly the forward model's distribution, at a cost set by the sample and not the population.

A group of lineages is the first entries of an array, each holding its number of sampled
descendants.
"""

import numpy as np

from analysis.genetics.compiled import compiled, uniform
from analysis.genetics.diversity import Array


@compiled
def _pick_parents(
    groups: Array,
    counts: Array,
    totals: Array,
    month: int,
    distinct: int,
    stream: Array,
) -> None:
    """Let each group's lineages pick, with replacement, among the `totals` of their stage.

    The first `distinct` adults are known to be different fish; if it is above zero, so are all
    the juveniles. Lineage i meets one of the i before it with chance i / parents. Meetings are
    rare, so skip ahead at the highest such chance, and keep each candidate with the right odds.
    """
    adult = totals.size - 1
    row = -month % adult
    for stage in range(adult + 1):
        row = adult if stage == adult else row if row < adult else 0
        count, parents = counts[row], totals[stage]
        i = 1 if distinct == 0 else distinct if stage == adult else count
        while i < count:
            most = min(count - 1, parents)
            if most < parents:
                chance, u = most / parents, uniform(stream)
                if u > chance * (count - i):  # the usual case, settled without a logarithm
                    break
                i += int(np.log1p(-u) / np.log1p(-chance))
                if i >= count:
                    break
            partner = int(uniform(stream) * most)
            if partner < i:
                count -= 1
                groups[row, partner] += groups[row, i]
                groups[row, i] = groups[row, count]
            else:
                i += 1
        counts[row] = count
        row += 1


@compiled
def _take_newly_matured(groups: Array, count: int, fresh: int, adults: int, stream: Array) -> int:
    """Move to the spare row the adult lineages that are among the `fresh` of all `adults`.

    Returns how many: a hypergeometric draw, made by skipping ahead as in `_pick_parents`.
    """
    if count == 0 or fresh == 0:
        return 0
    chance = min(fresh / (adults - count + 1), 1.0)
    scale, i, taken = 1 / np.log1p(-chance), 0, 0
    while True:
        i += int(min(np.log(1 - uniform(stream)) * scale, count))
        if i >= count:
            return taken
        if uniform(stream) * chance * (adults - i - taken) < fresh - taken:
            count -= 1
            groups[-1, taken], groups[-2, i] = groups[-2, i], groups[-2, count]
            taken += 1
        else:
            i += 1


@compiled
def trace_families(
    totals: Array, matured: Array, resampled: bool, sample_size: int, stream: Array
) -> Array:
    """For each founder with descendants in the sample, how many. Empty if the population died."""
    months, adult = totals.shape[0] - 1, totals.shape[1] - 1
    # Juveniles move as cohorts: the one in stage s in month t keeps row (s - t) mod the stages.
    groups = np.empty((adult + 2, sample_size), dtype=np.int64)
    counts = np.zeros(adult + 1, dtype=np.int64)
    spare, ends = adult + 1, np.cumsum(totals[months])
    if ends[-1] == 0:
        return groups[adult, :0]

    for _ in range(sample_size):
        stage = min(np.searchsorted(ends, uniform(stream) * ends[-1], side="right"), adult)
        row = adult if stage == adult else (stage - months) % adult
        groups[row, counts[row]] = 1
        counts[row] += 1
    _pick_parents(groups, counts, totals[months], months, 0, stream)  # sampling is with replacement

    for month in range(months, 0, -1):
        recent = _take_newly_matured(
            groups, counts[adult], matured[month], totals[month, adult], stream
        )
        survivors = counts[adult] - recent

        # The youngest cohort's mothers were adults, and its row passes to the newly matured.
        row = -month % adult
        for i in range(counts[row]):
            groups[adult, survivors + i] = groups[row, i]
        for i in range(recent):
            groups[row, i] = groups[spare, i]
        counts[adult], counts[row] = survivors + counts[row], recent

        # Fish that truly survive are distinct, so then only the newborn can merge with others.
        distinct = 0 if resampled else max(survivors, 1)
        _pick_parents(groups, counts, totals[month - 1], month - 1, distinct, stream)
    return groups[adult, : counts[adult]]
