"""A workbook with a sheet for each quantity."""

from analysis.errors import InputError
from fishbook.readers import identity
from fishbook.readers.disputes import settle_by_name
from fishbook.readers.formats import taf
from fishbook.readers.grids import Grid
from fishbook.readers.quantities import QUANTITIES
from fishbook.readers.signs import Entry, is_named_as_a_survey, read_signs
from fishbook.readers.table_set import TableSet, Yearly


def _entry(grid: Grid) -> Entry:
    table: Yearly | InputError
    try:
        table = taf.from_grids([grid.apart()])
    except InputError as error:
        table = error
    title = table.title if isinstance(table, Yearly) else ""
    return Entry(grid.path, f"sheet {grid.sheet!r}", grid.sheet, table, title)


def read(grids: list[Grid]) -> TableSet | None:
    """The set, if the sheets' names or titles point to at least three quantities."""
    if not grids[0].sheet or len(grids) < 3:
        return None
    entries = [_entry(grid) for grid in grids if not is_named_as_a_survey(grid.sheet)]
    notes = read_signs(entries) + settle_by_name(entries)
    pointed_to = {sign.says[0] for entry in entries for sign in entry.signs}
    if len(pointed_to & set(QUANTITIES)) < 3:
        return None
    found = identity.assign(entries)
    for grid in grids:
        grid.is_accounted_for = True
    return TableSet(
        grids[0].path,
        {quantity: entry.table for quantity, entry in found.chosen.items()},
        notes,
        unused=[f"{entry.label} ({reason})" for entry, reason in found.unused.items()],
        faults=found.faults,
        surveys=[grids[0].path] if len(entries) < len(grids) else [],
    )
