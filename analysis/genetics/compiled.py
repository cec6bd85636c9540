"""What the compiled kernels share: the decorator, and a random stream that inlines.

A genealogy takes thousands of random numbers. numba reaches numpy's generators through a function
pointer, which costs five times as much as SplitMix64 does in line.
"""

import numba
import numpy as np

from analysis.genetics.diversity import Array

compiled = numba.njit(nogil=True, cache=True, error_model="numpy")


def new_stream(rng: np.random.Generator) -> Array:
    """The state of a stream for `uniform`, seeded from a numpy generator."""
    return rng.integers(2**64, size=1, dtype=np.uint64)


@compiled
def uniform(stream: Array) -> float:
    """The next number in [0, 1), by SplitMix64."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    z = stream[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53
