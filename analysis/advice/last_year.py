"""From the options of a cohort analysis to its last year's F: tuned, or assumed."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.advice.cohorts import CatchAtAge
from analysis.advice.terminal import Cohorts
from analysis.advice.tuning import Indices, Tuned, tune_each_age, tune_level
from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import Array, checked


def at_each_age(name: str, values: ArrayLike, data: CatchAtAge) -> Array:
    """A value for each age. A short list is carried on to the older ages."""
    given = np.atleast_1d(checked(name, values, at_least=0, at_most=20))
    if given.ndim > 1 or not 0 < given.size <= data.ages.size:
        raise InputError(f"{name} has {given.size} values for {data.ages.size} ages.")
    full = np.pad(given, (0, data.ages.size - given.size), mode="edge")
    if (wrong := (full == 0) & (data.catch[-1] > 0)).any():
        raise InputError(f"{name} is zero at age {data.ages[wrong][0]}, where fish were caught.")
    return full


def is_word(value: object, word: str) -> bool:
    """Whether an option that may be an array is this word."""
    return isinstance(value, str) and value == word


def tuned_f(
    cohorts: Cohorts,
    indices: Indices,
    selectivity: Any,
    pattern: Array | None,
    notes: list[str],
    cautions: list[str],
) -> tuple[Tuned, Any]:
    """The tuned F, and the selectivity that the surveys could settle."""
    if not indices.used:
        raise InputError(
            "Catches alone cannot tell the last year's F. Give a survey to tune it to, or a "
            "terminal F: a number, or 'recent' for the mean of the years before. "
            + " ".join(indices.notes[:3])
        )
    to = f"{indices.count} values of {len(indices.used)} survey series"
    if selectivity is None or is_word(selectivity, "free"):
        try:
            tuned = tune_each_age(cohorts, indices)
        except UndefinedError as error:
            if selectivity is not None:
                raise
            cautions.append(
                f"{error} So the last year keeps the selectivity of the years before it."
            )
            selectivity = "recent"
        else:
            notes.append(f"The last year's F is tuned, age by age, to {to}.")
            return tuned, "free"
    notes.append(f"One level of F in the last year is tuned to {to}.")
    return tune_level(cohorts, indices, pattern), selectivity


def assumed_f(
    cohorts: Cohorts, terminal_f: Any, named: str | None, pattern: Array | None, mean_over: Array
) -> Array:
    """F at age in the last year, from a terminal F and any selectivity."""
    if is_word(terminal_f, "recent") and pattern is None and named != "free":
        return cohorts.recent_pattern_with_mean(None, mean_over)
    has_pattern = named is not None or pattern is not None
    if has_pattern and (
        named == "free" or np.size(terminal_f) > 1 or is_word(terminal_f, "recent")
    ):
        raise InputError("A terminal selectivity goes with one terminal F, and 'free' with none.")
    given = at_each_age("terminal_f", terminal_f, cohorts.data)
    if named == "recent":
        return cohorts.recent_pattern_with_mean(given[0], mean_over)
    return cohorts.with_pattern(np.array(1.0), given * (1 if pattern is None else pattern))
