"""What every format gives: a table by year and age for each quantity."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from analysis.errors import InputError
from analysis.fishery.arrays import Array
from fishbook.readers import text
from fishbook.readers.grids import Cell, Row

MAX_YEARS = 2_000
#: The year of a table that names none. Its values hold in every year.
ANY_YEAR = -1
#: A refusal describes this many faulty cells of a table, and counts the rest.
MOST_CELLS_NAMED = 10

#: A cell's year and age.
Label = tuple[int, float]


class TableError(InputError):
    """A fault in some `cells` of one `table`, or with none, in the table as a whole."""

    def __init__(
        self, message: str, table: "Yearly | None" = None, cells: Iterable[Label] = ()
    ) -> None:
        super().__init__(message)
        self.table = table
        self.cells = list(cells)


class BlankError(TableError):
    """A value that the answer needs is blank."""


class LackingError(InputError):
    """A set has no table of the `missing` quantities."""

    def __init__(self, message: str, missing: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.missing = list(missing)


class NoFishingMortalityError(LackingError):
    """The files hold catches, but no F. `kind` is `catch-at-age` or `catch-and-index`."""

    def __init__(self, message: str, kind: str = "catch-at-age") -> None:
        super().__init__(message)
        self.field = "stock_file"
        self.kind = kind


@dataclass
class Yearly:
    """Cells by year and age.

    They become numbers on request, so a blank in an unused year is no obstacle.
    """

    path: Path
    ages: list
    rows: dict[int, Row]
    mark: str | None
    notes: list[str] = field(default_factory=list)
    part: str = ""  # the sheet, slot or column, in a file that holds several tables
    plus: bool = False  # whether the oldest age is written with a +
    title: str = ""
    #: Where each (year, age) stands in the file, unless a row is a year and a column an age.
    places: dict[Label, str] | None = None
    units: str = ""  # the row of units under the header, if there is one

    @property
    def name(self) -> str:
        """What a note calls the table."""
        return self.part or self.path.name

    @property
    def source(self) -> str:
        """What an error calls the table."""
        return f"{self.path} ({self.part})" if self.part else str(self.path)

    @property
    def dated(self) -> bool:
        """Whether the table names its years."""
        return ANY_YEAR not in self.rows

    def where(self, year: int, age: float) -> str:
        """The file, row and column of a cell, for a message."""
        year = year if self.dated else ANY_YEAR
        if self.places and (year, age) in self.places:
            return self.places[year, age]
        if (
            self.places or year not in self.rows or age not in self._column_of
        ):  # there is no such cell
            when = f", year {year}" if self.dated else ""
            return f"{self.source}{when}, age {age:g}"
        line, _ = self.rows[year]
        when = f" (year {year})" if self.dated else ""
        return f"{self.source}, row {line}{when}, column for age {age:g}"

    def lacks_age(self, age: float) -> InputError:
        """The error for an age that the table should have."""
        return TableError(
            f"{self.source} covers ages {self.ages[0]:g}-{self.ages[-1]:g}, but the other tables "
            f"need age {age:g} too. Add that column, or remove it from the others.",
            self,
        )

    def values(
        self,
        years: Sequence[int],
        ages: Sequence[float],
        *,
        at_most: float | None = None,
        blanks: bool = False,
    ) -> Array:
        """The numbers for these years (rows) and ages (columns).

        With `blanks`, what is blank or absent is NaN and no error. In a table with years, so are
        the codes for a missing value: -1, -9, -99 and so on.
        """
        column_of = self._column_of
        absent = [age for age in ages if age not in column_of]
        if absent and not blanks:
            raise self.lacks_age(absent[0])

        numbers = np.full((len(years), len(ages)), np.nan)
        faults: dict[Label, str] = {}
        for i, year in enumerate(years):
            row = self.rows.get(year if self.dated else ANY_YEAR)
            if row is None:
                if blanks:
                    continue
                raise InputError(f"{self.source} has no row for {year}.")
            _, cells = row
            for j, age in enumerate(ages):
                cell = cells[column_of[age]] if age in column_of else ""
                if blanks and self._is_blank(cell):
                    continue
                where = self.where(year, age)
                try:
                    numbers[i, j] = text.number(cell, self.mark, where, at_most=at_most)
                except InputError as error:
                    faults[year, age] = str(error)
        if faults:
            raise TableError(_one_under_another(faults.values()), self, faults)
        return numbers

    @cached_property
    def _column_of(self) -> dict[float, int]:
        return {age: column for column, age in enumerate(self.ages)}

    def is_blank(self, year: int, age: float) -> bool:
        """Whether the table has this age, but no value for it in this year."""
        if age not in self._column_of:
            return False
        row = self.rows.get(year if self.dated else ANY_YEAR)
        return row is None or self._is_blank(row[1][self._column_of[age]])

    @cached_property
    def ages_never_given(self) -> list:
        """The ages that are blank in every year."""
        columns = zip(*(cells for _, cells in self.rows.values()), strict=True)
        return [
            age
            for age, cells in zip(self.ages, columns, strict=True)
            if all(map(self._is_blank, cells))
        ]

    def with_cells(self, labels: Iterable[Label], value: float) -> "Yearly":
        """A copy with this value in these cells."""
        rows = {year: (line, list(cells)) for year, (line, cells) in self.rows.items()}
        for year, age in labels:
            row_year = year if self.dated else ANY_YEAR
            if row_year not in rows:
                rows[row_year] = (0, [""] * len(self.ages))
            _, cells = rows[row_year]
            cells[self._column_of[age]] = value
        return replace(self, rows=rows)

    def _is_blank(self, cell: Cell) -> bool:
        return text.is_missing(cell) or (self.dated and text.is_missing_code(cell))


def _one_under_another(faults: Iterable[str]) -> str:
    """The faults of one table's cells, a line each."""
    lines = list(dict.fromkeys(faults))
    named = lines[:MOST_CELLS_NAMED]
    if len(lines) > len(named):
        named.append(f"{len(lines) - len(named):,} more cells of this table are faulty.")
    return "\n   ".join(named)


