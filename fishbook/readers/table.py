"""Find the table among a file's rows, and read its cells with their positions."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from pathlib import Path

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.grids import HEADER_DEPTH as HEADER_DEPTH
from fishbook.readers.grids import MAX_CELLS, MAX_ROWS, Cell, Grid, Row, Tally, read_grids, unread
from fishbook.readers.grids import MAX_COLUMNS as MAX_COLUMNS
from fishbook.readers.grids import Candidate as Candidate
from fishbook.readers.notes import Kind, Note

Score = Callable[[list[Cell]], int]


class NoHeaderError(InputError):
    """Nothing in a file looks like the header that was sought."""


@lru_cache(maxsize=4096, typed=True)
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
    above: list[Row] = field(default_factory=list)  # titles
    lines: list[int] | None = None  # for a table read on its side, the file's row of each column
    tally: Tally = field(default_factory=lambda: Tally([]))  # which columns have been read
    grids: list[Grid] = field(default_factory=list)  # the whole file that the table is in
    units: list[Cell] = field(default_factory=list)  # the row of units, if there is one

    @property
    def title(self) -> str:
        """The text above the header."""
        return " ".join(str(cell)[:300] for _, cells in self.above for cell in cells[:20])

    @cached_property
    def mark(self) -> str | None:
        """The file's decimal mark, or None if that is in doubt."""
        cells = (cell for _, row in self.rows for cell in row)
        return text.decimal_mark(cells, self.default_mark)

    def where(self, row: Row, column: str) -> str:
        """The file, row and column of a cell, for a message."""
        at = self.columns[column]
        if self.lines:
            return f"{self.source}, row {self.lines[at]} ({self.header[1][at]}), column {row[0]}"
        return f"{self.source}, row {row[0]}, column {self.header[1][at]!r}"

    def cell(self, row: Row, column: str) -> Cell:
        """A cell as it stands. Its column now counts as read."""
        _, cells = row
        self.tally.used.add(self.columns[column])
        return cells[self.columns[column]]

    def set_aside(self, position: int, reason: str) -> None:
        """Say why the column at this position is not used, for `account` to repeat."""
        self.tally.used.discard(position)
        self.tally.reasons[position] = reason

    def account(self) -> list[str]:
        """The table's notes, and a note on each sheet and column of its file that was not read."""
        return [*self.notes, *unread(self.grids)]

    def number(self, row: Row, column: str, *, at_most: float | None = None) -> float:
        """A cell as a non-negative number."""
        where = self.where(row, column)
        return text.number(self.cell(row, column), self.mark, where, at_most=at_most)

    def sort_by(self, column: str, value: Callable[[Row], float]) -> list[float]:
        """Put the rows in the order of a column that must not repeat, and return its values."""
        seen: dict[float, Row] = {}
        for row in self.rows:
            label = value(row)
            if label in seen:
                first = f"{'column' if self.lines else 'row'} {seen[label][0]}"
                raise InputError(f"{self.where(row, column)}: {column} {label:g} repeats {first}.")
            seen[label] = row
        self.rows = [seen[label] for label in sorted(seen)]
        return sorted(seen)


@cache
def _spellings(name: str, others: str) -> tuple[set[str], tuple[str, ...]]:
    exact = {key(name), *others.split()}
    return exact, tuple(other[:-1] for other in exact if other.endswith("*"))


def positions(cells: list[Cell], names: Mapping[str, str]) -> dict[str, list[int]]:
    """Where each of `names` stands in a row.

    `names` maps each column to the other spellings of its `key`, separated by spaces. One that
    ends in `*` is a prefix, used only if no header matches exactly.
    """
    keys = [key(cell) for cell in cells]
    found = {}
    for name, others in names.items():
        exact, prefixes = _spellings(name, others)
        columns = [column for column, word in enumerate(keys) if word in exact]
        if not columns:
            columns = [column for column, word in enumerate(keys) if word.startswith(prefixes)]
        if columns:
            found[name] = columns
    return found


def read_table(path: Path, names: Mapping[str, str], required: Sequence[str]) -> Table:
    """Read a table whose columns are known by name, as `positions` knows them."""
    table = find_table(path, lambda cells: len(positions(cells, names)), ", ".join(required))
    name_columns(table, names)
    require_columns(table, required)
    return table


def name_columns(table: Table, names: Mapping[str, str]) -> None:
    """Fill a table's `columns` from its header."""
    line, cells = table.header
    for name, at in positions(cells, names).items():
        if len(at) > 1:
            raise InputError(
                f"{table.source}, row {line}: columns {cells[at[0]]!r} and {cells[at[1]]!r} "
                f"could both be {name}. Remove or rename one."
            )
        table.columns[name] = at[0]


