"""Add up the parts of a catch, and count no total twice.

- Parts such as `landings` and `discards`, or `catch_trawl` and `catch_longline`, are added. A blank
  part is 0, with a warning.
- A `total` beside its parts is used alone. A year in which the parts come to more has a warning.
- A plain `catch` beside parts is their total if they add up to it within 1% in most years, or if
  they include `landings` and never exceed it. Otherwise it is refused, since it may or may not
  include them.
- So is a part that equals the sum of the others, `official_landings` beside other landings, or a
  catch in two units.
- The same catch in each row of a year, beside several indices, is counted once.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd

from analysis.errors import InputError
from fishbook.readers.notes import Kind, Note, doubt, some_of
from fishbook.readers.production import headers
from fishbook.readers.production.headers import Words

#: Two catches within this share of one another are the same, but for rounding.
ROUNDING = 0.01
_SAYS_NOTHING_OF_WHOSE = headers.CATCHES | headers.UNITS | {"total"}


@dataclass(frozen=True)
class Part:
    """A catch by year: that of a column, of one fleet in a column, or of several added up."""

    name: str
    words: Words
    by_year: pd.Series  # it has no row for a year that is blank
    notes: tuple[str, ...] = ()  # how it was reached

    @property
    def whose(self) -> Words:
        """The words that make it less than the whole: `trawl` in `catch_trawl`."""
        return tuple(word for word in self.words if word not in _SAYS_NOTHING_OF_WHOSE)

    @property
    def is_called_total(self) -> bool:
        """Whether its name says that it is the total, and of nothing narrower."""
        return "total" in self.words and not self.whose


def listed_years(years: pd.Index) -> str:
    """Years for a sentence."""
    return some_of([str(year) for year in sorted(years)])


def share_a_year(series: Iterable[pd.Series]) -> bool:
    """Whether any year has a value in more than one of these series."""
    years = [year for by_year in series for year in by_year.index]
    return len(set(years)) < len(years)


def total_of(parts: list[Part]) -> Part:
    """The whole catch. It is refused if the names and numbers cannot tell a total from a part.

    The landings are settled first, then the discards, and then the columns called catch. If
    there are both, the catch must be the total of the others.
    """
    _require_one_unit(parts)
    has_landings = any("landings" in part.words for part in parts)
    by_fate: dict[str, list[Part]] = {}
    for part in parts:
        by_fate.setdefault(_fate(part, has_landings), []).append(part)
    totals = {fate: _total_of_one_fate(group) for fate, group in by_fate.items()}

    catch = totals.pop("catch", None)
    if not totals:
        assert catch is not None
        return catch
    if catch is None and not has_landings:
        raise InputError(f"{_names(parts)} is only the discards. Add a column of landings.")
    added = _added(list(totals.values()))
    if has_landings:  # a year with discards alone has no known catch
        added = replace(added, by_year=added.by_year[totals["landings"].by_year.index])
    if catch is None:
        return added
    return _whole(catch, added, is_whole_if_larger=has_landings and not catch.whose)


def _fate(part: Part, has_landings: bool) -> str:
    if "discards" in part.words:
        return "discards"
    if "landings" in part.words:
        return "landings"
    if has_landings and headers.OTHER_REMOVALS.intersection(part.words):
        return "other"
    return "catch"


def _total_of_one_fate(parts: list[Part]) -> Part:
    """The total of the landings, say, from its own column, from those of its fleets, or both."""
    if len(parts) == 1:
        return parts[0]
    called_total = [part for part in parts if "total" in part.words]
    unqualified = [part for part in parts if not part.whose]
    for wholes in (called_total, unqualified):
        rest = [part for part in parts if not any(part is whole for whole in wholes)]
        if wholes and rest:
            return _whole(_total_of_one_fate(wholes), _added(rest))
    if unqualified:
        raise InputError(
            f"{parts[0].name} and {parts[1].name} could both be the whole. Remove one, or if they "
            "are parts, add each one's fleet to its name, as in catch_trawl."
        )
    _refuse_versions(parts)
    _refuse_an_unnamed_total(parts)
    added = _added(parts)
    return replace(added, notes=(*added.notes, *_overlaps(parts)))


def _added(parts: list[Part]) -> Part:
    """The sum, in each year that any part has."""
    if len(parts) == 1:
        return parts[0]
    table = pd.concat([part.by_year for part in parts], axis=1).sort_index()
    notes = [note for part in parts for note in part.notes]
    for part in parts:
        blank = table.index.difference(part.by_year.index)
        if len(blank):
            notes.append(doubt(f"{part.name} is taken as 0 where blank: {listed_years(blank)}."))
    name = " + ".join(part.name for part in parts[:12]) + (" + ..." if len(parts) > 12 else "")
    return Part(name, ("several",), table.sum(axis=1), tuple(notes))


def _whole(whole: Part, parts: Part, *, is_whole_if_larger: bool = False) -> Part:
    """`whole`, once its name or its numbers show that it holds `parts`."""
    stated, summed = whole.by_year.align(parts.by_year, join="inner")
    differs = ~np.isclose(stated, summed, rtol=ROUNDING, atol=0)
    too_small = differs & (stated < summed)
    adds_up = are_mostly_equal(stated, summed)
    is_larger = is_whole_if_larger and not too_small.any()
    if len(stated) and not (adds_up or is_larger or whole.is_called_total):
        raise InputError(
            f"{whole.name} may or may not include {parts.name}: they differ. If it does, name it "
            f"{_as_a_total(whole)}. If they are to be added, name each for its part, as in "
            "landings and discards, or catch_trawl and catch_longline. Otherwise remove one."
        )

    notes = list(whole.notes)
    notes.append(Note(f"{whole.name} is taken to include {parts.name}.", Kind.READ, "stock_file"))
    suspect = stated.index[differs if adds_up else too_small]
    if len(suspect):
        notes.append(doubt(f"{whole.name} is not {parts.name} in {listed_years(suspect)}."))
    blank = parts.by_year.index.difference(whole.by_year.index)
    if len(blank):
        notes.append(doubt(f"{whole.name} is blank in {listed_years(blank)}: {parts.name} serves."))
    return replace(whole, by_year=whole.by_year.combine_first(parts.by_year), notes=tuple(notes))


def are_mostly_equal(one: pd.Series, other: pd.Series) -> bool:
    """Whether two catches are the same in most of the years in which both have fish."""
    one, other = one[one > 0].align(other[other > 0], join="inner")
    same = np.isclose(one, other, rtol=ROUNDING, atol=0)
    return bool(same.sum() > same.size / 2)


def _require_one_unit(parts: list[Part]) -> None:
    by_unit = {headers.UNITS.intersection(part.words): part for part in parts}
    stated = [part for unit, part in by_unit.items() if unit]
    if len(stated) > 1:
        raise InputError(f"{_names(stated)} are in different units. Convert them to one.")


def _refuse_versions(parts: list[Part]) -> None:
    """Official landings and a working group's landings are the same fish."""
    versions = [part for part in parts if headers.VERSIONS.intersection(part.words)]
    if versions and share_a_year(part.by_year for part in parts):
        raise InputError(
            f"{versions[0].name} may be another account of the same fish, among {_names(parts)}. "
            "Keep one account. If they are to be added, name each for its fleet alone."
        )


def _refuse_an_unnamed_total(parts: list[Part]) -> None:
    if len(parts) < 3:
        return
    everything = _added(parts).by_year
    for part in parts:
        others = everything.sub(part.by_year, fill_value=0)
        if are_mostly_equal(part.by_year, others):
            raise InputError(
                f"{part.name} equals the sum of the others among {_names(parts)}. If it is their "
                f"total, name it {_as_a_total(part)}. If it is a part, add a column of that name."
            )


def _overlaps(parts: list[Part]) -> list[str]:
    """A warning if one part may be a copy of another, or a subtotal that holds it."""
    for one, other in combinations(sorted(parts, key=lambda part: len(part.whose)), 2):
        is_within = other.whose[: len(one.whose)] == one.whose
        is_a_copy = len(parts) == 2 and are_mostly_equal(one.by_year, other.by_year)
        if is_within or is_a_copy:
            return [doubt(f"{one.name} and {other.name} are added, but may be the same fish.")]
    return []


def _as_a_total(part: Part) -> str:
    """The name that would mark a part as the total of its kind."""
    return f"total_{_fate(part, has_landings=False)}"


def _names(parts: list[Part]) -> str:
    return some_of([part.name for part in parts])
