"""One quantity by year and age, from a Lowestoft (CEFAS VPA) file or an ICES TAF table."""

import re
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

import numpy as np

from analysis.errors import InputError
from analysis.fishery.arrays import Array
from analysis.readers import text
from analysis.readers.table import Cell, Row, find_table, key

MAX_YEARS = 2_000


@dataclass
class Yearly:
    """Cells by year and age. They become numbers on request, so a blank in an unused year is no
    obstacle."""

    path: Path
    ages: list[int]
    rows: dict[int, Row]
    mark: str | None
    notes: list[str] = field(default_factory=list)

    def values(self, years: list[int], ages: list[int], *, at_most: float | None = None) -> Array:
        """The numbers for these years (rows) and ages (columns)."""
        if absent := [age for age in ages if not self.ages[0] <= age <= self.ages[-1]]:
            raise InputError(
                f"{self.path} covers ages {self.ages[0]}-{self.ages[-1]}, but the other tables "
                f"need age {absent[0]} too. Add that column, or remove it from the others."
            )

        def value(year: int, age: int) -> float:
            if year not in self.rows:
                raise InputError(f"{self.path} has no row for {year}.")
            line, cells = self.rows[year]
            where = f"{self.path}, row {line} (year {year}), column for age {age}"
            return text.number(cells[age - self.ages[0]], self.mark, where, at_most=at_most)

        return np.array([[value(year, age) for age in ages] for year in years])


def _header_age(cell: Cell) -> int | None:
    """6 from `6`, `6+`, `X6`, `X6.` (as R writes it) or `age 6`."""
    label = f"{cell:g}" if isinstance(cell, float) else cell.lower()
    found = re.fullmatch(r"(?:x|a|age)?[ _.]?(\d{1,4})(?:\.0*)?(?:e\+00| ?\+)?", label)
    return int(found[1]) if found else None


def read_taf(path: Path) -> Yearly:
    """A table with a Year column, and a column for each age."""

    def score(cells: list[Cell]) -> int:
        has_year = any(key(cell) in ("year", "years", "yr", "yearage") for cell in cells)
        return has_year and 1 + sum(_header_age(cell) is not None for cell in cells)

    table = find_table(path, score, "Year, and one column an age")
    line, header = table.header
    table.columns["year"] = next(i for i, cell in enumerate(header) if score([cell]))
    columns = sorted((age, i) for i, c in enumerate(header) if (age := _header_age(c)) is not None)
    ages = [age for age, _ in columns]
    text.check_age_count(len(ages), path)
    if not ages or ages != list(range(ages[0], ages[-1] + 1)):
        raise InputError(
            f"{path}, row {line}: the header needs each age once, with no gap, but has {ages}."
        )
    for i, cell in enumerate(header):
        where = f"{path}, row {line}, column {i + 1}"
        if _header_age(cell) is None:
            # A column of numbers may be an age with a damaged header, so it is not passed over.
            summary = re.search("fbar|total|sum|mean", key(cell))
            if i > table.columns["year"] and not summary and text.is_number(table.rows[-1][1][i]):
                raise InputError(f"{where}: the header {cell!r} is not an age. Mend or remove it.")
        elif str(cell).endswith("+") and i != columns[-1][1]:
            raise InputError(f"{where}: only the oldest age can have a +.")
    years = table.sort_by("year", lambda row: table.number(row, "year"))
    if any(year % 1 for year in years):
        raise InputError(f"{path}: the years must be whole numbers.")
    rows = {
        int(year): (line, [cells[i] for _, i in columns])
        for year, (line, cells) in zip(years, table.rows, strict=True)
    }
    return Yearly(path, ages, rows, table.mark, table.notes)


def lowestoft_lines(path: Path) -> list[tuple[int, str]]:
    """The title, which may be blank, and then each line that is not empty, with its number."""
    content = text.plain(text.decode(text.read_bytes(path), path))
    lines = [(n, line.strip(" \t,;")) for n, line in enumerate(content.split("\n"), start=1)]
    lines = [(n, line) for n, line in lines if line]
    untitled = len(lines) > 3 and all(re.match(r"\d", line) for _, line in lines[:4])
    if untitled and re.fullmatch(r"\d+[\s,;]+\d+", lines[0][1]):
        lines.insert(0, (1, ""))
    return lines


