"""A workbook with a sheet for each quantity."""

from analysis.errors import InputError
from analysis.readers import identity
from analysis.readers.formats import taf
from analysis.readers.grids import Grid
from analysis.readers.quantities import QUANTITIES
from analysis.readers.table_set import TableSet, Yearly


def _entry(grid: Grid) -> identity.Entry:
    table: Yearly | InputError
    try:
        table = taf.from_grids([grid])
    except InputError as error:
        table = error
    title = table.title if isinstance(table, Yearly) else ""
    return identity.Entry(grid.path, f"sheet {grid.sheet!r}", grid.sheet, table, title)


def read(grids: list[Grid]) -> TableSet | None:
    """The set, if the sheets' names or titles point to at least three quantities."""
    if not grids[0].sheet or len(grids) < 3:
        return None
    entries = [_entry(grid) for grid in grids]
    identity.read_signs(entries)
    if len({sign.says[0] for entry in entries for sign in entry.signs} & set(QUANTITIES)) < 3:
        return None
    chosen, unused = identity.assign(entries)
    return TableSet(grids[0].path, {q: entry.table for q, entry in chosen.items()}, unused=unused)