def require_columns(table: Table, required: Iterable[str]) -> None:
    """Refuse a table that lacks any of these columns."""
    missing = [name for name in required if name not in table.columns]
    if missing:
        line, cells = table.header
        raise InputError(
            f"{table.source}, row {line}: there is no column {', '.join(missing)}. "
            f"The header has: {', '.join(str(cell)[:40] for cell in cells[:30] if cell != '')}."
        )


def find_table(path: Path, score: Score, expected: str) -> Table:
    """The table under the row that `score` likes best, over all sheets or separators."""
    return tidy(locate(read_grids(path), score, expected))


def locate(grids: list[Grid], score: Score, expected: str) -> Table:
    """As `find_table`, but with every row under the header as it stands."""
    scores = {grid: [score(cells) for _, cells in grid.head] for grid in grids}
    # A stray tab may make a header seem split by tabs, but the rows under it tell.
    splitting = {grid: scores[grid] for grid in grids if _splits_its_rows(grid, scores[grid])}
    scores = splitting or scores
    best = max(max(of_rows) for of_rows in scores.values())
    if not best:
        source = grids[0].source if len(grids) == 1 else grids[0].path
        raise NoHeaderError(f"{source}: no row near the top is a header. Expected: {expected}.")
    grid, *tied = [grid for grid in scores if best in scores[grid]]
    if grid.sheet and tied:  # two separators may give one table, but two sheets are two tables
        raise InputError(
            f"Both {grid.source} and {tied[0].source} could be the table. Keep one in the file."
        )
    rows = [(line, list(cells)) for line, cells in grid.rows]
    header_at = scores[grid].index(best)
    below = rows[header_at + 1 :]
    if len(below) > MAX_ROWS:
        raise InputError(f"{grid.path} has more rows than the limit of {MAX_ROWS:,}.")
    header = rows[header_at]
    return Table(
        grid.source,
        header,
        below,
        grid.mark,
        above=rows[:header_at],
        tally=grid.tally(header),
        grids=grids,
    )


def _splits_its_rows(grid: Grid, scores: list[int]) -> bool:
    """Whether the grid has a header, and several cells in a row of numbers under it."""
    if not any(scores):
        return False
    below = grid.head[scores.index(max(scores)) + 1 :]
    has_data = any(len(cells) > 1 and any(map(text.is_number, cells)) for _, cells in below)
    return has_data or bool(grid.sheet)


def _is_comment(cells: list[Cell]) -> bool:
    """`# a remark` is one. `#DIV/0!`, `#####` or a fish numbered `#12` starts a row of data."""
    first = str(cells[0])
    has_words = re.match(r"# |##+[^#]", first) is not None
    return has_words or (first.startswith("#") and not any(map(text.is_number, cells)))


def _is_row_of_units(cells: list[Cell]) -> bool:
    has_words = "-" in cells or not all(map(text.is_missing, cells))
    return has_words and not any(map(text.is_number, cells))


def _is_footnote(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return len(filled) == 1 and not text.is_number(str(filled[0]).rstrip("+"))


def tidy(table: Table) -> Table:
    """Drop the rows that are not data, and give each remaining one the header's width."""
    header_line, header = table.header
    rows = [
        (line, cells) for line, cells in table.rows if cells != header and not _is_comment(cells)
    ]
    if rows and _is_row_of_units(rows[0][1]):
        line, table.units = rows.pop(0)
        sentence = f"{table.source}: row {line} has no numbers, and is skipped."
        table.notes.append(Note(sentence, Kind.ROUTINE))
    while rows and _is_footnote(rows[-1][1]):
        line, _ = rows.pop()
        sentence = f"{table.source}: row {line} is a footnote, and is skipped."
        table.notes.append(Note(sentence, Kind.ROUTINE))
    if not rows:
        raise InputError(f"{table.source} has a header in row {header_line} but no data.")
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
    _excuse_fillers(table)
    return table


def _excuse_fillers(table: Table) -> None:
    """A column with no name needs no account if it is empty, or only numbers the rows as R does."""
    _, header = table.header
    row_numbers = [str(count) for count in range(1, len(table.rows) + 1)]
    for column, name in enumerate(header):
        if name != "":
            continue
        cells = [str(row[column]).removesuffix(".0") for _, row in table.rows]
        if not any(cells) or cells == row_numbers:
            table.tally.used.add(column)
