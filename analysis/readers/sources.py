"""Tell which format a path is in, and have its module read it."""

from pathlib import Path

from analysis.errors import InputError
from analysis.readers import kinds, reports, text
from analysis.readers.file_sets import is_index, listing, read_folder
from analysis.readers.formats import age_table, long_table, lowestoft, mfdp, sen, workbook
from analysis.readers.grids import read_grids
from analysis.readers.quantities import NAMED
from analysis.readers.table import key, tidy
from analysis.readers.table_set import TableSet


def is_folder_set(path: Path) -> bool:
    """Whether this is a folder, or the index of one."""
    return path.is_dir() or is_index(path)


def find_report(path: Path) -> Path | None:
    """The report at `path`, or the one in a run's folder that has no table of F beside it."""
    if not path.is_dir():
        return path if reports.is_report(path) else None
    files = listing(path)
    found = [p for p in files if p.name.lower() == "report.sso" or p.suffix.lower() == ".rdat"]
    if not found or any(NAMED.get(key(p.stem)) == "fishing_mortality" for p in files):
        return None
    if len(found) > 1:
        raise InputError(f"{found[0]} and {found[1]} are both reports. Name the one to use.")
    return found[0]


def files_behind(path: Path) -> list[Path]:
    """Every file that reading `path` can depend on, for its result or for its notes."""
    if report := find_report(path):
        return [report]
    return read_folder(path)[1] if is_folder_set(path) else [path]


def read_input(path: Path) -> bytes:
    """One of those files, within the size limit of its kind."""
    return text.read_bytes(path, reports.MAX_BYTES if reports.is_report(path) else None)


def read_tables(path: Path, *, yearly: bool = True) -> TableSet:
    """The tables in any format. In a table at age, `yearly` ages must rise by 1."""
    if report := find_report(path):
        raise InputError(
            f"{report} is a Stock Synthesis or ASAP report. It gives reference points and a "
            "history of totals, but no yearly tables."
        )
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
