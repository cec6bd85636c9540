"""The answer to a search for an F: a number for each draw, or the reason that there is none."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import Array
from analysis.fishery.display import as_html
from analysis.fishery.reasons import Coded, Reason


@dataclass(frozen=True)
class Solution:
    """A fishing mortality for each draw, or the reason that there is none.

    `float(solution)` gives the F of a single stock, and raises `UndefinedError` with the reason
    where it does not exist. In a batch, `f` is NaN just where `reason` holds a `Reason`'s code,
    and `note` then holds its sentence. A defined point can have a note too, but no reason.

    >>> point = solved(np.array([0.25, 5])).unless([False, True], Reason.NOT_HALVED, f=5)
    >>> point.reason.tolist(), point.note[1]
    (['', 'not_halved'], 'Even F = 5 does not halve the SSB.')
    >>> f"{point:.2f}", np.asarray(point)
    ('[0.25 undefined]', array([0.25,  nan]))
    """

    f: Array
    note: Array
    reason: Array = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if self.reason is None:
            codes = np.where(self.defined, "", Reason.OTHER.value).astype(object)
            object.__setattr__(self, "reason", codes)

    @property
    def defined(self) -> Array:
        """True for each draw that has an answer."""
        return ~np.isnan(self.f)

    def noting(self, where: Any, note: Any) -> Solution:
        """The same answers, with a remark on some draws."""
        return Solution(self.f, _with(self.note, where, note), self.reason)

    def unless(self, where: Any, reason: Any, **blanks: Any) -> Solution:
        """The same answers, but undefined for some draws.

        `blanks` fill the sentence of the `reason`: each is one value, or one for every draw.
        """
        if not np.any(where):
            return self
        where = np.broadcast_to(where, self.f.shape)
        if isinstance(reason, Coded):
            code = reason.value
            note = _filled_in(reason.sentence, blanks, where)
        else:  # a sentence of the caller's own
            code = Reason.OTHER.value
            note = reason
        return Solution(
            f=np.where(where, np.nan, self.f),
            note=_with(self.note, where, note),
            reason=_with(self.reason, where, code),
        )

    def to_frame(self) -> pd.DataFrame:
        """One row a draw: `f`, `reason` and `note`."""
        columns = {name: getattr(self, name).ravel() for name in ("f", "reason", "note")}
        return pd.DataFrame(columns).rename_axis("draw")

    def __float__(self) -> float:
        if self.f.size != 1:
            raise InputError(f"This is a batch of {self.f.size} answers. Use its .f array.")
        if not self.defined.all():
            raise UndefinedError(self.note.item())
        return float(self.f.item())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.f, dtype=dtype, copy=copy)

    def __format__(self, spec: str) -> str:
        if not spec:
            return repr(self)
        if not self.f.shape and not self.defined:
            return f"undefined ({self.note.item()})"
        words = ["undefined" if np.isnan(f) else format(f, spec) for f in self.f.flat]
        return np.array2string(np.reshape(words, self.f.shape), formatter={"numpystr": str})

    def __repr__(self) -> str:
        if self.f.size != 1:
            return f"<Solution: {self.defined.sum()} of {self.f.size} draws defined>"
        value = f"F = {self.f.item():.6g}" if self.defined.all() else "undefined"
        note = self.note.item()
        return f"<Solution: {value}. {note}>" if note else f"<Solution: {value}>"

    def _repr_html_(self) -> str:
        if self.f.size == 1:
            return as_html(self)
        draws = self.to_frame()
        rows: list[tuple[str, Any]] = []
        if self.defined.any():
            for label, share in (("F, 5%", 0.05), ("F, median", 0.5), ("F, 95%", 0.95)):
                rows.append((label, draws["f"].quantile(share)))
        for _, group in draws[draws["f"].isna()].groupby("reason"):
            rows.append((f"undefined in {len(group)}", group["note"].iloc[0]))
        return as_html(self, pd.DataFrame(rows, columns=["draws", "value"]))


def _with(values: Array, where: Any, new: Any) -> Array:
    """A copy of `values`, with `new` in the places marked by `where`."""
    values = values.copy()
    values[np.broadcast_to(where, values.shape)] = new
    return values


def _filled_in(sentence: str, blanks: dict[str, Any], where: Array) -> str | list[str]:
    """The sentence with its blanks filled in, once for each draw marked by `where`."""
    if not blanks:
        return sentence.format()
    by_draw = {name: np.broadcast_to(value, where.shape)[where] for name, value in blanks.items()}
    sentences = []
    for draw in range(np.count_nonzero(where)):
        words = {name: values[draw] for name, values in by_draw.items()}
        sentences.append(sentence.format(**words))
    return sentences


def solved(f: Array) -> Solution:
    """Answers with nothing to remark on."""
    blank = np.empty(np.shape(f), dtype=object)
    blank.fill("")
    return Solution(np.asarray(f), blank, blank.copy())
