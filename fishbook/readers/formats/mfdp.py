"""The input of an MFDP forecast: a table at age for each year, under a line with that year.

A year's biology may be followed by a table for each fleet, with `Sel` and `CWt` for landings, and
`DSel` and `DCWt` for discards.
"""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.formats import age_table
from fishbook.readers.grids import Cell, Row
from fishbook.readers.table import Table, name_columns, positions, require_columns, tidy
from fishbook.readers.table_set import ANY_YEAR, Part, TableSet


def _is_header(cells: list[Cell]) -> bool:
    is_words = not any(map(text.is_number, cells[:3]))
    names = set(positions(cells, age_table.NAMES))
    return is_words and "age" in names and bool(names - {"age", "fleet", "year"})


def _year(cells: list[Cell]) -> int | None:
    words = " ".join(str(cell) for cell in cells if cell != "")
    found = re.fullmatch(r"(?:year\W{0,3})?([12]\d{3})(?:\.0)?", words, re.I)
    return int(found[1]) if found else None


class _Block(NamedTuple):
    """One table at age, with the year and the caption that stand above it."""

    year: int
    caption: str
    table: Table


def _is_caption(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    if text.is_number(str(filled[0]).rstrip("+")):
        return False
    is_numbered = len(filled) == 2  # "Fleet 1", split at its space
    return is_numbered or not text.is_number(filled[-1])


def _blocks(whole: Table) -> list[_Block]:
    """Cut a file's rows into its tables."""
    (grid,) = [grid for grid in whole.grids if grid.tallies]
    blocks = []
    year = ANY_YEAR
    caption = ""
    rows: list[Row] | None = None  # of the table that is being read
    for row in (*whole.above, whole.header, *whole.rows):
        _, cells = row
        new_year = _year(cells)
        if new_year:
            year = new_year
            caption = ""
            rows = None
        elif _is_header(cells):
            rows = []
            table = Table(whole.source, row, rows, whole.mark, tally=grid.tally(row))
            blocks.append(_Block(year, caption, table))
            caption = ""
        elif _is_caption(cells):
            caption = " ".join(str(cell) for cell in cells if cell != "")[:40]
        elif rows is not None:
            rows.append(row)
    return blocks


def _is_mfdp(table: Table) -> bool:
    """Whether the table stands under a year and others follow, or its headers differ."""
    if table.lines:  # it was read on its side
        return False
    _, header = table.header
    headers = [cells for _, cells in (*table.above, *table.rows) if _is_header(cells)]
    is_dated = any(_year(cells) for _, cells in table.above[-1:])
    has_later_years = any(_year(cells) for _, cells in table.rows if len(set(cells) - {""}) == 1)
    says_so = "MFDP" in table.title  # such a file may be of a single year
    return (is_dated and (has_later_years or says_so)) or any(other != header for other in headers)


def _fleet_name(caption: str, year: int, fleets: dict[str, dict[int, Table]]) -> str:
    """Whose table this is: the caption's fleet, the next that lacks this year, or a new one."""
    due = [name for name, years in fleets.items() if year not in years]
    if due:
        return caption if caption in due else due[0]
    return caption if caption and caption not in fleets else f"fleet {len(fleets) + 1}"


def read(path: Path, table: Table) -> TableSet | None:
    """The years of a forecast, if the table that `age_table.find` gave has that form."""
    if not _is_mfdp(table):
        return None
    biology: dict[int, Table] = {}
    fleets: dict[str, dict[int, Table]] = {}
    for year, caption, block in _blocks(table):
        name_columns(tidy(block), age_table.NAMES)
        if "natural_mortality" in block.columns:
            if year in biology:
                raise InputError(
                    f"{table.source}, row {block.header[0]}: this MFDP table has the same year as "
                    "an earlier one. Put each year on a line of its own, above its table."
                )
            require_columns(block, ["maturity", "stock_weight"])
            biology[year] = block
        if "selectivity" in block.columns:
            require_columns(block, ["catch_weight"])
            fleets.setdefault(_fleet_name(caption, year, fleets), {})[year] = block
    if not fleets or any(years.keys() != biology.keys() for years in fleets.values()):
        raise InputError(
            f"{table.source} is an MFDP input file, but not every year has both its biology "
            "(M, Mat, SWt) and each fleet's Sel and CWt."
        )

    parts = {}
    for name, blocks in fleets.items():
        by_year = {year: [_biology(biology[year]), block] for year, block in blocks.items()}
        part = Part(fleet=name if len(fleets) > 1 else "")
        parts[part] = age_table.to_tables(path, by_year, yearly=True)
    return TableSet(
        path,
        next(iter(parts.values())),
        parts=parts,
        heading=f"Read {table.source}, the input of an MFDP forecast.",
        is_forecast=True,
        fbar=age_table.named_fbar(table),
    )


def _biology(block: Table) -> Table:
    of_a_fleet = ("selectivity", "catch_weight", "discard_f", "discard_weight")
    columns = {name: column for name, column in block.columns.items() if name not in of_a_fleet}
    return replace(block, columns=columns)
