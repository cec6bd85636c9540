"""Each series of an index in a table, with the time of year of each value.

- Each column such as `index`, `index2`, `cpue_trawl` or `survey` is a series. In a file of indices
  with no such name, each unknown column of numbers is one.
- Rows under `series`, `fleet`, `survey`, `gear` or `vessel` give a series for each name. Another
  column of repeated labels does the same, with a warning unless the years repeat.
- Several values a year, at the same times each year, give a series for each time.
- With no index, `effort` gives catch over effort, and `effort_trawl` goes with `catch_trawl`.
- Columns such as `index_cv`, `se`, `index_lower` and `log_index` are no index.

A value is left out if it is blank, zero or a code such as -99, or if it lies before the first catch
or after the start of the year that follows the last. So is a series with one value, since that only
sets its own catchability.
"""

from dataclasses import dataclass, replace

import pandas as pd

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.notes import doubt, some_of
from fishbook.readers.production import headers
from fishbook.readers.production.catches import label_words
from fishbook.readers.production.columns import Column, Columns, Value
from fishbook.readers.production.groups import grouped, has_repeats, labels_for, one_a_year
from fishbook.readers.production.headers import Role, Words
from fishbook.readers.production.totals import Part, share_a_year, total_of

#: Beside `cpue`, a column `cpue_n` or `cpue_std` describes it. Alone, it is the index.
_MAY_DESCRIBE = headers.NUMBERS | {"std", "dev", "weight", "weights", "wt", "samples"}


@dataclass(frozen=True)
class Index:
    """One series. Its value is zero in a year for which the file has a code for a blank."""

    name: str
    source: str
    words: Words
    by_year: pd.Series
    timing: pd.Series  # for each of those years, the share of it gone
    origin: str = ""  # how it was worked out, if it was


def indices_in(table: Columns, notes: list[str], *, is_index_file: bool) -> list[Index]:
    """The table's series. `notes` gains any doubt about them."""
    columns = _index_columns(table)
    if not columns and is_index_file:
        columns = _unnamed_indices(table, notes)
    versions = [column.name for column in columns if column.has(headers.VERSIONS)]
    found = _series_in(table, columns, notes)
    if versions and len(columns) > 1 and share_a_year(index.by_year for index in found):
        notes.append(
            doubt(
                f"{versions[0]!r} is fitted as an index of its own. If it is another version of "
                "one of the others, keep only one, or their data count twice."
            )
        )
    return found


def from_effort(table: Columns, parts: list[Part], total: Part, notes: list[str]) -> list[Index]:
    """Catch over effort, for each fleet that has an effort."""
    efforts = _series_in(table, table.having(Role.EFFORT), notes)
    is_one_at_a_time = not share_a_year(effort.by_year for effort in efforts)
    found = []
    for effort in efforts:
        own = [part for part in parts if part.whose and set(part.whose) <= set(effort.words)]
        if not own and not is_one_at_a_time:
            table.problems.append(
                f"{table.source}: the effort {effort.name!r} has no catch of its own. Name them "
                "alike, as in catch_trawl and effort_trawl, or add a column cpue."
            )
            continue
        try:
            catch = total_of(own) if own else total
        except InputError as error:
            table.problems.append(f"{table.source}: {error}")
            continue
        rate = catch.by_year.reindex(effort.by_year.index) / effort.by_year
        rate = rate.where(effort.by_year > 0, 0).fillna(0)
        origin = f"catch over effort, with the catch {catch.name}"
        found.append(replace(effort, by_year=rate, origin=origin))
    return found


def _index_columns(table: Columns) -> list[Column]:
    named = table.having(Role.INDEX)
    if not named and not table.having(Role.EFFORT):
        named = [column for column in table.having(Role.UNKNOWN) if column.has(headers.VALUES)]
    columns = []
    for column in named:
        described = [other for other in named if _describes(column, other)]
        if described:
            table.set_aside(column, f"it seems to describe {described[0].name!r}")
        elif not table.filled(column):
            table.set_aside(column, "it is empty")
        else:
            columns.append(column)
    return columns


def _describes(column: Column, other: Column) -> bool:
    more = set(column.words) - set(other.words)
    return set(other.words) < set(column.words) and more <= _MAY_DESCRIBE


def _unnamed_indices(table: Columns, notes: list[str]) -> list[Column]:
    """In a file given as an index, the columns may be named only for their surveys."""
    if table.having(Role.CATCH) or table.having(Role.EFFORT):
        return []
    columns = []
    for column in table.having(Role.UNKNOWN):
        is_an_age = all(word.isdecimal() or word == "x" for word in column.words)
        if table.filled(column) and not is_an_age and "age" not in column.words:
            columns.append(column)
    if len(columns) > 1:
        names = some_of([repr(column.name) for column in columns])
        notes.append(doubt(f"no column of {table.source} is called index, so each is: {names}."))
    return columns


def _series_in(table: Columns, columns: list[Column], notes: list[str]) -> list[Index]:
    found = []
    for column in columns:
        values = _with_timing(table, column, table.values(column, code=0))
        labels = labels_for(table, values)
        unsure = [label.name for label in labels if not label.has(headers.SERIES)]
        if unsure and not has_repeats(values):
            notes.append(
                doubt(
                    f"column {unsure[0]!r} of {table.source} is taken to tell series apart, each "
                    "with its own q. If it does not, remove it."
                )
            )
        for names, members in grouped(table, values, labels).items():
            by_year = one_a_year(table, members, column)
            needs_its_column = len(columns) > 1 or not labels
            words = column.words + tuple(word for name in names for word in label_words(name))
            found.append(
                Index(
                    name=" ".join([column.name, *names] if needs_its_column else names),
                    source=table.source,
                    words=words,
                    by_year=pd.Series({year: value.amount for year, value in by_year.items()}),
                    timing=pd.Series({year: value.timing for year, value in by_year.items()}),
                )
            )
    return found


def _with_timing(table: Columns, column: Column, values: list[Value]) -> list[Value]:
    """The values, each at the time that a column of timings gives it, if there is one."""
    candidates = [other for other in table.closest(Role.TIMING, column) if table.filled(other)]
    timings = table.only(candidates, f"the timing of {column.name!r}")
    if timings is None:
        return values
    return [value._replace(timing=_timing(table, timings, value)) for value in values]


def _timing(table: Columns, timings: Column, value: Value) -> float:
    where = table.where(value.row, timings)
    is_needless = value.timing > 0 or value.amount == 0
    if is_needless and text.is_missing(table.cell(value.row, timings)):
        return value.timing
    given = table.number(value.row, timings, "Give the time of year of each index value.")
    if given is None:
        return value.timing

    for name, count in headers.PARTS_OF_A_YEAR.items():
        if name in timings.words:
            if given not in range(1, count + 1):
                table.problems.append(f"{where}: give a whole {name}, from 1 to {count}.")
            return value.timing or (given - 0.5) / count  # the middle of it
    if given > 1:
        table.problems.append(
            f"{where}: {given:g} is above 1. Give the share of the year gone, or name the column "
            "month or quarter."
        )
    elif value.timing and abs(given - value.timing) > 0.01:
        table.problems.append(
            f"{where}: {given:g} is not the fraction of this row's year. Make the years whole, or "
            "remove this column."
        )
    return given
