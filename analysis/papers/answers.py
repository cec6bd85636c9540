"""The right answer to an exercise, and what to tell a student who gives another."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

#: Slips that any question invites, by the factor between the student's value and the right one.
FACTORS = {
    100: "It is 100 times too large: did you give a percentage for a share?",
    0.01: "It is 100 times too small: did you give a share for a percentage?",
    1e3: "It is 1,000 times too large. Check the unit: kg for tonnes, or fish for thousands?",
    1e-3: "It is 1,000 times too small. Check the unit: tonnes for kg, or thousands for fish?",
    1e6: "It is a million times too large. Check the unit: grams for tonnes?",
    1e-6: "It is a million times too small. Check the unit: millions for ones?",
    -1: "It has the right size and the wrong sign.",
}
#: Any value may be off by this share of the answer's size, which is only round-off.
_ROUND_OFF = 1e-12
#: For that purpose an answer is taken to be at least this large, so that zero gets some room too.
_LEAST_SIZE = 1e-3
#: A wrong value is called close if it is within this many tolerances,
_CLOSE = 4
#: unless the tolerance is above this. Early rounding would not explain so large a miss.
_TIGHT_TOLERANCE = 0.01


class Mark(NamedTuple):
    """What a check says."""

    verdict: Literal["right", "wrong", "blank"]
    comment: str = ""


def _is_blank(given: Any) -> bool:
    """Whether the student has left the starter's `...` in place, alone or in a list."""
    if isinstance(given, list | tuple):
        return any(_is_blank(item) for item in given)
    return given is ...


def _numbers(value: Any) -> np.ndarray:
    """A value as an array of floats with no axis of length one. None becomes NaN."""
    if value is None:
        value = np.nan
    return np.squeeze(np.asarray(value, dtype=float))


def _word(value: Any) -> str:
    """A value as lower-case words with single spaces. True and False become yes and no."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    words = str(value).casefold().split()
    return " ".join(words)


def _how_many(right: np.ndarray) -> str:
    """An answer's shape in words, such as "one number" or "2 by 3 numbers"."""
    if right.ndim == 0:
        return "one number"
    lengths = " by ".join(str(length) for length in right.shape)
    return f"{lengths} numbers"


@dataclass(frozen=True)
class Answer:
    """A number, an array, a word, or True or False, computed from a chapter's parameters.

    `slips` maps a comment to the value that a likely mistake gives. A value may be off by the
    share `tolerance`, which admits three significant digits, or else by `absolute`. NaN or None
    means that the thing asked for does not exist, and `note` says why.

    >>> answer = Answer(0.165, "share caught", slips={"That is F itself.": 0.2})
    >>> answer.mark(0.1648).verdict, answer.mark(0.2).comment
    ('right', 'That is F itself.')
    >>> answer.mark(16.5).comment
    'It is 100 times too large: did you give a percentage for a share?'
    """

    value: Any
    meaning: str
    slips: Mapping[str, Any] = field(default_factory=dict)
    tolerance: float = 0.005
    absolute: float = 0
    note: str = ""

    @property
    def is_word(self) -> bool:
        """Whether the answer is a choice, and not an amount."""
        return isinstance(self.value, str | bool | np.bool_)

    @property
    def key(self) -> float | str | None:
        """The answer as one cell of a table. It is None for a number that does not exist."""
        if isinstance(self.value, str):
            return self.value
        if self.is_word:
            return _word(self.value)
        right = _numbers(self.value)
        if right.ndim > 0:
            return " ".join(f"{value:.6g}" for value in right.ravel())
        return float(right) if np.isfinite(right) else None

    def mark(self, given: Any) -> Mark:
        """Judge a student's value, without giving the right one away."""
        if _is_blank(given):
            return Mark("blank", "Replace each ... with your own work, and run the cell.")
        if callable(given):
            return Mark("wrong", "That is a function. Give the value that it returns.")
        if self._is_a_whole_table(given):
            wanted = "one word" if self.is_word else _how_many(_numbers(self.value))
            return Mark(
                "wrong",
                f"That is a table, and the check wants {wanted}: {self.meaning}. "
                "Pick from the table, as in table.loc[row, column].",
            )
        if self.is_word:
            return self._mark_word(_word(given))
        try:
            return self._mark_numbers(_numbers(given), _numbers(self.value))
        except (TypeError, ValueError, OverflowError):
            return Mark("wrong", "Give numbers only, without a unit or a % sign.")

    def _is_a_whole_table(self, given: Any) -> bool:
        """Whether it is a table, or a column of one, that holds more than is asked for."""
        if isinstance(given, Mapping):
            return True
        if not isinstance(given, pd.DataFrame | pd.Series):
            return False
        if self.is_word:
            return True
        is_a_column_for_a_list = isinstance(given, pd.Series) and np.size(self.value) > 1
        return given.size != np.size(self.value) and not is_a_column_for_a_list

    def _mark_word(self, given: str) -> Mark:
        """Judge a choice."""
        if given == _word(self.value):
            return Mark("right")
        for comment, slip in self.slips.items():
            if given == _word(slip):
                return Mark("wrong", comment)
        return Mark("wrong")

    def _near(self, given: np.ndarray, target: np.ndarray, slack: float = 1) -> np.ndarray:
        """Which of the given values are within `slack` tolerances of the target's.

        Where the target is not a finite number, the given value must not be one either.
        """
        if given.shape != target.shape:
            return np.array(False)
        exists = np.isfinite(target)
        size = np.abs(target[exists]).max(initial=_LEAST_SIZE)
        tolerance = np.maximum(self.tolerance * np.abs(target), self.absolute)
        allowed = slack * tolerance + _ROUND_OFF * size
        with np.errstate(invalid="ignore"):
            near = np.abs(given - target) <= allowed
        return np.where(exists, near, ~np.isfinite(given))

    def _mark_numbers(self, given: np.ndarray, right: np.ndarray) -> Mark:
        """Judge a number, or an array of them."""
        is_right = self._near(given, right).all()
        if self.key is None:  # the thing asked for does not exist
            no_answer = "With these parameters there is none"
            if is_right:
                return Mark("right", f"{no_answer}, which Python prints as nan. {self.note}")
            return Mark("wrong", f"{no_answer}: answer None. {self.note}")
        if is_right:
            return Mark("right")
        if not np.isfinite(given).any():
            return Mark("blank", "That holds no number. Does your function return its result?")
        return Mark("wrong", self._likely_mistake(given, right))

    def _likely_mistake(self, given: np.ndarray, right: np.ndarray) -> str:
        """A comment on a wrong value, or a blank. The most specific mistakes are tried first."""
        for comment, slip in self.slips.items():
            if self._near(given, _numbers(slip)).all():
                return comment

        if given.shape != right.shape:
            return f"It should be {_how_many(right)}, and you gave {given.size}."

        for factor, comment in FACTORS.items():
            if self._near(given / factor, right).all():
                return comment

        could_be_a_share = ((right >= 0) & (right <= 1)).all()
        if could_be_a_share and self._near(1 - given, right).all():
            return "It is one minus the answer."

        agrees = self._near(given, right).ravel()
        if right.ndim > 0 and agrees.any():
            first_wrong = np.flatnonzero(~agrees)[0]
            return (
                f"Of {agrees.size} values, {agrees.sum()} agree. "
                f"The first that is wrong is at index {first_wrong}."
            )

        if self.tolerance <= _TIGHT_TOLERANCE and self._near(given, right, slack=_CLOSE).all():
            return "It is close. Did you round too early?"
        return ""
