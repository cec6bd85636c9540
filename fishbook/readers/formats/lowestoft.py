"""The Lowestoft (CEFAS VPA) files: one quantity in each, an index of them, and a survey file.

A file whose count of rows disagrees with its header is accepted if the rows are all the same.
Otherwise it is refused, as its years cannot be matched.
"""

import re
from itertools import takewhile
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.grids import Cell, Row
from fishbook.readers.notes import Kind, Note
from fishbook.readers.table_set import MAX_YEARS, Yearly

#: Each line's number in the file, and its text.
Lines = list[tuple[int, str]]

#: Where the parts of a data file stand among its lines. The title and the codes come first.
_YEARS, _AGES, _FORMAT, _DATA = 2, 3, 4, 5
_RANGE = r"(\d{1,9})[\s,;]+(\d{1,9})"
#: The sex code and the type code, the years, the ages, and the format code.
_HEADER_LINES = (r"\d+[\s,;]+(\d+)", _RANGE, _RANGE, r"(\d+)")
#: Words may follow the numbers on any of those lines.
_REMARK = r"(?:[\s,;]+[^\d\s,;].*)?"


def lowestoft_lines(path: Path) -> Lines:
    """The title, which may be blank, and then each line that is not empty, with its number."""
    content = text.plain(text.decode(text.read_bytes(path), path))
    lines = [(n, line.strip(" \t,;")) for n, line in enumerate(content.split("\n"), start=1)]
    lines = [(n, line) for n, line in lines if line]
    untitled = len(lines) > 3 and all(re.match(r"\d", line) for _, line in lines[:4])
    if untitled and re.fullmatch(r"\d+[\s,;]+\d+", lines[0][1]):
        lines.insert(0, (1, ""))
    return lines


class Header(NamedTuple):
    """The numbers in the four lines after the title."""

    type_code: int
    first_year: int
    last_year: int
    first_age: int
    last_age: int
    format_code: int


def lowestoft_header(lines: Lines) -> list[int] | None:
    """The fields of a `Header`, or None if these are not the lines of a Lowestoft file."""
    numbers: list[int] = []
    for pattern, (_, line) in zip(_HEADER_LINES, lines[1:], strict=False):
        match = re.fullmatch(pattern + _REMARK, line[:200])
        if match:
            numbers += map(int, match.groups())
    return numbers if len(numbers) == len(Header._fields) else None


def read_lowestoft(path: Path) -> Yearly:
    """Lowestoft format 1 (years by ages), 2 (one row), 3 (one value) or 5 (one column)."""
    lines = lowestoft_lines(path)
    header = _checked_header(path, lines)
    years = range(header.first_year, header.last_year + 1)
    ages = range(header.first_age, header.last_age + 1)
    width = len(ages) if header.format_code in (1, 2) else 1
    height = len(years) if header.format_code in (1, 5) else 1

    # A comma separates values where the header uses it so, or the values have decimal points.
    data = [(number, line) for number, line in lines[_DATA:] if not line.startswith("#")]
    uses_commas = "," in lines[_YEARS][1] or any("." in line for _, line in data)
    rows = [(number, _cells(line, uses_commas=uses_commas)) for number, line in data]
    notes: list[str] = []
    while rows and _is_footnote(rows[-1]):
        number, _ = rows.pop()
        notes.append(Note(f"{path}: row {number} is a footnote, and is skipped.", Kind.ROUTINE))

    rows = _unwrapped(rows, width, height)
    for number, cells in rows:
        if len(cells) != width:
            raise InputError(
                f"{path}, row {number}: {len(cells)} values, but the header implies {width}."
            )
    if len(rows) != height:
        problem = f"{path} has {len(rows)} rows of data, but its header implies {height}"
        different_rows = {tuple(cells) for _, cells in rows}
        if len(different_rows) != 1:
            raise InputError(
                f"{problem}, so its rows cannot be matched to years. Correct the years in row "
                f"{lines[_YEARS][0]} or the format code in row {lines[_FORMAT][0]}."
            )
        sentence = f"{problem}. They are all the same, so it makes no difference."
        notes.append(Note(sentence, Kind.ROUTINE))
    every_cell = (cell for _, cells in rows for cell in cells)
    mark = text.decimal_mark(every_cell, "." if uses_commas else None)

    # One row stands for every year, and one column for every age.
    if len(rows) != len(years):
        rows = rows[:1] * len(years)
    if width == 1:
        rows = [(number, cells * len(ages)) for number, cells in rows]
    return Yearly(path, list(ages), dict(zip(years, rows, strict=True)), mark, notes)


