"""Rows of cells from a text table or an xlsx workbook, before anything is known of their use."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.notes import Kind, Note

MAX_ROWS = 100_000
MAX_CELLS = 5_000_000
MAX_COLUMNS = 2_500
#: The header must be among this many rows that are not empty.
HEADER_DEPTH = 50

Cell = str | float
Row = tuple[int, list[Cell]]  # the row's number in the file, and its cells
Candidate = tuple[str, str | None, Iterator[Row]]  # sheet's name, default decimal mark, rows


@dataclass
class Tally:
    """The columns under one header, and which of them have been accounted for."""

    names: list[Cell]
    used: set[int] = field(default_factory=set)
    reasons: dict[int, str] = field(default_factory=dict)  # why a column was set aside


class Grid:
    """One sheet of a workbook, or a text file split at one separator. Only `head` is read ahead."""

    def __init__(self, path: Path, sheet: str, mark: str | None, rows: Iterator[Row]) -> None:
        self.path = path
        self.sheet = sheet
        self.mark = mark
        self._rest = rows
        self.source = f"{path} (sheet {sheet!r})" if sheet else str(path)
        self.one_of_several = False
        self.is_accounted_for = False  # as one table of a set, which has its own account
        self.tallies: dict[int, Tally] = {}  # for each header that was found here, by its row
        self.head = list(islice(rows, HEADER_DEPTH))
        if any(len(cells) > MAX_COLUMNS for _, cells in self.head):
            raise InputError(f"{self.source} has more columns than the limit of {MAX_COLUMNS:,}.")

    @cached_property
    def rows(self) -> list[Row]:
        """Every row that is not empty, or enough of them to show that the limit is passed."""
        return [*self.head, *islice(self._rest, MAX_ROWS + 1)]

    def apart(self) -> "Grid":
        """A copy with its own tallies, for a format that may turn out not to be this sheet's."""
        twin = copy(self)
        twin.rows = self.rows
        twin.tallies = {}
        return twin

    def tally(self, header: Row) -> Tally:
        """Start to keep account of the columns under a header."""
        line, names = header
        self.tallies[line] = Tally(names)
        return self.tallies[line]


def unread(grids: list[Grid]) -> list[str]:
    """A note on each sheet and column of a file that nothing has read.

    No format has to say what it leaves out. A column counts as read once a cell of it has been
    asked for, and this names the rest.
    """
    notes: list[str] = []
    for grid in grids:
        tallies = grid.tallies.values()
        columns = dict.fromkeys(name for tally in tallies for name in _unread_columns(tally))
        if columns:
            sentence = f"{grid.source}: these columns are not used: {', '.join(columns)}."
            notes.append(Note(sentence, Kind.UNUSED))
    sheets = [repr(grid.sheet) for grid in grids if _is_unread_sheet(grid)]
    if sheets:
        sentence = f"{grids[0].path}: these sheets are not used: {', '.join(sheets)}."
        notes.append(Note(sentence, Kind.UNUSED))
    return notes


def _is_unread_sheet(grid: Grid) -> bool:
    return bool(grid.sheet) and not grid.tallies and not grid.is_accounted_for


def _unread_columns(tally: Tally) -> Iterator[str]:
    for column, name in enumerate(tally.names):
        if column not in tally.used:
            label = f"{name!r:.60}" if name != "" else f"column {column + 1}"
            reason = tally.reasons.get(column, "its name is not one that is read here")
            yield f"{label} ({reason if name != '' else 'it has no name'})"


def read_grids(path: Path) -> list[Grid]:
    """Each visible sheet, or each way to split the text."""
    data = text.read_bytes(path)
    is_workbook = data.startswith(b"PK\x03\x04")  # as every zip archive starts
    candidates = _sheets(data, path) if is_workbook else _separations(data, path)
    grids = [Grid(path, *candidate) for candidate in candidates]
    grids = [grid for grid in grids if grid.head]
    if not grids:
        raise InputError(f"{path} is empty.")
    for grid in grids:
        grid.one_of_several = bool(grid.sheet) and len(grids) > 1
    return grids


def _filled(rows: Iterable[tuple[int, Iterable[Cell]]]) -> Iterator[Row]:
    for line, row in rows:
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in row]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield line, cells


def _separations(data: bytes, path: Path) -> Iterator[Candidate]:
    content = text.plain(text.decode(data, path))

    def split(separator: str) -> Iterator[tuple[int, list[str]]]:
        lines = io.StringIO(content.replace("\t", " ") if separator == " " else content)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        try:
            for cells in reader:
                yield reader.line_num, cells
        except csv.Error as error:
            raise InputError(f"{path}, row {reader.line_num}: {error}.") from None

    # Only a comma-separated file tells by its form which decimal mark it uses.
    for separator in ",;\t| ":
        yield "", "." if separator == "," else None, _filled(split(separator))


def _sheets(data: bytes, path: Path) -> Iterator[Candidate]:
    from openpyxl import load_workbook

    def unreadable(error: Exception) -> InputError:
        return InputError(f"{path} cannot be read as an xlsx workbook: {error}")

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size > text.MAX_BYTES:
            raise ValueError(f"it unpacks past the limit of {text.MAX_BYTES // 10**6} MB.")
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            # data_only gives the value that the spreadsheet last saved for each formula.
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except Exception as error:  # a damaged workbook fails in many ways
        raise unreadable(error) from None

    def cells(name: str) -> Iterator[tuple[int, list[Cell]]]:
        sheet = book[name]
        count = 0
        sheet.reset_dimensions()
        try:
            for line, row in enumerate(sheet.iter_rows(values_only=True), start=1):
                count += len(row) + 1  # so that empty rows count too
                if count > MAX_CELLS:
                    raise ValueError(f"it has more cells than the limit of {MAX_CELLS:,}.")
                yield line, [_workbook_cell(value) for value in row]
        except Exception as error:
            raise unreadable(error) from None

    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            yield sheet.title, None, _filled(cells(sheet.title))


def _workbook_cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else text.plain(str(value))
