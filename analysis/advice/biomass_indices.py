"""The indices of biomass that a production model is fitted to, checked and laid end to end."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError, unknown_name
from analysis.fishery.arrays import Array, checked

#: The most years × series in a fit.
MAX_INDEX_CELLS = 10_000

#: One array, or an array for each of several series, by name.
BySeries = ArrayLike | Mapping[str, ArrayLike]


class Series(NamedTuple):
    """One index's name, and where its values stand among those of all the indices."""

    name: str
    rows: slice


#: The layout of a fit to one index.
ONE_SERIES = (Series("index", slice(None)),)


class Values(NamedTuple):
    """The index values that were observed: each array has one element for each."""

    seen: Array  # the position of its year
    log_index: Array
    timing: Array  # the share of that year gone


def end_to_end(index: BySeries, timing: BySeries, years: int) -> tuple[Values, tuple[Series, ...]]:
    """The values of one series after another, for `years` of catch, and where each series is."""
    indices = _by_name(index)
    if not indices:
        raise InputError("index must hold at least one series.")
    if years * len(indices) > MAX_INDEX_CELLS:
        raise InputError(
            f"{years} years may have at most {MAX_INDEX_CELLS // years:,} indices, since years × "
            f"indices is limited to {MAX_INDEX_CELLS:,}."
        )
    timings = _timing_of_each(timing, list(indices))

    pieces = []
    layout = []
    start = 0
    for name, values in indices.items():
        piece = _observed(name, values, timings[name], years)
        count = piece.seen.size
        if count < 2 and len(indices) > 1:
            raise InputError(f"{name} needs at least two values, since one only sets its own q.")
        pieces.append(piece)
        layout.append(Series(name, slice(start, start + count)))
        start += count

    joined = Values(
        seen=np.concatenate([piece.seen for piece in pieces]),
        log_index=np.concatenate([piece.log_index for piece in pieces]),
        timing=np.concatenate([piece.timing for piece in pieces]),
    )
    return joined, tuple(layout)


def _by_name(index: BySeries) -> dict[str, ArrayLike]:
    if isinstance(index, Mapping):
        return dict(index)
    return {"index": index}


def _timing_of_each(timing: BySeries, names: list[str]) -> dict[str, ArrayLike]:
    if not isinstance(timing, Mapping):
        return dict.fromkeys(names, timing)
    for name in timing:
        if name not in names:
            raise unknown_name("series in timing", name, names)
    return {name: timing.get(name, 0.0) for name in names}


def _observed(name: str, index: ArrayLike, timing: ArrayLike, years: int) -> Values:
    """One series, less its years without a value."""
    index = np.asarray(index, dtype=float)
    if index.shape not in ((years,), (years + 1,)):
        raise InputError(f"{name} has {index.size} values for {years} years of catch.")
    if np.shape(timing) not in ((), index.shape):
        raise InputError(f"The timing of {name} must be one number, or one for each of its years.")
    seen = np.flatnonzero(~np.isnan(index))
    timing_by_year = np.broadcast_to(timing, index.shape)
    when = checked("timing", timing_by_year[seen], at_least=0, at_most=1)
    if (seen + when > years).any():
        raise InputError(
            f"{name} has a value from after the start of the year that follows the last catch. "
            "The biomass then depends on a catch that is not known."
        )
    return Values(seen, np.log(checked(name, index[seen], above=0)), when)
