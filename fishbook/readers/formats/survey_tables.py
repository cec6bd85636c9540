"""A survey as a table: by year and age, or with a row for each year of each series."""

import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.advice import Survey
from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.formats import taf
from fishbook.readers.formats.long_table import age_of, year_of
from fishbook.readers.grids import Cell, Grid, Row, read_grids
from fishbook.readers.notes import Kind, Note, doubt, some_of
from fishbook.readers.problems import Problems
from fishbook.readers.production.headers import Role, role_of, words_in
from fishbook.readers.signs import is_named_as_a_survey
from fishbook.readers.survey_block import (
    EVERY_AGE,
    AgeRange,
    Block,
    ages_in,
    check_series_count,
    measure_in,
)
from fishbook.readers.table import Table, key, locate, name_columns, positions, tidy

_YEAR = {"year": "years yr"}
#: The columns that say which series a row belongs to, and what that series is.
_LABELS = {
    "series": "fleet name qname cname",
    "age": "ages",
    "last_age": "maxage",
    "timing": "",
    "unit": "units measure",
    "slot": "",  # FLR writes a survey's effort and variances among its values
}
_INDEX_WORDS = "i obs obsi cpue lpue survey abundance value data index* cpue*"
#: These head an index only if no other column does.
_MEASURE_WORDS = "numbers biomass* ssb* tonnes kg recruit*"
#: A survey whose time varies by more than this share of a year gets a warning.
_STEADY_TIMING = 0.1


class _Series(NamedTuple):
    """What the rows of one survey have in common."""

    name: str
    measure: str | None
    is_of_recruits: bool


class _Value(NamedTuple):
    """One row's index."""

    row: Row
    year: int
    ages: AgeRange
    timing: float | None
    amount: float


def read(path: Path, notes: list[str]) -> list[Block]:
    """Each survey in the file. In a workbook, those are the sheets that are named so, if any is."""
    grids = read_grids(path)
    sheets = [grid for grid in grids if grid.one_of_several and is_named_as_a_survey(grid.sheet)]
    if not sheets:
        return _one_table(path, path.stem, grids, notes)
    return [block for grid in sheets for block in _one_table(path, grid.sheet, [grid], notes)]


def _one_table(path: Path, name: str, grids: list[Grid], notes: list[str]) -> list[Block]:
    top_rows = [cells for grid in grids for _, cells in grid.head[:10]]
    if any(map(_score, top_rows)):
        return _long(path, name, grids, notes)
    dated_rows = [cells for cells in top_rows if positions(cells, _YEAR) and len(cells) > 1]
    if (
        dated_rows
        and not any(map(_is_triple, dated_rows))
        and not any(map(taf.count_labels, dated_rows))
    ):
        raise InputError(
            f"{grids[0].source} has no column for each age, and none of an index. Head the ages "
            "1, 2, 3 and so on, or the index `index`, `cpue`, `biomass` or `ssb`."
        )
    return [_wide(path, name, grids, notes)]


def _is_triple(cells: list[Cell]) -> bool:
    """Whether a header is a year, an age and a value, which may have any name but a statistic's."""
    has_age = len(cells) == 3 and bool(positions(cells, {"age": "ages"}))
    return has_age and role_of(words_in(cells[2])) is not Role.STATISTIC


def _wide(path: Path, name: str, grids: list[Grid], notes: list[str]) -> Block:
    table = taf.from_grids(grids)
    if not table.dated:
        raise InputError(f"{path} has no years. A survey has a Year column and one for each age.")
    notes += table.notes
    years = sorted(table.rows)
    ages = [AgeRange(age, age) for age in table.ages]
    if table.plus:
        ages[-1] = AgeRange(ages[-1].first, np.inf)
    values = table.values(years, table.ages, blanks=True)
    measure = measure_in(units=[table.units], names=[table.title, name])
    return Block(path, name, years, dict(zip(ages, values.T, strict=True)), measure=measure)


# A row for each value


def _index_columns(header: list[Cell]) -> list[int]:
    """The columns that hold an index, and not its error or its limits."""
    for words in (_INDEX_WORDS, _MEASURE_WORDS):
        columns = [
            column
            for column, cell in enumerate(header)
            if positions([cell], {"index": words}) and role_of(words_in(cell)) is not Role.STATISTIC
        ]
        if columns:
            return columns
    return []


def _score(cells: list[Cell]) -> int:
    """How like the header of a long table a row is. One with a column for each age is not."""
    if not positions(cells, _YEAR) or not _index_columns(cells) or taf.count_labels(cells) > 1:
        return 0
    return 2 + len(positions(cells, _LABELS))


def _long(path: Path, name: str, grids: list[Grid], notes: list[str]) -> list[Block]:
    table = tidy(locate(grids, _score, "year, index"))
    name_columns(table, _YEAR | _LABELS)
    _keep_the_index_slot(table)
    _, header = table.header
    columns = _index_columns(header)
    for column in list(columns):
        holds_names = not any(text.is_number(cells[column]) for _, cells in table.rows)
        if key(header[column]) == "survey" and holds_names and len(columns) > 1:
            columns.remove(column)
            table.columns.setdefault("series", column)

    found: dict[_Series, list[_Value]] = {}
    spellings: dict[str, str] = {}
    problems = Problems()
    for column in columns:
        table.columns["index"] = column
        for row in table.rows:
            series = _series(table, row, name, is_one_of_several=len(columns) > 1)
            as_first_spelt = spellings.setdefault(text.same_name(series.name), series.name)
            with problems.kept():
                value = _value(table, row, name)
                found.setdefault(series._replace(name=as_first_spelt), []).append(value)
    problems.refuse()

    notes += table.account()
    check_series_count(sum(len({v.ages for v in values}) for values in found.values()), path)
    return [
        _block(path, table, series, same_time, notes)
        for series, values in found.items()
        for same_time in _by_time_of_year(values)
    ]


