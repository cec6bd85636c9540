"""One quantity as a grid: an ICES TAF table, or the same on its side as FLR prints it."""

import re
from dataclasses import replace
from pathlib import Path

from analysis.errors import InputError
from analysis.readers import text
from analysis.readers.formats import long_table
from analysis.readers.grids import Cell, Grid, read_grids
from analysis.readers.table import Table, key, locate, tidy
from analysis.readers.table_set import ANY_YEAR, MAX_YEARS, Yearly

_YEAR = ("year", "years", "yr", "yearage", "yearsages")
_AGE = ("age", "ages", "ageyear", "agesyears")
#: A label from here up is a calendar year, whatever the corner of the table says.
_CALENDAR = 1500


def _label(cell: Cell) -> int | None:
    """6 from `6`, `6+`, `X6`, `X6.` (as R writes it) or `age 6`."""
    label = f"{cell:g}" if isinstance(cell, float) else cell.lower()
    found = re.fullmatch(r"(?:[xayfn]|age)?[ _.-]?(\d{1,4})(?:\.0*)?(?:e\+00| ?\+| ?plus)?", label)
    return int(found[1]) if found else None


def _number_the_plus_group(labels: list[Cell]) -> list[Cell]:
    """XSA writes `+gp` for the age after the last that has a number."""
    before = [None, *map(_label, labels)]
    return [
        f"{age + 1}+" if age is not None and key(cell) in ("gp", "plusgroup") else cell
        for cell, age in zip(labels, before, strict=False)
    ]


def _score(cells: list[Cell]) -> int:
    labels = [label for cell in cells if (label := _label(cell)) is not None]
    if any(key(cell) in _YEAR + _AGE for cell in cells):
        return 2 + len(labels) if len(cells) > 1 else 0
    in_a_run = len(labels) > 2 and labels == list(range(labels[0], labels[0] + len(labels)))
    return int(in_a_run and len(cells) - len(labels) <= 1)


def read_taf(path: Path) -> Yearly:
    """A table with a row a year and a column an age, or the other way round."""
    return from_grids(read_grids(path))


def from_grids(grids: list[Grid]) -> Yearly:
    """The same, from a file's separations or from one sheet."""
    part = f"sheet {grids[0].sheet!r}" if grids[0].one_of_several else ""
    if long := long_table.one_quantity(grids):
        return replace(long, part=part)
    table = locate(grids, _score, "Year, and one column an age")
    header = table.header[1]
    header[:] = _number_the_plus_group(header)
    side = _number_the_plus_group([cells[0] for _, cells in table.rows])
    for (_, cells), label in zip(table.rows, side, strict=True):
        cells[0] = label
    all_labels = all(_label(cell) is not None for cell in header)
    if all_labels and table.rows and len(table.rows[0][1]) == len(header) + 1:
        header.insert(0, "")  # R's write.table gives the row names no header
    yearly = _lay_out(tidy(table), grids[0].path)
    return replace(yearly, notes=table.notes, title=table.title, part=part)


def _lay_out(table: Table, path: Path) -> Yearly:
    header = table.header[1]
    across = {i: label for i, cell in enumerate(header) if (label := _label(cell)) is not None}
    named = [i for words in (_YEAR, _AGE) for i, cell in enumerate(header) if key(cell) in words]
    side = named[0] if named else min(across) - 1
    by_age = bool(named) and key(header[side]) in _AGE
    if not across and by_age and len(header) == side + 2:  # age, value
        return _by_age(table, path, side, {side + 1: ANY_YEAR})
    _check_header(table, side, across)
    first = table.rows[0][1][side] if side >= 0 else ""
    if len(table.rows) == 1 and not text.is_number(first):
        years = [ANY_YEAR]  # one row for all years
    elif side < 0:
        raise InputError(f"{table.source} has several rows, but no column of years. Add one.")
    elif min(across.values()) >= _CALENDAR or (by_age and (_label(first) or 0) < _CALENDAR):
        return _by_age(table, path, side, across)
    elif not named and (_label(first) or 0) < _CALENDAR:
        raise InputError(f"{table.source}: head the first column Year or Age, to say which it is.")
    else:
        table.columns["year"] = side
        years = [long_table.year_of(table, row) for row in table.rows]
        table.sort_by("year", lambda row: table.number(row, "year"))
        years.sort()
    columns = sorted(across, key=across.__getitem__)
    where = f"{table.source}, row {table.header[0]}"
    ages, plus = _ages([header[i] for i in columns], where, "header", path)
    rows = {
        year: (line, [cells[i] for i in columns])
        for year, (line, cells) in zip(years, table.rows, strict=True)
    }
    return Yearly(path, ages, rows, table.mark, plus=plus)


def _check_header(table: Table, side: int, across: dict[int, int]) -> None:
    """A column of numbers may be an age with a damaged header, so it is not passed over."""
    line, header = table.header
    if not across:
        raise InputError(f"{table.source}, row {line}: the header needs each age, but has none.")
    for i, cell in enumerate(header):
        summary = re.search("fbar|total|sum|mean", key(cell))
        if i > side and i not in across and not summary and text.is_number(table.rows[-1][1][i]):
            raise InputError(
                f"{table.source}, row {line}, column {i + 1}: the header {cell!r} is not an age. "
                "Mend or remove it."
            )


def _ages(cells: list[Cell], where: str, what: str, path: Path) -> tuple[list[int], bool]:
    """The ages that these sorted labels give, and whether the last is marked as a plus group."""
    ages = [_label(cell) or 0 for cell in cells]
    text.check_age_count(len(ages), path)
    if ages != list(range(ages[0], ages[-1] + 1)):
        raise InputError(f"{where}: the {what} needs each age once, with no gap, but has {ages}.")
    *younger, plus = (str(cell).lower().endswith(("+", "plus")) for cell in cells)
    if any(younger):
        raise InputError(f"{where}: only the oldest age can have a +.")
    return ages, plus


def _by_age(table: Table, path: Path, side: int, years: dict[int, int]) -> Yearly:
    """A row an age. `years` gives the year of each column."""
    if len(set(years.values())) < len(years) or len(years) > MAX_YEARS:
        raise InputError(
            f"{table.source}, row {table.header[0]}: the header needs each year once, within the "
            f"limit of {MAX_YEARS:,}."
        )
    rows = [row for row in table.rows if not re.search("fbar|total|sum|mean", key(row[1][side]))]
    for line, cells in rows or table.rows:
        if _label(cells[side]) is None:
            raise InputError(f"{table.source}, row {line}: {cells[side]!r:.40} is not an age.")
    rows.sort(key=lambda row: _label(row[1][side]) or 0)
    ages, plus = _ages([cells[side] for _, cells in rows], table.source, "column of ages", path)
    by_year = {year: (i, [cells[i] for _, cells in rows]) for i, year in years.items()}

    def place(year: int, age: float) -> str:
        column = f", column for year {year}" * (year != ANY_YEAR)
        return f"{table.source}, row {rows[int(age) - ages[0]][0]} (age {age:g}){column}"

    return Yearly(path, ages, by_year, table.mark, plus=plus, place=place)
