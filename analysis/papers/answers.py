"""The right answer to an exercise, and what to tell a student who gives another."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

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


class Mark(NamedTuple):
    """What a check says."""

    verdict: Literal["right", "wrong", "blank"]
    comment: str = ""


def _is_blank(given: Any) -> bool:
    if isinstance(given, list | tuple):
        return any(map(_is_blank, given))
    return given is ...


def _numbers(value: Any) -> np.ndarray:
    return np.squeeze(np.asarray(np.nan if value is None else value, dtype=float))


def _word(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return " ".join(str(value).casefold().split())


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
        """The answer as one cell of a table."""
        if self.is_word:
            return self.value if isinstance(self.value, str) else _word(self.value)
        right = _numbers(self.value)
        if right.ndim:
            return " ".join(f"{value:.6g}" for value in right.ravel())
        return float(right) if np.isfinite(right) else None

    def mark(self, given: Any) -> Mark:
        """Judge a student's value, without giving the right one away."""
        if _is_blank(given):
            return Mark("blank", "Replace each ... with your own work, and run the cell.")
        if callable(given):
            return Mark("wrong", "That is a function. Give the value that it returns.")
        if self.is_word:
            if _word(given) == _word(self.value):
                return Mark("right")
            said = (text for text, slip in self.slips.items() if _word(given) == _word(slip))
            return Mark("wrong", next(said, ""))
        try:
            return self._mark_numbers(_numbers(given), _numbers(self.value))
        except (TypeError, ValueError, OverflowError):
            return Mark("wrong", "Give numbers only, without a unit or a % sign.")

    def _near(self, given: np.ndarray, target: np.ndarray, slack: float = 1) -> np.ndarray:
        if given.shape != target.shape:
            return np.array(False)
        dust = 1e-12 * np.abs(target[np.isfinite(target)]).max(initial=1e-3)
        allowed = slack * np.maximum(self.tolerance * np.abs(target), self.absolute) + dust
        with np.errstate(invalid="ignore"):
            near = np.abs(given - target) <= allowed
        return np.where(np.isfinite(target), near, ~np.isfinite(given))

    def _mark_numbers(self, given: np.ndarray, right: np.ndarray) -> Mark:
        if self._near(given, right).all():
            absent = f"With these parameters there is none, which Python prints as nan. {self.note}"
            return Mark("right", absent if self.key is None else "")
        if self.key is None:
            return Mark("wrong", f"With these parameters there is none: answer None. {self.note}")
        if not np.isfinite(given).any():
            return Mark("blank", "That holds no number. Does your function return its result?")
        for comment, slip in self.slips.items():
            if self._near(given, _numbers(slip)).all():
                return Mark("wrong", comment)
        if given.shape != right.shape:
            wanted = " by ".join(map(str, right.shape)) + " numbers" if right.ndim else "one number"
            return Mark("wrong", f"It should be {wanted}, and you gave {given.size}.")
        for factor, comment in FACTORS.items():
            if self._near(given / factor, right).all():
                return Mark("wrong", comment)
        if ((right >= 0) & (right <= 1)).all() and self._near(1 - given, right).all():
            return Mark("wrong", "It is one minus the answer.")
        if right.ndim and (good := self._near(given, right).ravel()).any():
            where = f"The first that is wrong is at index {np.argmin(good)}."
            return Mark("wrong", f"Of {good.size} values, {good.sum()} agree. {where}")
        if self.tolerance <= 0.01 and self._near(given, right, slack=4).all():
            return Mark("wrong", "It is close. Did you round too early?")
        return Mark("wrong")
