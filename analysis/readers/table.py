"""Find the table in a CSV, TSV or xlsx file, and read its cells with their positions."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

from analysis.errors import InputError
from analysis.readers import text

MAX_ROWS = 100_000
MAX_CELLS = 5_000_000
MAX_COLUMNS = 2_500
#: The header must be among this many rows that are not empty.
HEADER_DEPTH = 50

Cell = str | float
Row = tuple[int, list[Cell]]  # the row's number in the file, and its cells


def key(name: Cell) -> str:
    """A name without its case, punctuation or bracketed unit.

    >>> key(" Stock weight (kg)")
    'stockweight'
    """
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[^a-z0-9]", "", str(name)[:200].lower())


@dataclass
class Table:
    """The rows under a header. `columns` maps each recognised name to its position."""

    source: str
    header: Row
    rows: list[Row]
    default_mark: str | None
    columns: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @cached_property
    def mark(self) -> str | None:
        """The file's decimal mark, or None if that is in doubt."""
        cells = (cell for _, row in self.rows for cell in row)
        return text.decimal_mark(cells, self.default_mark)

    def where(self, row: Row, column: str) -> str:
        """The file, row and column of a cell, for a message."""
        return f"{self.source}, row {row[0]}, column {self.header[1][self.columns[column]]!r}"

    def cell(self, row: Row, column: str) -> Cell:
        """A cell as it stands."""
        return row[1][self.columns[column]]

    def number(self, row: Row, column: str, *, at_most: float | None = None) -> float:
        """A cell as a non-negative number."""
        where = self.where(row, column)
        return text.number(self.cell(row, column), self.mark, where, at_most=at_most)

    def sort_by(self, column: str, value: Callable[[Row], float]) -> list[float]:
        """Put the rows in the order of a column that must not repeat, and return its values."""
        seen: dict[float, Row] = {}
        for row in self.rows:
            if (label := value(row)) in seen:
                raise InputError(
                    f"{self.where(row, column)}: {column} {label:g} repeats row {seen[label][0]}."
                )
            seen[label] = row
        self.rows = [seen[label] for label in sorted(seen)]
        return sorted(seen)


def read_table(path: Path, names: Mapping[str, str], required: Sequence[str]) -> Table:
    """Read a table whose columns are known by name.

    `names` maps each column to the other spellings of its `key`, separated by spaces. One that
    ends in `*` is a prefix, used only if no header matches exactly.
    """

    def positions(cells: list[Cell]) -> dict[str, list[int]]:
        keys, found = [key(cell) for cell in cells], {}
        for name, others in names.items():
            exact = {key(name), *others.split()}
            prefixes = tuple(other[:-1] for other in exact if other.endswith("*"))
            found[name] = [i for i, k in enumerate(keys) if k in exact] or [
                i for i, k in enumerate(keys) if k.startswith(prefixes)
            ]
        return {name: at for name, at in found.items() if at}

    table = find_table(path, lambda cells: len(positions(cells)), ", ".join(required))
    line, cells = table.header
    for name, at in positions(cells).items():
        if len(at) > 1:
            raise InputError(
                f"{table.source}, row {line}: columns {cells[at[0]]!r} and {cells[at[1]]!r} "
                f"could both be {name}. Remove or rename one."
            )
        table.columns[name] = at[0]
    require_columns(table, required)
    return table


def require_columns(table: Table, required: Iterable[str]) -> None:
    """Refuse a table that lacks any of these columns."""
    if missing := [name for name in required if name not in table.columns]:
        line, cells = table.header
        raise InputError(
            f"{table.source}, row {line}: there is no column {', '.join(missing)}. "
            f"The header has: {', '.join(str(cell)[:40] for cell in cells[:30] if cell != '')}."
        )


def find_table(path: Path, score: Callable[[list[Cell]], int], expected: str) -> Table:
    """The table under the row that `score` likes best, over all sheets or separators."""
    data = text.read_bytes(path)
    is_workbook = data.startswith(b"PK\x03\x04")
    candidates = []
    for source, mark, rows in (_sheets if is_workbook else _separations)(data, path):
        head = list(islice(rows, HEADER_DEPTH))
        if any(len(cells) > MAX_COLUMNS for _, cells in head):
            raise InputError(f"{source} has more columns than the limit of {MAX_COLUMNS:,}.")
        if scores := [score(cells) for _, cells in head]:
            at = scores.index(max(scores))
            candidates.append((scores[at], Table(source, head[at], head[at + 1 :], mark), rows))
    if not candidates:
        raise InputError(f"{path} is empty.")
    best, table, rest = max(candidates, key=lambda candidate: candidate[0])
    if not best:
        raise InputError(f"{path}: no row near the top is a header. Expected: {expected}.")
    if is_workbook and len(tied := [t.source for s, t, _ in candidates if s == best]) > 1:
        raise InputError(f"Both {tied[0]} and {tied[1]} could be the table. Keep one in the file.")
    table.rows += islice(rest, MAX_ROWS)
    if len(table.rows) > MAX_ROWS:
        raise InputError(f"{path} has more rows than the limit of {MAX_ROWS:,}.")
    _tidy(table)
    return table


