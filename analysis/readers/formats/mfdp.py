"""The input of an MFDP forecast: a table at age for each year, under a line with that year.

A year's biology may be followed by a table for each fleet, with `Sel` and `CWt` for landings, and
`DSel` and `DCWt` for discards.
"""

import re
from dataclasses import replace
from pathlib import Path

from analysis.errors import InputError
from analysis.readers import text
from analysis.readers.formats import age_table
from analysis.readers.grids import Cell, Row
from analysis.readers.table import Table, name_columns, positions, require_columns, tidy
from analysis.readers.table_set import ANY_YEAR, TableSet


def _is_header(cells: list[Cell]) -> bool:
    is_words = not any(map(text.is_number, cells[:3]))
    names = set(positions(cells, age_table.NAMES))
    return is_words and "age" in names and bool(names - {"age", "fleet", "year"})


def _year(cells: list[Cell]) -> int | None:
    words = " ".join(str(cell) for cell in cells if cell != "")
    found = re.fullmatch(r"(?:year\W{0,3})?([12]\d{3})(?:\.0)?", words, re.I)
    return int(found[1]) if found else None


def _blocks(table: Table) -> list[tuple[int, str, Table]]:
    """Each table, with the year and the caption that stand above it."""
    blocks: list[tuple[int, str, Table]] = []
    year, caption = ANY_YEAR, ""
    rows: list[Row] | None = None
    for line, cells in (*table.above, table.header, *table.rows):
        filled = [cell for cell in cells if cell != ""]
        if found := _year(cells):
            year, caption, rows = found, "", None
        elif _is_header(cells):
            rows = []
            blocks.append((year, caption, Table(table.source, (line, cells), rows, table.mark)))
            caption = ""
        elif not text.is_number(str(filled[0]).rstrip("+")) and (
            len(filled) == 2 or not text.is_number(filled[-1])  # "Fleet 1", split at spaces
        ):
            caption = " ".join(map(str, filled))[:40]
        elif rows is not None:
            rows.append((line, cells))
    return blocks


def read(path: Path, table: Table) -> TableSet | None:
    """The years of a forecast, if the table that `age_table.find` gave has that form."""
    is_dated = any(_year(cells) for _, cells in table.above[-1:])
    headers = [cells for _, cells in (*table.above, *table.rows) if _is_header(cells)]
    has_years = any(_year(cells) for _, cells in table.rows if len(set(cells) - {""}) == 1)
    has_years |= bool(re.search("MFDP", table.title))  # which may be of a single year
    if table.lines or not ((is_dated and has_years) or any(h != table.header[1] for h in headers)):
        return None
    biology: dict[int, Table] = {}
    fleets: dict[str, dict[int, Table]] = {}
    for year, caption, block in _blocks(table):
        name_columns(tidy(block), age_table.NAMES)
        if "natural_mortality" in block.columns:
            if biology.setdefault(year, block) is not block:
                raise InputError(
                    f"{table.source}, row {block.header[0]}: this MFDP table has the same year as "
                    "an earlier one. Put each year on a line of its own, above its table."
                )
            require_columns(block, ["maturity", "stock_weight"])
        if "selectivity" in block.columns:
            require_columns(block, ["catch_weight"])
            due = [name for name, years in fleets.items() if year not in years]
            new = caption if caption not in ("", *fleets) else f"fleet {len(fleets) + 1}"
            fleets.setdefault(caption if caption in due else [*due, new][0], {})[year] = block
    if not fleets or any(years.keys() != biology.keys() for years in fleets.values()):
        raise InputError(
            f"{table.source} is an MFDP input file, but not every year has both its biology "
            "(M, Mat, SWt) and each fleet's Sel and CWt."
        )
    parts = {
        ("", name * (len(fleets) > 1)): age_table.to_tables(
            path, {y: [_biology(biology[y]), block] for y, block in years.items()}, yearly=True
        )
        for name, years in fleets.items()
    }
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
    return replace(block, columns={k: i for k, i in block.columns.items() if k not in of_a_fleet})
