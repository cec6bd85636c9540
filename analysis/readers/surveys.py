"""Surveys at age, from a Lowestoft survey (tuning) file or a table."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis.advice import Survey
from analysis.errors import InputError
from analysis.fishery.arrays import Array
from analysis.readers import text
from analysis.readers.formats import lowestoft
from analysis.readers.formats.long_table import age_of, year_of
from analysis.readers.formats.taf import read_taf
from analysis.readers.grids import Row, read_grids
from analysis.readers.table import Table, positions, read_table
from analysis.readers.table_set import MAX_YEARS

MAX_SERIES = 500
YEAR = {"year": "years yr"}
INDEX = {"index": "i obsi cpue lpue survey abundance value data index* cpue*"}
_LONG = {"series": "fleet name qname", "age": "ages", "last_age": "maxage", "timing": ""}


@dataclass(frozen=True)
class SurveyFile:
    """The series in a file, one for each survey and age."""

    surveys: list[Survey]
    notes: list[str]


@dataclass
class _Block:
    """One survey: a row a year, and a column for each range of ages."""

    name: str
    years: list[int]
    ages: list[tuple[float, float]]
    values: Array
    timing: float | None = None


def index_in(table: Table, row: Row, column: str = "index") -> float:
    """A row's index, or NaN if it is blank or a code for a blank."""
    cell = table.cell(row, column)
    blank = text.is_missing(cell) or text.is_missing_code(cell)
    return np.nan if blank else table.number(row, column)


def _fleet(path: Path, lines: lowestoft.Lines, notes: list[str]) -> tuple[_Block | None, int]:
    """The fleet that `lines` start with, and how many lines it takes."""
    name, commas = lines[0][1][:60], any("." in line for _, line in lines[2:] if line[0].isdigit())
    separator = r"\s*[,;\t]\s*|\s+" if commas or "," in lines[1][1] else r"\s*[;\t]\s*|\s+"

    def numbers(i: int, count: int, what: str) -> list[float]:
        if i >= len(lines):
            raise InputError(f"{path} ends before {what} of {name!r}.")
        where, cells = f"{path}, row {lines[i][0]}", re.split(separator, lines[i][1])
        if len(cells) < count or not text.is_number(cells[0]):
            raise InputError(f"{where}: expected {count} numbers, for {what} of {name!r}.")
        return [
            np.nan
            if text.is_missing(cell) or (cell.startswith("-") and text.is_number(cell))
            else text.number(cell, "." if commas else ",", where)
            for cell in cells[:count]
        ]

    first, last = numbers(1, 2, "the first and last year")
    if not 0 <= last - first < MAX_YEARS:
        raise InputError(f"{path}, row {lines[1][0]}: the years must rise, by under {MAX_YEARS:,}.")
    years = list(range(int(first), int(last) + 1))
    start, end = numbers(2, 4, "the sex and effort codes and the survey's start and end")[2:]
    youngest, oldest = numbers(3, 2, "the first and last age")
    if np.isnan(youngest):
        notes.append(f"{path}: {name!r} is left out, as an index of biomass and not of ages.")
        return None, 4 + len(years)
    if not 0 <= start <= end <= 1:
        raise InputError(f"{path}, row {lines[2][0]}: the start and end must be from 0 to 1.")
    if not 0 <= oldest - youngest < text.MAX_AGES:
        raise InputError(f"{path}, row {lines[3][0]}: the ages must rise.")
    ages = range(int(youngest), int(oldest) + 1)
    rows = np.array(
        [numbers(4 + i, 1 + len(ages), f"effort and ages in {y}") for i, y in enumerate(years)]
    )
    if len(re.split(separator, lines[4][1])) > 1 + len(ages):
        notes.append(
            f"{path}: {name!r} has columns past its last age, {oldest:g}. They are unused."
        )
    effort = np.where(rows[:, :1] > 0, rows[:, :1], np.nan)
    block = _Block(name, years, [(a, a) for a in ages], rows[:, 1:] / effort, (start + end) / 2)
    return block, 4 + len(years)


def _lowestoft(path: Path, lines: lowestoft.Lines, notes: list[str]) -> list[_Block]:
    fleets, rest, blocks = int(lines[1][1][:3]) - 100, lines[2:], list[_Block]()
    for count in range(fleets):
        if len(rest) < 5:
            raise InputError(f"{path} has {count} surveys, but row {lines[1][0]} says {fleets}.")
        if all(map(text.is_number, re.split(r"[\s,;]+", rest[0][1]))):
            raise InputError(
                f"{path}, row {rest[0][0]}: expected a survey's name. Does the one before it have "
                "more rows than years?"
            )
        block, used = _fleet(path, rest, notes)
        blocks, rest = [*blocks, block] if block else blocks, rest[used:]
    if rest and text.is_number(re.split(r"[\s,;]+", rest[0][1])[0]):
        raise InputError(f"{path}, row {rest[0][0]}: the last survey has more rows than years.")
    if rest:
        notes.append(
            f"{path}: row {lines[1][0]} counts {fleets}, so from row {rest[0][0]} is unused."
        )
    return blocks


