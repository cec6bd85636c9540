"""A program's printed values beside ours. Each is compared, or is named with the reason why not.

The verdict counts a value that could not be compared if we should have been able to: a label that
the reader does not know, a blank, an F of unknown basis, a point of unknown target, an MSY that
maximises profit or is set to a given F, a profile from other inputs, or the SPR that gave a varying
curve its shape. It does not count inputs, repeats, points that the run did not calculate, or what
our table lacks, such as total biomass.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.fishery.arrays import Array
from fishbook.readers.notes import Kind, Note
from fishbook.readers.reports.f_basis import Basis

#: Inputs and results are printed to six digits, and a few dozen such roundings add up to this.
ROUNDING = 1e-4

NO_CAUSE = "No cause is known."
NO_CELL = "A label that the reader does not know has no place in our table."

_MOST_IN_VERDICT = 5


class Printed(NamedTuple):
    """A value that the program printed, under its row and column in our table."""

    name: str
    quantity: str
    value: float
    step: float = 0.0  # how far the program's own search can leave it from the root
    why: str = ""  # what is known to make it differ


class Omitted(NamedTuple):
    """A value that the program printed, and the reason why it is not compared."""

    label: str
    printed: float
    reason: str
    is_routine: bool = False  # it is left out of every report, or it would check nothing new


def agrees(printed: Printed, ours: float) -> bool:
    """Whether the two differ by no more than rounding and the program's last step."""
    return bool(abs(ours - printed.value) <= ROUNDING * abs(printed.value) + printed.step)


def rebuilt_at(
    stock: fishery.Fishery, curve: fishery.Recruitment, basis: Basis, f: Array
) -> pd.DataFrame:
    """Every quantity that a program may print, with a row for each F. It is NaN where F is."""
    known_f = np.nan_to_num(f)
    state = fishery.equilibrium(stock, curve, known_f).to_frame()
    state["f_report"] = basis.of(stock.life(known_f))
    state["dead_catch"] = state["landings"] + state["discards"]
    for kind, maximise in (("landings", "landings"), ("dead_catch", "dead-catch")):
        counted = fishery.equilibrium(stock.replace(maximise=maximise), curve, known_f)
        for fleet in stock.fleets:
            state[f"{kind}_{fleet.name}"] = counted[f"yield_{fleet.name}"]
    state.loc[np.isnan(f)] = np.nan
    return state


def why_not_compared(printed: Printed, ours: pd.DataFrame, basis: Basis) -> str:
    """The reason if `ours` has nothing to set beside this value, and otherwise nothing.

    A point that we find not to exist is no such reason. It is compared, and differs.
    """
    if not np.isfinite(printed.value):
        return "The file has a blank in place of a number."
    if printed.name not in ours.index or printed.quantity not in ours:
        return "We have no value of that kind."
    if printed.quantity == "f_report" and not basis.is_known:
        return f"The program's basis of F is {basis.words}."
    return ""


def side_by_side(printed: list[Printed], ours: pd.DataFrame) -> pd.DataFrame:
    """A row for each printed value. Its `note` is what the reader knew of a difference."""
    rows = []
    for value in printed:
        rebuilt = float(ours.loc[value.name, value.quantity])
        difference = rebuilt / value.value - 1 if value.value else rebuilt
        is_same = agrees(value, rebuilt)
        note = "" if is_same else value.why
        rows.append((value.name, value.quantity, value.value, rebuilt, difference, is_same, note))
    columns = ["name", "quantity", "printed", "rebuilt", "difference", "agrees", "note"]
    return pd.DataFrame(rows, columns=columns).astype({"agrees": bool})


def verdict(comparison: pd.DataFrame, omitted: Iterable[Omitted]) -> Note:
    """Whether the printed values were rebuilt, and if they were not, why."""
    missed = sum(not value.is_routine for value in omitted)
    return Note(_verdict_in_words(comparison, missed), Kind.VERDICT)


def _verdict_in_words(comparison: pd.DataFrame, missed: int) -> str:
    total = len(comparison)
    aside = f", leaving aside {missed} that could not be compared" if missed else ""
    if not total and missed:
        return "Warning: none of the printed values could be compared with ours."
    if not total:
        return "The file prints no reference points, so ours could not be checked."

    wrong = comparison[~comparison["agrees"]]
    if wrong.empty:
        return f"All {total} values that the program printed are rebuilt to within rounding{aside}."
    return (
        f"Warning: the rebuilt values differ by more than rounding from {len(wrong)} of the "
        f"{total} that the program printed{aside}: {_worst(wrong)}. {_causes(wrong)}"
    )


def _worst(wrong: pd.DataFrame) -> str:
    """The largest differences, in words."""
    size = wrong["difference"].abs().fillna(np.inf).round(6)
    largest = size.sort_values(ascending=False, kind="stable").index[:_MOST_IN_VERDICT]
    phrases = []
    for row in wrong.loc[largest].to_dict("records"):
        ours = "is undefined" if np.isnan(row["rebuilt"]) else f"rebuilt as {row['rebuilt']:.6g}"
        place = f"{row['quantity']} at {row['name']}"
        phrases.append(f"{place} is printed as {row['printed']:.6g} but {ours}")
    if len(wrong) > len(largest):
        phrases.append(f"and {len(wrong) - len(largest)} more")
    return "; ".join(phrases)


def _causes(wrong: pd.DataFrame) -> str:
    """Each cause once, after the points that it concerns."""
    points = wrong.groupby("note", sort=False)["name"].unique()
    return " ".join(f"At {', '.join(names)}: {cause}" for cause, names in points.items())


def notes_on(omitted: Iterable[Omitted]) -> list[Note]:
    """A note for each reason why printed values are not compared."""
    by_reason: dict[str, list[Omitted]] = {}
    for value in omitted:
        by_reason.setdefault(value.reason, []).append(value)
    notes = []
    for reason, values in by_reason.items():
        labels = ", ".join(dict.fromkeys(value.label for value in values))
        kind = Kind.ROUTINE if all(value.is_routine for value in values) else Kind.UNUSED
        notes.append(Note(f"Not compared: {labels}. {reason}", kind))
    return notes
