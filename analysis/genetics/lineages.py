"""The lineages of many genealogies, stored so that they can all be moved and merged quickly.

Nothing here is biology. `genealogy.trace_one` does the same work with a dictionary.
"""

import numpy as np

from analysis.genetics.diversity import Array

#: 2^64 over the golden ratio. Multiplying by it scatters neighbouring numbers (Fibonacci hashing).
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


class Lineages:
    """Each lineage as one 64-bit integer, its key. From the high bits to the low, a key holds::

        genealogy | stage | fish | family
                  |    place     |

    `fish` says which fish of the stage the lineage is in, and `family` is its number of sampled
    descendants. Two lineages must merge if their keys differ only in family, so sorting the keys
    brings them together.

    Adults count as two stages, the newly matured and the older. Their fish are numbered in one
    run across the boundary, so that picking an adult also picks which of the two it is.

    A stage is treated as having at most `room` fish, which for the paper is about 10^11. Lineages
    in so large a stage all but never meet.
    """

    def __init__(self, *, genealogies: int, adult: int, sample_size: int) -> None:
        self.adult = adult  # the stage of the newly matured; the older adults are the next
        # How many bits lie below each field. The fish take all that the other fields leave.
        self._fish_shift = sample_size.bit_length()
        self._genealogy_shift = 63 - genealogies.bit_length()
        self._stage_shift = self._genealogy_shift - (adult + 1).bit_length()
        self.room = 2 ** (self._stage_shift - self._fish_shift)
        # A mask has ones in the bits of its field, so `key & mask` clears the other fields.
        self._family_mask = 2**self._fish_shift - 1
        self._place_mask = 2**self._genealogy_shift - 2**self._fish_shift
        self._keys = np.empty(0, dtype=np.int64)
        self._hash_table = np.empty(0, dtype=np.int32)  # kept, to save making it every month

    def start(self, genealogy: Array, stage: Array) -> None:
        """Begin with a lineage for each sampled fish, which is a family of one."""
        self._keys = (genealogy << self._genealogy_shift) | (stage << self._stage_shift) | 1

    def genealogy(self) -> Array:
        """The genealogy that each lineage belongs to."""
        return (self._keys >> self._genealogy_shift).astype(np.intp, copy=False)

    def stage(self) -> Array:
        """The stage that each lineage is in."""
        return ((self._keys & self._place_mask) >> self._stage_shift).astype(np.intp, copy=False)

    def place(self) -> Array:
        """Stage × `room` + fish."""
        return (self._keys & self._place_mask) >> self._fish_shift

    def families(self) -> Array:
        """The size of each lineage's family, in order of genealogy."""
        return np.sort(self._keys) & self._family_mask

    def copy(self, offset: int) -> None:
        """Give each genealogy a twin, numbered `offset` higher."""
        twins = self._keys + (offset << self._genealogy_shift)
        self._keys = np.concatenate([self._keys, twins])

    def put(self, place: Array) -> None:
        """Put each lineage in a new place."""
        without_place = self._keys & ~self._place_mask
        self._keys = without_place | (place << self._fish_shift)

    def move(self, place: Array) -> None:
        """Put each lineage in a new place, and merge those of a genealogy that share one."""
        self.put(place)
        # Sorting is the slow step, and most lineages meet no other. So sort only those that may.
        may_meet = self._shares_a_hash()
        candidates = self._keys.compress(may_meet)
        merged = self._merged(np.sort(candidates))
        if merged.size < candidates.size:
            alone = self._keys.compress(~may_meet)
            self._keys = np.concatenate([alone, merged])

    def _shares_a_hash(self) -> Array:
        """True for every lineage that shares its genealogy and place, and for a few others.

        A hash turns the genealogy and place into a slot of a table. Lineages that have met get the
        same slot. Others seldom do, since there are at least eight slots for each lineage.
        """
        count = self._keys.size
        slot_bits = count.bit_length() + 3
        if self._hash_table.size < 2**slot_bits:
            self._hash_table = np.empty(2**slot_bits, dtype=np.int32)
        scrambled = (self._keys >> self._fish_shift).view(np.uint64) * _SCRAMBLE
        scrambled >>= 64 - slot_bits  # the highest bits are the best mixed
        slot = scrambled.view(np.int64).astype(np.intp, copy=False)

        # Each lineage writes its number in its slot, and then reads the slot back. If it finds
        # another's number there, both of them share the slot.
        own_number = np.arange(count, dtype=np.int32)
        self._hash_table[slot] = own_number
        number_found = self._hash_table.take(slot)
        shares = number_found != own_number
        shares[number_found.compress(shares)] = True
        return shares

    def _merged(self, sorted_keys: Array) -> Array:
        """The keys, with each run in one place made into one key that has all their families."""
        genealogy_and_place = sorted_keys >> self._fish_shift
        is_repeat = np.zeros(sorted_keys.size, dtype=bool)
        is_repeat[1:] = genealogy_and_place[1:] == genealogy_and_place[:-1]
        repeats = is_repeat.nonzero()[0]
        if not repeats.size:
            return sorted_keys
        merged = sorted_keys[~is_repeat]
        # With the repeats gone, the first key of a run has moved down by one for each of them.
        repeats_so_far = np.arange(1, repeats.size + 1)
        first_of_run = repeats - repeats_so_far
        np.add.at(merged, first_of_run, sorted_keys[repeats] & self._family_mask)
        return merged