def _long(path: Path, notes: list[str]) -> list[_Block]:
    table = read_table(path, YEAR | INDEX | _LONG, ["year", "index"])
    has, cells = table.columns.__contains__, dict[tuple[str, float | None], dict]()
    spellings: dict[str, str] = {}
    for row in table.rows:
        ages = (0.0, np.inf)
        if has("age"):
            age, plus = age_of(table, row)
            ages = (
                age,
                np.inf if plus else table.number(row, "last_age") if has("last_age") else age,
            )
        name = table.cell(row, "series") if has("series") else path.stem
        timing = table.number(row, "timing", at_most=1) if has("timing") else None
        name = name if isinstance(name, str) else f"{name:g}"
        # A name typed in another case, or with a stop after it, is still the same series.
        plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        seen = cells.setdefault((spellings.setdefault(plain, name), timing), {})
        if (label := (year_of(table, row), ages)) in seen:
            raise InputError(f"{table.where(row, 'year')}: this series has {label[0]} twice.")
        seen[label] = index_in(table, row)
    notes += table.notes + [f"{path} names no ages, so it counts fish of all ages."] * (
        not has("age")
    )
    if sum(len({ages for _, ages in seen}) for seen in cells.values()) > MAX_SERIES:
        raise InputError(f"{path} has more series than the limit of {MAX_SERIES}.")
    blocks = []
    for (name, timing), seen in cells.items():
        years, spans = (sorted({label[i] for label in seen}) for i in (0, 1))
        values = np.array([[seen.get((year, span), np.nan) for span in spans] for year in years])
        blocks.append(_Block(name, years, spans, values, timing))
    return blocks


def _wide(path: Path, notes: list[str]) -> list[_Block]:
    table = read_taf(path)
    if not table.dated:
        raise InputError(f"{path} has no years. A survey has a Year column and one for each age.")
    notes += table.notes
    years, ages = sorted(table.rows), [(age, age) for age in table.ages]
    ages[-1] = (ages[-1][0], np.inf if table.plus else ages[-1][0])
    return [_Block(path.stem, years, ages, table.values(years, table.ages, blanks=True))]


def read_surveys(
    path: str | Path, *, timing: float | None = None, plus_age: int | None = None
) -> SurveyFile:
    """A Lowestoft survey file, a table by year and age, or a table with a row for each value.

    `timing` is the share of the year gone at the survey. It replaces the file's own, and with
    neither the survey is at the start of the year. Ages from `plus_age` up are added together.
    """
    path, notes = Path(path), list[str]()
    if lowestoft.is_survey(lines := lowestoft.lines_if_any(path)):
        blocks = _lowestoft(
            path, [line for line in lines if line[1][0] != "#" or line in lines[:1]], notes
        )
    else:
        heads = (cells for grid in read_grids(path) for _, cells in grid.head[:10])
        is_long = any(len(positions(cells, YEAR | INDEX)) == 2 for cells in heads)
        blocks = (_long if is_long else _wide)(path, notes)
    surveys = []
    for i, block in enumerate(blocks):
        twin = f" ({i + 1})" * (sum(other.name == block.name for other in blocks) > 1)
        when = timing if timing is not None else block.timing or 0.0
        columns = dict(zip(block.ages, block.values.T, strict=True))
        if plus_age is not None and (older := [span for span in columns if span[0] >= plus_age]):
            pooled = np.array([columns.pop(span) for span in older])
            columns[plus_age, np.inf] = np.where(np.isnan(pooled[0]), np.nan, np.nansum(pooled, 0))
        for (first, last), index in columns.items():
            span = f"{first:g}" + ("+" if last == np.inf else f"-{last:g}" * (last > first))
            name = f"{block.name}{twin} age {span}"
            surveys.append(
                Survey(years=block.years, index=index, ages=(first, last), timing=when, name=name)
            )
        zeros = sum(int((index == 0).sum()) for index in columns.values())
        notes.append(
            f"Read the survey {block.name!r} from {path}: {block.years[0]}-{block.years[-1]}, "
            + (f"{when:g} of the way through each year." if when else "at the start of each year.")
            + f" Its {zeros} zeros have no logarithm, and are left out." * bool(zeros)
        )
    if len(surveys) > MAX_SERIES:
        raise InputError(f"{path} has more series than the limit of {MAX_SERIES}.")
    return SurveyFile(surveys, notes)
