"""The tables of a production model: a catch for each year, and one or more indices of biomass."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from analysis.errors import InputError
from fishbook.readers.grids import Cell, Grid, read_grids
from fishbook.readers.notes import Kind, Note, kind_of
from fishbook.readers.problems import all_at_once
from fishbook.readers.production.catches import parts_in, whole_catch
from fishbook.readers.production.columns import Columns
from fishbook.readers.production.headers import Role, role_of, words_in
from fishbook.readers.production.indices import Index, from_effort, indices_in
from fishbook.readers.production.totals import Part, listed_years
from fishbook.readers.series import Observations
from fishbook.readers.table import locate, tidy
from fishbook.readers.years import span

#: No file, one, or several.
Files = str | Path | Sequence[str | Path] | None


@dataclass(frozen=True)
class CatchAndIndices:
    """What a production model is fitted to.

    `index` and `timing` have a column for each series. Their rows are the years of `catch` and the
    year after, and they are NaN where a series has no value.
    """

    catch: pd.Series
    index: pd.DataFrame
    timing: pd.DataFrame  # the share of the year gone
    notes: list[str]


def as_paths(files: Files) -> list[Path]:
    """A list of paths, from none, one or several."""
    if not files:
        return []
    if isinstance(files, str | Path):
        return [Path(files)]
    return [Path(file) for file in files]


def read_catch_and_index(path: str | Path, index_file: Files = None) -> Observations:
    """Columns `year`, `catch` and `index`, which is NaN in a year without one.

    This is `read_catch_and_indices` as one table. A further series has a column `index_NAME`. A
    series that is not taken at the start of the year has a `timing` or `timing_NAME` too.

    >>> from analysis.locations import EXAMPLES
    >>> read_catch_and_index(EXAMPLES / "swordfish_index_simulated.csv").shape
    (30, 3)
    """
    found = read_catch_and_indices(path, index_file)
    columns = {"catch": found.catch}
    for name in found.index:
        suffix = "" if name == found.index.columns[0] else f"_{name}"
        columns[f"index{suffix}"] = found.index[name]
        if found.timing[name].max() > 0:
            columns[f"timing{suffix}"] = found.timing[name]
    frame = pd.DataFrame(columns).dropna(how="all").reset_index(names="year")
    return Observations.of(frame, found.notes)


def read_catch_and_indices(
    path: str | Path, index_file: Files = None, *, timing: float | None = None
) -> CatchAndIndices:
    """The whole catch in the table at `path`, and each index series.

    The indices are those of `index_file`, or else those of the table, or else its catch over its
    effort. `timing` is the share of the year gone at every index, and replaces the files' own.
    """
    if timing is not None and not 0 <= timing <= 1:
        raise InputError(
            f"The index's timing is a share of the year, from 0 to 1, but is {timing:g}.",
            field="index_timing",
        )
    tables = _Tables()
    catch_table = tables.open(Path(path), Role.CATCH)
    parts = parts_in(catch_table)
    catch = whole_catch(catch_table, parts)

    doubts: list[str] = []
    indices: list[Index] = []
    for table in _index_tables(tables, Path(path), as_paths(index_file)):
        is_apart = table is not catch_table
        found = indices_in(table, doubts, is_index_file=is_apart)
        has_effort = not is_apart and bool(table.having(Role.EFFORT))
        if not found and has_effort and catch is not None:
            found = from_effort(table, parts, catch, doubts)
        if not (found or has_effort or table.having(Role.INDEX)):
            table.lacks("index", _ADD_AN_INDEX if not is_apart else "Name its values 'index'.")
        indices += found
    if tables.problems or catch is None:
        raise all_at_once(map(InputError, tables.problems))

    read = f"Read {catch.by_year.size} years of catch from {catch_table.source}: {catch.name}."
    notes = [Note(read, Kind.READ, "stock_file"), *catch.notes]
    index, timings = _on_the_years_of(catch, _named_apart(indices), timing, notes)
    return CatchAndIndices(catch.by_year, index, timings, [*notes, *doubts, *tables.account()])


_ADD_AN_INDEX = "Name one index, cpue or effort, or give a file of it with --index."


class _Tables:
    """The tables that have been opened. One that serves twice has one account of its columns."""

    def __init__(self) -> None:
        self.problems: list[str] = []
        self._files: dict[Path, list[Grid]] = {}
        self._tables: dict[str, Columns] = {}

    def grids(self, path: Path) -> list[Grid]:
        if path.resolve() not in self._files:
            self._files[path.resolve()] = read_grids(path)
        return self._files[path.resolve()]

    def open(self, path: Path, wanted: Role) -> Columns:
        """The file's table, or in a workbook the sheet, that best has years and what is wanted."""

        def score(cells: list[Cell]) -> int:
            roles = {role_of(words_in(cell)) for cell in cells}
            known = roles & {Role.YEAR, Role.CATCH, Role.INDEX, Role.EFFORT}
            return len(known) + len(roles & {Role.YEAR, wanted})  # those two count double

        grids = self.grids(path)
        tallies = {grid: dict(grid.tallies) for grid in grids}
        table = locate(grids, score, f"year, {wanted.name.lower()}")
        if table.source in self._tables:
            for grid in grids:  # to locate a table starts its account afresh
                grid.tallies = tallies[grid]
        else:
            self._tables[table.source] = Columns(tidy(table), self.problems)
        return self._tables[table.source]

    def account(self) -> list[str]:
        notes = (note for columns in self._tables.values() for note in columns.table.account())
        return list(dict.fromkeys(notes))  # two sheets of a workbook give the same account


