"""Tell which format a path is in, and have its module read it."""

from pathlib import Path

from analysis.errors import InputError
from analysis.readers import kinds
from analysis.readers.file_sets import is_index, read_folder
from analysis.readers.formats import age_table, long_table, lowestoft, mfdp, sen, workbook
from analysis.readers.grids import read_grids
from analysis.readers.table import tidy
from analysis.readers.table_set import TableSet


def is_folder_set(path: Path) -> bool:
    """Whether this is a folder, or the index of one."""
    return path.is_dir() or is_index(path)


def read_tables(path: Path, *, yearly: bool = True) -> TableSet:
    """The tables in any format. In a table at age, `yearly` ages must rise by 1."""
    if is_folder_set(path):
        return read_folder(path)[0]
    if (lines := lowestoft.lines_if_any(path)) and sen.is_sen(path, lines):
        return sen.read(path, lines)
    kinds.refuse_by_kind(path)
    grids = read_grids(path)
    if found := long_table.read(grids):
        return found
    is_at_age = any(age_table.score(cells) >= 5 for grid in grids for _, cells in grid.head)
    if not is_at_age and (found := workbook.read(grids)):
        return found
    try:
        table = age_table.find(grids)
        return mfdp.read(path, table) or age_table.read(path, tidy(table), yearly=yearly)
    except InputError:
        if not is_at_age:
            kinds.refuse_by_header(grids)
        raise