def _is_comment(cells: list[Cell]) -> bool:
    """`# a remark` is one. `#DIV/0!`, `#####` or a fish numbered `#12` starts a row of data."""
    first = str(cells[0])
    has_words = re.match(r"# |##+[^#]", first) is not None
    return has_words or (first.startswith("#") and not any(map(text.is_number, cells)))


def _tidy(table: Table) -> None:
    """Drop the rows that are not data, and give each remaining one the header's width."""
    header = table.header[1]
    rows = [row for row in table.rows if row[1] != header and not _is_comment(row[1])]
    first = rows[0][1] if rows else []
    has_units = "-" in first or not all(map(text.is_missing, first))
    if has_units and not any(map(text.is_number, first)):
        table.notes.append(f"{table.source}: row {rows.pop(0)[0]} has no numbers, and is skipped.")
    while rows and len(filled := [cell for cell in rows[-1][1] if cell != ""]) == 1:
        if text.is_number(str(filled[0]).rstrip("+")):
            break
        table.notes.append(f"{table.source}: row {rows.pop()[0]} is a footnote, and is skipped.")
    if not rows:
        raise InputError(f"{table.source} has a header in row {table.header[0]} but no data.")
    if len(rows) * len(header) > MAX_CELLS:
        raise InputError(f"{table.source} has more cells than the limit of {MAX_CELLS:,}.")
    for line, cells in rows:
        if any(map(text.is_number, cells[len(header) :])):
            raise InputError(
                f"{table.source}, row {line}: {len(cells)} cells stand under {len(header)} "
                "headers. Name every column, and with decimal commas separate by semicolons."
            )
        cells += [""] * (len(header) - len(cells))
    table.rows = rows


def _filled(rows: Iterable[tuple[int, Iterable[Cell]]]) -> Iterator[Row]:
    for line, row in rows:
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in row]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield line, cells


Candidate = tuple[str, str | None, Iterator[Row]]  # source, default decimal mark, rows


def _separations(data: bytes, path: Path) -> Iterator[Candidate]:
    content = text.plain(text.decode(data, path))

    def split(separator: str) -> Iterator[tuple[int, list[str]]]:
        lines = io.StringIO(content.replace("\t", " ") if separator == " " else content)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        try:
            for cells in reader:
                yield reader.line_num, cells
        except csv.Error as error:
            raise InputError(f"{path}, row {reader.line_num}: {error}.") from None

    # Only a comma-separated file tells by its form which decimal mark it uses.
    for separator in ",;\t| ":
        yield str(path), "." if separator == "," else None, _filled(split(separator))


def _sheets(data: bytes, path: Path) -> Iterator[Candidate]:
    from openpyxl import load_workbook

    def unreadable(error: Exception) -> InputError:
        return InputError(f"{path} cannot be read as an xlsx workbook: {error}")

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size > text.MAX_BYTES:
            raise ValueError(f"it unpacks past the limit of {text.MAX_BYTES // 10**6} MB.")
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            # data_only gives the value that the spreadsheet last saved for each formula.
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except Exception as error:  # a damaged workbook fails in many ways
        raise unreadable(error) from None

    def cells(name: str) -> Iterator[tuple[int, list[Cell]]]:
        sheet, count = book[name], 0
        sheet.reset_dimensions()
        try:
            for line, row in enumerate(sheet.iter_rows(values_only=True), start=1):
                if (count := count + len(row) + 1) > MAX_CELLS:
                    raise ValueError(f"it has more cells than the limit of {MAX_CELLS:,}.")
                yield line, [_workbook_cell(value) for value in row]
        except Exception as error:
            raise unreadable(error) from None

    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            yield f"{path} (sheet {sheet.title!r})", None, _filled(cells(sheet.title))


def _workbook_cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else text.plain(str(value))
