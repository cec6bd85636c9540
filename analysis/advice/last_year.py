"""From the options of a cohort analysis to its last year's F: tuned, or assumed.

A tuned F is unsettled if it runs to 5 or to nothing, or if its log has a standard error above 1.
Such an age is treated as if no survey had seen it, and the others are tuned again. An old age then
shares the F of the oldest that is tuned, and a younger one takes its recent F. If no age is
settled, or no survey tells ages apart, one level of the recent selectivity is tuned.

A cohort with neither survey nor catch takes the geometric mean of the ten before it.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.advice.cohorts import CatchAtAge
from analysis.advice.indices import Indices
from analysis.advice.terminal import Cohorts
from analysis.advice.tuning import Tuned, tune_each_age, tune_level, tune_settled_ages
from analysis.errors import InputError, UndefinedError, unknown_name
from analysis.fishery.arrays import Array, checked

#: The selectivities that can be asked for by name.
PATTERNS = ("flat", "recent", "free")
#: The most that a given F or selectivity may be. An F of 20 leaves two fish in a billion.
HIGHEST_GIVEN = 20


def at_each_age(name: str, values: ArrayLike, data: CatchAtAge) -> Array:
    """A value for each age. A short list is carried on to the older ages."""
    given = np.atleast_1d(checked(name, values, at_least=0, at_most=HIGHEST_GIVEN))
    if given.ndim > 1 or not 0 < given.size <= data.ages.size:
        raise InputError(f"{name} has {given.size} values for {data.ages.size} ages.")
    full = np.pad(given, (0, data.ages.size - given.size), mode="edge")
    impossible = (full == 0) & (data.catch[-1] > 0)
    if impossible.any():
        age = data.ages[impossible][0]
        raise InputError(f"{name} is zero at age {age}, where fish were caught.")
    return full


def pattern_at_age(selectivity: ArrayLike | None, data: CatchAtAge) -> Array | None:
    """The last year's selectivity at each age, or None if the analysis is to find it."""
    if selectivity is None:
        return None
    if not isinstance(selectivity, str):
        return at_each_age("selectivity", selectivity, data)
    if selectivity not in PATTERNS:
        raise unknown_name("terminal selectivity", selectivity, PATTERNS)
    return np.ones(data.ages.size) if selectivity == "flat" else None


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
    """The tuned F, and the selectivity that the surveys could settle.

    With no `selectivity` asked for, it tunes each age that the surveys can settle. If they settle
    none, it tunes one level of the recent selectivity. It adds what it did to `notes`, and any
    doubt to `cautions`.
    """
    if not indices.used:
        raise InputError(
            "Catches alone cannot tell the last year's F. Give a survey to tune it to, or a "
            "terminal F: a number, or 'recent' for the mean of the years before. "
            + " ".join(indices.notes[:3])
        )
    evidence = f"{indices.count} values of {len(indices.used)} survey series"
    by_age = f"The last year's F is tuned, age by age, to {evidence}."
    if is_word(selectivity, "free"):
        notes.append(by_age)
        return tune_each_age(cohorts, indices), "free"

    if selectivity is None:
        try:
            tuned, unsettled = tune_settled_ages(cohorts, indices)
        except UndefinedError as error:
            cautions.append(
                f"{error} So the last year keeps the selectivity of the years before it."
            )
            selectivity = "recent"
        else:
            notes.append(by_age)
            if unsettled:
                cautions.append(_on_unsettled_ages(unsettled, tuned, cohorts.data))
            return tuned, None
    notes.append(f"One level of F in the last year is tuned to {evidence}.")
    return tune_level(cohorts, indices, pattern), selectivity


def _on_unsettled_ages(unsettled: list[int], tuned: Tuned, data: CatchAtAge) -> str:
    """Which ages were not tuned, and what F they took."""
    assumed = data.ages[tuned.assumed].tolist()
    young = [age for age in unsettled if age in assumed]
    old = [age for age in unsettled if age not in assumed]
    sentences = [
        f"The surveys cannot settle the terminal F at age {', '.join(map(str, unsettled))}."
    ]
    if young:
        sentences.append(f"Age {', '.join(map(str, young))} takes its mean F of the years before.")
    if old:
        sentences.append(f"Ages from {old[0]} up take the F of the oldest age that is tuned.")
    return " ".join(sentences)


def assumed_f(
    cohorts: Cohorts, terminal_f: Any, named: str | None, pattern: Array | None, mean_over: Array
) -> Array:
    """F at age in the last year, from a terminal F and any selectivity.

    `named` is the selectivity's name, if it was given as a word. `pattern` is its value at each
    age, if it has one. `mean_over` is True for the ages of the mean F.
    """
    f_is_recent = is_word(terminal_f, "recent")
    if f_is_recent and pattern is None and named != "free":
        return cohorts.recent_pattern_with_mean(None, mean_over)

    has_selectivity = named is not None or pattern is not None
    if named == "free" or (has_selectivity and (f_is_recent or np.size(terminal_f) > 1)):
        raise InputError("A terminal selectivity goes with one terminal F, and 'free' with none.")

    f = at_each_age("terminal_f", terminal_f, cohorts.data)
    if named == "recent":
        return cohorts.recent_pattern_with_mean(f[0], mean_over)
    if pattern is not None:
        f = f * pattern
    return cohorts.with_pattern(level=np.array(1.0), pattern=f)
