"""A Lowestoft survey (tuning) file: a title, a count, and then a block of lines for each survey."""

import re
from pathlib import Path

import numpy as np

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.formats.lowestoft import Lines, split_values
from fishbook.readers.notes import Kind, Note, doubt
from fishbook.readers.problems import Problems
from fishbook.readers.survey_block import EVERY_AGE, AgeRange, Block, check_series_count
from fishbook.readers.table_set import MAX_YEARS
from fishbook.readers.years import FIRST_CALENDAR_YEAR

#: Where the parts of a block stand among its lines. Its name comes first.
_YEARS, _SEASON, _AGES, _DATA = 1, 2, 3, 4


class _Rows:
    """The lines of a file from one survey's name on."""

    def __init__(self, path: Path, lines: Lines, start: int, *, has_points: bool) -> None:
        self.path = path
        self.lines = lines
        self.start = start
        _, name = lines[start]
        self.name = name[:60]
        self.mark = "." if has_points else ","
        # A comma separates values where the years have one, or the values have decimal points.
        self.uses_commas = has_points or "," in self.line(_YEARS, "the first and last year")

    def line(self, position: int, what: str) -> str:
        if self.start + position >= len(self.lines):
            raise InputError(f"{self.path} ends before {what} of {self.name!r}.")
        _, line = self.lines[self.start + position]
        return line

    def where(self, position: int) -> str:
        number, _ = self.lines[self.start + position]
        return f"{self.path}, row {number}"

    def cells(self, position: int, what: str) -> list[str]:
        return split_values(self.line(position, what), uses_commas=self.uses_commas)

    def numbers(self, position: int, count: int, what: str) -> list[float]:
        """The first `count` numbers of a line. A blank or a negative number is NaN."""
        cells = [cell.removesuffix("+") for cell in self.cells(position, what)]
        where = self.where(position)
        if len(cells) < count or not (text.is_number(cells[0]) or text.is_missing(cells[0])):
            raise InputError(f"{where}: expected {count} numbers, for {what} of {self.name!r}.")
        values = []
        for cell in cells[:count]:
            is_blank = text.is_missing(cell) or (cell.startswith("-") and text.is_number(cell))
            values.append(np.nan if is_blank else text.number(cell, self.mark, where))
        return values


def read(path: Path, lines: Lines, notes: list[str]) -> list[Block]:
    """Each survey in the file. As in SAM, they are found by their blocks, and not by the count."""
    body = [(number, line) for number, line in lines[2:] if not line.startswith("#")]
    has_points = any("." in line for _, line in body if line[0].isdigit())

    blocks: list[Block] = []
    start = 0
    while not blocks or _has_years(body, start):
        if start >= len(body):
            raise InputError(f"{path} has no survey.")
        number, line = body[start]
        if all(map(text.is_number, re.split(r"[\s,;]+", line))):
            raise InputError(
                f"{path}, row {number}: expected a survey's name. Does the one before it have "
                "more rows than years?"
            )
        block = _block(_Rows(path, body, start, has_points=has_points), notes)
        blocks.append(block)
        check_series_count(len(blocks), path)
        start += _DATA + len(block.years)

    if start < len(body):
        notes.append(_on_the_rest(path, body[start], len(blocks)))
    count_row, count = lines[1]
    if not count.startswith(str(100 + len(blocks))):
        notes.append(_on_the_count(path, count_row, count, len(blocks)))
    return blocks


def _has_years(body: Lines, start: int) -> bool:
    """Whether a line of numbers follows this one, as a survey's years follow its name."""
    if start + _YEARS >= len(body):
        return False
    _, line = body[start + _YEARS]
    return line[0].isdigit()


def _on_the_count(path: Path, row: int, count: str, found: int) -> Note:
    """SAM's own example has 666 there. A count that could be true may mark a lost survey."""
    sentence = f"{path} has {found} surveys, and all are read, though row {row} says {count:.10}."
    could_be_true = re.match(r"1\d\d\b", count)
    return doubt(sentence) if could_be_true else Note(sentence, Kind.ROUTINE)


def _on_the_rest(path: Path, first: tuple[int, str], count: int) -> Note:
    number, line = first
    if text.is_number(re.split(r"[\s,;]+", line)[0]):
        raise InputError(f"{path}, row {number}: the last survey has more rows than years.")
    return Note(f"{path}: what follows survey {count}, from row {number}, is unused.", Kind.UNUSED)


def _block(rows: _Rows, notes: list[str]) -> Block:
    first_year, last_year = rows.numbers(_YEARS, 2, "the first and last year")
    if not 0 <= last_year - first_year < MAX_YEARS:
        raise InputError(f"{rows.where(_YEARS)}: the years must rise, by under {MAX_YEARS:,}.")
    years = list(range(int(first_year), int(last_year) + 1))

    _sex, _effort, start, end = rows.numbers(
        _SEASON, 4, "the sex and effort codes and the survey's start and end"
    )
    ages = _ages(rows)
    has_ages = ages != [EVERY_AGE]
    has_season = 0 <= start <= end <= 1
    if has_ages and not has_season:
        raise InputError(f"{rows.where(_SEASON)}: the start and end must be from 0 to 1.")

    # Each row is a year's effort, and then its catch at each age.
    table = np.empty((len(years), 1 + len(ages)))
    rows.line(_DATA + len(years) - 1, f"effort and ages in {years[-1]}")  # is the last row there?
    problems = Problems()
    for i, year in enumerate(years):
        with problems.kept():
            table[i] = rows.numbers(_DATA + i, 1 + len(ages), f"effort and ages in {year}")
    problems.refuse()
    if table[:, 0].tolist() == years and first_year >= FIRST_CALENDAR_YEAR:
        raise InputError(
            f"{rows.where(_DATA)}: the rows of {rows.name!r} start with the year, where the effort "
            "should be. Make that column 1 if there is no effort, and otherwise remove it."
        )
    if len(rows.cells(_DATA, "its first year")) > 1 + len(ages):
        sentence = f"{rows.path}: {rows.name!r} has unused columns past its last age, {ages[-1]}."
        notes.append(Note(sentence, Kind.UNUSED))
    effort = np.where(table[:, :1] > 0, table[:, :1], np.nan)
    indices = table[:, 1:] / effort
    return Block(
        rows.path,
        rows.name,
        years,
        columns=dict(zip(ages, indices.T, strict=True)),
        timing=(start + end) / 2 if has_season else None,
        measure="numbers" if has_ages else None,
        is_lowestoft=True,
    )


def _ages(rows: _Rows) -> list[AgeRange]:
    """The age of each column. SAM writes -1 for an index of biomass, which has none."""
    what = "the first and last age"
    youngest, oldest = rows.numbers(_AGES, 2, what)
    if np.isnan(youngest):
        return [EVERY_AGE]
    if not 0 <= oldest - youngest < text.MAX_AGES:
        raise InputError(f"{rows.where(_AGES)}: the ages must rise.")
    ages = [AgeRange(age, age) for age in range(int(youngest), int(oldest) + 1)]
    if rows.cells(_AGES, what)[1].endswith("+"):
        ages[-1] = AgeRange(ages[-1].first, np.inf)
    return ages