#: A quantity's table, or why it cannot be read. That is raised only if the table is needed.
Tables = dict[str, Yearly | InputError]


class Part(NamedTuple):
    """One sex, as one fleet fishes it. A name is empty if the file does not tell them apart."""

    sex: str = ""
    fleet: str = ""


@dataclass
class TableSet:
    """The tables of a folder or file by quantity, and what else it says."""

    path: Path
    tables: Tables
    notes: list[str] = field(default_factory=list)
    files: dict[str, Path] = field(default_factory=dict)  # in a folder, each quantity's file
    unused: list[str] = field(default_factory=list)  # each table set aside, with the reason
    surveys: list[Path] = field(default_factory=list)
    #: With several sexes or fleets, the tables of each (sex, fleet). `tables` is the first.
    parts: dict[Part, Tables] = field(default_factory=dict)
    #: If each quantity is a column of one table, the note that says what was read.
    heading: str = ""
    is_forecast: bool = False  # the years are those of a forecast, from its interim year on
    fbar: tuple[float, float] | None = None  # the ages that the file names for its mean F
    recruits: tuple[float, ...] = ()  # the file's recruits for the years after the first
    others: dict[str, str] = field(default_factory=dict)  # why each other file is no table of it
    faults: list[InputError] = field(default_factory=list)  # files that cannot be told apart


#: For each (year, age), a cell and the words that say where it stands.
PlacedCells = dict[Label, tuple[Cell, str]]


def from_cells(path: Path, part: str, mark: str | None, cells: PlacedCells) -> Yearly:
    """A table from scattered cells. A year and age that has none is blank."""
    years = sorted({year for year, _ in cells})
    ages = sorted({age for _, age in cells})
    text.check_age_count(len(ages), path)
    if len(years) > MAX_YEARS:
        raise InputError(f"{path} has more years than the limit of {MAX_YEARS:,}.")

    rows: dict[int, Row] = {}
    for year in years:
        values = [cells[year, age][0] if (year, age) in cells else "" for age in ages]
        rows[int(year)] = (0, values)  # they come from no one row of the file
    places = {label: place for label, (_, place) in cells.items()}
    return Yearly(path, ages, rows, mark, part=part, places=places)
