"""Rows of cells from a text table or an xlsx workbook, before anything is known of their use."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from pathlib import Path

from analysis.errors import InputError
from analysis.readers import text

MAX_ROWS = 100_000
MAX_CELLS = 5_000_000
MAX_COLUMNS = 2_500
#: The header must be among this many rows that are not empty.
HEADER_DEPTH = 50

Cell = str | float
Row = tuple[int, list[Cell]]  # the row's number in the file, and its cells
Candidate = tuple[str, str | None, Iterator[Row]]  # sheet's name, default decimal mark, rows


class Grid:
    """One sheet of a workbook, or a text file split at one separator. Only `head` is read ahead."""

    def __init__(self, path: Path, sheet: str, mark: str | None, rows: Iterator[Row]) -> None:
        self.path, self.sheet, self.mark, self._rest = path, sheet, mark, rows
        self.source = f"{path} (sheet {sheet!r})" if sheet else str(path)
        self.one_of_several = False
        self.head = list(islice(rows, HEADER_DEPTH))
        if any(len(cells) > MAX_COLUMNS for _, cells in self.head):
            raise InputError(f"{self.source} has more columns than the limit of {MAX_COLUMNS:,}.")

    @cached_property
    def rows(self) -> list[Row]:
        """Every row that is not empty, or enough of them to show that the limit is passed."""
        return [*self.head, *islice(self._rest, MAX_ROWS + 1)]


def read_grids(path: Path) -> list[Grid]:
    """Each visible sheet, or each way to split the text."""
    data = text.read_bytes(path)
    candidates = (_sheets if data.startswith(b"PK\x03\x04") else _separations)(data, path)
    if not (grids := [grid for parts in candidates if (grid := Grid(path, *parts)).head]):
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
        sheet, count = book[name], 0
        sheet.reset_dimensions()
        try:
            for line, row in enumerate(sheet.iter_rows(values_only=True), start=1):
                if (count := count + len(row) + 1) > MAX_CELLS:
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
