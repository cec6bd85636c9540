"""Random streams for `trace_families` and `label_given_richness`, which work one sample at a time.

Nothing in the package is compiled, so `compiled` leaves a function as it is.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from analysis.genetics.diversity import Array


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function itself."""
    return function


def new_stream(rng: np.random.Generator) -> Array:
    """The state of a stream for `uniform`, seeded from a numpy generator."""
    return rng.integers(2**64, size=1, dtype=np.uint64)


def uniform(stream: Array) -> float:
    """The next number in [0, 1), by SplitMix64.

    The state is a counter. Shifts and multiplications, by that algorithm's own constants, mix its
    bits until they look random.
    """
    stream += np.uint64(0x9E3779B97F4A7C15)
    mixed = (stream ^ (stream >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> 27)) * np.uint64(0x94D049BB133111EB)
    mixed = mixed ^ (mixed >> 31)
    top_53_bits = mixed[0] >> 11  # as many as a float holds
    return float(top_53_bits) / 2**53


def generator(stream: Array) -> np.random.Generator:
    """A numpy generator seeded from the stream's next number."""
    return np.random.default_rng(int(uniform(stream) * 2**53))
