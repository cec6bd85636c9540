"""One quantity as a grid: an ICES TAF table, or the same on its side as FLR prints it."""

import re
from dataclasses import replace
from pathlib import Path

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.formats import long_table
from fishbook.readers.grids import Cell, Grid, read_grids
from fishbook.readers.notes import Kind, Note
from fishbook.readers.table import Table, key, locate, tidy
from fishbook.readers.table_set import ANY_YEAR, MAX_YEARS, Yearly
from fishbook.readers.years import FIRST_CALENDAR_YEAR

_YEAR = ("year", "years", "yr", "yearage", "yearsages")
_AGE = ("age", "ages", "ageyear", "agesyears")
#: A row or a column that sums up the others.
_SUMMARY = re.compile("fbar|total|sum|mean|abundance|biomass|ssb")


def _label(cell: Cell) -> int | None:
    """6 from `6`, `6+`, `X6`, `X6.` (as R writes it) or `age 6`."""
    label = f"{cell:g}" if isinstance(cell, float) else cell.lower()
    found = re.fullmatch(r"(?:[xayfn]|age)?[ _.-]?(\d{1,4})(?:\.0*)?(?:e\+00| ?\+| ?plus)?", label)
    return int(found[1]) if found else None


def count_labels(cells: list[Cell]) -> int:
    """How many cells of a header are an age or a year."""
    return sum(_label(cell) is not None for cell in cells)


def _number_the_plus_group(labels: list[Cell]) -> list[Cell]:
    """XSA writes `+gp` for the age after the last that has a number."""
    before = [None, *map(_label, labels)]
    return [
        f"{age + 1}+" if age is not None and key(cell) in ("gp", "plusgroup") else cell
        for cell, age in zip(labels, before, strict=False)
    ]


def _score(cells: list[Cell]) -> int:
    """How like a header a row is. One that says Year or Age beats a bare run of numbers."""
    labels = [label for label in map(_label, cells) if label is not None]
    if any(key(cell) in _YEAR + _AGE for cell in cells):
        return 2 + len(labels) if len(cells) > 1 else 0
    is_a_run = len(labels) > 2 and labels == list(range(labels[0], labels[0] + len(labels)))
    has_a_corner_at_most = len(cells) - len(labels) <= 1
    has_a_blank_corner = cells[0] == ""  # as no row of data has, so other columns may follow
    return 1 if is_a_run and (has_a_corner_at_most or has_a_blank_corner) else 0


def read_taf(path: Path) -> Yearly:
    """A table with a row a year and a column an age, or the other way round."""
    return from_grids(read_grids(path))


def from_grids(grids: list[Grid]) -> Yearly:
    """The same, from a file's separations or from one sheet."""
    part = f"sheet {grids[0].sheet!r}" if grids[0].one_of_several else ""
    long = long_table.one_quantity(grids)
    if long:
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
    units = " ".join(map(str, table.units))
    return replace(yearly, notes=table.account(), title=table.title, part=part, units=units)


def _lay_out(table: Table, path: Path) -> Yearly:
    """Work out whether the ages run across or down, and read the table that way."""
    _, header = table.header
    labels = {column: _label(cell) for column, cell in enumerate(header)}
    across = {column: label for column, label in labels.items() if label is not None}
    named = [i for words in (_YEAR, _AGE) for i, cell in enumerate(header) if key(cell) in words]
    side = named[0] if named else min(across) - 1  # the column that labels the rows; -1 if none
    says_age = bool(named) and key(header[side]) in _AGE

    is_age_and_value = says_age and not across and len(header) == side + 2
    table.tally.used |= {side, *across}
    if is_age_and_value:
        table.tally.used.add(side + 1)
        return _by_age(table, path, side, {side + 1: ANY_YEAR})
    _check_header(table, side, across)

    _, first_row = table.rows[0]
    first_label = first_row[side] if side >= 0 else ""
    if len(table.rows) == 1 and not text.is_number(first_label):
        return _by_year(table, path, [ANY_YEAR], across)
    if side < 0:
        raise InputError(f"{table.source} has several rows, but no column of years. Add one.")

    # A calendar year is known by its size, whatever the corner of the table says.
    years_run_across = min(across.values()) >= FIRST_CALENDAR_YEAR
    years_run_down = (_label(first_label) or 0) >= FIRST_CALENDAR_YEAR
    if years_run_across or (says_age and not years_run_down):
        return _by_age(table, path, side, across)
    if not named and not years_run_down:
        raise InputError(f"{table.source}: head the first column Year or Age, to say which it is.")
    table.columns["year"] = side
    years = sorted(long_table.year_of(table, row) for row in table.rows)
    table.sort_by("year", lambda row: table.number(row, "year"))
    return _by_year(table, path, years, across)


def _by_year(table: Table, path: Path, years: list[int], ages_across: dict[int, int]) -> Yearly:
    """A row a year. `ages_across` gives the age of each column."""
    header_line, header = table.header
    columns = sorted(ages_across, key=lambda column: ages_across[column])
    where = f"{table.source}, row {header_line}"
    ages, plus = _ages([header[column] for column in columns], where, "header", path)
    rows = {}
    for year, (line, cells) in zip(years, table.rows, strict=True):
        rows[year] = (line, [cells[column] for column in columns])
    return Yearly(path, ages, rows, table.mark, plus=plus)


def _check_header(table: Table, side: int, across: dict[int, int]) -> None:
    """A column of numbers may be an age with a damaged header, so it is not passed over."""
    line, header = table.header
    if not across:
        raise InputError(f"{table.source}, row {line}: the header needs each age, but has none.")
    _, last_row = table.rows[-1]
    for column, cell in enumerate(header):
        if column == side or column in across:
            continue
        table.tally.reasons[column] = "it is no age or year"
        is_summary = _SUMMARY.search(key(cell))
        if column > side and not is_summary and text.is_number(last_row[column]):
            is_effort = key(cell).startswith("effort")
            remedy = "Divide each row by it, and remove it" if is_effort else "Mend or remove it"
            raise InputError(
                f"{table.source}, row {line}, column {column + 1}: the header {cell!r} is not an "
                f"age. {remedy}."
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
    rows = []
    for line, cells in table.rows:
        if _SUMMARY.search(key(cells[side])):
            sentence = (
                f"{table.source}: row {line}, {cells[side]!r:.40}, is no age and is not used."
            )
            table.notes.append(Note(sentence, Kind.UNUSED))
        else:
            rows.append((line, cells))
    for line, cells in rows or table.rows:
        if _label(cells[side]) is None:
            raise InputError(f"{table.source}, row {line}: {cells[side]!r:.40} is not an age.")
    rows.sort(key=lambda row: _label(row[1][side]) or 0)
    ages, plus = _ages([cells[side] for _, cells in rows], table.source, "column of ages", path)
    by_year = {year: (i, [cells[i] for _, cells in rows]) for i, year in years.items()}
    places: dict[tuple[int, float], str] = {}
    for year in by_year:
        column = "" if year == ANY_YEAR else f", column for year {year}"
        for age, (line, _) in zip(ages, rows, strict=True):
            places[year, age] = f"{table.source}, row {line} (age {age:g}){column}"
    return Yearly(path, ages, by_year, table.mark, plus=plus, places=places)
