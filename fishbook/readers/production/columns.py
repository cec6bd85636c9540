"""A table of catches or indices: what each column is for, and its values by year."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.grids import Cell, Row
from fishbook.readers.notes import some_of
from fishbook.readers.production import headers
from fishbook.readers.production.headers import Role, Words
from fishbook.readers.table import Table

LAST_YEAR = 9999
#: Why a column is unused, if nothing comes to read it.
_IF_UNREAD = {
    Role.YEAR: "nothing that is read takes its year from it",
    Role.TIMING: "no index that is read takes its time from it",
    Role.LABEL: "it holds labels that tell no series or fleets apart",
    Role.CATCH: "the catches come from the first table",
    Role.INDEX: "--index replaces it; to fit it as well, give this file as an --index too",
    Role.EFFORT: "there is an index",
    Role.STATISTIC: "a CV, a limit, a share or the like is not fitted",
}


@dataclass(frozen=True)
class Column:
    """A column, and what it is for."""

    position: int
    name: str
    words: Words
    role: Role

    def has(self, words: frozenset[str] | set[str]) -> bool:
        """Whether any of these words is in its name."""
        return not words.isdisjoint(self.words)


class Value(NamedTuple):
    """A number that a row gives, and its date."""

    row: Row
    amount: float
    year: int
    timing: float  # the share of that year gone


class Columns:
    """Reads a table by its columns. What is wrong goes into `problems`, and the reading goes on."""

    def __init__(self, table: Table, problems: list[str]) -> None:
        self.table = table
        self.source = table.source
        self.problems = problems
        _, names = table.header
        named = [_named(position, name) for position, name in enumerate(names)]
        self.all = [replace(column, role=self._role(column, named)) for column in named]
        for column in self.all:
            table.columns[str(column.position)] = column.position
            if column.role in _IF_UNREAD:
                self.set_aside(column, _IF_UNREAD[column.role])
        self._require_one_stock()

    def having(self, role: Role) -> list[Column]:
        """The columns with this role."""
        return [column for column in self.all if column.role is role]

    def set_aside(self, column: Column, reason: str) -> None:
        """Say why a column is not used."""
        self.table.set_aside(column.position, reason)

    def where(self, row: Row, column: Column) -> str:
        """The file, row and column of a cell, for a message."""
        return self.table.where(row, str(column.position))

    def lacks(self, what: str, remedy: str) -> None:
        """Record that a column is missing."""
        line, _ = self.table.header
        names = some_of([column.name for column in self.all if column.name], most=30)
        self.problems.append(
            f"{self.source}, row {line}: there is no column {what}. The header has: {names}. "
            f"{remedy}"
        )

    # What a column's cells say of its role. To look at them is not yet to use them.

    def filled(self, column: Column) -> list[Cell]:
        """A column's cells, less the blanks."""
        cells = (cells[column.position] for _, cells in self.table.rows)
        return [cell for cell in cells if not text.is_missing(cell)]

    def _role(self, column: Column, named: list[Column]) -> Role:
        """The role that a column's name gives it, unless its cells show another."""
        cells = self.filled(column)
        numbers = self._numbers_among(cells)
        is_text = bool(cells) and not any(map(text.is_number, cells))
        if is_text and column.role not in (Role.YEAR, Role.STATISTIC):
            is_faulty_amount = column.role is Role.CATCH and not column.has({"type", "category"})
            return column.role if is_faulty_amount else Role.LABEL
        if column.role is Role.YEAR and numbers and max(numbers) <= 1:
            return Role.TIMING
        if _holds_codes(column, numbers, named):
            return Role.LABEL
        return column.role

    def _numbers_among(self, cells: list[Cell]) -> list[float]:
        numbers = []
        for cell in cells:
            try:
                numbers.append(text.number(cell, self.table.mark, ""))
            except InputError:
                continue
        return numbers

    def _require_one_stock(self) -> None:
        for column in self.having(Role.LABEL):
            names = list(dict.fromkeys(map(as_label, self.filled(column))))
            if len(names) > 1 and column.has(headers.STOCKS):
                self.problems.append(
                    f"{self.source}: column {column.name!r} has {some_of(names)}, but a production "
                    "model takes one stock, as a whole and by weight. Keep the rows of one, or add "
                    "them up and remove the column."
                )

    # Reading cells

    def cell(self, row: Row, column: Column) -> Cell:
        """A cell as it stands. Its column now counts as read."""
        return self.table.cell(row, str(column.position))

    def number(self, row: Row, column: Column, remedy: str = "Correct it.") -> float | None:
        """A cell's number; or None, and a problem is recorded."""
        try:
            return self.table.number(row, str(column.position))
        except InputError as error:
            self.problems.append(f"{error} {remedy}")
            return None

    def values(self, column: Column, *, code: float = math.nan) -> list[Value]:
        """A column's numbers, with their dates. A code for a blank, such as -99, is `code`."""
        dates = self.dates_of(column)
        if dates is None:
            return []
        found = []
        for row in self.table.rows:
            amount = self._amount(row, column, code)
            if math.isnan(amount):
                continue
            date = self._date(row, dates)
            if date is not None:
                found.append(Value(row, amount, year=int(date), timing=round(date % 1, 6)))
        return found

    def _amount(self, row: Row, column: Column, code: float) -> float:
        cell = self.cell(row, column)
        if text.is_missing(cell):
            return math.nan
        if text.is_missing_code(cell):
            return code
        amount = self.number(row, column)
        # The table will be refused. A stand-in keeps its year from being reported as missing too.
        return 1.0 if amount is None else amount

    def _date(self, row: Row, dates: Column) -> float | None:
        date = self.number(row, dates, "Give the year, or remove the row.")
        if date is not None and date > LAST_YEAR:
            self.problems.append(f"{self.where(row, dates)}: give a year, below 10,000.")
            return None
        return date

    # Which columns go with a column of values

    def dates_of(self, column: Column) -> Column | None:
        """The column with the years of these values: `timeI2` for `obsI2`, or else `year`."""
        candidates = self.closest(Role.YEAR, column)
        if len(candidates) > 1:  # an index has more use for a time than a year, and a catch less
            word = "year" if column.role is Role.CATCH else "time"
            candidates = [other for other in candidates if word in other.words] or candidates
        if not candidates:
            self.lacks("year", "Name the column of years 'year'.")
        return self.only(candidates, "the year")

    def closest(self, role: Role, column: Column) -> list[Column]:
        """The columns of this role whose names best match this one's, or else match no other's."""
        candidates = self.having(role)
        matching = [other for other in candidates if _subject(other) <= set(column.words)]
        if matching:
            most_words = max(len(_subject(other)) for other in matching)
            return [other for other in matching if len(_subject(other)) == most_words]
        rivals = self.having(column.role)
        return [
            other
            for other in candidates
            if not any(_subject(other) <= set(rival.words) for rival in rivals)
        ]

    def only(self, candidates: list[Column], what: str) -> Column | None:
        """The one column that there should be. If there are more, a problem is recorded."""
        if len(candidates) > 1:
            first, second, *_ = candidates
            self.problems.append(
                f"{self.source}: columns {first.name!r} and {second.name!r} could both be {what}. "
                "Remove or rename one."
            )
        return candidates[0] if candidates else None


def _named(position: int, name: Cell) -> Column:
    words = headers.words_in(name)
    return Column(position, as_label(name), words, headers.role_of(words))


def _subject(column: Column) -> set[str]:
    """What a column of dates or timings is about: `timing_trawl` is about the trawl."""
    return set(column.words) - {"timing", *headers.DATES, *headers.PARTS_OF_A_YEAR}


def _holds_codes(column: Column, numbers: list[float], header: list[Column]) -> bool:
    """Whether a column called index or survey only numbers the rows, or numbers a few series."""
    if column.words not in (("index",), ("survey",)) or any(number % 1 for number in numbers):
        return False
    others = [other for other in header if other is not column]
    has_values = any(other.has(headers.VALUES) for other in others)
    has_an_index = any(other.role is Role.INDEX for other in others)

    steps = {later - earlier for earlier, later in pairwise(numbers)}
    if steps == {1}:
        return has_values or has_an_index
    are_few = len(set(numbers)) <= len(numbers) / 4
    return are_few and (has_values or (has_an_index and column.words == ("survey",)))


def as_label(cell: Cell) -> str:
    """A cell as a name: `2`, and not `2.0`."""
    return cell[:60] if isinstance(cell, str) else f"{cell:g}"
