"""The table of a production model: a year, a catch and an index of abundance in each row."""

from itertools import pairwise
from pathlib import Path

import pandas as pd

from analysis.errors import InputError
from analysis.readers import text
from analysis.readers.formats.long_table import year_of
from analysis.readers.series import Observations
from analysis.readers.surveys import INDEX, YEAR, index_in
from analysis.readers.table import Table, read_table, require_columns

_CATCH = {"catch": "c obsc catches landings yield totalcatch catch* landings*", "effort": "effort*"}


def _by_year(path: Path, required: list[str]) -> tuple[Table, list[int]]:
    table = read_table(path, YEAR | _CATCH | INDEX, ["year", *required])
    return table, [int(year) for year in table.sort_by("year", lambda row: year_of(table, row))]


def read_catch_and_index(path: str | Path, index_file: str | Path | None = None) -> Observations:
    """Columns `year`, `catch` and `index`, which is NaN in a year without one.

    The index may be in a file of its own, or be given as `effort`. A last row may have an index
    and no catch.

    >>> from analysis.locations import EXAMPLES
    >>> read_catch_and_index(EXAMPLES / "swordfish_index_simulated.csv").shape
    (30, 3)
    """
    table, years = _by_year(Path(path), ["catch"])
    for row, (before, year) in zip(table.rows[1:], pairwise(years), strict=True):
        if year - before > 1:
            raise InputError(
                f"{table.where(row, 'year')}: {before + 1} is missing. Every year needs a catch."
            )
    is_open = text.is_missing(table.cell(table.rows[-1], "catch"))
    catch = pd.Series([table.number(row, "catch") for row in table.rows[: len(years) - is_open]])
    catch.index, notes = years[: catch.size], table.notes
    source, when = _by_year(Path(index_file), ["index"]) if index_file else (table, years)
    if "index" not in source.columns and "effort" in source.columns:
        effort = pd.Series([index_in(source, row, "effort") for row in source.rows], when)
        index = catch / effort.where(effort > 0)
        notes.append("The index is catch over effort.")
    else:
        require_columns(source, ["index"])
        index = pd.Series([index_in(source, row) for row in source.rows], when)
    span = range(years[0], years[0] + catch.size + 1)
    if unused := index.index[(index == 0) | (index.notna() & ~index.index.isin(span))].tolist():
        listed = ", ".join(map(str, unused[:12]))
        notes.append(f"The index is left out where it is zero or past the catches: {listed}.")
    frame = pd.DataFrame({"catch": catch, "index": index.where(index > 0)}, index=span)
    found = Observations(frame.dropna(how="all").reset_index(names="year"))
    read = f"Read {catch.size} years of catch from {table.source}"
    found.attrs["notes"] = [
        read + f", and the index from {source.source}" * bool(index_file) + ".",
        *notes,
    ]
    return found