def lowestoft_header(lines: list[tuple[int, str]]) -> list[int] | None:
    """Type code, first and last year, first and last age, format code; None if not Lowestoft."""
    patterns = [r"\d+[\s,;]+(\d+)", *[r"(\d{1,9})[\s,;]+(\d{1,9})"] * 2, r"(\d+)"]
    found = [
        re.fullmatch(pattern + r"([\s,;]+[^\d\s,;].*)?", line[:200])
        for pattern, (_, line) in zip(patterns, lines[1:], strict=False)
    ]
    numbers = [int(x) for match in found if match for x in match.groups()[:-1]]
    return numbers if len(numbers) == 6 else None


def read_lowestoft(path: Path) -> Yearly:
    """Lowestoft format 1 (years by ages), 2 (one row), 3 (one value) or 5 (one column)."""
    lines = lowestoft_lines(path)
    if (header := lowestoft_header(lines)) is None:
        raise InputError(
            f"{path} lacks the five header lines of a Lowestoft file: a title, the sex and type "
            "codes, the first and last year, the first and last age, and the format code."
        )
    _, first_year, last_year, first_age, last_age, code = header
    years, ages = range(first_year, last_year + 1), range(first_age, last_age + 1)
    for (line, _), span, limit in ((lines[2], years, MAX_YEARS), (lines[3], ages, text.MAX_AGES)):
        if not 0 < len(span) <= limit:
            raise InputError(
                f"{path}, row {line}: the range must rise, within the limit of {limit:,}."
            )
    if code not in (1, 2, 3, 5):
        raise InputError(f"{path}, row {lines[4][0]}: format code {code} is not 1, 2, 3 or 5.")

    # A comma separates values where the header uses it so, or the values have decimal points.
    commas = "," in lines[2][1] or any("." in line for _, line in lines[5:] if line[0] != "#")
    separator = r"\s*[,;\t]\s*|\s+" if commas else r"\s*[;\t]\s*|\s+"
    rows: list[Row] = [
        (n, list(re.split(separator, line.split("#")[0].strip())))
        for n, line in lines[5:]
        if line[0] != "#"
    ]
    width, height = len(ages) if code in (1, 2) else 1, len(years) if code in (1, 5) else 1
    cells = list(chain.from_iterable(row for _, row in rows))
    if len(rows) != height and len(cells) == width * height:  # rows wrapped, or run together
        line_of = [n for n, row in rows for _ in row]
        rows = [(line_of[i], cells[i : i + width]) for i in range(0, len(cells), width)]
    for line, row in rows:
        if len(row) != width:
            raise InputError(
                f"{path}, row {line}: {len(row)} values, but the header implies {width}."
            )
    notes = []
    if len(rows) != height:
        problem = f"{path} has {len(rows)} rows of data, but its header implies {height}"
        if not rows or any(row != rows[0][1] for _, row in rows):
            raise InputError(
                f"{problem}, so its rows cannot be matched to years. Correct the years in row "
                f"{lines[2][0]} or the format code in row {lines[4][0]}."
            )
        notes.append(f"{problem}. They are all the same, so it makes no difference.")
    by_year = rows if len(rows) == len(years) else rows[:1] * len(years)
    filled = [(line, row if width > 1 else row * len(ages)) for line, row in by_year]
    mark = text.decimal_mark(cells, "." if commas else None)
    return Yearly(path, list(ages), dict(zip(years, filled, strict=True)), mark, notes)


def is_lowestoft(path: Path) -> bool:
    """Whether the file starts with the header of a Lowestoft data file."""
    return path.suffix.lower() != ".xlsx" and lowestoft_header(lowestoft_lines(path)) is not None


def read_yearly(path: Path) -> Yearly:
    """Either kind of file, told apart by what is in it."""
    if is_lowestoft(path) or path.suffix.lower() == ".dat":
        return read_lowestoft(path)
    return read_taf(path)
