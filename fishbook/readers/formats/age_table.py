"""A table with a row an age and a column a quantity, or the same on its side.

Ages may come round again for each year, sex or fleet, if a column says which. Fleets and sexes
can also stand side by side, in columns such as `selectivity_trawl`.
"""

import re
from dataclasses import replace
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.formats.age_columns import NAMES as NAMES
from fishbook.readers.formats.age_columns import (
    REQUIRED,
    Columns,
    columns_by_part,
    score,
    sex_named,
)
from fishbook.readers.formats.long_table import age_of, year_of
from fishbook.readers.grids import HEADER_DEPTH, Grid, Row
from fishbook.readers.quantities import F, N
from fishbook.readers.table import NoHeaderError, Table, locate, positions, require_columns
from fishbook.readers.table_set import ANY_YEAR, Part, PlacedCells, Tables, TableSet, from_cells

MAX_FLEETS = 100
#: The columns that say whose row it is.
_GROUPING = ("year", "sex", "fleet")
#: The columns whose quantity has another name.
_QUANTITY = {"selectivity": F, "numbers": N}


class _Group(NamedTuple):
    """Whose rows these are. Each age comes once in a group."""

    year: int
    sex: str
    fleet: str


def find(grids: list[Grid]) -> Table:
    """The table as it stands, or turned upright if its quantities run down the side."""
    names_across = max(score(cells) for grid in grids for _, cells in grid.head)
    best_side = max(grids, key=_names_down_the_side)
    if _names_down_the_side(best_side) > max(names_across, 2):
        return _turned_upright(best_side)
    expected = ", ".join(REQUIRED)
    if names_across < 2:
        raise NoHeaderError(
            f"{grids[0].path}: no row near the top is a header. Expected: {expected}."
        )
    return locate(grids, score, expected)


def _names_down_the_side(grid: Grid) -> int:
    return score([cells[0] for _, cells in grid.head if len(cells) > 1])


def _turned_upright(grid: Grid) -> Table:
    rows = [row for row in grid.rows if _has_numbers_or_ages(row)]
    if not rows or len(rows) > HEADER_DEPTH:
        raise InputError(f"{grid.source} needs a row of ages, and one row for each quantity.")
    names = [cells[0] for _, cells in rows]
    if "age" not in positions(names, NAMES) and not score(names[:1]):
        names[0] = "age"  # the corner is blank, or heads the names

    turned: list[Row] = []
    for column in range(1, max(len(cells) for _, cells in rows)):
        down = [cells[column] if column < len(cells) else "" for _, cells in rows]
        if any(cell != "" for cell in down):
            turned.append((column + 1, down))
    lines = [line for line, _ in rows]
    titles = [(line, cells) for line, cells in grid.head if line < lines[0]]
    header = (lines[0], names)
    tally = grid.tally(header)
    return Table(grid.source, header, turned, grid.mark, above=titles, lines=lines, tally=tally)


def _has_numbers_or_ages(row: Row) -> bool:
    _, (_, *values) = row
    has_ages = any(re.fullmatch(r"(age|x)[ _.]?\d+", str(cell), re.I) for cell in values[:2])
    return has_ages or any(map(text.is_number, values))


def read(path: Path, table: Table, *, yearly: bool) -> TableSet:
    """The quantities of a tidy table that `find` gave."""
    side_by_side = columns_by_part(table)
    require_columns(table, ["age"])
    groups = _groups(table)
    fleets = {group.fleet for group in groups} | {part.fleet for part in side_by_side}
    if len(fleets - {""}) > MAX_FLEETS:
        raise InputError(f"{table.source} has more fleets than the limit of {MAX_FLEETS}.")

    # Cut the table into small ones, each for one year, one sex and one fleet.
    pieces: dict[Part, dict[int, list[Table]]] = {}
    for group, part in product(groups, side_by_side):
        if (group.sex and part.sex) or (group.fleet and part.fleet):
            raise InputError(f"{table.source} has sexes or fleets both in rows and in columns.")
        piece = _piece(table, groups[group], side_by_side[part])
        if group.year == ANY_YEAR:
            _require_a_whole_stock(piece)
        whose = Part(group.sex or part.sex, group.fleet or part.fleet)
        pieces.setdefault(whose, {})[group.year] = [piece]

    parts = {part: to_tables(path, by_year, yearly=yearly) for part, by_year in pieces.items()}
    return TableSet(
        path,
        tables=next(iter(parts.values())),
        notes=list(dict.fromkeys(table.notes)),
        parts=parts,
        heading=f"Read {table.source}.",
        fbar=named_fbar(table),
    )


