"""The drift model run backwards: trace the sampled fish to the founders they descend from.

Stage totals do not depend on haplotypes, so they can be fixed first. Going back a month, each
lineage then picks a parent in the stage it came from, and lineages with one parent merge. This
has the forward model's distribution, at a cost set by the sample and not by the population.

Recent months hold many lineages and matter little. The first months hold few, and decide the
outcome. So a genealogy is copied as it nears the founders, and each copy goes on by itself.
"""

import numpy as np

from analysis.genetics.compiled import generator
from analysis.genetics.diversity import Array

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


class _Lineages:
    """The lineages of many genealogies, each packed into one 64-bit integer.

    From the high bits to the low, it holds its genealogy, its stage, which fish of that stage it
    is, and its number of sampled descendants. Sorting then brings together all that must merge.

    Adults count as two stages, the newly matured and the older. Their fish are numbered in one
    run across the boundary, so that picking an adult also picks which of the two it is.

    A stage is treated as having at most `room` fish, which for the paper is about 10^11. Lineages
    in so large a stage all but never meet.
    """

    def __init__(self, *, genealogies: int, adult: int, sample_size: int) -> None:
        self.adult = adult
        self.fish_at = sample_size.bit_length()
        self.genealogy_at = 63 - genealogies.bit_length()
        self.stage_at = self.genealogy_at - (adult + 1).bit_length()
        self.room = 1 << self.stage_at - self.fish_at
        self.place_bits = (1 << self.genealogy_at) - (1 << self.fish_at)
        self.family_bits = (1 << self.fish_at) - 1
        self.keys = np.empty(0, dtype=np.int64)
        self.holders = np.empty(0, dtype=np.int32)  # for each hash, one lineage that has it

    def genealogy(self) -> Array:
        return (self.keys >> self.genealogy_at).astype(np.intp, copy=False)

    def stage(self) -> Array:
        return ((self.keys & self.place_bits) >> self.stage_at).astype(np.intp, copy=False)

    def place(self) -> Array:
        """Stage × `room` + fish."""
        return (self.keys & self.place_bits) >> self.fish_at

    def move(self, place: Array) -> None:
        """Put each lineage in a new place, and merge those of a genealogy that share one."""
        keys = self.keys & ~self.place_bits | place << self.fish_at
        # Sorting is the slow step, so sort only the lineages whose hash is not theirs alone.
        bits = keys.size.bit_length() + 3
        hashes = (keys >> self.fish_at).view(np.uint64) * _SCRAMBLE
        hashes = (hashes >> 64 - bits).view(np.int64).astype(np.intp, copy=False)
        if self.holders.size < 1 << bits:
            self.holders = np.empty(1 << bits, dtype=np.int32)
        self.holders[hashes] = own = np.arange(keys.size, dtype=np.int32)
        holder = self.holders.take(hashes)
        close = holder != own
        close[holder.compress(close)] = True
        near = np.sort(keys.compress(close))
        meets = (near[1:] ^ near[:-1]) < 1 << self.fish_at
        if (later := meets.nonzero()[0]).size:
            kept = near[np.concatenate(([True], ~meets))]
            np.add.at(kept, later - np.arange(later.size), near[later + 1] & self.family_bits)
            keys = np.concatenate([keys.compress(~close), kept])
        self.keys = keys

    def copy(self, offset: int) -> None:
        """Give each genealogy a twin, numbered `offset` higher."""
        self.keys = np.concatenate([self.keys, self.keys + (offset << self.genealogy_at)])


def _parents(totals: Array, matured: Array, room: int) -> tuple[Array, Array]:
    """Where the parents of each stage begin, and how many they are, as (month, history, stage)."""
    adult = totals.shape[2] - 1
    fish = np.minimum(totals, room)
    first = np.zeros_like(totals) + np.arange(adult + 1, dtype=np.int64) * room
    shrunk = matured * (fish[..., adult] / np.maximum(totals[..., adult], 1))
    first[..., adult] += room - shrunk.astype(np.int64)
    # The youngest came from an adult, and so did the older adults. The rest were a stage younger.
    came_from = [adult, *range(adult), adult]
    first, fish = (np.ascontiguousarray(x[..., came_from].swapaxes(0, 1)) for x in (first, fish))
    return first, fish.astype(float)