def _keep_the_index_slot(table: Table) -> None:
    if "slot" not in table.columns:
        return
    slots = dict.fromkeys(str(table.cell(row, "slot")) for row in table.rows)
    others = [slot for slot in slots if slot != "index"]
    if "index" in slots and others:
        table.rows = [row for row in table.rows if table.cell(row, "slot") == "index"]
        sentence = f"{table.source}: only the slot index is used, and not {some_of(others)}."
        table.notes.append(Note(sentence, Kind.UNUSED))


def _heading(table: Table) -> str:
    """The header of the column that is being read, with its unit."""
    _, header = table.header
    column = table.columns["index"]
    return " ".join(map(str, [header[column], *table.units[column : column + 1]]))


def _label(table: Table, row: Row, column: str) -> str:
    """A cell as a name, or "" if the table has no such column."""
    cell = table.cell(row, column) if column in table.columns else ""
    return cell if isinstance(cell, str) else f"{cell:g}"


def _series(table: Table, row: Row, file_name: str, *, is_one_of_several: bool) -> _Series:
    """Whose row it is. Of several columns of indices, each adds its header to the name."""
    _, header = table.header
    label = _label(table, row, "series")
    name = f"{label} {header[table.columns['index']]}" if is_one_of_several else label
    name = unicodedata.normalize("NFC", name.strip() or file_name)  # macOS splits accents off
    units = [_label(table, row, "unit"), _heading(table)]
    names = [label, table.title, file_name]
    is_of_recruits = "recruit" in " ".join([*units, *names]).lower()
    return _Series(name, measure_in(units=units, names=names), is_of_recruits)


def _value(table: Table, row: Row, file_name: str) -> _Value:
    cell = table.cell(row, "index")
    is_blank = text.is_missing(cell) or text.is_missing_code(cell)
    return _Value(
        row,
        year_of(table, row),
        _ages(table, row, file_name),
        timing=table.number(row, "timing", at_most=1) if "timing" in table.columns else None,
        amount=np.nan if is_blank else table.number(row, "index"),
    )


def _ages(table: Table, row: Row, file_name: str) -> AgeRange:
    if "age" not in table.columns:
        return ages_in(_heading(table), _label(table, row, "series"), file_name)
    if key(table.cell(row, "age")) in ("all", "total"):
        return EVERY_AGE
    age, is_plus_group = age_of(table, row)
    has_last_age = bool(_label(table, row, "last_age"))
    if is_plus_group:
        return AgeRange(age, np.inf)
    return AgeRange(age, table.number(row, "last_age") if has_last_age else age)


def _by_time_of_year(values: list[_Value]) -> list[list[_Value]]:
    """The values of one name. If it is made twice a year, it is a survey for each time."""
    if len({(value.year, value.ages) for value in values}) == len(values):
        return [values]
    by_timing: dict[float | None, list[_Value]] = {}
    for value in values:
        by_timing.setdefault(value.timing, []).append(value)
    return list(by_timing.values())


def _block(
    path: Path, table: Table, series: _Series, values: list[_Value], notes: list[str]
) -> Block:
    amounts = {}
    for value in values:
        if (value.year, value.ages) in amounts:
            raise InputError(
                f"{table.where(value.row, 'year')}: this series has {value.year} twice. If there "
                "are two series, name them in a column `series`."
            )
        amounts[value.year, value.ages] = value.amount

    years = sorted({value.year for value in values})
    columns = {
        ages: np.array([amounts.get((year, ages), np.nan) for year in years])
        for ages in sorted({value.ages for value in values})
    }
    return Block(
        path,
        series.name,
        years,
        columns,
        measure=series.measure,
        timing=_one_timing(series.name, values, notes),
        plus_group=False if "last_age" in table.columns else None,
        is_of_recruits=series.is_of_recruits,
    )


def _one_timing(name: str, values: list[_Value], notes: list[str]) -> float | None:
    """A survey has one catchability, and is taken at one time of year: the mean of its own."""
    timings = [value.timing for value in values if value.timing is not None]
    if len(set(timings)) <= 1:
        return timings[0] if timings else None
    sentence = (
        f"{name!r} has times from {min(timings):g} to {max(timings):g}, and is taken at their mean."
    )
    is_steady = max(timings) - min(timings) <= _STEADY_TIMING
    notes.append(sentence if is_steady else doubt(f"{sentence} If it is two surveys, name each."))
    return round(float(np.mean(timings)), 4)


def as_long_table(surveys: Iterable[Survey]) -> pd.DataFrame:
    """Series as a table that `read` gives back unchanged, with nothing left to be assumed."""
    rows = []
    for survey in surveys:
        ages = AgeRange(*survey.ages)
        name = survey.name.removesuffix(f" age {ages}")
        if name.startswith(("=", "+", "-", "@")):  # a spreadsheet would take it for a formula
            name = f"'{name}"
        is_plus_group = ages.last == np.inf
        labels = {
            "series": name,
            "age": str(ages) if is_plus_group else f"{ages.first:g}",
            "last_age": "" if is_plus_group else f"{ages.last:g}",
            "timing": survey.timing,
            "unit": survey.measure,
        }
        for year, index in zip(survey.years, survey.index, strict=True):
            rows.append({"year": year, **labels, "index": index})
    return pd.DataFrame(rows)
