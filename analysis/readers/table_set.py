"""What every format gives: a table by year and age for each quantity."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from analysis.errors import InputError
from analysis.fishery.arrays import Array
from analysis.readers import text
from analysis.readers.grids import Cell, Row

MAX_YEARS = 2_000
#: The year of a table that names none. Its values hold in every year.
ANY_YEAR = -1


class BlankError(InputError):
    """A value that the answer needs is blank."""


@dataclass
class Yearly:
    """Cells by year and age. They become numbers on request, so a blank in an unused year is no
    obstacle."""

    path: Path
    ages: list
    rows: dict[int, Row]
    mark: str | None
    notes: list[str] = field(default_factory=list)
    part: str = ""  # the sheet, slot or column, in a file that holds several tables
    plus: bool = False  # whether the oldest age is written with a +
    title: str = ""
    place: Callable[[int, float], str] | None = None  # where the cell of a year and age stands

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
        if year not in self.rows or age not in self.ages:
            return f"{self.source}{f', year {year}' * self.dated}, age {age:g}"
        if self.place:
            return self.place(year, age)
        when = f" (year {year})" * self.dated
        return f"{self.source}, row {self.rows[year][0]}{when}, column for age {age:g}"

    def lacks_age(self, age: float) -> InputError:
        """The error for an age that the table should have."""
        return InputError(
            f"{self.source} covers ages {self.ages[0]:g}-{self.ages[-1]:g}, but the other tables "
            f"need age {age:g} too. Add that column, or remove it from the others."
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
        column = {age: i for i, age in enumerate(self.ages)}
        if not blanks and (absent := [age for age in ages if age not in column]):
            raise self.lacks_age(absent[0])

        def value(year: int, age: float) -> float:
            row = self.rows.get(year if self.dated else ANY_YEAR)
            if row is None and not blanks:
                raise InputError(f"{self.source} has no row for {year}.")
            cell = row[1][column[age]] if row and age in column else ""
            if blanks and (text.is_missing(cell) or (self.dated and text.is_missing_code(cell))):
                return np.nan
            return text.number(cell, self.mark, self.where(year, age), at_most=at_most)

        numbers = [[value(year, age) for age in ages] for year in years]
        return np.array(numbers, dtype=float).reshape(len(years), len(ages))


#: A quantity's table, or why it cannot be read. That is raised only if the table is needed.
Tables = dict[str, Yearly | InputError]


@dataclass
class TableSet:
    """The tables of a folder or file by quantity, and what else it says."""

    path: Path
    tables: Tables
    notes: list[str] = field(default_factory=list)
    files: dict[str, Path] = field(default_factory=dict)  # in a folder, each quantity's file
    unused: list[str] = field(default_factory=list)  # tables that were recognised and set aside
    surveys: list[Path] = field(default_factory=list)
    #: With several sexes or fleets, the tables of each (sex, fleet). `tables` is the first.
    parts: dict[tuple[str, str], Tables] = field(default_factory=dict)
    #: If each quantity is a column of one table, the note that says what was read.
    heading: str = ""
    is_forecast: bool = False  # the years are those of a forecast, from its interim year on
    fbar: tuple[float, float] | None = None  # the ages that the file names for its mean F
    recruits: tuple[float, ...] = ()  # the file's recruits for the years after the first


def from_cells(
    path: Path, part: str, mark: str | None, cells: dict[tuple[int, float], tuple[Cell, str]]
) -> Yearly:
    """A table from scattered cells: for each (year, age), the cell and where it stands."""
    years, ages = (sorted({label[i] for label in cells}) for i in (0, 1))
    text.check_age_count(len(ages), path)
    if len(years) > MAX_YEARS:
        raise InputError(f"{path} has more years than the limit of {MAX_YEARS:,}.")

    def found(year: int, age: float) -> tuple[Cell, str]:
        when = f", year {year}" * (year != ANY_YEAR)
        return cells.get((year, age)) or ("", f"{path} ({part}){when}, age {age:g}")

    rows = {int(y): (0, [found(int(y), age)[0] for age in ages]) for y in years}
    return Yearly(path, ages, rows, mark, part=part, place=lambda y, age: found(y, age)[1])
