"""One survey as a file gives it, whatever the format, and what its words say that it measures."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from analysis.errors import InputError
from analysis.fishery.arrays import Array

MAX_SERIES = 500

_OF_SPAWNERS = r"\b(ssb|spawning (stock )?biomass|spawner biomass|mature biomass)\b"
_OF_WEIGHT = r"\b(biomass|tonnes?|tons?|kg|kgs|kilos?|kilograms?|lbs?|pounds|ssb|tsb)\b"
#: These name a weight in a header or a unit, but could mean anything in a title.
_SHORT_FOR_WEIGHT = r"\b(t|kt|mt|g|wt|weight)\b"
_OF_NUMBERS = r"\b(numbers?|n|no|nos|num|fish|individuals|counts?|thousands|millions)\b"
_AGES = r"(?<![a-z])ages?[ _.-]?(\d{1,3})(?!\d)(?:(\+)|[-–](\d{1,3})(?!\d))?"


class AgeRange(NamedTuple):
    """The ages that one series holds. A plus group's `last` is infinite."""

    first: float
    last: float

    def __str__(self) -> str:
        if self.last == np.inf:
            return f"{self.first:g}+"
        return f"{self.first:g}-{self.last:g}" if self.last > self.first else f"{self.first:g}"


EVERY_AGE = AgeRange(0, np.inf)


@dataclass(eq=False)
class Block:
    """One survey: for each range of ages, its index in each of the `years`."""

    path: Path
    name: str
    years: list[int]
    columns: dict[AgeRange, Array]
    timing: float | None = None  # the share of the year gone, if the file says
    measure: str | None = None  # numbers, biomass or ssb, if the file says
    plus_group: bool | None = None  # whether a last age with no + is one, if that is known
    is_lowestoft: bool = False
    is_of_recruits: bool = False  # by its name

    @property
    def has_ages(self) -> bool:
        """Whether it is of some ages, and not of all together."""
        return list(self.columns) != [EVERY_AGE]

    @property
    def has_unmarked_last_age(self) -> bool:
        """Whether its last column is one age, with no + after it."""
        last = max(self.columns)
        return last.first == last.last


def measure_in(*, units: Sequence[str] = (), names: Sequence[str] = ()) -> str | None:
    """What an index measures. Its `units` and headers speak first, then its titles and `names`.

    >>> measure_in(units=["cpue (kg/day)"]), measure_in(units=["t"], names=["survey_ssb"])
    ('biomass', 'ssb')
    >>> measure_in(names=["Fish per tow"]), measure_in(names=["IBTS Q1"])
    ('numbers', None)
    """
    every = [re.sub("[^a-z]+", " ", words[:300].lower()) for words in (*units, *names)]
    for place, words in enumerate(every):
        is_a_unit = place < len(units)
        is_weight = re.search(_OF_WEIGHT, words) or (
            is_a_unit and re.search(_SHORT_FOR_WEIGHT, words)
        )
        if is_weight and not re.search(r"\bnumbers?\b", words):  # as in "numbers per kg of bait"
            is_of_spawners = any(re.search(_OF_SPAWNERS, other) for other in every)
            return "ssb" if is_of_spawners else "biomass"
        if re.search(_OF_NUMBERS, words):
            return "numbers"
    return None


def ages_in(*names: str) -> AgeRange:
    """The ages in the first of these names that has any, and otherwise all ages.

    >>> str(ages_in("CPUE age 3 (n/h)")), str(ages_in("index", "survey_ages2-4"))
    ('3', '2-4')
    """
    for name in names:
        found = re.search(_AGES, name[:300].lower())
        if found:
            first, plus, last = found.groups()
            return AgeRange(int(first), np.inf if plus else int(last or first))
    return EVERY_AGE


def check_series_count(count: int, path: Path) -> None:
    """Refuse a file with too many series. Each age of each survey is one."""
    if count > MAX_SERIES:
        raise InputError(f"{path} has more series than the limit of {MAX_SERIES}.")