def _choose_newly_matured(
    lineages: _Lineages, matured: Array, adults: Array, *, rng: np.random.Generator
) -> None:
    """Deal the adult lineages, which are different fish, to the newly matured and the older."""
    place, room, boundary = lineages.place(), lineages.room, (lineages.adult + 1) * lineages.room
    grown = (place >= boundary - room).nonzero()[0]
    genealogy = lineages.genealogy()[grown]
    count = np.bincount(genealogy, minlength=adults.size)
    shrink = np.maximum(adults // 10**8, 1)  # numpy draws from fewer than 10^9
    fresh = rng.hypergeometric(matured // shrink, (adults - matured) // shrink, count)
    shuffled = grown[np.argsort(genealogy + rng.random(grown.size))]
    rank = np.arange(grown.size) - (count.cumsum() - count + fresh).repeat(count)
    place[shuffled] = boundary + rank.astype(np.int64)
    lineages.keys = lineages.keys & ~lineages.place_bits | place << lineages.fish_at


def _copies_by_month(totals: Array, copies: int) -> Array:
    """How many copies of a genealogy to follow in each month: more as less drift is left to come.

    Drift in a month is about one over the adults. Any schedule gives the same expectation, and
    this one gives about the least error for its time.
    """
    drift = np.cumsum(1 / np.maximum(totals[:, ::-1, -1].mean(axis=0), 1))[::-1]
    return copies * np.minimum(1.5 * drift / drift[0], 1) ** 2


def trace(
    totals: Array,
    matured: Array,
    rng: np.random.Generator,
    *,
    resampled: bool,
    sample_size: int,
    copies: int = 1,
) -> tuple[Array, Array]:
    """Trace one sample back through each history of `Demography.history`, into `copies` copies.

    `copies` is a power of two. Resampled survival has one history, repeated. Returns the number
    of founders of each genealogy, as (copy, history), and every founder's number of sampled
    descendants, in that order. A population that died out has no founders.
    """
    samples, months, adult = totals.shape[0], totals.shape[1] - 1, totals.shape[2] - 1
    lineages = _Lineages(genealogies=samples * copies, adult=adult, sample_size=sample_size)
    everyone = totals[:, -1].sum(axis=1, keepdims=True)
    caught = rng.multinomial(sample_size * (everyone[:, 0] > 0), totals[:, -1] / everyone.clip(1))
    # The catch is drawn with replacement, as if each fish had gone on to the next stage.
    history, stage = np.indices(caught.shape, dtype=np.int64).reshape(2, -1)
    keys = history << lineages.genealogy_at | stage + 1 << lineages.stage_at | 1
    lineages.keys = keys.repeat(caught.ravel().astype(np.intp))

    if resampled:
        totals, matured = totals[:1], matured[:1]
    first, fish = _parents(totals, matured * resampled, lineages.room)
    wanted, made = _copies_by_month(totals, copies), 1
    for month in range(months, -1, -1):
        while 2 * made <= wanted[month]:
            lineages.copy(made * samples)
            made *= 2
        stage = lineages.stage()
        row = stage if resampled else stage + lineages.genealogy() % samples * (adult + 2)
        parent = (rng.random(row.size) * fish[month].take(row)).astype(np.int64)
        parent += first[month].take(row)
        if not resampled and month < months:  # a true survivor was herself a month ago
            herself = lineages.place() - (stage <= adult) * np.int64(lineages.room)
            parent = np.where(stage == 0, parent, herself)
        lineages.move(parent)
        if not resampled:
            now = (np.tile(x, made) for x in (matured[:, month], totals[:, month, adult]))
            _choose_newly_matured(lineages, *now, rng=rng)
    founders = np.bincount(lineages.genealogy(), minlength=samples * copies)
    return founders.reshape(copies, samples), np.sort(lineages.keys) & lineages.family_bits


def subsample(
    founders: Array, families: Array, rng: np.random.Generator, *, size: int, out_of: int
) -> tuple[Array, Array]:
    """What `trace` would have given for only `size` of its `out_of` sampled fish."""
    if size == out_of:
        return founders, families
    samples = founders.shape[1]
    chosen = np.zeros((samples, out_of + 1), dtype=np.intp)
    chosen[:, 1 : size + 1] = 1
    chosen[:, 1:] = rng.permuted(chosen[:, 1:], axis=1)
    # Line up the fish of a genealogy, family by family, and count the chosen up to each end.
    genealogy = np.arange(founders.size).repeat(founders.ravel())
    start = (families.cumsum() - families) % out_of + genealogy % samples * (out_of + 1)
    so_far = chosen.cumsum()
    left = so_far[start + families] - so_far[start]
    founders = np.bincount(genealogy[left > 0], minlength=founders.size).reshape(founders.shape)
    return founders, left[left > 0].astype(np.int64)


def trace_families(
    totals: Array, matured: Array, resampled: bool, sample_size: int, stream: Array
) -> Array:
    """`trace` for one history: how many sampled descendants each founder has, if she has any."""
    rng = generator(stream)
    return trace(totals[None], matured[None], rng, resampled=resampled, sample_size=sample_size)[1]
