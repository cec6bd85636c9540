"""Step 2, read: have the module for a source's format turn it into a table for each quantity."""

from pathlib import Path

from analysis.errors import InputError
from fishbook.readers import kinds, reports, text
from fishbook.readers.file_sets import read_folder
from fishbook.readers.find import Form, Source, find
from fishbook.readers.find import find_report as find_report
from fishbook.readers.find import is_folder_set as is_folder_set
from fishbook.readers.formats import (
    age_columns,
    age_table,
    long_table,
    lowestoft,
    mfdp,
    sen,
    workbook,
)
from fishbook.readers.grids import Grid, read_grids, unread
from fishbook.readers.table import tidy
from fishbook.readers.table_set import TableSet

#: A row that names this many quantities is surely the header of a table at age.
_SURE_HEADER = 5


def read(source: Source, *, yearly: bool = True) -> TableSet:
    """The tables of a set or a file. In a table at age, `yearly` ages must rise by 1."""
    if source.form is Form.REPORT:
        raise InputError(
            f"{source.path} is a Stock Synthesis or ASAP report. It gives reference points and a "
            "history of totals, but no yearly tables."
        )
    if source.form is Form.SET:
        return read_folder(source.path).tables
    return _read_one_file(source.path, yearly=yearly)


def _read_one_file(path: Path, *, yearly: bool) -> TableSet:
    """Try each format in turn, the most distinctive first."""
    lines = lowestoft.lines_if_any(path)
    if lines and sen.is_sen(path, lines):
        return sen.read(path, lines)
    kinds.refuse_by_kind(path)

    grids = read_grids(path)
    tables = _read_grids(path, grids, yearly=yearly)
    tables.notes += unread(grids)
    return tables


def _read_grids(path: Path, grids: list[Grid], *, yearly: bool) -> TableSet:
    tables = long_table.read(grids)
    if tables:
        return tables
    if _is_surely_at_age(grids):
        return _read_at_age(path, grids, yearly=yearly)
    tables = workbook.read(grids)
    if tables:
        return tables
    try:
        return _read_at_age(path, grids, yearly=yearly)
    except InputError:
        kinds.refuse_by_header(grids)  # a better message, if it is a table of a known kind
        raise


def _is_surely_at_age(grids: list[Grid]) -> bool:
    top_rows = (cells for grid in grids for _, cells in grid.head)
    return any(age_columns.score(cells) >= _SURE_HEADER for cells in top_rows)


def _read_at_age(path: Path, grids: list[Grid], *, yearly: bool) -> TableSet:
    table = age_table.find(grids)
    return mfdp.read(path, table) or age_table.read(path, tidy(table), yearly=yearly)


def read_tables(path: Path, *, yearly: bool = True) -> TableSet:
    """Find what `path` leads to, and read it."""
    return read(find(path), yearly=yearly)


def files_behind(path: Path) -> list[Path]:
    """Every file that reading `path` can depend on, for its result or for its notes."""
    source = find(path)
    if source.form is Form.SET:
        return read_folder(source.path).files_behind
    return [source.path]


def read_input(path: Path) -> bytes:
    """One of those files, within the size limit of its kind."""
    limit = reports.MAX_BYTES if reports.is_report(path) else text.MAX_BYTES
    return text.read_bytes(path, limit)
