"""The Lowestoft (CEFAS VPA) files: one quantity in each, an index of them, and a survey file."""

import re
from itertools import chain
from pathlib import Path, PureWindowsPath

from analysis.errors import InputError
from analysis.readers import text
from analysis.readers.grids import Row
from analysis.readers.table_set import MAX_YEARS, Yearly

Lines = list[tuple[int, str]]


def lowestoft_lines(path: Path) -> Lines:
    """The title, which may be blank, and then each line that is not empty, with its number."""
    content = text.plain(text.decode(text.read_bytes(path), path))
    lines = [(n, line.strip(" \t,;")) for n, line in enumerate(content.split("\n"), start=1)]
    lines = [(n, line) for n, line in lines if line]
    untitled = len(lines) > 3 and all(re.match(r"\d", line) for _, line in lines[:4])
    if untitled and re.fullmatch(r"\d+[\s,;]+\d+", lines[0][1]):
        lines.insert(0, (1, ""))
    return lines


def lowestoft_header(lines: Lines) -> list[int] | None:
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
    notes = []
    while rows and (first := str(rows[-1][1][0]))[:1].isalpha() and not text.is_missing(first):
        notes.append(f"{path}: row {rows.pop()[0]} is a footnote, and is skipped.")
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


def lines_if_any(path: Path) -> Lines:
    """A Lowestoft file's lines; none for a stray file that cannot be one."""
    try:
        return [] if path.suffix.lower() == ".xlsx" else lowestoft_lines(path)
    except InputError:
        return []


def index_entries(lines: Lines) -> list[tuple[int, list[str]]]:
    """Each row of an index, and the ways to read its file name. None if this is no index.

    An index is a title, a sex code and then file names. It often keeps the folders of the
    computer that it was made on, so only the name counts.
    """
    names = [line for _, line in lines[2:10] if re.search(r"\.[a-z]\w{1,3}\b", line[:300], re.I)]
    if len(names) < 4 or not re.fullmatch(r"\d(\s+\D.*)?", lines[1][1]):
        return []
    return [
        (row, [PureWindowsPath(e[:300].strip("\"'")).name for e in (entry, *entry.split()[:1])])
        for row, entry in lines[2:100]
    ]


def is_survey(lines: Lines) -> bool:
    """Whether these are a survey (tuning) file's lines: the second is 100 plus the fleet count."""
    return len(lines) > 5 and bool(re.fullmatch(r"1\d\d(\s+\D.*)?", lines[1][1][:200]))
