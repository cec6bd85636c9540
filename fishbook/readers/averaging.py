"""One stock from a set's aligned tables: their means over the chosen years.

A blank in an averaged year is left out of that mean, and a mean with no year left is refused. An
age that is not mature needs no stock weight, and one that is not landed needs no catch weight.
"""

from copy import deepcopy
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from analysis.errors import InputError, concerning
from analysis.fishery.mixed_fishery import AnyStock
from fishbook.readers import fleets
from fishbook.readers.assessment import Assessment
from fishbook.readers.notes import Kind, Note
from fishbook.readers.quantities import N
from fishbook.readers.start import Start, read_start
from fishbook.readers.table_set import ANY_YEAR, Part, TableSet
from fishbook.readers.years import USUAL_YEARS, Years, parse_years, span


@dataclass(frozen=True, kw_only=True)
class Averaging:
    """The options of `read_stock`."""

    years: Years | str
    biology_years: Years | str | None
    selectivity_years: Years | str | None
    plus_group: bool | int
    m_before_spawning: float | None
    f_before_spawning: float | None
    time_step: float | None

    @property
    def chooses_years(self) -> bool:
        """Whether any years were asked for, other than the usual ones."""
        has_own_range = self.biology_years is not None or self.selectivity_years is not None
        return has_own_range or not np.array_equal(self.years, USUAL_YEARS)

    @property
    def replacements(self) -> dict[str, float]:
        """The arguments of a `Stock` that were given, and so replace what the files say."""
        names = ("m_before_spawning", "f_before_spawning", "time_step")
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}


class Averaged(NamedTuple):
    """A stock, and how it was reached."""

    stock: AnyStock
    notes: list[str]
    given: frozenset[str]  # the columns that the files gave
    parts: dict[Part, Assessment]  # the aligned tables of each sex and fleet


def average(tables: TableSet, how: Averaging, *, pools_ages: bool) -> Averaged:
    """Line up each sex and fleet, take its means, and join them into a stock."""
    first = Assessment(tables, plus_group=pools_ages)
    first_part, *other_parts = tables.parts or [Part()]
    parts = {first_part: first}
    for part in other_parts:
        parts[part] = Assessment(replace(tables, tables=tables.parts[part]), plus_group=pools_ages)

    biology_years = _chosen_years(first, how, "biology_years")
    fishing_years = _chosen_years(first, how, "selectivity_years")
    columns = _columns(parts, biology_years, fishing_years)
    stock = _stock(tables, columns, how)
    given = frozenset(name for part in columns.values() for name in part) - {"ages"}

    what_was_read, *details = dict.fromkeys(
        note
        for aligned in parts.values()
        for note in aligned.account(years=biology_years, fishing_years=fishing_years)
    )
    notes = [what_was_read, *_on_the_years(first, how, biology_years, fishing_years), *details]
    notes += fleets.describe(stock)
    for name, value in how.replacements.items():
        if name in given:
            notes.append(Note(f"{name} = {value:g} replaces the file's values.", field=name))
    has_plus_group = how.plus_group is True or how.plus_group > 1
    ending = "a plus group" if has_plus_group else "not a plus group"
    notes.append(f"Ages {stock.ages[0]:g}-{stock.ages[-1]:g}; the last is {ending}.")
    return Averaged(stock, notes, given, parts)


def start_of(parts: dict[Part, Assessment], how: Averaging) -> Start:
    """Where a forecast starts. A file that is itself a forecast gives a stock for each year."""
    parts = deepcopy(parts)  # reading adds to their notes, and each call must find them alike
    first = next(iter(parts.values()))
    stocks = []
    if first.set.is_forecast and len(first.years) > 1:
        for year in first.years:
            stocks.append(_stock(first.set, _columns(parts, [year], [year]), how))
    return read_start(first, tuple(stocks))


def _chosen_years(tables: Assessment, how: Averaging, option: str) -> list[int]:
    """The years that `option` stands for. If it is not set, `years` serves."""
    if getattr(how, option) is None:
        option = "years"
    value = getattr(how, option)
    with concerning(option):
        try:
            years = parse_years(value)
        except InputError as error:
            raise InputError(f"{option} cannot be {value!r:.60}: {error}.") from None
        return tables.choose(years)


def _columns(
    parts: dict[Part, Assessment], biology_years: list[int], fishing_years: list[int]
) -> fleets.Parts:
    columns = {}
    for part, tables in parts.items():
        means = tables.mean(biology_years, fishing_years)
        columns[part] = means | fleets.fleet_columns(tables, fishing_years[-1])
    return columns


def _stock(tables: TableSet, columns: fleets.Parts, how: Averaging) -> AnyStock:
    return fleets.join(tables.path, columns, {**how.replacements, "plus_group": how.plus_group})


def _on_the_years(
    tables: Assessment, how: Averaging, biology_years: list[int], fishing_years: list[int]
) -> list[str]:
    """What a reader should know of the years that were used."""
    if biology_years == [ANY_YEAR]:
        if not how.chooses_years:
            return []
        sentence = "The file has no years, so the choice of years has no effect."
        return [Note(sentence, Kind.UNUSED, "years")]

    used = span(biology_years)
    if fishing_years != biology_years:
        used += f" for biology and {span(fishing_years)} for selectivity"
    if not tables.set.is_forecast:
        return [
            f"Averaged the years {used}. Selectivity is their mean F at age, so F = 1 is recent "
            "fishing unless a range of ages rescales it."
        ]

    sentence = f"The stock is that of {used}."
    changing = [name for name in tables.quantities if name != N and _changes(tables, name)]
    if changing:
        sentence += f" Its years differ in {', '.join(changing)}: name the years to use others."
    return [sentence]


def _changes(tables: Assessment, quantity: str) -> bool:
    values = np.nan_to_num(tables.known(quantity, tables.years))
    return bool(np.ptp(values, axis=0).any())
