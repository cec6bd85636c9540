"""One row a value, as FLR's `as.data.frame` writes a whole stock or one of its quantities."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from analysis.errors import InputError
from fishbook.readers import quantities, text
from fishbook.readers.grids import Cell, Grid, Row
from fishbook.readers.table import Table, key, locate, name_columns, positions, tidy
from fishbook.readers.table_set import PlacedCells, TableSet, Yearly, from_cells

_NAMES = {
    "slot": "qname quantity variable",
    "age": "ages",
    "year": "yr",
    "data": "value",
    "unit": "",
    "season": "",
    "area": "",
    "iter": "iteration",
    "units": "",
}


def year_of(table: Table, row: Row) -> int:
    """The whole number in a row's `year` column."""
    year = table.number(row, "year")
    if year % 1 or year > 9999:
        raise InputError(f"{table.where(row, 'year')}: the years must be whole, and below 10,000.")
    return int(year)


def age_of(table: Table, row: Row) -> tuple[float, bool]:
    """A row's age, from `6`, `6+` or `age 6`, and whether it is marked as a plus group."""
    cell = table.cell(row, "age")
    plus = False
    if isinstance(cell, str):
        plus = cell.endswith("+")
        cell = re.sub(r"^(age|x)[ _.]?(?=\d)", "", cell.removesuffix("+").strip(), flags=re.I)
    return text.number(cell, table.mark, table.where(row, "age")), plus


def _table(grids: list[Grid], required: set[str]) -> Table | None:
    def columns(cells: list[Cell]) -> set[str]:
        found = set(positions(cells, _NAMES))
        is_triple = len(cells) == 3 and set(positions(cells[:2], _NAMES)) == {"age", "year"}
        return found | {"data"} if is_triple else found  # whatever its values are called

    def score(cells: list[Cell]) -> int:
        return required <= columns(cells)

    if not any(score(cells) for grid in grids for _, cells in grid.head[:10]):
        return None
    table = tidy(locate(grids, score, ""))
    name_columns(table, _NAMES)
    table.columns.setdefault("data", 2)
    for name in ("unit", "season", "area", "iter"):
        found = {str(table.cell(row, name)) for row in table.rows if name in table.columns}
        if len(found) > 1:
            raise InputError(
                f"{table.source} is an FLR table with {len(found)} values of {name}, but a stock "
                "here has one. Reduce it in FLR first, with simplify() or iterMedians()."
            )
    return table


def _yearly(table: Table, rows: Iterable[Row], path: Path, part: str) -> Yearly:
    cells: PlacedCells = {}
    plus = False
    for row in rows:
        age, is_plus = age_of(table, row)
        year = year_of(table, row)
        if age % 1 or (year, age) in cells:
            fault = "is not whole" if age % 1 else "is repeated"
            raise InputError(
                f"{table.where(row, 'age')}: each year needs each whole age once, but age "
                f"{age:g} in {year} {fault}."
            )
        cells[year, int(age)] = (table.cell(row, "data"), table.where(row, "data"))
        plus = plus or is_plus
    yearly = from_cells(path, part, table.mark, cells)
    for age, older in pairwise(yearly.ages):
        if older - age > 1:
            raise InputError(f"{yearly.source} has no row for age {age + 1}.")
    return replace(yearly, plus=plus)


def one_quantity(grids: list[Grid]) -> Yearly | None:
    """A table of `age`, `year` and `data`, if that is what this is."""
    table = _table(grids, {"age", "year", "data"})
    if table is None:
        return None
    if "slot" in table.columns and len({table.cell(row, "slot") for row in table.rows}) > 1:
        table.set_aside(table.columns["slot"], "this file is read as one quantity")
    yearly = _yearly(table, table.rows, grids[0].path, "")
    units = table.cell(table.rows[0], "units") if "units" in table.columns else ""
    return replace(yearly, notes=table.account(), units=str(units))


def read(grids: list[Grid]) -> TableSet | None:
    """A table of `slot`, `age`, `year` and `data`, if that is what this is."""
    table = _table(grids, {"slot", "age", "year", "data"})
    if table is None:
        return None
    slots: dict[str, list[Row]] = {}
    for row in table.rows:
        slots.setdefault(str(table.cell(row, "slot")), []).append(row)
    found = TableSet(grids[0].path, {}, table.notes)
    for slot, rows in slots.items():
        quantity = quantities.NAMED.get(key(slot))
        is_empty = all(text.is_missing(table.cell(row, "data")) for row in rows)
        is_a_total = key(table.cell(rows[0], "age")) == "all"
        if is_empty:
            found.unused.append(f"slot {slot!r:.40} (empty)")
        elif is_a_total:
            found.unused.append(f"slot {slot!r:.40} (a total over ages)")
        elif quantity is None:
            found.unused.append(f"slot {slot!r:.40} (nothing says what it holds)")
        elif quantity in found.tables:
            raise InputError(f"{table.source}: two slots could be {quantity}. Keep one.")
        elif "units" in table.columns and key(table.cell(rows[0], "units")) == "hr":
            raise InputError(f"{table.source}: slot {slot!r} is a harvest rate. Give F instead.")
        else:
            found.tables[quantity] = _yearly(table, rows, found.path, f"slot {slot!r}")
    return found