def _groups(table: Table) -> dict[_Group, list[Row]]:
    """The rows of each year, sex and fleet. If no age comes twice, they are all one."""
    ages = [age_of(table, row)[0] for row in table.rows]
    if len(set(ages)) == len(ages):
        for name in table.columns.keys() & set(_GROUPING):
            table.set_aside(table.columns.pop(name), "each age has one row, so it groups nothing")

    groups: dict[_Group, list[Row]] = {}
    for row in table.rows:
        year = year_of(table, row) if "year" in table.columns else ANY_YEAR
        group = _Group(year, _sex_of(table, row), _fleet_of(table, row))
        if group.sex == "male":
            _allow_blank_maturity(table, row)
        groups.setdefault(group, []).append(row)

    sexes = {group.sex for group in groups}
    if len(sexes) > 1 and "" in sexes:
        raise InputError(f"{table.where(table.rows[0], 'sex')}: write female or male.")
    return groups


def _sex_of(table: Table, row: Row) -> str:
    """A row's sex. Another word, such as `both`, is allowed if every row has it."""
    if "sex" not in table.columns:
        return ""
    cell = table.cell(row, "sex")
    sex = sex_named(cell)
    if sex is None and cell != table.cell(table.rows[0], "sex"):
        raise InputError(f"{table.where(row, 'sex')}: write female or male.")
    return sex or ""


def _fleet_of(table: Table, row: Row) -> str:
    if "fleet" not in table.columns:
        return ""
    cell = table.cell(row, "fleet")
    if cell == "":
        raise InputError(f"{table.where(row, 'fleet')}: the value is missing.")
    return f"{cell:g}" if isinstance(cell, float) else cell


def _allow_blank_maturity(table: Table, row: Row) -> None:
    """Only females spawn, so a male's maturity may be left out."""
    if "maturity" in table.columns and text.is_missing(table.cell(row, "maturity")):
        _, cells = row
        cells[table.columns["maturity"]] = 0.0


def _piece(table: Table, rows: list[Row], columns: Columns) -> Table:
    """Some rows and columns of a table. A plain `weight` stands in for the weights it lacks."""
    columns = dict(columns)
    weight = columns.pop("weight", None)
    for name in ("stock_weight", "catch_weight"):
        if weight is not None and name not in columns:
            columns[name] = weight
            table.notes.append(f"The one weight column serves as {name}.")
    if weight is not None:
        table.tally.reasons[weight] = "the stock and the catch have weights of their own"
    piece = replace(table, rows=rows, columns=columns)
    piece.mark = table.mark  # the whole file settles the decimal mark
    return piece


def _require_a_whole_stock(table: Table) -> None:
    require_columns(table, REQUIRED)
    if "landed_weight" in table.columns:
        require_columns(table, ["stock_weight"])
    else:
        require_columns(table, ["stock_weight", "catch_weight"])


def to_tables(path: Path, by_year: dict[int, list[Table]], *, yearly: bool) -> Tables:
    """The quantities in some tables at age, whose `columns` are known, for each year."""
    cells: dict[str, PlacedCells] = {}
    labels = {}
    age_ranges = set()
    for year, tables in by_year.items():
        for table in tables:
            ages = checked_ages(table, yearly=yearly)
            age_ranges.add((ages[0], ages[-1]))
            _, header = table.header
            for name in table.columns.keys() - {"age", *_GROUPING}:
                labels[name] = f"column {header[table.columns[name]]!r}"
                placed = cells.setdefault(name, {})
                for age, row in zip(ages, table.rows, strict=True):
                    placed[year, age] = (table.cell(row, name), table.where(row, name))
    if len(age_ranges) > 1:
        found = " and ".join(f"{first:g}-{last:g}" for first, last in sorted(age_ranges)[:2])
        raise InputError(f"{path}: every year needs the same ages, but there are {found}.")
    return {
        _QUANTITY.get(name, name): from_cells(path, labels[name], table.mark, cells[name])
        for name in NAMES
        if name in cells
    }


def checked_ages(table: Table, *, yearly: bool) -> list[float]:
    """Sort a table's rows by age, and return the ages. `yearly` ages must rise by 1."""
    text.check_age_count(len(table.rows), Path(table.source))
    ages = table.sort_by("age", lambda row: age_of(table, row)[0])
    rises = [older - younger for younger, older in pairwise(ages)]
    step = 1 if yearly else min(rises, default=1)
    for i, rise in enumerate(rises):
        _, is_plus_group = age_of(table, table.rows[i])
        if is_plus_group:
            where = table.where(table.rows[i], "age")
            raise InputError(f"{where}: only the oldest age can have a +.")
        where = table.where(table.rows[i + 1], "age")
        if rise > 1.2 * step:
            raise InputError(
                f"{where}: there is a gap between ages {ages[i]:g} and {ages[i + 1]:g}."
            )
        if rise < 0.8 * step:
            raise InputError(
                f"{where}: ages rise by {rise:g}, not 1. Give the time step: the length of an age "
                "class in the time unit of the rates."
            )
    return ages


def named_fbar(table: Table) -> tuple[float, float] | None:
    """The ages of the mean F, if a title such as MFDP's names them."""
    found = re.search(r"fbar[a-z ()]{0,30}:?\s*(\d{1,3})\s*-\s*(\d{1,3})", table.title, re.I)
    return (float(found[1]), float(found[2])) if found else None