def _index_tables(tables: _Tables, catch_path: Path, index_paths: list[Path]) -> list[Columns]:
    """The tables to take indices from. With no file named, a workbook may have a sheet of them."""
    if not index_paths:
        own = tables.open(catch_path, Role.CATCH)
        has_index = own.having(Role.INDEX) or own.having(Role.EFFORT)
        return [own if has_index else tables.open(catch_path, Role.INDEX)]
    found: list[Columns] = []
    for path in index_paths:
        try:
            table = tables.open(path, Role.INDEX)
        except InputError as error:
            tables.problems.append(str(error))
            continue
        if table in found:
            tables.problems.append(f"{path} is given twice as an index. Give it once.")
        else:
            found.append(table)
    return found


def _named_apart(indices: list[Index]) -> list[Index]:
    """Series of the same name take their file's name as well, and failing that a number."""
    uses = Counter(index.name for index in indices)
    taken: set[str] = set()
    named = []
    for number, index in enumerate(indices, start=1):
        name = index.name if uses[index.name] == 1 else f"{Path(index.source).stem} {index.name}"
        if name in taken:
            name += f" ({number})"
        taken.add(name)
        named.append(replace(index, name=name))
    return named


def _on_the_years_of(
    catch: Part, indices: list[Index], timing: float | None, notes: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The values that can be fitted, and their timings. `notes` gains what became of each."""
    first, last = catch.by_year.index[[0, -1]]
    values = {}
    timings = {}
    for index in indices:
        when = index.timing if timing is None else pd.Series(timing, index.timing.index)
        usable = _usable(index, when, first, last, notes)
        if usable.size < 2 and len(indices) > 1:
            sentence = (
                f"{index.name!r} is left out: it needs two values, since one only sets its q."
            )
            notes.append(Note(sentence, Kind.UNUSED, "index_file"))
            continue
        values[index.name] = usable
        timings[index.name] = when[usable.index]
        if usable.size:
            notes.append(_what_was_read(index, timings[index.name], is_given=timing is not None))
    if not any(series.size for series in values.values()):
        lack = f"No index can be fitted in the years of the catches, {span([first, last])}."
        reasons = [note for note in notes if kind_of(note) is Kind.UNUSED]
        raise InputError(" ".join([lack, *reasons, "Give index values in those years."]))
    years = range(first, last + 2)
    return pd.DataFrame(values, years), pd.DataFrame(timings, years)


def _usable(index: Index, when: pd.Series, first: int, last: int, notes: list[str]) -> pd.Series:
    """An index, less the values for which there is no biomass or no logarithm."""
    years = index.by_year.index
    reasons = {
        "it is zero, or a code for a blank": index.by_year == 0,
        "it comes before the catches": years < first,
        f"it is past the catches, which reach the start of {last + 1}": years + when > last + 1,
    }
    usable = pd.Series(True, years)
    for reason, applies in reasons.items():
        left_out = years[usable & applies]
        if len(left_out):
            sentence = f"{index.name!r} is left out where {reason}: {listed_years(left_out)}."
            notes.append(Note(sentence, Kind.UNUSED, "index_file"))
        usable &= ~applies
    return index.by_year[usable]


def _what_was_read(index: Index, when: pd.Series, *, is_given: bool) -> Note:
    if when.max() == 0:
        time_of_year = "at the start of each year"
    elif when.min() == when.max():
        time_of_year = f"{when.max():.3g} of the way through each year"
    else:
        time_of_year = f"from {when.min():.3g} to {when.max():.3g} of the way through its years"
    sentence = (
        f"Read the index {index.name!r} from {index.source}: {when.size} values in "
        f"{span(when.index.tolist())}, {time_of_year}."
    )
    if is_given and index.timing.any():
        sentence += " That is as given, in place of the file's own timing."
    if index.origin:
        sentence += f" It is {index.origin}."
    return Note(sentence, Kind.READ, "index_file")