def _checked_header(path: Path, lines: Lines) -> Header:
    numbers = lowestoft_header(lines)
    if numbers is None:
        raise InputError(
            f"{path} lacks the five header lines of a Lowestoft file: a title, the sex and type "
            "codes, the first and last year, the first and last age, and the format code."
        )
    header = Header(*numbers)
    for position, count, limit in (
        (_YEARS, header.last_year - header.first_year + 1, MAX_YEARS),
        (_AGES, header.last_age - header.first_age + 1, text.MAX_AGES),
    ):
        if not 0 < count <= limit:
            number, _ = lines[position]
            raise InputError(
                f"{path}, row {number}: the range must rise, within the limit of {limit:,}."
            )
    if header.format_code not in (1, 2, 3, 5):
        number, _ = lines[_FORMAT]
        raise InputError(
            f"{path}, row {number}: format code {header.format_code} is not 1, 2, 3 or 5."
        )
    return header


def split_values(line: str, *, uses_commas: bool) -> list[str]:
    """The values on a line. Spaces, tabs and semicolons always separate them, and commas may."""
    separator = r"\s*[,;\t]\s*|\s+" if uses_commas else r"\s*[;\t]\s*|\s+"
    return re.split(separator, line)


def _cells(line: str, *, uses_commas: bool) -> list[Cell]:
    values, _, _comment = line.partition("#")
    return list(split_values(values.strip(), uses_commas=uses_commas))


def _is_footnote(row: Row) -> bool:
    _, cells = row
    first = str(cells[0])
    return first[:1].isalpha() and not text.is_missing(first)


def _unwrapped(rows: list[Row], width: int, height: int) -> list[Row]:
    """Rows that were wrapped or run together, cut anew. The count of cells must be just right."""
    cells = [cell for _, row in rows for cell in row]
    if len(rows) == height or len(cells) != width * height:
        return rows
    line_of_cell = [number for number, row in rows for _ in row]
    starts = range(0, len(cells), width)
    return [(line_of_cell[start], cells[start : start + width]) for start in starts]


def is_lowestoft(path: Path) -> bool:
    """Whether the file starts with the header of a Lowestoft data file."""
    return path.suffix.lower() != ".xlsx" and lowestoft_header(lowestoft_lines(path)) is not None


def lines_if_any(path: Path) -> Lines:
    """A Lowestoft file's lines; none for a stray file that cannot be one."""
    try:
        return [] if path.suffix.lower() == ".xlsx" else lowestoft_lines(path)
    except InputError:
        return []


def index_entries(lines: Lines) -> list[tuple[int, list[str]]]:
    """Each row of an index, and the ways to read its file name. Nothing if this is no index.

    An index is a title, a sex code and then file names. It often keeps the folders of the
    computer that it was made on, so only the name counts.
    """
    names = [line for _, line in lines[2:10] if re.search(r"\.[a-z]\w{1,3}\b", line[:300], re.I)]
    if len(names) < 4 or not re.fullmatch(r"\d(\s+\D.*)?", lines[1][1]):
        return []
    entries = []
    for row, line in lines[2:100]:
        readings = [line, *line.split()[:1]]  # a name with spaces, or a name and then a remark
        entries.append((row, [_file_name(reading) for reading in readings]))
    return entries


def _file_name(path: str) -> str:
    return PureWindowsPath(path[:300].strip("\"'")).name


def is_survey(lines: Lines) -> bool:
    """Whether these are a survey (tuning) file's lines.

    The second should be 100 plus the number of surveys. SAM skips it, so it may be any number,
    and then the file is known by its first survey: a name, two years, four numbers and two ages.
    """
    if len(lines) < 6:
        return False
    _, count = lines[1]
    if re.fullmatch(r"1\d\d(\s+\D.*)?", count[:200]):
        return True
    in_count, _name, years, codes, ages = (_leading_numbers(line) for _, line in lines[1:6])
    return in_count == 1 and years == 2 and codes >= 4 and ages == 2


def _leading_numbers(line: str) -> int:
    """How many numbers a line starts with. NA counts as one."""
    cells = re.split(r"[\s;,]+", line[:200].replace("+", ""))
    return len(list(takewhile(lambda cell: text.is_number(cell) or cell == "NA", cells)))
